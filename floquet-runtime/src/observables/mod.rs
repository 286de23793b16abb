//! What follows from the propagator: states, Floquet modes, averages and resonances.

mod average;
mod basis;
pub mod damped;
mod derivatives;
mod direction;
mod evolution;
mod flow;
mod gaps;
pub mod lines;
mod pulse;
mod state;
mod tracker;
mod unitary;

pub use average::Average;
pub use basis::FloquetBasis;
pub use derivatives::Derivatives;
pub use evolution::Evolution;
pub use gaps::{Crossing, GapKind, Resonance};
pub use pulse::Pulse;
pub use state::State;
pub use tracker::Tracker;
pub use unitary::Unitary;
