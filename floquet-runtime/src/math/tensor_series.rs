//! Chebyshev series in two variables with quaternions for coefficients: fitted, and summed in lanes.

use super::ball::ROUNDING;
use super::chebyshev::Nodes;
use super::quaternion::Quaternion;
use super::simd::*;

/// A quaternion's parts, which lie one after another in a slice.
pub(crate) type Parts = [f64; 4];

/// The rounding of a fit and a sum of values no larger than 1. Modelled, and measured by the test below.
pub(crate) fn series_rounding([inner, outer]: [usize; 2]) -> f64 {
    ROUNDING * (8 + 2 * (inner + outer)) as f64
}

/// The shift in `t` that stands for the rounding of `t` itself, which is three roundings, and for that of the
/// recurrence for `T_k(t)`, whose errors add up as `k^(3/2)` at the ends. Modelled in the same way.
pub(crate) fn argument_rounding(nodes: usize) -> f64 {
    ROUNDING * (3.0 + (nodes as f64).sqrt() / 2.0)
}

/// Fills `basis` with `T_0(t)`, `T_1(t)` and so on.
#[inline(always)]
pub(crate) fn fill_basis<S: Simd>(t: Lanes<S>, basis: &mut [Block]) {
    let (twice, mut before, mut now) = (t + t, t, Lanes::splat(t.simd, 1.0));
    for polynomial in basis {
        *polynomial = Block::store(now);
        (before, now) = (now, twice.mul_sub(now, before));
    }
}

/// `Σ_k terms[k] basis[k]`, the small terms first.
#[inline(always)]
pub(crate) fn sum<S: Simd>(simd: S, terms: &[Parts], basis: &[Block]) -> Quaternion<Lanes<S>> {
    let mut sum = [Lanes::splat(simd, 0.0); 4];
    for k in (0..terms.len().min(basis.len())).rev() {
        let polynomial = basis[k].load(simd);
        for part in 0..4 {
            sum[part] = polynomial.mul_add(terms[k][part], sum[part]);
        }
    }
    Quaternion(sum)
}

/// Turns values at a grid of nodes into series.
pub(crate) struct Fitter {
    level: Level,
    counts: [usize; 2],
    /// For each variable, [`Nodes::weights`].
    weights: [Vec<Block>; 2],
}

impl Fitter {
    pub(crate) fn new(level: Level, nodes: &[Nodes; 2]) -> Fitter {
        Fitter {
            level,
            counts: nodes.each_ref().map(|nodes| nodes.iter().count()),
            weights: nodes.each_ref().map(Nodes::weights),
        }
    }

    /// The coefficients along each row of `values`, transposed.
    fn transform(&self, variable: usize, values: &[Parts]) -> Vec<Parts> {
        let (count, rows) = (self.counts[variable], self.counts[1 - variable]);
        let mut found = vec![[0.0; 4]; values.len()];
        vectorised!(self.level, simd => {
            for (block, weights) in self.weights[variable].chunks(count).enumerate() {
                for (row, values) in values.chunks(count).enumerate() {
                    let sums = Quaternion::store(sum(simd, values, weights));
                    for (lane, k) in (0..LANES).zip(block * LANES..count) {
                        found[k * rows + row] = sums.lane(lane).0;
                    }
                }
            }
        });
        found
    }

    /// The series through `values`, in which the inner variable runs fastest. Terms whose sizes add up to
    /// `negligible` or less are dropped.
    pub(crate) fn fit(&self, values: &[Parts], negligible: f64) -> Series {
        let mut terms = self.transform(0, values);
        if self.counts[1] > 1 {
            terms = self.transform(1, &terms);
        }
        let mut series = Series::default();
        for row in terms.chunks(self.counts[0]) {
            let (mut kept, mut dropped) = (row, 0.0);
            while let [rest @ .., last] = kept
                && let more = dropped + Quaternion(*last).norm_squared().sqrt()
                && more * self.counts[1] as f64 <= negligible
            {
                (kept, dropped) = (rest, more);
            }
            series.terms.extend(kept);
            let length = kept.len().next_multiple_of(2);
            series
                .terms
                .resize(series.terms.len() + length - kept.len(), [0.0; 4]);
            series.lengths.push(length);
            series.longest = series.longest.max(length);
            series.dropped += dropped;
        }
        series
    }
}

