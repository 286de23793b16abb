//! Polynomial → few operations: a greedy Horner scheme in many variables, with products reused.

use std::collections::BTreeMap;

use super::{Arithmetic, Monomial, Operation, Poly, gcd};
use crate::program::Register;

/// An integer times a register.
type Multiple = (i128, Register);

/// `monomial / divisor`, if that is a monomial.
fn quotient(monomial: &[usize], divisor: &[usize]) -> Option<Monomial> {
    let mut wanted = divisor.iter().peekable();
    let rest = monomial.iter().filter(|&x| wanted.next_if_eq(&x).is_none());
    let rest = rest.copied().collect();
    wanted.next().is_none().then_some(rest)
}

/// The greatest common divisor of two monomials.
fn common(a: &[usize], b: &[usize]) -> Monomial {
    let mut others = b.iter().peekable();
    let is_shared = |x: &&usize| {
        while others.next_if(|y| y > x).is_some() {}
        others.next_if_eq(x).is_some()
    };
    a.iter().filter(is_shared).copied().collect()
}

impl Arithmetic {
    /// The code for `value`, which is not a constant, unless it is zero.
    pub(super) fn horner(&mut self, mut value: Poly) -> Option<Multiple> {
        let constant = value.0.remove(&[][..]).unwrap_or(0);
        let mut summands = Vec::new();
        while let Some(variable) = self.most_shared(&value) {
            let (inner, rest): (Poly, Poly) =
                (value.0.into_iter()).partition(|(monomial, _)| monomial.contains(&variable));
            let factor = inner.0.keys().cloned().reduce(|a, b| common(&a, &b))?;
            let divided =
                |(monomial, c): (Monomial, i128)| Some((quotient(&monomial, &factor)?, c));
            let (c, inner) = self.horner(inner.0.into_iter().filter_map(divided).collect())?;
            let factor = self.product(&factor);
            summands.push((c, self.push(Operation::Mul(factor, inner))));
            value = rest;
        }
        summands.extend(value.terms().map(|(m, c)| (c, self.product(m))));
        self.sum(summands, constant)
    }

    /// The variable that most terms hold, if two do. A product that is known needs no factoring.
    fn most_shared(&self, value: &Poly) -> Option<usize> {
        let mut counts = BTreeMap::<usize, (usize, usize)>::new();
        for monomial in value.0.keys() {
            let is_new = monomial.len() > 1 && !self.products.contains_key(monomial);
            for power in monomial.chunk_by(|a, b| a == b) {
                let (new, all) = counts.entry(power[0]).or_default();
                (*new, *all) = (*new + usize::from(is_new), *all + 1);
            }
        }
        let shared = counts.into_iter().filter(|(_, (new, _))| *new > 1);
        let best = shared.max_by_key(|&(x, counts)| (counts, !self.steady[x], usize::MAX - x));
        best.map(|(variable, _)| variable)
    }

    fn product(&mut self, monomial: &[usize]) -> Register {
        if let [only] = *monomial {
            return only;
        }
        if let Some(&register) = self.products.get(monomial) {
            return register;
        }
        let is_known = |m: &Monomial| m.len() == 1 || self.products.contains_key(m);
        let splits = (self.products.keys())
            .filter(|known| known.len() < monomial.len() && monomial.contains(&known[0]))
            .filter_map(|known| Some((known.clone(), quotient(monomial, known)?)));
        let best = splits.max_by_key(|(known, rest)| (is_known(rest), known.len()));
        let pairs = monomial.chunk_by(|a, b| a == b);
        let root: Monomial = pairs.flat_map(|x| &x[..x.len() / 2]).copied().collect();
        let (a, b) = match best {
            _ if 2 * root.len() == monomial.len() && is_known(&root) => (root.clone(), root),
            Some(split) => split,
            None => {
                // A square is the likeliest to serve again, and amplitudes multiply cheaply.
                let mut first = match root.first() {
                    Some(&x) if monomial.len() > 2 => vec![x, x],
                    _ => monomial.to_vec(),
                };
                if first.len() == monomial.len() {
                    let last = first.iter().position(|&x| !self.steady[x]);
                    first.remove(last.unwrap_or(0));
                }
                let rest = quotient(monomial, &first).expect("it is a part of the monomial");
                (first, rest)
            }
        };
        let (a, b) = (self.product(&a), self.product(&b));
        let register = self.push(Operation::Mul(a, b));
        self.products.insert(monomial.to_vec(), register);
        register
    }

    /// Terms of equal weight share its multiplication. The common divisor and the sign stay outside.
    fn sum(&mut self, mut summands: Vec<Multiple>, constant: i128) -> Option<Multiple> {
        summands.sort_by_key(|&(_, register)| (self.steady[register], register));
        let divisor = summands.iter().fold(constant, |d, term| gcd(d, term.0));
        let divisor = divisor * summands.first()?.0.signum();
        let mut total = None;
        while let Some(&(weight, mut group)) = summands.first() {
            let alike = summands.extract_if(.., |term| term.0.abs() == weight.abs());
            for (own, register) in alike.skip(1) {
                group = self.signed_sum(group, own == weight, register);
            }
            let weight = weight / divisor;
            let term = self.push(Operation::Scale(group, weight.abs() as f64));
            total = Some(total.map_or(term, |total| self.signed_sum(total, weight > 0, term)));
        }
        Some(match constant / divisor {
            0 => (divisor, total?),
            term => (divisor, self.push(Operation::Shift(total?, term as f64))),
        })
    }

    fn signed_sum(&mut self, a: Register, adds: bool, b: Register) -> Register {
        self.push(match adds {
            true => Operation::Add(a, b),
            false => Operation::Sub(a, b),
        })
    }
}
