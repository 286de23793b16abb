//! The points that a command runs over, numbered from 0.

use std::collections::BTreeSet;

use super::{Dimension, Role};
use crate::Error;

/// The documented limit: the table of so many points fills about 100 GB.
pub const MOST_POINTS: usize = 1_000_000_000;
/// With more swept names than this, only 2⁸ of a grid's corners are checked beforehand.
const FULLY_CHECKED_NAMES: usize = 8;

/// Dimensions with different strides span a lattice; those with the same one vary together.
pub struct Grid {
    pub dimensions: Vec<Dimension>,
    /// The lengths of its axes, the last of which varies fastest.
    pub shape: Vec<usize>,
    pub len: usize,
}

impl Grid {
    /// Every combination of the values, the last name varying fastest. The columns of a file of points
    /// stand side by side, and make one axis.
    pub fn product(mut dimensions: Vec<Dimension>) -> Result<Grid, Error> {
        let (mut len, mut shape) = (1_usize, Vec::new());
        let mut size = 1.0;
        let together = |a: &Dimension, b: &Dimension| a.values.is_stored() && b.values.is_stored();
        for axis in dimensions.chunk_by_mut(together).rev() {
            axis.iter_mut().for_each(|dimension| dimension.stride = len);
            let values = &axis[0].values;
            (len, size) = (len.saturating_mul(values.len()), size * values.len() as f64);
            shape.extend(values.is_swept().then(|| values.len()));
        }
        if len > MOST_POINTS {
            return Err(Error::Limit(format!(
                "the grid has {size:e} points, and the limit is 1e9 grid points; lower a COUNT"
            )));
        }
        shape.reverse();
        Ok(Grid {
            dimensions,
            shape,
            len,
        })
    }

    pub fn find(&self, role: Role) -> Option<&Dimension> {
        self.dimensions.iter().find(|d| d.role == role)
    }

    /// `T` or `w`.
    pub fn period(&self) -> Option<&Dimension> {
        self.dimensions.iter().find(|d| d.role.sets_period())
    }

    pub(super) fn hbar(&self, point: usize) -> f64 {
        self.find(Role::Hbar).map_or(1.0, |hbar| hbar.at(point))
    }

    pub fn swept(&self) -> impl Iterator<Item = &Dimension> {
        self.dimensions.iter().filter(|d| d.values.is_swept())
    }

    /// The points at which names have their extremes, alone and together. Most limits are passed
    /// there first.
    pub(super) fn corners(&self) -> BTreeSet<usize> {
        let offsets = |d: &Dimension| d.values.extremes().map(|index| index * d.stride);
        let offsets: Vec<[usize; 2]> = self.swept().map(offsets).collect();
        let corner = |bits: usize| {
            let chosen =
                |(name, ends): (usize, &[usize; 2])| ends[bits >> (name % FULLY_CHECKED_NAMES) & 1];
            // Where names vary together the sum is no corner, but it is a point all the same.
            offsets.iter().enumerate().map(chosen).sum::<usize>() % self.len
        };
        let corners = (0..1 << offsets.len().min(FULLY_CHECKED_NAMES)).map(corner);
        corners.chain(offsets.concat()).collect()
    }
}
