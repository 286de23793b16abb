//! Rectangles of the complex plane that are symmetric about the real axis.
//!
//! One variable of a formula is given complex values, and the others range over real intervals. A bounded
//! result proves the formula analytic in that variable, and bounds its imaginary part. A ball cannot: it
//! would spread a wide real range into the imaginary direction too.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::{Add, Div, Mul, Neg};

use super::ball::{Ball, Function, Inverse, ROUNDING};

/// Covers the few roundings, and the library's functions, between two calls of [`Region::new`].
const OUTWARD: f64 = 32.0 * ROUNDING;
/// Anything larger counts as unbounded, as it does for the amplitudes of a drive.
const LARGEST: f64 = 1e305;
/// Up to this angle its rounding cannot hide a crest of the cosine by more than `OUTWARD`.
const LARGEST_ANGLE: f64 = 1e6;

/// How a value depends on the complex variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Dependence {
    None,
    Affine,
    Analytic,
    /// A pole, a kink or a branch point may lie inside.
    Unbounded,
}

/// The numbers with `low ≤ Re z ≤ high` and `|Im z| ≤ height`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Region {
    low: f64,
    high: f64,
    pub(crate) height: f64,
    pub(crate) dependence: Dependence,
}

impl From<Ball> for Region {
    /// The real numbers in a ball.
    fn from(Ball { mid, radius }: Ball) -> Region {
        let point = Region {
            low: mid,
            high: mid,
            ..Region::ZERO
        };
        match radius == 0.0 && mid.abs() < LARGEST {
            true => point,
            false => Region::real(mid - radius, mid + radius),
        }
    }
}

impl Region {
    pub(crate) const ZERO: Region = Region {
        low: 0.0,
        high: 0.0,
        height: 0.0,
        dependence: Dependence::None,
    };
    const UNBOUNDED: Region = Region {
        low: f64::NEG_INFINITY,
        high: f64::INFINITY,
        height: f64::INFINITY,
        dependence: Dependence::Unbounded,
    };

    /// From bounds that were computed in `f64`.
    pub(crate) fn new(low: f64, high: f64, height: f64, dependence: Dependence) -> Region {
        let margin = |x: f64| OUTWARD * x.abs() + f64::MIN_POSITIVE;
        let height = match dependence {
            Dependence::None => 0.0,
            Dependence::Unbounded => f64::INFINITY,
            _ => height + margin(height),
        };
        match low.abs() < LARGEST && high.abs() < LARGEST && height < LARGEST {
            true => Region {
                low: low - margin(low),
                high: high + margin(high),
                height,
                dependence,
            },
            false => Region::UNBOUNDED,
        }
    }

    pub(crate) fn real(low: f64, high: f64) -> Region {
        Region::new(low, high, 0.0, Dependence::None)
    }

    /// The greatest `|Re z|`.
    pub(crate) fn most(self) -> f64 {
        self.high.max(-self.low)
    }

    /// The least `|Re z|`.
    pub(crate) fn least(self) -> f64 {
        self.low.max(-self.high).max(0.0)
    }

    pub(crate) fn real_part(self) -> Ball {
        match self.low == self.high {
            true => Ball::exact(self.low),
            false => Ball::spanning(self.low, self.high),
        }
    }

    /// The values of a function that is not affine.
    fn curved(self, (low, high): (f64, f64), height: f64) -> Region {
        let dependence = match self.dependence {
            Dependence::Affine => Dependence::Analytic,
            other => other,
        };
        Region::new(low, high, height, dependence)
    }

    /// The same from its range on the real axis, and a bound `1/room` on its derivative.
    fn with_slope(self, (low, high): (f64, f64), room: f64) -> Region {
        let change = match self.dependence {
            Dependence::None => 0.0,
            _ if room > 0.0 => self.height / room * (1.0 + OUTWARD),
            _ => return Region::UNBOUNDED,
        };
        let real = Region::real(low, high);
        self.curved((real.low - change, real.high + change), change)
    }

