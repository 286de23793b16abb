//! The phase that a level gathers over one period, for any smooth drive.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::integral::{Node, check_analytic, integrate, panel_edges};
use super::median::{self, Median};
use super::{Approx, Cycles, FORMULA_ROUNDING, with_automatic_method};
use crate::dispatch::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::dot;
use crate::math::simd::{Block, LANES};
use crate::methods::wkb::series::Series;
use crate::methods::wkb::{fold, principal};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::local::Local;
use crate::model::options::check_order;
use crate::{Error, Solver, VorosSeries};

/// Directions tried as the pole of the gauge. They are 0.44 rad apart, and any that the field avoids will do.
const POLE_CANDIDATES: u32 = 64;
/// The turn from one to the next: the golden angle, which spreads a spiral evenly over the sphere.
const SPIRAL_TURN: f64 = 2.4;
/// The azimuth of the first. It keeps them off the coordinate planes, in which many fields lie.
const SPIRAL_START: f64 = 0.5;
/// Reducing the Berry phase to `(−π, π]` rounds twice, at a size of up to about 8.
const BERRY_ROUNDING: f64 = 16.0 * ROUNDING;

/// The quasi-energy of the upper level of `f·σ` at one period, not folded into a zone. That of the
/// lower level is its negative.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Unfolded {
    /// The dynamical phase, `∫ε dt/ħ`.
    pub dynamical: Approx<f64>,
    /// The Berry phase, half the solid angle that `f` goes round, in `(−π, π]`.
    pub berry: Approx<f64>,
    /// The higher adiabatic corrections to the phase, summed or cut as in [`Cycles`].
    pub corrections: Approx<f64>,
    /// `ħ/T` times the sum of the three. It is continuous in `T`, through every resonance, and tends to
    /// the mean of `ε`.
    pub adiabatic: Approx<f64>,
    /// The true quasi-energy that is nearest to it, of all `±ħθ/T + nħω`. It jumps by the gap at each
    /// avoided crossing.
    pub exact: Approx<f64>,
}

/// The adiabatic phase of the upper level over one period, to the solver's order. Term 0 is the
/// dynamical phase and term 1 the Berry phase, in `(−π, π]`.
///
/// It is [`Voros::total`](crate::Voros::total), for every drive that is analytic on the real axis.
/// `period` is needed only if an amplitude holds `w` or `T`.
///
/// # Errors
/// If the drive has a kink or a jump, or its levels touch.
pub fn adiabatic_series(solver: &Solver, period: Option<f64>) -> Result<VorosSeries, Error> {
    let drive = &solver.prepared_unkicked(period)?.drive;
    let series = series(solver, drive, solver.order())?;
    Ok(VorosSeries::new(&series, solver.order(), drive.unit))
}

/// The unfolded quasi-energy at each period, with the parts of its phase.
///
/// # Errors
/// As [`adiabatic_series`]; also if a period is so short that the series overflows.
pub fn unfolded(solver: &Solver, periods: &[f64]) -> Result<Vec<Unfolded>, Error> {
    let spectrum = with_automatic_method(solver).spectrum(periods)?;
    let (mut rows, mut known) = (Vec::new(), None);
    for (row, &period) in periods.iter().enumerate() {
        let drive = &solver.prepared_unkicked(Some(period))?.drive;
        let series = match known {
            Some(series) if !solver.hamiltonian.model.holds_period() => series,
            _ => *known.insert(series(solver, drive, median::order(solver))?),
        };
        let x = drive.slowness(period)?;
        let dynamical = x * series.value[0];
        let dynamical = Approx::new(
            dynamical,
            x * series.noise[0] + FORMULA_ROUNDING * dynamical,
        );
        let berry = Approx::new(series.value[1], series.noise[1]);
        let leading = dynamical.plus(berry);
        let mut rest = series;
        for k in 0..2 {
            (rest.value[k], rest.noise[k]) = (0.0, 0.0);
        }
        let mut corrections = Median::new(solver, x).sum(&rest, &[]);
        // Where the turning points are known, their Stokes phases can be summed exactly.
        if corrections.error > solver.options.tolerance
            && let Ok(cycles) = Cycles::new(solver, period)
        {
            let with_stokes_phases = cycles.total.plus(leading.scaled(-1.0));
            if with_stokes_phases.error < corrections.error {
                corrections = with_stokes_phases;
            }
        }
        let (phase, theta) = (leading.plus(corrections), spectrum.theta()[row]);
        if !phase.value.is_finite() {
            return Err(Error::NotSummable(format!(
                "T = {period} is too short for the adiabatic series; use `Solver::spectrum`"
            )));
        }
        let turns = TAU * (phase.value / TAU).round();
        let exact = turns + theta.copysign(phase.value - turns);
        let exact = Approx::new(
            exact,
            spectrum.error()[row] + FORMULA_ROUNDING * exact.abs(),
        );
        rows.push(Unfolded {
            dynamical,
            berry,
            corrections,
            adiabatic: phase.scaled(drive.hbar / period),
            exact: exact.scaled(drive.hbar / period),
        });
    }
    Ok(rows)
}

