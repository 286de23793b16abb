//! The monodromy in powers of the amplitudes `√B_n`, and the resonances that they open.

use std::f64::consts::PI;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::monodromy::angle;
use super::{Approx, Cycles, Matrix, Pair, normalisation};
use crate::ball::ROUNDING;
use crate::{Error, Solver};

/// The terms of `M = Y0 (1 + X1 + X2 + …)`, with `e^(iχ_mn) = P_m ⋯ P_(n−1)` and `χ_nm = χ_mn`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Expansion {
    /// `diag(e^(iθ0), e^(−iθ0))`, the adiabatic monodromy.
    pub y0: Matrix2<Complex64>,
    /// `Σ_n i√B_n [[0, −e^(−iχ_1n)], [e^(iχ_1n), 0]]`.
    pub x1: Matrix2<Complex64>,
    /// `½ Σ_m Σ_n √B_m √B_n diag(e^(−iχ_mn), e^(iχ_mn))`.
    pub x2: Matrix2<Complex64>,
    /// A bound on the entries of all the later terms together.
    pub remainder: f64,
}

/// A period at which `θ0 = kπ`: the adiabatic levels cross, and only tunnelling keeps them apart.
///
/// The least gap, which [`Solver::gaps`] finds, is at a slightly different period, since the amplitudes
/// vary too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PhaseResonance {
    /// `k`.
    pub k: i64,
    /// `T*`.
    pub period: Approx<f64>,
    /// `δ`, the distance of `θ` from 0 or π. To first order it is `|Σ_n √B_n e^(iχ_1n)|`.
    pub distance: Approx<f64>,
    /// `Ω(k) = ωδ/2π`. The populations of the levels return after the tunnelling time `π/Ω(k)`.
    pub frequency: Approx<f64>,
}

impl Cycles {
    /// A matrix of each pair, carried back to the first pair.
    fn carried(&self, matrix: impl Fn(&Pair) -> Matrix) -> impl Iterator<Item = Matrix> {
        self.pairs.iter().map(move |pair| {
            let way = normalisation(Complex64::I * (pair.place.value - self.pairs[0].place.value));
            way.adjoint() * matrix(pair) * way
        })
    }

    /// The first terms of the median monodromy.
    pub fn expansion(&self) -> Expansion {
        let transition = |pair: &Pair| {
            let amplitude = pair.curve().amplitude();
            Matrix2::new(0.0, amplitude, -amplitude, 0.0).map(Complex64::from)
        };
        let (mut x1, mut x2) = (Matrix::zeros(), Matrix::zeros());
        for term in self.carried(transition) {
            x2 += term * (x1 + term.unscale(2.0));
            x1 += term;
        }
        // Term by term, each R is below the series of r + 2 − √(1 − r²).
        let (mut first, mut second, mut remainder) = (0.0, 0.0, 0.0);
        for curve in self.pairs.iter().map(Pair::curve) {
            let r = curve.amplitude();
            let even = r * r / (1.0 + curve.survival().sqrt());
            remainder += (remainder + second) * (r + even) + first * even + even * even / 2.0;
            second += r * (first + r / 2.0);
            first += r;
        }
        Expansion {
            y0: normalisation(Complex64::I * self.total.value),
            x1,
            x2,
            remainder,
        }
    }

    /// What `δ` would be if `θ0` were a multiple of π. It keeps its precision relative to the amplitudes.
    fn distance(&self) -> Approx<f64> {
        let jumps = self.carried(|pair| pair.curve().connection_power(pair.weight));
        let angle = angle(&jumps.fold(Matrix::identity(), |product, jump| jump * product));
        let rounding = 4.0 * ROUNDING * (1.0 + self.total.value.abs());
        let errors = (self.pairs.iter()).map(|pair| pair.error(pair.place.error + rounding));
        let underflow = f64::MIN_POSITIVE * self.pairs.len() as f64;
        Approx::new(angle.min(PI - angle), errors.sum::<f64>() + underflow)
    }
}

/// Solves the phase condition `θ0(T) = kπ`, for the `k` that is nearest at the period `near`.
///
/// The series are summed or cut as in [`Cycles`].
///
/// # Errors
/// As [`Cycles::new`]; also if the condition has no root there, as happens at short periods.
pub fn phase_resonance(solver: &Solver, near: f64) -> Result<PhaseResonance, Error> {
    let mut cycles = Cycles::new(solver, near)?;
    let k = (cycles.total.value / PI).round().max(1.0);
    for _ in 0..40 {
        let (period, total) = (cycles.period, cycles.total);
        // Wide enough to see past the small jumps of a sum from one truncation to another.
        let later = Cycles::new(solver, period * 1.001)?;
        let slope = (later.total.value - total.value) / (later.period - period);
        let miss = total.value - k * PI;
        if miss.abs() <= (8.0 * ROUNDING * k * PI).max(1e-9 * total.error.min(1.0)) {
            let shift = (1.5 * (miss.abs() + total.error) / slope.abs()).min(period);
            let distance = cycles.distance();
            let drift = cycles.drift(&later) * shift;
            let distance = Approx::new(distance.value, (distance.error + drift).min(PI / 2.0));
            let frequency = distance.scaled(period.recip());
            return Ok(PhaseResonance {
                k: k as i64,
                period: Approx::new(period, shift),
                distance,
                frequency: Approx::new(
                    frequency.value,
                    (distance.error + frequency.value * shift) / (period - shift),
                ),
            });
        }
        let next = period - miss / slope;
        if !(next > period / 2.0 && next < 2.0 * period) {
            break;
        }
        cycles = Cycles::new(solver, next)?;
    }
    Err(Error::NotSummable(format!(
        "the adiabatic phase does not pass through {k}*pi near T = {near}; take a longer period, or \
         `Solver::gaps`"
    )))
}

impl Cycles {
    /// Twice the most that `δ` can change per unit of period, judged from a slightly `later` one.
    fn drift(&self, later: &Cycles) -> f64 {
        if self.pairs.len() != later.pairs.len() {
            return f64::INFINITY;
        }
        let changes = self.pairs.iter().zip(&later.pairs).map(|(now, then)| {
            let exponent = (then.beta.value - now.beta.value).abs() / 2.0;
            let turn = 2.0 * (then.place.value - now.place.value).abs();
            now.curve().angle().tan() * (exponent + turn)
        });
        2.0 * changes.sum::<f64>() / (later.period - self.period)
    }
}
