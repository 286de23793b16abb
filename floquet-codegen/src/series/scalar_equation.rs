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
    let second = graph.differentiate(slope);
    let [f, slope, second] = [("f", f), ("df", slope), ("ddf", second)].map(|(name, vector)| {
        [0, 1, 2].map(|axis| graph.named(&format!("{name}{}", axis + 1), vector[axis]))
    });
    let f_cross_df = graph.cross(f, slope);
    let [g, dg, ddg, m_f_cross_df] = [
        ("g", f),
        ("dg", slope),
        ("ddg", second),
        ("m_f_cross_df", f_cross_df),
    ]
    .map(|(name, vector)| {
        let projection = graph.dot(m.into_iter().zip(vector));
        graph.named(name, projection)
    });
    let logarithm = graph.apply(Function::Log, g);
    let square = graph.dot(f.map(|id| (id, id)));
    let [dg_over_g, ddg_over_g, m_f_cross_df] = [dg, ddg, m_f_cross_df].map(|id| graph.div(id, g));
    let (three_quarters, minus_half) =
        (graph.times(3, 4, dg_over_g), graph.times(-1, 2, ddg_over_g));
    let outputs = [
        ("lambda", graph.times(1, 2, logarithm)),
        ("q0", graph.neg(square)),
        ("q1", graph.neg(m_f_cross_df)),
        (
            "q2",
            graph.dot([(three_quarters, dg_over_g), (minus_half, Id::ONE)]),
        ),
    ];
    outputs.map(|(name, id)| graph.named(name, id)).to_vec()
}
