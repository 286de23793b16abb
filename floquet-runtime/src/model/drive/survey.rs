//! Cuts the period of a drive that is not a trigonometric polynomial into cells.
//!
//! Ball arithmetic proves the drive analytic and bounded on a disc round each smooth cell, so no
//! pulse can hide between samples. What is left (edges, branch points) is narrowed down to rough
//! cells, over which the field is held still.

use std::f64::consts::TAU;

use super::cells::{Cell, DISC, Enclosure, LARGEST, is_thinnest, thinnest};
use super::pieces::{MOSTLY_ROUNDING, Piece};
use crate::Error;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::expression::{Encloser, Expression, Rounding, Side, covering};

/// The most that the field may change on that disc, in units of its largest size. More would save
/// cells, but cost each step more Taylor terms.
const DISC_SWING: f64 = 4.0;
/// Below this half-width, a cell's change is judged by the size of the field's terms, which its rounding
/// error shows, and not of their sum. Terms that cancel, as in `min(0, x)`, then cost 256 cells at most.
const NARROW: f64 = 1.0 / 64.0;
/// The most evaluations of one survey, which then takes about a second.
const MAX_LOOKS: usize = 2_000_000;
/// So many more for each knot of a spline: enough to locate a few edges in every segment.
const LOOKS_PER_KNOT: usize = 400;
/// A rough cell is thin enough once its `swing · width` is this share of the field's size: eight of
/// them then add one rounding.
const NEGLIGIBLE_AREA: f64 = ROUNDING / 8.0;
/// The most signs whose values are tried one by one in a rough cell, which takes 3ⁿ evaluations.
const MAX_TRIED_SIGNS: usize = 6;
/// How far from its true place rounding may hide an edge: from a few roundings of `s` to those of a large phase.
const EDGE_BLURS: [f64; 3] = [1e-14, 1e-13, 1e-12];
/// How many times are sampled for a first idea of the field's size.
const FIRST_SAMPLES: u32 = 8;
/// Where in a stretch it is sampled: off the middle, where symmetric drives have their zeros.
const OFF_CENTRE: f64 = 0.45;

/// Where in a cell the error of the field is sampled. The error of a constant can be attained in full, so the
/// largest stands for the cell, and not the mean.
const ERROR_SAMPLES: [f64; 3] = [0.1, OFF_CENTRE, 0.9];

/// A survey in progress.
pub(super) struct Survey<'a> {
    pub(super) encloser: Encloser<'a>,
    /// The largest `|f|` met so far.
    size: f64,
    /// How many more evaluations it may take.
    looks: usize,
    pub(super) pieces: Vec<Piece>,
    pub(super) cells: Vec<Cell>,
}

/// The pieces and the cells of `[0, 2π]`, in the user's units.
pub(super) fn survey(expression: &Expression) -> Result<(Vec<Piece>, Vec<Cell>), Error> {
    let mut survey = Survey::new(expression)?;
    survey.find_pieces()?;
    let mut pieces = std::mem::take(&mut survey.pieces);
    for piece in &mut pieces {
        survey.resolve(piece.start, piece.end, &mut piece.sides)?;
    }
    survey.cells.sort_by(|a, b| a.start.total_cmp(&b.start));
    Ok((pieces, survey.cells))
}

/// The cells, where the pieces and the edges are known.
pub(super) fn survey_between(
    expression: &Expression,
    pieces: &[Piece],
) -> Result<Vec<Cell>, Error> {
    let mut survey = Survey::new(expression)?;
    for piece in pieces {
        if piece.is_edge() {
            let cell = survey.rough_cell(piece.start, piece.end, &piece.sides)?;
            survey
                .cells
                .push(cell.ok_or_else(|| not_finite(piece.start))?);
        } else {
            survey.resolve(piece.start, piece.end, &mut piece.sides.clone())?;
        }
    }
    Ok(survey.cells)
}

fn not_finite(s: f64) -> Error {
    Error::InvalidDrive(format!(
        "the drive is infinite or complex near w*t = {s:.6}, or cannot be shown not to be; at every time, \
         keep denominators away from zero (write sign(x) for x/abs(x)), the arguments of `sqrt` and `log` positive, \
         and values below {LARGEST:e}; the base of a power may be negative only if the exponent is written as a \
         whole number, and zero only if it is written as a multiple of 1/16, so write a number for an exponent \
         that is a parameter, or keep the base above zero, as in (x^2 + 1e-6)^(p/2) for abs(x)^p"
    ))
}

