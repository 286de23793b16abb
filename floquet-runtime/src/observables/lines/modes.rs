//! The two Floquet modes at the nodes of a grid, and operators between them.
//!
//! With `P` the eigenbasis of `U(T)`, the frame `V(s) = U(s) P exp(iθσ3 s/2π)` is periodic. Its columns are the modes
//! of the traceless part, with the phases `θ` and `−θ` per period.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::grid::{Grid, Weights};
use super::operator::{Vector, steady_field};
use super::signal::Signal;
use crate::Error;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{Quaternion, dot, length};
use crate::math::simd::Level;
use crate::methods::nodes::Nodes;
use crate::model::drive::kicks::value_at;
use crate::model::drive::{Drive, Kick, MAX_PHASE};

/// The rounding of `P`, of the turn by `θ`, of three products and of a vector's rotation.
const FRAME_ROUNDING: f64 = 16.0 * ROUNDING;
/// How far rounding moves a node, or an edge between nodes, from where the transform takes it to be.
const TIME_ROUNDING: f64 = 2.0 * ROUNDING * TAU;
/// No mode is further than this from any other, with the best choice of its phase.
const UNDETERMINED: f64 = std::f64::consts::SQRT_2;

/// The sign of `θ` for each column of the frame.
pub(super) const SIGNS: [f64; 2] = [1.0, -1.0];

/// Memory that serves one point after another.
pub(super) struct Modes {
    level: Level,
    /// `U` has been turned into `V`.
    nodes: Nodes,
    planner: FftPlanner<f64>,
    pub(super) theta: Ball,
    /// A bound on the error of a mode, as the root of the sum over its computed lines of their squares.
    pub(super) error: f64,
}

/// Which mode a column of the frame is.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub(super) column: usize,
    /// How many `ħω` were taken off its quasi-energy to fold it.
    pub(super) folds: i64,
}

/// Balls that hold each component of a drive with cells at all times.
fn hull(drive: &Drive) -> [Ball; 3] {
    let field = drive.expression();
    let parts = drive.cells.iter().flat_map(|cell| cell.parts());
    let values = parts.map(|(start, end)| value_at(&field, Ball::spanning(start, end)));
    let joined = |all: Ball, own: Ball| match own == all {
        true => all,
        false => Ball {
            radius: all
                .radius
                .max((own - Ball::exact(all.mid)).largest().min(f64::INFINITY)),
            ..all
        },
    };
    let hull = values.reduce(|all, own| [0, 1, 2].map(|axis| joined(all[axis], own[axis])));
    hull.unwrap_or([Ball::ZERO.widened(f64::INFINITY); 3])
}

/// The axis of a field that never leaves it, and the error of that. Its modes are known even at a degeneracy.
fn fixed_axis(drive: &Drive) -> Option<([f64; 3], f64)> {
    let is_zero = |balls: &[Ball]| balls.iter().all(|&ball| ball == Ball::ZERO);
    let (mut absent, steady) = match drive.polynomials() {
        Some(field) => (field.map(|f| is_zero(f.amplitudes)), steady_field(drive)),
        None => {
            let (field, is_left_out) = (hull(drive), drive.expression().absent_outputs());
            let [size, doubt] = [field.map(|f| f.mid), field.map(|f| f.radius)].map(length);
            let absent = [0, 1, 2].map(|axis| is_left_out[axis] || field[axis] == Ball::ZERO);
            (absent, (doubt <= FRAME_ROUNDING * size).then_some(field))
        }
    };
    for kick in &drive.kicks {
        absent = std::array::from_fn(|axis| absent[axis] && kick.turn[axis] == Ball::ZERO);
    }
    match absent {
        [true, true, _] => Some(([0.0, 0.0, 1.0], 0.0)),
        [true, false, true] => Some(([0.0, 1.0, 0.0], 0.0)),
        [false, true, true] => Some(([1.0, 0.0, 0.0], 0.0)),
        _ => {
            let mean = steady.filter(|_| drive.kicks.iter().all(|kick| is_zero(&kick.turn)))?;
            let [axis, doubt] = [
                mean.map(|f| f.mid / drive.unit),
                mean.map(|f| f.radius / drive.unit),
            ];
            Some((axis, length(doubt)))
        }
    }
}

impl Modes {
    pub(super) fn new(level: Level) -> Modes {
        Modes {
            level,
            nodes: Nodes::default(),
            planner: FftPlanner::new(),
            theta: Ball::ZERO,
            error: 0.0,
        }
    }

