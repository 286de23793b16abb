//! Resonances: the local minima of the gap `2ħd/T`, where `d` is the distance of `θ` from 0 or π.
//!
//! 1. `panels` cuts the range into panels, with the help of `amplitudes`, and `fit` interpolates `U` on each.
//! 2. `extrema` finds every extremum of the interpolated gap, and `turns` keeps the minima that are no noise.
//! 3. A gap too small for the interpolant is taken from exact WKB (`coupling`) or from `sidebands`, and
//!    moved to the true minimum by `sine`.
//! 4. A gap within its error of zero is a crossing if `symmetry` proves it, from `harmonics` or `identities`.
//!
//! Step 2 sees only a panel's own variable `t` and `Panel::relative_period`, so it does not depend on which
//! quantity the panels run along.

mod amplitudes;
mod banded;
mod coupling;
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

pub use resonance::{GapKind, Resonance};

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
        let mut panels = Panels::new(self, shortest, longest)?;
        let mut tell = |found: &[Resonance], done| match each(found, done) {
            ControlFlow::Continue(()) => Ok(()),
            ControlFlow::Break(()) => Err(Error::Interrupted),
        };
        tell(&[], 0.0)?;
        let (mut turns, symmetry) = (Turns::default(), OnceLock::new());
        while let Some(fits) = panels.next_block()? {
            let points: Vec<_> = fits.par_iter().map(extrema::of).collect();
            let minima: Vec<Minimum> = (points.into_iter().flatten())
                .filter_map(|point| turns.pass(point))
                .filter(|minimum| (shortest..=longest).contains(&minimum.period))
                .collect();
            let shares: Vec<_> = (minima.par_chunks(SHARE))
                .map(|minima| self.resolve(minima, &symmetry))
                .collect();
            let found = shares.into_iter().collect::<Result<Vec<_>, _>>()?.concat();
            tell(&found, panels.done())?;
        }
        Ok(())
    }

    /// Gives each minimum the best gap that there is, and its kind.
    fn resolve(
        &self,
        minima: &[Minimum],
        symmetry: &OnceLock<Symmetry>,
    ) -> Result<Vec<Resonance>, Error> {
        let mut couplings = Couplings::new(self);
        let resolve = |minimum: &Minimum| {
            let row = |sine, method| Resonance::new(minimum, sine, method, self.options.hbar);
            let (sine, method) = match couplings.refine(minimum) {
                Some(sine) => (sine, Method::Wkb),
                None => (Sine::of(minimum), minimum.method),
            };
            let resonance = row(sine, method);
            if resonance.kind == GapKind::Unresolved
                && symmetry::proves_crossing(self, minimum, symmetry)?
            {
                return Ok(resonance.into_crossing());
            }
            let refined = match requested(&self.options) {
                Method::Auto | Method::Direct => sidebands::refine(self, minimum, sine),
                _ => None,
            };
            Ok(refined.map_or(resonance, |sine| row(sine, Method::Direct)))
        };
        minima.iter().map(resolve).collect()
    }
}
