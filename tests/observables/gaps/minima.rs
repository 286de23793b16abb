//! The period and the size of a least gap, against closed forms and the referee.

use std::f64::consts::{PI, TAU};

use floquet::{GapKind, Options, Resonance};

use crate::{GENERIC, LINEAR, assert_close, solver};

/// `u` scaled to the length of the gap, which unlike the gap is smooth at a crossing.
fn gap_vector(model: &str, period: f64) -> [f64; 3] {
    let [u0, u @ ..] = referee::solve(model, &[], 1.0, period).u;
    let sine = length(u);
    u.map(|part| part / sine * 2.0 * sine.atan2(u0.abs()) / period)
}

fn length([x, y, z]: [f64; 3]) -> f64 {
    x.hypot(y).hypot(z)
}

/// The referee has a minimum next to this one, and its gap is within the bound. `width` is the change
/// of the period over which `U` changes by about 1.
#[track_caller]
pub(super) fn assert_least(model: &str, found: &Resonance, width: f64) {
    let step = width * (1e-5 * found.gap * found.period).max(1e-8);
    let step = (found.period + step) - found.period;
    let [a, b, c] = [-step, 0.0, step].map(|step| gap_vector(model, found.period + step));
    let parabola = |x: f64| {
        let part = |n: usize| b[n] + x * (c[n] - a[n] + x * (a[n] + c[n] - 2.0 * b[n])) / 2.0;
        length([0, 1, 2].map(part))
    };
    let (mut low, mut high) = (-1.0, 1.0);
    for _ in 0..100 {
        let (x, y) = ((2.0 * low + high) / 3.0, (low + 2.0 * high) / 3.0);
        (low, high) = if parabola(x) < parabola(y) {
            (low, y)
        } else {
            (x, high)
        };
    }
    assert!(low.abs() < 0.9, "{model}: no minimum at {found:?}");
    let (least, own_error) = (parabola(low), 1e-21 + 1e-15 * found.gap);
    assert!(
        (found.gap - least).abs() <= found.error + own_error,
        "{model}: {least:e}, {found:?}"
    );
}

#[test]
fn a_circular_drive_resonates_at_its_splitting() {
    for a in [1e-6, 0.01, 0.1, 0.4] {
        let model = format!("H = sz/2 + {a}/2*(cos(w*t)*sx + sin(w*t)*sy)");
        let found = solver(&model).gaps(TAU / 1.3, TAU / 0.95).unwrap();
        assert_eq!(found.len(), 1, "{model}");
        assert_close(found[0].period, TAU, 1e-11);
        assert_close(found[0].gap, a, found[0].error);
    }
}

#[test]
fn a_linear_drive_resonates_at_the_bloch_siegert_shift() {
    let found = solver("H = sz/2 + 0.1*cos(w*t)*sx").gaps(TAU / 1.3, TAU / 0.8);
    let [resonance] = found.unwrap()[..] else {
        panic!("not one resonance");
    };
    // The shift is (A/2)², and the next order a few (A/2)⁴.
    assert_close(TAU / resonance.period, 1.0025, 2e-5);
    assert_least("f1 = 0.1*cos(w*t); f3 = 0.5", &resonance, 1.0);
}

/// Gaps too small for the interpolant, and too wide for the coupling alone to be the gap.
#[test]
fn gaps_of_middling_size_meet_the_tolerance() {
    let found = solver(LINEAR).gaps(61.0, 66.0).unwrap();
    let is_known = |r: &Resonance| (r.gap / 9.027_940_213_9e-6 - 1.0).abs() < 1e-10;
    assert!(found.iter().any(is_known), "{found:?}");
    for (model, shortest, longest) in [
        (LINEAR, 20.0, 100.0),
        (GENERIC, 40.0, 130.0),
        ("f1 = 0.1*cos(w*t); f3 = 0.5", 5.0, 60.0),
        ("f1 = 0.0002; f3 = 0.7 + 2*cos(w*t)", 2.0, 60.0),
        ("f1 = 0.3; f3 = 2.5 + 2*cos(w*t)", 2.0, 40.0),
        (
            "f1 = 0.3*cos(w*t); f2 = 0.1*sin(2*w*t); f3 = 1 + 0.2*sin(w*t)",
            2.0,
            45.0,
        ),
        ("f1 = 2*w*sin(w*t); f3 = 1 + 0.1*cos(w*t)", 10.0, 40.0),
    ] {
        let found = solver(model).gaps(shortest, longest).unwrap();
        let open: Vec<_> = found.iter().filter(|r| r.kind != GapKind::Exact).collect();
        assert!(open.len() > 3, "{model}");
        for resonance in open {
            assert_least(model, resonance, 1.0);
            let tolerance = Options::default().tolerance;
            assert!(
                resonance.relative_error <= tolerance,
                "{model}: {resonance:?}"
            );
        }
    }
}

