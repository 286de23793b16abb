//! The integrals of the orders from 2 on over each panel, with their noise.

use num_complex::Complex64;

use super::panel::{Moments, Nodes};
use super::path::{GROWTH, PathIntegral};
use crate::math::TINY;
use crate::math::jets::{ComplexBlock, LaneJets, Number, Points};
use crate::math::simd::*;
use crate::methods::wkb::geometry::field::{modulus, sheet};
use crate::model::drive::Drive;
use crate::model::local::Local;
use crate::model::program::{CycleNode, MAX_ORDER, Program};

/// So many panels share a call of the short densities, which fills the registers of the interpreter.
const PANELS_PER_CALL: usize = 4;
/// A derivative multiplies the terms of a density by about this times the harmonic: between 1 for a wave and 2
/// for a product of two. Tuned on nearly circular drives, in `tests/accuracy/short_densities.rs`.
const TERM_GROWTH: f64 = 1.5;

/// The two forms of the densities. They differ by total derivatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    /// Right on closed cycles alone: for `Φ`, each `β`, and the phases between pairs.
    Short,
    /// Right on any path, and so for a phase from a real time too.
    Long,
}

impl Form {
    /// The cheapest form of `order` for work that needs closed cycles alone.
    pub(crate) fn for_cycles(drive: &Drive, order: usize) -> Form {
        match order <= drive.program.outline().cycle_order {
            true => Form::Short,
            false => Form::Long,
        }
    }
}

/// Points at which a program has short densities.
pub(crate) trait CyclePoints: Points {
    fn densities(
        program: &dyn Program,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<Self>],
        order: usize,
    );
}

impl CyclePoints for Block {
    fn densities(
        program: &dyn Program,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<Self>],
        order: usize,
    ) {
        program.real_cycle_densities(level, amplitudes, nodes, order);
    }
}

impl CyclePoints for ComplexBlock {
    fn densities(
        program: &dyn Program,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<Self>],
        order: usize,
    ) {
        program.complex_cycle_densities(level, amplitudes, nodes, order);
    }
}

/// What turns a panel's moments into integrals and noise.
#[derive(Clone, Copy)]
pub(super) struct Panel {
    pub(super) half: Complex64,
    /// The relative rounding error of the field over the gap.
    pub(super) condition: f64,
    /// How much larger the terms of `f × f'` are than their sum.
    pub(super) cancellation: f64,
    /// The rule's error over the tail, at a simple pole.
    pub(super) decay: f64,
    /// `2ε` times the distance to the nearest turning point.
    pub(super) action: f64,
    /// `∫|ε|` on `[−1, 1]`.
    pub(super) gap_size: f64,
}

impl Panel {
    /// Adds the orders from 2 on. Each has these `moments`, but for odd ones if the `stride` is 2.
    /// `rate` is the typical harmonic.
    fn add(&self, moments: &[Moments], stride: usize, rate: f64, total: &mut PathIntegral) {
        let (length, mut even) = (modulus(self.half), 0.0f64);
        let growth =
            (moments[2].size / self.gap_size).max((TERM_GROWTH * rate / self.gap_size).powi(2));
        for k in (2..moments.len()).step_by(stride) {
            let size = moments[k].size.max(match k % 2 {
                // An odd order may be all rounding, on the scale of a derivative of the order before over 2ε.
                1 => even * k as f64 / self.action,
                // The terms of an even one may cancel, as a circular drive's do. They hold the even order
                // before, times ρ_2/ε or with two more derivatives over (2ε)².
                _ => even * growth,
            });
            even = if k % 2 == 0 { size } else { even };
            // Each of the 2k factors rounds, and a density is at least quadratic in f × f'.
            let rounding = size * self.condition * 2.0 * (k as f64 + self.cancellation);
            let noise = length * (rounding + moments[k].tail * self.decay * GROWTH[k]);
            total.add(k, moments[k].integral * self.half, noise);
        }
    }
}

