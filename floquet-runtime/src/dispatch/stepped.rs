//! Points that wait for direct steps in lanes.

use std::f64::consts::TAU;

use super::row::{Row, Store};
use crate::Method;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::methods::direct::{Course, LaneSteps};
use crate::methods::strip::{self, BLOCKS, Point};
use crate::model::drive::{Drive, Symmetry};
use crate::model::evaluator::Evaluator;
use crate::model::program::Program;

/// What is kept of a waiting point's drive.
struct Waiting {
    row: usize,
    symmetry: Symmetry,
    floor: f64,
    mean_trace: Ball,
}

#[derive(Default)]
pub(super) struct Stepped {
    method: LaneSteps,
    waiting: Vec<Waiting>,
    points: [Point; BLOCKS],
}

impl Stepped {
    pub(super) fn clear(&mut self) {
        self.method.clear();
        self.waiting.clear();
    }

    pub(super) fn push(&mut self, row: usize, drive: &Drive, x: f64, course: Course) {
        self.method.push(drive, course);
        self.waiting.push(Waiting {
            row,
            symmetry: drive.symmetry,
            floor: drive.floor(x, TAU),
            mean_trace: drive.mean_trace,
        });
    }

    /// Stores the rows of the waiting points.
    pub(super) fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        program: &dyn Program,
        store: &dyn Store,
    ) {
        let firsts = self.method.solve(evaluator, program);
        for (waiting, firsts) in self
            .waiting
            .chunks(strip::LENGTH)
            .zip(firsts.chunks(strip::LENGTH))
        {
            let points = &mut self.points[..waiting.len().div_ceil(LANES)];
            for (n, (waiting, first)) in waiting.iter().zip(firsts).enumerate() {
                let (point, u) = (
                    &mut points[n / LANES],
                    waiting.symmetry.unfold(first.u).renormalised(),
                );
                (0..4).for_each(|part| point.u.0[part].0[n % LANES] = u.0[part]);
                point.error.0[n % LANES] = waiting.symmetry.copies() * first.error + waiting.floor;
            }
            strip::find_angles(evaluator.real.level, points);
            for (n, waiting) in waiting.iter().enumerate() {
                let (point, lane) = (&points[n / LANES], n % LANES);
                let (estimate, theta) = (point.estimate(lane), point.theta.0[lane]);
                let row = Row::with_trace(estimate, theta, Method::Direct, waiting.mean_trace);
                store.put(waiting.row, &row);
            }
        }
        self.clear();
    }
}
