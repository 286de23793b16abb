//! A model with losses at fixed parameters.

use std::f64::consts::TAU;

use super::balance::ConstantLosses;
use super::equation::Equation;
use super::map::Map;
use super::term::{ROLES, Role, Term};
use crate::math::ball::Ball;
use crate::math::region::{Dependence, Region};
use crate::methods::direct;
use crate::model::drive::{Drive, check_period};
use crate::model::program::Part;
use crate::{Error, Model};

/// The most that rate times period may be. The decay after an edge then lasts for 70 roundings of the time.
const MAX_DECAY: f64 = 1e14;

/// A model's field and, if it has `jump`s, the four vectors of its losses.
pub(crate) struct Drives {
    pub(super) all: Vec<Drive>,
    /// Whether the losses need to be set only once.
    keeps_losses: bool,
    pub(super) constant_losses: Option<ConstantLosses>,
    pub(super) values: Vec<f64>,
    /// Zero until they are first set.
    pub(super) period: f64,
    /// The field's slowness.
    x: f64,
}

impl Drives {
    /// Ones that are yet to be given their values by [`Drives::set`].
    pub(crate) fn blank(model: &Model, hbar: f64) -> Drives {
        let program = &model.program;
        let losses = (0..4 * usize::from(program.outline().features.jumps)).map(|index| {
            program
                .part(Part::Loss(index))
                .expect("jumps have four vectors")
        });
        let programs = std::iter::once(program.clone()).chain(losses);
        Drives {
            all: programs
                .map(|program| Drive::blank(&program, hbar))
                .collect(),
            keeps_losses: false,
            constant_losses: None,
            values: Vec::new(),
            period: 0.0,
            x: 0.0,
        }
    }

    pub(crate) fn field(&self) -> &Drive {
        &self.all[0]
    }

    /// Moves to other values, in place.
    pub(crate) fn set(&mut self, values: &[f64], period: f64) -> Result<(), Error> {
        check_period(period)?;
        let (is_first, is_same) = (self.period == 0.0, self.values == values);
        let is_stale = |drive: &Drive| is_first || !is_same || drive.program.outline().holds_period;
        if is_stale(&self.all[0]) {
            self.all[0].set(values, period)?;
        }
        (self.x, self.period) = (self.all[0].slowness(period)?, period);
        values.clone_into(&mut self.values);
        let sets_losses = is_first || !self.keeps_losses;
        for loss in self.all[1..]
            .iter_mut()
            .filter(|loss| sets_losses && is_stale(loss))
        {
            loss.set(values, period).map_err(|error| match error {
                Error::InvalidDrive(_) => Error::InvalidDrive(
                    "with these parameters the operator of a `jump` is infinite or has no value; look for a negative \
                     rate under its root, or a division by zero"
                        .to_owned(),
                ),
                other => other,
            })?;
        }
        if sets_losses {
            self.constant_losses = ConstantLosses::of(&self.all[1..]);
        }
        match self.decay() {
            decay if decay <= MAX_DECAY => Ok(()),
            decay => Err(Error::Limit(format!(
                "at T = {period:e} the rates of the losses times the period are about {decay:.1e}, past the limit of \
                 {MAX_DECAY:e}; shorten the period, or check the units"
            ))),
        }
    }

    /// Sets the losses only once, if they are the same for all values in these ranges, of which the last is the period's.
    pub(crate) fn keep_losses_within(&mut self, ranges: impl Iterator<Item = (f64, f64)>) {
        let region = |(low, high): (f64, f64)| match low == high {
            true => Ball::exact(low).into(),
            false => Region::new(low, high, 0.0, Dependence::Affine),
        };
        let mut regions: Vec<Region> = ranges.map(region).collect();
        let period = regions.pop().expect("the period has a range");
        self.keeps_losses = self.all[1..].iter().all(|loss| {
            let constants = loss.program.regions(&regions, period, loss.hbar);
            (constants.iter()).all(|constant| constant.dependence == Dependence::None)
        });
    }

    pub(super) fn terms(&self) -> impl Iterator<Item = Term<'_>> {
        (self.all.iter().zip(ROLES)).map(|(drive, role)| Term::new(drive, role, self.period, false))
    }

    /// A bound on the sum of all rates, times the period.
    pub(crate) fn decay(&self) -> f64 {
        let speeds = self.terms().skip(1).map(|term| term.speed(term.drive.peak));
        TAU * speeds.sum::<f64>()
    }

    /// Whether anything decays.
    pub(crate) fn has_losses(&self) -> bool {
        self.all.get(1).is_some_and(|decay| decay.peak > 0.0)
    }

    /// Whether `b` is sure not to vanish. `Γ` is then positive at some time, so the steady state is unique.
    pub(crate) fn has_drift(&self) -> bool {
        /// The mean of `|b|` stands clear of its error if its bound is so many times that.
        const CLEAR: f64 = 16.0;
        (self.all.last()).is_some_and(|drift| drift.peak > CLEAR * drift.field_error)
    }

    /// Whether `b` vanishes, so that the fully mixed state stays as it is.
    pub(crate) fn is_unital(&self) -> bool {
        self.terms()
            .all(|term| term.role != Role::Drift || !term.is_present())
    }

    /// The values, for a message.
    pub(crate) fn place(&self) -> String {
        let names = (0..).map_while(|index| self.field().program.parameter(index));
        let values = names.zip(&self.values).chain([("T", &self.period)]);
        Vec::from_iter(values.map(|(name, value)| format!("{name} = {value:?}"))).join(", ")
    }

    pub(crate) fn equation(&self) -> Equation<'_> {
        let (field, losses) = (self.field(), self.decay() / TAU);
        let kicks = field.kicks.iter().map(|kick| {
            let found = direct::kicked(field, kick, self.x).estimate;
            // A quaternion's error turns the Bloch vector by twice as much.
            let mut map = Map::turning(found.u, 2.0 * found.error);
            map.rest.error = 2.0 * kick.time().radius * losses;
            (kick.s(), map)
        });
        let is_needed = |term: &Term<'_>| term.role == Role::Field || term.is_present();
        Equation {
            drives: self,
            terms: self.terms().filter(is_needed).collect(),
            events: kicks.collect(),
            is_varied: false,
        }
    }
}
