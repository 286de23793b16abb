//! Interpolation at the Chebyshev nodes `cos(π(j + ½)/n)` of `[−1, 1]`, and its error.

use std::f64::consts::{FRAC_2_PI, PI};
use std::sync::LazyLock;

use super::ball::ROUNDING;
use super::simd::{Block, LANES};

/// The error of a node: that of the sine, and `0.57 ≥ a cos a` times the 2.4 roundings of its argument `a`.
pub(crate) const NODE_ROUNDING: f64 = 2.4 * ROUNDING;

/// `n` nodes, in ascending order, and the Chebyshev polynomials there.
pub(crate) struct Nodes {
    count: usize,
    /// `cos(π m/2n)` for `m` in `0..4n`.
    cosines: Vec<f64>,
}

impl Nodes {
    pub(crate) fn new(count: usize) -> Nodes {
        // As a sine of a small argument, which keeps the symmetries exact.
        let cosine = |m: usize| {
            (PI * (count as f64 - m.min(4 * count - m) as f64) / (2 * count) as f64).sin()
        };
        Nodes {
            count,
            cosines: (0..4 * count).map(cosine).collect(),
        }
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = f64> {
        (0..self.count).rev().map(|j| self.cosines[2 * j + 1])
    }

    /// What each node's value adds to each coefficient: for every eight coefficients, a block for each node.
    pub(crate) fn weights(&self) -> Vec<Block> {
        let mut weights = vec![Block::ZERO; self.count * self.count.div_ceil(LANES)];
        for (node, j) in (0..self.count).rev().enumerate() {
            let (mut weight, mut m) = (1.0 / self.count as f64, 0);
            for k in 0..self.count {
                weights[k / LANES * self.count + node].0[k % LANES] = weight * self.cosines[m];
                (weight, m) = (2.0 / self.count as f64, m + 2 * j + 1);
                m -= self.cosines.len() * usize::from(m >= self.cosines.len());
            }
        }
        weights
    }

    /// The coefficients of the series through `values`, one at each node, part by part.
    pub(crate) fn fit<const N: usize>(
        &self,
        values: impl Iterator<Item = [f64; N]>,
    ) -> Vec<[f64; N]> {
        let mut series = vec![[0.0; N]; self.count];
        for (value, j) in values.zip((0..self.count).rev()) {
            let (weighted, mut m) = (value.map(|part| part * (2.0 / self.count as f64)), 0);
            for coefficient in &mut series {
                *coefficient = std::array::from_fn(|part| {
                    coefficient[part] + weighted[part] * self.cosines[m]
                });
                m += 2 * j + 1;
                m -= if m >= self.cosines.len() {
                    self.cosines.len()
                } else {
                    0
                };
            }
        }
        series[0] = series[0].map(|part| part / 2.0);
        series
    }
}

/// How much interpolation can magnify the errors of `nodes` values.
pub(crate) fn lebesgue(nodes: usize) -> f64 {
    1.0 + FRAC_2_PI * (nodes as f64).ln()
}

/// The Bernstein ellipse with the half-axes `cosh μ` and `height = sinh μ`. A function that is at most `e^G` on
/// it has coefficients below `2 e^(G − kμ)`, so `n` nodes leave an error below `4 e^(G − nμ)/(1 − e^(−μ))`.
#[derive(Clone, Copy)]
pub(crate) struct Ellipse {
    pub(crate) height: f64,
    mu: f64,
    /// `ln(4/(1 − e^(−μ)))`.
    offset: f64,
}

/// Ellipses so close together that the best of them needs about as few nodes as any, each with the one of
/// twice its height.
pub(crate) static ELLIPSES: LazyLock<[[Ellipse; 2]; 16]> = LazyLock::new(|| {
    let ellipse = |height: f64| Ellipse {
        height,
        mu: height.asinh(),
        offset: (-4.0 / (-height.asinh()).exp_m1()).ln(),
    };
    let heights = [
        0.125, 0.18, 0.25, 0.35, 0.5, 0.7, 1.0, 1.4, 2.0, 2.8, 4.0, 7.0, 16.0, 64.0, 512.0, 16384.0,
    ];
    heights.map(|height| [ellipse(height), ellipse(2.0 * height)])
});

/// The best such bound for so many `nodes`, from ellipses that each come with their `G`.
pub(crate) fn truncation_within(bounds: impl Iterator<Item = (Ellipse, f64)>, nodes: usize) -> f64 {
    let logarithm = |(on, growth): (Ellipse, f64)| growth + on.offset - nodes as f64 * on.mu;
    bounds.map(logarithm).fold(f64::INFINITY, f64::min).exp()
}

/// How many nodes bring it within `target`: `usize::MAX` if there is no ellipse.
pub(crate) fn nodes_within(bounds: impl Iterator<Item = (Ellipse, f64)>, target: f64) -> usize {
    let digits = -target.ln();
    let nodes = |(on, growth): (Ellipse, f64)| (growth + on.offset + digits) / on.mu;
    ((bounds.map(nodes).fold(f64::INFINITY, f64::min) + 1.0) as usize).max(1)
}
