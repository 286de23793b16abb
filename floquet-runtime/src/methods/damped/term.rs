//! The terms of the Bloch equation: where each of a model's vectors stands in `dr/ds = A(s) r + b(s)`.

use std::f64::consts::{SQRT_2, TAU};

use nalgebra::Matrix3;

use super::affine::{Affine, Augmented};
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::length;
use crate::model::drive::{Drive, PHASE_ROUNDING};

/// What the three components of a drive stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Field,
    /// The diagonal of `Γ`.
    Decay,
    /// Its entries 23, 31 and 12.
    Mixing,
    /// `Ω`.
    Precession,
    /// `b`.
    Drift,
}

/// In the order of a model's field and its parts.
pub(super) const ROLES: [Role; 5] = [
    Role::Field,
    Role::Decay,
    Role::Mixing,
    Role::Precession,
    Role::Drift,
];

impl Role {
    /// Where a component stands in `[A | b]`: rows, columns and signs.
    pub(super) fn entries(self, axis: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let (j, k) = ((axis + 1) % 3, (axis + 2) % 3);
        let (first, second) = match self {
            Role::Field | Role::Precession => ((k, j, 1.0), Some((j, k, -1.0))),
            Role::Decay => ((axis, axis, -1.0), None),
            Role::Mixing => ((k, j, -1.0), Some((j, k, -1.0))),
            Role::Drift => ((axis, 3, 1.0), None),
        };
        std::iter::once(first).chain(second)
    }

    pub(super) fn matrix(self, vector: [f64; 3]) -> Augmented {
        let mut matrix = Augmented::zeros();
        for (axis, value) in vector.into_iter().enumerate() {
            (self.entries(axis))
                .for_each(|(row, column, sign)| matrix[(row, column)] = sign * value);
        }
        matrix
    }

    /// The same for a vector with errors, times a factor that has the roundings of a phase.
    pub(super) fn affine(self, vector: [Ball; 3], factor: f64) -> Affine {
        let radii = vector.map(|ball| (ball.radius + PHASE_ROUNDING * ball.mid.abs()) * factor);
        let matrix = self.matrix(vector.map(|ball| ball.mid * factor));
        Affine::new(matrix, self.weight() * length(radii))
    }

    /// A bound on the norm of that matrix, for a unit vector.
    fn weight(self) -> f64 {
        if self == Role::Mixing { SQRT_2 } else { 1.0 }
    }

    /// What turns the user's units into those of `d/ds`.
    pub(super) fn factor(self, period: f64, hbar: f64) -> f64 {
        match self {
            Role::Field => 2.0 * (period / hbar / TAU),
            _ => period / TAU,
        }
    }
}

/// A lower bound on the least eigenvalue of `Γ`, which has none below zero.
pub(super) fn least_rate(rates: &Matrix3<f64>) -> f64 {
    /// The rounding of a determinant, over the cube of the trace.
    const CANCELLATION: f64 = 16.0 * ROUNDING;
    let (mut discs, mut minors) = (f64::INFINITY, 0.0);
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        discs = discs.min(rates[(i, i)] - rates[(i, j)].abs() - rates[(i, k)].abs());
        minors += rates[(j, j)] * rates[(k, k)] - rates[(j, k)] * rates[(j, k)];
    }
    // Gershgorin's discs, and 1/tr Γ⁻¹.
    let harmonic = rates.determinant() / minors - CANCELLATION * rates.trace();
    discs
        .max(if harmonic.is_finite() { harmonic } else { 0.0 })
        .max(0.0)
}

/// A drive in the equation.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub(super) drive: &'a Drive,
    pub(super) role: Role,
    /// What turns the drive's own units into those of `d/ds`.
    pub(super) gain: f64,
    /// It belongs to the derivative of the equation.
    pub(super) is_slope: bool,
}

/// The terms fall into these groups.
pub(super) const FIELD: usize = 0;
pub(super) const LOSS: usize = 1;
pub(super) const SLOPE: usize = 2;

impl<'a> Term<'a> {
    pub(super) fn new(drive: &'a Drive, role: Role, period: f64, is_slope: bool) -> Term<'a> {
        let gain = drive.unit * role.factor(period, drive.hbar);
        Term {
            drive,
            role,
            gain,
            is_slope,
        }
    }

    pub(super) fn group(&self) -> usize {
        match self.role {
            _ if self.is_slope => SLOPE,
            Role::Field => FIELD,
            _ => LOSS,
        }
    }

    /// The most that a vector of this length in the drive's units adds to `|dr/ds|`.
    pub(super) fn speed(&self, length: f64) -> f64 {
        self.role.weight() * self.gain * length
    }

    pub(super) fn is_present(&self) -> bool {
        self.drive.peak > 0.0 || self.drive.field_error > 0.0
    }
}
