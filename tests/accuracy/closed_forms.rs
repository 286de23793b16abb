//! Drives whose answers are in the textbooks.

use std::f64::consts::{PI, TAU};

use floquet::nalgebra::Quaternion;
use floquet::num_complex::Complex64;
use floquet::{Method, Options, Propagator, Solver};

use crate::random::audit::distance;
use crate::{BIASED, LINEAR, hamiltonian, solver};

/// `exp(−i φ n·σ)`, from `e^(iφ)` and a vector along `n`.
fn rotation(turn: Complex64, [x, y, z]: [f64; 3]) -> Quaternion<f64> {
    let scale = turn.im / x.hypot(y).hypot(z);
    Quaternion::new(turn.re, scale * x, scale * y, scale * z)
}

/// `phase` is `∫|f| dt`, for the rounding floor.
#[track_caller]
fn assert_is(found: &Propagator, exact: Quaternion<f64>, phase: f64) {
    let miss = distance(&found.u()[0], &[exact.w, exact.i, exact.j, exact.k]);
    let bound = found.error()[0];
    assert!(miss <= bound + 4e-16, "off by {miss:e}: {found:?}");
    assert!(bound <= (5e-15 * phase).max(1e-10), "{found:?}");
}

#[test]
fn a_square_wave_is_a_product_of_two_rotations() {
    // The fields have lengths 13 and 15, so that the angles are exact.
    for (period, method) in [
        (0.125, Method::Auto),
        (3.0, Method::Direct),
        (3.0, Method::Leap),
        (70.0, Method::Auto),
        (1e4, Method::Auto),
        (1e9, Method::Auto),
    ] {
        let half = |length: f64, z| rotation(Complex64::cis(length * period / 2.0), [12.0, 0.0, z]);
        let solver = solver("f1 = 12; f3 = -2 + 7*sign(sin(w*t))", &[], method);
        assert_is(
            &solver.propagator(&[period]).unwrap(),
            half(15.0, -9.0) * half(13.0, 5.0),
            14.0 * period,
        );
    }
}

#[test]
fn a_circular_drive_is_steady_in_the_rotating_frame() {
    for (period, hand) in [0.5, 40.0, 1e4, 1e9, 1e12]
        .into_iter()
        .flat_map(|x| [(x, 1.0), (x, -1.0)])
    {
        let half = hand * PI / period;
        // Ω T = 5 T + rest, of which the large part is exact.
        let rest = hand * PI * (half - 8.0) / (3f64.hypot(4.0 - half) + 5.0);
        let turn = Complex64::cis(5.0 * period) * Complex64::cis(rest);
        for method in [Method::Auto, Method::Leap] {
            let solver = solver(
                "f1 = 3*cos(w*t); f2 = b*sin(w*t); f3 = 4",
                &[3.0 * hand],
                method,
            );
            assert_is(
                &solver.propagator(&[period]).unwrap(),
                -rotation(turn, [3.0, 0.0, 4.0 - half]),
                5.0 * period,
            );
        }
    }
}

#[test]
fn a_commuting_drive_turns_by_its_mean() {
    for period in [1e-9, 1.0, 64.0, 1e5, 1e11] {
        for (text, axis) in [
            ("f3 = 0.25 + 2*cos(w*t)", [0.0, 0.0, 1.0]),
            ("x = 1/20 + sin(3*w*t); f1 = 3*x; f2 = 4*x", [3.0, 4.0, 0.0]),
            ("f2 = pi/8*abs(sin(w*t))", [0.0, 1.0, 0.0]),
            ("f1 = 0.25", [1.0, 0.0, 0.0]),
        ] {
            let found = solver(text, &[], Method::Auto)
                .propagator(&[period])
                .unwrap();
            assert_is(
                &found,
                rotation(Complex64::cis(period / 4.0), axis),
                4.0 * period,
            );
        }
    }
}

