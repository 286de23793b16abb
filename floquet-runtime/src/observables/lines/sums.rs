//! The golden rule `Σ_k S(ν_k) |c_k|²`, with its error.

use std::ops::RangeInclusive;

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

/// The outer lines are bounded all at once if they add less than this share of the tolerance. That is tried for
/// those with this share of the tolerance in weight, which leaves room for a spectrum that is larger there.
const OUTER_SHARES: (f64, f64) = (0.05, 1e-5);
/// The lines up to this `|k|` are always taken one by one. They hold any at zero frequency.
const LEAST_INNER: i64 = 2;

/// The lines at `ν = sign · (offset + k) ω`.
#[derive(Clone, Copy)]
pub(super) struct Ladder<'a> {
    pub(super) weights: &'a Weights,
    /// A bound on the root of the sum of the squared errors of their amplitudes.
    pub(super) error: f64,
    pub(super) sign: f64,
    /// From 0 to 1.
    pub(super) offset: Ball,
}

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
    if weights.beyond == Ball::ZERO {
        return 0.0;
    }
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

impl Ladder<'_> {
    /// The sum over the lines whose `|k|` lies in `range`.
    fn sum(self, bath: &mut Bath, range: RangeInclusive<i64>) -> Result<Ball, Error> {
        // `S` and the weight, whose squares could leave the range of `f64` until the greatest `S` is known.
        let (mut terms, mut most) = (Vec::with_capacity(self.weights.lines.len()), 0.0f64);
        for (k, weight) in self
            .weights
            .iter()
            .filter(|line| range.contains(&line.0.abs()))
        {
            let turns = self.offset.mid + k as f64;
            let radius = self.offset.radius + FREQUENCY_ROUNDING * turns.abs();
            let [mid, radius] = [self.sign * turns, radius].map(|part| part * bath.frequency());
            let nu = Ball { mid, radius };
            let (spectrum, place) = match nu.excludes_zero() {
                true => (bath.at(nu)?, mid),
                false => {
                    let at_zero = bath.at_zero()?;
                    let widened = |value: Ball| match (radius > 0.0).then(|| bath.at(nu)) {
                        Some(Ok(Some(near))) => value.widened((near - value).largest()),
                        _ => value,
                    };
                    (at_zero.map(widened), 0.0)
                }
            };
            let spectrum = match spectrum {
                Some(value) => value,
                None if weight.sqrt() <= self.error => continue,
                None => return Err(bath.divergence_at(place)),
            };
            terms.push((spectrum, weight));
            most = most.max(spectrum.largest());
        }
        if most == 0.0 {
            return Ok(Ball::ZERO);
        }
        let total = |term: &dyn Fn(Ball, f64) -> f64| {
            compensated(terms.iter().map(|&(s, weight)| term(s, weight)))
        };
        let sum = total(&|s, weight| s.mid * weight);
        let slope = total(&|s, weight| (s.largest() / most).powi(2) * weight).sqrt();
        let doubt =
            total(&|s, weight| s.radius * weight) + most * self.error * (2.0 * slope + self.error);
        Ok(Ball::exact(sum).widened(doubt + f64::EPSILON * sum.abs()))
    }

    /// The least `|k|` past which the lines have no more than `share` of the weight, and their weight.
    fn inner(self, share: f64) -> (i64, f64) {
        let (lines, mut outer) = (&self.weights.lines, 0.0);
        let (allowed, mut inner) = (share * lines.iter().sum::<f64>(), self.weights.reach());
        for (low, high) in lines.iter().zip(lines.iter().rev()) {
            if inner <= LEAST_INNER || outer + low + high > allowed {
                break;
            }
            (inner, outer) = (inner - 1, outer + low + high);
        }
        (inner, outer)
    }
}

impl Sum {
    /// Adds these lines of bath `index`.
    pub(super) fn add(
        &mut self,
        (index, bath): (usize, &mut Bath),
        ladder: Ladder<'_>,
        tolerance: f64,
    ) -> Result<(), Error> {
        let (reach, (inner, outer)) = (
            ladder.weights.reach(),
            ladder.inner(OUTER_SHARES.1 * tolerance),
        );
        let sum = ladder.sum(bath, 0..=inner)?;
        let [low, high] = [inner, reach + 1].map(|k| k as f64 * bath.frequency());
        let bounds = bath
            .range(low, high)
            .map(|(least, most)| (least * outer, most * (outer.sqrt() + ladder.error).powi(2)));
        let rest = match bounds {
            Some((least, most)) if most <= OUTER_SHARES.0 * tolerance * sum.mid => {
                Ball::exact(least).widened(most - least)
            }
            _ => ladder.sum(bath, inner + 1..=reach)?,
        };
        self.rate = self.rate + sum + rest;
        self.add_tail((index, bath), ladder.weights, ladder.error);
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
        for _ in 0..OCTAVES.1 {
            (low, share) = (2.0 * low, share * fall);
            let Some((least, most)) = (share > OCTAVES.0)
                .then(|| bath.range(low, 2.0 * low))
                .flatten()
            else {
                break;
            };
            let part = share * (most - typical).max(typical - least);
            (spread, parts) = (spread + part, [parts[1], part]);
        }
        if parts[1] > SLOWEST_FALL * parts[0]
            && parts[1] * beyond.mid > ROUNDING * self.rate.largest()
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
