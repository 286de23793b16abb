//! Which points exact WKB in lanes is tried on.

use std::f64::consts::{PI, TAU};

use super::{Task, course_cost, integration_costs, requested};
use crate::Method;
use crate::methods::wkb::geometry::HIGHEST_HARMONIC;
use crate::methods::wkb::lanes::LANES_ORDER;
use crate::model::drive::Drive;
use crate::model::program::Program;

/// The cost of exact WKB in lanes for one parameter set: a part for each harmonic, for its contours, and one
/// for the square of the harmonic, for its roots.
const LANES_CONTOURS: f64 = 16.0;
const LANES_ROOTS: f64 = 1.0;
/// What a call costs on top of that, in sets: lanes that stay empty are paid for too.
const LANES_OVERHEAD: f64 = 2.5;
/// It needs `2|f|/ħω` of so many times the harmonic, on average. A harmonic too faint to have turning points
/// of its own is then far from any resonance.
const LANES_ADIABATICITY: f64 = 20.0;
/// It aims at this or better. Looser, the terms that it judges by would be too large to be trusted.
const LOOSEST_IN_LANES: f64 = 1e-7;
/// Its rounding is a little above that of a prepared band: up to so many floors.
const LANES_FLOORS: f64 = 3.0;
/// Direct steps in lanes are at most so many times cheaper than single ones. Beyond, they need not be priced.
const MOST_GAIN_OF_COURSE: f64 = 3.0;

/// Below this share the attempts would cost more than they save.
const LEAST_SHARE: f64 = 0.2;

/// Whether the rows of a map are offered to it, if a sample shows that it serves this `share`.
pub(crate) fn is_worth_offering(share: Option<f64>) -> bool {
    share.is_none_or(|share| share >= LEAST_SHARE)
}

impl Task<'_> {
    /// Whether the request and the model allow it at all.
    pub(crate) fn allows_lanes(&self, program: &dyn Program) -> bool {
        let is_free = requested(self.options) == Method::Auto && self.options.order.is_none();
        is_free && !self.whole && program.outline().cycle_order >= LANES_ORDER
    }

    /// Its cost for a point that is one of `count`. Infinite where it does not apply.
    pub(super) fn lanes_cost(&self, drive: &Drive, x: f64, count: usize) -> f64 {
        let harmonic = f64::from(drive.harmonic);
        let is_slow = harmonic > 0.0 && drive.action * x > LANES_ADIABATICITY * PI * harmonic;
        match is_slow && drive.harmonic <= HIGHEST_HARMONIC && self.allows_lanes(&*drive.program) {
            true => {
                harmonic
                    * (LANES_CONTOURS + LANES_ROOTS * harmonic)
                    * (1.0 + LANES_OVERHEAD / count as f64)
            }
            false => f64::INFINITY,
        }
    }

    /// Whether to try it on a point that is one of `count`.
    pub(crate) fn tries_lanes(&self, drive: &Drive, x: f64, count: usize) -> bool {
        let [steps, leaps] = integration_costs(drive, x, drive.symmetry.span());
        let cost = self.lanes_cost(drive, x, count);
        let steps_are_cheaper = || {
            self.course(drive, x, count)
                .is_some_and(|course| course_cost(drive, &course) < cost)
        };
        cost < steps.min(leaps) && !(steps < MOST_GAIN_OF_COURSE * cost && steps_are_cheaper())
    }

    /// The same if derivatives are wanted too, which steps cannot carry in lanes.
    pub(crate) fn tries_lanes_for_slopes(&self, drive: &Drive, x: f64, count: usize) -> bool {
        let [steps, leaps] = integration_costs(drive, x, drive.symmetry.span());
        self.lanes_cost(drive, x, count) < steps.min(leaps)
    }

    /// The tolerance that it lays out its contours for.
    pub(crate) fn aim_in_lanes(&self) -> f64 {
        self.options.tolerance.clamp(f64::EPSILON, LOOSEST_IN_LANES)
    }

    /// The largest error at which its result stands. Past that, the point is left to another method.
    pub(crate) fn allowed_in_lanes(&self, drive: &Drive, x: f64) -> f64 {
        self.aim_in_lanes().max(LANES_FLOORS * drive.floor(x, TAU))
    }
}
