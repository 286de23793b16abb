//! Sidebands, transitions, rates and gaps along a parameter, against the reference tables, closed forms and the referee.

#[allow(dead_code, reason = "only the drives and the ledger are used")]
#[path = "../accuracy/random/mod.rs"]
mod random;

#[path = "random.rs"]
mod audit;
mod closed_forms;
mod crossings;
mod refusals;
mod spectra;
mod tables;

use floquet::{Options, Solver};

/// A solver for a model without parameters.
fn solver_with(model: &str, options: Options) -> Solver {
    Solver::with_options(floquet::compile(model).unwrap().with(&[]).unwrap(), options).unwrap()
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

#[test]
fn random_drives_keep_within_their_bounds() {
    let ledger = (0..24)
        .map(audit::audit)
        .reduce(random::ledger::Ledger::merged)
        .unwrap();
    assert!(ledger.faults.is_empty(), "{}", ledger.faults.join("\n"));
    assert!(ledger.tallies.len() >= 12, "{ledger}");
}
