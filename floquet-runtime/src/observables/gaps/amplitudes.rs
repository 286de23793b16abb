//! Where the drive changes along the axis: panels on which nothing can hide between the nodes of a fit.
//!
//! Ball arithmetic encloses the field and the kicks for all places in a complex disc round a panel. If the field is
//! analytic and bounded there, it is a polynomial of the fit's degree to within rounding, and the nodes see
//! all of it. Any other panel is halved, so panels crowd toward a narrow peak, a kink or a jump.

use std::f64::consts::TAU;

use super::axis::Axis;
use super::fit::Panel;
use crate::math::expression::{Encloser, Expression, Rounding, Side};
use crate::model::program::{Ball, Part, Program};

/// The radius of the disc, in half-widths of the panel. Chebyshev coefficients then fall as `(2 + √3)^−k`.
const DISC: f64 = 2.0;
/// The most that the field may vary on the disc, as a phase per period. `(2 + √3)^−64` of it is 2e-22.
const MAX_VARIATION: f64 = 1e15;
/// The parts of the period in which the field is enclosed: as many as a fit has nodes.
const TIMES: usize = 64;
/// How many of these parts an edge of the field may move through, over the disc.
const EDGE_MOTION: usize = 2;
/// The most panels of one width that are halved. More are no isolated features, but a fault of the
/// enclosure, as in `sqrt(max(T − 5, 0))` below 5. Their 16 384 nodes are then trusted.
const MAX_HALVED: usize = 256;

/// The field in each part of the period, for all `places`, and whether it may have an edge there.
/// `None` if an amplitude may be singular.
fn enclose(axis: Axis<'_>, program: &dyn Program, places: Ball) -> Option<Vec<([f64; 2], bool)>> {
    let constants = axis.constants(program, places)?;
    let field = Expression::record(|jets| program.field(jets, &constants));
    let (mut encloser, width) = (Encloser::new(&field, Rounding::Own), TAU / TIMES as f64);
    let part = |index: usize| {
        // At the centre too, as the enclosure of a steep drive over the whole part may say nothing.
        let mid = (index as f64 + 0.5) * width;
        let mut sides = Vec::new();
        let variations = [0.0, width / 2.0].map(|radius| {
            sides = field.unknown_sides();
            let balls = encloser.on_interval(Ball { mid, radius }, &mut sides);
            let radius: f64 = balls.iter().map(|ball| ball.radius).sum();
            match radius * (axis.period(places.mid) / axis.solver.options.hbar) {
                phase if phase.is_nan() => f64::INFINITY,
                phase => phase,
            }
        });
        (variations, sides.contains(&Side::Unknown))
    };
    Some((0..TIMES).map(part).collect())
}

/// Whether the field of `program` is a smooth function of the place, on the scale of the panel.
fn is_smooth(axis: Axis<'_>, program: &dyn Program, panel: Panel) -> bool {
    let (mid, radius) = (panel.place(0.0), DISC * panel.half());
    let Some(on_disc) = enclose(axis, program, Ball { mid, radius }) else {
        return false;
    };
    let Some(at_centre) = enclose(axis, program, Ball::exact(mid)) else {
        return false;
    };
    on_disc.iter().enumerate().all(|(part, &(wide, has_edge))| {
        let mut near = (TIMES + part - EDGE_MOTION..=TIMES + part + EDGE_MOTION).map(|n| n % TIMES);
        let narrow = at_centre[part].0;
        (0..2).all(|n| wide[n] <= MAX_VARIATION || narrow[n] > MAX_VARIATION / DISC)
            && (!has_edge || near.any(|part| at_centre[part].1))
    })
}

/// `panel` in pieces, in order, each smooth or too narrow to halve.
pub(super) fn smooth_pieces(axis: Axis<'_>, panel: Panel) -> Vec<Panel> {
    let model = &axis.solver.hamiltonian.model.program;
    let kicks =
        (0..2 * model.outline().features.kicks).filter_map(|index| model.part(Part::Kick(index)));
    let programs = Vec::from_iter(kicks.chain([model.clone()]));
    let (mut pieces, mut pending) = (Vec::new(), vec![panel]);
    while !pending.is_empty() && pending.len() <= MAX_HALVED {
        let (done, rough): (Vec<_>, Vec<_>) = (pending.iter()).partition(|piece| {
            piece.is_narrowest()
                || programs
                    .iter()
                    .all(|program| is_smooth(axis, &**program, **piece))
        });
        pieces.extend(done);
        pending = rough.into_iter().flat_map(Panel::halves).collect();
    }
    pieces.extend(pending);
    pieces.sort_by(|a: &Panel, b| a.start.total_cmp(&b.start));
    pieces
}
