//! Evaluates printed formulas, as Taylor series in `t` so that primes have a meaning.

use std::collections::HashMap;

use floquet::__private::Function;

use crate::plain_jets::{C, Series, apply, combination, derivative, power, product};

const TERMS: usize = 12;

fn steady(value: impl Into<C>) -> Series {
    [vec![value.into()], vec![C::ZERO; TERMS - 1]].concat()
}

/// The value of each `name = formula` line of `text`, at time `t`.
pub fn read_lines(text: &str, t: C, constants: &[(&str, f64)]) -> Vec<C> {
    let mut time = steady(t);
    time[1] = C::ONE;
    let mut known = HashMap::from([
        ("t", time),
        ("i", steady(C::I)),
        ("pi", steady(std::f64::consts::PI)),
    ]);
    known.extend(constants.iter().map(|&(name, value)| (name, steady(value))));
    let lines = text
        .lines()
        .filter(|line| !line.starts_with('#'))
        .filter_map(|line| line.split_once(" = "));
    let mut values = Vec::new();
    for (name, formula) in lines {
        let mut reader = Reader {
            rest: formula,
            known: &known,
        };
        let series = reader.sum();
        assert_eq!(reader.rest, "", "{formula}");
        values.push(series[0]);
        assert!(
            known.insert(name, series).is_none(),
            "`{name}` has two meanings"
        );
    }
    values
}

struct Reader<'a> {
    rest: &'a str,
    known: &'a HashMap<&'a str, Series>,
}

impl<'a> Reader<'a> {
    fn eat(&mut self, symbol: char) -> bool {
        self.rest
            .trim_start()
            .strip_prefix(symbol)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn word(&mut self) -> &'a str {
        let rest = self.rest.trim_start();
        let end = rest.find(|c: char| !c.is_alphanumeric() && !"._".contains(c));
        let (word, rest) = rest.split_at(end.unwrap_or(rest.len()));
        self.rest = rest;
        word
    }

    fn sum(&mut self) -> Series {
        let mut terms = Vec::new();
        loop {
            let sign = if self.eat('-') { -1.0 } else { 1.0 };
            if sign > 0.0 && !terms.is_empty() && !self.eat('+') {
                return combination(&terms);
            }
            terms.push((sign, self.product()));
        }
    }

    fn product(&mut self) -> Series {
        let mut value = self.factor();
        loop {
            if self.eat('*') {
                value = product(&value, &self.factor());
            } else if self.eat('/') {
                value = product(&value, &power(&self.factor(), -1.0));
            } else {
                return value;
            }
        }
    }

    fn factor(&mut self) -> Series {
        let word = self.word();
        let mut value = match word.parse::<f64>() {
            Ok(number) => steady(number),
            Err(_) if self.eat('(') => self.call(word),
            Err(_) => self.known[word].clone(),
        };
        while self.eat('\'') {
            value = derivative(&value);
        }
        let exponent = if self.eat('^') {
            self.word().parse().unwrap()
        } else {
            1
        };
        (0..exponent).fold(steady(1.0), |power, _| product(&power, &value))
    }

    fn call(&mut self, name: &str) -> Series {
        use Function::*;
        let argument = self.sum();
        assert!(self.eat(')'));
        let functions = [Sin, Cos, Exp, Log, Sqrt, Sinh, Cosh, Tanh, Sign, Abs];
        match functions
            .into_iter()
            .find(|function| format!("{function:?}").to_lowercase() == name)
        {
            Some(function) => apply(function, &argument),
            None if name.is_empty() => argument,
            None => panic!("no function `{name}`"),
        }
    }
}
