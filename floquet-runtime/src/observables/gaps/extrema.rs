//! Every extremum of `θ` on one fit, and how well its period is known.
//!
//! They are the zeros of `u0'`. Where `|u|` is small `u0` is flat, and `u·u' = −u0 u0'` keeps the digits.

use std::sync::Arc;

use super::fit::Fit;
use crate::Method;
use crate::quaternion::{Quaternion, dot, length};

/// How often a panel is halved at most. Only a flat `θ` gets so far.
const DEPTH: u32 = 22;

/// A resonance as the fits see it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Minimum {
    pub(super) period: f64,
    /// A bound on the error of the period.
    pub(super) spread: f64,
    /// A period that the true minimum is sure to follow.
    pub(super) earliest: f64,
    /// `d`, and a bound on its error.
    pub(super) distance: f64,
    pub(super) error: f64,
    pub(super) near_pi: bool,
    /// `|du/dT|`.
    pub(super) speed: f64,
    /// Whether `u` is sure to come out opposite to how it went in.
    pub(super) reverses: bool,
    pub(super) method: Method,
}

/// An extremum of `θ`, or an end of a panel.
#[derive(Clone)]
pub(super) struct Point {
    fit: Arc<Fit>,
    t: f64,
    pub(super) theta: f64,
}

#[derive(Clone, Copy)]
struct Probe {
    t: f64,
    u: Quaternion,
    slope: Quaternion,
}

impl Probe {
    fn new(fit: &Fit, t: f64) -> Probe {
        let [u, slope] = fit.at(t);
        Probe { t, u, slope }
    }

    fn stretch(&self) -> f64 {
        dot(self.u.vector(), self.slope.vector())
    }

    /// `θ' sin θ`.
    fn rise(&self) -> f64 {
        match self.u.0[0] {
            u0 if u0.abs() > 0.5 => self.stretch() / u0,
            _ => -self.slope.0[0],
        }
    }

    /// A bound on the error of [`Probe::rise`].
    fn noise(&self, fit: &Fit) -> f64 {
        let (size, speed) = (length(self.u.vector()), length(self.slope.vector()));
        match self.u.0[0].abs() {
            u0 if u0 > 0.5 => {
                (fit.error * speed + (size + fit.error) * fit.slope_error(self.t)) / u0
            }
            _ => fit.slope_error(self.t),
        }
    }
}

/// Whether a function with these ends, whose second derivative is at most `bend / width²`, is sure to
/// have no zero or to be monotonic.
fn is_plain(a: f64, b: f64, bend: f64) -> bool {
    (a * b > 0.0 && a.abs().min(b.abs()) > bend / 8.0) || (b - a).abs() > bend
}

/// Whether nothing can hide between two probes but one change of sign, or ripples below the error.
fn is_resolved(fit: &Fit, a: &Probe, b: &Probe) -> bool {
    let (width, [second, third]) = (b.t - a.t, fit.bends);
    let mean = |part: fn(&Probe) -> [f64; 3]| (length(part(a)) + length(part(b))) / 2.0;
    let speed = mean(|probe| probe.slope.vector()) + second * width / 2.0;
    let size = mean(|probe| probe.u.vector());
    let (least, most) = (size - speed * width / 2.0, size + speed * width / 2.0);
    let scalar = fit.scalar_bend * width * width;
    let vector = (3.0 * speed * second + most * third) * width * width;
    let faint = |bend: f64| bend * width <= fit.error * least.max(fit.error);
    match most < 0.85 {
        true => is_plain(a.stretch(), b.stretch(), vector) || faint(vector.min(scalar)),
        false => is_plain(a.slope.0[0], b.slope.0[0], scalar) || faint(scalar),
    }
}

