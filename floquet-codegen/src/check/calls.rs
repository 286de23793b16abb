//! Evaluates `name(…)`: a function, a definition such as `V(t)`, or a matrix such as `sigmax()`.

use super::edged::is_edged;
use super::evaluate::{Evaluator, Value};
use super::functions::{Builtin, nearest_function};
use super::signal::Signal;
use super::{matrices, phases};
use crate::Span;
use crate::graph::Node;
use crate::syntax::{Expression, Form};

impl Evaluator<'_> {
    pub fn call(
        &mut self,
        name: &str,
        name_span: Span,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Value> {
        let Some(builtin) = Builtin::named(name) else {
            return self.other_call(name, name_span, arguments, span);
        };
        if arguments.len() != builtin.arity() {
            return self.refuse(span.error(match builtin.arity() {
                1 => format!(
                    "`{name}` takes one argument; write `{name}(x)`, and decimals with a point"
                ),
                _ => format!("`{name}` takes two arguments; write `{name}(x, y)`"),
            }));
        }
        if matches!(name, "sin" | "cos" | "exp")
            && let Some(fault) = phases::run_together(&arguments[0], self.names)
        {
            return self.refuse(fault);
        }
        if let Some(value) = self.folded_angle(builtin, &arguments[0], span) {
            return value;
        }
        let mut values = self.evaluate_all(arguments)?.into_iter();
        let (x, y) = (values.next()?, values.next().unwrap_or_default());
        let outcome = builtin.call(&x.operator, &y.operator, &mut self.graph);
        if let Err(fault) = outcome
            && !self.faults.is_full()
            && let Some(message) = self.mistyped_phase(fault, name, &x.operator, span)
        {
            return self.refuse(span.error(message));
        }
        self.finish(outcome, x.causes.or(y.causes), span)
    }

    fn other_call(
        &mut self,
        name: &str,
        name_span: Span,
        arguments: &[Expression],
        span: Span,
    ) -> Option<Value> {
        if self.names.is_refused(name) {
            return None;
        }
        let defined = self.names.definition(name).is_some();
        if defined && matches!(arguments, [only] if only.is_name("t")) {
            return self.name(name, span);
        }
        if !defined && let Some(matrix) = matrices::called(name, arguments) {
            return self.name(matrix, span);
        }
        if !defined && is_edged(name) {
            return self.edged_call(name, arguments, span);
        }
        if let Some(index) = self.names.waveforms.iter().position(|&known| known == name) {
            if !matches!(arguments, [only] if only.is_name("t"))
                || self.names.parameter(name).is_some()
            {
                return self.refuse(name_span.error(format!(
                    "`{name}(t)` stands for samples, so `{name}` takes `t` alone and is no parameter; write `{name}(t)` throughout"
                )));
            }
            let samples = Signal::remainder(self.graph.insert(Node::Waveform(index, 0)));
            return self.finish(Ok(samples.into()), Default::default(), span);
        }
        let values = self.evaluate_all(arguments);
        if !defined
            && matrices::is_constructor(name)
            && let [only] = arguments
        {
            let value = values?.pop()?;
            if value.operator.is_matrix() || matches!(only.form, Form::Matrix(_)) {
                return Some(value);
            }
        }
        self.refuse(name_span.error(if defined {
            format!(
                "`{name}` is a definition and takes no argument but `t`; write `{name}`, or `{name}*(…)` for a product"
            )
        } else {
            format!("`{name}` is not a known function; {}", advice(name))
        }))
    }
}

/// What to write in place of the unknown function `name`.
fn advice(name: &str) -> String {
    let lower = name.to_lowercase();
    if let Some(matrix) = matrices::resembled(name) {
        return format!("for the Pauli matrix write `{matrix}`");
    }
    if let Some((factor, function)) = factor_and_function(name) {
        let inverse = match Builtin::named(&lower) {
            Some(_) => format!(", or `{lower}` for the inverse function"),
            None => String::new(),
        };
        return format!("for a product write `{factor}*{function}(…)`{inverse}");
    }
    match (lower.as_str(), nearest_function(name)) {
        _ if is_edged(&lower) => format!("write `{lower}`"),
        ("jump" | "bath", _) => {
            format!("a loss is a statement of its own, so put `;` before `{lower}(…)`")
        }
        ("step" | "theta", _) => "write a step as `heaviside(x)`".to_owned(),
        ("where" | "ifelse" | "piecewise", _) => {
            "write a choice as `if(condition, a, b)`".to_owned()
        }
        ("delta" | "dirac" | "diracdelta", _) => "write `kick(t0)` for `delta(t - t0)`".to_owned(),
        ("floor" | "fmod" | "rem" | "frac", _) => "write a remainder as `mod(x, y)`".to_owned(),
        ("qeye" | "eye" | "identity" | "destroy" | "create", _) => {
            format!("the system has two levels, so write `{lower}(2)`")
        }
        _ if matrices::is_constructor(name) => {
            "write a matrix as in `[[a, b], [b, -a]]`".to_owned()
        }
        (_, Some(function)) => format!("write `{function}`"),
        _ => format!(
            "for a product write `{name}*(…)`, or else use `sin`, `cos`, `exp`, `tanh`, `cosh`, `sinh`, `sqrt`, `log`, `abs` or `sign`"
        ),
    }
}

/// `vsin` as `v` and `sin`. Inverse functions are left out, or `Deltasin` would end in `asin`.
pub(super) fn factor_and_function(name: &str) -> Option<(&str, &'static str)> {
    let functions = "sin cos tan exp sinh cosh tanh sech sqrt log abs sign sgn conj";
    functions.split(' ').find_map(|function| {
        let (factor, end) = name.split_at_checked(name.len().checked_sub(function.len())?)?;
        let factor = factor.trim_end_matches('_');
        let is_factor = !matches!(factor.to_lowercase().as_str(), "" | "ar" | "arc");
        (is_factor && end.eq_ignore_ascii_case(function)).then_some((factor, function))
    })
}
