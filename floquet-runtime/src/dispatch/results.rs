//! Tables of results, one row for each period.

use std::f64::consts::{PI, TAU};
use std::ops::Range;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::jobs::{in_order, segments};
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{Quaternion, length};
use crate::methods::Estimate;
use crate::model::drive::Drive;
use crate::{Error, Method, Work};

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
    fn effective_field(&self, period: f64, hbar: f64) -> [f64; 4] {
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

macro_rules! common_columns {
    () => {
        /// From rows that are solved already.
        pub(crate) fn of(
            periods: &[f64],
            hbar: f64,
            rows: Vec<Row>,
            work: Work,
        ) -> Result<Self, Error> {
            let rows = std::sync::Mutex::new(rows);
            let take = |_| {
                Ok((
                    rows.lock()
                        .map(|mut rows| std::mem::take(&mut *rows))
                        .unwrap_or_default(),
                    work,
                ))
            };
            Self::new(periods, hbar, usize::MAX, take)
        }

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

/// Gives the rows in a range, and the work done.
pub(crate) trait Solve: Fn(Range<usize>) -> Result<(Vec<Row>, Work), Error> + Sync {}

impl<F: Fn(Range<usize>) -> Result<(Vec<Row>, Work), Error> + Sync> Solve for F {}

/// The periods, `θ`, the two errors, the two columns of one kind of table, the methods and the work.
type Columns<T> = ([Vec<f64>; 4], [Vec<T>; 2], Vec<Method>, Work);

/// Solves `segment` rows at a time, so that no more than those are held twice.
fn tabulate<T: Copy + Default + Send>(
    (periods, hbar, segment): (&[f64], f64, usize),
    solve: impl Solve,
    own: impl Fn(&Row, f64) -> [T; 2] + Sync,
) -> Result<Columns<T>, Error> {
    let count = periods.len();
    if let [period] = *periods {
        // Clearing the columns first would show in the cost of a fast point.
        let (rows, work) = solve(0..1)?;
        let common = [
            period,
            rows[0].theta,
            rows[0].error,
            rows[0].energy_error(period, hbar),
        ];
        let particular = own(&rows[0], period).map(|value| vec![value]);
        return Ok((
            common.map(|value| vec![value]),
            particular,
            vec![rows[0].method],
            work,
        ));
    }
    let mut common = [(); 4].map(|()| vec![0.0; count]);
    let mut particular = [(); 2].map(|()| vec![T::default(); count]);
    let (mut methods, mut work) = (vec![Method::default(); count], Work::default());
    let mut rest = (
        common.each_mut().map(Vec::as_mut_slice),
        particular.each_mut().map(Vec::as_mut_slice),
        &mut methods[..],
    );
    let next = |range: Range<usize>| {
        fn take<'a, T>(column: &mut &'a mut [T], count: usize) -> &'a mut [T] {
            column
                .split_off_mut(..count)
                .expect("segments cover the rows")
        }
        let common = rest.0.each_mut().map(|column| take(column, range.len()));
        let particular = rest.1.each_mut().map(|column| take(column, range.len()));
        (common, particular, take(&mut rest.2, range.len()), range)
    };
    let parts = segments(count, segment).map(next).collect();
    for done in in_order(parts, |(common, [first, second], methods, range)| {
        let ((rows, work), [period, theta, error, energy_error]) = (solve(range.clone())?, common);
        period.copy_from_slice(&periods[range]);
        for (n, (row, &period)) in rows.iter().zip(&*period).enumerate() {
            (theta[n], error[n], methods[n]) = (row.theta, row.error, row.method);
            ([first[n], second[n]], energy_error[n]) =
                (own(row, period), row.energy_error(period, hbar));
        }
        Ok::<_, Error>(work)
    }) {
        work += done?;
    }
    Ok((common, particular, methods, work))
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
        periods: &[f64],
        hbar: f64,
        segment: usize,
        solve: impl Solve,
    ) -> Result<Self, Error> {
        let own = |row: &Row, period| row.quasi_energies(period, hbar);
        let ([periods, theta, error, energy_error], [e1, e2], method, work) =
            tabulate((periods, hbar, segment), solve, own)?;
        Ok(Spectrum {
            periods,
            theta,
            e1,
            e2,
            error,
            energy_error,
            method,
            work,
        })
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
        periods: &[f64],
        hbar: f64,
        segment: usize,
        solve: impl Solve,
    ) -> Result<Self, Error> {
        let own = |row: &Row, period| {
            [
                row.u.0.map(|part| part + 0.0),
                row.effective_field(period, hbar),
            ]
        };
        let ([periods, theta, error, energy_error], [u, f], method, work) =
            tabulate((periods, hbar, segment), solve, own)?;
        Ok(Propagator {
            periods,
            theta,
            u,
            f,
            error,
            energy_error,
            method,
            work,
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
