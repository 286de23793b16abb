//! The quadrature of an arc: half of an ellipse round a pair of turning points.
//!
//! On the whole ellipse `ρ ds = i Σ γ_m e^(imφ) dφ`, with real `γ_m`. So 16 equally spaced nodes on the lower half
//! give 32 of them, and the integral over that half is `iπ γ_0 + Σ 2γ_m/m` over the odd `m`. Gauss's rule would
//! need twice the nodes, since order `k` falls off as `s^(−2k)` and so winds `k` times along the arc.

use std::f64::consts::PI;
use std::sync::LazyLock;

use num_complex::Complex64;

use super::series::TERMS;
use crate::math::quadrature::COUNT;

/// The lowest `m` that is kept for order 0. That has no pole at the pair itself, so its spectrum lies to one side.
const LOWEST_OF_GAP: i32 = -7;
/// For order `k` it is this less `2k`, which puts the largest `γ_m` near the middle.
const LOWEST: i32 = -14;

/// For each node, the weights `w` of the sums `Σ Re(w ρ ds/dφ)` that give the real part of the integral, and
/// the `γ_m` at the ends of the window: the two lowest together, and the two highest.
pub(super) type Weights = [[Complex64; 4]; COUNT];

fn lowest(k: usize) -> i32 {
    if k == 0 {
        LOWEST_OF_GAP
    } else {
        LOWEST - 2 * k as i32
    }
}

/// How far `m = ∓32`, which the nodes cannot tell from 0, lie beyond the two ends of the window. After 8
/// steps more would change nothing.
pub(super) fn steps_to_alias(k: usize) -> [i32; 2] {
    const ENOUGH: i32 = 8;
    [2 * COUNT as i32 + lowest(k), 1 - lowest(k)].map(|steps| steps.min(ENOUGH))
}

fn angle(node: usize) -> f64 {
    PI * (1.0 + (node as f64 + 0.5) / COUNT as f64)
}

/// `e^(iφ)` at the nodes, from `φ = π` to 2π.
pub(super) static NODES: LazyLock<[Complex64; COUNT]> =
    LazyLock::new(|| std::array::from_fn(|node| Complex64::cis(angle(node))));

pub(super) static WEIGHTS: LazyLock<[Weights; TERMS]> = LazyLock::new(|| {
    // e^(−iπj/2n), for all the angles that occur.
    let turns: [Complex64; 4 * COUNT] =
        std::array::from_fn(|j| Complex64::cis(-PI * j as f64 / (2 * COUNT) as f64));
    std::array::from_fn(|k| {
        let lowest = lowest(k);
        let highest = lowest + 2 * COUNT as i32 - 1;
        std::array::from_fn(|node| {
            let multiple = (2 * (COUNT + node) + 1) as i32;
            let gamma = |m: i32| {
                -Complex64::I * turns[(m * multiple).rem_euclid(4 * COUNT as i32) as usize]
                    / COUNT as f64
            };
            let integral = (lowest..=highest)
                .filter(|m| m % 2 != 0)
                .map(|m| gamma(m) * 2.0 / f64::from(m));
            [
                integral.sum(),
                gamma(lowest) + gamma(lowest + 1),
                gamma(highest - 1),
                gamma(highest),
            ]
        })
    })
});
