//! Vectors, and affine functions of the Bloch vector, with bounds on their errors.

use std::ops::{Add, Mul, Sub};

use nalgebra::{Matrix3, Matrix3x4, Vector3};

use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;

/// The rounding of a product, over the Frobenius norms of its factors. Modelled: the long accuracy run checks it.
const PRODUCT_ROUNDING: f64 = 1.5 * ROUNDING;
/// That of the matrix of a quaternion, whose norm is off by a rounding.
const MATRIX_ROUNDING: f64 = 6.0 * ROUNDING;

/// `[L | c]`, for `r → L r + c`.
pub(super) type Augmented = Matrix3x4<f64>;

pub(super) fn linear(matrix: &Augmented) -> Matrix3<f64> {
    matrix.fixed_columns::<3>(0).into()
}

/// A bound on `|L r + c|` in the unit ball, also where squares underflow.
pub(super) fn size(matrix: &Augmented) -> f64 {
    (linear(matrix).norm_squared() + TINY).sqrt() + matrix.column(3).norm()
}

/// `outer` of `inner`.
pub(super) fn composed(outer: &Augmented, inner: &Augmented) -> Augmented {
    let mut matrix = linear(outer) * inner;
    matrix.set_column(3, &(matrix.column(3) + outer.column(3)));
    matrix
}

/// A vector, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Point {
    pub(crate) vector: Vector3<f64>,
    pub(crate) error: f64,
}

impl Point {
    pub(crate) fn widened(mut self, more: f64) -> Point {
        self.error += more;
        self
    }

    /// A bound on the true length.
    pub(crate) fn largest(self) -> f64 {
        self.vector.norm() + self.error
    }

    /// The nearest state, which is no further from the true one.
    pub(crate) fn in_ball(self) -> Point {
        let length = self.vector.norm();
        let (vector, kept) = match length {
            ..=1.0 => (self.vector, length),
            _ if length.is_finite() => (self.vector / length, 1.0),
            _ => (Vector3::zeros(), 0.0),
        };
        Point {
            vector: vector.add_scalar(0.0),
            error: (self.error + 2.0 * ROUNDING * length).min(1.0 + kept),
        }
    }

    pub(crate) fn better(self, other: Point) -> Point {
        if other.error < self.error {
            other
        } else {
            self
        }
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        let vector = self.vector + other.vector;
        let error = self.error + other.error + ROUNDING * vector.norm();
        Point { vector, error }
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        Point {
            vector: self.vector * factor,
            error: (self.error + 2.0 * ROUNDING * self.vector.norm()) * factor.abs(),
        }
    }
}

/// An affine function, and a bound on its error anywhere in the unit ball, which bounds that of `L` too.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Affine {
    pub(crate) matrix: Augmented,
    pub(crate) error: f64,
    /// The true function takes the unit ball into itself.
    is_flow: bool,
}

impl Affine {
    pub(super) fn new(matrix: Augmented, error: f64) -> Affine {
        Affine {
            matrix,
            error,
            is_flow: false,
        }
    }

    pub(super) fn rotation(u: Quaternion, error: f64) -> Affine {
        let mut matrix = Augmented::zeros();
        for (axis, unit) in Matrix3::identity().data.0.into_iter().enumerate() {
            matrix.set_column(axis, &u.rotating(unit).into());
        }
        Affine::new(matrix, error + MATRIX_ROUNDING).flow()
    }

    pub(super) fn flow(mut self) -> Affine {
        self.is_flow = true;
        self
    }

    pub(super) fn size(&self) -> f64 {
        size(&self.matrix)
    }

    /// The error of `L v`, if `v` has this length and this error.
    fn carried(&self, length: f64, error: f64) -> f64 {
        let norm = linear(&self.matrix).norm();
        let gain = if self.is_flow {
            norm.min(1.0 + self.error)
        } else {
            norm
        };
        gain * error + PRODUCT_ROUNDING * norm * length
    }

    fn own_error(&self) -> f64 {
        self.error + ROUNDING * self.matrix.column(3).norm()
    }

    /// This function of `inner`, whose true values are states.
    pub(super) fn after(&self, inner: &Affine) -> Affine {
        Affine {
            matrix: composed(&self.matrix, &inner.matrix),
            error: self.own_error() + self.carried(inner.size(), inner.error),
            is_flow: self.is_flow,
        }
    }

    /// `L` times `inner`.
    pub(super) fn times(&self, inner: &Affine) -> Affine {
        let size = inner.size();
        let error = self.error * (size + inner.error) + self.carried(size, inner.error);
        Affine::new(linear(&self.matrix) * inner.matrix, error)
    }

    /// Its value at a state.
    pub(crate) fn at(&self, state: Point) -> Point {
        Point {
            vector: self.matrix * state.vector.push(1.0),
            error: self.own_error() + self.carried(state.vector.norm(), state.error),
        }
    }

    /// `L` times any vector.
    pub(crate) fn of_change(&self, change: Point) -> Point {
        Point {
            vector: linear(&self.matrix) * change.vector,
            error: self.error * change.largest() + self.carried(change.vector.norm(), change.error),
        }
    }

    /// `L` alone.
    pub(super) fn without_shift(mut self) -> Affine {
        self.matrix.set_column(3, &Vector3::zeros());
        self
    }
}

impl Add for Affine {
    type Output = Affine;
    fn add(self, other: Affine) -> Affine {
        let matrix = self.matrix + other.matrix;
        Affine::new(matrix, self.error + other.error + ROUNDING * size(&matrix))
    }
}

impl Sub for Affine {
    type Output = Affine;
    fn sub(self, other: Affine) -> Affine {
        self + Affine::new(-other.matrix, other.error)
    }
}
