//! The phase of each leap, by Gauss quadrature of the local series, and the check that it may be leapt.

use super::{Accuracy, LeapPlan, Segment, Treatment};
use crate::math::ball::ROUNDING;
use crate::math::quadrature::{self, NODES, TAIL, WEIGHTS};
use crate::math::quaternion::dot;
use crate::math::simd::*;
use crate::methods::Wanted;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::local::Local;

/// A panel with less phase than this is stepped if it fails its check, not halved: its eight steps cost
/// less than two more panels.
const SMALL_PHASE: f64 = 80.0;
/// The share of the estimated distance to a singularity that is trusted, and the most half-widths of it.
/// Empirical, as is the order of the pole assumed there; the long accuracy run checks all three.
const TRUSTED_REACH: f64 = 0.85;
const FURTHEST_REACH: f64 = 3.0;
const POLE_ORDER: usize = 6;
/// The least `axis·e` on a panel. The gauge has a pole at −1, which then stays further off than the panel is wide.
const LEAST_ALIGNMENT: f64 = 0.3;
/// The roundings of a leap: those of its three rotations, and two for each radian of its phase.
const ROTATION_ROUNDINGS: f64 = 4.0;
const PHASE_ROUNDINGS: f64 = 2.0;

/// One leap, in the gauge that is carried along great circles from `axis`.
#[derive(Clone, Copy)]
pub(super) struct Leap {
    /// The direction of the field near the middle.
    pub(super) axis: [f64; 3],
    /// `∫ρ ds`, with the geometric density `ρ_1 = axis·(e × e')/2(1 + axis·e)`.
    pub(super) phase: f64,
    /// The largest last term of the Bloch vector, and the error of the quadrature.
    pub(super) error: f64,
    pub(super) rounding: f64,
    /// `∫n3 ds` if a tangent is wanted, and the error of its quadrature.
    pub(super) n3: f64,
    pub(super) n3_error: f64,
}

/// Evaluates every panel. One that fails is halved or stepped. Returns the sum of the errors.
pub(super) fn integrate(
    plan: &mut LeapPlan,
    evaluator: &mut Evaluator,
    drive: &Drive,
    accuracy: Accuracy,
) -> f64 {
    let LeapPlan {
        segments,
        spare: waiting,
        leaps,
        blochs,
        ..
    } = plan;
    std::mem::swap(segments, waiting);
    waiting.reverse();
    segments.clear();
    leaps.clear();
    blochs.clear();
    let (mut bloch, lower_orders) = (Default::default(), accuracy.lower_orders());
    while let Some(mut segment) = waiting.pop() {
        if segment.treatment == Treatment::Leap {
            let mut to_order = |order| {
                measure(
                    &segment,
                    evaluator,
                    drive,
                    Accuracy { order, ..accuracy },
                    &mut bloch,
                )
            };
            let lower = lower_orders.iter().find(|lower| segment.action >= lower.1);
            let (leap, best_term) = (lower.map(|lower| to_order(lower.0)))
                .filter(|found| found.0.error <= accuracy.target)
                .unwrap_or_else(|| to_order(accuracy.order));
            if leap.error <= accuracy.target {
                leaps.push(leap);
                blochs.extend((accuracy.wanted == Wanted::Tangent).then_some(bloch));
            } else if segment.phase(accuracy.x) > SMALL_PHASE && best_term < accuracy.target {
                waiting.extend(
                    [segment.part(1, 2), segment.part(0, 2)].map(|part| Segment {
                        reach: segment.reach - part.half(),
                        ..part
                    }),
                );
                continue;
            } else {
                segment.treatment = Treatment::Step;
            }
        }
        segments.push(segment);
    }
    leaps.iter().map(|leap| leap.error).sum()
}

/// The error of Gauss's rule on a panel, from the last two Legendre coefficients of the integrand.
#[inline]
pub(super) fn tail_error(segment: &Segment, tail: [f64; 2]) -> f64 {
    let decay =
        quadrature::decay((TRUSTED_REACH * segment.reach / segment.half()).min(FURTHEST_REACH));
    (tail[0].abs() + tail[1].abs()) * (decay * const { quadrature::growth(POLE_ORDER) })
}

