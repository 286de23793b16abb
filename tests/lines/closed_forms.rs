//! Drives whose lines and rates are known in closed form.

use std::f64::consts::{PI, TAU};

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use floquet::{Interpolation, Options, Waveform, compile_operator};

use crate::{assert_close, solver, solver_with};

/// `J_n(z)`, by the trapezoidal rule on Bessel's integral.
fn bessel(n: i64, z: f64) -> f64 {
    let count = 2 * (n.abs() + z.abs() as i64) + 100;
    let term = |j: i64| {
        let turn = TAU / count as f64;
        (turn * (n * j % count) as f64 - z * (turn * j as f64).sin()).cos()
    };
    (0..count).map(term).sum::<f64>() / count as f64
}

fn ohmic(nu: f64, kt: f64) -> f64 {
    if nu == 0.0 {
        kt
    } else {
        nu / -(-nu / kt).exp_m1()
    }
}

#[test]
fn a_longitudinal_drive_has_bessel_weights() {
    // `ω = 1`. Each mode has its mean energy, and the amplitude of its energy, in units of ħ.
    for (model, hbar, modes) in [
        ("f3 = 0.2 + 3*cos(w*t)", 1.0, [(-0.2, 3.0), (0.2, 3.0)]),
        ("f1 = 1.1 + 1.5*sin(w*t)", 0.5, [(-2.2, 3.0), (2.2, 3.0)]),
        (
            "f3 = 0.2 + 3*cos(w*t); f0 = 7.4 + cos(w*t)",
            1.0,
            [(7.6, 4.0), (7.2, 2.0)],
        ),
        (
            "f3 = 0.2 + 3*cos(w*t); f0 = log(exp(7.4 + cos(w*t)) + 1e-99)",
            1.0,
            [(7.6, 4.0), (7.2, 2.0)],
        ),
        (
            "f3 = 0.2 + max(3*cos(w*t), -5)",
            1.0,
            [(-0.2, 3.0), (0.2, 3.0)],
        ),
        (
            "f3 = 0.2 + 3*cos(w*t); f0 = 64.4 + max(cos(w*t), -2)",
            1.0,
            [(64.6, 4.0), (64.2, 2.0)],
        ),
        ("f3 = 3*cos(w*t)", 1.0, [(0.0, 3.0), (0.0, 3.0)]),
    ] {
        let lines = solver_with(model, Options::default().hbar(hbar))
            .sidebands(TAU)
            .unwrap();
        for (mode, (mean, swing)) in (1..).zip(modes) {
            let mut total = 0.0;
            for line in lines.iter().filter(|line| line.mode == mode) {
                let photons = line.energy / hbar - mean;
                assert_close(photons, photons.round(), 1e-13);
                assert!((line.energy / hbar - line.k as f64).abs() <= 0.5);
                assert_close(
                    line.weight,
                    bessel(photons.round() as i64, swing).powi(2),
                    line.error + 1e-16,
                );
                assert!(line.error < 1e-11, "{model}: {line:?}");
                total += line.weight;
            }
            assert_close(total, 1.0, 1e-10);
        }
    }
}

#[test]
fn a_slow_drive_has_thousands_of_lines() {
    let lines = solver("f3 = 0.25 + 2000*cos(w*t)").sidebands(TAU).unwrap();
    assert!(lines.len() > 8000);
    for line in lines.iter().step_by(401) {
        assert_close(line.weight, bessel(line.k, 2000.0).powi(2), line.error);
    }
    for model in [
        "f1 = 0.3; f3 = 0.1 + 2*cos(w*t)",
        "f1 = 0.3; f3 = 2*tanh(sin(w*t))",
    ] {
        let lines = solver(model).sidebands(5000.0).unwrap();
        assert!(lines.len() > 2000);
        assert_close(lines.iter().map(|line| line.weight).sum(), 2.0, 1e-10);
    }
}

#[test]
fn no_line_is_counted_twice_at_any_size_of_the_grid() {
    let solver = solver(
        "f1 = 0.3 + 0.5*cos(w*t); f3 = 0.6 - cos(w*t); bath(sx, 1); bath(sy, 1); bath(sz, 1)",
    );
    let rates = solver
        .rates(&Vec::from_iter((0..60).map(|n| 1.08f64.powi(n))))
        .unwrap();
    for (t1, error) in rates.t1().iter().zip(rates.error()) {
        assert_close(4.0 * t1, 1.0, error.min(1e-13));
    }
}

