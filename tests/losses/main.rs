//! Models with `jump`s: steady states, damped motion and their derivatives.

#[path = "random.rs"]
mod audit;
mod closed_forms;
mod messages;
mod sameness;

#[path = "../accuracy/random"]
mod random {
    pub mod ledger;
}

use floquet::{Options, Solver, State};
use rayon::prelude::*;

use crate::random::ledger::Ledger;

fn solver_with(model: &str, values: &[(&str, f64)], options: Options) -> Solver {
    Solver::with_options(
        floquet::compile(model).unwrap().with(values).unwrap(),
        options,
    )
    .unwrap()
}

fn solver(model: &str, values: &[(&str, f64)]) -> Solver {
    solver_with(model, values, Options::default())
}

/// The error is within the bound, but for the rounding of `expected`, and the bound within `limit`.
#[track_caller]
fn assert_within((found, bound): ([f64; 3], f64), expected: [f64; 3], rounding: f64, limit: f64) {
    let is_near = (0..3).all(|axis| (found[axis] - expected[axis]).abs() <= bound + rounding);
    assert!(
        is_near && bound <= limit,
        "{found:?} ± {bound:e} for {expected:?}"
    );
}

#[test]
fn the_reference_table_is_met() {
    /// The table's own error.
    const UNCERTAINTY: f64 = 1e-12;
    let table = include_str!("../reference/open.csv");
    for cells in table
        .lines()
        .skip(1)
        .map(|line| Vec::from_iter(line.split(',')))
    {
        let number = |text: &str| text.parse::<f64>().unwrap();
        let values = cells[2]
            .split(' ')
            .map(|pair| pair.split_once('=').unwrap());
        let values = Vec::from_iter(values.map(|(name, value)| (name, number(value))));
        for method in [floquet::Method::Auto, floquet::Method::Direct] {
            let (solver, period) = (
                solver_with(cells[1], &values, Options::default().method(method)),
                number(cells[3]),
            );
            let first = |steady: floquet::Steady| (steady.bloch()[0], steady.error()[0]);
            let found = match (cells[4], cells[5]) {
                ("steady", "") => first(solver.steady(&[period]).unwrap()),
                ("steady", time) => first(solver.steady_at(period, &[number(time)]).unwrap()),
                (_, time) => {
                    let motion = solver.evolve(period, State::Up, &[number(time)]).unwrap();
                    (motion.bloch()[0], motion.error()[0])
                }
            };
            let expected = [6, 7, 8].map(|column| number(cells[column]));
            assert_within(found, expected, UNCERTAINTY, 1e-8);
        }
    }
}

#[test]
fn random_models_keep_their_bounds() {
    let ledger = (0..12)
        .into_par_iter()
        .map(audit::audit)
        .reduce(Ledger::default, Ledger::merged);
    assert!(
        ledger.faults.is_empty(),
        "{ledger}\n{}",
        ledger.faults.join("\n")
    );
}
