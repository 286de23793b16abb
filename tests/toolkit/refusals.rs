//! Requests without an answer get an error that names the cause.

use std::fmt::Debug;

use floquet::Error;
use floquet::toolkit::*;

use crate::*;

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn bad_numbers() {
    let linear = case("linear");
    assert_refused(borel_sum(&[], Side::Above), "at least one term");
    assert_refused(borel_sum(&[ONE * f64::NAN], Side::Above), "finite");
    assert_refused(borel_sum(&[ONE; 65], Side::Above), "limit of 64");
    assert_eq!(
        borel_sum(&[ONE; 2], Side::Above).unwrap().error,
        f64::INFINITY
    );
    assert_refused(
        linear
            .voros(None)
            .unwrap()
            .total()
            .borel_sum(0.0, Side::Above),
        "positive",
    );
    assert_refused(DegenerateCurve::new(-1.0), "positive");
    assert_refused(Cycles::new(&linear, f64::NAN), "period");
    assert_refused(Cycles::new(&linear, 1e20), "limit");
    assert_refused(Cycles::new(&cut(&linear, 2), 0.1), "too short");
    assert_refused(unfolded(&linear, &[1.0, -1.0]), "period");
    let cycles = Cycles::new(&linear, 20.0).unwrap();
    assert_refused(cycles.basis(f64::INFINITY), "finite");
    assert_refused(cycles.basis_on_curve(2), "no pair 2");
    assert_refused(walls(&linear, "V", 0.0, 1.0, None), "v, Delta");
    assert_refused(walls(&linear, "v", 1.0, 0.0, None), "lower first");
}

#[test]
fn drives_without_a_series() {
    let square = solver("f1 = 0.6; f3 = sign(sin(w*t))");
    assert_refused(adiabatic_series(&square, None), "not analytic");
    assert_refused(
        WaveFunctions::new(&square, [ONE, I], 9.0, ONE),
        "not analytic",
    );
    assert_refused(
        Cycles::new(&case("lattice"), 30.0),
        "trigonometric polynomial",
    );
    assert_refused(
        walls(&case("lattice"), "A", 1.0, 2.0, None),
        "trigonometric polynomial",
    );
    assert_refused(Cycles::new(&case("levels-touch"), 30.0), "touch");
    assert_refused(
        adiabatic_series(&case("levels-touch"), None),
        "touch at w*t = 0.000000",
    );
    assert_refused(
        adiabatic_series(&solver("f3 = tanh(sin(w*t - 1))"), None),
        "touch at w*t = 1.0000",
    );
    assert_refused(adiabatic_series(&solver("f3 = 0"), None), "touch");
    assert_refused(
        time_reversal(&case("amplitude-over-frequency"), None),
        "give the period",
    );
}

#[test]
fn paths_through_a_singularity() {
    let (linear, period) = (case("linear"), std::f64::consts::TAU);
    assert_refused(
        WaveFunctions::new(&linear, [ONE, ZERO], period, ZERO),
        "singular",
    );
    let waves = WaveFunctions::new(&linear, [ONE, ZERO], period, ONE).unwrap();
    assert_refused(waves.at(-ONE, Side::Median), "zeros of <C, HC>");
    let waves = WaveFunctions::new(&linear, [ONE, ONE], period, ZERO).unwrap();
    assert_refused(waves.at(I, Side::Median), "turning points");
    assert_refused(waves.at(1.0 + 50.0 * I, Side::Median), "range of f64");
    assert_refused(waves.at(1e4 * ONE, Side::Median), "16 periods");
    assert_refused(waves.at(f64::NAN * ONE, Side::Median), "NaN");
}
