//! Connection matrices. They act on the row `ψ = (ψ⁺, ψ⁻)` from the right.

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::{Matrix, Side};
use crate::Error;

const ZERO: Complex64 = Complex64::ZERO;
const ONE: Complex64 = Complex64::ONE;
const I: Complex64 = Complex64::I;

/// A Stokes curve from one simple turning point, by the solution that grows along it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AiryCurve {
    /// `ψ⁺` dominates.
    Plus,
    /// `ψ⁻` dominates.
    Minus,
}

impl AiryCurve {
    /// `T₊ = [[1, 0], [−i, 1]]` or `T₋ = [[1, −i], [0, 1]]`. For solutions normalised at the turning point,
    /// `ψ_before = ψ_after T` on a clockwise crossing.
    pub fn connection(self) -> Matrix2<Complex64> {
        match self {
            AiryCurve::Plus => Matrix::new(ONE, ZERO, -I, ONE),
            AiryCurve::Minus => Matrix::new(ONE, -I, ZERO, ONE),
        }
    }
}

/// `J = [[0, i], [i, 0]]`, the connection across the cut of `√Q0`, clockwise round its turning point.
pub fn branch_cut() -> Matrix2<Complex64> {
    Matrix::new(ZERO, I, I, ZERO)
}

/// `N = diag(e^w, e^(−w))`, which moves the point of normalisation: `ψ(t, a) = ψ(t, b) N` for
/// `w = ∫ S_odd dt` from `a` to `b`.
pub fn normalisation(w: Complex64) -> Matrix2<Complex64> {
    Matrix::new(w.exp(), ZERO, ZERO, (-w).exp())
}

/// The Stokes curve that joins a turning point to its mirror image: a Landau–Zener crossing.
///
/// All about it follows from its Voros symbol `B = −e^(−β)`, whose root is taken as `√B = i e^(−β/2)`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct DegenerateCurve {
    pub(super) beta: f64,
}

impl DegenerateCurve {
    /// The curve with this `β`. For the sweep `H = v t σ1 + Δ σ3` it is `πΔ²/vħ`, to all orders.
    ///
    /// # Errors
    /// If `beta` is not positive and finite.
    pub fn new(beta: f64) -> Result<DegenerateCurve, Error> {
        if beta > 0.0 && beta.is_finite() {
            Ok(DegenerateCurve { beta })
        } else {
            Err(Error::InvalidArgument(format!(
                "beta is {beta}; it must be positive and finite"
            )))
        }
    }

    /// `B`. The probability of a transition between the levels is `|B|`.
    pub fn symbol(&self) -> f64 {
        -(-self.beta).exp()
    }

    /// `|√B|`.
    pub(super) fn amplitude(&self) -> f64 {
        (-self.beta / 2.0).exp()
    }

    /// `1 + B`, the probability of staying on a level.
    pub(super) fn survival(&self) -> f64 {
        -(-self.beta).exp_m1()
    }

    /// The angle by which `R` turns.
    pub(super) fn angle(&self) -> f64 {
        self.amplitude().atan2(self.survival().sqrt())
    }

    /// The matrix in `ψ_left = ψ_right · matrix`, for solutions that are summed on `side`:
    ///
    /// ```text
    /// T_0+ = [[1, −i√B], [i√B, 1 + B]]      T_0− = [[1 + B, −i√B], [i√B, 1]]
    /// R    = [[√(1 + B), −i√B], [i√B, √(1 + B)]]
    /// ```
    pub fn connection(&self, side: Side) -> Matrix2<Complex64> {
        let [first, second] =
            [-1.0, 1.0].map(|sign: f64| self.survival().powf((1.0 + sign * side.sign()) / 2.0));
        Matrix2::new(first, self.amplitude(), -self.amplitude(), second).map(Complex64::from)
    }

    /// `R^ν`. Half of the jump, `ν = ±½`, leads to the median sum on the curve itself.
    pub fn connection_power(&self, nu: f64) -> Matrix2<Complex64> {
        let (sin, cos) = (nu * self.angle()).sin_cos();
        Matrix2::new(cos, sin, -sin, cos).map(Complex64::from)
    }

    /// `Σ^ν = diag((1 + B)^(−ν/2), (1 + B)^(ν/2))`: the Stokes automorphism is `𝔖^ν ψ = ψ Σ^ν` on the left
    /// of the curve and `ψ Σ^(−ν)` on its right. The lateral sums are the median sum after `𝔖^(±1/2)`.
    pub fn automorphism(&self, nu: f64) -> Matrix2<Complex64> {
        normalisation((-nu / 2.0 * self.survival().ln()).into())
    }
}
