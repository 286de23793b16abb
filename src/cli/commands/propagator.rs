//! `floquet propagator`.

use super::{Command, METHOD, Needs, real, sweep, sweep_options};
use crate::cli::failure::Failure;
use crate::cli::job::Job;
use crate::cli::sweep_plot::Shown;
use crate::cli::table::Column;

pub(super) const COMMAND: Command = Command {
    name: "propagator",
    about: "The propagator over one period, U(T) = u0 − i u·σ, and H_eff = F0 + F·σ",
    example: "T=17.5,17.8,18.5 --output propagator.json",
    example_gives: "U(T) and H_eff at three periods, as JSON",
    needs: Needs::Periods,
    columns: &[
        real("T"),
        real("theta"),
        real("u0"),
        real("u1"),
        real("u2"),
        real("u3"),
        real("F0"),
        real("F1"),
        real("F2"),
        real("F3"),
        real("error"),
        METHOD,
    ],
    options: sweep_options,
    ignores: &[],
    run,
};

const SHOWN: Shown = Shown {
    curves: &["F1", "F2", "F3"],
    map: "F3",
};

fn run(job: &Job) -> Result<(), Failure> {
    sweep::over_periods(job, &SHOWN, |parameters, periods, options| {
        let found = job.model.propagator(parameters, periods, options)?;
        let mut columns = vec![Column::real(periods), Column::real(found.theta())];
        columns.extend(Column::components(found.u()));
        columns.extend(Column::components(found.f()));
        columns.push(Column::real(found.error()));
        columns.push(Column::methods(found.method().iter().copied()));
        Ok(columns)
    })
}
