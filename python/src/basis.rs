//! The Floquet modes and the propagator of one Hamiltonian at one period.
//!
//! Each call is short, so it stays on the calling thread.

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use floquet::{Error, FloquetBasis, Options, Solver};
use numpy::PyArray2;
use numpy::ndarray::Array2;
use pyo3::prelude::*;

use crate::errors::refused;
use crate::model::Model;

type Matrix<'py> = PyResult<Bound<'py, PyArray2<Complex64>>>;

fn array<'py>(
    py: Python<'py>,
    solve: impl FnOnce() -> Result<Matrix2<Complex64>, Error> + Send,
) -> Matrix<'py> {
    let matrix = py.detach(solve).map_err(refused)?;
    let array = Array2::from_shape_fn((2, 2), |place| matrix[place]);
    Ok(PyArray2::from_owned_array(py, array))
}

#[pyclass(frozen, module = "floquet_wkb._native")]
pub struct Basis {
    solver: Solver,
    period: f64,
    basis: FloquetBasis,
}

#[pymethods]
impl Basis {
    #[new]
    fn new(
        py: Python<'_>,
        model: &Model,
        values: Vec<f64>,
        period: f64,
        tolerance: f64,
        hbar: f64,
    ) -> PyResult<Self> {
        let options = Options::default().tolerance(tolerance).hbar(hbar);
        let build = || {
            let solver = Solver::with_options(model.0.with_values(&values)?, options)?;
            let basis = solver.floquet_basis(period)?;
            Ok(Basis {
                solver,
                period,
                basis,
            })
        };
        py.detach(build).map_err(refused)
    }

    fn __getnewargs__(&self) -> (Model, Vec<f64>, f64, f64, f64) {
        let (hamiltonian, options) = (self.solver.hamiltonian(), self.solver.options());
        let (model, values) = (hamiltonian.model().clone(), hamiltonian.values().to_vec());
        (
            Model(model),
            values,
            self.period,
            options.tolerance,
            options.hbar,
        )
    }

    #[getter]
    fn quasi_energies(&self) -> [f64; 2] {
        self.basis.quasi_energies()
    }

    #[getter]
    fn error(&self) -> f64 {
        self.basis.error()
    }

    fn modes<'py>(&self, py: Python<'py>, time: f64) -> Matrix<'py> {
        array(py, || self.basis.modes(time))
    }

    fn states<'py>(&self, py: Python<'py>, time: f64) -> Matrix<'py> {
        array(py, || self.basis.states(time))
    }

    /// `U(end, start)`, with the phase of the trace.
    fn unitary<'py>(&self, py: Python<'py>, end: f64, start: f64) -> Matrix<'py> {
        array(py, || {
            let unitary = self.solver.unitary(self.period, end, start)?;
            Ok(unitary.matrix() * Complex64::cis(-unitary.trace_phase()))
        })
    }
}
