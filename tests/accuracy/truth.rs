//! The referee's `U`, `θ` and `F0` at one point, and what a row gets wrong about them.

use floquet::Propagator;
use referee::Problem;

use crate::random::audit::distance;

/// Solves `problem` to `tolerance`. The judge that it returns names each fault of a row, whose bound may be up to `most`.
pub fn judge(
    problem: &Problem<'_>,
    tolerance: f64,
) -> impl Fn(&Propagator, usize, f64) -> Vec<String> {
    let flow = problem.flow(tolerance);
    let (u, theta) = (flow.whole().value.map(|part| part.high), flow.theta());
    let phase = flow.trace_phase().value;
    move |found, row, most| {
        let (period, error) = (found.periods()[row], found.error()[row]);
        let checks = [
            ("U", distance(&found.u()[row], &u), error),
            ("θ", theta.distance(found.theta()[row]), error),
            (
                "F0",
                (phase / period).distance(found.f()[row][0]),
                found.energy_error()[row],
            ),
            ("the bound", error, most),
        ];
        let failed = checks
            .into_iter()
            .filter(|(_, error, bound)| error > bound || error.is_nan());
        let (model, parameters) = (problem.model, problem.parameters);
        let fault = |(name, error, bound)| {
            format!("{model}, {parameters:?}, T = {period}: {name} {error:e} > {bound:e}")
        };
        failed.map(fault).collect()
    }
}
