//! Python functions of time, for `floquet::fitting`.

use floquet::fitting::{Fit, Hints, fit};
use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use numpy::{PyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyFloat;

use crate::errors::bad_samples;
use crate::model::Model;

fn matrix(array: &Bound<'_, PyAny>) -> PyResult<Matrix2<Complex64>> {
    let array = array.extract::<PyReadonlyArray2<Complex64>>()?;
    match array.as_array() {
        view if view.dim() == (2, 2) => Ok(Matrix2::from_fn(|row, column| view[(row, column)])),
        _ => Err(PyValueError::new_err("H must be 2×2 at every time")),
    }
}

/// A float is by far the commonest value, and the quickest to read.
fn number(value: &Bound<'_, PyAny>) -> PyResult<Complex64> {
    match value.cast::<PyFloat>() {
        Ok(real) => Ok(real.value().into()),
        Err(_) => value.extract(),
    }
}

type Array<'py> = Bound<'py, PyArray1<f64>>;

#[derive(IntoPyObject)]
pub enum Fitted<'py> {
    Series(Model, Vec<f64>),
    Pieces(Array<'py>, [Array<'py>; 4]),
}

/// Fits `Σ operator × coefficient(t)`, where an operator is an array or a function of time that gives one, and a
/// coefficient may be `None`. `hints` are the fields of [`Hints`]. Returns the fit and its error.
#[pyfunction]
pub fn sample<'py>(
    py: Python<'py>,
    terms: Vec<(Bound<'_, PyAny>, Option<Bound<'_, PyAny>>)>,
    period: f64,
    tolerance: f64,
    hints: (Vec<f64>, Vec<f64>, usize, bool),
) -> PyResult<(Fitted<'py>, f64)> {
    let steady = |operator: &Bound<'_, PyAny>| (!operator.is_callable()).then(|| matrix(operator));
    let matrices = terms
        .iter()
        .map(|(operator, _)| steady(operator).transpose());
    let matrices = matrices.collect::<PyResult<Vec<_>>>()?;
    let at = |time: f64| -> PyResult<Matrix2<Complex64>> {
        let mut sum = Matrix2::zeros();
        for ((operator, coefficient), steady) in terms.iter().zip(&matrices) {
            let operator = steady.map_or_else(|| matrix(&operator.call1((time,))?), Ok)?;
            sum += match coefficient {
                Some(coefficient) => operator * number(&coefficient.call1((time,))?)?,
                None => operator,
            };
        }
        Ok(sum)
    };
    // Sampling ends at the first NaN, which here stands in for an exception.
    let mut raised = None;
    let hamiltonian = |time| {
        at(time).unwrap_or_else(|error| {
            raised = Some(error);
            Matrix2::repeat(f64::NAN.into())
        })
    };
    let hints = Hints {
        breaks: &hints.0,
        times: &hints.1,
        grid: hints.2,
        series: hints.3,
    };
    let (found, error) = fit(hamiltonian, period, tolerance, &hints)
        .map_err(|error| raised.unwrap_or_else(|| bad_samples(error)))?;
    let array = |values| PyArray1::from_vec(py, values);
    let fitted = match found {
        Fit::Series(series) => {
            Fitted::Series(Model(series.model().clone()), series.values().to_vec())
        }
        Fit::Pieces(knots, components) => Fitted::Pieces(array(knots), components.map(array)),
    };
    Ok((fitted, error))
}
