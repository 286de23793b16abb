//! The series of eight sets: their Stokes phases, and their sums.

use std::f64::consts::TAU;

use super::LANES_ORDER;
use super::nodes::Orders;
use crate::math::jets::Number;
use crate::math::simd::*;
use crate::methods::wkb::series::STIRLING;
use crate::methods::wkb::sums::sum::{LATER_SAFETY, TAIL_SAFETY};

pub(super) const TERMS: usize = LANES_ORDER + 1;
/// A series in `1/S` that starts with `t` goes on with about `44 t³`, if `S` is the action between two crossings.
/// Twice that stands in for the trend at the first cut, where there is none yet.
const FIRST_TREND: f64 = 100.0;

/// A series `Σ c_k h^(k−1)` of each set, with the noise of its coefficients.
#[derive(Clone, Copy, Default)]
pub(super) struct Series {
    pub(super) value: Orders,
    pub(super) noise: Orders,
}

impl Series {
    pub(super) fn set(
        &mut self,
        lane: usize,
        orders: &[usize],
        mut term: impl FnMut(usize) -> [f64; 2],
    ) {
        for &k in orders {
            [self.value[k].0[lane], self.noise[k].0[lane]] = term(k);
        }
    }

    /// Adds `weight · other`, which starts at order 2.
    #[inline(always)]
    pub(super) fn add<S: Simd>(&mut self, simd: S, weight: f64, other: &Series, order: usize) {
        for k in 2..=order {
            self.value[k] = Block::store(
                other.value[k]
                    .load(simd)
                    .mul_add(weight, self.value[k].load(simd)),
            );
            self.noise[k] = Block::store(
                other.noise[k]
                    .load(simd)
                    .mul_add(weight.abs(), self.noise[k].load(simd)),
            );
        }
    }

    /// `1/δ` over `h`, where `δ = β/2π`, and its square, as power series in `h`.
    #[inline(always)]
    fn inverse_powers<S: Simd>(
        &self,
        simd: S,
        stride: usize,
        order: usize,
    ) -> [[Lanes<S>; TERMS]; 2] {
        let zero = Lanes::splat(simd, 0.0);
        let leading = (zero + 1.0) / self.value[0].load(simd);
        let (mut power, mut square) = ([zero; TERMS], [zero; TERMS]);
        power[0] = leading * TAU;
        for m in (stride..order - 1).step_by(stride) {
            for j in (stride..=m).step_by(stride) {
                power[m] = (-self.value[j].load(simd) * leading).mul_add(power[m - j], power[m]);
            }
        }
        for m in (0..order - 1).step_by(stride) {
            for j in (0..=m).step_by(stride) {
                square[m] = power[j].mul_add(power[m - j], square[m]);
            }
        }
        [power, square]
    }

    /// The derivative of the Stokes phase in this `β`, as a power series in `h` up to `order`.
    #[inline(always)]
    pub(super) fn stokes_rate<S: Simd>(&self, simd: S, stride: usize, order: usize) -> Orders {
        let [_, square] = self.inverse_powers(simd, stride, order);
        let (mut rate, mut power) = (Orders::default(), square);
        for (j, coefficient) in STIRLING[..order / 2].iter().enumerate() {
            let (first, weight) = (2 * j + 2, -coefficient * (2 * j + 1) as f64 / TAU);
            for m in (0..=order - first).rev().filter(|m| m % stride == 0) {
                let mut next = Lanes::splat(simd, 0.0);
                for i in (0..=m).step_by(stride) {
                    next = power[i].mul_add(square[m - i], next);
                }
                rate[first + m] =
                    Block::store(power[m].mul_add(weight, rate[first + m].load(simd)));
                power[m] = next;
            }
        }
        rate
    }

