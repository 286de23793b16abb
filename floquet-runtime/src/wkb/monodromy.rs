//! The monodromy at eight periods, from a plan's sums.
//!
//! With `N(φ) = exp(−iφσ3)`, `r = e^(−β/2)`, `τ = √(1 − r²)` and `R = τ − i r σ2`,
//!
//! `M = N(Φ) Π_n N(−X_n) N(σ_n/2) R_n N(σ_n/2) N(X_n)`,
//!
//! latest crossing first, where `σ_n` is the Stokes phase if it was taken out of `Φ` and `X`, else 0.

use std::f64::consts::TAU;

use super::plan::{Anchor, Crossing, Plan};
use super::stokes_phase::{self, stokes_phase, stokes_slope};
use crate::ball::ROUNDING;
use crate::quaternion::Quaternion;
use crate::simd::*;

/// A unit quaternion in lanes, and the error of each.
type Estimates<S> = (Quaternion<Lanes<S>>, Lanes<S>);

impl Crossing {
    #[inline(always)]
    fn factor<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>) -> Estimates<S> {
        let (zero, (beta, beta_error)) = (Lanes::splat(x.simd, 0.0), self.beta.lanes(x, h));
        // Where the period is too short for a positive sum, the leading term is all that is left.
        let leading = x * self.beta.leading();
        let positive = beta.simd_gt(0.0);
        let beta_error = leading.mul_add(
            4.0 * ROUNDING,
            positive.select(beta_error, beta_error + 1.0),
        );
        let beta = positive.select(beta, leading).max(1e-30);

        let (r, r_less_one) = math::exp_and_expm1(beta * -0.5);
        let tau = (-r_less_one * (r + 1.0)).sqrt();
        let (mut factor, mut phase_error) = (Quaternion([tau, zero, r, zero]), zero);
        if !self.phase.is_zero() {
            let (phase, error) = self.phase.lanes(x, h);
            let (sin, cos) = math::sin_cos(phase + phase);
            (factor.0[1], factor.0[2]) = (r * sin, r * cos);
            phase_error = phase.abs().mul_add(4.0 * ROUNDING, error).min(1.0);
        }
        // e^(error/2) ≤ 1 + error while the error is below 2; past that nothing is known.
        let amplitude = beta_error
            .simd_lt(2.0)
            .select(r.mul_add(beta_error, r), Lanes::splat(x.simd, 1.0));
        let mut error = amplitude
            * (phase_error + phase_error + beta_error / (tau + tau) + 4.0 * ROUNDING)
            + ROUNDING;
        if self.subtracted {
            let delta = beta * (1.0 / TAU);
            let (sin, cos) = math::sin_cos(stokes_phase(delta));
            (factor.0[0], factor.0[3]) = (tau * cos, tau * sin);
            error += stokes_slope(delta).mul_add(beta_error * (1.0 / TAU), stokes_phase::ERROR);
        }
        (factor, error)
    }
}

impl Plan {
    /// `M` over the period that starts after `passed` crossings.
    #[inline(always)]
    fn product<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>, passed: usize) -> Estimates<S> {
        let (total, mut error) = self.total.lanes(x, h);
        error += x.mul_add(
            4.0 * ROUNDING * self.total.leading(),
            4.0 * ROUNDING + self.omitted,
        );
        let mut parts = [Quaternion::splat(x.simd, Quaternion::ONE); 2];
        for (place, crossing) in self.crossings.iter().enumerate() {
            let (factor, factor_error) = crossing.factor(x, h);
            let part = &mut parts[usize::from(place >= passed)];
            (*part, error) = (factor * *part, error + factor_error);
        }
        (parts[0] * Quaternion::phase(total) * parts[1], error)
    }

    /// The propagator over the period that starts at `anchor`, `W N(−φ) M N(φ) W†`. Without an anchor,
    /// `M` itself, which is enough for `θ`.
    #[inline(always)]
    pub(crate) fn monodromy<S: Simd>(&self, x: Lanes<S>, anchor: Option<&Anchor>) -> Estimates<S> {
        let h = Lanes::splat(x.simd, 1.0) / x;
        let (monodromy, error) = self.product(x, h, anchor.map_or(0, |anchor| anchor.passed));
        let Some(anchor) = anchor else {
            return (monodromy, error + self.guard.error_lanes(x, h));
        };
        let (phase, phase_error) = anchor.phase.lanes(x, h);
        // A rotation about the third axis moves only the other two parts.
        let across = monodromy.0[1].abs() + monodromy.0[2].abs() + error;
        let mut frame_error = phase
            .abs()
            .mul_add(4.0 * ROUNDING, phase_error)
            .min(1.0)
            .mul_add(across, 4.0 * ROUNDING);
        let mut dressing = monodromy;
        for (part, sum) in dressing.0.iter_mut().zip(&anchor.dressing) {
            let (value, error) = sum.lanes(x, h);
            (*part, frame_error) = (value, frame_error + error);
        }
        let frame = dressing * Quaternion::splat(x.simd, anchor.basis) * Quaternion::phase(-phase);
        let norm = Lanes::splat(x.simd, 1.0) / frame.norm_squared();
        (
            frame.conjugating(monodromy).scaled(norm),
            frame_error.mul_add(2.0, error),
        )
    }
}
