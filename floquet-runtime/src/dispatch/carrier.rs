//! The propagator over a stretch of the period, for many slownesses within an octave or so.
//!
//! Leaps are series in `h`. The steps round a crossing span a few dozen radians at any period, so one short
//! Chebyshev series holds them: `U` is entire in the slowness, with `|U(x + iy)| ≤ exp(|y| ∫|f| ds)`.

use super::choice;
use super::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{ELLIPSES, Ellipse, Nodes, lebesgue, nodes_within, truncation_within};
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::Goal;
use crate::methods::direct::MAX_PHASE;
use crate::methods::leap::{LeapSeries, Passage, Steps};
use crate::methods::strip::Point;
use crate::model::drive::{Drive, Symmetry};

/// The shares of the budget for the leaps, and for cutting the Chebyshev series. The rest is for their nodes.
const LEAPS_SHARE: f64 = 0.5;
const TRUNCATION_SHARE: f64 = 0.125;
/// The rounding of a node's slowness and of a point's place among the nodes, for each radian of phase.
const PHASE_ROUNDING: f64 = 4.0 * ROUNDING;
/// The rounding of the fit and of its sum for each node, and of a product of factors.
const NODE_ROUNDING: f64 = 16.0 * ROUNDING;

enum Factor {
    Leaps(LeapSeries),
    /// Chebyshev coefficients.
    Steps(Vec<[f64; 4]>),
}

/// The periods that a carrier is to serve.
#[derive(Clone, Copy)]
pub(super) struct Periods {
    /// The least and the greatest slowness.
    pub(super) span: [f64; 2],
    pub(super) count: usize,
}

impl Periods {
    pub(super) const NONE: Periods = Periods {
        span: [f64::INFINITY, 0.0],
        count: 0,
    };

    /// With one more, of slowness `x`.
    pub(super) fn with(self, x: f64) -> Periods {
        Periods {
            span: [x.min(self.span[0]), x.max(self.span[1])],
            count: self.count + 1,
        }
    }
}

pub(crate) struct Carrier {
    factors: Vec<Factor>,
    /// The middle and the half-width of the range of slownesses.
    centre: f64,
    half: f64,
    /// Its error is `error[0] + error[1] x`, the drive's floor included.
    pub(super) error: [f64; 2],
}

impl Carrier {
    /// `U(end, start)`, which may add `budget` to the floor. `None` unless that beats integrating the periods one by
    /// one, and rounding leaves it within `allowed` at the two ends of their span.
    pub(super) fn new(
        workspace: &mut Workspace,
        drive: &Drive,
        ends: (f64, f64),
        periods: Periods,
        budget: f64,
        allowed: [f64; 2],
    ) -> Option<Carrier> {
        let [least, greatest] = periods.span;
        let goal = Goal {
            x: least,
            budget: LEAPS_SHARE * budget * (least / greatest),
        };
        let passages = workspace.passages(drive, goal, ends);
        let mut carrier = Carrier {
            factors: Vec::new(),
            centre: (greatest + least) / 2.0,
            half: ((greatest - least) / 2.0).max(f64::MIN_POSITIVE),
            error: [0.0, drive.floor(least, ends.1 - ends.0) / least],
        };
        let is_stepped = |passage: &&Passage| matches!(passage, Passage::Steps(_));
        let stepped = passages.iter().filter(is_stepped).count();
        let (budget, mut counts) = (budget / stepped as f64, Vec::new());
        for passage in &passages {
            carrier.error[0] += NODE_ROUNDING;
            match passage {
                Passage::Leaps(series) => carrier.error[1] += series.error / least,
                Passage::Steps(steps) => {
                    let (bounds, phase) = (
                        || ellipses(steps.action() * carrier.half),
                        steps.action() * greatest,
                    );
                    let count = nodes_within(bounds(), TRUNCATION_SHARE * budget);
                    let rounding = drive.floor(greatest, steps.width())
                        + PHASE_ROUNDING * phase
                        + NODE_ROUNDING * count as f64;
                    carrier.error[0] +=
                        truncation_within(bounds(), count) + lebesgue(count) * rounding;
                    counts.push(
                        (phase < MAX_PHASE && choice::interpolates_steps(periods.count, count))
                            .then_some(count)?,
                    );
                }
            }
        }
        let error = periods
            .span
            .map(|x| carrier.error[0] + carrier.error[1] * x);
        if stepped == passages.len() || error[0] > allowed[0] || error[1] > allowed[1] {
            return None;
        }
        let mut counts = counts.into_iter();
        for passage in passages {
            let factor = match passage {
                Passage::Leaps(series) => Factor::Leaps(series),
                Passage::Steps(steps) => {
                    carrier.interpolate(workspace, drive, &steps, counts.next()?, budget)
                }
            };
            carrier.factors.push(factor);
        }
        Some(carrier)
    }

