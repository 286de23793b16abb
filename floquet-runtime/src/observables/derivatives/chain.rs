//! From the derivative of `U(T)` to those of `θ`, the quasi-energies and the effective Hamiltonian.

use std::f64::consts::FRAC_PI_2;

use crate::dispatch::gradient::Change;
use crate::dispatch::results::Row;
use crate::math::ball::Ball;
use crate::math::quaternion::{dot, length};

/// A derivative, and a bound on its error.
type Bounded = (f64, f64);

const NONE: Bounded = (f64::NAN, f64::NAN);

/// One row, and its derivative in one variable.
pub(super) struct Chain<'a> {
    pub(super) row: &'a Row,
    pub(super) period: f64,
    pub(super) hbar: f64,
    pub(super) change: Change,
    /// The derivative of `F0`.
    pub(super) mean_trace: Ball,
    /// The variable is `ln T`.
    pub(super) stretches: bool,
}

impl Chain<'_> {
    /// A bound on the length of `∂U`.
    #[inline]
    fn size(&self) -> f64 {
        self.change.du.norm_squared().sqrt() + self.change.error
    }

    /// `∂θ = cos θ û·∂u − sin θ ∂u0`. At `U = ±1` the axis `û` is unknown, and `θ` has a kink unless `U` stands still.
    #[inline]
    fn theta(&self) -> Bounded {
        let (Row { u, error, .. }, du) = (*self.row, self.change.du);
        let sine = length(u.vector());
        if sine > 2.0 * error {
            let value = u.0[0] * dot(u.vector(), du.vector()) / sine - sine * du.0[0];
            (value, self.change.error + self.size() * 2.0 * error / sine)
        } else if self.size() <= 2.0 * self.change.error {
            (0.0, self.size())
        } else {
            NONE
        }
    }

    /// Those of `θ`, `e1` and `e2`, where `e = F0 ∓ ħθ/T + nħω`.
    #[inline]
    pub(super) fn spectrum(&self) -> [Bounded; 3] {
        let (theta, rate) = (self.theta(), self.hbar / self.period);
        let [e1, e2] = self.row.quasi_energies(self.period, self.hbar);
        let signs = match self.row.lower_is_first(self.period, self.hbar) {
            true => [(-1.0, e1), (1.0, e2)],
            false => [(1.0, e1), (-1.0, e2)],
        };
        let [first, second] = signs.map(|(sign, energy)| {
            let own = (
                self.mean_trace.mid + sign * rate * theta.0,
                self.mean_trace.radius + rate * theta.1,
            );
            match self.stretches {
                true => (
                    own.0 - (energy - self.row.mean_trace.mid),
                    own.1 + 2.0 * self.row.energy_error(self.period, self.hbar),
                ),
                false => own,
            }
        });
        [theta, first, second]
    }

    /// Those of `θ`, `u0` … `u3` and `F0` … `F3`, where `F = (ħ/T) q u` with `q = θ/sin θ`.
    pub(super) fn propagator(&self, has_kink: bool) -> [Bounded; 9] {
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
        ) = (*self.row, self.change);
        let (sine, rate) = (length(u.vector()), self.hbar / self.period);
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
            MOST * rate * ((own + error) / room + 2.0 * error * self.size() / (room * room));
        let mut all = [self.theta(); 9];
        all[5] = (self.mean_trace.mid, self.mean_trace.radius);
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
            let stretched = if self.stretches { q * u.0[part] } else { 0.0 };
            let value = rate * (q * du.0[part] + slope * du0 * u.0[part] - stretched);
            all[5 + part] = if has_kink { NONE } else { (value, of_field) };
        }
        all
    }
}
