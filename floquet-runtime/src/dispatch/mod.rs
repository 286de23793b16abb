//! From many points to their rows of results.
//!
//! `choice` decides which method serves which points, and nothing else does. The rest carries that
//! out: for the periods of one drive (`routes`, `band`, `sweep`), for many drives (`batch`) and by interpolation
//! between points (`map`), in `jobs` on rayon's threads, each with its `workspace`. Each `row` goes straight into the
//! `columns` of the `results`.

pub(crate) mod band;
pub(crate) mod batch;
mod carrier;
pub(crate) mod choice;
pub(crate) mod columns;
pub(crate) mod damped;
pub(crate) mod gradient;
pub(crate) mod jobs;
mod lane_slopes;
mod lanes;
pub(crate) mod map;
mod piecewise;
pub(crate) mod results;
pub(crate) mod routes;
pub(crate) mod row;
mod stepped;
pub(crate) mod sweep;
pub(crate) mod workspace;
