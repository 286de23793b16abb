//! The nodes of eight panels, or of eight arcs, and the sums of densities over them.
//!
//! Order `k = 1` is the geometric phase. For a field in a plane it is half the rate of the field's angle.
//! For any other it is taken in the gauge that is carried along great circles from one direction, `axis`.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::arc_rule;
use super::harmonics::{Harmonics, NodeFields};
use super::layout::{Arc, Panel};
use super::series::TERMS;
use crate::math::ball::ROUNDING;
use crate::math::jets::{ComplexBlock, ComplexLanes, Number, Points};
use crate::math::quadrature::{COUNT, NODES, TAIL, WEIGHTS};
use crate::math::quaternion::{Quaternion, cross, dot};
use crate::math::simd::*;
use crate::methods::wkb::cycles::path::GROWTH;
use crate::model::program::CycleNode;

/// The least `|1 + axis·e|` on a panel or an arc. At zero the gauge has a pole.
const LEAST_ALIGNMENT: f64 = 0.7;

/// Beyond its window an arc's `γ_m` fall at each step by the ratio of its size to that of the pair, or of the next
/// turning point's distance, times up to this for the order of the pole.
const POLE_GROWTH: f64 = 2.0;

pub(super) type Orders = [Block; TERMS];

/// The integrals over eight panels or arcs.
#[derive(Clone, Copy, Default)]
pub(super) struct Integral {
    pub(super) re: Orders,
    pub(super) noise: Orders,
    /// Of an arc.
    pub(super) im: Orders,
    pub(super) im_noise: Orders,
    /// Of a panel, if the field is not in a plane: the parallel transport over it, and `e` at its start.
    pub(super) transport: Quaternion<Block>,
    pub(super) start: [Block; 3],
}

/// The nodes of one block, with `ds` at each for a unit weight.
#[derive(Default)]
pub(super) struct Nodes<P> {
    pub(super) nodes: [CycleNode<P>; COUNT],
    steps: [P; COUNT],
    fields: NodeFields<P>,
    /// Unless the field is in a plane, `e` at the start, the middle and the end of a panel.
    pub(super) directions: [[Block; 3]; 3],
    /// The relative rounding of the field.
    condition: Block,
    /// Infinite where the gauge comes close to its pole, else zero.
    gauge_error: Block,
}

/// `a·b`.
#[inline(always)]
pub(super) fn scalar<S: Simd, N: Number<S>>(a: [N; 3], b: [N; 3]) -> N {
    a[0].times(b[0])
        .plus_product(a[1], b[1])
        .plus_product(a[2], b[2])
}

/// One component of `f × f'`.
#[inline(always)]
fn sweep<S: Simd, N: Number<S>>(simd: S, [f, slope]: &[[N; 3]; 2], axis: usize) -> N {
    let (j, k) = ((axis + 1) % 3, (axis + 2) % 3);
    f[j].times(slope[k])
        .plus_scaled(Lanes::splat(simd, -1.0), f[k].times(slope[j]))
}

/// `ρ_1 = axis·(e × e')/2(1 + axis·e)`, and `1 + axis·e`.
#[inline(always)]
fn geometric<S: Simd, N: Number<S>>(
    field: &[[N; 3]; 2],
    inverse_gap: N,
    axis: [Lanes<S>; 3],
) -> (N, N) {
    let (simd, zero) = (axis[0].simd, N::real(axis[0] * 0.0));
    let (mut turn, mut along) = (zero, zero);
    for (index, &part) in axis.iter().enumerate() {
        turn = turn.plus_scaled(part * 0.5, sweep(simd, field, index));
        along = along.plus_scaled(part, field[0][index]);
    }
    let alignment = N::real(Lanes::splat(simd, 1.0)).plus_product(along, inverse_gap);
    (
        turn.times(inverse_gap)
            .times(inverse_gap)
            .times(alignment.inverse()),
        alignment,
    )
}

/// `e` at real times.
#[inline(always)]
fn direction<S: Simd>(harmonics: &Harmonics, amplitudes: &[Block], s: Lanes<S>) -> [Lanes<S>; 3] {
    let (sin, cos) = math::sin_cos(s);
    let [[x], [y], [z]] = harmonics.taylor(s.simd, amplitudes, cos, sin);
    let f = [x, y, z];
    let inverse = dot(f, f).sqrt().inverse();
    [f[0] * inverse, f[1] * inverse, f[2] * inverse]
}

/// The least rotation from one unit vector to another.
#[inline(always)]
fn geodesic<S: Simd>(from: [Lanes<S>; 3], to: [Lanes<S>; 3]) -> Quaternion<Lanes<S>> {
    let cosine = dot(from, to) + 1.0;
    Quaternion::new(cosine, cross(from, to)).scaled((cosine + cosine).sqrt().inverse())
}

