//! Every extremum of the gap `d/T` on one fit, and how well its place is known.
//!
//! They are the changes of sign of the *rise* `T² sin d (d/T)' = T sin d d' − T' d sin d`, with primes for
//! `d/dt`. Here `sin d d' = −|u0|'`. Where `|u|` is small `u0` is flat, and `u·u'/|u0|` keeps the digits.
//! Where `u0` changes sign the rise jumps downward, so the gap may have a kinked maximum, but no minimum.

use std::f64::consts::FRAC_PI_2;
use std::sync::Arc;

use super::fit::{Fit, NODES};
use crate::Method;
use crate::math::quaternion::{Quaternion, dot, length};

/// How often a panel is halved at most. A dip within `2^−22` of a panel is below rounding, being cubic.
const MAX_DEPTH: u32 = 22;
/// From this depth on an interval spans 0.1 radians or less, and five samples show its second derivative.
const SAMPLED_DEPTH: u32 = 9;
/// The factor on a second derivative that is so sampled. On 0.1 radians it varies by far less.
const SAMPLED_SAFETY: f64 = 4.0;
/// Above this `|u0|` the rise is taken from `u`. Either form is accurate near it.
const LARGE_SCALAR: f64 = 0.5;
/// Up to this `|u|`, `|u0|` is above `LARGE_SCALAR`.
const SMALL_VECTOR: f64 = 0.85;
/// The greatest `|ψ''|` for `|u| < SMALL_VECTOR`, where `ψ(|u|²) = d sin d cos d`.
const PSI_SECOND: f64 = 3.4;
/// The search for a zero converges faster than bisection, which would need 53 steps.
const MAX_STEPS: usize = 60;
/// How far past its panel a fit may be read: `T_63(1 + 1e-5)` is 1.04, so its error hardly grows.
const OVERHANG: f64 = 1e-5;
/// The step in `t` of a central difference, and a bound on its relative error: `(2 NODES step)²/6`, rounded up.
const DIFFERENCE_STEP: f64 = 1e-5;
const DIFFERENCE_ERROR: f64 = 1e-6;
/// Two values of `u` count as opposite if the cosine between them is below this.
const OPPOSITE: f64 = -0.5;

/// A resonance as the fits see it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Minimum {
    pub(super) place: f64,
    /// A bound on its error.
    pub(super) place_error: f64,
    pub(super) period: f64,
    /// The slope of `ln T` along the axis.
    pub(super) period_growth: f64,
    /// The period of the true minimum is at least this.
    pub(super) least_period: f64,
    /// `d`, and a bound on its error.
    pub(super) distance: f64,
    pub(super) error: f64,
    pub(super) near_pi: bool,
    /// `|u'|`, with primes for derivatives in the place.
    pub(super) speed: f64,
    /// `½ (|u|²)''` in units of `speed²`, and a bound on its error.
    pub(super) curvature: [f64; 2],
    /// A bound on `|u''|/|u'|²`. Infinite if `u` may be at rest.
    pub(super) bend: f64,
    /// Half the width of the panel, on which `U` and the amplitudes are smooth.
    pub(super) half_width: f64,
    /// Whether `u` is sure to come out opposite to how it went in.
    pub(super) reverses: bool,
    pub(super) method: Method,
}

/// An extremum of the gap, or an end of a panel.
#[derive(Clone)]
pub(super) struct Point {
    fit: Arc<Fit>,
    t: f64,
    /// `d`.
    pub(super) distance: f64,
}

/// The fit at one place.
#[derive(Clone, Copy)]
struct Sample {
    t: f64,
    u: Quaternion,
    slope: Quaternion,
    /// `d`.
    distance: f64,
    rise: f64,
}

impl Sample {
    fn new(fit: &Fit, t: f64) -> Sample {
        let ([u, slope], [period, period_slope]) = (fit.at(t), fit.panel.relative_period(t));
        let (sin, cos) = (length(u.vector()), u.0[0].abs());
        let growth = match cos > LARGE_SCALAR {
            true => dot(u.vector(), slope.vector()) / cos,
            false => -u.0[0].signum() * slope.0[0],
        };
        let distance = sin.atan2(cos);
        Sample {
            t,
            u,
            slope,
            distance,
            rise: period * growth - period_slope * distance * sin,
        }
    }

    /// A bound on the error of the rise. `d sin d` changes by at most `2 sin d` for each radian of `d`.
    fn rise_error(&self, fit: &Fit) -> f64 {
        let size = length(self.u.vector()) + fit.error;
        let growth = match self.u.0[0].abs() {
            cos if cos > LARGE_SCALAR => {
                (fit.error * length(self.slope.vector()) + size * fit.slope_error(self.t)) / cos
            }
            _ => fit.slope_error(self.t),
        };
        let [period, period_slope] = fit.panel.relative_period(self.t);
        period * growth + period_slope * 2.0 * size * fit.error
    }
}

