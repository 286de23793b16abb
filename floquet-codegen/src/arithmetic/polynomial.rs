//! Polynomials with integer coefficients, in variables that are numbered.

use std::collections::BTreeMap;
use std::ops::{Add, Mul, Sub};

/// Variables in descending order, each as often as its power.
pub(crate) type Monomial = Vec<usize>;

/// No coefficient is zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Poly(pub BTreeMap<Monomial, i128>);

pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

impl Poly {
    pub fn term(coefficient: i128, variables: &[usize]) -> Poly {
        [(variables.to_vec(), coefficient)].into_iter().collect()
    }

    pub fn variable(variable: usize) -> Poly {
        Poly::term(1, &[variable])
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn terms(&self) -> impl Iterator<Item = (&Monomial, i128)> {
        self.0.iter().map(|(monomial, &c)| (monomial, c))
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> i128 {
        self.0.values().fold(0, |divisor, &c| gcd(divisor, c))
    }

    /// The derivative, where each variable has this `slope`.
    pub fn derivative(&self, slope: impl Fn(usize) -> Poly) -> Poly {
        let mut sum = Poly::default();
        for (monomial, c) in self.terms() {
            for (place, &variable) in monomial.iter().enumerate() {
                let (before, after) = (&monomial[..place], &monomial[place + 1..]);
                let terms = slope(variable).0.into_iter();
                sum.extend(terms.map(|(own, d)| ([before, &own, after].concat(), c * d)));
            }
        }
        sum
    }

    /// The polynomial with each variable replaced by its `value`.
    pub fn substitute(&self, mut value: impl FnMut(usize) -> Poly) -> Poly {
        let product = |(monomial, c): (&Monomial, i128)| {
            let start = Poly::term(c, &[]);
            (monomial.iter()).fold(start, |product, &x| &product * &value(x))
        };
        self.terms().map(product).sum()
    }
}

impl Extend<(Monomial, i128)> for Poly {
    fn extend<I: IntoIterator<Item = (Monomial, i128)>>(&mut self, terms: I) {
        use std::collections::btree_map::Entry;
        for (mut monomial, c) in terms.into_iter().filter(|term| term.1 != 0) {
            monomial.sort_unstable_by(|a, b| b.cmp(a));
            match self.0.entry(monomial) {
                Entry::Occupied(own) if *own.get() == -c => drop(own.remove()),
                entry => *entry.or_default() += c,
            }
        }
    }
}

impl FromIterator<(Monomial, i128)> for Poly {
    fn from_iter<I: IntoIterator<Item = (Monomial, i128)>>(terms: I) -> Poly {
        let mut sum = Poly::default();
        sum.extend(terms);
        sum
    }
}

impl std::iter::Sum for Poly {
    fn sum<I: Iterator<Item = Poly>>(terms: I) -> Poly {
        terms.reduce(Poly::add).unwrap_or_default()
    }
}

impl Add for Poly {
    type Output = Poly;
    fn add(mut self, other: Poly) -> Poly {
        self.extend(other.0);
        self
    }
}

impl Sub for Poly {
    type Output = Poly;
    fn sub(self, other: Poly) -> Poly {
        self + other * -1
    }
}

impl Mul<i128> for Poly {
    type Output = Poly;
    fn mul(mut self, factor: i128) -> Poly {
        self.0.retain(|_, c| {
            *c *= factor;
            factor != 0
        });
        self
    }
}

impl Mul for &Poly {
    type Output = Poly;
    fn mul(self, other: &Poly) -> Poly {
        let row = |(a, c): (&Monomial, i128)| {
            let a = a.clone();
            (other.terms()).map(move |(b, d)| ([&a[..], b].concat(), c * d))
        };
        self.terms().flat_map(row).collect()
    }
}
