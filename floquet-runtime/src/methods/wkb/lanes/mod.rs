//! `θ` by exact WKB for many parameter sets at once, eight to a vector.
//!
//! It serves the usual slow drive: each turning point is either too remote to matter, or forms with its
//! mirror image a pair that lies well apart from all others. Then no Stokes curve has to be traced.
//!
//! 1. `roots`: the turning points of each set, and a lower bound on the exponent `β` of each.
//! 2. `layout`: Gauss panels along the real axis, and an arc under each pair that matters.
//! 3. `integrals`: the generated densities on those. Each lane is a panel of any set.
//! 4. `symbols`: the Voros symbols, their sums with the Stokes phases taken out, and the monodromy.
//!
//! A set near a wall or a merger of turning points gets an infinite or a large error, and no other
//! set is the worse for it.

mod arc_rule;
mod harmonics;
mod integrals;
mod layout;
mod roots;
mod symbols;

use std::f64::consts::TAU;
use std::ops::Range;

use self::harmonics::Harmonics;
use self::integrals::Integrals;
use self::layout::Layout;
use self::roots::Roots;
use self::symbols::Symbols;
use crate::math::simd::{Block, LANES};
use crate::methods::strip::{self, Point};
use crate::model::drive::{Drive, Symmetry};
use crate::model::evaluator::Evaluator;
use crate::model::program::Program;

/// One parameter set at one period.
#[derive(Clone, Debug)]
struct Set {
    x: f64,
    /// The drive's rounding floor, the error of its field, and the sum of its amplitudes.
    floor: f64,
    field_error: f64,
    swing: f64,
    /// A time about which the field is its own mirror image, and its signs there, if only the half period
    /// from then on is integrated.
    mirror: Option<(f64, [f64; 3])>,
    /// The amplitudes of the pairs left out. Infinite if the set cannot be served.
    omitted: f64,
    /// Its places in [`Layout::panels`] and [`Layout::arcs`].
    panels: Range<usize>,
    arcs: Range<usize>,
}

/// The sets that wait to be solved, with their amplitudes.
#[derive(Default)]
struct Sets {
    sets: Vec<Set>,
    /// The table of constants of each, in the solver's units.
    tables: Vec<f64>,
    /// The tables of eight sets, lane by lane.
    amplitudes: Vec<Block>,
}

impl Sets {
    /// Fills `amplitudes` from the sets with these indices.
    fn gather(&mut self, indices: [usize; LANES]) {
        let width = self.tables.len() / self.sets.len();
        self.amplitudes.resize(width, Block::ZERO);
        for (lane, index) in indices.into_iter().enumerate() {
            for (block, value) in self
                .amplitudes
                .iter_mut()
                .zip(&self.tables[index * width..])
            {
                block.0[lane] = *value;
            }
        }
    }

    fn block(&self, indices: [usize; LANES], value: impl Fn(&Set) -> f64) -> Block {
        Block(indices.map(|index| value(&self.sets[index])))
    }
}

/// The indices from `first` on, with the last below `end` repeated to fill the lanes.
fn lanes_from(first: usize, end: usize) -> [usize; LANES] {
    std::array::from_fn(|lane| (first + lane).min(end - 1))
}

/// The method, with its scratch memory.
#[derive(Default)]
pub(crate) struct LaneWkb {
    sets: Sets,
    roots: Roots,
    layout: Layout,
    integrals: Integrals,
    symbols: Symbols,
    results: Vec<Point>,
}

impl LaneWkb {
    /// Forgets the sets added so far.
    pub(crate) fn clear(&mut self) {
        self.sets.sets.clear();
        self.sets.tables.clear();
    }

    /// Adds a trigonometric polynomial at the slowness `x`. All that are added must be of one model.
    pub(crate) fn push(&mut self, drive: &Drive, x: f64) {
        let scale = drive.unit.recip();
        self.sets
            .tables
            .extend(drive.constants.iter().map(|ball| ball.mid * scale));
        self.sets.sets.push(Set {
            x,
            floor: drive.floor(x, TAU),
            field_error: drive.field_error,
            swing: drive.swing,
            mirror: drive.polynomials().and_then(Symmetry::mirror),
            omitted: 0.0,
            panels: 0..0,
            arcs: 0..0,
        });
    }

    /// For each eight sets in turn, a matrix similar to `U(T)`, its angle and its error, from the series
    /// to an even `order` of 6 or more, or to a lower one where that is sure to meet `tolerance`.
    pub(crate) fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        program: &dyn Program,
        order: usize,
        tolerance: f64,
    ) -> &[Point] {
        let (level, count) = (evaluator.real.level, self.sets.sets.len());
        let harmonics = Harmonics::of(program);
        self.layout.clear(order, tolerance);
        for first in (0..count).step_by(LANES) {
            let indices = lanes_from(first, count);
            self.sets.gather(indices);
            let iterations = self.roots.find(level, &harmonics, &self.sets.amplitudes);
            evaluator.work.probes +=
                (iterations * self.roots.points.len() * LANES.min(count - first)) as u64;
            self.layout
                .add(level, &harmonics, &self.roots, &mut self.sets.sets, first);
        }
        let order = self.layout.order();
        self.integrals.compute(
            evaluator,
            program,
            &harmonics,
            &mut self.sets,
            &self.layout,
            order,
        );
        self.results.clear();
        for first in (0..count).step_by(LANES) {
            let indices = lanes_from(first, count);
            self.symbols.collect(
                &harmonics,
                &self.sets,
                indices,
                &self.layout,
                &self.integrals,
                order,
            );
            self.results.push(self.symbols.monodromy(level, order));
        }
        strip::find_angles(level, &mut self.results);
        evaluator.work.evaluations += count as u64;
        &self.results
    }
}
