//! Graph → operations on balls.

use super::{Constants, Literal, ScalarStep};
use crate::Model;
use crate::graph::{Extra, Function, Id, Node};

/// The argument of a node that has a kink, a jump or a branch point, and where that lies in the complex
/// plane, up to signs. Ball arithmetic notices poles by itself.
fn singularity(id: Id, node: &Node) -> Option<(Id, [f64; 2])> {
    use Function::*;
    match *node {
        Node::Apply(Sign | Abs | Sqrt | Cbrt, a) | Node::Pow(a, _) | Node::Atan2(a, _) => {
            Some((a, [0.0, 0.0]))
        }
        Node::Apply(Asin | Acos | Acosh | Atanh, a) => Some((a, [1.0, 0.0])),
        Node::Mod(..) => Some((id, [0.0, 0.0])),
        Node::Apply(Atan | Asinh, a) => Some((a, [0.0, 1.0])),
        _ => None,
    }
}

pub(super) fn schedule(model: &Model, slots: &[Id]) -> Constants {
    let (graph, holds_period) = (&model.graph, model.holds_period());
    let mut registers = vec![0; graph.len()];
    let mut steps = Vec::new();
    for id in graph.needed(slots) {
        let at = |operand: Id| registers[operand.index()];
        let step = match *graph.node(id) {
            Node::Number(value) => ScalarStep::Literal(value.into()),
            Node::Decimal(bits, _) => ScalarStep::Literal(Literal {
                value: f64::from_bits(bits),
                exact: false,
            }),
            Node::Pi => ScalarStep::Pi,
            Node::Period if holds_period => ScalarStep::Period,
            Node::Frequency if holds_period => ScalarStep::Frequency,
            // The period cancels, as in `w*(t - x*T)`, and must leave no trace in the rounding.
            Node::Period => ScalarStep::Literal(Literal {
                value: 1.0,
                exact: true,
            }),
            Node::Frequency => ScalarStep::Literal(Literal {
                value: std::f64::consts::TAU,
                exact: false,
            }),
            Node::Hbar => ScalarStep::Hbar,
            Node::Parameter(index) => ScalarStep::Parameter(index),
            Node::Extra(extra) => {
                ScalarStep::Parameter(model.parameters.len() + usize::from(extra == Extra::Stop))
            }
            Node::Mod(a, b) => ScalarStep::Mod(at(a), at(b)),
            Node::Thermal(a, b) => ScalarStep::Thermal(at(a), at(b)),
            Node::Choose(operands, _) => ScalarStep::Choose(operands.map(at)),
            Node::Scale(factor, a) if factor == (-1).into() => ScalarStep::Neg(at(a)),
            Node::Scale(factor, a) => ScalarStep::Scale(factor.into(), at(a)),
            Node::Add(a, b) => ScalarStep::Add(at(a), at(b)),
            Node::Mul(a, b) => ScalarStep::Mul(at(a), at(b)),
            Node::Div(a, b) => ScalarStep::Div(at(a), at(b)),
            Node::Apply(function, a) => ScalarStep::Apply(function, at(a)),
            Node::Pow(a, b) => ScalarStep::Pow(at(a), at(b)),
            Node::Atan2(a, b) => ScalarStep::Atan2(at(a), at(b)),
            ref node => unreachable!("an amplitude holds no {node:?}"),
        };
        steps.push(step);
        if let Some((argument, point)) = singularity(id, graph.node(id))
            && holds_period
            && graph.fingerprint(argument).holds_period()
        {
            steps.push(ScalarStep::Analytic(steps.len() - 1, at(argument), point));
        }
        registers[id.index()] = steps.len() - 1;
    }
    Constants {
        steps,
        slots: slots.iter().map(|id| registers[id.index()]).collect(),
    }
}
