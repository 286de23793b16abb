//! `from_samples` against closed forms, and what it refuses.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use num_complex::Complex64;

use crate::{Error, Options, Sampled, SamplingError, Solver, from_samples, from_samples_at};

const PERIOD: f64 = 7.3;

fn matrix([f0, f1, f2, f3]: [f64; 4]) -> Matrix2<Complex64> {
    let c = Complex64::new;
    Matrix2::new(c(f0 + f3, 0.0), c(f1, -f2), c(f1, f2), c(f0 - f3, 0.0))
}

/// Samples components that are given as functions of `ωt`.
fn sample(field: impl Fn(f64) -> [f64; 4]) -> Result<Sampled, SamplingError> {
    let hamiltonian = |t: f64| matrix(field(TAU / PERIOD * t));
    from_samples(hamiltonian, PERIOD, &Options::default())
}

/// Checks `U(T)` against the quaternion `expected`, within the tolerance and the stated errors.
fn assert_propagator(sampled: &Sampled, expected: [f64; 4]) {
    let solver = Solver::new(sampled.hamiltonian().clone()).unwrap();
    let found = solver.propagator(&[PERIOD]).unwrap();
    let bound = found.error()[0] + sampled.error();
    assert!(bound < 2e-10, "{bound:e}");
    for (found, expected) in found.u()[0].into_iter().zip(expected) {
        assert!(
            (found - expected).abs() <= bound + 1e-14,
            "{found} {expected}"
        );
    }
}

#[test]
fn circular_drives_of_either_hand_and_any_harmonic_match_the_rotating_frame() {
    // On a grid of 32, harmonics 31 and 33 look like the first, and 32 and 64 like a constant.
    for n in [1, -1, 2, 16, 31, 32, -33, 63, 64] {
        let (a, delta, rate) = (0.8, 0.35, f64::from(n));
        let sampled = sample(|s| [0.0, a * (rate * s).cos(), a * (rate * s).sin(), delta]).unwrap();
        assert_eq!(sampled.harmonics(), i32::unsigned_abs(n) as usize);
        let detuning = delta - rate * TAU / PERIOD / 2.0;
        let rabi = a.hypot(detuning);
        let (sin, cos) = (rabi * PERIOD).sin_cos();
        let frame = if n % 2 == 0 { 1.0 } else { -1.0 };
        let u = [cos, sin * a / rabi, 0.0, sin * detuning / rabi];
        assert_propagator(&sampled, u.map(|part| frame * part));
    }
}

#[test]
fn a_slowly_converging_series_in_every_component_meets_the_tolerance() {
    // Along a fixed axis only the mean counts, and that of 1/(b + cos) is 1/√(b² − 1).
    let (b, axis) = (1.15_f64, [2.0 / 7.0, 3.0 / 7.0, 6.0 / 7.0]);
    let sampled = sample(|s| {
        let f = 1.0 / (b + (s + 0.4).cos());
        [f, axis[0] * f, axis[1] * f, axis[2] * f]
    })
    .unwrap();
    assert!(sampled.harmonics() > 45, "{}", sampled.harmonics());
    let mean = 1.0 / (b * b - 1.0).sqrt();
    let (sin, cos) = (mean * PERIOD).sin_cos();
    assert_propagator(&sampled, [cos, sin * axis[0], sin * axis[1], sin * axis[2]]);
    let solver = Solver::new(sampled.hamiltonian().clone()).unwrap();
    assert!((solver.propagator(&[PERIOD]).unwrap().f()[0][0] - mean).abs() < 1e-12);
}

#[test]
fn noise_makes_no_terms_in_any_units() {
    for (energy, period) in [(1.0, 100.0), (1e10, 2e-8), (1e-24, 1e-9), (1.0, 1e9)] {
        let hamiltonian =
            |t: f64| matrix([0.0, 1.8 * energy * (TAU / period * t).sin(), 0.0, energy]);
        let sampled = from_samples(hamiltonian, period, &Options::default()).unwrap();
        let hamiltonian = sampled.hamiltonian();
        assert_eq!(hamiltonian.model().parameters(), ["f1_sin1", "f3_cos0"]);
        assert!((hamiltonian.values()[0] / energy - 1.8).abs() < 1e-15);
        assert_eq!(hamiltonian.values()[1], energy);
    }
}

#[test]
fn constants_need_no_harmonics() {
    assert_propagator(&sample(|_| [0.0; 4]).unwrap(), [1.0, 0.0, 0.0, 0.0]);
    assert_propagator(
        &sample(|_| [2.0, 0.0, 0.0, 0.0]).unwrap(),
        [1.0, 0.0, 0.0, 0.0],
    );
    let sampled = sample(|_| [0.0, 0.0, 1.0, 0.0]).unwrap();
    assert_eq!(sampled.harmonics(), 0);
    assert_propagator(&sampled, [PERIOD.cos(), 0.0, PERIOD.sin(), 0.0]);
}

