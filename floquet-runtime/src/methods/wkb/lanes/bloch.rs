//! The Bloch vector `n = Σ n_k h^k` at the nodes of eight panels or arcs, from `h n' = 2 f × n` and `n·n = 1`.
//!
//! The recursions are those of the compiler's local series, on Taylor series in `s` whose lanes are different sets.

use super::harmonics::Harmonics;
use super::nodes::scalar;
use crate::math::jets::{Number, Points};
use crate::math::quadrature::COUNT;
use crate::math::simd::*;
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

/// Arithmetic on the first `length` coefficients of jets.
#[derive(Clone, Copy)]
struct Truncated<S, N> {
    simd: S,
    zero: N,
}

impl<S: Simd, N: Number<S>> Truncated<S, N> {
    #[inline(always)]
    fn times(self, factor: f64, number: N) -> N {
        number.scaled(Lanes::splat(self.simd, factor))
    }

    /// `sum + a b`.
    #[inline(always)]
    fn add_product(self, mut sum: Jet<N>, [a, b]: [&Jet<N>; 2], length: usize) -> Jet<N> {
        for n in 0..length {
            for j in 0..n + 1 {
                sum[n] = sum[n].plus_product(a[j], b[n - j]);
            }
        }
        sum
    }

    #[inline(always)]
    fn product(self, factors: [&Jet<N>; 2], length: usize) -> Jet<N> {
        self.add_product([self.zero; TERMS], factors, length)
    }

    /// `factor · a'`.
    #[inline(always)]
    fn slope(self, factor: f64, a: &Jet<N>, length: usize) -> Jet<N> {
        let mut slope = [self.zero; TERMS];
        for n in 0..length {
            slope[n] = self.times(factor * (n + 1) as f64, a[n + 1]);
        }
        slope
    }

    #[inline(always)]
    fn integral(self, start: N, slope: &Jet<N>, length: usize) -> Jet<N> {
        let mut integral = [start; TERMS];
        for n in 1..length {
            integral[n] = self.times(1.0 / n as f64, slope[n - 1]);
        }
        integral
    }

    /// `1/ε` on the sheet where it starts with `first`, from `ε² (1/ε)' = −(ε²)'/2ε`.
    #[inline(always)]
    fn inverse_root(self, square: &Jet<N>, first: N, length: usize) -> Jet<N> {
        let (mut root, scale) = ([first; TERMS], first.times(first));
        for n in 1..length {
            let mut sum = self.zero;
            for j in 1..n + 1 {
                let weight = j as f64 / (2 * n) as f64 - 1.0;
                sum = sum.plus_product(self.times(weight, square[j]), root[n - j]);
            }
            root[n] = sum.times(scale);
        }
        root
    }

    /// In the frame that turns with the field, `e' = κ t` and `n = a e + b t + c (e × t)`:
    ///
    /// ```text
    /// odd k:   c_k = −(b'_(k−1) + κ a_(k−1))/2ε
    /// even k:  b_k = c'_(k−1)/2ε,   a_k' = κ b_k
    /// ```
    ///
    /// Returns the two parts in the plane of `n_0`, `n_2`, `n_4` and `n_6`.
    #[inline(always)]
    fn planar(self, [x, y]: [&Jet<N>; 2], inverse_gap: N) -> [[N; 2]; 4] {
        let square = self.add_product(self.product([x, x], 6), [y, y], 6);
        let (inverse, scale) = (
            self.inverse_root(&square, inverse_gap, 6),
            inverse_gap.times(inverse_gap),
        );
        // κ = (x y' − y x')/ε², by long division.
        let mut turn = self.product([x, &self.slope(1.0, y, 6)], 6);
        turn = self.add_product(turn, [y, &self.slope(-1.0, x, 6)], 6);
        for n in 0..6 {
            let mut known = self.zero;
            for j in 0..n {
                known = known.plus_product(turn[j], square[n - j]);
            }
            turn[n] = turn[n].plus(self.times(-1.0, known)).times(scale);
        }
        // Each `c` here is −2 times the true one.
        let c1 = self.product([&inverse, &turn], 6);
        let b2 = self.product([&inverse, &self.slope(-0.25, &c1, 5)], 5);
        let start = self.times(-0.125, c1[0].times(c1[0]));
        let a2 = self.integral(start, &self.product([&turn, &b2], 3), 4);
        let c3 = self.product(
            [
                &inverse,
                &self.add_product(self.slope(1.0, &b2, 4), [&turn, &a2], 4),
            ],
            4,
        );
        let b4 = self.product([&inverse, &self.slope(-0.25, &c3, 3)], 3);
        let start = self
            .times(0.5, c1[0].times(c3[0]))
            .plus_product(a2[0], a2[0])
            .plus_product(b2[0], b2[0]);
        let a4 = self.integral(self.times(-0.5, start), &self.product([&turn, &b4], 1), 2);
        let c5 = self.product(
            [
                &inverse,
                &self.add_product(self.slope(1.0, &b4, 2), [&turn, &a4], 2),
            ],
            2,
        );
        let b6 = self.times(-0.25, inverse_gap.times(c5[1]));
        let odd = self
            .times(0.5, c3[0].times(c3[0]))
            .plus_product(c1[0], c5[0]);
        let a6 = self.times(
            -1.0,
            self.times(0.25, odd)
                .plus_product(a2[0], a4[0])
                .plus_product(b2[0], b4[0]),
        );

        let e = [x[0].times(inverse_gap), y[0].times(inverse_gap)];
        let (mut bloch, across) = ([e; 4], [self.times(-1.0, e[1]), e[0]]);
        for (order, [a, b]) in [[a2[0], b2[0]], [a4[0], b4[0]], [a6, b6]]
            .into_iter()
            .enumerate()
        {
            for part in 0..2 {
                bloch[order + 1][part] = a.times(e[part]).plus_product(b, across[part]);
            }
        }
        bloch
    }

