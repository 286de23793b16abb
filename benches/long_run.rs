//! Random models against the double-double referee, by every command that states a bound:
//! `cargo bench --bench long_run [-- COUNT [FIRST_SEED]]`.
//!
//! Each fault is printed when it is found, with a command line that repeats it; scattered rows are
//! printed as lists, to be read side by side. The table so far is printed every 20 000 cases. The run
//! fails if any error exceeds its bound or any request is refused.

#[allow(dead_code, reason = "the property tests use the rest")]
#[path = "../tests/accuracy/random/mod.rs"]
mod random;

use std::process::ExitCode;
use std::time::Instant;

use rayon::prelude::*;

use random::ledger::Ledger;

const COUNT: u64 = 200_000;
/// Past the seeds of the tests.
const FIRST_SEED: u64 = 10_000;
const CASES_PER_LINE: u64 = 1000;
const CASES_PER_TABLE: u64 = 20_000;
/// A case that takes more seconds than this is named.
const SLOW: f64 = 2.0;

fn audit(seed: u64) -> Ledger {
    let start = Instant::now();
    let ledger = random::trial::audit(seed);
    ledger.faults.iter().for_each(|fault| println!("{fault}"));
    if start.elapsed().as_secs_f64() > SLOW {
        eprintln!("seed {seed} took {:.0?}", start.elapsed());
    }
    ledger
}

fn main() -> ExitCode {
    let mut numbers = std::env::args().filter_map(|word| word.parse().ok());
    let [count, first] = [COUNT, FIRST_SEED].map(|default| numbers.next().unwrap_or(default));
    let (mut ledger, mut done, start) = (Ledger::default(), 0, Instant::now());
    while done < count {
        let seeds = first + done..first + count.min(done + CASES_PER_LINE);
        done = seeds.end - first;
        let ledgers = seeds.into_par_iter().map(audit);
        ledger = ledger.merged(ledgers.reduce(Ledger::default, Ledger::merged));
        let faults = ledger.faults.len();
        eprintln!("{done} cases, {faults} faults, {:.0?}", start.elapsed());
        if done % CASES_PER_TABLE == 0 || done == count {
            println!("\n{done} cases from seed {first}\n\n{ledger}");
        }
    }
    ExitCode::from(u8::from(!ledger.faults.is_empty()))
}
