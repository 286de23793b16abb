//! Which method a point gets. No other module decides that.
//!
//! Costs are counted in Taylor steps of `direct`. `cargo bench --bench stages` measures each constant.

pub(crate) mod damped;
pub(crate) mod lanes;
pub(crate) mod layout;
pub(crate) mod sharing;

use std::f64::consts::TAU;
use std::sync::Arc;

use super::band::{Band, Target};
use super::workspace::Workspace;
use crate::math::simd::LANES;
use crate::methods::wkb::sums::plan::{Request, Subtraction};
use crate::methods::wkb::sums::sum::Summation;
use crate::methods::wkb::{Wkb, not_applicable};
use crate::methods::{Goal, direct, leap};
use crate::model::drive::Drive;
use crate::model::program::Program;
use crate::{Error, Method, Options, Resummation};

/// The cost of preparing exact WKB, for each harmonic, and the same where its lower order is sure to do.
const WKB_PREPARATION: f64 = 3000.0;
const SURE_WKB_PREPARATION: f64 = 300.0;
/// The cost of both its orders from the short densities, which serve for `θ`.
const SHORT_WKB_PREPARATION: f64 = 900.0;
/// The cost of planning leaps at all, and of the leaps and steps round each feature of the drive.
const LEAP_PLANNING: f64 = 40.0;
const LEAP_FEATURE: f64 = 25.0;
/// The share of both for a field in a plane, whose local series is unrolled.
const PLANAR_LEAPS: f64 = 0.65;
/// The cost of a direct step in lanes across parameter sets, over the root of the harmonic.
const STEP_IN_LANES: f64 = 1.0;
/// With more parameter sets than this, each has to earn its preparation.
const FEW_DRIVES: usize = 32;

/// The orders of exact WKB that are tried in turn. The second costs three to five times the first.
const WKB_ORDERS: [usize; 2] = [6, 12];
/// Below this order the terms show no trend from which to bound what follows.
const LEAST_WKB_ORDER: usize = 4;
/// The least mean of `|f|/ħω`, for each harmonic, at which the series of exact WKB could be good. They go
/// in powers of `harmonic · ħω/2|f|` at best.
const LEAST_ADIABATICITY: f64 = 2.0;
/// How much better than a convergent series a higher order is hoped to do. Empirical, and it affects
/// only the time; `sweeps_share_their_work` checks that.
const HOPED_GAIN: f64 = 0.1;
/// A pair whose amplitude is below this share of the tolerance is left out, and counted as error.
const NEGLIGIBLE_PAIR: f64 = 1e-3;
/// When exact WKB is asked for, it aims at this share of the tolerance, or of `LOOSEST_FORCED`, to show
/// the best that it can do. It then keeps every pair whose `ln r` is above rounding, `FORCED_CUTOFF`.
const FORCED_AIM: f64 = 1e-3;
const LOOSEST_FORCED: f64 = 1e-4;
const FORCED_CUTOFF: f64 = -42.0;

/// The method that the options ask for. Naming a resummation is asking for exact WKB.
pub(crate) fn requested(options: &Options) -> Method {
    match (options.method, options.resummation) {
        (Method::Auto, Resummation::Auto) => Method::Auto,
        (Method::Auto, _) => Method::Wkb,
        (method, _) => method,
    }
}

/// The costs of `direct` and of `leap` over `span` of `s`.
fn integration_costs(drive: &Drive, x: f64, span: f64) -> [f64; 2] {
    let share = if drive.is_planar() { PLANAR_LEAPS } else { 1.0 };
    [
        direct::step_count(drive, x, span),
        share * (LEAP_PLANNING + LEAP_FEATURE * leap::feature_count(drive, span)),
    ]
}

/// The integrator for `span` of `s`: the one that is `asked` for, or else the cheaper.
pub(super) fn integrator(drive: &Drive, x: f64, span: f64, asked: Method) -> Result<Method, Error> {
    match asked {
        // A rotation for each piece is at once the longest step and the exact leap.
        _ if drive.is_piecewise_constant() => Ok(Method::Direct),
        Method::Direct if drive.action * x > direct::MAX_PHASE => Err(Error::NotApplicable {
            method: asked,
            reason: format!(
                "it would step through a phase of more than {:e} per period",
                direct::MAX_PHASE
            ),
        }),
        Method::Direct | Method::Leap => Ok(asked),
        _ => {
            let [steps, leaps] = integration_costs(drive, x, span);
            Ok(if steps <= leaps {
                Method::Direct
            } else {
                Method::Leap
            })
        }
    }
}

