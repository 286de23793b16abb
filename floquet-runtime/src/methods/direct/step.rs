//! Eight Taylor steps at once, each with a bound on its error.
//!
//! Round the middle of a step, `u' = g u` with `g = x f` as a pure quaternion, so
//! `(k + 1) u_(k+1) = Σ_j g_j u_(k−j)`. One series serves both halves: `U = u(1) u(−1)†`. The flow is
//! unitary, so the error is at most the integral of the defect, the products `g_j u_k` left out.

use crate::math::ball::ROUNDING;
use crate::math::jets::RECIPROCAL;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;

/// The most Taylor coefficients of the field in one step.
pub(crate) const FIELD_TERMS: usize = 32;
/// The most Taylor coefficients of the propagator. The longest stride needs about 45 at the floor.
const MAX_ORDER: usize = 72;
/// The rounding error of a step, over the sum of the sizes of its terms. Modelled, not proved: the long
/// accuracy run checks it.
const STEP_ROUNDING: f64 = 1.5 * ROUNDING;

/// Storage for the series of a block of steps.
pub(crate) struct Series {
    field: [[Block; FIELD_TERMS]; 3],
    /// `Σ_{i≥j} |g_i|`.
    field_tail: [Block; FIELD_TERMS + 1],
    state: [[Block; 4]; MAX_ORDER + 1],
    size: [Block; MAX_ORDER + 1],
    /// `u(−1)`.
    pub(super) back: Quaternion<Block>,
}

impl Default for Series {
    fn default() -> Self {
        Series {
            field: [[Block::ZERO; FIELD_TERMS]; 3],
            field_tail: [Block::ZERO; FIELD_TERMS + 1],
            state: [[Block::ZERO; 4]; MAX_ORDER + 1],
            size: [Block::ZERO; MAX_ORDER + 1],
            back: Quaternion::default(),
        }
    }
}

/// `Σ_j g_j u_(k−j)` for one component of the field, the newest term last.
#[inline(always)]
fn convolve<S: Simd>(simd: S, field: &[Block], state: &[[Block; 4]]) -> [Lanes<S>; 4] {
    let count = field.len().min(state.len());
    let mut sum = [Lanes::splat(simd, 0.0); 4];
    for (g, u) in field[..count]
        .iter()
        .rev()
        .zip(&state[state.len() - count..])
    {
        let g = g.load(simd);
        for part in 0..4 {
            sum[part] = g.mul_add(u[part].load(simd), sum[part]);
        }
    }
    sum
}

impl Series {
    /// The propagators, their errors and the order, for `g = scale · gain · field` in a variable that runs from −1 to 1.
    /// The order rises until every truncation error is within `target`.
    #[inline(always)]
    pub(crate) fn solve<S: Simd>(
        &mut self,
        field: [&[Block]; 3],
        scale: f64,
        gain: Lanes<S>,
        target: Lanes<S>,
    ) -> (Quaternion<Block>, Block, usize) {
        let simd = gain.simd;
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let terms = field[0].len().max(field[1].len()).max(field[2].len());
        let mut tail = zero;
        for j in (0..terms).rev() {
            for (stored, given) in self.field.iter_mut().zip(field) {
                if j < given.len() {
                    let g = given[j].load(simd) * scale * gain;
                    stored[j] = Block::store(g);
                    tail += g.abs();
                }
            }
            self.field_tail[j] = Block::store(tail);
        }
        self.state[0] = [Block::store(one), Block::ZERO, Block::ZERO, Block::ZERO];
        self.size[0] = Block::store(one);

        let (mut order, mut defect) = (0, zero);
        while order < MAX_ORDER {
            let known = &self.state[..=order];
            let mut next = [zero; 4];
            if !field[0].is_empty() {
                let [w, x, y, z] = convolve(simd, &self.field[0][..field[0].len()], known);
                next = [-x, w, -z, y];
            }
            if !field[1].is_empty() {
                let [w, x, y, z] = convolve(simd, &self.field[1][..field[1].len()], known);
                next = [next[0] - y, next[1] + z, next[2] + w, next[3] - x];
            }
            if !field[2].is_empty() {
                let [w, x, y, z] = convolve(simd, &self.field[2][..field[2].len()], known);
                next = [next[0] - z, next[1] - y, next[2] + x, next[3] + w];
            }
            order += 1;
            let mut size = zero;
            for (stored, part) in self.state[order].iter_mut().zip(next) {
                let term = part * RECIPROCAL[order];
                *stored = Block::store(term);
                size += term.abs();
            }
            self.size[order] = Block::store(size);
            let share = 2.0 * RECIPROCAL[order + 1];
            if (size * tail * share).simd_le(target).all_true() || order == MAX_ORDER {
                defect = zero;
                for j in 0..terms.min(order + 1) {
                    defect = self.field_tail[j]
                        .load(simd)
                        .mul_add(self.size[order - j].load(simd), defect);
                }
                defect *= share;
                if defect.simd_le(target).all_true() {
                    break;
                }
            }
        }

        // Small terms first. `same` has the parity of k, `other` the opposite one.
        let (mut same, mut other, mut size) = ([zero; 4], [zero; 4], zero);
        for k in (1..=order).rev() {
            (same, other) = (other, same);
            for (sum, term) in same.iter_mut().zip(&self.state[k]) {
                *sum += term.load(simd);
            }
            size += self.size[k].load(simd);
        }
        let (odd, mut even) = (Quaternion(same), Quaternion(other));
        even.0[0] += one;
        let u = (even + odd) * (even + odd.scaled(-one)).adjoint();
        let error = defect + size * STEP_ROUNDING;
        self.back = Quaternion::store(even + odd.scaled(-one));
        (Quaternion::store(u), Block::store(error), order)
    }

