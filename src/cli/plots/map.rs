//! One column over two axes, averaged into cells as the rows stream past.

use super::across::Across;
use crate::plot::{Axis, Figure};
use crate::table::Rows;

/// A map has at most this many cells a side: about one to a pixel.
const CELLS: usize = 1400;

pub(super) struct Map<'a> {
    sides: [Side<'a>; 2],
    column: usize,
    values: Means,
}

struct Side<'a> {
    across: Across<'a>,
    centres: Means,
}

/// The sum and the number of the values in each cell.
struct Means(Vec<(f64, f64)>);

impl Means {
    fn new(count: usize) -> Means {
        Means(vec![(0.0, 0.0); count])
    }

    fn add(&mut self, cell: usize, value: f64) {
        self.0[cell] = (self.0[cell].0 + value, self.0[cell].1 + 1.0);
    }

    fn all(&self) -> Vec<f64> {
        self.0.iter().map(|(sum, count)| sum / count).collect()
    }
}

impl Side<'_> {
    /// The cell of each row. Too many values in no order are binned evenly.
    fn cells(&mut self, rows: &Rows) -> Vec<usize> {
        let (name, places) = (self.across.name, self.across.places(rows));
        let merged = self.across.merged(CELLS);
        let merged = merged.or((name.values.len() <= CELLS).then_some(1));
        let [low, high] = name.values.bounds();
        let cell = |(point, place): (usize, f64)| {
            let binned = || (((place - low) / (high - low) * CELLS as f64) as usize).min(CELLS - 1);
            let cell = merged.map_or_else(binned, |merged| name.index(point) / merged);
            self.centres.add(cell, place);
            cell
        };
        rows.points.iter().zip(places).map(cell).collect()
    }
}

impl<'a> Map<'a> {
    pub(super) fn new(axes: [Across<'a>; 2], column: usize) -> Map<'a> {
        let sides = axes.map(|across| Side {
            centres: Means::new(across.name.values.len().min(CELLS)),
            across,
        });
        Map {
            values: Means::new(sides[0].centres.0.len() * sides[1].centres.0.len()),
            sides,
            column,
        }
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let [across, up] = self.sides.each_mut().map(|side| side.cells(rows));
        let height = self.sides[1].centres.0.len();
        for (row, &value) in rows.columns[self.column].reals().iter().enumerate() {
            self.values.add(across[row] * height + up[row], value);
        }
    }

    pub(super) fn figure(self, bar: Axis) -> Figure {
        let [x, y] = self.sides.each_ref().map(|side| side.across.axis());
        let [xs, ys] = self.sides.map(|side| side.centres.all());
        Figure::new(x, y).heat_map(bar, &xs, &ys, &self.values.all())
    }
}
