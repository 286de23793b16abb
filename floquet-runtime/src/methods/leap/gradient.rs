//! Leaps that carry the derivatives of `U` in several variables: what [`slope`] does for `σ3`, for the
//! derivative `g` of the field.

use std::borrow::Cow;

use super::panel::tail_error;
use super::{Accuracy, LeapEnd, LeapPlan, Segment, Treatment, product, slope};
use crate::Error;
use crate::math::quadrature::{COUNT, NODES, TAIL, WEIGHTS};
use crate::math::quaternion::{dot, length};
use crate::math::simd::*;
use crate::methods::direct::{Family, GradientSteps, Slope};
use crate::methods::joint::{self, Bounds};
use crate::methods::tangent::{ROTATION_ROUNDING, joined};
use crate::methods::{Goal, Wanted};
use crate::model::drive::{Cell, DECADE, Drive};
use crate::model::evaluator::Evaluator;

/// The drive with the detail of its derivatives too, so that leaps laid out for it suit them all.
pub(crate) fn refined(family: Family<'_>) -> Cow<'_, Drive> {
    let harmonic = family
        .drives()
        .map(|drive| drive.harmonic)
        .max()
        .unwrap_or(0);
    if family.drive.cells.is_empty() && harmonic == family.drive.harmonic {
        return Cow::Borrowed(family.drive);
    }
    let mut drive = family.drive.clone();
    drive.harmonic = harmonic;
    let cell = |(start, end)| {
        let own = Bounds::at(family.drive, start).cell?;
        let others = family
            .drives()
            .filter_map(|drive| Bounds::at(drive, start).cell);
        let cell = Cell {
            start,
            end,
            reach: own.reach.min(DECADE / f64::from(harmonic)),
            has_disc: harmonic == 0,
            ..*own
        };
        Some(others.fold(cell, |cell, other| Cell {
            rough: cell.rough || other.rough,
            reach: cell.reach.min(other.reach),
            has_disc: cell.has_disc && (other.has_disc || other.reach.is_infinite()),
            ..cell
        }))
    };
    drive.cells = joint::stretches(family.drives(), (0.0, std::f64::consts::TAU))
        .filter_map(cell)
        .collect();
    Cow::Owned(drive)
}

impl LeapPlan {
    /// Appends a stretch to `steps`, and returns whether any of it was leapt. `planned` is the [`refined`] drive.
    pub(crate) fn append_gradient(
        &mut self,
        evaluator: &mut Evaluator,
        (family, planned): (Family<'_>, &Drive),
        goal: Goal,
        ends: (f64, f64),
        steps: &mut GradientSteps,
    ) -> Result<bool, Error> {
        let accuracy = self.lay_out(evaluator, planned, goal, ends, Wanted::Tangent);
        self.stepped_action(goal)?;
        let count = family.variations.len();
        let responses = self.responses(evaluator, family, accuracy);
        let (mut done, mut ends, mut responses) = (0, &self.ends[..], responses.chunks(2 * count));
        let mut along = vec![Slope::default(); count];
        for run in self.segments.chunk_by(|a, b| a.treatment == b.treatment) {
            if run[0].treatment != Treatment::Leap {
                for cell in run.chunk_by(|a, b| a.cell == b.cell) {
                    let peak = cell
                        .iter()
                        .fold(0.0, |peak, segment| segment.stretch.peak.max(peak));
                    let ends = (cell[0].stretch.start, cell[cell.len() - 1].stretch.end);
                    steps.cross(evaluator, family, ends, peak);
                }
                continue;
            }
            along.fill(Slope::default());
            for (segment, blochs) in run.iter().zip(&self.blochs[done..]) {
                integrate_along(evaluator, family, (segment, blochs), &mut along);
            }
            let estimate = product(&self.leaps[done..][..run.len()], &ends[..=run.len()]);
            let (n, responses) = (ends[0].bloch(), responses.next().unwrap_or_default());
            steps.flush(evaluator, family);
            steps.push(estimate, |index| {
                let (
                    gain,
                    Slope {
                        vector,
                        error,
                        size,
                    },
                ) = (family.slownesses[index], along[index]);
                let [(first, first_error), (last, last_error)] =
                    [responses[index], responses[count + index]];
                let start = std::array::from_fn(|axis| vector[0] * n[axis] - first[axis]);
                // Between the ends, the survey has kept the last term of such a series within the target.
                let inside = (accuracy.target + ROTATION_ROUNDING) * size;
                let swing =
                    (2.0 * estimate.error + ROTATION_ROUNDING) * (length(first) + length(last));
                Slope {
                    vector: joined(start, estimate.u, last).map(|part| gain * part),
                    error: gain * (error + inside + first_error + last_error + swing),
                    size: gain * size,
                }
            });
            (done, ends) = (done + run.len(), &ends[run.len() + 1..]);
        }
        Ok(done > 0)
    }

    /// `y` and its error, for each outer end and within that for each variable.
    fn responses(
        &self,
        evaluator: &mut Evaluator,
        family: Family<'_>,
        accuracy: Accuracy,
    ) -> Vec<([f64; 3], f64)> {
        let outer: Vec<&LeapEnd> = self.ends.iter().filter(|end| end.outer).collect();
        let count = family.variations.len();
        let mut found = vec![([0.0; 3], 0.0); outer.len() * count];
        for (ends, found) in outer.chunks(LANES).zip(found.chunks_mut(LANES * count)) {
            let jets = &mut evaluator.real;
            jets.start(
                Block::padded(ends, |end| end.s),
                accuracy.order + slope::EXTRA_ORDERS,
            );
            let field = family.drive.field(jets);
            let frame = slope::Frame::of(jets, field);
            for (index, variation) in family.variations.iter().enumerate() {
                let source = variation.drive.field(jets);
                frame.respond(jets, source, accuracy.x, |jets, order, term| {
                    let term = term.map(|part| jets.value_of(part));
                    for (lane, (sum, error)) in
                        found.iter_mut().skip(index).step_by(count).enumerate()
                    {
                        let term = term.map(|part| part.0[lane]);
                        *sum = std::array::from_fn(|axis| sum[axis] + term[axis]);
                        *error += if order > accuracy.order {
                            length(term)
                        } else {
                            0.0
                        };
                    }
                });
            }
            for (end, found) in ends.iter().zip(found.chunks_mut(count)) {
                let n = end.bloch();
                for (sum, _) in found {
                    let along = dot(n, *sum);
                    *sum = std::array::from_fn(|axis| sum[axis] - along * n[axis]);
                }
            }
            evaluator.work.nodes += ends.len() as u64;
        }
        found
    }
}

/// Adds `∫ n·g ds` over a panel to the first component of each of `sums`.
fn integrate_along(
    evaluator: &mut Evaluator,
    family: Family<'_>,
    (segment, blochs): (&Segment, &[[Block; 3]; 2]),
    sums: &mut [Slope],
) {
    let (centre, half, jets) = (segment.centre(), segment.half(), &mut evaluator.real);
    for (variation, sum) in family.variations.iter().zip(sums) {
        let (mut values, scale) = ([0.0; COUNT], variation.drive.unit.recip());
        for ((nodes, values), n) in NODES
            .as_chunks::<LANES>()
            .0
            .iter()
            .zip(values.chunks_mut(LANES))
            .zip(blochs)
        {
            jets.start(Block(nodes.map(|node| centre + half * node)), 0);
            for (part, n) in variation.drive.unscaled_field(jets).into_iter().zip(n) {
                let parts = jets.value_of(part).0.iter().zip(n.0);
                values
                    .iter_mut()
                    .zip(parts)
                    .for_each(|(value, (g, n))| *value += scale * g * n);
            }
        }
        let [integral, tail @ ..] = [&WEIGHTS, &TAIL[0], &TAIL[1]].map(|weights| {
            half * weights
                .iter()
                .zip(values)
                .map(|(w, value)| w * value)
                .sum::<f64>()
        });
        let bounds = Bounds::at(&variation.drive, centre);
        sum.vector[0] += integral;
        sum.error += tail_error(segment, tail) + 2.0 * half * bounds.field_error();
        sum.size += 2.0 * half * bounds.peak();
    }
}
