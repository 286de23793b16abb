//! The terms of the Bloch equation `dr/ds = A(s) r + b(s)` at fixed parameters, and the events that interrupt it.

use std::f64::consts::{SQRT_2, TAU};

use nalgebra::Matrix3;

use super::affine::{Affine, Augmented, Point, size};
use super::balance::ConstantLosses;
use super::map::Map;
use crate::Error;
use crate::Model;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::expression::Expression;
use crate::math::quaternion::length;
use crate::math::region::{Dependence, Region};
use crate::methods::direct;
use crate::methods::joint::Bounds;
use crate::model::drive::kicks::value_at;
use crate::model::drive::{Drive, PHASE_ROUNDING, check_period};
use crate::model::program::Part;

/// The most that rate times period may be. The decay after an edge then lasts for 70 roundings of the time.
const MAX_DECAY: f64 = 1e14;

/// What the three components of a drive stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    Field,
    /// The diagonal of `Γ`.
    Decay,
    /// Its entries 23, 31 and 12.
    Mixing,
    /// `Ω`.
    Precession,
    /// `b`.
    Drift,
}

/// In the order of [`Drives`].
pub(super) const ROLES: [Role; 5] = [
    Role::Field,
    Role::Decay,
    Role::Mixing,
    Role::Precession,
    Role::Drift,
];

impl Role {
    /// Where a component stands in `[A | b]`: rows, columns and signs.
    pub(super) fn entries(self, axis: usize) -> impl Iterator<Item = (usize, usize, f64)> {
        let (j, k) = ((axis + 1) % 3, (axis + 2) % 3);
        let (first, second) = match self {
            Role::Field | Role::Precession => ((k, j, 1.0), Some((j, k, -1.0))),
            Role::Decay => ((axis, axis, -1.0), None),
            Role::Mixing => ((k, j, -1.0), Some((j, k, -1.0))),
            Role::Drift => ((axis, 3, 1.0), None),
        };
        std::iter::once(first).chain(second)
    }

    pub(super) fn matrix(self, vector: [f64; 3]) -> Augmented {
        let mut matrix = Augmented::zeros();
        for (axis, value) in vector.into_iter().enumerate() {
            (self.entries(axis))
                .for_each(|(row, column, sign)| matrix[(row, column)] = sign * value);
        }
        matrix
    }

    /// The same for a vector with errors, times a factor that has the roundings of a phase.
    pub(super) fn affine(self, vector: [Ball; 3], factor: f64) -> Affine {
        let radii = vector.map(|ball| (ball.radius + PHASE_ROUNDING * ball.mid.abs()) * factor);
        let matrix = self.matrix(vector.map(|ball| ball.mid * factor));
        Affine::new(matrix, self.weight() * length(radii))
    }

    /// A bound on the norm of that matrix, for a unit vector.
    fn weight(self) -> f64 {
        if self == Role::Mixing { SQRT_2 } else { 1.0 }
    }

    /// What turns the user's units into those of `d/ds`.
    pub(super) fn factor(self, period: f64, hbar: f64) -> f64 {
        match self {
            Role::Field => 2.0 * (period / hbar / TAU),
            _ => period / TAU,
        }
    }
}

/// A lower bound on the least eigenvalue of `Γ`, which has none below zero.
pub(super) fn least_rate(rates: &Matrix3<f64>) -> f64 {
    /// The rounding of a determinant, over the cube of the trace.
    const CANCELLATION: f64 = 16.0 * ROUNDING;
    let (mut discs, mut minors) = (f64::INFINITY, 0.0);
    for (i, j, k) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
        discs = discs.min(rates[(i, i)] - rates[(i, j)].abs() - rates[(i, k)].abs());
        minors += rates[(j, j)] * rates[(k, k)] - rates[(j, k)] * rates[(j, k)];
    }
    // Gershgorin's discs, and 1/tr Γ⁻¹.
    let harmonic = rates.determinant() / minors - CANCELLATION * rates.trace();
    discs
        .max(if harmonic.is_finite() { harmonic } else { 0.0 })
        .max(0.0)
}

/// A drive in the equation.
#[derive(Clone, Copy)]
pub(super) struct Term<'a> {
    pub(super) drive: &'a Drive,
    pub(super) role: Role,
    /// What turns the drive's own units into those of `d/ds`.
    pub(super) gain: f64,
    /// It belongs to the derivative of the equation.
    pub(super) is_slope: bool,
}

/// The terms fall into these groups.
pub(super) const FIELD: usize = 0;
pub(super) const LOSS: usize = 1;
pub(super) const SLOPE: usize = 2;

impl<'a> Term<'a> {
    pub(super) fn new(drive: &'a Drive, role: Role, period: f64, is_slope: bool) -> Term<'a> {
        let gain = drive.unit * role.factor(period, drive.hbar);
        Term {
            drive,
            role,
            gain,
            is_slope,
        }
    }

    pub(super) fn group(&self) -> usize {
        match self.role {
            _ if self.is_slope => SLOPE,
            Role::Field => FIELD,
            _ => LOSS,
        }
    }

    /// The most that a vector of this length in the drive's units adds to `|dr/ds|`.
    pub(super) fn speed(&self, length: f64) -> f64 {
        self.role.weight() * self.gain * length
    }

    pub(super) fn is_present(&self) -> bool {
        self.drive.peak > 0.0 || self.drive.field_error > 0.0
    }
}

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

/// The equation over one period.
pub(crate) struct Equation<'a> {
    pub(crate) drives: &'a Drives,
    /// The field comes first.
    pub(super) terms: Vec<Term<'a>>,
    /// In order. Each belongs to the stretch that starts at its time.
    pub(super) events: Vec<(f64, Map)>,
    /// Whether maps carry their derivatives.
    pub(super) is_varied: bool,
}

impl Equation<'_> {
    /// For each group of terms, a bound on what it adds to `|dr/ds|`: at any time, or on the stretch that starts at `s`.
    pub(super) fn speeds(&self, s: Option<f64>) -> [f64; 3] {
        let mut speeds = [0.0; 3];
        for term in &self.terms {
            let peak = s.map_or(term.drive.peak, |s| Bounds::at(term.drive, s).peak());
            speeds[term.group()] += term.speed(peak);
        }
        speeds
    }

    /// A bound on the angle by which the field turns the Bloch vector in a period.
    pub(crate) fn phase(&self) -> f64 {
        TAU * self.speeds(None)[FIELD]
    }

    pub(crate) fn velocity(&self) -> Velocity {
        let [field, loss, slope] = self.speeds(None);
        let own = self.terms.iter().filter(|term| !term.is_slope);
        let recorded = |term: &Term<'_>| {
            (
                term.role,
                term.gain / term.drive.unit,
                term.drive.expression(),
            )
        };
        Velocity {
            most: field + loss,
            most_of_slope: slope,
            terms: own.map(recorded).collect(),
        }
    }
}

/// The right side of the equation at single times.
pub(crate) struct Velocity {
    /// A bound on `|dr/ds|` for any state, and one on its derivative in the variable.
    pub(crate) most: f64,
    pub(crate) most_of_slope: f64,
    terms: Vec<(Role, f64, Expression)>,
}

impl Velocity {
    /// `dr/ds` at any of the times in `s`.
    pub(crate) fn at(&self, s: Ball, state: Point) -> Point {
        let term = |(role, factor, field): &(Role, f64, Expression)| {
            role.affine(value_at(field, s), *factor)
        };
        let sum = self
            .terms
            .iter()
            .map(term)
            .fold(Affine::default(), |sum, term| sum + term);
        sum.at(state).widened(ROUNDING * size(&sum.matrix))
    }
}
