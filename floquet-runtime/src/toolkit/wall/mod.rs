//! Walls in parameter space, where a Stokes curve runs into another turning point.

mod saddle;
mod scan;

use nalgebra::Matrix2;
use num_complex::Complex64;

use self::scan::{Family, separation};
use super::cycles::{CycleSeries, without_advice};
use super::median::{self, Median};
use super::{Approx, Side};
use crate::dispatch::workspace::Workspace;
use crate::methods::wkb::cycles::densities::Form;
use crate::methods::wkb::cycles::symbols::Symbols;
use crate::methods::wkb::geometry::field::Field;
use crate::methods::wkb::{Crossings, Geometry};
use crate::{Error, Solver};

/// How often the step off the wall is doubled: from a bracket of 1e-6 it grows to about the whole period.
const MAX_DOUBLINGS: u32 = 20;
/// A turning point is recognised within this share of its height above the real axis. Empirical;
/// `the_second_pair_counts_fully_by_half_and_not_at_all` checks it.
const SAME_POINT_SHARE: f64 = 0.02;

/// A value of a parameter at which a pair of turning points becomes active, or stops being so.
///
/// The quasi-energy is smooth there. What jumps is the form of the monodromy, and the sums in it.
#[derive(Clone, Debug)]
pub struct Wall {
    family: Family,
    value: Approx<f64>,
    turning_points: Vec<Complex64>,
    /// A small step of the parameter towards the side on which the pair is active.
    step_to_active: f64,
}

/// The walls between `low` and `high` of one parameter, in rising order. The other parameters keep the
/// values that they have in `solver`. `period` is needed only if an amplitude holds `w` or `T`.
///
/// The Stokes graph is compared at 65 values, and each change is refined to a root of `Re ∫ε ds` between
/// the two turning points. So a pair that changes twice within 1/64 of the range can be missed.
///
/// # Errors
/// If the model has no such parameter, the range is not finite and rising, or the drive is not a
/// trigonometric polynomial throughout.
pub fn walls(
    solver: &Solver,
    parameter: &str,
    low: f64,
    high: f64,
    period: Option<f64>,
) -> Result<Vec<Wall>, Error> {
    let family = Family::new(solver, parameter, period)?;
    if !(low < high && (high - low).is_finite()) {
        return Err(Error::InvalidArgument(format!(
            "the range of `{parameter}` is {low} to {high}; give finite ends, the lower first"
        )));
    }
    let mut found = family.scan(low, high).map_err(without_advice)?;
    found.sort_by(|a, b| a.value.value.total_cmp(&b.value.value));
    // A symmetry makes several pairs change at once.
    found.dedup_by(|later, wall| {
        let same = later.value.value - wall.value.value <= later.value.error + wall.value.error;
        if same {
            wall.turning_points.append(&mut later.turning_points);
        }
        same
    });
    Ok(found)
}

impl Wall {
    /// The value of the parameter.
    pub fn value(&self) -> Approx<f64> {
        self.value
    }

    /// The turning points that are active on one side only, in the upper half plane of `s = ωt`.
    pub fn turning_points(&self) -> &[Complex64] {
        &self.turning_points
    }

    /// Whether they are active at greater values of the parameter.
    pub fn active_above(&self) -> bool {
        self.step_to_active > 0.0
    }

    /// The median monodromy on the wall, in which the pair that changes takes half its jump: for two
    /// pairs, `M = N_32 R_2^(1/2) N_21 R_1`.
    ///
    /// The half jump is no larger than the least term of the series, so the bound on the error does not
    /// resolve it, though the value does.
    ///
    /// # Errors
    /// As [`Cycles::new`](super::Cycles::new); also if the wall was found for another period, in a model
    /// whose amplitudes hold it.
    pub fn monodromy(&self, period: f64) -> Result<Approx<Matrix2<Complex64>>, Error> {
        let solver = self.family.solver(self.value.value)?;
        if solver.hamiltonian.model.holds_period() && self.family.period != Some(period) {
            return Err(Error::InvalidArgument(format!(
                "this wall moves with the period; find it again for T = {period}"
            )));
        }
        let drive = &solver.prepared(Some(period))?.drive;
        let median = Median {
            always_borel: true,
            ..Median::new(&solver, drive.slowness(period)?)
        };
        let order = median::order(&solver).max(1);
        crate::model::options::check_order(&*drive.program, order)?;
        let mut cycles = Workspace::borrow(solver.level(), |workspace| {
            // On the wall the Stokes curve ends on another turning point, and cannot be traced to the real
            // axis. The contours found just on the active side enclose the same points, and are used.
            let evaluator = &mut workspace.evaluator;
            let (mut geometry, unit) = self.active_side(&mut evaluator.work)?;
            let crossings = Crossings::of(&geometry, &mut evaluator.work);
            geometry.field = Field::of(drive).ok_or_else(unresolved)?;
            for pair in &mut geometry.pairs {
                pair.exponent *= unit / drive.unit;
            }
            let series = CycleSeries {
                drive,
                geometry: &geometry,
                symbols: &Symbols::new(evaluator, drive, &geometry, (Form::Long, order)),
                crossings,
            };
            series.sum(evaluator, &solver, period, median)
        })?;
        for pair in &mut cycles.pairs {
            if (self.turning_points.iter()).any(|&point| is_near(pair.turning_point, point)) {
                pair.connection_power = 0.5;
            }
        }
        Ok(cycles.monodromy(Side::Median))
    }

    /// The nearest geometry in which the pairs are active, and the unit of its drive.
    fn active_side(&self, work: &mut crate::Work) -> Result<(Geometry, f64), Error> {
        for doublings in 0..MAX_DOUBLINGS {
            let value = self.value.value + self.step_to_active * f64::from(1 << doublings);
            let drive = &self
                .family
                .solver(value)?
                .prepared(self.family.period)?
                .drive;
            let geometry = Geometry::of(drive, work).map_err(without_advice)?;
            let active = |&point: &Complex64| {
                let mut pairs = geometry.pairs.iter();
                pairs.any(|pair| is_near(pair.contour.centre.conj(), point))
            };
            if self.turning_points.iter().all(active) {
                return Ok((geometry, drive.unit));
            }
        }
        Err(unresolved())
    }
}

/// Whether a turning point is the same one as `point`, a small step of the parameter away.
fn is_near(other: Complex64, point: Complex64) -> bool {
    separation(other, point).norm() < SAME_POINT_SHARE * point.im.min(1.0)
}

fn unresolved() -> Error {
    Error::NotSummable(
        "the Stokes graph next to this wall could not be resolved; `Solver::propagator` still gives U(T)"
            .to_owned(),
    )
}
