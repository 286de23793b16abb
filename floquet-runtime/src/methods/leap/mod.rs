//! Superadiabatic leaps: `U(b, a) = W(b) N(∫ρ) W(a)†` wherever the local series is good, and Taylor
//! steps round the crossings. Only a few dozen radians of phase round each crossing are stepped,
//! whatever the period.

mod gradient;
mod panel;
mod passage;
mod slope;
mod survey;

pub(crate) use gradient::refined;
pub(crate) use passage::{LeapSeries, Passage, Steps};

use self::panel::Leap;
use crate::Error;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::direct::{self, Stepper, Stretch};
use crate::methods::{Estimate, Goal, Tangent, Wanted};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::local::Local;

/// The order of the local series, for a budget of at least so much. Empirical: a higher one saves
/// steps round each crossing, but costs more at each node. It affects only the time.
const ORDERS: [(f64, usize); 4] = [(1e-5, 4), (1e-8, 6), (1e-13, 8), (0.0, 10)];
/// The first guess at how many leaps share the budget: half of it among eight.
const FIRST_SHARE: f64 = 1.0 / 16.0;
/// The share of the budget that all leaps together may take. The rest is for the steps.
const LEAPS_SHARE: f64 = 0.5;
/// How often the plan is made afresh with a smaller target. The second nearly always fits.
const ATTEMPTS: usize = 4;
/// The most by which one attempt cuts the target, in case its error was infinite.
const STEEPEST_CUT: f64 = 1e-3;
/// The least action to a turning point at which to leap, however loose the target. The terms of the series
/// then still fall by half or more at the highest order.
const LEAST_ACTION: f64 = 20.0;

/// A stretch of `s`, and how it is crossed.
#[derive(Clone, Copy, Debug)]
struct Segment {
    stretch: Stretch,
    /// The drive's cell that holds it, if the drive has cells.
    cell: Option<usize>,
    /// The distance from its centre to the nearest singularity of the local series, estimated.
    reach: f64,
    /// If it is leapt, the action from there to the segment, estimated from below.
    action: f64,
    treatment: Treatment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Treatment {
    Unknown,
    Step,
    Leap,
}

impl Segment {
    fn half(&self) -> f64 {
        (self.stretch.end - self.stretch.start) / 2.0
    }

    fn centre(&self) -> f64 {
        (self.stretch.end + self.stretch.start) / 2.0
    }

    /// A bound on `x ∫|f| ds`.
    fn phase(&self, x: f64) -> f64 {
        2.0 * self.half() * self.stretch.peak * x
    }

    /// Part `index` of `count` equal parts.
    #[inline(always)]
    fn part(&self, index: u32, count: u32) -> Segment {
        let Stretch { start, end, peak } = self.stretch;
        let at = |index: u32| {
            if index == count {
                end
            } else {
                start + (end - start) * (f64::from(index) / f64::from(count))
            }
        };
        Segment {
            stretch: Stretch {
                start: at(index),
                end: at(index + 1),
                peak,
            },
            ..*self
        }
    }
}

/// The lists that one propagation works on, kept for their memory.
#[derive(Default)]
pub(crate) struct LeapPlan {
    segments: Vec<Segment>,
    spare: Vec<Segment>,
    /// One for each segment that is leapt.
    leaps: Vec<Leap>,
    /// If a tangent is wanted, the Bloch vector at the nodes of each.
    blochs: Vec<[[Block; 3]; 2]>,
    ends: Vec<LeapEnd>,
    series: Vec<Quaternion<Block>>,
    stepper: Stepper,
}

/// An end of a segment that is leapt.
#[derive(Clone, Copy)]
struct LeapEnd {
    s: f64,
    /// A run of leaps starts or ends here, so the dressing is needed.
    outer: bool,
    axis: [f64; 3],
    dressing: Quaternion,
    /// The vector `y` of [`slope`], if a tangent is wanted, and its error.
    response: [f64; 3],
    response_error: f64,
}

impl LeapEnd {
    /// The Bloch vector `n`, at an outer end.
    fn bloch(&self) -> [f64; 3] {
        self.dressing.normalised().rotating(self.axis)
    }
}

/// How far the local series is taken, and what its last term may be.
#[derive(Clone, Copy)]
struct Accuracy {
    x: f64,
    order: usize,
    target: f64,
    wanted: Wanted,
}

impl Accuracy {
    /// The action `x F` to the nearest turning point at which the last term, about
    /// `(K − 1)!/2π (xF)^K`, is a quarter of the target.
    fn threshold(&self) -> f64 {
        let factorial: f64 = (1..self.order).map(|k| k as f64).product();
        /// `4/2π`, to one digit.
        const PREFACTOR: f64 = 0.6;
        (PREFACTOR * factorial / self.target)
            .powf(1.0 / self.order as f64)
            .max(LEAST_ACTION)
    }

