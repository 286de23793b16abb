//! Reads a model, and writes each function in terms of the few that the tape has.

use std::iter::Peekable;

use crate::number::{ROUNDING, Wide};
use crate::tape::{Id, Node, Tape};

fn tokens(text: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (text.trim_start(), Vec::new());
    while !rest.is_empty() {
        let numeral = rest.starts_with(|c: char| c.is_ascii_digit());
        let ends = |&(at, c): &(usize, char)| {
            let in_exponent = numeral && "+-".contains(c) && rest[..at].ends_with('e');
            !(c.is_alphanumeric() || "._".contains(c) || in_exponent)
        };
        let end = rest.char_indices().find(ends).map_or(rest.len(), |c| c.0);
        let (token, after) = rest.split_at(end.max(1));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

/// Each numeral of `model`, as a parameter whose value is the nearest `f64`. The reference tables read
/// their models so.
pub fn rounded_numerals(model: &str) -> Vec<(&str, f64)> {
    let numerals = tokens(model).into_iter();
    (numerals.filter_map(|token| Some((token, token.parse().ok()?)))).collect()
}

/// The exact decimal, to 32 digits.
fn numeral(text: &str) -> Node {
    let nearest: f64 = (text.parse()).unwrap_or_else(|_| panic!("{text} has no value"));
    let (mantissa, exponent) = text.split_once('e').unwrap_or((text, "0"));
    let decimals = mantissa.split_once('.').map_or(0, |parts| parts.1.len());
    let power = exponent.parse::<i32>().expect("an exponent") - decimals as i32;
    let digits = mantissa.chars().filter_map(|c| c.to_digit(10));
    let whole = digits.fold(Wide::ZERO, |sum, digit| sum * 10.0 + f64::from(digit));
    let scale = (0..power.abs()).fold(Wide::ONE, |scale, _| scale * 10.0);
    match if power < 0 {
        whole / scale
    } else {
        whole * scale
    } {
        value if value == nearest.into() => Node::Constant(value, 0.0),
        value => Node::Constant(value, ROUNDING * nearest),
    }
}

struct Reader<'a> {
    tape: Tape,
    tokens: Peekable<std::vec::IntoIter<&'a str>>,
    names: Vec<(&'a str, Id)>,
}

/// The tape, and `f0` to `f3` on it.
pub(crate) fn read(
    model: &str,
    parameters: &[(&str, f64)],
    hbar: f64,
    period: Wide,
) -> (Tape, [Id; 4]) {
    let mut tape = Tape::default();
    let mut rounded = |value: Wide| {
        let noise = ROUNDING * f64::from(value.low != 0.0) * value.high.abs();
        tape.push(Node::Constant(value, noise))
    };
    let (zero, whole) = (rounded(Wide::ZERO), rounded(period));
    let mut names = vec![("T", whole), ("hbar", rounded(hbar.into()))];
    names.extend([("pi", Wide::PI), ("w", Wide::PI * 2.0 / period)].map(|n| (n.0, rounded(n.1))));
    names.extend(parameters.iter().map(|n| (n.0, rounded(n.1.into()))));
    let fraction = tape.push(Node::Fraction);
    names.push(("t", tape.push(Node::Product(whole, fraction))));
    let tokens = tokens(model).into_iter().peekable();
    let mut reader = Reader {
        tape,
        tokens,
        names,
    };
    while let Some(name) = reader.tokens.next() {
        assert_eq!(reader.tokens.next(), Some("="), "in {model}");
        let value = reader.sum();
        reader.names.push((name, value));
        assert_eq!(reader.tokens.next().unwrap_or(";"), ";", "in {model}");
    }
    let field = ["f0", "f1", "f2", "f3"].map(|name| reader.named(name).unwrap_or(zero));
    (reader.tape, field)
}

impl Reader<'_> {
    fn named(&self, name: &str) -> Option<Id> {
        let found = self.names.iter().find(|known| known.0 == name);
        found.map(|known| known.1)
    }

    fn takes(&mut self, token: &str) -> bool {
        self.tokens.next_if_eq(&token).is_some()
    }

    fn sum(&mut self) -> Id {
        let mut left = self.product();
        while let Some(operator) = self.tokens.next_if(|token| ["+", "-"].contains(token)) {
            let right = self.product();
            left = match operator {
                "+" => self.tape.push(Node::Sum(left, right)),
                _ => self.tape.difference(left, right),
            };
        }
        left
    }

    fn product(&mut self) -> Id {
        let mut left = self.power();
        while let Some(operator) = self.tokens.next_if(|token| ["*", "/"].contains(token)) {
            let right = self.power();
            left = match operator {
                "*" => self.tape.push(Node::Product(left, right)),
                _ => self.tape.quotient(left, right),
            };
        }
        left
    }

    fn power(&mut self) -> Id {
        if self.takes("-") {
            let operand = self.power();
            return self.tape.scaled(-1.0, operand);
        }
        let base = self.atom();
        if !self.takes("^") {
            return base;
        }
        let exponent = self.power();
        self.tape.power(base, exponent)
    }

    /// What stands between brackets, after the opening one.
    fn arguments(&mut self) -> Vec<Id> {
        let mut arguments = vec![self.sum()];
        while self.takes(",") {
            arguments.push(self.sum());
        }
        assert_eq!(self.tokens.next(), Some(")"));
        arguments
    }

    fn atom(&mut self) -> Id {
        match self.tokens.next().expect("an operand") {
            "(" => self.arguments()[0],
            name if self.takes("(") => {
                let arguments = self.arguments();
                self.tape.call(name, &arguments)
            }
            name => (self.named(name)).unwrap_or_else(|| self.tape.push(numeral(name))),
        }
    }
}
