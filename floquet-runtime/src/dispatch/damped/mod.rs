//! The steady states of many points: by harmonic balance where that meets the tolerance, and else by steps.

pub(crate) mod timeline;

use std::f64::consts::TAU;

use super::batch::Batch;
use super::choice::damped::balances;
use super::jobs::{in_order, segments};
use super::workspace::Workspace;
use crate::math::simd::LANES;
use crate::methods::damped::affine::Point;
use crate::methods::damped::balance::{Balance, Sum};
use crate::methods::damped::drives::Drives;
use crate::methods::damped::fixed::Fixed;
use crate::methods::damped::map::Map;
use crate::methods::damped::walk::{FINEST, Walk};
use crate::model::evaluator::Evaluator;
use crate::{Error, Method, Options, Work};

/// The most rows that a thread takes at a time, and the fewest jobs into which a small batch is still cut.
const SHARE: usize = 1024;
const LEAST_JOBS: usize = 16;
/// The share of the tolerance at which steps are first aimed. The rest allows for the conditioning of the fixed point.
const FIRST_AIM: f64 = 1.0 / 64.0;
/// Steps leave out no larger share than this, so that products of errors stay far below the errors.
const COARSEST: f64 = 1e-8;

/// `job` of consecutive parts of a batch, in order.
pub(crate) fn in_parts<'a, T: Send>(
    batch: Batch<'a>,
    job: impl Fn(Batch<'a>) -> Result<T, Error> + Sync,
) -> Result<Vec<T>, Error> {
    let count = batch.points.periods.len();
    let share = (count / LEAST_JOBS).clamp(LANES, SHARE);
    let parts = segments(count, share).map(|rows| batch.part(rows));
    in_order(parts.collect(), job).into_iter().collect()
}

/// Drives for the rows of `batch`, which set their losses once if all rows share them.
pub(crate) fn drives_for(batch: Batch<'_>, hbar: f64) -> Drives {
    let (mut drives, points) = (Drives::blank(batch.model, hbar), batch.points);
    let range = |column: usize| {
        let value = |row| {
            *points
                .values(row)
                .get(column)
                .unwrap_or(&points.periods[row])
        };
        let values = (0..points.periods.len()).map(value);
        values.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| {
            (low.min(x), high.max(x))
        })
    };
    if points.periods.len() > 1 {
        drives.keep_losses_within((0..=points.width).map(range));
    }
    drives
}

/// The fixed point of one period's `map`, which must be the only one.
pub(crate) fn only_fixed_point(drives: &Drives, map: &Map) -> Result<Fixed, Error> {
    let mut fixed = Fixed::of(map);
    if !fixed.is_isolated() && !drives.has_drift() {
        return Err(Error::InvalidArgument(format!(
            "at {} the steady state is not unique, as far as rounding shows: the losses only dephase along a direction \
             that the drive keeps; add relaxation, such as `jump(sqrt(g)*sm)`, or use `evolve`",
            drives.place()
        )));
    }
    if drives.is_unital() {
        fixed.state = Point::default();
    }
    Ok(fixed)
}

pub(crate) fn check_losses(drives: &Drives) -> Result<(), Error> {
    drives.has_losses().then_some(()).ok_or_else(|| {
        Error::InvalidArgument(format!(
            "at {} there is no loss at all, so the steady state is not unique; give a `jump` a positive rate",
            drives.place()
        ))
    })
}

/// The mean of the steady state, by steps.
fn stepped(
    walk: &mut Walk,
    evaluator: &mut Evaluator,
    drives: &Drives,
    tolerance: f64,
) -> Result<Point, Error> {
    let equation = drives.equation();
    let mut mean = |precision| {
        let map = walk.period(evaluator, &equation, precision)?;
        let fixed = only_fixed_point(drives, &map)?;
        Ok((map.integral.at(fixed.state) * TAU.recip()).in_ball())
    };
    let precision = (FIRST_AIM * tolerance / (1.0 + equation.phase())).clamp(FINEST, COARSEST);
    match mean(precision) {
        Ok(found) if found.error <= tolerance => Ok(found),
        _ if precision > FINEST => mean(FINEST),
        found => found,
    }
}

/// Of what harmonic balance found, if anything, and what steps did.
pub(crate) fn better(
    balanced: Option<Point>,
    stepped: Result<Point, Error>,
) -> Result<(Point, Method), Error> {
    match (balanced, stepped) {
        (Some(balanced), Ok(stepped)) if stepped.error < balanced.error => {
            Ok((stepped, Method::Direct))
        }
        (Some(balanced), _) => Ok((balanced, Method::Fourier)),
        (None, stepped) => Ok((stepped?, Method::Direct)),
    }
}

/// The mean of each row's steady state.
pub(crate) fn means(
    batch: Batch<'_>,
    options: &Options,
) -> Result<(Vec<(Point, Method)>, Work), Error> {
    let (points, tolerance) = (batch.points, options.tolerance);
    let (mut drives, count) = (drives_for(batch, options.hbar), points.periods.len());
    let mut rows = vec![(Point::default(), Method::Fourier); count];
    let (mut balance, mut walk, mut waiting) =
        (Box::<Balance>::default(), Walk::default(), Vec::new());
    Workspace::borrow(options.level(), |Workspace { evaluator, .. }| {
        for row in 0..count {
            drives.set(points.values(row), points.periods[row])?;
            check_losses(&drives)?;
            match balance.load(waiting.len(), &drives, tolerance, |shape| {
                balances(options, shape)
            }) {
                Some(()) => waiting.push(row),
                None => {
                    rows[row] = better(None, stepped(&mut walk, evaluator, &drives, tolerance))?
                }
            }
            if waiting.len() == LANES || (row + 1 == count && !waiting.is_empty()) {
                evaluator.work.nodes += balance.solve(options.level(), waiting.len(), Sum::Mean);
                for (lane, row) in waiting.drain(..).enumerate() {
                    rows[row].0 = balance.mean(lane);
                    if rows[row].0.error > tolerance {
                        drives.set(points.values(row), points.periods[row])?;
                        rows[row] = better(
                            Some(rows[row].0),
                            stepped(&mut walk, evaluator, &drives, tolerance),
                        )?;
                    }
                }
            }
        }
        Ok((rows, evaluator.work))
    })
}
