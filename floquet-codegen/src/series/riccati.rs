//! `S_odd`, from the Riccati equation `h²(S² + S') = Q`.

use super::{input, self_convolution};
use crate::Model;
use crate::graph::{Function, Graph, Id};

/// The terms of `S_odd` in `h^(k−1)`, for `k` up to `order`.
///
/// `S = O + E` splits into the parts that are odd and even in `O_0 = √Q0`, and `E_0 = 0`:
///
/// ```text
/// 2 O_0 O_k = Q_k − E'_{k−1} − Σ_{j=1}^{k−1} (O_j O_{k−j} + E_j E_{k−j})
/// 2 O_0 E_k =     − O'_{k−1} − 2 Σ_{j=1}^{k−1} O_j E_{k−j}
/// ```
pub(crate) fn s_odd(model: &Model, graph: &mut Graph, order: usize) -> Vec<Vec<Id>> {
    let present = model.field.iter().filter(|&&id| id != Id::ZERO).count();
    let steady = model.field.iter().all(|&id| model.graph.is_steady(id));
    let q = [
        ("q0", true),
        ("q1", !steady && present > 1),
        ("q2", !steady),
    ];
    let q = [0, 1, 2].map(|n| {
        if q[n].1 {
            input(graph, q[n].0, n, steady)
        } else {
            Id::ZERO
        }
    });
    let i = input(graph, "i", 3, true);
    let square = graph.neg(q[0]);
    let eps = graph.apply(Function::Sqrt, square);
    let root = graph.mul(i, eps);
    let root = graph.named("odd0", root);
    let inverse = graph.div(Id::ONE, root);
    let inverse = graph.named("inverse_root", inverse);
    let factor = graph.times(-1, 2, inverse);
    let (mut odd, mut even) = (vec![root], vec![Id::ZERO]);
    for k in 1..=order {
        let slope = graph.slope(even[k - 1]);
        let mut excess = graph.sub(slope, q.get(k).copied().unwrap_or(Id::ZERO));
        for x in [&odd, &even].into_iter().filter(|_| k > 1) {
            let square = self_convolution(graph, x, x[1], k);
            excess = graph.add(excess, square);
        }
        let next_odd = graph.mul(factor, excess);
        let mixed = graph.dot((1..k).map(|j| (odd[j], even[k - j])));
        let (slope, mixed) = (graph.slope(odd[k - 1]), graph.times(2, 1, mixed));
        let excess = graph.add(slope, mixed);
        let next_even = graph.mul(factor, excess);
        odd.push(graph.named(&format!("odd{k}"), next_odd));
        even.push(graph.named(&format!("even{k}"), next_even));
    }
    odd.into_iter().map(|id| vec![id]).collect()
}
