//! Reads points off an interpolant, eight to a block.
//!
//! Many blocks wait, and then take each series in turn, which so comes from memory once for all of them.

use super::interpolant::Interpolant;
use crate::dispatch::gradient::Change;
use crate::math::quaternion::{Quaternion, dot};
use crate::math::simd::*;
use crate::math::tensor_series::{Parts, fill_basis, sum};
use crate::methods::{Estimate, Tangent, Wanted};

/// The most blocks that the waiting points' polynomials fill: 192 KiB, which stay in the second cache.
const MOST_POLYNOMIALS: usize = 3072;

/// Up to eight rows.
pub(super) struct Group<'a> {
    pub(super) rows: &'a [usize],
    /// The place of its arguments along each axis.
    places: [usize; 2],
    /// Its rows share their outer argument.
    is_on_line: bool,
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
    /// For each axis: the arguments, how many polynomials each needs, and their values.
    arguments: [Vec<Block>; 2],
    counts: [usize; 2],
    bases: [Vec<Block>; 2],
    /// The place of the inner arguments with which the last line began.
    line_start: usize,
    /// One series along one line.
    line: Vec<Parts>,
    copies: f64,
}

impl<'a> Reader<'a> {
    pub(super) fn new(source: &'a Interpolant, level: Level, wanted: Wanted) -> Reader<'a> {
        let longest = source.series.iter().map(|series| series.longest);
        let counts = [longest.fold(1, usize::max), source.nodes[1]];
        Reader {
            source,
            level,
            wanted,
            groups: Vec::new(),
            carried: Vec::new(),
            changes: Vec::new(),
            arguments: Default::default(),
            counts,
            bases: Default::default(),
            line_start: 0,
            line: vec![[0.0; 4]; counts[0]],
            copies: source.symmetry.copies(),
        }
    }

    /// Adds a group to those that wait. The lines of a grid share their inner arguments.
    #[inline]
    pub(super) fn push(&mut self, rows: &'a [usize], [inner, outer]: [Block; 2], is_on_line: bool) {
        let last = self.groups.last().map_or([0; 2], |group| group.places);
        let mut place = |axis: usize, argument: Block, guess: usize| {
            let known = &mut self.arguments[axis];
            if known.get(guess).is_some_and(|known| known.0 == argument.0) {
                return guess;
            }
            known.push(argument);
            known.len() - 1
        };
        let outer = place(1, outer, last[1]);
        let starts_line = outer != last[1];
        let inner = place(
            0,
            inner,
            if starts_line {
                self.line_start
            } else {
                last[0] + 1
            },
        );
        self.line_start = if starts_line { inner } else { self.line_start };
        self.groups.push(Group {
            rows,
            places: [inner, outer],
            is_on_line,
            u: Quaternion::default(),
            theta: Block::ZERO,
        });
    }

    pub(super) fn is_full(&self) -> bool {
        let [inner, outer] = [0, 1].map(|axis| self.arguments[axis].len() * self.counts[axis]);
        inner + outer >= MOST_POLYNOMIALS
    }

    /// Finds the results of the groups that wait.
    pub(super) fn read(&mut self) {
        for (axis, basis) in self.bases.iter_mut().enumerate() {
            let needed = self.arguments[axis].len() * self.counts[axis];
            basis.resize(needed.max(basis.len()), Block::ZERO);
        }
        if self.wanted == Wanted::Tangent || !self.source.changes.is_empty() {
            self.carried.resize(self.groups.len(), Carried::default());
        }
        self.changes.resize(
            self.groups.len() * self.source.changes.len(),
            Quaternion::default(),
        );
        vectorised!(self.level, simd => {
            self.multiply(simd);
            self.finish(simd);
        });
        self.arguments.iter_mut().for_each(Vec::clear);
        self.line_start = 0;
    }

    /// The product over the symmetry's span.
    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S) {
        for axis in 0..2 {
            let bases = self.bases[axis].chunks_exact_mut(self.counts[axis]);
            for (argument, basis) in self.arguments[axis].iter().zip(bases) {
                fill_basis(argument.load(simd), basis);
            }
        }
        let count = self.source.changes.len();
        for (index, series) in self.source.series.iter().enumerate() {
            let layer = index % (count + 1);
            let (line, mut chosen) = (&mut self.line[..series.longest], None);
            for (place, group) in self.groups.iter_mut().enumerate() {
                let inner = &self.bases[0][group.places[0] * self.counts[0]..];
                let outer = &self.bases[1][group.places[1] * self.counts[1]..];
                let factor = if group.is_on_line {
                    if chosen.replace(group.places[1]) != Some(group.places[1]) {
                        series.restrict(simd, outer, line);
                    }
                    sum(simd, line, inner)
                } else {
                    series.at(simd, inner, outer)
                };
                match (self.wanted, index) {
                    (_, 0) => group.u = Quaternion::store(factor),
                    _ if count > 0 => {
                        let changes = &mut self.changes[place * count..][..count];
                        if index <= count {
                            changes[layer - 1] = Quaternion::store(factor);
                        } else if layer > 0 {
                            let added = factor * self.carried[place].earlier.load(simd);
                            changes[layer - 1] =
                                Quaternion::store(changes[layer - 1].load(simd) + added);
                        } else {
                            self.carried[place].earlier = group.u;
                            group.u = Quaternion::store(factor * group.u.load(simd));
                            for change in changes {
                                *change = Quaternion::store(factor * change.load(simd));
                            }
                        }
                    }
                    (Wanted::Tangent, 1) => self.carried[place].slope = Quaternion::store(factor),
                    (Wanted::Propagator, _) => {
                        group.u = Quaternion::store(factor * group.u.load(simd))
                    }
                    _ if index % 2 == 0 => {
                        self.carried[place].earlier = group.u;
                        group.u = Quaternion::store(factor * group.u.load(simd));
                        self.carried[place].slope =
                            Quaternion::store(factor * self.carried[place].slope.load(simd));
                    }
                    _ => {
                        let added = factor * self.carried[place].earlier.load(simd);
                        self.carried[place].slope =
                            Quaternion::store(self.carried[place].slope.load(simd) + added);
                    }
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
