//! Lays steps along stretches of time, packs them into lanes, and multiplies the results in order.

use std::ops::Range;

use super::rotations;
use super::step::Series;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{Quaternion, length};
use crate::math::simd::*;
use crate::methods::joint::Bounds;
use crate::methods::tangent::{ROTATION_ROUNDING, joined};
use crate::methods::{Estimate, Goal, Tangent, Wanted};
use crate::model::drive::{Cell, Drive};
use crate::model::evaluator::Evaluator;
use crate::model::program::Jet;

/// `CELL_DECAY` makes two steps of a cell, where the phase is small.
pub(super) const STEPS_PER_CELL: f64 = 2.0;
/// The most phase in half a step, if the budget is at least so many roundings for each radian. Long steps
/// are cheaper per radian, but their terms reach `e^stride` and round accordingly: each threshold is
/// about `2.7 e^stride/stride`, or 3.6 times that rounding.
pub(super) const STRIDES: [(f64, f64); 4] = [(80.0, 5.0), (25.0, 3.5), (10.0, 2.2), (0.0, 1.2)];
/// The share of the budget for truncation. The rest is for rounding, and for any leaps.
const TRUNCATION_SHARE: f64 = 0.5;
/// Of that, the share for cutting the field's series. The rest is for cutting the propagator's.
const FIELD_SHARE: f64 = 1.0 / 8.0;

/// The longest stride whose rounding is within the budget, if `action` bounds `∫|f| ds`.
pub(super) fn stride(goal: Goal, action: f64) -> f64 {
    let spare = goal.budget / (ROUNDING * action * goal.x);
    let affordable = STRIDES.iter().find(|stride| spare >= stride.0);
    affordable.unwrap_or(&STRIDES[STRIDES.len() - 1]).1
}

/// A stretch of `s`, inside one cell if the drive has cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// A bound on `|f|` there.
    pub(crate) peak: f64,
}

impl Stretch {
    /// `start..end` as one stretch, or cut at the drive's cells, each with the index of its cell.
    pub(crate) fn covering(
        drive: &Drive,
        start: f64,
        end: f64,
    ) -> impl Iterator<Item = (Stretch, Option<usize>)> {
        let whole = (drive.cells.is_empty() && start < end).then_some((
            Stretch {
                start,
                end,
                peak: drive.peak,
            },
            None,
        ));
        let first = drive.cells.partition_point(|cell| cell.end <= start);
        let cells = (first..)
            .zip(&drive.cells[first..])
            .take_while(move |(_, cell)| cell.start < end);
        whole.into_iter().chain(cells.map(move |(index, cell)| {
            (
                Stretch {
                    start: cell.start.max(start),
                    end: cell.end.min(end),
                    peak: cell.peak,
                },
                Some(index),
            )
        }))
    }
}

/// A time-ordered product under construction.
#[derive(Default)]
pub(crate) struct Stepper {
    series: Series,
    total: Estimate,
    /// The factors not yet multiplied in, with gaps for the waiting steps.
    factors: Vec<Quaternion>,
    wanted: Wanted,
    /// If a tangent is wanted: the slope of each of those factors, that of the product, and the part of its
    /// error that does not follow from the product's.
    slopes: Vec<[f64; 3]>,
    slope: [f64; 3],
    slope_error: f64,
    /// The places in `factors` at which the product starts afresh, and `U` and `m` of the parts that have ended.
    cuts: Vec<usize>,
    pub(super) parts: Vec<(Quaternion, [f64; 3])>,
    waiting: usize,
    slots: [usize; LANES],
    centres: Block,
    halves: Block,
    field_order: usize,
    x: f64,
    /// The truncation error allowed per unit of `s`.
    density: f64,
    /// The most phase in half a step.
    stride: f64,
    /// What one more factor adds to the rounding error.
    product_error: f64,
}

impl Stepper {
    /// Starts a product, whose steps will cover about `span` of `s`.
    pub(crate) fn start(&mut self, drive: &Drive, goal: Goal, span: f64, wanted: Wanted) {
        let phase = drive.action * goal.x;
        self.total = Estimate {
            u: Quaternion::ONE,
            error: 0.0,
        };
        self.factors.clear();
        self.slopes.clear();
        self.cuts.clear();
        self.parts.clear();
        (self.wanted, self.slope, self.slope_error) = (wanted, [0.0; 3], 0.0);
        (self.waiting, self.field_order, self.x) = (0, 0, goal.x);
        // A fast drive keeps its relative precision, which `H_eff` needs.
        self.density = TRUNCATION_SHARE * goal.budget * phase.min(1.0) / span;
        self.product_error = ROUNDING * phase.min(1.0);
        self.choose_stride(goal, drive.peak * span);
    }

    /// Takes the longest steps whose rounding is within the budget, if `action` bounds their `∫|f| ds`.
    pub(crate) fn choose_stride(&mut self, goal: Goal, action: f64) {
        self.stride = stride(goal, action);
    }

    /// Appends a factor that was found by other means. The error of its slope may leave out what follows from
    /// that of its propagator.
    pub(crate) fn push(&mut self, factor: Tangent) {
        self.factors.push(factor.estimate.u);
        self.total.error += factor.estimate.error + self.product_error;
        if self.wanted == Wanted::Tangent {
            self.slopes.resize(self.factors.len(), factor.slope);
            self.slope_error += factor.slope_error;
        }
    }

