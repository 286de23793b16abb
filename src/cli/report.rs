//! All that a run gives out: the table, the plot, the progress bar and the warning.

use std::io::{self, IsTerminal};

use super::commands::Needs;
use super::failure::{Failure, tell};
use super::grid::{Dimension, Grid, Role};
use super::job::Job;
use super::output::TableWriter;
use super::progress::Progress;
use super::table::{Column, Kind, Rows};
use crate::plot::{Figure, PlotFile};
use crate::{Method, Resummation};

pub(super) struct Report<'a> {
    job: &'a Job<'a>,
    grid: &'a Grid<'a>,
    /// The swept names that have a column in front of the command's own.
    leading: Vec<&'a Dimension>,
    /// Gone once its reader has closed the pipe.
    table: Option<TableWriter>,
    plot: Option<PlotFile>,
    progress: Option<Progress>,
    rows: usize,
    rows_above_tolerance: usize,
    largest_error: f64,
}

impl<'a> Report<'a> {
    /// Opens the files, so that a bad name is refused before the work.
    pub(super) fn open(job: &'a Job<'a>, grid: &'a Grid<'a>) -> Result<Report<'a>, Failure> {
        let own = job.command.columns;
        let needs_column = |d: &&Dimension| {
            !matches!(d.role, Role::Period | Role::Time) || own.iter().all(|c| c.0 != d.name)
        };
        let leading: Vec<_> = grid.swept().filter(needs_column).collect();
        let fields = (leading.iter())
            .map(|d| (column_name(d, &leading, own), Kind::Real))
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
            table: Some(table),
            plot,
            progress: Progress::start(),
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
        let values = |d: &&Dimension| Column::Real(d.along(points).collect());
        let leading: Vec<Column> = self.leading.iter().map(values).collect();
        let columns: Vec<&Column> = leading.iter().chain(&rows.columns).collect();
        let mut write = || table.write(&columns, points.len());
        let written = match &self.progress {
            Some(bar) if self.job.output().is_none() && io::stdout().is_terminal() => {
                bar.suspend(write)
            }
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

    pub(super) fn progress(&self, fraction: f64) {
        if let Some(bar) = &self.progress {
            bar.set(fraction);
        }
    }

    /// Puts the files in place, once both are complete.
    pub(super) fn finish(mut self, figure: Option<Figure>) -> Result<(), Failure> {
        self.progress = None;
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
            plot.commit().map_err(plot_failure)?;
        }
        if self.rows_above_tolerance > 0 {
            let options = job.options;
            let cause = match (options.method, options.resummation) {
                (Method::Auto, Resummation::Auto) => "which is below the rounding floor there",
                _ => "which the chosen method cannot reach there",
            };
            let what = match job.command.needs {
                Needs::Interval => "the error of theta",
                _ => "the error",
            };
            let message = format!(
                "in {} of {} rows {what} is up to {:.1e} and misses the tolerance {:e}, {cause}; see the `error` column",
                self.rows_above_tolerance, self.rows, self.largest_error, options.tolerance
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
