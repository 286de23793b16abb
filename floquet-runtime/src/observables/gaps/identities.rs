//! The symmetry of a drive that is no trigonometric polynomial, as an identity of its formula.
//!
//! The formula is evaluated exactly, modulo a prime. Amplitudes are the binary fractions that hold them,
//! `e^(is/2)` is an arbitrary residue, and a function's value is a hash of its argument that respects its
//! parity. Different formulas agree with a chance of about 1e-19 times their degree (Schwartz and Zippel),
//! however faint or brief the term in which they differ. An identity that needs more knowledge is missed.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::{Add, Mul, Neg, Sub};

use super::symmetry::Invariance;
use crate::math::quaternion::{cross, dot};
use crate::model::drive::Drive;
use crate::model::program::{Ball, Fourier, Function, Jet, Jets};

/// The greatest prime below 2^63 that is one more than a multiple of twice the product of `FOLDS`. So it
/// has the roots of unity for those shifts.
const PRIME: u64 = 9_186_376_420_879_257_601;
/// Its least primitive root.
const GENERATOR: Residue = Residue(101);
/// The shifts `2π/m` that are recognised: `m` is a product of these primes, to at most these powers.
#[rustfmt::skip]
const FOLDS: [(u64, u32); 11] =
    [(2, 6), (3, 3), (5, 2), (7, 2), (11, 1), (13, 1), (17, 1), (19, 1), (23, 1), (29, 1), (31, 1)];

#[derive(Clone, Copy, PartialEq, Hash)]
struct Residue(u64);

const ZERO: Residue = Residue(0);
const ONE: Residue = Residue(1);
const HALF: Residue = Residue(PRIME.div_ceil(2));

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
    fn arbitrary(key: impl Hash) -> Residue {
        let mut hasher = DefaultHasher::new();
        key.hash(&mut hasher);
        Residue(hasher.finish() % PRIME)
    }

    /// `e^(2πi/order)`.
    fn root_of_unity(order: u64) -> Residue {
        GENERATOR.pow((PRIME - 1) / order)
    }

    /// A ball that may or may not be zero is an unknown number.
    fn of(ball: Ball) -> Residue {
        if ball.straddles_zero() {
            return Residue::arbitrary([ball.mid, ball.radius].map(f64::to_bits));
        }
        // In units of the least subnormal number, 2^−1074.
        let (bits, hidden) = (ball.mid.abs().to_bits(), 1 << 52);
        let whole = match bits / hidden {
            0 => Residue(bits),
            exponent => Residue(hidden + bits % hidden) * Residue(2).pow(exponent - 1),
        };
        (if ball.mid < 0.0 { -whole } else { whole }) * HALF.pow(1074)
    }

    fn pow(self, exponent: u64) -> Residue {
        let bits = (0..u64::BITS - exponent.leading_zeros()).rev();
        bits.fold(ONE, |power, bit| match exponent >> bit & 1 {
            0 => power * power,
            _ => power * power * self,
        })
    }

    fn inverse(self) -> Residue {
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

/// The values of a program at one time.
struct Residues {
    /// `e^(is/2)`, its inverse, and `i`.
    phase: [Residue; 2],
    i: Residue,
    values: Vec<Residue>,
    divided_by_zero: bool,
}

impl Residues {
    fn at(&self, jet: Jet) -> Residue {
        self.values[jet.index()]
    }

    fn push(&mut self, value: Residue) -> Jet {
        self.values.push(value);
        Jet::from_index(self.values.len() as u32 - 1)
    }

    fn polynomial(&mut self, polynomial: Fourier<'_>, halves: u64) -> Jet {
        let Some((&mean, waves)) = polynomial.amplitudes.split_first() else {
            return Jet::ZERO;
        };
        let terms = polynomial.harmonics.iter().zip(waves.as_chunks::<2>().0);
        self.push(terms.fold(Residue::of(mean), |sum, (&n, wave)| {
            let [up, down] = self.phase.map(|phase| phase.pow(halves * u64::from(n)));
            let [a, b] = wave.map(Residue::of);
            sum + (a * (up + down) - self.i * b * (up - down)) * HALF
        }))
    }
}

impl Jets for Residues {
    fn order(&self) -> usize {
        0
    }

    fn constant(&mut self, value: Ball) -> Jet {
        self.push(Residue::of(value))
    }

    fn fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 2)
    }

    fn half_fourier(&mut self, polynomial: Fourier<'_>) -> Jet {
        self.polynomial(polynomial, 1)
    }

    fn sum(&mut self, terms: &[(f64, Jet)]) -> Jet {
        let term = |&(weight, a): &_| Residue::of(Ball::exact(weight)) * self.at(a);
        self.push(terms.iter().map(term).fold(ZERO, Add::add))
    }

    fn products(&mut self, terms: &[(f64, Jet, Jet)]) -> Jet {
        let term = |&(weight, a, b): &_| Residue::of(Ball::exact(weight)) * self.at(a) * self.at(b);
        self.push(terms.iter().map(term).fold(ZERO, Add::add))
    }

    fn quotient(&mut self, a: Jet, b: Jet) -> Jet {
        self.divided_by_zero |= self.at(b) == ZERO;
        self.push(self.at(a) * self.at(b).inverse())
    }

    fn apply(&mut self, function: Function, a: Jet) -> Jet {
        let x = self.at(a);
        let family = match function {
            Function::Cos => Function::Sin,
            Function::Sinh | Function::Cosh | Function::Tanh => Function::Exp,
            Function::Abs => Function::Sign,
            other => other,
        };
        let [even, odd] = x.even_and_odd(family);
        self.push(match function {
            Function::Cos | Function::Cosh => even,
            Function::Sin => -self.i * odd,
            Function::Sinh | Function::Sign => odd,
            Function::Exp => even + odd,
            Function::Tanh => odd * even.inverse(),
            Function::Abs => x * odd,
            Function::Sqrt if x == ZERO => ZERO,
            Function::Sqrt | Function::Log => Residue::arbitrary((function, x)),
        })
    }

    fn derivative(&mut self, _: Jet) -> Jet {
        unreachable!("a program takes no derivative of a jet of order 0")
    }

    fn integral(&mut self, start: Jet, _: Jet) -> Jet {
        start
    }

    fn value(&mut self, a: Jet) -> Jet {
        a
    }
}

