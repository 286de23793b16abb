//! The numerics of floquet. Use it through the `floquet` crate.

mod ball;
mod error;
mod model;
mod options;
#[doc(hidden)]
pub mod program;

pub use error::Error;
pub use model::{Compiled, Hamiltonian, Model};
pub use options::{Method, Options, Resummation};
