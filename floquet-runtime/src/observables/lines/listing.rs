//! The tables of `sidebands` and `transitions`.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::grid::{Grid, MAX_REACH, Weights};
use super::modes::{Modes, SIGNS};
use super::operator::{Operator, Vector};
use super::phase::CommonPhase;
use super::signal::Signal;
use crate::math::quaternion::dot;
use crate::methods::LOOSEST_TOLERANCE;
use crate::{Error, Solver};

/// The share of the tolerance for the lines that are not computed. The rest lets the weakest be dropped.
const BEYOND_SHARE: f64 = 0.5;

/// One Fourier component of a Floquet mode, `u_a(t) = Σ_k u_ak e^(−ikωt)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sideband {
    /// 1 for the mode of `e1`, and 2 for that of `e2`.
    pub mode: usize,
    /// The number of photons.
    pub k: i64,
    /// `e_a + kħω`.
    pub energy: f64,
    /// `‖u_ak‖²`. The weights of a mode add up to 1.
    pub weight: f64,
    /// A bound on the absolute error of `weight`.
    pub error: f64,
}

/// One line of an operator `X`, whose amplitude `X_abk` is the mean of `e^(−ikωt) ⟨u_a|X|u_b⟩`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Transition {
    /// The mode on the left, 1 or 2.
    pub a: usize,
    /// The mode on the right.
    pub b: usize,
    /// The number of photons.
    pub k: i64,
    /// `e_a − e_b + kħω`.
    pub energy: f64,
    /// `|X_abk|²`.
    pub strength: f64,
    /// A bound on the absolute error of `strength`.
    pub error: f64,
}

/// The lines of some signals, and a bound on the error of their amplitudes.
struct Lines {
    weights: Vec<Weights>,
    error: f64,
    /// The weight that the tolerance is relative to, if that is less than 1.
    scale: f64,
}

impl Lines {
    /// Takes finer grids until the lines that are not computed weigh less than the tolerance.
    fn resolved(
        signal: &Signal<'_>,
        tolerance: f64,
        mut find: impl FnMut(&Grid) -> Lines,
    ) -> Result<Lines, Error> {
        let mut grid = Grid::new(signal)?;
        loop {
            let lines = find(&grid);
            let beyond = lines.weights.iter().map(|weights| weights.beyond);
            let beyond = beyond.filter(|beyond| beyond.excludes_zero());
            let left = beyond.map(|beyond| beyond.largest()).fold(0.0, f64::max);
            if left <= BEYOND_SHARE * lines.allowance(tolerance) {
                return Ok(lines);
            }
            grid = grid.finer(signal, MAX_REACH)?.ok_or_else(|| {
                let needed = left / (BEYOND_SHARE * lines.allowance(LOOSEST_TOLERANCE)) * LOOSEST_TOLERANCE;
                let advice = match needed < LOOSEST_TOLERANCE {
                    true => format!("raise the tolerance to {:e}", 10f64.powi(needed.log10().ceil() as i32)),
                    false => "shorten the period, or check the units and hbar".to_owned(),
                };
                Error::Limit(format!(
                    "the lines past the limit of |k| = {MAX_REACH} still weigh {left:.1e} (after a kick, or a jump \
                     of the operator, weights fall only as 1/k^2); {advice}"
                ))
            })?;
        }
    }

    /// What may be left out of each signal.
    fn allowance(&self, tolerance: f64) -> f64 {
        tolerance.min(LOOSEST_TOLERANCE) * self.scale.min(1.0) / self.weights.len() as f64
    }

    /// `k`, the weight and its error for all but the weakest lines of a signal. No weight exceeds `most`.
    fn listed(
        &self,
        index: usize,
        tolerance: f64,
        most: f64,
    ) -> impl DoubleEndedIterator<Item = (i64, f64, f64)> {
        let (weights, error) = (&self.weights[index], self.error);
        let mut ascending = weights.lines.clone();
        ascending.sort_by(f64::total_cmp);
        // Lines that are no more than rounding are dropped at any tolerance.
        let noise = (f64::EPSILON.powi(2) * self.scale).min(error * error);
        let mut room = (self.allowance(tolerance) - weights.beyond.largest()).max(noise);
        let least = ascending.into_iter().find(|weight| {
            room -= weight;
            room < 0.0
        });
        let kept = weights
            .iter()
            .filter(|line| least.is_some_and(|least| line.1 >= least));
        let with_error = move |(k, weight): (i64, f64)| {
            (k, weight, (error * (2.0 * weight.sqrt() + error)).min(most))
        };
        Vec::from_iter(kept.map(with_error)).into_iter()
    }
}

