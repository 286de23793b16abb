//! Derivatives of results, and the names that they are taken in.

use std::f64::consts::TAU;

use crate::math::ball::ROUNDING;
use crate::model::program::Variable;
use crate::{Error, Model};

/// A name, and what it stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Name {
    Parameter(usize),
    Period,
    Frequency,
}

impl Name {
    /// The meaning of each of `names`.
    pub(crate) fn resolve(model: &Model, names: &[&str]) -> Result<Vec<Name>, Error> {
        let parameters = model.parameters();
        let resolve = |(place, name): (usize, &&str)| match (
            *name,
            parameters.iter().position(|own| own == name),
        ) {
            _ if names[..place].contains(name) => Err(format!(
                "the derivative in `{name}` is asked for twice; name it once"
            )),
            (_, Some(index)) => Ok(Name::Parameter(index)),
            ("T", _) => Ok(Name::Period),
            ("w" | "omega" | "ω", _) => Ok(Name::Frequency),
            _ => Err(format!(
                "there is no derivative in `{name}`; choose from {}",
                [&parameters[..], &["w", "T"]].concat().join(", ")
            )),
        };
        let resolved: Result<_, _> = names.iter().enumerate().map(resolve).collect();
        resolved.map_err(Error::Parameters)
    }

    pub(crate) fn variable(self) -> Variable {
        match self {
            Name::Parameter(index) => Variable::Parameter(index),
            Name::Period | Name::Frequency => Variable::Period,
        }
    }

    /// What turns a derivative in its variable into one in the name.
    pub(crate) fn factor(self, period: f64) -> f64 {
        match self {
            Name::Parameter(_) => 1.0,
            Name::Period => period.recip(),
            Name::Frequency => -period / TAU,
        }
    }
}

/// The derivatives of a call's results, with a row for each of its rows.
#[derive(Clone, Debug, PartialEq)]
pub struct Derivatives {
    results: &'static [&'static str],
    names: Vec<String>,
    /// Name by name, a column for each result.
    columns: Vec<Vec<f64>>,
    error: Vec<f64>,
}

impl Derivatives {
    /// With `count` rows, in which no derivative exists yet.
    pub(crate) fn new(
        results: &'static [&'static str],
        names: &[&str],
        count: usize,
    ) -> Derivatives {
        Derivatives {
            results,
            names: names.iter().map(|&name| name.to_owned()).collect(),
            columns: vec![vec![f64::NAN; count]; results.len() * names.len()],
            error: vec![0.0; count],
        }
    }

    /// Fills in the derivatives in the name at `place`, from those in its variable and their errors. One whose value
    /// or error is not finite does not exist.
    #[inline]
    pub(crate) fn set(
        &mut self,
        row: usize,
        place: usize,
        factor: f64,
        found: impl IntoIterator<Item = (f64, f64)>,
    ) {
        let columns = &mut self.columns[place * self.results.len()..];
        for (column, (value, error)) in columns.iter_mut().zip(found) {
            // The last few products, and the factor, round too.
            let error = factor.abs() * (error + 8.0 * ROUNDING * value.abs());
            if error.is_finite() {
                (column[row], self.error[row]) = (factor * value + 0.0, self.error[row].max(error));
            }
        }
    }

    /// Copies the rows of `other` to these `places`.
    pub(super) fn place(&mut self, places: &[usize], other: &Derivatives) {
        let columns = self.columns.iter_mut().zip(&other.columns);
        for (own, other) in columns.chain([(&mut self.error, &other.error)]) {
            places
                .iter()
                .zip(other)
                .for_each(|(&place, &value)| own[place] = value);
        }
    }

    pub(crate) fn append(&mut self, mut other: Derivatives) {
        if self.is_empty() {
            return *self = other;
        }
        (self.columns.iter_mut().zip(&mut other.columns)).for_each(|(own, more)| own.append(more));
        self.error.append(&mut other.error);
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.error.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.error.is_empty()
    }

    /// The results that are differentiated, under the names of their columns: `theta`, `e1` and so on.
    pub fn results(&self) -> &[&str] {
        self.results
    }

    /// What they are differentiated in, as it was given.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The derivative of `result` in `name`, in each row. It is NaN where there is none: at a kink of the result,
    /// such as an exact crossing makes in `theta`, or too near to one for the bounds to tell.
    pub fn column(&self, result: &str, name: &str) -> Option<&[f64]> {
        let result = self.results.iter().position(|own| *own == result)?;
        let place = self.names.iter().position(|own| own == name)?;
        Some(&self.columns[place * self.results.len() + result])
    }

    /// A bound on the absolute error of all the derivatives in each row, each in its own units.
    pub fn error(&self) -> &[f64] {
        &self.error
    }
}
