//! Turns a Stokes curve into a short path to the real axis that keeps wide of other turning points.

use std::f64::consts::TAU;

use num_complex::Complex64;

use crate::math::TINY;

use super::field::modulus;
use super::turning_points::TurningPoints;

/// The radius of the loop round a turning point, in distances to the next: half-way is farthest from both.
const CIRCLE_RADIUS: f64 = 0.5;
/// The radius kept clear round any other. Just under a half, so that no two discs touch.
const EXCLUDED_RADIUS: f64 = 0.45;
/// The share of that radius by which a straight shortcut must miss it. A chord between two points of the
/// rim, a coarse step apart, does.
const SHORTCUT_CLEARANCE: f64 = 0.8;

/// The way from the real axis to a circle round a turning point.
#[derive(Clone, Debug)]
pub(crate) struct Contour {
    pub(crate) centre: Complex64,
    /// Corners, from a real time to a point of the circle.
    pub(crate) tail: Vec<Complex64>,
}

/// A disc round a turning point that paths stay out of. No two overlap.
#[derive(Clone, Copy)]
struct ExcludedDisc {
    centre: Complex64,
    radius: f64,
}

fn distance_to_segment(point: Complex64, a: Complex64, b: Complex64) -> f64 {
    let along = ((point - a) * (b - a).conj()).re / (b - a).norm_sqr().max(TINY);
    modulus(point - a - (b - a) * along.clamp(0.0, 1.0))
}

/// How often the closed polygon goes round `point`.
fn winding(polygon: impl Iterator<Item = Complex64> + Clone, point: Complex64) -> i32 {
    let edges = polygon.clone().zip(polygon.cycle().skip(1));
    let crossing = |(a, b): (Complex64, Complex64)| {
        let left = ((b - a).conj() * (point - a)).im > 0.0;
        match (a.im <= point.im, b.im <= point.im) {
            (true, false) if left => 1,
            (false, true) if !left => -1,
            _ => 0,
        }
    };
    edges.map(crossing).sum()
}

impl Contour {
    /// A contour homotopic to `curve`, which runs from root `index` to the real axis.
    pub(crate) fn along(
        curve: &[Complex64],
        index: usize,
        points: &TurningPoints,
        isolations: &[f64],
    ) -> Contour {
        let own = ExcludedDisc {
            centre: curve[0],
            radius: CIRCLE_RADIUS * isolations[index],
        };
        let (left, right) = curve.iter().fold((f64::MAX, f64::MIN), |(left, right), s| {
            (s.re.min(left), s.re.max(right))
        });
        let mut excluded = Vec::new();
        for (other, (root, isolation)) in points.roots.iter().zip(isolations).enumerate() {
            let turns = |s: f64| (s - root.position.re) / TAU;
            for turn in
                turns(left - isolation).ceil() as i32..=turns(right + isolation).floor() as i32
            {
                if (other, turn) != (index, 0) {
                    excluded.push(ExcludedDisc {
                        centre: root.position + TAU * f64::from(turn),
                        radius: EXCLUDED_RADIUS * isolation,
                    });
                }
            }
        }
        // Pushing points radially out of a disc keeps the side on which the path passes.
        let pushed = |&s: &Complex64| {
            let inside = excluded
                .iter()
                .find(|disc| (s - disc.centre).norm_sqr() < disc.radius * disc.radius);
            inside.map_or(s, |disc| {
                disc.centre + (s - disc.centre) * (disc.radius / modulus(s - disc.centre))
            })
        };
        let outside = curve[..curve.len() - 1]
            .iter()
            .filter(|&&s| modulus(s - own.centre) > own.radius)
            .map(pushed);
        let path: Vec<Complex64> = [own.centre]
            .into_iter()
            .chain(outside)
            .chain([curve[curve.len() - 1]])
            .collect();

        // Whether going straight from `path[from]` to `target` may replace `path[from..=to]`.
        let clear = |from: usize, to: usize, target: Complex64| {
            let wide = |disc: &ExcludedDisc| {
                distance_to_segment(disc.centre, path[from], target)
                    >= SHORTCUT_CLEARANCE * disc.radius
            };
            let polygon = path[from..=to].iter().copied().chain([target]);
            (from == 0 || wide(&own))
                && excluded
                    .iter()
                    .all(|disc| wide(disc) && winding(polygon.clone(), disc.centre) == 0)
        };
        let (mut tail, mut from, last) = (vec![own.centre], 0, path.len() - 1);
        while from < last {
            let foot = Complex64::from(path[from].re);
            if clear(from, last, foot) {
                tail.push(foot);
                break;
            }
            from = (from + 2..=last)
                .rev()
                .find(|&to| clear(from, to, path[to]))
                .unwrap_or(from + 1);
            tail.push(path[from]);
        }
        let first = tail[1] - own.centre;
        tail[0] = own.centre + first * (own.radius / modulus(first));
        tail.reverse();
        Contour {
            centre: own.centre,
            tail,
        }
    }

    /// The same contour, `shift` later.
    pub(crate) fn shifted(mut self, shift: f64) -> Contour {
        self.centre += shift;
        self.tail.iter_mut().for_each(|s| *s += shift);
        self
    }

    /// A closed polygon of `sides` sides, anticlockwise from the end of the tail.
    pub(crate) fn circle(&self, sides: usize) -> Vec<Complex64> {
        let start = self.tail[self.tail.len() - 1];
        let corner = |side: usize| {
            self.centre + (start - self.centre) * Complex64::cis(TAU * side as f64 / sides as f64)
        };
        [start]
            .into_iter()
            .chain((1..sides).map(corner))
            .chain([start])
            .collect()
    }
}