/// `ρ⁻¹⁶`: the error of Gauss's rule over the last Legendre coefficients, for the Bernstein radius `ρ`.
#[inline(always)]
fn decay<S: Simd>(radius: Lanes<S>) -> Lanes<S> {
    let mut power = radius.inverse();
    for _ in 0..COUNT.ilog2() {
        power *= power;
    }
    power
}

/// `|re| + |im|`.
#[inline(always)]
fn magnitude<S: Simd>(z: ComplexLanes<S>) -> Lanes<S> {
    z.re.abs() + z.im.abs()
}

/// Fills in order 0, and returns its inverse.
#[inline(always)]
fn set_gap<S: Simd, P: Points>(node: &mut CycleNode<P>, gap: P::In<S>) -> P::In<S> {
    let inverse = gap.inverse();
    (node.density[0], node.inverse_gap) = (P::write(gap), P::write(inverse));
    inverse
}

impl Nodes<Block> {
    /// `ρ_k ds` at a node, for a unit weight.
    #[inline(always)]
    fn term<S: Simd>(&self, simd: S, k: usize, node: usize) -> Lanes<S> {
        self.nodes[node].density[k].load(simd) * self.steps[node].load(simd)
    }

    /// Sums each order, with its noise. `radii` are the Bernstein radii of order 0 and of the others. The poles of
    /// each order are as strong as those of the density that is `sharper` orders higher.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(
        &self,
        simd: S,
        radii: &[Block; 2],
        stride: usize,
        (order, sharper): (usize, usize),
        out: &mut Integral,
    ) {
        let zero = Lanes::splat(simd, 0.0);
        let (decays, mut sizes) = (
            [decay(radii[0].load(simd)), decay(radii[1].load(simd))],
            [zero; 2],
        );
        for k in (0..=order).filter(|k| *k == 1 && sharper == 0 || k % stride == 0) {
            let mut sums = [zero; 3];
            sizes = [zero, sizes[0]];
            // The weights are even about the middle, but for those of the last coefficient, which are odd.
            for index in 0..COUNT / 2 {
                let (early, late) = (
                    self.term(simd, k, index),
                    self.term(simd, k, COUNT - 1 - index),
                );
                sums = [
                    (early + late).mul_add(WEIGHTS[index], sums[0]),
                    (early + late).mul_add(TAIL[0][index], sums[1]),
                    (early - late).mul_add(TAIL[1][index], sums[2]),
                ];
                sizes[0] = (early.abs() + late.abs()).mul_add(WEIGHTS[index], sizes[0]);
            }
            let tail = sums[1].abs() + sums[2].abs();
            let noise = match k {
                // The rounding of ∫ε is counted with the drive's floor.
                0 => tail * decays[0] * GROWTH[sharper],
                // The distance of the gauge's pole shows only in the tail itself.
                1 => tail * (decays[1] * GROWTH[1 + sharper] + tail) + self.rounding(k, sizes),
                _ => tail * decays[1] * GROWTH[k + sharper] + self.rounding(k, sizes),
            };
            (out.re[k], out.noise[k]) = (Block::store(sums[0]), Block::store(noise));
        }
    }

    /// Places the nodes of eight panels, and fills in orders 0 and 1.
    #[inline(always)]
    pub(super) fn place<S: Simd>(
        &mut self,
        simd: S,
        harmonics: &Harmonics,
        amplitudes: &[Block],
        panels: [&Panel; LANES],
        field_error: Block,
    ) {
        let centre = Block(panels.map(|panel| panel.centre)).load(simd);
        let depth = Block(panels.map(|panel| panel.depth)).load(simd) * 0.5;
        let half = Block(panels.map(|panel| panel.half)).load(simd);
        let inward =
            math::exp_and_expm1(-half * Block(panels.map(|panel| panel.offset)).load(simd)).0;
        let middle = Block(panels.map(|panel| panel.outer)).load(simd) * inward;
        let (up, down) = (middle * depth, middle.inverse() * depth);
        if harmonics.normal.is_none() {
            let growth = math::exp_and_expm1(half.copysign(depth)).0;
            let factors = [growth.inverse(), Lanes::splat(simd, 1.0), growth];
            for (stored, factor) in self.directions.iter_mut().zip(factors) {
                let [x, y, z] = direction(
                    harmonics,
                    amplitudes,
                    centre + (up * factor - down / factor),
                );
                *stored = [Block::store(x), Block::store(y), Block::store(z)];
            }
        }
        // Each loop is short, so that the processor works on several nodes at once.
        let mut times = [centre; COUNT];
        for (index, &node) in NODES[..COUNT / 2].iter().enumerate() {
            let factors = math::exp_and_inverse(half * node);
            for (index, a, b) in [(index, 0, 1), (COUNT - 1 - index, 1, 0)] {
                let (a, b) = (up * factors[a], down * factors[b]);
                times[index] = centre + (a - b);
                self.steps[index] = Block::store((a + b).abs() * half);
            }
        }
        for (node, &time) in self.nodes.iter_mut().zip(&times) {
            let (sin, cos) = math::sin_cos(time);
            (node.cos, node.sin) = (Block::store(cos), Block::store(sin));
        }
        harmonics.fields(simd, amplitudes, &self.nodes, &mut self.fields);
        let (mut sharpest, mut alignment) = (centre * 0.0, Lanes::splat(simd, 1.0));
        if let Some(plane) = harmonics.plane() {
            for (index, node) in self.nodes.iter_mut().enumerate() {
                let [[x, y], [dx, dy]] = self.fields.at(simd, index, plane);
                let inverse = set_gap::<S, _>(node, x.mul_add(x, y * y).sqrt());
                node.density[1] = Block::store(x.mul_sub(dy, y * dx) * inverse * inverse * 0.5);
                sharpest = sharpest.max(inverse);
            }
        } else {
            let [x, y, z] = &self.directions[1];
            let axis = [x.load(simd), y.load(simd), z.load(simd)];
            for (index, node) in self.nodes.iter_mut().enumerate() {
                let field = self.fields.at(simd, index, [0, 1, 2]);
                let inverse = set_gap::<S, _>(node, dot(field[0], field[0]).sqrt());
                let (density, aligned) = geometric(&field, inverse, axis);
                node.density[1] = Block::store(density);
                (sharpest, alignment) = (sharpest.max(inverse), alignment.min(aligned));
            }
        }
        self.set_errors(field_error.load(simd) * sharpest, alignment);
    }
}

