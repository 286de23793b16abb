//! A request from Python as a table, and its rows as NumPy arrays.

use std::collections::HashMap;

use floquet::table::commands::{self, Command, Solve};
use floquet::table::settings::Form;
use floquet::table::{Column, Dimension, FrontEnd, Grid, Kind, Table, Values, padded_utf32};
use floquet::{Error, Model, Waveform};
use numpy::{PyArray1, PyArrayMethods, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

/// Each option's name, and how Python is to write its value.
type Forms = Vec<(String, &'static str)>;

fn command(name: &Bound<'_, PyAny>) -> PyResult<&'static Command> {
    let found = commands::find(name.extract()?);
    found.ok_or_else(|| PyValueError::new_err(format!("there is no command `{name}`")))
}

/// Whether a command gives a row for each point, whether it searches an interval, and the form of
/// each of its options.
#[pyfunction]
pub fn describe(name: &Bound<'_, PyAny>) -> PyResult<(bool, bool, Forms)> {
    let command = command(name)?;
    let forms = command.settings.iter().map(|setting| {
        let form = match setting.form {
            Form::Real => "real",
            Form::Whole => "whole",
            Form::Choice(_) => "choice",
            Form::Flag => "flag",
            Form::Names => "names",
            Form::Text(_) => "text",
        };
        (setting.name.replace('-', "_"), form)
    });
    let searches = matches!(command.solve, Solve::Search(_));
    Ok((command.has_row_per_point(), searches, forms.collect()))
}

/// A name as a model with these `parameters` spells it.
#[pyfunction]
pub fn usual_name(name: &str, parameters: Vec<String>) -> String {
    Dimension::usual_name_among(name, &parameters)
}

/// The arrays are copied, as other threads may change or free them.
fn dimensions(given: &Bound<'_, PyAny>) -> PyResult<Vec<Dimension>> {
    let given: Vec<(String, PyReadonlyArray1<f64>, Option<usize>)> = given.extract()?;
    let dimension = |(name, array, stride): (String, PyReadonlyArray1<f64>, Option<usize>)| {
        let array = array.to_vec()?;
        let values = match (&array[..], stride) {
            (&[value], _) => Values::One(value),
            (&[low, high], None) => Values::Interval(low, high),
            _ => Values::List(array),
        };
        Ok(Dimension::new(&name, values, "", stride.unwrap_or(1)))
    };
    given.into_iter().map(dimension).collect()
}

/// A waveform's name, its times if it has any, and its values.
type Samples = (String, Option<Vec<f64>>, Vec<f64>);

fn waveforms(given: &Bound<'_, PyAny>) -> PyResult<Vec<Samples>> {
    type Array<'py> = PyReadonlyArray1<'py, f64>;
    let copy = |array: Array| array.as_array().to_vec();
    let given: Vec<(String, Option<Array>, Array)> = given.extract()?;
    let copied = given
        .into_iter()
        .map(|(name, times, values)| (name, times.map(copy), copy(values)));
    Ok(copied.collect())
}

/// `floquet_wkb._request.Request`.
#[derive(FromPyObject)]
pub struct Request {
    #[pyo3(from_py_with = command)]
    command: &'static Command,
    #[pyo3(from_py_with = dimensions)]
    dimensions: Vec<Dimension>,
    #[pyo3(from_py_with = waveforms)]
    waveforms: Vec<Samples>,
    interpolate: String,
    walked: Vec<usize>,
    options: HashMap<String, String>,
    pub threads: usize,
}

impl Request {
    pub fn table(self, mut model: Model) -> Result<Table, Error> {
        let interpolation = self.interpolate.parse()?;
        for (name, times, values) in &self.waveforms {
            let waveform = match times {
                Some(times) => Waveform::timed(times, values, interpolation),
                None => Waveform::even(values, interpolation),
            };
            let named = |error| Error::InvalidArgument(format!("in `{name}`: {error}"));
            model = model.with_waveform(name, &waveform.map_err(named)?)?;
        }
        let grid = Grid {
            dimensions: self.dimensions,
            len: self.walked.iter().product(),
            shape: self.walked,
        };
        let given = |name: &str| self.options.get(&name.replace('-', "_")).cloned();
        Table::new(self.command, model, grid, given, FrontEnd::Python)
    }
}

pub fn array(py: Python<'_>, column: Column, kind: Kind) -> PyResult<Bound<'_, PyAny>> {
    Ok(match (column, kind) {
        (Column::Real(values), _) => PyArray1::from_vec(py, values).into_any(),
        (Column::Whole(values), _) => {
            PyArray1::from_iter(py, values.into_iter().map(|n| n as isize)).into_any()
        }
        (Column::Flag(flags), _) => PyArray1::from_vec(py, flags).into_any(),
        (Column::Word(words, places), Kind::Word(length)) => {
            let letters = PyArray1::from_vec(py, padded_utf32(&words, length));
            let words = letters.call_method1("view", (format!("U{length}"),))?;
            words.call_method1("take", (PyArray1::from_vec(py, places),))?
        }
        (Column::Word(..), _) => unreachable!("a column of words has a length"),
    })
}