    /// This series times a power series that starts at `h²`.
    #[inline(always)]
    pub(super) fn times<S: Simd>(
        &self,
        simd: S,
        rate: &Orders,
        stride: usize,
        order: usize,
    ) -> Series {
        let mut product = Series::default();
        for k in (2..=order).step_by(stride) {
            let (mut value, mut noise) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 0.0));
            for i in (0..=k - 2).step_by(stride) {
                let factor = rate[k - i].load(simd);
                value = factor.mul_add(self.value[i].load(simd), value);
                noise = factor.abs().mul_add(self.noise[i].load(simd), noise);
            }
            (product.value[k], product.noise[k]) = (Block::store(value), Block::store(noise));
        }
        product
    }

    /// The series of the Stokes phase at this `β`, as `wkb::series` gives it for one set.
    #[inline(always)]
    pub(super) fn stokes_phase<S: Simd>(&self, simd: S, stride: usize, order: usize) -> Series {
        let (zero, leading) = (Lanes::splat(simd, 0.0), self.value[0].load(simd).inverse());
        let [mut power, square] = self.inverse_powers(simd, stride, order);
        let mut phase = Series::default();
        for (j, coefficient) in STIRLING[..order / 2].iter().enumerate() {
            let first = 2 * j + 2;
            for m in (0..(order - first) / stride + 1).rev() {
                let (m, mut noise, mut next) = (m * stride, zero, zero);
                for i in (0..=m).step_by(stride) {
                    noise = power[i].abs().mul_add(self.noise[m - i].load(simd), noise);
                    next = power[i].mul_add(square[m - i], next);
                }
                let k = first + m;
                let noise = noise * leading.abs() * (coefficient * (first - 1) as f64);
                phase.value[k] =
                    Block::store(power[m].mul_add(*coefficient, phase.value[k].load(simd)));
                phase.noise[k] = Block::store(noise + phase.noise[k].load(simd));
                power[m] = next;
            }
        }
        phase
    }

    /// The sum at `h = 1/x` and its error, cut at the even order where that is least, by the rule of `sums::sum`.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(&self, x: Lanes<S>, order: usize) -> (Lanes<S>, Lanes<S>) {
        let (simd, zero, one) = (x.simd, x * 0.0, Lanes::splat(x.simd, 1.0));
        let (h, mut power) = (one / x, one);
        // For each pair of orders: its terms, their noise, their size, and the part of that above the noise.
        let mut groups = [[zero; 4]; TERMS / 2 + 1];
        for k in 2..=order {
            power *= h;
            let (term, noise) = (
                self.value[k].load(simd) * power,
                self.noise[k].load(simd) * power,
            );
            let [terms, noises, size, clear] = &mut groups[k.div_ceil(2)];
            (*terms, *noises, *size) = (*terms + term, *noises + noise, *size + term.abs() + noise);
            *clear += term.abs().simd_gt(noise).select(term.abs() + noise, zero);
        }
        let (mut value, mut noise) = (groups[1][0], groups[1][1]);
        let (mut best, mut least) = (value, zero + f64::INFINITY);
        for cut in 2..=order / 2 {
            (value, noise) = (value + groups[cut][0], noise + groups[cut][1]);
            let [last, before, earlier] = [groups[cut][2], groups[cut - 1][2], groups[cut - 2][2]];
            let trend = match cut {
                2 => (before * before * FIRST_TREND).min(1.0),
                _ => before.simd_lt(earlier).select(before / earlier, one),
            };
            let fall = last.simd_lt(before).select(last / before, one);
            let mut error =
                noise + fall.max(trend).mul_add(TAIL_SAFETY, 1.0) * trend.mul_add(before, last);
            for later in &groups[cut + 1..=order / 2] {
                error += later[3] * LATER_SAFETY;
            }
            let better = error.simd_lt(least);
            (best, least) = (better.select(value, best), better.select(error, least));
        }
        let error = x.mul_add(self.noise[0].load(simd), least + self.noise[1].load(simd));
        (
            x.mul_add(self.value[0].load(simd), self.value[1].load(simd) + best),
            error,
        )
    }
}
