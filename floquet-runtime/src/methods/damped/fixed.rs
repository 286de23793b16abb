//! The state that one period leaves as it is: `(1 − R − D) r = c`, where `G = [D | c]`.
//!
//! Under weak losses the matrix is nearly singular along the axis of `R`. In a basis with that axis, `1 − R` has an
//! exact row of zeros, so the losses keep their digits. An error of `R` is a small rotation `ω`, which moves the
//! solution by `(1 − M)⁻¹ (ω × R r)`, and that has next to no part along the axis.

use nalgebra::{Matrix3, Vector3};

use super::affine::{Affine, Point, linear};
use super::map::Map;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{Quaternion, length};

/// The relative rounding of a change of basis: that of the axis, of its matrix and of two products.
const BASIS_ROUNDING: f64 = 16.0 * ROUNDING;
/// That of a sum of four products.
const SUM_ROUNDING: f64 = 4.0 * ROUNDING;

/// The fixed point of a map.
pub(crate) struct Fixed {
    pub(crate) state: Point,
    /// `X ≈ (1 − M)⁻¹`, and a bound on `|1 − X (1 − M)|`. `None` if `1 − M` is singular, for all that its error shows.
    inverse: Option<(Matrix3<f64>, f64)>,
}

impl Fixed {
    pub(crate) fn of(map: &Map) -> Fixed {
        let mut error = map.rest.error + BASIS_ROUNDING * map.rest.size();
        let (basis, lossless, turn_error) = match map.turn {
            None => {
                error += ROUNDING;
                (Matrix3::identity(), Matrix3::identity(), 0.0)
            }
            Some(turn) => {
                let (vector, sine) = (turn.u.vector(), length(turn.u.vector()));
                let axis = match sine > 0.0 {
                    true => vector.map(|part| part / sine),
                    false => [0.0, 0.0, 1.0],
                };
                let (versine, sin) = (2.0 * sine * sine, 2.0 * sine * turn.u.0[0]);
                (
                    linear(&Affine::rotation(Quaternion::eigenbasis(axis), 0.0).matrix),
                    Matrix3::new(versine, sin, 0.0, -sin, versine, 0.0, 0.0, 0.0, 0.0),
                    turn.error + BASIS_ROUNDING * sine,
                )
            }
        };
        let matrix = lossless - basis.transpose() * linear(&map.rest.matrix) * basis;
        let shift: Vector3<f64> = basis.transpose() * map.rest.matrix.column(3);
        let scale = matrix.amax();
        let inverse = (matrix / scale).try_inverse().unwrap_or_default() / scale;
        let mut vector = inverse * shift;
        vector += inverse * (shift - matrix * vector);

        let terms = matrix.abs() * vector.abs() + shift.abs();
        let residual = (shift - matrix * vector).abs() + terms * SUM_ROUNDING;
        let moved = inverse.norm() * (error + turn_error * turn_error)
            + turn_error * (inverse * (vector - lossless * vector).cross_matrix()).norm()
            + (inverse.abs() * residual).norm();
        let doubt = (Matrix3::identity() - inverse * matrix).norm()
            + SUM_ROUNDING * (inverse.abs() * matrix.abs()).norm()
            + inverse.norm() * (error + turn_error);
        let room = if doubt < 1.0 { 1.0 - doubt } else { 0.0 };
        let state = Point {
            vector: basis * vector,
            error: moved / room + BASIS_ROUNDING * vector.norm(),
        };
        let inverse = (room > 0.0).then(|| (basis * inverse * basis.transpose(), doubt));
        Fixed {
            state: state.in_ball(),
            inverse,
        }
    }

    /// Whether there is sure to be no other.
    pub(crate) fn is_isolated(&self) -> bool {
        self.inverse.is_some()
    }

    /// Its derivative, from that of the map.
    pub(crate) fn slope(&self, of_map: &Affine) -> Option<Point> {
        let ((inverse, doubt), change) = (self.inverse?, of_map.at(self.state));
        let vector = inverse * change.vector;
        let own = inverse.norm() * (change.error + BASIS_ROUNDING * change.vector.norm());
        let error = (own + doubt * vector.norm()) / (1.0 - doubt);
        Some(Point { vector, error })
    }
}
