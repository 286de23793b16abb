//! The derivative of the monodromy, from those of the Voros symbols.
//!
//! A crossing's factor is `(τ cos σ, r sin 2X, r cos 2X, τ sin σ)`, in the notation of `wkb::monodromy`.

use std::f64::consts::TAU;

use super::bloch::SLOPE_ORDER;
use super::nodes::Orders;
use super::symbols::{QUADRATURE_ROUNDING, Symbols};
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::wkb::sums::stokes_phase::stokes_derivative;

/// A derivative in `β` makes `r`, `τ`, `σ` and their errors larger by at most `1 + SLOPE_ORDER/β`: each is at worst an
/// exponential, or a power as high as those of the series.
const STEEPEST_POWER: f64 = SLOPE_ORDER as f64;
/// The error of `U` counts in `∂U` as often as it does in Duhamel's formula. That also covers the pairs left out,
/// whose phases change no faster than `∫|∂f|`.
const DUHAMEL_ERRORS: f64 = 3.0;

/// The derivative of the matrix of a [`Point`] in one variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct PointSlope {
    pub(crate) du: Quaternion<Block>,
    /// The error of its own series, and what the error of the matrix adds to that.
    pub(crate) own_error: Block,
    pub(crate) inherited_error: Block,
}

/// How a crossing answers a change of its `β`.
#[derive(Clone, Copy, Default)]
struct Response {
    factor: Quaternion<Block>,
    stokes_series: Orders,
}

#[derive(Default)]
pub(super) struct Slopes {
    pub(super) symbols: Symbols,
    responses: Vec<Response>,
}

impl Slopes {
    /// Prepares for the derivatives of `values`, whose monodromy has been found.
    pub(super) fn prepare(&mut self, level: Level, values: &Symbols) {
        self.responses
            .resize(values.crossings.len(), Response::default());
        vectorised!(level, simd => for (crossing, response) in values.crossings.iter().zip(&mut self.responses) {
            let [w, x, y, z] = crossing.factor.load(simd).0;
            // (ln τ)' = r²/2τ².
            let growth = x.mul_add(x, y * y) / w.mul_add(w, z * z) * 0.5;
            let turn = stokes_derivative(crossing.exponent.load(simd) * (1.0 / TAU)) * (1.0 / TAU);
            let factor = [w.mul_sub(growth, z * turn), x * -0.5, y * -0.5, z.mul_add(growth, w * turn)];
            response.factor = Quaternion::store(Quaternion(factor));
            response.stokes_series = crossing.beta.stokes_rate(simd, values.stride(), SLOPE_ORDER);
        });
    }

    /// From the derivatives that `symbols` has collected. `peak` bounds that of the field.
    pub(super) fn of_monodromy(
        &mut self,
        level: Level,
        values: &Symbols,
        point: &Point,
        peak: Block,
    ) -> PointSlope {
        vectorised!(level, simd => self.multiply(simd, values, point, peak.load(simd)))
    }

    #[inline(always)]
    fn multiply<S: Simd>(
        &mut self,
        simd: S,
        values: &Symbols,
        point: &Point,
        peak: Lanes<S>,
    ) -> PointSlope {
        let (x, zero) = (values.x.load(simd), Lanes::splat(simd, 0.0));
        let (mut u, mut du) = (
            Quaternion::splat(simd, Quaternion::ONE),
            Quaternion([zero; 4]),
        );
        // `gain` is how many times the error of the matrix counts.
        let size = x * peak * TAU;
        let (mut error, mut gain) = (size * QUADRATURE_ROUNDING, size * DUHAMEL_ERRORS);
        for (index, (crossing, response)) in
            values.crossings.iter().zip(&self.responses).enumerate()
        {
            let stokes = self.symbols.crossings[index].beta.times(
                simd,
                &response.stokes_series,
                values.stride(),
                SLOPE_ORDER,
            );
            self.symbols.take_out(simd, index, &stokes, SLOPE_ORDER);
            let (own, factor, by_beta) = (
                &self.symbols.crossings[index],
                crossing.factor.load(simd),
                response.factor.load(simd),
            );
            let (beta, beta_error) = own.beta.sum(x, SLOPE_ORDER);
            let mut change = by_beta.scaled(beta);
            error = by_beta.norm_squared().sqrt().mul_add(beta_error, error);
            gain += beta.abs() + beta.abs() * STEEPEST_POWER / crossing.exponent.load(simd).abs();
            if index > 0 {
                let ((phase, phase_error), [_, first, second, _]) =
                    (own.phase.sum(x, SLOPE_ORDER), factor.0);
                change = change + Quaternion([zero, second, -first, zero]).scaled(phase + phase);
                error += first.mul_add(first, second * second).sqrt() * phase_error * 2.0;
                gain += phase.abs() * 2.0;
            }
            gain += change.norm_squared().sqrt();
            (u, du) = (factor * u, factor * du + change * u);
        }
        let (total, total_error) = self.symbols.total.sum(x, SLOPE_ORDER);
        let turned = Quaternion([zero, zero, zero, total]) * point.u.load(simd);
        PointSlope {
            du: Quaternion::store(values.advance.load(simd) * du + turned),
            own_error: Block::store(error + total_error),
            inherited_error: Block::store((gain + total.abs()) * point.error.load(simd)),
        }
    }
}
