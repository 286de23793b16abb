//! What can go wrong, each with its cause and its fix.

use crate::Method;

/// Why a request has no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A parameter is NaN or infinite.
    #[error("the parameter `{name}` is {value}; give it a finite value")]
    #[non_exhaustive]
    NonFiniteParameter {
        /// The parameter.
        name: String,
        /// Its value.
        value: f64,
    },
    /// The names or the number of the values do not match the model's parameters.
    #[error("{0}")]
    Parameters(String),
    /// A period is zero, negative, NaN or infinite.
    #[error("the period T is {0}; it must be positive and finite")]
    InvalidPeriod(f64),
    /// An option or an argument is outside its range.
    #[error("{0}")]
    InvalidArgument(String),
    /// The drive is infinite or complex at some real time.
    #[error("{0}")]
    InvalidDrive(String),
    /// The request is past a documented limit.
    #[error("{0}")]
    Limit(String),
    /// The levels touch on the real axis, which exact WKB cannot treat.
    #[error(
        "the levels touch at w*t = {phase:.6}, where exact WKB does not apply; use the method `auto` or `leap`"
    )]
    #[non_exhaustive]
    LevelsTouch {
        /// `ωt` there, in `[0, 2π)`.
        phase: f64,
    },
    /// The method that was asked for cannot treat this Hamiltonian or this period.
    #[error("the method `{method}` does not apply: {reason}; use the method `auto`")]
    #[non_exhaustive]
    NotApplicable {
        /// The method.
        method: Method,
        /// Why not.
        reason: String,
    },
    /// The series of exact WKB do not exist for this drive, or have no usable sum at this period.
    #[error("{0}")]
    NotSummable(String),
    /// The caller stopped the work.
    #[error("interrupted")]
    Interrupted,
}
