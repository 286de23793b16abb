//! Rust tokens → the text of a model, so that one lexer and one set of messages serve both.

use proc_macro2::{Delimiter, Group, Span, TokenTree};

use super::TokenError;
use super::header::is_punct;
use crate::Diagnostic;

#[derive(Default)]
pub(super) struct Transcript {
    pub text: String,
    /// Where each token starts in the text.
    places: Vec<(usize, Span)>,
    /// The string literal, if the model was given as one.
    literal: Option<Span>,
}

/// What is still to be written, the next piece last.
enum Piece {
    Token(TokenTree),
    Bracket(&'static str, Span),
}

/// The brackets of `group`. An expression from `macro_rules!` has invisible ones, which still bind.
fn brackets(group: &Group) -> [&'static str; 2] {
    let is_expression = || {
        let tokens: Vec<TokenTree> = group.stream().into_iter().collect();
        tokens.len() > 1 && !tokens.iter().any(|token| is_punct(token, '='))
    };
    match group.delimiter() {
        Delimiter::Bracket => ["[", "]"],
        Delimiter::Brace => ["{", "}"],
        Delimiter::None if !is_expression() => ["", ""],
        Delimiter::None | Delimiter::Parenthesis => ["(", ")"],
    }
}

fn string_literal(tokens: &[TokenTree]) -> Option<(String, Span)> {
    match tokens {
        [only, end] if is_punct(end, ';') => string_literal(std::slice::from_ref(only)),
        [TokenTree::Group(group)] if group.delimiter() == Delimiter::None => {
            string_literal(&group.stream().into_iter().collect::<Vec<_>>())
        }
        [TokenTree::Literal(literal)] => {
            let string = litrs::StringLit::parse(literal.to_string()).ok()?;
            Some((string.value().to_owned(), literal.span()))
        }
        _ => None,
    }
}

impl Transcript {
    pub fn new(tokens: Vec<TokenTree>) -> Result<Transcript, TokenError> {
        if let Some((text, span)) = string_literal(&tokens) {
            return Ok(Transcript {
                text,
                places: Vec::new(),
                literal: Some(span),
            });
        }
        let mut transcript = Transcript::default();
        let mut pending: Vec<Piece> = tokens.into_iter().rev().map(Piece::Token).collect();
        while let Some(piece) = pending.pop() {
            match piece {
                Piece::Bracket(bracket, span) => transcript.write(bracket, span),
                Piece::Token(TokenTree::Group(group)) => {
                    let [open, close] = brackets(&group);
                    transcript.write(open, group.span_open());
                    pending.push(Piece::Bracket(close, group.span_close()));
                    let inner: Vec<TokenTree> = group.stream().into_iter().collect();
                    pending.extend(inner.into_iter().rev().map(Piece::Token));
                }
                Piece::Token(hash) if is_punct(&hash, '#') => {
                    skip_doc_comment(hash.span(), pending.pop())?
                }
                Piece::Token(token) => {
                    transcript.write(token.to_string().trim_start_matches("r#"), token.span())
                }
            }
        }
        transcript.text.truncate(transcript.text.trim_end().len());
        Ok(transcript)
    }

    /// Appends a token, spaced as one would type it.
    fn write(&mut self, token: &str, span: Span) {
        let is_word = |c: char| c == '_' || c == '·' || unicode_ident::is_xid_continue(c);
        let after_word = self.text.ends_with(is_word);
        // Rust takes `1.e-3` apart.
        let in_exponent = self
            .text
            .strip_suffix(['e', 'E'])
            .is_some_and(|start| start.ends_with('.'));
        let after_operand = (after_word || self.text.ends_with([')', ']', '.'])) && !in_exponent;
        // It takes `<=` apart too.
        if token == "=" && (self.text.ends_with("< ") || self.text.ends_with("> ")) {
            self.text.pop();
        }
        let spaced =
            matches!(token, "=" | "<" | ">" | "%") || (matches!(token, "+" | "-") && after_operand);
        let is_joined = token == "=" && self.text.ends_with(['<', '>']);
        if (spaced && !is_joined) || (after_word && token.starts_with(is_word)) {
            self.text.push(' ');
        }
        self.places.push((self.text.len(), span));
        self.text.push_str(token);
        if spaced || matches!(token, ";" | ",") {
            self.text.push(' ');
        }
    }

    /// The tokens at fault. Rust cannot point into a string, so there the message shows the place.
    pub fn locate(&self, fault: &Diagnostic, call: Span) -> TokenError {
        if let Some(literal) = self.literal {
            return TokenError::at(literal, fault.render(&self.text));
        }
        let token_before = |end: usize| {
            let count = self.places.partition_point(|&(start, _)| start < end);
            count
                .checked_sub(1)
                .map_or(call, |last| self.places[last].1)
        };
        let first = token_before(fault.span.end.min(fault.span.start + 1));
        TokenError {
            first,
            last: token_before(fault.span.end),
            message: fault.message.clone(),
        }
    }
}

/// Tokens have no line ends, so a `#` comment would swallow the rest of the model.
fn skip_doc_comment(hash: Span, next: Option<Piece>) -> Result<(), TokenError> {
    let attribute = match next {
        Some(Piece::Token(TokenTree::Group(group))) if group.delimiter() == Delimiter::Bracket => {
            group
        }
        _ => {
            return Err(TokenError::at(
                hash,
                "among bare tokens a comment starts with `//`; write that in place of `#`",
            ));
        }
    };
    match attribute.stream().into_iter().next() {
        Some(TokenTree::Ident(name)) if name == "doc" => Ok(()),
        _ => Err(TokenError::at(
            attribute.span(),
            "attributes come first; move this before the struct and the model",
        )),
    }
}
