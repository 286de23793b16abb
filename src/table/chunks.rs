//! Running over a grid a chunk at a time, so that memory does not grow with it.
//!
//! Chunks depend on the request alone, so the results do not depend on the number of threads.

use std::ops::Range;
use std::sync::Once;

use rayon::prelude::*;

use super::commands::Solve;
use super::{Dimension, Points, Role, Rows, Sink, Table, pipeline};
use crate::Error;

/// The library shares work among the points of a call, so a chunk is large: up to about 15 MB.
pub(super) const MOST_CHUNK: usize = 65_536;
/// A smaller chunk could not keep many threads busy.
pub(super) const LEAST_CHUNK: usize = 4096;
/// Between those sizes a grid is cut into this many chunks, for its progress to show.
const PROGRESS_STEPS: usize = 8;
/// Between them too, a chunk has this many Hamiltonians or more: a few for each thread of a large machine.
pub(super) const HAMILTONIANS: usize = 128;
/// The most rows under way. Threads that have a chunk each, and one to turn to, keep to their own caches.
const MOST_HELD: usize = 4 * MOST_CHUNK;

/// glibc gives freed memory back to the system, and each chunk would fault it in again, unless a larger block has once
/// been freed: see `M_MMAP_THRESHOLD` in mallopt(3). This one is never touched, and is just below the largest that counts.
fn keep_freed_memory() {
    const BLOCK: usize = 31 << 20;
    static ONCE: Once = Once::new();
    ONCE.call_once(|| drop(std::hint::black_box(Vec::<u8>::with_capacity(BLOCK))));
}

impl Table {
    /// Hands on each chunk while later ones are being solved.
    pub(super) fn solve_in_chunks<E: From<Error> + Send>(&self, sink: Sink<E>) -> Result<(), E> {
        let (len, chunk) = (self.grid.len, self.chunk_len());
        let produce = |index: usize| {
            let run = index * chunk..len.min((index + 1) * chunk);
            let rows = self.solve(run.clone());
            let rows = rows.map_err(|error| self.first_failure(run.clone(), error))?;
            Ok((rows, run.end as f64 / len as f64))
        };
        let mut consume = |solved: Result<_, Error>| {
            let (rows, done) = solved?;
            sink(rows, done)
        };
        keep_freed_memory();
        let window = match rayon::current_num_threads() {
            1 => 1,
            threads => (2 * threads).min(MOST_HELD / chunk),
        };
        pipeline::in_order(len.div_ceil(chunk), window, &produce, &mut consume)
    }

    /// Chunks are about equal, and hold whole lines of the grid where those fit.
    fn chunk_len(&self) -> usize {
        let grid = &self.grid;
        let last = grid.period().filter(|d| d.stride == 1);
        if !self.command.has_row_per_point() {
            return HAMILTONIANS;
        }
        let sharing = (grid.find(Role::Time)).or(last.filter(|_| !self.model.holds_period()));
        let shared = sharing.map_or(1, |d| d.values.len().min(MOST_CHUNK));
        let wanted = (HAMILTONIANS * shared).max(grid.len / PROGRESS_STEPS);
        let most = wanted.clamp(LEAST_CHUNK, MOST_CHUNK);
        let strides = grid.swept().map(|d| d.stride);
        let line = strides.filter(|&stride| stride <= most).fold(1, usize::max);
        let lines = grid.len.div_ceil(line).max(1);
        line * lines.div_ceil(lines.div_ceil(most / line))
    }

    /// One call of the command for each group of points that the library can take together.
    fn solve(&self, run: Range<usize>) -> Result<Rows, Error> {
        let (solve, groups) = match self.command.solve {
            Solve::Rows(solve) if self.grid.find(Role::Time).is_some() => {
                (solve, self.groups(&run, |role| role != Role::Time))
            }
            Solve::Rows(solve) => (solve, self.groups(&run, |role| role == Role::Hbar)),
            Solve::Point(solve) => (solve, run.clone().map(|p| Points::Run(p..p + 1)).collect()),
            Solve::Search(_) => unreachable!("a search has no chunks"),
        };
        let solve = |points| {
            let call = self.call(points);
            let mut rows = call.rows(solve(&call)?);
            let followed = call.propagator_to_follow()?;
            rows.propagators
                .extend(followed.map(|found| (rows.points.clone(), found)));
            Ok(rows)
        };
        let parts: Vec<Result<Rows, Error>> = groups.into_par_iter().map(solve).collect();
        let mut rows = Rows::empty(&self.fields);
        for part in parts {
            rows.append(part?);
        }
        if let (Points::Listed(points), true) = (&rows.points, self.command.has_row_per_point()) {
            let mut order = vec![0; run.len()];
            (points.iter().zip(0..)).for_each(|(point, row)| order[point - run.start] = row);
            rows.columns.iter_mut().for_each(|c| c.pick(&order));
            rows.points = Points::Run(run);
        }
        Ok(rows)
    }

    /// Sorts points into groups, in each of which the `fixed` names have one value.
    fn groups(&self, run: &Range<usize>, fixed: fn(Role) -> bool) -> Vec<Points> {
        let all = Points::Run(run.clone());
        let varying = self.grid.swept().filter(|d| fixed(d.role));
        let keys: Vec<Vec<f64>> = varying.map(|d: &Dimension| d.along(&all)).collect();
        if keys.is_empty() {
            return vec![all];
        }
        let key = |point: usize| keys.iter().map(move |key| key[point - run.start].to_bits());
        let mut points: Vec<usize> = run.clone().collect();
        points.sort_by(|&a, &b| key(a).cmp(key(b)));
        let group = |points: &[usize]| match points[0]..points[points.len() - 1] + 1 {
            run if run.len() == points.len() => Points::Run(run),
            _ => Points::Listed(points.to_vec()),
        };
        let groups = points.chunk_by(|&a, &b| key(a).eq(key(b)));
        groups.map(group).collect()
    }

    /// Finds the first point of a chunk that fails, by bisection.
    fn first_failure(&self, mut run: Range<usize>, error: Error) -> Error {
        if run.len() == 1 {
            return self.blame(run.start, error);
        }
        while run.len() > 1 {
            let middle = run.start + run.len() / 2;
            match self.solve(run.start..middle) {
                Ok(_) => run.start = middle,
                Err(_) => run.end = middle,
            }
        }
        let own = self.solve(run.clone()).err();
        own.map_or(error, |error| self.blame(run.start, error))
    }
}
