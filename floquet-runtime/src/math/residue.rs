//! Exact arithmetic modulo a prime, to decide identities between formulas.
//!
//! Each unknown stands as an arbitrary residue. Different formulas then agree with a chance of about
//! 1e-19 times their degree (Schwartz and Zippel).

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use super::ball::Function;

/// The greatest prime below 2^63 that is one more than a multiple of twice the product of `FOLDS`. So it
/// has the roots of unity for those shifts.
const PRIME: u64 = 9_186_376_420_879_257_601;
/// Its least primitive root.
const GENERATOR: Residue = Residue(101);
/// The shifts `2π/m` that are recognised: `m` is a product of these primes, to at most these powers.
#[rustfmt::skip]
pub(crate) const FOLDS: [(u64, u32); 11] =
    [(2, 6), (3, 3), (5, 2), (7, 2), (11, 1), (13, 1), (17, 1), (19, 1), (23, 1), (29, 1), (31, 1)];

#[derive(Clone, Copy, PartialEq, Hash)]
pub(crate) struct Residue(u64);

pub(crate) const ZERO: Residue = Residue(0);
pub(crate) const ONE: Residue = Residue(1);
pub(crate) const HALF: Residue = Residue(PRIME.div_ceil(2));

impl Add for Residue {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Residue((self.0 + other.0) % PRIME)
    }
}

impl Neg for Residue {
    type Output = Self;
    fn neg(self) -> Self {
        Residue((PRIME - self.0) % PRIME)
    }
}

impl Sub for Residue {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Residue {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Residue((u128::from(self.0) * u128::from(other.0) % u128::from(PRIME)) as u64)
    }
}

impl Residue {
    pub(crate) fn arbitrary(key: impl Hash) -> Residue {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        Residue(hasher.finish() % PRIME)
    }

    /// `e^(2πi/order)`.
    pub(crate) fn root_of_unity(order: u64) -> Residue {
        GENERATOR.pow((PRIME - 1) / order)
    }

    /// The binary fraction `x`.
    pub(crate) fn of(x: f64) -> Residue {
        let (fraction, exponent) = libm::frexp(x.abs());
        let digits = f64::MANTISSA_DIGITS as i32;
        let whole = Residue(libm::ldexp(fraction, digits) as u64);
        let base = if exponent < digits { HALF } else { Residue(2) };
        (if x < 0.0 { -whole } else { whole }) * base.pow(exponent.abs_diff(digits).into())
    }

    /// A value of `function` of which only the parity, and the value at zero, are known.
    pub(crate) fn apply(self, function: Function) -> Residue {
        let [even, odd] = self.even_and_odd(match function {
            Function::Cos => Function::Sin,
            Function::Sinh | Function::Cosh | Function::Tanh => Function::Exp,
            Function::Abs => Function::Sign,
            other => other,
        });
        match function {
            Function::Cos | Function::Cosh => even,
            Function::Sin => -Residue::root_of_unity(4) * odd,
            Function::Sinh | Function::Sign | Function::Atan => odd,
            Function::Exp => even + odd,
            Function::Tanh => odd * even.inverse(),
            Function::Abs => self * odd,
            Function::Sqrt if self == ZERO => ZERO,
            Function::Log if self == ONE => ZERO,
            Function::Sqrt | Function::Log => Residue::arbitrary((function, self)),
        }
    }

    pub(crate) fn pow(self, exponent: u64) -> Residue {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(ONE, |power, bit| match exponent >> bit & 1 {
            0 => power * power,
            _ => power * power * self,
        })
    }

    pub(crate) fn inverse(self) -> Residue {
        self.pow(PRIME - 2)
    }

    /// `cosh x` and `sinh x`, for an exponential of which only `e^−x = 1/e^x` is known.
    fn even_and_odd(self, function: Function) -> [Residue; 2] {
        let exponential = match self.0.min((-self).0) {
            0 => ONE,
            size => Residue::arbitrary((function, size)),
        };
        let inverse = exponential.inverse();
        [
            (exponential + inverse) * HALF,
            (exponential - inverse) * HALF * self.sign(),
        ]
    }

    /// An odd function with the values 0 and ±1.
    fn sign(self) -> Residue {
        match self.0 {
            0 => ZERO,
            value if value < HALF.0 => ONE,
            _ => -ONE,
        }
    }
}