#[test]
fn the_relative_error_tells_a_missed_tolerance() {
    let model = "f1 = 1.8*tanh(2*sin(w*t)); f3 = 1";
    let found = solver(model).gaps(400.0, 404.0).unwrap();
    let rough = found.iter().find(|r| r.kind != GapKind::Exact).unwrap();
    assert_least(model, rough, 1.0);
    assert!(rough.relative_error > 1e-3);
    assert_close(rough.relative_error * rough.gap / rough.error, 1.0, 1e-14);

    let found = solver(LINEAR).gaps(10_000.0, 10_004.0).unwrap();
    assert_eq!(found.len(), 2);
    for row in found {
        let quotient = 10f64.powf(row.log10_error - row.log10_gap);
        let want = if row.kind == GapKind::Exact {
            0.0
        } else {
            quotient
        };
        assert!(row.gap == 0.0 && want < 1e-9);
        assert_close(row.relative_error, want, 1e-9 * want);
    }
}

/// With `φ = T|f|/2`, a square wave about a bias has `cos θ = cos²φ − c sin²φ`, where `c` is the cosine
/// between its two fields. At `c = 0`, `θ` touches π/2; otherwise the gap may have a kinked maximum.
#[test]
fn a_widest_gap_is_no_resonance() {
    for bias in [1.0, 1.0 + 1e-9, 1.0 - 1e-9, 0.999, 0.9, 1.1, 0.3, 2.0f64] {
        let (size, cosine) = (bias.hypot(1.0), (bias * bias - 1.0) / (bias * bias + 1.0));
        let gap = |period: f64| {
            let (sin, cos) = (period * size / 2.0).sin_cos();
            2.0 * (cos * cos - cosine * sin * sin).abs().acos() / period
        };
        let periods: Vec<f64> = (1000..=30_000).map(|n| f64::from(n) / 1000.0).collect();
        let is_dip = |p: &&[f64]| gap(p[1]) < gap(p[0]).min(gap(p[2]));
        let dips: Vec<f64> = periods.windows(3).filter(is_dip).map(|p| p[1]).collect();
        let model = format!("f1 = sign(sin(w*t)); f3 = {bias}");
        let found = solver(&model).gaps(1.0, 30.0).unwrap();
        assert_eq!(found.len(), dips.len(), "{model}");
        for (resonance, period) in found.iter().zip(dips) {
            assert_close(resonance.period, period, 1e-3);
            match resonance.kind {
                GapKind::Exact => assert_close((resonance.period * size / 2.0).sin(), 0.0, 1e-11),
                _ => assert_close(resonance.gap, gap(resonance.period), resonance.error),
            }
        }
    }
    let found = solver("f1 = sign(sin(w*t)); f3 = 1")
        .gaps(1.0, 15.0)
        .unwrap();
    assert!(found.len() == 3 && found.iter().all(|r| r.kind == GapKind::Exact));
}

