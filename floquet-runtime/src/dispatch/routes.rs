//! The bands of exact WKB that serve ranges of the periods in a sweep.

use std::ops::Range;

use super::band::Band;
use crate::Error;
use crate::dispatch::choice::Task;
use crate::dispatch::workspace::Workspace;
use crate::methods::wkb::Wkb;
use crate::model::drive::Drive;

/// The bits of an `f64` below its exponent and two more: without them it counts quarters of an octave.
const BELOW_QUARTER_OCTAVE: u32 = f64::MANTISSA_DIGITS - 3;
/// A bound that holds at one slowness holds further on, but after this factor fewer orders and pairs may do.
const BAND_WIDTH: f64 = 2.0;

pub(crate) enum Route {
    Wkb(Box<Band>),
    Pointwise,
}

impl Route {
    /// Whether periods are read off, with no integrator's help.
    pub(crate) fn is_final(&self) -> bool {
        matches!(self, Route::Wkb(band) if band.is_final())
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
        task.wkb_routes(workspace, drive, wkb, xs, span).map(Routes)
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
}