#[test]
fn a_zero_hamiltonian_does_nothing() {
    for method in [Method::Auto, Method::Direct, Method::Leap] {
        let found = solver(LINEAR, &[0.0, 0.0], method)
            .propagator(&[1e-300, 1.0, 1e300])
            .unwrap();
        assert_eq!(found.u(), [[1.0, 0.0, 0.0, 0.0]; 3]);
        assert_eq!(
            (found.theta(), found.f()),
            (&[0.0; 3][..], &[[0.0; 4]; 3][..])
        );
        assert!(found.error().iter().all(|&error| error < 1e-14));
    }
}

#[test]
fn the_effective_hamiltonian_stays_finite_at_exact_crossings() {
    for (text, values, period, theta) in [
        (LINEAR, &[1.8, 1.0][..], 19.81843973988452, 0.0),
        (LINEAR, &[0.0, 1.0], PI, PI),
        (LINEAR, &[0.0, 1.0], TAU, 0.0),
        (BIASED, &[0.0, 0.0, 2.0], 7.0, 0.0),
        (
            "f1 = 2*w*cos(w*t); f2 = 2*w*sin(w*t); f3 = w/2",
            &[],
            3.0,
            PI,
        ),
    ] {
        let found = solver(text, values, Method::Auto)
            .propagator(&[period])
            .unwrap();
        let [_, x, y, z] = found.f()[0];
        assert!(
            (found.theta()[0] - theta).abs() < 1e-10,
            "{text}: {found:?}"
        );
        assert!(
            (x.hypot(y).hypot(z) * period - theta).abs() < 1e-10,
            "{text}: {found:?}"
        );
    }
}

#[test]
fn the_trace_shifts_and_folds_the_quasi_energies() {
    // ħω = 2, and the levels are 7.75 ± 0.5.
    let system = hamiltonian("f0 = 7.25 + sin(w*t)^2; f3 = 0.5 + cos(w*t)", &[]);
    let solver = Solver::with_options(system, Options::default().hbar(4.0)).unwrap();
    let found = solver.spectrum(&[2.0 * TAU]).unwrap();
    assert!(
        distance(&[found.e1()[0], found.e2()[0]], &[-0.75, 0.25]) < 1e-10,
        "{found:?}"
    );
    assert!((solver.propagator(&[3.0]).unwrap().f()[0][0] - 7.75).abs() < 1e-14);
}

#[test]
fn a_weak_drive_has_the_bloch_siegert_shift() {
    let (b, step) = (0.01, 1e-3);
    // At ω = 1 the square of the gap is a parabola in the splitting, least at 1 − b² + O(b⁴).
    let [below, at, above] = [1.0 - step, 1.0, 1.0 + step].map(|splitting| {
        let solver = solver(
            "H = E/2*sz + 2*b*cos(w*t)*sx",
            &[splitting, b],
            Method::Auto,
        );
        (1.0 - solver.spectrum(&[TAU]).unwrap().theta()[0] / PI).powi(2)
    });
    let shift = step * (above - below) / (2.0 * (above + below - 2.0 * at));
    assert!((shift / (b * b) - 1.0).abs() < 1e-3, "{shift}");
}

#[test]
fn a_fast_drive_scales_the_gap_by_a_bessel_function() {
    let (delta, period) = (0.1, 0.01);
    for (z, j0) in [
        (1.0, 0.7651976865579666),
        (2.404825557695773, 0.0),
        (5.0, -0.1775967713143383),
        (10.0, -0.2459357644513483f64),
    ] {
        let solver = solver(BIASED, &[delta, 0.0, z * PI / period], Method::Auto);
        let theta = solver.spectrum(&[period]).unwrap().theta()[0];
        // The next term is of the order (ΔT)² times this one.
        assert!(
            (theta / (delta * period) - j0.abs()).abs() < 1e-6,
            "z = {z}: {theta}"
        );
    }
}
