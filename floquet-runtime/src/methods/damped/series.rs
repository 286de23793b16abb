//! Taylor series of affine maps and of the equation's terms, one in each lane.

use std::ops::Range;

use super::affine::{Affine, Augmented};
use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::jets::RECIPROCAL;
use crate::math::simd::*;

/// The rounding of both ends of a step, over the sum of the sizes of its terms. Modelled: the long accuracy run checks it.
const STEP_ROUNDING: f64 = 2.0 * ROUNDING;

type Rows = [[Block; 4]; 3];
type Sums<S> = [[Lanes<S>; 4]; 3];

/// A group of terms on a block of steps.
#[derive(Default)]
pub(super) struct Coefficients {
    /// The row and the column of each entry, and its series in `series`.
    pub(super) entries: Vec<(usize, usize, Range<usize>)>,
    pub(super) series: Vec<Block>,
    /// Bounds on the terms from each order on.
    pub(super) tails: Vec<Block>,
}

impl Coefficients {
    /// Adds the last order of the product with `state` to `sums`. A change of the state does not feel `b`.
    #[inline(always)]
    pub(super) fn apply<S: Simd>(
        &self,
        simd: S,
        state: &[Rows],
        is_change: bool,
        sums: &mut Sums<S>,
    ) {
        for (row, column, range) in &self.entries {
            let series = &self.series[range.clone()];
            if *column == 3 {
                if !is_change && state.len() <= series.len() {
                    sums[*row][3] += series[state.len() - 1].load(simd);
                }
                continue;
            }
            let mut sum = sums[*row];
            for (factor, term) in series.iter().zip(state.iter().rev()) {
                let (factor, term) = (factor.load(simd), &term[*column]);
                for part in 0..4 {
                    sum[part] = factor.mul_add(term[part].load(simd), sum[part]);
                }
            }
            sums[*row] = sum;
        }
    }

    /// A bound on the integral of what that product has from the last order on.
    #[inline(always)]
    pub(super) fn left_out<S: Simd>(&self, simd: S, sizes: &[Block]) -> Lanes<S> {
        let mut sum = Lanes::splat(simd, 0.0);
        for (tail, size) in self.tails.iter().zip(sizes.iter().rev()) {
            sum = tail.load(simd).mul_add(size.load(simd), sum);
        }
        sum * (2.0 * RECIPROCAL[sizes.len()])
    }
}

/// The series of `F`, `G` or `S`.
#[derive(Default)]
pub(super) struct Series {
    pub(super) terms: Vec<Rows>,
    pub(super) sizes: Vec<Block>,
    /// Its values at 1 and at −1, and its integral between them.
    sums: [Rows; 3],
    /// From the defect, and after [`Series::sum`] from rounding too.
    pub(super) error: Block,
}

impl Series {
    pub(super) fn start(&mut self, diagonal: f64) {
        let mut first = Rows::default();
        (0..3).for_each(|axis| first[axis][axis] = Block::splat(diagonal));
        self.terms.clear();
        self.sizes.clear();
        self.terms.push(first);
        self.sizes.push(Block::splat(diagonal));
    }

    #[inline(always)]
    pub(super) fn push<S: Simd>(&mut self, simd: S, derivative: &Sums<S>) {
        let (share, mut term) = (RECIPROCAL[self.terms.len()], Rows::default());
        let mut squares = [Lanes::splat(simd, TINY); 4];
        for row in 0..3 {
            for column in 0..4 {
                let value = derivative[row][column] * share;
                term[row][column] = Block::store(value);
                squares[column] = value.mul_add(value, squares[column]);
            }
        }
        self.terms.push(term);
        let size = (squares[0] + squares[1] + squares[2]).sqrt() + squares[3].sqrt();
        self.sizes.push(Block::store(size));
    }

    #[inline(always)]
    pub(super) fn sum<S: Simd>(&mut self, simd: S) {
        let zero = Lanes::splat(simd, 0.0);
        for entry in 0..12 {
            let (row, column) = (entry / 4, entry % 4);
            let (mut even, mut odd, mut mean) = (zero, zero, zero);
            for (order, term) in self.terms.iter().enumerate().rev() {
                let term = term[row][column].load(simd);
                match order % 2 {
                    0 => (even, mean) = (even + term, term.mul_add(RECIPROCAL[order + 1], mean)),
                    _ => odd += term,
                }
            }
            self.sums[0][row][column] = Block::store(even + odd);
            self.sums[1][row][column] = Block::store(even - odd);
            self.sums[2][row][column] = Block::store(mean + mean);
        }
        let mut error = self.error.load(simd);
        for size in &self.sizes {
            error = size.load(simd).mul_add(STEP_ROUNDING, error);
        }
        self.error = Block::store(error);
    }

    /// The value at 1, that at −1 and the integral in `s`. The first bears the error of the whole step, of which
    /// `more` comes from outside.
    pub(super) fn lane(&self, lane: usize, half: f64, more: f64) -> [Affine; 3] {
        let [end, start, integral] = (self.sums.each_ref())
            .map(|rows| Augmented::from_fn(|row, column| rows[row][column].0[lane]));
        let error = self.error.0[lane] + more;
        [
            (end, error),
            (start, 0.0),
            (integral * half, 2.0 * half * error),
        ]
        .map(|(matrix, error)| Affine::new(matrix, error))
    }
}
