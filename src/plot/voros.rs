//! The terms of the exact-WKB series.

use super::{Axis, Colour, Figure, Trace};
use crate::VorosSeries;

/// The colours before black, which the total has.
const PAIR_COLOURS: usize = 6;

impl Figure {
    /// The size of each coefficient that stands above its error. A pair's two series share a colour.
    pub(crate) fn voros(named: Vec<(String, &VorosSeries)>) -> Figure {
        // The total comes first, and then two series for each pair.
        let several_pairs = named.len() > 3;
        let mut figure = Figure::new(Axis::whole("order k"), Axis::log("|coefficient|"));
        for (place, (name, series)) in named.into_iter().enumerate() {
            let terms = series.coefficients().iter().zip(series.errors()).zip(0..);
            let points: Vec<_> = terms
                .filter(|&((coefficient, &error), _)| coefficient.abs() > error)
                .map(|((coefficient, _), k)| (f64::from(k), coefficient.abs()))
                .collect();
            let pair_colour = |place: usize| Colour::CYCLE[place / 2 % PAIR_COLOURS];
            let (line, colour) = match place {
                0 => (Trace::line(points.clone()), Colour::Black),
                _ if place % 2 == 1 => (Trace::line(points.clone()), pair_colour(place)),
                _ => (Trace::dashed(points.clone()), pair_colour(place - 1)),
            };
            // A symmetry often makes the second pair a copy of the first, which must show from under it.
            let covered = matches!(place, 1 | 2) && several_pairs;
            let weight = if covered { 2.0 } else { 1.0 };
            figure = figure.trace(line.label(name).colour(colour).weight(weight));
            figure = figure.trace(Trace::dots(points).colour(colour).weight(weight));
        }
        figure
    }
}
