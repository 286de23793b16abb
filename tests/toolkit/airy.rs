//! Borel sums, and the connection formula of `ħ²ψ'' = a t ψ`, against Ai and Bi.

use std::f64::consts::{FRAC_PI_3, PI};

use floquet::nalgebra::RowVector2;
use floquet::num_complex::Complex64;
use floquet::toolkit::{AiryCurve, Approx, Side, borel_sum, branch_cut};

use crate::*;

const A: f64 = 2.0;
const HBAR: f64 = 0.5;

/// `c Ai` and `c Bi` at `(a/ħ²)^(1/3) t`, with `c = 2√π/(aħ)^(1/6)`, from their Maclaurin series.
fn airy(t: Complex64) -> [Complex64; 2] {
    let z = (A / (HBAR * HBAR)).cbrt() * t;
    // Ai(0) and −Ai'(0).
    let mut terms = [0.355_028_053_887_817_2 * ONE, 0.258_819_403_792_806_8 * z];
    let [mut even, mut odd] = [ZERO; 2];
    for n in (1..60).map(|n| f64::from(3 * n)) {
        (even, odd) = (even + terms[0], odd + terms[1]);
        terms[0] *= z.powi(3) / (n * (n - 1.0));
        terms[1] *= z.powi(3) / (n * (n + 1.0));
    }
    [even - odd, 3f64.sqrt() * (even + odd)]
        .map(|f| f * 2.0 * PI.sqrt() / (A * HBAR).powf(1.0 / 6.0))
}

/// The Borel sums of `ψ±` at `t = r e^(i angle)`.
fn waves(r: f64, angle: f64, side: Side) -> [Approx<Complex64>; 2] {
    let power = |p: f64| Complex64::from_polar(r.powf(p), angle * p);
    [1.0, -1.0].map(|sign| {
        let action = sign * 2.0 * A.sqrt() * power(1.5) / (3.0 * HBAR);
        let mut terms = vec![action.exp() * power(-0.25) / A.powf(0.25)];
        for n in (0..27).map(f64::from) {
            let ratio = (n + 1.0 / 6.0) * (n + 5.0 / 6.0) / (n + 1.0);
            terms.push(terms[terms.len() - 1] * ratio / (2.0 * action));
        }
        borel_sum(&terms, side).unwrap()
    })
}

#[test]
fn the_sums_have_the_known_values() {
    let [plus, minus] = waves(1.0, 1.0, Side::Median);
    assert_covers(plus, -0.02466031370572 + 0.9553202860423 * I, 1e-13, 1e-10);
    assert_covers(minus, -0.3669561955709 - 0.6298063562648 * I, 1e-13, 1e-10);
    assert!(plus.error + minus.error < 1e-8);
}

#[test]
fn the_connection_matrices_carry_ai_and_bi_into_every_region() {
    let (plus, minus) = (AiryCurve::Plus.connection(), AiryCurve::Minus.connection());
    let regions = [Matrix::identity(), plus, minus * plus];
    for (connection, centre) in regions.into_iter().zip([1.0, -1.0, -3.0]) {
        for (r, offset) in [(0.9, 0.0), (1.3, -0.6), (1.6, 0.7), (1.2, 0.3)] {
            let angle = centre * FRAC_PI_3 + offset;
            let [ai, bi] = airy(Complex64::from_polar(r, angle));
            let first = RowVector2::new((bi - I * ai) / 2.0, ai);
            let here = first * connection.try_inverse().unwrap();
            for (sum, &want) in waves(r, angle, Side::Median).into_iter().zip(&here) {
                assert_covers(sum, want, 1e-13, 1e-7);
            }
        }
    }
    assert_eq!(minus * branch_cut() * minus * plus, Matrix::identity());
}

#[test]
fn on_the_stokes_curve_the_median_sum_is_bi() {
    let [ai, bi] = airy(1.5.into());
    for (side, jump) in [(Side::Above, 1.0), (Side::Median, 0.0), (Side::Below, -1.0)] {
        let [plus, minus] = waves(1.5, 0.0, side);
        assert_covers(plus, (bi + jump * I * ai) / 2.0, 1e-13, 1e-5);
        assert_covers(minus, ai, 1e-13, 1e-12);
    }
}

#[test]
fn eulers_series_sums_to_the_exponential_integral() {
    // Σ n! xⁿ = (Ei(1/x) ± iπ) e^(−1/x)/x, and Ei(5) is 40.185275355803177.
    let terms = (0..20).scan(ONE, |term, n| {
        Some(std::mem::replace(term, *term * f64::from(n + 1) / 5.0))
    });
    let sum = borel_sum(&terms.collect::<Vec<_>>(), Side::Above).unwrap();
    assert_covers(
        sum,
        (40.185_275_355_803_18 + I * PI) * 5.0 * (-5f64).exp(),
        1e-15,
        1e-12,
    );
}
