//! The Floquet modes and the propagator of one Hamiltonian at one period.
//!
//! Each call is short, so it stays on the calling thread.

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use floquet::{Error, FloquetBasis, Options, Solver, Waveform};
use numpy::ndarray::Array2;
use numpy::{PyArray2, PyReadonlyArray1};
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
    /// As they were given, for pickling.
    pieces: Option<Py<PyAny>>,
}

/// The name of a waveform, and the arguments of `Waveform::from_pieces`.
type Pieces<'py> = (
    String,
    PyReadonlyArray1<'py, f64>,
    PyReadonlyArray1<'py, f64>,
    f64,
);

#[pymethods]
impl Basis {
    #[new]
    #[pyo3(signature = (model, values, period, tolerance, hbar, pieces = None))]
    fn new(
        py: Python<'_>,
        model: &Model,
        values: Vec<f64>,
        period: f64,
        tolerance: f64,
        hbar: f64,
        pieces: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let mut model = model.0.clone();
        let given = pieces.as_ref().map(|all| all.extract::<Vec<Pieces>>(py));
        for (name, times, terms, error) in given.transpose()?.unwrap_or_default() {
            let waveform = Waveform::from_pieces(times.as_slice()?, terms.as_slice()?, error);
            let sampled = waveform.and_then(|waveform| model.with_waveform(&name, &waveform));
            model = sampled.map_err(refused)?;
        }
        let options = Options::default().tolerance(tolerance).hbar(hbar);
        let build = || {
            let solver = Solver::with_options(model.with_values(&values)?, options)?;
            let basis = solver.floquet_basis(period)?;
            Ok(Basis {
                solver,
                period,
                basis,
                pieces,
            })
        };
        py.detach(build).map_err(refused)
    }

    fn __getnewargs__(&self) -> (Model, Vec<f64>, f64, f64, f64, Option<&Py<PyAny>>) {
        let (hamiltonian, options) = (self.solver.hamiltonian(), self.solver.options());
        let (model, values) = (hamiltonian.model().clone(), hamiltonian.values().to_vec());
        (
            Model(model),
            values,
            self.period,
            options.tolerance,
            options.hbar,
            self.pieces.as_ref(),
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
