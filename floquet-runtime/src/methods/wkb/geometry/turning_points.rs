//! The zeros of `f·f` in the lower half plane. Their mirror images are the rest.
//!
//! The Aberth iteration is written out because it needs three things that a general root finder
//! lacks: the mirror symmetry, roots that span forty decades, and a polish on the unexpanded `f·f`.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::field::{Field, modulus};
use crate::Work;
use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::dot;
use crate::model::drive::DECADE;

/// Where between two zeros `f` is looked at: off the middle, where symmetry could put a third.
const OFF_CENTRE: f64 = 0.45;
/// Near the axis the polish beats Aberth's estimate: a root is then good to this share of its depth.
const POLISHED_SPREAD: f64 = 1e-3;
/// Roots within so many times their uncertainty count as one. That estimate is `m` times too small at a
/// root of multiplicity `m`, and two of its parts are twice as far apart.
const CLUSTER: f64 = 16.0;
/// The first guesses keep inside this radius, clear of their mirror images, and are turned off the axes of
/// symmetry, each ring by the golden angle against the last.
const OUTERMOST_GUESS: f64 = 0.8;
const FIRST_ANGLE: f64 = 0.7;
const GOLDEN_ANGLE: f64 = 2.4;
/// Moves a root whose step was not finite.
const NUDGE: Complex64 = Complex64::new(0.9, 0.1);
/// Simple roots take about ten iterations. A zero of order 64 converges linearly, and takes hundreds.
const MAX_ITERATIONS: usize = 400;
/// The roundings of one complex step of Horner's rule. Each further root adds about one.
const HORNER_ROUNDINGS: f64 = 4.0;
/// Keeps a root off the real axis, by less than rounding.
const LEAST_DEPTH: f64 = 1e-17;
/// Roots shallower than this have lost three digits or more to their mirror images, and are polished.
const POLISHED_DEPTH: f64 = 0.03;
/// A longer step than this is no polish, but a transition toward another root.
const LONGEST_POLISH: f64 = 0.01;
/// After a step of this share of the depth, the next, about its square, would be rounding.
const CONVERGED: f64 = 1e-8;
/// At a double root each polish halves the distance, and so many reach rounding.
const MAX_POLISHES: usize = 40;
/// How far rounding is taken to move a real zero of `f`: `ROUNDING^(1/16)`, for one of order 8.
const TOUCH_REACH: f64 = 0.1;
/// The search for a real zero stops unless `f·f` starts below `FIRST_SQUARE` and keeps falling by this
/// factor. At a zero of any order it falls by `e⁻²` or more, so a hundred steps are ample.
const FIRST_SQUARE: f64 = 1e-6;
const LEAST_PROGRESS: f64 = 0.9;
const MAX_TOUCH_STEPS: usize = 100;

/// Levels closer than this, in units of the field's size, touch as far as rounding can tell.
const TOUCHING: f64 = 1e-13;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Root {
    pub(crate) position: Complex64,
    pub(crate) multiplicity: usize,
}

/// All the turning points of a field.
#[derive(Debug)]
pub(crate) struct TurningPoints {
    pub(crate) roots: Vec<Root>,
    /// The length over which the highest harmonic changes by a few e-folds.
    pub(crate) scale: f64,
    /// The real times at which the levels touch, with the order of the zero. These are not in `roots`.
    pub(crate) touching: Vec<(f64, usize)>,
}

/// `a − b`, with the real part folded into `[−π, π]`.
pub(crate) fn separation(a: Complex64, b: Complex64) -> Complex64 {
    let mut difference = a - b;
    while difference.re.abs() > PI {
        difference.re -= TAU.copysign(difference.re);
    }
    difference
}

