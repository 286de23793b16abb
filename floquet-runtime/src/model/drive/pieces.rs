//! Cuts the period at the edges of a drive: the times at which the argument of a switch changes side.
//!
//! Stretches are halved until ball arithmetic proves the side of every switch, so no edge can hide
//! between samples. What is left round each edge is a rough cell, as thin as rounding allows.

use std::f64::consts::TAU;

use super::cells::{Cell, DISC, is_thinnest, thinnest};
use super::survey::Survey;
use crate::Error;
use crate::math::chebyshev::Nodes;
use crate::math::expression::{Side, covering};
use crate::model::program::Ball;

/// A radius that halving shrinks by less than this factor may be mostly rounding. A slope would halve it.
const STALLED: f64 = 0.6;
/// It is, if no more than this many times the radius at a single time.
pub(super) const MOSTLY_ROUNDING: f64 = 1.5;
/// A radius of this many times the value is likely to come from terms that cancel. Next to a simple
/// zero only one stretch in so many has it, so the closer look costs little there.
const OVERSTATED: f64 = 64.0;
/// The Chebyshev nodes of that closer look.
const NODES: usize = 20;
/// The Lebesgue constant of so many nodes, `1 + (2/π) ln NODES`, rounded up.
const LEBESGUE: f64 = 3.0;
/// The error of their interpolant, over the function's change on the disc: `4 ρ^(1−NODES)/(ρ − 1)` for
/// the Bernstein radius `ρ = DISC + √(DISC² − 1)`.
const TRUNCATION: f64 = 6e-18;
/// Values within so many times their rounding count as zero. Larger ones, on a short enough stretch,
/// pass the test of a sign, which needs `LEBESGUE` times.
const NEGLIGIBLE: f64 = 2.0 * LEBESGUE;

/// A stretch of `s` on which the drive keeps to one branch, or else an edge: a thin one on which it may not.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Piece {
    pub(crate) start: f64,
    pub(crate) end: f64,
    pub(crate) sides: Vec<Side>,
}

impl Piece {
    pub(super) fn is_edge(&self) -> bool {
        self.sides.iter().any(|side| matches!(side, Side::Unknown))
    }
}

/// The sides on the piece that holds `s`. A time between two pieces gets those of the later one.
pub(super) fn sides_at(pieces: &[Piece], s: f64) -> &[Side] {
    let (earlier, later) = pieces.split_at(pieces.partition_point(|piece| piece.end < s));
    let mut nearest = later.iter().chain(earlier.iter().rev());
    nearest
        .find(|piece| !piece.is_edge())
        .map_or(&[], |piece| &piece.sides)
}

