//! Periodically driven two-level quantum systems by exact WKB, with error bounds.

#[cfg(feature = "cli")]
mod destination;
#[cfg(feature = "cli")]
pub mod plot;
mod text;

pub use floquet_runtime::{Compiled, Error, Hamiltonian, Method, Model, Options, Resummation};
pub use text::{ModelError, compile, read_model};
pub use {nalgebra, num_complex};

/// What generated code and the runtime say to each other. No promise of stability.
#[doc(hidden)]
pub mod __private {
    pub use crate::text::support::*;
    pub use floquet_runtime::program::*;
}
