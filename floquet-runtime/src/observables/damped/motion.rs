//! A damped state at many times: the steady one, or one that starts at `t = 0`.

use std::f64::consts::TAU;

use rayon::prelude::*;

use crate::dispatch::choice::damped::balances;
use crate::dispatch::damped::timeline::Timeline;
use crate::dispatch::damped::{better, check_losses, only_fixed_point};
use crate::math::ball::{Ball, ROUNDING};
use crate::methods::damped::affine::Point;
use crate::methods::damped::balance::{Balance, Sum};
use crate::methods::damped::drives::Drives;
use crate::methods::damped::equation::{Equation, Velocity};
use crate::methods::damped::fixed::Fixed;
use crate::methods::damped::map::{Map, Powers};
use crate::observables::flow::{Flow, Instant};
use crate::{Error, Method, Options, Solver, Work};

/// The relative error of `s = 2π t/T`: a quotient, a product, and that of 2π.
const TIME_ROUNDING: f64 = 2.5 * ROUNDING;
/// If the rounding of a time could cost more than this share of the tolerance, the state's own speed is found.
const TIME_SHARE: f64 = 1.0 / 16.0;
/// The fewest times that a thread takes at once.
const SHARE: usize = 256;

/// A model at its values, and the times that are asked for.
pub(in crate::observables) struct Times<'a> {
    pub(super) drives: Drives,
    pub(super) options: &'a Options,
    pub(in crate::observables) instants: Vec<Instant>,
}

/// `ωt` within the period, and how far the true one may be from it.
pub(super) fn place(at: Instant) -> Ball {
    let moved = libm::remainder(at.s() - at.from_nearest_turn.mid, TAU).abs();
    Ball::exact(at.s()).widened(moved + at.from_nearest_turn.radius + TIME_ROUNDING * at.s())
}

impl<'a> Times<'a> {
    pub(in crate::observables) fn new(
        solver: &'a Solver,
        flow: &Flow,
        times: &[f64],
        command: &str,
    ) -> Result<Times<'a>, Error> {
        let (hamiltonian, options) = (&solver.hamiltonian, &solver.options);
        super::check(&hamiltonian.model, options, command)?;
        let mut drives = Drives::blank(&hamiltonian.model, options.hbar);
        drives.set(hamiltonian.values_with_losses()?, flow.period)?;
        let instants = times.iter().map(|&time| flow.instant(time));
        Ok(Times {
            drives,
            options,
            instants: instants.collect::<Result<_, _>>()?,
        })
    }

    pub(super) fn timeline<'e>(&self, equation: &'e Equation<'e>) -> Result<Timeline<'e>, Error> {
        Timeline::new(
            equation,
            self.options.level(),
            self.instants.iter().map(|at| at.s()),
        )
    }

    /// The state in a row, from `map` and the state at the start of its period.
    pub(super) fn state(&self, row: usize, map: &Map, start: Point, velocity: &Velocity) -> Point {
        let (state, s) = (map.whole().at(start), place(self.instants[row]));
        let mut speed = velocity.most;
        // Stiff losses are all but in balance. Going back in time, an imbalance may grow at their full rate.
        if speed * s.radius > TIME_SHARE * self.options.tolerance {
            speed = speed.min(velocity.at(s, state).0.largest() * (speed * s.radius).exp());
        }
        state.widened(speed * s.radius).in_ball()
    }

    /// The steady state by harmonic balance, if that applies.
    fn balanced(&self, work: &mut Work) -> Option<Vec<Point>> {
        let mut balance = Box::<Balance>::default();
        balance.load(0, &self.drives, self.options.tolerance, |shape| {
            balances(self.options, shape)
        })?;
        work.nodes += balance.solve(self.options.level(), 1, Sum::Whole);
        let series = balance.series(0);
        let places = self
            .instants
            .par_iter()
            .with_min_len(SHARE)
            .map(|&at| place(at));
        Some(places.map(|s| series.at(s.mid, s.radius)).collect())
    }

    fn stepped(&self, work: &mut Work) -> Result<Vec<Point>, Error> {
        let equation = self.drives.equation();
        let (timeline, velocity) = (self.timeline(&equation)?, equation.velocity());
        let start = only_fixed_point(&self.drives, &timeline.whole)?.state;
        let (rows, done) = timeline.rows(|row, map| self.state(row, map, start, &velocity))?;
        *work += done;
        Ok(rows)
    }

    pub(super) fn steady(&self) -> Result<(Vec<(Point, Method)>, Work), Error> {
        check_losses(&self.drives)?;
        let mut work = Work::default();
        let rows = match self.balanced(&mut work) {
            Some(rows) if rows.iter().all(|row| row.error <= self.options.tolerance) => {
                rows.into_iter().map(|row| (row, Method::Fourier)).collect()
            }
            balanced => {
                let stepped = self.stepped(&mut work);
                let row = |row: usize| {
                    let stepped = stepped.as_ref().map(|rows| rows[row]).map_err(Error::clone);
                    better(balanced.as_ref().map(|rows| rows[row]), stepped)
                };
                (0..self.instants.len())
                    .map(row)
                    .collect::<Result<_, _>>()?
            }
        };
        Ok((rows, work))
    }

    /// The states that follow from `start` at `t = 0`. No time may be negative.
    pub(in crate::observables) fn evolved(
        &self,
        start: Point,
    ) -> Result<(Vec<Point>, Work), Error> {
        let equation = self.drives.equation();
        let (timeline, velocity) = (self.timeline(&equation)?, equation.velocity());
        let furthest = self
            .instants
            .iter()
            .fold(0.0, |most, at| at.turns.max(most));
        let powers = Powers::new(timeline.whole, furthest as u64);
        // Any fixed point will do, and one that is not isolated has too large an error to be used.
        let steady = Fixed::of(&timeline.whole).state;
        timeline.rows(|row, map| {
            let start = powers.raise(self.instants[row].turns as u64, start, steady);
            self.state(row, map, start, &velocity)
        })
    }
}
