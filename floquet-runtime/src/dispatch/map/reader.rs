//! Reads points off an interpolant, eight to a block.
//!
//! Many blocks wait, and then take each series in turn, which so comes from memory once for all of them.

use super::interpolant::Interpolant;
use super::polynomials::{Place, Polynomials};
use crate::dispatch::gradient::Change;
use crate::math::quaternion::{Quaternion, dot};
use crate::math::simd::*;
use crate::math::tensor_series::Series;
use crate::methods::{Estimate, Tangent, Wanted};

/// Up to eight rows.
pub(super) struct Group<'a> {
    pub(super) rows: &'a [usize],
    place: Place,
    u: Quaternion<Block>,
    pub(super) theta: Block,
}

/// What a group needs besides, if any derivative is wanted.
#[derive(Clone, Copy, Default)]
struct Carried {
    /// `U` up to the last stretch.
    earlier: Quaternion<Block>,
    /// `U m` in widths of a stretch, and in the end `m`.
    slope: Quaternion<Block>,
}

pub(super) struct Reader<'a> {
    source: &'a Interpolant,
    level: Level,
    wanted: Wanted,
    pub(super) groups: Vec<Group<'a>>,
    /// One for each group, or none.
    carried: Vec<Carried>,
    /// Group by group, each derivative of `U` over its scale.
    changes: Vec<Quaternion<Block>>,
    polynomials: Polynomials,
    copies: f64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Interpolant, level: Level, wanted: Wanted) -> Reader<'a> {
        let longest = source.series.iter().map(|series| series.longest);
        Reader {
            source,
            level,
            wanted,
            groups: Vec::new(),
            carried: Vec::new(),
            changes: Vec::new(),
            polynomials: Polynomials::new([longest.fold(1, usize::max), source.nodes[1]]),
            copies: source.symmetry.copies(),
        }
    }

    /// Adds a group to those that wait.
    #[inline]
    pub(super) fn push(&mut self, rows: &'a [usize], arguments: [Block; 2], is_on_line: bool) {
        self.groups.push(Group {
            rows,
            place: self.polynomials.add(arguments, is_on_line),
            u: Quaternion::default(),
            theta: Block::ZERO,
        });
    }

    pub(super) fn is_full(&self) -> bool {
        self.polynomials.is_full()
    }

    /// Finds the results of the groups that wait.
    pub(super) fn read(&mut self) {
        if self.wanted == Wanted::Tangent || !self.source.changes.is_empty() {
            self.carried.resize(self.groups.len(), Carried::default());
        }
        self.changes.resize(
            self.groups.len() * self.source.changes.len(),
            Quaternion::default(),
        );
        vectorised!(self.level, simd => self.polynomials.fill(simd));
        for (index, series) in self.source.series.iter().enumerate() {
            // A kernel for each kind, since in one the sums would be short of registers.
            match (self.source.changes.len(), self.wanted) {
                (0, Wanted::Propagator) => {
                    vectorised!(self.level, simd => self.multiply(simd, series, index))
                }
                (0, _) => {
                    vectorised!(self.level, simd => self.multiply_tangent(simd, series, index))
                }
                _ => vectorised!(self.level, simd => self.multiply_changes(simd, series, index)),
            }
        }
        vectorised!(self.level, simd => self.finish(simd));
        self.polynomials.clear();
    }

    /// Takes the series at `index` into the product over the symmetry's span.
    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, series: &Series, index: usize) {
        let mut values = self.polynomials.values_of(series);
        for group in &mut self.groups {
            let factor = values.at(simd, group.place);
            group.u = Quaternion::store(if index == 0 {
                factor
            } else {
                factor * group.u.load(simd)
            });
        }
    }

    /// The same where each stretch has a second series, that of its `U m`.
    #[inline(always)]
    fn multiply_tangent<S: Simd>(&mut self, simd: S, series: &Series, index: usize) {
        let mut values = self.polynomials.values_of(series);
        for (group, carried) in self.groups.iter_mut().zip(&mut self.carried) {
            let factor = values.at(simd, group.place);
            match index {
                0 => group.u = Quaternion::store(factor),
                1 => carried.slope = Quaternion::store(factor),
                _ if index.is_multiple_of(2) => {
                    carried.earlier = group.u;
                    group.u = Quaternion::store(factor * group.u.load(simd));
                    carried.slope = Quaternion::store(factor * carried.slope.load(simd));
                }
                _ => {
                    let added = factor * carried.earlier.load(simd);
                    carried.slope = Quaternion::store(carried.slope.load(simd) + added);
                }
            }
        }
    }

    /// The same where it has one more for each derivative.
    #[inline(always)]
    fn multiply_changes<S: Simd>(&mut self, simd: S, series: &Series, index: usize) {
        let (count, mut values) = (
            self.source.changes.len(),
            self.polynomials.values_of(series),
        );
        let layer = index % (count + 1);
        let others = self
            .carried
            .iter_mut()
            .zip(self.changes.chunks_exact_mut(count));
        for (group, (carried, changes)) in self.groups.iter_mut().zip(others) {
            let factor = values.at(simd, group.place);
            if index == 0 {
                group.u = Quaternion::store(factor);
            } else if index <= count {
                changes[layer - 1] = Quaternion::store(factor);
            } else if layer > 0 {
                let added = factor * carried.earlier.load(simd);
                changes[layer - 1] = Quaternion::store(changes[layer - 1].load(simd) + added);
            } else {
                carried.earlier = group.u;
                group.u = Quaternion::store(factor * group.u.load(simd));
                for change in changes {
                    *change = Quaternion::store(factor * change.load(simd));
                }
            }
        }
    }

    /// From that product to the whole period. A symmetry takes each Floquet mode to itself and σ3 to ±σ3, so along
    /// the axis of `U` the copies of the span add up their `m`, or cancel it. Across it, each has the same length.
    #[inline(always)]
    fn finish<S: Simd>(&mut self, simd: S) {
        let cancels = self.source.symmetry.doublings().any(|signs| signs[2] < 0.0);
        let count = self.source.changes.len();
        for (place, group) in self.groups.iter_mut().enumerate() {
            let mut u = group.u.load(simd);
            if self.wanted == Wanted::Tangent {
                let scale = Lanes::splat(simd, self.copies * self.source.width) / u.norm_squared();
                self.carried[place].slope = Quaternion::store(
                    (u.adjoint() * self.carried[place].slope.load(simd)).scaled(scale),
                );
            }
            for [a, b, c] in self.source.symmetry.doublings() {
                let signs = Quaternion::splat(simd, Quaternion([1.0, a, b, c]));
                let later = u.with_signs(signs.vector());
                for change in &mut self.changes[place * count..][..count] {
                    let du = change.load(simd);
                    *change = Quaternion::store(du.with_signs(signs.vector()) * u + later * du);
                }
                u = later * u;
            }
            if self.wanted == Wanted::Propagator {
                group.theta = Block::store(math::atan2(dot(u.vector(), u.vector()).sqrt(), u.0[0]));
            } else if cancels {
                let (axis, slope) = (u.vector(), self.carried[place].slope.load(simd));
                let along = dot(axis, slope.vector()) / dot(axis, axis);
                self.carried[place].slope = Quaternion::store(slope + u.scaled(-along));
            }
            group.u =
                Quaternion::store(u.scaled(Lanes::splat(simd, 1.0) / u.norm_squared().sqrt()));
        }
    }

    /// The derivatives at one of the points that were read, of the group at `place`.
    #[inline(always)]
    pub(super) fn changes(&self, place: usize, lane: usize, found: &mut [Change]) {
        let own = self.changes[place * found.len()..]
            .iter()
            .zip(&self.source.changes);
        for (found, (change, &[scale, error])) in found.iter_mut().zip(own) {
            (found.du, found.error) = (change.lane(lane).scaled(scale), error);
        }
    }

    /// One of the points that were read.
    #[inline(always)]
    pub(super) fn result(&self, place: usize, lane: usize) -> Tangent {
        Tangent {
            estimate: Estimate {
                u: self.groups[place].u.lane(lane),
                error: self.copies * self.source.error,
            },
            slope: self
                .carried
                .get(place)
                .map_or([0.0; 3], |own| own.slope.lane(lane).vector()),
            slope_error: self.copies * self.source.slope_error,
        }
    }
}
