//! The Bloch equation over one period: its terms, and the events that interrupt it.

use std::f64::consts::TAU;

use super::affine::{Affine, Point};
use super::drives::Drives;
use super::map::Map;
use super::term::{FIELD, Role, Term};
use crate::math::ball::{Ball, ROUNDING};
use crate::math::expression::Expression;
use crate::methods::joint::Bounds;
use crate::model::drive::kicks::value_at;

/// The equation over one period.
pub(crate) struct Equation<'a> {
    pub(crate) drives: &'a Drives,
    /// The field comes first.
    pub(super) terms: Vec<Term<'a>>,
    /// In order. Each belongs to the stretch that starts at its time.
    pub(super) events: Vec<(f64, Map)>,
    /// Whether maps carry their derivatives.
    pub(super) is_varied: bool,
}

impl Equation<'_> {
    /// For each group of terms, a bound on what it adds to `|dr/ds|`: at any time, or on the stretch that starts at `s`.
    pub(super) fn speeds(&self, s: Option<f64>) -> [f64; 3] {
        let mut speeds = [0.0; 3];
        for term in &self.terms {
            let peak = s.map_or(term.drive.peak, |s| Bounds::at(term.drive, s).peak());
            speeds[term.group()] += term.speed(peak);
        }
        speeds
    }

    /// A bound on the angle by which the field turns the Bloch vector in a period.
    pub(crate) fn phase(&self) -> f64 {
        TAU * self.speeds(None)[FIELD]
    }

    pub(crate) fn velocity(&self) -> Velocity {
        let [field, loss, slope] = self.speeds(None);
        let own = self.terms.iter().filter(|term| !term.is_slope);
        let recorded = |term: &Term<'_>| {
            (
                term.role,
                term.gain / term.drive.unit,
                term.drive.expression(),
            )
        };
        Velocity {
            most: field + loss,
            most_of_slope: slope,
            terms: own.map(recorded).collect(),
        }
    }
}

/// The right side of the equation at single times.
pub(crate) struct Velocity {
    /// A bound on `|dr/ds|` for any state, and one on its derivative in the variable.
    pub(crate) most: f64,
    pub(crate) most_of_slope: f64,
    terms: Vec<(Role, f64, Expression)>,
}

impl Velocity {
    /// `dr/ds` at any of the times in `s`, and whether it jumps there.
    pub(crate) fn at(&self, s: Ball, state: Point) -> (Point, bool) {
        /// So far from a time, an edge that rounding puts there is clearly passed.
        const CLEAR: f64 = 16.0 * ROUNDING * TAU;
        /// In that while, a drive with a branch point changes by no larger share of its size.
        const CONTINUOUS: f64 = 1e-6;
        let [before, after] = [-1.0, 1.0].map(|side| {
            let s = Ball::exact((s.mid + side * (s.radius + CLEAR)).rem_euclid(TAU));
            let term = |(role, factor, field): &(Role, f64, Expression)| {
                role.affine(value_at(field, s), *factor)
            };
            let sum = self
                .terms
                .iter()
                .map(term)
                .fold(Affine::default(), |sum, term| sum + term);
            sum.at(state)
        });
        let change = (after.vector - before.vector).norm();
        (
            after.widened(before.error + change),
            change > CONTINUOUS * self.most,
        )
    }
}
