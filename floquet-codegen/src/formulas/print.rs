//! Sums → text in the model language, or LaTeX.

use num_traits::Signed;

use super::atoms::{Atom, Atoms};
use super::latex;
use super::sum::{Coefficient, Monomial, Sum};
use crate::graph::Function;

/// How formulas are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Style {
    /// As in a model, with a prime for `d/dt`.
    Text,
    /// For the `amsmath` package.
    Latex,
}

impl Style {
    pub(super) fn name(self, name: &str) -> String {
        match self {
            Style::Text => name.to_owned(),
            Style::Latex => latex::name(name),
        }
    }

    pub(super) fn bracket(self, inner: &str) -> String {
        match self {
            Style::Latex if inner.contains(['(', '^']) || inner.contains("\\frac") => {
                format!("\\left({inner}\\right)")
            }
            _ => format!("({inner})"),
        }
    }

    pub(super) fn raise(self, base: &str, power: i32) -> String {
        match (self, power) {
            (_, 1) => base.to_owned(),
            (Style::Text, _) => format!("{base}^{power}"),
            (Style::Latex, _) => format!("{base}^{{{power}}}"),
        }
    }

    fn product(self, factors: &[String]) -> String {
        let mut product = factors.first().cloned().unwrap_or_else(|| "1".to_owned());
        for factor in factors.iter().skip(1) {
            product += match self {
                Style::Text => "*",
                Style::Latex if factor.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
                    " \\cdot "
                }
                Style::Latex if factor.starts_with("\\mathrm") || product.contains("\\mathrm") => {
                    "\\,"
                }
                Style::Latex => " ",
            };
            product += factor;
        }
        product
    }
}

/// Joins terms that may start with a minus sign.
pub(super) fn join(terms: impl IntoIterator<Item = String>) -> String {
    let joined = terms
        .into_iter()
        .reduce(|sum, term| match term.strip_prefix('-') {
            Some(magnitude) => format!("{sum} - {magnitude}"),
            None => format!("{sum} + {term}"),
        });
    joined.unwrap_or_else(|| "0".to_owned())
}

#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    pub atoms: &'a Atoms,
    pub style: Style,
}

