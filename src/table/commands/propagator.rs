//! `propagator`.

use super::*;

pub(super) const COMMAND: Command = Command {
    name: "propagator",
    about: "The propagator over one period, U(T) = u0 − i u·σ, and H_eff = F0 + F·σ",
    example: [
        "T=17.5,17.8,18.5 --output propagator.json",
        "U(T) and H_eff at three periods, as JSON",
    ],
    columns: &[
        real("T theta u0 u1 u2 u3 F0 F1 F2 F3 error"),
        METHOD,
        ENERGY_ERROR,
    ],
    settings: WITH_DERIVATIVE,
    differentiated: &["theta", "u0", "u1", "u2", "u3", "F0", "F1", "F2", "F3"],
    solve: Solve::Rows(solve),
    checks: &[accuracy::ERROR, accuracy::ENERGY_ERROR],
    #[cfg(feature = "cli")]
    picture: Picture::Sweep(&["F1", "F2", "F3"], "F3"),
    ..USUAL
};

fn solve(call: &Call) -> Columns {
    let (parameters, periods, names) = (call.parameters(), call.periods(), call.derivative_names());
    let (found, slopes) = match names[..] {
        [] => (
            call.model
                .propagator(&parameters, &periods, &call.options)?,
            Vec::new(),
        ),
        _ => {
            let found =
                call.model
                    .propagator_derivatives(&parameters, &periods, &call.options, &names)?;
            (found.0, derivatives::columns(&found.1))
        }
    };
    let mut columns = vec![Column::Real(periods), Column::real(found.theta())];
    columns.extend(Column::components(found.u()));
    columns.extend(Column::components(found.f()));
    columns.extend([Column::real(found.error()), Column::words(found.method())]);
    columns.extend(
        call.has("energy_error")
            .then(|| Column::real(found.energy_error())),
    );
    columns.extend(slopes);
    Ok(columns)
}
