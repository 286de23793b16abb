//! A propagator together with its derivative in a constant `c` added to `f3`.
//!
//! By Duhamel's formula `∂U/∂c = −i x U m·σ`, where `m·σ = ∫ U(s)† σ3 U(s) ds` over the stretch.

use super::Estimate;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{Quaternion, cross, dot, length};
use crate::model::drive::Symmetry;

/// The relative rounding of a vector that is rotated by a quaternion and added to another.
pub(super) const ROTATION_ROUNDING: f64 = 8.0 * ROUNDING;

/// `U` over a stretch, and `m`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tangent {
    pub(crate) estimate: Estimate,
    /// `m`, which is no longer than the stretch of `s`.
    pub(crate) slope: [f64; 3],
    /// A bound on the length of its error.
    pub(crate) slope_error: f64,
}

/// `m` over two stretches, from that of each and the propagator `u` over the earlier.
#[inline]
pub(super) fn joined(earlier: [f64; 3], u: Quaternion, later: [f64; 3]) -> [f64; 3] {
    let carried = u.adjoint().rotating(later);
    std::array::from_fn(|axis| earlier[axis] + carried[axis])
}

/// The mean of `U† g·σ U` while `U` turns evenly from 1 to `exp(−i turn·σ)`.
pub(crate) fn steady_mean(turn: [f64; 3], g: [f64; 3]) -> [f64; 3] {
    match length(turn) {
        angle if angle.is_normal() => {
            turned_mean(angle, angle.sin_cos(), turn.map(|part| part / angle), g)
        }
        _ => g,
    }
}

/// The part of `g` along the axis stays, and the rest turns by twice the angle.
#[inline]
fn turned_mean(angle: f64, (sin, cos): (f64, f64), axis: [f64; 3], g: [f64; 3]) -> [f64; 3] {
    let sinc = if angle.is_normal() { sin / angle } else { 1.0 };
    let (along, across) = (dot(axis, g) * (1.0 - cos * sinc), cross(g, axis));
    std::array::from_fn(|n| along * axis[n] + sin * sinc * across[n] + cos * sinc * g[n])
}

impl Tangent {
    /// Over `width` of `s` in a constant field, which makes `U = exp(−i turn·σ)`. The rounding of `U` is left to
    /// the caller.
    pub(crate) fn steady(turn: [f64; 3], width: f64) -> Tangent {
        let angle = length(turn);
        let (sin, cos) = angle.sin_cos();
        let axis = if angle.is_normal() {
            turn.map(|part| part / angle)
        } else {
            [0.0; 3]
        };
        Tangent {
            estimate: Estimate {
                u: Quaternion::new(cos, axis.map(|part| part * sin)),
                error: 0.0,
            },
            slope: turned_mean(angle, (sin, cos), axis, [0.0, 0.0, width]),
            slope_error: ROTATION_ROUNDING * width,
        }
    }

    /// This stretch and then `later`. The rounding of the product of propagators is left to the caller.
    pub(crate) fn then(self, later: Tangent) -> Tangent {
        let Estimate { u, error } = self.estimate;
        Tangent {
            estimate: Estimate {
                u: later.estimate.u * u,
                error: error + later.estimate.error,
            },
            slope: joined(self.slope, u, later.slope),
            slope_error: self.slope_error + later.rotated_error(error),
        }
    }

    /// The error of `m` once it is rotated by a propagator with this `error`.
    fn rotated_error(self, error: f64) -> f64 {
        let largest = length(self.slope) + self.slope_error;
        self.slope_error + (2.0 * error + ROTATION_ROUNDING) * largest
    }

    /// With `floor` more error in the propagator up to any time of the stretch, whose length is `span`.
    pub(crate) fn with_floor(mut self, floor: f64, span: f64) -> Tangent {
        self.estimate.error += floor;
        self.slope_error += 2.0 * floor * span;
        self
    }

    /// The whole period from `[0, symmetry.span()]`. A map that takes `f` to `O f` takes the bias to `O33`
    /// times itself, and one that reverses time sees `m` from the other end.
    pub(crate) fn unfold(self, symmetry: &Symmetry) -> Tangent {
        symmetry.doublings().fold(self, |first, signs| {
            let Estimate { u, error } = first.estimate;
            let (slope, slope_error) = match signs[0] * signs[1] * signs[2] < 0.0 {
                true => (u.rotating(first.slope), first.rotated_error(error)),
                false => (first.slope, first.slope_error),
            };
            first.then(Tangent {
                estimate: Estimate {
                    u: u.with_signs(signs),
                    error,
                },
                slope: std::array::from_fn(|axis| signs[2] * signs[axis] * slope[axis]),
                slope_error,
            })
        })
    }
}
