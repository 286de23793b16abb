//! `spectrum`.

use super::settings::{ORDER, RESUM, TOLERANCE};
use super::*;
use crate::table::tracking::TRACK;

pub(super) const COMMAND: Command = Command {
    name: "spectrum",
    about: "Quasi-energies",
    example: [
        "T=5:40:500 --plot spectrum.png",
        "the quasi-energies at 500 periods from 5 to 40, and their plot",
    ],
    example_losses: "",
    settings: &[DERIVATIVE, TRACK, TOLERANCE, settings::METHOD, ORDER, RESUM],
    columns: &[
        real("T theta e1 e2 error"),
        METHOD,
        ENERGY_ERROR,
        real_if("b1 b2", Table::tracks),
    ],
    differentiated: &["theta", "e1", "e2"],
    period: Need::Always,
    times: Need::Never,
    reads_losses: false,
    solve: Solve::Rows(solve),
    checks: &[accuracy::ERROR, accuracy::ENERGY_ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["e1", "e2"], "theta"),
};

fn solve(call: &Call) -> Columns {
    let (parameters, periods, names) = (call.parameters(), call.periods(), call.derivative_names());
    let (found, slopes) = match names[..] {
        [] => (
            call.model.spectrum(&parameters, &periods, &call.options)?,
            Vec::new(),
        ),
        _ => {
            let found =
                call.model
                    .spectrum_derivatives(&parameters, &periods, &call.options, &names)?;
            (found.0, derivatives::columns(&found.1))
        }
    };
    let (count, methods) = (found.len(), Column::words(found.method()));
    let [leading @ .., energy_error] = found.into_columns().map(Column::Real);
    let mut columns = Vec::from(leading);
    columns.push(methods);
    columns.extend(call.has("energy_error").then_some(energy_error));
    if call.has("b1") {
        // They depend on earlier rows, and are filled in later.
        columns.extend([(); 2].map(|()| Column::Real(vec![0.0; count])));
    }
    columns.extend(slopes);
    Ok(columns)
}
