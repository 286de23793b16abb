//! The kicked spin, and when a kick acts.

use std::f64::consts::FRAC_PI_2;

use floquet::{Interpolation, Options, Solver, State, Waveform, compile};

use crate::common::solver;

#[test]
fn the_kicked_spin_follows_its_closed_form() {
    let model = compile("H = d*sx + K*kick(0)*sz").unwrap();
    let points = (0..400).map(|n| [0.1 + 0.2 * f64::from(n / 20), 0.15 * f64::from(n % 20)]);
    let parameters: Vec<f64> = points.flatten().collect();
    let found = model
        .spectrum(&parameters, &[7.0; 400], &Options::default().hbar(0.5))
        .unwrap();
    for ((point, theta), bound) in parameters.chunks(2).zip(found.theta()).zip(found.error()) {
        let right = (14.0 * point[0]).cos() * (2.0 * point[1]).cos();
        assert!(
            (theta.cos() - right).abs() <= bound + 1e-14 && *bound < 1e-12,
            "{point:?}"
        );
    }
}

#[test]
fn kicks_at_one_time_add_in_the_exponent() {
    let found = solver("H = 0.3*kick(T/3)*sx + 0.4*kick(4*T/3)*sz")
        .spectrum(&[1.7])
        .unwrap();
    assert!((found.theta()[0] - 0.5).abs() < 1e-14);
}

#[test]
fn a_kick_is_still_to_come_at_its_own_time() {
    let times: Vec<f64> = (0..50).map(|n| f64::from(n) * 0.1).collect();
    let found = solver("H = pi/2*kick(0)*sx")
        .evolve(0.1, State::Up, &times)
        .unwrap();
    for (n, p_up) in found.p_up().iter().enumerate() {
        assert!(
            (p_up - ((n + 1) % 2) as f64).abs() < 1e-12,
            "after {n} periods"
        );
    }
}

#[test]
fn a_kick_in_f0_shifts_the_energies_and_the_phase() {
    let solver = solver("H = 0.25*kick(T/2)*(s0 + sz)");
    let found = solver.spectrum(&[1.0, 2.0]).unwrap();
    assert!((found.e2()[0] - 0.5).abs() < 1e-14 && (found.e2()[1] - 0.25).abs() < 1e-14);
    let phases = [0.9, 1.1, 3.1].map(|t| solver.unitary(2.0, t, 0.0).unwrap().trace_phase());
    assert!(
        phases
            .iter()
            .zip([0.0, 0.25, 0.5])
            .all(|(a, b)| (a - b).abs() < 1e-14),
        "{phases:?}"
    );
}

#[test]
fn the_mean_of_a_spin_kicked_across_its_field() {
    // U = exp(−iπσz/4) exp(−iπσx/4) has the axis (1, 1, 1)/√3, and z stays as it is between the kicks.
    let found = solver("H = pi/4*kick(0)*sx + sz/2")
        .average(&[FRAC_PI_2])
        .unwrap();
    assert!((found.probability()[0] - 1.0 / 3.0).abs() <= found.error()[0]);
}

#[test]
fn a_factor_with_an_edge_at_the_kick_is_taken_just_after_it() {
    for (term, angle) in [
        ("kick(0)*triangle(w*t + pi/2)", 1.0),
        ("kick(T/4)*triangle(w*t)", 1.0),
        ("kick(0)*square(w*t, 0.3)", 1.0),
        ("kick(T/2)*square(w*t)", -1.0),
        ("kick(0)*sawtooth(w*t)", -1.0),
        ("kick(0)*(mod(t, T) >= 0.3*T)", 0.0),
        ("kick(0)*heaviside(0.3*T - mod(t, T))", 1.0),
        ("if(mod(t, T) < T/2, kick(0), 3*kick(0))", 1.0),
        ("kick(0)*abs(sin(w*t))", 0.0),
    ] {
        let found = solver(&format!("f3 = 0.25 + 0.3*{term}"))
            .spectrum(&[2.0])
            .unwrap();
        let (miss, bound) = (found.theta()[0] - (0.5 + 0.3 * angle), found.error()[0]);
        assert!(
            miss.abs() <= bound && bound < 1e-12,
            "{term}: {miss:e}, {bound:e}"
        );
    }
}

#[test]
fn a_kick_on_a_held_sample_takes_that_sample() {
    let wave = Waveform::even(&[1.0, 2.0, 3.0, 4.0], Interpolation::Hold).unwrap();
    for place in 0..4 {
        let model = compile(&format!("f3 = 0.5*kick({place}*T/4)*wave(t)")).unwrap();
        let kicked = model
            .with_waveform("wave", &wave)
            .unwrap()
            .with(&[])
            .unwrap();
        let found = Solver::new(kicked).unwrap().spectrum(&[2.0]).unwrap();
        assert!((found.theta()[0] - 0.5 * f64::from(place + 1)).abs() < 1e-14);
    }
}

#[test]
fn a_kick_that_leaves_an_edge_of_its_factor_has_no_derivative() {
    let model = compile("f3 = K*kick(c*T)*square(w*t)").unwrap();
    let solver = Solver::new(model.with(&[("K", 0.4), ("c", 0.5)]).unwrap()).unwrap();
    let (_, found) = solver.spectrum_derivatives(&[2.0], &["K", "c"]).unwrap();
    assert!((found.column("theta", "K").unwrap()[0] - 1.0).abs() < 1e-13);
    assert!(found.column("theta", "c").unwrap()[0].is_nan());
}
