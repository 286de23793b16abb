//! The names and types of a request's columns.

use std::cell::RefCell;
use std::collections::BTreeSet;

use super::{Role, Table};

/// A column's type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Real,
    Whole,
    Flag,
    /// ASCII, of at most this length.
    Word(usize),
}

/// A column's name and type.
#[derive(Clone)]
pub struct Field {
    pub name: &'static str,
    pub kind: Kind,
}

/// Neighbouring columns of one type, as a command declares them.
#[derive(Clone, Copy)]
pub struct Declared {
    /// With spaces between.
    pub names: &'static str,
    pub kind: Kind,
    /// The condition, if not every request has them.
    pub only_with: Option<fn(&Table) -> bool>,
}

/// Each different name is kept once, however many tables a program makes.
fn interned(name: String) -> &'static str {
    thread_local!(static NAMES: RefCell<BTreeSet<&'static str>> = RefCell::default());
    NAMES.with_borrow_mut(|names| {
        let kept = names.get(name.as_str()).copied();
        let kept = kept.unwrap_or_else(|| name.leak());
        names.insert(kept);
        kept
    })
}

impl Table {
    /// The parameter that is searched, the command's columns that apply, and the derivatives.
    pub(super) fn list_fields(&self) -> Vec<Field> {
        let real = |name: String| Field {
            name: interned(name),
            kind: Kind::Real,
        };
        let declared = self.command.columns.iter();
        let declared = declared.filter(|d| d.only_with.is_none_or(|applies| applies(self)));
        let apart = declared.flat_map(|&Declared { names, kind, .. }| {
            names.split(' ').map(move |name| Field { name, kind })
        });
        let mut fields: Vec<Field> = apart.collect();
        fields.extend(self.derivative_columns().into_iter().map(real));
        if let Some(searched) = self.searched().filter(|d| d.role == Role::Parameter) {
            let name = self.free_name(&searched.name, &fields);
            fields.insert(0, real(name));
        }
        fields
    }

    /// The column of a name that was given: itself, with `param_` in front for as long as that is taken.
    pub fn free_name(&self, given: &str, fields: &[Field]) -> String {
        let mut name = given.to_owned();
        while fields.iter().any(|field| field.name == name)
            || name != given && self.grid.swept().any(|other| other.name == name)
        {
            name.insert_str(0, "param_");
        }
        name
    }

    /// Where the column `name` stands.
    pub fn place(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }
}
