//! Constant expressions, such as the value of a parameter.

use super::check;
use crate::graph::Node;

/// The value of an expression of numbers, `pi` and functions, or why it has none.
pub fn constant(expression: &str) -> Result<f64, String> {
    let not_constant = || {
        format!("`{expression}` is not a constant; use numbers, `pi` and functions such as `sqrt`")
    };
    if expression.contains('=') {
        return Err(not_constant());
    }
    let model = check(&format!("f0 = {expression}")).map_err(|mut faults| {
        match faults.swap_remove(0).message {
            // The user wrote no `f0`.
            message if message.contains("`f0`") => format!("`{expression}` is not a real number"),
            message => message,
        }
    })?;
    let value = match model.graph.node(model.trace) {
        Node::Fourier(polynomial, 0) => polynomial.as_constant(),
        _ => Some(model.trace),
    };
    value
        .and_then(|id| model.graph.known(id))
        .ok_or_else(not_constant)
}
