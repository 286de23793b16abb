//! Derivatives of the long-time mean.
//!
//! With `u` the vector of `U(T)`, and `m` the third row of the mean over a period of the Bloch vector's rotation, the
//! probability is `(1 − (m·u)²/u·u)/2`. The steps of the Bloch equation give the derivatives of both.

use std::f64::consts::TAU;

use crate::dispatch::batch::Batch;
use crate::math::ball::Ball;
use crate::math::quaternion::{cross, dot};
use crate::methods::damped::affine::Affine;
use crate::methods::damped::map::Map;
use crate::observables::damped::derivatives::over_periods;
use crate::{Derivatives, Error, Model, Options, Solver};

fn row(affine: &Affine, row: usize) -> [Ball; 3] {
    [0, 1, 2].map(|column| Ball::exact(affine.matrix[(row, column)]).widened(affine.error))
}

/// The derivative of the probability, and its error. There is none at `U = ±1`, where the probability jumps.
fn slope(map: &Map) -> Option<(f64, f64)> {
    let (turn, [of_map, of_integral]) = (map.turn?, map.slopes.unwrap_or_default());
    let (half, rotation) = (Ball::exact(0.5), map.whole());
    let [scalar, u @ ..] = turn
        .u
        .0
        .map(|part| Ball::rounded(part).widened(turn.error / 2.0));
    // ∂R = ω × R, and ∂U = ω U/2.
    let entry = |i: usize, j: usize| dot(row(&of_map, i), row(&rotation, j));
    let rate = [(2, 1), (0, 2), (1, 0)].map(|(i, j)| half * (entry(i, j) - entry(j, i)));
    let du = [0, 1, 2].map(|axis| half * (scalar * rate[axis] + cross(rate, u)[axis]));
    let [m, dm] = [&map.integral, &of_integral]
        .map(|integral| row(integral, 2).map(|part| part / Ball::rounded(TAU)));
    let square = Some(dot(u, u)).filter(|square| square.excludes_zero())?;
    let share = dot(m, u) / square;
    let across = [0, 1, 2].map(|axis| m[axis] - share * u[axis]);
    let found = -share * (dot(dm, u) + dot(across, du));
    Some((found.mid, found.radius))
}

fn solve(batch: Batch<'_>, options: &Options, names: &[&str]) -> Result<Derivatives, Error> {
    super::check(batch.model, options)?;
    over_periods(batch, options, (&["probability"], names), |_, map| {
        Ok(slope(map).map(|found| [found]))
    })
}

impl Solver {
    /// The derivatives of the `probability` of [`Solver::average`] in each of `names`: parameters, `w` or `T`.
    pub fn average_derivatives(
        &self,
        periods: &[f64],
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        let batch = Batch::shared(&self.hamiltonian.model, &self.hamiltonian.values, periods);
        solve(batch, &self.options, names)
    }
}

impl Model {
    /// The derivatives of the `probability` of [`Model::average`] in each of `names`: parameters, `w` or `T`.
    pub fn average_derivatives(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        solve(Batch::new(self, parameters, periods)?, options, names)
    }
}
