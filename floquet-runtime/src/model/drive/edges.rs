//! The edges of a drive whose switches have simple zeros. They depend on the switches' arguments alone, so
//! they are kept from one set of parameters to the next.

use std::f64::consts::TAU;

use super::pieces::Piece;
use crate::math::expression::{Argument, Encloser, Expression, Side, Sides, Structure};
use crate::model::program::{Ball, Function};

#[derive(Clone, Debug, Default)]
pub(super) struct Edges {
    /// The period, cut into pieces and the thin edges between them.
    pub(super) pieces: Vec<Piece>,
    /// For each of these, the first that has the same sides.
    pub(super) first_alike: Vec<usize>,
    /// Whether the search succeeded. `None` if there has been none for `key`.
    found: Option<bool>,
    key: Vec<Ball>,
    next_key: Vec<Ball>,
}

impl Edges {
    /// Moves to the present values of `field`. Returns whether all its edges are simple, and so known.
    #[inline]
    pub(super) fn update(&mut self, field: &Expression, structure: &Structure) -> bool {
        field.switch_key(structure, &mut self.next_key);
        if self.found.is_none() || self.next_key != self.key {
            std::mem::swap(&mut self.key, &mut self.next_key);
            self.found = Some(self.find(field).is_some());
        }
        self.found == Some(true)
    }

    /// Takes the pieces of a full survey, which hold for its parameters alone.
    pub(super) fn replace(&mut self, pieces: Vec<Piece>) {
        (self.pieces, self.found) = (pieces, self.found.filter(|found| !found));
    }

    fn find(&mut self, field: &Expression) -> Option<()> {
        let (start, end, sides) = (0.0, TAU, field.unknown_sides());
        let (switches, mut encloser) = (sides.len(), Encloser::for_branches(field));
        self.pieces.clear();
        self.pieces.push(Piece { start, end, sides });
        for switch in 0..switches {
            // Under a root, jets' own rounding counts, which the closed form does not know.
            let is_root = field.switch(switch) == Function::Sqrt;
            let (known, mut own) = (
                field.sinusoid_sides(switch).filter(|_| !is_root),
                Sides::new(),
            );
            for piece in std::mem::take(&mut self.pieces) {
                let (encloser, branch) = (&mut encloser, &piece.sides[..]);
                let mut argument = Argument {
                    encloser,
                    switch,
                    branch,
                };
                own.clear();
                match known {
                    Some(_) => {}
                    None if branch[..switch].contains(&Side::Unknown) => {
                        own.push((piece.end, argument.side(piece.start, piece.end)));
                    }
                    None => argument.follow(piece.start, piece.end, &mut own)?,
                }
                if is_root && own.iter().any(|stretch| stretch.1 != Side::Positive) {
                    return None;
                }
                self.append(&piece, switch, known.as_ref().unwrap_or(&own));
            }
        }
        let mut distinct: Vec<usize> = Vec::new();
        self.first_alike.clear();
        for (index, piece) in self.pieces.iter().enumerate() {
            let alike = distinct
                .iter()
                .copied()
                .find(|&other| self.pieces[other].sides == piece.sides);
            distinct.extend(alike.is_none().then_some(index));
            self.first_alike.push(alike.unwrap_or(index));
        }
        Some(())
    }

    /// Appends `piece`, cut where the side of `switch` changes.
    fn append(&mut self, piece: &Piece, switch: usize, along: &[(f64, Side)]) {
        let mut start = piece.start;
        for &(end, side) in along {
            let end = end.min(piece.end);
            if end <= start {
                continue;
            }
            match self.pieces.last_mut() {
                Some(last) if start > piece.start && last.sides[switch] == side => last.end = end,
                _ => {
                    let mut sides = piece.sides.clone();
                    sides[switch] = side;
                    self.pieces.push(Piece { start, end, sides });
                }
            }
            start = end;
        }
    }
}