#[test]
fn samples_serve_as_the_drive_and_in_the_operator() {
    let samples = Waveform::even(&[1.0, -1.0], Interpolation::Hold).unwrap();
    let model = floquet::compile("f1 = 0.4; f3 = wave(t)")
        .unwrap()
        .with_waveform("wave", &samples)
        .unwrap();
    let options = Options::default().tolerance(1e-2);
    let sampled = floquet::Solver::with_options(model.with(&[]).unwrap(), options).unwrap();
    let written = solver_with("f1 = 0.4; f3 = square(w*t)", options);
    let [own, other] =
        [(&sampled, "wave(t)*sz"), (&written, "square(w*t)*sz")].map(|(solver, text)| {
            let lines = solver
                .transitions(5.0, &compile_operator(text).unwrap())
                .unwrap();
            (
                lines
                    .into_iter()
                    .find(|line| (line.a, line.b, line.k) == (1, 1, 0))
                    .unwrap(),
                solver.gaps(2.0, 13.0).unwrap(),
            )
        });
    assert_close(
        own.0.strength,
        other.0.strength,
        own.0.error + other.0.error,
    );
    assert!(own.1.len() == other.1.len() && own.1.len() > 1);
    for (own, other) in own.1.iter().zip(other.1) {
        assert_close(own.gap, other.gap, own.error + other.error);
    }
}

#[test]
fn jumps_and_kicks_do_not_alias() {
    // The phase is a triangle, so `u_k = (2a/π) sin(π(a − k)/2)/(a² − k²)`.
    let lines = solver("f3 = 0.2 + 1.3*square(w*t + 0.4)")
        .sidebands(TAU)
        .unwrap();
    for line in &lines {
        let k = line.k as f64;
        let amplitude = 2.6 / PI * (PI * (1.3 - k.abs()) / 2.0).sin() / (1.69 - k * k);
        assert_close(line.weight, amplitude * amplitude, line.error);
    }
    assert_close(lines.iter().map(|line| line.weight).sum(), 2.0, 1e-10);

    // The phase is a sawtooth. Between kicks the energy is `level`.
    for (model, kicks, levels) in [
        ("f3 = 0.1 + 0.7*kick(1)", [-0.7, 0.7], [-0.1, 0.1]),
        ("f3 = 0.1; f0 = 0.7*kick(0)", [0.7, 0.7], [-0.1, 0.1]),
    ] {
        let lines = solver_with(model, Options::default().tolerance(1e-3))
            .sidebands(TAU)
            .unwrap();
        for line in &lines {
            let (kick, level) = (kicks[line.mode - 1], levels[line.mode - 1]);
            let amplitude = f64::sin(kick / 2.0) / (PI * (line.energy - level));
            assert_close(line.weight, amplitude * amplitude, line.error);
            assert!(line.error < 1e-11);
        }
        assert_close(lines.iter().map(|line| line.weight).sum(), 2.0, 1e-3);
    }
}

#[test]
fn an_operator_may_be_complex_periodic_and_hold_parameters() {
    let model = floquet::compile("f3 = h")
        .unwrap()
        .with(&[("h", 0.2)])
        .unwrap();
    let solver = floquet::Solver::new(model).unwrap();
    let operator = compile_operator("h*exp(2*i*w*t)*sp + 3*i*s0 + sz").unwrap();
    let lines = solver.transitions(TAU, &operator).unwrap();
    let wanted = [
        (1, 1, 0, 0.0, 10.0),
        (2, 1, 2, 2.4, 0.04),
        (2, 2, 0, 0.0, 10.0),
    ];
    assert_eq!(lines.len(), wanted.len());
    for (line, (a, b, k, energy, strength)) in lines.iter().zip(wanted) {
        assert_eq!((line.a, line.b, line.k), (a, b, k));
        assert_close(line.energy, energy, 1e-14);
        assert_close(line.strength, strength, line.error);
    }

    let driven = crate::solver("f1 = 0.4; f2 = sin(2*w*t); f3 = cos(w*t)");
    let matrix = Matrix2::new(1.0.into(), Complex64::I, 2.0.into(), Complex64::ZERO);
    let [given, read] = [
        matrix.into(),
        compile_operator("(s0 + sz)/2 + i*sp + 2*sm").unwrap(),
    ]
    .map(|operator| driven.transitions(5.0, &operator).unwrap());
    assert_close(given.iter().map(|line| line.strength).sum(), 6.0, 1e-10);
    for (given, read) in given.iter().zip(read) {
        assert_close(given.strength, read.strength, given.error + read.error);
    }
}

