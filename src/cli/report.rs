//! All that a run gives out: the table, the plot, the progress bar and the warnings.

use std::io::{self, IsTerminal};

use super::failure::{Failure, ignoring_closed_pipe, warn};
use super::job::Job;
use super::output::TableWriter;
use super::plots::Plot;
use super::progress::Progress;
use crate::plot::PlotFile;
use crate::table::commands::Command;
use crate::table::{Column, Dimension, FrontEnd, Grid, Kind, Role, Rows, Table};

pub(super) fn run(job: &Job, command: &'static Command) -> Result<(), Failure> {
    let grid = Grid::product(job.dimensions()?)?;
    let given = |name: &str| job.word(name).map(|_| job.words(name).join(","));
    let table = Table::new(command, job.model.clone(), grid, given, FrontEnd::Shell)?;
    warn(table.warnings());

    // The files are opened now, so that a bad name is refused before the work.
    let text_failure = |error| Failure::writing(job.output(), &error);
    let plot_failure = |error| Failure::writing(job.plot(), &error);
    let mut plot = job.plot().map(|_| Plot::new(job, &table)).transpose()?;
    let plot_file = job.plot().map(PlotFile::open).transpose();
    let mut plot_file = plot_file.map_err(plot_failure)?;
    let leading = leading(&table);
    let swept = |d: &&Dimension| (table.free_name(&d.name, &table.fields), Kind::Real);
    let own = table.fields.iter().map(|f| (f.name.to_owned(), f.kind));
    let fields = leading.iter().map(swept).chain(own);
    let writer = TableWriter::open(job.output(), job.format(), fields.collect(), shape(&table));
    // Gone once its reader has closed the pipe.
    let mut writer = Some(writer.map_err(text_failure)?);

    let progress = Progress::start();
    let shares_screen = job.output().is_none() && io::stdout().is_terminal();
    let warnings = table.run(&mut |rows: Rows, done| {
        progress.iter().for_each(|bar| bar.set(done));
        plot.iter_mut().for_each(|plot| plot.add(&rows));
        let Some(open) = &mut writer else {
            return Ok(());
        };
        let values = |d: &&Dimension| Column::Real(d.along(&rows.points));
        let leading: Vec<_> = leading.iter().map(values).collect();
        let columns: Vec<&Column> = leading.iter().chain(&rows.columns).collect();
        let mut write = || open.write(&columns, rows.points.len());
        let written = match &progress {
            Some(bar) if shares_screen => bar.suspend(write),
            _ => write(),
        };
        match written.map_err(text_failure) {
            Err(Failure::ClosedPipe) if plot.is_some() => writer = None,
            outcome => outcome?,
        }
        Ok::<_, Failure>(())
    })?;
    drop(progress);

    // Neither file is put in place before both are complete.
    if let Some((plot, file)) = plot.zip(plot_file.as_mut()) {
        let figure = plot.figure()?;
        file.draw(&figure).map_err(plot_failure)?;
    }
    let written = writer.map_or(Ok(()), TableWriter::commit);
    ignoring_closed_pipe(written.map_err(text_failure))?;
    let drawn = plot_file.map_or(Ok(()), PlotFile::commit);
    drawn.map_err(plot_failure)?;
    warn(warnings);
    Ok(())
}

/// The swept names that have a column in front of the command's own.
fn leading(table: &Table) -> Vec<&Dimension> {
    let printed = |d: &Dimension| {
        matches!(d.role, Role::Period | Role::Time) && table.place(&d.name).is_some()
    };
    table.grid.swept().filter(|d| !printed(d)).collect()
}

/// Empty if the number of rows is known only at the end.
fn shape(table: &Table) -> Vec<usize> {
    match table.grid.shape.clone() {
        _ if !table.command.has_row_per_point() => Vec::new(),
        shape if shape.is_empty() => vec![1],
        shape => shape,
    }
}
