//! Mathematics that knows no physics.
//!
//! It offers numbers (`simd` lanes, `ball`s with error radii, complex `region`s, `quaternion`s, `residue`s, Taylor series as
//! `jets`),
//! functions of time (`fourier` polynomials, `ramp`s, `spline`s, and `expression`s with proofs about them), and ways to
//! approximate (`quadrature`, `cubic` splines, `chebyshev` series, and `tensor_series` of them).

pub(crate) mod ball;
pub(crate) mod chebyshev;
pub(crate) mod cubic;
pub(crate) mod expression;
pub(crate) mod fourier;
pub(crate) mod jets;
pub(crate) mod number;
pub(crate) mod quadrature;
pub(crate) mod quaternion;
pub(crate) mod ramp;
pub(crate) mod region;
pub(crate) mod residue;
pub(crate) mod simd;
pub(crate) mod spline;
pub(crate) mod tensor_series;

/// Stands for zero under a logarithm or in a denominator, with room for a few factors before overflow.
pub(crate) const TINY: f64 = 1e-300;