impl<P> Nodes<P> {
    /// The rounding of order `k`, from the integrals of its modulus and of the order before.
    #[inline(always)]
    fn rounding<S: Simd>(&self, k: usize, [size, before]: [Lanes<S>; 2]) -> Lanes<S> {
        let condition = self.condition.load(size.simd);
        match k {
            0 => size * condition,
            1 => (size + 1.0) * condition + self.gauge_error.load(size.simd),
            // An odd order may be all rounding, on the scale of the one before.
            _ => before.mul_add((k % 2) as f64, size) * condition * (k * k) as f64,
        }
    }

    #[inline(always)]
    fn set_errors<S: Simd>(&mut self, relative_error: Lanes<S>, alignment: Lanes<S>) {
        let splat = Lanes::splat;
        self.condition = Block::store(relative_error + ROUNDING);
        self.gauge_error = Block::store(alignment.simd_ge(LEAST_ALIGNMENT).select(
            splat(alignment.simd, 0.0),
            splat(alignment.simd, f64::INFINITY),
        ));
    }
}

impl Nodes<ComplexBlock> {
    /// Sums each order, with its noise.
    #[inline(always)]
    pub(super) fn sum<S: Simd>(
        &self,
        simd: S,
        arcs: [&Arc; LANES],
        stride: usize,
        order: usize,
        out: &mut Integral,
    ) {
        let inward = (Block(arcs.map(|arc| arc.size)).load(simd).inverse() * POLE_GROWTH).min(1.0);
        let outward = (Block(arcs.map(|arc| arc.closeness)).load(simd) * POLE_GROWTH).min(1.0);
        let (zero, rules) = (Lanes::splat(simd, 0.0), &*arc_rule::WEIGHTS);
        let mut sizes = [zero; 2];
        for k in (0..=order).step_by(stride) {
            let (mut sums, mut im) = ([zero; 4], zero);
            sizes = [zero, sizes[0]];
            for ((node, step), weights) in self.nodes.iter().zip(&self.steps).zip(&rules[k]) {
                let term = node.density[k].read(simd).times(step.read(simd));
                for (sum, weight) in sums.iter_mut().zip(weights) {
                    *sum = term
                        .re
                        .mul_add(weight.re, term.im.mul_add(-weight.im, *sum));
                }
                (im, sizes[0]) = (
                    im + term.im,
                    magnitude(term).mul_add(PI / COUNT as f64, sizes[0]),
                );
            }
            // The real part is spoilt by the next odd γ_m, with weights below 1, and the imaginary part by π γ_(±32).
            let (edges, rounding) = (
                [sums[1].abs(), sums[2].abs() + sums[3].abs()],
                self.rounding(k, sizes),
            );
            let (mut next, mut far) = (rounding, zero);
            for ((mut edge, fall), steps) in edges
                .into_iter()
                .zip([inward, outward])
                .zip(arc_rule::steps_to_alias(k))
            {
                next = edge.mul_add(fall, next);
                for _ in 0..steps {
                    edge *= fall;
                }
                far += edge;
            }
            (out.re[k], out.noise[k]) = (Block::store(sums[0]), Block::store(next));
            (out.im[k], out.im_noise[k]) = (
                Block::store(im * (PI / COUNT as f64)),
                Block::store(far.mul_add(PI, rounding)),
            );
        }
    }

