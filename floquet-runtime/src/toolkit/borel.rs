//! Lateral and median Borel–Padé sums of any series.

use std::sync::LazyLock;

use num_complex::Complex64;

use super::{Approx, Side};
use crate::ball::ROUNDING;
use crate::wkb::pade::{Pade, Ray, TILT};
use crate::{Error, VorosSeries};

/// Past this, `f64` has long run out of digits for a Padé approximant.
const MAX_TERMS: usize = 64;

/// The sum is taken on the first ray. The second shows what a pole between them would change.
static RAYS: LazyLock<[Ray; 2]> = LazyLock::new(|| [0.04, TILT].map(|tilt| Ray::new(tilt, 0.6)));

/// The Borel sum of `Σ terms[n]`, where `terms[n]` is the whole term `c_n ħⁿ`.
///
/// It is `∫ e^(−x) B(x) dx`, with `B` a Padé approximant of `Σ terms[n] xⁿ/n!`. A singularity within
/// 0.04 rad of the positive axis counts as lying on it, and [`Side::Median`] is the mean of the two
/// lateral sums.
///
/// The error is an *estimate*, from the spread of successive approximants: finitely many terms bound
/// nothing.
///
/// # Errors
/// If there are no terms or more than 64, or one is not finite.
pub fn borel_sum(terms: &[Complex64], side: Side) -> Result<Approx<Complex64>, Error> {
    if terms.len() > MAX_TERMS {
        return Err(Error::Limit(format!(
            "{} terms are past the limit of {MAX_TERMS} for a Borel sum; give the first 30 or so",
            terms.len()
        )));
    }
    if terms.is_empty() || !terms.iter().all(|term| term.is_finite()) {
        return Err(Error::InvalidArgument(
            "a Borel sum needs at least one term, and every term finite".to_owned(),
        ));
    }
    Ok(resum(terms, side))
}

/// The Laplace integral of one approximant, and how much it depends on the tilt of the ray.
fn laplace(terms: &[Complex64], side: Side) -> Approx<Complex64> {
    let pade = Pade::of_borel_transform(terms);
    let [near, far] = RAYS.each_ref().map(|Ray(rule)| {
        let above = || rule.iter().map(|&(t, w)| w * pade.at(t)).sum::<Complex64>();
        let below = || {
            let nodes = rule.iter().map(|(t, w)| w.conj() * pade.at(t.conj()));
            nodes.sum::<Complex64>()
        };
        match side {
            Side::Above => above(),
            Side::Below => below(),
            Side::Median => (above() + below()) / 2.0,
        }
    });
    Approx::new(near, (near - far).norm())
}

/// The approximant that its neighbours agree with best.
pub(super) fn resum(terms: &[Complex64], side: Side) -> Approx<Complex64> {
    // Orders go in steps of two, since every other one may vanish.
    let counts = (1..=terms.len()).filter(|count| count % 2 == terms.len() % 2);
    let sums: Vec<_> = counts.map(|count| laplace(&terms[..count], side)).collect();
    let judged = sums.iter().enumerate().skip(2).map(|(place, sum)| {
        let distance = |other: usize| (sums[other].value - sum.value).norm();
        // Early approximants can agree by accident, so every later one has a say.
        let later = (place + 1..sums.len()).map(distance).fold(0.0, f64::max);
        // The slower the approximants close in, the more is still to come.
        let (last, before) = (distance(place - 1), distance(place - 2));
        let spread = 24.0
            * last
                .max(0.1 * before)
                .max(last * last * 16.0 / before.max(last));
        let rounding = 64.0 * ROUNDING * (sum.value.norm() + terms[0].norm());
        Approx::new(sum.value, spread + 2.0 * (later + sum.error) + rounding)
    });
    let best = judged
        .filter(|sum| sum.value.is_finite())
        .min_by(|a, b| a.error.total_cmp(&b.error));
    let last = || sums.iter().rfind(|sum| sum.value.is_finite());
    best.unwrap_or_else(|| Approx::new(last().map_or(terms[0], |sum| sum.value), f64::INFINITY))
}

/// The sum of the terms `c_k h^(k−1)`, of which the first two are kept as they are.
pub(super) fn resum_from_order_two(terms: &[Complex64], side: Side) -> Approx<Complex64> {
    let (kept, rest) = terms.split_at(terms.len().min(2));
    let kept: Complex64 = kept.iter().sum();
    if rest.is_empty() {
        return Approx::new(kept, f64::INFINITY);
    }
    let rest = resum(rest, side);
    Approx::new(kept + rest.value, rest.error + 4.0 * ROUNDING * kept.norm())
}

impl VorosSeries {
    /// The lateral or median Borel sum at `h = ħω`, by [`borel_sum`] of the orders from `k = 2` on. Its
    /// error is an estimate.
    ///
    /// # Errors
    /// If `h` is not positive and finite, or so far from the scale of the model that a term overflows.
    pub fn borel_sum(&self, h: f64, side: Side) -> Result<Approx<Complex64>, Error> {
        let (mut terms, mut noise) = (Vec::new(), 0.0);
        let known = self.coefficients().iter().zip(self.errors());
        for ((&value, &error), k) in known.take_while(|term| term.1.is_finite()).zip(0..) {
            let value = if value.abs() > error { value } else { 0.0 };
            terms.push(Complex64::from(value * h.powi(k - 1)));
            // The noise of higher orders shows in the spread of the approximants.
            noise += if k <= 4 { error * h.powi(k - 1) } else { 0.0 };
        }
        if !(h > 0.0 && h.is_finite() && terms.iter().all(|term| term.is_finite())) {
            return Err(Error::InvalidArgument(format!(
                "h is {h}; give hbar*w, which must be positive, and not far above the gap"
            )));
        }
        let sum = resum_from_order_two(&terms, side);
        Ok(Approx::new(sum.value, sum.error + noise))
    }
}
