//! One row of the table of resonances.

use std::f64::consts::{LN_2, LN_10, PI};
use std::fmt;

use super::extrema::Minimum;
use super::sine::{Sine, unscaled};
use crate::Method;
use crate::math::ball::ROUNDING;

/// Below this, `asin x = x` to rounding: the next term is `x³/6`.
const SMALL_SINE: f64 = 1e-8;
/// The roundings on the way from `d` to the gap, and for each unit of the logarithms that it passes through.
const ROUNDINGS: [f64; 2] = [8.0, 4.0];

/// What is known of whether the quasi-energies cross.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum GapKind {
    /// They do not: the gap exceeds its error.
    Avoided,
    /// They do, as a symmetry of the field proves.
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

/// A local minimum, over `T` or over a parameter, of the gap `2ħd/T`, where `d` is the distance of `θ` from 0 or π.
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

/// A resonance along a parameter, at a fixed period.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Crossing {
    /// The parameter's value at the minimum of the gap.
    pub value: f64,
    /// The gap there.
    pub resonance: Resonance,
}

impl Resonance {
    /// `Avoided` or `Unresolved`, by the size of the error.
    pub(super) fn new(minimum: &Minimum, sine: Sine, method: Method, hbar: f64) -> Resonance {
        let period = minimum.period;
        let (scale, size) = (sine.scale, unscaled(sine.value, sine.scale));
        let (distance, error) = match size {
            _ if sine == Sine::of(minimum) => (minimum.distance, minimum.error),
            ..SMALL_SINE => (sine.value, sine.error),
            // The slope of the arcsine is below `1 + x` up to `x = 0.6`.
            _ => (
                sine.value * (size.asin() / size),
                sine.error * (1.0 + size + unscaled(sine.error, scale)),
            ),
        };
        // The error of `d` counts at the true minimum, whose period may be shorter.
        let error = error * (period / minimum.least_period);
        let log_rate = LN_2 + hbar.ln() - period.ln();
        let rounding = ROUNDING * (ROUNDINGS[0] + ROUNDINGS[1] * (scale.abs() + log_rate.abs()));
        let error = error + (distance + error) * rounding;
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

    /// The same resonance as an exact crossing. The error still covers the gap that the rounding of
    /// the amplitudes could hide.
    pub(super) fn into_crossing(self) -> Resonance {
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
