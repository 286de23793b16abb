//! Checks a range of periods, and covers it with fits from the shortest period up.

use std::sync::Arc;

use super::amplitudes::smooth_pieces;
use super::fit::{Fit, NODES, PHASE, Panel};
use crate::dispatch::choice::requested;
use crate::dispatch::results::Row;
use crate::methods::wkb::not_applicable;
use crate::model::drive::check_period;
use crate::{Error, Method, Resummation, Solver};

/// The most resonances that a range may hold, counted as one for each π of phase: a gigabyte of rows.
const MAX_RESONANCES: f64 = 1e7;
/// Past this phase per period, rounding blurs neighbouring resonances.
const MAX_PHASE: f64 = 1e12;
/// How many panels are solved at once: enough to keep the threads busy, and few enough to stream.
const BLOCK: usize = 64;
/// Where amplitudes hold the period, the phase is looked at in this many steps to estimate the count.
const SURVEY_STEPS: u32 = 64;
/// A phase this many times its neighbour's may be next to a pole: `1/x` at least doubles in a step.
const PEAK_CONTRAST: f64 = 1.2;
/// Steps of the ternary search for a pole. `(2/3)^80` is 1e-14.
const PEAK_STEPS: usize = 80;
/// The margins tried past an end of the range, in radians of phase, until the drive is still valid there.
const MARGINS: [f64; 3] = [1.0, 1e-2, 1e-4];
/// A smaller phase counts as this one, which keeps the margin to a twentieth of the period.
const LEAST_MARGIN_PHASE: f64 = 20.0;
/// A margin may change the phase by this many radians and this part of itself. More suggests a pole.
const MARGIN_CHANGE: [f64; 2] = [10.0, 0.5];
/// Amplitudes that hold the period add to the variation of `U`, so the first panel gets this part of the phase.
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
    solver: &'a Solver,
    /// The range and a margin, in which a minimum next to an end can be seen to rise again.
    whole: Panel,
    /// Where the next panel starts, and how wide it is.
    next: f64,
    width: f64,
}

/// `∫|f| dt/ħ` over one period, or a little more.
fn phase(solver: &Solver, period: f64) -> Result<f64, Error> {
    let drive = &solver.prepared(Some(period))?.drive;
    match drive.action * drive.slowness(period)? {
        phase if phase <= MAX_PHASE => Ok(phase),
        phase => Err(Error::Limit(format!(
            "at T = {period:e} the phase per period is about {phase:.1e}, past the limit of {MAX_PHASE:e} where \
             rounding blurs the resonances; shorten the periods, or check the units and hbar"
        ))),
    }
}

/// The greatest phase between two periods, by ternary search. It finds the pole of an amplitude.
fn peak(solver: &Solver, mut low: f64, mut high: f64) -> Result<f64, Error> {
    let mut peak = 0.0f64;
    for _ in 0..PEAK_STEPS {
        let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        let (left, right) = (phase(solver, a)?, phase(solver, b)?);
        (low, high) = if left < right { (a, high) } else { (low, b) };
        peak = peak.max(left).max(right);
    }
    Ok(peak)
}

/// Refuses a range that is past the limits.
fn check_size(solver: &Solver, Panel { start, end }: Panel) -> Result<(), Error> {
    let steps = match solver.hamiltonian.model.holds_period() {
        true => SURVEY_STEPS,
        false => 1,
    };
    let step = (end.ln() - start.ln()) / f64::from(steps);
    let inner = (1..steps).map(|n| (start.ln() + f64::from(n) * step).exp());
    let periods: Vec<f64> = [start].into_iter().chain(inner).chain([end]).collect();
    let phases = periods.iter().map(|&period| phase(solver, period));
    let mut phases = phases.collect::<Result<Vec<_>, _>>()?;
    for n in 1..periods.len() - 1 {
        if phases[n] >= phases[n - 1].max(phases[n + 1])
            && phases[n] > PEAK_CONTRAST * phases[n - 1].min(phases[n + 1])
        {
            phases[n] = peak(solver, periods[n - 1], periods[n + 1])?.max(phases[n]);
        }
    }
    let growth: f64 = phases
        .windows(2)
        .map(|ends| (ends[1] - ends[0]).abs())
        .sum();
    match growth / std::f64::consts::PI {
        count if count <= MAX_RESONANCES => Ok(()),
        count => Err(Error::Limit(format!(
            "T from {start:e} to {end:e} holds about {count:.1e} resonances, past the limit of \
             {MAX_RESONANCES:e}; narrow the range, or check the units and hbar"
        ))),
    }
}

