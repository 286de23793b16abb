//! The periodic solution from its harmonics, for eight sets of parameters at once.
//!
//! With constant losses `K = −Γ + Ω ×`, `r = Σ r_k e^(iks)` and the field's rotation `w = Σ w_m e^(ims)`,
//!
//! ```text
//! (ik − K) r_k − Σ_m w_m × r_(k−m) = b δ_k0          r_(−k) = conj r_k
//! ```
//!
//! Let `ρ` be the residual, `Γ ≥ diag γ_i`, and `γ` the least of these. The error is then at most `√(Σ_i ‖ρ_i‖²/γ_i γ)`,
//! however the harmonics were found: in the mean for the 2-norm over `k`, and at any time for the 1-norm.

mod elimination;
mod lanes;

use std::f64::consts::TAU;

use nalgebra::Vector3;
use num_complex::Complex64;

use self::elimination::Elimination;
use super::affine::{Augmented, Point, linear};
use super::drives::Drives;
use super::term::{ROLES, Role, least_rate};
use crate::math::TINY;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::jets::Points;
use crate::math::quaternion::length;
use crate::math::simd::{LANES, Level};
use crate::model::drive::{Drive, PHASE_ROUNDING};

/// The highest harmonic of the field. The cost grows as its square, and past this steps are as fast.
const MAX_BAND: usize = 4;
/// The rounding of a residual, over the sizes of its terms. Modelled: the long accuracy run checks it.
const RESIDUAL_ROUNDING: f64 = 4.0 * ROUNDING;
/// That of each product with `e^(is)` in the sum of the series.
const WAVE_ROUNDING: f64 = 5.0 * ROUNDING;
/// Bessel functions of the argument `z` fall by `e^L` within `MARGIN + ∛(L² z)` orders past `z`.
const MARGIN: f64 = 2.0;

/// What of the series is wanted.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Sum {
    Mean,
    Whole,
}

/// The error of a coefficient, with the roundings of its factor and of a product with it.
fn doubt(ball: Ball) -> f64 {
    ball.radius + (PHASE_ROUNDING + RESIDUAL_ROUNDING) * ball.mid.abs()
}

/// Losses that do not depend on time and damp every mode.
#[derive(Clone, Copy, Default)]
pub(super) struct ConstantLosses {
    /// `[K | b]`, and the error of each entry.
    matrix: Augmented,
    errors: Augmented,
    /// `γ_i`.
    rates: Vector3<f64>,
    /// `|Ω|`.
    precession: f64,
}

impl ConstantLosses {
    /// In the user's units, from the four vectors, if they are such.
    pub(super) fn of(vectors: &[Drive]) -> Option<ConstantLosses> {
        let (mut all, mut rates, mut doubts) = (
            ConstantLosses::default(),
            Augmented::zeros(),
            Augmented::zeros(),
        );
        for (drive, &role) in vectors.iter().zip(&ROLES[1..]) {
            let vector = drive.polynomials().filter(|_| drive.harmonic == 0)?;
            let value = vector.map(|part| part.mean().mid);
            let error = vector.map(|part| part.amplitudes.iter().copied().map(doubt).sum());
            let (matrix, errors) = (role.matrix(value), role.matrix(error).abs());
            (all.matrix, all.errors) = (all.matrix + matrix, all.errors + errors);
            match role {
                Role::Decay | Role::Mixing => (rates, doubts) = (rates - matrix, doubts + errors),
                Role::Precession => all.precession = length(value),
                _ => {}
            }
        }
        // Gershgorin's discs keep each axis apart, which pays unless they lose most of the least rate.
        let discs = linear(&rates).diagonal() * 2.0 - rates.abs().column_sum();
        let discs = discs - doubts.column_sum();
        let least = least_rate(&linear(&rates)) - doubts.norm();
        all.rates = if 2.0 * discs.min() >= least {
            discs
        } else {
            Vector3::repeat(least)
        };
        (all.rates.min() > 0.0).then_some(all)
    }
}

/// The size of the equations of one set of parameters.
#[derive(Clone, Copy)]
pub(crate) struct Shape {
    pub(crate) band: usize,
    pub(crate) highest: f64,
}

/// Eight equations.
#[derive(Default)]
pub(crate) struct Balance {
    system: Elimination,
    /// For each lane, in the units of `d/ds`: the error of each entry of the equation, and `γ_i`.
    doubts: [(Augmented, Vector3<f64>); LANES],
    /// The last margin, and what it was for. A line of a map often keeps it.
    last_margin: ([f64; 3], f64),
}

impl Balance {
    /// How many harmonics past the field's largest rate it takes for the residual to fall to `allowed`.
    fn margin(&mut self, given @ [swing, allowed, width]: [f64; 3]) -> f64 {
        if self.last_margin.0 != given {
            let fall = (swing / allowed).ln().clamp(1.0, -ROUNDING.ln());
            self.last_margin = (
                given,
                width * (MARGIN + (fall * fall * swing / width).cbrt()),
            );
        }
        self.last_margin.1
    }

