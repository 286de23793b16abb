//! Drives that are given as samples.

#[path = "random.rs"]
mod drawn;
#[path = "../accuracy/random"]
mod random {
    pub mod ledger;
}

use std::f64::consts::TAU;

use floquet::Interpolation::{Hold, Linear, Spline};
use floquet::{Hamiltonian, Interpolation, Solver, Waveform, compile, floquet_system};

use drawn::exact::Exact;
use random::ledger::Ledger;

fn solver(model: &str, waveform: &Waveform) -> Solver {
    let model = compile(model).unwrap().with_waveform("wave", waveform);
    Solver::new(model.unwrap().with(&[]).unwrap()).unwrap()
}

/// Checks `∫ wave dt` up to `time`, which is the angle of a field along z and the phase of `f0`.
fn assert_area(waveform: &Waveform, period: f64, time: f64, area: f64) -> f64 {
    let found = solver("f0 = wave(t); f3 = wave(t)", waveform)
        .unitary(period, time, 0.0)
        .unwrap();
    for angle in [-found.matrix()[(0, 0)].arg(), found.trace_phase()] {
        let bound = found.error() + 1e-15;
        assert!(
            (angle - area).abs() <= bound,
            "{waveform:?}: {angle} is not {area} within {bound}"
        );
    }
    found.error()
}

#[test]
fn one_column_wraps_round() {
    // Up to the middle of the last interval. The periodic spline has the slopes 3/2, 0, −3/2, 0.
    for (interpolation, area) in [(Hold, 0.5), (Linear, 0.125), (Spline, 23.0 / 128.0)] {
        let waveform = Waveform::even(&[0.0, 1.0, 0.0, -1.0], interpolation).unwrap();
        assert!(assert_area(&waveform, 4.0, 3.5, area) < 1e-10);
        assert_area(
            &Waveform::even(&[0.7], interpolation).unwrap(),
            2.0,
            1.5,
            1.05,
        );
    }
}

#[test]
fn two_columns_are_stretched_and_a_repeated_time_is_a_jump() {
    let (times, values) = ([-3e-9, -1e-9, -1e-9, 5e-9], [0.0, 1.0, -1.0, 2.0]);
    for (interpolation, area) in [(Hold, -1.5), (Linear, 1.0), (Spline, 1.0)] {
        assert_area(
            &Waveform::timed(&times, &values, interpolation).unwrap(),
            2.0,
            2.0,
            area,
        );
    }
}

#[test]
fn an_open_spline_reproduces_a_cubic_and_three_samples_a_parabola() {
    let times = [0.0, 0.125, 0.5, 0.625, 1.5, 2.0];
    let cubic = Waveform::timed(&times, &times.map(|t| t * t * t - t), Spline).unwrap();
    assert_area(&cubic, 2.0, 1.75, 1.75f64.powi(4) / 4.0 - 1.75 * 1.75 / 2.0);
    let parabola = Waveform::timed(&[0.0, 0.5, 2.0], &[0.0, 0.25, 4.0], Spline).unwrap();
    assert_area(&parabola, 2.0, 1.5, 1.125);
}

#[test]
fn ready_made_pieces_may_have_seventeen_terms() {
    let mut terms = [0.0; 34];
    (terms[16], terms[17], terms[18]) = (17.0, 0.5, 3.0);
    assert_area(
        &Waveform::from_pieces(&[0.0, 1.0, 3.0], &terms, 0.0).unwrap(),
        3.0,
        3.0,
        2.0,
    );
}

#[test]
fn samples_of_a_circle_give_rabis_splitting() {
    let mut model = compile("f1 = 0.3*x(t); f2 = 0.3*y(t); f3 = 0.5").unwrap();
    assert_eq!(model.waveforms(), ["x", "y"]);
    // The knots of the two differ by roundings, if at all.
    let angles: Vec<f64> = (0..=2000)
        .map(|row| TAU * f64::from(row) / 2000.0)
        .collect();
    let [x, y] =
        [f64::cos, f64::sin].map(|wave| angles.iter().copied().map(wave).collect::<Vec<_>>());
    model = model
        .with_waveform("x", &Waveform::even(&x[..2000], Spline).unwrap())
        .unwrap();
    model = model
        .with_waveform("y", &Waveform::timed(&angles, &y, Spline).unwrap())
        .unwrap();
    let spectrum = model.spectrum(&[], &[TAU], &Default::default()).unwrap();
    assert!(spectrum.error()[0] < 1e-10 && (spectrum.e2()[0] - 0.2).abs() < 1e-11);
}

