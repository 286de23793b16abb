//! Random cases and their audit, for the property tests and for `benches/long_run.rs`.

pub mod audit;
pub mod cases;
mod company;
pub mod drives;
mod dynamics;
mod expressions;
pub mod ledger;
mod resonances;
mod slow;
mod spectra;
pub mod trial;
mod waveforms;
