//! The Taylor recurrences, on slices of coefficients.
//!
//! An operand is at least as long as the result, or else steady and one term long.

use super::number::{Number, Points};
use crate::math::fourier::{Fourier, Wave};
use crate::math::simd::*;

/// `1/n`, and 0 for `n = 0`.
pub(crate) static RECIPROCAL: [f64; 160] = {
    let mut table = [0.0; 160];
    let mut n = 1;
    while n < table.len() {
        table[n] = 1.0 / n as f64;
        n += 1;
    }
    table
};

#[inline(always)]
fn zero<P: Points, S: Simd>(simd: S) -> P::In<S> {
    Number::real(Lanes::splat(simd, 0.0))
}

/// `Σ a_j b_(n−j)` over two slices of one length, in two chains to hide the latency.
#[inline(always)]
fn fold<P: Points, S: Simd>(simd: S, a: &[P], b: &[P]) -> P::In<S> {
    let (mut even, mut odd) = (zero::<P, S>(simd), zero::<P, S>(simd));
    let ((pairs, last), (first, mirrored)) = (a.as_chunks::<2>(), b.as_rchunks::<2>());
    for (a, b) in pairs.iter().zip(mirrored.iter().rev()) {
        even = even.plus_product(a[0].read(simd), b[1].read(simd));
        odd = odd.plus_product(a[1].read(simd), b[0].read(simd));
    }
    if let ([a], [b]) = (last, first) {
        even = even.plus_product(a.read(simd), b.read(simd));
    }
    even.plus(odd)
}

#[inline(always)]
pub(super) fn clear<P: Points, S: Simd>(simd: S, out: &mut [P]) {
    for term in out {
        *term = P::write(zero::<P, S>(simd));
    }
}

/// `out = weight · a`, plus what `out` held if `keep`.
#[inline(always)]
pub(super) fn add_multiple<P: Points, S: Simd>(
    simd: S,
    out: &mut [P],
    keep: bool,
    weight: P::In<S>,
    a: &[P],
) {
    for (out, a) in out.iter_mut().zip(a) {
        let held = if keep {
            out.read(simd)
        } else {
            zero::<P, S>(simd)
        };
        *out = P::write(held.plus_product(weight, a.read(simd)));
    }
    if !keep && a.len() < out.len() {
        clear(simd, &mut out[a.len()..]);
    }
}

/// `out = weight · a · b`, plus what `out` held if `keep`. Neither operand is steady.
#[inline(always)]
pub(super) fn add_product<P: Points, S: Simd>(
    simd: S,
    out: &mut [P],
    keep: bool,
    weight: f64,
    a: &[P],
    b: &[P],
) {
    let weight = Lanes::splat(simd, weight);
    macro_rules! unrolled {
        ($($len:literal)+) => {
            match out.len() {
                $($len if $len <= P::UNROLLED => return short_product::<P, S, $len>(out, keep, weight, a, b),)+
                _ => {}
            }
        };
    }
    unrolled!(2 3 4 5 6 7 8 9);
    // Two terms at a time, which share their loads.
    let (first, pairs) = out.as_rchunks_mut::<2>();
    if let [out] = first {
        let held = if keep {
            out.read(simd)
        } else {
            zero::<P, S>(simd)
        };
        *out = P::write(held.plus_scaled(weight, a[0].read(simd).times(b[0].read(simd))));
    }
    for (pair, out) in pairs.iter_mut().enumerate() {
        let n = first.len() + 2 * pair;
        let mut above = b[n + 1].read(simd);
        let mut sums = [
            zero::<P, S>(simd),
            a[n + 1].read(simd).times(b[0].read(simd)),
        ];
        for (a, b) in a[..=n].iter().zip(b[..=n].iter().rev()) {
            let (a, b) = (a.read(simd), b.read(simd));
            (sums, above) = (
                [sums[0].plus_product(a, b), sums[1].plus_product(a, above)],
                b,
            );
        }
        for (out, sum) in out.iter_mut().zip(sums) {
            let held = if keep {
                out.read(simd)
            } else {
                zero::<P, S>(simd)
            };
            *out = P::write(held.plus_scaled(weight, sum));
        }
    }
}

