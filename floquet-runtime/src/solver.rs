//! The solver of one Hamiltonian.

use std::fmt;
use std::sync::Arc;

use num_complex::Complex64;

use crate::dispatch::batch::Batch;
use crate::dispatch::results::Row;
use crate::dispatch::sweep::Task;
use crate::dispatch::workspace::{Work, Workspace};
use crate::math::simd::{self, Level};
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::model::program::{MAX_ORDER, Program};
use crate::{
    Error, Hamiltonian, Options, Propagator, ScalarEquation, Spectrum, StokesGraph, Voros,
};

/// A drive, and what has been prepared for it.
pub(crate) struct Prepared {
    pub(crate) drive: Drive,
    pub(crate) wkb: Wkb,
}

/// Solves one Hamiltonian at any periods.
///
/// What depends only on the parameters (turning points, Voros symbols) is prepared when first
/// needed, and kept: later calls, and clones, reuse it.
#[derive(Clone)]
pub struct Solver {
    pub(crate) hamiltonian: Hamiltonian,
    pub(crate) options: Options,
    /// `None` if an amplitude holds the period.
    prepared: Option<Arc<Prepared>>,
}

impl fmt::Debug for Solver {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver")
            .field("hamiltonian", &self.hamiltonian)
            .field("options", &self.options)
            .finish()
    }
}

pub(crate) fn check_order(program: &dyn Program, order: usize) -> Result<(), Error> {
    match program.outline().max_order {
        _ if order > MAX_ORDER => Err(Error::Limit(format!(
            "order {order} is past the limit of {MAX_ORDER}; ask for a lower one"
        ))),
        generated if order > generated => Err(Error::InvalidArgument(format!(
            "the model was generated to order {generated}; for order {order} write `#[order({order})]` first in `floquet_system!`"
        ))),
        _ => Ok(()),
    }
}

pub(crate) fn check_options(program: &dyn Program, options: &Options) -> Result<(), Error> {
    for (name, value) in [("the tolerance", options.tolerance), ("hbar", options.hbar)] {
        if !(value > 0.0 && value.is_finite()) {
            return Err(Error::InvalidArgument(format!(
                "{name} is {value}; it must be positive and finite"
            )));
        }
    }
    options
        .order
        .map_or(Ok(()), |order| check_order(program, order))
}

impl Solver {
    /// A solver with the default options, for a struct made by `floquet_system!` or a [`Hamiltonian`].
    pub fn new(hamiltonian: impl Into<Hamiltonian>) -> Result<Solver, Error> {
        Solver::build(hamiltonian.into(), Options::default())
    }

    /// A solver with these options.
    pub fn with_options(
        hamiltonian: impl Into<Hamiltonian>,
        options: Options,
    ) -> Result<Solver, Error> {
        Solver::build(hamiltonian.into(), options)
    }

    fn build(hamiltonian: Hamiltonian, options: Options) -> Result<Solver, Error> {
        check_options(&*hamiltonian.model.program, &options)?;
        crate::model::drive::check_parameters(&*hamiltonian.model.program, &hamiltonian.values)?;
        let mut solver = Solver {
            hamiltonian,
            options,
            prepared: None,
        };
        if !solver.hamiltonian.model.holds_period() {
            solver.prepared = Some(solver.prepare(1.0)?);
        }
        Ok(solver)
    }

    fn prepare(&self, period: f64) -> Result<Arc<Prepared>, Error> {
        let mut drive = Drive::blank(&self.hamiltonian.model.program, self.options.hbar);
        drive.set(&self.hamiltonian.values, period)?;
        Ok(Arc::new(Prepared {
            drive,
            wkb: Wkb::default(),
        }))
    }

    /// The drive at `period`, which is needed only if an amplitude holds it.
    pub(crate) fn prepared(&self, period: Option<f64>) -> Result<Arc<Prepared>, Error> {
        period.map_or(Ok(()), check_period)?;
        match (&self.prepared, period) {
            (Some(prepared), _) => Ok(Arc::clone(prepared)),
            (None, Some(period)) => self.prepare(period),
            (None, None) => Err(Error::InvalidArgument(
                "an amplitude of this model holds `w` or `T`, so give the period T".to_owned(),
            )),
        }
    }

    pub(crate) fn level(&self) -> Level {
        simd::level(self.options.simd_bits)
    }

    /// The last order of the exact-WKB series.
    pub(crate) fn order(&self) -> usize {
        self.options
            .order
            .unwrap_or(self.hamiltonian.model.program.outline().default_order)
    }

    /// The Hamiltonian that is solved.
    pub fn hamiltonian(&self) -> &Hamiltonian {
        &self.hamiltonian
    }

    /// The options.
    pub fn options(&self) -> &Options {
        &self.options
    }

    /// One row for each period, under `options` in place of the solver's own, whose ħ they must have.
    pub(crate) fn rows(
        &self,
        periods: &[f64],
        options: &Options,
        whole: bool,
    ) -> Result<(Vec<Row>, Work), Error> {
        let Some(prepared) = &self.prepared else {
            return Batch::shared(&self.hamiltonian.model, &self.hamiltonian.values, periods)
                .solve(options, whole);
        };
        let mut rows = vec![Row::default(); periods.len()];
        let work = Task {
            options,
            whole,
            in_map: false,
        }
        .sweep(&prepared.drive, &prepared.wkb, periods, &mut rows)?;
        Ok((rows, work))
    }

    /// The quasi-energies at each period.
    pub fn spectrum(&self, periods: &[f64]) -> Result<Spectrum, Error> {
        let (rows, work) = self.rows(periods, &self.options, false)?;
        Ok(Spectrum::new(periods, &rows, self.options.hbar, work))
    }

    /// `U(T)` and `H_eff` at each period.
    pub fn propagator(&self, periods: &[f64]) -> Result<Propagator, Error> {
        let (rows, work) = self.rows(periods, &self.options, true)?;
        Ok(Propagator::new(periods, &rows, self.options.hbar, work))
    }

    /// The series of the Voros symbols, to the solver's order. `period` is needed only if an
    /// amplitude holds `w` or `T`.
    pub fn voros(&self, period: Option<f64>) -> Result<Voros, Error> {
        let prepared = self.prepared(period)?;
        Workspace::lend(self.level(), |workspace| {
            Voros::of(
                &mut workspace.bench,
                &prepared.drive,
                &prepared.wkb,
                self.order(),
            )
        })
    }

    /// The turning points and the Stokes curves for `arg ħ = hbar_phase`. A phase other than zero splits
    /// the curves that join a pair. `period` is needed only if an amplitude holds `w` or `T`.
    pub fn stokes_graph(&self, period: Option<f64>, hbar_phase: f64) -> Result<StokesGraph, Error> {
        if !hbar_phase.is_finite() {
            return Err(Error::InvalidArgument(format!(
                "the phase of hbar is {hbar_phase}; give a finite angle, such as 0.1"
            )));
        }
        StokesGraph::of(&self.prepared(period)?.drive, hbar_phase)
    }

    /// `λ`, `Q` and `S_odd` at this period, for the constant vector `C = c`.
    pub fn scalar_equation(&self, c: [Complex64; 2], period: f64) -> Result<ScalarEquation, Error> {
        ScalarEquation::new(
            self.prepared(Some(period))?.drive.clone(),
            c,
            period,
            self.level(),
        )
    }
}
