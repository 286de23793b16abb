//! Where a model keeps its Fourier amplitudes, and its field in lanes.

use crate::math::jets::Number;
use crate::math::simd::*;
use crate::model::drive::DECADE;
use crate::model::program::{Ball, Program};

/// Harmonic `n` of one component. The amplitude of its cosine is in `slot`, and that of its sine in the next.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) n: usize,
    pub(super) axis: usize,
    pub(super) slot: usize,
}

pub(super) struct Harmonics {
    /// The slot of each component's mean, unless the model lacks the component.
    pub(super) means: [Option<usize>; 3],
    /// By ascending harmonic.
    pub(super) terms: Vec<Term>,
    /// The highest harmonic.
    pub(super) degree: usize,
    /// The axis across the field's plane, if the model lacks a component.
    pub(super) normal: Option<usize>,
}

impl Harmonics {
    pub(super) fn of(program: &dyn Program) -> Harmonics {
        let slots: Vec<Ball> = (0..program.outline().constants)
            .map(|slot| Ball::exact(slot as f64))
            .collect();
        let field = program
            .polynomials(&slots)
            .expect("the drive is a trigonometric polynomial");
        let mut terms = Vec::new();
        for (axis, component) in field.iter().enumerate() {
            terms.extend(component.waves().map(|wave| Term {
                n: wave.n as usize,
                axis,
                slot: wave.cos.mid as usize,
            }));
        }
        terms.sort_by_key(|term| term.n);
        let means =
            field.map(|component| component.amplitudes.first().map(|mean| mean.mid as usize));
        Harmonics {
            degree: terms.last().map_or(0, |term| term.n),
            normal: means.iter().position(Option::is_none),
            means,
            terms,
        }
    }

    /// Of a constant field along the third axis.
    pub(super) fn bias() -> Harmonics {
        Harmonics {
            means: [None, None, Some(0)],
            terms: Vec::new(),
            degree: 0,
            normal: Some(0),
        }
    }

    /// The distance over which the highest harmonic changes by a few e-folds.
    pub(super) fn scale(&self) -> f64 {
        DECADE / self.degree.max(1) as f64
    }

    /// Whether only every second order of the series is there.
    pub(super) fn stride(&self) -> usize {
        1 + usize::from(self.normal.is_some())
    }

    /// `f` and `f'`, from `cos s` and `sin s`.
    #[inline(always)]
    pub(super) fn field<S: Simd, N: Number<S>>(
        &self,
        simd: S,
        amplitudes: &[Block],
        cos: N,
        sin: N,
    ) -> [[N; 3]; 2] {
        let [[x, dx], [y, dy], [z, dz]] = self.taylor(simd, amplitudes, cos, sin);
        [[x, y, z], [dx, dy, dz]]
    }

    /// The first Taylor coefficients of each component.
    #[inline(always)]
    pub(super) fn taylor<S: Simd, N: Number<S>, const LENGTH: usize>(
        &self,
        simd: S,
        amplitudes: &[Block],
        cos: N,
        sin: N,
    ) -> [[N; LENGTH]; 3] {
        let mut jets = [[N::real(Lanes::splat(simd, 0.0)); LENGTH]; 3];
        for (jet, mean) in jets.iter_mut().zip(self.means) {
            if let Some(slot) = mean {
                jet[0] = N::real(amplitudes[slot].load(simd));
            }
        }
        let (mut n, mut cos_n, mut sin_n) = (1, cos, sin);
        for term in &self.terms {
            while n < term.n {
                let product = sin_n.times(sin).scaled(Lanes::splat(simd, -1.0));
                (cos_n, sin_n) = (
                    product.plus_product(cos_n, cos),
                    sin_n.times(cos).plus_product(cos_n, sin),
                );
                n += 1;
            }
            let (mut a, mut b) = (
                amplitudes[term.slot].load(simd),
                amplitudes[term.slot + 1].load(simd),
            );
            for (order, coefficient) in jets[term.axis].iter_mut().enumerate() {
                *coefficient = coefficient.plus_scaled(a, cos_n).plus_scaled(b, sin_n);
                let rate = n as f64 * (1.0 / (order + 1) as f64);
                (a, b) = (b * rate, a * -rate);
            }
        }
        jets
    }
}
