//! Spectral lines: the sidebands of the Floquet modes, an operator's transitions between them, and the rates that a
//! weak bath causes.
//!
//! A `signal` is a mode or a matrix element of an `operator`. `modes` gives it at the nodes of a `grid`, which turns
//! these into the weights of its lines. `listing` makes tables of them, and `rates` sums them over a `bath`'s spectrum.

mod bath;
mod grid;
mod listing;
mod modes;
mod operator;
mod rates;
mod signal;
mod sums;

pub use listing::{Sideband, Transition};
pub use operator::Operator;
pub use rates::Rates;
