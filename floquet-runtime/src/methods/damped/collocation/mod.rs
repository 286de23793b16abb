//! Stiff stretches: the map so far, as a polynomial that satisfies the equation at Chebyshev's points.
//!
//! Fast modes die within a few short panels after an edge. The panels then double until the drives' own detail limits
//! them, whatever the rates.

mod basis;
mod panel;

use self::basis::{NODES, POINTS};
use self::panel::{Sampled, continued};
use super::affine::Augmented;
use super::equation::Equation;
use super::map::Map;
use super::term::{FIELD, LOSS};
use crate::Error;
use crate::math::ball::ROUNDING;
use crate::methods::joint::{Bounds, FieldSeries, Steps};
use crate::model::evaluator::Evaluator;

/// On a panel of so many radians or decay times, the nodes leave nothing out.
const RESOLVED: f64 = 2.0;
/// A panel that stands is followed by a longer one, and one that fails by a shorter.
const GROWTH: f64 = 2.0;
const SHRINKAGE: f64 = 3.0;
/// So many failures in a row show an edge, after which the panels start afresh.
const EDGE_FAILURES: usize = 3;

/// What one walk keeps from panel to panel.
#[derive(Default)]
pub(super) struct Collocation {
    series: FieldSeries,
    /// The width to try next.
    width: f64,
    panels: usize,
}

impl Collocation {
    /// Continues `map` over a stretch within one cell of every drive. `turns` is one over the longest half-panel.
    pub(super) fn cross(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        map: &mut Map,
        (first, last): (f64, f64),
        (turns, most): (f64, usize),
    ) -> Result<(), Error> {
        let speeds = equation.speeds(Some(first));
        let (resolved, mut start, mut failures) =
            (RESOLVED / (speeds[FIELD] + speeds[LOSS]), first, 0);
        while start < last {
            self.panels += 1;
            if self.panels > most {
                return Err(equation.too_costly());
            }
            self.width = self.width.max(resolved).min(2.0 / turns);
            let end = (start + self.width).max(start.next_up()).min(last);
            let [own, slope] = self.sample(evaluator, equation, first, (start, end));
            let (found, stands) = continued(
                map,
                own,
                equation.is_varied.then_some(&slope),
                (end - start) / 2.0,
            );
            if stands || self.width <= resolved {
                self.width = self.width.max(GROWTH * (end - start));
                (*map, start, failures) = (found, end, 0);
            } else {
                failures += 1;
                self.width = if failures < EDGE_FAILURES {
                    (end - start) / SHRINKAGE
                } else {
                    0.0
                };
            }
        }
        Ok(())
    }

    /// The equation and its derivative on a panel of the stretch that starts at `first`.
    fn sample(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        first: f64,
        (start, end): (f64, f64),
    ) -> [Sampled; 2] {
        let (half, zero) = ((end - start) / 2.0, Augmented::zeros());
        let mut sampled = [Sampled {
            values: [zero; POINTS],
            errors: zero,
        }; 2];
        for term in &equation.terms {
            let (bounds, mut steps) = (Bounds::at(term.drive, first), Steps::default());
            let (order, left_out) =
                bounds.truncation(half, ROUNDING * bounds.peak() / NODES as f64);
            steps.push(first, start + half, half, order);
            steps.start(evaluator);
            steps.expand(evaluator, term.drive, &mut self.series);
            let error = bounds.field_error() + (order + 2) as f64 * left_out;
            sampled[usize::from(term.is_slope)].add(term, &self.series, half, error);
        }
        evaluator.work.nodes += POINTS as u64;
        sampled
    }
}