/// The zero of the rise between two probes, by the Anderson–Björck rule.
fn zero(fit: &Fit, a: Probe, mut b: Probe) -> Probe {
    let (mut other, mut rise) = (a.t, a.rise());
    for _ in 0..60 {
        let step = (other - b.t) * b.rise() / (b.rise() - rise);
        if step.is_nan() || step.abs() <= f64::EPSILON / 2.0 {
            break;
        }
        let next = Probe::new(fit, b.t + step);
        match 1.0 - next.rise() / b.rise() {
            1.0.. => (other, rise) = (b.t, b.rise()),
            damping if damping > 0.0 => rise *= damping,
            _ => rise /= 2.0,
        }
        b = next;
    }
    b
}

fn search(fit: &Fit, a: Probe, b: Probe, depth: u32, found: &mut Vec<Probe>) {
    if depth < DEPTH && !is_resolved(fit, &a, &b) {
        let middle = Probe::new(fit, (a.t + b.t) / 2.0);
        search(fit, a, middle, depth + 1, found);
        search(fit, middle, b, depth + 1, found);
    } else if (a.rise() < 0.0) != (b.rise() < 0.0) {
        found.push(zero(fit, a, b));
    }
}

/// The ends of the panel and the extrema between them, in order.
pub(super) fn of(fit: &Arc<Fit>) -> Vec<Point> {
    let (first, last) = (Probe::new(fit, -1.0), Probe::new(fit, 1.0));
    let mut found = vec![first];
    search(fit, first, last, 0, &mut found);
    found.push(last);
    let point = |probe: Probe| Point {
        fit: Arc::clone(fit),
        t: probe.t,
        theta: probe.u.angle(),
    };
    found.into_iter().map(point).collect()
}

impl Point {
    pub(super) fn period(&self) -> f64 {
        self.fit.panel.period(self.t)
    }

    /// A bound on the error of `θ`: the angle that the fit's error subtends.
    pub(super) fn error(&self) -> f64 {
        self.fit.error.min(1.0).asin()
    }

    /// The probes at `offset` on either side, unless they are too far out of the panel to trust.
    fn flanks(&self, offset: f64) -> Option<[Probe; 2]> {
        (self.t.abs() + offset < 1.0 + 1e-5)
            .then(|| [-offset, offset].map(|offset| Probe::new(&self.fit, self.t + offset)))
    }

    /// The minimum of `d` here. The true one is known to lie between the periods of `bracket`, and
    /// within `error` of this value.
    pub(super) fn minimum(&self, bracket: [f64; 2], error: f64) -> Minimum {
        let (fit, here) = (&*self.fit, Probe::new(&self.fit, self.t));
        let (size, speed) = (length(here.u.vector()), length(here.slope.vector()));
        let (side, period) = (here.u.0[0].signum(), self.period());
        // The true extremum lies between any two points where the sign of the rise is beyond doubt.
        let first = 2.0 * here.noise(fit) / (speed * speed + size * fit.bends[0]);
        let offsets = std::iter::successors(Some(first.max(1e-16)), |offset| Some(2.0 * offset));
        let offset = offsets
            .map_while(|offset| Some((offset, self.flanks(offset)?)))
            .find(|(_, [a, b])| side * a.rise() < -a.noise(fit) && side * b.rise() > b.noise(fit))
            .map_or(f64::INFINITY, |(offset, _)| offset);
        let reverses = self.flanks(2.0 * offset).is_some_and(|flanks| {
            let [a, b] = flanks.map(|probe| probe.u.vector());
            length(a).min(length(b)) > 2.0 * fit.error && dot(a, b) < -0.5 * length(a) * length(b)
        });
        let widest = (period - bracket[0]).max(bracket[1] - period);
        Minimum {
            period,
            spread: (offset * fit.panel.half()).min(widest) + f64::EPSILON * period,
            earliest: bracket[0],
            distance: size.atan2(here.u.0[0].abs()),
            error,
            near_pi: side < 0.0,
            speed: speed / fit.panel.half(),
            reverses,
            method: fit.method(self.t),
        }
    }
}