#[inline(always)]
fn short_product<P: Points, S: Simd, const LEN: usize>(
    out: &mut [P],
    keep: bool,
    weight: Lanes<S>,
    a: &[P],
    b: &[P],
) {
    let simd = weight.simd;
    let (out, a, b) = (&mut out[..LEN], &a[..LEN], &b[..LEN]);
    let mut sums = [zero::<P, S>(simd); LEN];
    for i in 0..LEN {
        let a = a[i].read(simd);
        for j in 0..LEN {
            if i + j < LEN {
                sums[i + j] = sums[i + j].plus_product(a, b[j].read(simd));
            }
        }
    }
    for n in 0..LEN {
        let held = if keep {
            out[n].read(simd)
        } else {
            zero::<P, S>(simd)
        };
        out[n] = P::write(held.plus_scaled(weight, sums[n]));
    }
}

/// `q_n = (a_n − Σ_{j≥1} b_j q_(n−j)) / b_0`.
#[inline(always)]
pub(super) fn quotient<P: Points, S: Simd>(simd: S, out: &mut [P], a: &[P], b: &[P]) {
    let inverse = b[0].read(simd).inverse();
    for n in 0..out.len() {
        let mut rest = if n < a.len() {
            a[n].read(simd)
        } else {
            zero::<P, S>(simd)
        };
        if b.len() > 1 {
            rest = rest.plus_scaled(Lanes::splat(simd, -1.0), fold(simd, &out[..n], &b[1..=n]));
        }
        out[n] = P::write(rest.times(inverse));
    }
}

/// `r_n = (a_n − Σ_{0<j<n} r_j r_(n−j)) / 2r_0`.
#[inline(always)]
pub(super) fn root<P: Points, S: Simd>(simd: S, out: &mut [P], a: &[P]) {
    let value = a[0].read(simd).root();
    let inverse = value.plus(value).inverse();
    out[0] = P::write(value);
    for n in 1..out.len() {
        let known = fold(simd, &out[1..n], &out[1..n]);
        out[n] = P::write(
            a[n].read(simd)
                .plus_scaled(Lanes::splat(simd, -1.0), known)
                .times(inverse),
        );
    }
}

/// `out_n = (n + 1) a_(n+1)`.
#[inline(always)]
pub(super) fn derivative<P: Points, S: Simd>(simd: S, out: &mut [P], a: &[P]) {
    let mut n = Lanes::splat(simd, 1.0);
    for (out, a) in out.iter_mut().zip(&a[1..]) {
        *out = P::write(a.read(simd).scaled(n));
        n += 1.0;
    }
}

/// `out_n = slope_(n−1) / n` for `n ≥ 1`.
#[inline(always)]
pub(super) fn integral<P: Points, S: Simd>(simd: S, out: &mut [P], slope: &[P]) {
    for (n, out) in out.iter_mut().enumerate().skip(1) {
        let term = if n <= slope.len() {
            slope[n - 1].read(simd)
        } else {
            zero::<P, S>(simd)
        };
        *out = P::write(term.scaled(Lanes::splat(simd, RECIPROCAL[n])));
    }
}

/// The terms past the first of `y` and `z`, where `y' = z a'` and `z' = sign · y a'`.
#[inline(always)]
pub(super) fn wave_pair<P: Points, S: Simd>(
    simd: S,
    y: &mut [P],
    z: &mut [P],
    slope: &[P],
    sign: f64,
) {
    for n in 1..y.len() {
        let share = Lanes::splat(simd, RECIPROCAL[n]);
        // The newest terms come last, so that the sums need not wait for them.
        let (mut of_z, mut of_y) = (zero::<P, S>(simd), zero::<P, S>(simd));
        for ((y, z), slope) in y[..n].iter().zip(&z[..n]).zip(slope[..n].iter().rev()) {
            let slope = slope.read(simd);
            of_z = of_z.plus_product(z.read(simd), slope);
            of_y = of_y.plus_product(y.read(simd), slope);
        }
        (y[n], z[n]) = (
            P::write(of_z.scaled(share)),
            P::write(of_y.scaled(share * sign)),
        );
    }
}

