//! Random cases against the double-double referee: `cargo bench --bench long_run [-- COUNT]`.
//!
//! Fails if any error exceeds its bound or any request is refused. It also lists the answers of `auto`
//! whose bound is above both the tolerance and ten times the usual rounding floor.

#[allow(dead_code, reason = "the property tests use the rest")]
#[path = "../tests/accuracy/random/mod.rs"]
mod random;

use std::process::ExitCode;

use floquet::Method;
use rayon::prelude::*;

use random::audit::{METHODS, Verdict};
use random::cases::Generator;

/// Past the seeds of the tests.
const FIRST_SEED: u64 = 1000;

/// The verdicts on one case, and a line for each fault.
fn audit(seed: u64) -> (Vec<Verdict>, Vec<String>) {
    let mut generator = Generator::new(seed);
    let case = generator.case();
    let truth = case.truth();
    let (mut verdicts, mut faults) = (Vec::new(), Vec::new());
    for request in generator.requests() {
        match case.judge(&truth, request) {
            Ok(Some(verdict)) => {
                if !verdict.is_within_bound() {
                    faults.push(format!("seed {seed}: {case}: {verdict:?}"));
                } else if !verdict.meets_tolerance() {
                    eprintln!("above the tolerance: seed {seed}: {case}: {verdict:?}");
                }
                verdicts.push(verdict);
            }
            Ok(None) => {}
            Err(error) => faults.push(format!("seed {seed}: {case}: {request:?}: {error}")),
        }
    }
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    (verdicts, faults)
}

fn summarise(method: Method, verdicts: &[Verdict]) {
    let own: Vec<_> = verdicts
        .iter()
        .filter(|v| v.request.method == method)
        .collect();
    let mut slack: Vec<f64> = own.iter().map(|v| v.bound / v.error).collect();
    slack.sort_by(f64::total_cmp);
    let closest = own.iter().map(|v| v.error / v.bound).fold(0.0, f64::max);
    println!(
        "| `{method}` | {} | {} | {closest:.2} | {:.0} |",
        own.len(),
        own.iter().filter(|v| !v.is_within_bound()).count(),
        slack.get(slack.len() / 2).unwrap_or(&f64::NAN),
    );
}

fn main() -> ExitCode {
    let count = std::env::args()
        .find_map(|word| word.parse().ok())
        .unwrap_or(100_000);
    let (verdicts, faults): (Vec<_>, Vec<_>) = (FIRST_SEED..FIRST_SEED + count)
        .into_par_iter()
        .map(audit)
        .unzip();
    let (verdicts, faults) = (verdicts.concat(), faults.concat());
    let missed = verdicts.iter().filter(|verdict| !verdict.meets_tolerance());
    println!(
        "{count} cases, {} faults, {} above the tolerance\n",
        faults.len(),
        missed.count()
    );
    println!(
        "| method | answers | bounds exceeded | largest error / bound | median bound / error |"
    );
    println!("|---|---|---|---|---|");
    METHODS
        .into_iter()
        .for_each(|method| summarise(method, &verdicts));
    ExitCode::from(u8::from(!faults.is_empty()))
}
