//! A series made ready to be summed at any `h` up to some limit, with its error.

use super::pade::Pade;
use crate::math::simd::*;
use crate::methods::wkb::series::{Series, TERMS};

/// The remainder of a series that has stopped falling is up to this many more of its least terms: it is
/// about `√(πk/2)` of them at order `k`, which is 6 at the highest.
pub(crate) const TAIL_SAFETY: f64 = 8.0;
/// A term past the cut counts twice: for itself, and for what follows it.
pub(crate) const LATER_SAFETY: f64 = 2.0;
/// A Borel–Padé sum, whose error is only an estimate, must promise this share of a truncation's bound.
pub(crate) const BOREL_PREFERENCE: f64 = 0.2;
/// An approximant passes on the noise of the orders up to this in full, and this share of the rest.
/// These, and the most by which one approximant is believed to beat the last, only choose between sums.
/// Empirical; `tests/accuracy/resummation.rs` checks the choice.
const TRUSTED_ORDER: usize = 4;
const RESUMMED_NOISE: f64 = 0.01;
const FASTEST_CONVERGENCE: f64 = 0.02;

/// How one series is summed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Summation {
    /// Cut where the error is least. The only kind whose error is a bound.
    Optimal,
    /// Cut at this order.
    Cut(usize),
    /// Padé, of all the orders that stand above their noise.
    Pade,
    /// Median Borel–Padé, of the same.
    Borel,
    /// Whichever of `Optimal` and `Borel` promises more.
    Best,
}

#[derive(Clone, Debug)]
pub(crate) struct Sum {
    /// `value` is the part that is added up term by term, and `noise` the series of the error.
    terms: Series,
    /// The orders from 2 on, over `h`, and whether that is an approximant of their Borel transform.
    rest: Option<(Pade, bool)>,
}

/// `h^(k−1)` for each `k`.
fn powers(h: f64) -> impl Iterator<Item = f64> {
    std::iter::successors(Some(h.recip()), move |power| Some(power * h))
}

fn at(coefficients: &[f64], h: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, c| sum * h + c) / h
}

impl Sum {
    /// Prepares `series` for `h` and anything smaller.
    pub(crate) fn new(series: &Series, h: f64, summation: Summation) -> Sum {
        match summation {
            Summation::Optimal => Sum::optimal(series, h),
            Summation::Cut(order) => Sum::cut(series, h, order.max(1).min(series.order)),
            Summation::Pade => Sum::rational(series, h, false),
            Summation::Borel => Sum::rational(series, h, true),
            Summation::Best => {
                let (cut, borel) = (Sum::optimal(series, h), Sum::rational(series, h, true));
                if borel.error(h) < BOREL_PREFERENCE * cut.error(h) {
                    borel
                } else {
                    cut
                }
            }
        }
    }

    /// Cuts where the noise starts to outweigh what further terms add. Every later term that stands
    /// above its noise counts as error: terms that grow may be following some that vanish by accident.
    fn optimal(series: &Series, h: f64) -> Sum {
        let sizes = Sizes::of(series, h);
        let clear = |k: usize| {
            if series.value[k].abs() > series.noise[k] {
                series.value[k].abs()
            } else {
                0.0
            }
        };
        let mut later = [0.0; TERMS];
        for k in (2..series.order).rev() {
            later[k] = later[k + 1]
                + if clear(k + 1) > 0.0 {
                    LATER_SAFETY * sizes.0[k + 1]
                } else {
                    0.0
                };
        }
        let (mut noise, mut best) = (0.0, (f64::INFINITY, series.order.min(2)));
        for (k, power) in powers(h).enumerate().take(series.order + 1) {
            noise += series.noise[k] * power;
            if k >= 2 && k % 2 == series.order % 2 {
                let [last, before] = sizes.remainder(k);
                let error = noise + later[k] + last * sizes.group(k) + before * sizes.group(k - 2);
                best = if error < best.0 { (error, k) } else { best };
            }
        }
        let mut sum = Sum::cut(series, h, best.1);
        for k in best.1 + 1..=series.order {
            (sum.terms.value[k], sum.terms.noise[k]) = (0.0, 0.0);
            if clear(k) > 0.0 {
                (sum.terms.order, sum.terms.noise[k]) =
                    (k, LATER_SAFETY * (clear(k) + series.noise[k]));
            }
        }
        sum
    }

    fn cut(series: &Series, h: f64, order: usize) -> Sum {
        let mut terms = Series { order, ..*series };
        let weights = Sizes::of(series, h).remainder(order);
        for k in (2..=order).rev().take(4) {
            terms.noise[k] += weights[(order - k) / 2] * (series.value[k].abs() + series.noise[k]);
        }
        if order < 2 {
            terms.noise[order] = f64::INFINITY;
        }
        Sum { terms, rest: None }
    }

