//! The cells of a drive that is not a trigonometric polynomial, by the quickest way that its structure allows.
//!
//! A piecewise constant drive has a cell for each piece. An entire one is bounded on a strip round the real
//! axis, piece by piece. Only the rest need a survey.

use std::f64::consts::TAU;

use super::DECADE;
use super::cells::{self, Cell, Enclosure, LARGEST};
use super::edges::Edges;
use super::pieces::Piece;
use super::survey;
use crate::Error;
use crate::math::expression::{Branch, Encloser, Expression, Rounding, Strip, Structure, covering};
use crate::math::quaternion::length;
use crate::model::program::{Ball, Program};

/// The most that the field may change on the strip, in units of its largest size: about as much as a
/// harmonic does within `DECADE`.
const STRIP_SWING: f64 = 8.0;
/// A narrower strip would take more steps than the finest harmonic that a polynomial may have.
const NARROWEST_STRIP: f64 = 0.01;
/// The most that the field on an edge may exceed that beside it. Beyond, taking a sign for any number from −1 to 1 has
/// overstated it, as in `sin(100*sign(x))`, and a survey does better.
const EDGE_EXCESS: f64 = 64.0;
/// Into how many cells the period is cut, in turn, until the bounds on the field are within this factor of its
/// samples. The rounding floor gives away as much. A single sample may well be low, so it is allowed more.
const CELL_COUNTS: [(f64, f64); 3] = [(1.0, 4.0), (8.0, 2.0), (32.0, 2.0)];

/// What is kept of a field from one set of parameters to the next.
#[derive(Clone, Default)]
pub(super) struct Layout {
    pub(super) field: Expression,
    structure: Option<Structure>,
    edges: Edges,
    values: Vec<Ball>,
    /// The field on each piece and edge, if it is constant there.
    constants: Vec<Enclosure>,
    strip: Strip,
}

impl Layout {
    pub(super) fn pieces(&self) -> &[Piece] {
        &self.edges.pieces
    }

    pub(super) fn is_piecewise_constant(&self) -> bool {
        (self.structure.as_ref()).is_some_and(|structure| structure.is_piecewise_constant)
    }

    /// Records the field at these `constants`. Returns whether its edges are known.
    #[inline]
    fn record(&mut self, program: &dyn Program, constants: &[Ball]) -> bool {
        self.field
            .record_again(|jets| program.field(jets, constants));
        let structure = self.structure.get_or_insert_with(|| self.field.structure());
        !structure.has_knots && self.edges.update(&self.field, structure)
    }

    /// Hands `take` the width and the field of each piece and edge of a piecewise constant drive, if its edges are
    /// simple and it is finite on all.
    #[inline]
    pub(super) fn visit_constant_pieces(
        &mut self,
        program: &dyn Program,
        constants: &[Ball],
        mut take: impl FnMut(f64, &[Ball; 3]),
    ) -> Option<()> {
        self.record(program, constants).then_some(())?;
        self.evaluate_pieces()?;
        for (piece, inside) in self.edges.pieces.iter().zip(&self.constants) {
            take(piece.end - piece.start, &inside.0);
        }
        Some(())
    }

    /// Fills in `constants`, if all are finite and none is overstated.
    #[inline]
    fn evaluate_pieces(&mut self) -> Option<()> {
        let structure = self.structure.as_ref()?;
        self.field.prepare_pieces(structure, &mut self.values);
        self.constants.clear();
        let mut largest = [0.0f64; 2];
        for (piece, &alike) in self.edges.pieces.iter().zip(&self.edges.first_alike) {
            let inside = match self.constants.get(alike) {
                Some(&known) => known,
                None => Enclosure(
                    self.field
                        .on_piece(structure, &piece.sides, &mut self.values),
                ),
            };
            let kind = &mut largest[usize::from(piece.is_edge())];
            *kind = kind.max(inside.largest());
            self.constants.push(inside.is_finite().then_some(inside)?);
        }
        (largest[1] <= EDGE_EXCESS * largest[0]).then_some(())
    }