    pub(super) fn find(&mut self, signal: &Signal<'_>, grid: &Grid) {
        let (drive, nodes) = (signal.drive, &mut self.nodes);
        Workspace::borrow(self.level, |Workspace { evaluator, .. }| {
            nodes.find(
                evaluator,
                (drive, signal.x),
                signal.operators,
                &grid.steps,
                &grid.places,
            )
        });
        let (u, error) = (nodes.whole.u, nodes.whole.error);
        let (axis, doubt) = fixed_axis(drive).unwrap_or((u.vector(), error));
        let size = length(axis);
        let axis = match size {
            0.0 => [0.0, 0.0, 1.0],
            _ => axis.map(|part| part / size.copysign(dot(axis, u.vector()))),
        };
        let (basis, theta) = (Quaternion::eigenbasis(axis), u.angle());
        for (u, &s) in nodes.u.iter_mut().zip(&nodes.times) {
            let (sin, cos) = (theta * s / TAU).sin_cos();
            *u = *u * (basis * Quaternion([cos, 0.0, 0.0, -sin]));
        }
        self.theta = Ball::rounded(theta).widened(error * (1.0 + error) + f64::EPSILON * theta);
        // A state turns by half the angle of its axis.
        let tilt = if doubt < size {
            (doubt / size).asin() / 2.0
        } else {
            UNDETERMINED
        };
        // A jump that is out of place moves every line alike.
        let misplaced = |kick: &Kick| {
            let angle = length(kick.turn.map(Ball::largest)) + kick.trace.largest() / drive.hbar;
            angle.min(2.0) * (kick.time().radius + TIME_ROUNDING) / TAU
        };
        let jumps = drive.kicks.iter().map(misplaced).sum::<f64>() * line_count(grid).sqrt();
        let timing = TIME_ROUNDING * signal.rate() / signal.modes;
        self.error = error + self.theta.radius + tilt + FRAME_ROUNDING + timing + jumps;
    }

    /// Those of `e1` and `e2`.
    pub(super) fn labels(&self, signal: &Signal<'_>) -> Result<[Label; 2], Error> {
        let common = match signal.drive.mean_trace.mid {
            0.0 => 0.0,
            mean => mean / (signal.drive.hbar / signal.period),
        };
        if common.abs() > MAX_PHASE {
            return Err(Error::Limit(format!(
                "the phase of f0 per period is about {common:.1e}, past the limit of {MAX_PHASE:e} where rounding \
                 hides which mode is which; take a constant off f0, or check the units and hbar"
            )));
        }
        let [upper, lower] = [0, 1].map(|column| {
            let turns = (common + SIGNS[column] * self.theta.mid) / TAU;
            let folds = (turns - 0.5).ceil();
            (
                turns - folds,
                Label {
                    column,
                    folds: folds as i64,
                },
            )
        });
        Ok(if lower.0 <= upper.0 {
            [lower.1, upper.1]
        } else {
            [upper.1, lower.1]
        })
    }

    /// The lines of each column, with the common phase.
    pub(super) fn sidebands(&mut self, signal: &Signal<'_>, grid: &Grid) -> Vec<Weights> {
        let turn = |&s: &f64| {
            signal
                .phase
                .map_or(Complex64::ONE, |phase| Complex64::cis(-phase.at(s)))
        };
        let turns: Vec<_> = self.nodes.times.iter().map(turn).collect();
        let mut entry = |place: (usize, usize)| {
            let values =
                (self.nodes.u.iter().zip(&turns)).map(|(v, turn)| v.matrix()[place] * turn);
            grid.weights(&mut self.planner, values.collect())
        };
        (0..2)
            .map(|column| entry((0, column)) + entry((1, column)))
            .collect()
    }

    /// A vector at each node, and the error that it adds to the lines of a matrix element. `index` counts the
    /// signal's operators, and moves on if it is one of them.
    pub(super) fn values(
        &self,
        vector: &Vector,
        index: &mut usize,
        grid: &Grid,
    ) -> (Vec<[f64; 3]>, f64) {
        /// A rough cell is wider than two roundings of its time, so that they add less than its own width.
        const EDGE_WIDTHS: f64 = 3.0;
        match vector {
            Vector::Steady(vector) => (
                vec![vector.map(|part| part.mid); self.nodes.u.len()],
                length(vector.map(|part| part.radius)),
            ),
            Vector::Periodic(drive) => {
                let (values, error) = self.nodes.operators[*index].clone();
                *index += 1;
                let rough = drive.cells.iter().filter(|cell| cell.rough);
                let edges: f64 = rough
                    .map(|cell| cell.swing * (EDGE_WIDTHS * cell.width() + TIME_ROUNDING))
                    .sum();
                let slope = TIME_ROUNDING * f64::from(drive.harmonic) * drive.swing;
                (
                    values,
                    error + drive.unit * (slope + edges / TAU * line_count(grid).sqrt()),
                )
            }
        }
    }

    /// From `X` at each node to `y`, with `V†(X·σ)V = y·σ`.
    pub(super) fn rotate(&self, values: &mut [[f64; 3]]) {
        for (value, v) in values.iter_mut().zip(&self.nodes.u) {
            *value = v.adjoint().rotating(*value);
        }
    }

    /// The lines of the signal with this value at each node.
    pub(super) fn weights(&mut self, grid: &Grid, value: impl Fn(usize) -> Complex64) -> Weights {
        grid.weights(
            &mut self.planner,
            (0..self.nodes.u.len()).map(value).collect(),
        )
    }

    /// The mean of the Bloch vector of column 0.
    pub(super) fn mean_bloch(&self, grid: &Grid) -> [f64; 3] {
        let vectors = Vec::from_iter(self.nodes.u.iter().map(|v| v.rotating([0.0, 0.0, 1.0])));
        [0, 1, 2].map(|axis| grid.mean(vectors.iter().map(|vector| vector[axis])))
    }
}

fn line_count(grid: &Grid) -> f64 {
    (2 * grid.reach + 1) as f64
}
