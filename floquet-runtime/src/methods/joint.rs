//! Steps through several drives at once: a field together with its derivatives, its losses or an operator.
//!
//! The period is cut wherever any of them starts a cell. Steps wait until they fill a block, and each drive is
//! then expanded round their middles, in a variable that runs from −1 to 1.

use super::direct::step::FIELD_TERMS;
use crate::math::jets::RECIPROCAL;
use crate::math::simd::{Block, LANES};
use crate::model::drive::{Cell, Drive};
use crate::model::evaluator::Evaluator;
use crate::model::program::{Fourier, Jet};

/// The most that the highest harmonic turns in half a step. The field then needs about 14 Taylor terms
/// at 1e-10; shorter steps save fewer terms than they add steps.
pub(crate) const TURN: f64 = 0.9;
/// The least ratio of a cell's distance from its disc's rim to half a step. The field's terms fall by
/// this factor, so that `FIELD_TERMS` of them reach 1e-21.
pub(crate) const CELL_DECAY: f64 = 4.5;

/// What is known of one drive on a stretch that lies in one of its cells, in the drive's own units.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    pub(crate) drive: &'a Drive,
    /// `None` for a polynomial.
    pub(crate) cell: Option<&'a Cell>,
}

impl<'a> Bounds<'a> {
    /// On a stretch that starts at `s`, or holds it.
    pub(crate) fn at(drive: &'a Drive, s: f64) -> Bounds<'a> {
        let index = drive.cells.partition_point(|cell| cell.end <= s);
        let cell = drive.cells.get(index).or(drive.cells.last());
        Bounds { drive, cell }
    }

    /// A bound on the length of the field.
    pub(crate) fn peak(self) -> f64 {
        self.cell.map_or(self.drive.peak, |cell| cell.peak)
    }

    /// The error of the field as it is computed, which the drive's floor counts.
    pub(crate) fn field_error(self) -> f64 {
        self.cell
            .map_or(self.drive.field_error, |cell| cell.field_error)
    }

    /// The value at which the field is held still, if it is.
    pub(crate) fn held(self) -> Option<[f64; 3]> {
        let is_held = |cell: &&Cell| cell.rough || self.drive.is_piecewise_constant();
        self.cell.filter(is_held).map(|cell| cell.centre)
    }

    /// Whether it is held still, or a polynomial with no waves.
    pub(crate) fn is_constant(self) -> bool {
        self.turns() == 0.0
    }

    /// The field, if it [is constant](Bounds::is_constant).
    pub(crate) fn constant(self) -> [f64; 3] {
        let mean = |field: [Fourier<'_>; 3]| field.map(|part| part.mean().mid / self.drive.unit);
        self.held()
            .or(self.drive.polynomials().map(mean))
            .unwrap_or_default()
    }

    /// One over the longest half-step that the field's own detail allows. Zero if it is constant.
    pub(crate) fn turns(self) -> f64 {
        match self.cell {
            _ if self.held().is_some() => 0.0,
            Some(cell) => CELL_DECAY / cell.reach,
            None => f64::from(self.drive.harmonic) / TURN,
        }
    }

    /// The least order of the field's Taylor polynomial whose mean error over a step is within `target`, and a
    /// bound on that error. The largest error is at most `order + 2` times the mean.
    #[inline]
    pub(crate) fn truncation(self, half: f64, target: f64) -> (usize, f64) {
        // Cauchy's estimate holds on the disc that is left round any point of a cell.
        let ratio = |j: usize| match self.cell {
            Some(cell) => half / cell.reach,
            None => f64::from(self.drive.harmonic) * half * RECIPROCAL[j],
        };
        if self.held().is_some() {
            return (0, 0.0);
        }
        // `term` bounds the coefficient `order + 1`, and twice it all the rest.
        let (mut order, mut term) = (
            0,
            self.cell.map_or(self.drive.swing, |cell| cell.swing) * ratio(1),
        );
        while 2.0 * term * RECIPROCAL[order + 2] > target && order + 1 < FIELD_TERMS {
            order += 1;
            term *= ratio(order + 1);
        }
        (order, 2.0 * term * RECIPROCAL[order + 2])
    }
}

/// `start..end`, cut so that each part lies in one cell of every drive.
pub(crate) fn stretches<'a>(
    drives: impl Iterator<Item = &'a Drive> + Clone,
    (mut start, end): (f64, f64),
) -> impl Iterator<Item = (f64, f64)> {
    std::iter::from_fn(move || {
        let ends = drives
            .clone()
            .filter_map(|drive| Some(Bounds::at(drive, start).cell?.end));
        let stop = ends.filter(|&stop| stop > start).fold(end, f64::min);
        (start < end).then(|| (std::mem::replace(&mut start, stop), stop))
    })
}

/// Up to a block of steps.
#[derive(Default)]
pub(crate) struct Steps {
    pub(crate) count: usize,
    /// Lanes past `count` repeat the first.
    pub(crate) centres: Block,
    pub(crate) halves: Block,
    /// The start of each step's stretch, which tells its cells.
    pub(crate) stretches: [f64; LANES],
    /// The highest order that any of their fields needs.
    pub(crate) order: usize,
}

/// A drive's Taylor coefficients on a block of steps, in its own units.
#[derive(Default)]
pub(crate) struct FieldSeries([Vec<Block>; 3]);

impl FieldSeries {
    /// Those of each component: none if it vanishes, and one if it is constant.
    pub(crate) fn terms(&self) -> [&[Block]; 3] {
        self.0.each_ref().map(Vec::as_slice)
    }
}

impl Steps {
    /// Adds a step of the stretch that starts at `stretch`. Returns whether the block is now full.
    #[inline]
    pub(crate) fn push(&mut self, stretch: f64, centre: f64, half: f64, order: usize) -> bool {
        if self.count == 0 {
            (self.centres, self.halves) = (Block::splat(centre), Block::splat(half));
            (self.stretches, self.order) = ([stretch; LANES], order);
        }
        (self.centres.0[self.count], self.halves.0[self.count]) = (centre, half);
        (self.stretches[self.count], self.order) = (stretch, self.order.max(order));
        self.count += 1;
        self.count == LANES
    }

    /// Moves the jets to these steps. Any number of drives may then be expanded.
    pub(crate) fn start(&self, evaluator: &mut Evaluator) {
        evaluator
            .real
            .start_in_units(self.centres, self.order, self.halves);
    }

    pub(crate) fn expand(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        series: &mut FieldSeries,
    ) {
        let (jets, scale) = (&mut evaluator.real, drive.unit.recip());
        for (jet, terms) in drive.unscaled_field(jets).into_iter().zip(&mut series.0) {
            terms.clear();
            if jet != Jet::ZERO {
                terms.extend(
                    jets.terms(jet)
                        .iter()
                        .map(|term| Block(term.0.map(|value| value * scale))),
                );
            }
        }
        for (lane, &stretch) in self
            .stretches
            .iter()
            .enumerate()
            .filter(|_| !drive.cells.is_empty())
        {
            let Some(field) = Bounds::at(drive, stretch).held() else {
                continue;
            };
            for (terms, value) in series.0.iter_mut().zip(field) {
                terms.resize(terms.len().max(usize::from(value != 0.0)), Block::ZERO);
                for (k, term) in terms.iter_mut().enumerate() {
                    term.0[lane] = if k == 0 { value } else { 0.0 };
                }
            }
        }
    }
}
