//! Elementary functions in lanes, each good to a few roundings.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LN_2, LOG2_E, PI, SQRT_2};

use super::{Lanes, Select, Simd, SimdBase, SimdFloat};

/// The bits of an `f64` below its exponent.
const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
/// What an `f64` adds to its exponent when it stores it.
const EXPONENT_BIAS: f64 = 1023.0;
/// The last whole `x` whose `eˣ` is a normal number.
const LEAST_EXPONENT: f64 = -708.0;
/// Past this `eˣ` overflows.
const LARGEST_EXPONENT: f64 = 709.0;
/// Terms after the first of `sin r` and `cos r`: for `|r| ≤ π/4` the next is below 3e-18.
const SIN_COS_TERMS: usize = 8;
/// Terms of `eʳ − 1`: for `|r| ≤ ½ ln 2` the next is 1e-17 of the sum.
const EXP_TERMS: usize = 13;
/// Terms of `atan z` and `atanh z`: for `|z| ≤ 0.2` the next is 2e-17 of the sum.
const ARCTAN_TERMS: usize = 11;
/// `tan(π/16)` and `tan(3π/16)`, half way between multiples of π/8. Four digits keep `|z| ≤ 0.2`.
const HALF_WAY_SLOPES: [f64; 2] = [0.1989, 0.6682];
/// `tan(π/8)`.
const TAN_PI_8: f64 = 0.41421356237309503;
/// 2⁵²: the low bits of `n + INTEGER_SHIFT` are the integer `n`.
const INTEGER_SHIFT: f64 = 4_503_599_627_370_496.0;

/// The Taylor coefficients `sign^n / (first + step·n)!`, or the same without the factorial.
const fn series<const N: usize>(first: usize, step: usize, sign: f64, factorial: bool) -> [f64; N] {
    let mut terms = [0.0; N];
    let (mut n, mut numerator) = (0, 1.0);
    while n < N {
        let mut factor = first + step * n;
        let mut denominator = if factor == 0 { 1.0 } else { factor as f64 };
        while factorial && factor > 1 {
            factor -= 1;
            denominator *= factor as f64;
        }
        terms[n] = numerator / denominator;
        numerator *= sign;
        n += 1;
    }
    terms
}

/// `Σ coefficients[n] xⁿ`.
#[inline(always)]
pub(crate) fn horner<S: Simd>(coefficients: &[f64], x: Lanes<S>) -> Lanes<S> {
    let Some((&last, rest)) = coefficients.split_last() else {
        return Lanes::splat(x.simd, 0.0);
    };
    let mut sum = Lanes::splat(x.simd, last);
    for &coefficient in rest.iter().rev() {
        sum = sum.mul_add(x, coefficient);
    }
    sum
}

/// The same in two chains, which take half as long as one. The leading term is still added last.
#[inline(always)]
fn polynomial<S: Simd, const N: usize>(coefficients: &[f64; N], x: Lanes<S>) -> Lanes<S> {
    let square = x * x;
    let mut chains = [Lanes::splat(x.simd, coefficients[N - 1]); 2];
    chains[N % 2] = Lanes::splat(x.simd, coefficients[N - 2]);
    for n in (1..N - 2).rev() {
        chains[n % 2] = chains[n % 2].mul_add(square, coefficients[n]);
    }
    chains[0].mul_add(x, chains[1]).mul_add(x, coefficients[0])
}

/// `(sin x, cos x)`. Without fused multiply-add, `|x| > 1e6` costs one more rounding of `x`.
#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    // π/2 in pieces of 33 bits, whose products with a whole number below 2²⁰ are exact.
    const HALF_PI: [f64; 3] = [
        1.5707963267341256,
        6.077100506303966e-11,
        2.0222662487959506e-21,
    ];
    // Adding this rounds to a whole number of either sign, whose low bits are then those of the sum.
    const ROUNDING_SHIFT: f64 = 1.5 * INTEGER_SHIFT;
    let shifted = x.mul_add(FRAC_2_PI, ROUNDING_SHIFT);
    let quarters = shifted - ROUNDING_SHIFT;
    let mut r = x;
    for piece in HALF_PI {
        r = quarters.mul_add(-piece, r);
    }
    let r2 = r * r;
    let sin = (-r * r2).mul_add(
        polynomial(&const { series::<SIN_COS_TERMS>(3, 2, -1.0, true) }, r2),
        r,
    );
    let cos = (-r2).mul_add(
        polynomial(&const { series::<SIN_COS_TERMS>(2, 2, -1.0, true) }, r2),
        1.0,
    );
    // An odd quadrant swaps the two, and its second bit is the sign of the sine.
    let (quadrant, sign) = (shifted.to_bits(), (-0f64).to_bits());
    let swap = (quadrant & 1).simd_eq(1);
    let (sin, cos) = (swap.select(cos, sin), swap.select(sin, cos));
    (
        Lanes::from_bits(sin.to_bits() ^ ((quadrant << (u64::BITS - 2)) & sign)),
        Lanes::from_bits(cos.to_bits() ^ (((quadrant + 1) << (u64::BITS - 2)) & sign)),
    )
}

/// `x` as `n ln 2 + r`, with a whole `n` and `|r| ≤ ½ ln 2`.
#[inline(always)]
fn twos_and_rest<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    // ln 2 in two pieces, the first so short that its product with `twos` is exact.
    const LOG_2: [f64; 2] = [0.6931471803691238, 1.9082149292705877e-10];
    let twos = (x * LOG2_E).round_ties_even();
    (twos, twos.mul_add(-LOG_2[1], twos.mul_add(-LOG_2[0], x)))
}

