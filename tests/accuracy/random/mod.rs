//! Random cases and their audit, for the property tests and for `benches/long_run.rs`.

pub mod audit;
pub mod cases;
