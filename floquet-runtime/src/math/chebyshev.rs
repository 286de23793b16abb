//! Interpolation at the Chebyshev nodes `cos(π(j + ½)/n)` of `[−1, 1]`, and its error.

use std::f64::consts::{FRAC_2_PI, PI};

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

/// A bound on the error of the interpolant of a function with `|f(x + iy)| ≤ e^(λ|y|)`, where `λ` is the
/// `exponential_type`: `4 e^(λ sinh μ − nμ) / (1 − e^(−μ))`, on the best Bernstein ellipse `e^μ`.
pub(crate) fn truncation(exponential_type: f64, nodes: usize) -> f64 {
    /// Any `cosh μ` gives a bound; within these limits it is a finite one.
    const COSH: (f64, f64) = (1.001, 1e100);
    let n = nodes as f64;
    let mu = (n / exponential_type).clamp(COSH.0, COSH.1).acosh();
    4.0 * (exponential_type * mu.sinh() - n * mu).exp() / -(-mu).exp_m1()
}

/// How many nodes bring that bound within `target`.
pub(crate) fn nodes_for(exponential_type: f64, target: f64) -> usize {
    let mut nodes = exponential_type as usize + 2;
    while truncation(exponential_type, nodes) > target {
        nodes += 2;
    }
    nodes
}
