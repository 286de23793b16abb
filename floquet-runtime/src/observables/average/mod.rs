//! The long-time mean of the up-to-down probability, over start times too.
//!
//! With `m·σ` the mean of `U(t)† σ3 U(t)` over a period, a Floquet mode has `⟨n3⟩ = ±m·u/|u|`, and the
//! probability is `(1 − ⟨n3⟩²)/2`.

mod derivatives;

use std::f64::consts::TAU;
use std::ops::Range;

use crate::dispatch::batch::Batch;
use crate::dispatch::choice::{self, Task};
use crate::dispatch::gradient::Change;
use crate::dispatch::jobs::{SEGMENT, Window, in_order, segments};
use crate::dispatch::map::Rival;
use crate::dispatch::row::Row;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::{cross, dot, length};
use crate::methods::wkb::Wkb;
use crate::methods::{Estimate, LOOSEST_TOLERANCE, Tangent, Wanted};
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::observables::flow::one_period;
use crate::{Error, Method, Model, Options, Solver, Work};

/// The most rows that a thread takes at once.
const SHARE: usize = 128;
/// The first share of the tolerance at which `U` is aimed. It suffices unless `sin θ` is about as small.
const FIRST_AIM: f64 = 1.0 / 16.0;
/// The same for an interpolant, whose finer aim costs less than solving again the rows that miss.
const INTERPOLATED_AIM: f64 = 1.0 / 32.0;
/// Each later aim is at most this share of the last, and this share of `tolerance · sin θ`.
const NEXT_AIM: (f64, f64) = (1.0 / 8.0, 1.0 / 4.0);
/// An error within so many floors cannot be bettered.
const LEAST_FLOORS: f64 = 1.5;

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
    /// From the tangent over a whole period.
    fn of(tangent: Tangent) -> Mean {
        Mean {
            period: tangent.estimate,
            vector: tangent.slope.map(|part| part / TAU),
            error: tangent.slope_error / TAU + 2.0 * ROUNDING,
        }
    }

    /// From a matrix that is similar to `U(T)`, and its derivative in a bias. Only the part of `m` along its axis
    /// is then that of `U(T)`, so that must be known.
    fn of_similar(Row { u, error, .. }: Row, Change { du, error: own }: Change) -> Mean {
        Mean {
            period: Estimate { u, error },
            vector: (u.adjoint() * du).vector(),
            error: own + (error + 4.0 * ROUNDING) * (du.norm_squared().sqrt() + own),
        }
    }

    /// Whether `U` is sure to be far enough from ±1 for its axis to be known.
    fn has_axis(&self) -> bool {
        length(self.period.u.vector()) > 2.0 * self.period.error
    }

    /// The probability and its error.
    #[inline]
    fn probability(&self) -> (f64, f64) {
        let (u, size) = (self.period.u.vector(), length(self.period.u.vector()));
        let (n3, least, most) = if self.has_axis() {
            // Dividing last lets the two roots and the quotient be computed side by side.
            let [along, across] = [dot(u, self.vector), length(cross(u, self.vector))]
                .map(|part| part * size.recip());
            // The sine of the angle by which the axis may be off.
            let tilt = self.period.error * size.recip();
            let error = self.error + tilt * (across + tilt * (across + along.abs()));
            (along.abs(), along.abs() - error, along.abs() + error)
        } else {
            // At U = ±1 every state is a Floquet state, and all of m survives. Next to it any part may.
            let whole = length(self.vector);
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

    /// `U(T)` to `aim`, and the mean. The mean is an integrator's, whatever gives `U`.
    fn mean(&self, workspace: &mut Workspace, aim: f64) -> Result<Mean, Error> {
        let Point { drive, options, .. } = *self;
        let (tangent, _) = workspace.differentiate_period(drive, self.x, aim, options.method)?;
        let mut mean = Mean::of(tangent);
        if choice::requested(options) == Method::Wkb {
            let (options, work) = (options.tolerance(aim), &mut workspace.evaluator.work);
            let row = one_period(drive, &Wkb::default(), self.period, &options, work)?;
            (mean.period.u, mean.period.error) = (row.u, row.error);
        }
        Ok(mean)
    }

    fn solve(&self, workspace: &mut Workspace) -> Result<(f64, f64), Error> {
        if self.is_diagonal() {
            return Ok((0.0, 0.0));
        }
        let tolerance = self.options.tolerance.min(LOOSEST_TOLERANCE);
        let mut aim = FIRST_AIM * tolerance;
        loop {
            let mean = self.mean(workspace, aim)?;
            let (probability, error) = mean.probability();
            let floor = self.drive.floor(self.x, TAU);
            if error <= tolerance || aim.min(mean.period.error) <= LEAST_FLOORS * floor {
                return Ok((probability, error));
            }
            // Near a resonance the axis of U magnifies its error.
            aim = (NEXT_AIM.0 * aim).min(NEXT_AIM.1 * tolerance * length(mean.period.u.vector()));
            aim = aim.max(floor);
        }
    }
}

fn task(options: &Options) -> Task<'_> {
    Task {
        options,
        whole: false,
        in_map: true,
    }
}

