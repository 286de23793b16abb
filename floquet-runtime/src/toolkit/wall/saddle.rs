//! Places a wall exactly: where `Re ∫ε ds` vanishes between two turning points.

use num_complex::Complex64;

use super::Wall;
use super::scan::{Family, Sample, separation};
use crate::Error;
use crate::ball::ROUNDING;
use crate::jets::{ComplexBlock, Points};
use crate::local::Local;
use crate::toolkit::Approx;
use crate::toolkit::integral::{Node, integrate};
use crate::workspace::Workspace;

/// The active curve of the turning point at `start`, as far as the other one that it grazes.
fn connection(sample: &Sample, start: Complex64) -> Option<Vec<Complex64>> {
    let mut curves = sample.graph.curves().iter();
    let curve = curves.find(|curve| curve.active && (curve.points[0] - start).norm() < 1e-8)?;
    let passes = curve.points.iter().enumerate().filter_map(|(place, &s)| {
        let grazed = s - separation(s, sample.nearest(s)?.position);
        ((grazed - start).norm() > 1e-8).then(|| (place, grazed, (s - grazed).norm()))
    });
    let (place, end, _) = passes.min_by(|a, b| a.2.total_cmp(&b.2))?;
    // Straight at both ends, so that the turning points are free to move a little.
    let inner = &curve.points[1..place.max(1)];
    let far = |s: &&Complex64| {
        [start, end].into_iter().all(|own| {
            let others = sample.points().map(|p| separation(p.position, own).norm());
            let room = others
                .filter(|&distance| distance > 1e-8)
                .fold(own.im, f64::min);
            (**s - own).norm() > 0.2 * room.min(1.0)
        })
    };
    let corners: Vec<_> = inner.iter().filter(far).step_by(8).copied().collect();
    (!corners.is_empty()).then(|| [&[start], &corners[..], &[end]].concat())
}

impl Family {
    /// `Re ∫ε ds` over `Im ∫ε ds` along `path`, whose ends are moved to the turning points of `sample`.
    fn slant(&self, sample: &Sample, path: &mut [Complex64]) -> Result<Option<Approx<f64>>, Error> {
        let sides = path.len() - 1;
        for end in [0, sides] {
            let Some(point) = sample.nearest(path[end]) else {
                return Ok(None);
            };
            path[end] += separation(point.position, path[end]);
        }
        // At each end the path slows down, which makes the square root of ε analytic.
        let place = |u: f64| {
            let side = (u as usize).min(sides - 1);
            let (part, way) = (u - side as f64, path[side + 1] - path[side]);
            match side {
                0 => (path[0] + way * part * part, way * 2.0 * part),
                _ if side + 1 < sides => (path[side] + way * part, way),
                _ => (
                    path[sides] - way * (1.0 - part).powi(2),
                    way * 2.0 * (1.0 - part),
                ),
            }
        };
        let solver = self.solver(sample.value)?;
        let drive = &solver.prepared(self.period)?.drive;
        let breaks: Vec<f64> = (0..=sides).map(|side| side as f64).collect();
        let integral = Workspace::lend(solver.level(), |workspace| {
            integrate(&breaks, Complex64::ZERO, |u| {
                let points = ComplexBlock::from_lanes(|lane| place(u[lane]).0);
                let local = Local::at(&mut workspace.bench.complex, drive, points, 0);
                std::array::from_fn(|lane| {
                    let stretch: f64 = (local.bloch(0).iter())
                        .map(|part| part.lane(lane).norm_sqr())
                        .sum();
                    Node {
                        terms: vec![local.density(0).lane(lane)],
                        speed: place(u[lane]).1,
                        rounding: 4.0 * (ROUNDING + drive.fuzz) * (1.0 + stretch),
                        mark: (),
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
        let inwards = active.value - inactive.value;
        let (Some(outside), Some(mut slant)) = (
            self.slant(inactive, &mut path)?,
            self.slant(active, &mut path)?,
        ) else {
            return Ok(None);
        };
        let change = slant.value - outside.value;
        // Where the curves stay joined over a range, or the points merge, there is no simple root.
        if !(change.abs() > 16.0 * (slant.error + outside.error) && slant.value.abs() < 1e-3) {
            return Ok(None);
        }
        let (slope, mut value) = (change / inwards, active.value);
        for _ in 0..3 {
            value -= slant.value / slope;
            match self.slant(&self.sample(value)?, &mut path)? {
                Some(next) => slant = next,
                None => return Ok(None),
            }
        }
        let error = 2.0 * (slant.value.abs() + slant.error) / slope.abs();
        Ok((error < inwards.abs()).then(|| Wall {
            family: self.clone(),
            value: Approx::new(value, error + f64::EPSILON * value.abs()),
            turning_points: vec![Complex64::new(crate::wkb::fold(path[0].re), path[0].im)],
            inwards,
        }))
    }
}
