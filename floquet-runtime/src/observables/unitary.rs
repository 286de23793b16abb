//! `U(t2, t1)`.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::flow::{DIAMETER, Flow, compose, inverse};
use crate::math::quaternion::Quaternion;
use crate::model::drive::TraceIntegral;
use crate::{Error, Solver, Work};

/// The share of the tolerance for each of the three factors of `U(t2, t1)`. A quarter is left for rounding.
const FACTOR_SHARE: f64 = 0.25;

/// The propagator between two times, `U(t2, t1) = exp(−i trace_phase) · matrix`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Unitary {
    u: Quaternion,
    trace_phase: f64,
    error: f64,
}

impl Unitary {
    /// The propagator of the traceless part `f·σ`, in SU(2).
    pub fn matrix(&self) -> Matrix2<Complex64> {
        self.u.matrix()
    }

    /// `∫ f0 dt/ħ` from `t1` to `t2`, to rounding.
    pub fn trace_phase(&self) -> f64 {
        self.trace_phase
    }

    /// A bound on the absolute error of each entry of [`Unitary::matrix`].
    pub fn error(&self) -> f64 {
        self.error
    }
}

impl Solver {
    /// The propagator from `t1` to `t2` at this period. The times may be negative, in either order, and
    /// any number of periods apart, at no extra cost.
    pub fn unitary(&self, period: f64, t2: f64, t1: f64) -> Result<Unitary, Error> {
        let flow = Flow::new(self, period)?;
        let (to, from) = (flow.instant(t2)?, flow.instant(t1)?);
        let (turns, share) = (to.turns - from.turns, self.options.tolerance * FACTOR_SHARE);
        let powers = flow.powers(turns.abs(), share, &mut Work::default())?;
        let estimate = flow.borrow(|workspace| {
            let mut stretch = |start, end| flow.stretch(workspace, start, end, share);
            Ok::<_, Error>(if turns != 0.0 {
                let (first, last) = (stretch(0.0, from.s())?, stretch(0.0, to.s())?);
                compose(last, compose(powers.raise(turns), inverse(first)))
            } else if from.s() <= to.s() {
                stretch(from.s(), to.s())?
            } else {
                inverse(stretch(to.s(), from.s())?)
            })
        })?;
        let drive = flow.drive();
        let trace = TraceIntegral::new(drive)?;
        let within = (trace.up_to(to.s()) - trace.up_to(from.s())) / TAU;
        Ok(Unitary {
            u: estimate.u.normalised(),
            trace_phase: flow.phase_of(turns * drive.mean_trace.mid + within)?,
            error: (estimate.error + from.snapping_error + to.snapping_error).min(DIAMETER),
        })
    }
}