    /// The range of `cos x` and of `sin x` over the real part.
    fn waves(self) -> [(f64, f64); 2] {
        let (at_low, at_high) = (self.low.sin_cos(), self.high.sin_cos());
        [(at_low.1, at_high.1, 0.0), (at_low.0, at_high.0, 0.5)].map(|(a, b, shift)| {
            let [first, last] = [self.low, self.high].map(|x| (x / PI - shift).floor());
            match last - first {
                _ if self.most() > LARGEST_ANGLE => (-1.0, 1.0),
                0.0 => (a.min(b), a.max(b)),
                1.0 if last % 2.0 == 0.0 => (a.min(b), 1.0),
                1.0 => (-1.0, a.max(b)),
                _ => (-1.0, 1.0),
            }
        })
    }

    /// `self²`, which knows that its factors are one number.
    pub fn squared(self) -> Region {
        if self == Region::ZERO {
            return self;
        }
        let (least, most, height) = (self.least(), self.most(), self.height);
        let low = least * least * (1.0 - OUTWARD) - height * height * (1.0 + OUTWARD);
        self.curved((low, most * most), 2.0 * most * height)
    }

    fn inverse(self) -> Region {
        let (least, most, height) = (self.least(), self.most(), self.height);
        let real = |x: f64| (x + height * (height / x)).recip();
        let size = (real(least).min(real(most)), least.recip());
        let positive = self.curved(size, height / least / least);
        if self.low > 0.0 { positive } else { -positive }
    }

    /// `function(self)`. `sign` and `abs` are continued from the side on which the real part lies.
    pub fn apply(self, function: Function) -> Region {
        let (low, high, y) = (self.low, self.high, self.height);
        let is_fixed = self.dependence == Dependence::None;
        let size = |(low, high): (f64, f64)| high.max(-low);
        // `f(x) cos y`, and the bound on `g(x) sin y`.
        let turning = |range, other: f64| {
            self.curved(product(range, (y.min(PI).cos(), 1.0)), other * y.min(1.0))
        };
        match function {
            _ if self.dependence == Dependence::Unbounded => self,
            _ if low == high => self.real_part().apply(function).into(),
            Function::Sin | Function::Cos => {
                let (waves, own) = (self.waves(), usize::from(function == Function::Sin));
                let height = size(waves[1 - own]) * y.sinh();
                self.curved(product(waves[own], (1.0, y.cosh())), height)
            }
            Function::Exp => turning((low.exp(), high.exp()), high.exp()),
            Function::Sinh => turning((low.sinh(), high.sinh()), self.most().cosh()),
            Function::Cosh => turning(
                (self.least().cosh(), self.most().cosh()),
                self.most().sinh(),
            ),
            // |cosh z|² = sinh² x + cos² y.
            Function::Tanh => self.with_slope(
                (low.tanh(), high.tanh()),
                self.least().sinh().powi(2) + if y < FRAC_PI_2 { y.cos().powi(2) } else { 0.0 },
            ),
            Function::Atan => self.apply_inverse(Inverse::Atan),
            Function::Log => self.with_slope((low.ln(), high.ln()), low),
            Function::Sqrt => self.with_slope((low.max(0.0).sqrt(), high.sqrt()), 2.0 * low.sqrt()),
            Function::Sign if self.least() > 0.0 => Ball::exact(low.signum()).into(),
            Function::Abs if low > 0.0 => self,
            Function::Abs if high < 0.0 => -self,
            Function::Sign if is_fixed => Region::real(-1.0, 1.0),
            Function::Abs if is_fixed => Region::real(0.0, self.most()),
            Function::Sign | Function::Abs => Region::UNBOUNDED,
        }
    }

    /// `function(self)`.
    pub fn apply_inverse(self, function: Inverse) -> Region {
        let real = Region::from(self.real_part().apply_inverse(function));
        // Lower bounds on |1 − z²| and on |1 + z²|.
        let inside = (1.0 - self.most()) * (1.0 + self.most());
        let beside = (1.0 - self.height) * (1.0 + self.height);
        let room = match function {
            _ if self.dependence == Dependence::None => return real,
            Inverse::Asin | Inverse::Acos => inside.sqrt(),
            Inverse::Atanh => inside,
            Inverse::Atan => beside.max(self.least().powi(2)),
            Inverse::Asinh => beside.sqrt().max(self.least()),
            Inverse::Acosh => (self.low - 1.0).sqrt() * (self.low + 1.0).sqrt(),
            Inverse::Cbrt => 3.0 * self.least().cbrt().powi(2),
        };
        self.with_slope((real.low, real.high), room)
    }

