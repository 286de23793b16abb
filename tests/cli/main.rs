//! The command line and its plots, as a user meets them.

mod figures;
#[cfg(unix)]
mod files;
mod grids;
mod program;