#[test]
fn a_compiled_model_takes_samples() {
    floquet_system! { f1 = a*wave(t)*cos(w*t); f3 = 0.5 }
    let exact = Exact {
        model: "f1 = 1.5*wave(t)*cos(w*t); f3 = 0.5".to_owned(),
        times: vec![0.0, 1.0, 1.5, 4.0],
        values: vec![0.3, -1.0, 0.8, 0.3],
        interpolation: Spline,
    };
    let waveform = Waveform::timed(&exact.times, &exact.values, Spline).unwrap();
    let drive = Hamiltonian::from(System { a: 1.5 });
    assert!(
        Solver::new(drive.clone())
            .unwrap_err()
            .to_string()
            .contains("wave")
    );
    let solver = Solver::new(drive.with_waveform("wave", &waveform).unwrap()).unwrap();
    let (found, truth) = (
        solver.propagator(&[7.0]).unwrap(),
        exact.propagator(7.0, 7.0, 0.0),
    );
    for (found_part, part) in found.u()[0].into_iter().zip(truth.value) {
        assert!(part.distance(found_part) <= found.error()[0].min(1e-10));
    }
}

#[test]
fn the_work_is_bounded_in_the_period_and_linear_in_noisy_samples() {
    let mut rng = fastrand::Rng::with_seed(1);
    for (interpolation, levels) in [(Hold, 1e9), (Linear, 4.0), (Spline, 256.0)] {
        let values: Vec<f64> = (0..10_000)
            .map(|_| (levels * rng.f64()).floor() / levels)
            .collect();
        let waveform = Waveform::even(&values, interpolation).unwrap();
        // Every periodic interpolant has the mean of its samples.
        let mean = values.iter().sum::<f64>() / 1e4;
        let spectrum = solver("f3 = wave(t)", &waveform).spectrum(&[1.0]).unwrap();
        assert!((spectrum.theta()[0] - mean).abs() <= spectrum.error()[0].min(1e-10));
        assert!(spectrum.work().steps < 100_000, "{:?}", spectrum.work());
    }
    let slow = solver(
        "f1 = wave(t); f3 = 1",
        &Waveform::even(&[0.0, 1.0, -2.0], Linear).unwrap(),
    );
    assert!(slow.spectrum(&[1e7]).unwrap().work().steps < 1000);
}

#[test]
fn a_flat_stretch_on_a_threshold_costs_no_accuracy() {
    for (interpolation, area) in [(Hold, 1.0), (Linear, 2.0)] {
        let waveform = Waveform::even(&[0.3, 0.3, 1.0, 0.3], interpolation).unwrap();
        let model = compile("f3 = wave(t) > level")
            .unwrap()
            .with_waveform("wave", &waveform);
        let spectrum = model
            .unwrap()
            .spectrum(&[0.3], &[4.0], &Default::default())
            .unwrap();
        assert!(
            spectrum.error()[0] < 1e-10
                && (spectrum.theta()[0] - area).abs() <= spectrum.error()[0]
        );
    }
}

#[test]
fn bad_samples_are_named() {
    let refusals = [
        (Waveform::even(&[], Linear), "no samples"),
        (
            Waveform::even(&[1.0, f64::NAN], Linear),
            "value 2 of the waveform is NaN",
        ),
        (
            Waveform::even(&vec![0.0; Waveform::MOST_SAMPLES + 1], Hold),
            "past the limit",
        ),
        (
            Waveform::timed(&[0.0, f64::INFINITY], &[1.0; 2], Hold),
            "time 2 of the waveform is inf",
        ),
        (
            Waveform::timed(&[0.0, 2.0, 1.0], &[1.0; 3], Hold),
            "go back from 2 to 1 at sample 3",
        ),
        (
            Waveform::timed(&[1.0, 1.0], &[1.0; 2], Hold),
            "spans no time",
        ),
        (
            Waveform::timed(&[0.0, 1.0], &[1.0], Hold),
            "2 times and 1 values",
        ),
        (
            Waveform::from_pieces(&[0.0, 1.0], &[1.0; 18], 0.0),
            "1 to 17 coefficients",
        ),
    ];
    for (refused, words) in refusals {
        let message = refused.unwrap_err().to_string();
        assert!(message.contains(words), "{message}");
    }
    let model = compile("f1 = wave(t)").unwrap();
    let steep = Waveform::timed(&[0.0, 1e-300, 1.0], &[0.0, 1e100, 1.0], Spline).unwrap();
    for (name, words) in [("Wave", "its waveforms are wave"), ("wave", "overflows")] {
        assert!(
            model
                .with_waveform(name, &steep)
                .unwrap_err()
                .to_string()
                .contains(words)
        );
    }
    assert_eq!("Spline".parse(), Ok(Spline));
    assert!(
        "cubic"
            .parse::<Interpolation>()
            .unwrap_err()
            .to_string()
            .contains("linear, hold, spline")
    );
}

#[test]
fn random_samples_in_formulas_keep_their_bounds() {
    let ledger = (0..300)
        .map(drawn::audit)
        .fold(Ledger::default(), Ledger::merged);
    assert!(ledger.faults.is_empty(), "{ledger}\n{:#?}", ledger.faults);
    assert!(ledger.tallies.len() >= 4, "{ledger}");
}
