//! The phase of each leap, by Gauss quadrature of the local series, and the check that it may be leapt.

use super::{Accuracy, Itinerary, Leg, Way};
use crate::dispatch::workspace::Bench;
use crate::math::ball::ROUNDING;
use crate::math::quadrature::{self, NODES, TAIL, WEIGHTS};
use crate::math::quaternion::dot;
use crate::math::simd::*;
use crate::model::drive::Drive;
use crate::model::local::Local;

/// A panel with less phase than this is stepped if it fails its check, not halved.
const SMALL_PHASE: f64 = 80.0;

/// One leap, in the gauge that is carried along great circles from `axis`.
#[derive(Clone, Copy)]
pub(super) struct Flight {
    /// The direction of the field near the middle.
    pub(super) axis: [f64; 3],
    /// `∫ρ ds`, with the geometric density `ρ_1 = axis·(e × e')/2(1 + axis·e)`.
    pub(super) phase: f64,
    /// The largest last term of the Bloch vector, and the error of the quadrature.
    pub(super) error: f64,
    pub(super) rounding: f64,
}

/// Evaluates every panel. One that fails is halved or stepped. Returns the sum of the errors.
pub(super) fn fly(
    itinerary: &mut Itinerary,
    bench: &mut Bench,
    drive: &Drive,
    accuracy: Accuracy,
) -> f64 {
    let Itinerary {
        legs,
        spare: waiting,
        flights,
        ..
    } = itinerary;
    std::mem::swap(legs, waiting);
    waiting.reverse();
    legs.clear();
    flights.clear();
    while let Some(mut leg) = waiting.pop() {
        if leg.way == Way::Leap {
            let (flight, best_term) = measure(&leg, bench, drive, accuracy);
            if flight.error <= accuracy.target {
                flights.push(flight);
            } else if leg.phase(accuracy.x) > SMALL_PHASE && best_term < accuracy.target {
                waiting.extend([leg.part(1, 2), leg.part(0, 2)].map(|part| Leg {
                    reach: leg.reach - part.half(),
                    ..part
                }));
                continue;
            } else {
                leg.way = Way::Step;
            }
        }
        legs.push(leg);
    }
    flights.iter().map(|flight| flight.error).sum()
}

/// The leap over `leg`, and the smallest value that the last term takes on it.
fn measure(leg: &Leg, bench: &mut Bench, drive: &Drive, accuracy: Accuracy) -> (Flight, f64) {
    let (centre, half, level) = (leg.centre(), leg.half(), bench.real.level);
    let (mut sums, mut axis) = ([0.0; 3], [0.0; 3]);
    let (mut worst, mut best, mut alignment) = (0.0f64, f64::INFINITY, 1.0f64);
    for block in 0..2 {
        let rule = |table: &[f64; quadrature::COUNT]| Block(table.as_chunks().0[block]);
        let points = Block(rule(&NODES).0.map(|node| centre + half * node));
        let local = Local::at(&mut bench.real, drive, points, accuracy.order);
        if block == 0 {
            axis = local.bloch_in(0, LANES - 1);
        }
        let weights = [rule(&WEIGHTS), rule(&TAIL[0]), rule(&TAIL[1])];
        let (moments, terms, aligned) =
            vectorised!(level, simd => moments(simd, &local, accuracy, axis, &weights));
        sums = std::array::from_fn(|index| sums[index] + half * moments[index]);
        (best, worst, alignment) = (
            best.min(terms[0]),
            worst.max(terms[1]),
            alignment.min(aligned),
        );
    }
    bench.work.nodes += quadrature::COUNT as u64;
    let decay =
        quadrature::decay((0.85 * leg.reach / half).min(3.0)) * const { quadrature::growth(6) };
    let error = worst + (sums[1].abs() + sums[2].abs()) * decay;
    // The gauge has a pole where the field points against `axis`.
    let error = if alignment > 0.3 && sums[0].is_finite() {
        error
    } else {
        f64::INFINITY
    };
    (
        Flight {
            axis,
            phase: sums[0],
            error,
            rounding: ROUNDING * (4.0 + 2.0 * sums[0].abs()),
        },
        best,
    )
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
    let axis = [
        Lanes::splat(simd, axis[0]),
        Lanes::splat(simd, axis[1]),
        Lanes::splat(simd, axis[2]),
    ];
    let (e, first, last) = (
        local.bloch_lanes(simd, 0),
        local.bloch_lanes(simd, 1),
        local.bloch_lanes(simd, accuracy.order),
    );
    let (gap, aligned) = (local.density(0).load(simd), dot(axis, e));
    let mut density = Lanes::splat(simd, 0.0);
    for k in (2..=accuracy.order).rev() {
        density = (density + local.density(k).load(simd)) * h;
    }
    // e × e' = −2ε n_1.
    density -= gap * dot(axis, first) / (aligned + 1.0);
    density = gap.mul_add(accuracy.x, density);
    let (squares, power) = (dot(last, last), h.powi(accuracy.order as i32));
    let mut sums = [0.0; 3];
    for (sum, weights) in sums.iter_mut().zip(weights) {
        *sum = (density * weights.load(simd)).reduce_sum();
    }
    (
        sums,
        [
            squares.reduce_min().sqrt() * power,
            squares.reduce_max().sqrt() * power,
        ],
        aligned.reduce_min(),
    )
}
