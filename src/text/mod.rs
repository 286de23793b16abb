//! Models read from text at run time.

mod encoding;
mod error;
mod explain;
mod instructions;
mod interpreter;
mod routines;
pub(crate) mod support;

pub use encoding::read_model;
pub use error::ModelError;
pub use explain::{Notation, explain, hamiltonian_latex};

use floquet_codegen::Kind;
use floquet_runtime::program::Program;

use crate::Model;
use interpreter::Interpreter;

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
    compile_as(Kind::Periodic, text)
}

/// Compiles a model with no period, for [`Solver::pulse`](crate::Solver::pulse).
///
/// Time may enter in any way, and `w` and `T` are parameters like any other.
///
/// ```
/// let sweep = floquet::compile_pulse("f1 = D; f3 = v*t")?;
/// assert_eq!(sweep.parameters(), ["D", "v"]);
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn compile_pulse(text: &str) -> Result<Model, ModelError> {
    compile_as(Kind::Pulse, text)
}

pub(crate) fn compile_as(kind: Kind, text: &str) -> Result<Model, ModelError> {
    let checked =
        floquet_codegen::check_as(kind, text).map_err(|faults| ModelError::at(&faults, text))?;
    Ok(Model::from_program(Interpreter::new(checked)))
}

fn check_again(program: &dyn Program) -> floquet_codegen::Model {
    let is_pulse = program.outline().features.is_pulse;
    floquet_codegen::check_as(
        if is_pulse {
            Kind::Pulse
        } else {
            Kind::Periodic
        },
        program.source(),
    )
    .unwrap_or_else(|_| unreachable!("a model's source has been checked before"))
}
