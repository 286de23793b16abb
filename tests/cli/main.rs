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
#[cfg(unix)]
mod manual;
mod mistakes;
#[cfg(unix)]
mod permissions;
mod program;
mod refusals;
