//! The sizes past which a model is refused.

/// The longest model, in bytes of UTF-8: room for every harmonic of four components at full precision.
pub const TEXT: usize = 64 * 1024;
/// The deepest nesting of brackets and exponents, which bounds the recursion of parser and checker.
pub const NESTING: usize = 64;
/// The highest harmonic of a trigonometric polynomial. A step costs in proportion to it, and so does their number.
pub const HARMONIC: u32 = 1024;
/// The most parameters: more than anyone names by hand, and few enough for a linear search.
pub const PARAMETERS: usize = 64;
/// The highest order of a series. It equals the runtime's `MAX_ORDER`.
pub const ORDER: usize = 24;
/// The highest order of the short densities. It equals the runtime's `MAX_CYCLE_ORDER`.
pub const CYCLE_ORDER: usize = 12;
/// The highest order of `S_odd` that is written as a formula; the terms multiply with each order.
pub const FORMULA_ORDER: usize = 8;
/// The order used when none is named. It is part of the interface: the manual states it.
pub const DEFAULT_ORDER: usize = 16;
/// The most faults, or warnings, given for one model: about as many as one reads before trying again.
pub const FAULTS: usize = 20;
/// The most operations spent on multiplying out a model's trigonometric polynomials, so that
/// no text can make the compiler hang.
pub const OPERATIONS: usize = 500_000;
