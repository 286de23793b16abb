//! Models with `jump`s: the periodic steady state, its derivatives, and the damped motion.

pub(super) mod derivatives;
pub(super) mod motion;

use self::motion::Times;
use super::flow::Flow;
use crate::dispatch::batch::Batch;
use crate::dispatch::choice::damped::check_method;
use crate::dispatch::damped::{in_parts, means};
use crate::methods::damped::affine::Point;
use crate::model::options::check_options;
use crate::{Error, Method, Model, Options, Solver, Work};

/// Periodic steady states: their means over a period, or their values at some times.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Steady {
    periods: Vec<f64>,
    times: Vec<f64>,
    bloch: Vec<[f64; 3]>,
    p_up: Vec<f64>,
    error: Vec<f64>,
    method: Vec<Method>,
    work: Work,
}

impl Steady {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.bloch.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.bloch.is_empty()
    }

    /// The period of each row.
    pub fn periods(&self) -> &[f64] {
        &self.periods
    }

    /// The time of each row, as it was given. Empty if the rows are means.
    pub fn times(&self) -> &[f64] {
        &self.times
    }

    /// The Bloch vector `⟨σ⟩`.
    pub fn bloch(&self) -> &[[f64; 3]] {
        &self.bloch
    }

    /// The probability of the state up, `(1 + z)/2`.
    pub fn p_up(&self) -> &[f64] {
        &self.p_up
    }

    /// A bound on the absolute error of each row's components and probability.
    pub fn error(&self) -> &[f64] {
        &self.error
    }

    /// [`Method::Fourier`] or [`Method::Direct`], for each row.
    pub fn method(&self) -> &[Method] {
        &self.method
    }

    /// The work that this call did. Harmonics and points of collocation count as nodes.
    pub fn work(&self) -> Work {
        self.work
    }

    fn append(&mut self, (rows, work): (Vec<(Point, Method)>, Work)) {
        /// The rounding of `(1 + z)/2`.
        const SUM_ROUNDING: f64 = f64::EPSILON / 2.0;
        self.bloch
            .extend(rows.iter().map(|row| <[f64; 3]>::from(row.0.vector)));
        self.p_up.extend(
            rows.iter()
                .map(|row| (0.5 + 0.5 * row.0.vector.z).clamp(0.0, 1.0)),
        );
        self.error
            .extend(rows.iter().map(|row| row.0.error + SUM_ROUNDING));
        self.method.extend(rows.iter().map(|row| row.1));
        self.work += work;
    }
}

/// Refuses a model that has no `jump`, and options that do not go with one.
fn check(model: &Model, options: &Options, command: &str) -> Result<(), Error> {
    let features = model.program.outline().features;
    if features.baths > 0 {
        return Err(Error::InvalidArgument(format!(
            "`{command}` reads losses that are written with `jump`, and this model has a `bath`; use `rates` for its \
             lifetimes and its steady state"
        )));
    }
    if !features.jumps {
        return Err(Error::InvalidArgument(
            "the model has no loss at all, so its steady state is not unique; add one, such as `jump(sqrt(g)*sm)`, or \
             use `average` for the long-time mean"
                .to_owned(),
        ));
    }
    check_options(&*model.program, options)?;
    check_method(options)
}

fn solve(batch: Batch<'_>, options: &Options) -> Result<Steady, Error> {
    check(batch.model, options, "steady")?;
    let mut steady = Steady {
        periods: batch.points.periods.to_vec(),
        ..Steady::default()
    };
    for part in in_parts(batch, |part| means(part, options))? {
        steady.append(part);
    }
    Ok(steady)
}

impl Solver {
    /// The periodic steady state of a model with `jump`s, averaged over each of `periods`.
    pub fn steady(&self, periods: &[f64]) -> Result<Steady, Error> {
        let values = self.hamiltonian.values_with_losses()?;
        solve(
            Batch::shared(&self.hamiltonian.model, values, periods),
            &self.options,
        )
    }

    /// The periodic steady state at each of `times`, which may be negative and in any order.
    pub fn steady_at(&self, period: f64, times: &[f64]) -> Result<Steady, Error> {
        self.steady_along(&Flow::new(self, period)?, times)
    }

    /// The same at the angular frequency `w`, which differs as [`Solver::evolve_at_frequency`] does.
    pub fn steady_at_frequency(&self, w: f64, times: &[f64]) -> Result<Steady, Error> {
        self.steady_along(&Flow::at_frequency(self, w)?, times)
    }

    fn steady_along(&self, flow: &Flow, times: &[f64]) -> Result<Steady, Error> {
        let mut steady = Steady {
            periods: vec![flow.period; times.len()],
            times: times.to_vec(),
            ..Steady::default()
        };
        steady.append(Times::new(self, flow, times, "steady")?.steady()?);
        Ok(steady)
    }
}

impl Model {
    /// The mean of the periodic steady state at many parameter sets, which are given as for [`Model::spectrum`].
    pub fn steady(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Steady, Error> {
        solve(Batch::new(self, parameters, periods)?, options)
    }
}
