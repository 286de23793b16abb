//! The words for what is wrong with a model: the cause, then what to write instead.

use super::evaluate::Blame;
use super::functions::nearest_function;
use super::names::Names;
use super::signal::Fault;
use crate::diagnostic::Result;
use crate::syntax::{Expression, Form};
use crate::{Diagnostic, Span, limits};

pub(super) fn fault(fault: Fault, text: &str, span: Span, names: &Names) -> Diagnostic {
    let shown = span.quote(text);
    span.error(match fault {
        Fault::Drift => drift(&shown),
        Fault::Frequency => format!(
            "`{shown}` does not have the period `T`; the factor of `t` must be a whole number times `w`, as in `sin(w*t)` or `cos(2*w*t + phi)`{}",
            misspelt_constant(names, span).unwrap_or_default()
        ),
        Fault::Harmonic => format!(
            "`{shown}` goes past the limit of harmonic {}; lower the power, or let `w` be the highest frequency of which all others are multiples",
            limits::HARMONIC
        ),
        Fault::Operations => format!(
            "multiplying the model out takes more than the limit of {} operations; write it with fewer products of long sums",
            limits::OPERATIONS
        ),
        Fault::DivisionByZero => format!("`{shown}` divides by zero; change the divisor"),
        Fault::ConstantsOnly => format!(
            "`{shown}` depends on time, but this function takes constants only; of periodic values write `sin`, `cos`, `exp`, `tanh`, `cosh`, `sinh`, `sqrt`, `log`, `abs` or `sign`"
        ),
        Fault::ComplexArgument => format!(
            "`{shown}` needs a real argument, and `i` is the imaginary unit; only `exp` takes a complex one, so write the real form, or rename a parameter `i`"
        ),
        Fault::MatrixArgument => format!(
            "`{shown}` has a matrix where a number must stand; let the Pauli matrices multiply the terms, as in `cos(w*t)*sx`"
        ),
    })
}

fn drift(shown: &str) -> String {
    format!(
        "`{shown}` is not periodic; let time enter through `sin` or `cos` of a multiple of `w*t`, as in `v*sin(w*t)`"
    )
}

/// A hint on a parameter within `span` that was probably meant to be `w` or `pi`.
fn misspelt_constant(names: &Names, span: Span) -> Option<String> {
    let mut within = names
        .parameters
        .iter()
        .filter(|(_, place)| (span.start..span.end).contains(&place.start));
    within.find_map(|(name, _)| {
        let lower = name.to_lowercase();
        let meant = match lower.as_str() {
            "pi" | "π" => "pi",
            _ if lower.starts_with(['w', 'ω']) || lower.starts_with("omega") => "w",
            _ => return None,
        };
        Some(format!(" (`{name}` is a parameter: write `{meant}`)"))
    })
}

/// Refuses `sin(ωt)`, which would otherwise be a constant of one parameter.
pub(super) fn run_together_phase(argument: &Expression, names: &Names) -> Result<()> {
    let mut verdict = Ok(());
    argument.walk(&mut |part| {
        if let Form::Name(name) = &part.form
            && let Some(factor @ ("w" | "ω" | "omega" | "π")) = name.strip_suffix('t')
            && names.definition(name).is_none()
            && verdict.is_ok()
        {
            verdict = Err(part.span.error(format!(
                "`{name}` is one name, not a product; write `{factor}*t`, or rename the parameter"
            )));
        }
    });
    verdict
}

pub(super) fn not_finite(value: f64, text: &str, span: Span) -> Diagnostic {
    let shown = span.quote(text);
    span.error(if value.is_nan() {
        format!("`{shown}` is not a real number; keep the argument within the function's domain")
    } else {
        format!("`{shown}` is infinite, or too large for f64; write a finite value")
    })
}

pub(super) fn unknown_function(name: &str, defined: bool) -> String {
    if defined {
        return format!(
            "`{name}` is a definition and takes no argument but `t`; write `{name}`, or `{name}*(…)` for a product"
        );
    }
    let advice = match (
        pauli_matrix(name),
        nearest_function(name),
        name.to_lowercase().as_str(),
    ) {
        (Some(matrix), ..) => format!("for the Pauli matrix write `{matrix}`"),
        (.., "square" | "heaviside" | "step") => {
            "write a square wave as `sign(sin(w*t))`".to_owned()
        }
        (_, Some(function), _) => format!("write `{function}`"),
        _ => format!(
            "for a product write `{name}*(…)`, or else use `sin`, `cos`, `exp`, `tanh`, `cosh`, `sinh`, `sqrt`, `log`, `abs` or `sign`"
        ),
    };
    format!("`{name}` is not a known function; {advice}")
}

/// The matrix that a name like `sigma_x` or `Sz` stands for elsewhere.
pub(super) fn pauli_matrix(name: &str) -> Option<&'static str> {
    let bare = name.to_lowercase().replace('_', "");
    let stems = ["sigma", "pauli", "σ", "s"];
    let axis = stems.iter().find_map(|stem| bare.strip_prefix(stem));
    match (axis, name) {
        (Some("x" | "1"), _) | (_, "X") => Some("sx"),
        (Some("y" | "2"), _) | (_, "Y") => Some("sy"),
        (Some("z" | "3"), _) | (_, "Z") => Some("sz"),
        (Some("p" | "plus"), _) => Some("sp"),
        (Some("m" | "minus"), _) => Some("sm"),
        _ => None,
    }
}

pub(super) fn without_brackets(shown: &str) -> &str {
    shown
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .unwrap_or(shown)
}

/// Refuses a value that cannot be the Hamiltonian `H`, or the component `name`.
pub(super) fn verdict(name: &str, blame: Blame, text: &str) -> Result<()> {
    let refuse =
        |span: Span, message: &dyn Fn(&str) -> String| Err(span.error(message(&span.quote(text))));
    match blame {
        Blame {
            matrix: Some(span), ..
        } if name != "H" => refuse(span, &|shown| {
            format!(
                "`{shown}` is a matrix, but `{name}` is a number; leave the matrix out, or write the model as `H = …`"
            )
        }),
        Blame {
            drift: Some(span), ..
        } => refuse(span, &drift),
        Blame {
            half_harmonic: Some(span),
            ..
        } => refuse(span, &|shown| {
            format!(
                "`{shown}` repeats only after `2*T`; write whole multiples of `w*t`, with `w` the frequency of the whole drive"
            )
        }),
        Blame {
            imaginary: Some(span),
            ..
        } if name == "H" => refuse(span, &|shown| {
            format!(
                "`{shown}` is not Hermitian; write real multiples of `sx`, `sy` and `sz`, or add the conjugate term, as in `g*sp + g*sm`"
            )
        }),
        Blame {
            imaginary: Some(span),
            ..
        } => refuse(span, &|shown| {
            format!(
                "`{shown}` is complex, but `{name}` must be real; write the real form, as in `f1 = g*cos(w*t); f2 = g*sin(w*t)`, or rename a parameter `i`"
            )
        }),
        _ => Ok(()),
    }
}