    /// `self` to the power `exponent`.
    pub fn pow(self, exponent: Region) -> Region {
        match self.dependence.max(exponent.dependence) {
            Dependence::None => self.real_part().pow(exponent.real_part()).into(),
            _ => (exponent * self.apply(Function::Log)).apply(Function::Exp),
        }
    }

    /// `above` where this region, a sign, is positive, and else `below`.
    pub fn choose(self, above: Region, below: Region) -> Region {
        match self.dependence {
            Dependence::None if self.low > 0.0 => above,
            Dependence::None if self.high <= 0.0 => below,
            Dependence::None => Region::new(
                above.low.min(below.low),
                above.high.max(below.high),
                above.height.max(below.height),
                above.dependence.max(below.dependence),
            ),
            _ => Region::UNBOUNDED,
        }
    }

    /// The remainder of `self/divisor` that has the sign of `divisor`.
    pub fn modulo(self, divisor: Region) -> Region {
        let quotient = self / divisor;
        match quotient.low.floor() {
            whole if whole == quotient.high.floor() => {
                self + -(Region::from(Ball::exact(whole)) * divisor)
            }
            _ if quotient.dependence == Dependence::None => Region::real(0.0, 1.0) * divisor,
            _ => Region::UNBOUNDED,
        }
    }

    /// `ν/(1 − e^(−ν/kT))` for `ν = self`. It is taken for real values only.
    pub fn thermal(self, temperature: Region) -> Region {
        match self.dependence.max(temperature.dependence) {
            Dependence::None => self.real_part().thermal(temperature.real_part()).into(),
            _ => Region::UNBOUNDED,
        }
    }

    /// The angle of the point `(x, self)`.
    pub fn atan2(self, x: Region) -> Region {
        match self.dependence.max(x.dependence) {
            Dependence::None => self.real_part().atan2(x.real_part()).into(),
            _ if x.low > 0.0 => (self / x).apply_inverse(Inverse::Atan),
            _ => {
                let right_angle = Region::from(Ball::rounded(FRAC_PI_2));
                self.apply(Function::Sign) * right_angle + -(x / self).apply_inverse(Inverse::Atan)
            }
        }
    }
}

/// The product of two real intervals.
fn product((a, b): (f64, f64), (c, d): (f64, f64)) -> (f64, f64) {
    let [p, q, r, s] = [a * c, a * d, b * c, b * d];
    (p.min(q).min(r.min(s)), p.max(q).max(r.max(s)))
}

impl Neg for Region {
    type Output = Region;
    fn neg(self) -> Region {
        Region {
            low: -self.high,
            high: -self.low,
            ..self
        }
    }
}

impl Add for Region {
    type Output = Region;
    fn add(self, other: Region) -> Region {
        if self.low == self.high && self == -other {
            return Region::ZERO;
        }
        let (low, high) = (self.low + other.low, self.high + other.high);
        let dependence = self.dependence.max(other.dependence);
        Region::new(low, high, self.height + other.height, dependence)
    }
}

impl Mul for Region {
    type Output = Region;
    fn mul(self, other: Region) -> Region {
        let dependence = match (self.dependence, other.dependence) {
            (Dependence::Unbounded, _) | (_, Dependence::Unbounded) => return Region::UNBOUNDED,
            _ if self == Region::ZERO || other == Region::ZERO => return Region::ZERO,
            (Dependence::None, one) | (one, Dependence::None) => one,
            _ => Dependence::Analytic,
        };
        let (low, high) = product((self.low, self.high), (other.low, other.high));
        let real = Region::real(low, high);
        let imaginary = self.height * other.height * (1.0 + OUTWARD);
        let height = self.most() * other.height + self.height * other.most();
        Region::new(
            real.low - imaginary,
            real.high + imaginary,
            height,
            dependence,
        )
    }
}

impl Div for Region {
    type Output = Region;
    #[allow(clippy::suspicious_arithmetic_impl)]
    fn div(self, other: Region) -> Region {
        self * other.inverse()
    }
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;

