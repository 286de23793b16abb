//! Points whose `θ` and its derivatives are found together by exact WKB in lanes.

use std::f64::consts::TAU;

use super::batch::Batch;
use super::choice::Task;
use super::choice::lanes::LANES_ORDER;
use super::gradient::Change;
use super::lanes::GROUP;
use super::results::Row;
use super::workspace::Workspace;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::model::drive::Drive;
use crate::model::drive::variation::Variation;
use crate::{Method, Work};

/// The series of a derivative may be wrong by so many allowed errors of `U`, times the most that the derivative could
/// be. That is what the error of `U` costs it in any method.
const ALLOWED_ERRORS: f64 = 3.0;

/// A row that waits.
struct Waiting {
    row: usize,
    allowed: f64,
    mean_trace: Ball,
}

/// One of its derivatives.
struct WaitingSlope {
    /// The variation's slowness over the drive's.
    scale: f64,
    /// `∫|∂f| dt/ħ` at most, and the error of that from the amplitudes.
    size: f64,
    field_error: f64,
    mean_trace: Ball,
}

/// A solved row, and for each variable the derivatives of its matrix and of its mean `f0`.
pub(crate) type Keep<'a> = &'a mut dyn FnMut(usize, Row, &[(Change, Ball)]);

impl Batch<'_> {
    /// Hands those of `rows` that exact WKB in lanes serves to `keep`, by their places in `rows`. Returns the other places.
    pub(crate) fn differentiate_in_lanes(
        self,
        task: Task<'_>,
        (rows, variations): (&[usize], &mut [Variation]),
        keep: Keep<'_>,
    ) -> (Vec<usize>, Work) {
        let (program, count) = (&self.model.program, variations.len());
        let (mut drive, mut left) = (Drive::blank(program, task.options.hbar), Vec::new());
        let (mut waiting, mut slopes, mut changes) = (Vec::new(), Vec::new(), Vec::new());
        Workspace::borrow(task.options.level(), |workspace| {
            let Workspace {
                evaluator, lanes, ..
            } = workspace;
            for (place, &row) in rows.iter().enumerate() {
                match self.set_for_lanes(task, (row, rows.len()), &mut drive, variations) {
                    Some(x) => {
                        lanes.method.push(&drive, variations, x);
                        let allowed = task.allowed_in_lanes(&drive, x);
                        waiting.push(Waiting {
                            row: place,
                            allowed,
                            mean_trace: drive.mean_trace,
                        });
                        slopes.extend(variations.iter_mut().map(|variation| {
                            let own = variation.set_period(self.points.periods[row]);
                            WaitingSlope {
                                scale: own / x,
                                size: own * TAU * variation.drive.peak,
                                field_error: own * TAU * variation.drive.field_error,
                                mean_trace: variation.mean_trace,
                            }
                        }));
                    }
                    None => left.push(place),
                }
                if waiting.is_empty() || waiting.len() < GROUP && place + 1 < rows.len() {
                    continue;
                }
                let aim = task.aim_in_lanes();
                let (points, found) =
                    (lanes.method).solve(evaluator, (&**program, variations), LANES_ORDER, aim);
                for (
                    index,
                    Waiting {
                        row,
                        allowed,
                        mean_trace,
                    },
                ) in waiting.drain(..).enumerate()
                {
                    let (point, lane) = (&points[index / LANES], index % LANES);
                    let (estimate, theta) = (point.estimate(lane), point.theta.0[lane]);
                    let mut is_good = estimate.error <= allowed && theta.is_finite();
                    changes.clear();
                    for (slope, found) in slopes[index * count..][..count]
                        .iter()
                        .zip(&found[index / LANES * count..])
                    {
                        let own = slope.scale * found.own_error.0[lane];
                        let error =
                            own + slope.scale * found.inherited_error.0[lane] + slope.field_error;
                        is_good &=
                            own <= ALLOWED_ERRORS * allowed * slope.size && error.is_finite();
                        changes.push((
                            Change {
                                du: found.du.lane(lane).scaled(slope.scale),
                                error,
                            },
                            slope.mean_trace,
                        ));
                    }
                    match is_good {
                        true => keep(
                            row,
                            Row::with_trace(estimate, theta, Method::Wkb, mean_trace),
                            &changes,
                        ),
                        false => left.push(row),
                    }
                }
                slopes.clear();
                lanes.clear();
            }
            left.sort_unstable();
            (left, evaluator.work)
        })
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
        let is_plain = |variation: &mut Variation| {
            variation.set(drive, values, period).is_some()
                && variation.drive.polynomials().is_some()
        };
        (task.tries_lanes_for_slopes(drive, x, count) && variations.iter_mut().all(is_plain))
            .then_some(x)
    }
}
