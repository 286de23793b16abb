//! Why the argument of a sine, a cosine or an exponential is not `n*w*t + phase`, and what was meant.

use std::f64::consts::TAU;

use super::calls::factor_and_function;
use super::evaluate::Evaluator;
use super::messages;
use super::names::Names;
use super::operator::Operator;
use super::signal::Fault;
use crate::graph::{Fingerprint, Id, Node};
use crate::syntax::{Expression, Form};
use crate::{Diagnostic, Span, limits};

/// Whether other languages write the imaginary unit as `name`.
pub(super) fn is_foreign_imaginary_unit(name: &str) -> bool {
    matches!(name, "im" | "Im" | "j" | "ii" | "jj" | "imag" | "iota")
}

/// Whether `name` is a phase without its `*`, such as `Ωt`, `iwt` or `vsinwt`.
pub(crate) fn is_run_together_phase(name: &str) -> bool {
    let after = |wave| name.split_once(wave).map(|(_, phase)| phase);
    let mut phase = after("sin").or(after("cos")).unwrap_or(name);
    for factor in ["i", "j", "pi", "π"] {
        phase = phase.strip_prefix(factor).unwrap_or(phase);
    }
    phase
        .strip_suffix(['t', 'T'])
        .is_some_and(is_frequency_name)
}

/// Whether `name` is a usual one for a frequency, such as `Ω`, `w0`, `omega_d` or `nu`.
fn is_frequency_name(name: &str) -> bool {
    let bare = name.to_lowercase().replace('_', "");
    let stems = ["omega", "om", "ω", "w", "nu", "ν", "freq", "f"];
    let mut subscripts = stems.iter().filter_map(|stem| bare.strip_prefix(stem));
    subscripts.any(|subscript| {
        subscript.bytes().all(|c| c.is_ascii_digit())
            || matches!(
                subscript,
                "c" | "d" | "l" | "m" | "p" | "q" | "r" | "rf" | "mw" | "drive"
            )
    })
}

/// The fault in `sin(ωt)`, which would otherwise be a constant of one parameter.
pub(super) fn run_together(argument: &Expression, names: &Names) -> Option<Diagnostic> {
    let mut fault = None;
    argument.walk(&mut |part| {
        if let Form::Name(name) = &part.form
            && let Some(factor @ ("w" | "ω" | "omega" | "π")) = name.strip_suffix('t')
            && names.parameter(name).is_some()
        {
            fault.get_or_insert(part.span.error(format!(
                "`{name}` is one name, not a product; write `{factor}*t`, or rename the parameter"
            )));
        }
    });
    fault
}

