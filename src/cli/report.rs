//! All that a run gives out: the table, the plot, the progress bar and the warnings.

use std::io::{self, IsTerminal};

use super::failure::{Failure, ignoring_closed_pipe, warn};
use super::job::Job;
use super::output::TableWriter;
use super::plots::Plot;
use super::progress::Progress;
use super::request;
use crate::plot::PlotFile;
use crate::table::commands::Command;
use crate::table::{Column, Dimension, Kind, Role, Rows, Table};

pub(super) fn run(job: &Job, command: &'static Command) -> Result<(), Failure> {
    let table = request::table(job, command)?;

    // The files are opened now, so that a bad name is refused before the work.
    let text_failure = |error| Failure::writing(job.output(), &error);
    let plot_failure = |error| Failure::writing(job.plot(), &error);
    let mut plot = job.plot().map(|_| Plot::new(job, &table)).transpose()?;
    let plot_file = job.plot().map(PlotFile::open).transpose();
    let mut plot_file = plot_file.map_err(plot_failure)?;
    let layout = Layout::of(&table);
    let writer = TableWriter::open(job.output(), job.format(), layout.fields(), shape(&table));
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
        let leading: Vec<_> = layout.leading.iter().map(values).collect();
        let columns: Vec<&Column> = leading
            .iter()
            .chain(layout.own.iter().map(|&place| &rows.columns[place]))
            .collect();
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

/// The columns that are written.
struct Layout<'a> {
    table: &'a Table,
    /// The swept names that stand in front of the command's own columns.
    leading: Vec<&'a Dimension>,
    /// The places of those, without any that a file of points has put in front.
    own: Vec<usize>,
}

impl Layout<'_> {
    fn of(table: &Table) -> Layout<'_> {
        let stored = table.grid.swept().filter(|d| d.values.is_stored());
        let moved: Vec<usize> = stored.filter_map(|d| own_place(table, d)).collect();
        let leads = |d: &&Dimension| d.values.is_stored() || own_place(table, d).is_none();
        Layout {
            table,
            leading: table.grid.swept().filter(leads).collect(),
            own: (0..table.fields.len())
                .filter(|place| !moved.contains(place))
                .collect(),
        }
    }

    fn fields(&self) -> Vec<(String, Kind)> {
        let Layout {
            table,
            leading,
            own,
        } = self;
        let name = |d: &Dimension| match own_place(table, d) {
            Some(_) => d.name.clone(),
            None => table.free_name(&d.name, &table.fields),
        };
        let own = own.iter().map(|&place| &table.fields[place]);
        let own = own.map(|field| (field.name.to_string(), field.kind));
        leading
            .iter()
            .map(|d| (name(d), Kind::Real))
            .chain(own)
            .collect()
    }
}

/// Where the command itself prints this name.
fn own_place(table: &Table, given: &Dimension) -> Option<usize> {
    let place = table.place(&given.name);
    place.filter(|_| matches!(given.role, Role::Period | Role::Time))
}

/// Empty if the number of rows is known only at the end.
fn shape(table: &Table) -> Vec<usize> {
    match table.grid.shape.clone() {
        _ if !table.command.has_row_per_point() => Vec::new(),
        shape if shape.is_empty() => vec![1],
        shape => shape,
    }
}
