//! The part of `∫f0 dt/ħ` that is periodic. It is common to both modes, and gives them sidebands of its own.

use std::f64::consts::TAU;

use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{Nodes, lebesgue};
use crate::math::fourier::Wave;
use crate::math::quaternion::length;
use crate::model::drive::{Cell, Drive, TraceIntegral};

/// A cell's disc is four times as wide as the cell, so by Schwarz's lemma this much of its swing is reached inside.
pub(super) const INNER_SWING: f64 = 0.25;
/// The Chebyshev terms of the integral over a cell. They fall as `(4 + √15)^−k`, to 1e-18 of its size.
const TERMS: usize = 20;
/// The roundings of the mean's product with `s`, of the difference and of the scale.
const ROUNDINGS: f64 = 6.0;

pub(super) struct CommonPhase {
    pub(super) integral: TraceIntegral,
    mean: f64,
    /// Each cell of an `f0` that is no polynomial, and the series of `∫(f0 − mean) ds` there, without the kicks.
    pub(super) cells: Vec<(Cell, Vec<[f64; 1]>)>,
    /// The time of each kick, and what it adds.
    kicks: Vec<(f64, f64)>,
    /// `T/2πħ`.
    pub(super) scale: f64,
    /// A bound on its slope in `s`.
    pub(super) rate: f64,
    pub(super) harmonic: f64,
    pub(super) error: f64,
}

pub(super) fn amplitude(wave: &Wave) -> f64 {
    length([wave.cos.mid, wave.sin.mid, 0.0])
}

impl CommonPhase {
    /// `None` if `f0` is constant.
    pub(super) fn new(drive: &Drive, period: f64) -> Result<Option<CommonPhase>, Error> {
        let (integral, mean) = (TraceIntegral::new(drive)?, drive.mean_trace.mid);
        let (mut swing, mut harmonic, mut cells) = (0.0f64, 0, Vec::new());
        if let Some(f0) = integral.polynomial() {
            swing = (f0.mean().mid - mean).abs();
            for wave in f0.waves().filter(|wave| amplitude(wave) > 0.0) {
                (swing, harmonic) = (swing + amplitude(&wave), wave.n);
            }
        }
        let nodes = Nodes::new(TERMS);
        for cell in integral.cells().filter(|cell| cell.width() > 0.0) {
            let half = cell.width() / 2.0;
            let times = nodes.iter().map(|t| cell.start + half * (1.0 + t));
            let series = nodes.fit(times.map(|s| [integral.between_kicks(s) - mean * s]));
            // The cell's own bound is loose if the mean is large, and Markov's is if the cell is thin.
            let inside = if cell.rough { 1.0 } else { INNER_SWING } * cell.swing;
            let slopes = (0u32..)
                .zip(&series)
                .map(|(k, [term])| f64::from(k * k) * term.abs());
            swing =
                swing.max(((cell.centre[0] - mean).abs() + inside).min(slopes.sum::<f64>() / half));
            cells.push((*cell, series));
        }
        let kicks = drive.kicks.iter().filter(|kick| kick.trace.mid != 0.0);
        let kicks = Vec::from_iter(kicks.map(|kick| (kick.s(), kick.trace.mid / drive.hbar)));
        let (growth, roundings) = match cells.is_empty() {
            true => (1.0, ROUNDINGS),
            false => (lebesgue(TERMS), ROUNDINGS + TERMS as f64),
        };
        let rounding =
            2.0 * drive.mean_trace.radius + ROUNDING * (ROUNDINGS * mean.abs() + roundings * swing);
        let scale = period / TAU / drive.hbar;
        Ok(
            (swing > 0.0 || !kicks.is_empty() || !cells.is_empty()).then(|| CommonPhase {
                error: scale * growth * (integral.error() + TAU * rounding),
                rate: scale * swing,
                harmonic: harmonic.into(),
                integral,
                mean,
                cells,
                kicks,
                scale,
            }),
        )
    }

    pub(super) fn at(&self, s: f64) -> f64 {
        let index = self.cells.partition_point(|(cell, _)| cell.end < s);
        let between = match self.cells.get(index).or(self.cells.last()) {
            None => self.integral.between_kicks(s) - self.mean * s,
            Some((cell, series)) => {
                // Clenshaw's recurrence.
                let t = (2.0 * (s - cell.start) / cell.width() - 1.0).clamp(-1.0, 1.0);
                let step = |(near, far): (f64, f64), &[term]: &[f64; 1]| {
                    (2.0 * t * near + (term - far), near)
                };
                let (near, far) = series.iter().rev().fold((0.0, 0.0), step);
                near - t * far
            }
        };
        let passed = self.kicks.iter().filter(|kick| kick.0 < s);
        passed.fold(self.scale * between, |sum, kick| sum + kick.1)
    }
}
