//! Step-by-step integration on SU(2), at a cost in proportion to the phase.

mod step;
mod stepper;

use std::f64::consts::TAU;

pub(crate) use stepper::{Stepper, Stretch};

use crate::dispatch::workspace::Workspace;
use crate::math::quaternion::Quaternion;
use crate::model::drive::Drive;

/// The largest phase per period that `direct` takes on: several seconds of work.
pub(crate) const MAX_PHASE: f64 = 1e8;

/// A propagator, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub(crate) u: Quaternion,
    pub(crate) error: f64,
}

/// What is asked of an integrator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Goal {
    /// The slowness.
    pub(crate) x: f64,
    /// The error that it may add to the drive's floor.
    pub(crate) budget: f64,
}

impl Goal {
    /// The goal that keeps a whole period within `tolerance`, or close to the floor.
    pub(crate) fn new(drive: &Drive, x: f64, tolerance: f64) -> Goal {
        let floor = drive.floor(x, TAU);
        // Past 0.01 the series of a leap would be cut where they no longer fall.
        Goal {
            x,
            budget: (tolerance.min(0.01) - floor).max(floor / 8.0),
        }
    }
}

/// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`. The error does not include the drive's floor.
pub(crate) fn propagate(
    workspace: &mut Workspace,
    drive: &Drive,
    goal: Goal,
    start: f64,
    end: f64,
) -> Estimate {
    let Workspace { bench, stepper, .. } = workspace;
    stepper.start(drive, goal, end - start);
    if drive.cells.is_empty() && start < end {
        stepper.cross(
            bench,
            drive,
            Stretch {
                start,
                end,
                peak: drive.peak,
            },
            None,
            true,
        );
    }
    for cell in drive
        .cells
        .iter()
        .filter(|cell| cell.start < end && cell.end > start)
    {
        let stretch = Stretch {
            start: cell.start.max(start),
            end: cell.end.min(end),
            peak: cell.peak,
        };
        stepper.cross(bench, drive, stretch, Some(cell), false);
    }
    stepper.finish(bench, drive)
}

/// The cost over `span` of `s`, in steps.
pub(crate) fn cost(drive: &Drive, x: f64, span: f64) -> f64 {
    let turns =
        f64::from(drive.harmonic) * span / 1.8 + 2.0 * drive.cells.len() as f64 * span / TAU;
    let phase = x
        * span
        * if drive.cells.is_empty() {
            drive.peak
        } else {
            drive.action / TAU
        };
    turns + phase / 10.0
}
