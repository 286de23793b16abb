//! Tables of results, one row for each period.

use std::f64::consts::{PI, TAU};

use nalgebra::Matrix2;
use num_complex::Complex64;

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

    /// `F0 ∓ ħθ/T`, folded into `(−ħω/2, ħω/2]` and sorted.
    #[inline]
    pub(crate) fn quasi_energies(&self, period: f64, hbar: f64) -> [f64; 2] {
        let rate = hbar / period;
        if self.mean_trace.mid == 0.0 && self.theta < PI {
            return [0.0 - rate * self.theta, rate * self.theta];
        }
        let [a, b] = [-self.theta, self.theta].map(|theta| {
            let turns = (self.mean_trace.mid / rate + theta) / TAU;
            if turns.is_finite() {
                rate * TAU * (turns - (turns - 0.5).ceil())
            } else {
                rate * theta
            }
        });
        [a.min(b), a.max(b)]
    }

    /// A bound on the error of the quasi-energies, but for whole multiples of `ħω`, and of `F0`.
    #[inline]
    fn energy_error(&self, period: f64, hbar: f64) -> f64 {
        /// The roundings from `F0` or `θ` to a folded quasi-energy, each relative to one of them.
        const FOLDING: f64 = 8.0 * ROUNDING;
        let of_theta = hbar / period * (self.error + FOLDING * self.theta);
        of_theta + self.mean_trace.radius + FOLDING * self.mean_trace.mid.abs()
    }
}

macro_rules! common_columns {
    () => {
        /// The number of rows.
        pub fn len(&self) -> usize {
            self.periods.len()
        }

        /// Whether there are no rows.
        pub fn is_empty(&self) -> bool {
            self.periods.is_empty()
        }

        /// The periods `T`, as they were given.
        pub fn periods(&self) -> &[f64] {
            &self.periods
        }

        /// `θ` in `[0, π]`: the eigenvalues of the traceless part's `U(T)` are `e^(∓iθ)`.
        pub fn theta(&self) -> &[f64] {
            &self.theta
        }

        /// A bound on the absolute error of each row's dimensionless results.
        pub fn error(&self) -> &[f64] {
            &self.error
        }

        /// A bound on the absolute error of each row's quasi-energies and of `F0`, in the model's units. It
        /// is `ħ error/T` plus the rounding of `f0`. A quasi-energy this close to the edge of its zone
        /// may belong at the opposite edge.
        pub fn energy_error(&self) -> &[f64] {
            &self.energy_error
        }

        /// The method that gave each row.
        pub fn method(&self) -> &[Method] {
            &self.method
        }

        /// The work that this call did. What an earlier call on the same solver prepared is not counted again.
        pub fn work(&self) -> Work {
            self.work
        }
    };
}

fn column<T>(rows: &[Row], value: impl Fn(&Row) -> T) -> Vec<T> {
    rows.iter().map(value).collect()
}

fn energy_errors(periods: &[f64], rows: &[Row], hbar: f64) -> Vec<f64> {
    let bound = |(row, &period): (&Row, &f64)| row.energy_error(period, hbar);
    rows.iter().zip(periods).map(bound).collect()
}

/// Quasi-energies.
#[derive(Clone, Debug, PartialEq)]
pub struct Spectrum {
    periods: Vec<f64>,
    theta: Vec<f64>,
    e1: Vec<f64>,
    e2: Vec<f64>,
    error: Vec<f64>,
    energy_error: Vec<f64>,
    method: Vec<Method>,
    work: Work,
}

impl Spectrum {
    pub(crate) fn new(periods: &[f64], rows: &[Row], hbar: f64, work: Work) -> Spectrum {
        let [mut theta, mut e1, mut e2, mut error] = [(); 4].map(|()| vec![0.0; rows.len()]);
        let mut method = vec![Method::default(); rows.len()];
        for (n, (row, &period)) in rows.iter().zip(periods).enumerate() {
            [e1[n], e2[n]] = row.quasi_energies(period, hbar);
            (theta[n], error[n], method[n]) = (row.theta, row.error, row.method);
        }
        Spectrum {
            periods: periods.to_vec(),
            theta,
            e1,
            e2,
            error,
            energy_error: energy_errors(periods, rows, hbar),
            method,
            work,
        }
    }

    common_columns!();

    /// The lower of the quasi-energies `F0 ∓ ħθ/T`, once both are folded into `(−ħω/2, ħω/2]`.
    pub fn e1(&self) -> &[f64] {
        &self.e1
    }

    /// The upper one.
    pub fn e2(&self) -> &[f64] {
        &self.e2
    }
}

/// The propagator over one period, and the effective Hamiltonian.
#[derive(Clone, Debug, PartialEq)]
pub struct Propagator {
    periods: Vec<f64>,
    theta: Vec<f64>,
    u: Vec<[f64; 4]>,
    f: Vec<[f64; 4]>,
    error: Vec<f64>,
    energy_error: Vec<f64>,
    method: Vec<Method>,
    work: Work,
}

impl Propagator {
    pub(crate) fn new(periods: &[f64], rows: &[Row], hbar: f64, work: Work) -> Propagator {
        let effective = |(row, period): (&Row, &f64)| {
            let (energy, vector) = (hbar * (row.theta / period), row.u.vector());
            // At U = ±1 every direction gives the same propagator.
            let [x, y, z] = match length(vector) {
                0.0 => [0.0, 0.0, 1.0],
                size => vector.map(|component| component / size),
            };
            [
                row.mean_trace.mid,
                energy * x + 0.0,
                energy * y + 0.0,
                energy * z + 0.0,
            ]
        };
        let (u, f) = (
            column(rows, |row| row.u.0.map(|part| part + 0.0)),
            rows.iter().zip(periods).map(effective).collect(),
        );
        let (theta, error, method) = (
            column(rows, |row| row.theta),
            column(rows, |row| row.error),
            column(rows, |row| row.method),
        );
        Propagator {
            periods: periods.to_vec(),
            theta,
            u,
            f,
            error,
            energy_error: energy_errors(periods, rows, hbar),
            method,
            work,
        }
    }

    common_columns!();

    /// `[u0, u1, u2, u3]`, where `U(T) = u0 − i u·σ` is the traceless part's propagator from `t = 0`.
    pub fn u(&self) -> &[[f64; 4]] {
        &self.u
    }

    /// `[F0, F1, F2, F3]`, where `H_eff = F0 + F·σ`. The direction of `F` is good to `error / sin θ`.
    pub fn f(&self) -> &[[f64; 4]] {
        &self.f
    }

    /// `U(T)` of one row as a matrix.
    ///
    /// # Panics
    /// If `row` is past the end, as indexing does.
    pub fn unitary(&self, row: usize) -> Matrix2<Complex64> {
        Quaternion(self.u[row]).matrix()
    }

    /// `H_eff` of one row as a matrix.
    ///
    /// # Panics
    /// If `row` is past the end, as indexing does.
    pub fn effective_hamiltonian(&self, row: usize) -> Matrix2<Complex64> {
        let ([trace, x, y, z], c) = (self.f[row], Complex64::new);
        Matrix2::new(c(trace + z, 0.0), c(x, -y), c(x, y), c(trace - z, 0.0))
    }
}