impl<'a> Survey<'a> {
    fn new(expression: &'a Expression) -> Result<Self, Error> {
        let mut survey = Survey {
            encloser: Encloser::for_branches(expression),
            size: f64::MIN_POSITIVE,
            looks: MAX_LOOKS,
            pieces: Vec::new(),
            cells: Vec::new(),
        };
        for sample in 0..FIRST_SAMPLES {
            let s = (f64::from(sample) + OFF_CENTRE) * TAU / f64::from(FIRST_SAMPLES);
            survey.look(Ball::exact(s), &mut expression.unknown_sides())?;
        }
        Ok(survey)
    }

    /// The field at the real times in `s`. Unknown sides that this proves are filled in.
    pub(super) fn look(&mut self, s: Ball, sides: &mut [Side]) -> Result<Enclosure, Error> {
        self.looks = self.looks.saturating_sub(1);
        if self.looks == 0 {
            return Err(Error::Limit(format!(
                "the drive has too many edges or oscillations to resolve (still at w*t = {:.6} after \
                 {MAX_LOOKS} looks or more); smooth it, or lower its modulation",
                s.mid
            )));
        }
        let enclosure = Enclosure(self.encloser.on_interval(s, sides));
        if enclosure.is_finite() && !sides.contains(&Side::Unknown) {
            self.size = self.size.max(enclosure.size());
        }
        Ok(enclosure)
    }

    /// Lets the survey of a spline take time in proportion to its knots.
    pub(super) fn allow_for(&mut self, knots: usize) {
        self.looks += LOOKS_PER_KNOT * knots;
    }

    /// Records the rough cell over a cluster of knots, and returns its end. It reaches as far past them as they are
    /// uncertain, and its swing is the sum of the jumps there.
    pub(super) fn cover_knots(&mut self, knots: &[f64]) -> Result<f64, Error> {
        let (first, last) = (knots[0], knots[knots.len() - 1]);
        let (sides, end) = (
            self.encloser.expression.unknown_sides(),
            last + thinnest(last),
        );
        let mut within = |start: f64, end: f64| {
            let cell = self.rough_cell(start, end, &sides)?;
            cell.ok_or_else(|| not_finite(first))
        };
        let mut known = within((first - thinnest(first)).max(0.0), first)?;
        let mut swing = known.swing;
        for (index, &knot) in knots.iter().enumerate() {
            let after = match knots.get(index + 1) {
                Some(&next) if next == knot => continue,
                Some(&next) => within(next, next)?,
                None => within(knot, end)?,
            };
            let jumps = (0..3).map(|axis| (after.centre[axis] - known.centre[axis]).abs());
            (swing, known) = (swing + after.swing + jumps.sum::<f64>(), after);
        }
        let mut inside = Enclosure(known.centre.map(Ball::exact));
        // The period may end before the cell does.
        inside.0[0].radius = swing * ((end - first) / (end.min(TAU) - first));
        self.cells.push(Cell::rough(first, end.min(TAU), inside));
        Ok(end.min(TAU))
    }

    /// Records a rough cell if the stretch cannot be halved, or adds less than rounding does.
    pub(super) fn settles(
        &mut self,
        start: f64,
        end: f64,
        inside: Enclosure,
        sides: &[Side],
    ) -> Result<bool, Error> {
        let cell = if inside.is_finite()
            && inside.swing() * (end - start) <= NEGLIGIBLE_AREA * self.size
        {
            Cell::rough(start, end, inside)
        } else if is_thinnest(start, end) {
            self.rough_cell(start, end, sides)?
                .ok_or_else(|| not_finite(start))?
        } else {
            return Ok(false);
        };
        self.cells.push(cell);
        Ok(true)
    }

