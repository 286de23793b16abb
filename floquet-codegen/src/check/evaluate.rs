//! Expressions → operators, remembering which text to point at should the end result be wrong.
//!
//! An expression with a fault has no value. Nothing more is said about what holds it, while the
//! other terms, factors and arguments are still checked.

use std::collections::HashMap;

use super::messages;
use super::names::{Names, Reserved};
use super::operator::Operator;
use super::signal::{Fault, Outcome, Signal};
use crate::diagnostic::Faults;
use crate::graph::{Extra, Graph, Id, Kicks, Node, Rational};
use crate::syntax::{Expression, Form, Number};
use crate::{Diagnostic, Span, limits};

/// The text that brought in each property that a Hamiltonian must not have. Later steps may still cancel it.
#[derive(Clone, Copy, Default)]
pub(super) struct Causes {
    pub linear_in_time: Option<Span>,
    pub half_harmonic: Option<Span>,
    pub imaginary: Option<Span>,
    pub matrix: Option<Span>,
}

impl Causes {
    pub fn or(self, other: Causes) -> Causes {
        Causes {
            linear_in_time: self.linear_in_time.or(other.linear_in_time),
            half_harmonic: self.half_harmonic.or(other.half_harmonic),
            imaginary: self.imaginary.or(other.imaginary),
            matrix: self.matrix.or(other.matrix),
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Value {
    pub operator: Operator,
    pub causes: Causes,
}

pub(super) struct Evaluator<'a> {
    pub text: &'a str,
    pub names: &'a Names<'a>,
    pub graph: Graph,
    pub faults: Faults,
    /// Whether the limit on operations has been reported.
    pub exhausted: bool,
    /// The values of the statements evaluated so far, by index.
    pub values: HashMap<usize, Value>,
}

impl Evaluator<'_> {
    pub fn evaluate(&mut self, expression: &Expression) -> Option<Value> {
        let span = expression.span;
        match &expression.form {
            Form::Number(number) => {
                let id = self.number(number);
                self.finish(Ok(Operator::constant(id)), Causes::default(), span)
            }
            Form::Imaginary(number, suffix) => self.imaginary(number, suffix, span),
            Form::Name(name) => self.name(name, span),
            Form::Sum(terms) => self.sum(terms, span),
            Form::Product(factors) => self.product(factors, span),
            Form::Power(parts) => self.power(parts, span),
            Form::Comparison(operands, relations) => self.comparison(operands, relations, span),
            Form::Matrix(entries) => self.matrix(entries, span),
            Form::Call {
                name,
                name_span,
                arguments,
            } => self.call(name, *name_span, arguments, span),
        }
    }

    /// The values of `expressions`. Each is checked, even after one with a fault.
    pub fn evaluate_all(&mut self, expressions: &[Expression]) -> Option<Vec<Value>> {
        let values: Vec<_> = expressions.iter().map(|part| self.evaluate(part)).collect();
        values.into_iter().collect()
    }

    pub fn refuse<T>(&mut self, fault: Diagnostic) -> Option<T> {
        self.faults.add(fault);
        None
    }

    /// Reports the fault of an operation, or brings `causes` up to date with its result.
    pub fn finish(
        &mut self,
        outcome: Outcome<Operator>,
        causes: Causes,
        span: Span,
    ) -> Option<Value> {
        let over_limit = self.graph.work > limits::OPERATIONS;
        if over_limit && std::mem::replace(&mut self.exhausted, true) {
            return None;
        }
        let operator = match outcome {
            _ if over_limit => {
                return self.refuse(messages::fault(Fault::Operations, self.text, span));
            }
            Err(fault) => return self.refuse(messages::fault(fault, self.text, span)),
            Ok(operator) => operator,
        };
        let mut found = Causes::default();
        for (power_of_i, axis, part) in operator.parts() {
            if let Some(value) = self
                .graph
                .known(part.polynomial.mean())
                .filter(|value| !value.is_finite())
            {
                return self.refuse(messages::not_finite(value, self.text, span));
            }
            if self.graph.kicks(part.remainder) == Kicks::Misplaced {
                return self.refuse(messages::fault(Fault::Kick, self.text, span));
            }
            let source =
                |present: bool, earlier: Option<Span>| present.then(|| earlier.unwrap_or(span));
            found = found.or(Causes {
                linear_in_time: source(part.rate != Id::ZERO, causes.linear_in_time),
                half_harmonic: source(part.alternates(&self.graph), causes.half_harmonic),
                imaginary: source(power_of_i == 1, causes.imaginary),
                matrix: source(axis > 0, causes.matrix),
            });
        }
        Some(Value {
            operator,
            causes: found,
        })
    }

    fn number(&mut self, number: &Number) -> Id {
        self.graph.insert(match number {
            Number::Exact(value) => Node::Number(*value),
            Number::Rounded(value, spelling) => {
                Node::Decimal(value.to_bits(), spelling.as_str().into())
            }
        })
    }

    fn imaginary(&mut self, number: &Number, suffix: &str, span: Span) -> Option<Value> {
        let is_name = self
            .names
            .parameter(suffix)
            .or(self.names.definition(suffix))
            .is_some();
        if is_name && !number.is(1) {
            let shown = span.quote(self.text);
            let shown = shown.trim_matches(['(', ')', ' ']);
            let digits = shown.trim_end_matches(char::is_alphabetic);
            return self.refuse(span.error(format!(
                "`{shown}` is ambiguous, since the model also has a `{suffix}`; write `{digits}*{suffix}` for a product, or `{digits}*i` for an imaginary number"
            )));
        }
        let mut operator = Operator::default();
        operator.im[0] = Signal::constant(self.number(number));
        self.finish(Ok(operator), Causes::default(), span)
    }

    pub fn name(&mut self, name: &str, span: Span) -> Option<Value> {
        if self.names.is_refused(name) {
            return None;
        }
        if let Some(index) = self.names.definition(name) {
            return self.values.get(&index).cloned();
        }
        let graph = &mut self.graph;
        let mut operator = Operator::default();
        let mut symbol = |node| Signal::constant(graph.insert(node));
        match self.names.reserved(name) {
            None => operator.re[0] = symbol(Node::Parameter(self.names.parameter(name)?)),
            Some(Reserved::Nu) => operator.re[0] = symbol(Node::Extra(Extra::Nu)),
            Some(Reserved::Time) if self.names.is_pulse => {
                let [start, length] = graph.window();
                let share = Signal::remainder(graph.insert(Node::Ramp(1, Id::ZERO, Id::ONE)));
                let since = share.mul(&Signal::constant(length), graph).ok()?;
                operator.re[0] = since.add(&Signal::constant(start), graph);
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
                return self.refuse(span.error(
                    "`I` is reserved; write `i` for the imaginary unit, `s0` for the identity, or another name, such as `I0`, for a parameter",
                ));
            }
        }
        self.finish(Ok(operator), Causes::default(), span)
    }

    fn sum(&mut self, terms: &[(bool, Expression)], span: Span) -> Option<Value> {
        let mut sum = Some(Value::default());
        for (subtract, term) in terms {
            sum = sum.zip(self.evaluate(term)).and_then(|(sum, value)| {
                let operator = sum
                    .operator
                    .add(&value.operator, *subtract, &mut self.graph);
                self.finish(
                    Ok(operator),
                    sum.causes.or(value.causes),
                    span.to(term.span),
                )
            });
        }
        sum
    }

    fn product(&mut self, factors: &[(bool, Expression)], span: Span) -> Option<Value> {
        let mut product = self.evaluate(&factors[0].1);
        for (divide, factor) in &factors[1..] {
            product = product
                .zip(self.evaluate(factor))
                .and_then(|(product, value)| {
                    let operation = if *divide {
                        Operator::div
                    } else {
                        Operator::mul
                    };
                    let outcome = operation(&product.operator, &value.operator, &mut self.graph);
                    // A whole term shows better than its `t` or its `i` what is wrong with it.
                    let causes = Causes {
                        linear_in_time: None,
                        imaginary: None,
                        ..product.causes.or(value.causes)
                    };
                    self.finish(outcome, causes, span.to(factor.span))
                });
        }
        product
    }

    fn power(&mut self, [base, exponent]: &[Expression; 2], span: Span) -> Option<Value> {
        if base.is_name("e") && self.names.parameter("e").is_some() {
            return self.refuse(span.error(format!(
                "`e` is an ordinary parameter, not Euler's number; write `exp({})`, or rename the parameter",
                messages::without_brackets(&exponent.span.quote(self.text))
            )));
        }
        let (base, exponent) = self.evaluate(base).zip(self.evaluate(exponent))?;
        let outcome = base.operator.pow(&exponent.operator, &mut self.graph);
        self.finish(outcome, base.causes.or(exponent.causes), span)
    }

    fn matrix(&mut self, entries: &[Expression], span: Span) -> Option<Value> {
        let values = self.evaluate_all(entries)?;
        if let Some(inner) = values.iter().find_map(|value| value.causes.matrix) {
            return self.refuse(inner.error(format!(
                "`{}` is a matrix, but an entry of a matrix is a number; leave it out, or add its term outside the brackets",
                inner.quote(self.text)
            )));
        }
        // Complex entries are in order; only the whole can fail to be Hermitian.
        let causes = Causes {
            imaginary: None,
            ..values
                .iter()
                .fold(Causes::default(), |all, value| all.or(value.causes))
        };
        let entries = std::array::from_fn(|n| &values[n].operator);
        let outcome = Operator::from_entries(entries, &mut self.graph);
        self.finish(outcome, causes, span)
    }
}
