//! One chunk of a grid, and the options that it is solved under.

use std::ops::Range;

use floquet::{Error, Model, Options, Solver};
use numpy::{Element, PyArrayMethods, PyReadonlyArray1};
use pyo3::prelude::*;
use rayon::prelude::*;

use crate::errors::refused;

/// A copy of a contiguous array, which other threads may then change or free.
pub fn copied<T: Element + Copy>(array: &Bound<'_, PyAny>) -> PyResult<Vec<T>> {
    Ok(array.extract::<PyReadonlyArray1<T>>()?.to_vec()?)
}

/// `floquet_wkb._arguments.Settings`.
#[derive(FromPyObject)]
pub struct Settings {
    tolerance: f64,
    method: String,
    order: Option<usize>,
    resum: String,
    pub threads: usize,
}

impl Settings {
    /// The options, checked apart from any point so that no point is blamed for them.
    pub fn options(&self, model: &Model) -> PyResult<Options> {
        let options = Options::default()
            .tolerance(self.tolerance)
            .method(self.method.parse().map_err(refused)?)
            .resummation(self.resum.parse().map_err(refused)?);
        let options = self.order.map_or(options, |order| options.order(order));
        model.spectrum(&[], &[], &options).map_err(refused)?;
        Ok(options)
    }
}

/// `floquet_wkb._grid.Points`. `periods` and `times` are empty if there are none.
#[derive(FromPyObject)]
pub struct Points {
    /// A row of the model's parameters for each point.
    #[pyo3(from_py_with = copied)]
    values: Vec<f64>,
    #[pyo3(from_py_with = copied)]
    hbars: Vec<f64>,
    #[pyo3(from_py_with = copied)]
    pub periods: Vec<f64>,
    #[pyo3(from_py_with = copied)]
    pub times: Vec<f64>,
}

impl Points {
    pub fn values(&self, rows: Range<usize>) -> &[f64] {
        let width = self.values.len() / self.hbars.len();
        &self.values[rows.start * width..rows.end * width]
    }

    pub fn period(&self, row: usize) -> Option<f64> {
        self.periods.get(row).copied()
    }

    pub fn options(&self, row: usize, options: Options) -> Options {
        options.hbar(self.hbars[row])
    }

    pub fn solver(&self, row: usize, model: &Model, options: Options) -> Result<Solver, Error> {
        let hamiltonian = model.with_values(self.values(row..row + 1))?;
        Solver::with_options(hamiltonian, self.options(row, options))
    }

    /// Whether `row` has the ħ of the one before.
    pub fn keeps_hbar(&self, row: usize) -> bool {
        self.hbars[row] == self.hbars[row - 1]
    }

    /// Whether `row` differs from the one before only in its time.
    pub fn keeps_drive(&self, row: usize) -> bool {
        self.keeps_hbar(row)
            && self.period(row) == self.period(row - 1)
            && self.values(row..row + 1) == self.values(row - 1..row)
    }

    /// Solves, in parallel, each run of rows that `continues` holds together.
    pub fn in_runs<R: Send>(
        &self,
        continues: impl Fn(&Points, usize) -> bool,
        solve: impl Fn(Range<usize>) -> Result<R, Error> + Sync,
    ) -> Result<Vec<R>, Error> {
        let count = self.hbars.len();
        let starts = (0..count).filter(|&row| row == 0 || !continues(self, row));
        let edges: Vec<usize> = starts.chain([count]).collect();
        let run = |edges: &[usize]| solve(edges[0]..edges[1]);
        edges.par_windows(2).map(run).collect()
    }
}