/// Whether so many periods are worth one plan of leaps, which costs three or four and is at times in vain.
pub(super) fn plans_carrier(periods: usize) -> bool {
    const LEAST_PERIODS: usize = 16;
    periods >= LEAST_PERIODS
}

/// Whether the steps of that plan are worth interpolating.
pub(super) fn interpolates_steps(periods: usize, nodes: usize) -> bool {
    /// A longer series costs as much to read as the steps that it stands for.
    const MOST_NODES: usize = 400;
    /// A node is solved more finely than a period.
    const PERIODS_PER_NODE: f64 = 1.5;
    nodes <= MOST_NODES && PERIODS_PER_NODE * nodes as f64 <= periods as f64
}

/// The slowness from which periods that exact WKB does not finish share a plan of leaps.
pub(super) fn least_shared_leaps(drive: &Drive, options: &Options) -> f64 {
    /// Below this phase, interpolating the whole period over an octave costs no more.
    const LEAST_PHASE: f64 = 3000.0;
    match requested(options) {
        Method::Auto | Method::Leap if !drive.is_piecewise_constant() && !drive.is_kicked() => {
            LEAST_PHASE / drive.action
        }
        _ => f64::INFINITY,
    }
}

#[inline]
fn course_cost(drive: &Drive, course: &direct::Course) -> f64 {
    STEP_IN_LANES * f64::from(drive.harmonic.max(1)).sqrt() * course.steps
}

fn could_be_adiabatic(drive: &Drive, x: f64) -> bool {
    drive.peak > 0.0
        && (drive.harmonic == 0
            || drive.action * x > LEAST_ADIABATICITY * TAU * f64::from(drive.harmonic))
}

/// The error that counts as meeting `tolerance`, which may be below what rounding allows.
#[inline]
pub(super) fn acceptable(drive: &Drive, x: f64, tolerance: f64) -> f64 {
    /// No method does much better than so many floors.
    const ATTAINABLE_FLOORS: f64 = 2.0;
    tolerance.max(ATTAINABLE_FLOORS * drive.floor(x, TAU))
}

/// What is asked of every point.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) options: &'a Options,
    /// `U` itself is wanted, not only `θ`.
    pub(crate) whole: bool,
    /// What is prepared for the drive will not be used again.
    pub(crate) in_map: bool,
}

impl<'a> Task<'a> {
    /// The task of solving all of `drives`.
    pub(super) fn for_drives(options: &'a Options, whole: bool, mut drives: impl Iterator) -> Self {
        Task {
            options,
            whole,
            in_map: drives.nth(FEW_DRIVES).is_some(),
        }
    }

    /// Whether to prepare exact WKB for `count` periods, the longest with slowness `x`: where its series could
    /// be good, and the periods earn the preparation back. Naming an order is asking for it to be tried.
    pub(super) fn tries_wkb(&self, drive: &Drive, x: f64, count: usize) -> bool {
        if requested(self.options) != Method::Auto {
            return requested(self.options) == Method::Wkb;
        }
        let [steps, leaps] = integration_costs(drive, x, drive.symmetry.span());
        let each = steps.min(leaps).min(self.lanes_cost(drive, x, count));
        let preparation = match self.prefers_wkb(drive, x) {
            true => SURE_WKB_PREPARATION,
            false if self.whole => WKB_PREPARATION,
            false => SHORT_WKB_PREPARATION,
        };
        let is_asked = self.options.order.is_some() && !self.in_map;
        drive.cells.is_empty()
            && could_be_adiabatic(drive, x)
            && (is_asked || count as f64 * each > preparation * f64::from(drive.harmonic.max(1)))
    }

    /// The method under whose name `count` rows are solved by rotations in lanes, if they are.
    pub(super) fn rotations_in_lanes(
        &self,
        program: &Arc<dyn Program>,
        count: usize,
    ) -> Option<Method> {
        /// Finding a model's structure costs as much as lanes save on so many rows.
        const LEAST_ROWS: usize = 16;
        let method = match requested(self.options) {
            Method::Wkb => return None,
            Method::Leap => Method::Leap,
            _ => Method::Direct,
        };
        (count >= LEAST_ROWS && Drive::blank(program, self.options.hbar).has_constant_pieces())
            .then_some(method)
    }