    /// Ends a part of the product here, without waiting for the block to fill. The errors go on adding up.
    pub(super) fn cut(&mut self) {
        self.cuts.push(self.factors.len());
    }

    /// Appends the steps over `stretch`. With `fill`, their number fills the last block.
    pub(crate) fn cross(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        stretch: Stretch,
        cell: Option<&Cell>,
        fill: bool,
    ) {
        let width = stretch.end - stretch.start;
        if let Some(cell) = cell.filter(|cell| cell.rough || drive.is_piecewise_constant()) {
            return self.push(rotations::across(cell, self.x, width));
        }
        let bounds = Bounds { drive, cell };
        let turns = bounds.turns();
        let rotations = stretch.peak * self.x / self.stride;
        let mut count = (0.5 * width * (turns * turns + rotations * rotations).sqrt()) as usize + 1;
        if fill {
            count = (self.waiting + count).next_multiple_of(LANES) - self.waiting;
        }
        let half = 0.5 * width / count as f64;

        let (order, left_out) = bounds.truncation(half, FIELD_SHARE * self.density / self.x);
        self.total.error += left_out * self.x * width + count as f64 * self.product_error;

        for step in 0..count {
            self.field_order = self.field_order.max(order);
            self.slots[self.waiting] = self.factors.len();
            self.factors.push(Quaternion::ONE);
            self.centres.0[self.waiting] = stretch.start + (2 * step + 1) as f64 * half;
            self.halves.0[self.waiting] = half;
            self.waiting += 1;
            if self.waiting == LANES {
                self.flush(evaluator, drive);
            }
        }
    }

    fn flush(&mut self, evaluator: &mut Evaluator, drive: &Drive) {
        if self.waiting > 0 {
            for lane in self.waiting..LANES {
                (self.centres.0[lane], self.halves.0[lane]) = (self.centres.0[0], self.halves.0[0]);
            }
            let jets = &mut evaluator.real;
            jets.start_in_units(self.centres, self.field_order, self.halves);
            let field = drive.unscaled_field(jets);
            let field = field.map(|jet| {
                if jet == Jet::ZERO {
                    &[][..]
                } else {
                    jets.terms(jet)
                }
            });
            let (series, halves, density) = (&mut self.series, &self.halves, self.density);
            let (x, scale) = (self.x, drive.unit.recip());
            let (u, errors, order) = vectorised!(jets.level, simd => {
                let half = halves.load(simd);
                series.solve(field, scale, half * x, half * (2.0 * (1.0 - FIELD_SHARE) * density))
            });
            for (lane, &slot) in self.slots[..self.waiting].iter().enumerate() {
                self.factors[slot] = u.lane(lane);
                self.total.error += errors.0[lane];
            }
            if self.wanted == Wanted::Tangent {
                let (means, errors) =
                    vectorised!(jets.level, simd => series.heisenberg_mean(simd, order));
                self.slopes.resize(self.factors.len(), [0.0; 3]);
                for (lane, &slot) in self.slots[..self.waiting].iter().enumerate() {
                    let width = 2.0 * halves.0[lane];
                    self.slopes[slot] = means.each_ref().map(|mean| width * mean.0[lane]);
                    self.slope_error += width * (errors.0[lane] + 2.0 * ROTATION_ROUNDING);
                }
            }
            evaluator.work.steps += self.waiting as u64;
            evaluator.work.terms += (self.waiting * order) as u64;
        }
        let mut start = 0;
        for index in 0..self.cuts.len() {
            let end = self.cuts[index];
            self.multiply(start..end);
            self.parts.push((self.total.u.normalised(), self.slope));
            (self.total.u, self.slope, start) = (Quaternion::ONE, [0.0; 3], end);
        }
        self.multiply(start..self.factors.len());
        self.factors.clear();
        self.slopes.clear();
        self.cuts.clear();
        (self.waiting, self.field_order) = (0, 0);
    }

    /// Multiplies these of the factors into the product.
    #[inline(always)]
    fn multiply(&mut self, range: Range<usize>) {
        let factors = &self.factors[range.clone()];
        if self.wanted == Wanted::Tangent {
            let (mut u, mut slope) = (Quaternion::ONE, [0.0; 3]);
            for (&factor, &later) in factors.iter().zip(&self.slopes[range]) {
                (u, slope) = (factor * u, joined(slope, u, later));
                self.slope_error += ROUNDING * length(slope);
            }
            self.slope = joined(self.slope, self.total.u, slope);
            self.slope_error += ROUNDING * length(self.slope) + ROTATION_ROUNDING * length(slope);
            self.total.u = u * self.total.u;
        } else {
            // In pairs, which halves the chain of dependent products.
            let (pairs, last) = factors.as_chunks::<2>();
            let paired = pairs
                .iter()
                .fold(self.total.u, |total, &[early, late]| (late * early) * total);
            self.total.u = last.iter().fold(paired, |total, &factor| factor * total);
        }
    }

    /// The product, which covers `span` of `s`. Its errors do not include the drive's floor.
    pub(crate) fn finish(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        span: f64,
    ) -> Tangent {
        self.flush(evaluator, drive);
        let exact = Tangent {
            estimate: Estimate {
                u: self.total.u.normalised(),
                error: 0.0,
            },
            slope: self.slope,
            slope_error: self.slope_error,
        };
        // The error of the product bounds that of the propagator up to any time on the way.
        exact.with_floor(self.total.error, span)
    }
}