/// Whether a function with these ends, whose second derivative is at most `second / width²`, is sure to
/// have no zero. It stays within `second/8` of its chord.
fn has_no_zero([a, b]: [f64; 2], second: f64) -> bool {
    a * b > 0.0 && a.abs().min(b.abs()) > second / 8.0
}

/// Whether between two samples the rise changes sign once at most, but for ripples below the error.
fn is_resolved(fit: &Fit, a: &Sample, b: &Sample, depth: u32) -> bool {
    let (width, [period, period_slope]) = (b.t - a.t, fit.panel.relative_period(b.t));
    let mean = |part: fn(&Sample) -> f64| (part(a) + part(b)) / 2.0;
    let [second, third] = fit.vector_derivatives;
    let speed = mean(|sample| length(sample.slope.vector())) + second * width / 2.0;
    let size = mean(|sample| length(sample.u.vector()));
    let (least, most) = (size - speed * width / 2.0, size + speed * width / 2.0);
    // No zero, or monotonic, or too flat to move `d` by its error.
    let is_simple = |ends: [f64; 2], second: f64| {
        let second = second * width * width;
        has_no_zero(ends, second)
            || (ends[1] - ends[0]).abs() > second
            || second * width <= period * fit.error * least.max(fit.error)
    };
    if most < SMALL_VECTOR {
        // The second derivative of `rise cos d = T u·u' − T' ψ`, where `0 ≤ 1 − ψ' ≤ 1`.
        let psi = 2.0 * (speed * speed + most * second) + PSI_SECOND * (2.0 * most * speed).powi(2);
        let bound = period * (3.0 * speed * second + most * third) + period_slope * psi;
        if is_simple([a, b].map(|end| end.rise * end.u.0[0].abs()), bound) {
            return true;
        }
    } else {
        let [second, third] = fit.scalar_derivatives;
        let slope = mean(|sample| sample.slope.0[0].abs());
        let (slowest, fastest) = (slope - second * width / 2.0, slope + second * width / 2.0);
        let largest = mean(|sample| sample.u.0[0].abs()) + fastest * width / 2.0;
        // `π/2 − 2|u0| ≤ d sin d ≤ π/2`, so one of the two terms of the rise may decide its sign.
        if (period - period_slope * width) * slowest > period_slope * FRAC_PI_2
            || period * fastest < period_slope * (FRAC_PI_2 - 2.0 * largest)
        {
            return true;
        }
        if !has_no_zero([a.u.0[0], b.u.0[0]], second * width * width) {
            return false;
        }
        // As a function of `|u0|`, `d sin d` has a slope from −2 to −1, and a second derivative up to π/2.
        let bound = period * third + period_slope * (second + FRAC_PI_2 * fastest * fastest);
        if is_simple([a.rise, b.rise], bound) {
            return true;
        }
    }
    // Where the gap is flat, as for a static field, the terms of these bounds cancel.
    depth >= SAMPLED_DEPTH && is_simple([a.rise, b.rise], sampled_second_derivative(fit, a, b))
}

fn sampled_second_derivative(fit: &Fit, a: &Sample, b: &Sample) -> f64 {
    let step = (b.t - a.t) / 4.0;
    let [first, second, third] = [1.0, 2.0, 3.0].map(|n| Sample::new(fit, a.t + n * step).rise);
    let rises = [a.rise, first, second, third, b.rise];
    let differences = rises.windows(3).map(|r| (r[0] - 2.0 * r[1] + r[2]).abs());
    SAMPLED_SAFETY * differences.fold(0.0, f64::max) / (step * step)
}

/// The zero of `function` between two samples, by the Anderson–Björck rule.
fn zero(fit: &Fit, a: Sample, mut b: Sample, function: fn(&Sample) -> f64) -> Sample {
    let (mut other, mut value) = (a.t, function(&a));
    for _ in 0..MAX_STEPS {
        let step = (other - b.t) * function(&b) / (function(&b) - value);
        if step.is_nan() || step.abs() <= f64::EPSILON / 2.0 {
            break;
        }
        let next = Sample::new(fit, b.t + step);
        match 1.0 - function(&next) / function(&b) {
            1.0.. => (other, value) = (b.t, function(&b)),
            damping if damping > 0.0 => value *= damping,
            _ => value /= 2.0,
        }
        b = next;
    }
    b
}

