//! Reads one component of the field, and expands it in time.

use std::iter::Peekable;

use crate::number::Wide;
use crate::series::{self, Series};

#[derive(Clone)]
pub(crate) enum Formula {
    Number(Wide),
    Time,
    Binary(char, Box<[Formula; 2]>),
    Call(String, Box<Formula>),
}

/// Where formulas are expanded.
pub(crate) struct Expansion {
    pub(crate) centre: Wide,
    pub(crate) half_width: Wide,
    pub(crate) terms: usize,
    /// Whether the argument of an `abs` or a `sign` may vanish in the step.
    pub(crate) kinked: bool,
}

fn tokens(text: &str) -> Vec<&str> {
    let (mut rest, mut tokens) = (text.trim_start(), Vec::new());
    while !rest.is_empty() {
        let word = rest.find(|c: char| !c.is_alphanumeric() && c != '.');
        let (token, after) = rest.split_at(word.unwrap_or(rest.len()).max(1));
        tokens.push(token);
        rest = after.trim_start();
    }
    tokens
}

struct Parser<'a, 'n> {
    tokens: Peekable<std::vec::IntoIter<&'a str>>,
    number: &'n dyn Fn(&str) -> Wide,
}

impl Parser<'_, '_> {
    fn chain(&mut self, operators: &str, operand: fn(&mut Self) -> Formula) -> Formula {
        let mut left = operand(self);
        while let Some(token) = self.tokens.next_if(|token| operators.contains(token)) {
            left = Formula::Binary(token.as_bytes()[0].into(), [left, operand(self)].into());
        }
        left
    }

    fn sum(&mut self) -> Formula {
        self.chain("+-", |parser| parser.chain("*/", Self::power))
    }

    fn power(&mut self) -> Formula {
        if self.tokens.next_if_eq(&"-").is_some() {
            return Formula::Binary('-', [Formula::Number(Wide::ZERO), self.power()].into());
        }
        let base = self.atom();
        let exponent = self
            .tokens
            .next_if_eq(&"^")
            .and_then(|_| self.tokens.next());
        let exponent = exponent.map_or(1, |token| token.parse().expect("a whole exponent"));
        (1..exponent).fold(base.clone(), |power, _| {
            Formula::Binary('*', [power, base.clone()].into())
        })
    }

    fn atom(&mut self) -> Formula {
        match self.tokens.next().expect("an operand") {
            "(" => {
                let inner = self.sum();
                assert_eq!(self.tokens.next(), Some(")"));
                inner
            }
            "t" => Formula::Time,
            name if self.tokens.peek() == Some(&"(") => {
                Formula::Call(name.to_owned(), self.atom().into())
            }
            name => Formula::Number((self.number)(name)),
        }
    }
}

impl Formula {
    /// `number` gives the value of a name or a numeral.
    pub(crate) fn parse(text: &str, number: &dyn Fn(&str) -> Wide) -> Formula {
        let tokens = tokens(text).into_iter().peekable();
        let mut parser = Parser { tokens, number };
        let formula = parser.sum();
        assert_eq!(parser.tokens.next(), None, "in {text}");
        formula
    }

    pub(crate) fn expand(&self, at: &mut Expansion) -> Series {
        match self {
            Formula::Number(value) => vec![*value],
            Formula::Time => vec![at.centre, at.half_width],
            Formula::Binary(operator, operands) => {
                let [a, b] = operands.each_ref().map(|operand| operand.expand(at));
                match operator {
                    '+' => series::sum(&a, &b),
                    '-' => series::sum(&a, &series::scaled(&b, -1.0)),
                    '*' => series::product(&a, &b, at.terms),
                    _ => series::quotient(&a, &b, at.terms),
                }
            }
            Formula::Call(name, argument) => {
                let a = argument.expand(at);
                let terms = if a.len() == 1 { 1 } else { at.terms };
                match name.as_str() {
                    "sin" => series::sin_cos(&a, terms).0,
                    "cos" => series::sin_cos(&a, terms).1,
                    "exp" => series::exp(&a, terms),
                    "log" => series::log(&a, terms),
                    "sqrt" => series::sqrt(&a, terms),
                    "tanh" => series::tanh(&a, terms),
                    "abs" => series::scaled(&a, at.sign(&a)),
                    "sign" => vec![at.sign(&a).into()],
                    _ => panic!("the referee does not know the function {name}"),
                }
            }
        }
    }
}

impl Expansion {
    fn sign(&mut self, a: &[Wide]) -> f64 {
        let change: f64 = a[1..].iter().map(|term| term.high.abs()).sum();
        self.kinked |= a[0].high.abs() < 1.5 * change;
        a[0].high.signum()
    }
}
