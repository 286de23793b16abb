//! Periodically driven two-level quantum systems by exact WKB, with error bounds.
//!
//! Write the Hamiltonian `H = f1 σx + f2 σy + f3 σz` in [`floquet_system!`], or read it from text with
//! [`compile`]. A [`Solver`] then gives quasi-energies, the effective Hamiltonian, gaps and dynamics, at a
//! cost that does not grow with the period.
//!
//! ```
//! use floquet::{Solver, floquet_system};
//!
//! floquet_system! { f1 = v*sin(w*t); f3 = Delta }
//!
//! let solver = Solver::new(System { v: 1.8, Delta: 1.0 })?;
//! let spectrum = solver.spectrum(&[17.8, 1000.0])?;
//! assert!((spectrum.theta()[0] - 2.9563911910379).abs() < 1e-10);
//! assert!(spectrum.error().iter().all(|&bound| bound <= 1e-10));
//! # Ok::<(), floquet::Error>(())
//! ```
//!
//! [`toolkit`] has the pieces of exact WKB one by one. The default feature `cli` adds the modules `cli`
//! and `plot`. Work runs on rayon's current pool, and no result depends on the number of threads.

#[cfg(feature = "cli")]
pub mod cli;
#[cfg(feature = "cli")]
mod destination;
mod lines;
mod losses;
#[cfg(feature = "cli")]
pub mod plot;
mod samples;
mod solving;
#[doc(hidden)]
pub mod table;
mod text;
pub mod toolkit;
mod waveforms;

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
#[macro_export]
macro_rules! floquet_system {
    // `$crate` names this crate even where `Cargo.toml` renames it, or another crate re-exports it.
    ($($model:tt)*) => {
        $crate::__private::expand! { $crate $($model)* }
    };
}

pub use lines::*;
pub use losses::*;
pub use samples::{Sampled, SamplingError, from_samples, from_samples_at};
pub use solving::*;
pub use text::{
    ModelError, Notation, compile, compile_pulse, explain, hamiltonian_latex, read_model,
};
pub use waveforms::*;
pub use {nalgebra, num_complex};

/// What generated code and the runtime say to each other. No promise of stability.
#[doc(hidden)]
pub mod __private {
    pub use crate::Model;
    pub use crate::text::support::*;
    pub use floquet_macros::floquet_system as expand;
    pub use floquet_runtime::program::*;
}

#[cfg(all(doctest, feature = "cli"))]
mod manual;
