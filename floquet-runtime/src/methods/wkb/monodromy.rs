//! The monodromy at a strip of periods, from a plan's sums.
//!
//! With `N(φ) = exp(−iφσ3)`, `r = e^(−β/2)`, `τ = √(1 − r²)` and `R = τ − i r σ2`,
//!
//! `M = N(Φ) Π_n N(−X_n) N(σ_n/2) R_n N(σ_n/2) N(X_n)`,
//!
//! latest crossing first, where `σ_n` is the Stokes phase if it was taken out of `Φ` and `X`, else 0.
//! Each stage is one long chain of dependent operations, so it runs over all the blocks before the
//! next starts: the processor then overlaps the chains.

use std::f64::consts::TAU;

use super::sums::plan::{Crossing, Plan, SummedFrame};
use super::sums::stokes_phase::{self, stokes_phase, stokes_slope};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::strip::{BLOCKS, Point};

/// The rounding of a product of quaternions, and, relative to it, of a phase or an exponent `x c_0`: that of
/// the slowness, of the product, and of the sum of the series.
const PRODUCT_ROUNDING: f64 = 4.0 * ROUNDING;
/// The least `β`, which keeps its logarithm in the Stokes phase finite. `τ` is then at rounding.
const LEAST_BETA: f64 = 1e-30;

/// What a crossing's factor owes to `β` alone.
#[derive(Clone, Copy, Default)]
pub(super) struct Transition {
    r: Block,
    /// `τ cos σ` and `τ sin σ`.
    diagonal: [Block; 2],
    /// `δ = β/2π`, and then `σ`.
    stokes: Block,
    /// A bound on `r`.
    amplitude: Block,
    error: Block,
}

/// Room for the transitions of one crossing.
type Transitions = [Transition; BLOCKS];

impl Transition {
    /// Without the Stokes phase, though with its error if that is `subtracted`. `leading` is the first term of `β`.
    #[inline(always)]
    pub(super) fn new<S: Simd>(
        beta: Lanes<S>,
        beta_error: Lanes<S>,
        leading: Lanes<S>,
        subtracted: bool,
    ) -> Transition {
        // Where the period is too short for a positive sum, the leading term is all that is left.
        let positive = beta.simd_gt(0.0);
        let beta_error = leading.mul_add(
            PRODUCT_ROUNDING,
            positive.select(beta_error, beta_error + 1.0),
        );
        let beta = positive.select(beta, leading).max(LEAST_BETA);

        let (r, r_less_one) = math::exp_and_expm1(beta * -0.5);
        let (tau, delta) = ((-r_less_one * (r + 1.0)).sqrt(), beta * (1.0 / TAU));
        // e^(error/2) ≤ 1 + error while the error is below 2; past that nothing is known.
        let amplitude = beta_error
            .simd_lt(2.0)
            .select(r.mul_add(beta_error, r), Lanes::splat(beta.simd, 1.0));
        let mut error = amplitude * (beta_error / (tau + tau) + PRODUCT_ROUNDING) + ROUNDING;
        if subtracted {
            error += stokes_slope(delta).mul_add(beta_error * (1.0 / TAU), stokes_phase::ERROR);
        }
        Transition {
            r: Block::store(r),
            diagonal: [Block::store(tau), Block::ZERO],
            stokes: Block::store(delta),
            amplitude: Block::store(amplitude),
            error: Block::store(error),
        }
    }

    /// Turns `δ` into `σ`.
    #[inline(always)]
    pub(super) fn find_stokes_phase<S: Simd>(&mut self, simd: S) {
        self.stokes = Block::store(stokes_phase(self.stokes.load(simd)));
    }

    /// Puts `σ` into the diagonal.
    #[inline(always)]
    pub(super) fn turn_by_stokes_phase<S: Simd>(&mut self, simd: S) {
        let ((sin, cos), tau) = (
            math::sin_cos(self.stokes.load(simd)),
            self.diagonal[0].load(simd),
        );
        self.diagonal = [Block::store(tau * cos), Block::store(tau * sin)];
    }

    /// Multiplies `point` by the crossing's factor, and returns that. `phase` is `X` with its error, unless that is zero.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        phase: Option<(Lanes<S>, Lanes<S>)>,
        point: &mut Point,
    ) -> Quaternion<Lanes<S>> {
        let (r, [cos, sin]) = (self.r.load(simd), &self.diagonal);
        let mut factor = Quaternion([cos.load(simd), Lanes::splat(simd, 0.0), r, sin.load(simd)]);
        let mut error = point.error.load(simd) + self.error.load(simd);
        if let Some((phase, phase_error)) = phase {
            let (sin, cos) = math::sin_cos(phase + phase);
            (factor.0[1], factor.0[2]) = (r * sin, r * cos);
            let phase_error = phase.abs().mul_add(PRODUCT_ROUNDING, phase_error).min(1.0);
            error = self
                .amplitude
                .load(simd)
                .mul_add(phase_error + phase_error, error);
        }
        point.u = Quaternion::store(factor * point.u.load(simd));
        point.error = Block::store(error);
        factor
    }
}

