//! What follows from the propagator: states, Floquet modes, averages and resonances.

mod average;
mod basis;
pub mod damped;
mod direction;
mod evolution;
mod flow;
mod gaps;
pub mod lines;
mod state;
mod unitary;

pub use average::Average;
pub use basis::FloquetBasis;
pub use evolution::Evolution;
pub use gaps::{GapKind, Resonance};
pub use state::State;
pub use unitary::Unitary;
