//! Small gaps from exact WKB, with their relative precision.
//!
//! `sin²d = (Im M11)² + |M12|²`. The first term sweeps through zero, so the gap comes from `|M12|`.
//! That is a sum of terms in the `r_n`, kept in units of the largest.

use std::f64::consts::TAU;

use super::axis::Axis;
use super::extrema::Minimum;
use super::sine::Sine;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::wkb::Geometry;
use crate::methods::wkb::sums::plan::{Crossing, Plan, Request, Subtraction};
use crate::methods::wkb::sums::stokes_phase::{self, stokes_phase};
use crate::methods::wkb::sums::sum::Summation;
use crate::solver::Prepared;
use crate::{Method, Resummation};

/// Pairs this many e-folds weaker than the strongest are left out, and counted as error: `e^−40` is below rounding.
const NEGLIGIBLE: f64 = 40.0;
/// Past this error, relative to the strongest pair, the series cannot be trusted to bound themselves.
const MAX_ERROR: f64 = 0.25;
/// One plan serves periods up to this many times the one that it was made for. Its series are then still
/// cut within a term of their least.
const REUSE: f64 = 1.02;
/// The greatest `d`, and the greatest sum of the amplitudes `r_n`, for which the bound is of first order in them.
const MAX_AMPLITUDE: f64 = 0.1;
/// Products of three amplitudes add at most this many times the square of their sum to an error.
const THIRD_ORDER: f64 = 4.0;
/// With a larger error in `β` a pair's amplitude is only bounded, from its leading term.
const MAX_BETA_ERROR: f64 = 1.0;
/// The Stokes phase has a logarithm of `β`, and is within rounding of its limit at this `β`.
const LEAST_BETA: f64 = 1e-30;
/// The square of this is lost against 1, and its cube does not underflow.
const LEAST_UNIT: f64 = 1e-50;
/// The relative rounding of a sum's leading term: the slowness (4), its coefficient and the product.
const SUM_ROUNDING: f64 = 6.0 * ROUNDING;
/// The relative rounding of one pair's factor: an exponential, two sines and a product of quaternions.
const FACTOR_ROUNDING: f64 = 16.0 * ROUNDING;
/// Lifts the cutoff clear of the rounding of a multiple turning point's exponent, about the cube root of 1e-16.
const CUTOFF_MARGIN: f64 = 1e-6;
/// Orders tried before the solver's own. Each costs several times less than the next.
const LOWER_ORDERS: [usize; 2] = [6, 12];
/// Below this order the terms show no trend from which to bound what follows.
const LEAST_ORDER: usize = 4;
/// The rounding of the phases limits the relative error to about this many times the fit's absolute error.
const PHASE_FLOOR: f64 = 8.0;

/// The sums of one pair at one slowness, each with its error.
struct Passage {
    beta: [f64; 2],
    phase: [f64; 2],
    stokes: [f64; 2],
    /// The leading term of `phase`.
    position: f64,
}

impl Passage {
    fn new(level: Level, crossing: &Crossing, x: f64) -> Passage {
        let [beta, beta_error, phase, phase_error, stokes] = vectorised!(level, simd => {
            let (x, h) = (Lanes::splat(simd, x), Lanes::splat(simd, x.recip()));
            let (beta, phase) = (crossing.beta.lanes(x, h), crossing.phase.lanes(x, h));
            let stokes = stokes_phase(beta.0.max(LEAST_BETA) * (1.0 / TAU));
            [beta.0[0], beta.1[0], phase.0[0], phase.1[0], stokes[0]]
        });
        let beta_error = beta_error + SUM_ROUNDING * beta.abs();
        // |dφ_S/dβ| < π/4β².
        let stokes_error = stokes_phase::ERROR + beta_error / (beta * beta);
        Passage {
            position: crossing.phase.leading() * x,
            beta: [beta, beta_error],
            phase: [phase, phase_error + SUM_ROUNDING * phase.abs()],
            stokes: match crossing.subtracted {
                true => [stokes, stokes_error],
                false => [0.0; 2],
            },
        }
    }
}

/// What walls leave in doubt, in units of `e^scale`. Near a wall between two pairs the weaker is only partly
/// active. That part is below `e^(−|F|)` of the stronger, where `F = Δβ/2 + 2i ΔX`, and no series shows it once the
/// Stokes phases are taken out.
fn wall_error(passages: &[Passage], scale: f64) -> f64 {
    let couples = (passages.iter().enumerate())
        .flat_map(|(index, a)| passages[..index].iter().map(move |b| (a, b)));
    let doubt = |(a, b): (&Passage, &Passage)| {
        let distance = (0.5 * (a.beta[0] - b.beta[0])).hypot(2.0 * (a.position - b.position));
        (-0.5 * a.beta[0].min(b.beta[0]) - scale - distance).exp()
    };
    couples.map(doubt).sum()
}

