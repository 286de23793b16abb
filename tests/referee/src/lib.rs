//! Propagators by Taylor steps in double-double arithmetic, good to the last digit of an `f64`, with
//! an estimate of their own uncertainty.
//!
//! It has a parser, functions and a search for edges of its own, so that no fault of floquet's can be
//! in both. It is a crate so that it is optimised when the tests are not.

mod edges;
mod flow;
mod formula;
mod functions;
mod number;
mod observables;
mod series;
mod step;
mod tape;

pub use flow::Flow;
pub use formula::rounded_numerals;
pub use number::Wide;
pub use observables::{Direction, Minimum, dot, rotated, unit};
pub use step::{Quaternion, inverse, product};

/// The least that a step can usefully be asked to leave out.
const FINEST: f64 = 1e-29;
/// A problem that needs more expansions than this gets an infinite uncertainty.
const MOST_EXPANSIONS: usize = 3_000_000;

/// A result, and how far off the referee itself may be.
#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate<T> {
    /// The result.
    pub value: T,
    /// From rounding, magnified by the formulas, and from the terms left out.
    pub uncertainty: f64,
}

/// A model with its values.
///
/// The model is written as `x = …; f0 = …; f3 = …`: real components in ASCII, with any function of
/// the language, and each definition before its use. Numerals are exact decimals. Other text panics.
#[derive(Clone, Copy, Debug)]
pub struct Problem<'a> {
    /// The text.
    pub model: &'a str,
    /// A value for each parameter.
    pub parameters: &'a [(&'a str, f64)],
    /// ħ.
    pub hbar: f64,
    /// `T`.
    pub period: Wide,
}

impl Problem<'_> {
    /// Integrates over a period, with steps that each leave out less than `negligible`.
    pub fn flow(&self, negligible: f64) -> Flow {
        Flow::new(self, negligible, 0.0)
    }
}

/// The exact result, rounded.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    /// `U(T) = u0 − i u·σ`.
    pub u: [f64; 4],
    /// `cos θ = u0`.
    pub theta: f64,
    /// `∫|f| dt/ħ`, to a few percent.
    pub phase: f64,
}

/// Solves a model, written as for a [`Problem`], whose numerals stand for the nearest `f64`.
///
/// # Panics
/// If the result is less certain than the rounding floor of `f64`, `1e-15 (1 + phase)`.
pub fn solve(model: &str, parameters: &[(&str, f64)], hbar: f64, period: f64) -> Truth {
    let problem = Problem {
        model,
        parameters: &[parameters, &rounded_numerals(model)].concat(),
        hbar,
        period: period.into(),
    };
    let flow = problem.flow(1e-23);
    let (Estimate { value, uncertainty }, phase) = (flow.whole(), flow.phase());
    assert!(
        uncertainty < 1e-15 * (1.0 + phase),
        "the referee is uncertain by {uncertainty:e} of {problem:?}"
    );
    Truth {
        u: value.map(|part| part.high),
        theta: flow.theta().high,
        phase,
    }
}

fn length(vector: &[Wide]) -> Wide {
    let largest = (vector.iter()).fold(1e-300, |most, part| part.high.abs().max(most));
    // A power of two, so that the squares cannot underflow and nothing is rounded.
    let scale = (-largest.log2().round()).exp2();
    let square = |sum: Wide, &part: &Wide| sum + (part * scale) * (part * scale);
    vector.iter().fold(Wide::ZERO, square).sqrt() / scale
}
