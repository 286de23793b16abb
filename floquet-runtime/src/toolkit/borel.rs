//! Lateral and median Borel–Padé sums of any series.

use std::sync::LazyLock;

use num_complex::Complex64;

use super::{Approx, FORMULA_ROUNDING, Side};
use crate::math::ball::ROUNDING;
use crate::methods::wkb::sums::pade::{Pade, Ray, TILT};
use crate::{Error, VorosSeries};

/// The tilt of the Laplace ray, in radians. Padé poles that stand for a cut on the positive axis scatter
/// about it, and the ray must pass them all. Empirical; `the_sums_have_the_known_values` checks it.
const NEAR_TILT: f64 = 0.04;
/// The panel width at which [`Ray::new`] integrates past a pole to full precision.
const PANEL_WIDTH: f64 = 0.6;
/// The error over the last change between approximants. It and the next two are empirical; the tests of
/// the Airy function and of Euler's series check that the estimate holds.
const CHANGE_SAFETY: f64 = 24.0;
/// The last change counts as at least this share of the one before, since it can be small by accident.
const LEAST_CHANGE_RATIO: f64 = 0.1;
/// The weight of the next change, extrapolated geometrically. It takes over where they fall by under 16.
const SLOW_CONVERGENCE_WEIGHT: f64 = 16.0;
/// On the distance to later approximants and to the other ray, which may be as far off themselves.
const DISAGREEMENT_SAFETY: f64 = 2.0;
/// The Laplace integral adds some 2000 nodes, whose roundings grow as the square root of their number.
const LAPLACE_ROUNDING: f64 = 64.0 * ROUNDING;
/// The last order whose own error is added. That of later ones shows in the spread of the approximants.
const LAST_NOISE_ORDER: i32 = 4;
/// Past this, `f64` has long run out of digits for a Padé approximant.
const MAX_TERMS: usize = 64;

/// The sum is taken on the first ray. The second shows what a pole between them would change.
static RAYS: LazyLock<[Ray; 2]> =
    LazyLock::new(|| [NEAR_TILT, TILT].map(|tilt| Ray::new(tilt, PANEL_WIDTH)));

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
    let with_errors = sums.iter().enumerate().skip(2).map(|(place, sum)| {
        let distance = |other: usize| (sums[other].value - sum.value).norm();
        // Early approximants can agree by accident, so each is compared with all later ones.
        let later = (place + 1..sums.len()).map(distance).fold(0.0, f64::max);
        // The more slowly the approximants converge, the further the limit is.
        let (last, before) = (distance(place - 1), distance(place - 2));
        let spread = CHANGE_SAFETY
            * last
                .max(LEAST_CHANGE_RATIO * before)
                .max(last * last * SLOW_CONVERGENCE_WEIGHT / before.max(last));
        let rounding = LAPLACE_ROUNDING * (sum.value.norm() + terms[0].norm());
        Approx::new(
            sum.value,
            spread + DISAGREEMENT_SAFETY * (later + sum.error) + rounding,
        )
    });
    let best = with_errors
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
    Approx::new(
        kept + rest.value,
        rest.error + FORMULA_ROUNDING * kept.norm(),
    )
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
            noise += if k <= LAST_NOISE_ORDER {
                error * h.powi(k - 1)
            } else {
                0.0
            };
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
