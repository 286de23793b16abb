//! A model's components, written out.

use std::collections::HashMap;

use super::atoms::{Atom, Atoms};
use super::sum::Sum;
use crate::Model;
use crate::graph::{Function, Id, Node, Polynomial, Rational, nearest};

/// A model with more nodes is too long to be written out.
const MOST_NODES: usize = 2000;
/// Fractions up to this denominator, such as 3/100, read better than their decimals.
const LARGEST_PLAIN_DENOMINATOR: i64 = 100;
/// The most characters of a decimal: `f64` keeps 15 digits, so that it is printed as it was typed.
const LONGEST_DECIMAL: u32 = f64::DIGITS;

/// `f0`, `f1`, `f2`, `f3`, with their phases as they were typed. `None` if they are too long, or hold
/// a ramp, a choice, a kick or samples.
pub(super) fn components(model: &Model) -> Option<(Atoms, [Sum; 4])> {
    let as_typed = crate::check::check_keeping_phases(model).ok();
    let model = as_typed.as_ref().unwrap_or(model);
    let roots = [model.trace, model.field[0], model.field[1], model.field[2]];
    let needed = model.graph.needed_with_amplitudes(&roots);
    if needed.len() > MOST_NODES || !model.kicks.is_empty() {
        return None;
    }
    let mut writer = Writer {
        model,
        atoms: Atoms::default(),
        sums: HashMap::new(),
    };
    for id in needed {
        let sum = writer.write(model.graph.node(id))?;
        writer.sums.insert(id, sum);
    }
    let components = roots.map(|id| writer.sums[&id].clone());
    Some((writer.atoms, components))
}

struct Writer<'a> {
    model: &'a Model,
    atoms: Atoms,
    sums: HashMap<Id, Sum>,
}

impl Writer<'_> {
    fn write(&mut self, node: &Node) -> Option<Sum> {
        let of = |id: &Id| self.sums[id].clone();
        match node {
            Node::Number(value) => self.number(*value),
            Node::Decimal(_, spelling) => self.atoms.sum(Atom::Numeral(spelling.to_string())),
            Node::Pi => self.constant("pi"),
            Node::Hbar => self.constant("hbar"),
            Node::Parameter(index) => self.constant(&self.model.parameters[*index]),
            Node::Frequency => self.atoms.sum(Atom::Frequency),
            Node::Period => self
                .constant("pi")?
                .times(2, 1)?
                .mul(&self.write(&Node::Frequency)?.reciprocal()?),
            Node::Angle => self
                .write(&Node::Frequency)?
                .mul(&self.atoms.sum(Atom::Time)?),
            Node::Fourier(polynomial, _) => self.polynomial(polynomial),
            Node::Scale(factor, a) => of(a).mul(&self.number(*factor)?),
            Node::Add(a, b) => of(a).add(&of(b)),
            Node::Mul(a, b) => of(a).mul(&of(b)),
            Node::Div(a, b) => of(a).mul(&self.atoms.reciprocal(&self.sums[b])?),
            Node::Apply(function, a) => self.atoms.call(*function, &self.sums[a]),
            Node::Pow(a, b) => self.atoms.sum(Atom::Binary("pow", of(a), of(b))),
            Node::Mod(a, b) => self.atoms.sum(Atom::Binary("mod", of(a), of(b))),
            Node::Atan2(a, b) => self.atoms.sum(Atom::Binary("atan2", of(a), of(b))),
            _ => None,
        }
    }

    fn constant(&mut self, name: &str) -> Option<Sum> {
        self.atoms.sum(Atom::Constant(name.to_owned()))
    }

    /// A fraction, unless it is one like 1.054571817.
    fn number(&mut self, value: Rational) -> Option<Sum> {
        let (numerator, denominator) = value.into_raw();
        let decimals = nearest(value).abs().to_string();
        if denominator > LARGEST_PLAIN_DENOMINATOR
            && denominator % 5 == 0
            && 10_i64.pow(LONGEST_DECIMAL - "0.".len() as u32) % denominator == 0
            && decimals.len() <= LONGEST_DECIMAL as usize
        {
            return self
                .atoms
                .sum(Atom::Numeral(decimals))?
                .times(numerator.signum(), 1);
        }
        Some(Sum::number(numerator, denominator))
    }

    fn polynomial(&mut self, polynomial: &Polynomial) -> Option<Sum> {
        let mut sum = self.sums[&polynomial.mean()].clone();
        for term in polynomial.waves() {
            let angle = self.write(&Node::Angle)?.times(term.halves.into(), 2)?;
            for (function, amplitude) in [(Function::Cos, term.cos), (Function::Sin, term.sin)] {
                sum = sum.add(
                    &self
                        .atoms
                        .call(function, &angle)?
                        .mul(&self.sums[&amplitude])?,
                )?;
            }
        }
        Some(sum)
    }
}
