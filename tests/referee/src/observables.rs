//! The direction of the field, the long-time average and the least gap.

use crate::edges::THIN;
use crate::flow::Flow;
use crate::number::{ROUNDING, Wide};
use crate::step::{Quaternion, inverse, product};
use crate::{Estimate, FINEST, Problem, length};

/// A unit vector.
pub type Direction = [Wide; 3];

/// The Bloch vector `start`, after the propagator `u`.
pub fn rotated(u: Quaternion, [x, y, z]: Direction) -> Direction {
    let [_, x, y, z] = product(u, product([Wide::ZERO, x, y, z], inverse(u)));
    [x, y, z]
}

/// `a·b`.
pub fn dot(a: &[Wide], b: &[Wide]) -> Wide {
    (a.iter().zip(b)).fold(Wide::ZERO, |sum, (&a, &b)| sum + a * b)
}

/// `vector` scaled to length 1.
pub fn unit(vector: Direction) -> Direction {
    let size = length(&vector);
    vector.map(|part| part / size)
}

/// The sine of 64 ωt vanishes at fractions of the period with denominators up to this.
const LARGEST_DENOMINATOR: u32 = 256;

impl Flow {
    /// `Ok(None)` if every component is zero to rounding, and `Err` if not even that is known.
    fn direction_at(&mut self, time: Wide, blur: f64) -> Result<Option<Estimate<Direction>>, ()> {
        let after = time + 4.0 * THIN + blur;
        let piece = self
            .pieces
            .iter()
            .find(|piece| after < piece.end)
            .ok_or(())?;
        piece.enter(&mut self.tape);
        self.tape
            .expand(&self.needed, time, (THIN + blur).into(), 2);
        let f = [1, 2, 3].map(|axis| &self.tape.series[self.field[axis]]);
        let noise = f.map(|f| f.noise + f.change() + 1e-280);
        if (0..3).all(|axis| f[axis].value().high.abs() <= 4.0 * noise[axis] + 1e-250) {
            let sure = piece.signs.iter().all(|sign| sign.1.is_some());
            // A pulse that has underflowed is not zero.
            let underflowed = |&id: &usize| {
                matches!(self.tape.nodes[id], crate::tape::Node::Exp(_))
                    && self.tape.series[id].size < 1e-15
            };
            return (sure && !self.needed.iter().any(underflowed))
                .then_some(None)
                .ok_or(());
        }
        let field = f.map(|f| f.value());
        // Noise along the field does not turn it.
        let size = length(&field).high;
        let across = |axis: usize| {
            let others = [1, 2].map(|n| field[(axis + n) % 3].high.abs() + noise[(axis + n) % 3]);
            let is_small = noise[axis] < size / 4.0;
            noise[axis] / size
                * if is_small {
                    (others[0] + others[1]) / size
                } else {
                    1.0
                }
        };
        Ok(Some(Estimate {
            value: unit(field),
            uncertainty: 2.0 * (across(0) + across(1) + across(2)) + ROUNDING,
        }))
    }

    /// The direction of the field just after `time`, unless that cannot be told.
    pub fn direction(&mut self, time: f64) -> Option<Estimate<Direction>> {
        let (turns, fraction) = self.split(time);
        let blur = ROUNDING * turns.abs();
        if let Some(found) = self.direction_at(fraction, blur).ok()? {
            return Some(found);
        }
        // Only at a simple fraction of the period is a field that seems to vanish taken to do so.
        let is_whole = |x: Wide| (x - (x + 0.5).floor()).high.abs() < THIN;
        (1..=LARGEST_DENOMINATOR).find(|&n| is_whole(fraction * f64::from(n)))?;
        // The limit from the right. Under a 16th root, 1000 times the delay is 1.5 times the error.
        let delays = (0..6).map(|n| fraction + 1e-24 * 1e3_f64.powi(n));
        let seen: Vec<_> = delays
            .filter_map(|time| self.direction_at(time, blur).ok()?)
            .collect();
        let apart = |a: Direction, b: Direction| length(&[0, 1, 2].map(|n| a[n] - b[n])).high;
        let limits = seen.windows(2).map(|pair| Estimate {
            value: pair[0].value,
            uncertainty: pair[0].uncertainty
                + pair[1].uncertainty
                + 4.0 * apart(pair[0].value, pair[1].value),
        });
        // A longer delay has less rounding, and serves if it agrees with the shorter.
        limits.reduce(|best, next| {
            let agrees = apart(best.value, next.value) <= best.uncertainty;
            if agrees && next.uncertainty < best.uncertainty {
                next
            } else {
                best
            }
        })
    }
}

