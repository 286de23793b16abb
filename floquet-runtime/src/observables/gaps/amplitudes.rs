//! Where `w` or `T` stands in an amplitude: panels on which nothing can hide between the nodes of a fit.
//!
//! Ball arithmetic encloses the field for all periods in a complex disc round a panel. If the field is
//! analytic and bounded there, it is a polynomial of the fit's degree to within rounding, and the nodes see
//! all of it. Any other panel is halved, so panels crowd toward a narrow peak, a kink or a jump.

use std::f64::consts::TAU;

use super::fit::Panel;
use crate::Solver;
use crate::math::expression::{Encloser, Expression, Rounding, Side};
use crate::model::program::Ball;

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

/// The field in each part of the period, for all `periods`, and whether it may have an edge there.
/// `None` if an amplitude may be singular.
fn enclose(solver: &Solver, periods: Ball) -> Option<Vec<([f64; 2], bool)>> {
    let (program, values) = (
        &solver.hamiltonian.model.program,
        &solver.hamiltonian.values,
    );
    let mut constants = vec![Ball::ZERO; program.outline().constants];
    program.constants(values, periods, solver.options.hbar, &mut constants);
    if !(constants.iter()).all(|ball| (ball.mid + ball.radius).is_finite()) {
        return None;
    }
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
            match radius * (periods.mid / solver.options.hbar) {
                phase if phase.is_nan() => f64::INFINITY,
                phase => phase,
            }
        });
        (variations, sides.contains(&Side::Unknown))
    };
    Some((0..TIMES).map(part).collect())
}

/// Whether the field is a smooth function of the period, on the scale of the panel.
fn is_smooth(solver: &Solver, panel: Panel) -> bool {
    let (mid, radius) = (panel.period(0.0), DISC * panel.half());
    let Some(on_disc) = enclose(solver, Ball { mid, radius }) else {
        return false;
    };
    let Some(at_centre) = enclose(solver, Ball::exact(mid)) else {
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
pub(super) fn smooth_pieces(solver: &Solver, panel: Panel) -> Vec<Panel> {
    let (mut pieces, mut pending) = (Vec::new(), vec![panel]);
    while !pending.is_empty() && pending.len() <= MAX_HALVED {
        let (done, rough): (Vec<_>, Vec<_>) =
            (pending.iter()).partition(|piece| piece.is_narrowest() || is_smooth(solver, **piece));
        pieces.extend(done);
        pending = rough.into_iter().flat_map(Panel::halves).collect();
    }
    pieces.extend(pending);
    pieces.sort_by(|a: &Panel, b| a.start.total_cmp(&b.start));
    pieces
}