#[test]
fn a_narrow_peak_of_an_amplitude_is_not_stepped_over() {
    let model = "f1 = cos(w*t)*exp(-((w-1)/0.0003)^2); f3 = 0.3";
    let found = solver(model).gaps(5.0, 8.0).unwrap();
    assert!(
        found.iter().any(|r| (r.gap - 0.09049).abs() < 1e-5),
        "{found:?}"
    );
    found.iter().for_each(|r| assert_least(model, r, 0.002));

    // Each field is a constant 0.1 along σ3, less a dip whose mean at `w = 1` is given.
    for (dip, mean) in [
        ("exp(-x^2)", 1.0),
        ("1/(1 + x^8)", 1.0),
        ("max(0, 1 - abs(x))", 1.0),
        ("max(0, 1 - x^2)", 1.0),
        ("atan(x + 1) - atan(x - 1)", PI / 2.0),
        ("2^(-x^2)", 1.0),
        ("(1 + sign(cos(w*t) - x^2))/2", 0.5),
        // e^(−1/2) I_0(1/2).
        ("exp(-(x + cos(w*t))^2)", 0.645_035_270_449_150_1),
    ] {
        for width in [1e-3, 1e-7] {
            let model = format!("x = (w - 1)/{width}; f3 = 0.1 - 0.01*({dip})");
            let found = solver(&model).gaps(5.0, 8.0).unwrap();
            let [resonance] = found[..] else {
                panic!("{model}: {found:?}");
            };
            assert_close(resonance.period, TAU, width);
            assert_close(resonance.gap, 0.2 - 0.02 * mean, resonance.error);
            assert!(resonance.relative_error < 1e-5, "{model}: {resonance:?}");
        }
    }
}

#[test]
fn an_amplitude_that_cannot_be_enclosed_is_still_searched() {
    for model in [
        "f3 = 1 + sqrt(max(T - 20, 0))",
        "f3 = 1 + 1e-30*sin(T - 5)/(T - 5)",
        "f3 = 1 + 1e-30*sign(T - 5)",
    ] {
        let found = solver(model).gaps(2.0, 8.0).unwrap();
        assert_eq!(found.len(), 2, "{model}");
        assert_close(found[1].period, TAU, 1e-6);
    }
}

#[test]
fn the_macro_encloses_a_kinked_amplitude_too() {
    floquet::floquet_system! { f3 = 0.1 - 0.01*max(0, 1 - abs(w - 1)/width) }
    let solver = floquet::Solver::new(System { width: 1e-5 }).unwrap();
    let found = solver.gaps(5.0, 8.0).unwrap();
    assert_eq!(found.len(), 1);
    assert_close(found[0].gap, 0.18, found[0].error);
}

#[test]
fn a_shallow_minimum_is_not_lost_in_the_error_of_forced_exact_wkb() {
    let model =
        "f1 = -1.25*(cos(2*w*t) + 0.56*cos(w*t)); f2 = -0.66; f3 = -0.71*sin(w*t/2)^2*sin(w*t)";
    let [forced, direct] = [floquet::Method::Wkb, floquet::Method::Direct].map(|method| {
        crate::solver_with(model, floquet::Options::default().method(method))
            .gaps(5.0, 8.6)
            .unwrap()
    });
    assert_eq!((forced.len(), direct.len()), (1, 1));
    assert!((forced[0].gap - direct[0].gap).abs() <= forced[0].error + direct[0].error);
}

#[test]
fn a_pair_on_a_wall_is_in_the_bound_of_a_small_gap() {
    // The second pair has 1% of the first one's amplitude, and is half active. The gap is the referee's.
    let model = "f1 = -0.41736402661210614 + \
        (-0.1562267250524123)*cos(1*w*t) + (-0.18149538318892278)*sin(1*w*t) + \
        (-0.21996919142836727)*cos(2*w*t) + (-0.036347812581123955)*sin(2*w*t) + \
        (-0.07769894572666713)*cos(3*w*t) + (-0.044913937985816346)*sin(3*w*t); \
        f3 = 0.42244939779739665 + \
        (-0.021137411540481803)*cos(1*w*t) + (-0.3078993850548366)*sin(1*w*t) + \
        (0.004447962511504491)*cos(2*w*t) + (-0.10613676856466192)*sin(2*w*t) + \
        (-0.07786747182516762)*cos(3*w*t) + (-0.0007575209268317106)*sin(3*w*t)";
    let found = solver(model).gaps(792.0, 794.0).unwrap();
    assert_eq!(found.len(), 1);
    assert_close(found[0].gap, 2.783_611_6e-21, found[0].error + 1e-27);
    assert!(found[0].error < 0.02 * found[0].gap);
}