#[test]
fn an_undriven_qubit_has_the_lifetimes_of_bloch_and_redfield() {
    // The splitting is 1, and the field is at an angle to the bath's axis with cosine 0.8.
    for (kt, hbar, period) in [
        (0.3, 1.0, 1.0),
        (0.0, 1.0, 1.0),
        (0.3, 0.5, 20.0),
        (0.3, 1.0, TAU),
    ] {
        let model = format!("f1 = 0.3; f3 = 0.4; bath(sz, ohmic(0.001, {kt}))");
        let rates = solver_with(&model, Options::default().hbar(hbar))
            .rates(&[period])
            .unwrap();
        let [down, up, still] = [1.0, -1.0, 0.0].map(|energy| 0.001 * ohmic(energy, kt) / hbar);
        let (relaxation, dephasing, bound) =
            (0.36 * (down + up), 2.0 * 0.64 * still, rates.error()[0]);
        assert!(bound < 1e-10, "{rates:?}");
        assert_close(rates.t1()[0] * relaxation, 1.0, bound);
        assert_close(rates.t2()[0] * (relaxation / 2.0 + dephasing), 1.0, bound);
        assert_close(rates.bloch()[0][2], -0.8 * (0.5 / kt).tanh(), bound);
        assert_eq!(rates.warnings().len(), usize::from(period == TAU));
        if kt == 0.0 {
            assert_eq!(
                (rates.rate12()[0], rates.p1()[0], rates.tphi()[0]),
                (0.0, 1.0, f64::INFINITY)
            );
        }
    }
    let rates = solver("f3 = 0.5; bath(sz, 0.001)").rates(&[1.0]).unwrap();
    assert_close(rates.t2()[0], 500.0, 1e-9);
    assert!(rates.t1()[0].is_infinite() && rates.warnings()[0].contains("not unique"));
}

#[test]
fn a_longitudinal_drive_relaxes_through_bessel_weights() {
    let rates = solver("f3 = 0.2 + 15*cos(w*t); bath(sx, ohmic(0.001, 0.5))")
        .rates(&[TAU])
        .unwrap();
    for (found, sign) in [(rates.rate21(), 1.0), (rates.rate12(), -1.0)] {
        let term = |k: i64| 0.001 * ohmic(sign * (0.4 + k as f64), 0.5) * bessel(k, 30.0).powi(2);
        assert_close(
            found[0] / (-70..=70).map(term).sum::<f64>(),
            1.0,
            rates.error()[0],
        );
    }
    assert!(rates.error()[0] < 1e-10);
}

#[test]
fn the_tails_of_jumps_and_kicks_are_summed() {
    // Whatever the drive, white noise on all three axes has `1/T1 = 1/T2 = 4S`.
    for drive in [
        "f1 = 0.4; f3 = 0.3 + square(w*t)",
        "f1 = 0.4; f3 = 0.3 + kick(2)",
    ] {
        let model = format!("{drive}; bath(sx, 0.001); bath(sy, 0.001); bath(sz, 0.001)");
        let rates = solver(&model).rates(&[5.0]).unwrap();
        assert_close(rates.t1()[0] / 250.0, 1.0, rates.error()[0]);
        assert_close(rates.t2()[0] / 250.0, 1.0, rates.error()[0]);
        assert!(rates.error()[0] < 1e-10, "{rates:?}");
    }
    let rates = solver("f3 = 0.2 + 0.65*square(w*t); bath(sx, ohmic(0.001, 0))")
        .rates(&[TAU])
        .unwrap();
    let term =
        |k: f64| (0.4 + k) * (2.6 / PI * (PI * (1.3 - k) / 2.0).sin() / (1.69 - k * k)).powi(2);
    let sum: f64 = (0..400_000).rev().map(|k| 0.001 * term(k.into())).sum();
    assert_close(rates.rate21()[0] / sum, 1.0, rates.error()[0]);
    assert!(rates.error()[0] < 1e-7, "{rates:?}");
}

#[test]
fn a_spectrum_may_be_singular_at_zero() {
    let drive = "f1 = 0.5; f3 = 0.3 + 2*cos(w*t)";
    let [named, written] = ["ohmic(0.001, 0.02)", "0.001*nu/(1 - exp(-nu/0.02))"].map(|spectrum| {
        solver(&format!("{drive}; bath(sz, {spectrum})"))
            .rates(&[5.0])
            .unwrap()
    });
    assert!(written.error()[0] < 1e-8, "{written:?}");
    assert_close(
        written.tphi()[0] / named.tphi()[0],
        1.0,
        written.error()[0] + named.error()[0],
    );
    // At zero bias no line lies at zero frequency.
    let sweet = solver("f1 = 0.5; f3 = 2*cos(w*t); bath(sz, 1e-6/abs(nu))")
        .rates(&[5.0])
        .unwrap();
    assert!(sweet.tphi()[0].is_finite() && sweet.error()[0] < 1e-10);
}

#[test]
fn a_map_has_the_rows_of_its_points() {
    let model = floquet::compile("f1 = 0.5; f3 = A*cos(w*t); bath(sz, ohmic(eta, 0.1))").unwrap();
    let values = Vec::from_iter((1..40).flat_map(|n| [0.1 * f64::from(n), 1e-3]));
    let map = model
        .rates(&values, &[5.0; 39], &Options::default())
        .unwrap();
    for (row, values) in values.chunks(2).enumerate() {
        let solver = floquet::Solver::new(model.with_values(values).unwrap()).unwrap();
        assert_eq!(solver.rates(&[5.0]).unwrap().t2()[0], map.t2()[row]);
    }
    assert!(
        model
            .rates(&[], &[], &Options::default())
            .unwrap()
            .is_empty()
    );
}
