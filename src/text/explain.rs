//! A model's formulas and its generated code, for a reader.

use floquet_codegen::program::Program;
use floquet_codegen::{Style, limits};

use super::{ModelError, check_again};
use crate::Model;

/// How [`explain`] writes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// Formulas in the syntax of a model, one to a line.
    Text,
    /// The same formulas in an `align*` environment.
    Latex,
    /// The code that `floquet_system!` generates, with its operation counts.
    Rust,
}

/// `Q0`, `Q1`, `Q2` and the terms `k ≤ order` of `S_odd` as formulas, or the generated Rust.
///
/// For a trigonometric polynomial, the short densities follow, in lines with `:=`. They have the cycle
/// integrals of `S_odd`, and are what the solver integrates.
///
/// The formulas hold for a constant vector `C` that they state, chosen to make them simple. One
/// that would be long in the parameters is given in terms of the lines above it. `order` defaults
/// to 2 for formulas, which stop at 8, and to the model's own for Rust.
///
/// ```
/// use floquet::{Notation, compile, explain};
///
/// let formulas = explain(&compile("f1 = v*sin(w*t); f3 = Delta")?, Notation::Text, None)?;
/// assert!(formulas.contains("Q1 = i*v*w*cos(w*t)"));
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn explain(
    model: &Model,
    notation: Notation,
    order: Option<usize>,
) -> Result<String, ModelError> {
    let checked = check_again(model.program());
    let formulas = |style| {
        floquet_codegen::formulas(&checked, style, order.unwrap_or(2)).map_err(ModelError::new)
    };
    match (
        notation,
        order.unwrap_or(model.program().outline().default_order),
    ) {
        (Notation::Text, _) => formulas(Style::Text),
        (Notation::Latex, _) => formulas(Style::Latex),
        (Notation::Rust, order @ ..=limits::ORDER) => {
            Ok(floquet_codegen::rust(&Program::new(checked), order))
        }
        (Notation::Rust, order) => Err(ModelError::new(format!(
            "the order {order} is past the limit of {}; ask for a lower one",
            limits::ORDER
        ))),
    }
}

/// The Hamiltonian as a Pauli sum in LaTeX, without `$` round it.
///
/// A model too long for one formula is shown as `f_{1}\,\sigma_x + …`.
///
/// ```
/// let model = floquet::compile("f1 = v*sin(w*t); f3 = Delta")?;
/// assert_eq!(
///     floquet::hamiltonian_latex(&model),
///     r"H = v \sin(\omega t)\,\sigma_x + \Delta\,\sigma_z"
/// );
/// # Ok::<(), floquet::ModelError>(())
/// ```
pub fn hamiltonian_latex(model: &Model) -> String {
    let checked = check_again(model.program());
    floquet_codegen::hamiltonian_latex(&checked)
}
