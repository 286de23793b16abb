//! The short densities as formulas: the polynomials that the generated code evaluates, in the time `t`.

use std::collections::BTreeMap;

use super::atoms::Atom;
use super::components::components;
use super::derivation::Derivation;
use super::latex;
use super::listing::{LONGEST, Labels, Line};
use super::print::{Printer, Style};
use super::sum::Sum;
use crate::Model;
use crate::graph::Id;
use crate::series::short::{Factor, short_density};

/// The lines that lead to the densities, and the stems of their names.
pub(super) struct ShortListing {
    pub lines: Vec<Line>,
    /// Of the densities.
    pub rho: String,
    /// Of `q` in a plane, or of its three components in space.
    pub rates: Vec<String>,
}

struct Writer<'a> {
    model: &'a Model,
    style: Style,
    derivation: Derivation,
    lines: Vec<Line>,
}

impl Writer<'_> {
    /// `word`, repeated until no parameter looks like it with an index.
    fn stem(&self, word: &str) -> String {
        let is_free = |stem: &String| {
            let start = format!("{}_", latex::name(stem));
            !(self.model.parameters.iter()).any(|name| latex::name(name).starts_with(&start))
        };
        (1..)
            .map(|n| word.repeat(n))
            .find(is_free)
            .unwrap_or_default()
    }

    fn unknown(&mut self, name: &str) -> Option<Sum> {
        self.derivation.atoms.sum(Atom::Unknown(name.to_owned(), 0))
    }

    /// Adds the line `name = value`, and returns the name as a function of time.
    fn define(&mut self, name: String, value: &Sum) -> Option<Sum> {
        let (atoms, style) = (&self.derivation.atoms, self.style);
        self.lines
            .push((name.clone(), Printer { atoms, style }.compact(value)));
        self.unknown(&name)
    }

    /// `q_0` to `q_top`, each along `axes`. In space the part of `q'` along `f` is taken out.
    fn rates(
        &mut self,
        f: &[Sum; 3],
        r: &Sum,
        axes: &[usize],
        stems: &[String],
        top: usize,
    ) -> Option<Vec<Vec<Sum>>> {
        let mut rates: Vec<Vec<Sum>> = Vec::new();
        for n in 0..=top {
            let mut along = Sum::default();
            if let Some(last) = rates.last().filter(|_| n > 1 && axes.len() > 1) {
                let slopes = f.iter().map(|f| self.derivation.atoms.derivative(f));
                let slopes: Vec<Sum> = slopes.collect::<Option<_>>()?;
                let value = Sum::dot(slopes.iter().zip(last))?.mul(&r.mul(r)?.mul(r)?)?;
                along = self.define(format!("{}{n}", self.stem("N")), &value)?;
            }
            let mut next = Vec::new();
            for (place, &axis) in axes.iter().enumerate() {
                let value = match rates.last() {
                    None => self.derivation.turning(f, r, axis)?,
                    Some(last) => (self.derivation.slope_in_phase(&last[place], r)?)
                        .add(&f[axis].mul(&along)?)?,
                };
                next.push(self.define(format!("{}{n}", stems[place]), &value)?);
            }
            rates.push(next);
        }
        Some(rates)
    }

    /// Writes out the first lines in the parameters, as far as they stay short.
    fn write_out(&mut self, labels: &Labels, axes: &[usize]) -> Option<()> {
        let (atoms, [_, f @ ..]) = components(self.model)?;
        let mut derivation = Derivation::new(atoms);
        let square = Sum::dot(f.iter().zip(&f))?;
        let r = derivation
            .abbreviate(&labels.eps, 2, &square)?
            .reciprocal()?;
        let mut last = Sum::default();
        let count = if axes.len() == 1 {
            self.lines.len()
        } else {
            axes.len()
        };
        for (place, line) in self.lines[..count].iter_mut().enumerate() {
            last = match axes.get(place) {
                Some(&axis) => derivation.turning(&f, &r, axis)?,
                None => derivation.slope_in_phase(&last, &r)?,
            };
            let atoms = &derivation.atoms;
            let show = |style| Printer { atoms, style }.compact(&last);
            line.1 = (show(Style::Text).len() <= LONGEST).then(|| show(self.style))?;
        }
        Some(())
    }

    fn factor(&mut self, factor: Factor, rates: &[Vec<Sum>], e: &[Sum]) -> Option<Sum> {
        let (word, m, n, value) = match factor {
            Factor::Rate(n) => return Some(rates[n][0].clone()),
            Factor::Dot(m, n) => ("A", m, n, Sum::dot(rates[m].iter().zip(&rates[n]))?),
            Factor::Cross(m, n) => {
                let mut sum = Sum::default();
                for (x, y, z) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
                    let (a, b) = (&rates[m], &rates[n]);
                    sum =
                        sum.add(&Sum::dot([(&a[y], &b[z]), (&a[z], &b[y].neg())])?.mul(&e[x])?)?;
                }
                ("B", m, n, sum)
            }
        };
        self.define(format!("{}{m}{n}", self.stem(word)), &value)
    }
}

impl ShortListing {
    /// The densities from 2 to `order`. `None` if there are none, or the field is no polynomial.
    pub fn new(model: &Model, labels: &Labels, style: Style, order: usize) -> Option<ShortListing> {
        let normal = (model.polynomials.as_ref()?.iter()).position(|f| f.is_zero());
        let orders = (2..=order).filter(|k| normal.is_none() || k % 2 == 0);
        let densities: Vec<_> = orders
            .map(|k| (k, short_density(k, normal.is_some())))
            .collect();
        let top = (densities.last()?.0 - 1) / 2;
        let mut writer = Writer {
            model,
            style,
            derivation: Derivation::default(),
            lines: Vec::new(),
        };
        let (axes, words) = match normal {
            Some(axis) => (vec![axis], vec!["q"]),
            None => (vec![0, 1, 2], vec!["X", "Y", "Z"]),
        };
        let stems: Vec<String> = words.into_iter().map(|word| writer.stem(word)).collect();
        let mut f: [Sum; 3] = Default::default();
        for ((f, &id), name) in f.iter_mut().zip(&model.field).zip(&labels.f[1..]) {
            *f = match id {
                Id::ZERO => continue,
                _ if model.graph.is_steady(id) => {
                    writer.derivation.atoms.sum(Atom::Constant(name.clone()))?
                }
                _ => writer.unknown(name)?,
            };
        }
        let eps = writer.unknown(&labels.eps)?;
        let r = eps.reciprocal()?;
        let e: Vec<Sum> = f.iter().map(|f| f.mul(&r)).collect::<Option<_>>()?;
        let rates = writer.rates(&f, &r, &axes, &stems, top)?;
        writer.write_out(labels, &axes);
        let (rho, mut factors) = (writer.stem("rho"), BTreeMap::new());
        for (k, density) in densities {
            let mut sum = Sum::default();
            for (monomial, c) in density.terms.terms() {
                let mut term =
                    eps.times(c.try_into().ok()?, density.denominator.try_into().ok()?)?;
                for &x in monomial {
                    let known = factors
                        .entry(x)
                        .or_insert_with(|| writer.factor(Factor::of(x), &rates, &e));
                    term = term.mul(known.as_ref()?)?;
                }
                sum = sum.add(&term)?;
            }
            writer.define(format!("{rho}{k}"), &sum)?;
        }
        Some(ShortListing {
            lines: writer.lines,
            rho,
            rates: stems,
        })
    }
}