/// `2ⁿ` for a whole `n`.
#[inline(always)]
fn power_of_two<S: Simd>(n: Lanes<S>) -> Lanes<S> {
    Lanes::from_bits((n + (INTEGER_SHIFT + EXPONENT_BIAS)).to_bits() << MANTISSA_BITS)
}

/// `[eˣ, e⁻ˣ]` for `|x| ≤ 708`.
#[inline(always)]
pub(crate) fn exp_and_inverse<S: Simd>(x: Lanes<S>) -> [Lanes<S>; 2] {
    const HALF: usize = EXP_TERMS / 2;
    let (twos, r) = twos_and_rest(x);
    let r2 = r * r;
    // cosh r − 1 and sinh r/r.
    let even = r2 * horner(&const { series::<HALF>(2, 2, 1.0, true) }, r2);
    let odd = horner(&const { series::<{ HALF + 1 }>(1, 2, 1.0, true) }, r2);
    let (up, down) = (power_of_two(twos), power_of_two(-twos));
    [
        r.mul_add(odd, even).mul_add(up, up),
        (-r).mul_add(odd, even).mul_add(down, down),
    ]
}

/// `(eˣ, eˣ − 1)` for `x ≤ 709`. Below −708 it gives `e⁻⁷⁰⁸`.
#[inline(always)]
pub(crate) fn exp_and_expm1<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let (twos, r) = twos_and_rest(x.max(LEAST_EXPONENT));
    let small = r * polynomial(&const { series::<EXP_TERMS>(1, 1, 1.0, true) }, r);
    let power = power_of_two(twos);
    (
        small.mul_add(power, power),
        small.mul_add(power, power - 1.0),
    )
}

/// `(sinh x, cosh x)`, with `|x|` cut to 709.
#[inline(always)]
pub(crate) fn sinh_cosh<S: Simd>(x: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
    let (exp, expm1) = exp_and_expm1(x.abs().min(LARGEST_EXPONENT));
    let inverse = Lanes::splat(x.simd, 1.0) / exp;
    (
        (expm1.mul_add(inverse, expm1) * 0.5).copysign(x),
        (exp + inverse) * 0.5,
    )
}

/// `ln x` for a positive normal `x`.
#[inline(always)]
pub(crate) fn ln<S: Simd>(x: Lanes<S>) -> Lanes<S> {
    let bits = x.to_bits();
    let twos = Lanes::from_bits((bits >> MANTISSA_BITS) | INTEGER_SHIFT.to_bits())
        - (INTEGER_SHIFT + EXPONENT_BIAS);
    let mantissa = Lanes::from_bits((bits & ((1u64 << MANTISSA_BITS) - 1)) | 1f64.to_bits());
    let high = mantissa.simd_gt(SQRT_2);
    let (twos, mantissa) = (
        high.select(twos + 1.0, twos),
        high.select(mantissa * 0.5, mantissa),
    );
    // ln m = 2 atanh z.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    twos.mul_add(
        LN_2,
        (z + z) * polynomial(&const { series::<ARCTAN_TERMS>(1, 2, 1.0, false) }, z * z),
    )
}

/// The argument of `x + iy`, which must not be zero.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Lanes<S>, x: Lanes<S>) -> Lanes<S> {
    let splat = Lanes::splat;
    let (low, high) = (x.abs().min(y.abs()), x.abs().max(y.abs()));
    // Rotate by the nearest multiple of π/8, which leaves an angle small enough for the series.
    let (past_one, past_two) = (
        low.simd_gt(high * HALF_WAY_SLOPES[0]),
        low.simd_gt(high * HALF_WAY_SLOPES[1]),
    );
    let zero = splat(x.simd, 0.0);
    let slope = past_one.select(splat(x.simd, TAN_PI_8), zero);
    let slope = past_two.select(splat(x.simd, 1.0), slope);
    let turn = past_two.select(
        splat(x.simd, FRAC_PI_4),
        past_one.select(splat(x.simd, FRAC_PI_8), zero),
    );
    let z = (-slope).mul_add(high, low) / slope.mul_add(low, high);
    let angle = z.mul_add(
        polynomial(&const { series::<ARCTAN_TERMS>(1, 2, -1.0, false) }, z * z),
        turn,
    );
    let angle = y.abs().simd_gt(x.abs()).select(-angle + FRAC_PI_2, angle);
    x.simd_lt(0.0).select(-angle + PI, angle).copysign(y)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::simd::{level, vectorised};

    #[test]
    fn every_level_matches_the_standard_library() {
        for bits in [128, 256, 512] {
            for n in 0..20_000 {
                let x = (f64::from(n) * 0.754_877_666_2).fract() * 2.0 - 1.0;
                let x = x * 10f64.powi(n % 9 - 3);
                let y = (f64::from(n) * 0.569_840_290_9).fract() - 0.5;
                let got = vectorised!(level(bits), simd => {
                    let lanes = Lanes::splat(simd, x);
                    let (sin, cos) = sin_cos(lanes);
                    let (exp, expm1) = exp_and_expm1(-lanes.abs().min(700.0));
                    let angle = atan2(Lanes::splat(simd, y), lanes);
                    let [down, up] = exp_and_inverse(-lanes.abs().min(700.0));
                    [sin[0], cos[0], exp[0], expm1[0], ln(lanes.abs())[0], angle[0], down[0], up[0]]
                });
                let decay = -x.abs().min(700.0);
                let want = [
                    x.sin(),
                    x.cos(),
                    decay.exp(),
                    decay.exp_m1(),
                    x.abs().ln(),
                    y.atan2(x),
                    decay.exp(),
                    (-decay).exp(),
                ];
                for (got, want) in got.into_iter().zip(want) {
                    assert!(
                        (got - want).abs() <= 6e-16 * want.abs(),
                        "{x} {y}: {got} {want}"
                    );
                }
            }
        }
    }
}
