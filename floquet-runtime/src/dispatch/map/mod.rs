//! Shares work between points that differ in one or two of their parameters and their period.
//!
//! The rows are divided into rectangular `tile`s. Over a tile, the propagator of each of a few stretches of the
//! period is an analytic function whose `growth` is bounded, so an `interpolant` with a proved error stands for
//! it, from which a `reader` multiplies each row's propagator together.

pub(crate) mod growth;
mod interpolant;
mod polynomials;
mod reader;
mod slopes;
pub(crate) mod tile;

use self::growth::Growth;
use self::interpolant::Interpolant;
use self::reader::Reader;
use self::tile::{Points, Tile};
use super::choice::Task;
use super::choice::sharing::{LEAST_INTERPOLATED, MOST_DIVISIONS, SHORTEST_LINE, Sharing};
use super::gradient::Change;
use super::jobs::{Window, in_order};
use super::row::Row;
use crate::math::simd::{Block, LANES};
use crate::methods::{Tangent, Wanted};
use crate::model::drive::Drive;
use crate::model::drive::variation::Variation;
use crate::{Method, Options, Work};

/// How many rows a thread reads at a time: a few lines of a grid, which share a pass over the series.
const SHARE: usize = 2048;
/// Where along each axis, from the centre towards the larger end, a drive stands for the tile's costs.
const TYPICAL: f64 = 0.6;

/// Points, and what is asked of them.
#[derive(Clone, Copy)]
pub(crate) struct Map<'a> {
    pub(crate) points: Points<'a>,
    /// A drive of the model: that of every row if it `is_set`, when the points need no parameters.
    pub(crate) drive: &'a Drive,
    pub(crate) is_set: bool,
    pub(crate) options: &'a Options,
    pub(crate) wanted: Wanted,
    /// The derivatives of a polynomial drive, if those of `U` are wanted with it. They need no values.
    pub(crate) variations: &'a [Variation],
    /// The error of `U` to aim at, if that is below the tolerance.
    pub(crate) aim: f64,
    pub(crate) rival: Rival<'a>,
}

/// How exact WKB may yet serve the rows that are left.
#[derive(Clone, Copy)]
pub(crate) enum Rival<'a> {
    None,
    /// By sweeps of the period, and this share of them in lanes.
    Values(Task<'a>, f64),
    /// In lanes, with derivatives, and this share of them.
    Slopes(Task<'a>, f64),
}

/// One point, as it was read off an interpolant.
pub(crate) struct Reading<'a> {
    /// The number of its row.
    pub(crate) place: usize,
    /// Over the whole period. In place of `m` it has a vector with the same part along the axis of `U`, a part
    /// across it that is no shorter, and a smaller error. That says nothing where `U = ±1`.
    pub(crate) tangent: Tangent,
    /// One for each of the map's variations.
    pub(crate) changes: &'a [Change],
    /// Found only if no tangent is wanted.
    theta: f64,
    method: Method,
    /// A drive with this point's `mean_trace`.
    drive: &'a Drive,
}

impl Reading<'_> {
    #[inline]
    pub(crate) fn row(&self) -> Row {
        Row::new(self.tangent.estimate, self.theta, self.method, self.drive)
    }
}

/// The rows that are left to other methods, ascending, and the work done.
pub(crate) type Outcome = (Vec<usize>, Work);

fn merged(parts: Vec<Outcome>) -> Outcome {
    let mut whole = Outcome::default();
    for (left, work) in parts {
        whole.0.extend(left);
        whole.1 += work;
    }
    whole.0.sort();
    whole
}

