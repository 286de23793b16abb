//! The pieces of exact WKB, one by one. Use them through `floquet::toolkit`.

mod adiabatic;
mod basis;
mod borel;
mod connection;
mod cycles;
mod expansion;
mod integral;
mod median;
mod monodromy;
mod reversal;
pub(crate) mod scalar_equation;
mod wall;
mod wave;

use nalgebra::Matrix2;
use num_complex::Complex64;

pub use adiabatic::{Unfolded, adiabatic_series, unfolded};
pub use borel::borel_sum;
pub use connection::{AiryCurve, DegenerateCurve, branch_cut, normalisation};
pub use cycles::{Cycles, Pair};
pub use expansion::{Expansion, PhaseResonance, phase_resonance};
pub use reversal::{TimeReversal, time_reversal};
pub use wall::{Wall, walls};
pub use wave::{WaveFunctions, Waves};

use crate::math::ball::ROUNDING;
use crate::{Options, Solver};

type Matrix = Matrix2<Complex64>;

/// The relative error of a short formula: up to four operations, each rounded once.
const FORMULA_ROUNDING: f64 = 4.0 * ROUNDING;
/// No two unitary matrices differ by more in an entry.
const MAX_UNITARY_ERROR: f64 = 2.0;

/// A result with its absolute error. For a matrix that is the error of each entry.
///
/// The error is a bound, unless the call that gives it says that it is an estimate. It is infinite
/// where nothing is known.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approx<T> {
    /// The result.
    pub value: T,
    /// Its error.
    pub error: f64,
}

impl<T> Approx<T> {
    fn new(value: T, error: f64) -> Self {
        let error = if error.is_nan() { f64::INFINITY } else { error };
        Approx { value, error }
    }
}

impl Approx<f64> {
    fn scaled(self, factor: f64) -> Self {
        Approx::new(self.value * factor, self.error * factor.abs())
    }

    fn plus(self, other: Self) -> Self {
        Approx::new(self.value + other.value, self.error + other.error)
    }
}

/// How a Borel sum passes the singularities on the positive real axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Side {
    /// Just above them: the lateral sum `S_0+`, for `arg ħ → 0+`.
    Above,
    /// Just below them: `S_0−`.
    Below,
    /// Half way between the two.
    Median,
}

impl Side {
    /// The sign of `arg ħ`.
    fn sign(self) -> f64 {
        match self {
            Side::Above => 1.0,
            Side::Below => -1.0,
            Side::Median => 0.0,
        }
    }
}

/// `solver`, free to choose its own method, for where the toolkit needs the true propagator.
fn with_automatic_method(solver: &Solver) -> Solver {
    let mut free = solver.clone();
    free.options = Options::default()
        .hbar(solver.options.hbar)
        .tolerance(solver.options.tolerance);
    free
}
