//! Integrals of every order of the density along a polygon, by Gauss panels.
//!
//! The geometric order `k = 1` is not integrated in any fixed gauge, whose poles could lie on the
//! path. It is kept as the parallel transport of the eigenbasis, which has none.

use num_complex::Complex64;

use super::densities::{CyclePoints, Densities, Form, Panel};
use super::panel::{Nodes, Survey};
use crate::Work;
use crate::math::ball::{ROUNDING, sum_error};
use crate::math::jets::LaneJets;
use crate::math::quadrature::{self, COUNT};
use crate::math::quaternion::{Quaternion, cross, dot};
use crate::math::simd::LANES;
use crate::methods::wkb::geometry::field::{modulus, root, sheet};
use crate::methods::wkb::series::Series;
use crate::methods::wkb::{Geometry, TIME_RESOLUTION};
use crate::model::drive::Drive;
use crate::model::program::MAX_ORDER;

/// A panel shrinks by no more than this in each correction, which keeps the two from oscillating.
const MOST_SHRINKING: f64 = 0.7;
/// The last panel of a side may be this much too long, to save a very short one.
const LAST_PANEL: f64 = 1.15;
/// The mean roundings of a wave, and those that it gains for each radian of the time.
const WAVE_ROUNDINGS: f64 = 0.5;
const TIME_ROUNDINGS: f64 = 0.25;
/// The relative rounding of `∫ε`: the root, the weight and the sum.
const GAP_ROUNDING: f64 = 3.0 * ROUNDING;
/// The gauge of a panel has a pole where `|axis·e − 1|²` is 4. A panel is halved above the first of these
/// values, and gives no geometric phase above the second. Empirical; the long accuracy run checks them.
const HALVED_TURN: f64 = 0.4;
const MOST_TURN: f64 = 0.6;
/// It is also halved if the tail of the geometric density is above this, whose square is rounding, and so
/// many times its noise.
const GEOMETRIC_TAIL: f64 = 1e-8;
const ABOVE_NOISE: f64 = 1e3;
/// With more relative noise than this, halving would only chase the noise.
const HOPELESS: f64 = 1e-4;
/// The most halvings of one panel, which bounds the cost at 64 times.
const MAX_HALVINGS: u32 = 6;

type Vector = [Complex64; 3];

/// `∫ρ_k ds` along a path, for `k ≠ 1`, and the transport along it.
#[derive(Clone)]
pub(crate) struct PathIntegral {
    pub(crate) re: Series,
    pub(crate) im: Series,
    /// In SL(2, C). Its relative error is `re.noise[1]`.
    pub(crate) transport: Quaternion<Complex64>,
    /// What the sum of order 0 has lost to rounding so far. Near a narrow crossing it has a hundred terms.
    lost: [f64; 2],
}

impl PathIntegral {
    /// Adds to order `k`. What has overflowed counts as zero, with infinite noise.
    pub(super) fn add(&mut self, k: usize, integral: Complex64, noise: f64) {
        let (integral, noise) = match noise.is_finite() && integral.is_finite() {
            true => (integral, noise),
            false => (Complex64::ZERO, f64::INFINITY),
        };
        let parts = [(&mut self.re, integral.re), (&mut self.im, integral.im)];
        for ((series, mut part), lost) in parts.into_iter().zip(&mut self.lost) {
            if k == 0 {
                part += *lost;
                *lost = sum_error(series.value[0], part);
            }
            series.value[k] += part;
            series.noise[k] += noise;
        }
    }
}

/// The half-width of a panel, in distances to the nearest turning point. Higher orders have
/// stronger poles there.
pub(crate) fn panel_width(order: usize) -> f64 {
    /// For each range of orders, the width that keeps the quadrature's error, with its `GROWTH`, near the
    /// rounding noise of the last.
    const WIDTHS: [(usize, f64); 3] = [(6, 0.45), (12, 0.33), (MAX_ORDER, 0.26)];
    WIDTHS[WIDTHS.partition_point(|width| width.0 < order)].1
}

/// The least rotation from one complex unit vector to a nearby one.
fn geodesic(from: Vector, to: Vector) -> Quaternion<Complex64> {
    let cosine = 1.0 + dot(from, to);
    Quaternion::new(cosine, cross(from, to)).scaled(root(2.0 * cosine).inv())
}

/// Walks along paths, and keeps track of the sheet of `ε`.
pub(crate) struct PathIntegrator<'a, P> {
    jets: &'a mut LaneJets<P>,
    work: &'a mut Work,
    drive: &'a Drive,
    geometry: &'a Geometry,
    order: usize,
    densities: Densities<'a, P>,
    nodes: [Nodes<P>; 2],
    /// `ε` at the last point visited, or anything positive at the start.
    gap: Complex64,
    /// `e` at the end of the last panel.
    direction: Vector,
}

impl<'a, P: CyclePoints> PathIntegrator<'a, P> {
    /// For paths that follow each other, from a real time on.
    pub(crate) fn new(
        jets: &'a mut LaneJets<P>,
        work: &'a mut Work,
        drive: &'a Drive,
        geometry: &'a Geometry,
        (form, order): (Form, usize),
    ) -> Self {
        PathIntegrator {
            jets,
            work,
            drive,
            geometry,
            order,
            densities: Densities::new(drive, form, order),
            nodes: Default::default(),
            gap: Complex64::ONE,
            direction: Vector::default(),
        }
    }

