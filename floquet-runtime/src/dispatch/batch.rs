//! Many parameter sets at once: maps, and sweeps of a model whose amplitudes hold the period.

use std::ops::Range;

use rayon::prelude::*;

use crate::Work;
use crate::dispatch::choice::Task;
use crate::dispatch::results::Row;
use crate::dispatch::workspace::Workspace;
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Model, Options};

/// About how many rows a thread takes at a time.
const SHARE: usize = 256;
/// A small batch is still cut into so many jobs, so that threads finish together.
const LEAST_JOBS: usize = 16;
/// The fewest rows that a thread clears at a time: 256 KiB, which is worth waking it for.
const LEAST_CLEARED: usize = 4096;

/// Rows of parameter values, each with its period.
#[derive(Clone, Copy)]
pub(crate) struct Batch<'a> {
    pub(crate) model: &'a Model,
    pub(crate) parameters: &'a [f64],
    /// How many values a row has.
    width: usize,
    /// The distance between rows: 0 if all share their values.
    stride: usize,
    pub(crate) periods: &'a [f64],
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
        Ok(Batch {
            model,
            parameters,
            width,
            stride: width,
            periods,
            holds_period: model.holds_period(),
        })
    }

    /// The same `parameters` for every period.
    pub(crate) fn shared(model: &'a Model, parameters: &'a [f64], periods: &'a [f64]) -> Self {
        Batch {
            model,
            parameters,
            width: parameters.len(),
            stride: 0,
            periods,
            holds_period: model.holds_period(),
        }
    }

    pub(crate) fn values(&self, row: usize) -> &'a [f64] {
        &self.parameters[row * self.stride..][..self.width]
    }

    /// The first row from `row` on that starts a new drive.
    fn boundary(&self, row: usize) -> usize {
        let same = |row: usize| {
            self.values(row)
                .iter()
                .rev()
                .eq(self.values(row - 1).iter().rev())
                && (!self.holds_period || self.periods[row] == self.periods[row - 1])
        };
        (row..self.periods.len())
            .find(|&row| !same(row))
            .unwrap_or(self.periods.len())
    }

    /// `rows` cut at the boundaries of drives, into pieces of `least` rows or more.
    fn pieces(
        self,
        rows: Range<usize>,
        least: usize,
    ) -> impl Iterator<Item = Range<usize>> + use<'a> {
        let next =
            move |start: usize| (start < rows.end).then(|| start..self.boundary(start + least));
        std::iter::successors(next(rows.start), move |piece| next(piece.end))
    }

    pub(crate) fn solve(self, options: &Options, whole: bool) -> Result<(Vec<Row>, Work), Error> {
        check_options(&*self.model.program, options)?;
        let count = self.periods.len();
        let task = Task::for_drives(options, whole, self.pieces(0..count, 1));
        let mut rows = Vec::new();
        let (mut jobs, mut work) = (Vec::new(), Work::default());
        if count > SHARE && rayon::current_num_threads() > 1 {
            // The threads share the cost of first touching the memory.
            rows.par_extend(
                rayon::iter::repeat_n(Row::default(), count).with_min_len(LEAST_CLEARED),
            );
        }
        rows.resize(count, Row::default());
        let mut rest = &mut rows[..];
        for piece in self.pieces(
            0..count,
            if task.in_map {
                (count / LEAST_JOBS).clamp(1, SHARE)
            } else {
                1
            },
        ) {
            jobs.extend(rest.split_off_mut(..piece.len()).map(|rows| (piece, rows)));
        }
        let run = |(piece, rows)| self.run(task, piece, rows);
        let done: Vec<_> = match jobs.len() > 1 && rayon::current_num_threads() > 1 {
            true => jobs.into_par_iter().with_max_len(4).map(run).collect(),
            false => jobs.into_iter().map(run).collect(),
        };
        for done in done {
            work += done?;
        }
        Ok((rows, work))
    }

    fn run(self, task: Task<'_>, piece: Range<usize>, rows: &mut [Row]) -> Result<Work, Error> {
        let mut drive = Drive::blank(&self.model.program, task.options.hbar);
        Workspace::borrow(task.options.level(), |workspace| {
            for group in self.pieces(piece.clone(), 1) {
                let (periods, rows) = (
                    &self.periods[group.clone()],
                    &mut rows[group.start - piece.start..][..group.len()],
                );
                check_period(periods[0])?;
                drive.set(self.values(group.start), periods[0])?;
                let longest = drive.slowness(periods.iter().copied().fold(periods[0], f64::max))?;
                if let [row] = rows
                    && !task.tries_wkb(&drive, longest, 1)
                {
                    *row = task.point(workspace, &drive, longest)?;
                } else {
                    workspace.evaluator.work +=
                        task.sweep(&drive, &Wkb::default(), periods, rows)?;
                }
            }
            Ok(workspace.evaluator.work)
        })
    }
}
