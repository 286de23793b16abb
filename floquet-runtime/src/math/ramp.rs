//! The ramp `y − k`, where `y = turns · s/2π + phase` and `k` is the whole number nearest to `y`.
//!
//! The sign of `cos πy` is +1 where `k` is even. That sign is a switch like any other, so it is proved on each
//! piece, and then tells `k` however near to an edge rounding has put `y`.

use std::f64::consts::TAU;

use super::ball::Ball;

/// `k`, if the sign of `cos πy` is `side`. It is right for `y − k` from −¾ to 1¼, which also lets the
/// side +1 stand for `k = 0` over a whole turn.
#[inline]
pub(crate) fn whole_part(y: f64, side: f64) -> f64 {
    let odd = f64::from(u8::from(side < 0.0));
    2.0 * ((y - odd) / 2.0 - 0.125).round() + odd
}

/// The slope of `y`.
pub(crate) fn slope(turns: u32) -> Ball {
    Ball::exact(f64::from(turns)) / Ball::rounded(TAU)
}

/// The ramp on the disc `s`. At an edge itself, where the side is zero, it takes its limit from the even side.
pub(crate) fn enclose(turns: u32, phase: Ball, side: Ball, s: Ball) -> Ball {
    if side.radius > 0.0 {
        return Ball::ZERO.widened(0.5 * side.radius.max(1.0));
    }
    let rise = slope(turns) * s;
    rise + (phase - Ball::exact(whole_part(rise.mid + phase.mid, side.mid)))
}
