//! Losses whose effect is known in closed form.

use std::f64::consts::TAU;

use floquet::{Interpolation, Method, Options, State, Waveform};

use crate::{assert_within, solver, solver_with};

const CIRCULAR: &str =
    "f1 = A*cos(w*t); f2 = A*sin(w*t); f3 = B; jump(sqrt(g)*sm); jump(sqrt(h)*sz)";

/// The optical Bloch equations' steady state in the turning frame.
fn optical(rabi: f64, detuning: f64, g: f64, h: f64) -> [f64; 3] {
    let width = g / 2.0 + 2.0 * h;
    let total = detuning * detuning + width * width + rabi * rabi * width / g;
    [
        -rabi * detuning / total,
        rabi * width / total,
        -(detuning * detuning + width * width) / total,
    ]
}

#[test]
fn a_circular_drive_obeys_the_optical_bloch_equations_at_any_rate() {
    let rates = [
        (0.1, 0.02),
        (1e-9, 0.0),
        (1e-9, 3e-9),
        (1e-9, 1.0),
        (40.0, 100.0),
        (1e5, 0.0),
        (1e9, 1e9),
        (1.0, 1e9),
        (0.1, 1e6),
    ];
    for (g, h) in rates {
        for (method, period, hbar) in [
            (Method::Auto, 5.0, 1.0),
            (Method::Direct, 5.0, 0.25),
            (Method::Direct, 300.0, 1.0),
        ] {
            let options = Options::default().method(method).hbar(hbar);
            let solver = solver_with(
                CIRCULAR,
                &[("A", 0.3 * hbar), ("B", 0.5 * hbar), ("g", g), ("h", h)],
                options,
            );
            let [x, y, z] = optical(0.6, 1.0 - TAU / period, g, h);
            let mean = solver.steady(&[period]).unwrap();
            assert_within(
                (mean.bloch()[0], mean.error()[0]),
                [0.0, 0.0, z],
                1e-15,
                1e-10,
            );
            let times = [0.0, 0.375 * period, 1e12 * period + 0.25 * period];
            let (at, late) = (
                solver.steady_at(period, &times).unwrap(),
                solver.evolve(period, State::Up, &times[2..]).unwrap(),
            );
            let turned = |share: f64| {
                let (sin, cos) = (TAU * share).sin_cos();
                [cos * x - sin * y, sin * x + cos * y, z]
            };
            for (row, share) in [0.0, 0.375, 0.25].into_iter().enumerate() {
                assert_within(
                    (at.bloch()[row], at.error()[row]),
                    turned(share),
                    1e-15,
                    1e-10,
                );
            }
            assert_within(
                (late.bloch()[0], late.error()[0]),
                turned(0.25),
                1e-15,
                1e-10,
            );
        }
    }
}

#[test]
fn weak_relaxation_keeps_its_digits_beside_strong_dephasing() {
    for (amplitude, h) in [(0.0, 1.0), (1e-5, 1.0), (0.3, 1e9)] {
        let solver = solver(
            CIRCULAR,
            &[("A", amplitude), ("B", 0.5), ("g", 1e-9), ("h", h)],
        );
        let (at, expected) = (
            solver.steady_at(5.0, &[0.0]).unwrap(),
            optical(2.0 * amplitude, 1.0 - TAU / 5.0, 1e-9, h),
        );
        assert_within((at.bloch()[0], at.error()[0]), expected, 1e-15, 1e-10);
    }
}

#[test]
fn derivatives_follow_the_optical_bloch_equations() {
    let (rabi, g, h, period, time) = (0.6, 0.1, 0.02, 5.0, 7.0);
    let solver = solver(
        CIRCULAR,
        &[("A", rabi / 2.0), ("B", 0.5), ("g", g), ("h", h)],
    );
    let (detuning, width) = (1.0 - TAU / period, g / 2.0 + 2.0 * h);
    let saturation = rabi * rabi * width / g;
    let total = detuning * detuning + width * width + saturation;
    // z = saturation/total − 1.
    let by_detuning = -2.0 * detuning * saturation / (total * total);
    let by_amplitude = 4.0 * saturation * (total - saturation) / (rabi * total * total);
    for times in [None, Some(&[time][..])] {
        let found = solver
            .steady_derivatives(period, times, &["B", "w", "A"])
            .unwrap();
        let slopes = ["B", "w", "A"].map(|name| found.column("z", name).unwrap()[0]);
        assert_within(
            (slopes, found.error()[0]),
            [2.0 * by_detuning, -by_detuning, by_amplitude],
            1e-15,
            1e-10,
        );
        assert_eq!(found.column("p_up", "w").unwrap()[0], slopes[1] / 2.0);
    }

    // Without losses the mean probability is Rabi's.
    let closed = floquet::compile("f1 = A*cos(w*t); f2 = A*sin(w*t); f3 = B").unwrap();
    let found = closed
        .average_derivatives(
            &[rabi / 2.0, 0.5],
            &[period],
            &Options::default(),
            &["B", "T", "A"],
        )
        .unwrap();
    let square = (rabi * rabi + detuning * detuning).powi(2);
    let by_detuning = -detuning * rabi * rabi / square;
    let expected = [
        2.0 * by_detuning,
        by_detuning * TAU / (period * period),
        2.0 * rabi * detuning * detuning / square,
    ];
    let slopes = ["B", "T", "A"].map(|name| found.column("probability", name).unwrap()[0]);
    assert_within((slopes, found.error()[0]), expected, 1e-15, 1e-10);
}

