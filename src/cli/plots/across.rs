//! What an axis of a plot runs along: one swept name, or a path on which several vary together.

use crate::cli::failure::{Failure, refuse};
use crate::plot::{Axis, Colour};
use crate::table::{Dimension, Role, Rows, Table, Values};

/// A path that turns by less than this many radians at a point runs on smoothly.
const LEAST_TURN: f64 = 0.1;
/// A path that turns more often is a curve, or a scatter of points, and its corners are not marked.
const MOST_CORNERS: usize = 12;

pub(super) struct Across<'a> {
    /// The name on the axis or, on a path, any of them: they share their number of values.
    pub(super) name: &'a Dimension,
    /// Whether points that follow each other are neighbours on the axis.
    ordered: bool,
    path: Option<Path<'a>>,
}

#[derive(Default)]
struct Path<'a> {
    names: Vec<&'a Dimension>,
    position: Vec<f64>,
    direction: Vec<f64>,
    distance: f64,
    corners: Vec<f64>,
}

/// The axes of the grid that a plot must show, if there are no more than `most`.
pub(super) fn plotted(table: &Table, most: usize) -> Result<Vec<Across<'_>>, Failure> {
    let varying: Vec<_> = table.grid.swept().filter(|d| d.values.len() > 1).collect();
    let together = varying.chunk_by(|a, b| a.stride == b.stride);
    let axes: Vec<Across> = together.map(Across::new).collect();
    if axes.len() > most {
        let names: Vec<&str> = axes.iter().map(|axis| axis.name.name.as_str()).collect();
        refuse!(
            "a plot of `{}` has room for {}, and these are swept: {}; give {} of them a single value, or leave out --plot",
            table.command.name,
            ["no swept name", "one swept name", "two swept names"][most],
            names.join(", "),
            names.len() - most
        );
    }
    Ok(axes)
}

impl<'a> Across<'a> {
    /// Of names that vary together, the last that only rises or only falls; with none, the distance travelled.
    fn new(together: &[&'a Dimension]) -> Across<'a> {
        let changes = |d: &&Dimension| d.values.bounds()[0] < d.values.bounds()[1];
        let names: Vec<_> = together.iter().copied().filter(changes).collect();
        let steady = names.iter().copied().rfind(|d| d.is_monotonic());
        let follows_path = steady.is_none() && names.len() > 1;
        Across {
            name: steady.or(names.first().copied()).unwrap_or(together[0]),
            ordered: steady.is_some() || follows_path,
            path: follows_path.then(|| Path {
                names,
                ..Path::default()
            }),
        }
    }

    /// The name, if it is a list so short that a plot can give each value a colour.
    pub(super) fn family(&self) -> Option<&'a Dimension> {
        let few = |list: &[f64]| list.len() <= Colour::CYCLE.len();
        matches!(&self.name.values, Values::List(list) if few(list)).then_some(self.name)
    }

    /// How many points in a row to merge so that at most `most` remain, if they are neighbours.
    pub(super) fn merged(&self, most: usize) -> Option<usize> {
        self.ordered.then(|| self.name.values.len().div_ceil(most))
    }

    /// The place of each row on the axis. Rows must come in their order.
    pub(super) fn places(&mut self, rows: &Rows) -> Vec<f64> {
        let Some(path) = &mut self.path else {
            return self.name.along(&rows.points);
        };
        let columns: Vec<_> = path.names.iter().map(|d| d.along(&rows.points)).collect();
        let place = |(row, point)| {
            let position = columns
                .iter()
                .map(|column: &Vec<f64>| column[row])
                .collect();
            if self.name.index(point) == 0 {
                (path.position, path.direction, path.distance) = (position, Vec::new(), 0.0);
            } else {
                path.advance(position);
            }
            path.distance
        };
        rows.points.iter().enumerate().map(place).collect()
    }

    pub(super) fn axis(&self) -> Axis {
        let Some(path) = &self.path else {
            return self.name.axis();
        };
        let names: Vec<&str> = path.names.iter().map(|d| d.name.as_str()).collect();
        let axis = Axis::linear(format!("distance along the path in {}", names.join(", ")));
        match path.corners.len() {
            ..=MOST_CORNERS => axis.marks(path.corners.clone()),
            _ => axis,
        }
    }
}

impl Path<'_> {
    fn advance(&mut self, position: Vec<f64>) {
        let apart = |a: &[f64], b: &[f64]| (a.iter().zip(b)).fold(0f64, |d, (a, b)| d.hypot(a - b));
        let length = apart(&position, &self.position);
        if length > 0.0 {
            let steps = position.iter().zip(&self.position);
            let direction: Vec<f64> = steps.map(|(to, from)| (to - from) / length).collect();
            let is_new = self.corners.last().is_none_or(|&last| last < self.distance);
            let is_corner = apart(&direction, &self.direction) > LEAST_TURN;
            if is_corner && is_new && self.corners.len() <= MOST_CORNERS {
                self.corners.push(self.distance);
            }
            (self.direction, self.distance) = (direction, self.distance + length);
        }
        self.position = position;
    }
}

impl Dimension {
    fn is_monotonic(&self) -> bool {
        let values = || (0..self.values.len()).map(|index| self.values.at(index));
        let keeps = |order: fn(&f64, &f64) -> bool| values().is_sorted_by(order);
        matches!(self.values, Values::Range { .. }) || keeps(f64::lt) || keeps(f64::gt)
    }

    /// `name = value` for a legend, to six digits.
    pub(super) fn equation(&self, index: usize) -> String {
        let rounded = format!("{:.5e}", self.values.at(index));
        let shortest = format!("{:?}", rounded.parse().unwrap_or(f64::NAN));
        format!("{} = {}", self.name, shortest.trim_end_matches(".0"))
    }

    pub(super) fn axis(&self) -> Axis {
        let noun = match self.role {
            Role::Parameter => "",
            Role::Period => "period ",
            Role::Frequency => "angular frequency ",
            Role::Hbar => "constant ",
            Role::Time => "time ",
        };
        let label = format!("{noun}{}", self.name);
        match self.values {
            Values::Range { log: true, .. } => Axis::log(label),
            _ => Axis::linear(label),
        }
    }
}
