//! Exact WKB for the periods from some shortest one on, with the integrators that it needs: to confirm
//! its connection formula, to measure the error of a sum that has no bound, and to carry a basis.

use std::f64::consts::{PI, TAU};

use super::choice::acceptable;
use super::workspace::Workspace;
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::wkb::sums::plan::{Plan, Request, SummedFrame};
use crate::methods::wkb::{Wkb, not_applicable};
use crate::methods::{Estimate, Goal};
use crate::model::drive::Drive;
use crate::{Error, Method};

/// The share of the aim for carrying a result to `s = 0`. The carrier counts twice, and has a floor.
const CARRIER_SHARE: f64 = 0.1;
/// What that leaves for the series.
const CARRIED_SERIES_SHARE: f64 = 1.0 - 4.0 * CARRIER_SHARE;
/// A confirmation is no finer than this share of the aim. A finer one could not change the outcome.
const FINEST_CONFIRMATION: f64 = 0.01;

/// The rounding of the difference of two angles below π.
const ANGLE_ROUNDING: f64 = 2.0 * f64::EPSILON;

/// What a band is made for.
#[derive(Clone, Copy)]
pub(super) struct Target<'a> {
    pub(super) drive: &'a Drive,
    pub(super) wkb: &'a Wkb,
    /// `U` itself is wanted, not only `θ`.
    pub(super) whole: bool,
    pub(super) aim: f64,
}

/// Where the result is placed.
enum Placement {
    /// Only `θ` is wanted.
    Nowhere,
    /// The local series is good at `s = 0`.
    Origin(Box<SummedFrame>),
    /// At this base point in `(0, 2π]`, from which an integrator carries it to `s = 0`.
    Base(f64),
}

pub(crate) struct Band {
    plan: Plan,
    placement: Placement,
    /// The tolerance that is aimed at.
    aim: f64,
    /// Whether the series bound their own error. If not, every result is compared with an integrator's.
    pub(crate) bounded: bool,
}

impl Band {
    /// The band of the series to `order`. `None` if two turning points that matter coincide.
    pub(super) fn new(
        workspace: &mut Workspace,
        target: Target<'_>,
        order: usize,
        request: Request,
    ) -> Result<Option<Band>, Error> {
        let Target {
            drive,
            wkb,
            whole,
            aim,
        } = target;
        let evaluator = &mut workspace.evaluator;
        let (geometry, symbols) = wkb.symbols(evaluator, drive, order)?;
        let Some(plan) = Plan::new(evaluator, drive, geometry, symbols, request) else {
            return Ok(None);
        };
        let mut band = Band {
            plan,
            placement: Placement::Nowhere,
            aim,
            bounded: false,
        };
        if whole {
            band.placement =
                Placement::Origin(Box::new(band.plan.origin(geometry, symbols, request)));
            let close =
                band.estimate(workspace, request.x).error <= acceptable(drive, request.x, aim);
            if !close && geometry.base != 0.0 {
                band.placement = Placement::Base(geometry.base + TAU);
            }
        }
        Ok(Some(band))
    }

    /// The bound that the series give for their own error.
    pub(super) fn error(&self, workspace: &mut Workspace, x: f64) -> f64 {
        self.estimate(workspace, x).error
    }

    /// The share of the aim that this bound may take.
    pub(super) fn series_share(&self) -> f64 {
        match self.placement {
            Placement::Base(_) => CARRIED_SERIES_SHARE,
            _ => 1.0,
        }
    }

    /// The band with that bound trusted, if an integrator agrees at `x`, where the pairs matter most.
    pub(super) fn confirmed(
        mut self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
    ) -> Result<Option<Band>, Error> {
        self.bounded = true;
        if self.plan.crossings.is_empty() {
            return Ok(Some(self));
        }
        let estimate = self.estimate(workspace, x);
        let estimate = self.carried(workspace, drive, x, estimate)?;
        let tolerance = estimate.error.max(FINEST_CONFIRMATION * self.aim);
        let (distance, margin) = self.distance(workspace, drive, x, estimate, tolerance)?;
        Ok((distance <= estimate.error + margin).then_some(self))
    }

    /// How far `estimate` is from an integrator's result, and the error of that.
    fn distance(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
        estimate: Estimate,
        tolerance: f64,
    ) -> Result<(f64, f64), Error> {
        let (other, _) = workspace.integrate_period(drive, x, tolerance, Method::Auto)?;
        let distance = match self.placement {
            Placement::Nowhere => (estimate.u.angle() - other.u.angle()).abs() + ANGLE_ROUNDING,
            _ => estimate.u.normalised().distance(other.u),
        };
        Ok((distance, other.error))
    }

    fn estimate(&self, workspace: &mut Workspace, x: f64) -> Estimate {
        let mut points = [Point {
            x: Block::splat(x),
            ..Point::default()
        }];
        self.evaluate(workspace, &mut points);
        points[0].estimate(0)
    }

    /// Fills in `u` and its error on a strip. Each result is then given to [`Band::finish`].
    pub(crate) fn evaluate(&self, workspace: &mut Workspace, points: &mut [Point]) {
        let anchor = match &self.placement {
            Placement::Nowhere => None,
            Placement::Origin(anchor) => Some(&**anchor),
            Placement::Base(_) => Some(&self.plan.base),
        };
        self.plan
            .monodromy(workspace.evaluator.real.level, points, anchor);
    }

    /// Whether [`Band::finish`] has nothing to do.
    pub(crate) fn is_final(&self) -> bool {
        self.bounded && !matches!(self.placement, Placement::Base(_))
    }

    /// Carries one result to `s = 0`, and measures its error, as far as either is needed.
    pub(crate) fn finish(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
        estimate: Estimate,
    ) -> Result<Estimate, Error> {
        let mut estimate = self.carried(workspace, drive, x, estimate)?;
        if !self.bounded {
            if !estimate.u.norm_squared().is_normal() {
                return Err(not_applicable(
                    "its series have no finite sum at so short a period",
                ));
            }
            let (distance, margin) = self.distance(workspace, drive, x, estimate, self.aim)?;
            estimate = Estimate {
                u: estimate.u.normalised(),
                error: distance + margin,
            };
        }
        Ok(estimate)
    }

    fn carried(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
        estimate: Estimate,
    ) -> Result<Estimate, Error> {
        let Placement::Base(base) = self.placement else {
            return Ok(estimate);
        };
        let (start, end) = if base <= PI { (0.0, base) } else { (base, TAU) };
        let goal = Goal::new(drive, x, CARRIER_SHARE * self.aim);
        let (carrier, _) = workspace.integrate(drive, goal, start, end, Method::Auto)?;
        let u = if base <= PI {
            carrier.u.adjoint()
        } else {
            carrier.u
        };
        Ok(Estimate {
            u: u.conjugating(estimate.u),
            error: estimate.error + 2.0 * (carrier.error + drive.floor(x, end - start)),
        })
    }
}
