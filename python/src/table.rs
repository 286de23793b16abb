//! Columns as a dictionary of NumPy arrays.

use numpy::{Element, PyArray1};
use pyo3::prelude::*;
use pyo3::types::PyDict;

pub type Columns<'py> = PyResult<Bound<'py, PyDict>>;

/// Joins the results of the runs of one chunk.
pub struct Table<'a, 'py, R> {
    parts: &'a [R],
    columns: Bound<'py, PyDict>,
}

impl<'a, 'py, R> Table<'a, 'py, R> {
    pub fn new(py: Python<'py>, parts: &'a [R]) -> Self {
        let columns = PyDict::new(py);
        Table { parts, columns }
    }

    /// A column with any number of cells for each part.
    pub fn cells<T: Element, I: IntoIterator<Item = T>>(
        self,
        name: &str,
        cells: impl Fn(&'a R) -> I,
    ) -> PyResult<Self> {
        let mut column = Vec::new();
        self.parts
            .iter()
            .for_each(|part| column.extend(cells(part)));
        let array = PyArray1::from_vec(self.columns.py(), column);
        self.columns.set_item(name, array)?;
        Ok(self)
    }

    pub fn reals(self, name: &str, reals: impl Fn(&'a R) -> &'a [f64]) -> PyResult<Self> {
        self.cells(name, |part| reals(part).iter().copied())
    }

    /// A column for each component of a vector.
    pub fn components<const N: usize>(
        self,
        names: [&str; N],
        vectors: impl Fn(&'a R) -> &'a [[f64; N]],
    ) -> PyResult<Self> {
        (0..N).try_fold(self, |table, k| {
            table.cells(names[k], |part| vectors(part).iter().map(move |v| v[k]))
        })
    }

    /// A column of ASCII words of up to `N` letters, as NumPy's padded UTF-32.
    pub fn words<const N: usize, I: IntoIterator<Item: AsRef<str>>>(
        self,
        name: &str,
        words: impl Fn(&'a R) -> I,
    ) -> PyResult<Self> {
        let padded = |word: I::Item| -> [u32; N] {
            let letters = word.as_ref().as_bytes();
            std::array::from_fn(|place| letters.get(place).map_or(0, |&letter| letter.into()))
        };
        let mut column = Vec::new();
        for part in self.parts {
            column.extend(words(part).into_iter().map(padded));
        }
        let letters = PyArray1::from_vec(self.columns.py(), column.into_flattened());
        let array = letters.call_method1("view", (format!("U{N}"),))?;
        self.columns.set_item(name, array)?;
        Ok(self)
    }

    pub fn methods(self, methods: impl Fn(&'a R) -> &'a [floquet::Method]) -> PyResult<Self> {
        self.words::<6, _>("method", |part| methods(part).iter().map(|m| m.name()))
    }

    pub fn finish(self) -> Columns<'py> {
        Ok(self.columns)
    }
}
