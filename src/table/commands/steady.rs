//! `steady`.

use super::settings::TOLERANCE;
use super::*;

pub(super) const COMMAND: Command = Command {
    name: "steady",
    about: "The periodic steady state under `jump`: its mean over a period, or its value at the times t",
    example: [
        "w=0.5:4:500 --plot steady.png",
        "the absorption lines of a driven atom that decays",
    ],
    example_losses: "jump(sm/5)",
    settings: &[DERIVATIVE, TOLERANCE, METHOD_OF_STEADY],
    columns: &[
        real("T"),
        real_if("t", |table| table.grid.find(Role::Time).is_some()),
        real("x y z p_up error"),
        field("method", Kind::Word("fourier".len())),
    ],
    differentiated: &["x", "y", "z", "p_up"],
    times: Need::Sometimes,
    reads_losses: true,
    solve: Solve::Rows(solve),
    checks: &[ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["p_up"], "p_up"),
    ..USUAL
};

const METHOD_OF_STEADY: Setting = Setting {
    form: Form::Choice(&["auto", "direct"]),
    ..settings::METHOD
};

const ERROR: Check = Check {
    advice: "the usual cause is rounding, which losses that barely fix the steady state amplify, so raise the tolerance",
    ..accuracy::ERROR
};

fn solve(call: &Call) -> Columns {
    let (periods, names) = (call.periods(), call.derivative_names());
    let times = call.has("t").then(|| call.times());
    let wanted = !names.is_empty();
    let (found, slopes) = match &times {
        Some(times) => {
            let (solver, period) = (call.solver()?, periods[0]);
            match call.frequency() {
                Some(w) => (
                    solver.steady_at_frequency(w, times)?,
                    wanted.then(|| solver.steady_derivatives_at_frequency(w, times, &names)),
                ),
                None => (
                    solver.steady_at(period, times)?,
                    wanted.then(|| solver.steady_derivatives(period, Some(times), &names)),
                ),
            }
        }
        None => {
            let (model, parameters, options) = (call.model, call.parameters(), &call.options);
            let found = model.steady(&parameters, &periods, options)?;
            (
                found,
                wanted.then(|| model.steady_derivatives(&parameters, &periods, options, &names)),
            )
        }
    };
    let mut columns = vec![Column::Real(periods)];
    columns.extend(times.map(Column::Real));
    columns.extend(Column::components(found.bloch()));
    columns.extend([found.p_up(), found.error()].map(Column::real));
    columns.push(Column::words(found.method()));
    columns.extend(slopes.transpose()?.iter().flat_map(derivatives::columns));
    Ok(columns)
}
