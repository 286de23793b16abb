//! Splits a model into statements, going on after one that cannot be read.

use super::Statement;
use super::lexer::{Kind, Token, tokens};
use super::parser::Parser;
use crate::diagnostic::{Faults, ends_line};

#[derive(Default)]
pub(crate) struct Statements {
    pub read: Vec<Statement>,
    /// The names that statements with wrong syntax seem to define.
    pub unread_definitions: Vec<String>,
    /// Every name in those statements.
    pub unread_names: Vec<String>,
}

pub(crate) fn parse(text: &str, faults: &mut Faults) -> Statements {
    let tokens = tokens(text);
    let mut statements = Statements::default();
    let mut start = 0;
    while tokens[start].kind != Kind::End {
        if matches!(tokens[start].kind, Kind::Break | Kind::Symbol(';')) {
            start += 1;
            continue;
        }
        match Parser::new(text, &tokens, start).statement() {
            Ok((statement, end)) => {
                statements.read.push(statement);
                start = end;
            }
            Err(fault) => {
                faults.add(fault);
                let last = tokens.len() - 1;
                let next = (start + 1..last).find(|&at| starts_statement(text, &tokens, at));
                let end = next.unwrap_or(last);
                statements.note_unread(&tokens[start..=end]);
                start = end;
            }
        }
    }
    statements
}

impl Statements {
    /// The last of `tokens` is the one after the statement.
    fn note_unread(&mut self, tokens: &[Token]) {
        for (place, pair) in tokens.windows(2).enumerate() {
            if let Kind::Name(name) = &pair[0].kind {
                self.unread_names.push(name.clone());
                if place == 0 || pair[1].kind == Kind::Symbol('=') {
                    self.unread_definitions.push(name.clone());
                }
            }
        }
    }
}

/// Whether `name =`, `name(t) =` or a loss stands at `at`, after a `;` or first on its line. A `;` alone
/// is no proof, as `[a b; b -a]` shows.
fn starts_statement(text: &str, tokens: &[Token], at: usize) -> bool {
    let is = |ahead: usize, symbol| {
        let token = tokens.get(at + ahead);
        token.is_some_and(|token| token.kind == Kind::Symbol(symbol))
    };
    let (before, first) = (&tokens[at - 1], &tokens[at]);
    let is_loss = matches!(&first.kind, Kind::Name(name) if name == "jump" || name == "bath");
    matches!(first.kind, Kind::Name(_))
        && (is_loss || is(1, '=') || (is(1, '(') && is(3, ')') && is(4, '=')))
        && (before.kind == Kind::Symbol(';')
            || text[before.span.end..first.span.start].contains(ends_line))
}
