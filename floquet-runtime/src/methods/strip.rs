//! A few blocks of periods that are read off one prepared series or polynomial together.

use crate::math::quaternion::{Quaternion, dot};
use crate::math::simd::*;
use crate::methods::Estimate;

/// The most blocks in a strip.
pub(crate) const BLOCKS: usize = 8;
/// The most periods in a strip.
pub(crate) const LENGTH: usize = BLOCKS * LANES;

/// Eight slownesses, and the results there.
#[derive(Clone, Copy, Default)]
pub(crate) struct Point {
    pub(crate) x: Block,
    /// `1/x`.
    pub(crate) h: Block,
    pub(crate) u: Quaternion<Block>,
    pub(crate) theta: Block,
    pub(crate) error: Block,
}

impl Point {
    #[inline]
    pub(crate) fn estimate(&self, lane: usize) -> Estimate {
        Estimate {
            u: self.u.lane(lane),
            error: self.error.0[lane],
        }
    }
}

/// Fills in `θ` from `u`.
pub(crate) fn find_angles(level: Level, points: &mut [Point]) {
    vectorised!(level, simd => {
        for point in points {
            let u = point.u.load(simd);
            point.theta = Block::store(math::atan2(dot(u.vector(), u.vector()).sqrt(), u.0[0]));
        }
    });
}
