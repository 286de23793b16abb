//! Sums of monomials with exact coefficients. An operation that grows too large gives `None`.

use std::collections::BTreeMap;

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, One, Zero};

pub(super) type Coefficient = num_rational::Ratio<i128>;

/// No formula with more terms, or a higher power, is of use to a reader.
const MOST_TERMS: usize = 600;
const HIGHEST_POWER: i32 = 1000;
/// The most pairs of terms in a product. Like terms merge, so it is a few times `MOST_TERMS`.
const MOST_PAIRS: usize = 4 * MOST_TERMS;
/// A numerator or denominator stays below this, 30 digits, so that negating it cannot overflow.
const COEFFICIENT_LIMIT: i128 = 1 << 100;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Monomial {
    /// The power of each atom, by index, with no zero at the end. Powers may be negative.
    powers: Vec<i32>,
    /// Whether `i` is a factor.
    pub imaginary: bool,
}

impl Monomial {
    pub fn power(&self, atom: usize) -> i32 {
        self.powers.get(atom).copied().unwrap_or(0)
    }

    /// The atoms that occur, with their powers.
    pub fn factors(&self) -> impl Iterator<Item = (usize, i32)> {
        self.powers
            .iter()
            .copied()
            .enumerate()
            .filter(|&(_, power)| power != 0)
    }