    type Pair = (
        fn(Region, Region) -> Region,
        fn(Complex64, f64) -> Complex64,
    );

    /// The second operand is real.
    const OPERATIONS: [Pair; 22] = [
        (|z, x| z * (z + x), |z, x| z * (z + x)),
        (|z, x| x / z, |z, x| x / z),
        (|z, _| z.squared(), |z, _| z * z),
        (|z, x| z.pow(x), |z, x| z.powf(x)),
        (|z, x| x.pow(z), |z, x| z.expf(x)),
        (|z, x| (z * x).apply(Function::Sin), |z, x| (z * x).sin()),
        (|z, x| (z + x).apply(Function::Cos), |z, x| (z + x).cos()),
        (|z, _| z.apply(Function::Exp), |z, _| z.exp()),
        (|z, _| z.apply(Function::Log), |z, _| z.ln()),
        (|z, _| z.apply(Function::Sqrt), |z, _| z.sqrt()),
        (|z, _| z.apply(Function::Sinh), |z, _| z.sinh()),
        (|z, _| z.apply(Function::Cosh), |z, _| z.cosh()),
        (|z, _| z.apply(Function::Tanh), |z, _| z.tanh()),
        (|z, _| z.apply(Function::Abs), |z, _| z * z.re.signum()),
        (|z, _| z.apply_inverse(Inverse::Asin), |z, _| z.asin()),
        (|z, _| z.apply_inverse(Inverse::Acos), |z, _| z.acos()),
        (|z, _| z.apply_inverse(Inverse::Atan), |z, _| z.atan()),
        (|z, _| z.apply_inverse(Inverse::Asinh), |z, _| z.asinh()),
        (|z, _| z.apply_inverse(Inverse::Acosh), |z, _| z.acosh()),
        (|z, _| z.apply_inverse(Inverse::Atanh), |z, _| z.atanh()),
        (
            |z, _| z.apply_inverse(Inverse::Cbrt),
            |z, _| (z * z.re.signum()).cbrt() * z.re.signum(),
        ),
        (
            |z, x| z.atan2(x),
            |z, x| (z / x).atan() + if x > 0.0 { 0.0 } else { PI * z.re.signum() },
        ),
    ];

    #[test]
    fn results_hold_the_values_at_points_of_the_operands() {
        let mut rng = fastrand::Rng::with_seed(11);
        for (index, (on_regions, on_numbers)) in OPERATIONS.into_iter().enumerate() {
            let mut bounded = 0;
            for _ in 0..2000 {
                let [a, b] = [(); 2].map(|()| 8.0 * rng.f64() - 4.0);
                let [width, other, height] = [(); 3].map(|()| 10f64.powf(0.7 - 3.0 * rng.f64()));
                let z = Region::new(a, a + width, height, Dependence::Affine);
                let got = on_regions(z, Region::real(b, b + other));
                if got.dependence == Dependence::Unbounded {
                    continue;
                }
                bounded += 1;
                for _ in 0..20 {
                    let [p, q, r] = [(); 3].map(|()| (2.0 * rng.f64() - 0.5).clamp(0.0, 1.0));
                    let z = Complex64::new(a + p * width, q * height);
                    let want = on_numbers(z, b + r * other);
                    // The complex functions of `num_complex` round too.
                    let slack = 1e-12 * (1.0 + want.norm());
                    assert!(
                        (got.low - slack..=got.high + slack).contains(&want.re)
                            && want.im.abs() <= got.height + slack,
                        "operation {index} at {z}: {want} is not in {got:?}"
                    );
                }
            }
            assert!(bounded > 200, "operation {index}: {bounded}");
        }
    }

    #[test]
    fn kinks_jumps_and_poles_are_unbounded() {
        let z = Region::new(-0.1, 2.0, 1e-9, Dependence::Affine);
        let kinked = [Function::Abs, Function::Sign, Function::Sqrt, Function::Log];
        let results = kinked.map(|function| z.apply(function));
        for result in results.into_iter().chain([z.inverse(), z.atan2(-z)]) {
            assert_eq!(result * Region::ZERO, Region::UNBOUNDED);
        }
    }
}
