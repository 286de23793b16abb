//! The sizes past which a model is refused.

/// The longest model, in bytes of UTF-8.
pub const TEXT: usize = 64 * 1024;
/// The deepest nesting of brackets and exponents.
pub const NESTING: usize = 64;
/// The highest harmonic of a trigonometric polynomial.
pub const HARMONIC: u32 = 64;
/// The most parameters.
pub const PARAMETERS: usize = 64;
/// The highest order of a series.
pub const ORDER: usize = 24;
/// The highest order of `S_odd` that is written as a formula.
pub const FORMULA_ORDER: usize = 8;
/// The order used when none is named.
pub const DEFAULT_ORDER: usize = 16;
/// The most operations spent on multiplying out a model's trigonometric polynomials.
pub const OPERATIONS: usize = 500_000;
