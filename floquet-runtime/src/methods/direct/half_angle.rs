//! One Taylor step for eight parameter sets, in the tangent of half the angle, with a bound on its error.
//!
//! `y = Y t` with `t` in `[−1, 1]`, and `U = u(1) u(−1)†`. The flow is unitary, so the error is at most the
//! integral of the defect. That is a polynomial, the products that the [`Recurrence`] has left out: the field
//! itself is exact.

use crate::math::ball::ROUNDING;
use crate::math::jets::RECIPROCAL;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::model::program::{Fourier, Program};
use crate::model::recurrence::{LAGS, MAX_DEGREE, MAX_STEP_ORDER, Recurrence};

/// The rounding error of a step, over the sum of the sizes of its terms. Twice that of a step in `s`, for the
/// roundings of `P` and `D` too. Modelled, not proved: the long accuracy run checks it.
const STEP_ROUNDING: f64 = 3.0 * ROUNDING;
/// The order at which the defect is first looked at, and how far below the last step's order. They and the
/// next affect only the time.
const FIRST_ORDER: usize = 6;
const ORDER_SLACK: usize = 4;
/// An order seldom gains more bits than this.
const BITS_PER_ORDER: u64 = 3;

/// `(1 + y²)^(d−n) (1 + iy)^(2n)` is `(1 + y²)^d e^(in(s−s₀))`. Its terms are real and imaginary by turns, and these
/// are their signed sizes.
fn expansion(degree: usize, n: usize) -> [f64; LAGS + 1] {
    let mut terms = [0.0; LAGS + 1];
    terms[0] = 1.0;
    for factor in 0..degree {
        for j in (1..=2 * degree).rev() {
            let before = if j > 1 { terms[j - 2] } else { 0.0 };
            terms[j] += match (factor < n, j % 2) {
                (false, _) => before,
                (true, 0) => -2.0 * terms[j - 1] - before,
                (true, _) => 2.0 * terms[j - 1] - before,
            };
        }
    }
    terms
}

#[inline(always)]
fn size<S: Simd>(simd: S, [w, x, y, z]: &[Block; 4]) -> Lanes<S> {
    (w.load(simd).abs() + x.load(simd).abs()) + (y.load(simd).abs() + z.load(simd).abs())
}

#[derive(Default)]
pub(super) struct HalfAngleStep {
    recurrence: Recurrence,
    /// The axis and the harmonic of each pair of amplitudes. The mean is harmonic 0.
    pub(super) waves: Vec<(usize, usize)>,
    /// The [`expansion`] of each harmonic, and `(1 + y²)^(d+1)`.
    expansions: [[f64; LAGS + 1]; MAX_DEGREE + 1],
    weight: [f64; LAGS + 1],
    /// `Y^j`.
    powers: [Block; LAGS + 1],
    /// `Σ_(i≥j) |P_i|` and `Σ_(i≥j) |D_i|`.
    tails: [[Block; 2]; LAGS],
    /// The order of the last step.
    pub(super) order: usize,
}

