//! A seeded slice of the long run: models from the whole grammar, by every command that states a bound.

use rayon::prelude::*;

use crate::assert_none;
use crate::random::ledger::Ledger;
use crate::random::trial::{audit, audit_waveform};

const CASES: u64 = 1000;
/// A secant of a 16th root, a plan of leaps whose steps need no node, a phase summed over a hundred panels, a power
/// of a constant plus a narrow pulse, and the logarithm of a constant plus a 16th root of a flat zero.
const FORMER_FAULTS: [u64; 5] = [94_604, 97_314, 120_534, 163_977, 174_133];
const WAVEFORMS: u64 = 100;
/// The root of a ramp: within rounding of its end, and beside a Gaussian of that ramp.
const FORMER_WAVEFORM_FAULTS: [u64; 2] = [19_086, 19_949];

#[test]
fn every_bound_holds_on_models_from_the_whole_grammar() {
    let ledgers = (0..CASES)
        .into_par_iter()
        .chain(FORMER_FAULTS)
        .map(audit)
        .chain(
            (0..WAVEFORMS)
                .into_par_iter()
                .chain(FORMER_WAVEFORM_FAULTS)
                .map(audit_waveform),
        );
    let ledger = ledgers.reduce(Ledger::default, Ledger::merged);
    println!("{ledger}");
    let commands = [
        "spectrum",
        "propagator",
        "energies",
        "evolve",
        "p_excited",
        "unitary",
        "floquet_basis",
        "average",
        "gaps",
        "voros",
    ];
    for command in commands {
        let tallies = ledger.tallies.iter().filter(|(key, _)| key[0] == command);
        let answers: usize = tallies.map(|(_, tally)| tally.ratios.len()).sum();
        assert!(answers >= 5, "{command} was judged {answers} times");
    }
    assert_none(ledger.faults);
}
