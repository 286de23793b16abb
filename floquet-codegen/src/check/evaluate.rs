//! Expressions → operators, remembering which tokens are to blame should the end result be wrong.

use std::collections::HashMap;

use super::functions::Builtin;
use super::messages;
use super::names::{Names, Reserved};
use super::operator::Operator;
use super::signal::{Fault, Outcome, Signal};
use crate::diagnostic::Result;
use crate::graph::{Graph, Id, Node, Rational};
use crate::syntax::{Expression, Form, Number};
use crate::{Span, limits};

/// The source of each trait that a Hamiltonian must not have. Later steps may still cancel it.
#[derive(Clone, Copy, Default)]
pub(super) struct Blame {
    pub drift: Option<Span>,
    pub half_harmonic: Option<Span>,
    pub imaginary: Option<Span>,
    pub matrix: Option<Span>,
}

impl Blame {
    fn or(self, other: Blame) -> Blame {
        Blame {
            drift: self.drift.or(other.drift),
            half_harmonic: self.half_harmonic.or(other.half_harmonic),
            imaginary: self.imaginary.or(other.imaginary),
            matrix: self.matrix.or(other.matrix),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Value {
    pub operator: Operator,
    pub blame: Blame,
}

pub(super) struct Evaluator<'a> {
    pub text: &'a str,
    pub names: &'a Names<'a>,
    pub graph: Graph,
    /// The values of the statements evaluated so far, by index.
    pub values: HashMap<usize, Value>,
}

impl Evaluator<'_> {
    pub fn evaluate(&mut self, expression: &Expression) -> Result<Value> {
        let span = expression.span;
        match &expression.form {
            Form::Number(number) => {
                let id = self.graph.insert(match number {
                    Number::Exact(value) => Node::Number(*value),
                    Number::Rounded(value, spelling) => {
                        Node::Decimal(value.to_bits(), spelling.as_str().into())
                    }
                });
                self.judge(Ok(Operator::constant(id)), Blame::default(), span)
            }
            Form::Name(name) => self.name(name, span),
            Form::Sum(terms) => self.sum(terms, span),
            Form::Product(factors) => self.product(factors, span),
            Form::Power(parts) => self.power(&parts[0], &parts[1], span),
            Form::Call {
                name,
                name_span,
                arguments,
            } => self.call(name, *name_span, arguments, span),
        }
    }

    /// Words a fault, or brings the blame up to date with the result.
    fn judge(&self, outcome: Outcome<Operator>, blame: Blame, span: Span) -> Result<Value> {
        let within_limits = |operator| {
            if self.graph.work > limits::OPERATIONS {
                Err(Fault::Operations)
            } else {
                Ok(operator)
            }
        };
        let operator: Operator = outcome
            .and_then(within_limits)
            .map_err(|fault| messages::fault(fault, self.text, span, self.names))?;
        let mut found = Blame::default();
        for (quarters, axis, part) in operator.parts() {
            if let Some(value) = self
                .graph
                .known(part.polynomial.mean())
                .filter(|value| !value.is_finite())
            {
                return Err(messages::not_finite(value, self.text, span));
            }
            let source =
                |present: bool, earlier: Option<Span>| present.then(|| earlier.unwrap_or(span));
            found = found.or(Blame {
                drift: source(part.rate != Id::ZERO, blame.drift),
                half_harmonic: source(part.alternates(&self.graph), blame.half_harmonic),
                imaginary: source(quarters == 1, blame.imaginary),
                matrix: source(axis > 0, blame.matrix),
            });
        }
        Ok(Value {
            operator,
            blame: found,
        })
    }

    fn name(&mut self, name: &str, span: Span) -> Result<Value> {
        if let Some(index) = self.names.definition(name) {
            return Ok(self.values[&index].clone());
        }
        let graph = &mut self.graph;
        let mut operator = Operator::default();
        let mut symbol = |node| Signal::constant(graph.insert(node));
        match Reserved::named(name) {
            None => {
                let index = self
                    .names
                    .parameters
                    .iter()
                    .take_while(|known| known.0 != name)
                    .count();
                operator.re[0] = symbol(Node::Parameter(index));
            }
            Some(Reserved::Time) => operator.re[0].rate = Id::ONE,
            Some(Reserved::Frequency) => operator.re[0] = symbol(Node::Frequency),
            Some(Reserved::Period) => operator.re[0] = symbol(Node::Period),
            Some(Reserved::Pi) => operator.re[0] = symbol(Node::Pi),
            Some(Reserved::Hbar) => operator.re[0] = symbol(Node::Hbar),
            Some(Reserved::ImaginaryUnit) => operator.im[0] = Signal::constant(Id::ONE),
            Some(Reserved::Pauli(axis)) => operator.re[axis] = Signal::constant(Id::ONE),
            Some(ladder @ (Reserved::Raising | Reserved::Lowering)) => {
                let sign = if ladder == Reserved::Raising { 1 } else { -1 };
                operator.re[1] = symbol(Node::Number(Rational::new(1, 2)));
                operator.im[2] = symbol(Node::Number(Rational::new(sign, 2)));
            }
            Some(Reserved::Ambiguous) => {
                return Err(span.error(
                    "`I` is reserved; write `i` for the imaginary unit, `s0` for the identity, or another name, such as `I0`, for a parameter",
                ));
            }
        }
        self.judge(Ok(operator), Blame::default(), span)
    }

    fn sum(&mut self, terms: &[(bool, Expression)], span: Span) -> Result<Value> {
        let mut sum = Value::default();
        for (subtract, term) in terms {
            let value = self.evaluate(term)?;
            let operator = sum
                .operator
                .add(&value.operator, *subtract, &mut self.graph);
            sum = self.judge(Ok(operator), sum.blame.or(value.blame), span.to(term.span))?;
        }
        Ok(sum)
    }

    fn product(&mut self, factors: &[(bool, Expression)], span: Span) -> Result<Value> {
        let mut product = self.evaluate(&factors[0].1)?;
        for (divide, factor) in &factors[1..] {
            let value = self.evaluate(factor)?;
            let operation = if *divide {
                Operator::div
            } else {
                Operator::mul
            };
            let outcome = operation(&product.operator, &value.operator, &mut self.graph);
            // A whole term shows better than its `t` or its `i` what is wrong with it.
            let blame = Blame {
                drift: None,
                imaginary: None,
                ..product.blame.or(value.blame)
            };
            product = self.judge(outcome, blame, span.to(factor.span))?;
        }
        Ok(product)
    }

    fn power(&mut self, base: &Expression, exponent: &Expression, span: Span) -> Result<Value> {
        if matches!(&base.form, Form::Name(name) if name == "e" && self.names.definition(name).is_none())
        {
            return Err(span.error(format!(
                "`e` is an ordinary parameter, not Euler's number; write `exp({})`, or rename the parameter",
                messages::without_brackets(&exponent.span.quote(self.text))
            )));
        }
        let (base, exponent) = (self.evaluate(base)?, self.evaluate(exponent)?);
        let outcome = base.operator.pow(&exponent.operator, &mut self.graph);
        self.judge(outcome, base.blame.or(exponent.blame), span)
    }

    fn call(
        &mut self,
        name: &str,
        name_span: Span,
        arguments: &[Expression],
        span: Span,
    ) -> Result<Value> {
        let Some(builtin) = Builtin::named(name) else {
            let of_time =
                matches!(arguments, [only] if matches!(&only.form, Form::Name(t) if t == "t"));
            return match self.names.definition(name) {
                Some(_) if of_time => self.name(name, span),
                defined => {
                    Err(name_span.error(messages::unknown_function(name, defined.is_some())))
                }
            };
        };
        if arguments.len() != builtin.arity() {
            return Err(span.error(match builtin.arity() {
                1 => format!(
                    "`{name}` takes one argument; write `{name}(x)`, and decimals with a point"
                ),
                _ => format!("`{name}` takes two arguments; write `{name}(x, y)`"),
            }));
        }
        if matches!(name, "sin" | "cos" | "exp") {
            messages::run_together_phase(&arguments[0], self.names)?;
        }
        let x = self.evaluate(&arguments[0])?;
        let y = arguments
            .get(1)
            .map(|second| self.evaluate(second))
            .transpose()?
            .unwrap_or_default();
        let outcome = builtin.call(&x.operator, &y.operator, &mut self.graph);
        self.judge(outcome, x.blame.or(y.blame), span)
    }
}
