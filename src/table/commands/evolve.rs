//! `evolve`.

use super::settings::{METHOD, ORDER, RESUM, TOLERANCE, Value};
use super::*;
use crate::State;
use crate::table::{constant, list_items};

pub(super) const COMMAND: Command = Command {
    name: "evolve",
    about: "The state at the times t, in the lab basis and the instantaneous one; damped, if the model has a `jump`",
    example: [
        "T=17.8 t=0:320:2000 --state ground --plot evolve.png",
        "18 periods of the state that starts as the ground state",
    ],
    settings: &[STATE, TOLERANCE, METHOD, ORDER, RESUM],
    columns: &[real("t x y z p_up p_excited error")],
    times: Need::Always,
    reads_losses: true,
    solve: Solve::Rows(solve),
    checks: &[ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["p_up", "p_excited"], "p_up"),
    ..USUAL
};

const STATE: Setting = Setting {
    name: "state",
    placeholder: "STATE",
    help: "The state at t = 0: up, down, ground, excited or a Bloch vector x,y,z [default: up]",
    form: Form::Text(state),
};

/// As [`State`] parses, with constant expressions for components. Whether a vector's length will do
/// depends on the model.
fn state(text: &str) -> Result<Value, String> {
    let components = |text| {
        let numbers: Result<Vec<_>, _> = list_items(text).into_iter().map(constant).collect();
        numbers.ok()?.try_into().ok().map(State::Bloch)
    };
    let bare = text.trim().trim_matches(['(', ')', '[', ']']);
    let parsed = (text.parse::<State>())
        .or_else(|error| components(text).or_else(|| components(bare)).ok_or(error));
    Ok(Box::new(parsed.map_err(|error| error.to_string())?))
}

const ERROR: Check = Check {
    advice: "the usual causes are a field or a root that all but vanishes at that time, which leaves only `p_excited` in doubt, and rounding, so raise the tolerance",
    ..accuracy::ERROR
};

fn solve(call: &Call) -> Columns {
    let (period, times) = (
        call.period().expect("the request has periods"),
        call.times(),
    );
    let state = call.setting(&STATE).unwrap_or(State::Up);
    let found = match call.frequency() {
        Some(w) => call.solver()?.evolve_at_frequency(w, state, &times)?,
        None => call.solver()?.evolve(period, state, &times)?,
    };
    let mut columns = vec![Column::Real(times)];
    columns.extend(Column::components(found.bloch()));
    columns.extend([found.p_up(), found.p_excited(), found.error()].map(Column::real));
    Ok(columns)
}
