//! Taylor series in a variable that runs from −1 to 1 over a stretch, each with an estimate of its
//! rounding error. A constant has one term.

use crate::number::{ROUNDING, Wide};

pub(crate) const MOST_TERMS: usize = 28;
/// The most that the argument of `exp` or `sin` may change by. Past it, small terms could hide a pulse.
const MOST_CHANGE: f64 = 4.0;
/// Below `e` to this power the low half of a number underflows.
const LEAST_EXPONENT: f64 = -600.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Series {
    all: [Wide; MOST_TERMS],
    len: usize,
    /// How far the function may be from the series, apart from the terms past the last.
    pub(crate) noise: f64,
    /// `Σ|a_k|`.
    pub(crate) size: f64,
    /// Some part had no good series, and is in `noise` whole. A shorter stretch would do better.
    pub(crate) rough: bool,
}

/// `Σ a_j b_(k−j)` over the terms that both have.
#[inline(always)]
fn convolution(a: &[Wide], b: &[Wide], k: usize) -> Wide {
    let mut sum = Wide::ZERO;
    for j in (k + 1).saturating_sub(b.len())..a.len().min(k + 1) {
        sum = sum.plus_product(a[j], b[k - j]);
    }
    sum.normalised()
}

impl Series {
    #[inline(always)]
    pub(crate) fn new(terms: &[Wide], noise: f64) -> Series {
        let mut series = Series::default();
        for &term in terms {
            series.push(term);
        }
        series.noise = noise;
        series
    }

    #[inline(always)]
    fn push(&mut self, term: Wide) {
        self.all[self.len] = term;
        self.len += 1;
        self.size += term.high.abs();
    }

    /// No more is known than that the function is within `noise` of zero.
    fn bounded(noise: f64) -> Series {
        Series {
            rough: true,
            ..Series::new(&[Wide::ZERO], noise)
        }
    }

    #[inline(always)]
    pub(crate) fn terms(&self) -> &[Wide] {
        &self.all[..self.len]
    }

    /// The value at the centre.
    #[inline(always)]
    pub(crate) fn value(&self) -> Wide {
        self.all[0]
    }

    /// A bound on the distance from that value.
    #[inline(always)]
    pub(crate) fn change(&self) -> f64 {
        self.terms()[1..].iter().map(|term| term.high.abs()).sum()
    }

    /// The size of the last terms of a series that was cut at `terms`.
    pub(crate) fn tail(&self, terms: usize) -> f64 {
        let last = self.terms().iter().skip(terms - 3);
        last.map(|term| term.high.abs()).sum()
    }

    /// The rounding of a sum or a product with `other`, which is none for two plain numbers.
    #[inline(always)]
    fn rounding(&self, other: &Series) -> f64 {
        match self.len + other.len == 2 && self.all[0].low == 0.0 && other.all[0].low == 0.0 {
            true => 0.0,
            false => ROUNDING,
        }
    }

    /// How many terms a function of this has.
    #[inline(always)]
    fn length_of_function(&self, terms: usize) -> usize {
        if self.len == 1 { 1 } else { terms }
    }

    #[inline(always)]
    fn derivative(&self) -> Series {
        let mut slope = Series::default();
        for k in 1..self.len {
            slope.push(self.all[k] * k as f64);
        }
        slope
    }

    /// How far the function keeps from zero, if it keeps a tenth of its value in the whole unit disc.
    #[inline(always)]
    fn clearance(&self) -> Option<f64> {
        let value = self.value().high.abs();
        Some(value - self.change() - self.noise).filter(|&least| least > 0.1 * value)
    }

    #[inline(always)]
    pub(crate) fn sum(&self, other: &Series) -> Series {
        let mut sum = Series::default();
        for k in 0..self.len.max(other.len) {
            sum.push(self.all[k] + other.all[k]);
        }
        sum.noise = self.noise + other.noise + self.rounding(other) * (self.size + other.size);
        sum
    }

