//! `average` as one derivative, by steps and by leaps, against the referee.

use floquet::{Method, Options};
use referee::Problem;

use crate::{GENERIC, LATTICE, LINEAR, SQUARE, solver_with};

/// Every symmetry that is unfolded, and fields that lack `f3` or keep their direction.
const MODELS: [&str; 12] = [
    LINEAR,
    GENERIC,
    SQUARE,
    LATTICE,
    "f1 = 0.2; f3 = 1.1 + 2.5*cos(w*t)",
    "f1 = 0.2; f3 = 1.1 + 2.5*sin(w*t)",
    "f1 = 0.7; f3 = 1.9*cos(w*t)",
    "f1 = 1.3*cos(w*t); f2 = 0.6*sin(w*t); f3 = 0.4",
    "f1 = 0.9*cos(w*t); f2 = 0.5; f3 = 1.4*sin(w*t) + 0.3*sin(3*w*t)",
    "f1 = 1 + sin(w*t); f2 = 0.4*cos(w*t)",
    "f1 = 0.3 + cos(w*t)",
    "g = 1.05 + cos(w*t); f1 = g; f3 = 0.5*g",
];

#[test]
fn the_bound_holds_and_meets_the_tolerance() {
    for model in MODELS {
        for period in [0.3, 7.0, 130.0, 900.0] {
            let problem = Problem {
                model,
                parameters: &[],
                hbar: 1.0,
                period: period.into(),
            };
            let truth = problem.average();
            for method in [Method::Direct, Method::Leap] {
                for tolerance in [1e-3, 1e-6, 1e-9, 1e-15] {
                    let options = Options::default().method(method).tolerance(tolerance);
                    let found = solver_with(model, options).average(&[period]).unwrap();
                    let (error, bound) = (
                        truth.value.distance(found.probability()[0]),
                        found.error()[0],
                    );
                    assert!(
                        error <= bound && bound <= tolerance.max(1e-10),
                        "{model}, T = {period}, {method}, {tolerance:e}: {error:e}, bound {bound:e}"
                    );
                }
            }
        }
    }
}

#[test]
fn it_costs_about_one_solution() {
    for (method, shortest) in [(Method::Direct, 5.0), (Method::Leap, 1000.0)] {
        let solver = solver_with(GENERIC, Options::default().method(method));
        let periods = [1.0, 1.1, 1.2, 1.3, 1.4, 1.5, 1.6, 1.7].map(|factor| factor * shortest);
        let spectrum = solver.spectrum(&periods).unwrap().work().total();
        let average = solver.average(&periods).unwrap().work().total();
        assert!(average <= 2 * spectrum, "{method}: {average}, {spectrum}");
    }
}
