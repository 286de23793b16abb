//! The functions of time whose lines are wanted, and what is known of their bandwidth before they are computed.

use super::phase::{CommonPhase, amplitude};
use crate::math::ball::ROUNDING;
use crate::math::fourier::Fourier;
use crate::math::quaternion::length;
use crate::model::drive::Drive;

/// The amplitude, for each unit of a signal's size, that the lines past [`Signal::proved_reach`] have together.
pub(super) const PROVED_TAIL: f64 = ROUNDING;
/// The heights of the strips that are tried fall from this one by halves, down to 0.002.
const HEIGHTS: (f64, i32) = (8.0, 13);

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
