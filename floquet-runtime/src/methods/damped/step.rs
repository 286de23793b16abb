//! Eight Taylor steps of the Bloch equation at once.
//!
//! With `W` the field's part of the equation and `K` that of the losses, these are expanded round the middle of a step:
//!
//! ```text
//! F' = W F + K F      the map                     F(0) = 1
//! G' = W G + K F      the map less the rotation   G(0) = 0
//! S' = (W + K) S + (∂W + ∂K) F                    S(0) = 0
//! ```
//!
//! The step is `F(1) F(−1)⁻¹`. The flow contracts, so its error is at most the integral of the defect.

use super::affine::{Affine, linear};
use super::equation::Equation;
use super::map::{Map, Turn};
use super::series::{Coefficients, Series};
use super::term::{FIELD, LOSS, SLOPE};
use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::direct::step::{FIELD_TERMS, Series as Rotations};
use crate::methods::joint::{FieldSeries, Steps};
use crate::model::evaluator::Evaluator;

/// The most Taylor coefficients. The longest step needs about 40 at the floor.
const MAX_ORDER: usize = 72;
/// The rounding of an inverse, over the square of the matrix's size.
const INVERSE_ROUNDING: f64 = 2.0 * ROUNDING;

/// For each group of terms, integrals over a step: of its size, and of the error of its series.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub(super) sizes: [f64; 3],
    pub(super) errors: [f64; 3],
}

/// Storage for a block of steps.
#[derive(Default)]
pub(super) struct Kernel {
    field: FieldSeries,
    groups: [Coefficients; 3],
    /// `F`, `G` and `S`.
    series: [Series; 3],
    rotations: Box<Rotations>,
    turns: (Quaternion<Block>, Block),
    /// Whether `G` and `S` are wanted.
    is_weak: bool,
    is_varied: bool,
}