/// The field at three arbitrary times, each shifted by the `δ` with `e^(iδ/2) = shift`.
fn fields(drive: &Drive, shift: Residue) -> Option<[[Residue; 3]; 3]> {
    let i = Residue::root_of_unity(4);
    let [a, b, c] = [0, 1, 2].map(|time| {
        let phase = Residue::arbitrary(time) * shift;
        let mut residues = Residues {
            phase: [phase, phase.inverse()],
            i,
            values: vec![ZERO],
            divided_by_zero: false,
        };
        let field = drive.program.field(&mut residues, &drive.constants);
        (!residues.divided_by_zero).then(|| field.map(|jet| residues.at(jet)))
    });
    Some([a?, b?, c?])
}

/// A shift rotates the field if it keeps the scalar and the triple product of its values at any times.
pub(super) fn invariance(drive: &Drive) -> Invariance {
    let products = |[a, b, c]: [[Residue; 3]; 3]| [dot(a, b), dot(cross(a, b), c)];
    let Some(unshifted) = fields(drive, ONE) else {
        return Invariance::Fold(1);
    };
    let rotates = |shift| fields(drive, shift).map(products) == Some(products(unshifted));
    if cross(unshifted[0], unshifted[1]) == [ZERO; 3] {
        return Invariance::Line;
    }
    if rotates(Residue::arbitrary("shift")) {
        return Invariance::EveryShift;
    }
    let factors = FOLDS.iter().filter_map(|&(prime, most)| {
        let powers = (1..=most).map(|power| prime.pow(power));
        powers
            .take_while(|m| rotates(Residue::root_of_unity(2 * m)))
            .last()
    });
    Invariance::Fold(factors.product())
}