/// The leap over `segment`, and the smallest value that the last term takes on it. If a tangent is wanted, `bloch`
/// gets the Bloch vector at the nodes.
fn measure(
    segment: &Segment,
    evaluator: &mut Evaluator,
    drive: &Drive,
    accuracy: Accuracy,
    bloch: &mut [[Block; 3]; 2],
) -> (Leap, f64) {
    let (centre, half, level) = (segment.centre(), segment.half(), evaluator.real.level);
    let (mut sums, mut n3_sums, mut axis) = ([0.0; 3], [0.0; 3], [0.0; 3]);
    let (mut worst, mut best, mut alignment) = (0.0f64, f64::INFINITY, 1.0f64);
    for (block, bloch) in bloch.iter_mut().enumerate() {
        let rule = |table: &[f64; quadrature::COUNT]| Block(table.as_chunks().0[block]);
        let points = Block(rule(&NODES).0.map(|node| centre + half * node));
        let local = Local::on_axis(&mut evaluator.real, drive, points, accuracy.order);
        if block == 0 {
            axis = local.bloch_in(0, LANES - 1);
        }
        let weights = [rule(&WEIGHTS), rule(&TAIL[0]), rule(&TAIL[1])];
        let (moments, terms, aligned) =
            vectorised!(level, simd => moments(simd, &local, accuracy, axis, &weights));
        sums = std::array::from_fn(|index| sums[index] + half * moments[index]);
        if accuracy.wanted == Wanted::Tangent {
            let moments = vectorised!(level, simd => {
                for (axis, part) in bloch.iter_mut().enumerate() {
                    let (h, mut sum) = (accuracy.x.recip(), Lanes::splat(simd, 0.0));
                    for k in (0..=accuracy.order).rev() {
                        sum = sum.mul_add(h, local.bloch(k)[axis].load(simd));
                    }
                    *part = Block::store(sum);
                }
                weighted(bloch[2].load(simd), &weights)
            });
            n3_sums = std::array::from_fn(|index| n3_sums[index] + half * moments[index]);
        }
        (best, worst, alignment) = (
            best.min(terms[0]),
            worst.max(terms[1]),
            alignment.min(aligned),
        );
    }
    evaluator.work.nodes += quadrature::COUNT as u64;
    let error = worst + tail_error(segment, [sums[1], sums[2]]);
    let error = if alignment > LEAST_ALIGNMENT && sums[0].is_finite() {
        error
    } else {
        f64::INFINITY
    };
    (
        Leap {
            axis,
            phase: sums[0],
            error,
            rounding: ROUNDING * (ROTATION_ROUNDINGS + PHASE_ROUNDINGS * sums[0].abs()),
            n3: n3_sums[0],
            n3_error: tail_error(segment, [n3_sums[1], n3_sums[2]]),
        },
        best,
    )
}

/// The integral of each `ρ_k` up to `order` over `segment`, in the gauge of `axis`.
pub(super) fn orders_of_phase(
    segment: &Segment,
    axis: [f64; 3],
    evaluator: &mut Evaluator,
    drive: &Drive,
    order: usize,
) -> Vec<f64> {
    let mut orders = vec![0.0; order + 1];
    let (centre, half, level) = (segment.centre(), segment.half(), evaluator.real.level);
    for (nodes, weights) in NODES.as_chunks().0.iter().zip(WEIGHTS.as_chunks().0) {
        let points = Block(nodes.map(|node| centre + half * node));
        let local = Local::on_axis(&mut evaluator.real, drive, points, order);
        vectorised!(level, simd => for (k, order) in orders.iter_mut().enumerate() {
            let density = if k == 1 { geometric(simd, &local, axis).0 } else { local.density(k).load(simd) };
            *order += half * (density * Block(*weights).load(simd)).reduce_sum();
        });
    }
    evaluator.work.nodes += quadrature::COUNT as u64;
    orders
}

/// `ρ_1` in the gauge of `axis`, from `e × e' = −2ε n_1`, and `axis·e`.
#[inline(always)]
fn geometric<S: Simd>(
    simd: S,
    local: &Local<'_, Block>,
    [x, y, z]: [f64; 3],
) -> (Lanes<S>, Lanes<S>) {
    let axis = [
        Lanes::splat(simd, x),
        Lanes::splat(simd, y),
        Lanes::splat(simd, z),
    ];
    let aligned = dot(axis, local.bloch_lanes(simd, 0));
    let twist = local.density(0).load(simd) * dot(axis, local.bloch_lanes(simd, 1));
    (-twist / (aligned + 1.0), aligned)
}

/// The sums of `values` against `weights`.
#[inline(always)]
fn weighted<S: Simd>(values: Lanes<S>, weights: &[Block; 3]) -> [f64; 3] {
    let mut sums = [0.0; 3];
    for (sum, weights) in sums.iter_mut().zip(weights) {
        *sum = (values * weights.load(values.simd)).reduce_sum();
    }
    sums
}

/// The sums of the density against `weights`, the least and the greatest last term, and the least `axis·e`.
#[inline(always)]
fn moments<S: Simd>(
    simd: S,
    local: &Local<'_, Block>,
    accuracy: Accuracy,
    axis: [f64; 3],
    weights: &[Block; 3],
) -> ([f64; 3], [f64; 2], f64) {
    let h = accuracy.x.recip();
    let (gap, last) = (
        local.density(0).load(simd),
        local.bloch_lanes(simd, accuracy.order),
    );
    let (geometric, aligned) = geometric(simd, local, axis);
    let mut density = Lanes::splat(simd, 0.0);
    for k in (2..=accuracy.order).rev() {
        density = (density + local.density(k).load(simd)) * h;
    }
    density = gap.mul_add(accuracy.x, density + geometric);
    let (squares, power) = (dot(last, last), h.powi(accuracy.order as i32));
    (
        weighted(density, weights),
        [
            squares.reduce_min().sqrt() * power,
            squares.reduce_max().sqrt() * power,
        ],
        aligned.reduce_min(),
    )
}
