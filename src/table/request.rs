//! What is checked before any work, and how an error names its point.

use std::ops::ControlFlow;

use super::chunks::{LEAST_CHUNK, MOST_CHUNK};
use super::commands::{Command, Solve};
use super::settings::Settings;
use super::{Dimension, FrontEnd, Grid, Points, Role, Table, Values, locate};
use crate::{Error, Model};

impl Table {
    /// `given` has the text of an option for its name, or nothing for the default.
    pub fn new<'a>(
        command: &'static Command,
        model: Model,
        grid: Grid,
        given: impl Fn(&str) -> Option<&'a str>,
        front_end: FrontEnd,
    ) -> Result<Table, Error> {
        let names: Vec<&str> = grid.dimensions.iter().map(|d| d.name.as_str()).collect();
        let settings = Settings::read(command.settings, given)?;
        let table = Table {
            parameters: locate(&model, &names)?,
            options: settings.options()?,
            settings,
            fields: command
                .fields()
                .filter(|f| f.applies(&model, &grid))
                .collect(),
            command,
            model,
            grid,
            front_end,
        };
        for dimension in &table.grid.dimensions {
            table.check_values(dimension)?;
        }
        table.check_period_and_times()?;
        // With no point, so that none is blamed for a bad option.
        table.model.spectrum(&[], &[], &table.options)?;
        // Python's small calls come in loops, and fail soon enough by themselves.
        let small = usize::from(command.has_row_per_point()) * LEAST_CHUNK;
        if table.grid.len > front_end.pick(0, small.max(1)) {
            for point in table.grid.corners() {
                table.check(point).map_err(|e| table.blame(point, e))?;
            }
        }
        Ok(table)
    }

    fn check_values(&self, given: &Dimension) -> Result<(), Error> {
        let (name, text, command) = (&given.name, &given.text, self.command.name);
        let searched = matches!(self.command.solve, Solve::Search(_)) && given.role.sets_period();
        let fault = match given.values {
            Values::Interval(low, high) if searched && low >= high => self.front_end.pick(
                format!("in `{name}={text}`: LO must be less than HI"),
                format!("`{name}` runs from {low} to {high}; give the lower end first"),
            ),
            Values::Interval(..) if !searched => {
                format!("`{name}={text}` needs a number of points, as in {name}={text}:100")
            }
            Values::One(_) | Values::List(_) | Values::Range { .. } if searched => self.front_end.pick(
                format!("`{command}` searches an interval and takes no count; write {name}=LO:HI, as in {name}=5:40"),
                format!("`{command}` searches an interval; give its two ends, as in {name}=(5, 40)"),
            ),
            _ if given.role != Role::Frequency || self.grid.len == 0 => return Ok(()),
            _ => match given.values.bounds().iter().find(|&&w| !(w > 0.0 && w.is_finite())) {
                Some(w) => format!("the frequency {name} is {w}; it must be positive and finite"),
                None => return Ok(()),
            },
        };
        Err(Error::InvalidArgument(fault))
    }

    fn check_period_and_times(&self) -> Result<(), Error> {
        let (period, times) = (self.grid.period(), self.grid.find(Role::Time));
        let fault = match (self.command.solve, period, times) {
            (Solve::Periods(_) | Solve::Times(_), None, _) => self.front_end.pick(
                "give the period, as in T=20, or the angular frequency, as in w=0.3",
                "the period is missing; give T= or w=",
            ),
            (Solve::Times(_), _, None) => self.front_end.pick(
                "give the times, as in t=0:100:500",
                "the times are missing; give t=",
            ),
            (Solve::Search(_), None, _) => self.front_end.pick(
                "give the periods to search, as in T=5:40",
                "give the two ends of the periods to search, as in T=(5, 40)",
            ),
            (_, None, _) if self.model.holds_period() => {
                "the model has `w` or `T` in an amplitude, so give the period, as in T=20"
            }
            (Solve::Times(_), ..) | (.., None) => return Ok(()),
            _ => "only `evolve` takes times `t`; the period is a capital `T`",
        };
        Err(Error::InvalidArgument(fault.to_owned()))
    }

    /// Tests a point against the limits, with as little work as can be.
    fn check(&self, point: usize) -> Result<(), Error> {
        let call = self.call(Points::Run(point..point + 1));
        match (self.command.solve, call.period()) {
            (Solve::Search(search), _) => match search(&call, &mut |_, _| ControlFlow::Break(())) {
                Err(Error::Interrupted) => Ok(()),
                outcome => outcome,
            },
            // The limit on times shows only in solving, which a long run can afford.
            (Solve::Times(solve), _) if self.grid.len > MOST_CHUNK => solve(&call).map(drop),
            (_, Some(period)) => self.model.check(&call.parameters(), period, &call.options),
            (_, None) => call.solver().map(drop),
        }
    }

    /// Says at which point of a sweep the error arose.
    pub(super) fn blame(&self, point: usize, error: Error) -> Error {
        let number = |value: f64| format!("{value:?}").to_lowercase();
        let equation = |d: &Dimension| format!("{}={}", d.name, number(d.at(point)));
        let place: Vec<_> = self.grid.swept().map(equation).collect();
        if place.is_empty() {
            return error;
        }
        Error::InvalidArgument(self.front_end.pick(
            format!("at {}: {error}", place.join(" ")),
            format!("{error} (at {})", place.join(", ")),
        ))
    }
}
