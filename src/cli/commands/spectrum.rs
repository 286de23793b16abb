//! `floquet spectrum`.

use super::{Command, METHOD, Needs, real, sweep, sweep_options};
use crate::cli::failure::Failure;
use crate::cli::job::Job;
use crate::cli::sweep_plot::Shown;
use crate::cli::table::Column;

pub(super) const COMMAND: Command = Command {
    name: "spectrum",
    about: "Quasi-energies",
    example: "T=5:40:500 --plot spectrum.png",
    example_gives: "the quasi-energies at 500 periods from 5 to 40, and their plot",
    needs: Needs::Periods,
    columns: &[
        real("T"),
        real("theta"),
        real("e1"),
        real("e2"),
        real("error"),
        METHOD,
    ],
    options: sweep_options,
    ignores: &[],
    run,
};

const SHOWN: Shown = Shown {
    curves: &["e1", "e2"],
    map: "theta",
};

fn run(job: &Job) -> Result<(), Failure> {
    sweep::over_periods(job, &SHOWN, |parameters, periods, options| {
        let found = job.model.spectrum(parameters, periods, options)?;
        let reals = [
            periods,
            found.theta(),
            found.e1(),
            found.e2(),
            found.error(),
        ];
        let method = Column::methods(found.method().iter().copied());
        Ok(reals
            .map(Column::real)
            .into_iter()
            .chain([method])
            .collect())
    })
}
