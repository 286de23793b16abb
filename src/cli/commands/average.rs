//! `floquet average`.

use super::{Command, Needs, real, sweep, sweep_options};
use crate::cli::failure::Failure;
use crate::cli::job::Job;
use crate::cli::sweep_plot::Shown;
use crate::cli::table::Column;

pub(super) const COMMAND: Command = Command {
    name: "average",
    about: "The long-time mean of the up-to-down probability; over a grid, the interferogram",
    example: "T=5:25:2000 --plot average.png",
    example_gives: "the resonance peaks between the periods 5 and 25",
    needs: Needs::Periods,
    columns: &[real("T"), real("probability"), real("error")],
    options: sweep_options,
    ignores: &[],
    run,
};

const SHOWN: Shown = Shown {
    curves: &["probability"],
    map: "probability",
};

fn run(job: &Job) -> Result<(), Failure> {
    sweep::over_periods(job, &SHOWN, |parameters, periods, options| {
        let found = job.model.average(parameters, periods, options)?;
        let reals = [periods, found.probability(), found.error()];
        Ok(reals.map(Column::real).into())
    })
}
