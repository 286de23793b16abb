//! The model compiler of floquet: text or tokens → checked model → series → straight-line program
//! → Rust or formulas. It knows no numerics.
//!
//! Use it through the `floquet` crate. Nothing here is a promise of stability.

pub mod arithmetic;
mod check;
mod diagnostic;
mod formulas;
mod graph;
pub mod limits;
mod macro_input;
pub mod parts;
pub mod program;
mod rust;
mod series;
mod syntax;

pub use check::{Kind, Model, check, check_as, constant};
pub use diagnostic::{Diagnostic, Span};
pub use formulas::{Style, formulas, greek_letter, hamiltonian_latex};
pub use macro_input::expand;
pub use rust::rust;
pub use syntax::normalize_name;
