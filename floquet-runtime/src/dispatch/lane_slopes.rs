//! Points whose `θ` and its derivatives are found together by exact WKB in lanes.

use std::f64::consts::TAU;

use super::batch::Batch;
use super::choice::Task;
use super::gradient::Change;
use super::lanes::Served;
use super::row::Row;
use super::workspace::Workspace;
use crate::Work;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::methods::wkb::lanes::{PointSlope, Variables};
use crate::model::drive::Drive;
use crate::model::drive::variation::Variation;

/// The series of a derivative may be wrong by so many allowed errors of `U`, times the most that the derivative could
/// be. That is what the error of `U` costs it in any method.
const ALLOWED_ERRORS: f64 = 3.0;

/// One derivative of a row that waits.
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
        let (mut slopes, mut changes) = (Vec::new(), Vec::new());
        Workspace::borrow(task.options.level(), |workspace| {
            for (place, &row) in rows.iter().enumerate() {
                match self.set_for_lanes(task, (row, rows.len()), &mut drive, variations) {
                    Some(x) => {
                        let period = self.points.periods[row];
                        workspace
                            .lanes
                            .wait(&task, (&drive, variables(variations)), x, place);
                        slopes.extend(variations.is_empty().then(|| WaitingSlope::of_bias(x)));
                        slopes.extend(
                            variations
                                .iter_mut()
                                .map(|own| WaitingSlope::of(own, period, x)),
                        );
                    }
                    None => left.push(place),
                }
                if workspace.lanes.is_full() || place + 1 == rows.len() {
                    let keep = |found: Served<'_>| {
                        let (each, lane) =
                            (slopes[found.index * count..].iter(), found.index % LANES);
                        let read =
                            |(own, slope): (&WaitingSlope, _)| own.read(slope, lane, found.allowed);
                        changes.clear();
                        changes.extend(each.zip(found.slopes).map_while(read));
                        changes.len() == count && keep(found.place, found.row, &changes)
                    };
                    workspace.solve_lanes(
                        &task,
                        (&**program, variables(variations)),
                        &mut left,
                        keep,
                    );
                    slopes.clear();
                }
            }
            left.sort_unstable();
            (left, workspace.evaluator.work)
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
