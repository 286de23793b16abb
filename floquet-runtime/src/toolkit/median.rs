//! Median sums of real series, with a bound on their error.

use std::f64::consts::TAU;
use std::ops::Range;

use super::{Approx, FORMULA_ROUNDING};
use crate::math::simd::*;
use crate::methods::wkb::series::Series;
use crate::methods::wkb::sums::stokes_phase::{self, stokes_phase, stokes_slope};
use crate::methods::wkb::sums::subtraction::best_subtraction;
use crate::methods::wkb::sums::sum::{BOREL_PREFERENCE, Sum, Summation};
use crate::{Resummation, Solver};

/// The `δ = β/2π` whose Stokes phase is taken out. Below, its series in `1/δ` overflows by order 12;
/// above, its least term `e^(−2πδ)` is far below rounding, so the plain series does as well.
const STOKES_PHASE_RANGE: Range<f64> = 1e-30..10.0;

/// The order at which the solver's options cut the series, if they do.
pub(super) fn cut(solver: &Solver) -> Option<usize> {
    (solver.options.resummation == Resummation::None).then(|| solver.order())
}

/// The order to compute to. A cut series needs the later terms for its error.
pub(super) fn order(solver: &Solver) -> usize {
    let default = solver.hamiltonian.model.program.outline().default_order;
    cut(solver).map_or(solver.order(), |cut| cut.max(default))
}

/// The Stokes phase of a pair: its divergent series, and the exact median sum of that.
pub(super) struct StokesPhase {
    series: Series,
    sum: Approx<f64>,
}

/// Sums series at one slowness `x = 1/h`.
#[derive(Clone, Copy)]
pub(super) struct Median {
    pub(super) level: Level,
    pub(super) x: f64,
    pub(super) cut: Option<usize>,
    /// Take the Borel–Padé sum even where a truncation has the smaller error.
    pub(super) always_borel: bool,
}

impl Median {
    pub(super) fn new(solver: &Solver, x: f64) -> Median {
        Median {
            level: solver.level(),
            x,
            cut: cut(solver),
            always_borel: false,
        }
    }

    fn by(&self, summation: Summation, series: &Series) -> Approx<f64> {
        let (x, h) = (self.x, self.x.recip());
        let sum = Sum::new(series, h, summation);
        let (value, error) = vectorised!(self.level, simd => {
            let (value, error) = sum.lanes(Lanes::splat(simd, x), Lanes::splat(simd, h));
            (value[0], error[0])
        });
        let size = value.abs() + (x * series.value[0]).abs();
        Approx::new(value, error + FORMULA_ROUNDING * size)
    }

    /// `None` if the Stokes phase of this `β` is too small, or too poorly known, to be of use.
    pub(super) fn stokes_phase(&self, beta: &Series) -> Option<StokesPhase> {
        let whole = Median { cut: None, ..*self };
        let delta = whole.sum(beta, &[]).scaled(1.0 / TAU);
        let least = delta.value - delta.error;
        STOKES_PHASE_RANGE.contains(&least).then(|| {
            let (phase, slope) = vectorised!(self.level, simd => {
                let phase = stokes_phase(Lanes::splat(simd, delta.value));
                (phase[0], stokes_slope(Lanes::splat(simd, least))[0])
            });
            StokesPhase {
                series: beta.stokes_phase(),
                sum: Approx::new(
                    phase - TAU * (phase / TAU).round(),
                    stokes_phase::ERROR + slope * delta.error,
                ),
            }
        })
    }

    /// Subtracts the series of these shares of Stokes phases, sums the rest, and adds their exact values.
    fn subtracting(
        &self,
        summation: Summation,
        series: &Series,
        shares: &[(f64, &StokesPhase)],
    ) -> Approx<f64> {
        let (mut rest, mut exact) = (*series, Approx::new(0.0, 0.0));
        for &(share, phase) in shares {
            rest.add(-share, &phase.series);
            exact = exact.plus(phase.sum.scaled(share));
        }
        self.by(summation, &rest).plus(exact)
    }

    /// The median sum of `series`, which holds these shares of Stokes phases.
    ///
    /// Only the best truncation has a bound. The value may come from elsewhere, and its distance from
    /// that truncation is then added to the bound.
    pub(super) fn sum(&self, series: &Series, shares: &[(f64, &StokesPhase)]) -> Approx<f64> {
        let chosen = |taken: &[bool]| -> Vec<_> {
            shares
                .iter()
                .zip(taken)
                .filter_map(|(&share, taken)| taken.then_some(share))
                .collect()
        };
        let truncated = |shares: &[_]| self.subtracting(Summation::Optimal, series, shares);
        let taken = chosen(&best_subtraction(shares.len(), |taken| {
            truncated(&chosen(taken)).error
        }));
        let bound = truncated(&taken);
        let value = match self.cut {
            Some(order) => self.by(Summation::Cut(order), series).value,
            None => {
                let [plain, subtracted] =
                    [&[], &taken[..]].map(|set| self.subtracting(Summation::Borel, series, set));
                let borel = if subtracted.error < plain.error {
                    subtracted
                } else {
                    plain
                };
                if borel.value.is_finite()
                    && (self.always_borel || borel.error < BOREL_PREFERENCE * bound.error)
                {
                    borel.value
                } else {
                    bound.value
                }
            }
        };
        Approx::new(value, bound.error + (value - bound.value).abs())
    }
}
