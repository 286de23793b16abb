//! Ball arithmetic: a real midpoint, and a radius that covers a complex disc round it.
//!
//! With tiny radii it tracks rounding errors. With wide ones it proves a drive analytic and bounded
//! near a stretch of real time. Every operation encloses its exact result for all operands in the
//! balls, rounding and underflow included; `tests.rs` checks that in higher precision.

mod functions;
#[cfg(test)]
pub(crate) mod tests;

use std::ops::{Add, Div, Mul, Neg, Sub};

pub use functions::{Function, Inverse};

/// The largest relative error of one rounding.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;
/// Covers the rounding of a radius itself. The worst is that of an exponent near 709, or 1e-13.
const OUTWARD: f64 = 1.0 + 1e-12;
/// Covers what a midpoint and a radius can lose to underflow: a few of the smallest `f64`.
const UNDERFLOW: f64 = f64::from_bits(8);

/// A number known to lie within `radius` of `mid`. An infinite radius means a pole may lie inside.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ball {
    /// The computed value.
    pub mid: f64,
    /// The bound on its distance from the true one.
    pub radius: f64,
}

/// `a + b − fl(a + b)`, exactly (Knuth's two-sum).
#[inline]
pub(crate) fn sum_error(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let part = sum - a;
    (a - (sum - part)) + (b - part)
}

impl Ball {
    /// Zero.
    pub const ZERO: Ball = Ball::exact(0.0);
    /// π.
    pub const PI: Ball = Ball::rounded(std::f64::consts::PI);

    /// Exactly `mid`.
    #[inline]
    pub const fn exact(mid: f64) -> Ball {
        Ball { mid, radius: 0.0 }
    }

    /// A number whose nearest `f64` is `mid`.
    pub const fn rounded(mid: f64) -> Ball {
        Ball::outward(mid, ROUNDING * mid.abs())
    }

    /// The ball of an inexact result, whose `radius` was itself computed in `f64`.
    #[inline]
    pub(crate) const fn outward(mid: f64, radius: f64) -> Ball {
        let radius = if radius >= f64::MIN_POSITIVE {
            radius * OUTWARD
        } else if radius >= 0.0 {
            radius * OUTWARD + UNDERFLOW
        } else {
            // NaN: 0 × ∞ arises next to a pole.
            f64::INFINITY
        };
        Ball { mid, radius }
    }

    /// A ball that holds the real numbers from `low` to `high`.
    pub(crate) fn spanning(low: f64, high: f64) -> Ball {
        let mid = 0.5 * low + 0.5 * high;
        Ball::outward(mid, (high - mid).max(mid - low))
    }

    /// The same midpoint, with `more` added to the radius.
    #[inline]
    pub(crate) fn widened(self, more: f64) -> Ball {
        Ball {
            mid: self.mid,
            radius: self.radius + more,
        }
    }

    /// A bound on the modulus.
    #[inline]
    pub(crate) fn largest(self) -> f64 {
        self.mid.abs() + self.radius
    }

    /// Whether the ball is sure not to hold zero.
    #[inline]
    pub(crate) fn excludes_zero(self) -> bool {
        self.mid.abs() > self.radius
    }

    /// Whether the ball holds zero and other numbers too.
    pub(crate) fn straddles_zero(self) -> bool {
        self.radius > 0.0 && self.mid.abs() <= self.radius
    }

    /// Whether it is exactly zero or exactly a power of two, so that a product with it does not round.
    #[inline]
    fn scales_exactly(self) -> bool {
        const MANTISSA: u64 = (1 << (f64::MANTISSA_DIGITS - 1)) - 1;
        self.radius == 0.0 && self.mid.to_bits() & MANTISSA == 0
    }

    /// Whether `quotient` times this midpoint is exactly that of `dividend`. What is left over could underflow
    /// for a tiny one.
    #[inline(never)]
    fn divides(self, dividend: Ball, quotient: f64) -> bool {
        dividend.mid.abs() > super::TINY.sqrt() && quotient.mul_add(self.mid, -dividend.mid) == 0.0
    }
}

impl Neg for Ball {
    type Output = Ball;
    #[inline]
    fn neg(self) -> Ball {
        Ball {
            mid: -self.mid,
            radius: self.radius,
        }
    }
}

impl Add for Ball {
    type Output = Ball;
    #[inline]
    fn add(self, other: Ball) -> Ball {
        let mid = self.mid + other.mid;
        match self.radius + other.radius + sum_error(self.mid, other.mid).abs() {
            0.0 => Ball::exact(mid),
            radius => Ball::outward(mid, radius),
        }
    }
}

impl Sub for Ball {
    type Output = Ball;
    #[inline]
    fn sub(self, other: Ball) -> Ball {
        self + -other
    }
}

impl Mul for Ball {
    type Output = Ball;
    #[inline]
    fn mul(self, other: Ball) -> Ball {
        let mid = self.mid * other.mid;
        let radius = self.mid.abs() * other.radius + self.radius * other.largest();
        if self.scales_exactly() || other.scales_exactly() {
            let exact_operands = self.radius == 0.0 && other.radius == 0.0;
            let in_range = mid.is_normal() && (radius.is_normal() || exact_operands);
            if in_range || (mid + radius == 0.0 && (self == Ball::ZERO || other == Ball::ZERO)) {
                return Ball { mid, radius };
            }
        }
        Ball::outward(mid, radius + ROUNDING * mid.abs())
    }
}

impl Div for Ball {
    type Output = Ball;
    #[inline]
    fn div(self, other: Ball) -> Ball {
        let mid = self.mid / other.mid;
        if !other.excludes_zero() {
            return Ball::outward(mid, f64::INFINITY);
        }
        if self == Ball::ZERO || (self.radius + other.radius == 0.0 && other.divides(self, mid)) {
            return Ball::exact(mid);
        }
        let room = other.mid.abs() - other.radius;
        // A quotient that underflowed is still below the smallest normal number.
        let size = mid.abs().max(f64::MIN_POSITIVE);
        let radius = self.radius / room + size * (other.radius / room + ROUNDING);
        Ball::outward(mid, radius)
    }
}
