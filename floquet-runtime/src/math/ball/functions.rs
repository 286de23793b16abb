//! The elementary functions of balls.

use std::f64::consts::{FRAC_PI_2, TAU};

use super::{Ball, ROUNDING};

/// The relative error of the system's `sin cos exp ln sqrt pow`: one unit in the last place.
const LIBRARY_ERROR: f64 = 2.0 * ROUNDING;
/// That of the hyperbolic and the inverse functions, which their libraries state as up to 2.5 units.
const COMPOSITE_ERROR: f64 = 5.0 * ROUNDING;

/// A function of one argument, for jets and for balls.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Function {
    Sin,
    Cos,
    Exp,
    Log,
    Sqrt,
    Sinh,
    Cosh,
    Tanh,
    Atan,
    Sign,
    Abs,
}

/// A monotone function that takes real constants only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Inverse {
    Asin,
    Acos,
    Atan,
    Asinh,
    Acosh,
    Atanh,
    Cbrt,
}

impl Function {
    /// Whether it is analytic on each side of zero, but not across.
    pub(crate) fn is_switch(self) -> bool {
        matches!(self, Function::Sign | Function::Abs | Function::Sqrt)
    }
}

impl Ball {
    /// `function(self)`. Across a kink or a branch point the radius covers real arguments only.
    pub fn apply(self, function: Function) -> Ball {
        let Ball { mid: m, radius: r } = self;
        // f(m + z) − f(m) = f'(m) sin z + f(m)(cos z − 1), or the same with sinh and cosh.
        let wave = |value: f64, slope: f64| {
            let half = (r / 2.0).sinh();
            (
                value,
                slope.abs() * r.sinh() + value.abs() * 2.0 * half * half,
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
            Function::Log if r < m => (m.ln(), (r / (m - r)).ln_1p()),
            Function::Log if m + r > 0.0 => ((m + r).ln(), f64::INFINITY),
            Function::Log => (m.ln(), f64::INFINITY),
            Function::Sqrt if r < m => (m.sqrt(), r / (m.sqrt() + (m - r).sqrt())),
            Function::Sqrt if m + r >= 0.0 => (m.max(0.0).sqrt(), (m + r).sqrt()),
            Function::Sqrt => (f64::NAN, f64::INFINITY),
            Function::Tanh => (m.tanh(), tanh_radius(m, r)),
            // The slope is 1/(z − i)(z + i).
            Function::Atan if r < m.hypot(1.0) => (m.atan(), r / (m.hypot(1.0) - r).powi(2)),
            Function::Atan => (m.atan(), f64::INFINITY),
            Function::Abs => return Ball::exact(m.abs()).widened(r),
            Function::Sign => {
                let mid = if m == 0.0 { 0.0 } else { m.signum() };
                let doubt = if self.straddles_zero() { 1.0 } else { 0.0 };
                return Ball::exact(mid).widened(doubt * (1.0 + mid.abs()));
            }
        };
        match function {
            _ if self == Ball::ZERO && mid.is_finite() => Ball::exact(mid),
            Function::Sinh | Function::Cosh | Function::Tanh | Function::Atan => {
                Ball::outward(mid, radius + COMPOSITE_ERROR * mid.abs())
            }
            _ => Ball::outward(mid, radius + LIBRARY_ERROR * mid.abs()),
        }
    }

    /// `function(self)`, over the real part of the ball that lies in its domain.
    pub fn apply_inverse(self, function: Inverse) -> Ball {
        const ALL: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
        // The standard library's hyperbolic inverses lose digits near the ends of their domains.
        let (function, (least, most)): (fn(f64) -> f64, _) = match function {
            Inverse::Asin => (f64::asin, (-1.0, 1.0)),
            Inverse::Acos => (f64::acos, (-1.0, 1.0)),
            Inverse::Atan => (f64::atan, ALL),
            Inverse::Asinh => (libm::asinh, ALL),
            Inverse::Acosh => (libm::acosh, (1.0, f64::INFINITY)),
            Inverse::Atanh => (libm::atanh, (-1.0, 1.0)),
            Inverse::Cbrt => (f64::cbrt, ALL),
        };
        let (low, high) = self.ends();
        if !(low <= most && high >= least) {
            return Ball::outward(f64::NAN, f64::INFINITY);
        }
        let [mid, low, high] = [self.mid, low, high].map(|x| function(x.clamp(least, most)));
        if self.radius == 0.0 && mid == 0.0 {
            return Ball::ZERO;
        }
        let error = |end: f64| (end - mid).abs() + COMPOSITE_ERROR * end.abs();
        Ball::outward(mid, error(low).max(error(high)))
    }

    /// Bounds on the real numbers in the ball.
    pub(crate) fn ends(self) -> (f64, f64) {
        let Ball { mid, radius } = self;
        match radius {
            0.0 => (mid, mid),
            _ => ((mid - radius).next_down(), (mid + radius).next_up()),
        }
    }

    /// `self` to the power `exponent`, over the real numbers in the two balls that have a real power.
    pub fn pow(self, exponent: Ball) -> Ball {
        // A base that is negative by rounding alone stands for zero, as under a root.
        let mid = match self.mid.powf(exponent.mid) {
            mid if mid.is_nan() && self.straddles_zero() => 0f64.powf(exponent.mid),
            mid => mid,
        };
        if self == Ball::ZERO && exponent.mid > exponent.radius {
            return Ball::ZERO;
        }
        if self.excludes_zero() && mid.is_normal() {
            // The most that ln|base|, and with it the logarithm of the power, can change.
            let shift = (self.radius / (self.mid.abs() - self.radius)).ln_1p();
            let change = exponent.largest() * shift + self.mid.abs().ln().abs() * exponent.radius;
            // Under a negative base each whole exponent has a sign of its own.
            if self.mid > 0.0 || exponent.radius < 1.0 {
                return Ball::outward(mid, mid.abs() * (change.exp_m1() + LIBRARY_ERROR));
            }
        }
        // The modulus is monotone in each argument, so it is largest at a corner.
        let (least, most) = Ball::exact(self.mid.abs()).widened(self.radius).ends();
        let (low, high) = exponent.ends();
        let corners = [least.max(0.0), most].map(|base| base.powf(low).max(base.powf(high)));
        Ball::outward(mid, mid.abs() + corners[0].max(corners[1]))
    }

    /// `above` if this ball, a sign, is positive, and else `below`. If it may be either, a ball that holds both.
    pub fn choose(self, above: Ball, below: Ball) -> Ball {
        if self.mid > self.radius || (above == below && self.radius.is_finite()) {
            return above;
        } else if self.mid + self.radius <= 0.0 {
            return below;
        }
        let radius = match (self.radius, above.largest() + below.largest()) {
            (..f64::INFINITY, ..f64::INFINITY) => above.radius.max(below.radius),
            _ => f64::INFINITY,
        };
        Ball::spanning(above.mid.min(below.mid), above.mid.max(below.mid)).widened(radius)
    }

    /// The remainder of `self/divisor` that has the sign of `divisor`.
    pub fn modulo(self, divisor: Ball) -> Ball {
        let quotient = self / divisor;
        if self.radius == 0.0 && divisor.radius == 0.0 && divisor.mid != 0.0 {
            // The remainder of two floats is exact.
            let rest = Ball::exact(self.mid % divisor.mid + 0.0);
            let is_opposite = rest.mid != 0.0 && (rest.mid < 0.0) != (divisor.mid < 0.0);
            return if is_opposite { rest + divisor } else { rest };
        }
        let ((low, high), whole) = (quotient.ends(), quotient.mid.floor());
        (self - Ball::exact(whole) * divisor).widened(match low.floor() == high.floor() {
            true => 0.0,
            false => divisor.largest() * quotient.radius.max(1.0),
        })
    }

    /// `ν/(1 − e^(−ν/kT))` for `ν = self`, with its limits at `ν = 0` and `kT = 0`.
    pub fn thermal(self, temperature: Ball) -> Ball {
        let (nu, scale) = (self.mid, temperature.mid.abs());
        let ratio = nu / scale;
        let mid = match ratio.abs() > ROUNDING {
            true => nu / -(-ratio).exp_m1(),
            false => scale,
        };
        // Its slopes are at most 1. For ν < 0, those of its logarithm are at most 1/kT and (1 + |ν|/kT)/kT.
        let doubt = self.radius + temperature.radius * (1.0 + ratio.abs());
        let change = match nu + self.radius < 0.0 {
            true if temperature == Ball::ZERO => return Ball::ZERO,
            true if doubt < scale => mid * (2.0 * doubt / scale + ROUNDING * ratio.abs()),
            _ => self.radius + temperature.radius,
        };
        Ball::outward(mid, change + COMPOSITE_ERROR * mid)
    }

    /// The angle in `(−π, π]` of the real point `(x, self)`.
    pub fn atan2(self, x: Ball) -> Ball {
        // Adding zero turns −0 into 0.
        let mid = (self.mid + 0.0).atan2(x.mid + 0.0);
        let distance = Ball::rounded(self.mid.hypot(x.mid));
        let sine = Ball::rounded(self.radius.hypot(x.radius)) / distance;
        let turn = match sine.largest() * super::OUTWARD {
            _ if self == Ball::ZERO && x.mid > x.radius => return Ball::ZERO,
            _ if self.radius == 0.0 && x.radius == 0.0 => 0.0,
            sine if sine < 1.0 && !(x.mid < 0.0 && self.straddles_zero()) => sine.asin(),
            _ => TAU,
        };
        Ball::outward(mid, turn + COMPOSITE_ERROR * mid.abs())
    }
}

/// From `tanh(m + z) − tanh m = sech²m tanh z / (1 + tanh m tanh z)`, or `|tanh ∓ 1|` far from zero.
fn tanh_radius(m: f64, r: f64) -> f64 {
    /// A denominator below this has lost more digits than a radius can spare.
    const LEAST_ROOM: f64 = 0.01;
    let over = |numerator: f64, room: f64| match room > LEAST_ROOM {
        true => numerator / room,
        false => f64::INFINITY,
    };
    let tail = (-2.0 * (m.abs() - r)).exp();
    let far = over(4.0 * tail, 1.0 - tail);
    if r >= FRAC_PI_2 {
        return far;
    }
    far.min(over(
        r.tan() / m.cosh().powi(2),
        1.0 - m.tanh().abs() * r.tan(),
    ))
}
