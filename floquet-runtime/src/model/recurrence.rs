//! The Taylor recurrence of a direct step, for a trigonometric polynomial of degree `d` in each lane.
//!
//! In `y = tan((s − s₀)/2)` such a field is rational, and the equation is `(1 + y²)^(d+1) u' = P(y) u`, where
//! `P` is a pure quaternion of degree `2d`. So each Taylor term of `u` follows from the last `2d + 2` alone:
//!
//! ```text
//! (k + 1) u_(k+1) = Σ_j P_j u_(k−j) + Σ_(odd j) (k − j) D_j u_(k−j),   Σ_j D_j y^(j+1) = 1 − (1 + y²)^(d+1).
//! ```

use std::ops::Range;

use crate::math::jets::RECIPROCAL;
use crate::math::number::{Fused, Stored, parts};
use crate::math::simd::*;

/// The highest degree. Past it the recurrence is no shorter than a product with the field's Taylor series.
pub(crate) const MAX_DEGREE: usize = 3;
/// The most terms that one follows from.
pub(crate) const LAGS: usize = 2 * MAX_DEGREE + 2;
/// The highest order of a step. The longest needs about 60.
pub(crate) const MAX_STEP_ORDER: usize = 72;

/// A recurrence, and its terms so far.
pub struct Recurrence {
    pub(crate) degree: usize,
    /// For each component of `P`, a bit for each `j` at which it has a term.
    pub(crate) lags: [u16; 3],
    pub(crate) field: [[Block; LAGS]; 3],
    pub(crate) drag: [Block; LAGS],
    /// `u_k` is at `LAGS + k`, after zeros.
    pub(crate) terms: [[Block; 4]; LAGS + MAX_STEP_ORDER + 1],
}

impl Default for Recurrence {
    fn default() -> Self {
        let mut terms = [[Block::ZERO; 4]; _];
        terms[LAGS][0] = Block::splat(1.0);
        Recurrence {
            degree: 0,
            lags: [0; 3],
            field: Default::default(),
            drag: Default::default(),
            terms,
        }
    }
}

/// The recurrence of a compiled model.
pub trait StepFormulas {
    /// `(k + 1) u_(k+1)`, from `u(j) = u_(k−j)`, `field(axis, j) = P_j` and `drag(j) = (k − j) D_j`.
    fn term<N: Fused>(
        u: impl Fn(usize) -> [N; 4],
        field: impl Fn(usize, usize) -> N,
        drag: impl Fn(usize) -> N,
    ) -> [N; 4];
}

impl Recurrence {
    /// The terms up to `u_k`, as far back as any recurrence looks, and the place of the next.
    #[inline(always)]
    fn around(terms: &mut [[Block; 4]], k: usize) -> &mut [[Block; 4]; LAGS + 1] {
        terms[k + 1..]
            .first_chunk_mut()
            .expect("the order is within its limit")
    }

    /// Finds `u_(k+1)` for each `k` in `orders`, by the formulas `F`.
    pub fn extend_by<F: StepFormulas>(&mut self, level: Level, orders: Range<usize>) {
        let Recurrence {
            field, drag, terms, ..
        } = self;
        vectorised!(level, simd => for k in orders {
            let (terms, order, share) = (Self::around(terms, k), f64::from(k as u32), RECIPROCAL[k + 1]);
            for lane in parts(simd) {
                let next = F::term(
                    #[inline(always)] |j| {
                        let [w, x, y, z] = &terms[LAGS - 1 - j];
                        [w.part(simd, lane), x.part(simd, lane), y.part(simd, lane), z.part(simd, lane)]
                    },
                    #[inline(always)] |axis, j| field[axis][j].part(simd, lane),
                    #[inline(always)] |j| drag[j].part(simd, lane) * (order - j as f64),
                );
                for part in 0..4 {
                    terms[LAGS][part].set_part(lane, next[part] * share);
                }
            }
        })
    }

    /// The same as a loop, for any model.
    pub(crate) fn extend(&mut self, level: Level, orders: Range<usize>) {
        let Recurrence {
            degree,
            lags,
            field,
            drag,
            terms,
        } = self;
        vectorised!(level, simd => for k in orders {
            let (terms, zero) = (Self::around(terms, k), Lanes::splat(simd, 0.0));
            let mut sums = [zero; 4];
            for j in (0..(2 * *degree + 2).min(k + 1).min(LAGS)).rev() {
                let u = &terms[LAGS - 1 - j];
                if j % 2 == 1 {
                    add_product::<0, _>(&mut sums, drag[j].load(simd) * f64::from((k - j) as u32), u);
                }
                if lags[0] >> j & 1 == 1 {
                    add_product::<1, _>(&mut sums, field[0][j].load(simd), u);
                }
                if lags[1] >> j & 1 == 1 {
                    add_product::<2, _>(&mut sums, field[1][j].load(simd), u);
                }
                if lags[2] >> j & 1 == 1 {
                    add_product::<3, _>(&mut sums, field[2][j].load(simd), u);
                }
            }
            let share = RECIPROCAL[k + 1];
            for (term, sum) in terms[LAGS].iter_mut().zip(sums) {
                *term = Block::store(sum * share);
            }
        })
    }
}

/// Adds `g e u` to `sums`, where `e` is `1`, `i`, `j` or `k`.
#[inline(always)]
fn add_product<const UNIT: usize, S: Simd>(sums: &mut [Lanes<S>; 4], g: Lanes<S>, u: &[Block; 4]) {
    /// For each unit, a bit for each part of the product that has a minus sign.
    const NEGATED: [u8; 4] = [0, 0b0101, 0b1001, 0b0011];
    for (part, sum) in sums.iter_mut().enumerate() {
        let factor = if NEGATED[UNIT] >> part & 1 == 1 {
            -g
        } else {
            g
        };
        *sum = factor.mul_add(u[part ^ UNIT].load(g.simd), *sum);
    }
}
