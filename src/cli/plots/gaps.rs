//! Gaps against the period or, over a range of a parameter, where the resonances lie.

use super::plotted;
use crate::cli::failure::Failure;
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::table::{Dimension, Rows, Table};

/// Up to this many marks have their full size. More shrink so as to keep their total area, down to a least size.
const FULL_SIZE_MARKS: f64 = 144.0;
const LEAST_WEIGHT: f64 = 0.45;

pub(in crate::cli) struct GapsPlot<'a> {
    table: &'a Table,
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
    pub(super) fn new(table: &'a Table) -> Result<GapsPlot<'a>, Failure> {
        let swept = plotted(table, 1)?.first().copied();
        let family = swept.filter(|d| d.is_family());
        Ok(GapsPlot {
            table,
            across: table.grid.period().expect("the command needs periods"),
            swept,
            members: vec![Marks::default(); family.map_or(1, |d| d.values.len())],
        })
    }

    /// The name that takes the place of the gap on the vertical axis.
    fn upward(&self) -> Option<&'a Dimension> {
        self.swept.filter(|d| !d.is_family())
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let (height, family) = (self.upward(), self.swept.filter(|d| d.is_family()));
        let [period, kind, gap, error] = ["T", "kind", "log10_gap", "log10_error"]
            .map(|name| &rows.columns[self.table.place(name).expect("`gaps` has the column")]);
        for (row, point) in rows.points.iter().enumerate() {
            let marks = &mut self.members[family.map_or(0, |d| d.index(point))];
            let (list, size) = match kind.word(row) {
                "avoided" => (&mut marks.avoided, gap.reals()[row]),
                "exact" => (&mut marks.exact, f64::NEG_INFINITY),
                _ => (&mut marks.unresolved, error.reals()[row]),
            };
            // w = 2π/T is its own inverse.
            let x = self.across.period(period.reals()[row]);
            list.push((x, height.map_or(size, |d| d.at(point))));
        }
    }

    pub(super) fn figure(self) -> Figure {
        let [low, high] = self.across.values.bounds();
        let (y, unresolved) = match self.upward() {
            Some(name) => (name.axis(), "unresolved"),
            None => (Axis::exponent("gap"), "unresolved: the error bound"),
        };
        let family = self.swept.filter(|d| d.is_family());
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
