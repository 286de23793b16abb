//! Which method a model with `jump`s gets.

use super::requested;
use crate::methods::damped::balance::Shape;
use crate::{Error, Method, Options};

/// The most factors that harmonic balance keeps: 40 MB.
const MAX_FACTORS: f64 = 32768.0;

/// Refuses the methods that know no losses.
pub(crate) fn check_method(options: &Options) -> Result<(), Error> {
    match requested(options) {
        method @ (Method::Wkb | Method::Leap) => Err(Error::NotApplicable {
            method,
            reason: "it knows no losses".to_owned(),
        }),
        _ => Ok(()),
    }
}

/// Whether harmonic balance is tried first. Where it applies, it takes a small part of the time of steps.
pub(crate) fn balances(options: &Options, shape: Shape) -> bool {
    options.method != Method::Direct && shape.highest * shape.band as f64 <= MAX_FACTORS
}
