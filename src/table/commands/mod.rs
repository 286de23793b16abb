//! The commands. To add one, describe it in a file of its own and list it in [`ALL`].

mod average;
mod evolve;
mod gaps;
mod propagator;
mod spectrum;
pub mod stokes;
mod voros;

use std::ops::ControlFlow;

use super::accuracy::{self, Check};
use super::settings::{self, Form, Setting};
use super::{Call, Column, Field, Kind};
use crate::Error;

pub static ALL: &[Command] = &[
    spectrum::COMMAND,
    propagator::COMMAND,
    voros::COMMAND,
    stokes::COMMAND,
    gaps::COMMAND,
    evolve::COMMAND,
    average::COMMAND,
];

pub fn find(name: &str) -> Option<&'static Command> {
    ALL.iter().find(|command| command.name == name)
}

pub struct Command {
    pub name: &'static str,
    pub about: &'static str,
    /// What follows the model and its parameters in the help's example, and what that gives.
    pub example: [&'static str; 2],
    pub settings: &'static [Setting],
    /// Neighbours of one type may share an entry, with spaces between their names.
    columns: &'static [Field],
    /// Gives all of `columns`, in order.
    pub solve: Solve,
    pub(super) checks: &'static [Check],
    #[cfg(feature = "cli")]
    pub picture: Picture,
}

impl Command {
    pub fn fields(&self) -> impl Iterator<Item = Field> {
        let apart = |&entry: &Field| {
            entry
                .name
                .split(' ')
                .map(move |name| Field { name, ..entry })
        };
        self.columns.iter().flat_map(apart)
    }

    pub fn has_row_per_point(&self) -> bool {
        matches!(self.solve, Solve::Periods(_) | Solve::Times(_))
    }
}

type Columns = Result<Vec<Column>, Error>;
/// Takes the rows found next, and the fraction of the search that is done with them.
type Found<'a> = &'a mut dyn FnMut(Vec<Column>, f64) -> ControlFlow<()>;

/// What a command needs besides the parameters, and which points it is handed in one call.
#[derive(Clone, Copy)]
pub enum Solve {
    /// A period. It gives a row for each of many points.
    Periods(fn(&Call) -> Columns),
    /// A period and a time. It gives a row for each of many points that differ only in the time.
    Times(fn(&Call) -> Columns),
    /// A period only if an amplitude holds it. It gives a short table for one point.
    Point(fn(&Call) -> Columns),
    /// An interval of periods. It reports the rows of one point as they are found: at first none,
    /// once the limits are checked.
    Search(fn(&Call, Found) -> Result<(), Error>),
}

/// What `--plot` draws.
#[cfg(feature = "cli")]
pub enum Picture {
    /// These columns along one swept name, or this one over two, unless `--show` names others.
    Sweep(&'static [&'static str], &'static str),
    /// A figure of the only point.
    Point(fn(&Call) -> Result<crate::plot::Figure, Error>),
    Gaps,
}

const fn field(name: &'static str, kind: Kind) -> Field {
    Field {
        name,
        kind,
        only_with: None,
    }
}

const fn real(name: &'static str) -> Field {
    field(name, Kind::Real)
}

const METHOD: Field = field("method", Kind::Word("direct".len()));

/// Without `f0` the bound on the energies is `ħ error/T`, and needs no column.
const ENERGY_ERROR: Field = Field {
    only_with: Some(|model, _| model.has_trace()),
    ..real("energy_error")
};