impl Map<'_> {
    /// How many series a stretch has.
    pub(crate) fn layers(&self) -> usize {
        1 + usize::from(self.wanted == Wanted::Tangent) + self.variations.len()
    }

    /// Whether all rows of the tile have one drive.
    pub(crate) fn is_steady(&self, tile: &Tile) -> bool {
        tile.axes.len() == 1
            && tile.period_axis().is_some()
            && !self.drive.program.outline().holds_period
    }

    /// Serves those of the ascending rows `waiting` for which interpolation is proved, cheaper and within the
    /// tolerance, and which `finish` accepts and writes. A row with a bad value is always left.
    pub(crate) fn interpolate<R: Send>(
        &self,
        waiting: &[usize],
        window: Window<'_, R>,
        finish: &(impl Fn(Reading<'_>, &mut R) -> bool + Sync),
    ) -> Outcome {
        self.divide(waiting, window, finish, 0)
    }

    fn divide<R: Send>(
        &self,
        waiting: &[usize],
        window: Window<'_, R>,
        finish: &(impl Fn(Reading<'_>, &mut R) -> bool + Sync),
        depth: u32,
    ) -> Outcome {
        let none = || (waiting.to_vec(), Work::default());
        let divided = |window: Window<'_, R>, groups| {
            merged(window.in_groups(groups, |group, own| {
                self.divide(group, own, finish, depth + 1)
            }))
        };
        let axes = (self.may_share(waiting.len()) && depth <= MOST_DIVISIONS)
            .then(|| self.points.axes(waiting));
        let Some(axes) = axes.flatten().filter(|axes| !axes.is_empty()) else {
            return none();
        };
        if let [_, _, third, ..] = axes[..] {
            if third.runs * LEAST_INTERPOLATED > waiting.len() {
                return none();
            }
            let slow: Vec<_> =
                (axes[2..].iter().map(|axis| self.points.column(axis.column))).collect();
            let same = |a: &usize, b: &usize| slow.iter().all(|column| column(a) == column(b));
            return divided(window, waiting.chunk_by(same).collect());
        }
        let (first, count) = (waiting[0], waiting.len());
        let tile = Tile {
            axes,
            values: [self.points.values(first), &[self.points.periods[first]]].concat(),
            count,
        };
        let Some((sample, x)) = self.sample(&tile) else {
            return none();
        };
        let symmetry = (!self.variations.is_empty()).then(|| self.shared_symmetry(&tile));
        let survey =
            |thorough| Growth::new(&tile, &sample, symmetry, self.is_steady(&tile), thorough);
        match self.sharing(&tile, &sample, x, survey) {
            Sharing::None => none(),
            Sharing::Cut(axis, at) => {
                let column = self.points.column(tile.axes[axis].column);
                let (low, high): (Vec<_>, Vec<_>) =
                    waiting.iter().partition(|row| column(row) < at);
                match low.is_empty() || high.is_empty() {
                    true => none(),
                    false => divided(window, vec![&low, &high]),
                }
            }
            Sharing::Lines(axis) => {
                let column = self.points.column(tile.axes[axis].column);
                let mut sorted = waiting.to_vec();
                // Adding zero turns −0 into 0, so that the rows of a line stay in order.
                sorted.sort_by(|a, b| (column(a) + 0.0).total_cmp(&(column(b) + 0.0)));
                divided(
                    window,
                    sorted.chunk_by(|a, b| column(a) == column(b)).collect(),
                )
            }
            Sharing::Interpolate(growth, layout) => {
                let mut work = Work::default();
                let Some(peaks) = self.slope_peaks(&tile, growth.symmetry) else {
                    return none();
                };
                let built =
                    Interpolant::new(self, (&tile, &sample, &growth), (layout, &peaks), &mut work);
                let is_good =
                    |built: &Interpolant| growth.symmetry.copies() * built.error <= layout.limit;
                let Some(interpolant) = built.ok().filter(is_good) else {
                    return (waiting.to_vec(), work);
                };
                let parts = window.in_groups(waiting.chunks(SHARE).collect(), |rows, own| {
                    let trace = (&sample, growth.trace_varies);
                    self.read((&tile, &interpolant), trace, rows, own, finish)
                });
                work.evaluations += count as u64;
                (parts.concat(), work)
            }
        }
    }

    /// A typical drive of the tile, and its slowness.
    fn sample(&self, tile: &Tile) -> Option<(Drive, f64)> {
        let (mut drive, mut values) = (self.drive.clone(), tile.values.clone());
        let towards = |axis: usize| tile.axes.get(axis).map_or(0.0, |axis| axis.centre);
        tile.place(
            [0, 1].map(|axis| TYPICAL.copysign(towards(axis))),
            &mut values,
        );
        let (&period, parameters) = values.split_last()?;
        if !self.is_set {
            drive.set(parameters, period).ok()?;
        }
        let x = drive.slowness(period).ok()?;
        Some((drive, x))
    }

    /// Reads `rows` off the tile's interpolant, and returns those that are left.
    fn read<R>(
        &self,
        (tile, interpolant): (&Tile, &Interpolant),
        (sample, trace_varies): (&Drive, bool),
        rows: &[usize],
        window: Window<'_, R>,
        finish: &impl Fn(Reading<'_>, &mut R) -> bool,
    ) -> Vec<usize> {
        let [inner, outer] = [0, tile.axes.len() - 1].map(|index| {
            let axis = tile.axes[index];
            let (column, scale) = (self.points.column(axis.column), axis.half.recip());
            (column, move |row: &usize| {
                (column(row) - axis.centre) * scale
            })
        });
        let lines = match tile.axes.len() {
            1 => vec![rows],
            _ => rows.chunk_by(|a, b| outer.0(a) == outer.0(b)).collect(),
        };
        let (lines, scattered): (Vec<_>, Vec<_>) = lines
            .into_iter()
            .partition(|line| line.len() >= SHORTEST_LINE);
        let (scattered, mut left) = (scattered.concat(), Vec::new());
        let mut reader = Reader::new(interpolant, self.options.level(), self.wanted);
        let mut own = trace_varies.then(|| sample.clone());
        let mut changes = vec![Change::default(); self.variations.len()];
        let mut flush = |reader: &mut Reader<'_>| {
            reader.read();
            for (index, group) in reader.groups.iter().enumerate() {
                for (lane, &row) in (0..LANES).zip(group.rows) {
                    let is_valid = own.as_mut().is_none_or(|drive| {
                        let (values, period) = (self.points.values(row), self.points.periods[row]);
                        drive.set_trace(values, period).is_ok()
                    });
                    reader.changes(index, lane, &mut changes);
                    let reading = Reading {
                        place: row,
                        changes: &changes,
                        tangent: reader.result(index, lane),
                        theta: group.theta.0[lane],
                        method: interpolant.method,
                        drive: own.as_ref().unwrap_or(sample),
                    };
                    if !(is_valid && finish(reading, &mut window.rows[row - window.first])) {
                        left.push(row);
                    }
                }
            }
            reader.groups.clear();
        };
        let lines = lines
            .into_iter()
            .map(|line| (line, Some(outer.1(&line[0]))));
        for (line, shared) in lines.chain([(&scattered[..], None)]) {
            for group in line.chunks(LANES) {
                let across = shared.map_or_else(|| Block::padded(group, outer.1), Block::splat);
                reader.push(
                    group,
                    [Block::padded(group, inner.1), across],
                    shared.is_some(),
                );
                if reader.is_full() {
                    flush(&mut reader);
                }
            }
        }
        flush(&mut reader);
        left.sort();
        left
    }
}
