//! Identities between expressions, decided without multiplying anything out.
//!
//! An expression is evaluated modulo a prime, with a fixed pseudo-random residue for each symbol
//! and each value of a function. Equal rational functions of these have equal residues; unequal
//! ones collide with a chance of about 10⁻¹⁸ times their degree (Schwartz and Zippel).

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Add, Mul};

use super::{Function, Rational};

/// Below 2⁶², so that the sum of two residues fits an `i64`, and far from any power of 2 or 10.
const PRIME: u64 = 4_206_240_862_720_218_269;

/// An expression's residues: as it stands, one period later, and with another value of `T`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint([u64; 3]);

fn random_residue(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish() % PRIME
}

fn negate(residue: u64) -> u64 {
    (PRIME - residue) % PRIME
}

/// By Euclid's algorithm. Zero gives zero.
fn invert(residue: u64) -> u64 {
    let (mut remainders, mut factors) = ((PRIME as i64, residue as i64), (0_i64, 1_i64));
    while remainders.1 != 0 {
        let quotient = remainders.0 / remainders.1;
        remainders = (remainders.1, remainders.0 - quotient * remainders.1);
        factors = (factors.1, factors.0 - quotient * factors.1);
    }
    factors.0.rem_euclid(PRIME as i64) as u64
}

impl Fingerprint {
    pub const ZERO: Fingerprint = Fingerprint([0; 3]);

    pub fn number(value: Rational) -> Self {
        let integer = |n: i64| Fingerprint([n.rem_euclid(PRIME as i64) as u64; 3]);
        integer(*value.numer()) * integer(*value.denom()).inverse()
    }

    /// A symbol that changes with neither the cycle nor the period.
    pub fn symbol(key: impl Hash) -> Self {
        Fingerprint([random_residue(key); 3])
    }

    /// A symbol that changes its sign from one cycle to the next.
    pub fn alternating(key: impl Hash) -> Self {
        let residue = random_residue(key);
        Fingerprint([residue, negate(residue), residue])
    }

    pub fn period() -> Self {
        Fingerprint(["T", "T", "another T"].map(random_residue))
    }

    fn map(self, function: impl Fn(u64) -> u64) -> Self {
        let first = function(self.0[0]);
        Fingerprint(
            self.0
                .map(|x| if x == self.0[0] { first } else { function(x) }),
        )
    }

    pub fn inverse(self) -> Self {
        self.map(invert)
    }

    /// The value of a function of which only the parity is known.
    pub fn apply(self, function: Function) -> Self {
        self.map(|x| match function.parity() {
            Some(1) => random_residue((function, x.min(negate(x)))),
            Some(_) if x > negate(x) => negate(random_residue((function, negate(x)))),
            _ => random_residue((function, x)),
        })
    }

    /// The value of a function of two arguments of which nothing is known.
    pub fn combine(self, other: Self, key: &str) -> Self {
        Fingerprint(std::array::from_fn(|n| {
            random_residue((key, self.0[n], other.0[n]))
        }))
    }

    pub fn is_periodic(self) -> bool {
        self.0[0] == self.0[1]
    }

    pub fn holds_period(self) -> bool {
        self.0[0] != self.0[2]
    }

    /// The integer, of magnitude `bound` at most, that the expression equals.
    pub fn integer(self, bound: u64) -> Option<i64> {
        match self.0[0] {
            x if self.0 != [x; 3] => None,
            x if x <= bound => Some(x as i64),
            x if negate(x) <= bound => Some(-(negate(x) as i64)),
            _ => None,
        }
    }
}

impl Add for Fingerprint {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Fingerprint(std::array::from_fn(|n| (self.0[n] + other.0[n]) % PRIME))
    }
}

impl Mul for Fingerprint {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let product = |n: usize| u128::from(self.0[n]) * u128::from(other.0[n]);
        Fingerprint(std::array::from_fn(|n| {
            (product(n) % u128::from(PRIME)) as u64
        }))
    }
}
