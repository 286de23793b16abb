//! What the drives of one model have in common over a range of parameters.

use super::{Drive, Symmetry};
use crate::Error;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::region::Region;

/// The three roundings from a period to its slowness, which are part of the floor.
pub(crate) const SLOWNESS_ROUNDING: f64 = 3.0 * ROUNDING;

impl Drive {
    /// The symmetries that hold whatever the values of the constants in `table`.
    pub(crate) fn symmetry_throughout(&self, table: &[Region]) -> Symmetry {
        let pattern = |&constant| Ball::exact(f64::from(constant != Region::ZERO));
        let constants: Vec<Ball> = table.iter().map(pattern).collect();
        let field = self.program.polynomials(&constants);
        field.map_or(Symmetry::default(), Symmetry::of)
    }

    /// Moves `mean_trace` alone to other values, which are finite. The rest is then out of date.
    #[inline]
    pub(crate) fn set_trace(&mut self, parameters: &[f64], period: f64) -> Result<(), Error> {
        self.set_constants(parameters, period)?;
        self.mean_trace = self.measure_trace(period)?;
        Ok(())
    }

    /// The part of the floor that every drive of this period shares, as their units differ by powers of two.
    pub(crate) fn shared_floor(&self, x: f64, span: f64) -> f64 {
        match (self.unit / self.hbar).is_normal() {
            true => SLOWNESS_ROUNDING * self.action * x * (span / std::f64::consts::TAU),
            false => 0.0,
        }
    }
}
