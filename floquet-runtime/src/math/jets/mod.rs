//! The implementations of [`Jets`](crate::model::program::Jets): real or complex lanes, and balls.

mod balls;
mod kernels;
mod lanes;
mod number;

pub(crate) use balls::BallJets;
pub(crate) use kernels::RECIPROCAL;
pub(crate) use lanes::LaneJets;
pub(crate) use number::{ComplexBlock, Points};
