use std::f64::consts::TAU;

use floquet::{Error, Method, Options, State};

use crate::common::table;
use crate::{GENERIC, LINEAR, SQUARE, assert_close, solver, solver_with};

#[test]
fn the_reference_table_holds_under_every_method() {
    for row in table("evolution") {
        for method in [Method::Auto, Method::Direct, Method::Leap, Method::Wkb] {
            let solver = row.solver(Options::default().method(method));
            let evolution = solver.evolve(row.period, State::Up, &[row.get("t")]);
            if method == Method::Wkb && row.case == "resonant-weak" {
                continue;
            }
            let evolution = evolution.unwrap();
            let error = evolution.error()[0];
            assert!(error < 1e-9 || method == Method::Wkb, "{row}: {error}");
            for (got, column) in evolution.bloch()[0].into_iter().zip(["x", "y", "z"]) {
                assert_close(got, row.get(column), error);
            }
            assert_close(evolution.p_up()[0], (1.0 + row.get("z")) / 2.0, error);
        }
    }
}

/// `z(t)` for `f = (a cos ωt, a sin ωt, d)`, starting up.
fn rabi(a: f64, d: f64, period: f64, hbar: f64, t: f64) -> f64 {
    let rate = a.hypot(d - hbar * TAU / period / 2.0);
    1.0 - 2.0 * (a / rate * (rate * t / hbar).sin()).powi(2)
}

#[test]
fn many_times_of_either_sign_follow_rabi() {
    let model = "f1 = 0.5*cos(w*t); f2 = 0.5*sin(w*t); f3 = 0.75; f0 = 3*cos(w*t)";
    let times: Vec<f64> = (-700..700).map(|n| f64::from(n) * 1.37).collect();
    for (period, hbar) in [(0.01, 1.0), (3.0, 0.5), (900.0, 1.0), (1e7, 2.0)] {
        let solver = solver_with(model, Options::default().hbar(hbar));
        let evolution = solver.evolve(period, State::Up, &times).unwrap();
        for (row, &t) in times.iter().enumerate() {
            let (z, error) = (evolution.bloch()[row][2], evolution.error()[row]);
            assert_close(z, rabi(0.5, 0.75, period, hbar, t), error + 1e-12);
            assert!(error < 1e-10 + 2e-14 * period, "T = {period}: {error}");
        }
    }
}

#[test]
fn a_million_periods_cost_no_more_than_a_thousand() {
    let solver = solver("f1 = 0.5*cos(w*t); f2 = 0.5*sin(w*t); f3 = 0.75");
    let [near, far] = [1e3, 1e6].map(|n| solver.evolve(4.0, State::Up, &[4.0 * n + 1.0]).unwrap());
    assert!(far.work().total() <= near.work().total());
    assert!(far.error()[0] < 3e-8, "{:?}", far.error());
    let want = rabi(0.5, 0.75, 4.0, 1.0, 4e6 + 1.0);
    assert_close(far.bloch()[0][2], want, far.error()[0]);
}

#[test]
fn a_slow_drive_keeps_the_ground_state() {
    let times = [0.0, 1e4, 3.3e4, 2.5e5];
    for (state, want) in [(State::Ground, 0.0), (State::Excited, 1.0)] {
        let evolution = solver(GENERIC).evolve(1e5, state, &times).unwrap();
        assert_close(evolution.p_excited()[0], want, 1e-14);
        for &p in evolution.p_excited() {
            assert_close(p, want, 1e-6);
        }
    }
}

#[test]
fn where_the_field_vanishes_or_jumps_the_later_side_counts() {
    // The field keeps its line, so the state stays put while the levels swap.
    for wave in [
        "sin(w*t)",
        "sin(w*t)^3",
        "sign(sin(w*t))",
        "sin(w*t)*abs(sin(w*t))",
    ] {
        let solver = solver(&format!("f1 = 3*{wave}; f3 = 4*{wave}"));
        let times = [0.0, 0.1, 0.35, 0.5, 0.7, 70.35, -0.35];
        let evolution = solver.evolve(0.7, State::Ground, &times).unwrap();
        assert_close(evolution.bloch()[0][0], -0.6, 1e-12);
        for (row, want) in [0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0].into_iter().enumerate() {
            assert_close(evolution.p_excited()[row], want, 1e-10);
            assert!(evolution.error()[row] < 1e-10, "{wave}: {evolution:?}");
        }
    }
    let start = solver(SQUARE).evolve(2.0, State::Excited, &[0.0]).unwrap();
    assert_close(start.bloch()[0][2], 1.8 / 1.8f64.hypot(0.6), 1e-15);
}

#[test]
fn a_field_that_stays_zero_has_no_ground_state() {
    for model in ["f0 = cos(w*t)", "f1 = 1 - sign(sin(w*t))"] {
        let refusal = solver(model)
            .evolve(2.0, State::Ground, &[1.0])
            .unwrap_err();
        assert!(refusal.to_string().contains("no ground"), "{refusal}");
        let evolution = solver(model).evolve(2.0, State::Up, &[0.5]).unwrap();
        assert_eq!((evolution.p_up()[0], evolution.p_excited()[0]), (1.0, 0.5));
    }
}

#[test]
fn states_are_parsed_and_normalised() {
    assert_eq!(" Ground ".parse(), Ok(State::Ground));
    assert_eq!("(1, −2, 0.5)".parse(), Ok(State::Bloch([1.0, -2.0, 0.5])));
    for text in ["", "left", "1,2", "1,2,3,4", "0,0,0", "nan,0,1", "inf,0,0"] {
        assert!(text.parse::<State>().is_err(), "{text}");
    }
    let huge = State::Bloch([3e300, 0.0, -4e300]);
    let evolution = solver(LINEAR).evolve(5.0, huge, &[0.0]).unwrap();
    assert_close(evolution.bloch()[0][2], -0.8, 1e-15);
}

#[test]
fn senseless_requests_are_refused() {
    let evolve = |period, state, time| solver(LINEAR).evolve(period, state, &[time]).unwrap_err();
    assert!(matches!(
        evolve(0.0, State::Up, 1.0),
        Error::InvalidPeriod(_)
    ));
    assert!(matches!(
        evolve(1.0, State::Up, f64::NAN),
        Error::InvalidArgument(_)
    ));
    assert!(matches!(evolve(1e-300, State::Up, 1e300), Error::Limit(_)));
    assert!(matches!(
        evolve(1.0, State::Bloch([0.0; 3]), 1.0),
        Error::InvalidArgument(_)
    ));
    let forced = solver_with(SQUARE, Options::default().method(Method::Wkb));
    let refusal = forced.evolve(9.0, State::Up, &[1.0]).unwrap_err();
    assert!(matches!(refusal, Error::NotApplicable { .. }));
    assert!(
        solver(LINEAR)
            .evolve(1.0, State::Up, &[])
            .unwrap()
            .is_empty()
    );
}
