//! `floquet stokes`.

use super::{Command, Needs, real, sweep, table_options};
use crate::TurningPoint;
use crate::cli::arguments::number;
use crate::cli::failure::Failure;
use crate::cli::grid::Grid;
use crate::cli::job::Job;
use crate::cli::report::Report;
use crate::cli::table::{Column, Kind};
use crate::plot::Figure;

pub(super) const COMMAND: Command = Command {
    name: "stokes",
    about: "Turning points in the plane of s = ωt, and the Stokes graph",
    example: "--hbar-phase 0.05 --plot stokes.svg",
    example_gives: "the turning points, and the graph with its degenerate curves split",
    needs: Needs::Parameters,
    columns: &[
        real("re"),
        real("im"),
        ("multiplicity", Kind::Whole),
        ("active", Kind::Flag),
        real("crossing"),
    ],
    options: || {
        let phase = number("hbar-phase", "ANGLE", "The complex phase of ħ, in radians");
        [vec![phase.default_value("0")], table_options()].concat()
    },
    ignores: &["tolerance", "method", "order", "resum"],
    run,
};

fn run(job: &Job) -> Result<(), Failure> {
    let phase: f64 = *job.matches.get_one("hbar-phase").expect("it has a default");
    let grid = Grid::new(job)?;
    if job.plot().is_some() {
        grid.plotted(0)?;
    }
    let mut report = Report::open(job, &grid)?;
    sweep::write_tables(&grid, &mut report, |solver, period| {
        Ok(columns(
            solver.stokes_graph(period, phase)?.turning_points(),
        ))
    })?;
    let draw = |_| {
        let (solver, period) = grid.solver(0)?;
        solver
            .stokes_graph(period, phase)
            .map(|graph| Figure::stokes_graph(&graph))
    };
    report.finish(job.plot().map(draw).transpose()?)
}

fn columns(points: &[TurningPoint]) -> Vec<Column> {
    let reals = |part: fn(&TurningPoint) -> f64| Column::Real(points.iter().map(part).collect());
    vec![
        reals(|point| point.position.re),
        reals(|point| point.position.im),
        Column::Whole(points.iter().map(|point| point.multiplicity).collect()),
        Column::Flag(points.iter().map(|point| point.active).collect()),
        reals(|point| point.crossing.unwrap_or(f64::NAN)),
    ]
}
