//! `floquet gaps`.

use std::ops::ControlFlow;

use rayon::prelude::*;

use super::{Command, METHOD, Needs, real, table_options};
use crate::cli::failure::Failure;
use crate::cli::gaps_plot::GapsPlot;
use crate::cli::grid::Grid;
use crate::cli::job::Job;
use crate::cli::report::Report;
use crate::cli::table::{Column, Kind, Rows};
use crate::{Error, Resonance};

pub(super) const COMMAND: Command = Command {
    name: "gaps",
    about: "Every resonance in T=LO:HI, with its gap and tunnelling time",
    example: "T=5:400 --plot gaps.png",
    example_gives: "the resonances between the periods 5 and 400, on a logarithmic axis",
    needs: Needs::Interval,
    columns: &[
        real("T"),
        real("theta"),
        ("kind", Kind::Word(10)),
        real("gap"),
        real("log10_gap"),
        real("tunnelling_time"),
        real("error"),
        real("log10_error"),
        METHOD,
    ],
    options: table_options,
    ignores: &[],
    run,
};

/// The points of a grid are searched side by side: at most this many, with about this many rows in all.
const WAVE_POINTS: usize = 128;
const WAVE_ROWS: usize = 65_536;

struct Search<'a> {
    grid: &'a Grid<'a>,
    periods: [f64; 2],
    report: Report<'a>,
    plot: Option<GapsPlot<'a>>,
}

fn run(job: &Job) -> Result<(), Failure> {
    let grid = Grid::new(job)?;
    let [shortest, longest] = grid.period_bounds().expect("the command needs periods");
    let plot = job.plot().map(|_| GapsPlot::new(&grid)).transpose()?;
    grid.check_solvers(|solver| {
        match solver.gaps_with(shortest, longest, &mut |_, _| ControlFlow::Break(())) {
            Err(Error::Interrupted) => Ok(()),
            outcome => outcome,
        }
    })?;
    let mut search = Search {
        grid: &grid,
        periods: [shortest, longest],
        report: Report::open(job, &grid)?,
        plot,
    };
    let (mut done, mut wave) = (0, 1);
    while done < grid.len {
        let end = grid.len.min(done + wave);
        let most_rows = match end - done {
            1 => search.stream(done)?,
            _ => search.side_by_side((done..end).collect())?,
        };
        let fitting = WAVE_ROWS / most_rows.max(1);
        (done, wave) = (end, fitting.clamp(1, WAVE_POINTS.min(2 * wave)));
    }
    search.report.finish(search.plot.map(GapsPlot::figure))
}

impl Search<'_> {
    /// Writes one point's resonances as they are found, and counts them.
    fn stream(&mut self, point: usize) -> Result<usize, Failure> {
        let (grid, [shortest, longest]) = (self.grid, self.periods);
        let (mut count, mut written) = (0, Ok(()));
        let searched = grid.solver(point).and_then(|(solver, _)| {
            solver.gaps_with(shortest, longest, &mut |found, done| {
                count += found.len();
                written = self.write(point, found, done);
                match written {
                    Ok(()) => ControlFlow::Continue(()),
                    Err(_) => ControlFlow::Break(()),
                }
            })
        });
        written?;
        searched.map_err(|error| grid.blame(point, error))?;
        Ok(count)
    }

    /// Writes the resonances of several points, and gives the greatest count.
    fn side_by_side(&mut self, points: Vec<usize>) -> Result<usize, Failure> {
        let (grid, [shortest, longest]) = (self.grid, self.periods);
        let search = |&point: &usize| grid.solver(point)?.0.gaps(shortest, longest);
        let tables: Vec<_> = points.par_iter().map(search).collect();
        let mut most = 0;
        for (point, table) in points.into_iter().zip(tables) {
            let found = table.map_err(|error| grid.blame(point, error))?;
            most = most.max(found.len());
            self.write(point, &found, 1.0)?;
        }
        Ok(most)
    }

    fn write(&mut self, point: usize, found: &[Resonance], done: f64) -> Result<(), Failure> {
        let fraction = (point as f64 + done) / self.grid.len as f64;
        self.report.progress(fraction);
        let hbar = self.grid.options(point).hbar;
        let error_of_theta = |row: &Resonance| row.error / hbar * row.period / 2.0;
        self.report.judge(found.iter().map(error_of_theta));
        if let Some(plot) = &mut self.plot {
            plot.add(point, found);
        }
        self.report.write(&Rows {
            points: vec![point; found.len()],
            columns: columns(found),
        })
    }
}

fn columns(found: &[Resonance]) -> Vec<Column> {
    let reals = |part: fn(&Resonance) -> f64| Column::Real(found.iter().map(part).collect());
    vec![
        reals(|row| row.period),
        reals(|row| row.theta),
        Column::Word(found.iter().map(|row| row.kind.name().into()).collect()),
        reals(|row| row.gap),
        reals(|row| row.log10_gap),
        reals(|row| row.tunnelling_time),
        reals(|row| row.error),
        reals(|row| row.log10_error),
        Column::methods(found.iter().map(|row| row.method)),
    ]
}
