//! What is prepared for ranges of the periods in a sweep: bands of exact WKB, and interpolants.

use std::ops::Range;

use super::band::Band;
use super::interpolant::Interpolant;
use crate::dispatch::choice::{LEAST_INTERPOLATED, LEAST_INTERPOLATED_PHASE, PANEL_TYPE, Task};
use crate::dispatch::workspace::Workspace;
use crate::methods::wkb::Wkb;
use crate::model::drive::Drive;
use crate::{Error, Method};

/// The bits of an `f64` below its exponent and two more: without them it counts quarters of an octave.
const BELOW_QUARTER_OCTAVE: u32 = f64::MANTISSA_DIGITS - 3;
/// A bound that holds at one slowness holds further on, but after this factor fewer orders and pairs may do.
const BAND_WIDTH: f64 = 2.0;
/// Keeps the greatest slowness inside the last panel, despite rounding.
const JUST_INSIDE: f64 = 1.0 - 1e-12;

pub(crate) enum Route {
    Wkb(Box<Band>),
    Interpolated(Interpolant, Method),
    Pointwise,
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
        task.with_interpolants(workspace, drive, bands, xs, span.0)
            .map(Routes)
    }

    /// The route of `x`, and the slownesses that share it.
    pub(crate) fn at(&self, x: f64) -> (&Route, Range<f64>) {
        let place = self.0.partition_point(|route| route.0 <= x) - 1;
        let end = self.0.get(place + 1).map_or(f64::INFINITY, |route| route.0);
        (&self.0[place].1, self.0[place].0..end)
    }

    /// Whether periods are read off, as a rule, rather than integrated.
    pub(crate) fn are_prepared(&self) -> bool {
        let prepared = |(_, route): &(f64, Route)| match route {
            Route::Wkb(band) => band.is_final(),
            other => matches!(other, Route::Interpolated(..)),
        };
        self.0.len() > 1 && self.0[1..].iter().all(prepared)
    }
}

/// How many slownesses fall in a bin, the least and the greatest.
#[derive(Clone, Copy)]
struct Bin(usize, f64, f64);

fn histogram(
    xs: impl Iterator<Item = f64>,
    bins: usize,
    bin_of: impl Fn(f64) -> usize,
) -> Vec<Bin> {
    const EMPTY: Bin = Bin(0, f64::INFINITY, 0.0);
    let mut histogram = vec![EMPTY; bins + 1];
    // Neighbours mostly share a bin, which stays in registers meanwhile.
    let (mut place, mut open) = (bins, EMPTY);
    for x in xs {
        let own = bin_of(x).min(bins);
        if own != place {
            histogram[place] = open;
            (place, open) = (own, histogram[own]);
        }
        let Bin(count, least, greatest) = open;
        let (least, greatest) = (
            if x < least { x } else { least },
            if x > greatest { x } else { greatest },
        );
        open = Bin(count + 1, least, greatest);
    }
    histogram[place] = open;
    histogram.truncate(bins);
    histogram.retain(|bin| bin.0 > 0);
    histogram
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
        let mut good_until = 0.0;
        for Bin(_, x, _) in histogram(
            xs.iter().copied(),
            quarter_octave(greatest) + 1,
            quarter_octave,
        ) {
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

    /// Replaces integration by interpolation wherever the periods lie much closer than its nodes.
    fn with_interpolants(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: Ranges,
        xs: &[f64],
        shortest: f64,
    ) -> Result<Ranges, Error> {
        if xs.len() < LEAST_INTERPOLATED {
            return Ok(routes);
        }
        let ends: Vec<f64> = routes
            .iter()
            .skip(1)
            .map(|route| route.0)
            .chain([f64::INFINITY])
            .collect();
        let mut refined = Ranges::new();
        for ((start, route), end) in routes.into_iter().zip(ends) {
            let pointwise = matches!(route, Route::Pointwise) && end > shortest;
            refined.push((start, route));
            let range = start.max(LEAST_INTERPOLATED_PHASE / drive.action)..end;
            let inside = || xs.iter().copied().filter(|x| range.contains(x));
            let Some(Bin(count, least, greatest)) = pointwise
                .then(|| histogram(inside(), 1, |_| 0).pop())
                .flatten()
            else {
                continue;
            };
            let panels = (drive.action * (greatest - least) / (2.0 * PANEL_TYPE)).floor() + 1.0;
            let per_panel = panels * JUST_INSIDE / (greatest - least).max(f64::MIN_POSITIVE);
            for bin in histogram(
                inside(),
                (panels as usize).min(count / LEAST_INTERPOLATED),
                |x| ((x - least) * per_panel) as usize,
            ) {
                if let Some(route) = self.interpolant(workspace, drive, bin)? {
                    refined.extend([(bin.1, route), (bin.2.next_up(), Route::Pointwise)]);
                }
            }
        }
        refined.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(refined)
    }

    fn interpolant(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        Bin(count, least, greatest): Bin,
    ) -> Result<Option<Route>, Error> {
        let Some((nodes, tolerance)) = self.interpolation(drive, count, (least, greatest)) else {
            return Ok(None);
        };
        let mut label = Method::Direct;
        let interpolant = Interpolant::new(drive.action, (least, greatest), nodes, |x| {
            let (estimate, method) =
                workspace.integrate_period(drive, x, tolerance, self.options.method)?;
            label = if method == Method::Leap {
                method
            } else {
                label
            };
            Ok(estimate)
        })?;
        Ok(Some(Route::Interpolated(interpolant, label)))
    }
}
