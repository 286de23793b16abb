//! The monodromy as a product of connection and normalisation matrices.

use std::f64::consts::PI;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::{
    Approx, Cycles, DegenerateCurve, FORMULA_ROUNDING, MAX_UNITARY_ERROR, Matrix, Pair, Side,
    normalisation,
};

/// What each pair adds to the rounding of the monodromy: two short formulas, its matrix and the product.
const STEP_ROUNDING: f64 = 2.0 * FORMULA_ROUNDING;

impl Pair {
    /// The most that the angle of `R` can be, and the error of that angle.
    fn angle_bounds(&self) -> (f64, f64) {
        let [least, angle, most] = self.betas().map(|beta| DegenerateCurve { beta }.angle());
        (
            most,
            (most - angle).max(angle - least) + FORMULA_ROUNDING * most,
        )
    }

    /// The error of `N⁻¹ R N`, if the phase `φ` of `N` has `phase_error`. Its off-diagonal entries hold
    /// `e^(±2iφ)`, which moves by at most twice that error, and never by more than 2.
    pub(super) fn error(&self, phase_error: f64) -> f64 {
        let (most, error) = self.angle_bounds();
        error + 2.0 * most * phase_error.min(1.0)
    }

    /// `N R`, or `N T_0±`, where `phase` is summed on the same side.
    pub(super) fn step(&self, phase: Complex64, side: Side) -> Matrix {
        let connection = match side {
            Side::Median => self.curve().connection_power(self.connection_power),
            _ => self.curve().connection(side),
        };
        normalisation(Complex64::I * phase) * connection
    }
}

/// `θ` in `[0, π]` for a matrix in SU(2). Unlike the arc cosine it keeps its digits at a resonance.
pub(super) fn angle(m: &Matrix) -> f64 {
    m[(0, 0)].im.hypot(m[(0, 1)].norm()).atan2(m[(0, 0)].re)
}

impl Cycles {
    /// The error of the median monodromy, if the offset of every pair has `common_error` besides its own.
    fn monodromy_error(&self, common_error: f64) -> f64 {
        let pairs = self.pairs.iter();
        let errors = pairs.map(|pair| pair.error(pair.offset.error + common_error) + STEP_ROUNDING);
        // A faint harmonic opens gaps at first order, but shifts the phases only at second. The series of
        // the frame has it at first order, so its error is counted too.
        let error = self.total.error + self.base.frame.error + errors.sum::<f64>();
        error + FORMULA_ROUNDING * (1.0 + self.total.value.abs())
    }

    /// The monodromy of the solutions that are summed on `side`, to the left of the first crossing.
    ///
    /// The median one is `M = N_N R_N ⋯ N_1 R_1`, with `N_n = diag(√P_n, 1/√P_n)`, and is unitary. The
    /// lateral ones `M_0±` have `T_0±` for `R`, and laterally summed phases. All three have the same
    /// trace, since `M = Σ_1^(±1/2) M_0± Σ_1^(∓1/2)`.
    pub fn monodromy(&self, side: Side) -> Approx<Matrix2<Complex64>> {
        let Some(first) = self.pairs.first() else {
            let adiabatic = normalisation(Complex64::I * self.total.value);
            return Approx::new(adiabatic, self.monodromy_error(0.0));
        };
        let steps = self.pairs.iter().zip(self.phases(side));
        let product = steps.fold(Matrix::identity(), |product, (pair, phase)| {
            pair.step(phase.value, side) * product
        });
        let error = self
            .monodromy_error(first.offset.error)
            .min(MAX_UNITARY_ERROR);
        if side == Side::Median {
            return Approx::new(product, error);
        }
        let (most, angle_error) = first.angle_bounds();
        Approx::new(product, (error + angle_error / most.cos()) / most.cos())
    }

    /// `θ` in `[0, π]`, with `cos θ = ½ tr M`. The quasi-energies are `±ħθ/T`.
    pub fn theta(&self) -> Approx<f64> {
        let theta = angle(&self.monodromy(Side::Median).value);
        Approx::new(theta, self.monodromy_error(0.0).min(PI))
    }
}
