//! The memory in which a model's program runs, and the counters of work done.

use std::ops::AddAssign;

use crate::math::jets::{ComplexBlock, LaneJets};
use crate::math::simd::{Block, Level};

/// What a result cost, in units that do not depend on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Work {
    /// Taylor steps.
    pub steps: u64,
    /// The orders of those steps, added up.
    pub terms: u64,
    /// Points, real or complex, at which the local series was evaluated.
    pub nodes: u64,
    /// Points at which only the field was looked at: for crossings, roots and Stokes curves.
    pub probes: u64,
    /// Periods that were read off a prepared series or polynomial.
    pub evaluations: u64,
}

impl Work {
    /// The sum of the counters other than `terms`.
    pub fn total(&self) -> u64 {
        self.steps + self.nodes + self.probes + self.evaluations
    }
}

impl AddAssign for Work {
    fn add_assign(&mut self, other: Work) {
        self.steps += other.steps;
        self.terms += other.terms;
        self.nodes += other.nodes;
        self.probes += other.probes;
        self.evaluations += other.evaluations;
    }
}

/// Jets and counters: what every evaluation of a model needs.
pub(crate) struct Evaluator {
    pub(crate) real: LaneJets<Block>,
    pub(crate) complex: LaneJets<ComplexBlock>,
    pub(crate) work: Work,
}

impl Evaluator {
    pub(crate) fn new(level: Level) -> Evaluator {
        Evaluator {
            real: LaneJets::new(level),
            complex: LaneJets::new(level),
            work: Work::default(),
        }
    }

    /// Sets the counters to zero, for work at this SIMD level.
    pub(crate) fn restart(&mut self, level: Level) {
        (self.real.level, self.complex.level, self.work) = (level, level, Work::default());
    }
}
