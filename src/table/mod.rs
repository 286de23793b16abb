//! Each command, written once for the shell and for Python. No promise of stability.
//!
//! A [`Table`] is a checked request: a command, a model, a grid of values and options. Running it
//! gives typed columns, a chunk of rows at a time and in order, and then warnings about their errors.

mod accuracy;
mod call;
mod chunks;
mod columns;
pub mod commands;
mod derivatives;
mod dimension;
mod fields;
mod grid;
mod pipeline;
mod request;
mod search;
pub mod settings;
mod stored;
mod tracking;
mod values;

pub use call::Call;
pub use columns::{Column, Points, Rows, padded_utf32};
pub use dimension::{Dimension, Role, locate};
pub use fields::{Declared, Field, Kind};
pub use grid::{Grid, MOST_POINTS};
pub use stored::{Stored, Storing};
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
    /// The columns of this request.
    pub fields: Vec<Field>,
    /// The dimension of each of the model's parameters. One that only the losses hold may have none.
    parameters: Vec<Option<usize>>,
    settings: Settings,
    options: Options,
    front_end: FrontEnd,
}

/// Takes the next rows, and the fraction of the work that is done with them.
type Sink<'a, E> = &'a mut (dyn FnMut(Rows, f64) -> Result<(), E> + Send);

impl Table {
    /// What is accepted in the request, but probably not meant.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.options.warnings();
        if self.model.is_pulse() && self.model.has_losses() {
            warnings.push("the losses are ignored: `pulse` reads the Hamiltonian alone".to_owned());
        }
        warnings
    }

    /// The name whose interval is searched. If it is a parameter, the first column holds its values.
    pub fn searched(&self) -> Option<&Dimension> {
        let searches = matches!(self.command.solve, Solve::Search(_));
        let mut given = self.grid.dimensions.iter();
        given.find(|d| searches && matches!(d.values, Values::Interval(..)))
    }

    /// Solves on rayon's current pool, and returns the warnings about the rows' errors.
    pub fn run<E: From<Error> + Send>(&self, sink: Sink<E>) -> Result<Vec<String>, E> {
        let (mut count, mut tallies) = (0, self.tallies());
        let mut tracking = self.tracking()?;
        let sink = &mut |mut rows: Rows, done| {
            tracking
                .iter_mut()
                .for_each(|lines| lines.follow(&mut rows));
            count += rows.points.len();
            self.tally(&rows, &mut tallies);
            rows.columns.truncate(self.fields.len());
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
