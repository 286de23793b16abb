//! The long-time mean of the up-to-down probability, over start times too.
//!
//! With `m·σ` the mean of `U(t)† σ3 U(t)` over a period, a Floquet mode has `⟨n3⟩ = ±m·u/|u|`, and the
//! probability is `(1 − ⟨n3⟩²)/2`.

mod biased;
mod stencil;

use std::f64::consts::TAU;
use std::ops::Range;

use rayon::prelude::*;

use crate::dispatch::batch::Batch;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{cross, dot, length};
use crate::methods::Estimate;
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Model, Options, Solver, Work};

/// The most rows that a thread takes at once.
const SHARE: usize = 128;

/// Long-time mean transition probabilities.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Average {
    periods: Vec<f64>,
    probability: Vec<f64>,
    error: Vec<f64>,
    work: Work,
}

impl Average {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.probability.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.probability.is_empty()
    }

    /// The period of each row.
    pub fn periods(&self) -> &[f64] {
        &self.periods
    }

    /// The probability of down after starting up, averaged over long times and over the start time. It
    /// is at most ½.
    pub fn probability(&self) -> &[f64] {
        &self.probability
    }

    /// A bound on the absolute error of each probability.
    pub fn error(&self) -> &[f64] {
        &self.error
    }

    /// The work that this call did.
    pub fn work(&self) -> Work {
        self.work
    }
}

/// One row's problem.
#[derive(Clone, Copy)]
struct Point<'a> {
    drive: &'a Drive,
    values: &'a [f64],
    period: f64,
    x: f64,
    options: &'a Options,
}

/// `U(T)`, and the vector `m` with its error.
struct Mean {
    period: Estimate,
    vector: [f64; 3],
    error: f64,
}

impl Mean {
    /// The probability and its error.
    fn probability(&self) -> (f64, f64) {
        let (u, size) = (self.period.u.vector(), length(self.period.u.vector()));
        let whole = length(self.vector);
        let (n3, least, most) = if size > 2.0 * self.period.error {
            let axis = u.map(|component| component / size);
            let (along, across) = (dot(axis, self.vector), length(cross(axis, self.vector)));
            // The sine of the angle by which the axis may be off.
            let tilt = self.period.error / size;
            let error = self.error + tilt * (across + tilt * whole);
            (along.abs(), along.abs() - error, along.abs() + error)
        } else {
            // At U = ±1 every state is a Floquet state, and all of m survives. Next to it any part may.
            (whole, 0.0, whole + self.error)
        };
        let [value, high, low] = [n3, least, most].map(|n3| 0.5 - 0.5 * n3.clamp(0.0, 1.0).powi(2));
        (value, (high - value).max(value - low) + 4.0 * ROUNDING)
    }
}

impl Point<'_> {
    /// Whether `f1` and `f2` vanish, so that up stays up.
    fn is_diagonal(&self) -> bool {
        let vanishes = |f: &crate::model::program::Fourier<'_>| {
            f.amplitudes.iter().all(|a| a.mid == 0.0 && a.radius == 0.0)
        };
        let field = self.drive.polynomials();
        field.is_some_and(|field| field[..2].iter().all(vanishes))
    }

    fn solve(&self, work: &mut Work) -> Result<(f64, f64), Error> {
        if self.is_diagonal() {
            return Ok((0.0, 0.0));
        }
        let tolerance = self.options.tolerance.min(0.01);
        let mut aim = tolerance / 16.0;
        loop {
            let mean = stencil::differentiate(self, aim, tolerance / 2.0, work)?;
            let (probability, error) = mean.probability();
            let floor = self.drive.floor(self.x, TAU);
            if error <= tolerance || aim.min(mean.period.error) <= 1.5 * floor {
                return Ok((probability, error));
            }
            // Near a resonance the axis of U magnifies its error.
            aim = (aim / 8.0).min(0.25 * tolerance * length(mean.period.u.vector()));
            aim = aim.max(floor);
        }
    }
}

fn solve_rows(batch: Batch<'_>, rows: Range<usize>, options: &Options) -> Result<Average, Error> {
    let mut drive = Drive::blank(&batch.model.program, options.hbar);
    let (mut average, holds_period) = (Average::default(), batch.model.holds_period());
    for row in rows.clone() {
        let (values, period) = (batch.values(row), batch.periods[row]);
        check_period(period)?;
        if row == rows.start || holds_period || values != batch.values(row - 1) {
            drive.set(values, period)?;
        }
        let point = Point {
            drive: &drive,
            x: drive.slowness(period)?,
            values,
            period,
            options,
        };
        let (probability, error) = point.solve(&mut average.work)?;
        average.probability.push(probability);
        average.error.push(error);
    }
    Ok(average)
}

fn solve(batch: Batch<'_>, options: &Options) -> Result<Average, Error> {
    check_options(&*batch.model.program, options)?;
    let count = batch.periods.len();
    let share = (count / 16).clamp(4, SHARE);
    let parts = (0..count.div_ceil(share))
        .into_par_iter()
        .map(|part| solve_rows(batch, part * share..count.min((part + 1) * share), options));
    let mut average = Average {
        periods: batch.periods.to_vec(),
        ..Average::default()
    };
    for part in parts.collect::<Vec<_>>() {
        let part = part?;
        average.probability.extend(part.probability);
        average.error.extend(part.error);
        average.work += part.work;
    }
    Ok(average)
}

impl Solver {
    /// The long-time mean of the up-to-down probability at each period.
    pub fn average(&self, periods: &[f64]) -> Result<Average, Error> {
        let batch = Batch::shared(&self.hamiltonian.model, &self.hamiltonian.values, periods);
        solve(batch, &self.options)
    }
}

impl Model {
    /// The long-time mean of the up-to-down probability at many parameter sets, which are given as for
    /// [`Model::spectrum`]. Over bias and amplitude it is the Landau–Zener–Stückelberg interferogram.
    pub fn average(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Average, Error> {
        solve(Batch::new(self, parameters, periods)?, options)
    }
}
