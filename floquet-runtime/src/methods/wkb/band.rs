//! Exact WKB for the periods from some shortest one on: the lowest order that is good enough, and
//! how its error is vouched for.

use std::f64::consts::{PI, TAU};

use super::sums::plan::{Anchor, Plan, Request, Subtraction};
use super::sums::sum::Summation;
use super::{Wkb, unfit};
use crate::dispatch::choice;
use crate::dispatch::workspace::Workspace;
use crate::math::simd::*;
use crate::methods::direct::{Estimate, Goal};
use crate::methods::strip::Point;
use crate::model::drive::Drive;
use crate::{Error, Method, Options, Resummation};

/// The orders that are tried in turn. Each costs about five times the one before.
const TIERS: [usize; 2] = [6, 12];

/// Where the result is placed.
enum Placement {
    /// Only `θ` is wanted.
    Nowhere,
    /// The local series is good at `s = 0`.
    Origin(Box<Anchor>),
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

/// The error that counts as meeting `tolerance`, which may be below what rounding allows.
#[inline]
pub(crate) fn acceptable(drive: &Drive, x: f64, tolerance: f64) -> f64 {
    tolerance.max(2.0 * drive.floor(x, TAU))
}

/// A hopeful guess at the error at order `to` from that at order `from`: as if the series converged.
fn forecast(error: f64, from: usize, to: usize) -> f64 {
    0.1 * error.powf((to - 1) as f64 / (from - 1) as f64)
}

impl Band {
    /// A band whose truncated series meet `aim` from the slowness `x` on, if there is one.
    pub(crate) fn bounded(
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        options: &Options,
        x: f64,
        aim: f64,
        whole: bool,
    ) -> Result<Option<Band>, Error> {
        let top = options
            .order
            .unwrap_or(drive.program.outline().default_order.min(TIERS[1]));
        let allowed = acceptable(drive, x, aim);
        let request = Request {
            x,
            cutoff: (allowed * 1e-3).ln(),
            summation: Summation::Optimal,
            subtraction: Subtraction::WhereBetter,
        };
        // Below order 4 the terms show no trend from which to bound what follows.
        for order in [TIERS[0], top]
            .into_iter()
            .skip(usize::from(top <= TIERS[0]))
            .filter(|&order| order >= 4)
        {
            let Some(mut band) = Band::new(workspace, drive, wkb, order, request, aim, whole)?
            else {
                break;
            };
            let estimate = band.estimate(workspace, x);
            // The rest is left for carrying the result to s = 0.
            let share = if matches!(band.placement, Placement::Base(_)) {
                0.6
            } else {
                1.0
            };
            if estimate.error <= acceptable(drive, x, share * aim) {
                band.bounded = true;
                return Ok(band
                    .confirmed(workspace, drive, x, estimate)?
                    .then_some(band));
            }
            if forecast(estimate.error, order, top) > allowed {
                break;
            }
        }
        Ok(None)
    }

    /// The best that the options allow, however good that is.
    pub(crate) fn forced(
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        options: &Options,
        x: f64,
        whole: bool,
    ) -> Result<Band, Error> {
        let aim = 1e-3 * options.tolerance.min(1e-4);
        let order = options
            .order
            .unwrap_or(drive.program.outline().default_order);
        let (summation, subtraction) = match options.resummation {
            Resummation::Auto => {
                match Band::bounded(workspace, drive, wkb, options, x, aim, whole)? {
                    Some(band) => return Ok(band),
                    None => (Summation::Best, Subtraction::WhereBetter),
                }
            }
            Resummation::None => (Summation::Cut(order), Subtraction::Never),
            Resummation::Pade => (Summation::Pade, Subtraction::Never),
            Resummation::Borel => (Summation::Borel, Subtraction::Never),
            Resummation::Stokes => (Summation::Borel, Subtraction::Always),
        };
        let request = Request {
            x,
            cutoff: -42.0,
            summation,
            subtraction,
        };
        Band::new(workspace, drive, wkb, order, request, aim, whole)?
            .ok_or_else(|| unfit("two active turning points coincide"))
    }

    fn new(
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        order: usize,
        request: Request,
        aim: f64,
        whole: bool,
    ) -> Result<Option<Band>, Error> {
        let bench = &mut workspace.bench;
        let (geometry, symbols) = wkb.symbols(bench, drive, order)?;
        let Some(plan) = Plan::new(bench, drive, geometry, symbols, request) else {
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

    /// Checks the connection of the pairs against an integrator, at the period where it matters most.
    fn confirmed(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
        estimate: Estimate,
    ) -> Result<bool, Error> {
        if self.plan.crossings.is_empty() {
            return Ok(true);
        }
        let estimate = self.carried(workspace, drive, x, estimate)?;
        let (distance, margin) = self.distance(
            workspace,
            drive,
            x,
            estimate,
            estimate.error.max(0.01 * self.aim),
        )?;
        Ok(distance <= estimate.error + margin)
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
        let (other, _) = choice::integrate_period(workspace, drive, x, tolerance, Method::Auto)?;
        let distance = match self.placement {
            Placement::Nowhere => (estimate.u.angle() - other.u.angle()).abs() + 2.0 * f64::EPSILON,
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
        let Workspace { bench, jumps, .. } = workspace;
        vectorised!(bench.real.level, simd => self.plan.monodromy(simd, points, jumps, anchor));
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
                return Err(unfit("its series have no finite sum at so short a period"));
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
        let goal = Goal::new(drive, x, 0.1 * self.aim);
        let (carrier, _) = choice::integrate(workspace, drive, goal, start, end, Method::Auto)?;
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
