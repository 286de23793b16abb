//! The command line and its plots, as a user meets them.

#[path = "../common/mod.rs"]
mod common;

mod accuracy;
mod chunks;
mod commands;
mod compiled;
mod figures;
#[cfg(unix)]
mod files;
mod formats;
mod grids;
mod lines;
mod losses;
#[cfg(unix)]
mod manual;
mod mistakes;
#[cfg(unix)]
mod permissions;
mod points;
mod program;
mod refusals;
mod sweeps;
