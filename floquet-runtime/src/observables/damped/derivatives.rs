//! Derivatives of the steady state. With `F` one period's map and `M` its linear part, `∂r = (1 − M)⁻¹ ∂F(r)`.

use std::f64::consts::TAU;

use super::motion::{Times, place};
use crate::dispatch::batch::Batch;
use crate::dispatch::damped::{check_losses, drives_for, in_parts, only_fixed_point};
use crate::dispatch::workspace::Workspace;
use crate::math::ball::Ball;
use crate::methods::damped::affine::Point;
use crate::methods::damped::drives::Drives;
use crate::methods::damped::map::Map;
use crate::methods::damped::variation::Variations;
use crate::methods::damped::walk::{FINEST, Walk};
use crate::observables::derivatives::Name;
use crate::observables::flow::Flow;
use crate::{Derivatives, Error, Model, Options, Solver};

const RESULTS: &[&str] = &["x", "y", "z", "p_up"];

/// The derivatives of a call's results, from one period's map and its derivative. `None` where there are none.
pub(in crate::observables) type Chain<const N: usize> =
    fn(&Drives, &Map) -> Result<Option<[(f64, f64); N]>, Error>;

/// Takes `chain` of each row of `batch` in each of `names`.
pub(in crate::observables) fn over_periods<const N: usize>(
    batch: Batch<'_>,
    options: &Options,
    (results, names): (&'static [&'static str], &[&str]),
    chain: Chain<N>,
) -> Result<Derivatives, Error> {
    let meanings = Name::resolve(batch.model, names)?;
    let parts = in_parts(batch, |part| {
        let (mut drives, mut walk) = (drives_for(part, options.hbar), Walk::default());
        let blank = |name: &Name| Variations::blank(&drives, name.variable());
        let mut variations: Vec<Variations> = meanings.iter().map(blank).collect();
        let mut table = Derivatives::new(results, names, part.points.periods.len());
        Workspace::borrow(options.level(), |Workspace { evaluator, .. }| {
            for (row, &period) in part.points.periods.iter().enumerate() {
                drives.set(part.points.values(row), period)?;
                if batch.model.has_losses() {
                    check_losses(&drives)?;
                }
                for (place, variation) in variations.iter_mut().enumerate() {
                    if variation.set(&drives).is_some() {
                        let map = walk.period(evaluator, &variation.equation(&drives), FINEST)?;
                        let found = chain(&drives, &map)?.into_iter().flatten();
                        table.set(row, place, meanings[place].factor(period), found);
                    }
                }
            }
            Ok(table)
        })
    })?;
    let mut all = Derivatives::new(results, names, 0);
    parts.into_iter().for_each(|part| all.append(part));
    Ok(all)
}

fn results(Point { vector, error }: Point) -> [(f64, f64); 4] {
    [
        (vector.x, error),
        (vector.y, error),
        (vector.z, error),
        (vector.z / 2.0, error / 2.0),
    ]
}

/// The steady state at the start of the period, and its derivative.
fn start(drives: &Drives, whole: &Map) -> Result<Option<(Point, Point)>, Error> {
    let fixed = only_fixed_point(drives, whole)?;
    let slope = fixed.slope(&whole.slopes.unwrap_or_default()[0]);
    Ok(slope.map(|slope| (fixed.state, slope)))
}

fn of_means(batch: Batch<'_>, options: &Options, names: &[&str]) -> Result<Derivatives, Error> {
    super::check(batch.model, options, "steady")?;
    over_periods(batch, options, (RESULTS, names), |drives, map| {
        Ok(start(drives, map)?.map(|(state, slope)| {
            let change =
                map.slopes.unwrap_or_default()[1].at(state) + map.integral.of_change(slope);
            results(change * TAU.recip())
        }))
    })
}

impl Times<'_> {
    /// The derivative of the steady state in one variable, at each fixed `t`.
    fn slopes(&self, name: Name) -> Result<Vec<Option<Point>>, Error> {
        let (drives, mut variations) = (
            &self.drives,
            Variations::blank(&self.drives, name.variable()),
        );
        if variations.set(drives).is_none() {
            return Ok(Vec::new());
        }
        let equation = variations.equation(drives);
        let (timeline, velocity) = (self.timeline(&equation)?, equation.velocity());
        let Some((start, start_slope)) = start(drives, &timeline.whole)? else {
            return Ok(Vec::new());
        };
        let row = |row: usize, map: &Map| {
            let (at, s) = (self.instants[row], place(self.instants[row]));
            let mut slope =
                map.slopes.unwrap_or_default()[0].at(start) + map.whole().of_change(start_slope);
            slope.error += s.radius * (velocity.most * slope.largest() + velocity.most_of_slope);
            // A longer period moves the time back in it, by ωt for each unit of ln T.
            let turns = Ball::exact(at.turns) + Ball::rounded(at.fraction);
            let lag = match name {
                Name::Parameter(_) => Ball::ZERO,
                _ => Ball::rounded(TAU) * turns,
            };
            if lag.mid != 0.0 {
                let (speed, jumps) = velocity.at(s, self.state(row, map, start, &velocity));
                (!jumps).then_some(())?;
                slope =
                    slope + (speed * -lag.mid).widened(speed.largest() * (lag.radius + s.radius));
            }
            (!variations.passes(drives, s, lag)).then_some(slope)
        };
        Ok(timeline.rows(row)?.0)
    }
}

impl Solver {
    /// The derivatives of `x`, `y`, `z` and `p_up` in each of `names`: parameters, `w` or `T`. They are those of
    /// [`Solver::steady_at`], each at its fixed time, or with no `times` that of [`Solver::steady`].
    pub fn steady_derivatives(
        &self,
        period: f64,
        times: Option<&[f64]>,
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        let (model, values) = (
            &self.hamiltonian.model,
            self.hamiltonian.values_with_losses()?,
        );
        match times {
            Some(times) => self.steady_slopes(&Flow::new(self, period)?, times, names),
            None => of_means(
                Batch::shared(model, values, &[period]),
                &self.options,
                names,
            ),
        }
    }

    /// The same for [`Solver::steady_at_frequency`].
    pub fn steady_derivatives_at_frequency(
        &self,
        w: f64,
        times: &[f64],
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        self.steady_slopes(&Flow::at_frequency(self, w)?, times, names)
    }

    fn steady_slopes(
        &self,
        flow: &Flow,
        times: &[f64],
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        let (model, period) = (&self.hamiltonian.model, flow.period);
        let mut table = Derivatives::new(RESULTS, names, times.len());
        let times = Times::new(self, flow, times, "steady")?;
        check_losses(&times.drives)?;
        for (place, name) in Name::resolve(model, names)?.into_iter().enumerate() {
            for (row, slope) in times.slopes(name)?.into_iter().enumerate() {
                table.set(
                    row,
                    place,
                    name.factor(period),
                    slope.into_iter().flat_map(results),
                );
            }
        }
        Ok(table)
    }
}

impl Model {
    /// The derivatives of the `x`, `y`, `z` and `p_up` of [`Model::steady`] in each of `names`: parameters, `w` or `T`.
    pub fn steady_derivatives(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
        names: &[&str],
    ) -> Result<Derivatives, Error> {
        of_means(Batch::new(self, parameters, periods)?, options, names)
    }
}
