//! The three ways to a propagator: `direct` steps, `leap`s and exact `wkb`.
//!
//! Each owns its scratch memory, says how much work a task would take, and gives its result with a
//! bound. None chooses between methods, and none knows another, but that leaps take direct steps.

pub(crate) mod damped;
pub(crate) mod direct;
pub(crate) mod joint;
pub(crate) mod leap;
pub(crate) mod nodes;
pub(crate) mod strip;
mod tangent;
pub(crate) mod wkb;

use std::f64::consts::TAU;

pub(crate) use tangent::{Tangent, steady_mean};

use crate::math::quaternion::Quaternion;
use crate::model::drive::Drive;

/// Past this tolerance the series of a leap would be cut where they no longer fall.
pub(crate) const LOOSEST_TOLERANCE: f64 = 0.01;

/// A propagator, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Estimate {
    pub(crate) u: Quaternion,
    pub(crate) error: f64,
}

/// What an integrator is to find.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Wanted {
    /// `U` alone. The slope of the [`Tangent`] that it returns means nothing.
    #[default]
    Propagator,
    Tangent,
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
        Goal::above(drive.floor(x, TAU), x, tolerance)
    }

    /// The same for one of so many `copies` of a stretch, which make up the period.
    #[inline]
    pub(crate) fn for_copies(drive: &Drive, x: f64, tolerance: f64, copies: f64) -> Goal {
        Goal {
            x,
            budget: Goal::new(drive, x, tolerance).budget / copies,
        }
    }

    /// The same for any stretch, whose rounding error is `floor`.
    pub(crate) fn above(floor: f64, x: f64, tolerance: f64) -> Goal {
        /// A budget below this share of the floor would buy nothing that shows in the bound.
        const LEAST_BUDGET: f64 = 1.0 / 8.0;
        Goal {
            x,
            budget: (tolerance.min(LOOSEST_TOLERANCE) - floor).max(LEAST_BUDGET * floor),
        }
    }
}