    fn zip(&self, other: &Monomial, imaginary: bool, join: impl Fn(i32, i32) -> i32) -> Monomial {
        let atoms = 0..self.powers.len().max(other.powers.len());
        let mut powers: Vec<i32> = atoms
            .map(|atom| join(self.power(atom), other.power(atom)))
            .collect();
        while powers.last() == Some(&0) {
            powers.pop();
        }
        Monomial { powers, imaginary }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Sum(pub BTreeMap<Monomial, Coefficient>);

impl Sum {
    pub fn term(monomial: &Monomial, coefficient: Coefficient) -> Sum {
        Sum((!coefficient.is_zero())
            .then(|| (monomial.clone(), coefficient))
            .into_iter()
            .collect())
    }

    pub fn number(numerator: i64, denominator: i64) -> Sum {
        Sum::term(
            &Monomial::default(),
            Coefficient::new(numerator.into(), denominator.into()),
        )
    }

    pub fn one() -> Sum {
        Sum::number(1, 1)
    }

    pub fn i() -> Sum {
        Sum::term(
            &Monomial {
                powers: Vec::new(),
                imaginary: true,
            },
            Coefficient::one(),
        )
    }

    pub fn atom(atom: usize, power: i32) -> Sum {
        let mut powers = Vec::new();
        if power != 0 {
            powers.resize(atom, 0);
            powers.push(power);
        }
        Sum::term(
            &Monomial {
                powers,
                imaginary: false,
            },
            Coefficient::one(),
        )
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    fn accumulate(&mut self, monomial: Monomial, coefficient: Coefficient) -> Option<()> {
        let total = self
            .0
            .remove(&monomial)
            .unwrap_or_default()
            .checked_add(&coefficient)?;
        if !total.is_zero() {
            self.0.insert(monomial, total);
        }
        let is_small = total.numer().unsigned_abs() < COEFFICIENT_LIMIT as u128
            && *total.denom() < COEFFICIENT_LIMIT;
        (is_small && self.0.len() <= MOST_TERMS).then_some(())
    }

    pub fn add(mut self, other: &Sum) -> Option<Sum> {
        for (monomial, coefficient) in &other.0 {
            self.accumulate(monomial.clone(), *coefficient)?;
        }
        Some(self)
    }

    pub fn neg(&self) -> Sum {
        Sum(self
            .0
            .iter()
            .map(|(monomial, coefficient)| (monomial.clone(), -coefficient))
            .collect())
    }

    pub fn mul(&self, other: &Sum) -> Option<Sum> {
        if self.0.len() * other.0.len() > MOST_PAIRS {
            return None;
        }
        let mut product = Sum::default();
        for (a, p) in &self.0 {
            for (b, q) in &other.0 {
                let monomial = a.zip(b, a.imaginary != b.imaginary, |m, n| m + n);
                if monomial
                    .factors()
                    .any(|(_, power)| power.abs() > HIGHEST_POWER)
                {
                    return None;
                }
                let coefficient = if a.imaginary && b.imaginary { -p } else { *p };
                product.accumulate(monomial, coefficient.checked_mul(q)?)?;
            }
        }
        Some(product)
    }

    pub fn times(&self, numerator: i64, denominator: i64) -> Option<Sum> {
        self.mul(&Sum::number(numerator, denominator))
    }

    /// `Σ a·b`.
    pub fn dot<'a>(pairs: impl IntoIterator<Item = (&'a Sum, &'a Sum)>) -> Option<Sum> {
        pairs
            .into_iter()
            .try_fold(Sum::default(), |sum, (a, b)| sum.add(&a.mul(b)?))
    }

    /// The reciprocal of a single term.
    pub fn reciprocal(&self) -> Option<Sum> {
        let (monomial, coefficient) = self.0.first_key_value().filter(|_| self.0.len() == 1)?;
        let sign = Coefficient::from(if monomial.imaginary { -1 } else { 1 });
        let inverse = monomial.zip(monomial, monomial.imaginary, |power, _| -power);
        Some(Sum::term(&inverse, sign.checked_div(coefficient)?))
    }

    /// The greatest common factor of the terms, and what is left: a sum with no fractions.
    pub fn factored(&self) -> Option<(Sum, Sum)> {
        let mut terms = self.0.iter();
        let (mut common, mut number) = terms.next().map(|(monomial, c)| (monomial.clone(), *c))?;
        for (monomial, coefficient) in terms {
            common = common.zip(monomial, common.imaginary && monomial.imaginary, i32::min);
            let ratio = coefficient.checked_div(&number)?;
            number = number.checked_div(&Coefficient::from(*ratio.denom()))?;
        }
        let negative = self.0.values().all(|coefficient| *coefficient.numer() < 0);
        let factor = Sum::term(
            &common,
            if negative == (*number.numer() < 0) {
                number
            } else {
                -number
            },
        );
        let rest = self.mul(&factor.reciprocal()?)?;
        Some((factor, rest))
    }

    /// `self / divisor`, if that leaves no remainder.
    pub fn exact_quotient(&self, divisor: &Sum) -> Option<Sum> {
        let ((above, mut remainder), (below, divisor)) = (self.factored()?, divisor.factored()?);
        let leading = |sum: &Sum| {
            sum.0
                .last_key_value()
                .map(|(monomial, c)| Sum::term(monomial, *c))
        };
        let inverse = leading(&divisor)?.reciprocal()?;
        let mut quotient = Sum::default();
        for _ in 0..MOST_TERMS {
            let Some(top) = leading(&remainder) else {
                return quotient.mul(&above)?.mul(&below.reciprocal()?);
            };
            let step = top.mul(&inverse)?;
            if step
                .0
                .keys()
                .flat_map(Monomial::factors)
                .any(|(_, power)| power < 0)
            {
                return None;
            }
            remainder = remainder.add(&step.mul(&divisor)?.neg())?;
            quotient = quotient.add(&step)?;
        }
        None
    }

    /// Lowers the powers of `atom` towards `floor`, by `atom^step = value`.
    pub fn substitute(&self, atom: usize, step: i32, value: &Sum, floor: i32) -> Option<Sum> {
        let mut powers = vec![Sum::one()];
        let mut result = Sum::default();
        for (monomial, coefficient) in &self.0 {
            let count = ((monomial.power(atom) - floor) / step).max(0);
            while powers.len() <= count as usize {
                powers.push(powers.last()?.mul(value)?);
            }
            let lowered = Sum::term(monomial, *coefficient).mul(&Sum::atom(atom, -count * step))?;
            result = result.add(&lowered.mul(&powers[count as usize])?)?;
        }
        Some(result)
    }

    /// The lowest power of `atom` in any term.
    pub fn lowest_power(&self, atom: usize) -> i32 {
        self.0
            .keys()
            .map(|monomial| monomial.power(atom))
            .min()
            .unwrap_or(0)
    }
}
