//! `spectrum`.

use super::*;

pub(super) const COMMAND: Command = Command {
    name: "spectrum",
    about: "Quasi-energies",
    example: [
        "T=5:40:500 --plot spectrum.png",
        "the quasi-energies at 500 periods from 5 to 40, and their plot",
    ],
    settings: settings::SOLVER,
    columns: &[real("T theta e1 e2 error"), METHOD, ENERGY_ERROR],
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
    let periods = call.periods();
    let found = call
        .model
        .spectrum(&call.parameters(), &periods, &call.options)?;
    let mut columns = vec![Column::Real(periods)];
    columns.extend([found.theta(), found.e1(), found.e2(), found.error()].map(Column::real));
    columns.push(Column::words(found.method()));
    columns.extend(
        call.has("energy_error")
            .then(|| Column::real(found.energy_error())),
    );
    Ok(columns)
}
