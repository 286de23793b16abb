//! Integrals of every order of the density along a polygon, by Gauss panels.
//!
//! The geometric order `k = 1` is not integrated in any fixed gauge, whose poles could lie on the
//! path. It is kept as the parallel transport of the eigenbasis, which has none.

use num_complex::Complex64;

use crate::Work;
use crate::math::ball::ROUNDING;
use crate::math::jets::{LaneJets, Points};
use crate::math::quadrature::{self, COUNT, NODES, TAIL, WEIGHTS};
use crate::math::quaternion::{Quaternion, cross, dot};
use crate::math::simd::LANES;
use crate::methods::wkb::geometry::field::{modulus, root, sheet};
use crate::methods::wkb::series::Series;
use crate::methods::wkb::{Geometry, TIME_RESOLUTION};
use crate::model::drive::Drive;
use crate::model::local::Local;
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
    pub(crate) jets: &'a mut LaneJets<P>,
    pub(crate) work: &'a mut Work,
    pub(crate) drive: &'a Drive,
    pub(crate) geometry: &'a Geometry,
    pub(crate) order: usize,
    /// `ε` at the last point visited, or anything positive at the start.
    pub(crate) gap: Complex64,
}

impl<P: Points> PathIntegrator<'_, P> {
    /// Integrates along the polygon with these corners.
    pub(crate) fn integrate(&mut self, corners: &[Complex64]) -> PathIntegral {
        let one = Quaternion([
            Complex64::ONE,
            Complex64::ZERO,
            Complex64::ZERO,
            Complex64::ZERO,
        ]);
        let mut total = PathIntegral {
            re: Series::zero(self.order),
            im: Series::zero(self.order),
            transport: one,
        };
        let (width, points) = (panel_width(self.order), &self.geometry.points);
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
        total
    }

    /// `e` at `s`, which is close to the last point visited.
    fn direction(&self, s: Complex64, near: Complex64) -> Vector {
        let [field, _] = self.geometry.field.at(s);
        let gap = root(dot(field, field));
        let inverse = gap.inv() * sheet(gap, near);
        field.map(|component| component * inverse)
    }

    /// Adds one panel, or its halves if the field turns too far on it and `halvings` are left.
    fn panel(&mut self, from: Complex64, to: Complex64, halvings: u32, total: &mut PathIntegral) {
        let (centre, half, order) = ((from + to) / 2.0, (to - from) / 2.0, self.order);
        let stride = if self.drive.is_planar() { 2 } else { 1 };
        // For each order: the integral, the last two Legendre coefficients, and the integral of |ρ|.
        let mut sums = [([Complex64::ZERO; 3], 0.0); MAX_ORDER + 1];
        let (mut gap, mut axis) = (self.gap, [Complex64::ZERO; 3]);
        let (mut least_gap, mut stretch, mut turn) = (f64::MAX, 1.0f64, 0.0f64);
        for block in 0..2 {
            let nodes = block * LANES..(block + 1) * LANES;
            let local = Local::at(
                self.jets,
                self.drive,
                P::from_lanes(|lane| centre + half * NODES[nodes.start + lane]),
                order,
            );
            let signs: [f64; LANES] = std::array::from_fn(|lane| {
                let sign = sheet(local.density(0).lane(lane), gap);
                gap = local.density(0).lane(lane) * sign;
                least_gap = least_gap.min(gap.norm_sqr());
                sign
            });
            let bloch = |k: usize, lane: usize| {
                local
                    .bloch(k)
                    .map(|component| component.lane(lane) * signs[lane])
            };
            if block == 0 {
                axis = bloch(0, LANES - 1);
            }
            let weights = [&WEIGHTS, &TAIL[0], &TAIL[1]]
                .map(|table| std::array::from_fn(|lane| table[nodes.start + lane] * signs[lane]));
            let mut geometric = [Complex64::ZERO; LANES];
            for (lane, density) in geometric
                .iter_mut()
                .enumerate()
                .filter(|(lane, _)| stride == 1 || lane % (LANES - 1) == 0)
            {
                let e = bloch(0, lane);
                let aligned = dot(axis, e);
                turn = turn.max((aligned - 1.0).norm_sqr());
                stretch = stretch.max(e.iter().map(Complex64::norm_sqr).sum());
                // ρ_1 = axis·(e × e')/2(1 + axis·e), and e × e' = −2ε n_1. The sign comes with the weight.
                *density =
                    -local.density(0).lane(lane) * dot(axis, bloch(1, lane)) / (1.0 + aligned);
            }
            let geometric = P::from_lanes(|lane| geometric[lane]);
            for k in (0..=order).step_by(stride) {
                let (moments, size) =
                    if k == 1 { &geometric } else { local.density(k) }.moments(&weights);
                sums[k].0 = std::array::from_fn(|index| sums[k].0[index] + moments[index]);
                sums[k].1 += size;
            }
        }
        self.work.nodes += COUNT as u64;

        let length = modulus(half);
        let tail = |k: usize| length * (sums[k].0[1].l1_norm() + sums[k].0[2].l1_norm());
        // Rounding grows with the terms of f over ε, and with |e|, which is large far from the axis.
        let rounding_error = (self.drive.field_error
            + ROUNDING * self.drive.swing * (WAVE_ROUNDINGS + TIME_ROUNDINGS * centre.re.abs()))
            * (self.geometry.field.size_at(centre.im) / self.geometry.field.size_at(0.0));
        let condition = ROUNDING + rounding_error * (stretch / least_gap).sqrt();
        if halvings > 0
            && (turn > HALVED_TURN || tail(1) > GEOMETRIC_TAIL + ABOVE_NOISE * condition * stretch)
            && condition < HOPELESS
        {
            self.panel(from, centre, halvings - 1, total);
            return self.panel(centre, to, halvings - 1, total);
        }
        let clearance = self.geometry.points.clearance(centre);
        let decay = quadrature::decay(clearance / length);
        for k in (0..=order).step_by(stride).filter(|&k| k != 1) {
            let integral = sums[k].0[0] * half;
            // An odd order may be all rounding, on the scale of a derivative of the order before over 2ε.
            let size = match k % 2 {
                1 => sums[k]
                    .1
                    .max(sums[k - 1].1 * k as f64 / (2.0 * clearance * least_gap.sqrt())),
                _ => sums[k].1,
            };
            let rounding = match k {
                0 if centre.im == 0.0 => GAP_ROUNDING * size + 2.0 * self.drive.field_error,
                0 => GAP_ROUNDING * size + 2.0 * rounding_error * stretch.sqrt(),
                _ => size * condition * (2 * k) as f64,
            };
            let noise = length * rounding + tail(k) * decay * GROWTH[k];
            let noise = if noise.is_finite() && integral.is_finite() {
                noise
            } else {
                f64::INFINITY
            };
            for (series, part) in [(&mut total.re, integral.re), (&mut total.im, integral.im)] {
                series.value[k] += if noise.is_finite() { part } else { 0.0 };
                series.noise[k] += noise;
            }
        }
        let phase = sums[1].0[0] * half;
        let twist = match stride {
            1 => Quaternion::new(phase.cos(), axis.map(|component| component * phase.sin())),
            _ => Quaternion::new(Complex64::ONE, [Complex64::ZERO; 3]),
        };
        total.transport = geodesic(axis, self.direction(to, gap))
            * twist
            * geodesic(self.direction(from, self.gap), axis)
            * total.transport;
        total.re.noise[1] += match turn {
            ..MOST_TURN => {
                tail(1) * (decay * GROWTH[1] + tail(1))
                    + stretch * (ROUNDING + condition * (length * sums[1].1 + stretch.ln()))
            }
            _ => f64::INFINITY,
        };
        self.gap = gap;
    }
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
