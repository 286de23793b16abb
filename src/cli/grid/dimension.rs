//! One `NAME=VALUE`.

use crate::cli::failure::{Failure, refuse, tell};
use crate::cli::values::Values;
use crate::plot::{Axis, Colour};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::cli) enum Role {
    Parameter,
    Period,
    Frequency,
    Hbar,
    Time,
}

#[derive(Debug)]
pub(in crate::cli) struct Dimension {
    pub(in crate::cli) name: String,
    pub(in crate::cli) role: Role,
    pub(in crate::cli) values: Values,
    /// The value as it was typed.
    pub(super) text: String,
    /// How many points of the grid pass before the next value.
    pub(in crate::cli) stride: usize,
}

impl Dimension {
    pub(in crate::cli) fn parse(word: &str) -> Result<Dimension, Failure> {
        let Some((name, text)) = word
            .split_once(['=', '＝'])
            .filter(|(name, _)| !name.is_empty())
        else {
            refuse!(
                "`{word}` is not NAME=VALUE; write no spaces in it, as in v=1.8, and put a model in quotes"
            );
        };
        let name = floquet_codegen::normalize_name(name.trim());
        let role = match name.as_str() {
            "T" => Role::Period,
            "w" | "omega" | "ω" => Role::Frequency,
            "hbar" | "ħ" => Role::Hbar,
            "t" => Role::Time,
            _ => Role::Parameter,
        };
        let mut warnings = Vec::new();
        let values = Values::parse(text, &mut warnings);
        for warning in warnings {
            tell("warning", format_args!("`{word}` {warning}"));
        }
        let values = match values {
            Ok(values) => values,
            Err(fault) => refuse!("in `{word}`: {fault}"),
        };
        let dimension = Dimension {
            name,
            role,
            values,
            text: text.trim().to_owned(),
            stride: 1,
        };
        if !matches!(role, Role::Parameter | Role::Time) && dimension.values.bounds()[0] <= 0.0 {
            refuse!("in `{word}`: the {} must be positive", dimension.label());
        }
        Ok(dimension)
    }

    pub(super) fn sets_period(&self) -> bool {
        matches!(self.role, Role::Period | Role::Frequency)
    }

    /// The period that a value of `T` or `w` stands for.
    pub(in crate::cli) fn period(&self, value: f64) -> f64 {
        match self.role {
            Role::Frequency => std::f64::consts::TAU / value,
            _ => value,
        }
    }

    /// Which of the values a point of the grid has.
    pub(in crate::cli) fn index(&self, point: usize) -> usize {
        point / self.stride % self.values.len()
    }

    pub(in crate::cli) fn at(&self, point: usize) -> f64 {
        self.values.at(self.index(point))
    }

    /// [`Dimension::at`] for many points, with no division while they follow each other.
    pub(in crate::cli) fn along(&self, points: &[usize]) -> impl Iterator<Item = f64> {
        let (count, stride) = (self.values.len(), self.stride);
        let (mut index, mut value) = (0, self.values.at(0));
        let mut run = 0..if count == 1 { usize::MAX } else { stride };
        points.iter().map(move |&point| {
            if point == run.end {
                index = if index + 1 == count { 0 } else { index + 1 };
                (run, value) = (point..point + stride, self.values.at(index));
            } else if !run.contains(&point) {
                let start = point - point % stride;
                index = self.index(point);
                (run, value) = (start..start + stride, self.values.at(index));
            }
            value
        })
    }

    /// Whether it is a list so short that a plot can give each value a colour.
    pub(in crate::cli) fn is_family(&self) -> bool {
        matches!(&self.values, Values::List(list) if list.len() <= Colour::CYCLE.len())
    }

    /// `name = value` for a legend, to six digits.
    pub(in crate::cli) fn equation(&self, index: usize) -> String {
        let rounded = format!("{:.5e}", self.values.at(index));
        let shortest = format!("{:?}", rounded.parse().unwrap_or(f64::NAN));
        format!("{} = {}", self.name, shortest.trim_end_matches(".0"))
    }

    fn label(&self) -> String {
        let noun = match self.role {
            Role::Parameter => "",
            Role::Period => "period ",
            Role::Frequency => "angular frequency ",
            Role::Hbar => "constant ",
            Role::Time => "time ",
        };
        format!("{noun}{}", self.name)
    }

    pub(in crate::cli) fn axis(&self) -> Axis {
        match self.values {
            Values::Range { log: true, .. } => Axis::log(self.label()),
            _ => Axis::linear(self.label()),
        }
    }
}