    /// `n_k = p_k + a_k e`, where `p_k = n'_(k−1) × e/2ε` and `a_k' = e'·p_k`.
    #[inline(always)]
    fn spatial(self, field: &[Jet<N>; 3], inverse_gap: N) -> [[N; 3]; TERMS] {
        let none = [self.zero; TERMS];
        let (mut square, mut e) = (none, [none; 3]);
        for part in field {
            square = self.add_product(square, [part, part], TERMS);
        }
        let inverse = self.inverse_root(&square, inverse_gap, TERMS);
        let (mut turning, mut lever) = (e, e);
        for axis in 0..3 {
            e[axis] = self.product([&field[axis], &inverse], TERMS);
            turning[axis] = self.slope(1.0, &e[axis], SLOPE_ORDER);
            lever[axis] = self.product([&e[axis], &inverse], SLOPE_ORDER);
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
        let (length, none) = (TERMS - K, [self.zero; TERMS]);
        let (mut next, mut slope, mut start) = ([none; 3], none, self.zero);
        for axis in 0..3 {
            let (first, second) = ((axis + 1) % 3, (axis + 2) % 3);
            let half = self.product(
                [&self.slope(0.5, &last[first], length), &lever[second]],
                length,
            );
            next[axis] = self.add_product(
                half,
                [&self.slope(-0.5, &last[second], length), &lever[first]],
                length,
            );
            if K > 1 {
                slope = self.add_product(slope, [&turning[axis], &next[axis]], length - 1);
            }
        }
        for j in 1..K {
            start = start.plus(scalar(bloch[j], bloch[K - j]));
        }
        let along = self.integral(self.times(-0.5, start), &slope, length);
        for axis in 0..3 {
            last[axis] = self.add_product(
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
        vectorised!(level, simd => for (node, bloch) in nodes.iter().zip(&mut self.0) {
            let jets = Truncated { simd, zero: Number::real(Lanes::splat(simd, 0.0)) };
            let field = harmonics.taylor(simd, amplitudes, node.cos.read(simd), node.sin.read(simd));
            if let Some(normal) = harmonics.normal {
                let (x, y) = ((normal + 1) % 3, (normal + 2) % 3);
                let found = jets.planar([&field[x], &field[y]], node.inverse_gap.read(simd));
                for (half, parts) in found.into_iter().enumerate() {
                    (bloch[2 * half][x], bloch[2 * half][y]) = (P::write(parts[0]), P::write(parts[1]));
                }
            } else {
                let found = jets.spatial(&field, node.inverse_gap.read(simd));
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
        for (node, bloch) in nodes.iter_mut().zip(&self.0) {
            let change: [[_; 1]; 3] =
                harmonics.taylor(simd, amplitudes, node.cos.read(simd), node.sin.read(simd));
            for k in (0..TERMS).step_by(stride) {
                let mut sum = P::In::real(Lanes::splat(simd, 0.0));
                for axis in 0..3 {
                    if harmonics.means[axis].is_some() {
                        sum = sum.plus_product(bloch[k][axis].read(simd), change[axis][0]);
                    }
                }
                node.density[k] = P::write(sum);
            }
        }
    }
}