    /// The lower orders, each with the action from which a panel is tried at it. The last term is then so far below
    /// the target that it adds little to the error.
    fn lower_orders(self) -> [(usize, f64); 2] {
        const SHARE: f64 = 1.0 / 16.0;
        let target = SHARE * self.target;
        [4, 6].map(
            |order| match order < self.order && self.wanted == Wanted::Propagator {
                true => (
                    order,
                    Accuracy {
                        order,
                        target,
                        ..self
                    }
                    .threshold(),
                ),
                false => (order, f64::INFINITY),
            },
        )
    }
}

impl LeapPlan {
    /// Cuts a stretch into steps and leaps, and measures the leaps. Returns the accuracy that they keep.
    fn lay_out(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
        (start, end): (f64, f64),
        wanted: Wanted,
    ) -> Accuracy {
        let order = ORDERS
            .iter()
            .find(|order| goal.budget >= order.0)
            .map_or(0, |order| order.1);
        let mut accuracy = Accuracy {
            x: goal.x,
            order: order.min(drive.program.outline().max_order / 2 * 2),
            target: FIRST_SHARE * goal.budget,
            wanted,
        };
        // The number of crossings, which share the budget, is known only afterwards.
        for _ in 0..ATTEMPTS {
            survey::lay_out(self, evaluator, drive, accuracy, start, end);
            let error = panel::integrate(self, evaluator, drive, accuracy);
            if error <= LEAPS_SHARE * goal.budget {
                break;
            }
            accuracy.target *= (LEAPS_SHARE / 2.0 * goal.budget / error).max(STEEPEST_CUT);
        }
        self.dress_ends(evaluator, drive, accuracy);
        accuracy
    }

    /// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`, and whether any of it was leapt. The error does not
    /// include the drive's floor.
    pub(crate) fn propagate(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
        (start, end): (f64, f64),
        wanted: Wanted,
    ) -> Result<(Tangent, bool), Error> {
        let accuracy = self.lay_out(evaluator, drive, goal, (start, end), wanted);
        let action = self.stepped_action(goal)?;
        let span = self.stepped().map(|segment| 2.0 * segment.half()).sum();
        if wanted == Wanted::Tangent {
            slope::find_responses(&mut self.ends, evaluator, drive, accuracy);
        }
        self.stepper.start(drive, goal, span, wanted);
        self.stepper.choose_stride(goal, action);
        self.multiply(evaluator, drive, accuracy);
        let product = self.stepper.finish(evaluator, drive, end - start);
        Ok((product, !self.leaps.is_empty()))
    }

    fn stepped(&self) -> impl Iterator<Item = &Segment> {
        (self.segments.iter()).filter(|segment| segment.treatment == Treatment::Step)
    }

    /// A bound on `∫|f| ds` over the steps, if they are not too many.
    fn stepped_action(&self, goal: Goal) -> Result<f64, Error> {
        let action: f64 = self.stepped().map(|segment| segment.phase(1.0)).sum();
        if action * goal.x > direct::MAX_PHASE {
            return Err(Error::Limit(format!(
                "a phase of more than {:e} would have to be stepped through; generate the model to a higher order, \
                 or shorten the period",
                direct::MAX_PHASE
            )));
        }
        Ok(action)
    }