/// Panels go in, and their integrals come out by the time of [`Densities::flush`].
pub(super) struct Densities<'a, P> {
    drive: &'a Drive,
    form: Form,
    order: usize,
    /// 2 if the odd orders vanish.
    stride: usize,
    /// The root mean square of the harmonics, weighted by their power.
    rate: f64,
    /// The table of constants in the solver's units.
    amplitudes: Vec<Block>,
    waiting: Vec<Panel>,
    /// Two blocks for each waiting panel.
    nodes: Vec<CycleNode<P>>,
}

impl<'a, P: CyclePoints> Densities<'a, P> {
    pub(super) fn new(drive: &'a Drive, form: Form, order: usize) -> Self {
        let constants = drive.constants.iter();
        let (mut power, mut slope_power) = (TINY, 0.0);
        for wave in drive
            .polynomials()
            .into_iter()
            .flatten()
            .flat_map(|f| f.waves())
        {
            let own = (wave.cos.mid / drive.unit).powi(2) + (wave.sin.mid / drive.unit).powi(2);
            (power, slope_power) = (power + own, slope_power + own * f64::from(wave.n).powi(2));
        }
        Densities {
            rate: (slope_power / power).sqrt(),
            drive,
            form,
            order,
            stride: if drive.is_planar() { 2 } else { 1 },
            amplitudes: constants
                .map(|ball| Block::splat(ball.mid / drive.unit))
                .collect(),
            waiting: Vec::with_capacity(PANELS_PER_CALL),
            nodes: Vec::with_capacity(2 * PANELS_PER_CALL),
        }
    }

    pub(super) fn push(
        &mut self,
        jets: &mut LaneJets<P>,
        panel: Panel,
        nodes: &[Nodes<P>; 2],
        total: &mut PathIntegral,
    ) {
        match self.form {
            _ if self.order < 2 => {}
            Form::Long => self.add_long(jets, panel, nodes, total),
            Form::Short => {
                let first = 2 * self.waiting.len();
                self.nodes
                    .resize_with(self.nodes.len().max(first + 2), CycleNode::default);
                for (node, own) in self.nodes[first..].iter_mut().zip(nodes) {
                    ([node.cos, node.sin], node.inverse_gap) = (own.wave, own.inverse_gap);
                }
                self.waiting.push(panel);
                if self.waiting.len() == PANELS_PER_CALL {
                    self.flush(jets.level, total);
                }
            }
        }
    }

    pub(super) fn flush(&mut self, level: Level, total: &mut PathIntegral) {
        let nodes = &mut self.nodes[..2 * self.waiting.len()];
        if nodes.is_empty() {
            return;
        }
        let even = self.order.next_multiple_of(2);
        P::densities(&*self.drive.program, level, &self.amplitudes, nodes, even);
        for (panel, [early, late]) in self.waiting.iter().zip(self.nodes.as_chunks().0) {
            self.add(level, panel, [&early.density, &late.density], total);
        }
        self.waiting.clear();
    }

    fn add_long(
        &self,
        jets: &mut LaneJets<P>,
        panel: Panel,
        nodes: &[Nodes<P>; 2],
        total: &mut PathIntegral,
    ) {
        let (level, mut values) = (jets.level, [[P::default(); MAX_ORDER + 1]; 2]);
        for (nodes, values) in nodes.iter().zip(&mut values) {
            let local = Local::at(jets, self.drive, nodes.points, self.order);
            let sign = |lane| sheet(local.density(0).lane(lane), nodes.gap.lane(lane));
            let signs = Block(std::array::from_fn(sign));
            vectorised!(level, simd => for k in (2..=self.order).step_by(self.stride) {
                values[k] = P::write(local.density(k).read(simd).scaled(signs.load(simd)));
            });
        }
        self.add(level, &panel, [&values[0], &values[1]], total);
    }

    fn add(&self, level: Level, panel: &Panel, [early, late]: [&[P]; 2], total: &mut PathIntegral) {
        let moments = &mut [Moments::default(); MAX_ORDER + 1][..=self.order];
        vectorised!(level, simd => for k in (2..moments.len()).step_by(self.stride) {
            moments[k] = Moments::of(simd, [early[k].read(simd), late[k].read(simd)]);
        });
        panel.add(moments, self.stride, self.rate, total);
    }
}
