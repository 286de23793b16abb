//! Scratch memory, kept per thread so that no point allocates, and the counters of work done.

use std::cell::RefCell;
use std::ops::AddAssign;

use crate::math::jets::{ComplexBlock, LaneJets};
use crate::math::simd::{Block, Level};
use crate::methods::direct::Stepper;
use crate::methods::leap::Itinerary;
use crate::methods::wkb::Jumps;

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
pub(crate) struct Bench {
    pub(crate) real: LaneJets<Block>,
    pub(crate) complex: LaneJets<ComplexBlock>,
    pub(crate) work: Work,
}

pub(crate) struct Workspace {
    pub(crate) bench: Bench,
    pub(crate) stepper: Stepper,
    pub(crate) itinerary: Itinerary,
    pub(crate) jumps: Jumps,
}

thread_local! {
    // A stack, since rayon may start another job on a thread that waits inside `lend`.
    #[allow(clippy::vec_box)]
    static SPARE: RefCell<Vec<Box<Workspace>>> = const { RefCell::new(Vec::new()) };
}

impl Workspace {
    /// Runs `job` in a workspace whose counters start at zero.
    pub(crate) fn lend<R>(level: Level, job: impl FnOnce(&mut Workspace) -> R) -> R {
        let mut workspace = SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(|| {
            let bench = Bench {
                real: LaneJets::new(level),
                complex: LaneJets::new(level),
                work: Work::default(),
            };
            Box::new(Workspace {
                bench,
                stepper: Stepper::default(),
                itinerary: Itinerary::default(),
                jumps: Jumps::default(),
            })
        });
        let bench = &mut workspace.bench;
        (bench.real.level, bench.complex.level, bench.work) = (level, level, Work::default());
        let result = job(&mut workspace);
        SPARE.with_borrow_mut(|spare| spare.push(workspace));
        result
    }
}
