//! The integrals over every panel and arc: of the generated densities, and of their derivatives.
//!
//! By the Hellmann–Feynman theorem the derivative of `∮ρ_k` is `∮ n_k·∂f`, with the Bloch vector `n`.

use std::cell::LazyCell;

use super::bloch::{Bloch, SLOPE_ORDER};
use super::harmonics::Harmonics;
use super::layout::Layout;
use super::nodes::{Integral, Nodes};
use super::{Set, Sets, lanes_from};
use crate::math::ball::ROUNDING;
use crate::math::jets::ComplexBlock;
use crate::math::quadrature::COUNT;
use crate::math::simd::*;
use crate::model::evaluator::Evaluator;
use crate::model::program::Program;

/// The relative rounding of a wave at a time of up to 2π.
const WAVE_ROUNDING: f64 = 2.0 * ROUNDING;

/// The integrals of one series, eight to an item.
#[derive(Default)]
pub(super) struct Sums {
    pub(super) panels: Vec<Integral>,
    pub(super) arcs: Vec<Integral>,
}

#[derive(Default)]
pub(super) struct Integrals {
    pub(super) value: Sums,
    /// One for each variable.
    pub(super) slopes: Vec<Sums>,
    real: Nodes<Block>,
    complex: Nodes<ComplexBlock>,
    real_bloch: LazyCell<Box<Bloch<Block>>>,
    complex_bloch: LazyCell<Box<Bloch<ComplexBlock>>>,
}

/// The layout of the amplitudes: of the field, and of its derivative in each variable.
pub(super) type Fields<'a> = (&'a Harmonics, &'a [Harmonics]);

fn field_error(set: &Set) -> f64 {
    set.field_error + WAVE_ROUNDING * set.swing
}

impl Integrals {
    /// Integrates every panel and every arc of `layout`, to `order`.
    pub(super) fn compute(
        &mut self,
        evaluator: &mut Evaluator,
        (program, fields): (&dyn Program, Fields<'_>),
        sets: &mut Sets,
        layout: &Layout,
        order: usize,
    ) {
        self.slopes
            .resize_with(fields.1.len().max(self.slopes.len()), Sums::default);
        for sums in self.slopes[..fields.1.len()]
            .iter_mut()
            .chain([&mut self.value])
        {
            for (room, count) in [
                (&mut sums.panels, layout.panels.len()),
                (&mut sums.arcs, layout.arcs.len()),
            ] {
                room.resize(count.div_ceil(LANES).max(room.len()), Integral::default());
            }
        }
        let level = evaluator.real.level;
        for block in 0..layout.panels.len().div_ceil(LANES) {
            self.over_panels(level, (program, fields), sets, (layout, block), order);
        }
        for block in 0..layout.arcs.len().div_ceil(LANES) {
            self.over_arcs(level, (program, fields), sets, (layout, block), order);
        }
        evaluator.work.nodes += (COUNT * (layout.panels.len() + layout.arcs.len())) as u64;
    }

    fn over_panels(
        &mut self,
        level: Level,
        (program, (harmonics, slopes)): (&dyn Program, Fields<'_>),
        sets: &mut Sets,
        (layout, block): (&Layout, usize),
        order: usize,
    ) {
        let panels =
            lanes_from(block * LANES, layout.panels.len()).map(|index| &layout.panels[index]);
        let (owners, nodes, stride) = (
            panels.map(|panel| panel.set),
            &mut self.real,
            harmonics.stride(),
        );
        let (error, amplitudes) = (sets.block(owners, field_error), sets.field.gather(owners));
        let out = &mut self.value.panels[block];
        vectorised!(level, simd => nodes.place(simd, harmonics, amplitudes, panels, error));
        program.real_cycle_densities(level, amplitudes, &mut nodes.nodes, order);
        let radii = [0, 1].map(|which| Block(panels.map(|panel| panel.radii[which])));
        vectorised!(level, simd => {
            nodes.sum(simd, &radii, stride, (order, 0), out);
            if harmonics.normal.is_none() {
                out.transport_along(simd, &nodes.directions);
            }
        });
        if !slopes.is_empty() {
            self.real_bloch
                .find(level, harmonics, amplitudes, &nodes.nodes);
        }
        for ((slope, table), sums) in slopes.iter().zip(&mut sets.slopes).zip(&mut self.slopes) {
            let amplitudes = table.gather(owners);
            vectorised!(level, simd => {
                self.real_bloch.project(simd, (slope, amplitudes), stride, &mut nodes.nodes);
                nodes.sum(simd, &radii, stride, (SLOPE_ORDER, 1), &mut sums.panels[block]);
            });
        }
    }

    fn over_arcs(
        &mut self,
        level: Level,
        (program, (harmonics, slopes)): (&dyn Program, Fields<'_>),
        sets: &mut Sets,
        (layout, block): (&Layout, usize),
        order: usize,
    ) {
        let arcs = lanes_from(block * LANES, layout.arcs.len()).map(|index| &layout.arcs[index]);
        let (owners, nodes, stride) = (
            arcs.map(|arc| arc.set),
            &mut self.complex,
            harmonics.stride(),
        );
        let (error, amplitudes) = (sets.block(owners, field_error), sets.field.gather(owners));
        vectorised!(level, simd => nodes.place(simd, harmonics, amplitudes, arcs, error));
        program.complex_cycle_densities(level, amplitudes, &mut nodes.nodes, order);
        vectorised!(level, simd => nodes.sum(simd, arcs, stride, order, &mut self.value.arcs[block]));
        if !slopes.is_empty() {
            self.complex_bloch
                .find(level, harmonics, amplitudes, &nodes.nodes);
        }
        for ((slope, table), sums) in slopes.iter().zip(&mut sets.slopes).zip(&mut self.slopes) {
            let amplitudes = table.gather(owners);
            vectorised!(level, simd => {
                self.complex_bloch.project(simd, (slope, amplitudes), stride, &mut nodes.nodes);
                nodes.sum(simd, arcs, stride, SLOPE_ORDER, &mut sums.arcs[block]);
            });
        }
    }
}