impl TurningPoints {
    /// `None` if the iteration does not converge.
    pub(crate) fn of(field: &Field, harmonic: u32, work: &mut Work) -> Option<TurningPoints> {
        let (mut points, spreads): (Vec<_>, Vec<_>) =
            aberth(&field.square, work)?.into_iter().unzip();
        polish(field, &mut points, work);
        let mut touching: Vec<(f64, usize)> = Vec::new();
        let mut clusters: Vec<(Root, f64)> = Vec::new();
        for (position, spread) in points.into_iter().zip(spreads) {
            if let Some(s) = touch(field, position) {
                // A flat zero is only known to lie somewhere in the stretch where f is below rounding.
                let joined = |other: f64| {
                    let between = s + separation(other.into(), s.into()).re * OFF_CENTRE;
                    field.square_at(between.into())[0].re <= (2.0 * TOUCHING).powi(2)
                };
                match touching.iter_mut().find(|(other, _)| joined(*other)) {
                    Some((_, multiplicity)) => *multiplicity += 2,
                    None => touching.push((s, 2)),
                }
                continue;
            }
            let spread = spread.min(POLISHED_SPREAD * position.im.abs());
            let near = |(root, other): &&mut (Root, f64)| {
                modulus(separation(position, root.position)) <= CLUSTER * spread.min(*other)
            };
            match clusters.iter_mut().find(near) {
                Some((root, _)) => {
                    root.multiplicity += 1;
                    root.position += separation(position, root.position) / root.multiplicity as f64;
                }
                None => clusters.push((
                    Root {
                        position,
                        multiplicity: 1,
                    },
                    spread,
                )),
            }
        }
        let roots = clusters.into_iter().map(|(root, _)| root).collect();
        Some(TurningPoints {
            roots,
            scale: DECADE / f64::from(harmonic.max(1)),
            touching,
        })
    }

    /// The distance from `s` to the nearest turning point, or `scale` if that is less.
    pub(crate) fn clearance(&self, s: Complex64) -> f64 {
        let s = Complex64::new(s.re, -s.im.abs());
        let positions = self
            .roots
            .iter()
            .map(|root| root.position)
            .chain(self.touching.iter().map(|&(s, _)| s.into()));
        let squares = positions.map(|position| separation(s, position).norm_sqr());
        squares.fold(self.scale * self.scale, f64::min).sqrt()
    }

    /// The distance from root `index` to the nearest other turning point, or `scale` if that is less.
    pub(crate) fn isolation(&self, index: usize) -> f64 {
        let own = self.roots[index].position;
        let others = self
            .roots
            .iter()
            .enumerate()
            .filter(|&(other, _)| other != index);
        let distances = others.map(|(_, root)| modulus(separation(own, root.position)));
        distances.fold(self.scale.min(-2.0 * own.im), f64::min)
    }
}

/// Starting points inside the unit circle, on the radii of the Newton polygon.
fn guesses(polynomial: &[Complex64]) -> Vec<Complex64> {
    let heights: Vec<f64> = polynomial[..=polynomial.len() / 2]
        .iter()
        .map(|c| c.l1_norm().max(TINY).ln())
        .collect();
    let mut guesses = Vec::with_capacity(heights.len());
    while guesses.len() + 1 < heights.len() {
        let from = guesses.len();
        let slope = |to: usize| (heights[to] - heights[from]) / (to - from) as f64;
        let to = (from + 1..heights.len())
            .max_by(|&a, &b| slope(a).total_cmp(&slope(b)))
            .unwrap_or(from + 1);
        let radius = (-slope(to)).exp().min(OUTERMOST_GUESS);
        let angle = |n: usize| {
            TAU * n as f64 / (to - from) as f64 + FIRST_ANGLE + GOLDEN_ANGLE * from as f64
        };
        guesses.extend((0..to - from).map(|n| Complex64::from_polar(radius, angle(n))));
    }
    guesses
}

