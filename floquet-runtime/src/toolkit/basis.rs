//! The basis `G(t)` that the monodromy belongs to.

use std::f64::consts::TAU;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::{
    Approx, Cycles, FORMULA_ROUNDING, MAX_UNITARY_ERROR, Matrix, Side, normalisation,
    with_automatic_method,
};
use crate::Error;

/// The rounding of a basis per radian of phase: that of four short formulas, for its four factors.
const BASIS_ROUNDING: f64 = 4.0 * FORMULA_ROUNDING;

impl Cycles {
    /// `G(t) = (Ψ⁺, Ψ⁻)`, the unitary matrix of solutions with `G(t + T) = G(t) M` and
    /// `U(t, 0) = G(t) G(0)⁻¹`, for the median monodromy `M`. `f0` is left out.
    ///
    /// Just before the first crossing its columns are the median-summed WKB solutions, normalised at
    /// that pair, with `Ψ⁺` on the lower level. The series are summed at a time far from every
    /// crossing, and the solver propagates the result to `t`, so the error is as small next to a crossing
    /// as anywhere.
    ///
    /// # Errors
    /// If `t` is not finite, or past the solver's limit on the phase.
    pub fn basis(&self, t: f64) -> Result<Approx<Matrix2<Complex64>>, Error> {
        let base = &self.base;
        let mut basis = base.frame.value.matrix();
        basis.swap_columns(0, 1);
        basis *= normalisation(-Complex64::I * base.phase_to_next.value);
        let mut error = base.frame.error + base.phase_to_next.error;
        for pair in self.pairs[..base.next].iter().rev() {
            basis *= pair.step(pair.phase.value.into(), Side::Median);
            error += pair.phase.error + pair.error(0.0);
        }
        let start = self.period * base.s / TAU;
        let propagator = with_automatic_method(&self.solver).unitary(self.period, t, start)?;
        error += propagator.error() + BASIS_ROUNDING * (1.0 + self.total.value.abs());
        Ok(Approx::new(
            propagator.matrix() * basis,
            error.min(MAX_UNITARY_ERROR),
        ))
    }

    /// `G_P`, the median sum of the WKB solutions on the Stokes curve of pair `index`, where it meets the
    /// real axis. They are normalised at that pair.
    ///
    /// It lies half way through the jump: there the sum from the left is `G_P R^(1/2)`, and the sum from
    /// the right is `G_P R^(−1/2)`.
    ///
    /// # Errors
    /// If there is no such pair.
    pub fn basis_on_curve(&self, index: usize) -> Result<Approx<Matrix2<Complex64>>, Error> {
        let Some(own) = self.pairs.get(index) else {
            return Err(Error::InvalidArgument(format!(
                "there is no pair {index}; the drive has {} active pairs, counted from 0",
                self.pairs.len()
            )));
        };
        let first = self.basis(self.period * own.crossing / TAU)?;
        let (mut earlier_crossings, mut error) = (Matrix::identity(), first.error + own.error(0.0));
        for pair in &self.pairs[..index] {
            earlier_crossings =
                pair.step(pair.phase.value.into(), Side::Median) * earlier_crossings;
            error += pair.phase.error + pair.error(0.0);
        }
        let median = first.value * earlier_crossings.adjoint() * own.curve().connection_power(-0.5);
        Ok(Approx::new(median, error.min(MAX_UNITARY_ERROR)))
    }
}