    /// A cell for each piece and each edge, if the field is finite on all.
    fn constant_cells(&mut self, cells: &mut Vec<Cell>) -> Option<()> {
        self.evaluate_pieces()?;
        let pieces = self.edges.pieces.iter().zip(&self.constants);
        cells.extend(pieces.map(|(piece, &inside)| Cell {
            rough: piece.is_edge(),
            reach: f64::INFINITY,
            ..Cell::rough(piece.start, piece.end, inside)
        }));
        Some(())
    }

    /// Fills the empty list `cells`, in the user's units.
    pub(super) fn cut(
        &mut self,
        program: &dyn Program,
        constants: &[Ball],
        cells: &mut Vec<Cell>,
    ) -> Result<(), Error> {
        if self.record(program, constants) {
            let done = match &self.structure {
                Some(structure) if structure.is_piecewise_constant => self.constant_cells(cells),
                Some(structure) if structure.is_entire => {
                    strip_cells(&self.field, structure, &self.edges, &mut self.strip, cells)
                }
                _ => None,
            };
            if done.is_some() {
                return Ok(());
            }
            if self.pieces().len() > 1
                && let Ok(surveyed) = survey::survey_between(&self.field, self.pieces())
            {
                *cells = surveyed;
                return Ok(());
            }
        }
        let (pieces, surveyed) = survey::survey(&self.field)?;
        self.edges.replace(pieces);
        *cells = surveyed;
        Ok(())
    }
}

/// Cells whose swing is bounded on a strip, if their bounds on the real axis are close.
fn strip_cells(
    expression: &Expression,
    structure: &Structure,
    edges: &Edges,
    strip: &mut Strip,
    cells: &mut Vec<Cell>,
) -> Option<()> {
    let branch = |index: usize| Branch {
        expression,
        structure,
        sides: &edges.pieces[index].sides,
    };
    CELL_COUNTS.into_iter().find(|&(count, most_overstated)| {
        cells.clear();
        let (mut bounded, mut sampled) = (0.0, 0.0);
        for (index, piece) in edges
            .pieces
            .iter()
            .enumerate()
            .filter(|(_, piece)| !piece.is_edge())
        {
            for (start, end) in cells::parts(
                piece.start,
                piece.end,
                count * (piece.end - piece.start) / TAU,
            ) {
                let ranges = strip.ranges(branch(index), start, end);
                if count == 1.0 && strip.has_pulse(branch(index)) {
                    return false;
                }
                let (centre, peak) = (
                    ranges.map(|range| range.sample),
                    length(ranges.map(|range| range.largest())),
                );
                bounded += peak * (end - start);
                sampled += length(centre) * (end - start);
                let field_error = ranges.iter().map(|range| range.error).sum();
                cells.push(Cell {
                    start,
                    end,
                    centre,
                    peak,
                    field_error,
                    ..Cell::default()
                });
            }
        }
        bounded < LARGEST && bounded <= most_overstated * sampled
    })?;

    let peak = cells.iter().fold(0.0, |peak, cell| cell.peak.max(peak));
    let (smooth, mut encloser) = (cells.len(), Encloser::new(expression, Rounding::Own));
    let first_cell =
        |cells: &[Cell], start: f64| cells[..smooth].partition_point(|cell| cell.start < start);
    for (index, (piece, &alike)) in edges.pieces.iter().zip(&edges.first_alike).enumerate() {
        if piece.is_edge() {
            let inside = Enclosure(
                encloser.on_interval(covering(piece.start, piece.end), &mut piece.sides.clone()),
            );
            cells.push(
                (inside.is_finite() && inside.largest() <= EDGE_EXCESS * peak)
                    .then(|| Cell::rough(piece.start, piece.end, inside))?,
            );
            continue;
        }
        let bound = match cells[first_cell(cells, edges.pieces[alike].start)] {
            known if alike < index => (known.reach, known.swing),
            _ => strip.height(branch(index), DECADE, STRIP_SWING * peak, NARROWEST_STRIP)?,
        };
        let own = first_cell(cells, piece.start)..first_cell(cells, piece.end);
        cells[own]
            .iter_mut()
            .for_each(|cell| (cell.reach, cell.swing) = bound);
    }
    cells.sort_unstable_by(|a, b| a.start.total_cmp(&b.start));
    Some(())
}
