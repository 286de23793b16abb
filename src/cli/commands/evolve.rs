//! `floquet evolve`.

use super::{Command, Needs, real, sweep, sweep_options};
use crate::State;
use crate::cli::arguments::option;
use crate::cli::failure::Failure;
use crate::cli::job::Job;
use crate::cli::sweep_plot::Shown;
use crate::cli::table::Column;
use crate::cli::values::{constant, list_items};

pub(super) const COMMAND: Command = Command {
    name: "evolve",
    about: "The state at the times t, in the lab basis and the instantaneous one",
    example: "T=17.8 t=0:320:2000 --state ground --plot evolve.png",
    example_gives: "18 periods of the state that starts as the ground state",
    needs: Needs::Times,
    columns: &[
        real("t"),
        real("x"),
        real("y"),
        real("z"),
        real("p_up"),
        real("p_excited"),
        real("error"),
    ],
    options: || {
        let help = "The state at t = 0: up, down, ground, excited or a Bloch vector x,y,z";
        let state = option("state", "STATE", help)
            .allow_hyphen_values(true)
            .value_parser(state)
            .default_value("up");
        [vec![state], sweep_options()].concat()
    },
    ignores: &[],
    run,
};

const SHOWN: Shown = Shown {
    curves: &["p_up", "p_excited"],
    map: "p_up",
};

/// As [`State`] parses, with constant expressions for components.
fn state(text: &str) -> Result<State, String> {
    let parsed = text.parse::<State>().or_else(|error| {
        let items = list_items(text).into_iter().map(constant);
        match items.collect::<Result<Vec<_>, _>>().as_deref() {
            Ok([x, y, z]) => format!("{x:e},{y:e},{z:e}").parse(),
            _ => Err(error),
        }
    });
    parsed.map_err(|error| error.to_string())
}

fn run(job: &Job) -> Result<(), Failure> {
    let state: State = *job.matches.get_one("state").expect("it has a default");
    sweep::over_times(job, &SHOWN, |solver, period, times| {
        let found = solver.evolve(period, state, times)?;
        let mut columns = vec![Column::real(times)];
        columns.extend(Column::components(found.bloch()));
        columns.extend([found.p_up(), found.p_excited(), found.error()].map(Column::real));
        Ok(columns)
    })
}
