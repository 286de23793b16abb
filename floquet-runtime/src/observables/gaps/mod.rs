//! Resonances: fit `U(T)` on panels → extrema of `θ` → exact WKB for small gaps → symmetry for crossings
//! → sidebands for the small gaps that are left.

mod banded;
mod coupling;
mod extrema;
mod fit;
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
use crate::choice::requested;
use crate::{Error, Method, Solver};

/// The most resonances that a thread takes at once.
const SHARE: usize = 64;

impl Solver {
    /// Every resonance with a period from `shortest` to `longest`, in order of period.
    ///
    /// A resonance is a local minimum over `T` of the distance of `θ` from 0 or π. An end of the range
    /// is none. The tolerance is the *relative* error aimed at in each gap, and does not change which
    /// resonances are listed. The gaps of a trigonometric polynomial keep that precision however small
    /// they are; those of other drives have an absolute error near the rounding floor.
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
            let (sine, method) = match couplings.sharpen(minimum) {
                Some(sine) => (sine, Method::Wkb),
                None => (Sine::of(minimum), minimum.method),
            };
            let resonance = row(sine, method);
            if resonance.kind == GapKind::Unresolved
                && symmetry::proves_crossing(self, minimum, symmetry)?
            {
                return Ok(resonance.closed());
            }
            let sharper = match requested(&self.options) {
                Method::Auto | Method::Direct => sidebands::sharpen(self, minimum, sine),
                _ => None,
            };
            Ok(sharper.map_or(resonance, |sine| row(sine, Method::Direct)))
        };
        minima.iter().map(resolve).collect()
    }
}
