//! `rates`.

use super::settings::TOLERANCE;
use super::*;

pub(super) const COMMAND: Command = Command {
    name: "rates",
    about: "Lifetimes, rates and the steady state under `bath`, in the Floquet–Markov approximation",
    example: [
        "w=3:6:300 --plot rates.png",
        "T1, Tphi and T2 against the frequency of the drive",
    ],
    example_losses: "bath(sz, ohmic(1e-4, 0.1))",
    settings: &[TOLERANCE],
    columns: &[real("T T1 Tphi T2 rate12 rate21 p1 x y z p_up error")],
    reads_losses: true,
    solve: Solve::Rows(solve),
    checks: &[ERROR, SECULAR, UNIQUE],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["T1", "Tphi", "T2"], "T2"),
    ..USUAL
};

const ERROR: Check = Check {
    advice: "the usual causes are a crossing close by, where the modes are in doubt, a rate that all but vanishes, a spectrum that reaches past the last line, and rounding, so raise the tolerance",
    ..accuracy::ERROR
};

const SECULAR: Check = Check {
    what: "the secular approximation fails",
    column: "T2",
    advice: "1/T2 is not small beside the gap between the quasi-energies there, so weaken the bath, or describe the losses by `jump` and use `steady`",
    count: |cells, tally| tally.count(cells.flags().iter().filter(|&&fails| fails).count()),
    ..Check::COUNTED
};

const UNIQUE: Check = Check {
    what: "the steady state is not unique",
    column: "T1",
    advice: "no bath moves population between the modes there, as far as `error` shows, so add one that does, such as `bath(sx, …)`",
    count: |cells, tally| tally.count(cells.reals("p1").iter().filter(|p| p.is_nan()).count()),
    ..Check::COUNTED
};

fn solve(call: &Call) -> Columns {
    let periods = call.periods();
    let found = call
        .model
        .rates(&call.parameters(), &periods, &call.options)?;
    let mut columns = vec![Column::Real(periods)];
    let rates = [
        found.t1(),
        found.tphi(),
        found.t2(),
        found.rate12(),
        found.rate21(),
        found.p1(),
    ];
    columns.extend(rates.map(Column::real));
    columns.extend(Column::components(found.bloch()));
    columns.extend([found.p_up(), found.error()].map(Column::real));
    columns.push(Column::Flag(
        (0..found.len()).map(|row| !found.is_secular(row)).collect(),
    ));
    Ok(columns)
}
