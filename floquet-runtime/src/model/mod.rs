//! What is to be solved.
//!
//! It offers the trait to a model's generated code (`program`), that code with values for its
//! parameters (`hamiltonian`), the field at those values with its bounds and symmetries (`drive`), and
//! its superadiabatic series (`local`). Options, errors and the counters of work are here too.

pub(crate) mod drive;
mod error;
pub(crate) mod evaluator;
mod hamiltonian;
mod kernel;
pub(crate) mod local;
pub(crate) mod options;
pub mod program;
pub(crate) mod recurrence;
pub mod waveform;

pub use error::Error;
pub use evaluator::Work;
pub use hamiltonian::{Compiled, Hamiltonian, Model};
pub use options::{Method, Options, Resummation};