    #[inline(always)]
    pub(crate) fn product(&self, other: &Series, terms: usize) -> Series {
        let (a, b) = match self.len < other.len {
            true => (self, other),
            false => (other, self),
        };
        let mut product = Series::default();
        for k in 0..terms.min(a.len + b.len - 1) {
            product.push(match a.len {
                1 => a.all[0] * b.all[k],
                _ => convolution(a.terms(), b.terms(), k),
            });
        }
        product.noise = a.noise * (b.size + b.noise) + a.size * (b.noise + a.rounding(b) * b.size);
        product
    }

    #[inline(always)]
    pub(crate) fn inverse(&self, terms: usize) -> Series {
        let Some(least) = self.clearance() else {
            return Series::bounded(f64::INFINITY);
        };
        let first = Wide::ONE / self.value();
        let mut inverse = Series::new(&[first], (self.noise / least + ROUNDING) / least);
        for k in 1..self.length_of_function(terms) {
            inverse.push(-convolution(inverse.terms(), self.terms(), k) * first);
        }
        inverse
    }

    #[inline(always)]
    pub(crate) fn exp(&self, terms: usize) -> Series {
        let (value, change) = (self.value(), self.change());
        if change > MOST_CHANGE || value.high < LEAST_EXPONENT {
            let most = value.high + change + self.noise;
            // `clamp` keeps a NaN, which says that nothing is known.
            return Series::bounded(most.clamp(LEAST_EXPONENT, f64::INFINITY).exp());
        }
        let (slope, mut exp) = (self.derivative(), Series::new(&[value.exp()], 0.0));
        for k in 1..self.length_of_function(terms) {
            exp.push(convolution(slope.terms(), exp.terms(), k - 1).over(k));
        }
        exp.noise = exp.size * (self.noise.exp_m1() + ROUNDING * (1.0 + self.size));
        exp
    }

    #[inline(always)]
    pub(crate) fn log(&self, terms: usize) -> Series {
        let Some(least) = self.clearance() else {
            return Series::bounded(f64::INFINITY);
        };
        let (slope, inverse) = (self.derivative(), self.inverse(terms));
        let mut log = Series::new(&[self.value().ln()], 0.0);
        for k in 1..self.length_of_function(terms) {
            log.push(convolution(slope.terms(), inverse.terms(), k - 1).over(k));
        }
        log.noise = self.noise / least + ROUNDING * (1.0 + log.size);
        log
    }

    /// A constant power of a function that is not negative, from `a b' = p a' b`.
    #[inline(always)]
    pub(crate) fn power(&self, exponent: &Series, terms: usize) -> Series {
        let (p, value) = (exponent.value(), self.value());
        let Some(least) = self.clearance().filter(|_| value.high > 0.0) else {
            let mut unknown = Series::bounded(match p.high > 0.0 {
                true => (self.size + self.noise).powf(p.high),
                false => f64::INFINITY,
            });
            unknown.rough = self.size > 4.0 * self.noise;
            return unknown;
        };
        let (log, inverse, slope) = (value.ln(), Wide::ONE / value, self.derivative());
        let (mut power, mut rate) = (Series::new(&[(log * p).exp()], 0.0), Series::default());
        for k in 1..self.length_of_function(terms) {
            let right = convolution(slope.terms(), power.terms(), k - 1) * p;
            let next = (right - convolution(rate.terms(), self.terms(), k - 1)) * inverse;
            rate.push(next);
            power.push(next.over(k));
        }
        let of_exponent = (exponent.noise + ROUNDING) * (1.0 + log.high.abs());
        power.noise = power.size * (p.high.abs() * self.noise / least + of_exponent);
        power
    }

    #[inline(always)]
    pub(crate) fn sin(&self, terms: usize) -> Series {
        if self.change() > MOST_CHANGE {
            return Series::bounded(1.0);
        }
        let (slope, (sin, cos)) = (self.derivative(), self.value().sin_cos());
        let noise = self.noise + ROUNDING * self.size;
        let (mut sin, mut cos) = (Series::new(&[sin], noise), Series::new(&[cos], 0.0));
        for k in 1..self.length_of_function(terms) {
            sin.push(convolution(slope.terms(), cos.terms(), k - 1).over(k));
            cos.push(-convolution(slope.terms(), sin.terms(), k - 1).over(k));
        }
        sin
    }
}
