//! `U(T)` over a range of periods as one Chebyshev series, for dense sweeps.
//!
//! `U` is entire in the slowness, with `|U(x + iy)| ≤ exp(|y| ∫|f| ds)`. That bounds its Chebyshev
//! coefficients on every Bernstein ellipse, and so the error of the interpolant.

use std::f64::consts::{FRAC_2_PI, PI};

use crate::Error;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::direct::Estimate;
use crate::methods::strip::Point;

pub(crate) struct Interpolant {
    centre: f64,
    half: f64,
    coefficients: Vec<[f64; 4]>,
    error: f64,
}

/// The bound `4 e^(λ sinh μ − nμ) / (1 − e^(−μ))` for `n` nodes and exponential type `λ`, at the best `μ`.
fn truncation(exponential_type: f64, nodes: usize) -> f64 {
    let n = nodes as f64;
    let mu = (n / exponential_type).clamp(1.001, 1e100).acosh();
    4.0 * (exponential_type * mu.sinh() - n * mu).exp() / -(-mu).exp_m1()
}

impl Interpolant {
    /// How much interpolation can magnify the errors of `nodes` values.
    pub(crate) fn lebesgue(nodes: usize) -> f64 {
        1.0 + FRAC_2_PI * (nodes as f64).ln()
    }

    /// How many nodes bring the truncation error within `target`, where `∫|f| ds` is `action`.
    pub(crate) fn nodes(action: f64, (low, high): (f64, f64), target: f64) -> usize {
        let exponential_type = action * (high - low) / 2.0;
        let mut nodes = exponential_type as usize + 2;
        while truncation(exponential_type, nodes) > target {
            nodes += 2;
        }
        nodes
    }

    /// Interpolates `solve`, a function of the slowness, between `low` and `high`.
    pub(crate) fn new(
        action: f64,
        (low, high): (f64, f64),
        nodes: usize,
        mut solve: impl FnMut(f64) -> Result<Estimate, Error>,
    ) -> Result<Self, Error> {
        let (centre, half) = (
            (low + high) / 2.0,
            ((high - low) / 2.0).max(f64::MIN_POSITIVE),
        );
        let cosines: Vec<f64> = (0..4 * nodes)
            .map(|i| (PI * i as f64 / (2 * nodes) as f64).cos())
            .collect();
        let mut coefficients = vec![[0.0; 4]; nodes];
        let mut worst = 0.0f64;
        for node in 0..nodes {
            let Estimate { u, error } = solve(centre + half * cosines[2 * node + 1])?;
            worst = worst.max(error);
            let (weighted, mut place) = (u.scaled(2.0 / nodes as f64), 0);
            for coefficient in &mut coefficients {
                *coefficient = (Quaternion(*coefficient) + weighted.scaled(cosines[place])).0;
                place += 2 * node + 1;
                place -= if place >= cosines.len() {
                    cosines.len()
                } else {
                    0
                };
            }
        }
        coefficients[0] = coefficients[0].map(|part| part / 2.0);
        let rounding = f64::EPSILON * (2.0 * action * high + 8.0 * nodes as f64);
        let error = truncation(action * half, nodes) + Self::lebesgue(nodes) * (worst + rounding);
        Ok(Interpolant {
            centre,
            half,
            coefficients,
            error,
        })
    }

    /// Fills in `u` and its error on a strip.
    pub(crate) fn evaluate(&self, level: Level, points: &mut [Point]) {
        vectorised!(level, simd => {
            for point in points {
                point.u = Quaternion::store(self.clenshaw(point.x.load(simd)));
                point.error = Block::splat(self.error);
            }
        });
    }

    #[inline(always)]
    fn clenshaw<S: Simd>(&self, x: Lanes<S>) -> Quaternion<Lanes<S>> {
        let t = ((x - self.centre) / self.half).max(-1.0).min(1.0);
        let twice = t + t;
        let zero = Lanes::splat(x.simd, 0.0);
        let (mut near, mut far) = ([zero; 4], [zero; 4]);
        for coefficient in self.coefficients.iter().rev() {
            for part in 0..4 {
                (near[part], far[part]) = (
                    twice.mul_sub(near[part], far[part] - coefficient[part]),
                    near[part],
                );
            }
        }
        let u = Quaternion(near) + Quaternion(far).scaled(-t);
        u.scaled((zero + 1.0) / u.norm_squared().sqrt())
    }
}