#[test]
fn what_needs_more_harmonics_is_refused_whatever_it_aliases_to() {
    let unconverged = |drive: &dyn Fn(f64) -> f64| {
        let found = sample(|s| [0.0, drive(s), 0.0, 1.0]);
        matches!(found, Err(SamplingError::NotConverged { .. }))
    };
    for n in [65, 96, 128, 192, 255, 256, 257, 384, 768, 3072] {
        assert!(unconverged(&|s| (f64::from(n) * s).cos()), "{n}");
        assert!(
            unconverged(&|s| s.cos() + 1e-8 * (f64::from(n) * s).sin()),
            "{n}"
        );
    }
    assert!(unconverged(&|s| s.sin().signum()));
    assert!(unconverged(&|s| s.sin().abs()));
    assert!(unconverged(&|s| (300.0 * s.sin()).tanh()));
    for start in (0..50).map(|index| 0.1234 * f64::from(index)) {
        let pulse = |s: f64, turns: f64| f64::from((s - start).rem_euclid(TAU) < TAU * turns);
        assert!(unconverged(&|s| s.cos() + pulse(s, 8e-3)), "{start}");
        assert!(unconverged(&|s| pulse(s, 8e-3)), "{start}");
    }
}

#[test]
fn a_shorter_pulse_is_found_at_the_times_given_and_its_place_is_named() {
    let (pulse, options) = (0.6..0.600_01, Options::default());
    for background in [0.0, 1.0] {
        let height = |t: f64| background * (TAU * t).cos() + f64::from(pulse.contains(&t.fract()));
        let hamiltonian = |t: f64| matrix([0.0, height(t), 0.0, background]);
        let found = from_samples_at(hamiltonian, 1.0, [0.3, -0.399_995], &options);
        let Err(SamplingError::NotConverged { time, reached, .. }) = found else {
            panic!("{found:?}");
        };
        assert!(
            pulse.contains(&time) && reached.is_finite(),
            "{time} {reached}"
        );
    }
    let error = from_samples_at(|_| matrix([1.0; 4]), 1.0, [f64::NAN], &options).unwrap_err();
    assert!(error.to_string().starts_with("a time to sample at is NaN"));
}

#[test]
fn noise_next_to_a_removable_singularity_is_no_pulse() {
    // Fejér's kernel, whose mean is 3, with its 0/0 1e-5 periods from a sample.
    let kernel = |x: f64| (1.0 - (3.0 * x).cos()) / (1.0 - x.cos());
    let hamiltonian = |t: f64| matrix([0.0, kernel(TAU * (t - 0.31)), 0.0, 0.0]);
    let sampled = from_samples_at(hamiltonian, 1.0, [0.310_01], &Options::default()).unwrap();
    let solver = Solver::new(sampled.hamiltonian().clone()).unwrap();
    assert!((solver.spectrum(&[1.0]).unwrap().theta()[0] - 3.0).abs() < 1e-10);
}

#[test]
fn the_tolerance_that_a_refusal_names_can_be_met() {
    let hamiltonian = |t: f64| matrix([0.0, t.sin().abs().powi(5), 0.0, 1.0]);
    let Err(SamplingError::NotConverged { reached, .. }) =
        from_samples(hamiltonian, TAU, &Options::default())
    else {
        panic!("a kink in the fifth derivative is beyond 1e-10");
    };
    let options = Options::default().tolerance(reached);
    let error = from_samples(hamiltonian, TAU, &options).unwrap().error();
    assert!(1e-10 < error && error < options.tolerance);
}

#[test]
fn other_periods_are_refused() {
    let drives: [fn(f64) -> f64; 5] = [
        |s| s,
        |s| (1.5 * s).cos(),
        |s| (0.5 * s).sin(),
        |s| ((1.0 + 1e-9) * s).sin(),
        |s| (-4.0 * (s - 3.0).powi(2)).exp(),
    ];
    for drive in drives {
        let error = sample(|s| [0.0, drive(s), 0.0, 1.0]).unwrap_err();
        assert!(
            matches!(error, SamplingError::NotPeriodic { .. }),
            "{error}"
        );
    }
}

#[test]
fn bad_matrices_periods_and_options_are_named() {
    let options = Options::default();
    let raising = |t: f64| Matrix2::new(0.0, t.cos(), 0.0, 0.0).map(Complex64::from);
    let error = from_samples(raising, TAU, &options).unwrap_err();
    assert!(matches!(error, SamplingError::NotHermitian { .. }));
    let error = sample(|s| [0.0, 1.0 / s.sin(), 0.0, 1.0]).unwrap_err();
    assert!(matches!(error, SamplingError::NotFinite { time: 0.0, .. }));
    let steady = |_| matrix([1.0; 4]);
    let error = from_samples(steady, -1.0, &options).unwrap_err();
    assert_eq!(error, Error::InvalidPeriod(-1.0).into());
    let error = from_samples(steady, 1.0, &options.tolerance(f64::NAN)).unwrap_err();
    assert!(error.to_string().starts_with("the tolerance is NaN"));
}
