//! What each name means: reserved, a definition or a parameter.

use std::collections::{HashMap, HashSet};

use super::edged::is_edged;
use super::functions::{Builtin, is_function};
use super::losses::call_of;
use super::matrices;
use crate::diagnostic::Faults;
use crate::syntax::{Expression, Form, Statement, Statements};
use crate::{Span, limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reserved {
    Time,
    Frequency,
    Period,
    Pi,
    Hbar,
    /// `nu`, in a model with a bath.
    Nu,
    ImaginaryUnit,
    /// `I`: the imaginary unit to some, the identity to others.
    Ambiguous,
    Pauli(usize),
    Raising,
    Lowering,
}

impl Reserved {
    pub fn named(name: &str) -> Option<Reserved> {
        Some(match name {
            "t" => Reserved::Time,
            "w" | "omega" | "ω" => Reserved::Frequency,
            "T" => Reserved::Period,
            "pi" | "π" => Reserved::Pi,
            "hbar" | "ħ" => Reserved::Hbar,
            "i" => Reserved::ImaginaryUnit,
            "I" => Reserved::Ambiguous,
            "s0" => Reserved::Pauli(0),
            "sx" | "σx" => Reserved::Pauli(1),
            "sy" | "σy" => Reserved::Pauli(2),
            "sz" | "σz" => Reserved::Pauli(3),
            "sp" => Reserved::Raising,
            "sm" => Reserved::Lowering,
            _ => return None,
        })
    }

    fn why_not_defined(self) -> &'static str {
        match self {
            Reserved::Time => "is the time; choose another name",
            Reserved::Frequency => {
                "is always `2*pi/T`; remove this, and give the frequency or the period when you solve"
            }
            Reserved::Period => "is the period; remove this, and give the period when you solve",
            Reserved::Nu => "is the frequency in a bath's spectrum; choose another name",
            Reserved::Pi => "is built in; remove this",
            Reserved::Hbar => {
                "is an option of the solver, 1 by default; remove this, and set it there"
            }
            Reserved::ImaginaryUnit | Reserved::Ambiguous => {
                "is kept for complex forms; choose another name"
            }
            _ => "is a built-in matrix; remove this, or choose another name",
        }
    }
}

/// The name under which a statement is filed.
pub(super) fn canonical(name: &str) -> &str {
    match name {
        "fx" => "f1",
        "fy" => "f2",
        "fz" => "f3",
        _ => name,
    }
}

pub(super) const COMPONENTS: [&str; 4] = ["f0", "f1", "f2", "f3"];

#[derive(Default)]
pub(super) struct Names<'a> {
    /// The index of the statement that defines each name.
    definitions: HashMap<&'a str, usize>,
    /// The names for which a fault has been reported. What holds one is not checked further.
    refused: HashSet<&'a str>,
    /// The names, such as `sigma_x`, that are matrices in this model.
    matrices: Vec<&'a str>,
    /// In order of first use.
    pub parameters: Vec<(&'a str, Span)>,
    /// The names that stand for samples, in order of first use.
    pub waveforms: Vec<&'a str>,
    /// The model has no period, so `w` and `T` are names like any other.
    pub is_pulse: bool,
    has_bath: bool,
    /// For each statement, the definitions that it uses, and where.
    pub uses: Vec<Vec<(usize, Span)>>,
    too_many_parameters: bool,
    pub writes_matrix: bool,
    /// Whether a matrix is given by its entries.
    pub writes_entries: bool,
}

impl<'a> Names<'a> {
    pub fn resolve(
        statements: &'a Statements,
        matrices: Vec<&'a str>,
        is_pulse: bool,
        faults: &mut Faults,
    ) -> Self {
        let unread = statements.unread_definitions.iter();
        let mut names = Names {
            refused: unread.map(|name| canonical(name)).collect(),
            matrices,
            is_pulse,
            has_bath: (statements.read.iter())
                .any(|statement| statement.is_loss && statement.name == "bath"),
            ..Names::default()
        };
        for index in (0..statements.read.len()).filter(|&index| !statements.read[index].is_loss) {
            names.define(&statements.read, index, faults);
        }
        for statement in &statements.read {
            let mut uses = Vec::new();
            let whole = std::slice::from_ref(&statement.value);
            for value in call_of(statement).map_or(whole, |(_, arguments)| arguments) {
                value.walk(&mut |part| match names.definition_used_by(part) {
                    Some(used) => uses.push(used),
                    None => names.note(part, faults),
                });
            }
            names.uses.push(uses);
        }
        names
    }

