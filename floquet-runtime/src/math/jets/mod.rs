//! Jets: Taylor series in `s`, cut after some order, at a block of real or complex points.

mod elementary;
mod kernels;
mod lanes;
mod number;
mod segments;
mod truncated;

pub(crate) use kernels::RECIPROCAL;
pub(crate) use lanes::LaneJets;
pub use number::ComplexBlock;
pub(crate) use number::{ComplexLanes, Number, Points};
pub(crate) use truncated::Truncated;

use std::sync::Arc;

use super::ball::{Ball, Function};
use super::fourier::Fourier;
use super::spline::Spline;

/// A Taylor series held by a [`Jets`]. It knows its length; a result is as long as its shortest
/// operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Jet {
    pub(crate) start: u32,
    pub(crate) len: u16,
    /// Constant in time: only the value is stored.
    pub(crate) steady: bool,
}

impl Jet {
    /// Identically zero. A valid operand everywhere.
    pub const ZERO: Jet = Jet {
        start: 0,
        len: u16::MAX,
        steady: true,
    };

    /// Its term at `place`, as a jet without derivatives.
    pub(crate) fn term(self, place: usize) -> Jet {
        Jet {
            start: self.start + place as u32,
            len: 1,
            steady: false,
        }
    }

    /// A handle for a [`Jets`] outside this crate, which keeps its own table of series.
    pub const fn from_index(index: u32) -> Jet {
        Jet {
            start: index,
            ..Jet::ZERO
        }
    }

    /// The inverse of [`Jet::from_index`]; 0 for [`Jet::ZERO`].
    pub const fn index(self) -> usize {
        self.start as usize
    }
}

/// Arithmetic on jets.
pub trait Jets {
    /// The highest derivative that [`Jets::fourier`] supplies.
    fn order(&self) -> usize;
    /// A value that does not depend on time.
    fn constant(&mut self, value: Ball) -> Jet;
    /// A trigonometric polynomial.
    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet;
    /// A trigonometric polynomial in `s/2`: harmonic `n` is `cos(ns/2)`, `sin(ns/2)`.
    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet;
    /// `Σ weight · a`.
    fn sum(&mut self, terms: &[(f64, Jet)]) -> Jet;
    /// `Σ weight · a · b`.
    fn products(&mut self, terms: &[(f64, Jet, Jet)]) -> Jet;
    /// `a / b`.
    fn quotient(&mut self, a: Jet, b: Jet) -> Jet;
    /// `function(a)`, on the principal branch.
    fn apply(&mut self, function: Function, a: Jet) -> Jet;
    /// `above` where `sign`, a result of [`Function::Sign`], is positive, and else `below`. The other one need
    /// not be finite. If they `meet`, they are equal wherever the sign changes.
    fn choose(&mut self, sign: Jet, above: Jet, below: Jet, meet: bool) -> Jet;
    /// `turns · s/2π + phase`, less the nearest whole number. `side` is +1 where that is even, and else −1.
    fn ramp(&mut self, turns: u32, phase: Jet, side: Jet) -> Jet;
    /// A derivative in `s` of a spline.
    fn spline(&mut self, spline: &Arc<Spline>, derivative: u32) -> Jet;
    /// `da/ds`, one term shorter than `a`, which must have two or more.
    fn derivative(&mut self, a: Jet) -> Jet;
    /// The jet with the value of `start` and the derivative `slope`, cut to the length of `slope`.
    fn integral(&mut self, start: Jet, slope: Jet) -> Jet;
    /// `a` cut after its value, so that nothing is spent on derivatives of what is made from it.
    fn value(&mut self, a: Jet) -> Jet;
}
