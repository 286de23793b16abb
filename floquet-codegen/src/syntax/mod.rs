//! Text → tokens → statements.

mod advice;
mod lexer;
mod number;
mod parser;
mod statements;

pub use lexer::normalize_name;
pub(crate) use number::Number;
pub(crate) use statements::{Statements, parse};

use crate::Span;

/// `name = value`, or the call `jump(…)` or `bath(…)`.
pub(crate) struct Statement {
    /// It is such a call, which is then its value.
    pub is_loss: bool,
    pub name: String,
    pub name_span: Span,
    pub value: Expression,
}

pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub(crate) enum Relation {
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Sums and products are flat, so that a tree is only as deep as its brackets.
pub(crate) enum Form {
    Number(Number),
    /// A number and the suffix that makes it imaginary, as in `2j`.
    Imaginary(Number, String),
    Name(String),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Expression)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expression)>),
    Power(Box<[Expression; 2]>),
    /// The operands, and the relation between each and the next.
    Comparison(Vec<Expression>, Vec<Relation>),
    /// The entries, row by row.
    Matrix(Vec<Expression>),
    Call {
        name: String,
        name_span: Span,
        arguments: Vec<Expression>,
    },
}

impl Expression {
    pub fn is_name(&self, name: &str) -> bool {
        matches!(&self.form, Form::Name(own) if own == name)
    }

    /// Calls `visit` on this expression and all within it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        match &self.form {
            Form::Number(_) | Form::Imaginary(..) | Form::Name(_) => {}
            Form::Sum(parts) | Form::Product(parts) => {
                parts.iter().for_each(|(_, part)| part.walk(visit));
            }
            Form::Power(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Form::Matrix(parts)
            | Form::Comparison(parts, _)
            | Form::Call {
                arguments: parts, ..
            } => parts.iter().for_each(|part| part.walk(visit)),
        }
    }
}
