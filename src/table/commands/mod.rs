//! The commands. To add one, describe it in a file of its own and list it in [`ALL`].

mod average;
mod evolve;
mod gaps;
mod lines;
mod propagator;
mod pulse;
mod rates;
mod spectrum;
mod steady;
pub mod stokes;
mod voros;

use std::ops::ControlFlow;

use super::accuracy::{self, Check};
use super::derivatives::{self, DERIVATIVE};
use super::settings::{self, Form, Setting};
use super::{Call, Column, Declared, Kind, Role, Table};
use crate::Error;

pub static ALL: &[Command] = &[
    spectrum::COMMAND,
    propagator::COMMAND,
    voros::COMMAND,
    stokes::COMMAND,
    gaps::COMMAND,
    evolve::COMMAND,
    average::COMMAND,
    lines::SIDEBANDS,
    lines::TRANSITIONS,
    steady::COMMAND,
    rates::COMMAND,
    pulse::COMMAND,
];

pub fn find(name: &str) -> Option<&'static Command> {
    ALL.iter().find(|command| command.name == name)
}

pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    /// What follows the model and its parameters in the help's example, and what that gives.
    pub example: [&'static str; 2],
    /// What the example adds to the model.
    pub example_losses: &'static str,
    pub settings: &'static [Setting],
    pub columns: &'static [Declared],
    /// The results that have derivatives.
    pub differentiated: &'static [&'static str],
    pub period: Need,
    pub times: Need,
    /// Otherwise a parameter that only the losses hold needs no value.
    pub reads_losses: bool,
    /// Gives the request's columns in order, and then perhaps one of flags for its checks.
    pub solve: Solve,
    pub(super) checks: &'static [Check],
    #[cfg(feature = "cli")]
    pub picture: Picture,
}

/// What a command has unless it says otherwise: that of one that reads `H` alone, at a period.
const USUAL: Command = Command {
    settings: settings::SOLVER,
    differentiated: &[],
    checks: &[accuracy::ERROR],
    ..spectrum::COMMAND
};

/// Those of the solver, and `derivative`.
const WITH_DERIVATIVE: &[Setting] = &[
    DERIVATIVE,
    settings::TOLERANCE,
    settings::METHOD,
    settings::ORDER,
    settings::RESUM,
];

impl Command {
    pub fn has_row_per_point(&self) -> bool {
        matches!(self.solve, Solve::Rows(_))
    }
}

/// Whether a command takes a period, or times.
#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    Always,
    /// Times may be left out, and so may the period unless an amplitude holds it.
    Sometimes,
    Never,
}

type Columns = Result<Vec<Column>, Error>;
/// Takes the rows found next, and the fraction of the search that is done with them.
type Found<'a> = &'a mut dyn FnMut(Vec<Column>, f64) -> ControlFlow<()>;

/// Which points a command is handed in one call.
#[derive(Clone, Copy)]
pub enum Solve {
    /// It gives a row for each of many points. If there are times, the points differ only in those.
    Rows(fn(&Call) -> Columns),
    /// It gives a table for one point.
    Point(fn(&Call) -> Columns),
    /// It searches an interval, and reports the rows of one point as they are found: at first none,
    /// once the limits are checked.
    Search(fn(&Call, Found) -> Result<(), Error>),
}

/// What `--plot` draws.
#[cfg(feature = "cli")]
pub enum Picture {
    /// These columns along one swept name, or this one over two, unless `--show` names others.
    Sweep(&'static [&'static str], &'static str),
    /// Spectral lines: the column `energy`, with this one as their strength.
    Lines(&'static str),
    /// A figure of the only point.
    Point(fn(&Call) -> Result<crate::plot::Figure, Error>),
    Gaps,
}

const fn field(names: &'static str, kind: Kind) -> Declared {
    Declared {
        names,
        kind,
        only_with: None,
    }
}

const fn real(names: &'static str) -> Declared {
    field(names, Kind::Real)
}

const fn real_if(names: &'static str, applies: fn(&Table) -> bool) -> Declared {
    Declared {
        only_with: Some(applies),
        ..real(names)
    }
}

const METHOD: Declared = field("method", Kind::Word("direct".len()));

/// Without `f0` the bound on the energies is `ħ error/T`, and needs no column.
const ENERGY_ERROR: Declared = real_if("energy_error", |table| table.model.has_trace());