    pub fn definition(&self, name: &str) -> Option<usize> {
        self.definitions.get(canonical(name)).copied()
    }

    /// The definition that `expression` is, as `V` or `V(t)`, and the place of its name.
    pub fn definition_used_by(&self, expression: &Expression) -> Option<(usize, Span)> {
        match &expression.form {
            Form::Name(name) => Some((self.definition(name)?, expression.span)),
            Form::Call {
                name, name_span, ..
            } if Builtin::named(name).is_none() => Some((self.definition(name)?, *name_span)),
            _ => None,
        }
    }

    pub fn parameter(&self, name: &str) -> Option<usize> {
        self.parameters.iter().position(|known| known.0 == name)
    }

    pub fn reserved(&self, name: &str) -> Option<Reserved> {
        if self.matrices.contains(&name) {
            return Reserved::named(matrices::spelled(name)?);
        }
        match Reserved::named(name) {
            Some(Reserved::Frequency | Reserved::Period) if self.is_pulse => None,
            None if self.has_bath && matches!(name, "nu" | "ν") => Some(Reserved::Nu),
            reserved => reserved,
        }
    }

    pub fn is_refused(&self, name: &str) -> bool {
        self.refused.contains(canonical(name))
    }

    /// Whether the model is given as `H`, not by its components.
    pub fn gives_pauli_sum(&self) -> bool {
        self.definition("H").is_some() || self.is_refused("H")
    }

    fn define(&mut self, statements: &'a [Statement], index: usize, faults: &mut Faults) {
        let name = statements[index].name.as_str();
        let message = if let Some(reserved) = self.reserved(name) {
            format!(
                "`{name}` cannot be defined, since it {}",
                reserved.why_not_defined()
            )
        } else if is_function(name) {
            format!("`{name}` is a function; choose another name")
        } else if let Some(earlier) = self.definition(name) {
            let alias = match &statements[earlier].name {
                earlier if earlier == name => String::new(),
                earlier => format!(", first as `{earlier}`"),
            };
            format!("`{name}` is given twice{alias}; keep one, or add the two in one statement")
        } else {
            self.definitions.insert(canonical(name), index);
            return;
        };
        self.refused.insert(canonical(name));
        faults.add(statements[index].name_span.error(message));
    }

    /// Notes the parameter, the waveform or the matrix that `expression` is.
    fn note(&mut self, expression: &'a Expression, faults: &mut Faults) {
        use Reserved::{Lowering, Pauli, Raising};
        self.writes_entries |= matches!(expression.form, Form::Matrix(_));
        self.writes_matrix |= match &expression.form {
            Form::Matrix(_) => true,
            Form::Call {
                name, arguments, ..
            } => matrices::called(name, arguments).is_some(),
            Form::Name(name) => matches!(self.reserved(name), Some(Pauli(_) | Raising | Lowering)),
            _ => false,
        };
        if let Form::Call {
            name, arguments, ..
        } = &expression.form
            && matches!(&arguments[..], [only] if only.is_name("t"))
            && self.may_be_waveform(name)
        {
            self.waveforms.push(name);
        }
        if let Form::Name(name) = &expression.form
            && self.reserved(name).is_none()
            && self.parameter(name).is_none()
            && !self.is_refused(name)
        {
            self.add_parameter(name, expression.span, faults);
        }
    }

    /// Whether `name(t)` is new, and no misspelt function or matrix.
    fn may_be_waveform(&self, name: &str) -> bool {
        let lower = name.to_lowercase();
        !(Builtin::named(&lower).is_some()
            || is_edged(&lower)
            || self.reserved(name).is_some()
            || self.is_refused(name)
            || self.waveforms.contains(&name))
    }

    fn add_parameter(&mut self, name: &'a str, span: Span, faults: &mut Faults) {
        let message = if is_function(name) {
            format!("`{name}` is a function; write `{name}(…)`, or choose another name")
        } else if name == "_" {
            "`_` is not a name; give the parameter one, such as `a`".to_owned()
        } else if self.parameters.len() < limits::PARAMETERS {
            return self.parameters.push((name, span));
        } else if std::mem::replace(&mut self.too_many_parameters, true) {
            return;
        } else {
            format!(
                "`{name}` is one more than the limit of {} parameters; write numbers for those that stay fixed",
                limits::PARAMETERS
            )
        };
        self.refused.insert(name);
        faults.add(span.error(message));
    }
}
