//! `floquet voros`.

use super::{Command, Needs, real, sweep, table_options};
use crate::cli::failure::Failure;
use crate::cli::grid::Grid;
use crate::cli::job::Job;
use crate::cli::report::Report;
use crate::cli::table::{Column, Kind};
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::{Voros, VorosSeries};

pub(super) const COMMAND: Command = Command {
    name: "voros",
    about: "The exact-WKB series of the whole period and of each active pair of turning points",
    example: "--order 6",
    example_gives: "the coefficients of (ħω)^(k−1) up to k = 6",
    needs: Needs::Parameters,
    columns: &[
        ("series", Kind::Word(10)),
        ("k", Kind::Whole),
        real("coefficient"),
        real("error"),
    ],
    options: table_options,
    ignores: &["tolerance", "method", "resum"],
    run,
};

fn run(job: &Job) -> Result<(), Failure> {
    let grid = Grid::new(job)?;
    if job.plot().is_some() {
        grid.plotted(0)?;
    }
    let mut report = Report::open(job, &grid)?;
    sweep::write_tables(&grid, &mut report, |solver, period| {
        Ok(columns(&solver.voros(period)?))
    })?;
    let draw = |_| {
        let (solver, period) = grid.solver(0)?;
        solver.voros(period).map(|voros| figure(&voros))
    };
    report.finish(job.plot().map(draw).transpose()?)
}

fn named(voros: &Voros) -> Vec<(String, &VorosSeries)> {
    let mut all = vec![("total".to_owned(), voros.total())];
    for (pair, number) in voros.pairs().iter().zip(1..) {
        all.push((format!("beta{number}"), pair.beta()));
        all.push((format!("phase{number}"), pair.phase()));
    }
    all
}

fn columns(voros: &Voros) -> Vec<Column> {
    let (mut names, mut orders, mut coefficients, mut errors) = (vec![], vec![], vec![], vec![]);
    for (name, series) in named(voros) {
        let len = series.coefficients().len();
        names.extend(vec![name.into(); len]);
        orders.extend(0..len);
        coefficients.extend(series.coefficients());
        errors.extend(series.errors());
    }
    vec![
        Column::Word(names),
        Column::Whole(orders),
        Column::Real(coefficients),
        Column::Real(errors),
    ]
}

/// The size of each coefficient that stands above its error. A pair's two series share a colour.
fn figure(voros: &Voros) -> Figure {
    let mut figure = Figure::new(Axis::whole("order k"), Axis::log("|coefficient|"));
    for (place, (name, series)) in named(voros).into_iter().enumerate() {
        let terms = series.coefficients().iter().zip(series.errors()).zip(0..);
        let points: Vec<_> = terms
            .filter(|&((coefficient, &error), _)| coefficient.abs() > error)
            .map(|((coefficient, _), k)| (f64::from(k), coefficient.abs()))
            .collect();
        let pair_colour = |place: usize| Colour::CYCLE[place / 2 % 6];
        let (line, colour) = match place {
            0 => (Trace::line(points.clone()), Colour::Black),
            _ if place % 2 == 1 => (Trace::line(points.clone()), pair_colour(place)),
            _ => (Trace::dashed(points.clone()), pair_colour(place - 1)),
        };
        // A symmetry often makes the second pair a copy of the first, which must show from under it.
        let covered = matches!(place, 1 | 2) && voros.pairs().len() > 1;
        let weight = if covered { 2.0 } else { 1.0 };
        figure = figure.trace(line.label(name).colour(colour).weight(weight));
        figure = figure.trace(Trace::dots(points).colour(colour).weight(weight));
    }
    figure
}
