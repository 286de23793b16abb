//! None missed and none invented.

use std::f64::consts::{PI, TAU};
use std::ops::ControlFlow;

use floquet::{Error, GapKind, Method, Options};

use crate::{GENERIC, LATTICE, LINEAR, SQUARE, assert_close, solver, solver_with};

#[test]
fn a_dense_scan_of_the_spectrum_has_the_same_minima() {
    const POINTS: u32 = 6000;
    for (model, shortest, longest) in [
        (LINEAR, 0.5, 120.0),
        (GENERIC, 0.5, 100.0),
        (SQUARE, 0.5, 100.0),
        (LATTICE, 0.5, 25.0),
        ("f1 = 0.2; f3 = 1.5 + 5*cos(w*t)", 0.5, 80.0),
        ("f1 = sin(w*t); f3 = 1 - cos(w*t)", 0.5, 100.0),
        ("f0 = 3; f1 = 0.6; f3 = 1.5*abs(sin(w*t))", 0.5, 60.0),
    ] {
        let (solver, step) = (solver(model), (longest - shortest) / f64::from(POINTS));
        let periods: Vec<f64> = (0..=POINTS)
            .map(|n| shortest + step * f64::from(n))
            .collect();
        let spectrum = solver.spectrum(&periods).unwrap();
        let gap = |(&theta, period): (&f64, &f64)| 2.0 * theta.min(PI - theta) / period;
        let gaps: Vec<f64> = spectrum.theta().iter().zip(&periods).map(gap).collect();
        let dips = (1..gaps.len() - 1).filter(|&n| gaps[n] < gaps[n - 1] && gaps[n] <= gaps[n + 1]);
        let (dips, found) = (
            dips.collect::<Vec<_>>(),
            solver.gaps(shortest, longest).unwrap(),
        );
        assert!(dips.len() > 5, "{model}");
        assert_eq!(found.len(), dips.len(), "{model}");
        for (resonance, n) in found.iter().zip(dips) {
            assert_close(resonance.period, periods[n], step);
            let theta = solver.spectrum(&[resonance.period]).unwrap().theta()[0];
            assert_close(resonance.theta, theta, 2e-10);
            let distance = resonance.gap * resonance.period / 2.0;
            assert_close(distance, theta.min(PI - theta), 2e-10);
            assert!(resonance.gap <= gaps[n] + 4e-10 / periods[n], "{model}");
        }
    }
}

#[test]
fn ten_thousand_resonances_are_one_for_each_half_turn() {
    // 4 E(−v²), and the coefficient of the next order.
    let phase = |period: f64| 9.900_750_205_494 * period / TAU + 0.551_101_158_818 * TAU / period;
    let found = solver(LINEAR).gaps(1000.0, 21_000.0).unwrap();
    let turns = (phase(1000.0) / PI).ceil() as u32..=(phase(21_000.0) / PI) as u32;
    assert!(found.len() > 10_000 && found.len() == turns.clone().count());
    for (resonance, n) in found.iter().zip(turns) {
        assert_close(phase(resonance.period), PI * f64::from(n), 1e-7);
        let kind = [GapKind::Exact, GapKind::Avoided][n as usize % 2];
        assert_eq!(resonance.kind, kind);
    }
}

#[test]
fn the_list_depends_on_neither_the_range_nor_the_options() {
    let periods = |options, low, high| -> Vec<f64> {
        let found = solver_with(GENERIC, options).gaps(low, high).unwrap();
        found.iter().map(|resonance| resonance.period).collect()
    };
    let options = Options::default();
    let whole = periods(options, 100.0, 130.0);
    let split = |at| [periods(options, 100.0, at), periods(options, at, 130.0)].concat();
    let methods = [Method::Wkb, Method::Direct, Method::Leap].map(|method| options.method(method));
    let others = methods.into_iter().chain([options.tolerance(0.1)]);
    let others = others.map(|options| periods(options, 100.0, 130.0));
    for other in others.chain([split(whole[3] - 1e-7), split(whole[3] + 1e-7)]) {
        assert_eq!(other.len(), whole.len());
        (other.iter().zip(&whole)).for_each(|(&a, &b)| assert_close(a, b, 1e-7));
    }
}

#[test]
fn a_theta_that_does_not_move_has_no_resonance() {
    for model in [
        "f0 = cos(w*t)",
        "f1 = sin(w*t)",
        "f1 = sin(w*t); f3 = sin(2*w*t)",
        "f1 = w; f3 = w*sin(w*t)",
    ] {
        assert_eq!(solver(model).gaps(1.0, 30.0), Ok(Vec::new()), "{model}");
    }
}

#[test]
fn a_gap_that_is_flat_has_no_resonance() {
    for model in [
        "f3 = 1",
        "f3 = 1 + 5*cos(w*t)",
        "f1 = 1e-9",
        "f1 = abs(sin(w*t))",
        "f3 = w/4",
    ] {
        assert_eq!(solver(model).gaps(1e-6, 3.0), Ok(Vec::new()), "{model}");
    }
}

#[test]
fn a_bad_range_is_refused_before_the_first_call() {
    for (model, low, high, reason) in [
        (LINEAR, 0.0, 1.0, "positive"),
        (LINEAR, 1.0, f64::NAN, "positive"),
        (LINEAR, 2.0, 1.0, "backwards"),
        (LINEAR, 1.0, 1e9, "resonances, past the limit"),
        (LINEAR, 1e13, 1e13 + 1.0, "rounding blurs"),
        ("f1 = sin(w*t); f3 = 1/(T - 5)", 1.0, 30.0, "past the limit"),
    ] {
        let outcome = solver(model).gaps_with(low, high, &mut |_, _| panic!("{reason}"));
        assert!(outcome.unwrap_err().to_string().contains(reason));
    }
}

#[test]
fn the_stream_tells_its_progress_and_can_be_stopped() {
    let mut fractions = Vec::new();
    let mut note = |_: &[_], done| {
        fractions.push(done);
        ControlFlow::Continue(())
    };
    solver("f3 = 1").gaps_with(1.0, 8000.0, &mut note).unwrap();
    assert!(fractions.len() > 3 && fractions.is_sorted());
    assert_eq!((fractions[0], fractions[fractions.len() - 1]), (0.0, 1.0));
    let stopped = solver(LINEAR).gaps_with(1.0, 1e7, &mut |found, _| match found {
        [] => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert_eq!(stopped, Err(Error::Interrupted));
}
