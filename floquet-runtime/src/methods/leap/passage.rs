//! A plan of leaps made ready for many periods.
//!
//! What can be leapt at one slowness can be leapt at any greater one. Over a run of leaps
//! `U = G(b) P exp(−iφ e(a)·σ) G(a)†`, where the transport `P` is fixed and `G` and `φ` are series in `h`.

use super::panel::{Leap, orders_of_phase};
use super::{Accuracy, LeapEnd, LeapPlan, Segment, Treatment};
use crate::math::ball::sum_error;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::direct::Stepper;
use crate::methods::{Estimate, Goal, Wanted};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::local::Local;

/// How a stretch is crossed.
pub(crate) enum Passage {
    Steps(Steps),
    Leaps(LeapSeries),
}

/// A run of segments that are stepped through.
pub(crate) struct Steps(Vec<Segment>);

impl Steps {
    pub(crate) fn width(&self) -> f64 {
        self.0.iter().map(|segment| 2.0 * segment.half()).sum()
    }

    /// A bound on `∫|f| ds`.
    pub(crate) fn action(&self) -> f64 {
        self.0.iter().map(|segment| segment.phase(1.0)).sum()
    }

    /// The propagator. Its error does not include the drive's floor.
    pub(crate) fn propagate(
        &self,
        stepper: &mut Stepper,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
    ) -> Estimate {
        stepper.start(drive, goal, self.width(), Wanted::Propagator);
        stepper.choose_stride(goal, self.action());
        for segment in &self.0 {
            let cell = segment.cell.map(|cell| &drive.cells[cell]);
            stepper.cross(evaluator, drive, segment.stretch, cell, false);
        }
        stepper.finish(evaluator, drive, self.width()).estimate
    }
}

/// The propagator over a run of leaps, at any slowness from that of its plan on.
pub(crate) struct LeapSeries {
    /// The terms of `G(a)†` and of `G(b) P`.
    frames: [Vec<Quaternion>; 2],
    axis: [f64; 3],
    /// The terms of `h φ`.
    phase: Vec<f64>,
    /// The error at the plan's slowness. No part of it grows faster than in proportion to the slowness.
    pub(crate) error: f64,
}

impl LeapPlan {
    /// The passages from `start` to `end`, in order, for slownesses from that of `goal` on.
    pub(crate) fn passages(
        &mut self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        goal: Goal,
        ends: (f64, f64),
    ) -> Vec<Passage> {
        let accuracy = self.lay_out(evaluator, drive, goal, ends, Wanted::Propagator);
        let (mut leaps, mut ends) = (&self.leaps[..], &self.ends[..]);
        let passage = |run: &[Segment]| {
            if run[0].treatment == Treatment::Leap {
                let own = (&leaps[..run.len()], &ends[..=run.len()]);
                (leaps, ends) = (&leaps[run.len()..], &ends[run.len() + 1..]);
                return Passage::Leaps(LeapSeries::new(evaluator, drive, accuracy, run, own));
            }
            Passage::Steps(Steps(run.to_vec()))
        };
        let runs = self.segments.chunk_by(|a, b| a.treatment == b.treatment);
        runs.map(passage).collect()
    }
}

impl LeapSeries {
    fn new(
        evaluator: &mut Evaluator,
        drive: &Drive,
        accuracy: Accuracy,
        run: &[Segment],
        (leaps, ends): (&[Leap], &[LeapEnd]),
    ) -> LeapSeries {
        let (mut phase, mut transport, mut error) =
            (vec![0.0; accuracy.order + 1], Quaternion::ONE, 0.0);
        // The leading phase is summed with no rounding beyond that of its panels.
        let mut lost = 0.0;
        for ((segment, leap), ends) in run.iter().zip(leaps).zip(ends.windows(2)) {
            let own = orders_of_phase(segment, leap.axis, evaluator, drive, accuracy.order);
            lost += sum_error(phase[0], own[0]);
            phase.iter_mut().zip(own).for_each(|(sum, own)| *sum += own);
            transport = Quaternion::geodesic(leap.axis, ends[1].axis)
                * Quaternion::geodesic(ends[0].axis, leap.axis)
                * transport;
            error += leap.error + leap.rounding;
        }
        phase[0] += lost;
        let (level, mut series) = (evaluator.real.level, Vec::new());
        let times = Block::padded(&[ends[0], ends[leaps.len()]], |end| end.s);
        let local = Local::on_axis(&mut evaluator.real, drive, times, accuracy.order);
        vectorised!(level, simd => local.dressing(simd, &mut series));
        evaluator.work.nodes += 2;
        LeapSeries {
            frames: [
                series.iter().map(|term| term.lane(0).adjoint()).collect(),
                series.iter().map(|term| term.lane(1) * transport).collect(),
            ],
            axis: ends[0].axis,
            phase,
            error,
        }
    }

    /// The propagator at the slownesses `x = 1/h`, not normalised.
    #[inline(always)]
    pub(crate) fn at<S: Simd>(&self, x: Lanes<S>, h: Lanes<S>) -> Quaternion<Lanes<S>> {
        let phase = x.mul_add(self.phase[0], math::horner(&self.phase[1..], h));
        let ((sin, cos), [a, b, c]) = (math::sin_cos(phase), self.axis);
        horner(&self.frames[1], h)
            * Quaternion([cos, sin * a, sin * b, sin * c])
            * horner(&self.frames[0], h)
    }
}

/// `Σ terms[k] h^k`.
#[inline(always)]
fn horner<S: Simd>(terms: &[Quaternion], h: Lanes<S>) -> Quaternion<Lanes<S>> {
    let mut sum = [Lanes::splat(h.simd, 0.0); 4];
    for term in terms.iter().rev() {
        for (sum, part) in sum.iter_mut().zip(term.0) {
            *sum = sum.mul_add(h, part);
        }
    }
    Quaternion(sum)
}
