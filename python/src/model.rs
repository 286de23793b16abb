//! A compiled model, with a method for each command.
//!
//! A command that gives each point a table of its own adds `rows`, the length of each.

use std::ops::{ControlFlow, Range};

use floquet::num_complex::Complex64;
use floquet::{Error, Notation, Options, Solver, State, Voros, VorosSeries};
use numpy::PyArray1;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use crate::errors::{bad_model, refused};
use crate::points::{Points, Settings};
use crate::pool;
use crate::table::{Columns, Table};

#[pyclass(frozen, module = "floquet_wkb._native")]
pub struct Model(pub floquet::Model);

#[derive(FromPyObject)]
enum Initial {
    Named(String),
    Bloch([f64; 3]),
}

type Batch<R> = fn(&floquet::Model, &[f64], &[f64], &Options) -> Result<R, Error>;
type Curve<'py> = (Bound<'py, PyArray1<Complex64>>, bool);

impl Model {
    fn over_periods<R: Send + 'static>(
        &self,
        py: Python<'_>,
        points: Points,
        settings: Settings,
        solve: Batch<R>,
    ) -> PyResult<Vec<R>> {
        let options = settings.options(&self.0)?;
        pool::run(py, settings.threads, &self.0, move |model| {
            points.in_runs(Points::keeps_hbar, |rows| {
                let options = points.options(rows.start, options);
                let values = points.values(rows.clone());
                solve(&model, values, &points.periods[rows], &options)
            })
        })
    }

    /// Gives each run of points that `continues` holds together a solver of its own.
    fn over_solvers<R: Send + 'static>(
        &self,
        py: Python<'_>,
        points: Points,
        settings: Settings,
        continues: fn(&Points, usize) -> bool,
        solve: impl Fn(&Solver, &Points, Range<usize>) -> Result<R, Error> + Send + Sync + 'static,
    ) -> PyResult<Vec<R>> {
        let options = settings.options(&self.0)?;
        pool::run(py, settings.threads, &self.0, move |model| {
            points.in_runs(continues, |rows| {
                let solver = points.solver(rows.start, &model, options)?;
                solve(&solver, &points, rows)
            })
        })
    }

    fn graphs(
        &self,
        py: Python<'_>,
        points: Points,
        settings: Settings,
        phase: f64,
    ) -> PyResult<Vec<floquet::StokesGraph>> {
        self.over_solvers(py, points, settings, apart, move |solver, points, rows| {
            solver.stokes_graph(points.period(rows.start), phase)
        })
    }
}

fn apart(_: &Points, _: usize) -> bool {
    false
}

#[pymethods]
impl Model {
    #[new]
    fn new(py: Python<'_>, text: &str) -> PyResult<Self> {
        py.detach(|| floquet::compile(text))
            .map(Model)
            .map_err(bad_model)
    }

    fn __getnewargs__(&self) -> (&str,) {
        (self.0.source(),)
    }

    #[getter]
    fn source(&self) -> &str {
        self.0.source()
    }

    #[getter]
    fn parameters(&self) -> Vec<&str> {
        self.0.parameters()
    }

    fn locate(&self, names: Vec<String>) -> PyResult<Vec<usize>> {
        let names: Vec<&str> = names.iter().map(String::as_str).collect();
        self.0.locate(&names).map_err(refused)
    }

    #[getter]
    fn warnings(&self) -> Vec<&str> {
        self.0.warnings()
    }

    fn option_warnings(&self, settings: Settings) -> PyResult<Vec<String>> {
        Ok(settings.options(&self.0)?.warnings())
    }

    fn latex(&self) -> String {
        floquet::hamiltonian_latex(&self.0)
    }

    fn explain(&self, py: Python<'_>, format: &str, order: Option<usize>) -> PyResult<String> {
        let notation = match format.trim().to_lowercase().as_str() {
            "text" => Notation::Text,
            "latex" => Notation::Latex,
            "rust" => Notation::Rust,
            _ => {
                let message =
                    format!("`{format}` is not a format; choose one of text, latex, rust");
                return Err(PyValueError::new_err(message));
            }
        };
        pool::run(py, 0, &self.0, move |model| {
            Ok(floquet::explain(&model, notation, order))
        })?
        .map_err(bad_model)
    }

    /// Checks the first point without solving it.
    fn check(&self, points: Points, settings: Settings) -> PyResult<()> {
        let options = settings.options(&self.0)?;
        let checked = match points.period(0) {
            Some(period) => self
                .0
                .check(points.values(0..1), period, &points.options(0, options)),
            None => points.solver(0, &self.0, options).map(drop),
        };
        checked.map_err(refused)
    }

