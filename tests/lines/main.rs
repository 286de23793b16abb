//! Sidebands, transitions, rates and gaps along a parameter, against the reference tables, closed forms and the referee.

#[allow(dead_code, reason = "only the drives and the ledger are used")]
#[path = "../accuracy/random/mod.rs"]
mod random;

#[path = "random.rs"]
mod audit;
mod closed_forms;
mod crossings;
mod refusals;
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
    let seeds = std::env::var("SEEDS").map_or(0..40, |s| {
        let (a, b) = s.split_once(':').unwrap();
        a.parse().unwrap()..b.parse().unwrap()
    });
    let ledger = seeds
        .step_by(std::env::var("STEP").map_or(1, |s| s.parse().unwrap()))
        .map(|seed| {
            let t = std::time::Instant::now();
            let l = audit::audit(seed);
            if t.elapsed().as_secs_f64() > 1.5 {
                println!("slow {seed} {:?} {:?}", t.elapsed(), l.tallies.keys());
            }
            l
        })
        .reduce(random::ledger::Ledger::merged)
        .unwrap();
    println!("{ledger}");
    assert!(ledger.faults.is_empty(), "{}", ledger.faults.join("\n"));
    assert!(ledger.tallies.len() >= 12, "{ledger}");
}
