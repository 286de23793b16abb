//! States, Floquet modes, averages and resonances, against the reference tables and closed forms.

#[path = "../common/mod.rs"]
mod common;

mod average;
mod basis;
mod derivative;
mod evolution;
mod excited;
mod gaps;

use floquet::{Options, Solver};

const LINEAR: &str = "f1 = 1.8*sin(w*t); f3 = 1";
const GENERIC: &str = "f1 = 0.7 + 1.1*sin(w*t) + 0.4*cos(2*w*t); \
    f2 = 0.3*cos(w*t) - 0.5*sin(2*w*t + 0.3); f3 = 0.4 + 1.3*cos(w*t + 0.2)";
const SQUARE: &str = "f1 = 0.6; f3 = 0.3 + 1.5*sign(sin(w*t))";
const LATTICE: &str = "x = 0.4 + 1.2/w*sin(w*t); f1 = 1 + 0.6*cos(x); f2 = 0.6*sin(x)";

/// A solver for a model without parameters.
fn solver_with(model: &str, options: Options) -> Solver {
    let hamiltonian = floquet::compile(model).unwrap().with(&[]).unwrap();
    Solver::with_options(hamiltonian, options).unwrap()
}

fn solver(model: &str) -> Solver {
    solver_with(model, Options::default())
}

#[track_caller]
fn assert_close(got: f64, want: f64, bound: f64) {
    let error = (got - want).abs();
    assert!(
        error <= bound,
        "{got} is {error:e} from {want}, past {bound:e}"
    );
}
