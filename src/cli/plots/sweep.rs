//! Curves or a heat map of a sweep, thinned as the rows stream past.

use super::plotted;
use crate::cli::failure::{Failure, refuse};
use crate::plot::{Axis, Colour, Figure, Trace, outline};
use crate::table::{Dimension, Kind, Rows, Table, Values};

/// A curve is thinned in about this many stretches: ten to a pixel.
const STRETCHES: usize = 16_384;
/// A map has at most this many cells a side: about one to a pixel.
const CELLS: usize = 1400;
/// A curve of no more points than this also marks them.
const FEW: usize = 25;

pub(in crate::cli) struct SweepPlot<'a> {
    across: &'a Dimension,
    /// The axis of the values.
    axis: Axis,
    content: Content<'a>,
}

enum Content<'a> {
    /// One curve a column or, with a family, one for each of its values.
    Curves(Vec<Curve>, Option<&'a Dimension>),
    Map {
        up: &'a Dimension,
        column: usize,
        /// The sum and the number of the values in each cell.
        cells: Vec<(f64, f64)>,
    },
}

#[derive(Default)]
struct Curve {
    label: String,
    column: usize,
    points: Vec<(f64, f64)>,
    /// The points of the stretch in progress.
    recent: Vec<(f64, f64)>,
}

impl<'a> SweepPlot<'a> {
    /// Draws the columns `shown`, or by default `curves` along one name and `map` over two.
    pub(super) fn new(
        shown: Vec<&str>,
        table: &'a Table,
        curves: &[&str],
        map: &str,
    ) -> Result<SweepPlot<'a>, Failure> {
        let (across, second, as_curves) = match plotted(table, 2)?[..] {
            [only] => (only, None, true),
            [first, last] if first.is_family() => (last, Some(first), true),
            [first, last] => (first, Some(last), last.is_family()),
            _ => refuse!("a plot needs a name that is swept; give a range, as in T=5:40:500"),
        };
        let names = match (shown, second) {
            (names, None) if names.is_empty() => curves.to_vec(),
            (names, _) if names.is_empty() => vec![map],
            (names, Some(_)) if names.len() > 1 => {
                refuse!("with two swept names a plot shows one column; give --show one name")
            }
            (names, _) => names,
        };
        let columns = names.iter().map(|name| locate(table, name));
        let columns = columns.collect::<Result<Vec<_>, _>>()?;
        let curve = |label, column| Curve {
            label,
            column,
            ..Curve::default()
        };
        let content = match second {
            None => {
                let curves = names.iter().zip(columns);
                let curves = curves.map(|(&name, column)| curve(name.to_owned(), column));
                Content::Curves(curves.collect(), None)
            }
            Some(family) if as_curves => {
                let curves =
                    (0..family.values.len()).map(|i| curve(family.equation(i), columns[0]));
                Content::Curves(curves.collect(), second)
            }
            Some(up) => Content::Map {
                up,
                column: columns[0],
                cells: vec![(0.0, 0.0); cell_count(across) * cell_count(up)],
            },
        };
        Ok(SweepPlot {
            across,
            axis: value_axis(&names),
            content,
        })
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let across = self.across;
        match &mut self.content {
            Content::Curves(curves, family) => {
                let stretch = merged(across, STRETCHES);
                for (row, point) in rows.points.iter().enumerate() {
                    let members =
                        family.map_or(0..curves.len(), |d| d.index(point)..d.index(point) + 1);
                    for curve in &mut curves[members] {
                        let value = rows.columns[curve.column].reals()[row];
                        curve.recent.push((across.at(point), value));
                        if curve.recent.len() == stretch {
                            curve.end_stretch();
                        }
                    }
                }
            }
            Content::Map { up, column, cells } => {
                let place = |d: &Dimension, point| d.index(point) / merged(d, CELLS);
                for (point, value) in rows.points.iter().zip(rows.columns[*column].reals()) {
                    let cell = &mut cells[place(across, point) * cell_count(up) + place(up, point)];
                    *cell = (cell.0 + value, cell.1 + 1.0);
                }
            }
        }
    }

    pub(super) fn figure(self) -> Figure {
        let curves = match self.content {
            Content::Curves(curves, _) => curves,
            Content::Map { up, cells, .. } => {
                let means: Vec<f64> = cells.into_iter().map(|(sum, count)| sum / count).collect();
                let figure = Figure::new(self.across.axis(), up.axis());
                return figure.heat_map(self.axis, &centres(self.across), &centres(up), &means);
            }
        };
        let several = curves.len() > 1;
        let mut figure = Figure::new(self.across.axis(), self.axis);
        for (mut curve, colour) in curves.into_iter().zip(Colour::CYCLE.into_iter().cycle()) {
            curve.end_stretch();
            curve.points.sort_by(|a, b| a.0.total_cmp(&b.0));
            if curve.points.len() <= FEW {
                figure = figure.trace(Trace::dots(curve.points.clone()).colour(colour));
            }
            let line = Trace::line(curve.points).colour(colour);
            figure = figure.trace(if several {
                line.label(curve.label)
            } else {
                line
            });
        }
        figure
    }
}

impl Curve {
    fn end_stretch(&mut self) {
        self.points.extend(outline(&self.recent));
        self.recent.clear();
    }
}

fn locate(table: &Table, name: &str) -> Result<usize, Failure> {
    let Some(place) = table
        .place(name)
        .filter(|&place| table.fields[place].kind == Kind::Real)
    else {
        let real = table.fields.iter().filter(|field| field.kind == Kind::Real);
        let names: Vec<&str> = real.map(|field| field.name).collect();
        refuse!(
            "--show cannot draw `{name}`; choose from {}",
            names.join(", ")
        );
    };
    Ok(place)
}

fn value_axis(names: &[&str]) -> Axis {
    let among = |group: &[&str]| names.iter().all(|name| group.contains(name));
    let listed = names.join(", ");
    match names {
        ["theta"] => Axis::angle("quasi-energy phase θ"),
        ["error" | "energy_error"] => Axis::log("error bound"),
        ["probability"] => Axis::linear("mean transition probability"),
        _ if among(&["e1", "e2"]) => Axis::linear(format!("quasi-energy {listed}")),
        _ if among(&["F0", "F1", "F2", "F3"]) => {
            Axis::linear(format!("effective Hamiltonian {listed}"))
        }
        _ if among(&["x", "y", "z"]) => Axis::linear(format!("Bloch vector {listed}")),
        _ if among(&["p_up", "p_excited"]) => Axis::linear(format!("probability {listed}")),
        _ => Axis::linear(listed),
    }
}

/// How many neighbouring values to merge so that at most `most` remain. A list has no neighbours.
fn merged(dimension: &Dimension, most: usize) -> usize {
    match dimension.values {
        Values::Range { count, .. } => count.div_ceil(most),
        _ => 1,
    }
}

fn cell_count(dimension: &Dimension) -> usize {
    dimension.values.len().div_ceil(merged(dimension, CELLS))
}

fn centres(dimension: &Dimension) -> Vec<f64> {
    let (values, step) = (&dimension.values, merged(dimension, CELLS));
    let centre = |first: usize| {
        values
            .at(first)
            .midpoint(values.at(values.len().min(first + step) - 1))
    };
    (0..values.len()).step_by(step).map(centre).collect()
}
