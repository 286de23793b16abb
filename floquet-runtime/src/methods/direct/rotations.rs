//! A piecewise constant drive: one rotation for each cell, at any period.

use std::f64::consts::TAU;

use crate::math::TINY;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{Quaternion, dot, length};
use crate::math::simd::*;
use crate::methods::strip::Point;
use crate::methods::{Estimate, Tangent, Wanted};
use crate::model::drive::{
    Cell, Drive, FINAL_ROUNDING, Kick, MAX_PHASE, PHASE_ROUNDING, TAU_EXCESS,
};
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

/// Across a kick. Its error holds that of the kick's time, and the rounding of the products on both sides.
pub(crate) fn kicked(drive: &Drive, kick: &Kick, x: f64) -> Tangent {
    let mut rotation = Tangent::steady(kick.turn.map(|part| part.mid), 0.0);
    let (angle, doubt) = (length(kick.turn.map(|part| part.mid)), kick.time().radius);
    let misplaced = 2.0 * angle.min(1.0) * doubt;
    rotation.estimate.error = rounding(angle)
        + ROTATION_ROUNDING
        + length(kick.turn.map(|part| part.radius))
        + misplaced * drive.peak * x;
    rotation.slope_error = misplaced;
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

/// The rotations over the period of eight drives of one model, which may differ in their pieces.
#[derive(Default)]
pub(crate) struct Rotations {
    /// `x f` times the width, for each piece or edge in turn.
    turns: Vec<[Block; 3]>,
    /// The error of the fields, over the whole period.
    field_error: Block,
}

impl Rotations {
    /// No square of a phase from this on underflows. Periods and slownesses keep to its square, for the same reason.
    const LEAST_PHASE: f64 = 1e-100;

    pub(crate) fn clear(&mut self) {
        self.turns.clear();
    }

    /// Puts the drive with these values and this period in `lane`, if it can be, and returns its mean `f0`.
    #[inline]
    pub(crate) fn load(
        &mut self,
        lane: usize,
        drive: &mut Drive,
        (values, period): (&[f64], f64),
        work: &mut Work,
    ) -> Option<Ball> {
        let (x, least) = (
            period / TAU / drive.hbar,
            Self::LEAST_PHASE * Self::LEAST_PHASE,
        );
        (period > least && x > least && x * least < 1.0).then_some(())?;
        let (mut count, mut error, mut last) = (0, 0.0, 0.0);
        drive.set_pieces(values, period, |width, field| {
            if count == self.turns.len() {
                self.turns.push([Block::ZERO; 3]);
            }
            for (turn, part) in self.turns[count].iter_mut().zip(field) {
                turn.0[lane] = part.mid * (x * width);
            }
            error += width * (field[0].radius + field[1].radius + field[2].radius);
            (count, last) = (
                count + 1,
                field[0].largest() + field[1].largest() + field[2].largest(),
            );
        })?;
        self.field_error.0[lane] = x * (error + TAU_EXCESS * last);
        work.steps += count as u64;
        Some(drive.mean_trace)
    }

    /// Fills in `U(T)` and its whole error, which is infinite where the phase is too small or too large for lanes.
    pub(crate) fn multiply(&self, level: Level, point: &mut Point) {
        vectorised!(level, simd => {
            let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
            let (mut u, mut phase) = (Quaternion([one, zero, zero, zero]), zero);
            let mut error = self.field_error.load(simd) + FINAL_ROUNDING;
            for [a, b, c] in &self.turns {
                let turn = [a.load(simd), b.load(simd), c.load(simd)];
                let angle = dot(turn, turn).max(TINY).sqrt();
                let (sin, cos) = math::sin_cos(angle);
                let sinc = sin / angle;
                u = Quaternion([cos, turn[0] * sinc, turn[1] * sinc, turn[2] * sinc]) * u;
                phase += angle;
                error += angle.min(1.0) * ROTATION_ROUNDING + phase.min(1.0) * ROUNDING;
            }
            // Without fused multiply-add, the sine rounds a large angle once more.
            error += phase * (PHASE_ROUNDING + ANGLE_ROUNDING + ROUNDING);
            let is_in_range = phase.simd_gt(Self::LEAST_PHASE) & phase.simd_lt(MAX_PHASE / 2.0);
            point.error = Block::store(is_in_range.select(error, one * f64::INFINITY));
            point.u = Quaternion::store(u + u.scaled((one - u.norm_squared()) * 0.5));
        });
    }
}