/// The roots in `s`, each with the distance by which rounding can move it. Works in `w = e^(−is)`.
fn aberth(square: &[Complex64], work: &mut Work) -> Option<Vec<(Complex64, f64)>> {
    let mirrored = square[1..].iter().map(Complex64::conj);
    let polynomial: Vec<Complex64> = square.iter().rev().copied().chain(mirrored).collect();
    let mut roots = guesses(&polynomial);
    let mut spreads = vec![None; roots.len()];
    for _ in 0..MAX_ITERATIONS {
        for (index, spread) in spreads
            .iter_mut()
            .enumerate()
            .filter(|(_, spread)| spread.is_none())
        {
            let (w, radius) = (roots[index], modulus(roots[index]));
            let (mut value, mut slope, mut size) = (Complex64::ZERO, Complex64::ZERO, 0.0);
            for c in polynomial.iter().rev() {
                (slope, value, size) = (
                    slope * w + value,
                    value * w + c,
                    size * radius + c.l1_norm(),
                );
            }
            work.probes += 1;
            let noise = ROUNDING * size * (HORNER_ROUNDINGS + roots.len() as f64);
            if modulus(value) <= noise {
                *spread = Some(noise / (modulus(slope) * radius));
                continue;
            }
            let mut repulsion = Complex64::ZERO;
            for (other, root) in roots.iter().enumerate() {
                repulsion += root.conj() / (w * root.conj() - 1.0);
                if other != index {
                    repulsion += (w - root).inv();
                }
            }
            let next = w - value / (slope - value * repulsion);
            roots[index] = match next.norm_sqr() {
                square if square < 1.0 && square > 0.0 => next,
                square if square > 1.0 && square.is_finite() => next / square,
                _ => w * NUDGE,
            };
        }
        if spreads.iter().all(Option::is_some) {
            let position =
                |w: &Complex64| Complex64::new(-w.arg(), modulus(*w).ln().min(-LEAST_DEPTH));
            return Some(
                roots
                    .iter()
                    .map(position)
                    .zip(spreads.into_iter().flatten())
                    .collect(),
            );
        }
    }
    None
}

/// Refines the roots next to the real axis, where the expanded polynomial has lost half their digits.
fn polish(field: &Field, points: &mut [Complex64], work: &mut Work) {
    for _ in 0..MAX_POLISHES {
        let mut moved = false;
        for index in 0..points.len() {
            let s = points[index];
            if s.im < -POLISHED_DEPTH {
                continue;
            }
            let [value, slope] = field.square_at(s);
            let mut repulsion = Complex64::ZERO;
            for (other, &point) in points.iter().enumerate() {
                repulsion += separation(s, point.conj()).inv();
                if other != index {
                    repulsion += separation(s, point).inv();
                }
            }
            let step = value / (slope - value * repulsion);
            work.probes += 1;
            if step.is_finite() && modulus(step) < LONGEST_POLISH {
                points[index] =
                    Complex64::new(s.re - step.re, -(s.im - step.im).abs().max(LEAST_DEPTH));
                moved |= modulus(step) > CONVERGED * -s.im + f64::EPSILON * TAU;
            }
        }
        if !moved {
            return;
        }
    }
}

/// The real time next to `point` at which `f` vanishes, if it does. Gauss–Newton on `|f|²`.
fn touch(field: &Field, point: Complex64) -> Option<f64> {
    let (mut s, mut last) = (point.re, FIRST_SQUARE);
    for _ in 0..if point.im > -TOUCH_REACH {
        MAX_TOUCH_STEPS
    } else {
        0
    } {
        let [value, slope] = field.at(s.into()).map(|v| v.map(|c| c.re));
        let square = dot(value, value);
        if square <= TOUCHING * TOUCHING {
            return Some(crate::methods::wkb::fold(s));
        }
        if square > LEAST_PROGRESS * last || dot(slope, slope) == 0.0 {
            break;
        }
        (s, last) = (
            s - (dot(value, slope) / dot(slope, slope)).clamp(-TOUCH_REACH, TOUCH_REACH),
            square,
        );
    }
    None
}
