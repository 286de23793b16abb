//! The integral `m` of `U† σ3 U` across a run of leaps.
//!
//! Along the Bloch vector `n` it is `∫ n3 ds`. The rest oscillates, and is the change of `U† y U` for the
//! slow solution of `y' − 2x f × y = σ3 − n3 n`: a series in `h` that is needed at the two ends alone.

use super::panel::Leap;
use super::{Accuracy, LeapEnd};
use crate::math::ball::{Ball, Function};
use crate::math::jets::{Jet, Jets};
use crate::math::quaternion::{dot, length};
use crate::math::simd::*;
use crate::methods::tangent::{ROTATION_ROUNDING, joined};
use crate::methods::{Estimate, Tangent};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// How many orders `y` is taken past the Bloch vector. They count as its error; two, as one may vanish by parity.
pub(super) const EXTRA_ORDERS: usize = 2;

/// Fills in `y` at the outer ends, whose dressing is known.
pub(super) fn find_responses(
    ends: &mut [LeapEnd],
    evaluator: &mut Evaluator,
    drive: &Drive,
    accuracy: Accuracy,
) {
    let mut outer = ends.iter_mut().filter(|end| end.outer).peekable();
    while let Some(first) = outer.peek().map(|end| end.s) {
        let mut block: [Option<&mut LeapEnd>; LANES] = std::array::from_fn(|_| outer.next());
        let times = block
            .each_ref()
            .map(|end| end.as_ref().map_or(first, |end| end.s));
        let jets = &mut evaluator.real;
        jets.start(Block(times), accuracy.order + EXTRA_ORDERS);
        let field = drive.field(jets);
        let source = [Jet::ZERO, Jet::ZERO, jets.constant(Ball::exact(1.0))];
        Frame::of(jets, field).respond(jets, source, accuracy.x, |jets, order, term| {
            let term = term.map(|part| jets.value_of(part));
            for (lane, end) in block.iter_mut().flatten().enumerate() {
                let term = term.map(|part| part.0[lane]);
                end.response = std::array::from_fn(|axis| end.response[axis] + term[axis]);
                if order > accuracy.order {
                    end.response_error += length(term);
                }
            }
        });
        for end in block.into_iter().flatten() {
            let n = end.bloch();
            let along = dot(n, end.response);
            end.response = std::array::from_fn(|axis| end.response[axis] - along * n[axis]);
            evaluator.work.nodes += 1;
        }
    }
}

/// The jets of the field's direction `e`, of `e'` and of `e/ε`.
pub(super) struct Frame {
    e: [Jet; 3],
    turning: [Jet; 3],
    lever: [Jet; 3],
}

impl Frame {
    pub(super) fn of(jets: &mut impl Jets, field: [Jet; 3]) -> Frame {
        let square = jets.products(&field.map(|f| (1.0, f, f)));
        let gap = jets.apply(Function::Sqrt, square);
        let mut over_gap = |f| {
            if f == Jet::ZERO {
                f
            } else {
                jets.quotient(f, gap)
            }
        };
        let e = field.map(&mut over_gap);
        Frame {
            e,
            lever: e.map(over_gap),
            turning: e.map(|part| jets.derivative(part)),
        }
    }

    /// Hands `take` the terms of a slow solution of `y' − 2x f × y = source`, up to a multiple of `n`. Each is
    /// `p + a e`, with `p` the last one's slope crossed with `f/2xε²`, and `a' = e'·p`.
    pub(super) fn respond<J: Jets>(
        &self,
        jets: &mut J,
        source: [Jet; 3],
        x: f64,
        mut take: impl FnMut(&J, usize, [Jet; 3]),
    ) {
        let Frame { e, turning, lever } = *self;
        let (one, weight) = (jets.constant(Ball::exact(1.0)), 0.5 / x);
        // The term of order 0 is `e ∫e·source`, and the source comes off its slope.
        let rate = sparse(jets, [0, 1, 2].map(|axis| (1.0, e[axis], source[axis])));
        let along = jets.integral(Jet::ZERO, rate);
        let mut slope = [0, 1, 2].map(|axis| {
            sparse(
                jets,
                [(1.0, along, turning[axis]), (-1.0, one, source[axis])],
            )
        });
        for order in 1..=jets.order() {
            let across = [(1, 2), (2, 0), (0, 1)].map(|(j, k)| {
                sparse(
                    jets,
                    [(weight, slope[j], lever[k]), (-weight, slope[k], lever[j])],
                )
            });
            take(jets, order, across);
            if order < jets.order() {
                let rate = sparse(
                    jets,
                    [0, 1, 2].map(|axis| (1.0, turning[axis], across[axis])),
                );
                let along = if rate == Jet::ZERO {
                    rate
                } else {
                    jets.integral(Jet::ZERO, rate)
                };
                // The part `a' e` of the slope drops out of the next cross product.
                slope = [0, 1, 2].map(|axis| {
                    let change = jets.derivative(across[axis]);
                    sparse(jets, [(1.0, along, turning[axis]), (1.0, one, change)])
                });
            }
        }
    }
}

/// `Σ weight · a · b`, less the terms that vanish, as half of them do for a field in a plane.
fn sparse<const N: usize>(jets: &mut impl Jets, mut terms: [(f64, Jet, Jet); N]) -> Jet {
    let mut count = 0;
    for index in 0..N {
        terms[count] = terms[index];
        count += usize::from(terms[index].1 != Jet::ZERO && terms[index].2 != Jet::ZERO);
    }
    if count == 0 {
        Jet::ZERO
    } else {
        jets.products(&terms[..count])
    }
}

/// The run's propagator `estimate` with its `m`, whose error leaves out what follows from that of `U`.
pub(super) fn across(
    estimate: Estimate,
    leaps: &[Leap],
    [first, last]: [&LeapEnd; 2],
    accuracy: Accuracy,
) -> Tangent {
    let (along, n): (f64, _) = (leaps.iter().map(|leap| leap.n3).sum(), first.bloch());
    let start = std::array::from_fn(|axis| along * n[axis] - first.response[axis]);
    let quadrature: f64 = leaps.iter().map(|leap| leap.n3_error).sum();
    // Between the ends, the survey has kept the last term of such a series within the target.
    let inside = (accuracy.target + ROTATION_ROUNDING) * (last.s - first.s);
    let swing = length(first.response) + length(last.response);
    Tangent {
        estimate,
        slope: joined(start, estimate.u, last.response),
        slope_error: quadrature
            + inside
            + (first.response_error + last.response_error)
            + (2.0 * estimate.error + ROTATION_ROUNDING) * swing,
    }
}