    /// The approximant of the order at which successive ones agree best.
    fn rational(series: &Series, h: f64, borel: bool) -> Sum {
        let clean = |k: usize| {
            if series.value[k].abs() > series.noise[k] {
                series.value[k]
            } else {
                0.0
            }
        };
        let taylor: Vec<f64> = (2..=series.order).map(clean).collect();
        let (mut best, mut best_value) = (Sum::cut(series, h, series.order.min(2)), clean(2) * h);
        let (mut last, mut change) = (clean(2) * h, (clean(2) * h).abs());
        for order in (3..=series.order).filter(|order| order % 2 == series.order % 2) {
            let taylor = &taylor[..order - 1];
            let pade = if borel {
                Pade::of_borel_transform(taylor)
            } else {
                Pade::new(taylor)
            };
            let mut sum = Sum {
                terms: Series {
                    order: 1,
                    ..*series
                },
                rest: Some((pade, borel)),
            };
            let value = sum.rest_at(h);
            let noise = at(&series.noise[..=order.min(TRUSTED_ORDER)], h)
                + RESUMMED_NOISE * at(&series.noise[..=order], h);
            sum.terms.noise[1] += (value - last).abs().max(FASTEST_CONVERGENCE * change) + noise;
            (last, change) = (value, (value - last).abs());
            // Earlier approximants can agree by accident, and later ones then show it.
            let doubt = best.error(h).max((value - best_value).abs());
            if value.is_finite() && (sum.error(h) <= doubt || order <= TRUSTED_ORDER) {
                (best, best_value) = (sum, value);
            }
        }
        best
    }

    /// Zero, with the errors of all the `parts`.
    pub(crate) fn errors_of(parts: &[Sum]) -> Sum {
        let mut terms = Series::zero(parts.iter().map(|part| part.terms.order).max().unwrap_or(1));
        for part in parts {
            (0..=part.terms.order).for_each(|k| terms.noise[k] += part.terms.noise[k]);
        }
        Sum { terms, rest: None }
    }

    fn rest_at(&self, h: f64) -> f64 {
        match &self.rest {
            Some((pade, true)) => h * pade.laplace(h).re,
            Some((pade, false)) => h * pade.at(h.into()).re,
            None => 0.0,
        }
    }

    pub(crate) fn error(&self, h: f64) -> f64 {
        at(&self.terms.noise[..=self.terms.order], h)
    }

    /// Whether the series vanishes, as a pair's phase from itself does.
    pub(crate) fn is_zero(&self) -> bool {
        self.terms.value[0] == 0.0 && self.terms.noise[0] == 0.0 && self.terms.value[1] == 0.0
    }

    /// The term in `1/h`, which is also what rounds the most.
    pub(crate) fn leading(&self) -> f64 {
        self.terms.value[0]
    }

    /// The sum and its error at `h = 1/x`.
    #[inline(always)]
    pub(crate) fn lanes<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>) -> (Lanes<S>, Lanes<S>) {
        let Series { order, value, .. } = &self.terms;
        let mut rest = math::horner(&value[1..=*order], h);
        if self.rest.is_some() {
            rest += self.rest_block(Block::store(h)).load(x.simd);
        }
        (x.mul_add(value[0], rest), self.error_lanes(x, h))
    }

    #[inline(always)]
    pub(crate) fn error_lanes<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>) -> Lanes<S> {
        x.mul_add(
            self.terms.noise[0],
            math::horner(&self.terms.noise[1..=self.terms.order], h),
        )
    }

    #[inline(never)]
    fn rest_block(&self, h: Block) -> Block {
        // Lanes past the end of a sweep repeat its last period.
        let mut known = (f64::NAN, 0.0);
        Block(h.0.map(|h| {
            if h != known.0 {
                known = (h, self.rest_at(h));
            }
            known.1
        }))
    }
}

/// The sizes of the terms from `k = 2` on, at one `h`.
struct Sizes([f64; TERMS]);

impl Sizes {
    fn of(series: &Series, h: f64) -> Sizes {
        let mut sizes = [0.0; TERMS];
        for (k, power) in powers(h).enumerate().take(series.order + 1).skip(2) {
            sizes[k] = (series.value[k].abs() + series.noise[k]) * power;
        }
        Sizes(sizes)
    }

    /// Terms `k − 1` and `k` together, since every other order may vanish.
    fn group(&self, k: usize) -> f64 {
        self.0[k] + self.0[k.saturating_sub(1)]
    }

    /// The bound on what follows term `k`, as multiples of the last group and of the one before.
    ///
    /// The remainder is about the next term while the terms fall fast, and a few times the least
    /// term when they stop falling. The group before, times the trend, stands in for a last group
    /// that is small by accident.
    fn remainder(&self, k: usize) -> [f64; 2] {
        let [last, before, earlier] = [0, 2, 4].map(|back| self.group(k.saturating_sub(back)));
        let ratio = |a: f64, b: f64| if a < b { a / b } else { 1.0 };
        let (trend, fall) = (ratio(before, earlier), ratio(last, before));
        let safety = 1.0 + TAIL_SAFETY * fall.max(trend);
        [safety, safety * trend]
    }
}
