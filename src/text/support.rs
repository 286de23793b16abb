//! The steps that generated code and the interpreter share, beyond those of `Jets` and `Ball`.

use std::sync::OnceLock;

use floquet_runtime::program::{Ball, Fourier, Jet, Jets, Program};

use crate::Model;

/// The program of `source`, compiled on first use, for methods too long to print.
pub fn interpreted<'a>(model: &'a OnceLock<Model>, source: &str) -> &'a dyn Program {
    model
        .get_or_init(|| super::compile(source).expect("the macro has checked this model"))
        .program()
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