impl Crossing {
    #[inline(always)]
    fn transitions<S: Simd>(&self, simd: S, points: &[Point], transitions: &mut Transitions) {
        for (point, transition) in points.iter().zip(&mut *transitions) {
            let x = point.x.load(simd);
            let (beta, error) = self.beta.lanes(x, point.h.load(simd));
            *transition = Transition::new(beta, error, x * self.beta.leading(), self.subtracted);
        }
        let subtracted = &mut transitions[..if self.subtracted { points.len() } else { 0 }];
        for transition in &mut *subtracted {
            transition.find_stokes_phase(simd);
        }
        for transition in subtracted {
            transition.turn_by_stokes_phase(simd);
        }
    }

    /// Multiplies each point by this crossing's factor.
    #[inline(always)]
    fn apply<S: Simd>(&self, simd: S, points: &mut [Point], transitions: &Transitions) {
        for (point, transition) in points.iter_mut().zip(transitions) {
            let phase = match self.phase.is_zero() {
                true => None,
                false => Some(self.phase.lanes(point.x.load(simd), point.h.load(simd))),
            };
            transition.apply(simd, phase, point);
        }
    }
}

impl SummedFrame {
    /// `W N(−φ) M N(φ) W†` in place of `M`.
    #[inline(always)]
    fn place<S: Simd>(&self, simd: S, point: &mut Point) {
        let (x, h) = (point.x.load(simd), point.h.load(simd));
        let (monodromy, error) = (point.u.load(simd), point.error.load(simd));
        let (phase, phase_error) = self.phase.lanes(x, h);
        // A rotation about the third axis moves only the other two parts.
        let across = monodromy.0[1].abs() + monodromy.0[2].abs() + error;
        let mut frame_error = phase
            .abs()
            .mul_add(PRODUCT_ROUNDING, phase_error)
            .min(1.0)
            .mul_add(across, PRODUCT_ROUNDING);
        let mut dressing = monodromy;
        for (part, sum) in dressing.0.iter_mut().zip(&self.dressing) {
            let (value, error) = sum.lanes(x, h);
            (*part, frame_error) = (value, frame_error + error);
        }
        let frame = dressing * Quaternion::splat(simd, self.basis) * Quaternion::phase(-phase);
        let norm = Lanes::splat(simd, 1.0) / frame.norm_squared();
        point.u = Quaternion::store(frame.conjugating(monodromy).scaled(norm));
        point.error = Block::store(frame_error.mul_add(2.0, error));
    }
}

impl Plan {
    /// Multiplies each point by `N(Φ)`.
    #[inline(always)]
    fn advance<S: Simd>(&self, simd: S, points: &mut [Point]) {
        for point in points {
            let x = point.x.load(simd);
            let (total, error) = self.total.lanes(x, point.h.load(simd));
            let rounding = x.mul_add(
                PRODUCT_ROUNDING * self.total.leading(),
                PRODUCT_ROUNDING + self.omitted,
            );
            let ((sin, cos), [w, x, y, z]) = (math::sin_cos(total), point.u.load(simd).0);
            point.u = Quaternion::store(Quaternion([
                cos * w - sin * z,
                cos * x - sin * y,
                cos * y + sin * x,
                cos * z + sin * w,
            ]));
            point.error = Block::store(point.error.load(simd) + error + rounding);
        }
    }

    /// The propagator over the period that starts at `anchor`. Without an anchor, `M` itself, which is
    /// enough for `θ`.
    pub(crate) fn monodromy(
        &self,
        level: Level,
        points: &mut [Point],
        anchor: Option<&SummedFrame>,
    ) {
        vectorised!(level, simd => self.multiply(simd, points, anchor));
    }

    #[inline(always)]
    fn multiply<S: Simd>(&self, simd: S, points: &mut [Point], anchor: Option<&SummedFrame>) {
        let transitions = &mut Transitions::default();
        for point in &mut *points {
            let x = point.x.load(simd);
            let h = Lanes::splat(simd, 1.0) / x;
            point.h = Block::store(h);
            point.u = Quaternion::store(Quaternion::splat(simd, Quaternion::ONE));
            point.error = match anchor {
                Some(_) => Block::ZERO,
                None => Block::store(self.frame_error.error_lanes(x, h)),
            };
        }
        // From the anchor to the end of the period, `N(Φ)`, and from its start to the anchor.
        let (count, passed) = (
            self.crossings.len(),
            anchor.map_or(0, |anchor| anchor.passed),
        );
        let mut known = None;
        for place in (passed..=count).chain(0..passed) {
            let Some(crossing) = self.crossings.get(place) else {
                self.advance(simd, points);
                continue;
            };
            let kind = (crossing.family, crossing.subtracted);
            if known.replace(kind) != Some(kind) {
                crossing.transitions(simd, points, transitions);
            }
            crossing.apply(simd, points, transitions);
        }
        if let Some(anchor) = anchor {
            for point in points {
                anchor.place(simd, point);
            }
        }
    }
}
