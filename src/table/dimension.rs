//! One name and its values.

use super::{Points, Values};
use crate::{Error, Model};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Role {
    Parameter,
    Period,
    Frequency,
    Hbar,
    Time,
}

/// The names that no parameter of a periodic model can have. The first of each role is its usual spelling.
const RESERVED: [(&str, Role); 7] = [
    ("T", Role::Period),
    ("w", Role::Frequency),
    ("omega", Role::Frequency),
    ("ω", Role::Frequency),
    ("hbar", Role::Hbar),
    ("ħ", Role::Hbar),
    ("t", Role::Time),
];

impl Role {
    pub(crate) fn of(name: &str) -> Role {
        let reserved = RESERVED.iter().find(|reserved| reserved.0 == name);
        reserved.map_or(Role::Parameter, |reserved| reserved.1)
    }

    /// In a model without a period, the names of the period and the frequency are free.
    pub(crate) fn in_model(model: &Model, name: &str) -> Role {
        match Role::of(name) {
            role if role.sets_period() && model.is_pulse() => Role::Parameter,
            role => role,
        }
    }

    pub(crate) fn sets_period(self) -> bool {
        matches!(self, Role::Period | Role::Frequency)
    }
}

/// For each of the model's parameters its place in `names`, which must name nothing twice. Unless the
/// command `reads_losses`, one that only they hold may have none.
pub fn locate(
    model: &Model,
    names: &[&str],
    reads_losses: bool,
) -> Result<Vec<Option<usize>>, Error> {
    let (places, reserved): (Vec<_>, Vec<_>) =
        (0..names.len()).partition(|&place| Role::in_model(model, names[place]) == Role::Parameter);
    let given: Vec<&str> = places.iter().map(|&place| names[place]).collect();
    let located = model.locate(&given, reads_losses)?;
    let mut seen: Vec<Role> = Vec::new();
    for name in reserved.into_iter().map(|place| names[place]) {
        let role = Role::of(name);
        if seen.contains(&role) {
            let fault = format!("`{name}` is given twice; give it once");
            return Err(Error::Parameters(fault));
        }
        seen.push(role);
    }
    if seen.contains(&Role::Period) && seen.contains(&Role::Frequency) {
        let fault = "both T and w are given; give one, not both, since w = 2*pi/T";
        return Err(Error::Parameters(fault.to_owned()));
    }
    Ok(located
        .into_iter()
        .map(|place| Some(places[place?]))
        .collect())
}

/// Point `p` of a grid has the value number `p / stride % values.len()`.
#[derive(Debug)]
pub struct Dimension {
    pub name: String,
    pub role: Role,
    pub values: Values,
    /// The values as they were typed, if they were.
    pub text: String,
    pub stride: usize,
}

impl Dimension {
    pub fn new(name: &str, values: Values, text: &str, stride: usize) -> Dimension {
        let name = floquet_codegen::normalize_name(name.trim());
        Dimension {
            role: Role::of(&name),
            name,
            values,
            text: text.trim().to_owned(),
            stride,
        }
    }

    /// One spelling for all that mean the same: `w` for `omega`, `μ` for the micro sign.
    pub fn usual_name(name: &str) -> String {
        let name = floquet_codegen::normalize_name(name);
        let usual = RESERVED.iter().find(|(_, role)| *role == Role::of(&name));
        usual.map_or(name, |usual| usual.0.to_owned())
    }

    /// The same, unless it is one of `parameters`, as `omega` may be in a model without a period.
    pub fn usual_name_among(name: &str, parameters: &[impl AsRef<str>]) -> String {
        let name = floquet_codegen::normalize_name(name);
        match parameters.iter().any(|own| own.as_ref() == name) {
            true => name,
            false => Dimension::usual_name(&name),
        }
    }

    /// The period that a value of `T` or `w` stands for.
    pub fn period(&self, value: f64) -> f64 {
        match self.role {
            Role::Frequency => std::f64::consts::TAU / value,
            _ => value,
        }
    }

    /// Which of the values a point has.
    pub fn index(&self, point: usize) -> usize {
        match self.values.len() {
            1 => 0,
            count => point / self.stride % count,
        }
    }

    pub fn at(&self, point: usize) -> f64 {
        self.values.at(self.index(point))
    }

    /// [`Dimension::at`] for many points. Along a run, one cycle of the values is made and then copied.
    pub fn along(&self, points: &Points) -> Vec<f64> {
        match &self.values {
            Values::Stored(stored) => self.read_along(points, stored.reader()),
            values => self.read_along(points, |index| values.at(index)),
        }
    }

    fn read_along(&self, points: &Points, mut value: impl FnMut(usize) -> f64) -> Vec<f64> {
        let Points::Run(run) = points else {
            return points
                .iter()
                .map(|point| value(self.index(point)))
                .collect();
        };
        let (count, mut column) = (self.values.len(), Vec::with_capacity(run.len()));
        let cycle = run.len().min(count * self.stride);
        let (mut index, mut end) = (self.index(run.start), self.stride - run.start % self.stride);
        while column.len() < cycle {
            column.resize(end.min(cycle), value(index));
            index = if index + 1 == count { 0 } else { index + 1 };
            end += self.stride;
        }
        while column.len() < run.len() {
            column.extend_from_within(..column.len().min(run.len() - column.len()));
        }
        column
    }
}
