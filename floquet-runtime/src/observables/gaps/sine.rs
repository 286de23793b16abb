//! The size of a gap, in a form that does not underflow, and its value at the true minimum.

use super::extrema::Minimum;
use super::fit::PHASE;
use crate::model::program::{Ball, Function};

/// `exp` neither overflows nor underflows up to this argument.
const MAX_EXPONENT: f64 = 700.0;
/// The relative rounding of `exp` of such an argument.
const EXPONENTIAL_ROUNDING: f64 = MAX_EXPONENT * f64::EPSILON;
/// The part of the tolerance that a sine may take. The rest is for the step from it to the gap.
const TOLERANCE_SHARE: f64 = 0.5;
/// A looser tolerance counts as this one, so that a gap is still told from a crossing.
const LOOSEST_TOLERANCE: f64 = 1e-3;
/// The step of differences, in radians of phase. They keep six digits, and lose three to rounding.
const STEP: f64 = 1e-3;
/// The factor on a slope that is read from one step. It covers a zero of the coupling within the step.
const SLOPE_SAFETY: f64 = 1.5;
/// The greatest `D/c` at which the minimum is that of two states whose levels are straight lines.
const MAX_DETUNING: f64 = 0.1;
/// How much one more derivative can be, for each radian. `c²` oscillates at up to four times the rate of the phase.
const HIGHER_DERIVATIVE: f64 = 4.0;
/// The greatest `|D D''|/D'²` at which `D` is sure to reach zero. A parabola does up to ½, and `D'²` may be a third
/// below the squared speed.
const MAX_BEND: f64 = 0.25;

/// `sin d` and a bound on its error, both in units of `e^scale`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sine {
    pub(super) scale: f64,
    pub(super) value: f64,
    pub(super) error: f64,
}

/// `factor · e^scale`, also where `e^scale` alone is out of range.
pub(super) fn unscaled(factor: f64, scale: f64) -> f64 {
    match factor * scale.exp() {
        product if scale.abs() < MAX_EXPONENT => product,
        _ => (factor.ln() + scale).exp(),
    }
}

fn ball(mid: f64, radius: f64) -> Ball {
    Ball { mid, radius }
}

fn magnitude(ball: Ball) -> f64 {
    ball.mid.abs() + ball.radius
}

impl Sine {
    /// As the fit gives it.
    pub(super) fn of(minimum: &Minimum) -> Sine {
        Sine {
            scale: 0.0,
            value: minimum.distance.sin(),
            error: minimum.error,
        }
    }

    /// The value and its error as plain numbers.
    pub(super) fn plain(self) -> [f64; 2] {
        [self.value, self.error].map(|part| unscaled(part, self.scale))
    }

    /// Whether the relative error is well within `tolerance`.
    pub(super) fn meets(self, tolerance: f64) -> bool {
        self.error <= TOLERANCE_SHARE * tolerance.min(LOOSEST_TOLERANCE) * self.value
    }

    /// From a coupling `c` at the fit's place to `sin d` at the true minimum of the gap, if that agrees
    /// with what is `known` and has a smaller error. `at` gives the coupling at other places.
    ///
    /// `sin²d = c² + D²`, where the detuning `D` sweeps through zero. With primes for derivatives in the place, the gap is
    /// least where `D D' = d sin d cos d T'/T − c c'`, and the fit gives `D'² = ½ (sin²d − c²)'' − D D''`.
    pub(super) fn at_minimum(
        self,
        minimum: &Minimum,
        known: Sine,
        mut at: impl FnMut(f64) -> Option<Sine>,
    ) -> Option<Sine> {
        // A detuning that turns back short of zero leaves a gap of its own, however small the coupling.
        let ([coupling, doubt], most) = (self.plain(), minimum.distance.sin() + minimum.error);
        let least = (coupling - doubt).clamp(0.0, most);
        let turn = ((most - least) * (most + least)).sqrt() * minimum.bend;
        if turn.is_nan() || turn > MAX_BEND {
            return None;
        }
        let radian = minimum
            .speed
            .recip()
            .min(minimum.half_width / (PHASE / 2.0));
        let step = (STEP * radian).max(minimum.place_error);
        let mut neighbour = |place: f64| {
            let other = at(place)?;
            let unit = (other.scale - self.scale).exp();
            Some(ball(other.value * unit, other.error * unit))
        };
        let before = neighbour(minimum.place - step)?;
        let after = neighbour(minimum.place + step)?;
        let here = ball(self.value, self.error);
        // From here on the unit of the place is `step`, and that of the couplings is their greatest.
        let greatest = magnitude(before).max(magnitude(here)).max(magnitude(after));
        let [before, here, after] = [before, here, after].map(|c| c / Ball::exact(greatest));
        let (offset, per_period) = (minimum.place_error / step, step * minimum.period_growth);
        let size = unscaled(greatest, self.scale);
        let (per_speed, radians) = (size / (minimum.speed * step), step / radian);

        // A bound on `(c/T)' T`, and so on `D/c`.
        let slope = SLOPE_SAFETY * magnitude(after - here).max(magnitude(here - before));
        let slope = slope + magnitude(here) * per_period;
        let ratio = slope * per_speed;
        if ratio.is_nan() || ratio > MAX_DETUNING {
            return None;
        }

        // `c²` is smooth also where `c` passes through zero. These are `c c'` and `(c c')'`.
        let [before, square, after] = [before, here, after].map(|c| c * c);
        let first = (after - before) * Ball::exact(0.25);
        let second = (after + before) * Ball::exact(0.5) - square;
        let third =
            magnitude(first) * radians.powi(2) + magnitude(second) * radians + radians.powi(3);
        let first = first + ball(0.0, HIGHER_DERIVATIVE * third + magnitude(second) * offset);
        // `d sin d cos d/c²`.
        let factor = ball(1.0, 2.0 * ratio * ratio + size * size + offset * per_period);
        let product = square * factor * Ball::rounded(per_period) - first;
        // `D'²` in units of `speed²`.
        let neglected = HIGHER_DERIVATIVE * radians * per_speed * (ratio + per_speed * third);
        let rate_squared = ball(minimum.curvature[0], minimum.curvature[1] + neglected)
            - second * Ball::rounded(per_speed * per_speed);
        // The bound `ratio` takes `D'` to be the speed of `u`, to within its factor of safety.
        if rate_squared.mid.is_nan()
            || (rate_squared.mid - rate_squared.radius) * SLOPE_SAFETY < 1.0
        {
            return None;
        }
        let detuning = product * Ball::rounded(per_speed) / rate_squared.apply(Function::Sqrt);

        let sine = |detuning: f64| self.value.hypot(detuning * greatest);
        let value = sine(detuning.mid);
        let error = self.error
            + slope * offset * greatest
            + (sine(magnitude(detuning)) - value)
            + f64::EPSILON * value;
        let found = Sine {
            value,
            error,
            ..self
        };
        let ([value, error], [rival, rival_error]) = (found.plain(), known.plain());
        let agrees = (value - rival).abs() <= error + rival_error + EXPONENTIAL_ROUNDING * value;
        (agrees && error < rival_error).then_some(found)
    }
}
