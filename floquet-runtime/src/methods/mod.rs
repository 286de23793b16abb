//! The three ways to a propagator: `direct` steps, `leap`s and exact `wkb`.
//!
//! Each owns its scratch memory, says how much work a task would take, and gives its result with a
//! bound. None chooses between methods, and none knows another, but that leaps take direct steps.

pub(crate) mod direct;
pub(crate) mod leap;
pub(crate) mod strip;
pub(crate) mod wkb;
