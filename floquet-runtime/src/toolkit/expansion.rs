//! The monodromy in powers of the amplitudes `√B_n`, and the resonances that they open.

use std::f64::consts::PI;

use nalgebra::Matrix2;
use num_complex::Complex64;

use super::monodromy::angle;
use super::{Approx, Cycles, FORMULA_ROUNDING, Matrix, Pair, normalisation};
use crate::{Error, Solver};

/// Newton steps on `θ0(T) = kπ`. It is nearly linear in `T`, so a root takes a few; this ends a search for none.
const MAX_NEWTON_STEPS: usize = 40;
/// The ratio of the two periods that give the slope: wide enough that the small jumps of a sum, where its
/// order of truncation changes, do not spoil it.
const SLOPE_PERIOD_RATIO: f64 = 1.001;
/// A step that changes the period by this factor has left the resonance that was asked for.
const MAX_PERIOD_FACTOR: f64 = 2.0;
/// The root is reached at the rounding of two short formulas, `θ0` and `kπ`.
const ROOT_ROUNDING: f64 = 2.0 * FORMULA_ROUNDING;
/// Or at this share of the error of `θ0`, so that a cut series, whose error is large, gets its own root to
/// many digits. `truncated_series_give_the_known_resonances` needs them.
const ROOT_ERROR_SHARE: f64 = 1e-9;
/// On the error of the period: the slope is a secant, and may be half as steep again as at the root.
const SLOPE_SAFETY: f64 = 1.5;
/// On the rate of change of `δ`, which is also a secant. Empirical; `four_pairs_interfere` checks the bound.
const RATE_SAFETY: f64 = 2.0;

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
    /// A matrix of each pair, in the basis of solutions that are normalised at the first pair.
    fn at_first_pair(&self, matrix: impl Fn(&Pair) -> Matrix) -> impl Iterator<Item = Matrix> {
        self.pairs.iter().map(move |pair| {
            let shift =
                normalisation(Complex64::I * (pair.offset.value - self.pairs[0].offset.value));
            shift.adjoint() * matrix(pair) * shift
        })
    }

    /// The first terms of the median monodromy.
    pub fn expansion(&self) -> Expansion {
        let transition = |pair: &Pair| {
            let amplitude = pair.curve().amplitude();
            Matrix2::new(0.0, amplitude, -amplitude, 0.0).map(Complex64::from)
        };
        let (mut x1, mut x2) = (Matrix::zeros(), Matrix::zeros());
        for term in self.at_first_pair(transition) {
            x2 += term * (x1 + term.unscale(2.0));
            x1 += term;
        }
        // With r = |√B|, each order of R is at most that of 1 + r + (1 − √(1 − r²)) in norm. The product of
        // these, less its orders up to the second, bounds the remainder.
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
        let jumps = self.at_first_pair(|pair| pair.curve().connection_power(pair.connection_power));
        let angle = angle(&jumps.fold(Matrix::identity(), |product, jump| jump * product));
        let rounding = FORMULA_ROUNDING * (1.0 + self.total.value.abs());
        let errors = (self.pairs.iter()).map(|pair| pair.error(pair.offset.error + rounding));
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
    for _ in 0..MAX_NEWTON_STEPS {
        let (period, total) = (cycles.period, cycles.total);
        let later = Cycles::new(solver, period * SLOPE_PERIOD_RATIO)?;
        let slope = (later.total.value - total.value) / (later.period - period);
        let residual = total.value - k * PI;
        if residual.abs() <= (ROOT_ROUNDING * k * PI).max(ROOT_ERROR_SHARE * total.error.min(1.0)) {
            let shift = (SLOPE_SAFETY * (residual.abs() + total.error) / slope.abs()).min(period);
            let distance = cycles.distance();
            let drift = cycles.distance_rate(&later) * shift;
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
        let next = period - residual / slope;
        if !(next > period / MAX_PERIOD_FACTOR && next < MAX_PERIOD_FACTOR * period) {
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
    /// A bound on `|dδ/dT|`, from the changes of each `β` and phase up to a slightly `later` period.
    fn distance_rate(&self, later: &Cycles) -> f64 {
        if self.pairs.len() != later.pairs.len() {
            return f64::INFINITY;
        }
        let changes = self.pairs.iter().zip(&later.pairs).map(|(now, then)| {
            let exponent = (then.beta.value - now.beta.value).abs() / 2.0;
            let turn = 2.0 * (then.offset.value - now.offset.value).abs();
            now.curve().angle().tan() * (exponent + turn)
        });
        RATE_SAFETY * changes.sum::<f64>() / (later.period - self.period)
    }
}
