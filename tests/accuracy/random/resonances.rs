//! The trial of `gaps`: its rows are the local minima of the gap, and all that a scan shows.

use floquet::{GapKind, Method};

use super::trial::{Call, NEGLIGIBLE, Trial};

/// The referee takes some thirty solutions, so it is spared drives that need more steps than this.
const MOST_STEPS: usize = 80;
/// The points of the scan, about eight to each resonance.
const SCAN: usize = 16;
/// A dip of `θ` that is this deep is far above rounding, and must be listed.
const CLEAR_DIP: f64 = 1e-7;

impl Trial<'_> {
    pub fn gaps(&mut self) {
        let (options, shortest) = (self.any_options(), self.drive.period);
        if self.flow.steps() > MOST_STEPS || self.flow.phase() < 0.5 {
            return;
        }
        // Over this change of the period the phase changes by about 1.
        let scale = shortest / self.flow.phase().max(2.0);
        let longest = shortest + scale * self.random.between(3.0, 7.0);
        let line = &|trial: &Trial| format!("gaps {}:{longest:?}", trial.arguments(&trial.alone()));
        let call = &Call { options, line };
        let found = (self.solver(options)).and_then(|solver| solver.gaps(shortest, longest));
        let Some(found) = self.answer(call, found) else {
            return;
        };
        for row in found.iter().take(3) {
            let least = self.problem.least_gap(row.period, scale);
            let (gap, uncertainty) = (least.gap.value, least.gap.uncertainty);
            let detail = || {
                format!(
                    "{} at T = {:?}, but the referee has {least:?}",
                    row.kind, row.period
                )
            };
            // An unfinished descent shows only that the minimum is no higher.
            let too_high = gap.high < row.gap - row.error;
            let uncertainty = if least.converged || too_high {
                uncertainty
            } else {
                f64::INFINITY
            };
            let (command, bound) = match row.kind {
                GapKind::Exact => ("gaps, exact", uncertainty),
                _ => ("gaps", row.error),
            };
            self.judge(
                call,
                command,
                [gap.distance(row.gap), bound, uncertainty],
                detail,
            );
        }
        let periods =
            (0..SCAN).map(|n| shortest + (longest - shortest) * n as f64 / (SCAN - 1) as f64);
        let scan: Vec<_> = periods
            .map(|at| (at, self.problem.gap(at.into(), NEGLIGIBLE)))
            .collect();
        // Ill-conditioned constants raise the solver's rounding, and it need not see below that.
        let finest = self.solver(options.method(Method::Auto).tolerance(1e-15));
        let spectrum = finest.and_then(|solver| solver.spectrum(&[longest]));
        let clear = CLEAR_DIP + 10.0 * spectrum.map_or(0.0, |spectrum| spectrum.error()[0]);
        for window in scan.windows(3) {
            let [(before, left), (at, middle), (after, right)] = [window[0], window[1], window[2]];
            let depth = left.value.high.min(right.value.high) - middle.value.high;
            let blur = left.uncertainty + middle.uncertainty + right.uncertainty;
            let is_listed = found
                .iter()
                .any(|row| (before..=after).contains(&row.period));
            if !is_listed && depth > blur + 2.0 * options.hbar / at * clear {
                self.fault(
                    call,
                    format!("gaps: no row for the minimum between T = {before} and {after}"),
                );
            }
        }
    }
}
