//! Cuts the worst piece again and again, until all together fit.

use std::collections::BTreeMap;

use super::edge::{Cut, locate};
use super::piece::Piece;
use super::{OFFSET, Source};
use crate::SamplingError;
use crate::samples::series::Sample;

/// The most calls for the pieces: some seconds, and enough for 20 000 jumps.
const MOST_CALLS: usize = 2_000_000;
/// From so many calls on, each doubling of them must gain something, unless the misfit is still large.
const PATIENCE: usize = 16_384;
/// A misfit below this share of the function may then be noise, such as that of single precision. The share grows as
/// the square of the calls.
const FAINT: f64 = 2.5e-7;
/// It is, if a doubling of the calls leaves more than this share of it.
const STALLED: f64 = 0.7;
/// The share of the budget for the place of one edge. A smaller one costs few calls, and leaves room for many edges.
const EDGE_SHARE: f64 = 1e-4;
/// A piece with more samples is halved before an edge is looked for, which keeps the work near linear in them.
const MOST_SEARCHED: usize = 512;
/// A cut at an edge that leaves more than this share of a piece in one part may gain nothing, so that is halved too.
const LOPSIDED: f64 = 0.98;

pub(super) struct Refinement {
    /// The pieces that can improve, by the bits of their error and of their start.
    open: BTreeMap<[u64; 2], Piece>,
    settled: Vec<Piece>,
    /// The sum of the errors of the open ones, but for rounding.
    error: f64,
    /// The usual size of the function.
    scale: f64,
    /// How many calls all cuts have taken.
    pub calls: usize,
    /// The integral of the misfit where edges were left uncertain.
    pub at_edges: f64,
}

impl Refinement {
    pub fn new(
        source: &mut Source,
        knots: &[f64],
        samples: Vec<Sample>,
        scale: f64,
    ) -> Result<Refinement, SamplingError> {
        let mut refinement = Refinement {
            open: BTreeMap::new(),
            settled: Vec::new(),
            error: 0.0,
            scale,
            calls: 0,
            at_edges: 0.0,
        };
        refinement.fill(source, knots, samples)?;
        Ok(refinement)
    }

    fn keep(&mut self, piece: Piece) {
        if piece.can_improve() {
            self.error += piece.error;
            self.open
                .insert([piece.error, piece.start].map(f64::to_bits), piece);
        } else {
            self.settled.push(piece);
        }
    }

    /// Makes the pieces between `knots`.
    fn fill(
        &mut self,
        source: &mut Source,
        knots: &[f64],
        mut samples: Vec<Sample>,
    ) -> Result<(), SamplingError> {
        samples.sort_by(|a, b| a.turn.total_cmp(&b.turn));
        for ends in knots.windows(2).filter(|ends| ends[0] < ends[1]) {
            let [first, last] = [0, 1].map(|end| samples.partition_point(|s| s.turn < ends[end]));
            let own = samples[first..last].to_vec();
            self.keep(Piece::new(source, [ends[0], ends[1]], own, self.scale)?);
        }
        Ok(())
    }

    /// Cuts until the errors that can be lowered sum to no more than `budget`. Returns whether that was reached.
    pub fn refine(&mut self, source: &mut Source, budget: f64) -> Result<bool, SamplingError> {
        let (mut review, mut earlier) = (self.calls.max(PATIENCE), f64::INFINITY);
        loop {
            if self.error <= budget || self.calls >= review {
                self.error = self.open.values().map(|piece| piece.error).sum();
            }
            if self.calls >= review {
                let faint = FAINT * self.scale * (self.calls as f64 / PATIENCE as f64).powi(2);
                let is_noise = self.error <= faint && self.error > STALLED * earlier;
                if is_noise || self.calls >= MOST_CALLS {
                    return Ok(false);
                }
                (review, earlier) = ((2 * self.calls).min(MOST_CALLS), self.error);
            }
            let Some(worst) = self.open.last_entry().filter(|_| self.error > budget) else {
                return Ok(true);
            };
            let (piece, before) = (worst.remove(), source.calls);
            self.error -= piece.error;
            self.cut(source, piece, budget)?;
            self.calls += source.calls - before;
        }
    }

    fn cut(
        &mut self,
        source: &mut Source,
        mut piece: Piece,
        budget: f64,
    ) -> Result<(), SamplingError> {
        let (parts, mut knots) = (piece.smooth_parts(budget), vec![piece.start, piece.end]);
        let mut wide = Some([piece.start, piece.end]);
        if parts.is_none()
            && piece.samples.len() <= MOST_SEARCHED
            && let Some(Cut(sides, misfit)) = locate(source, &piece.samples, EDGE_SHARE * budget)?
        {
            let cut = sides[1].turn;
            let is_wide = |&[start, end]: &[f64; 2]| end - start > LOPSIDED * piece.width();
            wide = [[piece.start, cut], [cut, piece.end]]
                .into_iter()
                .find(is_wide);
            knots.push(cut);
            piece.samples.extend(sides);
            self.at_edges += misfit;
        }
        if let Some([start, end]) = wide {
            let parts = parts.unwrap_or(2);
            for part in 1..parts {
                // A little off the round times.
                let cut = start + (end - start) * (part as f64 - OFFSET / 16.0) / parts as f64;
                piece.samples.extend(Cut::at(source.take(cut)?).0);
                knots.push(cut);
            }
        }
        knots.sort_by(f64::total_cmp);
        self.fill(source, &knots, piece.samples)
    }

    /// Judges the pieces by more samples, which are in order.
    pub fn add(&mut self, samples: Vec<Sample>) {
        let open = std::mem::take(&mut self.open).into_values();
        self.error = 0.0;
        for mut piece in open.chain(std::mem::take(&mut self.settled)) {
            let [first, last] =
                [piece.start, piece.end].map(|end| samples.partition_point(|s| s.turn < end));
            if first < last {
                piece.add(&samples[first..last]);
            }
            self.keep(piece);
        }
    }

    /// All the pieces, in order.
    pub fn into_pieces(mut self) -> Vec<Piece> {
        self.settled.extend(self.open.into_values());
        self.settled.sort_by(|a, b| a.start.total_cmp(&b.start));
        self.settled
    }
}
