//! A real function of time as a list of operations, recorded from a model's program, and what can be
//! proved about it.
//!
//! `sign`, `abs` and `sqrt` are *switches*: each is analytic only while its argument keeps to one side
//! of zero. A [`Side`] for every switch picks one analytic *branch* of the function.

mod enclosure;
mod identity;
mod regions;
mod series;
mod strip;
mod structure;
mod zeros;

pub(crate) use enclosure::{Encloser, Rounding};
pub(crate) use regions::placeholder;
pub(crate) use series::{leading_term, past_knot};
pub(crate) use strip::{Branch, Strip};
pub(crate) use structure::Structure;
pub(crate) use zeros::{Argument, Sides, covering};

use std::sync::Arc;

use crate::math::ball::{Ball, Function};
use crate::math::fourier::Fourier;
use crate::math::jets::{Jet, Jets};
use crate::math::spline::Spline;

/// Where the argument of a switch lies, throughout a stretch of time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Side {
    Unknown,
    Positive,
    Negative,
    /// Within so much of zero.
    Zero(f64),
}

impl Side {
    /// What the ball proves.
    pub(crate) fn of(argument: Ball) -> Side {
        match argument {
            Ball::ZERO => Side::Zero(0.0),
            _ if !argument.excludes_zero() => Side::Unknown,
            _ if argument.mid > 0.0 => Side::Positive,
            _ => Side::Negative,
        }
    }

    /// 1, −1 or 0.
    #[inline]
    pub(crate) fn sign(self) -> f64 {
        match self {
            Side::Positive => 1.0,
            Side::Negative => -1.0,
            Side::Unknown | Side::Zero(_) => 0.0,
        }
    }

    /// The switch `function` of `argument`, continued from this side.
    #[inline]
    fn apply(self, function: Function, argument: Ball) -> Ball {
        match (self, function) {
            (Side::Zero(bound), _) => Ball::ZERO.widened(bound).apply(function),
            (Side::Unknown, Function::Sign) => Ball::ZERO.widened(1.0),
            (Side::Unknown, _) | (_, Function::Sqrt) => argument.apply(function),
            (_, Function::Sign) => Ball::exact(self.sign()),
            _ => argument * Ball::exact(self.sign()),
        }
    }
}

/// The place of an operation's result. Place 0 holds zero, and operation `n` fills place `n + 1`.
type Place = usize;

#[derive(Clone, Debug, PartialEq)]
struct Polynomial {
    harmonics: Vec<u32>,
    amplitudes: Vec<Ball>,
    /// 1, or ½ for a polynomial in `s/2`.
    rate: f64,
}

impl Polynomial {
    fn fourier(&self) -> Fourier<'_> {
        Fourier {
            harmonics: &self.harmonics,
            amplitudes: &self.amplitudes,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
enum Operation {
    Constant(Ball),
    Polynomial(Polynomial),
    Add(Place, Place),
    Mul(Place, Place),
    Div(Place, Place),
    Apply(Function, Place),
    /// The switch with this number.
    Switch(usize),
    /// A sign, the value where it is positive and the value elsewhere, and whether those two meet.
    Choose([Place; 3], bool),
    /// The turns, the phase and the side of a [ramp](crate::math::ramp).
    Ramp(u32, Place, Place),
    /// A derivative of a spline.
    Spline(Arc<Spline>, u32),
}

/// Up to three functions of `s`, which share their operations.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Expression {
    operations: Vec<Operation>,
    /// The function and the argument of each switch, in the order in which the program meets them.
    switches: Vec<(Function, Place)>,
    outputs: [Place; 3],
    /// How many operations the program has asked for in this recording.
    recorded: usize,
}

impl Expression {
    /// Records the calls that `program` makes.
    pub(crate) fn record(program: impl FnOnce(&mut dyn Jets) -> [Jet; 3]) -> Expression {
        let mut expression = Expression::default();
        expression.record_again(program);
        expression
    }

    /// Records the same program with other constants, in place.
    #[inline]
    pub(crate) fn record_again(&mut self, program: impl FnOnce(&mut dyn Jets) -> [Jet; 3]) {
        self.recorded = 0;
        self.switches.clear();
        self.outputs = program(self).map(Jet::index);
    }

    /// No side known for any switch.
    pub(crate) fn unknown_sides(&self) -> Vec<Side> {
        vec![Side::Unknown; self.switches.len()]
    }

    /// Which function a switch is.
    pub(crate) fn switch(&self, index: usize) -> Function {
        self.switches[index].0
    }

    /// Whether a switch is a `sign` that can make a jump, and does not merely choose between values that meet.
    pub(crate) fn is_jump(&self, switch: usize) -> bool {
        let is_own =
            |&place: &Place| place > 0 && self.operations[place - 1] == Operation::Switch(switch);
        let jumps = |(place, operation): (Place, &Operation)| match operation {
            Operation::Choose([_, values @ ..], true) => values.iter().any(is_own),
            _ => self.operands(place).iter().any(is_own),
        };
        let arguments = self.switches.iter().map(|switch| &switch.1);
        self.switch(switch) == Function::Sign
            && (arguments.chain(&self.outputs).any(is_own)
                || (1..).zip(&self.operations).any(jumps))
    }

