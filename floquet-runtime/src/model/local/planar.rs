//! The local series of a field in a plane, unrolled. It is the compiler's recursion, which is the same for all such models.
//!
//! In the frame that turns with the field, `e' = κ t` and `n = a e + b t + c (e × t)`:
//!
//! ```text
//! odd k:   c_k = −(b'_(k−1) + κ a_(k−1))/2ε
//! even k:  b_k = c'_(k−1)/2ε,   a_k' = κ b_k,   a_k = −½ Σ n_j·n_(k−j)
//! ```

use crate::math::jets::{Number, Truncated};
use crate::math::simd::Simd;

/// The values of `a_k`, `b_k` and `c_k` for `k < TERMS`, which is odd and at most 11.
pub(crate) struct Planar<N, const TERMS: usize> {
    /// `e`, along the field's two axes.
    direction: [N; 2],
    pub(crate) along: [N; TERMS],
    /// `b_k` for an even `k`, and `c_k` for an odd one.
    pub(crate) across: [N; TERMS],
}

impl<N: Copy, const TERMS: usize> Planar<N, TERMS> {
    /// From the jets of the field's two components, either of which may be known to be `steady`, on the sheet where `1/ε` is `inverse_gap`.
    #[inline(always)]
    pub(crate) fn new<S: Simd>(
        simd: S,
        ([x, y], steady): ([&[N; TERMS]; 2], [bool; 2]),
        inverse_gap: N,
    ) -> Self
    where
        N: Number<S>,
    {
        let (jets, order) = (Truncated::new(simd), TERMS - 1);
        // κ = (x y' − y x')/ε².
        let (mut square, mut sweep) = ([jets.zero; TERMS], [jets.zero; TERMS]);
        if steady[0] {
            square[0] = x[0].times(x[0]);
            square = jets.add_product(square, [y, y], order);
            for (sweep, slope) in sweep.iter_mut().zip(jets.slope(1.0, y, order)) {
                *sweep = x[0].times(slope);
            }
        } else if steady[1] {
            square = jets.product([x, x], order);
            square[0] = square[0].plus_product(y[0], y[0]);
            for (sweep, slope) in sweep.iter_mut().zip(jets.slope(-1.0, x, order)) {
                *sweep = y[0].times(slope);
            }
        } else {
            square = jets.add_product(jets.product([x, x], order), [y, y], order);
            sweep = jets.product([x, &jets.slope(1.0, y, order)], order);
            sweep = jets.add_product(sweep, [y, &jets.slope(-1.0, x, order)], order);
        }
        let inverse = jets.inverse_root(&square, inverse_gap, order);
        let turn = jets.quotient(sweep, &square, inverse_gap.times(inverse_gap), order);
        let mut series = Planar {
            direction: [x[0].times(inverse_gap), y[0].times(inverse_gap)],
            along: [jets.zero; TERMS],
            across: [jets.zero; TERMS],
        };
        let (frame, mut source) = ([&inverse, &turn], turn);
        series.next_orders::<S, 2>(jets, frame, &mut source);
        series.next_orders::<S, 4>(jets, frame, &mut source);
        series.next_orders::<S, 6>(jets, frame, &mut source);
        series.next_orders::<S, 8>(jets, frame, &mut source);
        series.next_orders::<S, 10>(jets, frame, &mut source);
        series
    }

    /// Finds the orders `K − 1` and `K`, given `1/ε` and `κ`. `source` is `b' + κa` of the order before, and then of `K`.
    #[inline(always)]
    fn next_orders<S: Simd, const K: usize>(
        &mut self,
        jets: Truncated<S, N, TERMS>,
        [inverse, turn]: [&[N; TERMS]; 2],
        source: &mut [N; TERMS],
    ) where
        N: Number<S>,
    {
        if const { K >= TERMS } {
            return;
        }
        let length = TERMS.saturating_sub(K);
        let minus_twice_c = jets.product([inverse, source], length + 1);
        let b = jets.product(
            [inverse, &jets.slope(-0.25, &minus_twice_c, length)],
            length,
        );
        self.across[K - 1] = jets.times(-0.5, minus_twice_c[0]);
        self.across[K] = b[0];
        let mut sum = jets.zero;
        for j in 1..K {
            sum = sum.plus_product(self.across[j], self.across[K - j]);
            if j % 2 == 0 {
                sum = sum.plus_product(self.along[j], self.along[K - j]);
            }
        }
        self.along[K] = jets.times(-0.5, sum);
        if const { K + 1 < TERMS } {
            let a = jets.integral(
                self.along[K],
                &jets.product([turn, &b], length - 2),
                length - 1,
            );
            *source = jets.add_product(jets.slope(1.0, &b, length - 1), [turn, &a], length - 1);
        }
    }

    /// `n_k` along the field's two axes, for an even `k`.
    #[inline(always)]
    pub(crate) fn in_plane<S: Simd>(&self, simd: S, k: usize) -> [N; 2]
    where
        N: Number<S>,
    {
        let ([x, y], a, b) = (self.direction, self.along[k], self.across[k]);
        let minus_b = Truncated::<S, N, TERMS>::new(simd).times(-1.0, b);
        match k {
            0 => [x, y],
            _ => [
                a.times(x).plus_product(minus_b, y),
                a.times(y).plus_product(b, x),
            ],
        }
    }
}
