//! `pulse`.

use super::settings::TOLERANCE;
use super::*;
use crate::table::Values;

pub(super) const COMMAND: Command = Command {
    name: "pulse",
    about: "The propagator and the transition probabilities of a drive with no period, over t=START:STOP",
    example: [
        "w=1 t=0:30:500 --plot pulse.png",
        "the probabilities at 500 times after 0. Here `w` and `T` are parameters like any other",
    ],
    settings: &[START, TOLERANCE, METHOD_OF_PULSE],
    columns: &[real("t u0 u1 u2 u3 p_flip p_jump error"), METHOD],
    period: Need::Never,
    times: Need::Always,
    solve: Solve::Rows(solve),
    checks: &[ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["p_flip", "p_jump"], "p_jump"),
    ..USUAL
};

const START: Setting = Setting {
    name: "start",
    placeholder: "TIME",
    help: "When the pulse starts [default: at the first of the times]",
    form: Form::Real,
};

const METHOD_OF_PULSE: Setting = Setting {
    form: Form::Choice(&["auto", "direct", "leap"]),
    ..settings::METHOD
};

const ERROR: Check = Check {
    advice: "the usual causes are a field or a root that all but vanishes at the start or at that time, which leaves only `p_jump` in doubt, and rounding, so raise the tolerance",
    ..accuracy::ERROR
};

fn solve(call: &Call) -> Columns {
    let given = call
        .table
        .grid
        .find(Role::Time)
        .expect("the request has times");
    let refusal = |fault: &str| Err(Error::InvalidArgument(fault.to_owned()));
    let (start, mut times) = match (&given.values, call.setting(&START)) {
        (Values::Interval(..), Some(_)) => {
            return refusal("both `start` and `t` give the start; leave out `start`");
        }
        (&Values::Interval(start, stop), None) => (start, vec![stop; call.times().len()]),
        (Values::One(_), None) => {
            return refusal(call.table.front_end.pick(
                "a pulse needs a start and a stop; write t=START:STOP, or t=START:STOP:COUNT for a row at each time",
                "a pulse needs a start and a stop; give t=(start, stop), or an array of times",
            ));
        }
        (values, start) => (start.unwrap_or_else(|| values.at(0)), call.times()),
    };
    let rows = Vec::from_iter(0..times.len());
    if !call.model.waveforms().is_empty() {
        // Samples without times are spread over those of a call, which must then span the whole request.
        times.extend(given.values.bounds());
    }
    let found = call.solver()?.pulse(start, &times)?;
    let mut columns = vec![Column::Real(times)];
    columns.extend(Column::components(found.u()));
    columns.extend([found.p_flip(), found.p_jump(), found.error()].map(Column::real));
    columns.push(Column::words(found.method()));
    columns.iter_mut().for_each(|column| column.pick(&rows));
    Ok(columns)
}
