//! Periodically driven two-level quantum systems by exact WKB, with error bounds.

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cli")]
mod destination;
#[cfg(feature = "cli")]
pub mod plot;
mod samples;
mod text;
pub mod toolkit;

/// Compiles a model into a struct of its parameters, with code made for that model.
///
/// The struct has a public `f64` field for each parameter. It is `pub struct System` unless the
/// model is preceded by a declaration of your own, which may carry attributes. `#[order(K)]` sets
/// the highest order of the generated series, which is 16 otherwise and 24 at most. The model is
/// written in bare tokens or as one string literal, in the language of `docs/language.md`.
///
/// ```
/// use floquet::{Compiled, Hamiltonian, floquet_system};
///
/// floquet_system! { f1 = v*sin(w*t); f3 = Delta }
/// floquet_system! {
///     /// A qubit driven along z.
///     #[order(20)]
///     pub struct Qubit;
///     H = d*sx + a*cos(w*t)*sz
/// }
///
/// let linear = Hamiltonian::from(System { v: 1.8, Delta: 1.0 });
/// assert_eq!(linear.values(), [1.8, 1.0]);
/// assert_eq!(Qubit::model().parameters(), ["d", "a"]);
/// ```
///
#[doc(inline)]
pub use floquet_macros::floquet_system;
pub use floquet_runtime::{Average, Evolution, FloquetBasis, GapKind, Resonance, State, Unitary};
pub use floquet_runtime::{
    Compiled, Error, Hamiltonian, Method, Model, Options, Propagator, Resummation, ScalarEquation,
    Solver, Spectrum, StokesCurve, StokesGraph, TurningPoint, Voros, VorosPair, VorosSeries, Work,
};
pub use samples::{Sampled, SamplingError, from_samples};
pub use text::{ModelError, Notation, compile, explain, hamiltonian_latex, read_model};
pub use {nalgebra, num_complex};

/// What generated code and the runtime say to each other. No promise of stability.
#[doc(hidden)]
pub mod __private {
    pub use crate::text::support::*;
    pub use floquet_runtime::program::*;
}

#[cfg(doctest)]
#[doc = include_str!("../docs/paper.md")]
struct PaperPage;
