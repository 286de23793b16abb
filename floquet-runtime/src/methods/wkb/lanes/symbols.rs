//! The Voros symbols of eight sets, their sums, and the monodromy.
//!
//! An arc from `L` to `R`, and the way back along the real axis on the other sheet, make the loop round a
//! turning point. So with `I = ∫ρ` along the axis, `V = (I(L) + I(R) + Re ∫arc)/2` and `β = −2 Im ∫arc`.
//! The total derivatives that the short densities lack drop out of `β`, and of every difference of two `V`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::harmonics::Harmonics;
use super::integrals::{Integrals, Orders};
use super::layout::Layout;
use super::{Set, Sets};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::wkb::monodromy::Transition;
use crate::methods::wkb::series::STIRLING;
use crate::methods::wkb::sums::sum::{LATER_SAFETY, TAIL_SAFETY};
use crate::model::program::MAX_CYCLE_ORDER;

const TERMS: usize = MAX_CYCLE_ORDER + 1;
/// The `β` of a lane that has no such crossing. Its amplitude is then nothing, and its rounding still small.
const NO_CROSSING: f64 = 1e12;
/// The relative rounding of `∫ε`, beyond the drive's floor: the ends of the panels, the roots, the weights
/// and the sums. Modelled; the long accuracy run checks it.
const QUADRATURE_ROUNDING: f64 = 5.0 * ROUNDING;

/// A series in `1/S` that starts with `t` goes on with about `44 t³`, if `S` is the action between two crossings.
/// Twice that stands in for the trend at the first cut, where there is none yet.
const FIRST_TREND: f64 = 100.0;

/// A series `Σ c_k h^(k−1)` of each set, with the noise of its coefficients.
#[derive(Clone, Copy, Default)]
struct Series {
    value: Orders,
    noise: Orders,
}

/// The same for one set.
#[derive(Clone, Copy, Default)]
struct Running([[f64; 2]; TERMS]);

