//! The golden rule `Σ_k S(ν_k) |c_k|²`, with its error.

use super::bath::Bath;
use super::grid::{Weights, compensated};
use crate::Error;
use crate::math::ball::{Ball, ROUNDING};

/// The roundings of a line's frequency: of `ω`, of a sum and of a product.
const FREQUENCY_ROUNDING: f64 = 4.0 * ROUNDING;
/// The weight past the last line is taken to fall from octave to octave as it does there, but no faster than this.
const FASTEST_FALL: f64 = 1.0 / 256.0;
/// The factor on the error that follows from that. It covers weights that go on as `1/k⁴` after a faster start.
const TAIL_SAFETY: f64 = 2.0;
/// The octaves are followed until their weight has fallen by this factor, or there are this many.
const OCTAVES: (f64, usize) = (1e-9, 24);
/// Octaves whose parts of the sum fall more slowly than this have no sum.
const SLOWEST_FALL: f64 = 0.9;

/// A rate.
#[derive(Clone, Copy, Default)]
pub(super) struct Sum {
    pub(super) rate: Ball,
    /// The part of its error that more lines would lessen.
    pub(super) unresolved: f64,
    /// The bath whose sum does not seem to converge.
    pub(super) diverges: Option<usize>,
}

/// By what factor the weight past `|k|` falls when `k` doubles, at the last line.
fn fall(weights: &Weights, error: f64) -> f64 {
    let past = |k: i64| {
        compensated(
            weights
                .iter()
                .filter(|line| line.0.abs() > k)
                .map(|line| line.1),
        )
    };
    let (octave, beyond) = (past(weights.reach() / 2), weights.beyond);
    let measured = match beyond.excludes_zero() {
        true => beyond.mid / (beyond.mid + octave),
        false if octave > error * error => octave / past(weights.reach() / 4),
        false => 0.0,
    };
    measured.max(FASTEST_FALL)
}

impl Sum {
    /// Adds the lines at `ν = sign · (offset + k) ω` of bath `index`. `error` bounds the root of the sum of the
    /// squared errors of their amplitudes.
    pub(super) fn add(
        &mut self,
        (index, bath): (usize, &mut Bath),
        (weights, error): (&Weights, f64),
        (sign, offset): (f64, Ball),
    ) -> Result<(), Error> {
        let (mut terms, mut doubt) = (Vec::with_capacity(weights.lines.len()), 0.0);
        // `S |c|`, whose squares could leave the range of `f64`, and the greatest `S`.
        let (mut slopes, mut most) = (Vec::with_capacity(weights.lines.len()), 0.0f64);
        for (k, weight) in weights.iter() {
            let turns = offset.mid + k as f64;
            let radius = offset.radius + FREQUENCY_ROUNDING * turns.abs();
            let [mid, radius] = [sign * turns, radius].map(|part| part * bath.frequency());
            let nu = Ball { mid, radius };
            let spectrum = match nu.excludes_zero() {
                true => bath.at(nu)?,
                false => match bath.at_zero()? {
                    Some(value) if radius == 0.0 => value,
                    Some(value) => bath
                        .at(nu)
                        .map_or(value, |near| value.widened((near - value).largest())),
                    None if weight.sqrt() <= error => continue,
                    None => return Err(bath.divergence_at_zero()),
                },
            };
            terms.push(spectrum.mid * weight);
            slopes.push(spectrum.largest() * weight.sqrt());
            (doubt, most) = (
                doubt + spectrum.radius * weight,
                most.max(spectrum.largest()),
            );
        }
        if most > 0.0 {
            let slope = slopes
                .iter()
                .map(|slope| (slope / most).powi(2))
                .sum::<f64>()
                .sqrt();
            doubt += most * error * (2.0 * slope + error);
        }
        let sum = compensated(terms.into_iter());
        self.rate = self.rate + Ball::exact(sum).widened(doubt + f64::EPSILON * sum.abs());
        self.add_tail((index, bath), weights, error);
        Ok(())
    }

    /// Adds the lines past the last: their weight is known, but not where they lie.
    fn add_tail(&mut self, (index, bath): (usize, &mut Bath), weights: &Weights, error: f64) {
        let beyond = weights.beyond;
        // The offset is at most 1, and the first of these lines is one past the last.
        let mut low = weights.reach() as f64 * bath.frequency();
        let Some((least, most)) = bath.range(low, 2.0 * low) else {
            return;
        };
        let (typical, fall) = ((least + most) / 2.0, fall(weights, error));
        let (mut spread, mut parts, mut share) = (most - typical, [0.0; 2], 1.0);
        for _ in 0..if beyond == Ball::ZERO { 0 } else { OCTAVES.1 } {
            (low, share) = (2.0 * low, share * fall);
            let Some((least, most)) = bath.range(low, 2.0 * low).filter(|_| share > OCTAVES.0)
            else {
                break;
            };
            let part = share * (most - typical).max(typical - least);
            (spread, parts) = (spread + part, [parts[1], part]);
        }
        if parts[1] > SLOWEST_FALL * parts[0]
            && parts[1] > OCTAVES.0 * spread
            && beyond.excludes_zero()
        {
            self.diverges = Some(index);
        }
        // The rest of a geometric series.
        spread += parts[1] * SLOWEST_FALL / (1.0 - SLOWEST_FALL);
        let weight = (beyond.largest().sqrt() + error).powi(2);
        let known = if beyond.excludes_zero() {
            beyond.mid
        } else {
            0.0
        };
        let unplaced = TAIL_SAFETY * spread * weight;
        self.rate =
            self.rate + Ball::exact(typical * known).widened(typical * (weight - known) + unplaced);
        self.unresolved += if beyond.excludes_zero() {
            unplaced
        } else {
            0.0
        };
    }
}
