//! Random models against the referees, by every command that states a bound:
//! `cargo bench --bench long_run [-- [FAMILY] [COUNT [FIRST_SEED]]]`. With no family named, each is run in turn.
//!
//! Each fault is printed when it is found, with what repeats it; scattered rows are printed as lists, to be read
//! side by side. The table so far is printed every 20 000 cases. The run fails if any error exceeds its bound or
//! any request is refused.

#[path = "../tests/derivatives/audit.rs"]
mod derivatives;
#[path = "../tests/lines/random.rs"]
mod lines;
#[path = "../tests/losses/random.rs"]
mod losses;
#[allow(dead_code, reason = "the property tests use the rest")]
#[path = "../tests/accuracy/random/mod.rs"]
mod random;
#[path = "../tests/sampled/random.rs"]
mod sampled;
#[path = "../tests/waveforms/audit.rs"]
mod waveforms;

use std::process::ExitCode;
use std::time::Instant;

use rayon::prelude::*;

use random::ledger::Ledger;

type Audit = fn(u64) -> Ledger;

/// The name of each family of cases, how many of them are run, and how one is judged.
const FAMILIES: &[(&str, u64, Audit)] = &[
    ("closed", 200_000, random::trial::audit),
    ("waveforms", 10_000, random::trial::audit_waveform),
    ("samples", 5000, sampled::audit),
    ("losses", 5000, losses::audit),
    ("lines", 5000, lines::audit),
    ("kicks", 5000, waveforms::kicks),
    ("pulses", 5000, waveforms::pulse),
    ("derivatives", 5000, derivatives::audit),
    ("slow-derivatives", 5000, derivatives::audit_slow),
];
/// Past the seeds of the tests.
const FIRST_SEED: u64 = 10_000;
const CASES_PER_LINE: u64 = 1000;
const CASES_PER_TABLE: u64 = 20_000;
/// A case that takes more seconds than this is named.
const SLOW: f64 = 2.0;

fn timed(audit: Audit, seed: u64) -> Ledger {
    let start = Instant::now();
    let ledger = audit(seed);
    ledger.faults.iter().for_each(|fault| println!("{fault}"));
    if start.elapsed().as_secs_f64() > SLOW {
        eprintln!("seed {seed} took {:.0?}", start.elapsed());
    }
    ledger
}

/// Whether the family shows no fault.
fn run(&(name, count, audit): &(&str, u64, Audit)) -> bool {
    let mut numbers = std::env::args().filter_map(|word| word.parse().ok());
    let [count, first] = [count, FIRST_SEED].map(|default| numbers.next().unwrap_or(default));
    let (mut ledger, mut done, start) = (Ledger::default(), 0, Instant::now());
    while done < count {
        let seeds = first + done..first + count.min(done + CASES_PER_LINE);
        done = seeds.end - first;
        let ledgers = seeds.into_par_iter().map(|seed| timed(audit, seed));
        ledger = ledger.merged(ledgers.reduce(Ledger::default, Ledger::merged));
        let faults = ledger.faults.len();
        eprintln!("{done} cases, {faults} faults, {:.0?}", start.elapsed());
        if done % CASES_PER_TABLE == 0 || done == count {
            println!("\n{name}: {done} cases from seed {first}\n\n{ledger}");
        }
    }
    ledger.faults.is_empty()
}

fn main() -> ExitCode {
    let named = FAMILIES
        .iter()
        .position(|family| std::env::args().any(|word| word == family.0));
    let families = named.map_or(FAMILIES, |place| &FAMILIES[place..=place]);
    ExitCode::from(u8::from(
        families.iter().filter(|family| !run(family)).count() > 0,
    ))
}
