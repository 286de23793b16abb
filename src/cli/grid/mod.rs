//! The points that a command runs over, numbered with the last name varying fastest.

mod dimension;

pub(super) use dimension::{Dimension, Role};

use super::commands::Needs;
use super::failure::{Failure, refuse};
use super::job::Job;
use super::values::{MOST_POINTS, Values};
use crate::{Error, Options, Solver};

/// A grid with more than this many swept names has only some of its corners checked beforehand.
const FULLY_CHECKED_NAMES: usize = 8;

pub(super) struct Grid<'a> {
    job: &'a Job<'a>,
    dimensions: Vec<Dimension>,
    /// The dimension of each of the model's parameters.
    parameters: Vec<usize>,
    pub(super) len: usize,
}

impl<'a> Grid<'a> {
    /// Reads the job's values, and checks them against its command and its model.
    pub(super) fn new(job: &'a Job<'a>) -> Result<Grid<'a>, Failure> {
        let words = job.words("values").into_iter();
        let mut dimensions = words.map(Dimension::parse).collect::<Result<Vec<_>, _>>()?;
        let mut len = 1usize;
        for dimension in dimensions.iter_mut().rev() {
            dimension.stride = len;
            len = len.saturating_mul(dimension.values.len());
        }
        if len > MOST_POINTS {
            let size: f64 = dimensions.iter().map(|d| d.values.len() as f64).product();
            refuse!(
                "the grid has {size:e} points, and the limit is 1e9 grid points; lower a COUNT"
            );
        }
        let (places, names): (Vec<usize>, Vec<&str>) = (dimensions.iter().enumerate())
            .filter(|(_, dimension)| dimension.role == Role::Parameter)
            .map(|(place, dimension)| (place, dimension.name.as_str()))
            .unzip();
        let parameters = job
            .model
            .locate(&names)?
            .iter()
            .map(|&i| places[i])
            .collect();
        let grid = Grid {
            job,
            dimensions,
            parameters,
            len,
        };
        grid.check_repeats()?;
        grid.check_needs()?;
        grid.check_corners(|parameters, period, options| match period {
            Some(period) => job.model.check(parameters, period, &options),
            None => grid.solver_with(parameters, options).map(drop),
        })?;
        Ok(grid)
    }

    fn check_repeats(&self) -> Result<(), Failure> {
        for (place, second) in self.dimensions.iter().enumerate() {
            for first in self.dimensions[..place]
                .iter()
                .filter(|d| d.role != Role::Parameter)
            {
                if first.role == second.role {
                    refuse!("`{}` is given twice; give it once", second.name);
                } else if first.sets_period() && second.sets_period() {
                    refuse!(
                        "give `{}` or `{}`, not both: w = 2π/T",
                        first.name,
                        second.name
                    );
                }
            }
        }
        Ok(())
    }

    fn check_needs(&self) -> Result<(), Failure> {
        let (command, needs) = (self.job.command.name, self.job.command.needs);
        for dimension in &self.dimensions {
            let Dimension { name, text, .. } = dimension;
            let searched = needs == Needs::Interval && dimension.sets_period();
            match dimension.values {
                Values::Interval(low, high) if searched && low >= high => {
                    refuse!("in `{name}={text}`: LO must be less than HI")
                }
                Values::Interval(..) if searched => {}
                Values::Interval(..) => {
                    refuse!("`{name}={text}` needs a number of points, as in {name}={text}:100")
                }
                _ if searched => refuse!(
                    "`{command}` searches an interval and takes no count; write {name}=LO:HI, as in {name}=5:40"
                ),
                _ => {}
            }
        }
        match (needs, self.period(), self.find(Role::Time)) {
            (Needs::Times, _, None) => refuse!("give the times, as in t=0:100:500"),
            (Needs::Times, Some(_), _) => Ok(()),
            (Needs::Periods | Needs::Times, None, _) => {
                refuse!("give the period, as in T=20, or the angular frequency, as in w=0.3")
            }
            (Needs::Interval, None, _) => refuse!("give the periods to search, as in T=5:40"),
            (Needs::Parameters, None, _) if self.job.model.holds_period() => {
                refuse!("the model has `w` or `T` in an amplitude, so give the period, as in T=20")
            }
            (_, _, Some(_)) => refuse!("only `evolve` takes times `t`; the period is `T`"),
            _ => Ok(()),
        }
    }

    /// Most limits are passed first at a corner, so most bad grids are refused before any output.
    fn check_corners(
        &self,
        check: impl Fn(&[f64], Option<f64>, Options) -> Result<(), Error>,
    ) -> Result<(), Failure> {
        let bounds: Vec<_> = self.dimensions.iter().map(|d| d.values.bounds()).collect();
        let wide: Vec<_> = (0..bounds.len())
            .filter(|&i| bounds[i][0] < bounds[i][1])
            .collect();
        let mut values: Vec<f64> = bounds.iter().map(|ends| ends[0]).collect();
        for corner in 0..1usize << wide.len().min(FULLY_CHECKED_NAMES) {
            for (bit, &place) in wide.iter().enumerate() {
                values[place] = bounds[place][(corner >> (bit % FULLY_CHECKED_NAMES)) & 1];
            }
            let (parameters, period, options) = self.unpack(&values);
            check(&parameters, period, options).map_err(|e| self.blame_values(&values, e))?;
        }
        Ok(())
    }

    /// Puts the solver at each corner to a command's own check.
    pub(super) fn check_solvers(
        &self,
        check: impl Fn(&Solver) -> Result<(), Error>,
    ) -> Result<(), Failure> {
        self.check_corners(|parameters, _, options| check(&self.solver_with(parameters, options)?))
    }

    pub(super) fn find(&self, role: Role) -> Option<&Dimension> {
        self.dimensions.iter().find(|d| d.role == role)
    }

    /// `T` or `w`.
    pub(super) fn period(&self) -> Option<&Dimension> {
        self.dimensions.iter().find(|d| d.sets_period())
    }

    pub(super) fn swept(&self) -> impl Iterator<Item = &Dimension> {
        self.dimensions.iter().filter(|d| d.values.is_swept())
    }

    /// The dimensions that a plot must show, if there are no more than `most`.
    pub(super) fn plotted(&self, most: usize) -> Result<Vec<&Dimension>, Failure> {
        let varying: Vec<_> = self.swept().filter(|d| d.values.len() > 1).collect();
        if varying.len() > most {
            let names: Vec<&str> = varying.iter().map(|d| d.name.as_str()).collect();
            refuse!(
                "a plot of `{}` has room for {}, and these are swept: {}; give {} of them a single value, or leave out --plot",
                self.job.command.name,
                ["no swept name", "one swept name", "two swept names"][most],
                names.join(", "),
                names.len() - most
            );
        }
        Ok(varying)
    }

    /// The model, and under it the values that do not vary and the options that shape the result.
    pub(super) fn title(&self) -> String {
        let fixed = self
            .dimensions
            .iter()
            .filter(|d| matches!(d.values, Values::One(_)));
        let fixed: Vec<_> = fixed
            .map(|d| format!("{} = {}", d.name, d.text))
            .chain(self.job.settings())
            .collect();
        format!("{}\n{}", self.job.model_line(), fixed.join(",  "))
    }

    /// A row for each point, in the model's order.
    pub(super) fn parameters(&self, points: &[usize]) -> Vec<f64> {
        let width = self.parameters.len();
        let mut rows = vec![0.0; width * points.len()];
        for (column, &place) in self.parameters.iter().enumerate() {
            for (row, value) in rows
                .chunks_exact_mut(width)
                .zip(self.dimensions[place].along(points))
            {
                row[column] = value;
            }
        }
        rows
    }

    pub(super) fn periods(&self, points: &[usize]) -> Vec<f64> {
        let periods = |d: &Dimension| d.along(points).map(|value| d.period(value)).collect();
        self.period().map_or_else(Vec::new, periods)
    }

    /// The shortest and the longest period.
    pub(super) fn period_bounds(&self) -> Option<[f64; 2]> {
        let dimension = self.period()?;
        let [a, b] = dimension
            .values
            .bounds()
            .map(|value| dimension.period(value));
        Some([a.min(b), a.max(b)])
    }

    pub(super) fn options(&self, point: usize) -> Options {
        self.unpack(&self.values(point)).2
    }

    /// The solver at a point, and the period there.
    pub(super) fn solver(&self, point: usize) -> Result<(Solver, Option<f64>), Error> {
        let (parameters, period, options) = self.unpack(&self.values(point));
        Ok((self.solver_with(&parameters, options)?, period))
    }

    fn solver_with(&self, parameters: &[f64], options: Options) -> Result<Solver, Error> {
        Solver::with_options(self.job.model.with_values(parameters)?, options)
    }

    fn values(&self, point: usize) -> Vec<f64> {
        self.dimensions.iter().map(|d| d.at(point)).collect()
    }

    /// From a value for each dimension to the parameters, the period and the options.
    fn unpack(&self, values: &[f64]) -> (Vec<f64>, Option<f64>, Options) {
        let (mut period, mut options) = (None, self.job.options);
        for (dimension, &value) in self.dimensions.iter().zip(values) {
            if dimension.sets_period() {
                period = Some(dimension.period(value));
            } else if dimension.role == Role::Hbar {
                options.hbar = value;
            }
        }
        let parameters = self.parameters.iter().map(|&place| values[place]);
        (parameters.collect(), period, options)
    }

    /// Says at which point of a sweep the error arose.
    pub(super) fn blame(&self, point: usize, error: Error) -> Failure {
        self.blame_values(&self.values(point), error)
    }

    fn blame_values(&self, values: &[f64], error: Error) -> Failure {
        let place: Vec<_> = (self.dimensions.iter().zip(values))
            .filter(|(dimension, _)| dimension.values.is_swept())
            .map(|(dimension, value)| format!("{}={value:?}", dimension.name))
            .collect();
        if place.is_empty() || matches!(error, Error::InvalidArgument(_)) {
            return error.into();
        }
        Failure::Input(format!("at {}: {error}", place.join(" ")))
    }
}
