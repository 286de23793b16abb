//! An operator whose matrix elements are wanted.

use std::sync::Arc;

use nalgebra::Matrix2;
use num_complex::Complex64;

use crate::math::ball::Ball;
use crate::math::quaternion::length;
use crate::model::drive::Drive;
use crate::model::options::check_options;
use crate::model::program::{Part, Program};
use crate::{Error, Model, Solver};

/// A 2×2 matrix, which may be complex, periodic in time, and hold parameters of the model.
#[derive(Clone, Debug)]
pub struct Operator(Form);

#[derive(Clone, Debug)]
enum Form {
    Matrix(Matrix2<Complex64>),
    Text(Model),
}

impl From<Matrix2<Complex64>> for Operator {
    fn from(matrix: Matrix2<Complex64>) -> Operator {
        Operator(Form::Matrix(matrix))
    }
}

/// Three real functions of time.
pub(super) enum Vector {
    Steady([Ball; 3]),
    Periodic(Box<Drive>),
}

/// The field in the user's units, if it does not depend on time.
pub(super) fn steady_field(drive: &Drive) -> Option<[Ball; 3]> {
    let field = drive.polynomials()?;
    let mut waves = field.iter().flat_map(|f| f.amplitudes.iter().skip(1));
    waves
        .all(|&amplitude| amplitude == Ball::ZERO)
        .then(|| field.map(|f| f.mean()))
}

impl Vector {
    /// The field of `program` at these values. `what` names it in a message.
    pub(super) fn new(
        program: &Arc<dyn Program>,
        (values, period, hbar): (&[f64], f64, f64),
        what: &str,
    ) -> Result<Vector, Error> {
        let mut drive = Drive::blank(program, hbar);
        drive.set(values, period).map_err(|error| match error {
            Error::InvalidDrive(message) => Error::InvalidDrive(message.replace("the drive", what)),
            other => other,
        })?;
        Ok(steady_field(&drive).map_or_else(|| Vector::Periodic(Box::new(drive)), Vector::Steady))
    }

    pub(super) fn drive(&self) -> Option<&Drive> {
        match self {
            Vector::Steady(_) => None,
            Vector::Periodic(drive) => Some(drive),
        }
    }

    /// A bound on its length.
    pub(super) fn peak(&self) -> f64 {
        match self {
            Vector::Steady(vector) => length(vector.map(Ball::largest)),
            Vector::Periodic(drive) => drive.peak * drive.unit,
        }
    }

    /// Refuses one whose square would leave the range of `f64`.
    pub(super) fn checked(self, what: &str) -> Result<Vector, Error> {
        const LARGEST: f64 = 1e100;
        match self.peak() < LARGEST {
            true => Ok(self),
            false => Err(Error::InvalidArgument(format!(
                "{what} is not finite, or is larger than {LARGEST:e}; scale it down"
            ))),
        }
    }
}

impl Operator {
    #[doc(hidden)]
    pub fn from_model(model: Model) -> Operator {
        Operator(Form::Text(model))
    }

    /// The parameters that it holds. The model must have each of them.
    pub fn parameters(&self) -> Vec<&str> {
        match &self.0 {
            Form::Matrix(_) => Vec::new(),
            Form::Text(model) => model.parameters(),
        }
    }

    /// For `X = x0 + x·σ`: `Re x`, `Im x`, and `(Re x0, Im x0, 0)`.
    pub(super) fn vectors(&self, solver: &Solver, period: f64) -> Result<Vec<Vector>, Error> {
        const WHAT: &str = "the operator";
        let model = match &self.0 {
            Form::Text(model) => model,
            Form::Matrix(m) => {
                let x = [m.m12 + m.m21, (m.m12 - m.m21) * Complex64::I, m.m11 - m.m22];
                let trace = m.trace();
                let parts = [x.map(|x| x.re), x.map(|x| x.im), [trace.re, trace.im, 0.0]];
                let halved = |parts: [f64; 3]| parts.map(|part| Ball::rounded(part / 2.0));
                return parts
                    .map(|parts| Vector::Steady(halved(parts)).checked(WHAT))
                    .into_iter()
                    .collect();
            }
        };
        let (own, known) = (&solver.hamiltonian, solver.hamiltonian.model.parameters());
        let value = |name: &str| {
            let index = known.iter().position(|known| *known == name).ok_or_else(|| {
                Error::Parameters(format!(
                    "the operator holds `{name}`, which is no parameter of the model; write a number for it, or a \
                     matrix such as `sz`"
                ))
            })?;
            Ok(
                match own.model.program.outline().features.loss_parameters >> index & 1 {
                    1 => own.values_with_losses()?[index],
                    _ => own.values[index],
                },
            )
        };
        let values = model
            .parameters()
            .into_iter()
            .map(value)
            .collect::<Result<Vec<_>, Error>>()?;
        let mut program = Arc::clone(&model.program);
        for (index, (name, _)) in
            (0..).map_while(|index| Some((index, model.program.waveform(index)?)))
        {
            let mut given = (0..).map_while(|index| own.model.program.waveform(index));
            if let Some((_, Some(samples))) = given.find(|given| given.0 == name) {
                program = program.with_waveform(index, Arc::clone(samples));
            }
        }
        check_options(&*program, &crate::Options::default())?;
        let vector = |index| {
            let part = program
                .part(Part::Loss(index))
                .expect("an operator has three parts");
            Vector::new(&part, (&values, period, solver.options.hbar), WHAT)?.checked(WHAT)
        };
        (0..3).map(vector).collect()
    }
}
