//! Any function of time on `[0, T]`, as a short Fourier series or else as polynomial pieces.
//!
//! Times are shares of the period here. The error of a fit rests on its samples, and is no proof.

mod edge;
mod piece;
mod refinement;

use std::f64::consts::SQRT_2;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::series::{Sample, Series};
use super::{DROPPED_SHARE, SAMPLING_SHARE, SKEW_SHARE, check, largest, scattered};
use crate::{Error, Hamiltonian, Options, SamplingError};
use piece::Piece;
use refinement::Refinement;

/// The fewest evenly spaced samples, which catch a pulse of a hundredth of the period. More would outweigh the solving.
const GRID: usize = 128;
/// Where a sample lies in its step. It is irrational, to avoid round times such as that of a 0/0.
const OFFSET: f64 = SQRT_2 - 1.0;
/// Unevenly spaced samples, which show what the grid aliases.
const PROBES: usize = 8;
/// The Fourier series is taken from so many of the grid's samples, in turn.
const SERIES_GRIDS: [usize; 3] = [16, 64, GRID];
/// How far from a known break its sides are sampled: past the roundings of the time.
const BESIDE: f64 = 8.0 * f64::EPSILON;
/// An anti-Hermitian part of this share of `H` may be the rounding of a phase of up to 1e4.
const SKEW_ROUNDING: f64 = 1e-11;
/// The grid is doubled while the pieces have taken this many times its samples. Detail that was found in one place is
/// then looked for in the others, at less than twice the cost.
const DETAIL: usize = 3;

/// What is known of a function beforehand.
pub struct Hints<'a> {
    /// Times at which it may jump, in order.
    pub breaks: &'a [f64],
    /// Times near which it may have a pulse.
    pub times: &'a [f64],
    /// The fewest evenly spaced samples.
    pub grid: usize,
    /// Whether a Fourier series will do.
    pub series: bool,
}

/// A function in a form that can be solved.
pub enum Fit {
    /// A Fourier series.
    Series(Hamiltonian),
    /// The knots, and the coefficients of `f0` to `f3` as `Waveform::from_pieces` takes them.
    Pieces(Vec<f64>, [Vec<f64>; 4]),
}

/// The function, and how often it has been called.
struct Source<'a> {
    hamiltonian: &'a mut dyn FnMut(f64) -> Matrix2<Complex64>,
    period: f64,
    calls: usize,
}

impl Source<'_> {
    fn take(&mut self, turn: f64) -> Result<Sample, SamplingError> {
        let time = turn * self.period;
        self.calls += 1;
        Sample::new(turn, &(self.hamiltonian)(time)).ok_or(SamplingError::NotFinite { time })
    }

    fn grid(&mut self, count: usize, offset: f64) -> Result<Vec<Sample>, SamplingError> {
        (0..count)
            .map(|step| self.take((step as f64 + offset) / count as f64))
            .collect()
    }
}

