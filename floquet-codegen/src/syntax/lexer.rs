//! Text → tokens, taking mathematics as people type and paste it.

use unicode_ident::{is_xid_continue, is_xid_start};
use unicode_normalization::UnicodeNormalization;

use super::{Number, advice};
use crate::diagnostic::{Result, ends_line};
use crate::{Diagnostic, Span};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Kind {
    Name(String),
    Number(Number),
    /// An exponent in raised digits, as in `x²` and `x⁻¹`.
    Raised(Number),
    /// One of `+ - * / % ^ ( ) [ ] , = ; < ≤ > ≥`.
    Symbol(char),
    /// A line break that ends a statement.
    Break,
    /// Text that is no token, and why.
    Invalid(Diagnostic),
    End,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub span: Span,
}

/// The form in which names are compared: NFKC, and the increment sign `∆` read as `Δ`.
pub fn normalize_name(name: &str) -> String {
    if name.is_ascii() {
        return name.to_owned();
    }
    name.nfkc()
        .map(|c| if c == '∆' { 'Δ' } else { c })
        .collect()
}

/// The ASCII character that `c` stands for, or `c` itself.
pub(super) fn plain(c: char) -> char {
    match c {
        '−' | '‐' | '‑' | '‒' | '–' | '—' | '﹣' => '-',
        '×' | '·' | '\u{387}' | '⋅' | '∗' | '∙' | '•' | '✕' | '⨯' | '\u{2062}' => '*',
        '÷' | '∕' | '⁄' => '/',
        'ˆ' => '^',
        '\u{37e}' => ';',
        '！'..='～' => char::from_u32(c as u32 - 0xfee0).unwrap_or(c),
        _ => c,
    }
}

fn is_blank(c: char) -> bool {
    c.is_whitespace()
        || matches!(
            c,
            '\u{feff}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{2061}' | '\u{1a}'
        )
}

fn starts_name(c: char) -> bool {
    c == '_' || c == '∆' || is_xid_start(c)
}

fn continues_name(c: char) -> bool {
    let subscript = matches!(c, '₀'..='₉');
    !matches!(plain(c), '*' | '^') && !is_blank(c) && (is_xid_continue(c) || c == '∆' || subscript)
}

fn raised_digit(c: char) -> Option<char> {
    let digit = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|raised| raised == c)?;
    char::from_digit(digit as u32, 10)
}

