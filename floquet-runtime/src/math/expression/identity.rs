//! Proofs that a branch is zero at all times, as `sin s + |sin s|` is where `sin s < 0`. No enclosure
//! can show that.
//!
//! The expression is evaluated exactly, modulo a prime, at one pseudo-random time. A rounded constant,
//! or the value of a function, stands as a pseudo-random symbol. What is not identically zero comes out
//! as zero with a chance of about 10⁻¹⁸ times its degree (Schwartz and Zippel).

use std::hash::{DefaultHasher, Hash, Hasher};

use super::{Expression, Operation, Place, Polynomial, Side};
use crate::model::program::{Ball, Function};

const PRIME: u64 = 4_206_240_862_720_218_269;

fn add(a: u64, b: u64) -> u64 {
    (a + b) % PRIME
}

fn mul(a: u64, b: u64) -> u64 {
    (u128::from(a) * u128::from(b) % u128::from(PRIME)) as u64
}

fn signed(sign: f64, a: u64) -> u64 {
    if sign < 0.0 { mul(PRIME - 1, a) } else { a }
}

/// By Fermat's theorem, exponents count modulo `PRIME − 1`.
fn power(base: u64, exponent: i64) -> u64 {
    let exponent = exponent.rem_euclid(PRIME as i64 - 1);
    let step = |result, bit: u32| {
        mul(
            mul(result, result),
            if exponent >> bit & 1 == 1 { base } else { 1 },
        )
    };
    (0..i64::BITS - exponent.leading_zeros())
        .rev()
        .fold(1, step)
}

fn symbol(key: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    key.hash(&mut hasher);
    hasher.finish() % PRIME
}

/// Rounded constants count as one symbol if they agree, radius included, but for a sign and a power of
/// two. One whose midpoint is zero does not show its sign, so it gets the symbol of its `place`.
fn constant(value: Ball, place: (Place, usize)) -> u64 {
    let (fraction, exponent) = libm::frexp(value.mid.abs());
    let digits = match value {
        Ball { radius: 0.0, .. } => libm::ldexp(fraction, f64::MANTISSA_DIGITS as i32) as u64,
        Ball { mid: 0.0, .. } => return symbol(place),
        Ball { radius, .. } => symbol([fraction, libm::ldexp(radius, -exponent)].map(f64::to_bits)),
    };
    let scale = power(2, i64::from(exponent) - i64::from(f64::MANTISSA_DIGITS));
    signed(value.mid, mul(digits, scale))
}

/// With `e^(is/2)` as a symbol `z`, and `i` a root of −1, which `PRIME ≡ 5 (mod 8)` makes a power of 2.
fn polynomial(polynomial: &Polynomial, place: Place) -> u64 {
    let (z, i, half) = (
        symbol("time"),
        power(2, (PRIME as i64 - 1) / 4),
        PRIME.div_ceil(2),
    );
    let fourier = polynomial.fourier();
    fourier
        .waves()
        .fold(constant(fourier.mean(), (place, 0)), |sum, wave| {
            let halves = (2.0 * polynomial.rate * f64::from(wave.n)) as i64;
            let [up, down] = [halves, -halves].map(|n| mul(half, power(z, n)));
            let (cos, sin) = (add(up, down), mul(i, add(down, signed(-1.0, up))));
            let a = constant(wave.cos, (place, 2 * wave.n as usize));
            let b = constant(wave.sin, (place, 2 * wave.n as usize + 1));
            add(sum, add(mul(a, cos), mul(b, sin)))
        })
}

impl Expression {
    fn residues(&self, sides: &[Side]) -> Vec<u64> {
        let mut values = vec![0];
        for operation in &self.operations {
            let place = values.len();
            values.push(match *operation {
                Operation::Constant(value) => constant(value, (place, 0)),
                Operation::Polynomial(ref own) => polynomial(own, place),
                Operation::Add(a, b) => add(values[a], values[b]),
                Operation::Mul(a, b) => mul(values[a], values[b]),
                Operation::Div(a, b) => mul(values[a], power(values[b], -1)),
                Operation::Apply(function, a) => match (function, values[a]) {
                    (Function::Sin | Function::Sinh | Function::Tanh, 0) | (Function::Log, 1) => 0,
                    (Function::Cos | Function::Cosh | Function::Exp, 0) => 1,
                    key => symbol(key),
                },
                Operation::Switch(index) => match (sides[index], self.switches[index]) {
                    (Side::Zero(0.0), _) => 0,
                    (Side::Zero(_) | Side::Unknown, (function, a))
                    | (_, (function @ Function::Sqrt, a)) => symbol((function, values[a])),
                    (side, (Function::Sign, _)) => signed(side.sign(), 1),
                    (side, (_, a)) => signed(side.sign(), values[a]),
                },
            });
        }
        values
    }

    /// Whether, on this branch, the argument of a switch is sure to be zero at all times.
    pub(crate) fn argument_vanishes(&self, switch: usize, sides: &[Side]) -> bool {
        self.residues(sides)[self.switches[switch].1] == 0
    }

    /// The same for each output.
    pub(crate) fn outputs_vanish(&self, sides: &[Side]) -> [bool; 3] {
        let residues = self.residues(sides);
        self.outputs.map(|place| residues[place] == 0)
    }
}

const _: () = assert!(PRIME % 8 == 5);
