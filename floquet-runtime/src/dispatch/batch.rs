//! Many parameter sets at once: maps, and sweeps of a model whose amplitudes hold the period.

use std::ops::Range;

use crate::Work;
use crate::dispatch::choice::Task;
use crate::dispatch::choice::lanes::is_worth_offering;
use crate::dispatch::jobs::{Window, in_order};
use crate::dispatch::map::tile::Points;
use crate::dispatch::map::{Map, Outcome, Reading, Rival};
use crate::dispatch::row::{Row, Store};
use crate::dispatch::workspace::Workspace;
use crate::methods::Wanted;
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Model, Options};

/// About how many rows a thread takes at a time.
const SHARE: usize = 256;
/// A small batch is still cut into so many jobs, so that threads finish together.
const LEAST_JOBS: usize = 16;

/// A model's points.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) model: &'a Model,
    pub(crate) points: Points<'a>,
    holds_period: bool,
}

impl<'a> Batch<'a> {
    /// One row of `parameters` for each period.
    pub(crate) fn new(
        model: &'a Model,
        parameters: &'a [f64],
        periods: &'a [f64],
    ) -> Result<Self, Error> {
        let width = model.parameters().len();
        if parameters.len() != width * periods.len() {
            return Err(Error::Parameters(format!(
                "{} values were given for {} periods; give {width} for each period, one for each of the model's parameters",
                parameters.len(),
                periods.len()
            )));
        }
        let mut batch = Batch::shared(model, parameters, periods);
        (batch.points.width, batch.points.stride) = (width, width);
        Ok(batch)
    }

    /// The same `parameters` for every period.
    pub(crate) fn shared(model: &'a Model, parameters: &'a [f64], periods: &'a [f64]) -> Self {
        Batch {
            model,
            points: Points {
                parameters,
                width: parameters.len(),
                stride: 0,
                periods,
            },
            holds_period: model.holds_period(),
        }
    }

    /// These rows alone.
    pub(crate) fn part(mut self, rows: Range<usize>) -> Self {
        self.points.parameters = &self.points.parameters[rows.start * self.points.stride..];
        self.points.periods = &self.points.periods[rows];
        self
    }

    /// Whether `next` follows `row` and has the same drive.
    pub(crate) fn continues(&self, row: usize, next: usize) -> bool {
        let Points { periods, .. } = self.points;
        let [own, other] = [row, next].map(|row| self.points.values(row).iter().rev());
        next == row + 1 && own.eq(other) && (!self.holds_period || periods[row] == periods[next])
    }

    /// The ascending `rows`, in runs that have one drive.
    fn drives(self, rows: &[usize]) -> impl Iterator<Item = Range<usize>> {
        let runs = rows.chunk_by(move |&row, &next| self.continues(row, next));
        runs.map(|run| run[0]..run[0] + run.len())
    }

    /// `rows` cut between drives, into pieces of `least` rows or more.
    fn pieces(self, mut rows: &[usize], least: usize) -> Vec<&[usize]> {
        let next = || {
            let end = (least..rows.len()).find(|&n| !self.continues(rows[n - 1], rows[n]));
            rows.split_off(..end.unwrap_or(rows.len()))
                .filter(|piece| !piece.is_empty())
        };
        std::iter::from_fn(next).collect()
    }

    /// Interpolates whichever of the `waiting` rows that pays for, with `U` aimed at `aim`. See [`Map::interpolate`].
    pub(crate) fn interpolate<R: Send>(
        self,
        (options, rival): (&Options, Rival<'_>),
        (wanted, aim): (Wanted, f64),
        (waiting, rows): (&[usize], &mut [R]),
        finish: impl Fn(Reading<'_>, &mut R) -> bool + Sync,
    ) -> Outcome {
        let map = Map {
            points: self.points,
            drive: &Drive::blank(&self.model.program, options.hbar),
            is_set: false,
            options,
            wanted,
            variations: &[],
            aim,
            rival,
        };
        map.interpolate(waiting, Window::new(rows), &finish)
    }

    /// Stores every row, and returns the work done.
    pub(crate) fn solve(
        self,
        options: &Options,
        whole: bool,
        store: &impl Store,
    ) -> Result<Work, Error> {
        check_options(&*self.model.program, options)?;
        let count = self.points.periods.len();
        let starts = (0..count).filter(|&row| row == 0 || !self.continues(row - 1, row));
        let task = Task::for_drives(options, whole, starts);
        let mut work = Work::default();
        let interpolate = |waiting: &[usize], share: f64, work: &mut Work| {
            let (left, done) = self.interpolate(
                (options, Rival::Values(task, share)),
                (Wanted::Propagator, options.tolerance),
                (waiting, &mut vec![(); count]),
                |found, ()| {
                    store.put(found.place, &found.row());
                    true
                },
            );
            *work += done;
            left
        };
        let share = self.share_of_lanes(task, &mut work);
        let mut left = interpolate(&Vec::from_iter(0..count), share.unwrap_or(0.0), &mut work);
        if is_worth_offering(share) {
            let offered = left.len();
            left = self.solve_in_lanes(task, &left, store, &mut work);
            // What the lanes leave costs more than the average row, and may yet be worth interpolating.
            if left.len() < offered {
                left = interpolate(&left, 0.0, &mut work);
            }
        }
        let left = self.solve_piecewise(task, left, store, &mut work);
        let least = match task.in_map {
            true => (left.len() / LEAST_JOBS).clamp(1, SHARE),
            false => 1,
        };
        let run = |piece| self.run(task, piece, store);
        for done in in_order(self.pieces(&left, least), run) {
            work += done?;
        }
        Ok(work)
    }

    fn run(self, task: Task<'_>, piece: &[usize], store: &dyn Store) -> Result<Work, Error> {
        let mut drive = Drive::blank(&self.model.program, task.options.hbar);
        Workspace::borrow(task.options.level(), |workspace| {
            workspace.stepped.clear();
            for group in self.drives(piece) {
                let periods = &self.points.periods[group.clone()];
                check_period(periods[0])?;
                drive.set(self.points.values(group.start), periods[0])?;
                let longest = drive.slowness(periods.iter().copied().fold(periods[0], f64::max))?;
                if group.len() == 1
                    && let Some(course) = task.course(&drive, longest, piece.len())
                {
                    workspace.stepped.push(group.start, &drive, longest, course);
                } else if group.len() == 1 && !task.tries_wkb(&drive, longest, 1) {
                    store.put(group.start, &task.point(workspace, &drive, longest)?);
                } else {
                    let mut rows = vec![Row::default(); group.len()];
                    workspace.evaluator.work +=
                        task.sweep(&drive, &Wkb::default(), periods, &mut rows)?;
                    store.put_all(group.start, &rows);
                }
            }
            (workspace.stepped).solve(&mut workspace.evaluator, &*self.model.program, store);
            Ok(workspace.evaluator.work)
        })
    }
}
