//! The rows of a piecewise constant model, whose rotations are multiplied eight rows at a time.

use super::batch::Batch;
use super::choice::Task;
use super::jobs::sift;
use super::row::{Row, Store};
use crate::Method;
use crate::Work;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::methods::direct::Rotations;
use crate::methods::strip::{self, Point};
use crate::model::drive::Drive;

/// How many rows a thread takes at a time: about a fifth of a millisecond.
const SHARE: usize = 1024;

impl Batch<'_> {
    /// Solves the `waiting` rows if the model is piecewise constant, and returns those that are left: bad values,
    /// edges that are not simple, and phases at the ends of the range of `f64`.
    pub(super) fn solve_piecewise(
        self,
        task: Task<'_>,
        waiting: Vec<usize>,
        store: &dyn Store,
        work: &mut Work,
    ) -> Vec<usize> {
        let Some(method) = task.rotations_in_lanes(&self.model.program, waiting.len()) else {
            return waiting;
        };
        sift(&waiting, SHARE, work, |piece| {
            self.rotate(task, method, piece, store)
        })
    }

    fn rotate(
        self,
        task: Task<'_>,
        method: Method,
        piece: &[usize],
        store: &dyn Store,
    ) -> (Vec<usize>, Work) {
        let mut drive = Drive::blank(&self.model.program, task.options.hbar);
        let (mut left, mut work, level) = (Vec::new(), Work::default(), task.options.level());
        let (mut rotations, mut traces) = (Rotations::default(), [None::<Ball>; LANES]);
        for block in piece.chunks(LANES) {
            rotations.clear();
            for (lane, &row) in block.iter().enumerate() {
                let point = (self.points.values(row), self.points.periods[row]);
                traces[lane] = rotations.load(lane, &mut drive, point, &mut work);
            }
            let mut points = [Point::default()];
            rotations.multiply(level, &mut points[0]);
            strip::find_angles(level, &mut points);
            for (lane, &row) in block.iter().enumerate() {
                let (estimate, theta) = (points[0].estimate(lane), points[0].theta.0[lane]);
                match traces[lane].filter(|_| estimate.error.is_finite()) {
                    Some(trace) => store.put(row, &Row::with_trace(estimate, theta, method, trace)),
                    None => left.push(row),
                }
            }
        }
        (left, work)
    }
}
