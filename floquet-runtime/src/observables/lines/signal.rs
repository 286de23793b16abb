//! The functions of time whose lines are wanted, and what is known of their bandwidth before they are computed.

use std::f64::consts::TAU;

use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::fourier::{Fourier, Wave};
use crate::math::quaternion::length;
use crate::model::drive::{Cell, Drive, TraceIntegral};

/// The amplitude, for each unit of a signal's size, that the lines past [`Signal::proved_reach`] have together.
pub(super) const PROVED_TAIL: f64 = ROUNDING;
/// The heights of the strips that are tried fall from this one by halves, down to 0.002.
const HEIGHTS: (f64, i32) = (8.0, 13);
/// A cell's disc is four times as wide as the cell, so by Schwarz's lemma this much of its swing is reached inside.
pub(super) const INNER_SWING: f64 = 0.25;

/// A cell's swing is judged by the size of `f0`, so a large mean makes it loose. It is sampled if it amounts to more
/// lines than this, in a cell that is wider than this.
const LOOSE_RATE: f64 = 16.0;
const LEAST_SAMPLED: f64 = 1e-3;

/// The part of `∫f0 dt/ħ` that is periodic.
pub(super) struct CommonPhase {
    pub(super) integral: TraceIntegral,
    mean: f64,
    /// `T/2πħ`.
    scale: f64,
    /// A bound on its slope in `s`.
    pub(super) rate: f64,
    pub(super) harmonic: f64,
    pub(super) error: f64,
}

impl CommonPhase {
    /// `None` if `f0` is constant.
    pub(super) fn new(drive: &Drive, period: f64) -> Result<Option<CommonPhase>, Error> {
        /// Those of the mean's product with `s`, of the difference and of the scale.
        const ROUNDINGS: f64 = 6.0;
        let (integral, mean) = (TraceIntegral::new(drive)?, drive.mean_trace);
        let scale = period / TAU / drive.hbar;
        let (swing, harmonic) = match integral.polynomial() {
            Some(f0) => f0
                .waves()
                .filter(|wave| amplitude(wave) > 0.0)
                .fold(((f0.mean().mid - mean.mid).abs(), 0), |(sum, _), wave| {
                    (sum + amplitude(&wave), wave.n)
                }),
            None => {
                let swings = integral.cells().map(|cell| {
                    let inside = if cell.rough { 1.0 } else { INNER_SWING } * cell.swing;
                    let bound = (cell.centre[0] - mean.mid).abs() + inside;
                    match bound * scale > LOOSE_RATE && !cell.rough && cell.width() > LEAST_SAMPLED
                    {
                        true => bound.min(sampled_swing(&integral, cell, mean.mid)),
                        false => bound.min(cell.peak + mean.mid.abs()),
                    }
                });
                (swings.fold(0.0, f64::max), 0)
            }
        };
        let is_kicked = drive.kicks.iter().any(|kick| kick.trace.mid != 0.0);
        let rounding = 2.0 * mean.radius + ROUNDINGS * ROUNDING * (mean.mid.abs() + swing);
        Ok((swing > 0.0 || is_kicked).then(|| CommonPhase {
            error: scale * (integral.error() + TAU * rounding),
            rate: scale * swing,
            harmonic: harmonic.into(),
            mean: mean.mid,
            integral,
            scale,
        }))
    }

    pub(super) fn at(&self, s: f64) -> f64 {
        self.scale * (self.integral.up_to(s) - self.mean * s)
    }
}

/// About how far `f0` strays from `mean` in a smooth cell, from its means over equal parts.
fn sampled_swing(integral: &TraceIntegral, cell: &Cell, mean: f64) -> f64 {
    /// A wave above rounding turns by 25 radians at most in a cell, so these parts show well over half its size.
    const PARTS: u32 = 24;
    const SAFETY: f64 = 2.0;
    let width = cell.width() / f64::from(PARTS);
    let ends = Vec::from_iter(
        (0..=PARTS).map(|n| integral.between_kicks(cell.start + width * f64::from(n))),
    );
    let swings = ends
        .windows(2)
        .map(|ends| ((ends[1] - ends[0]) / width - mean).abs());
    SAFETY * swings.fold(ROUNDING * cell.peak, f64::max)
}

fn amplitude(wave: &Wave) -> f64 {
    length([wave.cos.mid, wave.sin.mid, 0.0])
}

/// A mode with its common phase, or a matrix element of operators between two modes.
#[derive(Clone, Copy)]
pub(super) struct Signal<'a> {
    pub(super) drive: &'a Drive,
    pub(super) period: f64,
    pub(super) x: f64,
    /// How many modes are multiplied: 1 or 2.
    pub(super) modes: f64,
    /// Those that depend on time.
    pub(super) operators: &'a [&'a Drive],
    pub(super) phase: Option<&'a CommonPhase>,
}

impl Signal<'_> {
    pub(super) fn drives(&self) -> impl Iterator<Item = &Drive> + Clone {
        std::iter::once(self.drive).chain(self.operators.iter().copied())
    }

    /// The highest harmonic of the operators.
    pub(super) fn operator_harmonic(&self) -> f64 {
        let harmonics = self.operators.iter().map(|operator| operator.harmonic);
        harmonics.max().unwrap_or(0).into()
    }

    /// The fastest that the modes turn, in radians for each unit of `s`.
    pub(super) fn rate(&self) -> f64 {
        self.modes * (self.x * self.drive.peak + 0.5) + self.phase.map_or(0.0, |phase| phase.rate)
    }

    /// If all are trigonometric polynomials, the `|k|` past which the lines are below [`PROVED_TAIL`].
    ///
    /// A signal that grows by at most `G` up to `|Im s| = y` has `Σ |c_k|² e^(2|k|y) ≤ 2G²`. The logarithm of a
    /// mode grows no faster than `x |Re f|`, in which harmonic `n` is magnified by `cosh ny`.
    pub(super) fn proved_reach(&self) -> Option<f64> {
        let has_cells = |phase: &CommonPhase| phase.integral.polynomial().is_none();
        if self.drives().any(|drive| !drive.cells.is_empty()) || self.phase.is_some_and(has_cells) {
            return None;
        }
        let field = self.drive.polynomials()?;
        let excess = |f: Fourier<'_>, y: f64| -> f64 {
            let waves = f.waves().filter(|wave| amplitude(wave) > 0.0);
            let grown = |n: f64| (n * y).sinh() / n - y;
            waves
                .map(|wave| amplitude(&wave) * grown(wave.n.into()))
                .sum()
        };
        let digits = (2f64.sqrt() / PROVED_TAIL).ln();
        let reach = |y: f64| {
            let own = length(field.map(|f| excess(f, y) / self.drive.unit));
            let common = self
                .phase
                .and_then(|phase| Some(phase.scale * excess(phase.integral.polynomial()?, y)));
            (self.modes * self.x * own + common.unwrap_or(0.0) + digits) / y
        };
        let heights = (0..HEIGHTS.1).map(|n| HEIGHTS.0 * 0.5f64.powi(n));
        let margin = heights.map(reach).fold(f64::INFINITY, f64::min);
        Some(self.rate() + self.operator_harmonic() + margin)
    }
}
