//! What is checked before any work, and how an error names its point.

use std::ops::ControlFlow;

use super::chunks::{LEAST_CHUNK, MOST_CHUNK};
use super::commands::{Command, Need, Solve};
use super::settings::Settings;
use super::{Dimension, FrontEnd, Grid, Points, Role, Table, Values, locate};
use crate::{Error, Model};

impl Table {
    /// `given` has the text of an option for its name, or nothing for the default.
    pub fn new(
        command: &'static Command,
        model: Model,
        mut grid: Grid,
        given: impl Fn(&str) -> Option<String>,
        front_end: FrontEnd,
    ) -> Result<Table, Error> {
        if model.is_pulse() && command.period != Need::Never {
            return Err(Error::InvalidArgument(format!(
                "the model has no period, which `{}` needs; use `pulse`, or leave out `#[pulse]`",
                command.name
            )));
        }
        for dimension in &mut grid.dimensions {
            dimension.role = Role::in_model(&model, &dimension.name);
        }
        let names: Vec<&str> = grid.dimensions.iter().map(|d| d.name.as_str()).collect();
        let settings = Settings::read(command.settings, given)?;
        let mut table = Table {
            parameters: locate(&model, &names, command.reads_losses)?,
            options: settings.options()?,
            settings,
            fields: Vec::new(),
            command,
            model,
            grid,
            front_end,
        };
        table.fields = table.list_fields();
        for dimension in &table.grid.dimensions {
            table.check_values(dimension)?;
        }
        table.check_period_and_times()?;
        table.tracking()?;
        if command.period != Need::Never {
            // With no point, so that none is blamed for a bad option.
            let (model, options) = (&table.model, &table.options);
            match &table.derivative_names()[..] {
                [] => drop(model.spectrum(&[], &[], options)?),
                names => drop(model.spectrum_derivatives(&[], &[], options, names)?),
            }
        }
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
        let (name, text) = (&given.name, &given.text);
        let searched = self
            .searched()
            .filter(|d| !matches!(d.role, Role::Hbar | Role::Time));
        let is_searched = searched.is_some_and(|d| d.name == *name);
        let is_crossed = given.role == Role::Time && self.command.period == Need::Never;
        let fault = match given.values {
            Values::Interval(low, high) if is_searched && low >= high => self.front_end.pick(
                format!("in `{name}={text}`: LO must be less than HI"),
                format!("`{name}` runs from {low} to {high}; give the lower end first"),
            ),
            Values::Interval(..) if !is_searched && !is_crossed => match searched {
                Some(Dimension { name: first, .. }) => format!(
                    "`{first}` and `{name}` are both intervals, and only one can be searched; give the other a value or a number of points, as in {name}={text}:100"
                ),
                None => {
                    format!("`{name}={text}` needs a number of points, as in {name}={text}:100")
                }
            },
            _ if given.role != Role::Frequency || self.grid.len == 0 => return Ok(()),
            _ => match given
                .values
                .bounds()
                .iter()
                .find(|&&w| !(w > 0.0 && w.is_finite()))
            {
                Some(w) => format!("the frequency {name} is {w}; it must be positive and finite"),
                None => return Ok(()),
            },
        };
        Err(Error::InvalidArgument(fault))
    }

    fn check_period_and_times(&self) -> Result<(), Error> {
        let (period, times) = (self.grid.period(), self.grid.find(Role::Time));
        let (command, pick) = (self.command, |shell, python| {
            self.front_end.pick(shell, python)
        });
        let finds_none = matches!(command.solve, Solve::Search(_)) && self.searched().is_none();
        let fault = match (period, times) {
            (None, _) if finds_none => pick(
                "give the periods to search, as in T=5:40, or a period and the interval of a parameter, as in T=6 eps=0:5",
                "give the two ends of the periods to search, as in T=(5, 40), or a period and the two ends of a parameter",
            ),
            _ if finds_none => pick(
                "a search takes an interval, with no count; write T=LO:HI, as in T=5:40, or the same for w or one parameter of the model (hbar is none)",
                "a search takes an interval; give its two ends, as in T=(5, 40), or the same for w or one parameter of the model (hbar is none)",
            ),
            (None, _) if command.period == Need::Always => pick(
                "give the period, as in T=20, or the angular frequency, as in w=0.3",
                "the period is missing; give T= or w=",
            ),
            (_, None) if command.times == Need::Always => pick(
                "give the times, as in t=0:100:500",
                "the times are missing; give t=",
            ),
            (None, _) if command.period == Need::Sometimes && self.model.holds_period() => {
                "the model has `w` or `T` in an amplitude, so give the period, as in T=20"
            }
            (_, Some(_)) if command.times == Need::Never => {
                "only `evolve`, `steady` and `pulse` take times `t`; the period is a capital `T`"
            }
            _ => return Ok(()),
        };
        Err(Error::InvalidArgument(fault.to_owned()))
    }

    /// Tests a point against the limits, with as little work as can be.
    fn check(&self, point: usize) -> Result<(), Error> {
        let call = self.call(Points::Run(point..point + 1));
        let has_times = self.grid.find(Role::Time).is_some();
        match (self.command.solve, call.period()) {
            (Solve::Search(search), _) => match search(&call, &mut |_, _| ControlFlow::Break(())) {
                Err(Error::Interrupted) => Ok(()),
                outcome => outcome,
            },
            // The limit on times shows only in solving, which a long run can afford.
            (Solve::Rows(solve), _) if has_times && self.grid.len > MOST_CHUNK => {
                solve(&call).map(drop)
            }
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
