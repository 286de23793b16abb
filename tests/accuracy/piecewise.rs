//! Drives with edges, flat stretches and overflowing parts, and constants that rounding blurs.

use std::f64::consts::{PI, TAU};

use floquet::{Error, Method, Solver};

use crate::{assert_none, hamiltonian, solver};

/// How good the expected values are: they are from DOP853 at 3e-14, run between the known edges.
const REFERENCE_ERROR: f64 = 2e-12;

#[test]
fn theta_is_right_at_edges_flats_and_overflows() {
    let cases = [
        ("sign(cos(w*t)+0.3*cos(3*w*t))", 1.0500638418967),
        ("sign(0.15*sin(w*t)-sin(9*w*t))", 3.106401932544),
        ("sqrt(max(sin(w*t),0))", 1.1031911647738),
        ("sqrt(sin(w*t)+abs(sin(w*t)))", 0.393681705393758),
        ("max(max(sin(w*t),0),max(cos(w*t),0))", 0.5751320568988),
        ("max(max(sin(w*t),cos(w*t)),sin(w*t))", 0.330106599816654),
        ("max(max(0.7*sin(w*t),0),0)", 1.95735881885741),
        ("1/(3+sign(sin(w*t)))", 1.808142719235),
        ("1/(0.5+sign(sin(w*t)))", 1.35937588544522),
        ("tanh(sign(sin(w*t)))", 0.002813495806024),
        (
            "log(1.5+sign(cos(w*t)))*tanh(9*sign(sin(w*t)))",
            0.209179263501639,
        ),
        ("cos(3*w*t+4*sign(sin(w*t)))", 2.33268569829378),
        ("sech(800*cos(w*t))", 2.56638190408722),
        ("50*sech(800*cos(w*t))^2", 2.5778732637434),
        ("1/(1+exp(900*cos(w*t)))", 0.822020966349537),
        ("abs(sin(w*t)^3)", 1.00283106140348),
        ("abs(cos(w*t)^16)", 2.17998793911729),
        ("abs(tanh(sin(w*t))-sin(w*t))", 2.44850388183336),
    ];
    for method in [Method::Auto, Method::Direct, Method::Leap] {
        assert_none(cases.iter().filter_map(|&(f1, theta)| {
            let got = solver(&format!("f1={f1}; f3=1"), &[], method)
                .spectrum(&[10.0])
                .unwrap();
            let (miss, bound) = ((got.theta()[0] - theta).abs(), got.error()[0]);
            (miss > bound + REFERENCE_ERROR || bound > 1e-10).then(|| format!("{f1}: {got:?}"))
        }));
    }
}

#[test]
fn a_denominator_of_a_constant_and_a_high_root_stays_above_zero() {
    // With |sin s| = v¹⁶ the phase is 64 ∫ v¹⁵/(c + v) dv from 0 to 1, a fast series in c.
    let c = 1e-3_f64;
    let terms = (0..15).map(|k| (-c).powi(k) / f64::from(15 - k));
    let phase = 64.0 * terms.sum::<f64>();
    for field in [
        "1/(c + abs(sin(w*t))^0.0625)",
        "1/(-c - abs(sin(w*t))^0.0625)",
        "((c + abs(sin(w*t))^0.0625)^(-0.5))^2",
        "exp(-log(c + abs(sin(w*t))^0.0625))",
    ] {
        let got = solver(&format!("f3 = abs(cos(w*t))*{field}"), &[c], Method::Auto)
            .spectrum(&[TAU])
            .unwrap();
        let (miss, bound) = ((got.theta()[0] - phase.cos().acos()).abs(), got.error()[0]);
        assert!(miss <= bound && bound < 1e-9, "{field}: {got:?}");
    }
}

/// `θ` of `f1 σx + σz`, where `f1` is constant for each of two durations.
fn two_levels([(a, first), (b, second)]: [(f64, f64); 2]) -> f64 {
    let (p, q) = (a.hypot(1.0), b.hypot(1.0));
    let ((sin_p, cos_p), (sin_q, cos_q)) = ((p * first).sin_cos(), (q * second).sin_cos());
    (cos_p * cos_q - sin_p * sin_q * (a * b + 1.0) / (p * q)).acos()
}

#[test]
fn a_pulse_between_two_nearly_tangent_edges_is_found() {
    for c in [1.0 - 3e-11, 1.0 - 1e-15, 1.0 - 1e-6] {
        let got = solver("f1=1+sign(cos(w*t)-c); f3=1", &[c], Method::Auto)
            .spectrum(&[10.0])
            .unwrap();
        let pulse = 10.0 * 2.0 * ((1.0 - c) / 2.0f64).sqrt().asin() / PI;
        let miss = (got.theta()[0] - two_levels([(2.0, pulse), (0.0, 10.0 - pulse)])).abs();
        assert!(
            miss <= got.error()[0] + 1e-14 && got.error()[0] < 1e-10,
            "{c}: {got:?}"
        );
    }
}

/// With `|b| < 1/n`, `sin x + b sin nx` has the sign of `sin x`, since `|sin nx| ≤ n |sin x|`.
#[test]
fn no_edge_of_a_two_tone_square_wave_is_lost() {
    let mut rng = fastrand::Rng::with_seed(3);
    assert_none((0..400).filter_map(|_| {
        let (n, period) = (2 * rng.u32(1..8) + 1, [10.0, 3e3][rng.usize(..2)]);
        let b = (1.8 * rng.f64() - 0.9) / f64::from(n);
        let wave = ["sin", "cos"][rng.usize(..2)];
        let model = format!("f1=sign({wave}(w*t)+b*{wave}({n}*w*t)); f3=1");
        let got = solver(&model, &[b], Method::Auto)
            .spectrum(&[period])
            .unwrap();
        let miss = (got.theta()[0] - two_levels([(1.0, period / 2.0), (-1.0, period / 2.0)])).abs();
        (miss > got.error()[0] + 1e-15 * period || got.error()[0] > 1e-10)
            .then(|| format!("{model} b={b}: {got:?}"))
    }));
}

