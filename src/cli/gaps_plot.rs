//! Gaps against the period or, over a range of a parameter, where the resonances lie.

use super::failure::Failure;
use super::grid::{Dimension, Grid};
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::{GapKind, Resonance};

pub(super) struct GapsPlot<'a> {
    /// `T` or `w`.
    across: &'a Dimension,
    swept: Option<&'a Dimension>,
    /// One set of marks, or one for each value of a short list.
    members: Vec<Marks>,
}

#[derive(Clone, Default)]
struct Marks {
    avoided: Vec<(f64, f64)>,
    exact: Vec<(f64, f64)>,
    unresolved: Vec<(f64, f64)>,
}

impl<'a> GapsPlot<'a> {
    pub(super) fn new(grid: &'a Grid) -> Result<GapsPlot<'a>, Failure> {
        let swept = grid.plotted(1)?.first().copied();
        let family = swept.filter(|d| d.is_family());
        Ok(GapsPlot {
            across: grid.period().expect("the command needs periods"),
            swept,
            members: vec![Marks::default(); family.map_or(1, |d| d.values.len())],
        })
    }

    /// The name that takes the place of the gap on the vertical axis.
    fn upward(&self) -> Option<&'a Dimension> {
        self.swept.filter(|d| !d.is_family())
    }

    pub(super) fn add(&mut self, point: usize, found: &[Resonance]) {
        let (height, family) = (self.upward(), self.swept.filter(|d| d.is_family()));
        let marks = &mut self.members[family.map_or(0, |d| d.index(point))];
        for row in found {
            let (list, size) = match row.kind {
                GapKind::Avoided => (&mut marks.avoided, row.log10_gap),
                GapKind::Exact => (&mut marks.exact, f64::NEG_INFINITY),
                _ => (&mut marks.unresolved, row.log10_error),
            };
            // w = 2π/T is its own inverse.
            let x = self.across.period(row.period);
            list.push((x, height.map_or(size, |d| d.at(point))));
        }
    }

    pub(super) fn figure(self) -> Figure {
        let [low, high] = self.across.values.bounds();
        let (y, doubt) = match self.upward() {
            Some(name) => (name.axis(), "unresolved"),
            None => (Axis::exponent("gap"), "unresolved: the error bound"),
        };
        let family = self.swept.filter(|d| d.is_family());
        let mut figure = Figure::new(self.across.axis().range(low, high), y);
        for (place, marks) in self.members.into_iter().enumerate() {
            let count = marks.avoided.len() + marks.exact.len() + marks.unresolved.len();
            let weight = (12.0 / (count as f64).sqrt()).clamp(0.45, 1.0);
            let kinds = [
                (Trace::dots(marks.avoided), "avoided crossing", Colour::Blue),
                (Trace::crosses(marks.exact), "exact crossing", Colour::Red),
                (Trace::rings(marks.unresolved), doubt, Colour::Grey),
            ];
            for (trace, kind, colour) in kinds {
                let (label, colour) = match family {
                    Some(name) => {
                        let label = format!("{}, {kind}", name.equation(place));
                        (label, Colour::CYCLE[place])
                    }
                    None => (kind.to_owned(), colour),
                };
                figure = figure.trace(trace.label(label).colour(colour).weight(weight));
            }
        }
        figure
    }
}
