//! Steps that carry the derivatives of `U` in several variables.
//!
//! By Duhamel's formula `∂U = −i U m·σ`, where `m·σ = ∫ U† (∂(x f)·σ) U ds`. Over a step both `U` and the
//! derivative of the field are polynomials, and Gauss's rule gives that integral.

use super::rotations;
use super::step::Series;
use super::stepper::stride;
use crate::math::ball::ROUNDING;
use crate::math::quadrature::{NODES, WEIGHTS};
use crate::math::quaternion::{Quaternion, length};
use crate::math::simd::*;
use crate::methods::joint::{self, Bounds, FieldSeries};
use crate::methods::tangent::{ROTATION_ROUNDING, joined, steady_mean};
use crate::methods::{Estimate, Goal};
use crate::model::drive::Drive;
use crate::model::drive::variation::Variation;
use crate::model::evaluator::Evaluator;

/// The most phase in half a step. Gauss's rule then gains 13 digits or more.
const LONGEST_STRIDE: f64 = 3.5;
/// The shares of the budget for cutting the series of the field and of the propagator.
const FIELD_SHARE: f64 = 1.0 / 16.0;
const SERIES_SHARE: f64 = 7.0 / 16.0;
/// The ellipse with the Bernstein radius `ρ = 6` lies within this radius. The rule's error is at most
/// `(64/15) ρ⁻³⁰/(ρ² − 1)` times the integrand on it.
const ELLIPSE: f64 = 3.1;
const GAUSS_ERROR: f64 = 6e-25;
/// The rounding of the rule's sum, and of a rotation matrix in it.
const RULE_ROUNDING: f64 = 12.0 * ROUNDING;

/// A drive and its derivatives, each with its slowness.
#[derive(Clone, Copy)]
pub(crate) struct Family<'a> {
    pub(crate) drive: &'a Drive,
    pub(crate) variations: &'a [Variation],
    pub(crate) slownesses: &'a [f64],
}

impl<'a> Family<'a> {
    pub(crate) fn drives(self) -> impl Iterator<Item = &'a Drive> + Clone {
        std::iter::once(self.drive).chain(self.variations.iter().map(|variation| &variation.drive))
    }
}

/// `m` for one variable.
#[derive(Clone, Copy, Default)]
pub(crate) struct Slope {
    pub(crate) vector: [f64; 3],
    /// Its error, but for what follows from that of `U`.
    pub(crate) error: f64,
    /// A bound on the integral of the integrand's length.
    pub(crate) size: f64,
}

/// A time-ordered product under construction.
#[derive(Default)]
pub(crate) struct GradientSteps {
    series: Series,
    steps: joint::Steps,
    field: FieldSeries,
    variations: Vec<FieldSeries>,
    /// For each variable, `m` of each step and its error.
    means: Vec<([Block; 3], Block)>,
    pub(crate) total: Estimate,
    pub(crate) slopes: Vec<Slope>,
    x: f64,
    /// The truncation error allowed per unit of `s`.
    density: f64,
    stride: f64,
    /// The phase of the period, or 1 if that is less: a fast drive keeps its relative precision.
    scale: f64,
}

impl GradientSteps {
    /// Starts a product, whose steps will cover `span` of `s` at most.
    pub(crate) fn start(&mut self, family: Family<'_>, goal: Goal, span: f64) {
        let count = family.variations.len();
        self.total = Estimate {
            u: Quaternion::ONE,
            error: 0.0,
        };
        self.slopes.clear();
        self.slopes.resize(count, Slope::default());
        self.variations.resize_with(count, Default::default);
        self.means.resize(count, Default::default());
        (self.x, self.steps.count) = (goal.x, 0);
        self.scale = (family.drive.action * goal.x).min(1.0);
        self.density = goal.budget * self.scale / span;
        self.stride = stride(goal, family.drive.peak * span).min(LONGEST_STRIDE);
    }

    /// Appends a factor, with its `m` for each variable. No steps may be waiting.
    pub(crate) fn push(&mut self, factor: Estimate, mut slope: impl FnMut(usize) -> Slope) {
        for (index, total) in self.slopes.iter_mut().enumerate() {
            let own = slope(index);
            total.vector = joined(total.vector, self.total.u, own.vector);
            total.size += own.size;
            total.error += own.error + ROTATION_ROUNDING * own.size + ROUNDING * total.size;
        }
        self.total.u = factor.u * self.total.u;
        self.total.error += factor.error + ROUNDING * self.scale;
    }

    /// Appends the steps from `start` to `end`, where `|f|` is at most `peak`.
    pub(crate) fn cross(
        &mut self,
        evaluator: &mut Evaluator,
        family: Family<'_>,
        ends: (f64, f64),
        peak: f64,
    ) {
        for (start, end) in joint::stretches(family.drives(), ends) {
            let (width, own) = (end - start, Bounds::at(family.drive, start));
            let varied = |index: usize| Bounds::at(&family.variations[index].drive, start);
            if let Some(cell) = own
                .cell
                .filter(|_| family.drives().all(|d| Bounds::at(d, start).is_constant()))
            {
                self.flush(evaluator, family);
                let (factor, turn) = (
                    rotations::across(cell, self.x, width),
                    cell.centre.map(|f| f * (self.x * width)),
                );
                self.push(factor.estimate, |index| {
                    let (bounds, gain) = (varied(index), family.slownesses[index] * width);
                    Slope {
                        vector: steady_mean(turn, bounds.constant().map(|part| part * gain)),
                        error: gain * (bounds.field_error() + ROTATION_ROUNDING * bounds.peak()),
                        size: gain * bounds.peak(),
                    }
                });
                evaluator.work.steps += u64::from(!cell.rough);
                continue;
            }
            let turns = (0..self.slopes.len())
                .fold(own.turns(), |turns, index| turns.max(varied(index).turns()));
            let count = (0.5 * width * turns.hypot(own.peak().min(peak) * self.x / self.stride))
                as usize
                + 1;
            let half = 0.5 * width / count as f64;
            let (mut order, left_out) = own.truncation(half, FIELD_SHARE * self.density / self.x);
            self.total.error += left_out * self.x * width;
            for (index, slope) in self.slopes.iter_mut().enumerate() {
                let (bounds, gain) = (varied(index), family.slownesses[index] * width);
                let (needed, left_out) =
                    bounds.truncation(half, self.density.max(ROUNDING) * bounds.peak());
                order = order.max(needed);
                slope.error += gain * (left_out + bounds.field_error());
            }
            for step in 0..count {
                if self
                    .steps
                    .push(start, start + (2 * step + 1) as f64 * half, half, order)
                {
                    self.flush(evaluator, family);
                }
            }
        }
    }

