//! Resonances: the local minima of the gap `2ħd/T`, where `d` is the distance of `θ` from 0 or π.
//!
//! 1. `extent` checks a range of the `axis`, which is the period or a parameter. `panels` cuts it up, with the help of
//!    `amplitudes`, and `fit` interpolates `U` on each panel.
//! 2. `extrema` finds every extremum of the interpolated gap, and `turns` keeps the minima that are no noise.
//! 3. A gap too small for the interpolant is taken from exact WKB (`coupling`) or from `sidebands`, and
//!    moved to the true minimum by `sine`.
//! 4. A gap within its error of zero is a crossing if `symmetry` proves it, from `harmonics` or `identities`.

mod amplitudes;
mod axis;
mod banded;
mod coupling;
mod extent;
mod extrema;
mod fit;
mod harmonics;
mod identities;
mod panels;
mod resonance;
mod sidebands;
mod sine;
mod symmetry;
mod turns;

use std::ops::ControlFlow;
use std::sync::OnceLock;

use rayon::prelude::*;

pub use resonance::{Crossing, GapKind, Resonance};

use self::axis::Axis;
use self::coupling::Couplings;
use self::extrema::Minimum;
use self::panels::Panels;
use self::sine::Sine;
use self::symmetry::Symmetry;
use self::turns::Turns;
use crate::dispatch::choice::requested;
use crate::{Error, Method, Solver};

/// The most resonances that a thread takes at once: enough to share the plans of exact WKB.
const SHARE: usize = 64;
/// A minimum that cannot be told from an end of a parameter's range is taken to be on it, up to this part of a panel.
const END_DOUBT: f64 = 1e-6;

impl Solver {
    /// Every resonance with a period from `shortest` to `longest`, in order of period.
    ///
    /// A resonance is a local minimum over `T` of the gap `2ħd/T`, where `d` is the distance of `θ` from
    /// 0 or π. An end of the range is none. The tolerance is the *relative* error aimed at in each gap,
    /// and does not change which resonances are listed. [`Resonance::relative_error`] tells what was
    /// reached: the gaps of a trigonometric polynomial keep their precision however small they are, and
    /// those of other drives have an absolute error near the rounding floor.
    ///
    /// # Errors
    /// If the periods are not positive, finite and in order; if the range holds more than about 1e7
    /// resonances, or reaches a phase of 1e12 per period; if a forced method does not apply.
    pub fn gaps(&self, shortest: f64, longest: f64) -> Result<Vec<Resonance>, Error> {
        let mut all = Vec::new();
        self.gaps_with(shortest, longest, &mut |found, _| {
            all.extend_from_slice(found);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    /// [`Solver::gaps`] as a stream. `each` is given the next resonances, which may be none, and the
    /// fraction of the range that is done: 0 in the first call, which follows the checks of the range
    /// and precedes the work, and 1 in the last.
    ///
    /// # Errors
    /// As [`Solver::gaps`], and [`Error::Interrupted`] if `each` breaks.
    pub fn gaps_with(
        &self,
        shortest: f64,
        longest: f64,
        each: &mut dyn FnMut(&[Resonance], f64) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let axis = Axis::of_period(self, shortest, longest)?;
        search(axis, [shortest, longest], &mut |found, done| {
            each(&Vec::from_iter(found.iter().map(|row| row.resonance)), done)
        })
    }

    /// Every resonance along the parameter `name` from `low` to `high`, at one period, in order of its value.
    ///
    /// The solver's own value of `name` is ignored. All else is as for [`Solver::gaps`].
    ///
    /// # Errors
    /// As [`Solver::gaps`], and if the model has no such parameter, or no finite drive somewhere in the range.
    pub fn gaps_along(
        &self,
        name: &str,
        low: f64,
        high: f64,
        period: f64,
    ) -> Result<Vec<Crossing>, Error> {
        let mut all = Vec::new();
        self.gaps_along_with(name, low, high, period, &mut |found, _| {
            all.extend_from_slice(found);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    /// [`Solver::gaps_along`] as a stream, like [`Solver::gaps_with`].
    ///
    /// # Errors
    /// As [`Solver::gaps_along`], and [`Error::Interrupted`] if `each` breaks.
    pub fn gaps_along_with(
        &self,
        name: &str,
        low: f64,
        high: f64,
        period: f64,
        each: &mut dyn FnMut(&[Crossing], f64) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        search(
            Axis::of_parameter(self, name, [low, high], period)?,
            [low, high],
            each,
        )
    }
}

fn search(
    axis: Axis<'_>,
    [low, high]: [f64; 2],
    each: &mut dyn FnMut(&[Crossing], f64) -> ControlFlow<()>,
) -> Result<(), Error> {
    let mut panels = Panels::new(axis, low, high)?;
    let mut tell = |found: &[Crossing], done| match each(found, done) {
        ControlFlow::Continue(()) => Ok(()),
        ControlFlow::Break(()) => Err(Error::Interrupted),
    };
    tell(&[], 0.0)?;
    // A symmetry often puts a minimum exactly on the end of a parameter's range, as at zero bias.
    let is_inside = |minimum: &Minimum| {
        let doubt = minimum.place_error.min(END_DOUBT * minimum.half_width);
        let doubt = axis.fixed_period().map_or(0.0, |_| doubt);
        (low + doubt..=high - doubt).contains(&minimum.place)
    };
    let (mut turns, symmetry, mut is_empty) = (Turns::default(), OnceLock::new(), true);
    while let Some(fits) = panels.next_block()? {
        let points: Vec<_> = fits.par_iter().map(extrema::of).collect();
        let minima: Vec<Minimum> = (points.into_iter().flatten())
            .filter_map(|point| turns.pass(point))
            .filter(is_inside)
            .collect();
        let shares: Vec<_> = (minima.par_chunks(SHARE))
            .map(|minima| resolve(axis, minima, &symmetry))
            .collect();
        let found = shares.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
        tell(&found, panels.done())?;
        is_empty = false;
    }
    if is_empty { tell(&[], 1.0) } else { Ok(()) }
}

/// Gives each minimum the best gap that there is, and its kind.
fn resolve(
    axis: Axis<'_>,
    minima: &[Minimum],
    symmetry: &OnceLock<Symmetry>,
) -> Result<Vec<Crossing>, Error> {
    let (mut couplings, options) = (Couplings::new(axis), &axis.solver.options);
    let mut resolve = |minimum: &Minimum| {
        let row = |sine, method| Resonance::new(minimum, sine, method, options.hbar);
        let (sine, method) = match couplings.refine(minimum) {
            Some(sine) => (sine, Method::Wkb),
            None => (Sine::of(minimum), minimum.method),
        };
        let resonance = row(sine, method);
        if resonance.kind == GapKind::Unresolved
            && symmetry::proves_crossing(axis, minimum, symmetry)?
        {
            return Ok(resonance.into_crossing());
        }
        let refined = match requested(options) {
            Method::Auto | Method::Direct => sidebands::refine(axis, minimum, sine),
            _ => None,
        };
        Ok(refined.map_or(resonance, |sine| row(sine, Method::Direct)))
    };
    let row = |minimum: &Minimum| {
        resolve(minimum).map(|resonance| Crossing {
            value: minimum.place,
            resonance,
        })
    };
    minima.iter().map(row).collect()
}
