//! Points whose `θ` and its derivatives are found together by exact WKB in lanes.

use std::f64::consts::TAU;

use super::batch::Batch;
use super::choice::Task;
use super::gradient::Change;
use super::lanes::GROUP;
use super::row::Row;
use super::workspace::Workspace;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::methods::wkb::lanes::{PointSlope, Variables};
use crate::model::drive::Drive;
use crate::model::drive::variation::Variation;
use crate::{Method, Work};

/// The series of a derivative may be wrong by so many allowed errors of `U`, times the most that the derivative could
/// be. That is what the error of `U` costs it in any method.
const ALLOWED_ERRORS: f64 = 3.0;

/// A row that waits.
struct Waiting {
    place: usize,
    allowed: f64,
    mean_trace: Ball,
}

/// One of its derivatives.
#[derive(Default)]
struct WaitingSlope {
    /// The variation's slowness over the drive's.
    scale: f64,
    /// `∫|∂f| dt/ħ` at most, and the error of that from the amplitudes.
    size: f64,
    field_error: f64,
    mean_trace: Ball,
}

impl WaitingSlope {
    fn of(variation: &mut Variation, period: f64, x: f64) -> WaitingSlope {
        let own = variation.set_period(period);
        WaitingSlope {
            scale: own / x,
            size: own * TAU * variation.drive.peak,
            field_error: own * TAU * variation.drive.field_error,
            mean_trace: variation.mean_trace,
        }
    }

    /// A constant in `f3`, in the unit that makes the derivative `U m`, with `m` the mean of `U† σ3 U`.
    fn of_bias(x: f64) -> WaitingSlope {
        WaitingSlope {
            scale: (TAU * x).recip(),
            size: 1.0,
            ..WaitingSlope::default()
        }
    }

    /// The derivative of the matrix and that of the mean `f0`, if the series are good enough.
    fn read(&self, found: &PointSlope, lane: usize, allowed: f64) -> Option<(Change, Ball)> {
        let own = self.scale * found.own_error.0[lane];
        let change = Change {
            du: found.du.lane(lane).scaled(self.scale),
            error: own + self.scale * found.inherited_error.0[lane] + self.field_error,
        };
        (own <= ALLOWED_ERRORS * allowed * self.size && change.error.is_finite())
            .then_some((change, self.mean_trace))
    }
}

/// Is given a row's place, its solution, and for each variable the derivatives of its matrix and of its mean `f0`.
/// Says whether they will do.
pub(crate) type Keep<'a> = &'a mut dyn FnMut(usize, Row, &[(Change, Ball)]) -> bool;

impl Batch<'_> {
    /// Offers to `keep` those of `rows` that exact WKB in lanes serves, and returns the places in `rows` that are left.
    /// With no `variations`, the one derivative is that in a bias.
    pub(crate) fn differentiate_in_lanes(
        self,
        task: Task<'_>,
        (rows, variations): (&[usize], &mut [Variation]),
        keep: Keep<'_>,
    ) -> (Vec<usize>, Work) {
        let (program, count) = (&self.model.program, variables(variations).count());
        if !task.allows_lanes(&**program) {
            return (Vec::from_iter(0..rows.len()), Work::default());
        }
        let (mut drive, mut left) = (Drive::blank(program, task.options.hbar), Vec::new());
        let (mut waiting, mut slopes, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        Workspace::borrow(
            task.options.level(),
            |Workspace {
                 evaluator, lanes, ..
             }| {
                for (place, &row) in rows.iter().enumerate() {
                    if let Some(x) =
                        self.set_for_lanes(task, (row, rows.len()), &mut drive, variations)
                    {
                        lanes.method.push(&drive, variables(variations), x);
                        let (allowed, period) =
                            (task.allowed_in_lanes(&drive, x), self.points.periods[row]);
                        waiting.push(Waiting {
                            place,
                            allowed,
                            mean_trace: drive.mean_trace,
                        });
                        slopes.extend(variations.is_empty().then(|| WaitingSlope::of_bias(x)));
                        slopes.extend(
                            variations
                                .iter_mut()
                                .map(|own| WaitingSlope::of(own, period, x)),
                        );
                    } else {
                        left.push(place);
                    }
                    if waiting.is_empty() || waiting.len() < GROUP && place + 1 < rows.len() {
                        continue;
                    }
                    let model = (&**program, variables(variations));
                    let (points, found) =
                        (lanes.method).solve(evaluator, model, task.aim_in_lanes());
                    for (index, (own, slopes)) in
                        waiting.iter().zip(slopes.chunks(count)).enumerate()
                    {
                        let (block, lane) = (index / LANES, index % LANES);
                        let (estimate, theta) =
                            (points[block].estimate(lane), points[block].theta.0[lane]);
                        let each = slopes.iter().zip(&found[block * count..]);
                        changes.clear();
                        changes.extend(
                            each.map_while(|(slope, found)| slope.read(found, lane, own.allowed)),
                        );
                        let is_good = estimate.error <= own.allowed
                            && theta.is_finite()
                            && changes.len() == count;
                        let row = Row::with_trace(estimate, theta, Method::Wkb, own.mean_trace);
                        if !(is_good && keep(own.place, row, &changes)) {
                            left.push(own.place);
                        }
                    }
                    waiting.clear();
                    slopes.clear();
                    lanes.clear();
                }
                left.sort_unstable();
                (left, evaluator.work)
            },
        )
    }

    /// Moves to a row that is one of `count`, and returns its slowness if it is worth trying.
    fn set_for_lanes(
        self,
        task: Task<'_>,
        (row, count): (usize, usize),
        drive: &mut Drive,
        variations: &mut [Variation],
    ) -> Option<f64> {
        let (values, period) = (self.points.values(row), self.points.periods[row]);
        let x = drive.set(values, period).and(drive.slowness(period)).ok()?;
        // The series of a field in a plane have no part across it.
        let lacks_bias = variations.is_empty() && drive.polynomials()?[2].amplitudes.is_empty();
        let is_plain = |variation: &mut Variation| {
            variation.set(drive, values, period).is_some()
                && variation.drive.polynomials().is_some()
        };
        (task.tries_lanes_for_slopes(drive, x, count)
            && !lacks_bias
            && variations.iter_mut().all(is_plain))
        .then_some(x)
    }
}

fn variables(variations: &[Variation]) -> Variables<'_> {
    match variations {
        [] => Variables::Bias,
        _ => Variables::Named(variations),
    }
}
