//! `floquet_wkb._native`: the solver over flat arrays. The Python package shapes them.

mod basis;
mod errors;
mod model;
mod points;
mod pool;
mod sampling;
mod stoppable;
mod table;

use pyo3::prelude::*;

// PyO3 would declare the module safe without the interpreter lock, on which forking relies.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_class::<model::Model>()?;
    module.add_class::<basis::Basis>()?;
    module.add_function(wrap_pyfunction!(sampling::sample, module)?)
}