    fn spectrum<'py>(&self, py: Python<'py>, points: Points, settings: Settings) -> Columns<'py> {
        let parts = self.over_periods(py, points, settings, floquet::Model::spectrum)?;
        Table::new(py, &parts)
            .reals("theta", |part| part.theta())?
            .reals("e1", |part| part.e1())?
            .reals("e2", |part| part.e2())?
            .reals("error", |part| part.error())?
            .methods(|part| part.method())?
            .finish()
    }

    fn propagator<'py>(&self, py: Python<'py>, points: Points, settings: Settings) -> Columns<'py> {
        let parts = self.over_periods(py, points, settings, floquet::Model::propagator)?;
        Table::new(py, &parts)
            .reals("theta", |part| part.theta())?
            .components(["u0", "u1", "u2", "u3"], |part| part.u())?
            .components(["F0", "F1", "F2", "F3"], |part| part.f())?
            .reals("error", |part| part.error())?
            .methods(|part| part.method())?
            .finish()
    }

    fn average<'py>(&self, py: Python<'py>, points: Points, settings: Settings) -> Columns<'py> {
        let parts = self.over_periods(py, points, settings, floquet::Model::average)?;
        Table::new(py, &parts)
            .reals("probability", |part| part.probability())?
            .reals("error", |part| part.error())?
            .finish()
    }

    fn evolve<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        settings: Settings,
        state: Initial,
    ) -> Columns<'py> {
        let state = match state {
            Initial::Named(name) => name.parse().map_err(refused)?,
            Initial::Bloch(vector) => State::Bloch(vector),
        };
        let same = Points::keeps_drive;
        let parts =
            self.over_solvers(py, points, settings, same, move |solver, points, rows| {
                solver.evolve(points.periods[rows.start], state, &points.times[rows])
            })?;
        Table::new(py, &parts)
            .components(["x", "y", "z"], |part| part.bloch())?
            .reals("p_up", |part| part.p_up())?
            .reals("p_excited", |part| part.p_excited())?
            .reals("error", |part| part.error())?
            .finish()
    }

    /// Checks the range of periods at the first point without searching it.
    fn check_gaps(&self, points: Points, settings: Settings, periods: [f64; 2]) -> PyResult<()> {
        let solver = points.solver(0, &self.0, settings.options(&self.0)?);
        let stop = &mut |_: &[_], _| ControlFlow::Break(());
        match solver.and_then(|solver| solver.gaps_with(periods[0], periods[1], stop)) {
            Err(Error::Interrupted) => Ok(()),
            outcome => outcome.map_err(refused),
        }
    }

    fn gaps<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        settings: Settings,
        periods: [f64; 2],
    ) -> Columns<'py> {
        let parts = self.over_solvers(py, points, settings, apart, move |solver, _, _| {
            solver.gaps(periods[0], periods[1])
        })?;
        Table::new(py, &parts)
            .cells("rows", |part| [part.len() as isize])?
            .cells("T", |part| part.iter().map(|r| r.period))?
            .cells("theta", |part| part.iter().map(|r| r.theta))?
            .words::<10, _>("kind", |part| part.iter().map(|r| r.kind.name()))?
            .cells("gap", |part| part.iter().map(|r| r.gap))?
            .cells("log10_gap", |part| part.iter().map(|r| r.log10_gap))?
            .cells("tunnelling_time", |part| {
                part.iter().map(|r| r.tunnelling_time)
            })?
            .cells("error", |part| part.iter().map(|r| r.error))?
            .cells("log10_error", |part| part.iter().map(|r| r.log10_error))?
            .words::<6, _>("method", |part| part.iter().map(|r| r.method.name()))?
            .finish()
    }

    fn voros<'py>(&self, py: Python<'py>, points: Points, settings: Settings) -> Columns<'py> {
        let parts = self.over_solvers(py, points, settings, apart, |solver, points, rows| {
            Ok(terms(&solver.voros(points.period(rows.start))?))
        })?;
        Table::new(py, &parts)
            .cells("rows", |part| [part.len() as isize])?
            .words::<10, _>("series", |part| part.iter().map(|term| &term.series))?
            .cells("k", |part| part.iter().map(|term| term.k))?
            .cells("coefficient", |part| {
                part.iter().map(|term| term.coefficient)
            })?
            .cells("error", |part| part.iter().map(|term| term.error))?
            .finish()
    }

    fn stokes<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        settings: Settings,
        hbar_phase: f64,
    ) -> Columns<'py> {
        let graphs = self.graphs(py, points, settings, hbar_phase)?;
        let parts: Vec<_> = graphs.iter().map(|graph| graph.turning_points()).collect();
        Table::new(py, &parts)
            .cells("rows", |part| [part.len() as isize])?
            .cells("re", |part| part.iter().map(|p| p.position.re))?
            .cells("im", |part| part.iter().map(|p| p.position.im))?
            .cells("multiplicity", |part| {
                part.iter().map(|p| p.multiplicity as isize)
            })?
            .cells("active", |part| part.iter().map(|p| p.active))?
            .cells("crossing", |part| {
                part.iter().map(|p| p.crossing.unwrap_or(f64::NAN))
            })?
            .finish()
    }

    fn stokes_curves<'py>(
        &self,
        py: Python<'py>,
        points: Points,
        settings: Settings,
        hbar_phase: f64,
    ) -> PyResult<Vec<Curve<'py>>> {
        let graphs = self.graphs(py, points, settings, hbar_phase)?;
        let curves = graphs.iter().flat_map(|graph| graph.curves());
        Ok(curves
            .map(|curve| (PyArray1::from_slice(py, &curve.points), curve.active))
            .collect())
    }
}

/// One row of `voros`.
struct Term {
    series: String,
    k: isize,
    coefficient: f64,
    error: f64,
}

fn terms(voros: &Voros) -> Vec<Term> {
    let mut terms = Vec::new();
    let mut add = |name: String, series: &VorosSeries| {
        let orders = (0..).zip(series.coefficients()).zip(series.errors());
        terms.extend(orders.map(|((k, &coefficient), &error)| Term {
            series: name.clone(),
            k,
            coefficient,
            error,
        }));
    };
    add("total".to_owned(), voros.total());
    for (number, pair) in (1..).zip(voros.pairs()) {
        add(format!("beta{number}"), pair.beta());
        add(format!("phase{number}"), pair.phase());
    }
    terms
}