/// The tokens of `text`. The last is [`Kind::End`].
pub(super) fn tokens(text: &str) -> Vec<Token> {
    let mut lexer = Lexer {
        text,
        at: 0,
        open_brackets: 0,
        after_operand: false,
    };
    let mut tokens = vec![lexer.next()];
    while tokens[tokens.len() - 1].kind != Kind::End {
        tokens.push(lexer.next());
    }
    tokens
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    open_brackets: usize,
    /// Whether the last token can end a statement.
    after_operand: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn peek(&self, ahead: usize) -> Option<char> {
        self.rest().chars().nth(ahead).map(plain)
    }

    fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    fn bump(&mut self) -> Option<char> {
        let c = self.rest().chars().next()?;
        self.at += c.len_utf8();
        Some(plain(c))
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.find(|c| !wanted(c)).unwrap_or(rest.len());
        self.at += length;
        &rest[..length]
    }

    fn since(&self, start: usize) -> Span {
        Span {
            start,
            end: self.at,
        }
    }

    /// Skips blanks and comments, and tells whether a line ended among them.
    fn skip_blanks(&mut self) -> bool {
        let mut broken = false;
        loop {
            broken |= self.take_while(is_blank).contains(ends_line);
            if self.peek(0) != Some('#') {
                return broken;
            }
            self.take_while(|c| !ends_line(c));
        }
    }

    fn next(&mut self) -> Token {
        let here = self.since(self.at);
        let broken = self.skip_blanks();
        let Some(first) = self.peek(0) else {
            return Token {
                kind: Kind::End,
                span: here,
            };
        };
        // A statement runs on inside brackets, and past an operator on either side of the break.
        if broken && self.after_operand && self.open_brackets == 0 && !"+-*/^=<>≤≥".contains(first)
        {
            self.after_operand = false;
            return Token {
                kind: Kind::Break,
                span: here,
            };
        }
        let start = self.at;
        let kind = self.token(first).unwrap_or_else(Kind::Invalid);
        match kind {
            Kind::Symbol('(' | '[') => self.open_brackets += 1,
            Kind::Symbol(')' | ']') => self.open_brackets = self.open_brackets.saturating_sub(1),
            // A bracket left open must not join all later lines.
            Kind::Symbol('=') => self.open_brackets = 0,
            _ => {}
        }
        self.after_operand = !matches!(kind, Kind::Symbol(c) if c != ')' && c != ']');
        Token {
            kind,
            span: self.since(start),
        }
    }

    fn token(&mut self, first: char) -> Result<Kind> {
        let start = self.at;
        if self.digit_at(0) || (first == '.' && self.digit_at(1)) {
            let literal = self.decimal();
            return self.number(&literal, start).map(Kind::Number);
        }
        if starts_name(first) {
            return Ok(Kind::Name(self.name()));
        }
        self.bump();
        let second = self.peek(0);
        let negative = first == '⁻' && second.and_then(raised_digit).is_some();
        if negative || raised_digit(first).is_some() {
            self.take_while(|c| raised_digit(c).is_some());
            let digits: String = self.text[start..self.at]
                .chars()
                .filter_map(raised_digit)
                .collect();
            return Ok(Kind::Raised(match self.number(&digits, start)? {
                Number::Exact(value) if negative => Number::Exact(-value),
                Number::Rounded(value, _) if negative => {
                    Number::Rounded(-value, format!("-{digits}"))
                }
                positive => positive,
            }));
        }
        match (first, second) {
            ('*', Some('*')) => {
                self.bump();
                Ok(Kind::Symbol('^'))
            }
            ('/', Some('/' | '*')) => {
                self.bump();
                Err(self
                    .since(start)
                    .error("a comment starts with `#`, and a quotient has one `/`"))
            }
            ('<' | '>', Some('=')) => {
                self.bump();
                Ok(Kind::Symbol(if first == '<' { '≤' } else { '≥' }))
            }
            // At the start of a line it is a comment from another language.
            ('%', _) if self.after_operand => Ok(Kind::Symbol(first)),
            _ if "+-*/^()[],=;<≤>≥".contains(first) => Ok(Kind::Symbol(first)),
            _ => Err(advice::stray_character(self.text, self.since(start))),
        }
    }

    fn name(&mut self) -> String {
        let name = self.take_while(continues_name);
        // `np.sin` and `math.pi` can mean only one thing.
        let module = matches!(
            name,
            "np" | "numpy" | "math" | "cmath" | "jnp" | "sympy" | "qutip" | "qt"
        );
        if module && self.peek(0) == Some('.') && self.peek(1).is_some_and(starts_name) {
            self.bump();
            return normalize_name(self.take_while(continues_name));
        }
        normalize_name(name)
    }

    /// A decimal literal in ASCII, without its digit separators.
    fn decimal(&mut self) -> String {
        let mut literal = String::new();
        self.digits(&mut literal);
        if self.peek(0) == Some('.') {
            literal.extend(self.bump());
            self.digits(&mut literal);
        }
        let signed = matches!(self.peek(1), Some('+' | '-'));
        if matches!(self.peek(0), Some('e' | 'E')) && self.digit_at(1 + usize::from(signed)) {
            self.bump();
            literal.push('e');
            if signed {
                literal.extend(self.bump());
            }
            self.digits(&mut literal);
        }
        literal
    }

    fn digits(&mut self, literal: &mut String) {
        while self.digit_at(0) || (self.peek(0) == Some('_') && self.digit_at(1)) {
            literal.extend(self.bump().filter(|&c| c != '_'));
        }
    }

    fn number(&self, literal: &str, start: usize) -> Result<Number> {
        let span = self.since(start);
        Number::read(literal).ok_or_else(|| {
            span.error(format!(
                "`{}` is outside the range of f64, about 1e-308 to 1e308; choose other units",
                span.quote(self.text)
            ))
        })
    }
}
