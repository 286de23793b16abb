//! The bands of exact WKB, and the plans of leaps, that serve ranges of the periods in a sweep.

use std::ops::Range;

use super::band::Band;
use super::carrier::{Carrier, Periods};
use crate::Error;
use crate::dispatch::choice::{self, Task, acceptable};
use crate::dispatch::workspace::Workspace;
use crate::methods::Goal;
use crate::methods::wkb::Wkb;
use crate::model::drive::Drive;

/// The bits of an `f64` below its exponent: without them it counts octaves, or with two of them, quarters.
const BELOW_OCTAVE: u32 = f64::MANTISSA_DIGITS - 1;
const BELOW_QUARTER_OCTAVE: u32 = BELOW_OCTAVE - 2;
/// A bound that holds at one slowness holds further on, but after this factor fewer orders and pairs may do.
const BAND_WIDTH: f64 = 2.0;

pub(crate) enum Route {
    Wkb(Box<Band>),
    /// Over the stretch that the symmetry unfolds.
    Leaps(Box<Carrier>),
    Pointwise,
}

impl Route {
    /// Whether periods are read off, with no integrator's help.
    pub(crate) fn is_final(&self) -> bool {
        match self {
            Route::Wkb(band) => band.is_final(),
            Route::Leaps(_) => true,
            Route::Pointwise => false,
        }
    }
}

/// Each route, with the slowness from which it is taken, ascending.
type Ranges = Vec<(f64, Route)>;

/// The route of every slowness in a sweep.
pub(crate) struct Routes(Ranges);

impl Routes {
    /// For the slownesses `xs`, which have the extremes `span`.
    pub(crate) fn new(
        task: &Task<'_>,
        workspace: &mut Workspace,
        (drive, wkb): (&Drive, &Wkb),
        xs: &[f64],
        span: (f64, f64),
    ) -> Result<Routes, Error> {
        let bands = task.wkb_routes(workspace, drive, wkb, xs, span)?;
        Ok(Routes(match choice::plans_carrier(xs.len()) {
            true => task.with_carriers(workspace, drive, bands, xs, span.0),
            false => bands,
        }))
    }

    /// The route of `x`, and the slownesses that share it.
    pub(crate) fn at(&self, x: f64) -> (&Route, Range<f64>) {
        let place = self.0.partition_point(|route| route.0 <= x) - 1;
        let end = self.0.get(place + 1).map_or(f64::INFINITY, |route| route.0);
        (&self.0[place].1, self.0[place].0..end)
    }

    /// Whether every slowness from `least` on has a final route.
    pub(crate) fn are_final(&self, least: f64) -> bool {
        let first = self.0.partition_point(|route| route.0 <= least) - 1;
        self.0[first..].iter().all(|route| route.1.is_final())
    }
}

impl Task<'_> {
    /// Tries exact WKB from the shortest period up, four times to the octave.
    fn wkb_routes(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        wkb: &Wkb,
        xs: &[f64],
        (least, greatest): (f64, f64),
    ) -> Result<Ranges, Error> {
        let mut routes = vec![(f64::NEG_INFINITY, Route::Pointwise)];
        if !self.tries_wkb(drive, greatest, xs.len()) {
            return Ok(routes);
        }
        let quarter_octave = |x: f64| {
            ((x.to_bits() >> BELOW_QUARTER_OCTAVE) - (least.to_bits() >> BELOW_QUARTER_OCTAVE))
                as usize
        };
        let mut shortest = vec![f64::INFINITY; quarter_octave(greatest) + 1];
        for &x in xs {
            let own = &mut shortest[quarter_octave(x)];
            if x < *own {
                *own = x;
            }
        }
        let mut good_until = 0.0;
        for x in shortest.into_iter().filter(|x| x.is_finite()) {
            if x < good_until {
                continue;
            }
            match self.band(workspace, drive, wkb, x)? {
                Some(band) => {
                    good_until = if band.bounded { BAND_WIDTH * x } else { x };
                    routes.push((x, Route::Wkb(Box::new(band))));
                }
                None if good_until > 0.0 && matches!(routes.last(), Some((_, Route::Wkb(_)))) => {
                    routes.push((x, Route::Pointwise))
                }
                None => {}
            }
        }
        Ok(routes)
    }

    /// Makes final what routes it can: by carrying a band to `s = 0`, or by a plan of leaps for each octave.
    fn with_carriers(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: Ranges,
        xs: &[f64],
        least: f64,
    ) -> Ranges {
        let first_leapt = choice::least_shared_leaps(drive, self.options);
        let (mut refined, mut routes) = (Ranges::new(), routes.into_iter().peekable());
        while let Some((start, mut route)) = routes.next() {
            let end = routes.peek().map_or(f64::INFINITY, |route| route.0);
            let from = |start: f64| xs.iter().copied().filter(move |x| (start..end).contains(x));
            let mut octaves = Vec::new();
            match &mut route {
                Route::Wkb(band) if !band.is_final() => {
                    let periods = from(start).fold(Periods::NONE, Periods::with);
                    band.share_carrier(workspace, drive, periods);
                    if !band.is_final() && start >= first_leapt {
                        route = self.leaps(workspace, drive, periods).unwrap_or(route);
                    }
                }
                Route::Pointwise if end > first_leapt.max(least) => {
                    let start = start.max(first_leapt).max(least);
                    for x in from(start) {
                        let octave = ((x.to_bits() - start.to_bits()) >> BELOW_OCTAVE) as usize;
                        octaves.resize(octaves.len().max(octave + 1), Periods::NONE);
                        octaves[octave] = octaves[octave].with(x);
                    }
                }
                _ => {}
            }
            refined.push((start, route));
            let mut is_leapt = false;
            for periods in octaves.into_iter().filter(|periods| periods.count > 0) {
                let route = self.leaps(workspace, drive, periods);
                if std::mem::replace(&mut is_leapt, route.is_some()) || is_leapt {
                    refined.push((periods.span[0], route.unwrap_or(Route::Pointwise)));
                }
            }
        }
        refined
    }

    /// One plan of leaps for `periods`, if that pays and meets the tolerance.
    fn leaps(&self, workspace: &mut Workspace, drive: &Drive, periods: Periods) -> Option<Route> {
        choice::plans_carrier(periods.count).then_some(())?;
        let (tolerance, copies) = (self.options.tolerance, drive.symmetry.copies());
        let budgets = periods.span.map(|x| Goal::new(drive, x, tolerance).budget);
        let allowed = periods
            .span
            .map(|x| acceptable(drive, x, tolerance) / copies);
        let (ends, budget) = (
            (0.0, drive.symmetry.span()),
            budgets[0].min(budgets[1]) / copies,
        );
        let carrier = Carrier::new(workspace, drive, ends, periods, budget, allowed)?;
        Some(Route::Leaps(Box::new(carrier)))
    }
}
