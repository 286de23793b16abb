//! Ball arithmetic: a real midpoint, and a radius that covers a complex disc round it.
//!
//! With tiny radii it tracks rounding errors. With wide ones it proves a drive analytic and bounded
//! near a stretch of real time.

use std::ops::{Add, Div, Mul, Neg, Sub};

use crate::program::Function;

/// The largest relative error of one rounding.
pub(crate) const ROUNDING: f64 = f64::EPSILON / 2.0;

/// A number known to lie within `radius` of `mid`. An infinite radius means a pole may lie inside.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Ball {
    /// The computed value.
    pub mid: f64,
    /// The bound on its distance from the true one.
    pub radius: f64,
}

impl Ball {
    /// Zero.
    pub const ZERO: Ball = Ball::exact(0.0);
    /// π.
    pub const PI: Ball = Ball::rounded(std::f64::consts::PI);

    /// Exactly `mid`.
    pub const fn exact(mid: f64) -> Ball {
        Ball { mid, radius: 0.0 }
    }

    /// A number whose nearest `f64` is `mid`.
    pub const fn rounded(mid: f64) -> Ball {
        Ball {
            mid,
            radius: ROUNDING * mid.abs(),
        }
    }

    fn spread(mid: f64, radius: f64) -> Ball {
        // 0 × ∞ arises next to a pole.
        let radius = if radius.is_nan() {
            f64::INFINITY
        } else {
            radius
        };
        Ball {
            mid,
            radius: radius + ROUNDING * mid.abs(),
        }
    }

    /// Whether the ball holds zero and other numbers too.
    pub(crate) fn straddles_zero(self) -> bool {
        self.radius > 0.0 && self.mid.abs() <= self.radius
    }

    /// `function(self)`. Across a kink or a branch point the radius covers real arguments only.
    pub fn apply(self, function: Function) -> Ball {
        let Ball { mid: m, radius: r } = self;
        let wave = |value: f64, slope: f64| {
            (
                value,
                slope.abs() * r.sinh() + value.abs() * 2.0 * (r / 2.0).sinh().powi(2),
            )
        };
        let (mid, radius) = match function {
            Function::Sin if r == 0.0 => (m.sin(), 0.0),
            Function::Cos if r == 0.0 => (m.cos(), 0.0),
            Function::Sin => wave(m.sin(), m.cos()),
            Function::Cos => wave(m.cos(), m.sin()),
            Function::Sinh => wave(m.sinh(), m.cosh()),
            Function::Cosh => wave(m.cosh(), m.sinh()),
            Function::Exp => (m.exp(), -(m + r).exp() * (-r).exp_m1()),
            Function::Log if r < m => (m.ln(), -(-r / m).ln_1p()),
            Function::Log if m + r > 0.0 => ((m + r).ln(), f64::INFINITY),
            Function::Log => (m.ln(), f64::INFINITY),
            Function::Sqrt if r < m => (m.sqrt(), r / (m.sqrt() + (m - r).sqrt())),
            Function::Sqrt if m + r >= 0.0 => (m.max(0.0).sqrt(), (m + r).sqrt()),
            Function::Sqrt => (f64::NAN, f64::INFINITY),
            Function::Tanh => (m.tanh(), tanh_radius(m, r)),
            Function::Abs => {
                return Ball {
                    mid: m.abs(),
                    radius: r,
                };
            }
            Function::Sign => {
                let radius = if self.straddles_zero() { 2.0 } else { 0.0 };
                return Ball {
                    mid: if m == 0.0 { 0.0 } else { m.signum() },
                    radius,
                };
            }
        };
        Ball::spread(mid, radius + ROUNDING * mid.abs())
    }

    /// A real function without a rule of its own, for balls of rounding size: the radius is read
    /// off the ends.
    pub fn map(self, function: fn(f64) -> f64) -> Ball {
        let mid = function(self.mid);
        let reach = if self.radius > 0.0 {
            self.radius + f64::EPSILON * self.mid.abs()
        } else {
            0.0
        };
        // `max` skips an end that falls outside the domain.
        let change = |end: f64| (function(end) - mid).abs();
        let radius = change(self.mid - reach).max(change(self.mid + reach));
        Ball::spread(mid, radius + 2.0 * ROUNDING * mid.abs())
    }

    /// `self` to the power `exponent`, for balls of rounding size.
    pub fn pow(self, exponent: Ball) -> Ball {
        let mid = self.mid.powf(exponent.mid);
        if self.mid == 0.0 {
            return Ball::spread(
                mid,
                self.radius
                    .powf(exponent.mid.abs())
                    .min(self.radius.sqrt().sqrt()),
            );
        }
        let relative = exponent.mid.abs() * self.radius / self.mid.abs()
            + self.mid.abs().ln().abs() * exponent.radius;
        Ball::spread(mid, mid.abs() * (relative.exp_m1() + ROUNDING))
    }
}

/// From `tanh(m + z) − tanh m = sech²m tanh z / (1 + tanh m tanh z)`, or `|tanh ∓ 1|` far from zero.
fn tanh_radius(m: f64, r: f64) -> f64 {
    let tail = (-2.0 * (m.abs() - r)).exp();
    let far = if tail < 1.0 {
        4.0 * tail / (1.0 - tail)
    } else {
        f64::INFINITY
    };
    let room = 1.0 - m.tanh().abs() * r.tan();
    let near = if r < 1.5 && room > 0.0 {
        r.tan() / (m.cosh().powi(2) * room)
    } else {
        f64::INFINITY
    };
    far.min(near)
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
        Ball::spread(self.mid + other.mid, self.radius + other.radius)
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
        let radius = self.mid.abs() * other.radius + self.radius * (other.mid.abs() + other.radius);
        Ball::spread(self.mid * other.mid, radius)
    }
}

impl Div for Ball {
    type Output = Ball;
    #[inline]
    fn div(self, other: Ball) -> Ball {
        let mid = self.mid / other.mid;
        let room = other.mid.abs() - other.radius;
        if room <= 0.0 {
            return Ball {
                mid,
                radius: f64::INFINITY,
            };
        }
        Ball::spread(mid, (self.radius + mid.abs() * other.radius) / room)
    }
}
