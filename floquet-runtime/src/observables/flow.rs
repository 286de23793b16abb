//! The propagator between any two times, from its two parts: whole periods, and a stretch of one.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::Work;
use crate::dispatch::choice;
use crate::dispatch::choice::Task;
use crate::dispatch::row::Row;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{Quaternion, length};
use crate::methods::wkb::Wkb;
use crate::methods::{Estimate, Goal};
use crate::model::drive::{Drive, FINAL_ROUNDING};
use crate::solver::Prepared;
use crate::{Error, Method, Options, Solver};

/// The rounding of a product of two unit quaternions.
const PRODUCT_ROUNDING: f64 = 2.0 * ROUNDING;
/// The relative error of the lag behind a frequency: that of a sum, a quotient and a product, and one to spare.
const LAG_ROUNDING: f64 = 4.0 * ROUNDING;
/// The relative error of `s = 2π t/T`: a quotient, a product, and 0.35 of a rounding in 2π.
const TIME_ROUNDING: f64 = 2.5 * ROUNDING;
/// The relative error of `n θ`: a root, an arctangent and a product.
const ANGLE_ROUNDING: f64 = 3.0 * ROUNDING;

/// The most periods from `t = 0`. Past this an `f64` time does not say where in its period it lies.
const MAX_TURNS: f64 = 1e15;

/// No propagator is further than this from another.
pub(super) const DIAMETER: f64 = 2.0;

/// A time, as whole periods and the fraction of one that is left.
#[derive(Clone, Copy, Debug)]
pub(super) struct Instant {
    pub(super) turns: f64,
    /// In `[0, 1]`.
    pub(super) fraction: f64,
    /// `ωt` from the nearest whole period, with its rounding.
    pub(super) from_nearest_turn: Ball,
    /// What it costs a propagator that `fraction` was moved onto a kick.
    pub(super) snapping_error: f64,
}

impl Instant {
    /// `ωt` within the period.
    pub(super) fn s(self) -> f64 {
        TAU * self.fraction
    }

    /// How far `ωt` is at most from any time whose nearest `f64` is `t`.
    pub(super) fn input_rounding(self) -> f64 {
        ROUNDING * TAU * (self.turns + self.fraction).abs()
    }
}

/// A drive at one period.
#[derive(Clone)]
pub(super) struct Flow {
    prepared: Arc<Prepared>,
    pub(super) options: Options,
    pub(super) period: f64,
    /// The true period less `period`, if that was rounded from a frequency.
    period_excess: f64,
    pub(super) x: f64,
}

/// `U(T)` by the method that `options` ask for. One period does not earn the preparation of exact WKB.
pub(super) fn one_period(
    drive: &Drive,
    wkb: &Wkb,
    period: f64,
    options: &Options,
    work: &mut Work,
) -> Result<Row, Error> {
    let task = Task {
        options,
        whole: true,
        in_map: true,
    };
    let mut rows = [Row::default()];
    *work += task.sweep(drive, wkb, &[period], &mut rows)?;
    Ok(rows[0])
}

/// `later · earlier`.
pub(super) fn compose(later: Estimate, earlier: Estimate) -> Estimate {
    Estimate {
        u: later.u * earlier.u,
        error: later.error + earlier.error + PRODUCT_ROUNDING,
    }
}

pub(super) fn inverse(Estimate { u, error }: Estimate) -> Estimate {
    Estimate {
        u: u.adjoint(),
        error,
    }
}

pub(super) const IDENTITY: Estimate = Estimate {
    u: Quaternion::ONE,
    error: 0.0,
};

impl Flow {
    pub(super) fn new(solver: &Solver, period: f64) -> Result<Flow, Error> {
        Flow::prepared(solver.prepared(Some(period))?, solver.options, period)
    }

    /// For a drive that no solver keeps.
    pub(super) fn of(drive: Drive, options: Options, period: f64) -> Result<Flow, Error> {
        let wkb = Wkb::default();
        Flow::prepared(Arc::new(Prepared { drive, wkb }), options, period)
    }

    fn prepared(prepared: Arc<Prepared>, options: Options, period: f64) -> Result<Flow, Error> {
        Ok(Flow {
            x: prepared.drive.slowness(period)?,
            prepared,
            options,
            period,
            period_excess: 0.0,
        })
    }

    /// The drive at the period `2π/frequency`, whose rounding would otherwise add up from turn to turn.
    pub(super) fn at_frequency(solver: &Solver, frequency: f64) -> Result<Flow, Error> {
        /// `2π − TAU`.
        const TAU_EXCESS: f64 = 2.449_293_598_294_706_4e-16;
        let period = TAU / frequency;
        if !(period > 0.0 && period.is_finite()) {
            return Err(Error::InvalidArgument(format!(
                "the frequency w is {frequency}; it must be positive and finite"
            )));
        }
        Ok(Flow {
            period_excess: (frequency.mul_add(-period, TAU) + TAU_EXCESS) / frequency,
            ..Flow::new(solver, period)?
        })
    }

    pub(super) fn drive(&self) -> &Drive {
        &self.prepared.drive
    }

    pub(super) fn wkb(&self) -> &Wkb {
        &self.prepared.wkb
    }

    pub(super) fn borrow<R>(&self, job: impl FnOnce(&mut Workspace) -> R) -> R {
        Workspace::borrow(self.options.level(), job)
    }