    /// Multiplies in the steps that wait.
    pub(crate) fn flush(&mut self, evaluator: &mut Evaluator, family: Family<'_>) {
        let count = std::mem::take(&mut self.steps.count);
        if count == 0 {
            return;
        }
        self.steps.start(evaluator);
        self.steps.expand(evaluator, family.drive, &mut self.field);
        for (variation, series) in family.variations.iter().zip(&mut self.variations) {
            self.steps.expand(evaluator, &variation.drive, series);
        }
        let (u, errors, order) = vectorised!(evaluator.real.level, simd => {
            let half = self.steps.halves.load(simd);
            let target = half * (2.0 * SERIES_SHARE * self.density);
            let found = self.series.solve(self.field.terms(), 1.0, half * self.x, target);
            self.integrate(simd, found.2);
            found
        });
        let means = std::mem::take(&mut self.means);
        for lane in 0..count {
            let (half, stretch) = (self.steps.halves.0[lane], self.steps.stretches[lane]);
            let factor = Estimate {
                u: u.lane(lane),
                error: errors.0[lane],
            };
            self.push(factor, |index| {
                let (gain, (mean, error)) = (family.slownesses[index] * half, &means[index]);
                let size = 2.0 * gain * Bounds::at(&family.variations[index].drive, stretch).peak();
                Slope {
                    vector: mean.each_ref().map(|part| gain * part.0[lane]),
                    // The error of `u` enters at a node and at the start of the step, twice in each.
                    error: gain * error.0[lane] + (RULE_ROUNDING + 4.0 * factor.error) * size,
                    size,
                }
            });
        }
        self.means = means;
        evaluator.work.steps += count as u64;
        evaluator.work.terms += (count * order) as u64;
    }

    /// Fills in `means`, in half-widths, for the steps that were last solved to `order`.
    #[inline(always)]
    fn integrate<S: Simd>(&mut self, simd: S, order: usize) {
        let zero = Lanes::splat(simd, 0.0);
        self.means.fill(Default::default());
        for node in LANES..2 * LANES {
            let [even, odd] = self.series.even_and_odd(simd, order, NODES[node]);
            for side in [1.0, -1.0] {
                let rows = rotation_rows(even + odd.scaled(Lanes::splat(simd, side)));
                for (series, (mean, _)) in self.variations.iter().zip(&mut self.means) {
                    for (terms, row) in series.terms().into_iter().zip(&rows) {
                        if terms.is_empty() {
                            continue;
                        }
                        let mut value = zero;
                        for term in terms.iter().rev() {
                            value = value.mul_add(side * NODES[node], term.load(simd));
                        }
                        value *= WEIGHTS[node];
                        for axis in 0..3 {
                            mean[axis] =
                                Block::store(value.mul_add(row[axis], mean[axis].load(simd)));
                        }
                    }
                }
            }
        }
        let (back, size) = (
            self.series.back.load(simd),
            self.series.majorant(simd, order, ELLIPSE),
        );
        for (series, (mean, error)) in self.variations.iter().zip(&mut self.means) {
            let mut largest = zero;
            for terms in series.terms() {
                let mut own = zero;
                for term in terms.iter().rev() {
                    own = own.mul_add(ELLIPSE, term.load(simd).abs());
                }
                largest += own;
            }
            let [x, y, z] =
                back.rotating([mean[0].load(simd), mean[1].load(simd), mean[2].load(simd)]);
            *mean = [Block::store(x), Block::store(y), Block::store(z)];
            *error = Block::store(largest * size * size * GAUSS_ERROR);
        }
    }

    /// The error of a slope once the whole error of `U`, up to any time, is known.
    pub(crate) fn whole_error(slope: Slope, of_propagator: f64) -> f64 {
        slope.error + 2.0 * of_propagator * slope.size + of_propagator * length(slope.vector)
    }
}

/// The vector of `u† σ_a u`, for each `a`.
#[inline(always)]
fn rotation_rows<S: Simd>(Quaternion([w, x, y, z]): Quaternion<Lanes<S>>) -> [[Lanes<S>; 3]; 3] {
    let (ww, xx, yy, zz) = (w * w, x * x, y * y, z * z);
    let (w, x2, y2) = (w + w, x + x, y + y);
    [
        [(ww + xx) - (yy + zz), x2 * y - w * z, x2 * z + w * y],
        [x2 * y + w * z, (ww + yy) - (xx + zz), y2 * z - w * x],
        [x2 * z - w * y, y2 * z + w * x, (ww + zz) - (xx + yy)],
    ]
}
