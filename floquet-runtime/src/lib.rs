//! The numerics of floquet. Use it through the `floquet` crate.
//!
//! The modules are floors, listed here from the bottom up. Each uses only those before it, which
//! `tests/floors.rs` checks.

mod math;

mod model;

mod methods;

mod dispatch;

mod solver;

mod observables;

pub mod toolkit;

#[doc(hidden)]
pub mod stages;

pub use dispatch::results::{Propagator, Spectrum};
pub use methods::wkb::{StokesCurve, StokesGraph, TurningPoint, Voros, VorosPair, VorosSeries};
#[doc(hidden)]
pub use model::program;
pub use model::waveform::*;
pub use model::{Compiled, Error, Hamiltonian, Method, Model, Options, Resummation, Work};
pub use observables::Crossing;
pub use observables::damped::*;
pub use observables::lines::*;
pub use observables::{
    Average, Derivatives, Evolution, FloquetBasis, GapKind, Pulse, Resonance, State, Tracker,
    Unitary,
};
pub use solver::Solver;
pub use toolkit::scalar_equation::ScalarEquation;
