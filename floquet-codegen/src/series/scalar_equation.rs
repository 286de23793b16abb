//! The scalar equation `[−h²(d/ds − λ')² + Q0 + h Q1 + h² Q2] ψ = 0` for `ψ = ⟨C, Ψ⟩`.

use super::input;
use crate::graph::{Function, Graph, Id};

/// `[λ, Q0, Q1, Q2]`. With `g = m·f`:
///
/// ```text
/// λ = ½ log g     Q0 = −f·f     Q1 = −m·(f × f')/g     Q2 = ¾ (g'/g)² − g''/(2g)
/// ```
pub(crate) fn scalar_equation(graph: &mut Graph, f: [Id; 3]) -> Vec<Id> {
    let m = [0, 1, 2].map(|axis| input(graph, ["m1", "m2", "m3"][axis], axis, true));
    let slope = graph.differentiate(f);
    let curvature = graph.differentiate(slope);
    let [f, slope, curvature] =
        [("f", f), ("df", slope), ("ddf", curvature)].map(|(name, vector)| {
            [0, 1, 2].map(|axis| graph.named(&format!("{name}{}", axis + 1), vector[axis]))
        });
    let sweep = graph.cross(f, slope);
    let [g, dg, ddg, twist] = [
        ("g", f),
        ("dg", slope),
        ("ddg", curvature),
        ("twist", sweep),
    ]
    .map(|(name, vector)| {
        let projection = graph.dot(m.into_iter().zip(vector));
        graph.named(name, projection)
    });
    let logarithm = graph.apply(Function::Log, g);
    let square = graph.dot(f.map(|id| (id, id)));
    let [rate, bend, twist] = [dg, ddg, twist].map(|id| graph.div(id, g));
    let (three_quarters, minus_half) = (graph.times(3, 4, rate), graph.times(-1, 2, bend));
    let outputs = [
        ("lambda", graph.times(1, 2, logarithm)),
        ("q0", graph.neg(square)),
        ("q1", graph.neg(twist)),
        (
            "q2",
            graph.dot([(three_quarters, rate), (minus_half, Id::ONE)]),
        ),
    ];
    outputs.map(|(name, id)| graph.named(name, id)).to_vec()
}