impl Kernel {
    /// Solves `steps`, leaving out a share `precision` of each group of terms.
    pub(super) fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        (steps, extents): (&Steps, &[Extent; LANES]),
        (precision, is_weak): (f64, bool),
    ) {
        (self.is_weak, self.is_varied) = (is_weak, equation.is_varied);
        self.expand(evaluator, equation, steps);
        let target = |size: &dyn Fn([f64; 3]) -> f64| {
            Block::padded(&extents[..steps.count], |own| {
                precision * size(own.sizes) + TINY.sqrt()
            })
        };
        // Lanes that are not in use repeat another, and must not hold up the rest.
        let mut targets = [
            target(&|sizes| sizes[FIELD] + sizes[LOSS]),
            target(&|sizes| sizes[LOSS]),
            target(&|sizes| sizes[SLOPE]),
        ];
        (targets.iter_mut()).for_each(|target| target.0[steps.count..].fill(f64::INFINITY));
        let gain = equation.terms[0].gain / 2.0;
        let order = vectorised!(evaluator.real.level, simd => {
            if is_weak {
                let (gain, target) = (steps.halves.load(simd) * gain, targets[0].load(simd) * 0.5);
                let (u, errors, _) = self.rotations.solve(self.field.terms(), 1.0, gain, target);
                self.turns = (u, errors);
            }
            self.extend(simd, &targets)
        });
        evaluator.work.steps += steps.count as u64;
        evaluator.work.terms += (steps.count * order) as u64;
    }

    /// Fills in the groups. The field's own series is the last, and stays.
    fn expand(&mut self, evaluator: &mut Evaluator, equation: &Equation<'_>, steps: &Steps) {
        for group in &mut self.groups {
            group.entries.clear();
            group.series.clear();
            group.tails.clear();
        }
        steps.start(evaluator);
        for term in equation.terms.iter().rev() {
            steps.expand(evaluator, term.drive, &mut self.field);
            let group = &mut self.groups[term.group()];
            for (axis, series) in self.field.terms().into_iter().enumerate() {
                let scaled = |block: &Block, sign: f64| {
                    Block(std::array::from_fn(|lane| {
                        block.0[lane] * (sign * term.gain * steps.halves.0[lane])
                    }))
                };
                for (row, column, sign) in term.role.entries(axis).filter(|_| !series.is_empty()) {
                    let start = group.series.len();
                    group
                        .series
                        .extend(series.iter().map(|block| scaled(block, sign)));
                    group.entries.push((row, column, start..group.series.len()));
                }
                group.tails.resize(
                    group.tails.len().max(series.len().min(FIELD_TERMS)),
                    Block::ZERO,
                );
                let mut tail = Block::ZERO;
                for (all, block) in group.tails.iter_mut().zip(series).rev() {
                    for (lane, value) in scaled(block, 1.0).0.into_iter().enumerate() {
                        tail.0[lane] += value.abs();
                        all.0[lane] += tail.0[lane];
                    }
                }
            }
        }
    }

    /// Raises the order until every defect is within its target, and sums the series.
    #[inline(always)]
    fn extend<S: Simd>(&mut self, simd: S, targets: &[Block; 3]) -> usize {
        let ([field, loss, slope], [whole, rest, change]) = (&self.groups, &mut self.series);
        whole.start(1.0);
        rest.start(0.0);
        change.start(0.0);
        let zero = [[Lanes::splat(simd, 0.0); 4]; 3];
        while whole.terms.len() <= MAX_ORDER {
            let mut sums = zero;
            if self.is_varied {
                slope.apply(simd, &whole.terms, false, &mut sums);
                field.apply(simd, &change.terms, true, &mut sums);
                loss.apply(simd, &change.terms, true, &mut sums);
                change.push(simd, &sums);
                sums = zero;
            }
            loss.apply(simd, &whole.terms, false, &mut sums);
            if self.is_weak {
                let mut sums = sums;
                field.apply(simd, &rest.terms, true, &mut sums);
                rest.push(simd, &sums);
            }
            field.apply(simd, &whole.terms, false, &mut sums);
            whole.push(simd, &sums);

            let forced = loss.left_out(simd, &whole.sizes);
            let defect = forced + field.left_out(simd, &whole.sizes);
            whole.error = Block::store(defect);
            let mut is_done = defect.simd_le(targets[0].load(simd));
            if self.is_weak {
                let defect = forced + field.left_out(simd, &rest.sizes);
                rest.error = Block::store(defect);
                is_done &= defect.simd_le(targets[1].load(simd));
            }
            if self.is_varied {
                let defect = slope.left_out(simd, &whole.sizes)
                    + field.left_out(simd, &change.sizes)
                    + loss.left_out(simd, &change.sizes);
                change.error = Block::store(defect);
                is_done &= defect.simd_le(targets[2].load(simd));
            }
            if is_done.all_true() {
                break;
            }
        }
        for (series, is_wanted) in self
            .series
            .iter_mut()
            .zip([true, self.is_weak, self.is_varied])
        {
            if is_wanted {
                series.sum(simd);
            }
        }
        self.series[0].terms.len() - 1
    }

    /// The map of one of the steps that were last solved.
    pub(super) fn map(&self, lane: usize, half: f64, Extent { sizes, errors }: Extent) -> Map {
        let [end, start, integral] = self.series[0].lane(lane, half, errors[FIELD] + errors[LOSS]);
        let inverse = linear(&start.matrix).try_inverse().unwrap_or_default();
        let mut to_middle = inverse.insert_column(3, 0.0);
        to_middle.set_column(3, &(-inverse * start.matrix.column(3)));
        let to_middle = Affine::new(to_middle, INVERSE_ROUNDING * start.size().powi(2));
        let mut map = Map {
            integral: integral.after(&to_middle),
            ..Map::default()
        };
        // G and S are driven by F, and carried on by the flow. Each passes on the error of F.
        let driven = |series: usize, group: usize| {
            let more = errors[group] + 2.0 * sizes[group] * end.error;
            self.series[series]
                .lane(lane, half, more)
                .map(|part| part.after(&to_middle))
        };
        if self.is_weak {
            let turn = Turn {
                u: self.turns.0.lane(lane).renormalised(),
                error: 2.0 * self.turns.1.0[lane] + errors[FIELD],
            };
            let [end, start, _] = driven(1, LOSS);
            (map.turn, map.rest) = (Some(turn), end - turn.affine().times(&start));
        } else {
            map.rest = end.flow().after(&to_middle);
        }
        if self.is_varied {
            let [end, start, integral] = driven(2, SLOPE);
            map.slopes = Some([
                end - map.whole().times(&start),
                integral - map.integral.times(&start),
            ]);
        }
        map
    }
}
