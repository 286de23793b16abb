//! The value of each resummation. Their error bounds are distances from an integrator, which hold
//! however wrong a sum is.

use std::f64::consts::TAU;

use floquet::{Options, Resummation};

use crate::assert_none;
use crate::common::{case, table};

/// A case of `propagators.csv`, `T`, `θ` by Taylor steps in arbitrary precision, and the errors, to one
/// digit, of a separate program for exact WKB: cut at order 2, and at order 12 by Borel–Padé without and
/// with the Stokes phases taken out.
#[rustfmt::skip]
const EXPECTED: [(&str, f64, f64, [f64; 3]); 11] = [
    ("linear", 5.0, 1.7616383175269927, [3e-2, 1e-3, 4e-9]),
    ("linear", 17.8, 2.9563911910378557, [2e-3, 5e-7, 1e-14]),
    ("linear", 100.0, 0.5304018598241903, [7e-5, 7e-14, 2e-14]),
    ("elliptic", 12.0, 0.38274105645069684, [7e-3, 7e-6, 1e-10]),
    ("elliptic", 30.0, 3.134879387377127, [2e-3, 8e-10, 2e-14]),
    ("biased-inside", 30.0, 1.0257233344797163, [8e-2, 2e-2, 4e-10]),
    ("biased-inside", 300.0, 2.3349436609326717, [6e-2, 8e-4, 4e-13]),
    ("generic", 20.0, 2.600681169502755, [5e-3, 2e-4, 7e-8]),
    ("generic", 100.0, 1.6051809782426851, [5e-4, 1e-9, 1e-13]),
    ("two-pairs-both-active", 30.0, 2.123954019718196, [2e-5, 2e-11, 6e-7]),
    ("two-pairs-one-active", 30.0, 0.1274944795900305, [3e-7, 1e-13, 7e-14]),
];
/// A figure of one digit is within this factor of the number that it stands for.
const ONE_DIGIT: f64 = 1.5;
/// One rounding of a phase of 1000.
const ROUNDING: f64 = 1e3 * f64::EPSILON;

fn theta(name: &str, period: f64, resummation: Resummation, order: usize) -> f64 {
    let solver = case(name).solver(Options::default().resummation(resummation).order(order));
    solver.spectrum(&[period]).unwrap().theta()[0]
}

/// Checks that each error is between `least` and `most` times that in a `column` of [`EXPECTED`].
fn assert_errors(resummation: Resummation, order: usize, column: usize, least: f64, most: f64) {
    assert_none(
        EXPECTED
            .iter()
            .filter_map(|&(name, period, truth, errors)| {
                let error = (theta(name, period, resummation, order) - truth).abs();
                let allowed = least * errors[column]..most * errors[column] + ROUNDING;
                (!allowed.contains(&error)).then(|| format!("{name} at T = {period}: {error:e}"))
            }),
    );
}

#[test]
fn a_cut_series_has_the_known_error() {
    assert_errors(Resummation::None, 2, 0, 1.0 / ONE_DIGIT, ONE_DIGIT);
}

#[test]
fn borel_pade_sums_are_as_accurate_as_those_of_a_separate_program() {
    // Twice the rounded figure, since the two may settle on approximants of different orders.
    assert_errors(Resummation::Borel, 12, 1, 0.0, 2.0 * ONE_DIGIT);
}

#[test]
fn so_are_the_sums_with_the_stokes_phases_taken_out() {
    // Two separate programs differ from each other by up to this factor.
    assert_errors(Resummation::Stokes, 12, 2, 0.0, 50.0);
}

#[test]
fn pade_sums_of_order_four_have_their_closed_form() {
    // The adiabatic phase is Σ c_k h^(k−1), with these c_k from contour integrals. At this period
    // tunnelling moves θ by under 1e-15, and the twelve decimals of c_0 by 1e-11.
    let (period, h) = (150.0, TAU / 150.0);
    let [c0, c2, c4] = [9.900750205494, 0.551101158818, 0.294708950011];
    let linear = c0 / h + c2 * h / (1.0 - c4 / c2 * h * h);
    let [c0, c1, c2] = [10.042760295738, -0.913849392286, 0.395502550002];
    let [c3, c4] = [-0.064123434820, 0.066125423555];
    let elliptic = c0 / h + c1 + c2 * h + c3 * h * h / (1.0 - c4 / c3 * h);
    for (name, phase) in [("linear", linear), ("elliptic", elliptic)] {
        let error = theta(name, period, Resummation::Pade, 4) - phase.cos().acos();
        assert!(error.abs() < 2e-11, "{name}: {error:e}");
    }
}

#[test]
fn pade_sums_are_within_the_least_term_of_the_series() {
    // At high orders the linear drive's series is that of its two Stokes phases, with the terms
    // 2|B_2j|/(2j(2j − 1) δ^(2j−1)) at order 2j. The last here is the first that order 12 leaves out.
    let stirling = [12.0, 360.0, 1260.0, 1680.0, 1188.0, 360360.0 / 691.0, 156.0];
    let rows = table("propagators");
    for period in [17.8, 45.0, 150.0] {
        let delta = 1.684731047894 * period / (TAU * TAU);
        let terms = (stirling.iter().zip(0..)).map(|(c, j)| 2.0 / (c * delta.powi(2 * j + 1)));
        let least = terms.fold(f64::INFINITY, f64::min);
        let row = (rows.iter()).find(|row| row.case == "linear" && row.period == period);
        let error = theta("linear", period, Resummation::Pade, 12) - row.unwrap().get("theta");
        assert!(error.abs() < least + ROUNDING, "T = {period}: {error:e}");
    }
}
