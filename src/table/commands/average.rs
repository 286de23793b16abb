//! `average`.

use super::*;

pub(super) const COMMAND: Command = Command {
    name: "average",
    about: "The long-time mean of the up-to-down probability; over a grid, the interferogram",
    example: [
        "T=5:25:2000 --plot average.png",
        "the resonance peaks between the periods 5 and 25",
    ],
    columns: &[real("T probability error")],
    settings: WITH_DERIVATIVE,
    differentiated: &["probability"],
    solve: Solve::Rows(solve),
    checks: &[ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["probability"], "probability"),
    ..USUAL
};

const ERROR: Check = Check {
    advice: "the usual causes are an exact crossing, where the mean jumps, so move off it, and rounding, most of all near a resonance, so raise the tolerance",
    ..accuracy::ERROR
};

fn solve(call: &Call) -> Columns {
    let (parameters, periods, names) = (call.parameters(), call.periods(), call.derivative_names());
    let found = call.model.average(&parameters, &periods, &call.options)?;
    let mut columns = Vec::from([&periods, found.probability(), found.error()].map(Column::real));
    if !names.is_empty() {
        let slopes =
            call.model
                .average_derivatives(&parameters, &periods, &call.options, &names)?;
        columns.extend(derivatives::columns(&slopes));
    }
    Ok(columns)
}
