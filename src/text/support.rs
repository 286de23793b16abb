//! The steps that generated code and the interpreter share, beyond those of `Jets` and `Ball`.

pub use std::sync::{Arc, OnceLock};

use floquet_runtime::program::{Ball, Fourier, Jet, Jets, Part, Program};

/// A compiled model, or a part of it, as the interpreter runs it. It is made on first use.
pub fn interpreted<'a>(
    text: &'a OnceLock<Arc<dyn Program>>,
    compiled: &dyn Program,
    part: Option<Part>,
) -> &'a dyn Program {
    &**text.get_or_init(|| {
        let whole = Arc::new(super::Interpreter::new(super::check_again(compiled)));
        match part {
            Some(part) => whole.part(part).expect("the macro has printed this part"),
            None => whole,
        }
    })
}

/// `ω = 2π/T`.
#[inline]
pub fn frequency(period: Ball) -> Ball {
    Ball::rounded(std::f64::consts::TAU) / period
}

/// `value`, a function of `argument` that is singular at `±re ± i im`. Over a disc of periods, its radius
/// is infinite if such a point is near. So a finite constant is analytic in the period on that disc.
pub fn analytic(value: Ball, argument: Ball, [re, im]: [f64; 2], period: Ball) -> Ball {
    /// A period with a smaller relative radius is one period, rounded.
    const ROUNDED: f64 = 8.0 * f64::EPSILON;
    /// This many radii from a singularity, a function varies about as much on the disc as on its real diameter.
    const CLEARANCE: f64 = 2.0;
    let is_clear = (argument.mid.abs() - re).hypot(im) >= CLEARANCE * argument.radius;
    match is_clear || period.radius <= ROUNDED * period.mid {
        true => value,
        false => Ball {
            radius: f64::INFINITY,
            ..value
        },
    }
}

/// A derivative in `s` of a polynomial in `s`, or in `s/2` if `half`.
pub fn fourier_derivative(
    jets: &mut dyn Jets,
    polynomial: Fourier<'_>,
    half: bool,
    times: u32,
) -> Jet {
    let amplitudes = &(0..times).fold(polynomial.amplitudes.to_vec(), |amplitudes, _| {
        let own = Fourier {
            amplitudes: &amplitudes,
            ..polynomial
        };
        own.derivative(if half { 0.5 } else { 1.0 }).collect()
    });
    let derivative = Fourier {
        amplitudes,
        ..polynomial
    };
    if half {
        jets.half_fourier(derivative)
    } else {
        jets.fourier(derivative)
    }
}
