//! The values from which the jets of elementary functions start.

use super::number::Points;
use crate::math::ball::Function;
use crate::math::simd::*;

/// Up to these arguments the waves and the exponentials in lanes keep their full precision.
const WIDEST_ANGLE: f64 = 1e6;
const WIDEST_EXPONENT: f64 = 350.0;

/// `function` and its derivative at `points`, for `sin`, `exp`, `sinh`, `cosh` and `tanh`.
pub(super) fn with_slope<P: Points>(level: Level, function: Function, points: &P) -> [P; 2] {
    let widest = match function {
        Function::Sin => WIDEST_ANGLE,
        _ => WIDEST_EXPONENT,
    };
    let lanes: [_; LANES] = std::array::from_fn(|lane| points.lane(lane));
    if lanes.iter().all(|z| z.im == 0.0 && z.re.abs() <= widest) {
        let real = Block(lanes.map(|z| z.re));
        let pair = vectorised!(level, simd => in_lanes(function, real.load(simd)));
        return pair.map(|block| P::from_lanes(|lane| block.0[lane].into()));
    }
    let slope = match function {
        Function::Sin => points.apply(Function::Cos),
        Function::Sinh => points.apply(Function::Cosh),
        Function::Cosh => points.apply(Function::Sinh),
        // sech² x = 4e^(−2x)/(1 + e^(−2x))², with the sign of x that cannot overflow.
        Function::Tanh => P::from_lanes(|lane| {
            let decay = (lanes[lane] * -2f64.copysign(lanes[lane].re)).exp();
            4.0 * decay / (1.0 + decay).powi(2)
        }),
        _ => points.apply(Function::Exp),
    };
    [points.apply(function), slope]
}

#[inline(always)]
fn in_lanes<S: Simd>(function: Function, x: Lanes<S>) -> [Block; 2] {
    let (value, slope) = match function {
        Function::Sin => math::sin_cos(x),
        Function::Tanh => {
            let (decay, less_one) = math::exp_and_expm1(x.abs() * -2.0);
            let sum = decay + 1.0;
            ((less_one / sum).copysign(x), decay * 4.0 / (sum * sum))
        }
        Function::Sinh | Function::Cosh => {
            let (exp, less_one) = math::exp_and_expm1(x.abs());
            let sinh = ((less_one + less_one / exp) * 0.5).copysign(x);
            let cosh = (exp + Lanes::splat(x.simd, 1.0) / exp) * 0.5;
            match function {
                Function::Sinh => (sinh, cosh),
                _ => (cosh, sinh),
            }
        }
        _ => {
            let exp = math::exp_and_expm1(x).0;
            (exp, exp)
        }
    };
    [Block::store(value), Block::store(slope)]
}
