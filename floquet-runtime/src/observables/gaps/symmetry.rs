//! Proofs that the quasi-energies cross.
//!
//! If `f(s + 2π/m) = R f(s)` for a rotation `R`, then `U(T) = ±Q^m` with `Q = R† U(T/m)`, and
//! `u = ±sin(mα) q̂` where `α` is the angle of `Q` and `q̂` its axis. Unless `Q = ±1` the axis is
//! continuous, so `u` can reverse only by passing through zero. `m = 2` is the generalised parity; a
//! circular drive has the symmetry for every shift. A field that keeps to a line has `u = sin(∫f) e`.
//!
//! `harmonics` and `identities` prove the symmetry. Values of the field serve only to find `R`.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::axis::Axis;
use super::extrema::Minimum;
use super::{harmonics, identities};
use crate::dispatch::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::expression::{Encloser, Rounding};
use crate::math::quaternion::{Quaternion, cross, dot, length};
use crate::methods::Goal;
use crate::model::drive::Drive;
use crate::model::program::{Ball, Function};
use crate::{Error, Method, Solver};

pub(super) type Vector = [Ball; 3];

/// Two shifts whose ratio is irrational, so that `Q = ±1` cannot hold for both.
const ANY_SHIFTS: [f64; 2] = [1.0, 0.618_033_988_749_895];
/// Where in each cell the field is looked at: at no simple fraction, where it might vanish.
const PLACES: [f64; 3] = [0.113, 0.577, 0.854];
/// The error that a unit vector of a frame, and the propagator that is compared with it, may have. It is
/// loose, so that the propagator is cheap, and leaves only a `Q` within 1e-4 of ±1 undecided.
const FRAME_ERROR: f64 = 1e-5;
/// A vector and its image each have twice that error once they are normalised. This is four times their sum.
const FRAME_SAFETY: f64 = 16.0;
/// An error in a propagator turns a vector by twice as much. This is twice that.
const PROPAGATOR_SAFETY: f64 = 4.0;
/// The relative rounding of the slowness and of the shift.
const PHASE_ROUNDING: f64 = 8.0 * ROUNDING;
/// A drive that changes along the axis must have the symmetry this many errors of the place to either side,
/// which includes the places between which `u` was seen to reverse.
const PLACE_ERRORS: f64 = 2.0;
/// A line whose directions there have a greater cosine has not turned enough to reverse `u` by itself.
const SAME_DIRECTION: f64 = 0.9;

/// What is proved of a field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Invariance {
    /// It keeps to one line.
    Line,
    /// Every shift of time only rotates it.
    EveryShift,
    /// The shift `2π/m` does, for this `m`. With `m = 1` that says nothing.
    Fold(u64),
}

/// A shift of time that only rotates the field.
struct Shift {
    angle: f64,
    /// Two orthogonal unit vectors, each with its image under `R`.
    frame: [[[f64; 3]; 2]; 2],
}

pub(super) struct Symmetry {
    invariance: Invariance,
    /// None, the shortest, or two of a continuum.
    shifts: Vec<Shift>,
}

fn size(vector: Vector) -> f64 {
    length(vector.map(|ball| ball.mid))
}

/// The size, less what it must exceed for the direction to be known to `FRAME_ERROR`.
fn excess(vector: Vector) -> f64 {
    size(vector) - vector.iter().map(|ball| ball.radius).sum::<f64>() / FRAME_ERROR
}

fn direction(vector: Vector) -> Option<[f64; 3]> {
    (excess(vector) > 0.0).then(|| vector.map(|ball| ball.mid / size(vector)))
}

/// The index of the vector whose direction is known best.
fn best_known(vectors: impl Iterator<Item = Vector>) -> Option<usize> {
    let known = vectors.map(excess).enumerate().filter(|(_, x)| *x > 0.0);
    Some(known.max_by(|a, b| a.1.total_cmp(&b.1))?.0)
}

/// Vectors that are linear in the field `f(s + shift)` and span its values: its Fourier amplitudes, or else
/// its values in the cells of `cells_of`, and its kicks.
fn vectors(drive: &Drive, cells_of: &Drive, shift: f64) -> Vec<Vector> {
    if let Some(waves) = harmonics::amplitudes(drive) {
        let shifted = (0..).zip(waves).flat_map(|(n, [a, b]): (u32, _)| {
            let angle = Ball::rounded(shift) * Ball::exact(n.into());
            let (cos, sin) = (angle.apply(Function::Cos), angle.apply(Function::Sin));
            [(a, b, sin), (b, a, -sin)]
                .map(|(own, other, sin)| std::array::from_fn(|i| own[i] * cos + other[i] * sin))
        });
        return shifted.collect();
    }
    let cells = cells_of.cells.iter().filter(|cell| !cell.rough);
    let parts = cells.flat_map(|cell| cell.parts());
    let times = parts.flat_map(|(start, end)| PLACES.map(|part| start + part * (end - start)));
    let field = drive.expression();
    let mut encloser = Encloser::new(&field, Rounding::Own);
    let value = |s: f64| {
        let balls = encloser.on_interval(
            Ball::exact(s) + Ball::rounded(shift),
            &mut field.unknown_sides(),
        );
        balls.map(|ball| ball / Ball::exact(drive.unit))
    };
    let kicks = identities::kicks(drive);
    let passed = (shift / TAU * kicks.len() as f64).round() as usize;
    let shifted = (0..kicks.len()).map(|index| kicks[(index + passed) % kicks.len()].turn);
    times.map(value).chain(shifted).collect()
}

