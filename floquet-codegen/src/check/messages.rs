//! The words for what is wrong with a model: the cause, then what to write instead.

use super::evaluate::Causes;
use super::phases::{is_foreign_imaginary_unit, is_run_together_phase};
use super::signal::Fault;
use crate::diagnostic::Faults;
use crate::{Diagnostic, Span, limits};

pub(super) fn fault(fault: Fault, text: &str, span: Span) -> Diagnostic {
    let shown = span.quote(text);
    span.error(match fault {
        Fault::NotPeriodic => not_periodic(&shown),
        Fault::Frequency => wrong_frequency(&shown),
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
            "`{shown}` depends on time, but this function takes constants only; of periodic values write `sin`, `cos`, `exp`, `tanh`, `cosh`, `sinh`, `sqrt`, `log`, `abs`, `sign`, `asin`, `acos` or `atan`"
        ),
        Fault::Divisor => format!(
            "`{shown}` does not have the period `T`; let the divisor go into the period, as in `mod(t, T)`, `mod(t, T/2)` or `mod(w*t, 2*pi)`"
        ),
        Fault::Kick => format!(
            "`{shown}` has a kick inside a function, a divisor or a product of kicks; let each multiply a term, as in `K*kick(0)*sz`"
        ),
        Fault::KickTime => format!(
            "`{shown}` takes the time of the kick, which is a constant; write `kick(t0)` for `delta(t - t0)`"
        ),
        Fault::ComplexArgument => format!(
            "`{shown}` needs a real argument, and `i` is the imaginary unit; only `exp` takes a complex one, so write the real form, or rename a parameter `i`"
        ),
        Fault::MatrixArgument => format!(
            "`{shown}` has a matrix where a number must stand; let the Pauli matrices multiply the terms, as in `cos(w*t)*sx`"
        ),
    })
}

fn not_periodic(shown: &str) -> String {
    format!(
        "`{shown}` is not periodic; let time enter through `sin` or `cos` of a multiple of `w*t`, as in `v*sin(w*t)`, or through `mod(t, T)`; a drive with no period is for `pulse`"
    )
}

pub(super) fn stray_frequency(shown: &str) -> String {
    format!(
        "`{shown}` holds `nu` or `ohmic`, which belong to a bath's spectrum, as in `bath(sz, ohmic(eta, kT))`; rename a parameter `nu`"
    )
}

/// Refuses a value that does not repeat after `T`.
pub(super) fn refuse_aperiodic(causes: Causes, text: &str, faults: &mut Faults) {
    if let Some(span) = causes.linear_in_time {
        faults.add(span.error(not_periodic(&span.quote(text))));
    }
    if let Some(span) = causes.half_harmonic {
        faults.add(span.error(format!(
            "`{}` repeats only after `2*T`; write whole multiples of `w*t`, with `w` the frequency of the whole drive",
            span.quote(text)
        )));
    }
}

pub(super) fn wrong_frequency(shown: &str) -> String {
    format!(
        "`{shown}` does not have the period `T`; the factor of `t` must be a whole number times `w`, as in `sin(w*t)` or `cos(2*w*t + phi)`"
    )
}

pub(super) fn not_finite(value: f64, text: &str, span: Span) -> Diagnostic {
    let shown = span.quote(text);
    span.error(if value.is_nan() {
        format!("`{shown}` is not a real number; keep the argument within the function's domain")
    } else {
        format!("`{shown}` is infinite, or too large for f64; write a finite value")
    })
}

pub(super) fn without_brackets(shown: &str) -> &str {
    shown
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'))
        .unwrap_or(shown)
}

/// Refuses a value that cannot be the Hamiltonian `H`, or the component `name`.
pub(super) fn refuse_wrong_value(name: &str, causes: Causes, text: &str, faults: &mut Faults) {
    refuse_aperiodic(causes, text, faults);
    let mut refuse = |span: Option<Span>, message: &dyn Fn(&str) -> String| {
        if let Some(span) = span {
            faults.add(span.error(message(&span.quote(text))));
        }
    };
    let stray_matrix = causes.matrix.filter(|_| name != "H");
    refuse(stray_matrix, &|shown| {
        format!(
            "`{shown}` is a matrix, but `{name}` is a number; leave the matrix out, or write the model as `H = …`"
        )
    });
    refuse(
        causes.imaginary.filter(|_| stray_matrix.is_none()),
        &|shown| {
            let message = match name {
                "H" if shown.contains('[') => format!(
                    "`{shown}` is not Hermitian; make the diagonal real and the other two entries conjugate, as in `[[a, b], [conj(b), -a]]`"
                ),
                "H" => format!(
                    "`{shown}` is not Hermitian; write real multiples of `sx`, `sy` and `sz`, or add the conjugate term, as in `g*sp + g*sm`"
                ),
                _ => format!(
                    "`{shown}` is complex, but `{name}` must be real; write the real form, as in `f1 = g*cos(w*t); f2 = g*sin(w*t)`, or rename a parameter `i`"
                ),
            };
            message + &imaginary_hint(shown).unwrap_or_default()
        },
    );
}

/// A hint on `2J` or `iwt` where a product was meant, or on `im` where the imaginary unit was.
fn imaginary_hint(shown: &str) -> Option<String> {
    let mut words = shown.split(|c: char| !c.is_alphanumeric() && c != '.' && c != '_');
    words.find_map(|word| match word.strip_suffix('J') {
        Some(digits) if digits.parse::<f64>().is_ok() => Some(format!(
            " (`{word}` is an imaginary number: for a product write `{digits}*J`)"
        )),
        _ if is_run_together_phase(word) => Some(format!(
            " (`{word}` is one parameter: write the product out, as in `i*w*t`)"
        )),
        _ => is_foreign_imaginary_unit(word)
            .then(|| format!(" (`{word}` is a real number: for the imaginary unit write `i`)")),
    })
}
