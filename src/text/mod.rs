//! Models read from text at run time.

mod encoding;
mod error;
mod explain;
mod instructions;
mod interpreter;
pub(crate) mod support;

pub use encoding::read_model;
pub use error::ModelError;
pub use explain::{Notation, explain, hamiltonian_latex};

use crate::Model;

/// Compiles a model from text.
///
/// The result runs the program that `floquet_system!` would print as Rust, in an interpreter.
///
/// ```
/// let model = floquet::compile("H = Delta/2*sx + A*cos(w*t)/2*sz")?;
/// assert_eq!(model.parameters(), ["Delta", "A"]);
///
/// let error = floquet::compile("f1 = v*t").unwrap_err();
/// assert!(error.message().starts_with("`v*t` is not periodic"));
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn compile(text: &str) -> Result<Model, ModelError> {
    let interpreter = interpreter::Interpreter::new(check(text)?);
    Ok(Model::from_program(interpreter))
}

fn check(text: &str) -> Result<floquet_codegen::Model, ModelError> {
    floquet_codegen::check(text).map_err(|faults| ModelError::at(&faults, text))
}
