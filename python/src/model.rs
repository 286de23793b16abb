//! A compiled model, which answers requests.

use floquet::num_complex::Complex64;
use floquet::table::commands::stokes;
use floquet::table::{Points, Rows, locate};
use floquet::{Error, Notation};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use crate::errors::{bad_model, refused};
use crate::pool;
use crate::table::{Request, array};

#[pyclass(frozen, module = "floquet_wkb._native")]
pub struct Model(pub floquet::Model);

/// The columns, the point of each row unless there is one for each, and the warnings about the
/// input and about the accuracy.
type Answer<'py> = (
    Bound<'py, PyDict>,
    Bound<'py, PyArray1<isize>>,
    Vec<String>,
    Vec<String>,
);
type Curve<'py> = (Bound<'py, PyArray1<Complex64>>, bool);

#[pymethods]
impl Model {
    #[new]
    #[pyo3(signature = (text, periodic = true))]
    fn new(py: Python<'_>, text: &str, periodic: bool) -> PyResult<Self> {
        let compile = if periodic {
            floquet::compile
        } else {
            floquet::compile_pulse
        };
        py.detach(|| compile(text)).map(Model).map_err(bad_model)
    }

    fn __getnewargs__(&self) -> (&str, bool) {
        (self.0.source(), self.periodic())
    }

    #[getter]
    fn periodic(&self) -> bool {
        !self.0.is_pulse()
    }

    #[getter]
    fn waveforms(&self) -> Vec<&str> {
        self.0.waveforms()
    }

    #[getter]
    fn source(&self) -> &str {
        self.0.source()
    }

    #[getter]
    fn parameters(&self) -> Vec<&str> {
        self.0.parameters()
    }

    fn locate(&self, names: Vec<String>) -> PyResult<Vec<usize>> {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        let places = locate(&self.0, &names, false).map_err(refused)?;
        Ok(places.into_iter().flatten().collect())
    }

    #[getter]
    fn warnings(&self) -> Vec<&str> {
        self.0.warnings()
    }

    fn latex(&self) -> String {
        floquet::hamiltonian_latex(&self.0)
    }

    fn explain(&self, py: Python<'_>, format: &str, order: Option<usize>) -> PyResult<String> {
        let notation = match format.trim().to_lowercase().as_str() {
            "text" => Notation::Text,
            "latex" => Notation::Latex,
            "rust" => Notation::Rust,
            _ => {
                let message =
                    format!("`{format}` is not a format; choose one of text, latex, rust");
                return Err(PyValueError::new_err(message));
            }
        };
        pool::run(py, 0, &self.0, move |model| {
            Ok(floquet::explain(&model, notation, order))
        })?
        .map_err(bad_model)
    }

    fn solve<'py>(&self, py: Python<'py>, request: Request) -> PyResult<Answer<'py>> {
        let (table, rows, about_accuracy) = pool::run(py, request.threads, &self.0, |model| {
            let table = request.table(model)?;
            let mut all = Rows::empty(&table.fields);
            let warnings = table.run::<Error>(&mut |rows, _| {
                all.append(rows);
                Ok(())
            })?;
            Ok((table, all, warnings))
        })?;
        let columns = PyDict::new(py);
        for (field, column) in table.fields.iter().zip(rows.columns) {
            columns.set_item(field.name, array(py, column, field.kind)?)?;
        }
        let listed = rows
            .points
            .iter()
            .take_while(|_| !table.command.has_row_per_point());
        let points = PyArray1::from_iter(py, listed.map(|point| point as isize));
        Ok((columns, points, table.warnings(), about_accuracy))
    }

    /// At the request's first point.
    fn stokes_curves<'py>(&self, py: Python<'py>, request: Request) -> PyResult<Vec<Curve<'py>>> {
        let graph = pool::run(py, request.threads, &self.0, |model| {
            stokes::graph(&request.table(model)?.call(Points::Run(0..1)))
        })?;
        let curves = graph.curves().iter();
        Ok(curves
            .map(|curve| (PyArray1::from_slice(py, &curve.points), curve.active))
            .collect())
    }
}