    /// Hands the steps and the leaps to the stepper, in order.
    fn multiply(&mut self, evaluator: &mut Evaluator, drive: &Drive, accuracy: Accuracy) {
        let (mut leaps, mut ends) = (&self.leaps[..], &self.ends[..]);
        for run in self.segments.chunk_by(|a, b| a.treatment == b.treatment) {
            if run[0].treatment == Treatment::Leap {
                let (own, outer) = (&leaps[..run.len()], [&ends[0], &ends[run.len()]]);
                let estimate = product(own, &ends[..=run.len()]);
                self.stepper.push(match accuracy.wanted {
                    Wanted::Tangent => slope::across(estimate, own, outer, accuracy),
                    Wanted::Propagator => Tangent {
                        estimate,
                        ..Tangent::default()
                    },
                });
                (leaps, ends) = (&leaps[run.len()..], &ends[run.len() + 1..]);
                continue;
            }
            for segment in run {
                let cell = segment.cell.map(|cell| &drive.cells[cell]);
                self.stepper
                    .cross(evaluator, drive, segment.stretch, cell, false);
            }
        }
    }

    /// Finds the direction of the field at each end of a leap, and the dressing at the outer ones.
    fn dress_ends(&mut self, evaluator: &mut Evaluator, drive: &Drive, accuracy: Accuracy) {
        self.ends.clear();
        let leap_end = |s, outer| LeapEnd {
            s,
            outer,
            axis: [0.0; 3],
            dressing: Quaternion::ONE,
            response: [0.0; 3],
            response_error: 0.0,
        };
        for run in self
            .segments
            .chunk_by(|a, b| a.treatment == b.treatment)
            .filter(|run| run[0].treatment == Treatment::Leap)
        {
            self.ends.extend(
                run.iter()
                    .enumerate()
                    .map(|(index, segment)| leap_end(segment.stretch.start, index == 0)),
            );
            self.ends
                .push(leap_end(run[run.len() - 1].stretch.end, true));
        }
        for block in self.ends.chunks_mut(LANES) {
            let order = if block.iter().any(|leap_end| leap_end.outer) {
                accuracy.order
            } else {
                0
            };
            let (level, series) = (evaluator.real.level, &mut self.series);
            let local = Local::on_axis(
                &mut evaluator.real,
                drive,
                Block::padded(block, |leap_end| leap_end.s),
                order,
            );
            let dressing = vectorised!(level, simd => {
                local.dressing(simd, series);
                let (h, mut sum) = (Lanes::splat(simd, accuracy.x.recip()), series[order].load(simd));
                for term in series[..order].iter().rev() {
                    sum = sum.scaled(h) + term.load(simd);
                }
                Quaternion::store(sum)
            });
            for (lane, leap_end) in block.iter_mut().enumerate() {
                (leap_end.axis, leap_end.dressing) = (local.bloch_in(0, lane), dressing.lane(lane));
            }
            evaluator.work.nodes += block.len() as u64;
        }
    }
}

/// The propagator over a run of leapt segments.
fn product(leaps: &[Leap], ends: &[LeapEnd]) -> Estimate {
    let (mut u, mut error) = (ends[0].dressing.adjoint(), 0.0);
    for (leap, ends) in leaps.iter().zip(ends.windows(2)) {
        let inner = Quaternion::rotation(leap.phase, leap.axis);
        u = Quaternion::geodesic(leap.axis, ends[1].axis)
            * inner
            * Quaternion::geodesic(ends[0].axis, leap.axis)
            * u;
        error += leap.error + leap.rounding;
    }
    Estimate {
        u: (ends[leaps.len()].dressing * u).normalised(),
        error,
    }
}

/// About how many narrow features, such as crossings, the drive can have in `span` of `s`. The work is in
/// proportion to them.
pub(crate) fn feature_count(drive: &Drive, span: f64) -> f64 {
    /// About how many cells a smooth drive has for each harmonic that it would need.
    const CELLS_PER_HARMONIC: f64 = 5.0;
    (f64::from(drive.harmonic) + drive.discs() / CELLS_PER_HARMONIC) * span
}