/// The highest harmonic that the model has, whatever its parameters.
pub(super) fn degree(field: &[Fourier<'_>; 3]) -> usize {
    let tops = field.iter().filter_map(|f| f.harmonics.last());
    tops.max().map_or(0, |&top| top as usize)
}

impl HalfAngleStep {
    /// Takes the zeros and the steady components of `field`, whose degree is at most `MAX_DEGREE`.
    pub(super) fn set_model(&mut self, field: &[Fourier<'_>; 3]) {
        let degree = degree(field);
        self.waves.clear();
        for (axis, f) in field.iter().enumerate() {
            let harmonics = [0].iter().take(f.amplitudes.len()).chain(f.harmonics);
            self.waves.extend(harmonics.map(|&n| (axis, n as usize)));
            let has = |j: &usize| {
                !f.harmonics.is_empty() || (j.is_multiple_of(2) && !f.amplitudes.is_empty())
            };
            self.recurrence.lags[axis] = (0..=2 * degree).filter(has).map(|j| 1 << j).sum();
        }
        if degree != self.recurrence.degree {
            self.expansions = std::array::from_fn(|n| expansion(degree, n));
            (self.weight, self.recurrence.degree) = (expansion(degree + 1, 0), degree);
        }
        self.order = 0;
    }

    /// For steps that reach `half` to either side.
    #[inline(always)]
    pub(super) fn set_width<S: Simd>(&mut self, half: Lanes<S>) {
        let (simd, (sin, cos)) = (half.simd, math::sin_cos(half * 0.5));
        let (reach, mut power) = (sin / cos, Lanes::splat(simd, 1.0));
        let top = 2 * self.recurrence.degree + 1;
        for stored in &mut self.powers[..=top + 1] {
            (*stored, power) = (Block::store(power), power * reach);
        }
        let mut tail = Lanes::splat(simd, 0.0);
        for j in (0..=top).rev() {
            let term = self.powers[j + 1].load(simd) * self.weight[j + 1];
            tail += term;
            (self.recurrence.drag[j], self.tails[j][1]) = (Block::store(-term), Block::store(tail));
        }
    }

    /// `P` round `centre`, for a cosine's and a sine's amplitude of each of `waves`, and the slowness `x`.
    #[inline(always)]
    fn set_field<S: Simd>(&mut self, amplitudes: &[[Block; 2]], centre: Lanes<S>, x: Lanes<S>) {
        let (simd, (sin, cos)) = (x.simd, math::sin_cos(centre));
        let (zero, degree) = (Lanes::splat(simd, 0.0), self.recurrence.degree);
        let mut harmonics = [(Lanes::splat(simd, 1.0), zero); MAX_DEGREE + 1];
        for n in 1..=degree {
            let (c, s) = harmonics[n - 1];
            harmonics[n] = (c.mul_sub(cos, s * sin), s.mul_add(cos, c * sin));
        }
        let field = &mut self.recurrence.field;
        for component in &mut *field {
            component[..=2 * degree + 1].fill(Block::ZERO);
        }
        for (&(axis, n), [a, b]) in self.waves.iter().zip(amplitudes) {
            let ((cos, sin), a, b) = (harmonics[n], a.load(simd), b.load(simd));
            let (mut even, mut odd) = (a.mul_add(cos, b * sin), b.mul_sub(cos, a * sin));
            for (term, &weight) in field[axis][..=2 * degree]
                .iter_mut()
                .zip(&self.expansions[n])
            {
                *term = Block::store(even.mul_add(weight, term.load(simd)));
                (even, odd) = (odd, even);
            }
        }
        let mut tail = zero;
        for j in (0..=2 * degree + 1).rev() {
            // ds = 2 dy/(1 + y²).
            let gain = (x + x) * self.powers[j + 1].load(simd);
            for component in &mut *field {
                let term = component[j].load(simd) * gain;
                (component[j], tail) = (Block::store(term), tail + term.abs());
            }
            self.tails[j][0] = Block::store(tail);
        }
    }

    /// A bound on the integral of the defect, whose terms have the powers from `order` on.
    #[inline(always)]
    fn defect<S: Simd>(&self, simd: S, order: usize) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, 0.0);
        for (j, [field, drag]) in self.tails[..2 * self.recurrence.degree + 2]
            .iter()
            .enumerate()
        {
            let weight = field
                .load(simd)
                .mul_add(RECIPROCAL[order + 1], drag.load(simd));
            sum = weight.mul_add(size(simd, &self.recurrence.terms[LAGS + order - j]), sum);
        }
        sum + sum
    }

    /// The propagators and their errors. The order rises until every truncation error is within `target`.
    #[inline(always)]
    pub(super) fn solve<S: Simd>(
        &mut self,
        program: &dyn Program,
        amplitudes: &[[Block; 2]],
        (centre, x): (Lanes<S>, Lanes<S>),
        target: Lanes<S>,
    ) -> (Quaternion<Lanes<S>>, Lanes<S>) {
        let (simd, inverse_target) = (x.simd, Lanes::splat(x.simd, 1.0) / target);
        self.set_field(amplitudes, centre, x);
        let mut orders = 0..self.order.saturating_sub(ORDER_SLACK).max(FIRST_ORDER);
        let defect = loop {
            self.order = orders.end;
            program.step_terms(simd.level(), &mut self.recurrence, orders);
            let defect = self.defect(simd, self.order);
            if defect.simd_le(target).all_true() || self.order == MAX_STEP_ORDER {
                break defect;
            }
            let mut excess = 0;
            for ratio in (defect * inverse_target).to_array() {
                excess = ratio.to_bits().max(excess);
            }
            let bits = excess.saturating_sub(1f64.to_bits()) >> (f64::MANTISSA_DIGITS - 1);
            orders =
                self.order..MAX_STEP_ORDER.min(self.order + 1 + (bits / BITS_PER_ORDER) as usize);
        };

        // Small terms first. `same` has the parity of k, `other` the opposite one.
        let zero = Quaternion([Lanes::splat(simd, 0.0); 4]);
        let (mut same, mut other, mut total) = (zero, zero, zero.0[0]);
        for term in self.recurrence.terms[LAGS + 1..=LAGS + self.order]
            .iter()
            .rev()
        {
            (same, other) = (other + Quaternion(*term).load(simd), same);
            total += size(simd, term);
        }
        let (odd, mut even) = (same, other);
        even.0[0] += 1.0;
        let back = even + odd.scaled(Lanes::splat(simd, -1.0));
        (
            (even + odd) * back.adjoint(),
            total.mul_add(STEP_ROUNDING, defect),
        )
    }
}
