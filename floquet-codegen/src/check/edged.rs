//! Evaluates the functions whose names a model may also use for its own ends, and comparisons.
//!
//! Such a name is a function only before `(`, and only if the model does not define it.

use super::evaluate::{Causes, Evaluator, Value};
use super::functions::Builtin;
use super::operator::Operator;
use super::signal::{Fault, Outcome, Signal};
use crate::Span;
use crate::graph::{Extra, Function, Graph, Id, Node, Rational};
use crate::syntax::{Expression, Form, Relation};

/// Each name, how few and how many arguments it takes, and how it is written.
const FUNCTIONS: [(&str, usize, usize, &str); 9] = [
    ("%", 2, 2, "x % y"),
    ("mod", 2, 2, "mod(x, y)"),
    ("if", 3, 3, "if(condition, a, b)"),
    ("heaviside", 1, 2, "heaviside(x)"),
    ("square", 1, 2, "square(w*t)` or `square(w*t, duty)"),
    ("sawtooth", 1, 1, "sawtooth(w*t)"),
    ("triangle", 1, 1, "triangle(w*t)"),
    ("kick", 1, 1, "kick(t0)"),
    ("ohmic", 2, 2, "ohmic(eta, kT)"),
];

pub(super) fn is_edged(name: &str) -> bool {
    FUNCTIONS.iter().any(|function| function.0 == name)
}

impl Evaluator<'_> {
    pub fn edged_call(
        &mut self,
        name: &str,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Value> {
        let &(_, least, most, form) = FUNCTIONS.iter().find(|function| function.0 == name)?;
        if !(least..=most).contains(&arguments.len()) {
            return self.refuse(span.error(format!(
                "`{name}` cannot take {} arguments; write `{form}`, and decimals with a point",
                arguments.len()
            )));
        }
        let values = self.evaluate_all(arguments)?;
        let causes = (values.iter()).fold(Causes::default(), |all, value| all.or(value.causes));
        let operands: Vec<&Operator> = values.iter().map(|value| &value.operator).collect();
        let outcome = match name {
            "if" => select(operands[0], operands[1], operands[2], &mut self.graph),
            _ => (operands.iter().map(|operand| operand.real()))
                .collect::<Outcome<Vec<_>>>()
                .and_then(|signals| self.of_signals(name, &signals))
                .map(Operator::from),
        };
        self.finish(outcome, causes, span)
    }

    fn of_signals(&mut self, name: &str, arguments: &[&Signal]) -> Outcome<Signal> {
        let (graph, x, second) = (&mut self.graph, arguments[0], arguments.get(1).copied());
        match (name, second) {
            ("square", duty) => x.square(duty, graph),
            ("sawtooth", _) => x.sawtooth(graph),
            ("triangle", _) => x.triangle(graph),
            ("kick", _) => {
                let time = x.as_constant().ok_or(Fault::KickTime)?;
                let fraction = match self.names.is_pulse {
                    true => {
                        let [start, length] = graph.window();
                        let since = graph.sub(time, start);
                        graph.div(since, length)
                    }
                    false => graph.over_period(time),
                };
                Ok(Signal::remainder(graph.insert(Node::Kick(fraction))))
            }
            ("heaviside", at_zero) => {
                let half = Signal::constant(graph.number(Rational::new(1, 2)));
                let sign = x.apply(Function::Sign, graph)?;
                let step = sign.mul(&half, graph)?.add(&half, graph);
                match at_zero {
                    Some(value) => sign.mul(&sign, graph)?.choose(&step, value, false, graph),
                    None => Ok(step),
                }
            }
            ("ohmic", Some(temperature)) => {
                let temperature = temperature.as_constant().ok_or(Fault::ConstantsOnly)?;
                let [nu, hbar] =
                    [Node::Extra(Extra::Nu), Node::Hbar].map(|node| graph.insert(node));
                let scale = graph.div(temperature, hbar);
                x.mul(
                    &Signal::constant(graph.insert(Node::Thermal(nu, scale))),
                    graph,
                )
            }
            (_, divisor) => x.modulo(divisor.expect("it has two arguments"), graph),
        }
    }

    /// `a < b <= c` is 1 where both hold.
    pub fn comparison(
        &mut self,
        operands: &[Expression],
        relations: &[Relation],
        span: Span,
    ) -> Option<Value> {
        let values = self.evaluate_all(operands)?;
        let causes = (values.iter()).fold(Causes::default(), |all, value| all.or(value.causes));
        let graph = &mut self.graph;
        let mut pairs = values.windows(2).zip(relations);
        let outcome = pairs.try_fold(Signal::constant(Id::ONE), |all, (pair, relation)| {
            let (left, right) = (pair[0].operator.real()?, pair[1].operator.real()?);
            let excess = match relation {
                Relation::Greater | Relation::AtMost => left.sub(right, graph),
                Relation::Less | Relation::AtLeast => right.sub(left, graph),
            };
            let negated = matches!(relation, Relation::AtMost | Relation::AtLeast);
            all.mul(&excess.is_positive(negated, graph)?, graph)
        });
        self.finish(outcome.map(Operator::from), causes, span)
    }

    /// `asin(sin(x))` and its relatives, whose corners are then placed exactly. `None` for any other call.
    pub fn folded_angle(
        &mut self,
        outer: Builtin,
        argument: &Expression,
        span: Span,
    ) -> Option<Option<Value>> {
        let Form::Call {
            name, arguments, ..
        } = &argument.form
        else {
            return None;
        };
        let (Builtin::Plain(outer), [angle]) = (outer, &arguments[..]) else {
            return None;
        };
        let inner = Builtin::named(name)?;
        let wave = match (outer, inner) {
            (
                Function::Asin | Function::Acos,
                Builtin::Plain(wave @ (Function::Sin | Function::Cos)),
            ) => Some(wave),
            (Function::Atan, Builtin::Ratio(Function::Sin, Function::Cos)) => None,
            _ => return None,
        };
        Some(self.evaluate(angle).and_then(|Value { operator, causes }| {
            let graph = &mut self.graph;
            let outcome = operator.real().and_then(|angle| match wave {
                _ if angle.as_constant().is_some() => {
                    inner.call(&operator, &operator, graph)?.apply(outer, graph)
                }
                Some(wave) => Ok(angle.unfolded(outer, wave, graph)?.into()),
                None => Ok(angle.within_right_angle(graph)?.into()),
            });
            self.finish(outcome, causes, span)
        }))
    }
}

/// `if(condition, a, b)`, part by part.
fn select(
    condition: &Operator,
    a: &Operator,
    b: &Operator,
    graph: &mut Graph,
) -> Outcome<Operator> {
    let (sign, swapped) = condition.real()?.condition(graph)?;
    let (above, below) = if swapped { (b, a) } else { (a, b) };
    let mut chosen = Operator::default();
    for axis in 0..4 {
        chosen.re[axis] = sign.choose(&above.re[axis], &below.re[axis], false, graph)?;
        chosen.im[axis] = sign.choose(&above.im[axis], &below.im[axis], false, graph)?;
    }
    Ok(chosen)
}