impl Survey<'_> {
    /// Finds the pieces of the period, and the rough cells between them.
    pub(super) fn find_pieces(&mut self) -> Result<(), Error> {
        let unknown = self.encloser.expression.unknown_sides();
        let (knots, mut start) = (self.encloser.expression.knots(), 0.0);
        self.allow_for(knots.len());
        // Knots with no room for a stretch between them share a rough cell.
        for cluster in knots.chunk_by(|&knot, &next| next <= knot + 2.0 * thinnest(knot)) {
            self.divide(start, cluster[0], unknown.clone(), f64::INFINITY)?;
            start = self.cover_knots(cluster)?;
        }
        match start < TAU {
            true => self.divide(start, TAU, unknown, f64::INFINITY),
            false => Ok(()),
        }
    }

    /// `sides` are those known so far. `wider` is the radius that the first unknown argument had on the
    /// stretch that this is half of.
    fn divide(
        &mut self,
        start: f64,
        end: f64,
        mut sides: Vec<Side>,
        mut wider: f64,
    ) -> Result<(), Error> {
        let inside = self.look(covering(start, end), &mut sides)?;
        if let Some(switch) = sides.iter().position(|&side| side == Side::Unknown) {
            let argument = self.encloser.argument(switch);
            if self.settles(start, end, inside, &sides)? {
                return Ok(());
            }
            match self.examine(switch, (start, end), &sides, argument, wider)? {
                Side::Unknown => wider = argument.radius,
                // Rounding hides the sign throughout, and no halving will show it.
                Side::Zero(bound) if bound > 0.0 && self.encloser.expression.is_jump(switch) => {
                    if let Some(cell) = self.rough_cell(start, end, &sides)? {
                        self.cells.push(cell);
                        return Ok(());
                    }
                }
                side => {
                    sides[switch] = side;
                    return self.divide(start, end, sides, f64::INFINITY);
                }
            }
        } else if inside.is_finite() {
            return self.add_piece(Piece { start, end, sides });
        } else if self.settles(start, end, inside, &sides)? {
            return Ok(());
        }
        let mid = (start + end) / 2.0;
        self.divide(start, mid, sides.clone(), wider)?;
        self.divide(mid, end, sides, wider)
    }

    /// The side of a switch whose `argument` holds zero, where halving would be slow to show it.
    fn examine(
        &mut self,
        switch: usize,
        (start, end): (f64, f64),
        sides: &[Side],
        argument: Ball,
        wider: f64,
    ) -> Result<Side, Error> {
        if !argument.largest().is_finite() {
            return Ok(Side::Unknown);
        }
        let (mid, half) = ((start + end) / 2.0, (end - start) / 2.0);
        let hidden = argument.radius > STALLED * wider && {
            self.look(Ball::exact(mid), &mut sides.to_vec())?;
            argument.radius <= MOSTLY_ROUNDING * self.encloser.argument(switch).radius
        };
        if !hidden && argument.radius < OVERSTATED * argument.mid.abs() {
            return Ok(Side::Unknown);
        }
        if self.encloser.expression.argument_vanishes(switch, sides) {
            return Ok(Side::Zero(0.0));
        }
        if hidden {
            return Ok(Side::Zero(argument.largest()));
        }
        self.encloser
            .on_disc(Ball::exact(mid).widened(DISC * half), sides);
        let truncation = TRUNCATION * self.encloser.argument(switch).radius;
        let (mut low, mut high, mut rounding) = (f64::INFINITY, f64::NEG_INFINITY, 0.0f64);
        for node in Nodes::new(NODES).iter() {
            let s = mid + half * node;
            self.look(covering(s, s), &mut sides.to_vec())?;
            let Ball { mid, radius } = self.encloser.argument(switch);
            (low, high, rounding) = (low.min(mid), high.max(mid), rounding.max(radius));
            if low < -NEGLIGIBLE * rounding && high > NEGLIGIBLE * rounding {
                return Ok(Side::Unknown);
            }
        }
        let Ball { mid, radius } = Ball::spanning(low, high);
        let values = Ball::outward(mid, LEBESGUE * (radius + rounding) + truncation);
        Ok(match Side::of(values) {
            Side::Unknown
                if rounding.is_finite()
                    && mid.abs() + radius + truncation <= NEGLIGIBLE * rounding =>
            {
                Side::Zero(values.largest())
            }
            side => side,
        })
    }

    /// Appends a piece, to the last one if that ends here on the same branch.
    fn add_piece(&mut self, mut piece: Piece) -> Result<(), Error> {
        if let Some(last) = self
            .pieces
            .last_mut()
            .filter(|last| last.end == piece.start)
        {
            if joins(last, &piece)? {
                return Ok(());
            }
            // Neither a leap nor a step may run from one branch into another.
            let mut cut = piece.end;
            while !is_thinnest(piece.start, cut) {
                cut = (piece.start + cut) / 2.0;
            }
            let inside = self.look(covering(piece.start, cut), &mut piece.sides)?;
            self.cells.push(Cell::rough(piece.start, cut, inside));
            piece.start = cut;
        }
        self.pieces
            .extend(Some(piece).filter(|piece| piece.start < piece.end));
        Ok(())
    }
}

/// Extends `last` by its neighbour `next`, if both are on one branch.
///
/// An argument cannot be positive up to a time and negative from it on. If the enclosures say so, one
/// of them is wrong and an edge would be lost, so the drive is refused.
fn joins(last: &mut Piece, next: &Piece) -> Result<bool, Error> {
    let pairs = || {
        last.sides
            .iter()
            .zip(&next.sides)
            .map(|(a, b)| [a.sign(), b.sign()])
    };
    if pairs().any(|[a, b]| a * b < 0.0) {
        return Err(Error::Limit(format!(
            "an edge of the drive near w*t = {:.6} could not be located, which is a fault of floquet's; \
             please report the model, and meanwhile shift the drive in time",
            next.start
        )));
    }
    if pairs().any(|[a, b]| a != b) {
        return Ok(false);
    }
    last.end = next.end;
    for pair in last.sides.iter_mut().zip(&next.sides) {
        if let (Side::Zero(bound), Side::Zero(other)) = pair {
            *bound = bound.max(*other);
        }
    }
    Ok(true)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_change_of_sign_between_neighbours_is_caught() {
        let piece = |start, side| Piece {
            start,
            end: start + 1.0,
            sides: vec![Side::Positive, side],
        };
        let mut last = piece(0.0, Side::Negative);
        assert!(joins(&mut last, &piece(1.0, Side::Positive)).is_err());
        assert_eq!(joins(&mut last, &piece(1.0, Side::Zero(1e-16))), Ok(false));
        assert_eq!(joins(&mut last, &piece(1.0, Side::Negative)), Ok(true));
        assert_eq!(last.end, 2.0);
    }
}