/// `|M12|` at the slowness `x`, or `None` if the series are of no use there.
fn coupling(level: Level, geometry: &Geometry, plan: &Plan, x: f64) -> Option<Sine> {
    let mut passages = Vec::new();
    // The logarithms of the amplitudes that are only bounded.
    let mut bounded = Vec::new();
    let mut crossings = plan.crossings.iter().peekable();
    for (index, pair) in geometry.pairs.iter().enumerate() {
        let crossing = crossings.next_if(|crossing| crossing.pair == index);
        match crossing.map(|crossing| Passage::new(level, crossing, x)) {
            Some(passage) if passage.beta[1] < MAX_BETA_ERROR && passage.phase[0].is_finite() => {
                passages.push(passage)
            }
            _ => bounded.push(geometry.log_amplitude(pair, x)),
        }
    }
    let scale = -0.5 * passages.iter().map(|p| p.beta[0]).reduce(f64::min)?;
    // Any unit whose square is lost against 1 does as well as the true one.
    let unit = scale.exp().max(LEAST_UNIT);
    let (mut product, mut total, mut stokes_error) = (Quaternion::ONE, 0.0, 0.0);
    let mut error: f64 = bounded.iter().map(|log| (log - scale).exp()).sum();
    error += wall_error(&passages, scale);
    for Passage {
        beta,
        phase,
        stokes,
        ..
    } in passages
    {
        let share = (-0.5 * beta[0] - scale).exp();
        let (r, (sin, cos)) = (share * unit, (2.0 * phase[0]).sin_cos());
        let (tau, (stokes_sin, stokes_cos)) = ((1.0 - r * r).sqrt(), stokes[0].sin_cos());
        product = Quaternion([tau * stokes_cos, r * sin, r * cos, tau * stokes_sin]) * product;
        let growth = (0.5 * beta[1]).exp_m1();
        error += share * (growth + (1.0 + growth) * (2.0 * phase[1]).min(2.0) + FACTOR_ROUNDING);
        (total, stokes_error) = (total + share, stokes_error + stokes[1]);
    }
    // The errors of the diagonal parts reach M12 through the other pairs' amplitudes.
    let error = (error + total * stokes_error) * (1.0 + THIRD_ORDER * (total * unit).powi(2));
    let value = product.0[1].hypot(product.0[2]) / unit;
    (total * unit < MAX_AMPLITUDE && error < MAX_ERROR && value.is_finite()).then_some(Sine {
        scale,
        value,
        error,
    })
}

/// How the series are summed.
#[derive(Clone, Copy, PartialEq)]
struct SumSettings {
    order: usize,
    summation: Summation,
    subtraction: Subtraction,
}

pub(super) struct Couplings<'a> {
    axis: Axis<'a>,
    /// The plans made so far, each with the least slowness that it serves.
    plans: Vec<(SumSettings, f64, Plan)>,
}

impl<'a> Couplings<'a> {
    pub(super) fn new(axis: Axis<'a>) -> Self {
        let plans = Vec::new();
        Couplings { axis, plans }
    }

    fn at(&mut self, prepared: &Prepared, place: f64, settings: SumSettings) -> Option<Sine> {
        let (Prepared { drive, wkb }, level) = (prepared, self.axis.solver.level());
        let x = drive.slowness(self.axis.period(place)).ok()?;
        let fixed = !self.axis.changes_drive();
        self.plans
            .retain(|&(_, least, _)| fixed && (least..REUSE * least).contains(&x));
        Workspace::borrow(level, |Workspace { evaluator, .. }| {
            let geometry = wkb.geometry(evaluator, drive).ok()?;
            let leading = |pair: &_| geometry.log_amplitude(pair, x);
            let exponent = geometry.pairs.iter().map(|pair| pair.exponent);
            let strongest = -0.5 * x * exponent.reduce(f64::min)?;
            if let Some((.., plan)) = self.plans.iter().find(|plan| plan.0 == settings) {
                return coupling(level, geometry, plan, x);
            }
            // A multiple turning point has no connection formula, so it can only be bounded.
            let multiple = geometry
                .pairs
                .iter()
                .filter(|pair| !geometry.is_simple(pair));
            let cutoff = multiple.map(|pair| leading(pair) + CUTOFF_MARGIN * leading(pair).abs());
            let request = Request {
                x,
                cutoff: cutoff.fold(strongest - NEGLIGIBLE, f64::max),
                summation: settings.summation,
                subtraction: settings.subtraction,
            };
            let (_, symbols) = wkb.cycles(evaluator, drive, settings.order).ok()?;
            let plan = Plan::new(evaluator, drive, geometry, symbols, request)?;
            let sine = coupling(level, geometry, &plan, x);
            self.plans.push((settings, x, plan));
            sine
        })
    }

    /// The settings whose truncated series have the least error, or the first that meet the tolerance.
    fn best(&mut self, prepared: &Prepared, minimum: &Minimum) -> Option<(SumSettings, Sine)> {
        let (top, options) = (self.axis.solver.order(), self.axis.solver.options);
        let floor = PHASE_FLOOR * minimum.error;
        let mut best: Option<(SumSettings, Sine)> = None;
        let orders = LOWER_ORDERS
            .into_iter()
            .filter(|&order| order < top)
            .chain([top]);
        for order in orders.filter(|&order| order >= LEAST_ORDER) {
            for subtraction in [Subtraction::Never, Subtraction::Always] {
                let settings = SumSettings {
                    order,
                    summation: Summation::Optimal,
                    subtraction,
                };
                let Some(sine) = self.at(prepared, minimum.place, settings) else {
                    continue;
                };
                if sine.meets(options.tolerance) || sine.error <= floor {
                    return Some((settings, sine));
                }
                if best.is_none_or(|(_, best)| sine.error < best.error) {
                    best = Some((settings, sine));
                }
            }
        }
        best
    }

    /// `sin d` at the minimum, if it needs and has a smaller error than the fit gave it.
    pub(super) fn refine(&mut self, minimum: &Minimum) -> Option<Sine> {
        let (options, fitted) = (self.axis.solver.options, Sine::of(minimum));
        if !matches!(options.method, Method::Auto | Method::Wkb)
            || options.resummation != Resummation::Auto
            || fitted.meets(options.tolerance)
            || minimum.distance > MAX_AMPLITUDE
        {
            return None;
        }
        let prepared = self.axis.prepared(minimum.place).ok()?;
        let (settings, sine) = self.best(&prepared, minimum)?;
        sine.at_minimum(minimum, fitted, |place| {
            self.at(&*self.axis.prepared(place).ok()?, place, settings)
        })
    }
}