    /// Puts an equation in `lane`, if its field is a polynomial, its losses are constant and damp every mode, and its
    /// shape is `accepted`. All lanes must be of one model.
    pub(crate) fn load(
        &mut self,
        lane: usize,
        drives: &Drives,
        tolerance: f64,
        accepted: impl Fn(Shape) -> bool,
    ) -> Option<()> {
        let (drive, losses) = (drives.field(), drives.constant_losses.as_ref()?);
        let field = drive.polynomials().filter(|_| !drive.is_kicked())?;
        let band = field
            .iter()
            .filter_map(|f| f.harmonics.last())
            .fold(1, |band, &n| band.max(n as usize));
        let (time, factor) = (
            drives.period / TAU,
            Role::Field.factor(drives.period, drive.hbar),
        );
        let [turning, swing] = [drive.peak, drive.swing].map(|size| size * drive.unit * factor);
        let (rates, width) = (losses.rates * time, band as f64);
        let margin = self.margin([swing, tolerance * rates.min(), width]);
        let highest = match swing > 0.0 {
            true => (turning + losses.precession * time + margin).ceil(),
            false => width,
        };
        (band <= MAX_BAND && accepted(Shape { band, highest })).then_some(())?;

        let errors = field.map(|f| factor * f.amplitudes.iter().copied().map(doubt).sum::<f64>());
        self.doubts[lane] = (
            losses.errors * time + Role::Field.matrix(errors).abs(),
            rates,
        );
        let system = &mut self.system;
        (system.band, system.highest.0[lane]) = (band, highest);
        for (axis, component) in field.into_iter().enumerate() {
            system.turning[0][axis].re.0[lane] = -component.mean().mid * factor;
            for wave in component.waves() {
                system.driven[wave.n as usize][axis] = true;
                let own = &mut system.turning[wave.n as usize][axis];
                (own.re.0[lane], own.im.0[lane]) =
                    (-wave.cos.mid * factor / 2.0, wave.sin.mid * factor / 2.0);
            }
            for (column, entry) in system.losses[axis].iter_mut().enumerate() {
                entry.0[lane] = losses.matrix[(axis, column)] * time;
            }
            system.drift[axis].re.0[lane] = losses.matrix[(axis, 3)] * time;
        }
        Some(())
    }

    /// Solves the first `count` lanes, each as it would be alone. Returns the number of harmonics that they have.
    pub(crate) fn solve(&mut self, level: Level, count: usize, sum: Sum) -> u64 {
        self.system.highest.0[count..].fill(0.0);
        self.system.solve(level, sum);
        self.system.highest.0.iter().sum::<f64>() as u64
    }

    /// Those of `ρ_k`, `r_k` and `k r_k`, with what their squares may have lost to underflow.
    fn norms(&self, lane: usize) -> [Vector3<f64>; 3] {
        (self.system.norms.each_ref())
            .map(|norms| Vector3::from_fn(|axis, _| norms[axis].0[lane] + TINY.sqrt()))
    }

    fn error(&self, lane: usize) -> f64 {
        let ([residual, state, slope], (errors, rates)) = (self.norms(lane), &self.doubts[lane]);
        let residual = residual + errors * state.push(1.0) + slope * RESIDUAL_ROUNDING;
        residual
            .component_div(rates)
            .dot(&(residual / rates.min()))
            .sqrt()
    }

    /// After a solution for [`Sum::Mean`].
    pub(crate) fn mean(&self, lane: usize) -> Point {
        let mean = &self.system.harmonics[self.system.band];
        let vector = Vector3::from_fn(|axis, _| mean[axis].re.0[lane]);
        Point {
            vector,
            error: self.error(lane),
        }
        .in_ball()
    }

    /// After one for [`Sum::Whole`].
    pub(crate) fn series(&self, lane: usize) -> Periodic {
        let own =
            &self.system.harmonics[self.system.band..][..=self.system.highest.0[lane] as usize];
        let [_, size, speed] = self.norms(lane).map(|norms| norms.norm());
        Periodic {
            harmonics: own
                .iter()
                .map(|own| own.map(|part| part.lane(lane)).into())
                .collect(),
            speed,
            error: self.error(lane) + WAVE_ROUNDING * (speed + size),
        }
    }
}

/// A periodic solution.
pub(crate) struct Periodic {
    /// `r_k` from `k = 0` on.
    harmonics: Vec<Vector3<Complex64>>,
    /// A bound on the series' derivative, and one on its error.
    speed: f64,
    error: f64,
}

impl Periodic {
    /// At a time that is within `doubt` of `s`.
    pub(crate) fn at(&self, s: f64, doubt: f64) -> Point {
        let wave = Complex64::cis(s);
        let sum = (self.harmonics[1..].iter().rev())
            .fold(Vector3::zeros(), |sum: Vector3<Complex64>, own| {
                (sum + own) * wave
            });
        let vector = self.harmonics[0].zip_map(&sum, |mean, sum| mean.re + 2.0 * sum.re);
        Point {
            vector,
            error: self.error + self.speed * doubt,
        }
        .in_ball()
    }
}
