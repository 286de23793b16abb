//! From the derivative of `U(T)` to those of `θ`, the quasi-energies and the effective Hamiltonian.

use std::f64::consts::FRAC_PI_2;

use crate::dispatch::gradient::Change;
use crate::dispatch::row::Row;
use crate::math::ball::Ball;
use crate::math::quaternion::{dot, length};

/// A derivative, and a bound on its error.
type Bounded = (f64, f64);

const NONE: Bounded = (f64::NAN, f64::NAN);

/// The derivative of one row in one variable.
#[derive(Clone, Copy)]
pub(super) struct Slope {
    pub(super) change: Change,
    /// The derivative of `F0`.
    pub(super) mean_trace: Ball,
    /// An edge or a kick moves across `t = 0`.
    pub(super) has_kink: bool,
}

impl Slope {
    /// Of a drive with no edges.
    #[inline]
    pub(super) fn smooth((change, mean_trace): (Change, Ball)) -> Slope {
        Slope {
            change,
            mean_trace,
            has_kink: false,
        }
    }

    /// A bound on the length of `∂U`.
    #[inline]
    fn size(&self) -> f64 {
        self.change.du.norm_squared().sqrt() + self.change.error
    }
}

/// What the derivatives of one row in all variables share.
pub(super) struct Chain<'a> {
    row: &'a Row,
    /// `ħ/T`.
    rate: f64,
    /// `sin θ`, and its inverse.
    sine: f64,
    cosecant: f64,
    /// For `e1` and `e2`: the sign of `θ` in it, and its distance from `F0`.
    levels: [(f64, f64); 2],
    energy_error: f64,
}

impl<'a> Chain<'a> {
    #[inline]
    pub(super) fn new(row: &'a Row, period: f64, hbar: f64) -> Self {
        let ([lower, upper], sine) = (row.folded(period, hbar), length(row.u.vector()));
        let levels =
            [(-1.0, lower), (1.0, upper)].map(|(sign, energy)| (sign, energy - row.mean_trace.mid));
        Chain {
            row,
            rate: hbar / period,
            sine,
            cosecant: sine.recip(),
            levels: if lower <= upper {
                levels
            } else {
                [levels[1], levels[0]]
            },
            energy_error: row.energy_error(period, hbar),
        }
    }

    /// `∂θ = cos θ û·∂u − sin θ ∂u0`. At `U = ±1` the axis `û` is unknown, and `θ` has a kink unless `U` stands still.
    #[inline]
    fn theta(&self, slope: &Slope) -> Bounded {
        let (Row { u, error, .. }, Change { du, error: own }) = (*self.row, slope.change);
        if self.sine > 2.0 * error {
            let value = u.0[0] * dot(u.vector(), du.vector()) * self.cosecant - self.sine * du.0[0];
            (value, own + slope.size() * 2.0 * error * self.cosecant)
        } else if slope.size() <= 2.0 * own {
            (0.0, slope.size())
        } else {
            NONE
        }
    }

    /// Those of `θ`, `e1` and `e2`, where `e = F0 ∓ ħθ/T + nħω`. The variable is `ln T` if it `stretches`.
    #[inline]
    pub(super) fn spectrum(&self, slope: &Slope, stretches: bool) -> [Bounded; 3] {
        let (theta, trace) = (self.theta(slope), slope.mean_trace);
        let [first, second] = self.levels.map(|(sign, offset)| {
            let own = (
                trace.mid + sign * self.rate * theta.0,
                trace.radius + self.rate * theta.1,
            );
            match stretches {
                true => (own.0 - offset, own.1 + 2.0 * self.energy_error),
                false => own,
            }
        });
        [theta, first, second]
    }

    /// Those of `θ`, `u0` … `u3` and `F0` … `F3`, where `F = (ħ/T) q u` with `q = θ/sin θ`.
    pub(super) fn propagator(&self, of_row: &Slope, stretches: bool) -> [Bounded; 9] {
        /// Below this angle the series of `dq/d cos θ` is good to 1e-18 after three terms, and its formula rounds more.
        const SMALL: f64 = 1e-3;
        /// Up to a right angle, `q` and its first two derivatives in `cos θ` are below 1.6. Past it, they are below
        /// so much over the first, third and fifth power of `sin θ`, of which `u` and `∂u0` each cancel one.
        const MOST: f64 = 10.0;
        let (
            Row {
                u, theta, error, ..
            },
            Change { du, error: own },
        ) = (*self.row, of_row.change);
        let (sine, rate, has_kink) = (self.sine, self.rate, of_row.has_kink);
        let (q, slope) = match theta * theta {
            square if theta < SMALL => (
                1.0 + square / 6.0 * (1.0 + 7.0 / 60.0 * square),
                -1.0 / 3.0 - square * (2.0 / 15.0 + square * 2.0 / 63.0),
            ),
            _ => (theta / sine, (theta * u.0[0] - sine) / sine.powi(3)),
        };
        let room = if theta < FRAC_PI_2 {
            1.0
        } else {
            (sine - 2.0 * error).max(0.0)
        };
        let of_field =
            MOST * rate * ((own + error) / room + 2.0 * error * of_row.size() / (room * room));
        let mut all = [self.theta(of_row); 9];
        all[5] = (of_row.mean_trace.mid, of_row.mean_trace.radius);
        for part in 0..4 {
            all[1 + part] = if has_kink { NONE } else { (du.0[part], own) };
        }
        // On the sphere ∂u0 = −u·∂u/u0, which is as small as `u` is. Its error then has that factor too.
        let du0 = if u.0[0] < -0.5 {
            -dot(u.vector(), du.vector()) / u.0[0]
        } else {
            du.0[0]
        };
        for part in 1..4 {
            let stretched = if stretches { q * u.0[part] } else { 0.0 };
            let value = rate * (q * du.0[part] + slope * du0 * u.0[part] - stretched);
            all[5 + part] = if has_kink { NONE } else { (value, of_field) };
        }
        all
    }
}