/// A direction that the field never points against, where the gauge of the Berry phase is regular.
fn gauge_pole(evaluator: &mut Evaluator, drive: &Drive, edges: &[f64]) -> [f64; 3] {
    let mut directions = Vec::new();
    for edge in edges.windows(2) {
        let times =
            std::array::from_fn(|lane| edge[0] + (edge[1] - edge[0]) * lane as f64 / LANES as f64);
        let local = Local::at(&mut evaluator.real, drive, Block(times), 0);
        directions.extend((0..LANES).map(|lane| local.bloch_in(0, lane)));
    }
    let candidates = (0..POLE_CANDIDATES).map(|n| {
        let z = f64::from(2 * n + 1) / f64::from(POLE_CANDIDATES) - 1.0;
        let azimuth = SPIRAL_TURN * f64::from(n) + SPIRAL_START;
        let radius = (1.0 - z * z).sqrt();
        let axis = [radius * azimuth.cos(), radius * azimuth.sin(), z];
        let alignments = directions.iter().map(|&e| dot(axis, e));
        (axis, alignments.fold(1.0, f64::min))
    });
    let best = candidates.max_by(|a, b| a.1.total_cmp(&b.1));
    best.map_or([0.0, 0.0, 1.0], |(axis, _)| axis)
}

fn series(solver: &Solver, drive: &Drive, order: usize) -> Result<Series, Error> {
    let order = order.max(2);
    check_order(&*drive.program, order)?;
    check_analytic(drive)?;
    if drive.peak == 0.0 {
        return Err(Error::LevelsTouch { phase: 0.0 });
    }
    let edges = panel_edges(drive);
    let integral = Workspace::borrow(solver.level(), |workspace| {
        let axis = gauge_pole(&mut workspace.evaluator, drive, &edges);
        integrate(&edges, Complex64::ONE, |s| {
            let local = Local::at(&mut workspace.evaluator.real, drive, Block(s), order);
            std::array::from_fn(|lane| {
                let (gap, e) = (local.density(0).0[lane], local.bloch_in(0, lane));
                let density = |k| match k {
                    // ρ_1 = axis·(e × e')/2(1 + axis·e), and e × e' = −2ε n_1.
                    1 => -gap * dot(axis, local.bloch_in(1, lane)) / (1.0 + dot(axis, e)),
                    _ => local.density(k).0[lane],
                };
                Node {
                    terms: (0..=order).map(|k| density(k).into()).collect(),
                    speed: Complex64::ONE,
                    // The error of the field enters twice: in its size, and in its direction.
                    rounding: FORMULA_ROUNDING
                        + 2.0 * (drive.field_error + ROUNDING * drive.peak) / gap,
                    tracked: (s[lane], e),
                }
            })
        })
    });
    let touch = |s: f64| Error::LevelsTouch { phase: fold(s) };
    let integral = integral.map_err(touch)?;
    // If the field vanishes just between two panels, both converge, and only its reversal shows it.
    let mut steps = integral
        .tracked
        .iter()
        .zip(integral.tracked.iter().cycle().skip(1));
    if let Some((before, after)) = steps.find(|(a, b)| dot(a.1, b.1) < 0.0) {
        let nearest = edges.iter().find(|&&edge| edge > before.0);
        return Err(touch(match nearest {
            Some(&edge) if edge < after.0 || after.0 < before.0 => edge,
            _ => before.0.midpoint(after.0),
        }));
    }
    let mut series = Series::zero(order);
    for (k, term) in integral.terms.iter().enumerate() {
        (series.value[k], series.noise[k]) = match term.value.re {
            value if value.is_finite() => (value, term.error),
            _ => (0.0, f64::INFINITY),
        };
    }
    series.noise[1] += BERRY_ROUNDING;
    series.value[1] = principal(series.value[1]);
    Ok(series)
}
