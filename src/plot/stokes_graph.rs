//! A Stokes graph over one period.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::{Axis, Colour, Figure, Trace};
use crate::StokesGraph;

/// How far the picture reaches into the neighbouring periods.
const OVERLAP: f64 = 0.4;

impl Figure {
    /// The Stokes curves and turning points in the plane of `s = ωt`, the active ones in red.
    pub fn stokes_graph(graph: &StokesGraph) -> Figure {
        let turning_points = graph.turning_points();
        let farthest = turning_points
            .iter()
            .map(|p| p.position.im)
            .fold(0.0, f64::max);
        let height = (1.3 * farthest + 0.5).max(1.0);
        let curves = |active: bool| {
            let chosen = graph.curves().iter().filter(|curve| curve.active == active);
            Trace::line(chosen.flat_map(|curve| periodic_copies(&curve.points)))
        };
        let markers = |active: bool| {
            let chosen = turning_points.iter().filter(move |p| p.active == active);
            chosen.flat_map(|p| periodic_copies(&[p.position, p.position.conj()]))
        };
        let crossings = turning_points.iter().filter_map(|p| p.crossing);
        let crossings = crossings.flat_map(|s| periodic_copies(&[s.into()]));
        let real_axis = Trace::dashed([(-TAU, 0.0), (2.0 * TAU, 0.0)]);
        let (active, inactive) = (Trace::dots(markers(true)), Trace::rings(markers(false)));
        let layers = [
            (real_axis, "", Colour::Grey, 0.7),
            (curves(false), "Stokes curve", Colour::Blue, 0.8),
            (curves(true), "active curve", Colour::Red, 1.4),
            (active, "active point", Colour::Black, 1.4),
            (inactive, "inactive point", Colour::Black, 1.2),
            (Trace::crosses(crossings), "crossing", Colour::Black, 1.2),
        ];
        let across = Axis::angle("Re ωt").range(-OVERLAP, TAU + OVERLAP);
        let mut figure = Figure::new(across, Axis::linear("Im ωt").range(-height, height));
        for (trace, label, colour, weight) in layers {
            figure = figure.trace(trace.label(label).colour(colour).weight(weight));
        }
        figure
    }
}

/// The shifts of a curve by whole periods that reach into the picture, each followed by a break.
fn periodic_copies(curve: &[Complex64]) -> Vec<(f64, f64)> {
    let extreme =
        |pick: fn(f64, f64) -> f64| curve.iter().map(|s| s.re).reduce(pick).unwrap_or(0.0);
    let first = ((-OVERLAP - extreme(f64::max)) / TAU).ceil() as i32;
    let last = ((TAU + OVERLAP - extreme(f64::min)) / TAU).floor() as i32;
    let copy = |periods: i32| {
        let shifted = curve
            .iter()
            .map(move |s| (s.re + TAU * f64::from(periods), s.im));
        shifted.chain([(f64::NAN, f64::NAN)])
    };
    (first..=last).flat_map(copy).collect()
}