    /// The knots of its splines that lie inside the period, in order.
    pub(crate) fn knots(&self) -> Vec<f64> {
        let mut knots: Vec<f64> = Vec::new();
        for operation in &self.operations {
            if let Operation::Spline(spline, _) = operation {
                let inside = |knot: &&f64| **knot > 0.0 && **knot < std::f64::consts::TAU;
                knots.extend(spline.knots.iter().filter(inside));
            }
        }
        knots.sort_by(f64::total_cmp);
        knots
    }

    /// Whether any switch is `function`.
    pub(crate) fn has_switch(&self, function: Function) -> bool {
        self.switches.iter().any(|switch| switch.0 == function)
    }

    /// Which outputs the model leaves out.
    pub(crate) fn absent_outputs(&self) -> [bool; 3] {
        self.outputs.map(|place| place == 0)
    }

    /// The first output, if it is a constant or a trigonometric polynomial in `s`.
    pub(crate) fn as_polynomial(&self) -> Option<Fourier<'_>> {
        let amplitudes = match &self.operations[..self.outputs[0]] {
            [] => &[],
            [.., Operation::Constant(value)] => std::slice::from_ref(value),
            [
                ..,
                Operation::Polynomial(whole @ Polynomial { rate: 1.0, .. }),
            ] => {
                return Some(whole.fourier());
            }
            _ => return None,
        };
        let harmonics = &[];
        Some(Fourier {
            harmonics,
            amplitudes,
        })
    }

    #[inline(always)]
    fn push(&mut self, operation: Operation) -> Jet {
        match self.operations.get_mut(self.recorded) {
            Some(old) => *old = operation,
            None => self.operations.push(operation),
        }
        self.advance()
    }

    /// The place of the operation that was just recorded.
    #[inline]
    fn advance(&mut self) -> Jet {
        self.recorded += 1;
        Jet::from_index(self.recorded as u32)
    }

    fn polynomial(&mut self, polynomial: Fourier<'_>, rate: f64) -> Jet {
        if polynomial.amplitudes.is_empty() {
            return Jet::ZERO;
        }
        if let Some(Operation::Polynomial(old)) = self.operations.get_mut(self.recorded) {
            old.amplitudes.copy_from_slice(polynomial.amplitudes);
            return self.advance();
        }
        self.push(Operation::Polynomial(Polynomial {
            harmonics: polynomial.harmonics.to_vec(),
            amplitudes: polynomial.amplitudes.to_vec(),
            rate,
        }))
    }

    /// `sum + weight · term`.
    fn accumulate(&mut self, sum: Jet, weight: f64, mut term: Jet) -> Jet {
        if weight != 1.0 {
            // A weight is a small fraction, which is exact if its denominator is a power of two.
            let exact = weight == f64::from(weight as f32);
            let weight = self.constant(if exact {
                Ball::exact(weight)
            } else {
                Ball::rounded(weight)
            });
            term = self.push(Operation::Mul(weight.index(), term.index()));
        }
        match sum {
            Jet::ZERO => term,
            _ => self.push(Operation::Add(sum.index(), term.index())),
        }
    }
}

impl Jets for Expression {
    fn order(&self) -> usize {
        0
    }

    fn constant(&mut self, value: Ball) -> Jet {
        self.push(Operation::Constant(value))
    }

    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 1.0)
    }

    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 0.5)
    }

    fn sum(&mut self, terms: &[(f64, Jet)]) -> Jet {
        (terms.iter()).fold(Jet::ZERO, |sum, &(weight, a)| {
            self.accumulate(sum, weight, a)
        })
    }

    fn products(&mut self, terms: &[(f64, Jet, Jet)]) -> Jet {
        terms.iter().fold(Jet::ZERO, |sum, &(weight, a, b)| {
            let product = self.push(Operation::Mul(a.index(), b.index()));
            self.accumulate(sum, weight, product)
        })
    }

    fn quotient(&mut self, a: Jet, b: Jet) -> Jet {
        self.push(Operation::Div(a.index(), b.index()))
    }

    fn apply(&mut self, function: Function, a: Jet) -> Jet {
        if !function.is_switch() {
            return self.push(Operation::Apply(function, a.index()));
        }
        self.switches.push((function, a.index()));
        self.push(Operation::Switch(self.switches.len() - 1))
    }

    fn choose(&mut self, sign: Jet, above: Jet, below: Jet, meet: bool) -> Jet {
        self.push(Operation::Choose(
            [sign, above, below].map(Jet::index),
            meet,
        ))
    }

    fn ramp(&mut self, turns: u32, phase: Jet, side: Jet) -> Jet {
        self.push(Operation::Ramp(turns, phase.index(), side.index()))
    }

    fn spline(&mut self, spline: &Arc<Spline>, derivative: u32) -> Jet {
        self.push(Operation::Spline(Arc::clone(spline), derivative))
    }

    fn derivative(&mut self, _: Jet) -> Jet {
        unreachable!("a program takes no derivative of a jet of order 0")
    }

    fn integral(&mut self, start: Jet, _: Jet) -> Jet {
        start
    }

    fn value(&mut self, a: Jet) -> Jet {
        a
    }
}
