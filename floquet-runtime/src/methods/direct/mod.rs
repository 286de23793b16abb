//! Step-by-step integration on SU(2), at a cost in proportion to the phase.

mod gradient;
mod half_angle;
mod lanes;
mod rotations;
pub(crate) mod step;
mod stepper;

use std::f64::consts::TAU;

pub(crate) use gradient::{Family, GradientSteps, Slope};
pub(crate) use lanes::{Course, LaneSteps};
pub(crate) use rotations::{Rotations, kicked};
pub(crate) use stepper::{Stepper, Stretch};

use super::{Goal, Tangent, Wanted};
use crate::math::quaternion::Quaternion;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// The largest phase per period that `direct` takes on: several seconds of work.
pub(crate) const MAX_PHASE: f64 = 1e8;

impl Stepper {
    /// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`. The error does not include the drive's floor.
    pub(crate) fn propagate(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
        (start, end): (f64, f64),
        wanted: Wanted,
    ) -> Tangent {
        if drive.is_piecewise_constant() {
            return rotations::multiply(&mut evaluator.work, drive, goal.x, (start, end), wanted);
        }
        self.start(drive, goal, end - start, wanted);
        for (stretch, cell) in Stretch::covering(drive, start, end) {
            self.cross(
                evaluator,
                drive,
                stretch,
                cell.map(|cell| &drive.cells[cell]),
                drive.cells.len() <= 1,
            );
        }
        self.finish(evaluator, drive, end - start)
    }

    /// Hands `keep` the `U` and `m` of each of `count` equal stretches of `[0, span]`, whose steps share lanes.
    /// Returns the sums of their errors, without the drive's floor.
    pub(crate) fn propagate_parts(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
        (span, count): (f64, usize),
        wanted: Wanted,
        mut keep: impl FnMut(Quaternion, [f64; 3]),
    ) -> [f64; 2] {
        let width = span / count as f64;
        self.start(drive, goal, span, wanted);
        for part in 0..count {
            let [start, end] = [part, part + 1].map(|n| n as f64 * width);
            for (stretch, cell) in Stretch::covering(drive, start, end) {
                let cell = cell.map(|cell| &drive.cells[cell]);
                self.cross(
                    evaluator,
                    drive,
                    stretch,
                    cell,
                    count == 1 && cell.is_none(),
                );
            }
            self.cut();
        }
        let sums = self.finish(evaluator, drive, width);
        self.parts.iter().for_each(|&(u, slope)| keep(u, slope));
        [sums.estimate.error, sums.slope_error]
    }
}

/// How many times more steps a radian takes for this goal than well above the floor.
pub(crate) fn refinement(drive: &Drive, goal: Goal, span: f64) -> f64 {
    stepper::STRIDES[0].1 / stepper::stride(goal, drive.peak * span)
}

/// About how many steps `span` of `s` takes, at a tolerance well above the floor.
pub(crate) fn step_count(drive: &Drive, x: f64, span: f64) -> f64 {
    /// A rotation takes about this share of the time of a step.
    const ROTATION: f64 = 0.2;
    if drive.is_piecewise_constant() {
        return ROTATION * drive.cells.len() as f64 * span / TAU;
    }
    let turns = f64::from(drive.harmonic) * span / (2.0 * super::joint::TURN)
        + stepper::STEPS_PER_CELL * drive.discs() * span / TAU;
    let size = if drive.cells.is_empty() {
        drive.peak
    } else {
        drive.action / TAU
    };
    turns + x * span * size / (2.0 * stepper::STRIDES[0].1)
}
