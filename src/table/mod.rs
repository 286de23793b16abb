//! Each command, written once for the shell and for Python. No promise of stability.
//!
//! A [`Table`] is a checked request: a command, a model, a grid of values and options. Running it
//! gives typed columns, a chunk of rows at a time and in order, and then warnings about their errors.

mod accuracy;
mod call;
mod chunks;
mod columns;
pub mod commands;
mod dimension;
mod grid;
mod pipeline;
mod request;
mod search;
pub mod settings;
mod values;

pub use call::Call;
pub use columns::{Column, Field, Kind, Points, Rows, padded_utf32};
pub use dimension::{Dimension, Role, locate};
pub use grid::{Grid, MOST_POINTS};
pub use values::{Values, constant, list_items};

use crate::{Error, Model, Options};
use commands::{Command, Solve};
use settings::Settings;

/// The most threads that a user may ask for: more than any machine has cores.
pub const MOST_THREADS: usize = 1024;

/// Whose user reads the messages.
#[derive(Clone, Copy, PartialEq)]
pub enum FrontEnd {
    Shell,
    Python,
}

impl FrontEnd {
    fn pick<T>(self, shell: T, python: T) -> T {
        if self == FrontEnd::Shell {
            shell
        } else {
            python
        }
    }
}

pub struct Table {
    pub command: &'static Command,
    pub model: Model,
    pub grid: Grid,
    /// Those of the command's columns that this request has.
    pub fields: Vec<Field>,
    /// The dimension of each of the model's parameters.
    parameters: Vec<usize>,
    settings: Settings,
    options: Options,
    front_end: FrontEnd,
}

/// Takes the next rows, and the fraction of the work that is done with them.
type Sink<'a, E> = &'a mut (dyn FnMut(Rows, f64) -> Result<(), E> + Send);

impl Table {
    /// What is accepted in the options, but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        self.options.warnings()
    }

    /// Where the column `name` stands.
    pub fn place(&self, name: &str) -> Option<usize> {
        self.fields.iter().position(|field| field.name == name)
    }

    /// Solves on rayon's current pool, and returns the warnings about the rows' errors.
    pub fn run<E: From<Error> + Send>(&self, sink: Sink<E>) -> Result<Vec<String>, E> {
        let (mut count, mut tallies) = (0, self.tallies());
        let sink = &mut |rows: Rows, done| {
            count += rows.points.len();
            self.tally(&rows, &mut tallies);
            sink(rows, done)
        };
        match self.command.solve {
            Solve::Search(_) => self.search(sink)?,
            _ => self.solve_in_chunks(sink)?,
        }
        Ok(tallies
            .iter()
            .filter_map(|t| self.warning(t, count))
            .collect())
    }
}
