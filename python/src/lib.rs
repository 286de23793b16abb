//! `floquet_wkb._native`: the tables of `floquet::table` over flat arrays. The Python package shapes them.

mod basis;
mod errors;
mod model;
mod pool;
mod sampling;
mod stoppable;
mod table;

use pyo3::prelude::*;

// PyO3 would declare the module safe without the interpreter lock, on which forking relies.
#[pymodule(gil_used = true)]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MOST_POINTS", floquet::table::MOST_POINTS)?;
    module.add("MOST_THREADS", floquet::table::MOST_THREADS)?;
    module.add_function(wrap_pyfunction!(table::describe, module)?)?;
    module.add_function(wrap_pyfunction!(table::usual_name, module)?)?;
    module.add_class::<model::Model>()?;
    module.add_class::<basis::Basis>()?;
    module.add_function(wrap_pyfunction!(sampling::sample, module)?)
}