impl Symmetry {
    fn of(drive: &Drive) -> Symmetry {
        let invariance = match harmonics::amplitudes(drive) {
            Some(waves) => harmonics::invariance(&waves),
            None => identities::invariance(drive),
        };
        let angles = match invariance {
            Invariance::Line | Invariance::Fold(1) => Vec::new(),
            Invariance::EveryShift => ANY_SHIFTS.to_vec(),
            Invariance::Fold(m) => vec![TAU / m as f64],
        };
        let shifts = angles
            .into_iter()
            .filter_map(|angle| Shift::new(drive, angle));
        Symmetry {
            invariance,
            shifts: shifts.collect(),
        }
    }

    fn makes_axis_continuous(
        &self,
        solver: &Solver,
        drive: &Drive,
        minimum: &Minimum,
    ) -> Result<bool, Error> {
        for shift in &self.shifts {
            if shift.differs_from_propagator(solver, drive, minimum)? {
                return Ok(true);
            }
        }
        Ok(self.invariance == Invariance::Line)
    }
}

impl Shift {
    /// `None` if rounding hides the rotation.
    fn new(drive: &Drive, angle: f64) -> Option<Shift> {
        let [own, images] = [0.0, angle].map(|shift| vectors(drive, drive, shift));
        let first = best_known(own.iter().copied())?;
        let second = best_known(own.iter().map(|&vector| cross(own[first], vector)))?;
        let axes =
            |v: &[Vector]| Some([direction(v[first])?, direction(cross(v[first], v[second]))?]);
        let (own, images) = (axes(&own)?, axes(&images)?);
        let frame = [0, 1].map(|axis| [own[axis], images[axis]]);
        Some(Shift { angle, frame })
    }

    /// Whether `Q ≠ ±1`, that is, whether the propagator over the shift turns the frame otherwise than `R`.
    fn differs_from_propagator(
        &self,
        solver: &Solver,
        drive: &Drive,
        minimum: &Minimum,
    ) -> Result<bool, Error> {
        let goal = Goal::new(drive, drive.slowness(minimum.period)?, FRAME_ERROR);
        // A kick at the end of the shift belongs to the next one, however its time was rounded.
        let mut times = drive
            .kicks
            .iter()
            .map(|kick| (kick.s(), kick.time().radius));
        let last =
            times.find(|&(s, doubt)| (s - self.angle).abs() <= 2.0 * doubt + PHASE_ROUNDING * TAU);
        let end = last.map_or(self.angle, |(s, _)| s);
        let (estimate, _) = Workspace::borrow(solver.level(), |workspace| {
            workspace.integrate(drive, goal, 0.0, end, Method::Auto)
        })?;
        let phase_error =
            drive.action * goal.x * (minimum.place_error * minimum.period_growth + PHASE_ROUNDING)
                + PLACE_ERRORS * minimum.place_error * minimum.speed;
        let error = FRAME_SAFETY * FRAME_ERROR
            + PROPAGATOR_SAFETY * (estimate.error + minimum.error + phase_error);
        Ok(self.frame.iter().any(|&[vector, image]| {
            let turned = estimate.u.conjugating(Quaternion::new(0.0, vector));
            turned.distance(Quaternion::new(0.0, image)) > error
        }))
    }
}

/// Whether the vectors that fix the field's line, or the frame in which `R` is known, point about the same way in both
/// drives or keep to their lines. If not, `u` may have reversed because they swung round.
fn keeps_frame(before: &Drive, after: &Drive, invariance: Invariance) -> Option<bool> {
    let [before, after] = [before, after].map(|drive| vectors(drive, before, 0.0));
    let keeps = |a: Vector, b: Vector| {
        let is_parallel = cross(a, b).iter().all(|ball| ball.mid.abs() <= ball.radius);
        Some(is_parallel || dot(direction(a)?, direction(b)?) > SAME_DIRECTION)
    };
    let first = best_known(before.iter().copied())?;
    let axes = [before[first], *after.get(first)?];
    if invariance == Invariance::Line {
        return keeps(axes[0], axes[1]);
    }
    let second = best_known(before.iter().map(|&vector| cross(axes[0], vector)))?;
    let normals = [
        cross(axes[0], before[second]),
        cross(axes[1], *after.get(second)?),
    ];
    Some(keeps(axes[0], axes[1])? && keeps(normals[0], normals[1])?)
}

/// Whether `u` is proved to vanish at this minimum. `known` keeps the symmetry of a drive that does
/// not change along the axis.
pub(super) fn proves_crossing(
    axis: Axis<'_>,
    minimum: &Minimum,
    known: &OnceLock<Symmetry>,
) -> Result<bool, Error> {
    if !minimum.reverses {
        return Ok(false);
    }
    let (solver, drive) = (axis.solver, &axis.prepared(minimum.place)?.drive);
    if !axis.changes_drive() {
        let symmetry = known.get_or_init(|| Symmetry::of(drive));
        return symmetry.makes_axis_continuous(solver, drive, minimum);
    }
    // A symmetry at one place alone proves nothing, nor does one whose axis swings round along the axis.
    let offset = PLACE_ERRORS * minimum.place_error;
    let before = &axis.prepared(minimum.place - offset)?.drive;
    let after = &axis.prepared(minimum.place + offset)?.drive;
    let symmetry = Symmetry::of(before);
    Ok(symmetry.invariance == Symmetry::of(after).invariance
        && keeps_frame(before, after, symmetry.invariance) == Some(true)
        && symmetry.makes_axis_continuous(solver, drive, minimum)?)
}