/// The terms past the first of `y = exp a`, from `y' = y a'`.
#[inline(always)]
pub(super) fn exponential<P: Points, S: Simd>(simd: S, y: &mut [P], slope: &[P]) {
    for n in 1..y.len() {
        y[n] = P::write(fold(simd, &y[..n], &slope[..n]).scaled(Lanes::splat(simd, RECIPROCAL[n])));
    }
}

/// The terms past the first of `y = tanh a` and `z = 1 − y²`, from `y' = z a'`.
#[inline(always)]
pub(super) fn tanh_pair<P: Points, S: Simd>(simd: S, y: &mut [P], z: &mut [P], slope: &[P]) {
    for n in 1..y.len() {
        y[n] = P::write(fold(simd, &z[..n], &slope[..n]).scaled(Lanes::splat(simd, RECIPROCAL[n])));
        z[n] = P::write(fold(simd, &y[..=n], &y[..=n]).scaled(Lanes::splat(simd, -1.0)));
    }
}

/// Extends `waves`, whose entry `n − 1` is `[cos nx, sin nx]` with `x = rate · s`, to `count` entries.
#[inline(always)]
pub(super) fn waves<P: Points, S: Simd>(
    simd: S,
    waves: &mut Vec<[P; 2]>,
    s: &P,
    rate: f64,
    count: usize,
) {
    if waves.is_empty() {
        let (sin, cos) = s.read(simd).scaled(Lanes::splat(simd, rate)).sin_cos();
        waves.push([P::write(cos), P::write(sin)]);
    }
    for n in waves.len() + 1..=count {
        let (a, b) = (&waves[n / 2 - 1], &waves[n - n / 2 - 1]);
        let (cos_a, sin_a, cos_b, sin_b) = (
            a[0].read(simd),
            a[1].read(simd),
            b[0].read(simd),
            b[1].read(simd),
        );
        let cos = cos_a
            .times(cos_b)
            .plus_scaled(Lanes::splat(simd, -1.0), sin_a.times(sin_b));
        waves.push([
            P::write(cos),
            P::write(sin_a.times(cos_b).plus_product(cos_a, sin_b)),
        ]);
    }
}

/// The jet of a trigonometric polynomial, in a variable whose unit is `unit` of its own.
#[inline(always)]
pub(super) fn fourier<P: Points, S: Simd>(
    out: &mut [P],
    polynomial: Fourier<'_>,
    waves: &[[P; 2]],
    unit: Lanes<S>,
) {
    let simd = unit.simd;
    let mut keep = false;
    for Wave { n, cos, sin } in polynomial.waves() {
        let (a, b) = (Lanes::splat(simd, cos.mid), Lanes::splat(simd, sin.mid));
        let wave = &waves[n as usize - 1];
        let (cos, sin) = (wave[0].read(simd), wave[1].read(simd));
        let mut value = cos.scaled(a).plus_scaled(b, sin);
        let mut slope = cos.scaled(b).plus_scaled(-a, sin);
        let (rate, mut weight) = (unit * f64::from(n), Lanes::splat(simd, 1.0));
        for (j, out) in out.iter_mut().enumerate() {
            let held = if keep {
                out.read(simd)
            } else {
                zero::<P, S>(simd)
            };
            *out = P::write(held.plus_scaled(weight, value));
            // Two derivatives reverse the sign.
            weight *= rate
                * if j % 2 == 0 {
                    RECIPROCAL[j + 1]
                } else {
                    -RECIPROCAL[j + 1]
                };
            (value, slope) = (slope, value);
        }
        keep = true;
    }
    let mean = Number::real(Lanes::splat(simd, polynomial.mean().mid));
    out[0] = P::write(out[0].read(simd).plus(mean));
}