impl Evaluator<'_> {
    /// A message for `fault` in `function(argument)`, if the factor of `t` shows what was meant.
    pub fn mistyped_phase(
        &self,
        fault: Fault,
        function: &str,
        argument: &Operator,
        span: Span,
    ) -> Option<String> {
        let shown = span.quote(self.text);
        let rate = match function {
            "exp" if matches!(fault, Fault::Frequency) => argument.im[0].rate,
            _ => argument.re[0].rate,
        };
        let nodes = self.graph.needed(&[rate]);
        let parameters = nodes.iter().filter_map(|&id| match *self.graph.node(id) {
            Node::Parameter(index) => Some((self.names.parameters[index].0, id)),
            _ => None,
        });
        let parameters: Vec<(&str, Id)> = parameters.collect();
        match fault {
            Fault::NotPeriodic if function == "exp" => {
                let mut names = parameters.iter().map(|&(name, _)| name);
                let unit = names.find(|&name| is_foreign_imaginary_unit(name) || name == "J")?;
                Some(format!(
                    "`{unit}` is a parameter, so `{shown}` is not periodic; write `i` for the imaginary unit, as in `exp(i*w*t)`"
                ))
            }
            Fault::ConstantsOnly | Fault::NotPeriodic
                if rate != Id::ZERO && function.starts_with('a') =>
            {
                let (factor, wave) =
                    factor_and_function(function).filter(|(factor, _)| *factor == "a")?;
                Some(format!(
                    "`{function}` is the inverse of `{wave}`, and takes no multiple of `t`; for a product write `{factor}*{wave}(…)`"
                ))
            }
            Fault::Frequency => self.own_period(rate, &parameters, &shown).or_else(|| {
                let hint = self.frequency_hint(rate, &parameters)?;
                Some(format!("{} ({hint})", messages::wrong_frequency(&shown)))
            }),
            _ => None,
        }
    }

    fn two_pi() -> Fingerprint {
        Fingerprint::symbol(Node::Pi) + Fingerprint::symbol(Node::Pi)
    }

    /// `|rate / frequency|`, if that is a whole harmonic.
    fn harmonic(&self, rate: Id, frequency: Fingerprint) -> Option<u64> {
        let ratio = self.graph.fingerprint(rate) * frequency.inverse();
        ratio
            .integer(limits::HARMONIC.into())
            .map(i64::unsigned_abs)
    }

    /// For `sin(2*pi*f*t)`, `sin(2*pi*t/tau)` and `sin(2*pi*50*t)`.
    fn own_period(&self, rate: Id, parameters: &[(&str, Id)], shown: &str) -> Option<String> {
        let (harmonic, cause, period) = match *parameters {
            [(name, id)] => {
                let value = self.graph.fingerprint(id);
                let of_frequency = self.harmonic(rate, Self::two_pi() * value);
                let of_period = self.harmonic(rate, Self::two_pi() * value.inverse());
                let (kind, period) = match of_frequency {
                    Some(_) => ("frequency", format!("1/{name}")),
                    None => ("period", name.to_owned()),
                };
                (
                    of_frequency.or(of_period)?,
                    format!("takes its {kind} from the parameter `{name}`"),
                    format!("`T={period}`, with a number for `{name}`"),
                )
            }
            [] if self
                .graph
                .needed(&[rate])
                .iter()
                .any(|&id| *self.graph.node(id) == Node::Pi) =>
            {
                // Twelve digits drop the rounding of π and keep what anyone types.
                let cycles = format!("{:.11e}", self.graph.known(rate)?.abs() / TAU);
                let period = format!("`T=1/{}`", cycles.parse::<f64>().ok()?);
                (1, "has a fixed frequency".to_owned(), period)
            }
            _ => return None,
        };
        let phase = match harmonic {
            1 => "w*t".to_owned(),
            n => format!("{n}*w*t"),
        };
        Some(format!(
            "`{shown}` {cause}, but the period is given when you solve; write `{phase}` in the model, and give {period}"
        ))
    }

    fn frequency_hint(&self, rate: Id, parameters: &[(&str, Id)]) -> Option<String> {
        let frequency = Self::two_pi() * Fingerprint::period().inverse();
        if self.harmonic(rate, Self::two_pi() * frequency).is_some() {
            return Some("`w` is the angular frequency: leave out `2*pi`".to_owned());
        }
        let misspelt = parameters.iter().find_map(|&(name, id)| {
            let (lower, value) = (name.to_lowercase(), self.graph.fingerprint(id));
            let is_frequency = lower.starts_with(['w', 'ω'])
                || lower.starts_with("omega")
                || self.harmonic(rate, value).is_some();
            let meant = match lower.as_str() {
                "pi" | "π" => "`pi`",
                _ if is_frequency => "`w`",
                _ if self.harmonic(rate, frequency * value).is_some() => "a whole number",
                _ => return None,
            };
            Some(format!("`{name}` is a parameter: write {meant}"))
        });
        let known = self
            .graph
            .known(rate)
            .map(f64::abs)
            .filter(|&rate| rate != 1.0);
        misspelt.or(known.map(|rate| format!("write `w*t`, and give `w={rate}` when you solve")))
    }
}