    /// Integrates along the polygon with these corners.
    pub(crate) fn integrate(&mut self, corners: &[Complex64]) -> PathIntegral {
        let one = Quaternion([
            Complex64::ONE,
            Complex64::ZERO,
            Complex64::ZERO,
            Complex64::ZERO,
        ]);
        let mut total = PathIntegral {
            lost: [0.0; 2],
            re: Series::zero(self.order),
            im: Series::zero(self.order),
            transport: one,
        };
        let (width, points) = (panel_width(self.order), &self.geometry.points);
        self.direction = self.direction(corners[0]);
        for side in corners.windows(2) {
            let (mut from, to) = (side[0], side[1]);
            while modulus(to - from) > TIME_RESOLUTION {
                let left = modulus(to - from);
                let heading = (to - from) / left;
                let mut length = left.min(2.0 * width * points.clearance(from) / (1.0 - width));
                for _ in 0..2 {
                    length = length
                        .min(2.0 * width * points.clearance(from + heading * (length / 2.0)))
                        .max(MOST_SHRINKING * length);
                }
                let next = if left < LAST_PANEL * length {
                    to
                } else {
                    from + heading * length.min(left / 2.0).max(TIME_RESOLUTION)
                };
                self.panel(from, next, MAX_HALVINGS, &mut total);
                from = next;
            }
        }
        self.densities.flush(self.jets.level, &mut total);
        total
    }

    /// `e` at `s`, which is close to the last point visited.
    fn direction(&self, s: Complex64) -> Vector {
        let [field, _] = self.geometry.field.at(s);
        let gap = root(dot(field, field));
        let inverse = gap.inv() * sheet(gap, self.gap);
        field.map(|component| component * inverse)
    }

    /// Adds one panel, or its halves if the field turns too far on it and `halvings` are left.
    fn panel(&mut self, from: Complex64, to: Complex64, halvings: u32, total: &mut PathIntegral) {
        let (centre, half) = ((from + to) / 2.0, (to - from) / 2.0);
        let Survey {
            axis,
            moments: [gap, geometric],
            least_gap,
            stretch,
            turn,
            cancellation,
        } = Nodes::survey(
            &mut self.nodes,
            self.jets,
            self.drive,
            (centre, half),
            self.gap,
        );
        self.work.nodes += COUNT as u64;

        let (length, field) = (modulus(half), &self.geometry.field);
        let geometric_tail = length * geometric.tail;
        // Rounding grows with the terms of f over ε, and with |e|, which is large far from the axis.
        let rounding_error = (self.drive.field_error
            + ROUNDING * self.drive.swing * (WAVE_ROUNDINGS + TIME_ROUNDINGS * centre.re.abs()))
            * (field.size_at(centre.im) / field.size_at(0.0));
        let condition = ROUNDING + rounding_error * (stretch / least_gap).sqrt();
        if halvings > 0
            && (turn > HALVED_TURN
                || geometric_tail > GEOMETRIC_TAIL + ABOVE_NOISE * condition * stretch)
            && condition < HOPELESS
        {
            self.panel(from, centre, halvings - 1, total);
            return self.panel(centre, to, halvings - 1, total);
        }
        let clearance = self.geometry.points.clearance(centre);
        let decay = quadrature::decay(clearance / length);
        let field_rounding = match centre.im == 0.0 {
            true => self.drive.field_error,
            false => rounding_error * stretch.sqrt(),
        };
        let noise = GAP_ROUNDING * gap.size + 2.0 * field_rounding + gap.tail * decay;
        total.add(0, gap.integral * half, length * noise);
        let panel = Panel {
            half,
            condition,
            cancellation,
            decay,
            action: 2.0 * clearance * least_gap.sqrt(),
            gap_size: gap.size,
        };
        self.densities.push(self.jets, panel, &self.nodes, total);

        self.gap = self.nodes[1].gap.lane(LANES - 1);
        let (start, end) = (self.direction, self.direction(to));
        let mut transport = geodesic(start, axis);
        if !self.drive.is_planar() {
            let (sin, cos) = sin_cos(geometric.integral * half);
            transport = Quaternion::new(cos, axis.map(|component| component * sin)) * transport;
        }
        (total.transport, self.direction) =
            (geodesic(axis, end) * transport * total.transport, end);
        total.re.noise[1] += match turn {
            ..MOST_TURN => {
                geometric_tail * (decay * GROWTH[1] + geometric_tail)
                    + stretch * (ROUNDING + condition * (length * geometric.size + stretch.ln()))
            }
            _ => f64::INFINITY,
        };
    }
}

/// Both from one sine, cosine and exponential.
fn sin_cos(z: Complex64) -> (Complex64, Complex64) {
    let ((sin, cos), sinh) = (z.re.sin_cos(), z.im.sinh());
    let cosh = (1.0 + sinh * sinh).sqrt();
    (
        Complex64::new(sin * cosh, cos * sinh),
        Complex64::new(cos * cosh, -sin * sinh),
    )
}

/// For each order, what its pole, of order up to `2k` at a double turning point, costs the quadrature.
pub(crate) const GROWTH: [f64; MAX_ORDER + 1] = {
    let mut table = [1.0; MAX_ORDER + 1];
    let mut k = 1;
    while k < table.len() {
        table[k] = quadrature::growth(2 * k);
        k += 1;
    }
    table
};
