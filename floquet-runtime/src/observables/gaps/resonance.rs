//! One row of the table of resonances.

use std::f64::consts::{LN_2, LN_10, PI};
use std::fmt;

use super::extrema::Minimum;
use super::sine::{Sine, unscaled};
use crate::Method;

/// What is known of whether the quasi-energies cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GapKind {
    /// They do not: the gap exceeds its error.
    Avoided,
    /// They do, as a symmetry or a closed form proves.
    Exact,
    /// The gap is within its error of zero, and nothing proves a crossing.
    Unresolved,
}

impl GapKind {
    /// The name used in tables.
    pub fn name(self) -> &'static str {
        match self {
            GapKind::Avoided => "avoided",
            GapKind::Exact => "exact",
            GapKind::Unresolved => "unresolved",
        }
    }
}

impl fmt::Display for GapKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A local minimum over `T` of the distance `d` of `θ` from 0 or π.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Resonance {
    /// The period `T` of the minimum.
    pub period: f64,
    /// `θ` there: `d` or `π − d`.
    pub theta: f64,
    /// `2ħd/T`, the splitting of the quasi-energies. Zero at an exact crossing, and below the range of `f64`.
    pub gap: f64,
    /// The logarithm of the gap, which goes on where the gap underflows. `−∞` at an exact crossing.
    pub log10_gap: f64,
    /// `2πħ/gap`, the period of the population's oscillation. Infinite if it is past the range of `f64`.
    pub tunnelling_time: f64,
    /// A bound on the absolute error of `gap`.
    pub error: f64,
    /// The logarithm of that bound, before it is rounded up into the range of `f64`.
    pub log10_error: f64,
    /// `error/gap`, also where both underflow. It is 0 at an exact crossing. For an unresolved gap it is
    /// 1 or more, and infinite if the gap came out as zero. It is never NaN.
    pub relative_error: f64,
    /// Whether the crossing is avoided.
    pub kind: GapKind,
    /// The method that gave the gap.
    pub method: Method,
}

impl Resonance {
    /// `Avoided` or `Unresolved`, by the size of the error.
    pub(super) fn new(minimum: &Minimum, sine: Sine, method: Method, hbar: f64) -> Resonance {
        let Minimum { period, spread, .. } = *minimum;
        let (scale, size) = (sine.scale, unscaled(sine.value, sine.scale));
        let (distance, error) = match size {
            _ if sine == Sine::of(minimum) => (minimum.distance, minimum.error),
            ..1e-8 => (sine.value, sine.error),
            _ => (
                sine.value * (size.asin() / size),
                sine.error * (1.0 + 4.0 * size),
            ),
        };
        // The gap is taken at the true minimum, whose period is only known to within `spread`.
        let stretch = spread / (period - spread).max(minimum.earliest);
        let log_rate = LN_2 + hbar.ln() - period.ln();
        let rounding = f64::EPSILON * (4.0 + 2.0 * (scale.abs() + log_rate.abs()));
        let error = error + (distance + error) * (stretch + rounding);
        let energy = |angle: f64| match 2.0 * angle * (hbar / period) {
            energy if energy.is_normal() => unscaled(energy, scale),
            _ => unscaled(angle, scale + log_rate),
        };
        let log10 = |angle: f64| (angle.ln() + scale + log_rate) / LN_10;
        let angle = unscaled(distance, scale);
        Resonance {
            period,
            theta: if minimum.near_pi { PI - angle } else { angle },
            gap: energy(distance),
            log10_gap: log10(distance),
            tunnelling_time: unscaled(PI * (period / distance), -scale),
            error: energy(error).next_up(),
            log10_error: log10(error),
            relative_error: match distance > 0.0 {
                true => error / distance,
                false => f64::INFINITY,
            },
            kind: match distance > error {
                true => GapKind::Avoided,
                false => GapKind::Unresolved,
            },
            method,
        }
    }

    /// The same resonance as an exact crossing. The error still covers the gap that a symmetry broken
    /// by rounding alone would leave.
    pub(super) fn closed(self) -> Resonance {
        let excess = 10f64.powf(self.log10_gap - self.log10_error);
        Resonance {
            theta: (self.theta / PI).round() * PI,
            gap: 0.0,
            log10_gap: f64::NEG_INFINITY,
            tunnelling_time: f64::INFINITY,
            error: self.error + self.gap,
            log10_error: self.log10_error + excess.ln_1p() / LN_10,
            relative_error: 0.0,
            kind: GapKind::Exact,
            ..self
        }
    }
}
