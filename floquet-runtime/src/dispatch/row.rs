//! One point's result, and where it goes.

use std::f64::consts::{PI, TAU};
use std::sync::Mutex;

use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{Quaternion, length};
use crate::methods::Estimate;
use crate::model::drive::Drive;
use crate::{Method, Work};

/// One period's result. If only `θ` was asked for, `u` is merely similar to `U(T)`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Row {
    pub(crate) u: Quaternion,
    pub(crate) theta: f64,
    pub(crate) error: f64,
    pub(crate) mean_trace: Ball,
    pub(crate) method: Method,
}

impl Row {
    #[inline]
    pub(crate) fn new(estimate: Estimate, theta: f64, method: Method, drive: &Drive) -> Row {
        Row::with_trace(estimate, theta, method, drive.mean_trace)
    }

    #[inline]
    pub(super) fn with_trace(
        Estimate { u, error }: Estimate,
        theta: f64,
        method: Method,
        mean_trace: Ball,
    ) -> Row {
        // `error` bounds a chord of the sphere, and θ moves along its arc.
        let error = error * (1.0 + error) + f64::EPSILON * theta;
        let error = if error < PI { error } else { PI };
        Row {
            u,
            theta,
            error,
            mean_trace,
            method,
        }
    }

    /// `F0 − ħθ/T` and `F0 + ħθ/T`, folded into `(−ħω/2, ħω/2]`.
    #[inline]
    pub(crate) fn folded(&self, period: f64, hbar: f64) -> [f64; 2] {
        let rate = hbar / period;
        if self.mean_trace.mid == 0.0 && self.theta < PI {
            return [0.0 - rate * self.theta, rate * self.theta];
        }
        [-self.theta, self.theta].map(|theta| {
            let turns = (self.mean_trace.mid / rate + theta) / TAU;
            if turns.is_finite() {
                rate * TAU * (turns - (turns - 0.5).ceil())
            } else {
                rate * theta
            }
        })
    }

    /// Those two, sorted.
    #[inline]
    pub(crate) fn quasi_energies(&self, period: f64, hbar: f64) -> [f64; 2] {
        let [a, b] = self.folded(period, hbar);
        if a <= b { [a, b] } else { [b, a] }
    }

    /// `[F0, F1, F2, F3]`.
    #[inline]
    pub(super) fn effective_field(&self, period: f64, hbar: f64) -> [f64; 4] {
        let (energy, vector) = (hbar * (self.theta / period), self.u.vector());
        // At U = ±1 every direction gives the same propagator.
        let direction = match length(vector) {
            0.0 => [0.0, 0.0, 1.0],
            size => vector.map(|component| component / size),
        };
        let [x, y, z] = direction.map(|component| energy * component + 0.0);
        [self.mean_trace.mid, x, y, z]
    }

    /// A bound on the error of the quasi-energies, but for whole multiples of `ħω`, and of `F0`.
    #[inline]
    pub(crate) fn energy_error(&self, period: f64, hbar: f64) -> f64 {
        /// The roundings from `F0` or `θ` to a folded quasi-energy, each relative to one of them.
        const FOLDING: f64 = 8.0 * ROUNDING;
        let of_theta = hbar / period * (self.error + FOLDING * self.theta);
        of_theta + self.mean_trace.radius + FOLDING * self.mean_trace.mid.abs()
    }
}

/// Takes results in any order, from any thread.
pub(crate) trait Store: Sync {
    fn put(&self, place: usize, row: &Row);

    fn put_all(&self, first: usize, rows: &[Row]) {
        (first..)
            .zip(rows)
            .for_each(|(place, row)| self.put(place, row));
    }
}

/// Keeps the rows as they are.
pub(crate) struct Rows(Vec<Mutex<Row>>);

impl Rows {
    /// The `count` rows that `solve` stores.
    pub(crate) fn of<E>(
        count: usize,
        solve: impl FnOnce(&Rows) -> Result<Work, E>,
    ) -> Result<(Vec<Row>, Work), E> {
        let rows = Rows((0..count).map(|_| Mutex::default()).collect());
        let work = solve(&rows)?;
        let read = |row: Mutex<Row>| row.into_inner().expect(UNPOISONED);
        Ok((rows.0.into_iter().map(read).collect(), work))
    }
}

const UNPOISONED: &str = "no work is done under the lock";

impl Store for Rows {
    fn put(&self, place: usize, row: &Row) {
        *self.0[place].lock().expect(UNPOISONED) = *row;
    }
}
