//! The direction of the field at one real time, also where the field vanishes or jumps.

use super::flow::{DIAMETER, Instant};
use crate::math::ball::ROUNDING;
use crate::math::expression::{Encloser, Side, leading_term, past_knot};
use crate::math::quaternion::length;
use crate::model::program::{Ball, Function};

/// The widest stretch of `s` that counts as one time, however coarsely `t` is rounded. The answer for a
/// time further from a jump or a zero is that of its exact `f64` value.
const WIDEST_WINDOW: f64 = 1e-12;

/// A unit vector, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Direction {
    pub(super) axis: [f64; 3],
    pub(super) error: f64,
}

impl Direction {
    /// Its error is [`DIAMETER`] if the balls may hold zero.
    fn of(vector: [Ball; 3]) -> Direction {
        let scale = vector
            .iter()
            .fold(0.0, |most, ball| ball.mid.abs().max(most));
        if !(scale > 0.0 && vector.iter().all(|ball| ball.largest().is_finite())) {
            return Direction {
                axis: [0.0, 0.0, 1.0],
                error: DIAMETER,
            };
        }
        let (value, radii) = (
            vector.map(|ball| ball.mid / scale),
            vector.map(|ball| ball.radius / scale),
        );
        let size = length(value);
        let [x, y, z] = value.map(|component| component / size);
        // Only an error across the field turns it, and its tangent bounds the angle.
        let across = [y.hypot(z), x.hypot(z), x.hypot(y)];
        let turn: f64 = radii.iter().zip(across).map(|(r, a)| r * a).sum();
        let room = size
            - radii
                .iter()
                .zip([x, y, z])
                .map(|(r, part)| r * part.abs())
                .sum::<f64>();
        let error = if room > 0.0 {
            turn / room + NORMALISING
        } else {
            DIAMETER
        };
        Direction {
            axis: [x, y, z],
            error: error.min(DIAMETER),
        }
    }
}

/// The rounding of a unit vector: a square, a sum, a root and two quotients.
pub(super) const NORMALISING: f64 = 4.0 * ROUNDING;

/// The direction of the field. Where that vanishes or jumps, to within the rounding of `t`, it
/// is the limit from later times. `None` if the field is sure to stay zero.
pub(super) fn direction(field: &mut Encloser<'_>, instant: Instant) -> Option<Direction> {
    direction_after(field, instant, 1.0)
}

/// The same, with the limit from earlier times if `sense` is −1.
pub(super) fn direction_after(
    field: &mut Encloser<'_>,
    instant: Instant,
    sense: f64,
) -> Option<Direction> {
    let (expression, s) = (field.expression, instant.from_nearest_turn);
    let window = s.widened(instant.input_rounding().min(WIDEST_WINDOW));
    let mut sides = expression.unknown_sides();
    field.lead = sense * past_knot(window);
    let nearby = field.on_interval(window, &mut sides);
    if sides.iter().any(|side| side.sign() == 0.0)
        || !nearby.iter().any(|part| part.excludes_zero())
    {
        let (mut series, later) = expression.series_after(window, sense);
        let vanishing = expression.outputs_vanish(&later);
        if vanishing == [true; 3] {
            return None;
        }
        for (series, _) in series.iter_mut().zip(vanishing).filter(|pair| pair.1) {
            series.fill(Ball::ZERO);
        }
        let is_zero = !series.iter().any(|series| series[0].excludes_zero());
        if let Some(term) = leading_term(&series, window).filter(|_| is_zero) {
            return Some(Direction::of(term));
        }
        // Across a kink the field is continuous, so only a jump takes the later side if that is another.
        // Once a sign leaves zero, the sides that were found with it at zero are stale too.
        let mut has_jumped = false;
        for index in 0..sides.len() {
            let stays_zero = later[index].sign() == 0.0 && sides[..index] == later[..index];
            let is_sign = expression.is_jump(index);
            has_jumped |=
                is_sign && matches!(sides[index], Side::Zero(_)) && sides[index] != later[index];
            if stays_zero || is_sign || has_jumped {
                sides[index] = later[index];
            }
        }
        if expression.has_switch(Function::Sqrt) {
            return Some(Direction::of(beside_root(
                field,
                [s, window],
                sense,
                &sides,
            )));
        }
    }
    Some(Direction::of(field.on_interval(s, &mut sides)))
}

/// The field at `s` on the branch `later`, where a root may start or end in the `window`. It then changes by far more
/// than rounding there, so unless the field jumps, the result holds the earlier branch too.
fn beside_root(
    field: &mut Encloser<'_>,
    [s, window]: [Ball; 2],
    sense: f64,
    later: &[Side],
) -> [Ball; 3] {
    let expression = field.expression;
    let (_, mut earlier) = expression.series_after(window, -sense);
    for (_, side) in (0..)
        .zip(&mut earlier)
        .filter(|own| !expression.is_jump(own.0))
    {
        *side = Side::Unknown;
    }
    let is_finite = |vector: &[Ball; 3]| vector.iter().all(|part| part.largest().is_finite());
    let [[before, up_to], [after, from]] = [&earlier[..], later]
        .map(|sides| [s, window].map(|time| field.on_interval(time, &mut sides.to_vec())));
    // A branch may be complex before it starts. The window holds its start.
    let after = if is_finite(&after) { after } else { from };
    let has_edge = (0..later.len()).any(|index| earlier[index].sign() * later[index].sign() < 0.0);
    let jumps = (0..3).any(|axis| (up_to[axis] - from[axis]).excludes_zero());
    match has_edge && !jumps && is_finite(&before) {
        true => std::array::from_fn(|axis| {
            let apart = (before[axis] - Ball::exact(after[axis].mid)).largest();
            after[axis].widened(apart)
        }),
        false => after,
    }
}
