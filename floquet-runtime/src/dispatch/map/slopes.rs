//! What lets the derivatives of `U` be interpolated with it.
//!
//! By Duhamel's formula the derivative over a stretch is at most `∫|∂g| ds` times the bound on `U`. If `∂g` is affine
//! along an axis, it is at most `1 + |z|` times as large at the complex position `z` as it is on the tile.

use super::Map;
use super::growth::Growth;
use super::tile::Tile;
use crate::math::ball::Ball;
use crate::math::region::Region;
use crate::model::drive::{Drive, Symmetry};

impl Map<'_> {
    /// The symmetries that the field and its derivatives share throughout the tile.
    pub(super) fn shared_symmetry(&self, tile: &Tile) -> Symmetry {
        let columns = tile.regions(None, 1.0, 0.0);
        let (&period, parameters) = columns.split_last().expect("the period is a column");
        let drives = || {
            std::iter::once(self.drive)
                .chain(self.variations.iter().map(|variation| &variation.drive))
        };
        let pattern = |drive: &Drive| -> Vec<Ball> {
            let table = drive.program.regions(parameters, period, drive.hbar);
            table
                .iter()
                .map(|&constant| Ball::exact(f64::from(constant != Region::ZERO)))
                .collect()
        };
        let patterns: Vec<Vec<Ball>> = drives().map(pattern).collect();
        Symmetry::shared(
            drives()
                .zip(&patterns)
                .map(|(drive, pattern)| drive.program.polynomials(pattern)),
        )
    }

    /// For each variable a bound on `|∂g|` over the tile, if all are affine along each axis.
    pub(super) fn slope_peaks(&self, tile: &Tile, symmetry: Symmetry) -> Option<Vec<f64>> {
        let peak = |drive| {
            let growth = Growth::new(tile, drive, Some(symmetry), false, false);
            growth
                .is_affine
                .then_some(growth.peak.max(f64::MIN_POSITIVE))
        };
        self.variations
            .iter()
            .map(|variation| peak(&variation.drive))
            .collect()
    }
}
