//! The geometry that is hard for exact WKB and for leaps, by every method, against the referee.

use floquet::Method;

use crate::random::audit::{Company, METHODS, Request};
use crate::random::cases::Case;
use crate::{BIASED, LINEAR, assert_none, hamiltonian};

const PERIODS: [f64; 3] = [3.0, 60.0, 700.0];

fn faults(text: &str, values: &[f64], hbar: f64, period: f64) -> Vec<String> {
    let case = Case {
        family: "hard",
        hamiltonian: hamiltonian(text, values),
        hbar,
        period,
    };
    let alone = METHODS.map(|method| (method, true, Company::Alone));
    let theta = [Company::Alone, Company::Sweep { ratio: 1.05 }, Company::Map]
        .map(|company| (Method::Auto, false, company));
    let request = |(method, whole, company)| Request {
        method,
        tolerance: 1e-10,
        whole,
        company,
    };
    case.faults(&case.truth(), alone.into_iter().chain(theta).map(request))
}

/// Solves a model of one parameter at each of `values`.
#[track_caller]
fn check(text: &str, values: &[f64]) {
    let at = |&value: &f64| {
        PERIODS
            .into_iter()
            .flat_map(move |period| faults(text, &[value], 1.0, period))
    };
    assert_none(values.iter().flat_map(at));
}

#[test]
fn across_a_wall() {
    // From the reference case with two active pairs to that with one.
    let text = "f1 = (2.5574 + 1.2753*x)*sin(w*t) + 0.174 + 0.2645*x; f3 = 1.7152 + 0.2562*x - (3.1273 + 1.107*x)*cos(w*t)";
    let pairs = |x: f64| {
        let graph = crate::solver(text, &[x], Method::Auto)
            .stokes_graph(None, 0.0)
            .ok()?;
        Some(
            graph
                .turning_points()
                .iter()
                .filter(|point| point.active)
                .count(),
        )
    };
    assert_eq!((pairs(0.0), pairs(1.0)), (Some(2), Some(1)));
    let (mut two, mut one) = (0.0, 1.0);
    for _ in 0..40 {
        let middle = (two + one) / 2.0;
        *(if pairs(middle) == Some(2) {
            &mut two
        } else {
            &mut one
        }) = middle;
    }
    check(text, &[two - 1e-3, two, one, one + 1e-3]);
}

#[test]
fn crossings_that_merge() {
    check(
        "f1 = 0.01; f3 = eps + cos(w*t)",
        &[0.99, 1.0 - 1e-9, 1.0, 1.001],
    );
}

#[test]
fn double_turning_points() {
    // f3 + i f1 = (e^(is) − 1/2)² + x
    check(
        "f1 = sin(2*w*t) - sin(w*t); f3 = cos(2*w*t) - cos(w*t) + 0.25 + x",
        &[0.0, 1e-12, -1e-6, 1e-3],
    );
}

#[test]
fn turning_points_that_run_off_to_infinity() {
    check(
        "f1 = cos(w*t); f2 = (1 + x)*sin(w*t); f3 = 0.3",
        &[0.0, 2e-16, 1e-8, 1e-3],
    );
}

#[test]
fn nearly_diabatic_crossings() {
    check(
        "f1 = Delta; f3 = 0.3 + cos(w*t + 0.4)",
        &[1e-2, 1e-5, 1e-9, 1e-15, 1e-200],
    );
}

#[test]
fn levels_that_touch() {
    check("f1 = sin(w*t); f2 = x; f3 = 1 - cos(w*t)", &[0.0, 1e-7]);
    check("f1 = sin(w*t - x)^3; f3 = sin(w*t - x)^2", &[0.0, 0.7]);
    check(
        "f1 = x*cos(w*t)*sin(3*w*t); f3 = sin(3*w*t)",
        &[0.0, 1e-6, 1.0],
    );
}

#[test]
fn amplitudes_that_hold_the_frequency() {
    check("f1 = 0.3*w; f2 = 5/T; f3 = 0.25 + E/w*sin(w*t)", &[0.003]);
}

#[test]
fn any_scale_of_units() {
    let scales = [
        (1e-30, 1.0),
        (1e30, 1.0),
        (1e-24, 1.054571817e-34),
        (1e-150, 1e-250),
        (1e200, 1e100),
    ];
    assert_none(scales.into_iter().flat_map(|(energy, hbar)| {
        let time = hbar / energy;
        let linear = faults(LINEAR, &[1.8 * energy, energy], hbar, 150.0 * time);
        [
            linear,
            faults(
                BIASED,
                &[0.2 * energy, 1.5 * energy, 5.0 * energy],
                hbar,
                9.0 * time,
            ),
        ]
        .concat()
    }));
}