#[test]
fn a_rectified_two_tone_drive_has_its_mean() {
    let got = solver("f1=abs(cos(w*t)+0.3*cos(3*w*t))", &[], Method::Auto)
        .spectrum(&[1.0])
        .unwrap();
    assert!((got.theta()[0] - 1.8 / PI).abs() <= got.error()[0] && got.error()[0] < 1e-10);
}

#[test]
fn a_root_that_all_but_vanishes_along_a_stretch_is_solved() {
    // Half the period gives ∫√(sin² s + c²) ds = 2 + c² (ln(4/c) + ½), and the other half πc.
    let c = 1e-6_f64;
    let got = solver("f3 = hypot(max(sin(w*t), 0), c)", &[c], Method::Auto)
        .spectrum(&[TAU])
        .unwrap();
    let right = 2.0 + c * c * ((4.0 / c).ln() + 0.5) + PI * c;
    assert!(
        (got.theta()[0] - right).abs() <= got.error()[0] && got.error()[0] < 1e-10,
        "{got:?}"
    );
}

#[test]
fn a_field_far_smaller_than_its_terms_is_solved() {
    // The dip below zero is a parabola of depth d, with the area (4/3) d √(2d), to a relative order d.
    let (d, period) = (2f64.powi(-26), 1e4);
    let got = solver("f1=min(0, sin(w*t)+c)", &[1.0 - d], Method::Auto)
        .spectrum(&[period])
        .unwrap();
    let theta = 4.0 / 3.0 * d * (2.0 * d).sqrt() * period / TAU;
    assert!(
        (got.theta()[0] - theta).abs() <= got.error()[0] && got.error()[0] < 1e-10,
        "{got:?}"
    );
}

#[test]
fn a_sign_that_rounding_hides_is_in_the_bound() {
    let square = two_levels([(1.0, 5.0), (-1.0, 5.0)]);
    for (f1, theta) in [
        ("sign(sin(w*t)^5)", square),
        ("sign(cos(w*t)^16)", 10.0 * 2f64.sqrt() - 2.0 * TAU),
    ] {
        let got = solver(&format!("f1={f1}; f3=1"), &[], Method::Auto)
            .spectrum(&[10.0])
            .unwrap();
        assert!(
            (got.theta()[0] - theta).abs() <= got.error()[0],
            "{f1}: {got:?}"
        );
    }
}

#[test]
fn a_root_of_what_rounding_cancels_is_in_the_bound() {
    // 1/3 less its nearest `f64` is 2⁻⁵⁴/3.
    for p in [0.125, 0.01, 0.6] {
        let got = solver("f3=1+(a/3-b)^p", &[1.0, 1.0 / 3.0, p], Method::Auto)
            .spectrum(&[1.0])
            .unwrap();
        let theta = 1.0 + (2f64.powi(-54) / 3.0).powf(p);
        assert!(
            (got.theta()[0] - theta).abs() <= got.error()[0],
            "{p}: {got:?}"
        );
    }
}

#[test]
fn the_energies_have_a_bound_that_counts_f0() {
    // (1e9 ∓ 1) folded at T = 1000.3, and 1e9 · 2/π ∓ 1, in 50-digit arithmetic.
    for (f0, want) in [
        ("c", [-0.0023855906187994834, 0.0001607178055646171]),
        (
            "c*abs(sin(w*t))",
            [-0.0023042466078819004, 0.0014307458846585148],
        ),
    ] {
        let got = solver(&format!("f0={f0}; f3=1"), &[1e9], Method::Auto)
            .spectrum(&[1000.3])
            .unwrap();
        let bound = got.energy_error()[0];
        assert!(
            (got.e1()[0] - want[0]).abs() <= bound && (got.e2()[0] - want[1]).abs() <= bound,
            "{got:?}"
        );
        assert!(bound < 1e-5 && got.error()[0] < 1e-10, "{got:?}");
    }
}

#[test]
fn a_pole_on_one_branch_is_refused() {
    for f1 in [
        "1/(1+sign(sin(w*t)))",
        "1/max(sin(w*t),0)",
        "log(abs(sin(w*t)))",
        "sqrt(sign(cos(w*t)))",
    ] {
        let refusal = Solver::new(hamiltonian(&format!("f1={f1}; f3=1"), &[]));
        assert!(
            matches!(refusal, Err(Error::InvalidDrive(_))),
            "{f1}: {refusal:?}"
        );
    }
}

#[test]
fn a_bounded_function_of_a_high_root_is_accepted() {
    // The referee has no `atan` of a drive: that value is from DOP853, in a variable that smooths the root.
    for (function, known) in [
        ("sech", None),
        ("tanh", None),
        ("atan", Some(2.6569574032677)),
    ] {
        let model = format!("f1 = {function}(20*abs(sin(w*t) - 0.3)^0.0625 - 2); f3 = 1");
        let got = solver(&model, &[], Method::Auto).spectrum(&[2.0]).unwrap();
        let right = known.unwrap_or_else(|| referee::solve(&model, &[], 1.0, 2.0).theta);
        assert!(
            (got.theta()[0] - right).abs() <= got.error()[0],
            "{model}: {got:?}"
        );
    }
}