    pub(super) fn instant(&self, time: f64) -> Result<Instant, Error> {
        if !time.is_finite() {
            return Err(Error::InvalidArgument(format!(
                "the time t is {time}; it must be finite"
            )));
        }
        // The remainder of two floats is exact.
        let rest = libm::remainder(time, self.period);
        let turns = (time / self.period - rest / self.period).round();
        if turns.abs() > MAX_TURNS {
            return Err(Error::Limit(format!(
                "t = {time:e} is more than {MAX_TURNS:e} periods from 0, where rounding hides its place in \
                 the period; ask for a nearer time, or check the units"
            )));
        }
        let lag = turns * self.period_excess;
        let rest = Ball::exact(rest) - Ball::exact(lag).widened(LAG_ROUNDING * lag.abs());
        let fraction = rest / Ball::exact(self.period).widened(self.period_excess.abs());
        let back = f64::from(u8::from(fraction.mid < 0.0));
        Ok(self.snapped(Instant {
            turns: turns - back,
            fraction: fraction.mid + back,
            from_nearest_turn: Ball::rounded(TAU) * fraction,
            snapping_error: 0.0,
        }))
    }

    /// A time within a few of its own roundings of a kick counts as that of the kick, which is yet to come.
    pub(super) fn snapped(&self, mut at: Instant) -> Instant {
        /// Those of a time that was computed as `n T + t0`.
        const ROUNDINGS: f64 = 4.0;
        let drive = self.drive();
        for kick in &drive.kicks {
            let later = (at.fraction - kick.fraction.mid).round();
            let apart = TAU * (at.fraction - kick.fraction.mid - later).abs();
            if apart <= ROUNDINGS * at.input_rounding() + kick.time().radius {
                (at.turns, at.fraction) = (at.turns + later, kick.fraction.mid);
                at.snapping_error = apart * drive.peak * self.x;
            }
        }
        at
    }

    /// `energy · T/ħ`.
    pub(super) fn phase_of(&self, energy: f64) -> Result<f64, Error> {
        let (period, hbar) = (self.period, self.options.hbar);
        [energy * (period / hbar), energy / hbar * period]
            .into_iter()
            .find(|phase| phase.is_finite())
            .ok_or_else(|| {
                Error::Limit("the phase of f0 overflows; check the units and hbar".to_owned())
            })
    }

    /// `U(T)` to `tolerance`.
    pub(super) fn whole(&self, tolerance: f64, work: &mut Work) -> Result<Row, Error> {
        let options = self.options.tolerance(tolerance.max(f64::MIN_POSITIVE));
        one_period(self.drive(), self.wkb(), self.period, &options, work)
    }

    /// What rounding adds to a stretch: the drive's floor, and the rounding of the two ends.
    pub(super) fn floor(&self, start: f64, end: f64) -> f64 {
        let drive = self.drive();
        // The floor of a short stretch is in proportion to it only if the drive has no pulses.
        let span = match drive.cells.is_empty() && drive.action > 0.0 {
            true => ((end - start) * drive.peak * TAU / drive.action).min(TAU),
            false => TAU,
        };
        drive.floor(self.x, span) + TIME_ROUNDING * (start + end) * drive.peak * self.x
    }

    /// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`. Exact WKB knows only whole periods, so under it too
    /// this is an integrator's.
    pub(super) fn stretch(
        &self,
        workspace: &mut Workspace,
        start: f64,
        end: f64,
        tolerance: f64,
    ) -> Result<Estimate, Error> {
        let floor = self.floor(start, end);
        if start == end {
            return Ok(Estimate {
                error: floor,
                ..IDENTITY
            });
        }
        let goal = Goal::above(floor, self.x, tolerance);
        let (mut estimate, _) =
            workspace.integrate(self.drive(), goal, start, end, self.options.method)?;
        estimate.error += floor;
        Ok(estimate)
    }

    /// The powers of `U(T)`, good to `tolerance` as far as `turns` periods.
    pub(super) fn powers(
        &self,
        turns: f64,
        tolerance: f64,
        work: &mut Work,
    ) -> Result<Powers, Error> {
        // A method that was asked for must apply, even if no whole period is needed.
        if turns == 0.0 && choice::requested(&self.options) != Method::Wkb {
            return Ok(Powers::default());
        }
        let row = self.whole(tolerance / turns.max(1.0), work)?;
        let mut powers = Powers::of(row.u, row.error);
        if row.method != Method::Wkb && !self.drive().is_kicked() {
            // Products near the identity round in proportion to their distance from it.
            let phase = (self.drive().action * self.x).min(1.0);
            powers.error -= (1.0 - phase) * self.drive().floor(0.0, TAU).min(row.error);
            powers.error += phase * FINAL_ROUNDING;
        }
        Ok(powers)
    }
}

/// `U(T) = ±exp(−i angle axis·σ)`, with the sign that keeps the angle, and so its rounding, small.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Powers {
    negated: bool,
    angle: f64,
    axis: [f64; 3],
    /// For each period.
    error: f64,
}

impl Powers {
    fn of(u: Quaternion, error: f64) -> Powers {
        let negated = u.0[0] < 0.0;
        let u = if negated { u.scaled(-1.0) } else { u };
        let size = length(u.vector()).max(f64::MIN_POSITIVE);
        Powers {
            negated,
            angle: u.angle(),
            axis: u.vector().map(|component| component / size),
            error: error + ANGLE_ROUNDING * u.angle(),
        }
    }

    pub(super) fn raise(&self, turns: f64) -> Estimate {
        let u = Quaternion::rotation(turns * self.angle, self.axis);
        let odd = self.negated && turns % 2.0 != 0.0;
        Estimate {
            u: if odd { u.scaled(-1.0) } else { u },
            error: turns.abs() * self.error + FINAL_ROUNDING,
        }
    }
}
