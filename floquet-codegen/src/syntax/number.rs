//! Decimal literals, kept exact where they are short enough.

use crate::graph::{Rational, bounded};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Number {
    Exact(Rational),
    /// Too long, large or small for a rational: its nearest `f64`, and its spelling.
    Rounded(f64, String),
}

impl Number {
    pub fn is(&self, integer: i64) -> bool {
        *self == Number::Exact(integer.into())
    }

    /// Reads `12`, `1.5`, `.5` or `1e-3`. `None` if `f64` cannot hold it to full precision.
    pub(super) fn read(literal: &str) -> Option<Number> {
        let (mantissa, exponent) = literal.split_once('e').unwrap_or((literal, "0"));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let digits = format!("{whole}{fraction}");
        let significant = digits.trim_end_matches('0');
        if significant.is_empty() {
            return Some(Number::Exact(0.into()));
        }
        let nearest = literal
            .parse::<f64>()
            .ok()
            .filter(|value| value.is_normal())?;
        let power = exponent.parse::<i64>().ok()? + whole.len() as i64 - significant.len() as i64;
        let exact = || {
            let significant: i64 = significant.parse().ok()?;
            let scale = 10_i64.checked_pow(power.unsigned_abs().try_into().ok()?)?;
            bounded(match power {
                0.. => significant.checked_mul(scale)?.into(),
                _ => Rational::new(significant, scale),
            })
        };
        Some(exact().map_or_else(
            || Number::Rounded(nearest, literal.to_owned()),
            Number::Exact,
        ))
    }
}