fn search(fit: &Fit, a: Sample, b: Sample, depth: u32, found: &mut Vec<Sample>) {
    if depth < MAX_DEPTH && !is_resolved(fit, &a, &b, depth) {
        let middle = Sample::new(fit, (a.t + b.t) / 2.0);
        search(fit, a, middle, depth + 1, found);
        search(fit, middle, b, depth + 1, found);
    } else if (a.rise < 0.0) != (b.rise < 0.0) {
        found.push(match a.u.0[0] * b.u.0[0] < 0.0 {
            true => zero(fit, a, b, |sample| sample.u.0[0]),
            false => zero(fit, a, b, |sample| sample.rise),
        });
    }
}

/// The ends of the panel and the extrema between them, in order.
pub(super) fn of(fit: &Arc<Fit>) -> Vec<Point> {
    let (first, last) = (Sample::new(fit, -1.0), Sample::new(fit, 1.0));
    let mut found = vec![first];
    search(fit, first, last, 0, &mut found);
    found.push(last);
    let point = |Sample { t, distance, .. }| Point {
        fit: Arc::clone(fit),
        t,
        distance,
    };
    found.into_iter().map(point).collect()
}

impl Point {
    pub(super) fn place(&self) -> f64 {
        self.fit.panel.place(self.t)
    }

    pub(super) fn period(&self) -> f64 {
        self.fit.panel.fixed_period.unwrap_or(self.place())
    }

    /// A bound on the error of `d`: the angle that the fit's error subtends.
    pub(super) fn error(&self) -> f64 {
        self.fit.error.min(1.0).asin()
    }

    /// The samples at `offset` on either side, unless they are too far out of the panel to trust.
    fn neighbours(&self, offset: f64) -> Option<[Sample; 2]> {
        (self.t.abs() + offset <= 1.0 + OVERHANG)
            .then(|| [-offset, offset].map(|offset| Sample::new(&self.fit, self.t + offset)))
    }

    /// `(u·u')'` in units of `speed²`, and its error. Markov's inequality bounds that of `u''`.
    fn curvature(&self, size: f64, speed: f64) -> [f64; 2] {
        let [before, after] = [-DIFFERENCE_STEP, DIFFERENCE_STEP].map(|step| {
            let [u, slope] = self.fit.at(self.t + step);
            dot(u.vector(), slope.vector())
        });
        let second = self.fit.vector_derivatives[0];
        let error = self.fit.slope_error(self.t) * (2.0 * speed + size * (NODES * NODES) as f64)
            + self.fit.error * second
            + DIFFERENCE_ERROR * (speed * speed + size * second);
        [(after - before) / (2.0 * DIFFERENCE_STEP), error].map(|part| part / (speed * speed))
    }

    /// The minimum of the gap here. The true one is known to lie between the places of `bracket`, and
    /// its `d` to be within `error` of this one.
    pub(super) fn minimum(&self, bracket: [f64; 2], error: f64) -> Minimum {
        let (fit, here) = (&*self.fit, Sample::new(&self.fit, self.t));
        let (size, speed) = (length(here.u.vector()), length(here.slope.vector()));
        let (place, half_width) = (self.place(), fit.panel.half());
        // The true minimum lies between any two points where the sign of the rise is beyond doubt.
        let steepest = fit.panel.relative_period(self.t)[0]
            * (speed * speed + size * fit.vector_derivatives[0]);
        let first = (2.0 * here.rise_error(fit) / steepest).max(f64::EPSILON / 2.0);
        let offset = std::iter::successors(Some(first), |offset| Some(2.0 * offset))
            .map_while(|offset| Some((offset, self.neighbours(offset)?)))
            .find(|(_, [a, b])| a.rise < -a.rise_error(fit) && b.rise > b.rise_error(fit))
            .map_or(f64::INFINITY, |(offset, _)| offset);
        let reverses = self.neighbours(2.0 * offset).is_some_and(|neighbours| {
            let [a, b] = neighbours.map(|sample| sample.u.vector());
            length(a).min(length(b)) > 2.0 * fit.error
                && dot(a, b) < OPPOSITE * length(a) * length(b)
        });
        let widest = (place - bracket[0]).max(bracket[1] - place);
        let place_error =
            (offset * half_width).min(widest) + f64::EPSILON * place.abs().max(half_width);
        let fixed_period = fit.panel.fixed_period;
        Minimum {
            place,
            place_error,
            period: self.period(),
            period_growth: fixed_period.map_or(place.recip(), |_| 0.0),
            least_period: fixed_period.unwrap_or((place - place_error).max(bracket[0])),
            distance: self.distance,
            error,
            near_pi: here.u.0[0] < 0.0,
            speed: speed / half_width,
            curvature: self.curvature(size, speed),
            bend: fit.vector_derivatives[0] / (speed - fit.slope_error(self.t)).max(0.0).powi(2),
            half_width,
            reverses,
            method: fit.method(self.t),
        }
    }
}
