//! The solver of one Hamiltonian.

use std::fmt;
use std::sync::Arc;

use crate::Work;
use crate::dispatch::batch::Batch;
use crate::dispatch::choice::Task;
use crate::dispatch::columns::Segment;
use crate::dispatch::jobs::SEGMENT;
use crate::dispatch::row::{Row, Store};
use crate::dispatch::workspace::Workspace;
use crate::math::simd::Level;
use crate::methods::wkb::Wkb;
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Hamiltonian, Model, Options, Propagator, Spectrum, StokesGraph, Voros};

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
    /// `None` if an amplitude holds the period, or there is none.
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
        let model = &solver.hamiltonian.model;
        if !model.holds_period() && !model.is_pulse() {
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

    /// The same, for what looks at the field alone and would overlook a kick.
    pub(crate) fn prepared_unkicked(&self, period: Option<f64>) -> Result<Arc<Prepared>, Error> {
        let prepared = self.prepared(period)?;
        match prepared.drive.is_kicked() {
            true => Err(Error::InvalidDrive(
                "this needs a field that is finite at all times; write each kick as a short pulse"
                    .to_owned(),
            )),
            false => Ok(prepared),
        }
    }

    pub(crate) fn level(&self) -> Level {
        self.options.level()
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

    /// Stores a row for each period, under `options` in place of the solver's own, whose ħ they must have.
    pub(crate) fn solve(
        &self,
        periods: &[f64],
        options: &Options,
        whole: bool,
        store: &impl Store,
    ) -> Result<Work, Error> {
        let Some(prepared) = &self.prepared else {
            return Batch::shared(&self.hamiltonian.model, &self.hamiltonian.values, periods)
                .solve(options, whole, store);
        };
        let mut rows = vec![Row::default(); periods.len()];
        let work = Task {
            options,
            whole,
            in_map: false,
        }
        .sweep(&prepared.drive, &prepared.wkb, periods, &mut rows)?;
        store.put_all(0, &rows);
        Ok(work)
    }

    /// How many periods are solved together: all, if they share what the solver prepares.
    fn segment(&self) -> usize {
        self.prepared.as_ref().map_or(SEGMENT, |_| usize::MAX)
    }

    /// The quasi-energies at each period.
    pub fn spectrum(&self, periods: &[f64]) -> Result<Spectrum, Error> {
        let solve =
            |rows, own: &Segment<'_, _>| self.solve(&periods[rows], &self.options, false, own);
        Spectrum::new((periods, self.options.hbar), self.segment(), solve)
    }

    /// `U(T)` and `H_eff` at each period.
    pub fn propagator(&self, periods: &[f64]) -> Result<Propagator, Error> {
        let solve =
            |rows, own: &Segment<'_, _>| self.solve(&periods[rows], &self.options, true, own);
        Propagator::new((periods, self.options.hbar), self.segment(), solve)
    }

    /// The series of the Voros symbols, to the solver's order. `period` is needed only if an
    /// amplitude holds `w` or `T`.
    pub fn voros(&self, period: Option<f64>) -> Result<Voros, Error> {
        let prepared = self.prepared(period)?;
        Workspace::borrow(self.level(), |workspace| {
            Voros::of(
                &mut workspace.evaluator,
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
}

impl Model {
    /// The quasi-energies at many parameter sets.
    ///
    /// `parameters` has one row for each period, in the order of [`Model::parameters`]. Consecutive rows
    /// with equal values share one preparation. The results do not depend on the number of threads.
    pub fn spectrum(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Spectrum, Error> {
        let batch = Batch::new(self, parameters, periods)?;
        let solve = |rows, own: &Segment<'_, _>| batch.part(rows).solve(options, false, own);
        Spectrum::new((periods, options.hbar), SEGMENT, solve)
    }

    /// `U(T)` and `H_eff` at many parameter sets, which are given as for [`Model::spectrum`].
    pub fn propagator(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Propagator, Error> {
        let batch = Batch::new(self, parameters, periods)?;
        let solve = |rows, own: &Segment<'_, _>| batch.part(rows).solve(options, true, own);
        Propagator::new((periods, options.hbar), SEGMENT, solve)
    }

    /// Checks one point's values, options, drive and phase, without solving anything.
    pub fn check(&self, parameters: &[f64], period: f64, options: &Options) -> Result<(), Error> {
        let solver = Solver::with_options(self.with_values(parameters)?, *options)?;
        solver
            .prepared(Some(period))?
            .drive
            .slowness(period)
            .map(drop)
    }
}
