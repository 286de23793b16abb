//! The numerics of floquet. Use it through the `floquet` crate.

mod ball;
mod batch;
mod choice;
mod direct;
mod drive;
mod error;
mod expression;
mod fourier;
mod jets;
mod leap;
mod local;
mod model;
mod observables;
mod options;
#[doc(hidden)]
pub mod program;
mod quadrature;
mod quaternion;
mod results;
mod routes;
mod scalar_equation;
mod simd;
mod solver;
#[doc(hidden)]
pub mod stages;
mod strip;
mod sweep;
pub mod toolkit;
mod wkb;
mod workspace;

pub use error::Error;
pub use model::{Compiled, Hamiltonian, Model};
pub use observables::{Average, Evolution, FloquetBasis, GapKind, Resonance, State, Unitary};
pub use options::{Method, Options, Resummation};
pub use results::{Propagator, Spectrum};
pub use scalar_equation::ScalarEquation;
pub use solver::Solver;
pub use wkb::{StokesCurve, StokesGraph, TurningPoint, Voros, VorosPair, VorosSeries};
pub use workspace::Work;
