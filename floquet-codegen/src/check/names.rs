//! What each name means: reserved, a definition or a parameter.

use std::collections::HashMap;

use super::functions::{Builtin, is_function};
use crate::diagnostic::Result;
use crate::syntax::{Form, Statement};
use crate::{Span, limits};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Reserved {
    Time,
    Frequency,
    Period,
    Pi,
    Hbar,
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

pub(super) struct Names<'a> {
    /// The index of the statement that defines each name.
    pub definitions: HashMap<&'a str, usize>,
    /// In order of first use.
    pub parameters: Vec<(&'a str, Span)>,
    /// The statements, each after those that it uses.
    pub order: Vec<usize>,
    pub writes_no_matrix: bool,
}

impl<'a> Names<'a> {
    pub fn resolve(statements: &'a [Statement]) -> Result<Self> {
        let mut names = Names {
            definitions: define(statements)?,
            parameters: Vec::new(),
            order: Vec::new(),
            writes_no_matrix: true,
        };
        let mut uses = Vec::new();
        for statement in statements {
            uses.push(names.collect(statement)?);
        }
        names.order = order(statements, &uses)?;
        Ok(names)
    }

    pub fn definition(&self, name: &str) -> Option<usize> {
        self.definitions.get(canonical(name)).copied()
    }

    /// Notes the parameters of `statement`, and gives the definitions that it uses.
    fn collect(&mut self, statement: &'a Statement) -> Result<Vec<(usize, Span)>> {
        let mut mentions = Vec::new();
        statement
            .value
            .walk(&mut |expression| match &expression.form {
                Form::Name(name) => mentions.push((name.as_str(), expression.span)),
                Form::Call {
                    name, name_span, ..
                } if Builtin::named(name).is_none() && self.definition(name).is_some() => {
                    mentions.push((name.as_str(), *name_span));
                }
                _ => {}
            });
        let mut uses = Vec::new();
        for (name, span) in mentions {
            if let Some(index) = self.definition(name) {
                uses.push((index, span));
            } else if let Some(reserved) = Reserved::named(name) {
                self.writes_no_matrix &= !matches!(
                    reserved,
                    Reserved::Pauli(_) | Reserved::Raising | Reserved::Lowering
                );
            } else if self.parameters.iter().all(|known| known.0 != name) {
                self.admit(name, span)?;
            }
        }
        Ok(uses)
    }

    fn admit(&mut self, name: &'a str, span: Span) -> Result<()> {
        if is_function(name) {
            return Err(span.error(format!(
                "`{name}` is a function; write `{name}(…)`, or choose another name"
            )));
        }
        if name == "_" {
            return Err(span.error("`_` is not a name; give the parameter one, such as `a`"));
        }
        if self.parameters.len() == limits::PARAMETERS {
            return Err(span.error(format!(
                "`{name}` is one more than the limit of {} parameters; write numbers for those that stay fixed",
                limits::PARAMETERS
            )));
        }
        self.parameters.push((name, span));
        Ok(())
    }
}

fn define(statements: &[Statement]) -> Result<HashMap<&str, usize>> {
    let mut definitions = HashMap::new();
    for (
        index,
        Statement {
            name, name_span, ..
        },
    ) in statements.iter().enumerate()
    {
        if let Some(reserved) = Reserved::named(name) {
            return Err(name_span.error(format!(
                "`{name}` cannot be defined, since it {}",
                reserved.why_not_defined()
            )));
        }
        if is_function(name) {
            return Err(name_span.error(format!("`{name}` is a function; choose another name")));
        }
        if let Some(earlier) = definitions.insert(canonical(name), index) {
            let earlier = &statements[earlier].name;
            let alias = if earlier == name {
                String::new()
            } else {
                format!(", first as `{earlier}`")
            };
            return Err(name_span.error(format!(
                "`{name}` is given twice{alias}; keep one, or add the two in one statement"
            )));
        }
    }
    Ok(definitions)
}

/// Sorts the statements by a depth-first search from the Hamiltonian, and refuses cycles and
/// definitions that the search does not reach.
fn order(statements: &[Statement], uses: &[Vec<(usize, Span)>]) -> Result<Vec<usize>> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Due,
        Open,
        Done,
    }
    let mut visits = vec![Visit::Due; statements.len()];
    let mut order = Vec::new();
    let is_component = |statement: &Statement| COMPONENTS.contains(&canonical(&statement.name));
    let has_pauli_sum = statements.iter().any(|statement| statement.name == "H");
    for (root, statement) in statements.iter().enumerate() {
        let is_root = if has_pauli_sum {
            statement.name == "H"
        } else {
            is_component(statement)
        };
        if !is_root || visits[root] == Visit::Done {
            continue;
        }
        let mut path = vec![(root, uses[root].iter())];
        while let Some((index, pending)) = path.last_mut() {
            visits[*index] = Visit::Open;
            match pending.next() {
                Some(&(used, span)) if visits[used] == Visit::Open => {
                    return Err(span.error(format!(
                        "`{}` is defined in terms of itself; give the new quantity a name of its own",
                        statements[used].name
                    )));
                }
                Some(&(used, _)) if visits[used] == Visit::Due => {
                    path.push((used, uses[used].iter()))
                }
                Some(_) => {}
                None => {
                    visits[*index] = Visit::Done;
                    order.push(*index);
                    path.pop();
                }
            }
        }
    }
    // Of a chain of unused definitions, the fault lies with the one that ends it.
    let mut mentioned = vec![false; statements.len()];
    uses.iter()
        .flatten()
        .for_each(|&(used, _)| mentioned[used] = true);
    let unused = (0..statements.len()).filter(|&index| visits[index] == Visit::Due);
    match unused.min_by_key(|&index| mentioned[index]) {
        Some(index) if is_component(&statements[index]) => Err(statements[index].name_span.error(format!(
            "`{}` is given beside `H`, which does not use it; write the model either as `H = …` or by its components",
            statements[index].name
        ))),
        Some(index) => Err(statements[index].name_span.error(unused_message(&statements[index].name))),
        None => Ok(order),
    }
}

fn unused_message(name: &str) -> String {
    let bare = name.to_lowercase().replace('_', "");
    let advice = match bare.strip_prefix(['f', 'h', 'b', 'd']) {
        Some(axis @ ("0" | "1" | "2" | "3" | "x" | "y" | "z")) => {
            format!("for the component write `f{axis}`")
        }
        _ if matches!(bare.as_str(), "h" | "ĥ" | "ham" | "hamiltonian") => {
            "for the Hamiltonian write `H`".to_owned()
        }
        _ => "use it in `H` or in `f1`, `f2`, `f3`, or remove it".to_owned(),
    };
    format!("`{name}` is defined, but nothing uses it; {advice}")
}
