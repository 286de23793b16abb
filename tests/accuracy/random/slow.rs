//! The same drive at a period so long that most of it is leapt, which few draws have by themselves.

use floquet::Method;
use referee::Problem;

use super::drives::Drive;
use super::ledger::Ledger;
use super::trial::{NEGLIGIBLE, Trial};

/// A drive that takes the referee more steps than this is too fine to be leapt at such periods.
const MOST_STEPS: usize = 300;
/// Enough periods to share a plan of leaps, and few enough to be integrated if they do not.
const ROWS: (usize, f64) = (200, 1000.0);
/// The referee's average costs several of its propagators, so it is taken up to this phase only.
const LONGEST_AVERAGE: f64 = 3000.0;

impl Trial<'_> {
    /// Adds the verdicts on a dense sweep, and on an average, at a phase from 300 to 30 000.
    pub fn slowed(mut self) -> Ledger {
        let phase = self.random.decades(2.5, 4.5);
        let period = self.drive.period * (phase / self.flow.phase());
        if self.hamiltonian.model().holds_period()
            || self.flow.steps() > MOST_STEPS
            || !period.is_normal()
        {
            return self.ledger;
        }
        let problem = Problem {
            period: period.into(),
            ..self.problem
        };
        let mut slow = Trial {
            drive: &Drive {
                period,
                ..self.drive.clone()
            },
            flow: problem.flow(NEGLIGIBLE),
            problem,
            ..self
        };
        let mut companies = std::iter::repeat_with(|| slow.company(ROWS.1));
        let rows = companies.find(|rows| !rows.is_map && rows.periods.len() >= ROWS.0);
        let method = slow
            .random
            .pick(&[Method::Auto, Method::Auto, Method::Leap]);
        slow.spectrum_or_propagator(method, &rows.expect("an endless search"));
        if phase <= LONGEST_AVERAGE {
            slow.average();
        }
        slow.ledger
    }
}