/// A local minimum of the gap over the period.
#[derive(Clone, Copy, Debug)]
pub struct Minimum {
    /// Where it is.
    pub period: f64,
    /// `2ħd/T` there.
    pub gap: Estimate<Wide>,
    /// If not, the descent was given up, and the minimum is lower.
    pub converged: bool,
}

impl Problem<'_> {
    /// The long-time mean of the probability of down after up.
    ///
    /// A bias `b` on `f3 T/ħ` changes `U` to `U (1 − i b m·σ)`, where `m·σ` is the mean of `U†σz U`.
    pub fn average(&self) -> Estimate<Wide> {
        /// Its square and the rounding over it are both near 1e-18.
        const BIAS: f64 = 1e-9;
        let [above, below] = [BIAS, -BIAS].map(|bias| Flow::new(self, FINEST, bias).whole());
        let mean = product(inverse(below.value), above.value).map(|part| part / (2.0 * BIAS));
        let axis = [1, 2, 3].map(|part| (above.value[part] + below.value[part]) * 0.5);
        let along = dot(&mean[1..], &unit(axis));
        let uncertainty = above.uncertainty + below.uncertainty;
        Estimate {
            value: (Wide::ONE - along * along) * 0.5,
            uncertainty: uncertainty / BIAS
                + 2.0 * (uncertainty + BIAS * BIAS) / length(&axis).high,
        }
    }

    /// `2ħd/T` at another period, where `d` is the distance of `θ` from 0 or π.
    pub fn gap(&self, period: Wide, negligible: f64) -> Estimate<Wide> {
        let u = Problem { period, ..*self }.flow(negligible).whole();
        let distance = length(&u.value[1..]).atan2(u.value[0] * u.value[0].high.signum());
        Estimate {
            value: distance * (2.0 * self.hbar) / period,
            uncertainty: u.uncertainty * 2.0 * self.hbar / period.high,
        }
    }

    /// Descends from `start` by parabolas through the square of the gap, which is smooth even at a
    /// crossing. The phase changes by about 1 when the period does by `scale`.
    pub fn least_gap(&self, start: f64, scale: f64) -> Minimum {
        let energy = 2.0 * self.hbar / start;
        let square = |gap: Estimate<Wide>| (gap.value / energy) * (gap.value / energy);
        let mut period = Wide::from(start);
        let (mut gap, mut reach, mut converged) = (self.gap(period, FINEST), 1e-4, false);
        for _ in 0..10 {
            let (distance, noise) = (gap.value.high / energy, gap.uncertainty / energy);
            converged = distance <= noise;
            if converged {
                break;
            }
            let spacing = distance.max(noise.sqrt()).clamp(1e-14, 1e-6);
            let [before, after] =
                [-spacing, spacing].map(|x| square(self.gap(period + x * scale, FINEST)));
            let (slope, bend) = (
                (after - before).high / 2.0,
                (after + before - square(gap) * 2.0).high,
            );
            let convex = bend > 16.0 * noise * (distance + spacing);
            let fall = slope * slope / (2.0 * bend) / distance;
            converged = convex && fall <= noise + 1e-19 * distance;
            if converged {
                gap.uncertainty += fall * energy;
                break;
            }
            let shift = match convex {
                true => (-spacing * slope / bend).clamp(-reach, reach),
                false => -reach * slope.signum(),
            };
            let tried = self.gap(period + shift * scale, FINEST);
            if tried.value < gap.value {
                (period, gap, reach) = (period + shift * scale, tried, (8.0 * reach).min(0.1));
            } else {
                reach = shift.abs() / 8.0;
            }
        }
        Minimum {
            period: period.high,
            gap,
            converged,
        }
    }
}
