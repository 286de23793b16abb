//! The Bloch vector `n = Σ n_k h^k` at the nodes of eight panels or arcs, from `h n' = 2 f × n` and `n·n = 1`.
//!
//! The recursions are those of the compiler's local series, on Taylor series in `s` whose lanes are different sets.

use super::harmonics::Harmonics;
use super::nodes::scalar;
use crate::math::jets::{Number, Points, Truncated};
use crate::math::quadrature::COUNT;
use crate::math::simd::*;
use crate::model::local::Planar;
use crate::model::program::CycleNode;

/// The order of the derivatives' series. They are larger than the values by about the phase, and so is what they may
/// be wrong by, which saves the two last and dearest orders.
pub(super) const SLOPE_ORDER: usize = 6;
const TERMS: usize = SLOPE_ORDER + 1;

/// Taylor coefficients, of which only the first so many are meant.
type Jet<N> = [N; TERMS];

/// `n_k` at each node.
#[derive(Default)]
pub(super) struct Bloch<P>([[[P; 3]; TERMS]; COUNT]);

/// The series of a field in space.
#[derive(Clone, Copy)]
struct Spatial<S, N>(Truncated<S, N, TERMS>);

impl<S: Simd, N: Number<S>> Spatial<S, N> {
    /// `n_k = p_k + a_k e`, where `p_k = n'_(k−1) × e/2ε` and `a_k' = e'·p_k`.
    #[inline(always)]
    fn series(self, field: &[Jet<N>; 3], inverse_gap: N) -> [[N; 3]; TERMS] {
        let (jets, none) = (self.0, [self.0.zero; TERMS]);
        let (mut square, mut e) = (none, [none; 3]);
        for part in field {
            square = jets.add_product(square, [part, part], TERMS);
        }
        let inverse = jets.inverse_root(&square, inverse_gap, TERMS);
        let (mut turning, mut lever) = (e, e);
        for axis in 0..3 {
            e[axis] = jets.product([&field[axis], &inverse], TERMS);
            turning[axis] = jets.slope(1.0, &e[axis], SLOPE_ORDER);
            lever[axis] = jets.product([&e[axis], &inverse], SLOPE_ORDER);
        }
        let (mut bloch, mut last) = ([[e[0][0], e[1][0], e[2][0]]; TERMS], e);
        // With a constant order, each product is unrolled.
        let frame = [&e, &turning, &lever];
        self.next_order::<1>(frame, &mut last, &mut bloch);
        self.next_order::<2>(frame, &mut last, &mut bloch);
        self.next_order::<3>(frame, &mut last, &mut bloch);
        self.next_order::<4>(frame, &mut last, &mut bloch);
        self.next_order::<5>(frame, &mut last, &mut bloch);
        self.next_order::<6>(frame, &mut last, &mut bloch);
        bloch
    }

    /// Turns `last` from `n_(K−1)` into `n_K`, given `e`, `e'` and `e/ε`, and adds its value to `bloch`.
    #[inline(always)]
    fn next_order<const K: usize>(
        self,
        [e, turning, lever]: [&[Jet<N>; 3]; 3],
        last: &mut [Jet<N>; 3],
        bloch: &mut [[N; 3]; TERMS],
    ) {
        let (jets, length, none) = (self.0, TERMS - K, [self.0.zero; TERMS]);
        let (mut next, mut slope, mut start) = ([none; 3], none, jets.zero);
        for axis in 0..3 {
            let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
            let half = jets.product(
                [&jets.slope(0.5, &last[first], length), &lever[second]],
                length,
            );
            next[axis] = jets.add_product(
                half,
                [&jets.slope(-0.5, &last[second], length), &lever[first]],
                length,
            );
            if K > 1 {
                slope = jets.add_product(slope, [&turning[axis], &next[axis]], length - 1);
            }
        }
        for j in 1..K {
            start = start.plus(scalar(bloch[j], bloch[K - j]));
        }
        let along = jets.integral(jets.times(-0.5, start), &slope, length);
        for axis in 0..3 {
            last[axis] = jets.add_product(
                next[axis],
                [&along, &e[axis]],
                if K > 1 { length } else { 0 },
            );
            bloch[K][axis] = last[axis][0];
        }
    }
}

impl<P: Points> Bloch<P> {
    /// At `nodes`, on their sheet. Of a field in a plane, only the even orders, which lie in it, are found.
    pub(super) fn find(
        &mut self,
        level: Level,
        harmonics: &Harmonics,
        amplitudes: &[Block],
        nodes: &[CycleNode<P>],
    ) {
        let steady = [0, 1, 2].map(|axis| harmonics.terms.iter().all(|term| term.axis != axis));
        vectorised!(level, simd => for (node, bloch) in nodes.iter().zip(&mut self.0) {
            let waves = [node.cos.read(simd), node.sin.read(simd)];
            if let Some([x, y]) = harmonics.plane() {
                let first = harmonics.component(simd, amplitudes, waves, x);
                let second = harmonics.component(simd, amplitudes, waves, y);
                let found = Planar::<_, TERMS>::new(simd, ([&first, &second], [steady[x], steady[y]]), node.inverse_gap.read(simd));
                for half in 0..TERMS.div_ceil(2) {
                    let parts = found.in_plane(simd, 2 * half);
                    (bloch[2 * half][x], bloch[2 * half][y]) = (P::write(parts[0]), P::write(parts[1]));
                }
            } else {
                let field = harmonics.taylor(simd, amplitudes, waves[0], waves[1]);
                let found = Spatial(Truncated::new(simd)).series(&field, node.inverse_gap.read(simd));
                for (stored, &part) in bloch.as_flattened_mut().iter_mut().zip(found.as_flattened()) {
                    *stored = P::write(part);
                }
            }
        });
    }

    /// Puts `n_k·∂f` in place of the densities, at every `stride`-th order.
    #[inline(always)]
    pub(super) fn project<S: Simd>(
        &self,
        simd: S,
        (harmonics, amplitudes): (&Harmonics, &[Block]),
        stride: usize,
        nodes: &mut [CycleNode<P>],
    ) {
        let (zero, mut is_first) = (P::In::real(Lanes::splat(simd, 0.0)), true);
        for axis in 0..3 {
            if harmonics.means[axis].is_none() {
                continue;
            }
            for (node, bloch) in nodes.iter_mut().zip(&self.0) {
                let waves = [node.cos.read(simd), node.sin.read(simd)];
                let [change] = harmonics.component(simd, amplitudes, waves, axis);
                for (k, parts) in bloch.iter().enumerate() {
                    if k % 2 == 0 || stride == 1 {
                        let held = if is_first {
                            zero
                        } else {
                            node.density[k].read(simd)
                        };
                        node.density[k] =
                            P::write(held.plus_product(parts[axis].read(simd), change));
                    }
                }
            }
            is_first = false;
        }
        if is_first {
            for node in nodes {
                node.density[..TERMS].fill(P::default());
            }
        }
    }
}
