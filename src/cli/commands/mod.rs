//! The commands. To add one, describe it in a [`Command`] and list that in [`ALL`].

mod average;
mod evolve;
mod explain;
mod gaps;
mod propagator;
mod spectrum;
mod stokes;
mod sweep;
mod voros;

use clap::{Arg, ArgAction};

use super::arguments::{choice, option};
use super::failure::Failure;
use super::job::Job;
use super::table::Kind;

pub(super) static ALL: &[Command] = &[
    spectrum::COMMAND,
    propagator::COMMAND,
    voros::COMMAND,
    stokes::COMMAND,
    gaps::COMMAND,
    evolve::COMMAND,
    average::COMMAND,
    explain::COMMAND,
];

pub(super) struct Command {
    pub(super) name: &'static str,
    pub(super) about: &'static str,
    /// What follows the model and its parameters in the help's example.
    pub(super) example: &'static str,
    pub(super) example_gives: &'static str,
    pub(super) needs: Needs,
    pub(super) columns: &'static [(&'static str, Kind)],
    /// Its options, beyond those that all commands share.
    pub(super) options: fn() -> Vec<Arg>,
    /// The shared options that its help leaves out.
    pub(super) ignores: &'static [&'static str],
    pub(super) run: fn(&Job) -> Result<(), Failure>,
}

/// What a command must be given.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Needs {
    /// Periods. It gives one row a point.
    Periods,
    /// Periods and times. It gives one row a point.
    Times,
    /// An interval of periods.
    Interval,
    /// No period, unless the model has one in an amplitude.
    Parameters,
    /// The model alone.
    Nothing,
}

const METHOD: (&str, Kind) = ("method", Kind::Word(6));

const fn real(name: &'static str) -> (&'static str, Kind) {
    (name, Kind::Real)
}

fn table_options() -> Vec<Arg> {
    let help = "The table's format [default: the extension of --output, else csv]";
    vec![choice(
        option("format", "FORMAT", help),
        &["csv", "json", "npy"],
    )]
}

fn sweep_options() -> Vec<Arg> {
    let show = option(
        "show",
        "COLUMNS",
        "The columns that --plot draws, with commas between",
    )
    .action(ArgAction::Append)
    .value_delimiter(',')
    .requires("plot");
    [table_options(), vec![show]].concat()
}
