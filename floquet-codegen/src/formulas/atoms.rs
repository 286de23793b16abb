//! The indivisible factors of formulas, their derivatives in `t`, and the identities among them.

use super::sum::Sum;
use crate::graph::Function;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Atom {
    /// A number that is better shown in decimals.
    Numeral(String),
    Constant(String),
    Frequency,
    Time,
    Call(Function, Sum),
    /// `pow` or `atan2`, of constants.
    Binary(&'static str, Sum, Sum),
    /// A sum in brackets, as a denominator needs.
    Group(Sum),
    /// A function of time known by name, or its derivative with so many primes.
    Unknown(String, usize),
    /// A name for a function of time whose derivative is at hand.
    Abbreviation(String),
}

#[derive(Clone)]
struct Entry {
    atom: Atom,
    slope: Option<Sum>,
    /// How many atoms it holds when written out.
    size: usize,
}

#[derive(Clone, Default)]
pub(super) struct Atoms(Vec<Entry>);

/// With more atoms a model is not written out. Every parameter fits, and as many functions again.
const MOST_ATOMS: usize = 160;
/// The most atoms within one: more than a line shows. It bounds every recursion on atoms.
const LARGEST_ATOM: usize = 60;

impl Atoms {
    pub fn get(&self, index: usize) -> &Atom {
        &self.0[index].atom
    }

    fn find(&self, atom: &Atom) -> Option<usize> {
        self.0.iter().position(|entry| entry.atom == *atom)
    }

    fn size(&self, sum: &Sum) -> usize {
        sum.0
            .keys()
            .flat_map(|monomial| monomial.factors())
            .map(|(atom, _)| self.0[atom].size)
            .sum()
    }

    pub fn index(&mut self, atom: Atom) -> Option<usize> {
        self.find(&atom).or_else(|| {
            let size = 1 + match &atom {
                Atom::Call(_, x) | Atom::Group(x) => self.size(x),
                Atom::Binary(_, x, y) => self.size(x) + self.size(y),
                _ => 0,
            };
            (size <= LARGEST_ATOM && self.0.len() < MOST_ATOMS).then(|| {
                self.0.push(Entry {
                    atom,
                    slope: None,
                    size,
                });
                self.0.len() - 1
            })
        })
    }

    pub fn sum(&mut self, atom: Atom) -> Option<Sum> {
        Some(Sum::atom(self.index(atom)?, 1))
    }

    pub fn set_slope(&mut self, index: usize, slope: Sum) {
        self.0[index].slope = Some(slope);
    }

    pub fn call(&mut self, function: Function, argument: &Sum) -> Option<Sum> {
        let negative = argument
            .0
            .values()
            .all(|coefficient| *coefficient.numer() < 0);
        let mirrored = Atom::Call(function, argument.neg());
        match function.parity() {
            Some(parity) if negative || self.find(&mirrored).is_some() => {
                self.sum(mirrored)?.times(parity, 1)
            }
            _ => self.sum(Atom::Call(function, argument.clone())),
        }
    }

    pub fn reciprocal(&mut self, sum: &Sum) -> Option<Sum> {
        sum.reciprocal().or_else(|| {
            let (factor, rest) = sum.factored()?;
            factor.mul(&self.sum(Atom::Group(rest))?)?.reciprocal()
        })
    }

    /// `d/dt`.
    pub fn derivative(&mut self, sum: &Sum) -> Option<Sum> {
        let mut derivative = Sum::default();
        for (monomial, coefficient) in &sum.0 {
            for (atom, power) in monomial.factors() {
                let outer = Sum::term(monomial, *coefficient)
                    .mul(&Sum::atom(atom, -1))?
                    .times(power.into(), 1)?;
                derivative = derivative.add(&outer.mul(&self.slope(atom)?)?)?;
            }
        }
        Some(derivative)
    }

    fn slope(&mut self, index: usize) -> Option<Sum> {
        if self.0[index].slope.is_none() {
            let slope = match self.get(index).clone() {
                Atom::Time => Sum::one(),
                Atom::Group(x) => self.derivative(&x)?,
                Atom::Unknown(name, primes) => self.sum(Atom::Unknown(name, primes + 1))?,
                Atom::Call(function, x) => match self.derivative(&x)? {
                    inner if inner.is_zero() => inner,
                    inner => self.outer_derivative(function, &x, index)?.mul(&inner)?,
                },
                _ => Sum::default(),
            };
            self.set_slope(index, slope);
        }
        self.0[index].slope.clone()
    }

    /// `function'(x)`, where atom `index` is `function(x)`. Kinks and jumps are left out.
    fn outer_derivative(&mut self, function: Function, x: &Sum, index: usize) -> Option<Sum> {
        match function {
            Function::Sin => self.call(Function::Cos, x),
            Function::Cos => Some(self.call(Function::Sin, x)?.neg()),
            Function::Sinh => self.call(Function::Cosh, x),
            Function::Cosh => self.call(Function::Sinh, x),
            Function::Abs => self.call(Function::Sign, x),
            Function::Exp => Some(Sum::atom(index, 1)),
            Function::Log => self.reciprocal(x),
            Function::Sqrt => Sum::atom(index, -1).times(1, 2),
            Function::Tanh => Sum::one().add(&Sum::atom(index, 2).neg()),
            Function::Atan => self.reciprocal(&Sum::one().add(&x.mul(x)?)?),
            Function::Sign => Some(Sum::default()),
            _ => None,
        }
    }

    /// Uses `sin² + cos² = 1` against whichever of the two came later, and removes other squares.
    pub fn reduce(&self, sum: &Sum) -> Option<Sum> {
        let mut sum = sum.clone();
        for (index, entry) in self.0.iter().enumerate().rev() {
            let square = match &entry.atom {
                Atom::Call(wave @ (Function::Sin | Function::Cos), x) => {
                    let partner = if *wave == Function::Sin {
                        Function::Cos
                    } else {
                        Function::Sin
                    };
                    match self.find(&Atom::Call(partner, x.clone())) {
                        Some(earlier) if earlier < index => {
                            Sum::one().add(&Sum::atom(earlier, 2).neg())?
                        }
                        _ => continue,
                    }
                }
                Atom::Call(Function::Sqrt, x) => x.clone(),
                Atom::Call(Function::Abs, x) => x.mul(x)?,
                _ => continue,
            };
            sum = sum.substitute(index, 2, &square, 0)?;
        }
        Some(sum)
    }

    pub fn is_steady(&self, index: usize) -> bool {
        match self.get(index) {
            Atom::Time | Atom::Unknown(..) | Atom::Abbreviation(_) => false,
            Atom::Call(_, x) | Atom::Group(x) => {
                x.0.keys()
                    .flat_map(|monomial| monomial.factors())
                    .all(|(atom, _)| self.is_steady(atom))
            }
            _ => true,
        }
    }
}