impl Solver {
    /// The sidebands of both Floquet modes, by mode and then by `k`. Those left out weigh less than the
    /// tolerance together.
    ///
    /// # Errors
    /// If that would take more lines than the limit, as it does for a kicked drive at the default tolerance.
    pub fn sidebands(&self, period: f64) -> Result<Vec<Sideband>, Error> {
        let (prepared, tolerance) = (self.prepared(Some(period))?, self.options.tolerance);
        let (drive, mut modes) = (&prepared.drive, Modes::new(self.level()));
        let phase = CommonPhase::new(drive, period)?;
        let signal = &Signal {
            drive,
            period,
            x: drive.slowness(period)?,
            modes: 1.0,
            operators: &[],
            phase: phase.as_ref(),
        };
        let lines = Lines::resolved(signal, tolerance, |grid| {
            modes.find(signal, grid);
            Lines {
                weights: modes.sidebands(signal, grid),
                error: modes.error + grid.error() + signal.phase.map_or(0.0, |phase| phase.error),
                scale: 1.0,
            }
        })?;
        let mut rows = Vec::new();
        for (mode, label) in (1..).zip(modes.labels(signal)?) {
            let theta = SIGNS[label.column] * modes.theta.mid;
            // The sign of `k` is opposite to that of the transform.
            let listed = lines.listed(label.column, tolerance, 1.0).rev();
            rows.extend(listed.map(|(k, weight, error)| Sideband {
                mode,
                k: label.folds - k,
                energy: drive.mean_trace.mid + drive.hbar / period * (theta - TAU * k as f64),
                weight,
                error,
            }));
        }
        Ok(rows)
    }

    /// The lines of `operator` between the Floquet modes, by `a`, `b` and then `k`. Those left out are together
    /// weaker than the tolerance, times the mean of `½ tr X†X` if that is below 1.
    ///
    /// # Errors
    /// As [`Solver::sidebands`], and if the operator holds a name that the model does not.
    pub fn transitions(&self, period: f64, operator: &Operator) -> Result<Vec<Transition>, Error> {
        let (prepared, tolerance) = (self.prepared(Some(period))?, self.options.tolerance);
        let (drive, mut modes) = (&prepared.drive, Modes::new(self.level()));
        let vectors = operator.vectors(self, period)?;
        let signal = &Signal {
            drive,
            period,
            x: drive.slowness(period)?,
            modes: 2.0,
            operators: &Vec::from_iter(vectors.iter().filter_map(Vector::drive)),
            phase: None,
        };
        let peak: f64 = vectors.iter().map(Vector::peak).sum();
        let lines = Lines::resolved(signal, tolerance, |grid| {
            modes.find(signal, grid);
            let mut index = 0;
            let [(mut re, a), (mut im, b), (trace, c)] =
                [0, 1, 2].map(|part| modes.values(&vectors[part], &mut index, grid));
            let square = |node: usize| {
                [re[node], im[node], trace[node]]
                    .map(|x| dot(x, x))
                    .iter()
                    .sum()
            };
            let scale = grid.mean((0..re.len()).map(square));
            modes.rotate(&mut re);
            modes.rotate(&mut im);
            let entry = |index: usize, node: usize| {
                let y = |axis: usize| Complex64::new(re[node][axis], im[node][axis]);
                match index {
                    0 | 3 => {
                        Complex64::new(trace[node][0], trace[node][1]) + SIGNS[index / 2] * y(2)
                    }
                    _ => y(0) - SIGNS[index / 2] * Complex64::I * y(1),
                }
            };
            Lines {
                weights: Vec::from_iter(
                    (0..4).map(|index| modes.weights(grid, |node| entry(index, node))),
                ),
                error: peak * (2.0 * modes.error + grid.error()) + a + b + c,
                scale,
            }
        })?;
        let (labels, mut rows) = (modes.labels(signal)?, Vec::new());
        for (a, b) in [(1, 1), (1, 2), (2, 1), (2, 2)] {
            let (left, right) = (labels[a - 1], labels[b - 1]);
            let theta = (SIGNS[left.column] - SIGNS[right.column]) * modes.theta.mid;
            let listed = lines.listed(2 * left.column + right.column, tolerance, peak * peak);
            rows.extend(listed.map(|(k, strength, error)| Transition {
                a,
                b,
                k: k + left.folds - right.folds,
                energy: drive.hbar / period * (theta + TAU * k as f64),
                strength,
                error,
            }));
        }
        Ok(rows)
    }
}
