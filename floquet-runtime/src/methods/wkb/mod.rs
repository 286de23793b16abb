//! Exact WKB: turning points → Stokes curves → cycle integrals → resummation → monodromy.

pub(crate) mod cycles;
pub(crate) mod geometry;
pub(crate) mod lanes;
mod monodromy;
pub(crate) mod series;
pub(crate) mod sums;

use std::f64::consts::TAU;
use std::sync::OnceLock;

pub(crate) use cycles::voros::{Crossings, principal};
pub use cycles::voros::{Voros, VorosPair, VorosSeries};
pub use geometry::graph::{StokesCurve, StokesGraph, TurningPoint};
pub(crate) use geometry::{Geometry, locate};

use self::cycles::densities::Form;
use self::cycles::symbols::Symbols;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::program::MAX_ORDER;
use crate::{Error, Method};

/// Times closer than this count as one: ten roundings of a time near 2π.
const TIME_RESOLUTION: f64 = 1e-14;
/// An angle this close to the end of its range is put on it: ten times the error of a finely traced crossing.
const SEAM_ERROR: f64 = 1e-9;

/// What exact WKB has prepared for one drive: each part once, when first needed.
#[derive(Default)]
pub(crate) struct Wkb {
    geometry: OnceLock<Result<Geometry, Error>>,
    /// Boxed, so that a solver which never needs them is quick to make.
    symbols: OnceLock<Box<SymbolsByOrder>>,
}

/// For each form and order.
type SymbolsByOrder = [[OnceLock<Box<Symbols>>; MAX_ORDER + 1]; 2];

impl Wkb {
    pub(crate) fn geometry(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
    ) -> Result<&Geometry, Error> {
        self.geometry
            .get_or_init(|| Geometry::of(drive, &mut evaluator.work))
            .as_ref()
            .map_err(Error::clone)
    }

    /// The series to `order`, or to order 1 if that is more: its signs are needed even at leading order.
    pub(crate) fn symbols(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        order: usize,
    ) -> Result<(&Geometry, &Symbols), Error> {
        self.symbols_in(evaluator, drive, Form::Long, order)
    }

    /// The same, far more cheaply, for work that needs no phase from a real time: `θ`, gaps and Voros symbols.
    pub(crate) fn cycles(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        order: usize,
    ) -> Result<(&Geometry, &Symbols), Error> {
        self.symbols_in(evaluator, drive, Form::for_cycles(drive, order), order)
    }

    fn symbols_in(
        &self,
        evaluator: &mut Evaluator,
        drive: &Drive,
        form: Form,
        order: usize,
    ) -> Result<(&Geometry, &Symbols), Error> {
        let (geometry, order) = (self.geometry(evaluator, drive)?, order.max(1));
        if order > drive.program.outline().max_order {
            return Err(not_applicable(
                "the model was generated to order 0, and the monodromy needs order 1",
            ));
        }
        Ok((
            geometry,
            self.symbols.get_or_init(Box::default)[form as usize][order]
                .get_or_init(|| Box::new(Symbols::new(evaluator, drive, geometry, (form, order)))),
        ))
    }
}

pub(crate) fn not_applicable(reason: &str) -> Error {
    Error::NotApplicable {
        method: Method::Wkb,
        reason: reason.to_owned(),
    }
}

/// `s` in `[0, 2π)`. What only the error of a computation puts before the seam is put on it.
pub(crate) fn fold(s: f64) -> f64 {
    let s = s.rem_euclid(TAU);
    if (TIME_RESOLUTION..TAU - SEAM_ERROR).contains(&s) {
        s
    } else {
        0.0
    }
}
