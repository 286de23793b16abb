//! Reads points off an interpolant, eight at a time.

use super::interpolant::Interpolant;
use crate::math::quaternion::{Quaternion, dot};
use crate::math::simd::*;
use crate::math::tensor_series::{Parts, fill_basis, sum};
use crate::methods::{Estimate, Tangent, Wanted};

/// An interpolant, the memory for reading it, and the last eight points that were read.
pub(super) struct Reader<'a> {
    source: &'a Interpolant,
    level: Level,
    wanted: Wanted,
    bases: [Vec<Block>; 2],
    /// Each series along the line that was last chosen, one after another.
    line: Vec<Parts>,
    /// Over the whole period, or over the symmetry's span if a tangent is wanted.
    u: Quaternion<Block>,
    slope: Quaternion<Block>,
    pub(super) theta: Block,
    /// The error of `U` over the whole period.
    error: f64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Interpolant, level: Level, wanted: Wanted) -> Reader<'a> {
        let lengths = source.series.iter().map(|series| series.longest);
        let counts = [lengths.max().unwrap_or(0), source.nodes[1]];
        Reader {
            source,
            level,
            wanted,
            bases: counts.map(|count| vec![Block::ZERO; count]),
            line: Vec::new(),
            u: Quaternion::default(),
            slope: Quaternion::default(),
            theta: Block::ZERO,
            error: source.symmetry.copies() * source.error,
        }
    }

    /// Sums over the outer variable once, for all points at which it is `outer`.
    pub(super) fn choose_line(&mut self, outer: f64) {
        let series = &self.source.series;
        let length = series.iter().map(|series| series.longest).sum();
        self.line.resize(length, [0.0; 4]);
        let (mut rest, basis) = (&mut self.line[..], &mut self.bases[1]);
        vectorised!(self.level, simd => {
            fill_basis(Lanes::splat(simd, outer), basis);
            for series in series {
                let line;
                (line, rest) = std::mem::take(&mut rest).split_at_mut(series.longest);
                series.restrict(basis, line);
            }
        });
    }

    /// Reads eight points, which lie on the chosen line unless `outer` is given.
    pub(super) fn read(&mut self, inner: &Block, outer: Option<&Block>) {
        vectorised!(self.level, simd => self.read_lanes(simd, inner, outer));
    }

    #[inline(always)]
    fn read_lanes<S: Simd>(&mut self, simd: S, inner: &Block, outer: Option<&Block>) {
        fill_basis(inner.load(simd), &mut self.bases[0]);
        if let Some(outer) = outer {
            fill_basis(outer.load(simd), &mut self.bases[1]);
        }
        let mut u = Quaternion::splat(simd, Quaternion::ONE);
        let mut slope = Quaternion::splat(simd, Quaternion::default());
        let (mut earlier, mut rest) = (u, &self.line[..]);
        for (index, series) in self.source.series.iter().enumerate() {
            let factor = if outer.is_some() {
                series.at(simd, &self.bases)
            } else {
                let line;
                (line, rest) = rest.split_at(series.longest);
                sum(simd, line, &self.bases[0])
            };
            match self.wanted {
                Wanted::Propagator if index == 0 => u = factor,
                Wanted::Propagator => u = factor * u,
                Wanted::Tangent if index % 2 == 0 => {
                    (earlier, u, slope) = (u, factor * u, factor * slope);
                }
                Wanted::Tangent => slope = slope + factor * earlier,
            }
        }
        if self.wanted == Wanted::Propagator {
            for [a, b, c] in self.source.symmetry.doublings() {
                let signs = Quaternion::splat(simd, Quaternion([1.0, a, b, c]));
                u = u.with_signs(signs.vector()) * u;
            }
            self.theta = Block::store(math::atan2(dot(u.vector(), u.vector()).sqrt(), u.0[0]));
        }
        u = u.scaled(Lanes::splat(simd, 1.0) / u.norm_squared().sqrt());
        self.u = Quaternion::store(u);
        if self.wanted == Wanted::Tangent {
            let width = Lanes::splat(simd, self.source.width);
            self.slope = Quaternion::store((u.adjoint() * slope).scaled(width));
        }
    }

    /// One of the points that were read, over the whole period.
    #[inline(always)]
    pub(super) fn result(&self, lane: usize) -> Tangent {
        let estimate = |error| Estimate {
            u: self.u.lane(lane),
            error,
        };
        match self.wanted {
            Wanted::Propagator => Tangent {
                estimate: estimate(self.error),
                ..Tangent::default()
            },
            Wanted::Tangent => Tangent {
                estimate: estimate(self.source.error),
                slope: self.slope.lane(lane).vector(),
                slope_error: self.source.slope_error,
            }
            .unfold(&self.source.symmetry),
        }
    }
}