/// Fits `hamiltonian` so as to keep `U(T)` within the tolerance, with ħ = 1. Returns the fit, and an estimate of
/// `∫‖H − fit‖ dt`.
pub fn fit(
    mut hamiltonian: impl FnMut(f64) -> Matrix2<Complex64>,
    period: f64,
    tolerance: f64,
    hints: &Hints,
) -> Result<(Fit, f64), SamplingError> {
    check(period, &Options::default().tolerance(tolerance))?;
    let source = &mut Source {
        hamiltonian: &mut hamiltonian,
        period,
        calls: 0,
    };
    let grid = source.grid(hints.grid.max(1).next_multiple_of(GRID), OFFSET)?;
    let mut others = scattered(PROBES, &mut |turn| source.take(turn))?;
    for turn in hints.times.iter().map(|time| time / period) {
        if (BESIDE..1.0 - BESIDE).contains(&turn) {
            others.push(source.take(turn)?);
        }
    }
    let mut knots = vec![0.0];
    for turn in hints.breaks.iter().map(|time| time / period) {
        if (knots[knots.len() - 1] + 4.0 * BESIDE..1.0 - 4.0 * BESIDE).contains(&turn) {
            knots.push(turn);
        }
    }
    knots.push(1.0);
    let ends = knots
        .windows(2)
        .flat_map(|ends| [ends[0] + BESIDE, ends[1] - BESIDE]);
    let ends = ends
        .map(|turn| source.take(turn))
        .collect::<Result<Vec<_>, _>>()?;

    let samples = || grid.iter().chain(&others).chain(&ends);
    let peak = largest(samples().map(|s| (s.turn, s.size()))).1;
    // ‖δU‖ ≤ ∫‖δH‖dt. At short periods the quasi-energies need H itself to the tolerance.
    let budget = SAMPLING_SHARE * tolerance * peak.min(period.recip());
    let hermitian = |(turn, size): (f64, f64), peak: f64| {
        let time = turn * period;
        (size <= (SKEW_SHARE * budget).max(SKEW_ROUNDING * peak))
            .then_some(())
            .ok_or(SamplingError::NotHermitian { time, size })
    };
    hermitian(largest(grid.iter().map(|s| (s.turn, s.skew))), peak)?;
    if hints.series
        && let Some((series, misfit)) = series(&grid, samples, peak, budget)
    {
        return Ok((Fit::Series(series?), misfit * period));
    }

    let mean = grid.iter().map(Sample::size).sum::<f64>() / grid.len() as f64;
    let mut refinement = Refinement::new(source, &knots, samples().copied().collect(), mean)?;
    let (mut count, mut offset) = (grid.len(), OFFSET);
    while refinement.refine(source, budget)? && refinement.calls >= DETAIL * count {
        while refinement.calls >= DETAIL * count {
            refinement.add(source.grid(count, (offset + 0.5).fract())?);
            (count, offset) = (2 * count, (2.0 * offset).fract());
        }
    }
    let (at_edges, pieces) = (refinement.at_edges, refinement.into_pieces());
    let skews = pieces.iter().map(|piece| (piece.middle(), piece.skew));
    let skew = skews.clone().map(|(_, area)| area).sum();
    hermitian((largest(skews).0, skew), peak.max(mean))?;

    let jumps = ends[1..]
        .chunks_exact(2)
        .map(|sides| sides[0].distance(sides[1].field));
    let error = pieces.iter().map(|piece| piece.error).sum::<f64>()
        + BESIDE * jumps.sum::<f64>()
        + at_edges
        + skew;
    let knots = pieces
        .iter()
        .map(|piece| piece.start)
        .chain([1.0])
        .collect();
    let terms = pieces.iter().map(Piece::terms).max().unwrap_or(1);
    let component = |k: usize| {
        let all = pieces.iter().flat_map(|piece| &piece.powers[..terms]);
        all.map(|term| term[k]).collect()
    };
    Ok((
        Fit::Pieces(knots, [0, 1, 2, 3].map(component)),
        error * period,
    ))
}

/// The Fourier series that fits all the samples, if there is one, and its largest misfit.
fn series<'a, I: Iterator<Item = &'a Sample>>(
    grid: &[Sample],
    samples: impl Fn() -> I,
    peak: f64,
    budget: f64,
) -> Option<(Result<Hamiltonian, Error>, f64)> {
    SERIES_GRIDS.into_iter().find_map(|count| {
        let coarse: Vec<Sample> = grid.iter().step_by(grid.len() / count).copied().collect();
        let series = Series::fit(&coarse, peak, DROPPED_SHARE * budget);
        let allowed = budget.max(series.rounding());
        let worst = samples().try_fold(0.0, |worst: f64, sample| {
            let misfit = sample.distance(series.at(sample.turn)) + sample.skew;
            (misfit <= allowed).then_some(worst.max(misfit))
        })?;
        Some((series.hamiltonian(), worst))
    })
}
