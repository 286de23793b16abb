//! The statements `jump(L)` and `bath(X, S)` → the vectors that the runtime knows as a model's losses.

use super::evaluate::{Causes, Evaluator, Value};
use super::signal::{Outcome, Signal};
use super::{matrices, messages};
use crate::Span;
use crate::graph::{Extra, Graph, Id, Kicks, Node, Polynomial};
use crate::syntax::{Expression, Form, Statement};

/// A model's losses.
#[derive(Clone, Default)]
pub(crate) struct Losses {
    pub has_jumps: bool,
    /// Four for all jumps together, or two for each bath.
    pub vectors: Vec<[Id; 3]>,
}

/// The name and the arguments of a statement that is a call.
pub(super) fn call_of(statement: &Statement) -> Option<(&str, &[Expression])> {
    match &statement.value.form {
        Form::Call {
            name, arguments, ..
        } if statement.is_loss => Some((name, arguments)),
        _ => None,
    }
}

/// What `L = l0 + (a + i b)·σ` adds to `dr/dt = −Γ r + Ω × r + drift`:
///
/// ```text
/// Γ = 2(a·a + b·b − a aᵀ − b bᵀ)     Ω = 2(a Im l0 − b Re l0)     drift = 4 a × b
/// ```
fn add_jump(
    sums: &mut [[Signal; 3]; 4],
    Value { operator, .. }: &Value,
    graph: &mut Graph,
) -> Outcome<()> {
    let (a, b) = (&operator.re, &operator.im);
    for (axis, (j, k)) in [(2, 3), (3, 1), (1, 2)].into_iter().enumerate() {
        let terms: [&[(i64, &Signal, &Signal)]; 4] = [
            &[
                (2, &a[j], &a[j]),
                (2, &b[j], &b[j]),
                (2, &a[k], &a[k]),
                (2, &b[k], &b[k]),
            ],
            &[(-2, &a[j], &a[k]), (-2, &b[j], &b[k])],
            &[(2, &b[0], &a[axis + 1]), (-2, &a[0], &b[axis + 1])],
            &[(4, &a[j], &b[k]), (-4, &a[k], &b[j])],
        ];
        for (sum, terms) in sums.iter_mut().zip(terms) {
            for &(weight, x, y) in terms {
                let weight = Signal::constant(graph.integer(weight));
                sum[axis] = sum[axis].add(&x.mul(y, graph)?.mul(&weight, graph)?, graph);
            }
        }
    }
    Ok(())
}

impl Evaluator<'_> {
    /// The value of a loss's operator, once the number of its arguments is right.
    pub fn loss_operator(
        &mut self,
        name: &str,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Value> {
        match (name, arguments) {
            ("jump", [operator]) | ("bath", [operator, _]) => self.evaluate(operator),
            ("jump", _) => self.refuse(span.error(
                "`jump` takes one matrix, with the root of its rate in it; write it as in `jump(sqrt(g)*sm)`",
            )),
            _ => self.refuse(span.error(
                "`bath` takes an operator and a spectrum; write it as in `bath(sz, ohmic(eta, kT))`",
            )),
        }
    }

    /// They mean nothing if a fault has been found.
    pub fn losses(&mut self, statements: &[Statement]) -> Losses {
        let (mut losses, mut sums, mut first) = (Losses::default(), Default::default(), None);
        for (index, statement) in statements.iter().enumerate() {
            let Some((name, arguments)) = call_of(statement) else {
                continue;
            };
            if *first.get_or_insert(name) != name {
                self.faults.add(statement.name_span.error(
                    "the model has both `jump` and `bath`, which are two theories of its losses; keep one kind",
                ));
            }
            let Some(value) = (self.values.get(&index).cloned())
                .filter(|value| self.is_loss_operator(value, arguments[0].span))
            else {
                continue;
            };
            if name == "bath" {
                let vectors = self.bath(&value, arguments);
                losses.vectors.extend(vectors.into_iter().flatten());
            } else if let Err(fault) = add_jump(&mut sums, &value, &mut self.graph) {
                self.faults
                    .add(messages::fault(fault, self.text, arguments[0].span));
            } else if sums.iter().flatten().any(|sum| sum.alternates(&self.graph)) {
                messages::refuse_aperiodic(value.causes, self.text, &mut self.faults);
            }
        }
        if first == Some("jump") {
            let nodes = sums
                .iter()
                .map(|vector| vector.each_ref().map(|sum| sum.node(&mut self.graph)));
            (losses.has_jumps, losses.vectors) = (true, nodes.collect());
        }
        losses
    }

    fn is_loss_operator(&mut self, Value { operator, causes }: &Value, span: Span) -> bool {
        let (graph, shown) = (&self.graph, span.quote(self.text));
        let parts = || operator.parts().map(|part| part.2);
        let message = if causes.linear_in_time.is_some() {
            messages::refuse_aperiodic(*causes, self.text, &mut self.faults);
            return false;
        } else if parts().any(|part| graph.kicks(part.remainder) != Kicks::None) {
            format!("`{shown}` holds a kick, which only the Hamiltonian may; write a short pulse")
        } else if parts().any(|part| part.holds(Extra::Nu, graph)) {
            messages::stray_frequency(&shown)
        } else if !operator.is_matrix() && parts().count() > 0 {
            let names = parts().flat_map(|part| part.parameters(graph));
            let meant =
                names.filter_map(|index| matrices::resembled(self.names.parameters[index].0));
            format!(
                "`{shown}` holds no matrix, so it would do nothing; multiply it by one, such as `{}`",
                meant.last().unwrap_or("sm` or `sz")
            )
        } else {
            return true;
        };
        self.faults.add(span.error(message));
        false
    }

    /// The vector of `X`, and then `S` and the lowest temperature in it.
    fn bath(&mut self, coupling: &Value, arguments: &[Expression]) -> Option<[[Id; 3]; 2]> {
        let (spectrum, span) = (self.evaluate(&arguments[1]), arguments[0].span);
        if !coupling.operator.is_hermitian() {
            return self.refuse(span.error(format!(
                "`{}` is not Hermitian, as a bath's operator must be; write real multiples of `sx`, `sy` and `sz`, such as `sx` for `sp + sm`, or use `jump`",
                span.quote(self.text)
            )));
        }
        let causes = Causes {
            matrix: None,
            ..coupling.causes
        };
        messages::refuse_aperiodic(causes, self.text, &mut self.faults);
        let Some(spectrum) = spectrum?.operator.real().ok().and_then(Signal::as_constant) else {
            return self.refuse(arguments[1].span.error(format!(
                "`{}` is no spectrum; write a real expression in `nu` with no `t` and no matrix, such as `ohmic(eta, kT)`",
                arguments[1].span.quote(self.text)
            )));
        };
        let graph = &mut self.graph;
        let mut lowest = Signal::default();
        for id in graph.needed(&[spectrum]) {
            if let Node::Thermal(_, temperature) = *graph.node(id) {
                lowest = lowest
                    .extreme(&Signal::constant(temperature), false, graph)
                    .ok()?;
            }
        }
        let vector = [1, 2, 3].map(|axis| coupling.operator.re[axis].node(graph));
        Some([
            vector,
            [
                Polynomial::constant(spectrum).node(graph),
                lowest.node(graph),
                Id::ZERO,
            ],
        ])
    }
}