    /// Places the nodes of eight arcs, and fills in orders 0 and 1.
    #[inline(always)]
    pub(super) fn place<S: Simd>(
        &mut self,
        simd: S,
        harmonics: &Harmonics,
        amplitudes: &[Block],
        arcs: [&Arc; LANES],
        field_error: Block,
    ) {
        let centre = Block(arcs.map(|arc| arc.centre)).load(simd);
        let depth = Block(arcs.map(|arc| arc.depth)).load(simd);
        let size = Block(arcs.map(|arc| arc.size)).load(simd);
        let (sinh, cosh) = (
            (size - size.inverse()) * depth * 0.5,
            (size + size.inverse()) * depth * 0.5,
        );
        let axis = match harmonics.normal {
            Some(_) => [centre; 3],
            None => direction(harmonics, amplitudes, centre - sinh),
        };
        // The nodes lie in pairs, at one depth and equally far to either side.
        let (sin_centre, cos_centre) = math::sin_cos(centre);
        for (index, &Complex64 { re: cos, im: sin }) in
            arc_rule::NODES[..COUNT / 2].iter().enumerate()
        {
            let (sin_aside, cos_aside) = math::sin_cos(sinh * cos);
            let (sinh_down, cosh_down) = math::sinh_cosh(cosh * sin);
            for (index, side) in [(index, 1.0), (COUNT - 1 - index, -1.0)] {
                let sin_real = sin_centre.mul_add(cos_aside, cos_centre * sin_aside * side);
                let cos_real = cos_centre.mul_sub(cos_aside, sin_centre * sin_aside * side);
                let complex = |re, im| ComplexBlock { re, im };
                let node = &mut self.nodes[index];
                node.sin = complex(
                    Block::store(sin_real * cosh_down),
                    Block::store(cos_real * sinh_down),
                );
                node.cos = complex(
                    Block::store(cos_real * cosh_down),
                    Block::store(-sin_real * sinh_down),
                );
                self.steps[index] =
                    complex(Block::store(sinh * -sin), Block::store(cosh * (side * cos)));
            }
        }
        harmonics.fields(simd, amplitudes, &self.nodes, &mut self.fields);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            let square = if let Some(plane) = harmonics.plane() {
                let [[x, y], _] = self.fields.at(simd, index, plane);
                x.times(x).plus_product(y, y)
            } else {
                let [f, _] = self.fields.at(simd, index, [0, 1, 2]);
                scalar(f, f)
            };
            node.density[0] = ComplexBlock::write(square.root());
        }
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let (mut last, mut sharpest, mut alignment) =
            (ComplexLanes { re: one, im: zero }, zero, one);
        for (index, node) in self.nodes.iter_mut().enumerate() {
            // The sheet on which ε is continuous, and positive at the start.
            let gap = node.density[0].read(simd);
            last = gap.scaled(one.copysign(gap.re.mul_add(last.re, gap.im * last.im)));
            let inverse = set_gap::<S, _>(node, last);
            sharpest = sharpest.max(magnitude(inverse));
            node.density[1] = ComplexBlock::default();
            if harmonics.normal.is_none() {
                let (density, aligned) =
                    geometric(&self.fields.at(simd, index, [0, 1, 2]), inverse, axis);
                (node.density[1], alignment) = (
                    ComplexBlock::write(density),
                    alignment.min(magnitude(aligned)),
                );
            }
        }
        // The terms of the field grow with the depth.
        let growth = math::exp_and_expm1(cosh * harmonics.degree as f64).0;
        self.set_errors(field_error.load(simd) * growth * sharpest, alignment);
    }
}

impl Integral {
    /// Fills in the transport, from `e` at the start, the middle and the end.
    #[inline(always)]
    pub(super) fn transport_along<S: Simd>(&mut self, simd: S, directions: &[[Block; 3]; 3]) {
        let mut e = [[Lanes::splat(simd, 0.0); 3]; 3];
        for (part, stored) in e
            .as_flattened_mut()
            .iter_mut()
            .zip(directions.as_flattened())
        {
            *part = stored.load(simd);
        }
        let ([start, axis, end], (sin, cos)) = (e, math::sin_cos(self.re[1].load(simd)));
        let twist = Quaternion([cos, axis[0] * sin, axis[1] * sin, axis[2] * sin]);
        self.transport = Quaternion::store(geodesic(axis, end) * twist * geodesic(start, axis));
        self.start = directions[0];
    }
}
