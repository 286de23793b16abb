//! Which method a point gets. The methods know nothing of each other.

use std::f64::consts::TAU;

use crate::dispatch::workspace::Workspace;
use crate::methods::direct::{self, Estimate, Goal};
use crate::methods::leap;
use crate::model::drive::Drive;
use crate::{Error, Method, Options, Resummation};

/// Costs are in Taylor steps. This is that of preparing exact WKB, for each harmonic.
const PREPARATION: f64 = 3000.0;

/// The method that the options ask for. Naming a resummation is asking for exact WKB.
pub(crate) fn requested(options: &Options) -> Method {
    match (options.method, options.resummation) {
        (Method::Auto, Resummation::Auto) => Method::Auto,
        (Method::Auto, _) => Method::Wkb,
        (method, _) => method,
    }
}

/// Whether `auto` should try exact WKB on `count` periods, the longest with slowness `x`.
///
/// A solver prepares once and for all, so it does wherever the series could be good. In a map each
/// parameter set pays for its own preparation, which few periods do not earn back.
pub(crate) fn tries_wkb(drive: &Drive, x: f64, count: usize, in_map: bool) -> bool {
    let harmonics = f64::from(drive.harmonic.max(1));
    let span = drive.symmetry.span();
    let integrating = count as f64 * direct::cost(drive, x, span).min(leap::cost(drive, span));
    drive.cells.is_empty()
        && could_be_adiabatic(drive, x)
        && (!in_map || integrating > PREPARATION * harmonics)
}

/// The series go in powers of `ħω/2ε` times the harmonic at best.
pub(crate) fn could_be_adiabatic(drive: &Drive, x: f64) -> bool {
    drive.peak > 0.0
        && (drive.harmonic == 0 || drive.action * x > 2.0 * TAU * f64::from(drive.harmonic))
}

/// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π` by `direct`, by `leap`, or for any other `method` by the
/// cheaper. The error does not include the drive's floor.
pub(crate) fn integrate(
    workspace: &mut Workspace,
    drive: &Drive,
    goal: Goal,
    start: f64,
    end: f64,
    method: Method,
) -> Result<(Estimate, Method), Error> {
    let steps = match method {
        Method::Direct if drive.action * goal.x > direct::MAX_PHASE => {
            let reason = format!(
                "it would step through a phase of more than {:e} per period",
                direct::MAX_PHASE
            );
            return Err(Error::NotApplicable { method, reason });
        }
        Method::Direct => true,
        Method::Leap => false,
        _ => direct::cost(drive, goal.x, end - start) <= leap::cost(drive, end - start),
    };
    if steps {
        return Ok((
            direct::propagate(workspace, drive, goal, start, end),
            Method::Direct,
        ));
    }
    let (estimate, leapt) = leap::propagate(workspace, drive, goal, start, end)?;
    Ok((
        estimate,
        if leapt || method == Method::Leap {
            Method::Leap
        } else {
            Method::Direct
        },
    ))
}

/// `U(2π, 0)` in the same way, with its whole error.
pub(crate) fn integrate_period(
    workspace: &mut Workspace,
    drive: &Drive,
    x: f64,
    tolerance: f64,
    method: Method,
) -> Result<(Estimate, Method), Error> {
    let (copies, mut goal) = (drive.symmetry.copies(), Goal::new(drive, x, tolerance));
    goal.budget /= copies;
    let (first, method) = integrate(workspace, drive, goal, 0.0, TAU / copies, method)?;
    let error = copies * first.error + drive.floor(x, TAU);
    Ok((
        Estimate {
            u: drive.symmetry.unfold(first.u).renormalised(),
            error,
        },
        method,
    ))
}
