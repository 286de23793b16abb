//! Spectral lines as sticks or, along a swept name, as curves shaded by their strength.

use std::collections::{BTreeMap, HashMap};

use super::across::{Across, plotted};
use super::curves::zone_edges;
use crate::cli::failure::Failure;
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::table::{Rows, Table};

/// Lines weaker than this share of the strongest are not drawn.
const WEAKEST: f64 = 1e-4;
/// At most so many points of a sweep are drawn: about one to a pixel.
const COLUMNS: usize = 1400;
/// A line that moves by more than this share of `ħω` between two points is not joined. Either the
/// sweep is too coarse to follow it, or a mode has left the zone and the lines have new numbers.
const LONGEST_STEP: f64 = 0.125;

pub(in crate::cli) struct LinesPlot<'a> {
    table: &'a Table,
    across: Option<Across<'a>>,
    /// `weight` or `strength`.
    size: &'static str,
    strongest: f64,
    points: Vec<Spectrum>,
}

/// The lines of one point.
struct Spectrum {
    point: usize,
    place: f64,
    quantum: f64,
    lines: Vec<Line>,
}

struct Line {
    /// The mode, or the two of a transition.
    modes: [i64; 2],
    k: i64,
    energy: f64,
    size: f64,
}

impl<'a> LinesPlot<'a> {
    pub(super) fn new(table: &'a Table, size: &'static str) -> Result<LinesPlot<'a>, Failure> {
        Ok(LinesPlot {
            table,
            across: plotted(table, 1)?.pop(),
            size,
            strongest: 0.0,
            points: Vec::new(),
        })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let column = |name| Some(&rows.columns[self.table.place(name)?]);
        let modes = [column("mode").or(column("a")), column("b")];
        let [k, energy, size] =
            ["k", "energy", self.size].map(|name| column(name).expect("lines have the column"));
        let places = self.across.as_mut().map(|across| across.places(rows));
        let edges = zone_edges(self.table, rows);
        let step = self.table.grid.len.div_ceil(COLUMNS);
        self.strongest = size.reals().iter().copied().fold(self.strongest, f64::max);
        for (row, point) in rows.points.iter().enumerate() {
            if point % step != 0 {
                continue;
            }
            if self.points.last().is_none_or(|last| last.point != point) {
                self.points.push(Spectrum {
                    point,
                    place: places.as_ref().map_or(0.0, |places| places[row]),
                    quantum: 2.0 * edges[row],
                    lines: Vec::new(),
                });
            }
            let line = Line {
                modes: modes.map(|mode| mode.map_or(0, |mode| mode.wholes()[row])),
                k: k.wholes()[row],
                energy: energy.reals()[row],
                size: size.reals()[row],
            };
            if let Some(last) = self.points.last_mut()
                && line.size > WEAKEST * self.strongest
            {
                last.lines.push(line);
            }
        }
    }

    pub(super) fn figure(mut self) -> Figure {
        let weakest = WEAKEST * self.strongest;
        for point in &mut self.points {
            point.lines.retain(|line| line.size > weakest);
        }
        self.points.sort_by(|a, b| a.place.total_cmp(&b.place));
        let Some(across) = &self.across else {
            return self.sticks();
        };
        let mut pieces = Vec::new();
        let mut before: HashMap<_, ((f64, f64), f64, f64)> = HashMap::new();
        for point in &self.points {
            let mut now = HashMap::new();
            for line in &point.lines {
                let (name, end) = ((line.modes, line.k), (point.place, line.energy));
                let quanta = line.energy / point.quantum;
                pieces.push(match before.get(&name) {
                    Some(&(start, earlier, size)) if (quanta - earlier).abs() < LONGEST_STEP => {
                        ([start, end], line.size.midpoint(size))
                    }
                    _ => ([end, end], line.size),
                });
                now.insert(name, (end, quanta, line.size));
            }
            before = now;
        }
        let bar = Axis::log(self.size).range(weakest, self.strongest);
        Figure::new(across.axis(), Axis::linear("energy")).shaded(bar, pieces)
    }

    fn sticks(&self) -> Figure {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for line in self.points.iter().flat_map(|point| &point.lines) {
            let group = groups.entry(line.modes).or_default();
            group.push((line.energy, line.size));
        }
        let up = Axis::linear(self.size).range(0.0, 1.05 * self.strongest);
        let mut figure = Figure::new(Axis::linear("energy"), up);
        for ((modes, tops), colour) in groups.into_iter().zip(Colour::CYCLE) {
            let label = match modes {
                [mode, 0] => format!("mode {mode}"),
                [a, b] => format!("a = {a}, b = {b}"),
            };
            // The lines 11k and 22k have one energy, and the first must show from under the second.
            let weight = if modes == [1, 1] { 1.9 } else { 1.0 };
            figure = figure.trace(
                Trace::sticks(tops)
                    .label(label)
                    .colour(colour)
                    .weight(weight),
            );
        }
        figure
    }
}
