//! Gaps and crossings that are known in closed form.

use std::f64::consts::{LN_10, PI, TAU};

use floquet::{GapKind, Method, Options, Resonance};

use crate::{LINEAR, assert_close, solver, solver_with};

fn avoided(found: Vec<Resonance>) -> Vec<Resonance> {
    let open = |resonance: &Resonance| resonance.kind != GapKind::Exact;
    let open: Vec<_> = found.into_iter().filter(open).collect();
    assert!(!open.is_empty() && open.iter().all(|row| row.kind == GapKind::Avoided));
    open
}

/// Within the bound, which is itself a small part of the gap. `doubt` is the closed form's own
/// relative error.
#[track_caller]
fn assert_gap(found: &Resonance, log_gap: f64, doubt: f64) {
    let relative = found.relative_error;
    assert!(relative < 1e-7, "{found:?}");
    let bound = relative + doubt + 1e-15 * log_gap.abs();
    assert_close(found.log10_gap * LN_10, log_gap, bound);
    if log_gap > -700.0 {
        assert_close(found.gap / log_gap.exp(), 1.0, bound);
        assert_close(found.error / found.gap, relative, 1e-3 * relative + 1e-15);
    } else if log_gap < -750.0 {
        assert_eq!((found.gap, found.tunnelling_time), (0.0, f64::INFINITY));
        assert!(found.error > 0.0);
    }
}

/// The `n`-photon gap of `v sin(ωt) σ1 + σ3` is `2 (v/2)^n / (2ω)^(n−1) ((n−1)/2)!²` at `nω = 2`.
#[test]
fn weak_drives_have_the_gaps_of_perturbation_theory() {
    for (v, longest, least) in [(1e-7, 200.0, -400.0), (1e-20, 60.0, -350.0)] {
        let found = solver(&format!("f1 = {v:e}*sin(w*t); f3 = 1")).gaps(1.0, longest);
        let found = avoided(found.unwrap());
        for (resonance, half) in found.iter().zip(0..) {
            let n = f64::from(2 * half + 1);
            let factorial: f64 = (1..=half).map(|k| f64::from(k).ln()).sum();
            let log_gap = 2f64.ln() + n * f64::ln(v / 2.0) - (n - 1.0) * (4.0 / n).ln();
            assert_close(resonance.period, n * PI, 1e-11);
            assert_gap(resonance, log_gap - 2.0 * factorial, n * v * v);
        }
        assert!(found[found.len() - 1].log10_gap < least);
    }
}

/// The two passages of a slow linear drive give `d = 2 e^(−β/2)`.
#[test]
fn slow_drives_have_the_gaps_of_two_landau_zener_passages() {
    // 4 ∫ √(1 − v² sinh²y) dy up to the turning point, with v sinh y = sin φ.
    let nodes = (0..64).map(|n| (f64::from(n) + 0.5) * PI / 128.0);
    let terms = nodes.map(|phi| phi.cos().powi(2) / phi.sin().hypot(1.8));
    let action = terms.sum::<f64>() * PI / 32.0;
    for (method, period) in [
        (Method::Auto, 2000.0),
        (Method::Auto, 5090.0),
        (Method::Direct, 4700.0),
        (Method::Auto, 5400.0),
        (Method::Auto, 1e6),
    ] {
        let solver = solver_with(LINEAR, Options::default().method(method));
        for resonance in avoided(solver.gaps(period, period + 5.0).unwrap()) {
            let h = TAU / resonance.period;
            let beta = action / h - 1.199_306_274_191e-2 * h + 9.929_273_583_19e-4 * h.powi(3);
            assert_gap(
                &resonance,
                (4.0 / resonance.period).ln() - beta / 2.0,
                1e-13,
            );
        }
    }
}

/// A weak tunnelling `Δ` under the drive `ε + A cos ωt` opens the gap `2Δ |J_n(2A/ω)|` at `nω = 2ε`.
#[test]
fn nearly_diabatic_gaps_are_bessel_functions() {
    let found = solver("f1 = 1e-9; f3 = 0.3 + cos(w*t)").gaps(1.0, 100.0);
    for (resonance, n) in avoided(found.unwrap()).iter().zip(1..) {
        let (n, nodes) = (f64::from(n), (0..256).map(|k| TAU * f64::from(k) / 256.0));
        let bessel = nodes.map(|s| (n * (s - s.sin() / 0.3)).cos()).sum::<f64>() / 256.0;
        assert_close(resonance.period, n * PI / 0.3, 1e-11);
        assert_gap(resonance, (2e-9 * bessel.abs()).ln(), 1e-12);
    }
}

#[test]
fn the_gap_is_an_energy_in_the_units_of_the_model() {
    let (unit, hbar) = (1e-24, 1.054_571_817e-34);
    let options = Options::default().hbar(hbar);
    let solver = solver_with("f0 = 5e-24; f1 = 1.8e-24*sin(w*t); f3 = 1e-24", options);
    let time = hbar / unit;
    for (period, gap) in [
        (17.812_447_943_140_32, 2.069_433_096_362e-2),
        (404.717_373_857_683_9, 2.694_772_087_365e-26),
    ] {
        let found = solver.gaps((period - 1.0) * time, (period + 1.0) * time);
        let found = avoided(found.unwrap())[0];
        assert_close(found.period / time, period, 1e-9);
        assert_gap(&found, (gap * unit).ln(), 1e-12);
        assert_close(found.tunnelling_time / time * gap, TAU, 1e-9);
    }
}

#[test]
fn crossings_that_a_closed_form_gives_are_exact() {
    // In the rotating frame θ = π + T √(1 + (Δ − π/T)²), here with Δ = ½.
    let circular = |n: f64| PI * (0.5 + (1.25 * n * n - 1.0).sqrt()) / 1.25;
    let cases: [(&str, &dyn Fn(f64) -> f64); 5] = [
        ("f1 = 0.6; f2 = 0.8", &|n| n * PI),
        ("f3 = 2 + 5*cos(w*t)", &|n| n * PI / 2.0),
        ("f1 = 2*abs(sin(w*t))", &|n| n * PI * PI / 4.0),
        ("f1 = cos(w*t); f2 = sin(w*t); f3 = 0.5", &circular),
        ("f1 = 0.6; f3 = 0.8*sign(sin(w*t))", &|n| n * TAU),
    ];
    for (model, period) in cases {
        let found = solver(model).gaps(1.0, 210.0).unwrap();
        let periods = (1..).map(|n| period(f64::from(n)));
        let periods: Vec<f64> = periods.take_while(|&period| period < 210.0).collect();
        assert_eq!(found.len(), periods.len(), "{model}");
        for (resonance, period) in found.iter().zip(periods) {
            assert_close(resonance.period, period, 1e-10);
            assert_eq!(resonance.kind, GapKind::Exact, "{model}");
            assert_eq!(
                (resonance.gap, resonance.log10_gap),
                (0.0, f64::NEG_INFINITY)
            );
        }
    }
}

/// The two halves of this wave last 0.3 and 0.7 periods, so no shift is a symmetry. At `T = 10πn` each
/// is nearly a whole number of half turns, and the gap is open but far below the error.
#[test]
fn a_lopsided_square_wave_has_no_exact_crossing() {
    let model = "f1 = 0.6; f3 = 1e-14 + 0.8*sign(cos(w*t) - cos(0.3*pi))";
    let found = solver(model).gaps(1.0, 100.0).unwrap();
    assert!(found.iter().any(|row| row.kind == GapKind::Unresolved));
    assert!(found.iter().all(|row| row.kind != GapKind::Exact));
}
