//! Plain arithmetic: programs of sums and products, made from polynomials with little work repeated.

mod horner;
mod polynomial;
mod waves;

use std::collections::{BTreeMap, HashMap};

pub(crate) use polynomial::{Monomial, Poly, gcd};
pub(crate) use waves::Waves;

use crate::program::Register;

/// One operation on numbers. Of two operands, one that depends on time stands first.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Operation {
    /// A number that the caller supplies.
    Input(usize),
    /// The real number in this slot of the table of constants.
    Amplitude(usize),
    Add(Register, Register),
    Sub(Register, Register),
    Mul(Register, Register),
    Scale(Register, f64),
    /// A number plus a literal.
    Shift(Register, f64),
    /// Hands the result with this index to the caller. `None` is zero.
    Output(usize, Option<Register>),
}

impl Operation {
    /// The registers that it reads.
    pub fn operands(self) -> impl Iterator<Item = Register> {
        use Operation::*;
        let pair = match self {
            Input(_) | Amplitude(_) => [None, None],
            Add(a, b) | Sub(a, b) | Mul(a, b) => [Some(a), Some(b)],
            Scale(a, _) | Shift(a, _) => [Some(a), None],
            Output(_, a) => [a, None],
        };
        pair.into_iter().flatten()
    }

    /// Whether it computes, and does not only move a number.
    pub(crate) fn computes(self) -> bool {
        !matches!(self, Self::Input(_) | Self::Amplitude(_) | Self::Output(..))
    }
}

/// Straight-line code. Its values are polynomials in its registers, so that a sign or an integer factor
/// costs nothing until a sum needs it.
#[derive(Default)]
pub struct Arithmetic {
    /// The operations. The result of each is the register with its index.
    pub operations: Vec<Operation>,
    pub(crate) names: HashMap<Register, String>,
    /// For each register, whether it is made of amplitudes alone.
    steady: Vec<bool>,
    /// The register of each operation so far, by its kind and its operands.
    known: HashMap<(u8, usize, u64), Register>,
    /// The register of each product so far.
    products: BTreeMap<Monomial, Register>,
}

impl Arithmetic {
    /// The register of `operation`, which is added unless it is there already.
    fn push(&mut self, operation: Operation) -> Register {
        use Operation::*;
        let sorted = |a: Register, b: Register| match (self.steady[a], a) <= (self.steady[b], b) {
            true => (a, b),
            false => (b, a),
        };
        let (operation, key) = match operation {
            Input(index) => (operation, (0, index, 0)),
            Amplitude(slot) => (operation, (1, slot, 0)),
            Add(a, b) => (operation, (2, a, b as u64)),
            Sub(a, b) => (operation, (3, a, b as u64)),
            Mul(a, b) => {
                let (a, b) = sorted(a, b);
                (Mul(a, b), (4, a, b as u64))
            }
            Scale(a, 1.0) => return a,
            Scale(a, factor) => (operation, (5, a, factor.to_bits())),
            Shift(a, term) => (operation, (6, a, term.to_bits())),
            Output(index, _) => (operation, (7, index, 0)),
        };
        *self.known.entry(key).or_insert_with(|| {
            let is_steady = operation.operands().all(|a| self.steady[a]);
            self.steady
                .push(is_steady && !matches!(operation, Input(_)));
            self.operations.push(operation);
            self.operations.len() - 1
        })
    }

    pub(crate) fn input(&mut self, index: usize, name: &str) -> Poly {
        let register = self.push(Operation::Input(index));
        self.named(name, Poly::variable(register))
    }

    pub(crate) fn amplitude(&mut self, slot: usize, name: &str) -> Poly {
        let register = self.push(Operation::Amplitude(slot));
        self.named(name, Poly::variable(register))
    }

    /// `value` as an integer times one register, or zero.
    pub(crate) fn computed(&mut self, value: Poly) -> Poly {
        match self.horner(value) {
            Some((factor, register)) => Poly::term(factor, &[register]),
            None => Poly::default(),
        }
    }

    /// The same, with a `name` for the register unless it has one.
    pub(crate) fn named(&mut self, name: &str, value: Poly) -> Poly {
        let value = self.computed(value);
        for (monomial, _) in value.terms() {
            self.names.entry(monomial[0]).or_insert_with(|| name.into());
        }
        value
    }

    /// `factor · value` in one register, or zero.
    pub(crate) fn scaled(&mut self, value: Poly, factor: f64) -> Poly {
        let Some((own, register)) = self.horner(value) else {
            return Poly::default();
        };
        Poly::variable(self.push(Operation::Scale(register, own as f64 * factor)))
    }

    /// Makes `factor · value` the result with this `index`.
    pub(crate) fn output(&mut self, index: usize, name: &str, value: Poly, factor: f64) {
        let value = self.scaled(value, factor);
        let register = self.named(name, value).0.into_keys().next();
        self.push(Operation::Output(index, register.map(|only| only[0])));
    }

    /// How often each register is read by what the outputs need. An output counts as read once.
    pub fn uses(&self) -> Vec<usize> {
        let mut uses = vec![0; self.operations.len()];
        for (register, operation) in self.operations.iter().enumerate().rev() {
            uses[register] += usize::from(matches!(operation, Operation::Output(..)));
            if uses[register] > 0 {
                operation.operands().for_each(|a| uses[a] += 1);
            }
        }
        uses
    }
}