impl<'a> Panels<'a> {
    pub(super) fn new(solver: &'a Solver, shortest: f64, longest: f64) -> Result<Self, Error> {
        check_period(shortest)?;
        check_period(longest)?;
        if shortest > longest {
            return Err(Error::InvalidArgument(format!(
                "the range of periods runs backwards, from {shortest} to {longest}; give the shorter period first"
            )));
        }
        let range = Panel {
            start: shortest,
            end: longest,
        };
        check_size(solver, range)?;
        let widened = |period: f64, side: f64| {
            let own = phase(solver, period).unwrap_or(0.0);
            let wider = MARGINS.into_iter().find_map(|step| {
                let wider = period * (1.0 + side * step / own.max(LEAST_MARGIN_PHASE));
                let change = (phase(solver, wider).ok()? - own).abs();
                (change < MARGIN_CHANGE[0] + MARGIN_CHANGE[1] * own).then_some(wider)
            });
            wider.unwrap_or(period)
        };
        let (start, end) = (widened(shortest, -1.0), widened(longest, 1.0));
        let width = match solver.hamiltonian.model.holds_period() {
            true => start * (FIRST_WIDTH * PHASE / phase(solver, start)?).min(1.0),
            false => end * (PHASE / phase(solver, end)?).min(1.0),
        };
        Ok(Panels {
            solver,
            whole: Panel { start, end },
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
        // If an amplitude holds the period, only a fit can tell how wide the next may be.
        let adapts = self.solver.hamiltonian.model.holds_period();
        let mut panels = Vec::new();
        while self.next < self.whole.end && panels.len() < if adapts { 1 } else { BLOCK } {
            let (start, left) = (self.next, self.whole.end - self.next);
            self.next = match left / self.width {
                ..=1.0 => self.whole.end,
                ..2.0 => start + left / 2.0,
                _ => start + self.width,
            };
            self.next = self.next.max(start.next_up());
            let end = self.next;
            panels.push(Panel { start, end });
        }
        let Some(&first) = panels.first() else {
            return Ok(None);
        };
        let mut fits = Vec::new();
        if !adapts {
            self.fit(&panels, &mut fits)?;
            return Ok(Some(fits));
        }
        let pieces = smooth_pieces(self.solver, first);
        for &piece in &pieces {
            match self.fit(&[piece], &mut fits) {
                // A node has hit a lone period at which an amplitude is 0/0.
                Err(Error::InvalidDrive(_)) if piece.is_narrowest() => {}
                outcome => outcome?,
            }
        }
        let growth = WIDTH_GROWTH[usize::from(fits.len() > pieces.len())];
        self.width = (self.width * growth).min(self.next);
        Ok(Some(fits))
    }

    /// Fits the panels, and halves those that need it.
    fn fit(&self, panels: &[Panel], fits: &mut Vec<Arc<Fit>>) -> Result<(), Error> {
        let periods: Vec<f64> = panels.iter().flat_map(|panel| panel.nodes()).collect();
        let options = self.solver.options.tolerance(f64::MIN_POSITIVE);
        let (rows, _) = self.solver.rows(&periods, &options, true)?;
        for (&panel, rows) in panels.iter().zip(rows.chunks(NODES)) {
            let is_entire = !self.solver.hamiltonian.model.holds_period();
            let mut fit = Fit::new(panel, rows, is_entire);
            if panel.is_narrowest() || (fit.converged && !self.has_uneven_error(panel, rows)?) {
                if requested(&options) == Method::Wkb && fit.error > MAX_WKB_ERROR {
                    return Err(not_applicable(&format!(
                        "near T = {:.3e} its error is too large to tell where the resonances are",
                        panel.period(0.0)
                    )));
                }
                if requested(&options) == Method::Wkb && fit.error > MAX_LOCATING_ERROR {
                    let free = options.method(Method::Auto).resummation(Resummation::Auto);
                    let (rows, _) =
                        self.solver
                            .rows(&Vec::from_iter(panel.nodes()), &free, true)?;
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
        Ok(requested(&self.solver.options) == Method::Wkb
            && worst(early) > UNEVEN_ERROR[0] * worst(late)
            && phase(self.solver, panel.end)? * panel.half() > UNEVEN_ERROR[1] * panel.end)
    }
}
