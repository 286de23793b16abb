//! Numbers of 32 digits as the sum of two `f64`.
//!
//! Everything is inlined, so that inside [`fused`] a product is one instruction for each half.

use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// The relative error of one operation, with room for the functions.
pub(crate) const ROUNDING: f64 = 1e-31;

/// Runs `work`, which must be inlined, with the processor's fused multiply-add.
#[inline(always)]
pub(crate) fn fused<R>(work: impl FnOnce() -> R) -> R {
    fearless_simd::dispatch!(fearless_simd::Level::new(), _simd => work())
}

/// `high + low`.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub struct Wide {
    /// The nearest `f64`.
    pub high: f64,
    /// What that leaves out.
    pub low: f64,
}

impl Wide {
    /// Zero.
    pub const ZERO: Wide = Wide::new(0.0, 0.0);
    /// One.
    pub const ONE: Wide = Wide::new(1.0, 0.0);
    /// π.
    pub const PI: Wide = Wide::new(consts::PI, 1.2246467991473532e-16);
    const LN_2: Wide = Wide::new(consts::LN_2, 2.3190468138462996e-17);

    pub(crate) const fn new(high: f64, low: f64) -> Wide {
        Wide { high, low }
    }

    /// `a + b` exactly (Knuth).
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        let part = high - a;
        Wide::new(high, (a - (high - part)) + (b - part))
    }

    /// `a + b` exactly, if `a` is the larger (Dekker).
    #[inline(always)]
    fn ordered_sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        Wide::new(high, b - (high - a))
    }

    /// `self + a b`, left unnormalised so that a long sum does not wait for each rounding.
    #[inline(always)]
    pub(crate) fn plus_product(self, a: Wide, b: Wide) -> Wide {
        let rounded = a.high * b.high;
        let lost = a.high.mul_add(b.low, a.high.mul_add(b.high, -rounded));
        let sum = Wide::sum(self.high, rounded);
        Wide::new(sum.high, self.low + (sum.low + a.low.mul_add(b.high, lost)))
    }

    #[inline(always)]
    pub(crate) fn normalised(self) -> Wide {
        Wide::sum(self.high, self.low)
    }

    /// The quotient by a whole number.
    #[inline(always)]
    pub(crate) fn over(self, whole: usize) -> Wide {
        let (divisor, inverse) = (whole as f64, 1.0 / whole as f64);
        let first = self.high * inverse;
        let rest = first.mul_add(-divisor, self.high) + self.low;
        Wide::ordered_sum(first, rest * inverse)
    }

    /// The largest whole number that is no larger.
    pub fn floor(self) -> Wide {
        match self.high.floor() {
            whole if whole == self.high => Wide::sum(whole, self.low.floor()),
            whole => whole.into(),
        }
    }

    /// How far `other` is.
    pub fn distance(self, other: f64) -> f64 {
        (self - other).high.abs()
    }

    /// The root.
    pub fn sqrt(self) -> Wide {
        let root = Wide::from(self.high.sqrt());
        match root.high {
            0.0 => root,
            size => root + (self - root * root) / (2.0 * size),
        }
    }

    #[inline(always)]
    pub(crate) fn exp(self) -> Wide {
        let octaves = (self.high / consts::LN_2).round();
        let (x, mut sum) = (self - Wide::LN_2 * octaves, Wide::ONE);
        for k in (1..24).rev() {
            sum = sum * x.over(k) + 1.0;
        }
        sum * octaves.exp2()
    }

    #[inline(always)]
    pub(crate) fn ln(self) -> Wide {
        let guess = Wide::from(self.high.ln());
        let excess = self * (-guess).exp() - 1.0;
        guess + (excess - excess.high * excess.high / 2.0)
    }

    /// The sine and the cosine.
    #[inline(always)]
    pub fn sin_cos(self) -> (Wide, Wide) {
        let quarters = (self.high / consts::FRAC_PI_2).round();
        let x = self - Wide::PI * (quarters / 2.0);
        let (square, mut sin, mut cos) = (-(x * x), Wide::ONE, Wide::ONE);
        for k in (1..15).rev() {
            sin = sin * square.over(2 * k * (2 * k + 1)) + 1.0;
            cos = cos * square.over(2 * k * (2 * k - 1)) + 1.0;
        }
        let sin = sin * x;
        match quarters as i64 & 3 {
            0 => (sin, cos),
            1 => (cos, -sin),
            2 => (-sin, -cos),
            _ => (-cos, sin),
        }
    }

    /// The angle of the point `(x, self)`, by one step of Newton's method.
    pub(crate) fn atan2(self, x: Wide) -> Wide {
        let rough = Wide::from(self.high.atan2(x.high));
        let (sin, cos) = rough.sin_cos();
        rough + (self * cos - x * sin) / (x * cos + self * sin)
    }
}

impl From<f64> for Wide {
    #[inline(always)]
    fn from(high: f64) -> Wide {
        Wide::new(high, 0.0)
    }
}

impl Neg for Wide {
    type Output = Wide;
    #[inline(always)]
    fn neg(self) -> Wide {
        Wide::new(-self.high, -self.low)
    }
}

impl<T: Into<Wide>> Add<T> for Wide {
    type Output = Wide;
    #[inline(always)]
    fn add(self, other: T) -> Wide {
        let other = other.into();
        let sum = Wide::sum(self.high, other.high);
        Wide::sum(sum.high, sum.low + (self.low + other.low))
    }
}

impl<T: Into<Wide>> Sub<T> for Wide {
    type Output = Wide;
    #[inline(always)]
    fn sub(self, other: T) -> Wide {
        self + -other.into()
    }
}

impl<T: Into<Wide>> Mul<T> for Wide {
    type Output = Wide;
    #[inline(always)]
    fn mul(self, other: T) -> Wide {
        let other = other.into();
        let high = self.high * other.high;
        let lost = (self.high).mul_add(other.low, self.high.mul_add(other.high, -high));
        Wide::ordered_sum(high, self.low.mul_add(other.high, lost))
    }
}

impl<T: Into<Wide>> Div<T> for Wide {
    type Output = Wide;
    #[inline(always)]
    fn div(self, other: T) -> Wide {
        let other = other.into();
        let first = self.high / other.high;
        Wide::sum(first, (self - other * first).high / other.high)
    }
}
