//! The sides of a switch along the period, where its argument has simple zeros only.
//!
//! A sinusoid's zeros have a closed form. Any other argument is halved until it keeps its sign or is proved
//! monotone, and then the secant method finds its one zero.

use std::f64::consts::TAU;

use super::structure::sole_term;
use super::{Encloser, Expression, Operation, Side};
use crate::math::ball::{Ball, Function, Inverse, ROUNDING};

/// Consecutive stretches: the end of each, and the side on it. That is `Unknown` within rounding of a zero.
pub(crate) type Sides = Vec<(f64, Side)>;

/// The closed form is used if it places each zero's phase this well. Near a tangency the search does better.
const SHARP: f64 = 64.0 * ROUNDING;
/// The most halvings. Harmonic 128 needs 11; a zero that needs more is too flat to be taken for simple.
const DEEPEST: u32 = 14;
/// The radius, in half-widths, of the disc on which an argument's change `M` is bounded.
const DISC: f64 = 8.0;
/// By Cauchy's estimates the slope is then within `(M/radius) (1/(1 − 1/DISC)² − 1)` of the secant's. Rounded up.
const SLOPE_SPREAD: f64 = 0.32;
/// The secant method has converged long before so many steps.
const SECANT_STEPS: usize = 12;
/// A bracket round a zero is tried at so many widths, each this much more than the last.
const BRACKETS: (usize, f64) = (8, 1.5);

/// A ball that holds a stretch of `s`, and the rounding of a time in it.
pub(crate) fn covering(start: f64, end: f64) -> Ball {
    Ball::exact((start + end) / 2.0).widened((end - start) / 2.0 + 2.0 * ROUNDING * end)
}

impl Expression {
    /// The sides over the period, if the switch's argument is `c + a cos ns + b sin ns`.
    pub(crate) fn sinusoid_sides(&self, switch: usize) -> Option<Sides> {
        let Operation::Polynomial(polynomial) = self
            .operations
            .get(self.switches[switch].1.checked_sub(1)?)?
        else {
            return None;
        };
        let (&[harmonic], &[c, a, b]) = (&polynomial.harmonics[..], &polynomial.amplitudes[..])
        else {
            return None;
        };
        let (n, exact) = (polynomial.rate * f64::from(harmonic), Ball::exact);
        // In half turns, zero `k` is at `centre + 2⌊k/2⌋ ∓ width`, and rises for even `k`.
        let (centre, width) = match sole_term(&polynomial.amplitudes) {
            _ if a == Ball::ZERO && b == Ball::ZERO => {
                return (!c.straddles_zero()).then(|| vec![(TAU, Side::of(c))]);
            }
            Some((1, sign)) => (exact(0.5 - 0.5 * sign), exact(0.5)),
            Some((_, sign)) => (exact(0.5 * sign), exact(0.5)),
            None => {
                let cosine = -c / (a * a + b * b).apply(Function::Sqrt);
                if cosine.mid.abs() - cosine.radius > 1.0 + 2.0 * ROUNDING * cosine.mid.abs() {
                    return Some(vec![(TAU, Side::of(c))]);
                }
                let (centre, width) = (b.atan2(a), cosine.apply_inverse(Inverse::Acos));
                (cosine.largest() < 1.0 && centre.radius + width.radius < SHARP)
                    .then(|| (centre / Ball::PI, width / Ball::PI))?
            }
        };
        let (mut sides, half_turn) = (Sides::new(), Ball::PI / exact(n));
        for k in -2i32.. {
            let (offset, before) = match k % 2 {
                0 => (-width, Side::Negative),
                _ => (width, Side::Positive),
            };
            let zero = (centre + offset + exact(f64::from(k & !1))) * half_turn;
            let (low, high) = zero.ends();
            sides.extend([(low, before), (high, Side::Unknown)]);
            if high >= TAU {
                break;
            }
        }
        sides.is_sorted_by(|a, b| a.0 <= b.0).then_some(sides)
    }
}

/// The argument of one switch, on a branch of those before it.
pub(crate) struct Argument<'a, 'b> {
    pub(crate) encloser: &'a mut Encloser<'b>,
    pub(crate) switch: usize,
    pub(crate) branch: &'a [Side],
}

impl Argument<'_, '_> {
    fn on(&mut self, s: Ball) -> Ball {
        self.encloser.argument_on_disc(s, self.branch, self.switch)
    }

    /// The side that holds from `start` to `end`, if one enclosure shows it.
    pub(crate) fn side(&mut self, start: f64, end: f64) -> Side {
        Side::of(self.on(covering(start, end)))
    }

    /// Appends the sides from `start` to `end`. `None` if some zero is not proved simple.
    pub(crate) fn follow(&mut self, start: f64, end: f64, sides: &mut Sides) -> Option<()> {
        let (side, mid) = (self.side(start, end), (start + end) / 2.0);
        if side != Side::Unknown {
            sides.push((end, side));
        } else if let Some(values) = self.monotone(start, end) {
            self.cross([start, end], values, sides)?;
        } else if end - start > TAU / f64::from(1 << DEEPEST) {
            self.follow(start, mid, sides)?;
            self.follow(mid, end, sides)?;
        } else {
            return None;
        }
        Some(())
    }

    /// The values at the two ends, if the argument is proved monotone between them.
    fn monotone(&mut self, start: f64, end: f64) -> Option<[Ball; 2]> {
        let stretch = covering(start, end);
        let radius = DISC * stretch.radius;
        let spread = SLOPE_SPREAD * self.on(Ball { radius, ..stretch }).radius / radius;
        let values = [start, end].map(|s| self.on(covering(s, s)));
        let rise = values[1] - values[0];
        (rise.mid.abs() - rise.radius > spread * (end - start)).then_some(values)
    }

    /// Appends the sides over a stretch on which the argument is monotone.
    fn cross(
        &mut self,
        [start, end]: [f64; 2],
        values: [Ball; 2],
        sides: &mut Sides,
    ) -> Option<()> {
        let [first, last] = values.map(Side::of);
        if first == last && first != Side::Unknown {
            sides.push((end, first));
            return Some(());
        }
        let slope = (values[1].mid - values[0].mid) / (end - start);
        let (mut older, mut newer) = ((start, values[0]), (end, values[1]));
        for _ in 0..SECANT_STEPS {
            if !newer.1.excludes_zero() || newer.1.mid == older.1.mid {
                break;
            }
            let step = newer.1.mid / (newer.1.mid - older.1.mid) * (newer.0 - older.0);
            let s = (newer.0 - step).max(start).min(end);
            (older, newer) = (newer, (s, self.on(covering(s, s))));
        }
        let (zero, value) = newer;
        let least = value.largest() / slope.abs() + ROUNDING * zero.max(0.25);
        let mut bracket = |direction: f64| {
            let side = Side::of(Ball::exact(direction * slope));
            let widths = std::iter::successors(Some(least), |width| Some(width * BRACKETS.1));
            let mut times = widths
                .take(BRACKETS.0)
                .map(|width| (zero + direction * width).clamp(start, end));
            let limit = if direction < 0.0 { start } else { end };
            Some((
                times.find(|&s| s == limit || self.side(s, s) == side)?,
                side,
            ))
        };
        let (before, after) = (bracket(-1.0)?, bracket(1.0)?);
        sides.extend([before, (after.0, Side::Unknown), (end, after.1)]);
        Some(())
    }
}