    /// The series of `steps` through `count` nodes, whose errors are added to the carrier's.
    fn interpolate(
        &mut self,
        workspace: &mut Workspace,
        drive: &Drive,
        steps: &Steps,
        count: usize,
        budget: f64,
    ) -> Factor {
        let (nodes, mut worst) = (Nodes::new(count), 0.0f64);
        let budget = (1.0 - LEAPS_SHARE - TRUNCATION_SHARE) * budget / lebesgue(count);
        let terms = nodes.fit(nodes.iter().map(|node| {
            let x = self.centre + self.half * node;
            let found = workspace.step(drive, Goal { x, budget }, steps);
            worst = worst.max(found.error);
            found.u.0
        }));
        self.error[0] += lebesgue(count) * worst;
        Factor::Steps(terms)
    }

    /// Fills in `U(T)` and its error on a strip, if this is the carrier over `symmetry.span()`.
    pub(super) fn unfold(&self, level: Level, symmetry: &Symmetry, points: &mut [Point]) {
        let [fixed, slope] = self.error.map(|error| symmetry.copies() * error);
        vectorised!(level, simd => for point in points {
            let (x, one) = (point.x.load(simd), Lanes::splat(simd, 1.0));
            let mut u = self.at(x, one / x);
            for [a, b, c] in symmetry.doublings() {
                u = u.with_signs([one * a, one * b, one * c]) * u;
            }
            point.u = Quaternion::store(u.scaled(one / u.norm_squared().sqrt()));
            point.error = Block::store(x.mul_add(slope, fixed));
        });
    }

    /// The propagator at the slownesses `x = 1/h`, not normalised.
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>) -> Quaternion<Lanes<S>> {
        let mut u = Quaternion::splat(x.simd, Quaternion::ONE);
        for factor in &self.factors {
            u = match factor {
                Factor::Leaps(series) => series.at(x, h),
                Factor::Steps(terms) => {
                    clenshaw(terms, ((x - self.centre) / self.half).max(-1.0).min(1.0))
                }
            } * u;
        }
        u
    }
}

/// Each ellipse, with the logarithm of a bound on it for a function of this exponential type.
fn ellipses(exponential_type: f64) -> impl Iterator<Item = (Ellipse, f64)> {
    (ELLIPSES.iter()).map(move |&[on, _]| (on, exponential_type * on.height))
}

/// `Σ terms[k] T_k(t)`.
#[inline(always)]
fn clenshaw<S: Simd>(terms: &[[f64; 4]], t: Lanes<S>) -> Quaternion<Lanes<S>> {
    let (twice, zero) = (t + t, Lanes::splat(t.simd, 0.0));
    let (mut near, mut far) = ([zero; 4], [zero; 4]);
    for term in terms.iter().rev() {
        for part in 0..4 {
            (near[part], far[part]) = (
                twice.mul_sub(near[part], far[part] - term[part]),
                near[part],
            );
        }
    }
    Quaternion(near) + Quaternion(far).scaled(-t)
}
