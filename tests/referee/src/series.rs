//! Taylor series in a variable that runs from −1 to 1 over a step. A constant has one term.

use crate::number::Wide;

pub(crate) type Series = Vec<Wide>;

fn term(a: &[Wide], k: usize) -> Wide {
    a.get(k).copied().unwrap_or_default()
}

/// `Σ a_j b_(k−j)` over the terms that both have.
fn convolution(a: &[Wide], b: &[Wide], k: usize) -> Wide {
    let range = (k + 1).saturating_sub(b.len())..a.len().min(k + 1);
    range.fold(Wide::ZERO, |sum, j| sum + a[j] * b[k - j])
}

fn derivative(a: &[Wide]) -> Series {
    (1..a.len()).map(|k| a[k] * k as f64).collect()
}

pub(crate) fn sum(a: &[Wide], b: &[Wide]) -> Series {
    let terms = 0..a.len().max(b.len());
    terms.map(|k| term(a, k) + term(b, k)).collect()
}

pub(crate) fn scaled(a: &[Wide], factor: f64) -> Series {
    a.iter().map(|&term| term * factor).collect()
}

pub(crate) fn product(a: &[Wide], b: &[Wide], terms: usize) -> Series {
    let terms = 0..terms.min(a.len() + b.len() - 1);
    terms.map(|k| convolution(a, b, k)).collect()
}

pub(crate) fn quotient(a: &[Wide], b: &[Wide], terms: usize) -> Series {
    let mut q = Series::new();
    for k in 0..if b.len() == 1 { a.len() } else { terms } {
        q.push((term(a, k) - convolution(&q, b, k)) / b[0]);
    }
    q
}

pub(crate) fn sqrt(a: &[Wide], terms: usize) -> Series {
    let mut root = vec![a[0].sqrt()];
    for k in 1..terms {
        root.push((term(a, k) - convolution(&root, &root, k)) / (root[0] * 2.0));
    }
    root
}

pub(crate) fn exp(a: &[Wide], terms: usize) -> Series {
    let (slope, mut e) = (derivative(a), vec![a[0].exp()]);
    for k in 1..terms {
        e.push(convolution(&slope, &e, k - 1) / k as f64);
    }
    e
}

pub(crate) fn log(a: &[Wide], terms: usize) -> Series {
    let slope = quotient(&derivative(a), a, terms - 1);
    let rest = (1..).zip(slope).map(|(k, term)| term / f64::from(k));
    std::iter::once(a[0].ln()).chain(rest).collect()
}

pub(crate) fn sin_cos(a: &[Wide], terms: usize) -> (Series, Series) {
    let (slope, (sin, cos)) = (derivative(a), a[0].sin_cos());
    let (mut sin, mut cos) = (vec![sin], vec![cos]);
    for k in 1..terms {
        sin.push(convolution(&slope, &cos, k - 1) / k as f64);
        cos.push(-convolution(&slope, &sin, k - 1) / k as f64);
    }
    (sin, cos)
}

/// From `(1 − e)/(1 + e)` with `e = exp(−2|a|)`, which cannot overflow.
pub(crate) fn tanh(a: &[Wide], terms: usize) -> Series {
    let sign = a[0].high.signum();
    let e = exp(&scaled(a, -2.0 * sign), terms);
    let above = sum(&[sign.into()], &scaled(&e, -sign));
    quotient(&above, &sum(&[Wide::ONE], &e), terms)
}