impl Printer<'_> {
    /// Term by term: those that depend most on time come first, but a positive one leads.
    pub fn expanded(self, sum: &Sum) -> String {
        let degree = |monomial: &Monomial| -> i32 {
            monomial
                .factors()
                .filter(|&(atom, _)| !self.atoms.is_steady(atom))
                .map(|(_, power)| power)
                .sum()
        };
        let mut terms: Vec<_> = sum.0.iter().rev().collect();
        terms.sort_by_key(|(monomial, _)| (monomial.imaginary, -degree(monomial)));
        let positive = terms
            .iter()
            .position(|(_, coefficient)| coefficient.is_positive());
        if let Some(positive) = positive {
            terms[..=positive].rotate_right(1);
        }
        join(
            terms
                .into_iter()
                .map(|(monomial, coefficient)| self.term(monomial, *coefficient, None)),
        )
    }

    /// With the common factor taken out, if that is shorter.
    pub fn compact(self, sum: &Sum) -> String {
        let factored = |printer: Self| {
            let (factor, rest) = sum.factored().filter(|_| sum.0.len() > 1)?;
            let (monomial, coefficient) = factor.0.first_key_value()?;
            Some(printer.term(monomial, *coefficient, Some(&rest)))
        };
        let text = Printer {
            style: Style::Text,
            ..self
        };
        match factored(text) {
            Some(short) if short.len() < text.expanded(sum).len() => {
                factored(self).unwrap_or(short)
            }
            _ => self.expanded(sum),
        }
    }

    /// As a factor or the base of a power.
    pub fn operand(self, sum: &Sum) -> String {
        let shown = self.expanded(sum);
        let plain = Printer {
            style: Style::Text,
            ..self
        }
        .expanded(sum);
        if plain.chars().all(|c| c.is_alphanumeric() || c == '_') {
            shown
        } else {
            self.style.bracket(&shown)
        }
    }

    fn term(self, monomial: &Monomial, coefficient: Coefficient, rest: Option<&Sum>) -> String {
        let numbers = [coefficient.numer().abs(), *coefficient.denom()];
        let [mut above, mut below] =
            numbers.map(|n| Vec::from_iter((n != 1).then(|| n.to_string())));
        above.extend(monomial.imaginary.then(|| "i".to_owned()));
        let mut factors: Vec<(usize, i32)> = monomial.factors().collect();
        factors.sort_by_key(|&(atom, _)| self.rank(atom));
        for (atom, power) in factors {
            if power > 0 { &mut above } else { &mut below }.push(self.factor(atom, power.abs()));
        }
        let bare = self.style == Style::Latex && above.is_empty() && !below.is_empty();
        above.extend(rest.map(|rest| self.expanded(rest)).map(|rest| {
            if bare {
                rest
            } else {
                self.style.bracket(&rest)
            }
        }));
        let sign = if coefficient.is_negative() { "-" } else { "" };
        let (numerator, denominator) = (self.style.product(&above), self.style.product(&below));
        match (self.style, below.len()) {
            (_, 0) => format!("{sign}{numerator}"),
            (Style::Latex, _) => format!("{sign}\\frac{{{numerator}}}{{{denominator}}}"),
            (Style::Text, 1) => format!("{sign}{numerator}/{denominator}"),
            (Style::Text, _) => format!("{sign}{numerator}/({denominator})"),
        }
    }

    /// The customary place of a factor in a product.
    fn rank(self, atom: usize) -> u8 {
        match self.atoms.get(atom) {
            Atom::Numeral(_) => 0,
            Atom::Constant(name) if name == "pi" || name == "hbar" => 1,
            Atom::Constant(_) => 2,
            Atom::Frequency => 3,
            Atom::Time | Atom::Unknown(..) | Atom::Abbreviation(_) => 4,
            _ if self.atoms.is_steady(atom) => 5,
            _ => 6,
        }
    }

    fn factor(self, atom: usize, power: i32) -> String {
        let style = self.style;
        let base = match (self.atoms.get(atom), style) {
            (Atom::Numeral(digits), Style::Latex) => match digits.split_once('e') {
                Some((mantissa, exponent)) => format!("({mantissa} \\times 10^{{{exponent}}})"),
                None => digits.clone(),
            },
            (Atom::Numeral(digits), Style::Text) => digits.clone(),
            (Atom::Constant(name) | Atom::Abbreviation(name), _) => style.name(name),
            (Atom::Frequency, _) => style.name("w"),
            (Atom::Time, _) => style.name("t"),
            (Atom::Unknown(name, primes), Style::Latex) if *primes > 0 && power > 1 => {
                format!("({}{})", style.name(name), "'".repeat(*primes))
            }
            (Atom::Unknown(name, primes), _) => style.name(name) + &"'".repeat(*primes),
            (Atom::Group(x), _) => style.bracket(&self.expanded(x)),
            (Atom::Binary("pow", x, y), Style::Latex) => {
                format!("{{{}^{{{}}}}}", self.operand(x), self.expanded(y))
            }
            (Atom::Binary(name, x, y), _) => {
                return self.call(
                    name,
                    &format!("{}, {}", self.expanded(x), self.expanded(y)),
                    power,
                );
            }
            (Atom::Call(Function::Sqrt, x), Style::Latex) => {
                format!("\\sqrt{{{}}}", self.expanded(x))
            }
            (Atom::Call(Function::Cbrt, x), Style::Latex) => {
                format!("\\sqrt[3]{{{}}}", self.expanded(x))
            }
            (Atom::Call(Function::Abs, x), Style::Latex) => {
                format!("\\left|{}\\right|", self.expanded(x))
            }
            (Atom::Call(function, x), _) => {
                return self.call(&function.name(), &self.expanded(x), power);
            }
        };
        style.raise(&base, power)
    }

    fn call(self, name: &str, arguments: &str, power: i32) -> String {
        let arguments = self.style.bracket(arguments);
        match self.style {
            Style::Text => self.style.raise(&format!("{name}{arguments}"), power),
            Style::Latex => self.style.raise(&latex::function(name), power) + &arguments,
        }
    }
}
