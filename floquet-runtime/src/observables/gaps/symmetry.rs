//! Proofs that the quasi-energies cross.
//!
//! If `f(s + 2π/m) = R f(s)` for a rotation `R`, then `U(T) = ±Q^m` with `Q = R† U(T/m)`, and
//! `u = ±sin(mα) q̂` where `α` is the angle of `Q` and `q̂` its axis. Unless `Q = ±1` the axis is
//! continuous, so `u` can reverse only by passing through zero. `m = 2` is the generalised parity; a
//! circular drive has the symmetry for every shift. A field that keeps to a line has `u = sin(∫f) e`.
//!
//! Symmetries are tested in ball arithmetic, so they hold to within the rounding of the field itself.

use std::f64::consts::TAU;
use std::sync::OnceLock;

use super::extrema::Minimum;
use crate::ball::ROUNDING;
use crate::direct::Goal;
use crate::drive::Drive;
use crate::jets::BallJets;
use crate::program::{Ball, Function};
use crate::quaternion::{Quaternion, cross, dot, length};
use crate::workspace::Workspace;
use crate::{Error, Method, Solver, choice};

type Vector = [Ball; 3];

/// Shifts that are no rational part of the period.
const IRRATIONAL: [f64; 2] = [1.0, 0.618_033_988_749_895];
/// The highest `m` that is tried on a drive that is not a trigonometric polynomial.
const MAX_FOLD: u32 = 64;
/// Where in each cell such a drive is compared. The shortest shift carries the last place out of its cell,
/// or a field that is constant between jumps would pass for invariant.
const PLACES: [f64; 5] = [0.113, 0.382, 0.577, 0.854, 0.993];
/// The error that the frames of a [`Screw`], and the propagator that is compared with them, may have.
const SLACK: f64 = 1e-5;

/// A shift of time that only rotates the field.
pub(super) struct Screw {
    shift: f64,
    /// Two orthogonal unit vectors, each with its image under `R`.
    frame: [[[f64; 3]; 2]; 2],
}

pub(super) enum Symmetry {
    /// The field keeps to this line.
    Line(Vector),
    /// None, the shortest, or two of a continuum.
    Screws(Vec<Screw>),
}

fn vanishes(ball: Ball) -> bool {
    ball.mid.abs() <= ball.radius
}

fn size(vector: Vector) -> f64 {
    length(vector.map(|ball| ball.mid))
}

fn blur(vector: Vector) -> f64 {
    vector.iter().map(|ball| ball.radius).sum()
}

fn scaled(vector: Vector, factor: f64) -> Vector {
    vector.map(|ball| ball * Ball::exact(factor))
}

/// Vectors that determine the field, linearly: its Fourier amplitudes, or else its values in every cell.
struct Features<'a> {
    drive: &'a Drive,
    /// For each harmonic, the amplitudes of the cosine and of the sine.
    waves: Vec<(u32, [Vector; 2])>,
    times: Vec<f64>,
}

impl<'a> Features<'a> {
    fn of(drive: &'a Drive) -> Self {
        let mut waves = vec![[[Ball::ZERO; 3]; 2]; drive.harmonic as usize + 1];
        for (axis, component) in drive.polynomials().iter().flatten().enumerate() {
            let Some((&mean, rest)) = component.amplitudes.split_first() else {
                continue;
            };
            waves[0][0][axis] = mean;
            for (&n, &[a, b]) in component.harmonics.iter().zip(rest.as_chunks::<2>().0) {
                if let Some(wave) = waves.get_mut(n as usize) {
                    (wave[0][axis], wave[1][axis]) = (a, b);
                }
            }
        }
        // Each harmonic is brought to size 1, so that a faint one counts as much as any.
        let normalised = |(n, wave): (u32, [Vector; 2])| {
            let largest = size(wave[0]).max(size(wave[1]));
            let factor = largest.max(f64::MIN_POSITIVE).recip();
            (largest > blur(wave[0]) + blur(wave[1])).then(|| (n, wave.map(|v| scaled(v, factor))))
        };
        let cells = drive.cells.iter().filter(|cell| !cell.rough);
        let times =
            cells.flat_map(|cell| PLACES.map(|part| cell.start + part * (cell.end - cell.start)));
        Features {
            drive,
            waves: (0..).zip(waves).filter_map(normalised).collect(),
            times: times.collect(),
        }
    }

    fn len(&self) -> usize {
        2 * self.waves.len() + self.times.len()
    }

    /// Feature `index` of the field `f(s + shift)`.
    fn get(&self, index: usize, shift: Ball) -> Vector {
        if let Some(&(n, [a, b])) = self.waves.get(index / 2) {
            let (own, other) = if index.is_multiple_of(2) {
                (a, b)
            } else {
                (b, a.map(|ball| -ball))
            };
            if n == 0 || shift == Ball::ZERO {
                return own;
            }
            let angle = shift * Ball::exact(n.into());
            let (cos, sin) = (angle.apply(Function::Cos), angle.apply(Function::Sin));
            return std::array::from_fn(|axis| own[axis] * cos + other[axis] * sin);
        }
        let mut s = Ball::exact(self.times[index]) + shift;
        if s.mid > TAU {
            s = s - Ball::rounded(TAU);
        }
        let mut jets = BallJets::default();
        jets.start(s, false);
        let field = self.drive.program.field(&mut jets, &self.drive.constants);
        scaled(field.map(|jet| jets.ball(jet)), self.drive.unit.recip())
    }
}

