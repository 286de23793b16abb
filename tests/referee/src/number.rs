//! Numbers of 32 digits as the sum of two `f64`. The `qd` crate has no sine, and without build flags
//! its products call a slow `fma`.

use std::f64::consts;
use std::ops::{Add, Div, Mul, Neg, Sub};

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Wide {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

/// Two halves of 26 bits, whose products are exact (Dekker).
#[inline(always)]
pub(crate) fn halves(x: f64) -> (f64, f64) {
    let spread = 134_217_729.0 * x;
    let upper = spread - (spread - x);
    (upper, x - upper)
}

impl Wide {
    pub(crate) const ZERO: Wide = Wide::new(0.0, 0.0);
    pub(crate) const ONE: Wide = Wide::new(1.0, 0.0);
    pub(crate) const PI: Wide = Wide::new(consts::PI, 1.2246467991473532e-16);
    const LN_2: Wide = Wide::new(consts::LN_2, 2.3190468138462996e-17);

    const fn new(high: f64, low: f64) -> Wide {
        Wide { high, low }
    }

    /// `a + b` exactly (Knuth).
    #[inline(always)]
    pub(crate) fn sum(a: f64, b: f64) -> Wide {
        let high = a + b;
        let part = high - a;
        Wide::new(high, (a - (high - part)) + (b - part))
    }

    pub(crate) fn sqrt(self) -> Wide {
        let root = Wide::from(self.high.sqrt());
        match root.high {
            0.0 => root,
            size => root + (self - root * root) / (2.0 * size),
        }
    }

    /// `xᵏ/k!` for `k` from 0, until it is negligible.
    fn exponential_terms(self) -> impl Iterator<Item = Wide> {
        let next = move |&(k, term): &(f64, Wide)| {
            (term.high.abs() > 1e-33).then(|| (k + 1.0, term * self / k))
        };
        std::iter::successors(Some((1.0, Wide::ONE)), next).map(|(_, term)| term)
    }

    pub(crate) fn exp(self) -> Wide {
        let octaves = (self.high / consts::LN_2).round();
        let terms = (self - Wide::LN_2 * octaves).exponential_terms();
        terms.fold(Wide::ZERO, Add::add) * octaves.exp2()
    }

    pub(crate) fn ln(self) -> Wide {
        let guess = Wide::from(self.high.ln());
        guess + self * (-guess).exp() - Wide::ONE
    }

    pub(crate) fn sin_cos(self) -> (Wide, Wide) {
        let quarters = (self.high / consts::FRAC_PI_2).round();
        // The multiples of 1, i, −1 and −i in e^(ix).
        let mut parts = [Wide::ZERO; 4];
        let terms = (self - Wide::PI * (quarters / 2.0)).exponential_terms();
        for (k, term) in (quarters.rem_euclid(4.0) as usize..).zip(terms) {
            parts[k % 4] = parts[k % 4] + term;
        }
        (parts[1] - parts[3], parts[0] - parts[2])
    }
}

impl From<f64> for Wide {
    fn from(high: f64) -> Wide {
        Wide::new(high, 0.0)
    }
}

impl Neg for Wide {
    type Output = Wide;
    fn neg(self) -> Wide {
        Wide::new(-self.high, -self.low)
    }
}

impl Add for Wide {
    type Output = Wide;
    fn add(self, other: Wide) -> Wide {
        let sum = Wide::sum(self.high, other.high);
        Wide::sum(sum.high, sum.low + (self.low + other.low))
    }
}

impl Sub for Wide {
    type Output = Wide;
    fn sub(self, other: Wide) -> Wide {
        self + -other
    }
}

impl<T: Into<Wide>> Mul<T> for Wide {
    type Output = Wide;
    fn mul(self, other: T) -> Wide {
        let other = other.into();
        let ((a, b), (c, d)) = (halves(self.high), halves(other.high));
        let high = self.high * other.high;
        let lost = ((a * c - high) + a * d + b * c) + b * d;
        Wide::sum(high, lost + (self.high * other.low + self.low * other.high))
    }
}

impl<T: Into<Wide>> Div<T> for Wide {
    type Output = Wide;
    fn div(self, other: T) -> Wide {
        let other = other.into();
        let first = self.high / other.high;
        Wide::sum(first, (self - other * first).high / other.high)
    }
}
