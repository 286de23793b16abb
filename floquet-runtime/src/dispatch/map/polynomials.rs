//! The Chebyshev polynomials at the blocks of points that wait to be read. The lines of a grid share them.

use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::math::tensor_series::{Parts, Series, fill_basis, sum};

/// The most blocks that they fill: 192 KiB, which stay in the second cache.
const MOST_POLYNOMIALS: usize = 3072;

/// Where the polynomials of one block of points are.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    /// The number of its arguments along each axis.
    arguments: [usize; 2],
    /// Its points share their outer argument.
    is_on_line: bool,
}

#[derive(Default)]
pub(super) struct Polynomials {
    /// For each axis: the arguments, how many polynomials each needs, and their values.
    arguments: [Vec<Block>; 2],
    counts: [usize; 2],
    values: [Vec<Block>; 2],
    last: Place,
    /// The number of the inner arguments with which the last line began.
    line_start: usize,
    /// One series along one line.
    line: Vec<Parts>,
}

impl Polynomials {
    pub(super) fn new(counts: [usize; 2]) -> Polynomials {
        Polynomials {
            counts,
            line: vec![[0.0; 4]; counts[0]],
            ..Polynomials::default()
        }
    }

    pub(super) fn clear(&mut self) {
        self.arguments.iter_mut().for_each(Vec::clear);
        (self.last, self.line_start) = Default::default();
    }

    #[inline]
    pub(super) fn add(&mut self, [inner, outer]: [Block; 2], is_on_line: bool) -> Place {
        let last = self.last.arguments;
        let mut number = |axis: usize, argument: Block, guess: usize| {
            let known = &mut self.arguments[axis];
            if known.get(guess).is_some_and(|known| known.0 == argument.0) {
                return guess;
            }
            known.push(argument);
            known.len() - 1
        };
        let outer = number(1, outer, last[1]);
        let starts_line = outer != last[1];
        let guess = if starts_line {
            self.line_start
        } else {
            last[0] + 1
        };
        let inner = number(0, inner, guess);
        self.line_start = if starts_line { inner } else { self.line_start };
        self.last = Place {
            arguments: [inner, outer],
            is_on_line,
        };
        self.last
    }

    pub(super) fn is_full(&self) -> bool {
        let [inner, outer] = [0, 1].map(|axis| self.arguments[axis].len() * self.counts[axis]);
        inner + outer >= MOST_POLYNOMIALS
    }

    /// Evaluates them at all the arguments that were added.
    #[inline(always)]
    pub(super) fn fill<S: Simd>(&mut self, simd: S) {
        for axis in 0..2 {
            let (values, count) = (&mut self.values[axis], self.counts[axis]);
            values.resize(
                values.len().max(self.arguments[axis].len() * count),
                Block::ZERO,
            );
            for (argument, basis) in self.arguments[axis]
                .iter()
                .zip(values.chunks_exact_mut(count))
            {
                fill_basis(argument.load(simd), basis);
            }
        }
    }

    #[inline(always)]
    pub(super) fn values_of<'a>(&'a mut self, series: &'a Series) -> Values<'a> {
        Values {
            series,
            polynomials: [&self.values[0], &self.values[1]],
            counts: self.counts,
            line: &mut self.line[..series.longest],
            restricted: None,
        }
    }
}

/// One series, at the points whose polynomials are filled in.
pub(super) struct Values<'a> {
    series: &'a Series,
    polynomials: [&'a [Block]; 2],
    counts: [usize; 2],
    line: &'a mut [Parts],
    /// The number of the outer argument that `line` is at.
    restricted: Option<usize>,
}

impl Values<'_> {
    #[inline(always)]
    pub(super) fn at<S: Simd>(&mut self, simd: S, place: Place) -> Quaternion<Lanes<S>> {
        let inner = &self.polynomials[0][place.arguments[0] * self.counts[0]..];
        let outer = &self.polynomials[1][place.arguments[1] * self.counts[1]..];
        if !place.is_on_line {
            return self.series.at(simd, inner, outer);
        }
        if self.restricted.replace(place.arguments[1]) != Some(place.arguments[1]) {
            self.series.restrict(simd, outer, self.line);
        }
        sum(simd, self.line, inner)
    }
}