#[test]
fn a_mixed_state_decays_under_a_longitudinal_drive() {
    let (g, h, period) = (0.03, 0.01, 2.0);
    let solver = solver(
        "f3 = 1 + 2*cos(w*t); jump(sqrt(g)*sm); jump(sqrt(h)*sz)",
        &[("g", g), ("h", h)],
    );
    let times = Vec::from_iter((0..700).rev().map(|n| f64::from(n) * 0.137));
    for [x, z] in [[0.6, 0.3], [0.0, 0.0]] {
        let motion = solver
            .evolve(period, State::Bloch([x, 0.0, z]), &times)
            .unwrap();
        for (row, &t) in times.iter().enumerate() {
            let s = TAU * t / period;
            let (sin, cos) = (2.0 * t + 4.0 * period / TAU * s.sin()).sin_cos();
            let (across, z) = (
                x * (-(g / 2.0 + 2.0 * h) * t).exp(),
                (z + 1.0) * (-g * t).exp() - 1.0,
            );
            assert_within(
                (motion.bloch()[row], motion.error()[row]),
                [across * cos, across * sin, z],
                1e-14,
                1e-10,
            );
            let upper = (1.0 + z * (1.0 + 2.0 * s.cos()).signum()) / 2.0;
            assert!((motion.p_excited()[row] - upper).abs() < 1e-10);
        }
    }
}

#[test]
fn a_flip_once_a_period_recovers_exponentially() {
    let (g, period) = (0.2, 4.0);
    let solver = solver("H = sz + pi/2*kick(0)*sx; jump(sqrt(g)*sm)", &[("g", g)]);
    // Just before a kick, z = −tanh(gT/2).
    let before = -(g * period / 2.0).tanh();
    let at = solver.steady_at(period, &[-period, 1.0]).unwrap();
    assert_within(
        (at.bloch()[0], at.error()[0]),
        [0.0, 0.0, before],
        1e-15,
        1e-12,
    );
    assert_within(
        (at.bloch()[1], at.error()[1]),
        [0.0, 0.0, (1.0 - before) * (-g).exp() - 1.0],
        1e-15,
        1e-12,
    );
    let mean = solver.steady(&[period]).unwrap();
    assert_within(
        (mean.bloch()[0], mean.error()[0]),
        [0.0, 0.0, -2.0 * before / (g * period) - 1.0],
        1e-15,
        1e-10,
    );
    // A longer period moves the kick across t = T, but not across t = 0.
    let slopes = solver
        .steady_derivatives(period, Some(&[0.0, period]), &["T"])
        .unwrap();
    let slopes = slopes.column("z", "T").unwrap();
    assert!(
        (slopes[0] + g / 2.0 * (1.0 - before * before)).abs() < 1e-12 && slopes[1].is_nan(),
        "{slopes:?}"
    );
}

#[test]
fn a_state_at_an_edge_has_no_derivative_in_the_period() {
    let samples = Waveform::even(&[1.0, -1.0], Interpolation::Hold).unwrap();
    let held = floquet::compile("f1 = 0.4; f3 = wave(t); jump(0.3*sm)")
        .unwrap()
        .with_waveform("wave", &samples)
        .unwrap();
    let solvers = [
        floquet::Solver::new(held.with(&[]).unwrap()).unwrap(),
        solver("f1 = 0.4; f3 = square(w*t); jump(0.3*sm)", &[]),
    ];
    let [held, square] = solvers.map(|solver| {
        let found = solver
            .steady_derivatives(4.0, Some(&[0.0, 1.0, 2.0, 4.0, -4.0]), &["T"])
            .unwrap();
        found.column("y", "T").unwrap().to_vec()
    });
    assert!(
        (0..2).all(|row| (held[row] - square[row]).abs() < 1e-11),
        "{held:?} {square:?}"
    );
    assert!(
        held[2..]
            .iter()
            .chain(&square[2..])
            .all(|slope| slope.is_nan()),
        "{held:?} {square:?}"
    );
}

#[test]
fn a_stiff_reset_restarts_the_rabi_oscillation() {
    let solver = solver("f1 = 0.7; jump(sqrt(1e7)*heaviside(sin(w*t))*sm)", &[]);
    let at = solver.steady_at(4.0, &[1.0, 3.5]).unwrap();
    let [_, y, z] = optical(1.4, 0.0, 1e7, 0.0);
    assert_within((at.bloch()[0], at.error()[0]), [0.0, y, z], 1e-15, 1e-10);
    let (sin, cos) = (1.4f64 * 1.5).sin_cos();
    assert_within(
        (at.bloch()[1], at.error()[1]),
        [0.0, cos * y - sin * z, sin * y + cos * z],
        1e-15,
        1e-6,
    );
}

#[test]
fn dephasing_across_the_field_mixes_the_state() {
    let found = solver("f1 = 1e-3; f3 = cos(w*t); jump(0.1*sz)", &[])
        .steady(&[3.0])
        .unwrap();
    assert_within((found.bloch()[0], found.error()[0]), [0.0; 3], 0.0, 1e-10);
}

#[test]
fn derivatives_at_a_frequency_do_not_round_its_period() {
    // In the rotating frame the state is fixed, and so is its derivative.
    let (solver, time) = (
        solver(CIRCULAR, &[("A", 0.2), ("B", 0.55), ("g", 0.1), ("h", 0.0)]),
        1e7,
    );
    let found = solver
        .steady_derivatives_at_frequency(1.0, &[0.0, time], &["A"])
        .unwrap();
    let [dx, dy] = ["x", "y"].map(|part| found.column(part, "A").unwrap());
    let (sin, cos) = time.sin_cos();
    let turned = [cos * dx[0] - sin * dy[0], sin * dx[0] + cos * dy[0], 0.0];
    assert_within(
        ([dx[1], dy[1], 0.0], found.error()[1] + found.error()[0]),
        turned,
        1e-15,
        1e-10,
    );
}
