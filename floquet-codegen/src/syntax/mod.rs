//! Text → tokens → statements.

mod advice;
mod lexer;
mod number;
mod parser;

pub use lexer::normalize_name;
pub(crate) use number::Number;
pub(crate) use parser::parse;

use crate::Span;

/// `name = value`.
pub(crate) struct Statement {
    pub name: String,
    pub name_span: Span,
    pub value: Expression,
}

pub(crate) struct Expression {
    pub form: Form,
    pub span: Span,
}

/// Sums and products are flat, so that a tree is only as deep as its brackets.
pub(crate) enum Form {
    Number(Number),
    Name(String),
    /// Each term, and whether it is subtracted.
    Sum(Vec<(bool, Expression)>),
    /// Each factor, and whether it divides.
    Product(Vec<(bool, Expression)>),
    Power(Box<[Expression; 2]>),
    Call {
        name: String,
        name_span: Span,
        arguments: Vec<Expression>,
    },
}

impl Expression {
    /// Calls `visit` on this expression and all within it, in the order of the text.
    pub fn walk<'a>(&'a self, visit: &mut impl FnMut(&'a Expression)) {
        visit(self);
        match &self.form {
            Form::Number(_) | Form::Name(_) => {}
            Form::Sum(parts) | Form::Product(parts) => {
                parts.iter().for_each(|(_, part)| part.walk(visit));
            }
            Form::Power(parts) => parts.iter().for_each(|part| part.walk(visit)),
            Form::Call { arguments, .. } => arguments.iter().for_each(|part| part.walk(visit)),
        }
    }
}
