//! Many parameter sets at once: maps, and sweeps of a model whose amplitudes hold the period.

use std::ops::Range;

use rayon::prelude::*;

use crate::dispatch::results::Row;
use crate::dispatch::sweep::Task;
use crate::dispatch::workspace::{Work, Workspace};
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::solver::check_options;
use crate::{Error, Model, Options, Propagator, Spectrum};

/// With more parameter sets than this, each has to earn its preparation.
const FEW_DRIVES: usize = 32;
/// About how many rows a thread takes at a time.
const SHARE: usize = 256;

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
        let task = Task {
            options,
            whole,
            in_map: self.pieces(0..count, 1).nth(FEW_DRIVES).is_some(),
        };
        let mut rows = Vec::new();
        let (mut jobs, mut work) = (Vec::new(), Work::default());
        if count > SHARE && rayon::current_num_threads() > 1 {
            // The threads share the cost of first touching the memory.
            rows.par_extend(rayon::iter::repeat_n(Row::default(), count).with_min_len(16 * SHARE));
        }
        rows.resize(count, Row::default());
        let mut rest = &mut rows[..];
        for piece in self.pieces(
            0..count,
            if task.in_map {
                (count / 16).clamp(1, SHARE)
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
        Workspace::lend(task.level(), |workspace| {
            for group in self.pieces(piece.clone(), 1) {
                let (periods, rows) = (
                    &self.periods[group.clone()],
                    &mut rows[group.start - piece.start..][..group.len()],
                );
                check_period(periods[0])?;
                drive.set(self.values(group.start), periods[0])?;
                let longest = drive.slowness(periods.iter().copied().fold(periods[0], f64::max))?;
                if let [row] = rows
                    && task.is_pointwise(&drive, longest)
                {
                    *row = task.point(workspace, &drive, longest)?;
                } else {
                    workspace.bench.work += task.sweep(&drive, &Wkb::default(), periods, rows)?;
                }
            }
            Ok(workspace.bench.work)
        })
    }
}

impl Model {
    /// Whether `w` or `T` stands in an amplitude, so that nothing can be prepared for all periods at once.
    pub fn holds_period(&self) -> bool {
        self.program.outline().holds_period
    }

    /// The quasi-energies at many parameter sets.
    ///
    /// `parameters` has one row for each period, in the order of [`Model::parameters`]. Consecutive rows
    /// with equal values share one preparation. The results do not depend on the number of threads.
    pub fn spectrum(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Spectrum, Error> {
        let (rows, work) = Batch::new(self, parameters, periods)?.solve(options, false)?;
        Ok(Spectrum::new(periods, &rows, options.hbar, work))
    }

    /// `U(T)` and `H_eff` at many parameter sets, which are given as for [`Model::spectrum`].
    pub fn propagator(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Propagator, Error> {
        let (rows, work) = Batch::new(self, parameters, periods)?.solve(options, true)?;
        Ok(Propagator::new(periods, &rows, options.hbar, work))
    }

    /// Checks one point's values, options, drive and phase, without solving anything.
    pub fn check(&self, parameters: &[f64], period: f64, options: &Options) -> Result<(), Error> {
        let solver = crate::Solver::with_options(self.with_values(parameters)?, *options)?;
        solver
            .prepared(Some(period))?
            .drive
            .slowness(period)
            .map(drop)
    }
}
