//! Columns along one axis, thinned as the rows stream past.

use std::f64::consts::PI;

use super::across::Across;
use crate::plot::{Axis, Colour, Figure, Trace};
use crate::table::{Dimension, Role, Rows, Table};

/// A curve is thinned in about this many stretches: ten to a pixel.
const STRETCHES: usize = 16_384;
/// A curve of no more points than this also marks them.
const FEW: usize = 25;
/// The zone's edge is brought into view unless that shrinks the curves by more than this factor.
const FARTHEST_EDGE: f64 = 10.0;
/// The share of the axis left free above and below the zone.
const ZONE_MARGIN: f64 = 0.05;

pub(super) struct Curves<'a> {
    table: &'a Table,
    across: Across<'a>,
    columns: Vec<usize>,
    /// A name with few values, each of which has a curve of the only column.
    family: Option<&'a Dimension>,
    /// The places of `e1` and `e2`, if quasi-energies are drawn.
    folded: Option<[usize; 2]>,
    /// How many rows are thinned together.
    stretch: usize,
    members: Vec<Samples>,
}

/// Each sample is the place on the axis and the value of each column. Quasi-energies add the
/// zone's edge `ħω/2` and `(e1 + e2)/ħω`.
#[derive(Clone, Default)]
struct Samples {
    kept: Vec<Vec<f64>>,
    /// Those of the stretch in progress, end to end.
    recent: Vec<f64>,
}

impl Samples {
    /// Keeps the first and the last, and those at which a value is least or greatest.
    fn end_stretch(&mut self, width: usize) {
        let samples: Vec<&[f64]> = self.recent.chunks(width).collect();
        let mut kept = std::collections::BTreeSet::new();
        for place in 0..width {
            let rising = |&a: &usize, &b: &usize| samples[a][place].total_cmp(&samples[b][place]);
            kept.extend((0..samples.len()).min_by(rising));
            kept.extend((0..samples.len()).max_by(rising));
        }
        (self.kept).extend(kept.into_iter().map(|row| samples[row].to_vec()));
        self.recent.clear();
    }
}

impl<'a> Curves<'a> {
    pub(super) fn new(
        table: &'a Table,
        across: Across<'a>,
        columns: Vec<usize>,
        family: Option<&'a Dimension>,
    ) -> Curves<'a> {
        let is_energy = |&c: &usize| matches!(table.fields[c].name, "e1" | "e2" | "b1" | "b2");
        let folded = table.place("e1").zip(table.place("e2")).map(Into::into);
        Curves {
            table,
            folded: folded.filter(|_| columns.iter().all(is_energy)),
            columns,
            family,
            stretch: across.merged(STRETCHES).unwrap_or(1),
            across,
            members: vec![Samples::default(); family.map_or(1, |d| d.values.len())],
        }
    }

    fn width(&self) -> usize {
        1 + self.columns.len() + self.folded.map_or(0, |_| 2)
    }

    pub(super) fn add(&mut self, rows: &Rows) {
        let (width, places) = (self.width(), self.across.places(rows));
        let edges = self.folded.map(|_| zone_edges(self.table, rows));
        for (row, point) in rows.points.iter().enumerate() {
            let member = &mut self.members[self.family.map_or(0, |d| d.index(point))];
            let value = |column: usize| rows.columns[column].reals()[row];
            member.recent.push(places[row]);
            (member.recent).extend(self.columns.iter().map(|&column| value(column)));
            if let Some(([e1, e2], edges)) = self.folded.zip(edges.as_ref()) {
                let edge = edges[row];
                (member.recent).extend([edge, value(e1).midpoint(value(e2)) / edge]);
            }
            if member.recent.len() == self.stretch * width {
                member.end_stretch(width);
            }
        }
    }

    pub(super) fn figure(mut self, mut up: Axis) -> Figure {
        let (width, count) = (self.width(), self.columns.len());
        for member in &mut self.members {
            member.end_stretch(width);
            member.kept.sort_by(|a, b| a[0].total_cmp(&b[0]));
        }
        let mut traces = Vec::new();
        if let Some([low, high]) = self.range_with_zone() {
            let margin = ZONE_MARGIN * (high - low);
            up = up.range(low - margin, high + margin);
            traces = self.edges();
        }
        let several = count * self.members.len() > 1;
        let curves = (0..self.members.len()).flat_map(|m| (0..count).map(move |c| (m, c)));
        for ((member, place), colour) in curves.zip(Colour::CYCLE.into_iter().cycle()) {
            let (samples, column) = (&self.members[member].kept, self.columns[place]);
            let point = |sample: &Vec<f64>| (sample[0], sample[1 + place]);
            if samples.len() <= FEW {
                traces.push(Trace::dots(samples.iter().map(point)).colour(colour));
            }
            // The sum of the two varies smoothly, but for a jump by ħω when one leaves the zone.
            let wraps = self.folded.is_some_and(|pair| pair.contains(&column));
            let joined =
                |a: &Vec<f64>, b: &Vec<f64>| !wraps || (a[width - 1] - b[width - 1]).abs() < 0.5;
            let pieces = samples.chunk_by(joined);
            let broken = pieces.flat_map(|p| p.iter().map(point).chain([(f64::NAN, f64::NAN)]));
            let label = match self.family {
                _ if !several => String::new(),
                Some(family) => family.equation(member),
                None => self.table.fields[column].name.to_owned(),
            };
            traces.push(Trace::line(broken).colour(colour).label(label));
        }
        traces
            .into_iter()
            .fold(Figure::new(self.across.axis(), up), Figure::trace)
    }

    /// From the lowest energy to the highest, and to the zone's edges where it is narrowest.
    fn range_with_zone(&self) -> Option<[f64; 2]> {
        self.folded?;
        let samples = || self.members.iter().flat_map(|member| &member.kept);
        let energies = || samples().flat_map(|s| &s[1..=self.columns.len()]).copied();
        let (low, high) = (energies().reduce(f64::min)?, energies().reduce(f64::max)?);
        let edge = samples().map(|s| s[self.width() - 2]).reduce(f64::min)?;
        (edge <= FARTHEST_EDGE * high.max(-low)).then_some([low.min(-edge), high.max(edge)])
    }

    fn edges(&self) -> Vec<Trace> {
        let place = self.width() - 2;
        let upper = |m: &Samples| m.kept.iter().map(|s| (s[0], s[place])).collect();
        let mut edges: Vec<Vec<(f64, f64)>> = self.members.iter().map(upper).collect();
        // Members with one frequency have one edge, though each may have kept other samples of it.
        edges.dedup_by(|a, b| a.first() == b.first());
        let mut traces = Vec::new();
        for (edge, sign) in edges.iter().flat_map(|edge| [(edge, 1.0), (edge, -1.0)]) {
            let label = if traces.is_empty() {
                "zone edge ±ħω/2"
            } else {
                ""
            };
            let line = Trace::dashed(edge.iter().map(|&(x, y)| (x, sign * y)));
            traces.push(line.colour(Colour::Grey).weight(0.7).label(label));
        }
        traces
    }
}

/// `ħω/2` for each row.
pub(super) fn zone_edges(table: &Table, rows: &Rows) -> Vec<f64> {
    let periods = &rows.columns[table.place("T").expect("the command gives its periods")];
    let hbars = table.grid.find(Role::Hbar).map(|d| d.along(&rows.points));
    let edge = |(row, period)| PI * hbars.as_ref().map_or(1.0, |h: &Vec<f64>| h[row]) / period;
    periods.reals().iter().enumerate().map(edge).collect()
}
