//! Python functions of time, for `floquet::from_samples_at`.

use floquet::Options;
use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use numpy::{PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::bad_samples;
use crate::model::Model;

fn matrix(array: &Bound<'_, PyAny>) -> PyResult<Matrix2<Complex64>> {
    let array = array.extract::<PyReadonlyArray2<Complex64>>()?;
    match array.as_array() {
        view if view.dim() == (2, 2) => Ok(Matrix2::from_fn(|row, column| view[(row, column)])),
        _ => Err(PyValueError::new_err("H must be 2×2 at every time")),
    }
}

/// Samples `Σ operator × coefficient(t)`, where an operator is an array or a function of time that
/// gives one, and a coefficient may be `None`. `times` are checked besides the usual ones. Returns
/// the model, its values and the error.
#[pyfunction]
pub fn sample(
    terms: Vec<(Bound<'_, PyAny>, Option<Bound<'_, PyAny>>)>,
    period: f64,
    tolerance: f64,
    times: PyReadonlyArray1<'_, f64>,
) -> PyResult<(Model, Vec<f64>, f64)> {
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
                Some(coefficient) => {
                    operator * coefficient.call1((time,))?.extract::<Complex64>()?
                }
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
    let options = Options::default().tolerance(tolerance);
    let times = times.as_array().to_vec();
    let sampled = floquet::from_samples_at(hamiltonian, period, times, &options)
        .map_err(|error| raised.unwrap_or_else(|| bad_samples(error)))?;
    let series = sampled.hamiltonian();
    Ok((
        Model(series.model().clone()),
        series.values().to_vec(),
        sampled.error(),
    ))
}
