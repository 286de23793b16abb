//! Lays steps along stretches of time, packs them into lanes, and multiplies the results in order.

use super::step::{FIELD_TERMS, Series};
use super::{Estimate, Goal};
use crate::dispatch::workspace::Bench;
use crate::math::ball::ROUNDING;
use crate::math::jets::RECIPROCAL;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::model::drive::{Cell, DISC, Drive};
use crate::model::program::Jet;

/// The most that the highest harmonic turns in half a step.
const TURN: f64 = 0.9;

/// A stretch of `s`, inside one cell if the drive has cells.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stretch {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// A bound on `|f|` there.
    pub(crate) peak: f64,
}

/// A time-ordered product under construction.
#[derive(Default)]
pub(crate) struct Stepper {
    series: Series,
    total: Estimate,
    /// The factors not yet multiplied in, with gaps for the waiting steps.
    factors: Vec<Quaternion>,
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
    pub(crate) fn start(&mut self, drive: &Drive, goal: Goal, span: f64) {
        let phase = drive.action * goal.x;
        self.total = Estimate {
            u: Quaternion::ONE,
            error: 0.0,
        };
        self.factors.clear();
        (self.waiting, self.field_order, self.x) = (0, 0, goal.x);
        // A fast drive keeps its relative precision, which `H_eff` needs.
        self.density = 0.5 * goal.budget * phase.min(1.0) / span;
        self.product_error = ROUNDING * phase.min(1.0);
        // Long steps are cheaper per radian, but their terms reach e^stride and round accordingly.
        let spare = goal.budget / (ROUNDING * drive.peak * goal.x * span);
        self.stride = match spare {
            80.0.. => 5.0,
            25.0.. => 3.5,
            10.0.. => 2.2,
            _ => 1.2,
        };
    }

    /// Appends a factor that was found by other means.
    pub(crate) fn push(&mut self, factor: Estimate) {
        self.factors.push(factor.u);
        self.total.error += factor.error + self.product_error;
    }

    /// Appends the steps over `stretch`. With `fill`, their number fills the last block.
    pub(crate) fn cross(
        &mut self,
        bench: &mut Bench,
        drive: &Drive,
        stretch: Stretch,
        cell: Option<&Cell>,
        fill: bool,
    ) {
        let width = stretch.end - stretch.start;
        if let Some(cell) = cell.filter(|cell| cell.rough) {
            // The error of holding the field still is part of the drive's floor.
            let u = Quaternion::exp(cell.centre.map(|component| component * self.x * width));
            return self.push(Estimate { u, error: 0.0 });
        }
        // Cauchy's estimate holds on the disc that is left round any point of the cell.
        let reach = cell.map(|cell| (DISC - 1.0) * (cell.end - cell.start) / 2.0);
        let turns = reach.map_or(f64::from(drive.harmonic) / TURN, |reach| 4.5 / reach);
        let rotations = stretch.peak * self.x / self.stride;
        let mut count = (0.5 * width * (turns * turns + rotations * rotations).sqrt()) as usize + 1;
        if fill {
            count = (self.waiting + count).next_multiple_of(LANES) - self.waiting;
        }
        let half = 0.5 * width / count as f64;

        // `term` bounds the field's coefficient `order + 1`, and twice it all the rest.
        let ratio = |j: usize| {
            reach.map_or(f64::from(drive.harmonic) * half * RECIPROCAL[j], |reach| {
                half / reach
            })
        };
        let (mut order, mut term) = (
            0,
            cell.map_or(drive.swing, |cell| cell.swing) * self.x * ratio(1),
        );
        while 2.0 * term * RECIPROCAL[order + 2] > self.density / 8.0 && order + 1 < FIELD_TERMS {
            order += 1;
            term *= ratio(order + 1);
        }
        self.total.error +=
            2.0 * term * RECIPROCAL[order + 2] * width + count as f64 * self.product_error;

        for step in 0..count {
            self.field_order = self.field_order.max(order);
            self.slots[self.waiting] = self.factors.len();
            self.factors.push(Quaternion::ONE);
            self.centres.0[self.waiting] = stretch.start + (2 * step + 1) as f64 * half;
            self.halves.0[self.waiting] = half;
            self.waiting += 1;
            if self.waiting == LANES {
                self.flush(bench, drive);
            }
        }
    }

    fn flush(&mut self, bench: &mut Bench, drive: &Drive) {
        if self.waiting > 0 {
            for lane in self.waiting..LANES {
                (self.centres.0[lane], self.halves.0[lane]) = (self.centres.0[0], self.halves.0[0]);
            }
            let jets = &mut bench.real;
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
                series.solve(field, scale, half * x, half * (1.75 * density))
            });
            for (lane, &slot) in self.slots[..self.waiting].iter().enumerate() {
                self.factors[slot] = u.lane(lane);
                self.total.error += errors.0[lane];
            }
            bench.work.steps += self.waiting as u64;
            bench.work.terms += (self.waiting * order) as u64;
        }
        // In pairs, which halves the chain of dependent products.
        let (pairs, last) = self.factors.as_chunks::<2>();
        let paired = pairs
            .iter()
            .fold(self.total.u, |total, &[early, late]| (late * early) * total);
        self.total.u = last.iter().fold(paired, |total, &factor| factor * total);
        self.factors.clear();
        (self.waiting, self.field_order) = (0, 0);
    }

    /// The product. Its error does not include the drive's floor.
    pub(crate) fn finish(&mut self, bench: &mut Bench, drive: &Drive) -> Estimate {
        self.flush(bench, drive);
        Estimate {
            u: self.total.u.normalised(),
            error: self.total.error,
        }
    }
}
