//! Covers a range with fits, from its lower end up.

use std::sync::Arc;

use super::amplitudes::smooth_pieces;
use super::axis::Axis;
use super::extent::{self, phase};
use super::fit::{Fit, NODES, PHASE, Panel};
use crate::dispatch::choice::requested;
use crate::dispatch::row::Row;
use crate::math::TINY;
use crate::methods::wkb::not_applicable;
use crate::{Error, Method, Resummation};

/// How many panels are solved at once: enough to keep the threads busy, and few enough to stream.
const BLOCK: usize = 64;
/// Next to zero a parameter is resolved as finely as at this part of its range.
const LEAST_MAGNITUDE: f64 = 1e-3;
/// A drive that changes adds to the variation of `U`, so the first panel gets this part of the phase.
const FIRST_WIDTH: f64 = 0.5;
/// The change of width after fits that converged, and after one that did not. About one panel in five is then halved.
const WIDTH_GROWTH: [f64; 2] = [1.2, 0.45];
/// Forced exact WKB with a larger error says nothing of `d`, which is at most π/2, and is refused.
const MAX_WKB_ERROR: f64 = 0.1;
/// With a larger error than this it could hide a shallow minimum, so an integrator locates them instead.
const MAX_LOCATING_ERROR: f64 = 1e-7;
/// A panel of forced exact WKB is halved if one half's error is this many times the other's, and half the
/// panel spans this many radians. A fit has the error of its worst node throughout.
const UNEVEN_ERROR: [f64; 2] = [10.0, 2.0];

pub(super) struct Panels<'a> {
    axis: Axis<'a>,
    /// The range and its margin.
    whole: Panel,
    /// Where the next panel starts, and how wide it is.
    next: f64,
    width: f64,
}

impl<'a> Panels<'a> {
    pub(super) fn new(axis: Axis<'a>, start: f64, end: f64) -> Result<Self, Error> {
        let fixed_period = axis.fixed_period();
        let least_magnitude =
            fixed_period.map_or(0.0, |_| (LEAST_MAGNITUDE * (end - start)).max(TINY.sqrt()));
        let range = Panel {
            start,
            end,
            fixed_period,
            least_magnitude,
        };
        let radians = extent::radians(axis, range)?;
        let whole @ Panel { start, end, .. } = extent::widened(axis, range, radians);
        let width = match (fixed_period, axis.changes_drive()) {
            (Some(_), _) => (end - start) * (FIRST_WIDTH * PHASE / radians).min(1.0),
            (None, true) => start * (FIRST_WIDTH * PHASE / phase(axis, start)?).min(1.0),
            (None, false) => end * (PHASE / phase(axis, end)?).min(1.0),
        };
        Ok(Panels {
            axis,
            whole,
            next: start,
            width,
        })
    }

    /// The fraction of the range that is covered.
    pub(super) fn done(&self) -> f64 {
        (self.next - self.whole.start) / (self.whole.end - self.whole.start)
    }

    /// The next fits, or `None` at the end.
    pub(super) fn next_block(&mut self) -> Result<Option<Vec<Arc<Fit>>>, Error> {
        // If the drive changes, only a fit can tell how wide the next may be.
        let adapts = self.axis.changes_drive();
        let mut panels = Vec::new();
        while self.next < self.whole.end && panels.len() < if adapts { 1 } else { BLOCK } {
            let (start, left) = (self.next, self.whole.end - self.next);
            self.next = match left / self.width {
                ..=1.0 => self.whole.end,
                ..2.0 => start + left / 2.0,
                _ => start + self.width,
            };
            self.next = self.next.max(start.next_up());
            panels.push(self.whole.between(start, self.next));
        }
        let Some(&first) = panels.first() else {
            return Ok(None);
        };
        let mut fits = Vec::new();
        if !adapts {
            self.fit(&panels, &mut fits)?;
            return Ok(Some(fits));
        }
        let pieces = smooth_pieces(self.axis, first);
        for &piece in &pieces {
            match self.fit(&[piece], &mut fits) {
                // A node has hit a lone place at which an amplitude is 0/0.
                Err(Error::InvalidDrive(_)) if piece.is_narrowest() => {}
                outcome => outcome?,
            }
        }
        let growth = WIDTH_GROWTH[usize::from(fits.len() > pieces.len())];
        self.width =
            (self.width * growth).min(self.whole.fixed_period.map_or(self.next, |_| f64::MAX));
        Ok(Some(fits))
    }

    /// Fits the panels, and halves those that need it.
    fn fit(&self, panels: &[Panel], fits: &mut Vec<Arc<Fit>>) -> Result<(), Error> {
        let places: Vec<f64> = panels.iter().flat_map(|panel| panel.nodes()).collect();
        let (axis, options) = (
            self.axis,
            self.axis.solver.options.tolerance(f64::MIN_POSITIVE),
        );
        let (rows, is_entire) = (axis.rows(&places, &options)?, !axis.changes_drive());
        for (&panel, rows) in panels.iter().zip(rows.chunks(NODES)) {
            let mut fit = Fit::new(panel, rows, is_entire);
            // An end may be a lone place at which the drive has no value.
            if !is_entire
                && fit.converged
                && let Ok(ends) = axis.rows(&[panel.start, panel.end], &options)
            {
                fit.check_ends(&ends);
            }
            if panel.is_narrowest() || (fit.converged && !self.has_uneven_error(panel, rows)?) {
                if requested(&options) == Method::Wkb && fit.error > MAX_WKB_ERROR {
                    return Err(not_applicable(&format!(
                        "near {} = {:.3e} its error is too large to tell where the resonances are",
                        axis.name(),
                        panel.place(0.0)
                    )));
                }
                if requested(&options) == Method::Wkb && fit.error > MAX_LOCATING_ERROR {
                    let free = options.method(Method::Auto).resummation(Resummation::Auto);
                    let rows = axis.rows(&Vec::from_iter(panel.nodes()), &free)?;
                    fit = Fit::new(panel, &rows, is_entire);
                }
                fits.push(Arc::new(fit));
            } else {
                self.fit(&panel.halves(), fits)?;
            }
        }
        Ok(())
    }

    /// Whether forced exact WKB is so much worse at one end that it would spoil the other.
    fn has_uneven_error(&self, panel: Panel, rows: &[Row]) -> Result<bool, Error> {
        let worst = |rows: &[Row]| rows.iter().map(|row| row.error).fold(0.0, f64::max);
        let (early, late) = rows.split_at(NODES / 2);
        Ok(requested(&self.axis.solver.options) == Method::Wkb
            && panel.fixed_period.is_none()
            && worst(early) > UNEVEN_ERROR[0] * worst(late)
            && phase(self.axis, panel.end)? * panel.half() > UNEVEN_ERROR[1] * panel.end)
    }
}