/// Solves `rows` without interpolation.
fn solve_rows(
    batch: Batch<'_>,
    rows: &[usize],
    own: Window<'_, (f64, f64)>,
    options: &Options,
) -> Result<Work, Error> {
    let mut drive = Drive::blank(&batch.model.program, options.hbar);
    let (mut last, holds_period) = (None, batch.model.holds_period());
    let mut keep = |place: usize, row: Row, changes: &[(Change, Ball)]| {
        let (mean, kept) = (
            Mean::of_similar(row, changes[0].0),
            &mut own.rows[rows[place] - own.first],
        );
        *kept = mean.probability();
        mean.has_axis() && kept.1 <= options.tolerance
    };
    let (left, mut work) = batch.differentiate_in_lanes(task(options), (rows, &mut []), &mut keep);
    Workspace::borrow(options.level(), |workspace| {
        for row in left.into_iter().map(|place| rows[place]) {
            let (values, period) = (batch.points.values(row), batch.points.periods[row]);
            check_period(period)?;
            if last.replace(values) != Some(values) || holds_period {
                drive.set(values, period)?;
            }
            let point = Point {
                drive: &drive,
                x: drive.slowness(period)?,
                period,
                options,
            };
            own.rows[row - own.first] = point.solve(workspace)?;
        }
        work += workspace.evaluator.work;
        Ok(work)
    })
}

/// Each row's probability and its error.
fn solve_segment(batch: Batch<'_>, options: &Options) -> Result<(Vec<(f64, f64)>, Work), Error> {
    let (periods, tolerance) = (batch.points.periods, options.tolerance);
    let mut rows = vec![(0.0, 0.0); periods.len()];
    let goal = (Wanted::Tangent, INTERPOLATED_AIM * tolerance);
    let (all, mut work) = (Vec::from_iter(0..rows.len()), Work::default());
    let share = batch.share_of_lanes(task(options), &mut work);
    let rival = Rival::Slopes(task(options), share.unwrap_or(0.0));
    let (left, done) =
        batch.interpolate((options, rival), goal, (&all, &mut rows), |found, row| {
            let mean = Mean::of(found.tangent);
            *row = mean.probability();
            mean.has_axis() && row.1 <= tolerance
        });
    work += done;
    let pieces = left.chunks((left.len() / 16).clamp(4, SHARE)).collect();
    let run = |piece: &[usize], own: Window<'_, _>| solve_rows(batch, piece, own, options);
    for done in Window::new(&mut rows).in_groups(pieces, run) {
        work += done?;
    }
    Ok((rows, work))
}

fn check(model: &Model, options: &Options) -> Result<(), Error> {
    let command = match model.program.outline().features {
        features if features.jumps => "`steady`",
        features if features.baths > 0 => "`rates`, or `steady` with `jump` for `bath`",
        _ => return check_options(&*model.program, options),
    };
    Err(Error::InvalidArgument(format!(
        "`average` is the long-time mean without losses, and this model has some; use {command}"
    )))
}

fn solve(batch: Batch<'_>, options: &Options) -> Result<Average, Error> {
    check(batch.model, options)?;
    let periods = batch.points.periods;
    let mut average = Average {
        periods: periods.to_vec(),
        probability: vec![0.0; periods.len()],
        error: vec![0.0; periods.len()],
        work: Work::default(),
    };
    let mut rest = [&mut average.probability[..], &mut average.error[..]];
    let next = |range: Range<usize>| {
        let own = rest
            .each_mut()
            .map(|column| column.split_off_mut(..range.len()));
        (range, own.map(Option::unwrap_or_default))
    };
    let parts = segments(periods.len(), SEGMENT).map(next).collect();
    for done in in_order(parts, |(range, [probability, error])| {
        let (rows, work) = solve_segment(batch.part(range), options)?;
        for (n, row) in rows.into_iter().enumerate() {
            (probability[n], error[n]) = row;
        }
        Ok::<_, Error>(work)
    }) {
        average.work += done?;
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
