//! Jets of a length that is known at compile time, whose arithmetic is unrolled.

use super::Number;
use crate::math::simd::*;

/// Arithmetic on the first `length` of `TERMS` Taylor coefficients.
#[derive(Clone, Copy)]
pub(crate) struct Truncated<S, N, const TERMS: usize> {
    simd: S,
    pub(crate) zero: N,
}

impl<S: Simd, N: Number<S>, const TERMS: usize> Truncated<S, N, TERMS> {
    #[inline(always)]
    pub(crate) fn new(simd: S) -> Self {
        Truncated {
            simd,
            zero: N::real(Lanes::splat(simd, 0.0)),
        }
    }

    #[inline(always)]
    pub(crate) fn times(self, factor: f64, number: N) -> N {
        number.scaled(Lanes::splat(self.simd, factor))
    }

    /// `sum + a b`.
    #[inline(always)]
    pub(crate) fn add_product(
        self,
        mut sum: [N; TERMS],
        [a, b]: [&[N; TERMS]; 2],
        length: usize,
    ) -> [N; TERMS] {
        for i in 0..TERMS {
            for j in 0..TERMS {
                if i + j < length {
                    sum[i + j] = sum[i + j].plus_product(a[i], b[j]);
                }
            }
        }
        sum
    }

    #[inline(always)]
    pub(crate) fn product(self, factors: [&[N; TERMS]; 2], length: usize) -> [N; TERMS] {
        self.add_product([self.zero; TERMS], factors, length)
    }

    /// `factor · a'`.
    #[inline(always)]
    pub(crate) fn slope(self, factor: f64, a: &[N; TERMS], length: usize) -> [N; TERMS] {
        let mut slope = [self.zero; TERMS];
        for n in 0..length {
            slope[n] = self.times(factor * (n + 1) as f64, a[n + 1]);
        }
        slope
    }

    #[inline(always)]
    pub(crate) fn integral(self, start: N, slope: &[N; TERMS], length: usize) -> [N; TERMS] {
        let mut integral = [start; TERMS];
        for n in 1..length {
            integral[n] = self.times(1.0 / n as f64, slope[n - 1]);
        }
        integral
    }

    /// `a/b` by long division, where `first` is `1/b[0]`.
    #[inline(always)]
    pub(crate) fn quotient(
        self,
        mut a: [N; TERMS],
        b: &[N; TERMS],
        first: N,
        length: usize,
    ) -> [N; TERMS] {
        for i in 0..length {
            a[i] = a[i].times(first);
            let negated = self.times(-1.0, a[i]);
            for j in 1..TERMS {
                if i + j < length {
                    a[i + j] = a[i + j].plus_product(negated, b[j]);
                }
            }
        }
        a
    }

    /// `1/ε` on the sheet where it starts with `first`, from `ε² (1/ε)' = −(ε²)'/2ε`.
    #[inline(always)]
    pub(crate) fn inverse_root(self, square: &[N; TERMS], first: N, length: usize) -> [N; TERMS] {
        let (mut root, scale) = ([self.zero; TERMS], first.times(first));
        for i in 0..length {
            root[i] = if i == 0 { first } else { root[i].times(scale) };
            for j in 1..TERMS {
                if i + j < length {
                    let weight = j as f64 / (2 * (i + j)) as f64 - 1.0;
                    root[i + j] = root[i + j].plus_product(self.times(weight, square[j]), root[i]);
                }
            }
        }
        root
    }
}
