//! The series of exact WKB for one model, unrolled order by order into graphs.

mod cycle;
mod local;
mod riccati;
mod scalar_equation;
pub(crate) mod short;

pub(crate) use cycle::cycle_densities;
pub(crate) use local::local_series;
pub(crate) use riccati::s_odd;
pub(crate) use scalar_equation::scalar_equation;

use crate::graph::{Graph, Id, Node};

/// `Σ_{j=1}^{k−1} x_j x_{k−j}`, with the symmetric terms merged. `first` stands in for `x_1`.
fn self_convolution(graph: &mut Graph, x: &[Id], first: Id, k: usize) -> Id {
    (1..=k / 2).fold(Id::ZERO, |sum, j| {
        let product = graph.mul(if j == 1 { first } else { x[j] }, x[k - j]);
        let term = graph.times(if 2 * j == k { 1 } else { 2 }, 1, product);
        graph.add(sum, term)
    })
}

fn input(graph: &mut Graph, name: &'static str, index: usize, steady: bool) -> Id {
    graph.insert(Node::Input {
        name,
        index,
        steady,
    })
}
