//! Points that wait to be solved together by exact WKB in lanes.

use super::batch::Batch;
use super::choice::Task;
use super::jobs::sift;
use super::row::{Row, Store};
use super::workspace::Workspace;
use crate::math::ball::Ball;
use crate::math::simd::LANES;
use crate::methods::wkb::lanes::{LaneWkb, PointSlope, Variables};
use crate::model::drive::Drive;
use crate::model::program::Program;
use crate::{Method, Work};

/// How many points wait at most. Their panels then fill nearly every lane, and stay in the cache.
const GROUP: usize = 64;
/// How many rows a thread takes at a time.
const SHARE: usize = 8 * GROUP;
/// One row in so many is sampled, up to a group, to see what share of a map is served.
const SAMPLING: usize = 16;
/// Spreads that sample evenly over a grid of any shape.
const GOLDEN_SECTION: f64 = 0.618_033_988_749_895;

/// A point's place among the rows, the error that it may have, and its mean `f0`.
#[derive(Clone, Copy)]
struct Waiting {
    place: usize,
    allowed: f64,
    mean_trace: Ball,
}

#[derive(Default)]
pub(super) struct Lanes {
    method: LaneWkb,
    waiting: Vec<Waiting>,
}

/// A point that exact WKB has served.
pub(super) struct Served<'a> {
    /// Its place among the rows, and among the points that waited.
    pub(super) place: usize,
    pub(super) index: usize,
    pub(super) row: Row,
    pub(super) allowed: f64,
    /// One for each variable, in the lane `index % LANES`.
    pub(super) slopes: &'a [PointSlope],
}

impl Lanes {
    pub(super) fn clear(&mut self) {
        self.method.clear();
        self.waiting.clear();
    }

    pub(super) fn is_full(&self) -> bool {
        self.waiting.len() == GROUP
    }

    /// Lets the point for the row at `place` wait.
    pub(super) fn wait(
        &mut self,
        task: &Task<'_>,
        (drive, variables): (&Drive, Variables<'_>),
        x: f64,
        place: usize,
    ) {
        self.method.push(drive, variables, x);
        self.waiting.push(Waiting {
            place,
            allowed: task.allowed_in_lanes(drive, x),
            mean_trace: drive.mean_trace,
        });
    }
}

impl Workspace {
    /// Solves the waiting points. Adds to `left` the places of those that are not served, or that `keep` turns down.
    pub(super) fn solve_lanes(
        &mut self,
        task: &Task<'_>,
        model: (&dyn Program, Variables<'_>),
        left: &mut Vec<usize>,
        mut keep: impl FnMut(Served<'_>) -> bool,
    ) {
        let (lanes, count) = (&mut self.lanes, model.1.count());
        if lanes.waiting.is_empty() {
            return;
        }
        let (points, slopes) =
            (lanes.method).solve(&mut self.evaluator, model, task.aim_in_lanes());
        for (index, own) in lanes.waiting.iter().enumerate() {
            let (block, lane) = (index / LANES, index % LANES);
            let (estimate, theta) = (points[block].estimate(lane), points[block].theta.0[lane]);
            let served = Served {
                place: own.place,
                index,
                row: Row::with_trace(estimate, theta, Method::Wkb, own.mean_trace),
                allowed: own.allowed,
                slopes: &slopes[block * count..][..count],
            };
            if !(estimate.error <= own.allowed && theta.is_finite() && keep(served)) {
                left.push(own.place);
            }
        }
        lanes.clear();
    }
}

impl Batch<'_> {
    /// Offers `rows` to the lanes, and returns those that are left. So are bad values, for the pass that reports them in
    /// order.
    fn offer(
        self,
        task: Task<'_>,
        rows: &[usize],
        keep: &dyn Fn(usize, &Row),
    ) -> (Vec<usize>, Work) {
        let (program, periods, count) = (&self.model.program, self.points.periods, rows.len());
        let (mut drive, mut left) = (Drive::blank(program, task.options.hbar), Vec::new());
        let model = (&**program, Variables::NONE);
        let keep = |found: Served<'_>| {
            keep(found.place, &found.row);
            true
        };
        Workspace::borrow(task.options.level(), |workspace| {
            for &row in rows {
                // The periods of one drive are a sweep, which shares more.
                let is_alone = !(row > 0 && self.continues(row - 1, row)
                    || row + 1 < periods.len() && self.continues(row, row + 1));
                let mut slowness = || {
                    drive
                        .set(self.points.values(row), periods[row])
                        .and(drive.slowness(periods[row]))
                        .ok()
                };
                match is_alone.then(&mut slowness).flatten() {
                    Some(x) if task.tries_lanes(&drive, x, count) => {
                        workspace
                            .lanes
                            .wait(&task, (&drive, Variables::NONE), x, row)
                    }
                    _ => left.push(row),
                }
                if workspace.lanes.is_full() {
                    workspace.solve_lanes(&task, model, &mut left, keep);
                }
            }
            workspace.solve_lanes(&task, model, &mut left, keep);
            left.sort_unstable();
            (left, workspace.evaluator.work)
        })
    }

    /// The share of the rows that the lanes serve, by a sample. `None` if there are too few to take one.
    pub(crate) fn share_of_lanes(self, task: Task<'_>, work: &mut Work) -> Option<f64> {
        let count = self.points.periods.len();
        let size = (count / SAMPLING).min(GROUP);
        if !task.allows_lanes(&*self.model.program) {
            return Some(0.0);
        } else if size < LANES {
            return None;
        }
        let spread =
            |n: usize| (((n as f64 + 0.5) * GOLDEN_SECTION).fract() * count as f64) as usize;
        let (left, done) = self.offer(task, &Vec::from_iter((0..size).map(spread)), &|_, _| ());
        *work += done;
        Some(1.0 - left.len() as f64 / size as f64)
    }

    /// Solves those of the `waiting` rows that exact WKB in lanes serves, and returns the others.
    pub(super) fn solve_in_lanes(
        self,
        task: Task<'_>,
        waiting: &[usize],
        store: &dyn Store,
        work: &mut Work,
    ) -> Vec<usize> {
        let keep = |place, row: &Row| store.put(place, row);
        sift(waiting, SHARE, work, |piece| self.offer(task, piece, &keep))
    }
}