impl Series {
    fn set(&mut self, lane: usize, orders: &[usize], mut term: impl FnMut(usize) -> [f64; 2]) {
        for &k in orders {
            [self.value[k].0[lane], self.noise[k].0[lane]] = term(k);
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Crossing {
    beta: Series,
    /// `V`, less that of the first crossing.
    phase: Series,
}

#[derive(Default)]
pub(super) struct Symbols {
    x: Block,
    /// The floor, and the pairs left out.
    error: Block,
    total: Series,
    crossings: Vec<Crossing>,
    /// For one set, the arc and the `V` of each crossing.
    phases: Vec<(usize, Running)>,
    /// The orders that the model has.
    orders: Vec<usize>,
}

/// The geometric order of `V` from the transport across a crossing, between the bases at `L` and at `R`.
/// Once round the turning point, the upper state comes back as `λ` times the lower, and `V` gains `−arg λ/2`.
fn crossing_angle(before: Quaternion, after: Quaternion) -> f64 {
    let [from, to] = [(before, 1.0), (after, -1.0)].map(|(basis, sheet)| {
        basis
            .conjugating(Quaternion([0.0, 0.0, 0.0, sheet]))
            .vector()
    });
    let [_, x, y, _] = (after.adjoint() * Quaternion::geodesic(from, to) * before).0;
    x.atan2(y) / 2.0
}

impl Symbols {
    /// Adds up the panels and arcs of the sets with these indices.
    pub(super) fn collect(
        &mut self,
        harmonics: &Harmonics,
        sets: &Sets,
        indices: [usize; LANES],
        layout: &Layout,
        integrals: &Integrals,
        order: usize,
    ) {
        self.orders.clear();
        self.orders
            .extend((0..=order).filter(|k| *k == 1 || k % harmonics.stride() == 0));
        let served = indices
            .iter()
            .map(|&index| &sets.sets[index])
            .filter(|set| set.omitted.is_finite());
        let mut absent = Crossing::default();
        absent.beta.value[0] = sets.block(indices, |set| NO_CROSSING / set.x);
        self.crossings.clear();
        self.crossings.resize(
            served
                .map(|set| set.arcs.len() << usize::from(set.mirror.is_some()))
                .max()
                .unwrap_or(0),
            absent,
        );
        self.total = Series::default();
        self.x = sets.block(indices, |set| set.x);
        self.error = sets.block(indices, |set| set.floor + set.omitted);
        for (lane, index) in indices.into_iter().enumerate() {
            let is_repeated = lane > 0 && indices[lane - 1] == index;
            if sets.sets[index].omitted.is_finite() && !is_repeated {
                self.collect_set(lane, harmonics.normal, &sets.sets[index], layout, integrals);
            }
        }
    }

    fn collect_set(
        &mut self,
        lane: usize,
        normal: Option<usize>,
        set: &Set,
        layout: &Layout,
        integrals: &Integrals,
    ) {
        let (mut sum, mut at_left) = (Running::default(), Running::default());
        let (block, place) = (
            &integrals.panels[set.panels.start / LANES],
            set.panels.start % LANES,
        );
        let origin = match normal {
            Some(_) => Quaternion::ONE,
            None => Quaternion::eigenbasis(block.start.map(|part| part.0[place])),
        };
        let (mut basis, mut left_basis) = (origin, origin);
        self.phases.clear();
        for index in set.panels.clone() {
            let (panel, block, place) = (
                &layout.panels[index],
                &integrals.panels[index / LANES],
                index % LANES,
            );
            let shares_arc = |other: usize| {
                set.panels.contains(&other)
                    && layout.panels[other].spanned
                    && layout.panels[other].centre == panel.centre
            };
            if panel.spanned && !shares_arc(index.wrapping_sub(1)) {
                (at_left, left_basis) = (sum, basis);
            }
            for &k in &self.orders {
                sum.0[k] = [
                    sum.0[k][0] + block.re[k].0[place],
                    sum.0[k][1] + block.noise[k].0[place],
                ];
            }
            if normal.is_none() {
                basis = block.transport.lane(place) * basis;
            }
            if !panel.spanned || shares_arc(index + 1) {
                continue;
            }
            let index = set.arcs.start + self.phases.len();
            let (arc, place, mut phase) = (
                &integrals.arcs[index / LANES],
                index % LANES,
                Running::default(),
            );
            for &k in &self.orders {
                let along = (at_left.0[k][0] + sum.0[k][0] + arc.re[k].0[place]) / 2.0;
                phase.0[k] = [along, sum.0[k][1] + arc.noise[k].0[place] / 2.0];
            }
            phase.0[1] = match normal {
                // The sense in which the field turns sets the sign of the transition.
                Some(_) => [
                    if sum.0[1][0] < at_left.0[1][0] {
                        FRAC_PI_2
                    } else {
                        0.0
                    },
                    0.0,
                ],
                None => [
                    crossing_angle(left_basis, basis) + arc.re[1].0[place] / 2.0,
                    phase.0[1][1],
                ],
            };
            self.phases.push((index, phase));
        }
        if let Some(((_, signs), normal)) = set.mirror.zip(normal) {
            // Time runs backward in the mirror, so the field turns the same way only if it is reflected too.
            let turns_back = signs[(normal + 1) % 3] * signs[(normal + 2) % 3] > 0.0;
            sum = Running(sum.0.map(|term| term.map(|part| 2.0 * part)));
            sum.0[1][0] *= if turns_back { 0.0 } else { 1.0 };
            for original in (0..self.phases.len()).rev() {
                let (index, own) = self.phases[original];
                let mut phase = Running(std::array::from_fn(|k| {
                    [sum.0[k][0] - own.0[k][0], sum.0[k][1] + own.0[k][1]]
                }));
                phase.0[1] = [own.0[1][0] + if turns_back { FRAC_PI_2 } else { 0.0 }, 0.0];
                self.phases.push((index, phase));
            }
        }
        sum.0[1] = match normal {
            Some(_) => [
                PI * (sum.0[1][0] / PI).round(),
                if sum.0[1][1] < FRAC_PI_2 {
                    0.0
                } else {
                    f64::INFINITY
                },
            ],
            None => {
                let [w, _, _, z] = (origin.adjoint() * basis).0;
                [
                    z.atan2(w),
                    sum.0[1][1] + QUADRATURE_ROUNDING * set.panels.len() as f64,
                ]
            }
        };
        self.total.set(lane, &self.orders, |k| sum.0[k]);
        for (crossing, (index, phase)) in self.crossings.iter_mut().zip(&self.phases) {
            let (arc, place, first) = (
                &integrals.arcs[index / LANES],
                index % LANES,
                &self.phases[0].1,
            );
            crossing.phase.set(lane, &self.orders, |k| {
                [phase.0[k][0] - first.0[k][0], phase.0[k][1] + first.0[k][1]]
            });
            crossing.beta.set(lane, &self.orders, |k| match k {
                1 if normal.is_some() => [0.0; 2],
                _ => [-2.0 * arc.im[k].0[place], 2.0 * arc.im_noise[k].0[place]],
            });
            // The bound from the roots is an independent check of the arc and its sheet.
            if crossing.beta.value[0].0[lane] < layout.arcs[*index].exponent {
                self.error.0[lane] = f64::INFINITY;
            }
        }
    }

    /// The monodromy of each set, in the form that `wkb::monodromy` gives, with every Stokes phase taken out.
    pub(super) fn monodromy(&mut self, level: Level, order: usize) -> Point {
        vectorised!(level, simd => self.multiply(simd, order))
    }

    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, order: usize) -> Point {
        let (x, stride) = (
            self.x.load(simd),
            if self.orders.contains(&3) { 1 } else { 2 },
        );
        let rounding = x * self.total.value[0].load(simd) * QUADRATURE_ROUNDING;
        let mut point = Point {
            u: Quaternion::store(Quaternion::splat(simd, Quaternion::ONE)),
            error: Block::store(self.error.load(simd) + rounding),
            ..Point::default()
        };
        // The Stokes phases between the first crossing and the one at hand.
        let mut accrued = Series::default();
        for (index, crossing) in self.crossings.iter_mut().enumerate() {
            let stokes = crossing.beta.stokes_phase(simd, stride, order);
            self.total.add(simd, -1.0, &stokes, order);
            accrued.add(simd, 0.5, &stokes, order);
            let (beta, beta_error) = crossing.beta.sum(x, order);
            let mut transition = Transition::new(
                beta,
                beta_error,
                x * crossing.beta.value[0].load(simd),
                true,
            );
            transition.find_stokes_phase(simd);
            transition.turn_by_stokes_phase(simd);
            let mut phase = None;
            if index > 0 {
                crossing.phase.add(simd, -1.0, &accrued, order);
                accrued.add(simd, 0.5, &stokes, order);
                let (value, error) = crossing.phase.sum(x, order);
                phase = Some((value, error + rounding + self.error.load(simd)));
            }
            transition.apply(simd, phase, &mut point);
        }
        let (total, error) = self.total.sum(x, order);
        point.u = Quaternion::store(Quaternion::phase(total) * point.u.load(simd));
        point.error = Block::store(point.error.load(simd) + error);
        point
    }
}

impl Series {
    /// Adds `weight · other`, which starts at order 2.
    #[inline(always)]
    fn add<S: Simd>(&mut self, simd: S, weight: f64, other: &Series, order: usize) {
        for k in 2..=order {
            self.value[k] = Block::store(
                other.value[k]
                    .load(simd)
                    .mul_add(weight, self.value[k].load(simd)),
            );
            self.noise[k] = Block::store(
                other.noise[k]
                    .load(simd)
                    .mul_add(weight.abs(), self.noise[k].load(simd)),
            );
        }
    }

    /// The series of the Stokes phase at this `β`, as `wkb::series` gives it for one set.
    #[inline(always)]
    fn stokes_phase<S: Simd>(&self, simd: S, stride: usize, order: usize) -> Series {
        let zero = Lanes::splat(simd, 0.0);
        let leading = (zero + 1.0) / self.value[0].load(simd);
        // 1/δ over h, and its square, as power series in h; and a series that bounds the relative noise of δ.
        let (mut power, mut square) = ([zero; TERMS], [zero; TERMS]);
        power[0] = leading * TAU;
        for m in (stride..order - 1).step_by(stride) {
            for j in (stride..=m).step_by(stride) {
                power[m] = (-self.value[j].load(simd) * leading).mul_add(power[m - j], power[m]);
            }
        }
        for m in (0..order - 1).step_by(stride) {
            for j in (0..=m).step_by(stride) {
                square[m] = power[j].mul_add(power[m - j], square[m]);
            }
        }
        let mut phase = Series::default();
        for (j, coefficient) in STIRLING[..order / 2].iter().enumerate() {
            let first = 2 * j + 2;
            for m in (0..(order - first) / stride + 1).rev() {
                let (m, mut noise, mut next) = (m * stride, zero, zero);
                for i in (0..=m).step_by(stride) {
                    noise = power[i].abs().mul_add(self.noise[m - i].load(simd), noise);
                    next = power[i].mul_add(square[m - i], next);
                }
                let k = first + m;
                let noise = noise * leading.abs() * (coefficient * (first - 1) as f64);
                phase.value[k] =
                    Block::store(power[m].mul_add(*coefficient, phase.value[k].load(simd)));
                phase.noise[k] = Block::store(noise + phase.noise[k].load(simd));
                power[m] = next;
            }
        }
        phase
    }

    /// The sum at `h = 1/x` and its error, cut at the even order where that is least, by the rule of `sums::sum`.
    #[inline(always)]
    fn sum<S: Simd>(&self, x: Lanes<S>, order: usize) -> (Lanes<S>, Lanes<S>) {
        let (simd, zero, one) = (x.simd, x * 0.0, Lanes::splat(x.simd, 1.0));
        let (h, mut power) = (one / x, one);
        // For each pair of orders: its terms, their noise, their size, and the part of that above the noise.
        let mut groups = [[zero; 4]; TERMS / 2 + 1];
        for k in 2..=order {
            power *= h;
            let (term, noise) = (
                self.value[k].load(simd) * power,
                self.noise[k].load(simd) * power,
            );
            let [terms, noises, size, clear] = &mut groups[k.div_ceil(2)];
            (*terms, *noises, *size) = (*terms + term, *noises + noise, *size + term.abs() + noise);
            *clear += term.abs().simd_gt(noise).select(term.abs() + noise, zero);
        }
        let (mut value, mut noise) = (groups[1][0], groups[1][1]);
        let (mut best, mut least) = (value, zero + f64::INFINITY);
        for cut in 2..=order / 2 {
            (value, noise) = (value + groups[cut][0], noise + groups[cut][1]);
            let [last, before, earlier] = [groups[cut][2], groups[cut - 1][2], groups[cut - 2][2]];
            let trend = match cut {
                2 => (before * before * FIRST_TREND).min(1.0),
                _ => before.simd_lt(earlier).select(before / earlier, one),
            };
            let fall = last.simd_lt(before).select(last / before, one);
            let mut error =
                noise + fall.max(trend).mul_add(TAIL_SAFETY, 1.0) * trend.mul_add(before, last);
            for later in &groups[cut + 1..=order / 2] {
                error += later[3] * LATER_SAFETY;
            }
            let better = error.simd_lt(least);
            (best, least) = (better.select(value, best), better.select(error, least));
        }
        let error = x.mul_add(self.noise[0].load(simd), least + self.noise[1].load(simd));
        (
            x.mul_add(self.value[0].load(simd), self.value[1].load(simd) + best),
            error,
        )
    }
}
