//! Places a wall exactly: where `Re ∫ε ds` vanishes between two turning points.

use num_complex::Complex64;

use super::Wall;
use super::scan::{Family, Sample, separation};
use crate::Error;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::jets::{ComplexBlock, Points};
use crate::model::local::Local;
use crate::toolkit::Approx;
use crate::toolkit::integral::{Node, integrate};

/// Closer than this, two positions are one turning point: `√ε`, the accuracy of a double root.
const SAME_POINT: f64 = 1e-8;
/// The path is straight within this share of the distance from an end to the nearest other turning point
/// or the real axis, so that the end can move without the path winding round anything.
const STRAIGHT_SHARE: f64 = 0.2;
/// One traced point in so many is a corner of the path. Any path between the same turning points gives the
/// same integral. Empirical; `the_wall_of_the_two_pair_drive_is_found_from_any_range` checks it.
const CORNER_SPACING: usize = 8;
/// The change across the bracket must be this many times its error, so that the slope is good to 1/16.
const LEAST_SIGNAL_TO_NOISE: f64 = 16.0;
/// A greater ratio is no root: the bracket moves the turning points by a thousand times less.
const MAX_RATIO_AT_BRACKET: f64 = 1e-3;
/// Newton steps at a fixed slope. Each gains the digits of that slope, and the bracket has six already.
const NEWTON_STEPS: usize = 3;
/// On the error of the root, for the error of the slope.
const SLOPE_SAFETY: f64 = 2.0;
/// `ε = √(f·f)` takes a square, two sums and a root, each of which passes on one error of the field.
const NORM_ROUNDINGS: f64 = 4.0;

/// A path along the active Stokes curve from `start`, up to the other turning point that it passes closest.
fn connection(sample: &Sample, start: Complex64) -> Option<Vec<Complex64>> {
    let mut curves = sample.graph.curves().iter();
    let curve =
        curves.find(|curve| curve.active && (curve.points[0] - start).norm() < SAME_POINT)?;
    let passes = curve.points.iter().enumerate().filter_map(|(place, &s)| {
        let passed = s - separation(s, sample.nearest(s)?.position);
        ((passed - start).norm() > SAME_POINT).then(|| (place, passed, (s - passed).norm()))
    });
    let (place, end, _) = passes.min_by(|a, b| a.2.total_cmp(&b.2))?;
    // Straight at both ends, so that the turning points are free to move a little.
    let inner = &curve.points[1..place.max(1)];
    let far = |s: &&Complex64| {
        [start, end].into_iter().all(|own| {
            let others = sample.points().map(|p| separation(p.position, own).norm());
            let clearance = others
                .filter(|&distance| distance > SAME_POINT)
                .fold(own.im, f64::min);
            (**s - own).norm() > STRAIGHT_SHARE * clearance.min(1.0)
        })
    };
    let corners: Vec<_> = inner
        .iter()
        .filter(far)
        .step_by(CORNER_SPACING)
        .copied()
        .collect();
    (!corners.is_empty()).then(|| [&[start], &corners[..], &[end]].concat())
}

impl Family {
    /// `Re ∫ε ds` over `Im ∫ε ds` along `path`, whose ends are moved to the turning points of `sample`.
    fn real_ratio(
        &self,
        sample: &Sample,
        path: &mut [Complex64],
    ) -> Result<Option<Approx<f64>>, Error> {
        let sides = path.len() - 1;
        for end in [0, sides] {
            let Some(point) = sample.nearest(path[end]) else {
                return Ok(None);
            };
            path[end] += separation(point.position, path[end]);
        }
        // ε goes as √(s − s0) at each end, so there s − s0 is made quadratic in u, and the integrand analytic.
        let point_at = |u: f64| {
            let side = (u as usize).min(sides - 1);
            let (part, side_vector) = (u - side as f64, path[side + 1] - path[side]);
            match side {
                0 => (
                    path[0] + side_vector * part * part,
                    side_vector * 2.0 * part,
                ),
                _ if side + 1 < sides => (path[side] + side_vector * part, side_vector),
                _ => (
                    path[sides] - side_vector * (1.0 - part).powi(2),
                    side_vector * 2.0 * (1.0 - part),
                ),
            }
        };
        let solver = self.solver(sample.value)?;
        let drive = &solver.prepared(self.period)?.drive;
        let breaks: Vec<f64> = (0..=sides).map(|side| side as f64).collect();
        let integral = Workspace::borrow(solver.level(), |workspace| {
            integrate(&breaks, Complex64::ZERO, |u| {
                let points = ComplexBlock::from_lanes(|lane| point_at(u[lane]).0);
                let local = Local::at(&mut workspace.evaluator.complex, drive, points, 0);
                std::array::from_fn(|lane| {
                    let cancellation: f64 = (local.bloch(0).iter())
                        .map(|part| part.lane(lane).norm_sqr())
                        .sum();
                    Node {
                        terms: vec![local.density(0).lane(lane)],
                        speed: point_at(u[lane]).1,
                        // ε² is a sum of squares that cancel near a turning point; |f|²/|ε|² says by how much.
                        rounding: NORM_ROUNDINGS
                            * (ROUNDING + drive.field_error)
                            * (1.0 + cancellation),
                        tracked: (),
                    }
                })
            })
        });
        Ok(integral.ok().map(|integral| {
            let Approx { value, error } = integral.terms[0];
            Approx::new(value.re / value.im, error / value.im.abs())
        }))
    }

    /// The wall between two close samples, if a connection of two turning points explains their difference.
    pub(super) fn refine(
        &self,
        active: &Sample,
        inactive: &Sample,
        point: Complex64,
    ) -> Result<Option<Wall>, Error> {
        let Some(mut path) = connection(active, point) else {
            return Ok(None);
        };
        let step_to_active = active.value - inactive.value;
        let (Some(outside), Some(mut real_ratio)) = (
            self.real_ratio(inactive, &mut path)?,
            self.real_ratio(active, &mut path)?,
        ) else {
            return Ok(None);
        };
        let change = real_ratio.value - outside.value;
        // Where the curves stay joined over a range, or the points merge, there is no simple root.
        if !(change.abs() > LEAST_SIGNAL_TO_NOISE * (real_ratio.error + outside.error)
            && real_ratio.value.abs() < MAX_RATIO_AT_BRACKET)
        {
            return Ok(None);
        }
        let (slope, mut value) = (change / step_to_active, active.value);
        for _ in 0..NEWTON_STEPS {
            value -= real_ratio.value / slope;
            match self.real_ratio(&self.sample(value)?, &mut path)? {
                Some(next) => real_ratio = next,
                None => return Ok(None),
            }
        }
        let error = SLOPE_SAFETY * (real_ratio.value.abs() + real_ratio.error) / slope.abs();
        Ok((error < step_to_active.abs()).then(|| Wall {
            family: self.clone(),
            value: Approx::new(value, error + f64::EPSILON * value.abs()),
            turning_points: vec![Complex64::new(
                crate::methods::wkb::fold(path[0].re),
                path[0].im,
            )],
            step_to_active,
        }))
    }
}