    /// The direct steps in lanes for a point with `count` others at hand, if nothing is cheaper.
    #[inline]
    pub(super) fn course(&self, drive: &Drive, x: f64, count: usize) -> Option<direct::Course> {
        if count < LANES || !matches!(requested(self.options), Method::Auto | Method::Direct) {
            return None;
        }
        let span = drive.symmetry.span();
        let goal = Goal::for_copies(drive, x, self.options.tolerance, drive.symmetry.copies());
        let course = direct::Course::new(drive, goal, span)?;
        let cost = course_cost(drive, &course);
        (cost <= LEAP_PLANNING || cost <= integration_costs(drive, x, span)[1]).then_some(course)
    }

    /// The band of exact WKB that serves the slownesses from `x` on, if there is one.
    pub(crate) fn band(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        x: f64,
    ) -> Result<Option<Band>, Error> {
        let target = Target {
            drive,
            wkb,
            whole: self.whole,
            aim: self.options.tolerance,
        };
        if requested(self.options) == Method::Wkb {
            let aim = FORCED_AIM * self.options.tolerance.min(LOOSEST_FORCED);
            return self
                .forced_band(workspace, Target { aim, ..target }, x)
                .map(Some);
        }
        let band = could_be_adiabatic(drive, x).then(|| self.bounded_band(workspace, target, x));
        Ok(band.and_then(|band| band.unwrap_or(None)))
    }

    /// The band of the lowest order whose truncated series meet the target from `x` on, if there is one.
    fn bounded_band(
        &self,
        workspace: &mut Workspace,
        target: Target<'_>,
        x: f64,
    ) -> Result<Option<Band>, Error> {
        let [low, high] = WKB_ORDERS;
        let top =
            (self.options.order).unwrap_or(target.drive.program.outline().default_order.min(high));
        let allowed = acceptable(target.drive, x, target.aim);
        let request = Request {
            x,
            cutoff: (allowed * NEGLIGIBLE_PAIR).ln(),
            summation: Summation::Optimal,
            subtraction: Subtraction::WhereBetter,
        };
        let orders = [low, top].into_iter().skip(usize::from(top <= low));
        for order in orders.filter(|&order| order >= LEAST_WKB_ORDER) {
            let Some(band) = Band::new(workspace, target, order, request)? else {
                break;
            };
            let error = band.error(workspace, x);
            if error <= acceptable(target.drive, x, band.series_share() * target.aim) {
                return band.confirmed(workspace, target.drive, x);
            }
            if HOPED_GAIN * error.powf((top - 1) as f64 / (order - 1) as f64) > allowed {
                break;
            }
        }
        Ok(None)
    }

    /// The best band that the options allow, however good that is.
    fn forced_band(
        &self,
        workspace: &mut Workspace,
        target: Target<'_>,
        x: f64,
    ) -> Result<Band, Error> {
        let order = (self.options.order).unwrap_or(target.drive.program.outline().default_order);
        let (summation, subtraction) = match self.options.resummation {
            Resummation::Auto => match self.bounded_band(workspace, target, x)? {
                Some(band) => return Ok(band),
                None => (Summation::Best, Subtraction::WhereBetter),
            },
            Resummation::None => (Summation::Cut(order), Subtraction::Never),
            Resummation::Pade => (Summation::Pade, Subtraction::Never),
            Resummation::Borel => (Summation::Borel, Subtraction::Never),
            Resummation::Stokes => (Summation::Borel, Subtraction::Always),
        };
        let request = Request {
            x,
            cutoff: FORCED_CUTOFF,
            summation,
            subtraction,
        };
        Band::new(workspace, target, order, request)?
            .ok_or_else(|| not_applicable("two active turning points coincide"))
    }

    /// Whether a result that was read off a band stands. If not, its period is integrated.
    #[inline]
    pub(super) fn keeps(&self, drive: &Drive, x: f64, error: f64) -> bool {
        let tolerance = self.options.tolerance;
        error <= tolerance
            || requested(self.options) == Method::Wkb
            || error <= acceptable(drive, x, tolerance)
    }
}
