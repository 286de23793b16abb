//! Floquet modes and states.

use std::f64::consts::{PI, TAU};
use std::fmt;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::flow::Flow;
use crate::math::quaternion::{Quaternion, length};
use crate::methods::LOOSEST_TOLERANCE;
use crate::model::drive::TraceIntegral;
use crate::{Error, Solver, Work};

/// How much tighter than the tolerance `U(T)` is asked for: the modes divide its error by `sin θ`, and
/// the states multiply it by the number of periods.
const HEADROOM: f64 = 1e-4;
/// The share of the tolerance for a stretch of the period. A mode between two times has two of them.
const STRETCH_SHARE: f64 = 0.25;
/// An integrator that is asked for less than the floor stays within so many floors. Empirical; the long
/// accuracy run checks it.
const STRETCH_FLOORS: f64 = 4.0;
/// The relative error of the phase of `f0`, after the same eight roundings as a quasi-energy.
const TRACE_ROUNDING: f64 = 4.0 * f64::EPSILON;

/// The Floquet modes `u(t) = u(t + T)` and states `e^(−i e t/ħ) u(t)` at one period, `f0` included.
///
/// Column 0 belongs to `e1` and column 1 to `e2`. At `t = 0` the first component of a mode is real and
/// positive, unless its modulus is below ½; then the second is. The columns are orthonormal to rounding,
/// also at a degeneracy, where they are one of the many bases that will do.
#[derive(Clone)]
pub struct FloquetBasis {
    flow: Flow,
    trace: TraceIntegral,
    quasi_energies: [f64; 2],
    /// `e T/ħ`.
    phases: [f64; 2],
    /// The modes at `t = 0` are the columns of `frame`, each turned by its angle.
    frame: Quaternion,
    gauge: [f64; 2],
    error: f64,
}

impl fmt::Debug for FloquetBasis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("FloquetBasis")
            .field("period", &self.flow.period)
            .field("quasi_energies", &self.quasi_energies)
            .field("error", &self.error)
            .finish_non_exhaustive()
    }
}

impl FloquetBasis {
    /// The period `T`.
    pub fn period(&self) -> f64 {
        self.flow.period
    }

    /// `[e1, e2]`, folded into `(−ħω/2, ħω/2]` and sorted.
    pub fn quasi_energies(&self) -> [f64; 2] {
        self.quasi_energies
    }

    /// A bound on the error of `θ`, and of the propagator from 0 to any time in the first period. The
    /// modes are good to `2 error/sin θ`, and the states lose a further `error` with each period.
    pub fn error(&self) -> f64 {
        self.error
    }

    /// The modes at time `t`, as columns.
    pub fn modes(&self, t: f64) -> Result<Matrix2<Complex64>, Error> {
        self.columns(self.flow.instant(t)?.fraction, |fraction| fraction)
    }

    /// The states at time `t`, as columns. They solve the Schrödinger equation.
    pub fn states(&self, t: f64) -> Result<Matrix2<Complex64>, Error> {
        let instant = self.flow.instant(t)?;
        self.columns(instant.fraction, |_| -instant.turns)
    }

    /// The solutions that start as the modes, after `fraction` of a period, times `e^(i e T/ħ)` to the
    /// power that `turns` makes of it.
    fn columns(
        &self,
        fraction: f64,
        turns: impl Fn(f64) -> f64,
    ) -> Result<Matrix2<Complex64>, Error> {
        let (flow, s) = (&self.flow, TAU * fraction);
        let carrier = flow.borrow(|workspace| flow.stretch(workspace, 0.0, s, share(flow)))?;
        let common = flow.phase_of(self.trace.up_to(s) / TAU)?;
        let mut columns = (carrier.u * self.frame).normalised().matrix();
        for (index, mut column) in columns.column_iter_mut().enumerate() {
            column *=
                Complex64::cis(self.phases[index] * turns(fraction) + self.gauge[index] - common);
        }
        Ok(columns)
    }
}

/// The tolerance of a stretch of the period.
fn share(flow: &Flow) -> f64 {
    flow.options.tolerance.min(LOOSEST_TOLERANCE) * STRETCH_SHARE
}

impl Solver {
    /// The Floquet modes and states at this period.
    pub fn floquet_basis(&self, period: f64) -> Result<FloquetBasis, Error> {
        let flow = Flow::new(self, period)?;
        let row = flow.whole(HEADROOM * share(&flow), &mut Work::default())?;
        let quasi_energies = row.quasi_energies(period, self.options.hbar);
        let phases = [
            flow.phase_of(quasi_energies[0])?,
            flow.phase_of(quasi_energies[1])?,
        ];
        // The mode along u has e T/ħ = F0 T/ħ + θ, and the one against it has −θ.
        let mean = flow.phase_of(row.mean_trace.mid)?;
        let sign = if (phases[0] - mean).sin() > 0.0 {
            1.0
        } else {
            -1.0
        };
        let frame = match length(row.u.vector()) {
            0.0 => Quaternion::ONE,
            size => Quaternion::eigenbasis(row.u.vector().map(|part| sign * part / size)),
        };
        let matrix = frame.matrix();
        let gauge = [0, 1].map(|column| {
            let leading = usize::from(matrix[(0, column)].norm() < 0.5);
            -matrix[(leading, column)].arg()
        });
        // A stretch keeps to its share, or to a few floors if that is below them.
        let stretch = share(&flow).max(STRETCH_FLOORS * flow.floor(0.0, TAU) + row.error);
        let trace = TraceIntegral::new(flow.drive())?;
        Ok(FloquetBasis {
            error: (row.error + stretch).min(PI)
                + TRACE_ROUNDING * mean.abs()
                + flow.phase_of(row.mean_trace.radius + trace.error() / TAU)?,
            trace,
            flow,
            quasi_energies,
            phases,
            frame,
            gauge,
        })
    }
}
