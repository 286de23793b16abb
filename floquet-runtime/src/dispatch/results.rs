//! Tables of results, one row for each period.

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::columns::{Solve, tabulate};
use super::row::Row;
use crate::math::ball::Ball;
use crate::math::quaternion::Quaternion;
use crate::{Error, Method, Work};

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
    pub(crate) fn new(
        points: (&[f64], f64),
        most: usize,
        solve: impl Solve<1>,
    ) -> Result<Self, Error> {
        let (common, own) = tabulate(points, most, solve)?;
        let [e1, e2] = own.map(Vec::into_flattened);
        Ok(Spectrum {
            periods: common.periods,
            theta: common.theta,
            e1,
            e2,
            error: common.error,
            energy_error: common.energy_error,
            method: common.method,
            work: common.work,
        })
    }

    /// Gives up `T`, `θ`, `e1`, `e2`, `error` and `energy_error`, so that a table need not copy them.
    #[doc(hidden)]
    pub fn into_columns(self) -> [Vec<f64>; 6] {
        [
            self.periods,
            self.theta,
            self.e1,
            self.e2,
            self.error,
            self.energy_error,
        ]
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
    pub(crate) fn new(
        points: (&[f64], f64),
        most: usize,
        solve: impl Solve<4>,
    ) -> Result<Self, Error> {
        let (common, [u, f]) = tabulate(points, most, solve)?;
        Ok(Propagator {
            periods: common.periods,
            theta: common.theta,
            u,
            f,
            error: common.error,
            energy_error: common.energy_error,
            method: common.method,
            work: common.work,
        })
    }

    common_columns!();

    pub(crate) fn row(&self, row: usize) -> Row {
        Row {
            u: Quaternion(self.u[row]),
            theta: self.theta[row],
            error: self.error[row],
            mean_trace: Ball::exact(self.f[row][0]),
            method: self.method[row],
        }
    }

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
