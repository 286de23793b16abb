//! Every number against something independent: the reference tables, closed forms and the referee.

#[path = "../common/mod.rs"]
mod common;
mod random;

mod carried;
mod closed_forms;
mod errors;
mod geometry;
mod lanes;
mod leaps;
mod maps;
mod piecewise;
mod properties;
mod referee_checks;
mod resummation;
mod sameness;
mod short_densities;
mod stepped_maps;
mod structure;
mod sweeps;
mod symbols;
mod tables;
mod truth;
mod whole_grammar;
mod work;

use floquet::{Hamiltonian, Method, Options, Solver};

/// An interpreted model, with values in the order of first use.
fn hamiltonian(text: &str, values: &[f64]) -> Hamiltonian {
    let model = floquet::compile(text).expect("a valid model");
    model.with_values(values).expect("a value for each name")
}

fn solver(text: &str, values: &[f64], method: Method) -> Solver {
    let options = Options::default().method(method);
    Solver::with_options(hamiltonian(text, values), options).expect("a valid drive")
}

fn evenly(start: f64, stop: f64, count: usize) -> Vec<f64> {
    let step = (stop - start) / (count - 1) as f64;
    (0..count).map(|n| start + step * n as f64).collect()
}

/// Fails with all of `faults` at once, since their pattern says more than the first.
#[track_caller]
fn assert_none(faults: impl IntoIterator<Item = String>) {
    let faults: Vec<String> = faults.into_iter().collect();
    assert!(
        faults.is_empty(),
        "{} faults:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

const LINEAR: &str = "f1 = v*sin(w*t); f3 = Delta";
const BIASED: &str = "f1 = Delta; f3 = eps + A*cos(w*t)";
