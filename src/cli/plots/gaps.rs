//! Gaps against the name that is searched or, over a range of a parameter, where the resonances lie.

use super::across::{Across, plotted};
use crate::cli::failure::Failure;
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::table::{Dimension, Role, Rows, Table};

/// Up to this many marks have their full size. More shrink so as to keep their total area, down to a least size.
const FULL_SIZE_MARKS: f64 = 144.0;
const LEAST_WEIGHT: f64 = 0.45;

pub(in crate::cli) struct GapsPlot<'a> {
    table: &'a Table,
    /// The name whose interval is searched.
    across: &'a Dimension,
    /// A swept name that takes the place of the gap on the vertical axis.
    upward: Option<Across<'a>>,
    family: Option<&'a Dimension>,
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
    pub(super) fn new(table: &'a Table) -> Result<GapsPlot<'a>, Failure> {
        let swept = plotted(table, 1)?.pop();
        let family = swept.as_ref().and_then(Across::family);
        Ok(GapsPlot {
            table,
            across: table.searched().expect("the command needs an interval"),
            upward: swept.filter(|_| family.is_none()),
            family,
            members: vec![Marks::default(); family.map_or(1, |d| d.values.len())],
        })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let heights = self.upward.as_mut().map(|upward| upward.places(rows));
        let [period, kind, gap, error] = ["T", "kind", "log10_gap", "log10_error"]
            .map(|name| &rows.columns[self.table.place(name).expect("`gaps` has the column")]);
        for (row, point) in rows.points.iter().enumerate() {
            let marks = &mut self.members[self.family.map_or(0, |d| d.index(point))];
            let (list, size) = match kind.word(row) {
                "avoided" => (&mut marks.avoided, gap.reals()[row]),
                "exact" => (&mut marks.exact, f64::NEG_INFINITY),
                _ => (&mut marks.unresolved, error.reals()[row]),
            };
            let x = match self.across.role {
                // w = 2π/T is its own inverse.
                Role::Period | Role::Frequency => self.across.period(period.reals()[row]),
                _ => rows.columns[0].reals()[row],
            };
            list.push((x, heights.as_ref().map_or(size, |heights| heights[row])));
        }
    }

    pub(super) fn figure(self) -> Figure {
        let [low, high] = self.across.values.bounds();
        let (y, unresolved) = match &self.upward {
            Some(name) => (name.axis(), "unresolved"),
            None => (Axis::exponent("gap"), "unresolved: the error bound"),
        };
        let mut figure = Figure::new(self.across.axis().range(low, high), y);
        for (place, marks) in self.members.into_iter().enumerate() {
            let count = marks.avoided.len() + marks.exact.len() + marks.unresolved.len();
            let weight = (FULL_SIZE_MARKS / count as f64)
                .sqrt()
                .clamp(LEAST_WEIGHT, 1.0);
            let kinds = [
                (Trace::dots(marks.avoided), "avoided crossing", Colour::Blue),
                (Trace::crosses(marks.exact), "exact crossing", Colour::Red),
                (Trace::rings(marks.unresolved), unresolved, Colour::Grey),
            ];
            for (trace, kind, colour) in kinds {
                let (label, colour) = match self.family {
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
