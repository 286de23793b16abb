//! The verdicts of many trials, by command, method and kind of drive.

use std::collections::BTreeMap;
use std::fmt;

/// An answer's distance from the referee's, with the bound that it states.
#[derive(Clone, Copy, Debug)]
pub struct Comparison {
    pub error: f64,
    pub bound: f64,
    /// The referee's own.
    pub uncertainty: f64,
}

#[derive(Default)]
pub struct Tally {
    /// Error over bound, less the referee's uncertainty, for each answer that could be judged.
    pub ratios: Vec<f32>,
    exceeded: usize,
    /// The referee's uncertainty was above the bound.
    undecided: usize,
}

#[derive(Default)]
pub struct Ledger {
    pub tallies: BTreeMap<[&'static str; 3], Tally>,
    /// A line for each bound exceeded, refusal and panic.
    pub faults: Vec<String>,
}

impl Ledger {
    /// Whether the bound holds, or may hold.
    pub fn enter(&mut self, key: [&'static str; 3], found: Comparison) -> bool {
        let tally = self.tallies.entry(key).or_default();
        let excess = found.error - found.uncertainty;
        let holds = excess <= found.bound || !found.uncertainty.is_finite();
        if holds && (found.uncertainty > found.bound || found.uncertainty.is_nan()) {
            tally.undecided += 1;
        } else {
            tally.ratios.push((excess / found.bound).max(0.0) as f32);
            tally.exceeded += usize::from(!holds);
        }
        holds
    }

    /// Fails on any fault, or unless more than `least` answers were judged.
    #[allow(dead_code, reason = "only some of the tests' programs use it")]
    pub fn assert_clean(&self, least: usize) {
        assert!(self.faults.is_empty(), "{}", self.faults.join("\n"));
        let answers = self.tallies.values().map(|tally| tally.ratios.len());
        assert!(answers.sum::<usize>() > least, "{self}");
    }

    pub fn merged(mut self, other: Ledger) -> Ledger {
        for (key, other) in other.tallies {
            let tally = self.tallies.entry(key).or_default();
            tally.ratios.extend(other.ratios);
            tally.exceeded += other.exceeded;
            tally.undecided += other.undecided;
        }
        self.faults.extend(other.faults);
        self
    }
}

impl fmt::Display for Ledger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "| command | method | drive | answers | bounds exceeded | largest error / bound \
             | median bound / error | undecided |\n|---|---|---|---|---|---|---|---|"
        )?;
        for (key, tally) in &self.tallies {
            let mut ratios = tally.ratios.clone();
            ratios.sort_by(f32::total_cmp);
            let [largest, median] = [ratios.last(), ratios.get(ratios.len() / 2)];
            writeln!(
                f,
                "| {} | {} | {} | {:.2} | {:.0} | {} |",
                key.join(" | "),
                ratios.len(),
                tally.exceeded,
                largest.unwrap_or(&f32::NAN),
                1.0 / median.unwrap_or(&f32::NAN),
                tally.undecided
            )?;
        }
        let count = |part: fn(&Tally) -> usize| self.tallies.values().map(part).sum::<usize>();
        writeln!(
            f,
            "\n{} answers, {} bounds exceeded, {} undecided; {} faults with refusals",
            count(|tally| tally.ratios.len()),
            count(|tally| tally.exceeded),
            count(|tally| tally.undecided),
            self.faults.len()
        )
    }
}
