//! Where a model keeps its Fourier amplitudes, and its field in lanes.

use crate::math::jets::{Number, Points};
use crate::math::quadrature::COUNT;
use crate::math::simd::*;
use crate::model::drive::DECADE;
use crate::model::program::{Ball, CycleNode, Program};

/// Harmonic `n` of one component. The amplitude of its cosine is in `slot`, and that of its sine in the next.
#[derive(Clone, Copy)]
pub(super) struct Term {
    pub(super) n: usize,
    pub(super) axis: usize,
    pub(super) slot: usize,
}

pub(super) struct Harmonics {
    /// The slot of each component's mean, unless the model lacks the component.
    pub(super) means: [Option<usize>; 3],
    /// By ascending harmonic.
    pub(super) terms: Vec<Term>,
    /// The highest harmonic.
    pub(super) degree: usize,
    /// The axis across the field's plane, if the model lacks a component.
    pub(super) normal: Option<usize>,
}

/// The field at the nodes of a block.
#[derive(Default)]
pub(super) struct NodeFields<P> {
    /// The value and the slope of each component, but for that across the field's plane.
    components: [[[P; 2]; COUNT]; 3],
    /// The cosine and the sine of one harmonic.
    waves: [[P; 2]; COUNT],
}

impl<P: Points> NodeFields<P> {
    /// `f` and `f'` along these axes.
    #[inline(always)]
    pub(super) fn at<S: Simd, const N: usize>(
        &self,
        simd: S,
        node: usize,
        axes: [usize; N],
    ) -> [[P::In<S>; N]; 2] {
        let mut field = [[P::In::real(Lanes::splat(simd, 0.0)); N]; 2];
        for (index, axis) in axes.into_iter().enumerate() {
            let [value, slope] = &self.components[axis][node];
            (field[0][index], field[1][index]) = (value.read(simd), slope.read(simd));
        }
        field
    }
}

/// The cosine and the sine of the next harmonic, from those of one and of the first.
#[inline(always)]
fn next_wave<S: Simd, N: Number<S>>(simd: S, [cos_n, sin_n]: [N; 2], [cos, sin]: [N; 2]) -> [N; 2] {
    let product = sin_n.times(sin).scaled(Lanes::splat(simd, -1.0));
    [
        product.plus_product(cos_n, cos),
        sin_n.times(cos).plus_product(cos_n, sin),
    ]
}

impl Harmonics {
    pub(super) fn of(program: &dyn Program) -> Harmonics {
        let slots: Vec<Ball> = (0..program.outline().constants)
            .map(|slot| Ball::exact(slot as f64))
            .collect();
        let field = program
            .polynomials(&slots)
            .expect("the drive is a trigonometric polynomial");
        let mut terms = Vec::new();
        for (axis, component) in field.iter().enumerate() {
            terms.extend(component.waves().map(|wave| Term {
                n: wave.n as usize,
                axis,
                slot: wave.cos.mid as usize,
            }));
        }
        terms.sort_by_key(|term| term.n);
        let means =
            field.map(|component| component.amplitudes.first().map(|mean| mean.mid as usize));
        Harmonics {
            degree: terms.last().map_or(0, |term| term.n),
            normal: means.iter().position(Option::is_none),
            means,
            terms,
        }
    }

    /// Of a constant field along the third axis.
    pub(super) fn bias() -> Harmonics {
        Harmonics {
            means: [None, None, Some(0)],
            terms: Vec::new(),
            degree: 0,
            normal: Some(0),
        }
    }

    /// The distance over which the highest harmonic changes by a few e-folds.
    pub(super) fn scale(&self) -> f64 {
        DECADE / self.degree.max(1) as f64
    }

    /// The axes of the field's plane, in cyclic order after its normal.
    pub(super) fn plane(&self) -> Option<[usize; 2]> {
        self.normal
            .map(|normal| [(normal + 1) % 3, (normal + 2) % 3])
    }

