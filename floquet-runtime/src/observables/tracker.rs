//! Quasi-energies unfolded and continued along a sweep.

use std::f64::consts::TAU;

use crate::Propagator;
use crate::math::quaternion::{dot, length};

/// A step of the sweep more than so many times the last one is too long to extrapolate over.
const LONGEST_STEP: f64 = 4.0;

/// Follows the two branches of the quasi-energy along one line of a sweep, row by row.
///
/// A branch goes on in the mode that overlaps most with its last one, so it passes through an exact crossing, or
/// an avoided one that is narrower than a step. It is moved by whole multiples of `ħω` to lie nearest to the
/// straight line through its last two values.
#[derive(Clone, Debug)]
pub struct Tracker {
    hbar: f64,
    /// The Bloch vector of the first branch at `t = 0`, where it was last known.
    axis: Option<[f64; 3]>,
    /// The position and the branches in the last row, and in the one before.
    passed: [Option<(f64, [f64; 2])>; 2],
}

impl Tracker {
    /// For a new line, solved with this ħ.
    pub fn new(hbar: f64) -> Tracker {
        Tracker {
            hbar,
            axis: None,
            passed: [None; 2],
        }
    }

    /// `[b1, b2]` in the next row of the line, where the swept name has the value `position`. In the first row they
    /// are `[e1, e2]`.
    ///
    /// # Panics
    /// If `row` is past the end, as indexing does.
    pub fn follow(&mut self, found: &Propagator, row: usize, position: f64) -> [f64; 2] {
        let (period, own) = (found.periods()[row], found.row(row));
        let (zone, vector) = (TAU * self.hbar / period, own.u.vector());
        let mut folded = own.quasi_energies(period, self.hbar);
        // The mode along `u` has the energy `F0 + ħθ/T`.
        let [lower, upper] = own.folded(period, self.hbar);
        let sign = if lower <= upper { -1.0 } else { 1.0 };
        let mut axis = (length(vector) > 2.0 * own.error)
            .then(|| vector.map(|part| sign * part / length(vector)));
        let expected = match self.passed {
            [Some((last, now)), Some((before, then))]
                if (position - last).abs() < LONGEST_STEP * (last - before).abs() =>
            {
                [0, 1].map(|n| now[n] + (now[n] - then[n]) * ((position - last) / (last - before)))
            }
            [last, _] => last.map_or(folded, |last| last.1),
        };
        let unfolded = |energies: [f64; 2]| {
            [0, 1].map(|n| energies[n] + zone * ((expected[n] - energies[n]) / zone).round())
        };
        let miss = |energies| {
            (unfolded(energies).iter().zip(expected))
                .map(|(a, b)| (a - b).abs())
                .sum::<f64>()
        };
        let is_swapped = match self.axis.zip(axis) {
            Some((last, next)) => dot(last, next) < 0.0,
            None => miss([folded[1], folded[0]]) < miss(folded),
        };
        if is_swapped {
            folded.reverse();
            axis = axis.map(|axis| axis.map(|part| -part));
        }
        let branches = unfolded(folded);
        (self.axis, self.passed) = (
            axis.or(self.axis),
            [Some((position, branches)), self.passed[0]],
        );
        branches
    }
}
