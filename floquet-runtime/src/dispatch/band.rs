//! Exact WKB for the periods from some shortest one on, with the integrators that it needs: to confirm
//! its connection formula, to measure the error of a sum that has no bound, and to carry a basis.

use std::f64::consts::{PI, TAU};

use super::carrier::{Carrier, Periods};
use super::choice::{self, acceptable};
use super::workspace::Workspace;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::wkb::cycles::symbols::dressings;
use crate::methods::wkb::sums::plan::{Plan, Request, SummedFrame};
use crate::methods::wkb::sums::sum::{Sum, Summation};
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

/// The order to which the frame at `s = 0` is taken before it is given up. It needs no integrals, so it is cheap.
const FRAME_ORDER: usize = 12;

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
    /// At the base point too, with a propagator for all periods from there to `s = 2π`, or else from `s = 0` to there.
    Carried { carrier: Carrier, to_end: bool },
}

pub(crate) struct Band {
    plan: Plan,
    placement: Placement,
    /// The tolerance that is aimed at.
    aim: f64,
    /// Whether the series bound their own error. If not, every result is compared with an integrator's.
    pub(crate) bounded: bool,
}

/// The shorter stretch between the base point and a multiple of 2π, and whether it runs to 2π.
fn carrier_stretch(base: f64) -> ((f64, f64), bool) {
    match base <= PI {
        true => ((0.0, base), false),
        false => ((base, TAU), true),
    }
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
        let (geometry, symbols) = match whole {
            true => wkb.symbols(evaluator, drive, order)?,
            false => wkb.cycles(evaluator, drive, order)?,
        };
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
            let allowed = acceptable(drive, request.x, aim);
            let mut close = band.error(workspace, request.x) <= allowed;
            let finer = FRAME_ORDER.min(drive.program.outline().max_order);
            if !close && finer > order && request.summation == Summation::Optimal {
                let [_, origin] = dressings(&mut workspace.evaluator, drive, geometry, finer);
                let sum = |series| Sum::new(series, request.x.recip(), request.summation);
                band.placement = Placement::Origin(Box::new(SummedFrame {
                    dressing: origin.each_ref().map(sum),
                    ..band.plan.origin(geometry, symbols, request)
                }));
                close = band.error(workspace, request.x) <= allowed;
            }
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
            Placement::Base(_) | Placement::Carried { .. } => Some(&self.plan.base),
        };
        let level = workspace.evaluator.real.level;
        self.plan.monodromy(level, points, anchor);
        if let Placement::Carried { carrier, to_end } = &self.placement {
            vectorised!(level, simd => for point in points {
                let x = point.x.load(simd);
                let u = carrier.at(x, point.h.load(simd));
                let u = if *to_end { u } else { u.adjoint() };
                let norm = Lanes::splat(simd, 1.0) / u.norm_squared();
                point.u = Quaternion::store(u.conjugating(point.u.load(simd)).scaled(norm));
                let error = x.mul_add(carrier.error[1], carrier.error[0]);
                point.error = Block::store(error.mul_add(2.0, point.error.load(simd)));
            });
        }
    }

    /// Prepares one carrier for all its `periods`, if it needs one and that pays.
    pub(super) fn share_carrier(
        &mut self,
        workspace: &mut Workspace,
        drive: &Drive,
        periods: Periods,
    ) {
        let (&Placement::Base(base), true) = (
            &self.placement,
            self.bounded && choice::plans_carrier(periods.count),
        ) else {
            return;
        };
        let (ends, to_end) = carrier_stretch(base);
        let budget = Goal::new(drive, periods.span[0], CARRIER_SHARE * self.aim).budget;
        let allowed = (periods.span)
            .map(|x| (acceptable(drive, x, self.aim) - self.error(workspace, x)) / 2.0);
        if let Some(carrier) = Carrier::new(workspace, drive, ends, periods, budget, allowed) {
            self.placement = Placement::Carried { carrier, to_end };
        }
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
        let ((start, end), to_end) = carrier_stretch(base);
        let goal = Goal::new(drive, x, CARRIER_SHARE * self.aim);
        let (carrier, _) = workspace.integrate(drive, goal, start, end, Method::Auto)?;
        let u = if to_end {
            carrier.u
        } else {
            carrier.u.adjoint()
        };
        Ok(Estimate {
            u: u.conjugating(estimate.u),
            error: estimate.error + 2.0 * (carrier.error + drive.floor(x, end - start)),
        })
    }
}
