//! All that a run gives out: the table, the plot, the progress bar and the warning.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use super::commands::Needs;
use super::failure::{Failure, refuse, tell};
use super::grid::{Dimension, Grid, Role};
use super::job::Job;
use super::output::TableWriter;
use super::table::{Column, Kind, Rows};
use crate::plot::{Figure, PlotFile};

/// Work that takes longer than this shows its progress.
const LONG: Duration = Duration::from_secs(1);
const BAR_STEPS: u64 = 10_000;

pub(super) struct Report<'a> {
    job: &'a Job<'a>,
    grid: &'a Grid<'a>,
    /// The swept names that have a column in front of the command's own.
    leading: Vec<&'a Dimension>,
    /// Whether the period varies and the command has no column for it.
    adds_period: bool,
    /// Gone once its reader has closed the pipe.
    table: Option<TableWriter>,
    plot: Option<PlotFile>,
    started: Instant,
    bar: Option<ProgressBar>,
    rows: usize,
    rows_above_tolerance: usize,
    largest_error: f64,
}

impl<'a> Report<'a> {
    /// Opens the files, so that a bad name is refused before the work.
    pub(super) fn open(job: &'a Job<'a>, grid: &'a Grid<'a>) -> Result<Report<'a>, Failure> {
        if job.plot().is_some() && job.plot() == job.output() {
            refuse!("--output and --plot name the same file; give each its own");
        }
        let own = job.command.columns;
        let has_column = |d: &&Dimension| !matches!(d.role, Role::Period | Role::Time);
        let leading: Vec<_> = grid.swept().filter(has_column).collect();
        let adds_period =
            grid.period().is_some_and(|d| d.values.is_swept()) && own.iter().all(|c| c.0 != "T");
        let fields = (leading
            .iter()
            .map(|d| (column_name(d, &leading, own), Kind::Real)))
        .chain(adds_period.then(|| ("T".to_owned(), Kind::Real)))
        .chain(own.iter().map(|&(name, kind)| (name.to_owned(), kind)));
        let shape = match job.command.needs {
            Needs::Parameters | Needs::Interval => Vec::new(),
            _ if grid.swept().next().is_none() => vec![1],
            _ => grid.swept().map(|d| d.values.len()).collect(),
        };
        let plot = job.plot().map(PlotFile::open).transpose();
        let plot = plot.map_err(|error| Failure::writing(job.plot(), &error))?;
        let table = TableWriter::open(job.output(), job.format(), fields.collect(), shape)
            .map_err(|error| Failure::writing(job.output(), &error))?;
        Ok(Report {
            job,
            grid,
            leading,
            adds_period,
            table: Some(table),
            plot,
            started: Instant::now(),
            bar: None,
            rows: 0,
            rows_above_tolerance: 0,
            largest_error: 0.0,
        })
    }

    pub(super) fn write(&mut self, rows: &Rows) -> Result<(), Failure> {
        let points = &rows.points;
        self.rows += points.len();
        let Some(table) = &mut self.table else {
            return Ok(());
        };
        let leading: Vec<Column> = (self.leading.iter().map(|d| d.along(points).collect()))
            .chain(self.adds_period.then(|| self.grid.periods(points)))
            .map(Column::Real)
            .collect();
        let columns: Vec<&Column> = leading.iter().chain(&rows.columns).collect();
        let mut write = || table.write(&columns, points.len());
        let written = match &self.bar {
            Some(bar) if io::stdout().is_terminal() => bar.suspend(write),
            _ => write(),
        };
        match written.map_err(|error| Failure::writing(self.job.output(), &error)) {
            Err(Failure::ClosedPipe) if self.plot.is_some() => self.table = None,
            outcome => outcome?,
        }
        Ok(())
    }

    /// Compares the rows' dimensionless errors with the tolerance.
    pub(super) fn judge(&mut self, errors: impl Iterator<Item = f64>) {
        for error in errors.filter(|&error| error > self.job.options.tolerance) {
            self.rows_above_tolerance += 1;
            self.largest_error = self.largest_error.max(error);
        }
    }

    /// The bar is hidden unless standard error is a terminal.
    pub(super) fn progress(&mut self, fraction: f64) {
        let position = (fraction * BAR_STEPS as f64) as u64;
        if let Some(bar) = &self.bar {
            bar.set_position(position);
        } else if self.started.elapsed() > LONG && fraction < 1.0 {
            let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%  {eta} left");
            let bar = ProgressBar::new(BAR_STEPS)
                .with_style(style.expect("the template is valid"))
                .with_position(position)
                .with_finish(ProgressFinish::AndClear);
            bar.reset_eta();
            bar.tick();
            self.bar = Some(bar);
        }
    }

    /// Puts the files in place, once both are complete.
    pub(super) fn finish(mut self, figure: Option<Figure>) -> Result<(), Failure> {
        self.bar = None;
        let job = self.job;
        let plot_failure = |error| Failure::writing(job.plot(), &error);
        if let Some((plot, figure)) = self.plot.as_mut().zip(figure) {
            plot.draw(&figure.title(self.grid.title()))
                .map_err(plot_failure)?;
        }
        let committed = self.table.map_or(Ok(()), TableWriter::commit);
        match committed.map_err(|error| Failure::writing(job.output(), &error)) {
            Err(Failure::ClosedPipe) => {}
            outcome => outcome?,
        }
        if let Some(plot) = self.plot {
            plot.destination.commit().map_err(plot_failure)?;
        }
        if self.rows_above_tolerance > 0 {
            let message = format!(
                "the error is above the tolerance {:e} in {} of {} rows, and reaches {:.1e}; see the `error` column",
                job.options.tolerance, self.rows_above_tolerance, self.rows, self.largest_error
            );
            tell("warning", message);
        }
        Ok(())
    }
}

/// The name itself, with `param_` in front for as long as it is taken.
fn column_name(dimension: &Dimension, leading: &[&Dimension], own: &[(&str, Kind)]) -> String {
    let mut name = dimension.name.clone();
    while own.iter().any(|column| column.0 == name)
        || (name != dimension.name && leading.iter().any(|other| other.name == name))
    {
        name.insert_str(0, "param_");
    }
    name
}