/// The vector whose `measure` stands farthest above its rounding.
fn clearest(vectors: &[Vector], measure: impl Fn(Vector) -> Vector) -> Option<usize> {
    let clarity = |index: &usize| {
        let vector = measure(vectors[*index]);
        size(vector) - blur(vector) / SLACK
    };
    (0..vectors.len())
        .filter(|index| clarity(index) > 0.0)
        .max_by(|a, b| clarity(a).total_cmp(&clarity(b)))
}

impl Symmetry {
    fn of(drive: &Drive) -> Symmetry {
        let features = Features::of(drive);
        let vectors: Vec<Vector> = (0..features.len())
            .map(|index| features.get(index, Ball::ZERO))
            .collect();
        let Some(first) = clearest(&vectors, |vector| vector) else {
            return Symmetry::Screws(Vec::new());
        };
        let a = vectors[first];
        if vectors
            .iter()
            .all(|&v| cross(a, v).into_iter().all(vanishes))
        {
            return Symmetry::Line(a);
        }
        let Some(second) = clearest(&vectors, |vector| cross(a, vector)) else {
            return Symmetry::Screws(Vec::new());
        };
        let b = vectors[second];
        // A rotation is what keeps the products with two vectors and with their normal.
        let screw = |shift: Ball| {
            let (c, d) = (features.get(first, shift), features.get(second, shift));
            let axes = [[a, c], [cross(a, b), cross(c, d)], [b, d]];
            let kept = |index: usize| {
                let (v, image) = (vectors[index], features.get(index, shift));
                axes.iter()
                    .all(|&[x, y]| vanishes(dot(x, v) - dot(y, image)))
            };
            let clear = blur(axes[1][1]) < 4.0 * SLACK * size(axes[1][1]);
            (clear && (0..vectors.len()).all(kept)).then(|| Screw {
                shift: shift.mid,
                frame: [axes[0], axes[1]].map(|pair| pair.map(|v| v.map(|x| x.mid / size(v)))),
            })
        };
        let continuum = IRRATIONAL.map(|shift| screw(Ball::exact(shift)));
        if continuum.iter().all(Option::is_some) {
            return Symmetry::Screws(continuum.into_iter().flatten().collect());
        }
        // Products of up to three harmonics must repeat after the shift.
        let most = match drive.cells.is_empty() {
            true => 3 * drive.harmonic,
            false => MAX_FOLD,
        };
        let mut shifts = (2..=most)
            .rev()
            .map(|m| Ball::rounded(TAU) / Ball::exact(m.into()));
        Symmetry::Screws(shifts.find_map(screw).into_iter().collect())
    }
}

impl Screw {
    /// Whether `Q ≠ ±1`, that is, whether the propagator over the shift turns the frame otherwise than `R`.
    fn twists(&self, solver: &Solver, drive: &Drive, minimum: &Minimum) -> Result<bool, Error> {
        let goal = Goal::new(drive, drive.slowness(minimum.period)?, SLACK);
        let (estimate, _) = Workspace::lend(solver.level(), |workspace| {
            choice::integrate(workspace, drive, goal, 0.0, self.shift, Method::Auto)
        })?;
        let drift = drive.action * goal.x * (minimum.spread / minimum.period + 8.0 * ROUNDING);
        let doubt = 16.0 * SLACK + 4.0 * (estimate.error + minimum.error + drift);
        Ok(self.frame.iter().any(|&[vector, image]| {
            let turned = estimate.u.conjugating(Quaternion::new(0.0, vector));
            turned.distance(Quaternion::new(0.0, image)) > doubt
        }))
    }
}

/// Whether `u` is proved to vanish at this minimum. `known` keeps the symmetry of a drive that does
/// not depend on the period.
pub(super) fn proves_crossing(
    solver: &Solver,
    minimum: &Minimum,
    known: &OnceLock<Symmetry>,
) -> Result<bool, Error> {
    if !minimum.reverses {
        return Ok(false);
    }
    let (prepared, own) = (solver.prepared(Some(minimum.period))?, OnceLock::new());
    let varies = solver.hamiltonian.model.holds_period();
    match if varies { &own } else { known }.get_or_init(|| Symmetry::of(&prepared.drive)) {
        // A line that swings round with the period reverses u without a crossing.
        &Symmetry::Line(line) if varies => {
            let later = solver.prepared(Some(minimum.period + 16.0 * minimum.spread))?;
            Ok(matches!(Symmetry::of(&later.drive), Symmetry::Line(other)
                if cross(line, other).into_iter().all(vanishes)))
        }
        Symmetry::Line(_) => Ok(true),
        Symmetry::Screws(screws) => {
            for screw in screws {
                if screw.twists(solver, &prepared.drive, minimum)? {
                    return Ok(true);
                }
            }
            Ok(false)
        }
    }
}
