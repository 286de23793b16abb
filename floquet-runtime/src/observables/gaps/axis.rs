//! What a search runs along: the period, or one parameter at a fixed period. A *place* is a value of that.

use std::sync::Arc;

use crate::dispatch::batch::Batch;
use crate::dispatch::row::{Row, Rows};
use crate::math::region::{Dependence, Region};
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::model::program::{Ball, Program};
use crate::solver::Prepared;
use crate::{Error, Options, Solver};

#[derive(Clone, Copy)]
pub(super) struct Axis<'a> {
    pub(super) solver: &'a Solver,
    /// The index of the parameter, and the period.
    parameter: Option<(usize, f64)>,
}

impl<'a> Axis<'a> {
    pub(super) fn of_period(
        solver: &'a Solver,
        shortest: f64,
        longest: f64,
    ) -> Result<Self, Error> {
        check_period(shortest)?;
        check_period(longest)?;
        if shortest > longest {
            return Err(Error::InvalidArgument(format!(
                "the range of periods runs backwards, from {shortest} to {longest}; give the shorter period first"
            )));
        }
        Ok(Axis {
            solver,
            parameter: None,
        })
    }

    pub(super) fn of_parameter(
        solver: &'a Solver,
        name: &str,
        [low, high]: [f64; 2],
        period: f64,
    ) -> Result<Self, Error> {
        check_period(period)?;
        let model = &solver.hamiltonian.model;
        let Some(index) = model.parameters().iter().position(|known| *known == name) else {
            return Err(match name {
                "T" | "w" => Error::Parameters(format!(
                    "`{name}` is no parameter of the model; use `gaps` to search along the period"
                )),
                _ => model
                    .locate(&[name], false)
                    .expect_err("the name is unknown"),
            });
        };
        if !((high - low).is_finite() && low <= high) {
            return Err(Error::InvalidArgument(format!(
                "the range of `{name}` runs from {low} to {high}; give two finite values, the lower first"
            )));
        }
        Ok(Axis {
            solver,
            parameter: Some((index, period)),
        })
    }

    pub(super) fn name(self) -> &'a str {
        let program = &self.solver.hamiltonian.model.program;
        (self
            .parameter
            .and_then(|(index, _)| program.parameter(index)))
        .unwrap_or("T")
    }

    /// The period, unless that is what varies.
    pub(super) fn fixed_period(self) -> Option<f64> {
        self.parameter.map(|(_, period)| period)
    }

    pub(super) fn period(self, place: f64) -> f64 {
        self.fixed_period().unwrap_or(place)
    }

    /// Whether the field differs from place to place. If not, `U` is entire in the period.
    pub(super) fn changes_drive(self) -> bool {
        self.parameter.is_some() || self.solver.hamiltonian.model.holds_period()
    }

    fn values(self, place: f64) -> Vec<f64> {
        let mut values = self.solver.hamiltonian.values.clone();
        if let Some((index, _)) = self.parameter {
            values[index] = place;
        }
        values
    }

    pub(super) fn prepared(self, place: f64) -> Result<Arc<Prepared>, Error> {
        let Some(period) = self.fixed_period() else {
            return self.solver.prepared(Some(place));
        };
        let mut drive = Drive::blank(
            &self.solver.hamiltonian.model.program,
            self.solver.options.hbar,
        );
        drive
            .set(&self.values(place), period)
            .map_err(|error| match error {
                Error::InvalidDrive(cause) => {
                    Error::InvalidDrive(format!("at {} = {place}: {cause}", self.name()))
                }
                other => other,
            })?;
        Ok(Arc::new(Prepared {
            drive,
            wkb: Wkb::default(),
        }))
    }

    /// `U(T)` at each place.
    pub(super) fn rows(self, places: &[f64], options: &Options) -> Result<Vec<Row>, Error> {
        let solve = |store: &Rows| {
            let Some(period) = self.fixed_period() else {
                return self.solver.solve(places, options, true, store);
            };
            let values = Vec::from_iter(places.iter().flat_map(|&place| self.values(place)));
            let periods = vec![period; places.len()];
            Batch::new(&self.solver.hamiltonian.model, &values, &periods)?
                .solve(options, true, store)
        };
        Ok(Rows::of(places.len(), solve)?.0)
    }

    /// The constants of the model or of one of its parts, for all places in a complex disc. `None` unless they are
    /// analytic there.
    pub(super) fn constants(self, program: &dyn Program, places: Ball) -> Option<Vec<Ball>> {
        let (values, hbar) = (self.values(places.mid), self.solver.options.hbar);
        let mut constants = vec![Ball::ZERO; program.outline().constants];
        match self.parameter {
            None => program.constants(&values, places, hbar, &mut constants),
            Some((_, period)) if places.radius == 0.0 => {
                program.constants(&values, Ball::exact(period), hbar, &mut constants);
            }
            Some((index, period)) => {
                let Ball { mid, radius } = places;
                let mut values =
                    Vec::from_iter(values.into_iter().map(|value| Ball::exact(value).into()));
                values[index] = Region::new(mid - radius, mid + radius, radius, Dependence::Affine);
                let regions = program.regions(&values, Ball::exact(period).into(), hbar);
                let disc = |region: Region| region.real_part().widened(region.height);
                constants = regions.into_iter().map(disc).collect();
            }
        }
        (constants.iter().all(|ball| ball.largest().is_finite())).then_some(constants)
    }
}