    /// Whether only every second order of the series is there.
    pub(super) fn stride(&self) -> usize {
        1 + usize::from(self.normal.is_some())
    }

    /// Fills `fields` with `f` and `f'` at `nodes`. Each term goes over all nodes, which do not wait for one another.
    #[inline(always)]
    pub(super) fn fields<S: Simd, P: Points>(
        &self,
        simd: S,
        amplitudes: &[Block],
        nodes: &[CycleNode<P>; COUNT],
        NodeFields { components, waves }: &mut NodeFields<P>,
    ) {
        let zero = P::write(P::In::real(Lanes::splat(simd, 0.0)));
        for axis in (0..3).filter(|&axis| Some(axis) != self.normal) {
            let mean = self.means[axis].map_or(&Block::ZERO, |slot| &amplitudes[slot]);
            components[axis].fill([P::write(P::In::real(mean.load(simd))), zero]);
        }
        for (wave, node) in waves.iter_mut().zip(nodes) {
            *wave = [node.cos, node.sin];
        }
        let mut n = 1;
        for term in &self.terms {
            while n < term.n {
                for (wave, node) in waves.iter_mut().zip(nodes) {
                    let first = [node.cos.read(simd), node.sin.read(simd)];
                    let [cos, sin] =
                        next_wave(simd, [wave[0].read(simd), wave[1].read(simd)], first);
                    *wave = [P::write(cos), P::write(sin)];
                }
                n += 1;
            }
            let (a, b) = (
                amplitudes[term.slot].load(simd),
                amplitudes[term.slot + 1].load(simd),
            );
            let weights = [[a, b], [b * n as f64, a * -(n as f64)]];
            for (sums, [cos, sin]) in components[term.axis].iter_mut().zip(&*waves) {
                let (cos, sin) = (cos.read(simd), sin.read(simd));
                for (sum, [a, b]) in sums.iter_mut().zip(weights) {
                    *sum = P::write(sum.read(simd).plus_scaled(a, cos).plus_scaled(b, sin));
                }
            }
        }
    }

    /// The first Taylor coefficients of each component.
    #[inline(always)]
    pub(super) fn taylor<S: Simd, N: Number<S>, const LENGTH: usize>(
        &self,
        simd: S,
        amplitudes: &[Block],
        cos: N,
        sin: N,
    ) -> [[N; LENGTH]; 3] {
        let waves = [cos, sin];
        [
            self.component(simd, amplitudes, waves, 0),
            self.component(simd, amplitudes, waves, 1),
            self.component(simd, amplitudes, waves, 2),
        ]
    }

    /// The same for one component.
    #[inline(always)]
    pub(super) fn component<S: Simd, N: Number<S>, const LENGTH: usize>(
        &self,
        simd: S,
        amplitudes: &[Block],
        [cos, sin]: [N; 2],
        axis: usize,
    ) -> [N; LENGTH] {
        let mut jet = [N::real(Lanes::splat(simd, 0.0)); LENGTH];
        if let Some(slot) = self.means[axis] {
            jet[0] = N::real(amplitudes[slot].load(simd));
        }
        let (mut n, mut cos_n, mut sin_n) = (1, cos, sin);
        for term in &self.terms {
            if term.axis != axis {
                continue;
            }
            while n < term.n {
                [cos_n, sin_n] = next_wave(simd, [cos_n, sin_n], [cos, sin]);
                n += 1;
            }
            let (mut a, mut b) = (
                amplitudes[term.slot].load(simd),
                amplitudes[term.slot + 1].load(simd),
            );
            for (order, coefficient) in jet.iter_mut().enumerate() {
                *coefficient = coefficient.plus_scaled(a, cos_n).plus_scaled(b, sin_n);
                let rate = n as f64 * (1.0 / (order + 1) as f64);
                (a, b) = (b * rate, a * -rate);
            }
        }
        jet
    }
}
