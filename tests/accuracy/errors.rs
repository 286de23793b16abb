//! What has no answer is a typed error.

use std::f64::consts::PI;

use floquet::{Error, Method, Options, Solver};

use crate::random::audit::METHODS;
use crate::{BIASED, LINEAR, hamiltonian, solver};

macro_rules! assert_fails {
    ($result:expr, $($pattern:tt)+) => {
        let result = $result;
        assert!(matches!(&result, Err(error) if matches!(error, $($pattern)+)), "{result:?}");
    };
}

#[test]
fn a_parameter_that_is_not_finite_is_named() {
    let model = floquet::compile(LINEAR).unwrap();
    for value in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        assert_fails!(Solver::new(hamiltonian(LINEAR, &[1.0, value])), Error::NonFiniteParameter { name, .. } if name == "Delta");
        let mut values: Vec<f64> = (0..200).map(f64::from).collect();
        values[150] = value;
        assert_fails!(model.spectrum(&values, &[1.0; 100], &Options::default()), Error::NonFiniteParameter { name, .. } if name == "v");
    }
}

#[test]
fn a_period_must_be_positive_and_finite() {
    let values: Vec<f64> = (0..200).map(f64::from).collect();
    for period in [0.0, -0.0, -1.0, f64::NAN, f64::INFINITY] {
        let mut periods = [1.0; 100];
        periods[77] = period;
        for text in [LINEAR, "f1 = v/w*sin(w*t); f3 = Delta"] {
            for method in METHODS {
                let solver = solver(text, &[0.3, 1.0], method);
                assert_fails!(solver.propagator(&[period]), Error::InvalidPeriod(_));
            }
            let solver = solver(text, &[0.3, 1.0], Method::Auto);
            assert_fails!(solver.spectrum(&periods), Error::InvalidPeriod(_));
            assert_fails!(
                solver
                    .hamiltonian()
                    .model()
                    .spectrum(&values, &periods, solver.options()),
                Error::InvalidPeriod(_)
            );
        }
    }
}

#[test]
fn no_periods_give_no_rows() {
    let solver = solver(LINEAR, &[1.8, 1.0], Method::Auto);
    assert!(solver.spectrum(&[]).unwrap().is_empty());
    assert!(
        solver
            .hamiltonian()
            .model()
            .propagator(&[], &[], solver.options())
            .unwrap()
            .is_empty()
    );
}

#[test]
fn options_are_checked() {
    let with = |options| Solver::with_options(hamiltonian(LINEAR, &[1.8, 1.0]), options);
    for value in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_fails!(
            with(Options::default().tolerance(value)),
            Error::InvalidArgument(_)
        );
        assert_fails!(
            with(Options::default().hbar(value)),
            Error::InvalidArgument(_)
        );
    }
    assert_fails!(with(Options::default().order(25)), Error::Limit(_));
}

#[test]
fn a_phase_past_the_limit_is_refused() {
    for method in METHODS {
        assert_fails!(
            solver(LINEAR, &[1.8, 1.0], method).spectrum(&[1e14]),
            Error::Limit(_)
        );
        assert_fails!(
            solver(LINEAR, &[1e300, 1e300], method).spectrum(&[1e300]),
            Error::Limit(_)
        );
    }
}

#[test]
fn exact_wkb_says_where_the_levels_touch() {
    let touching = solver("f1 = sin(w*t); f3 = 1 + cos(w*t)", &[], Method::Wkb);
    assert_fails!(touching.spectrum(&[100.0]), Error::LevelsTouch { phase, .. } if (phase - PI).abs() < 1e-6);
    assert_fails!(
        solver(BIASED, &[0.0, 0.3, 2.0], Method::Wkb).voros(None),
        Error::LevelsTouch { .. }
    );
}

#[test]
fn exact_wkb_declines_a_piecewise_drive() {
    let solver = solver("f1 = 1; f3 = sign(sin(w*t))", &[], Method::Wkb);
    assert_fails!(
        solver.spectrum(&[100.0]),
        Error::NotApplicable {
            method: Method::Wkb,
            ..
        }
    );
}

#[test]
fn a_drive_that_is_infinite_or_complex_is_refused() {
    for drive in [
        "1/cos(w*t)",
        "1/(a + cos(w*t))",
        "sqrt(sin(w*t))",
        "log(a + cos(w*t))",
        "sqrt(0.999*a + cos(w*t + 0.3))",
        "sin(w*t)/(a - 1)",
        "sqrt(-a)",
        "exp(1000*a*cos(w*t))",
    ] {
        let system = hamiltonian(&format!("f1 = a; f3 = {drive}"), &[1.0]);
        assert_fails!(
            Solver::new(system).and_then(|solver| solver.spectrum(&[1.0])),
            Error::InvalidDrive(_)
        );
    }
}
