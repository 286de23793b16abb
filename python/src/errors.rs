//! The solver's errors as Python exceptions.

use pyo3::PyErr;
use pyo3::exceptions::PyValueError;

pyo3::import_exception!(floquet_wkb._errors, ModelError);
pyo3::import_exception!(floquet_wkb._errors, SamplingError);

pub fn refused(error: floquet::Error) -> PyErr {
    PyValueError::new_err(error.to_string())
}

pub fn bad_model(error: floquet::ModelError) -> PyErr {
    ModelError::new_err(error.to_string())
}

pub fn bad_samples(error: floquet::SamplingError) -> PyErr {
    let message = error.to_string();
    match error {
        floquet::SamplingError::Invalid(error) => refused(error),
        floquet::SamplingError::NotConverged { reached, .. } => {
            SamplingError::new_err((message, reached))
        }
        _ => SamplingError::new_err(message),
    }
}
