//! The Voros symbols of eight sets, their sums, and the monodromy.
//!
//! An arc from `L` to `R`, and the way back along the real axis on the other sheet, make the loop round a
//! turning point. So with `I = ∫ρ` along the axis, `V = (I(L) + I(R) + Re ∫arc)/2` and `β = −2 Im ∫arc`.
//! The total derivatives that the short densities lack drop out of `β`, and of every difference of two `V`.

use std::f64::consts::{FRAC_PI_2, PI};

use super::harmonics::Harmonics;
use super::integrals::Sums;
use super::layout::Layout;
use super::series::{Series, TERMS};
use super::{Set, Sets};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::wkb::monodromy::Transition;

/// The `β` of a lane that has no such crossing. Its amplitude is then nothing, and its rounding still small.
const NO_CROSSING: f64 = 1e12;
/// The relative rounding of `∫ε`, beyond the drive's floor: the ends of the panels, the roots, the weights
/// and the sums. Modelled; the long accuracy run checks it.
pub(super) const QUADRATURE_ROUNDING: f64 = 5.0 * ROUNDING;

/// The coefficients of a series of one set, and their noise.
#[derive(Clone, Copy, Default)]
struct Running([[f64; 2]; TERMS]);

#[derive(Clone, Copy, Default)]
pub(super) struct Crossing {
    pub(super) beta: Series,
    /// `V`, less that of the first crossing.
    pub(super) phase: Series,
    /// Once the monodromy is found: the sum of `β`, and the crossing's factor.
    pub(super) exponent: Block,
    pub(super) factor: Quaternion<Block>,
}

/// What a set of symbols holds.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Kind {
    #[default]
    Values,
    /// Their derivatives in one variable, whose geometric order is an integral like the others.
    Slopes,
}

#[derive(Default)]
pub(super) struct Symbols {
    kind: Kind,
    pub(super) x: Block,
    /// The floor, and the pairs left out.
    error: Block,
    pub(super) total: Series,
    pub(super) crossings: Vec<Crossing>,
    /// `N(Φ)`, once the monodromy is found.
    pub(super) advance: Quaternion<Block>,
    /// The Stokes phases between the first crossing and the one at hand.
    accrued: Series,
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
        (integrals, kind): (&Sums, Kind),
        order: usize,
    ) {
        let has =
            |k: &usize| *k == 1 && kind == Kind::Values || k.is_multiple_of(harmonics.stride());
        self.kind = kind;
        self.orders.clear();
        self.orders.extend((0..=order).filter(has));
        let served = indices
            .iter()
            .map(|&index| &sets.sets[index])
            .filter(|set| set.omitted.is_finite());
        let mut absent = Crossing::default();
        if kind == Kind::Values {
            absent.beta.value[0] = sets.block(indices, |set| NO_CROSSING / set.x);
        }
        self.crossings.clear();
        self.crossings.resize(
            served
                .map(|set| set.arcs.len() << usize::from(set.mirror.is_some()))
                .max()
                .unwrap_or(0),
            absent,
        );
        (self.total, self.accrued) = Default::default();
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
        integrals: &Sums,
    ) {
        let (mut sum, mut at_left) = (Running::default(), Running::default());
        let (block, place) = (
            &integrals.panels[set.panels.start / LANES],
            set.panels.start % LANES,
        );
        let is_value = self.kind == Kind::Values;
        let is_transported = is_value && normal.is_none();
        let origin = match is_transported {
            true => Quaternion::eigenbasis(block.start.map(|part| part.0[place])),
            false => Quaternion::ONE,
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
            if is_transported {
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
                _ if !is_value => phase.0[1],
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
            _ if !is_value => sum.0[1],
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
            if is_value && crossing.beta.value[0].0[lane] < layout.arcs[*index].exponent {
                self.error.0[lane] = f64::INFINITY;
            }
        }
    }

    /// The monodromy of each set, in the form that `wkb::monodromy` gives, with every Stokes phase taken out.
    pub(super) fn monodromy(&mut self, level: Level, order: usize) -> Point {
        vectorised!(level, simd => self.multiply(simd, order))
    }

    /// 2 if only the even orders are there.
    pub(super) fn stride(&self) -> usize {
        2 - usize::from(self.orders.contains(&3))
    }

    /// Takes the series of the Stokes phase at the crossing `index` out of `Φ` and of the phases from there on.
    /// Crossings must come in order.
    #[inline(always)]
    pub(super) fn take_out<S: Simd>(
        &mut self,
        simd: S,
        index: usize,
        stokes: &Series,
        order: usize,
    ) {
        self.total.add(simd, -1.0, stokes, order);
        self.accrued.add(simd, 0.5, stokes, order);
        if index > 0 {
            self.crossings[index]
                .phase
                .add(simd, -1.0, &self.accrued, order);
            self.accrued.add(simd, 0.5, stokes, order);
        }
    }

    #[inline(always)]
    fn multiply<S: Simd>(&mut self, simd: S, order: usize) -> Point {
        let (x, stride) = (self.x.load(simd), self.stride());
        let rounding = x * self.total.value[0].load(simd) * QUADRATURE_ROUNDING;
        let mut point = Point {
            u: Quaternion::store(Quaternion::splat(simd, Quaternion::ONE)),
            error: Block::store(self.error.load(simd) + rounding),
            ..Point::default()
        };
        for index in 0..self.crossings.len() {
            let stokes = self.crossings[index].beta.stokes_phase(simd, stride, order);
            self.take_out(simd, index, &stokes, order);
            let crossing = &mut self.crossings[index];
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
                let (value, error) = crossing.phase.sum(x, order);
                phase = Some((value, error + rounding + self.error.load(simd)));
            }
            crossing.factor = Quaternion::store(transition.apply(simd, phase, &mut point));
            crossing.exponent = Block::store(beta);
        }
        let (total, error) = self.total.sum(x, order);
        self.advance = Quaternion::store(Quaternion::phase(total));
        point.u = Quaternion::store(self.advance.load(simd) * point.u.load(simd));
        point.error = Block::store(point.error.load(simd) + error);
        point
    }
}
