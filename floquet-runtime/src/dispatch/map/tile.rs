//! The rectangle of values that some rows of a map span.

use crate::math::ball::ROUNDING;
use crate::math::chebyshev::NODE_ROUNDING;
use crate::math::region::{Dependence, Region};

/// Rows of parameter values, each with its period. The period counts as the last column.
#[derive(Clone, Copy)]
pub(crate) struct Points<'a> {
    pub(crate) parameters: &'a [f64],
    /// How many values a row has.
    pub(crate) width: usize,
    /// The distance between rows: 0 if all share their values.
    pub(crate) stride: usize,
    pub(crate) periods: &'a [f64],
}

impl<'a> Points<'a> {
    pub(crate) fn values(&self, row: usize) -> &'a [f64] {
        &self.parameters[row * self.stride..][..self.width]
    }

    /// A column, as a function of the row.
    #[inline]
    pub(super) fn column(&self, column: usize) -> impl Fn(&usize) -> f64 + Copy + use<'a> {
        let (values, stride) = match column == self.width {
            true => (self.periods, 1),
            false => (&self.parameters[column..], self.stride),
        };
        move |row| values[row * stride]
    }

    /// The columns that vary among `rows`, the fastest first. `None` if a value is not valid.
    pub(super) fn axes(&self, rows: &[usize]) -> Option<Vec<Axis>> {
        let mut axes = Vec::new();
        for column in 0..=self.width {
            let is_period = column == self.width;
            let rows = match self.stride == 0 && !is_period {
                true => &rows[..1],
                false => rows,
            };
            let value = self.column(column);
            let (mut runs, mut last) = (1, value(&rows[0]));
            let (mut low, mut high, mut total) = (last, last, last.abs());
            for x in rows.iter().map(value) {
                if x != last {
                    (runs, last, total) = (runs + 1, x, total + x.abs());
                    low = if x < low { x } else { low };
                    high = if x > high { x } else { high };
                }
            }
            if !total.is_finite() || (is_period && low <= 0.0) {
                return None;
            }
            axes.extend((runs > 1).then(|| Axis::new(column, (low, high), runs, total)));
        }
        axes.sort_by_key(|axis| std::cmp::Reverse(axis.runs));
        Some(axes)
    }
}

/// The values `centre + half · t` of one column, for `t` in `[−1, 1]`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Axis {
    pub(super) column: usize,
    pub(crate) low: f64,
    pub(crate) centre: f64,
    pub(crate) half: f64,
    /// Into how many runs of one value the rows fall.
    pub(crate) runs: usize,
    /// Their mean size, over about that of evenly spaced values. Far below 1 on a logarithmic scale.
    pub(crate) evenness: f64,
}

impl Axis {
    fn new(column: usize, (low, high): (f64, f64), runs: usize, total: f64) -> Axis {
        let centre = 0.5 * low + 0.5 * high;
        let half = (high - centre).max(centre - low).next_up();
        Axis {
            column,
            low,
            centre,
            half: half.max(f64::MIN_POSITIVE),
            runs,
            evenness: (total / runs as f64 / centre.abs().max(half / 2.0)).min(1.0),
        }
    }

    /// The values within `reach` half-widths of the centre, and `height` of them off the real axis.
    pub(super) fn region(&self, reach: f64, height: f64) -> Region {
        let dependence = match height {
            0.0 => Dependence::None,
            _ => Dependence::Affine,
        };
        let unit = Region::new(-reach, reach, height, dependence);
        Region::real(self.centre, self.centre) + Region::real(self.half, self.half) * unit
    }

    /// A bound on the error in `t` of a node, whose value is rounded once more.
    pub(super) fn node_rounding(&self) -> f64 {
        NODE_ROUNDING + ROUNDING * (1.0 + self.centre.abs() / self.half)
    }
}

/// Rows in which one column varies, or two.
pub(crate) struct Tile {
    /// The inner axis, which varies faster, and any outer one.
    pub(crate) axes: Vec<Axis>,
    /// The values of one of the rows, and its period.
    pub(super) values: Vec<f64>,
    pub(crate) count: usize,
}

impl Tile {
    /// Which axis is that of the period.
    pub(crate) fn period_axis(&self) -> Option<usize> {
        let last = self.values.len() - 1;
        self.axes.iter().position(|axis| axis.column == last)
    }

    /// How many runs of rows differ along the inner axis alone.
    pub(crate) fn lines(&self) -> usize {
        self.axes.get(1).map_or(1, |outer| outer.runs)
    }

    /// Moves `values` to a point of the tile.
    pub(super) fn place(&self, point: [f64; 2], values: &mut [f64]) {
        for (axis, t) in self.axes.iter().zip(point) {
            values[axis.column] = axis.half.mul_add(t, axis.centre);
        }
    }
}
