//! A piecewise constant drive: one rotation for each cell, at any period.

use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::methods::{Estimate, Tangent, Wanted};
use crate::model::drive::{Cell, Drive};
use crate::model::evaluator::Work;

/// The rounding of an angle beyond the drive's floor: that of a width, a product, and 2.5 in a length.
const ANGLE_ROUNDING: f64 = 4.5 * ROUNDING;
/// That of a rotation by a radian or more, and of its product with the others.
const ROTATION_ROUNDING: f64 = 5.0 * ROUNDING;

/// The rounding of a rotation by `angle`.
#[inline]
fn rounding(angle: f64) -> f64 {
    ANGLE_ROUNDING * angle + ROTATION_ROUNDING * angle.min(1.0)
}

/// Over `width` of a cell in which the field is held still. The error of that is part of the drive's floor.
pub(super) fn across(cell: &Cell, x: f64, width: f64) -> Tangent {
    let turn = cell.centre.map(|part| part * (x * width));
    let mut rotation = Tangent::steady(turn, width);
    rotation.estimate.error = rounding(cell.peak * x * width);
    rotation
}

/// `U(end, start)`. Its errors do not include the drive's floor, which holds those of the edges.
#[inline]
pub(super) fn multiply(
    work: &mut Work,
    drive: &Drive,
    x: f64,
    (start, end): (f64, f64),
    wanted: Wanted,
) -> Tangent {
    let mut total = Tangent::default();
    total.estimate.u = Quaternion::ONE;
    let (mut phase, mut error) = (0.0, 0.0);
    let first = drive.cells.partition_point(|cell| cell.end <= start);
    for cell in drive.cells[first..]
        .iter()
        .take_while(|cell| cell.start < end)
    {
        let width = cell.end.min(end) - cell.start.max(start);
        let (turn, angle) = (
            cell.centre.map(|part| part * (x * width)),
            cell.peak * x * width,
        );
        match wanted {
            Wanted::Propagator => total.estimate.u = Quaternion::exp(turn) * total.estimate.u,
            Wanted::Tangent => total = total.then(Tangent::steady(turn, width)),
        }
        // Next to the identity, products round in proportion to their distance from it.
        phase += angle;
        error += rounding(angle) + ROUNDING * phase.min(1.0);
        work.steps += u64::from(!cell.rough);
    }
    let estimate = Estimate {
        u: total.estimate.u.renormalised(),
        error: 0.0,
    };
    Tangent { estimate, ..total }.with_floor(error, end - start)
}