    /// The rough cell over a stretch, if the field is finite there. A `sign` takes no value between −1, 0
    /// and 1, so these are tried one by one: `1/(0.5 + sign(x))` has no pole.
    pub(super) fn rough_cell(
        &mut self,
        start: f64,
        end: f64,
        sides: &[Side],
    ) -> Result<Option<Cell>, Error> {
        let is_open = |index: &usize| {
            sides[*index] == Side::Unknown && self.encloser.expression.is_jump(*index)
        };
        let open: Vec<usize> = (0..sides.len())
            .filter(is_open)
            .take(MAX_TRIED_SIGNS)
            .collect();
        let mut ranges = [(f64::INFINITY, f64::NEG_INFINITY, 0.0f64); 3];
        for choice in 0..3usize.pow(open.len() as u32) {
            let mut tried = sides.to_vec();
            for (digit, &index) in (0..).zip(&open) {
                tried[index] = [Side::Positive, Side::Negative, Side::Zero(0.0)]
                    [choice / 3usize.pow(digit) % 3];
            }
            let size = self.size;
            let mut inside = self.look(covering(start, end), &mut tried.clone())?;
            let proved = |index: usize| Side::of(self.encloser.argument(index));
            let is_absent =
                (open.iter()).any(|&index| ![Side::Unknown, tried[index]].contains(&proved(index)));
            for blur in EDGE_BLURS {
                // A ramp on the wrong side has run past its end, where its root is complex. A wider look holds that end.
                if !(inside.is_finite() || is_absent || open.is_empty()) {
                    inside = self.look(covering(start, end).widened(blur), &mut tried.clone())?;
                }
            }
            // This choice may not occur at any time, and does not if an argument then has another sign.
            self.size = size;
            if is_absent {
                continue;
            }
            if inside.is_finite() {
                for ((low, high, radius), ball) in ranges.iter_mut().zip(inside.0) {
                    (*low, *high, *radius) = (
                        low.min(ball.mid),
                        high.max(ball.mid),
                        radius.max(ball.radius),
                    );
                }
            } else if open.iter().all(|&index| tried[index].sign() != 0.0) {
                // A sign that is zero for more than an instant has a piece of its own to show a pole on.
                return Ok(None);
            }
        }
        let hull = ranges.map(|(low, high, radius)| Ball::spanning(low, high).widened(radius));
        Ok(Some(Cell::rough(start, end, Enclosure(hull))))
    }

    /// The usual error of the field as jets compute it at `s`.
    fn field_error(&mut self, s: f64, sides: &mut [Side]) -> f64 {
        // A step's own time is rounded too, by half a rounding on average.
        let s = Ball::exact(s).widened(ROUNDING * s / 2.0);
        let rounding = std::mem::replace(&mut self.encloser.rounding, Rounding::TypicalOfJets);
        let sample = Enclosure(self.encloser.on_interval(s, sides));
        self.encloser.rounding = rounding;
        sample.swing()
    }

    /// Whether the field is known hardly better at the time `s` than `inside` a stretch round it, so that halving
    /// cannot help. A high root of a flat zero magnifies rounding so.
    fn is_blurred(&mut self, s: f64, inside: Enclosure, sides: &[Side]) -> Result<bool, Error> {
        let alone = self.look(Ball::exact(s), &mut sides.to_vec())?;
        Ok(inside.is_finite() && inside.swing() <= MOSTLY_ROUNDING * alone.swing())
    }

    /// Cuts a stretch of one piece into cells.
    fn resolve(&mut self, start: f64, end: f64, sides: &mut [Side]) -> Result<(), Error> {
        let (mid, half) = ((start + end) / 2.0, (end - start) / 2.0);
        let inside = self.look(covering(start, end), sides)?;
        let disc = Enclosure(
            self.encloser
                .on_disc(covering(mid, mid).widened(DISC * half), sides),
        );
        let is_small = |size: f64| disc.is_finite() && disc.swing() <= DISC_SWING * size;
        let field_error = (is_small(self.size) || half < NARROW)
            .then(|| {
                ERROR_SAMPLES
                    .map(|part| self.field_error(start + part * (end - start), sides))
                    .into_iter()
                    .fold(0.0, f64::max)
            })
            .filter(|error| is_small(self.size.max(error / ROUNDING)));
        if let Some(field_error) = field_error {
            let (swing, rough) = (disc.swing(), false);
            self.cells.push(Cell {
                swing,
                field_error,
                rough,
                reach: (DISC - 1.0) * half,
                has_disc: true,
                ..Cell::rough(start, end, inside)
            });
        } else if !disc.is_finite() && half < NARROW && self.is_blurred(mid, inside, sides)? {
            self.cells.push(Cell::rough(start, end, inside));
        } else if !self.settles(start, end, inside, sides)? {
            self.resolve(start, mid, sides)?;
            self.resolve(mid, end, sides)?;
        }
        Ok(())
    }
}
