//! Spectral lines: the sidebands of the Floquet modes, an operator's transitions between them, and the rates that a
//! weak bath causes.
//!
//! A `signal` is a mode with its common `phase`, or a matrix element of an `operator`. `modes` gives it at the nodes of a `grid`, which turns
//! these into the weights of its lines. `listing` makes tables of them, and `rates` sums them over a `bath`'s spectrum,
//! by `sums`, to give `lifetimes`.

mod bath;
mod grid;
mod lifetimes;
mod listing;
mod modes;
mod operator;
mod phase;
mod rates;
mod signal;
mod sums;

pub use lifetimes::Rates;
pub use listing::{Sideband, Transition};
pub use operator::Operator;