    /// The propagators from the start of the steps that were last solved to `order`, up to `−place` and to `place`.
    /// Their errors are within those of the whole steps.
    #[inline(always)]
    pub(crate) fn up_to<S: Simd>(
        &self,
        simd: S,
        order: usize,
        place: f64,
    ) -> [Quaternion<Lanes<S>>; 2] {
        let [even, odd] = self.even_and_odd(simd, order, place);
        let back = self.back.load(simd).adjoint();
        [
            (even + odd.scaled(Lanes::splat(simd, -1.0))) * back,
            (even + odd) * back,
        ]
    }

    /// The two parts of `u(place)`.
    #[inline(always)]
    pub(super) fn even_and_odd<S: Simd>(
        &self,
        simd: S,
        order: usize,
        place: f64,
    ) -> [Quaternion<Lanes<S>>; 2] {
        let (zero, square) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, place * place));
        let mut parts = [Quaternion([zero; 4]); 2];
        // One after the other, since both would not fit the registers.
        for (parity, stored) in parts.iter_mut().enumerate() {
            let mut sum = [zero; 4];
            for half in (0..(order + 2 - parity) / 2).rev() {
                let term = &self.state[2 * half + parity];
                for part in 0..4 {
                    sum[part] = sum[part].mul_add(square, term[part].load(simd));
                }
            }
            *stored = Quaternion(sum);
        }
        [parts[0], parts[1].scaled(Lanes::splat(simd, place))]
    }

    /// A bound on `|u|` within `radius` of the middle, where the step's half-width is 1.
    #[inline(always)]
    pub(crate) fn majorant<S: Simd>(&self, simd: S, order: usize, radius: f64) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, 0.0);
        for size in self.size[..=order].iter().rev() {
            sum = sum.mul_add(radius, size.load(simd));
        }
        sum
    }

    /// The mean of `U† σ3 U` over the steps that were last solved to `order`, and its rounding error. It is
    /// exact for the polynomials: the mean of `t^(j+k)` is `1/(j + k + 1)`, or zero.
    #[inline(always)]
    pub(super) fn heisenberg_mean<S: Simd>(&self, simd: S, order: usize) -> ([Block; 3], Block) {
        let zero = Lanes::splat(simd, 0.0);
        let (mut mean, mut size, mut weighted_size) = ([zero; 3], zero, zero);
        for j in (0..=order).rev() {
            let a = Quaternion(self.state[j]).load(simd).0;
            let own = Lanes::splat(simd, 0.5 * RECIPROCAL[2 * j + 1]);
            let mut b = Quaternion(a).scaled(own).0;
            let mut k = j;
            while k >= 2 {
                k -= 2;
                let weight = Lanes::splat(simd, RECIPROCAL[j + k + 1]);
                for (sum, term) in b.iter_mut().zip(&self.state[k]) {
                    *sum = weight.mul_add(term.load(simd), *sum);
                }
            }
            // The vector part of a† σ3 b, which is symmetric in a and b.
            mean[0] += a[1].mul_add(b[3], a[3] * b[1]) - a[0].mul_add(b[2], a[2] * b[0]);
            mean[1] += a[0].mul_add(b[1], a[1] * b[0]) + a[2].mul_add(b[3], a[3] * b[2]);
            mean[2] += a[0].mul_add(b[0], a[3] * b[3]) - a[1].mul_add(b[1], a[2] * b[2]);
            size += self.size[j].load(simd);
            weighted_size = own.mul_add(self.size[j].load(simd), weighted_size);
        }
        let [x, y, z] = self.back.load(simd).rotating(mean);
        (
            [
                Block::store(x + x),
                Block::store(y + y),
                Block::store(z + z),
            ],
            Block::store(size * weighted_size * (2.0 * STEP_ROUNDING)),
        )
    }
}
