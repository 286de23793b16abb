//! Running over a grid a chunk at a time, so that memory does not grow with it.
//!
//! Chunks depend on the grid alone, so the output does not depend on the number of threads.

use rayon::prelude::*;

use crate::cli::failure::Failure;
use crate::cli::grid::{Dimension, Grid, Role};
use crate::cli::job::Job;
use crate::cli::pipeline;
use crate::cli::report::Report;
use crate::cli::sweep_plot::{Shown, SweepPlot};
use crate::cli::table::{Column, Rows};
use crate::{Error, Options, Solver};

/// Points in a chunk, where many of them share one preparation.
const SHARING_CHUNK: usize = 65_536;
/// Where few do: small enough to stay in the cache and to show progress.
const MAP_CHUNK: usize = 4096;
/// Where each point gives a table of its own.
const TABLE_CHUNK: usize = 128;

type Solve<'a> = &'a (dyn Fn(&[usize]) -> Result<Rows, Error> + Sync);
type Columns = Result<Vec<Column>, Error>;

/// Runs a command that solves rows of parameters, each with its period.
pub(super) fn over_periods(
    job: &Job,
    shown: &Shown,
    solve: impl Fn(&[f64], &[f64], &Options) -> Columns + Sync,
) -> Result<(), Failure> {
    let grid = Grid::new(job)?;
    let sharing = grid
        .period()
        .is_some_and(|d| d.stride == 1 && d.values.len() > MAP_CHUNK / 8);
    let chunk = if sharing && !job.model.holds_period() {
        SHARING_CHUNK
    } else {
        MAP_CHUNK
    };
    let solve = |points: &[usize]| {
        solve(
            &grid.parameters(points),
            &grid.periods(points),
            &grid.options(points[0]),
        )
    };
    let hbar = grid.find(Role::Hbar).filter(|d| d.values.len() > 1);
    one_row_a_point(job, &grid, shown, chunk, &|points| match hbar {
        Some(hbar) => in_groups(points, |point| hbar.index(point), solve),
        None => rows(points.to_vec(), solve(points)),
    })
}

/// Runs a command that solves many times for one Hamiltonian and period.
pub(super) fn over_times(
    job: &Job,
    shown: &Shown,
    solve: impl Fn(&Solver, f64, &[f64]) -> Columns + Sync,
) -> Result<(), Failure> {
    let grid = Grid::new(job)?;
    let time: &Dimension = grid.find(Role::Time).expect("the command needs times");
    let at_first_time = |point| point - time.index(point) * time.stride;
    let chunk = (TABLE_CHUNK * time.values.len()).min(SHARING_CHUNK);
    if grid.len > chunk {
        // A time past the limit is refused before the first row.
        let [shortest, _] = grid.period_bounds().expect("the command needs periods");
        solve(&grid.solver(0)?.0, shortest, &time.values.bounds())?;
    }
    one_row_a_point(job, &grid, shown, chunk, &|points| {
        in_groups(points, at_first_time, |points| {
            let (solver, period) = grid.solver(points[0])?;
            let times: Vec<f64> = time.along(points).collect();
            solve(&solver, period.expect("the command needs periods"), &times)
        })
    })
}

/// Writes the rows of a command that gives each point a table, whose last column is real.
pub(super) fn write_tables(
    grid: &Grid,
    report: &mut Report,
    solve: impl Fn(&Solver, Option<f64>) -> Columns + Sync,
) -> Result<(), Failure> {
    let table = |&point: &usize| {
        let (solver, period) = grid.solver(point)?;
        let columns = solve(&solver, period)?;
        let len = columns.last().map_or(0, |column| column.reals().len());
        rows(vec![point; len], Ok(columns))
    };
    let solve = |points: &[usize]| merge(points.par_iter().map(table).collect());
    stream(grid, report, TABLE_CHUNK, &solve, &mut |_, _| {})
}

fn one_row_a_point(
    job: &Job,
    grid: &Grid,
    shown: &Shown,
    chunk: usize,
    solve: Solve,
) -> Result<(), Failure> {
    let mut plot = job
        .plot()
        .map(|_| SweepPlot::new(job, grid, shown))
        .transpose()?;
    let mut report = Report::open(job, grid)?;
    let error = job
        .command
        .columns
        .iter()
        .position(|column| column.0 == "error");
    let error = error.expect("every sweep bounds its error");
    stream(grid, &mut report, chunk, solve, &mut |report, rows| {
        report.judge(rows.columns[error].reals().iter().copied());
        if let Some(plot) = &mut plot {
            plot.add(rows);
        }
    })?;
    report.finish(plot.map(SweepPlot::figure))
}

/// Writes each chunk while later ones are being solved.
fn stream(
    grid: &Grid,
    report: &mut Report,
    chunk: usize,
    solve: Solve,
    inspect: &mut (dyn FnMut(&mut Report, &Rows) + Send),
) -> Result<(), Failure> {
    let solve_chunk = |index: usize| {
        let points: Vec<usize> = (index * chunk..grid.len).take(chunk).collect();
        solve(&points).map_err(|error| blame(grid, &points, solve, error))
    };
    let mut done = 0;
    let mut write = |rows: Result<Rows, Failure>| {
        let rows = rows?;
        done += chunk;
        report.progress(done as f64 / grid.len as f64);
        inspect(report, &rows);
        report.write(&rows)
    };
    let window = 1 + rayon::current_num_threads().min(SHARING_CHUNK / chunk);
    pipeline::in_order(grid.len.div_ceil(chunk), window, &solve_chunk, &mut write)
}

/// Finds the first point of a chunk that fails, by bisection.
fn blame(grid: &Grid, mut points: &[usize], solve: Solve, error: Error) -> Failure {
    while points.len() > 1 {
        let (first, second) = points.split_at(points.len() / 2);
        points = if solve(first).is_err() { first } else { second };
    }
    match solve(points) {
        Err(error) => grid.blame(points[0], error),
        Ok(_) => error.into(),
    }
}

/// Solves together the points with the same key, wherever they lie in the chunk.
fn in_groups(
    points: &[usize],
    key: impl Fn(usize) -> usize,
    solve: impl Fn(&[usize]) -> Columns + Sync,
) -> Result<Rows, Error> {
    let mut sorted = points.to_vec();
    sorted.sort_by_key(|&point| key(point));
    let groups: Vec<&[usize]> = sorted.chunk_by(|&a, &b| key(a) == key(b)).collect();
    merge(
        groups
            .par_iter()
            .map(|group| rows(group.to_vec(), solve(group)))
            .collect(),
    )
}

fn rows(points: Vec<usize>, columns: Columns) -> Result<Rows, Error> {
    columns.map(|columns| Rows { points, columns })
}

fn merge(parts: Result<Vec<Rows>, Error>) -> Result<Rows, Error> {
    parts.map(Rows::merge)
}
