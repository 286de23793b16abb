//! `U(T)` over a range of periods as one Chebyshev series, for dense sweeps.
//!
//! `U` is entire in the slowness, with `|U(x + iy)| ≤ exp(|y| ∫|f| ds)`. That bounds its Chebyshev
//! coefficients on every Bernstein ellipse, and so the error of the interpolant.

use crate::Error;
use crate::math::chebyshev::{Nodes, lebesgue, truncation};
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::Estimate;
use crate::methods::strip::Point;

pub(crate) struct Interpolant {
    centre: f64,
    half: f64,
    coefficients: Vec<[f64; 4]>,
    error: f64,
}

/// The rounding of a node's slowness, for each radian of phase, and of the fit and its sum, for each node.
const PHASE_ROUNDING: f64 = 2.0 * f64::EPSILON;
const NODE_ROUNDING: f64 = 8.0 * f64::EPSILON;

impl Interpolant {
    /// Interpolates `solve`, a function of the slowness, between `low` and `high`. `action` is `∫|f| ds`.
    pub(crate) fn new(
        action: f64,
        (low, high): (f64, f64),
        count: usize,
        mut solve: impl FnMut(f64) -> Result<Estimate, Error>,
    ) -> Result<Self, Error> {
        let (centre, half) = (
            (low + high) / 2.0,
            ((high - low) / 2.0).max(f64::MIN_POSITIVE),
        );
        let nodes = Nodes::new(count);
        let values = nodes
            .iter()
            .map(|node| solve(centre + half * node))
            .collect::<Result<Vec<_>, _>>()?;
        let worst = values
            .iter()
            .fold(0.0, |worst, value| value.error.max(worst));
        let rounding = PHASE_ROUNDING * action * high + NODE_ROUNDING * count as f64;
        Ok(Interpolant {
            centre,
            half,
            coefficients: nodes.fit(values.iter().map(|value| value.u.0)),
            error: truncation(action * half, count) + lebesgue(count) * (worst + rounding),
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
