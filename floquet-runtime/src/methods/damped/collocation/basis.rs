//! Polynomials by their values at Chebyshev's extreme points.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The degree. The nodes leave out the panel's start, and hold its end, so that the stiffest modes are damped.
pub(super) const NODES: usize = 16;
/// The nodes, the start and the points between them.
pub(super) const POINTS: usize = 2 * NODES + 1;

/// The polynomials that vanish at the start and at all nodes but one.
pub(super) struct Basis {
    pub(super) places: [f64; POINTS],
    pub(super) values: [[f64; NODES]; POINTS],
    pub(super) slopes: [[f64; NODES]; POINTS],
    pub(super) integrals: [f64; NODES],
}

pub(super) static BASIS: LazyLock<Basis> = LazyLock::new(|| {
    let place = |point: usize| (PI * (point as f64 - NODES as f64) / (2 * NODES) as f64).sin();
    // The product over the other nodes, and its derivative.
    let lagrange = |node: usize, x: f64| {
        let others = (0..=NODES)
            .filter(|&other| other != node + 1)
            .map(|other| place(2 * other));
        others.fold((1.0, 0.0), |(value, slope), other| {
            let apart = place(2 * node + 2) - other;
            (
                value * ((x - other) / apart),
                (slope * (x - other) + value) / apart,
            )
        })
    };
    // The weights of Clenshaw and Curtis.
    let integral = |node: usize| {
        let term = |k: usize| {
            let share = if k.is_multiple_of(NODES / 2) {
                1.0
            } else {
                2.0
            };
            let angle = PI * (2 * k * (node + 1) % (2 * NODES)) as f64 / NODES as f64;
            share * angle.cos() / (1.0 - (4 * k * k) as f64)
        };
        (0..=NODES / 2).map(term).sum::<f64>() * if node + 1 == NODES { 1.0 } else { 2.0 }
            / NODES as f64
    };
    Basis {
        places: std::array::from_fn(place),
        values: std::array::from_fn(|point| {
            std::array::from_fn(|node| lagrange(node, place(point)).0)
        }),
        slopes: std::array::from_fn(|point| {
            std::array::from_fn(|node| lagrange(node, place(point)).1)
        }),
        integrals: std::array::from_fn(integral),
    }
});
