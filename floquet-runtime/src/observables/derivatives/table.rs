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

/// Puts `factor` times each derivative in its cell, and raises `worst` to its error. One whose value or error is not
/// finite does not exist, and is left out.
#[inline]
pub(super) fn enter<'a>(
    cells: impl Iterator<Item = &'a mut f64>,
    worst: &mut f64,
    factor: f64,
    found: impl IntoIterator<Item = (f64, f64)>,
) {
    for ((value, error), cell) in found.into_iter().zip(cells) {
        // The last few products, and the factor, round too.
        let error = factor.abs() * (error + 8.0 * ROUNDING * value.abs());
        if error.is_finite() {
            (*cell, *worst) = (
                factor * value + 0.0,
                if error > *worst { error } else { *worst },
            );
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

    /// From rows that each hold their columns in turn, and then their error.
    pub(super) fn of_rows(
        results: &'static [&'static str],
        names: &[&str],
        cells: &[f64],
    ) -> Derivatives {
        /// So many rows stay in the cache until each column has had its turn.
        const BLOCK: usize = 256;
        let (mut table, width) = (
            Derivatives::new(results, names, 0),
            results.len() * names.len() + 1,
        );
        for block in cells.chunks(BLOCK * width) {
            for (place, column) in table
                .columns
                .iter_mut()
                .chain([&mut table.error])
                .enumerate()
            {
                column.reserve_exact(cells.len() / width - column.len());
                column.extend(block.chunks_exact(width).map(|row| row[place]));
            }
        }
        table
    }

    /// Fills in the derivatives in the name at `place`, from those in its variable and their errors.
    pub(crate) fn set(
        &mut self,
        row: usize,
        place: usize,
        factor: f64,
        found: impl IntoIterator<Item = (f64, f64)>,
    ) {
        let columns = self.columns[place * self.results.len()..].iter_mut();
        enter(
            columns.map(|column| &mut column[row]),
            &mut self.error[row],
            factor,
            found,
        );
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