/// `Σ c_lk T_l(outer) T_k(inner)`.
#[derive(Default)]
pub(crate) struct Series {
    /// A row for each `l`, and their lengths, which are even so that pairs of terms fill the lanes.
    terms: Vec<Parts>,
    lengths: Vec<usize>,
    pub(crate) longest: usize,
    /// A bound on what the terms that were dropped could add.
    pub(crate) dropped: f64,
}

impl Series {
    /// The values at eight points, from [`fill_basis`] of each variable.
    #[inline(always)]
    pub(crate) fn at<S: Simd>(
        &self,
        simd: S,
        inner: &[Block],
        outer: &[Block],
    ) -> Quaternion<Lanes<S>> {
        let (mut total, mut rest) = (Quaternion([Lanes::splat(simd, 0.0); 4]), &self.terms[..]);
        for (&length, polynomial) in self.lengths.iter().zip(outer).rev() {
            let row;
            (rest, row) = rest.split_at(rest.len() - length);
            total = total + sum(simd, row, inner).scaled(polynomial.load(simd));
        }
        total
    }

    /// Fills `line` with the series in the inner variable, where the lanes of the basis `outer` all agree.
    #[inline(always)]
    pub(crate) fn restrict<S: Simd>(&self, simd: S, outer: &[Block], line: &mut [Parts]) {
        let (mut rest, sums) = (&self.terms[..], line.as_flattened_mut().as_chunks_mut().0);
        sums.fill([0.0; LANES]);
        for (&length, polynomial) in self.lengths.iter().zip(outer).rev() {
            let (row, weight);
            ((rest, row), weight) = (rest.split_at(rest.len() - length), polynomial.load(simd));
            for (sum, pair) in sums.iter_mut().zip(row.as_flattened().as_chunks().0) {
                let before = Lanes::load_array_ref(simd, sum);
                *sum = weight
                    .mul_add(Lanes::load_array_ref(simd, pair), before)
                    .to_array();
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::ball::sum_error;
    use crate::math::chebyshev::{NODE_ROUNDING, lebesgue};

    /// `exp(i(a t + b u))`, correctly rounded but for a rounding or two.
    fn wave([a, b]: [f64; 2], [t, u]: [f64; 2]) -> Quaternion {
        let (first, second) = (a * t, b * u);
        let lost = a.mul_add(t, -first) + b.mul_add(u, -second) + sum_error(first, second);
        let (sin, cos) = (first + second).sin_cos();
        Quaternion([cos - lost * sin, sin + lost * cos, 0.0, 0.0])
    }

    #[test]
    fn rounding_stays_within_its_model() {
        let mut rng = fastrand::Rng::with_seed(3);
        for (rates, counts) in [
            ([0.01, 0.0], [9, 1]),
            ([0.1, 0.3], [14, 16]),
            ([0.2, 0.0], [150, 1]),
            ([9.0, 2.0], [40, 24]),
            ([90.0, 0.0], [160, 1]),
        ] {
            for level in [128, 512].map(level) {
                let nodes = counts.map(Nodes::new);
                let line = |u| nodes[0].iter().map(move |t| wave(rates, [t, u]).0);
                let values: Vec<Parts> = nodes[1].iter().flat_map(line).collect();
                let series = Fitter::new(level, &nodes).fit(&values, 0.0);
                let lebesgue = lebesgue(counts[0]) * lebesgue(counts[1]);
                let shift = |n: usize| argument_rounding(counts[n]) + lebesgue * NODE_ROUNDING;
                let bound = series_rounding(counts) + rates[0] * shift(0) + rates[1] * shift(1);
                let mut bases = counts.map(|count| vec![Block::ZERO; count]);
                for _ in 0..200 {
                    let point = [(); 2].map(|()| (3.15 * rng.f64()).cos());
                    let got = vectorised!(level, simd => {
                        fill_basis(Lanes::splat(simd, point[0]), &mut bases[0]);
                        fill_basis(Lanes::splat(simd, point[1]), &mut bases[1]);
                        Quaternion::store(series.at(simd, &bases[0], &bases[1]))
                    });
                    let error = got.lane(0).distance(wave(rates, point));
                    assert!(2.0 * error <= bound, "{rates:?}: {error:e} of {bound:e}");
                }
            }
        }
    }
}
