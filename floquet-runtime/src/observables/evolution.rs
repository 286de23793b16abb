//! A state at many times.

use std::f64::consts::TAU;

use rayon::prelude::*;

use super::damped::motion::Times;
use super::direction::{Direction, NORMALISING, direction};
use super::flow::{DIAMETER, Flow, IDENTITY, Instant, Powers, compose};
use super::state::{State, mixed, normalised};
use crate::dispatch::workspace::Workspace;
use crate::math::expression::{Encloser, Expression, Rounding};
use crate::math::quaternion::{Quaternion, dot};
use crate::methods::Estimate;
use crate::methods::damped::affine::Point;
use crate::{Error, Solver, Work};

/// How many times a thread takes at once.
const SHARE: usize = 256;
/// The share of the tolerance for each of the three factors of `U(t)`. Their errors count twice in the
/// Bloch vector, which leaves a quarter for the field's direction.
const FACTOR_SHARE: f64 = 1.0 / 8.0;
/// The period has a checkpoint for every so many times, which keeps their cost a small part, up to a limit
/// that keeps them in the cache.
const TIMES_PER_CHECKPOINT: usize = 16;
const MAX_CHECKPOINTS: usize = 1024;

/// A state at several times, in the lab basis and in the instantaneous one.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Evolution {
    times: Vec<f64>,
    bloch: Vec<[f64; 3]>,
    p_up: Vec<f64>,
    p_excited: Vec<f64>,
    error: Vec<f64>,
    work: Work,
}

impl Evolution {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.times.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.times.is_empty()
    }

    /// The times, as they were given.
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

    /// The probability of the upper eigenstate of `H(t)`. Where the field vanishes or jumps, that is the
    /// eigenstate just after `t`. Where it stays zero there is none, and this is ½. It is ½ too, with an
    /// error of ½, where the field is so small that rounding hides its direction.
    pub fn p_excited(&self) -> &[f64] {
        &self.p_excited
    }

    /// A bound on the absolute error of each row's components and probabilities.
    pub fn error(&self) -> &[f64] {
        &self.error
    }

    /// The work that this call did.
    pub fn work(&self) -> Work {
        self.work
    }

    /// Adds a row, whose `error` is that of the Bloch vector.
    #[inline]
    fn push(&mut self, bloch: [f64; 3], error: f64, field: Option<Direction>) {
        let probability = |projection: f64| (0.5 + 0.5 * projection).clamp(0.0, 1.0);
        let (along, axis_error) = match field {
            Some(Direction { axis, error }) if error < 1.0 => (dot(axis, bloch), error),
            // Rounding hides the direction, and 0 is within 1 of any projection.
            Some(_) => (0.0, 1.0),
            None => (0.0, 0.0),
        };
        self.bloch.push(bloch);
        self.p_up.push(probability(bloch[2]));
        self.p_excited.push(probability(along));
        self.error
            .push(error.max((error + axis_error) / 2.0).min(DIAMETER));
    }

    fn append(&mut self, mut other: Evolution) {
        self.bloch.append(&mut other.bloch);
        self.p_up.append(&mut other.p_up);
        self.p_excited.append(&mut other.p_excited);
        self.error.append(&mut other.error);
        self.work += other.work;
    }
}

/// What all times share.
struct Propagation {
    flow: Flow,
    field: Expression,
    start: Direction,
    powers: Powers,
    /// `U(s, 0)` at equal steps of `s`.
    checkpoints: Vec<Estimate>,
    /// The tolerance of each of the three factors.
    share: f64,
}

fn initial(flow: &Flow, field: &Expression, state: State) -> Result<Direction, Error> {
    let (axis, error) = match state {
        State::Up => ([0.0, 0.0, 1.0], 0.0),
        State::Down => ([0.0, 0.0, -1.0], 0.0),
        State::Bloch(vector) => (normalised(vector)?, NORMALISING),
        State::Ground | State::Excited => {
            let field = direction(&mut Encloser::new(field, Rounding::Own), flow.instant(0.0)?);
            let field = field.ok_or_else(|| {
                Error::InvalidArgument(
                    "the field is zero at t = 0 and just after, so there is no ground or excited state; \
                     start from up, down or a Bloch vector x,y,z"
                        .to_owned(),
                )
            })?;
            let sign = if state == State::Ground { -1.0 } else { 1.0 };
            (field.axis.map(|component| sign * component), field.error)
        }
    };
    Ok(Direction { axis, error })
}

impl Propagation {
    fn checkpoint(index: usize, count: usize) -> f64 {
        TAU * (index as f64 / count as f64)
    }

    fn propagator(&self, workspace: &mut Workspace, at: Instant) -> Result<Estimate, Error> {
        let count = self.checkpoints.len();
        let mut index = ((at.fraction * count as f64) as usize).min(count - 1);
        index -= usize::from(Propagation::checkpoint(index, count) > at.s());
        let start = Propagation::checkpoint(index, count);
        let mut last = self.flow.stretch(workspace, start, at.s(), self.share)?;
        last.error += at.snapping_error;
        let before = compose(self.checkpoints[index], self.powers.raise(at.turns));
        Ok(compose(last, before))
    }

    fn rows(&self, instants: &[Instant]) -> Result<Evolution, Error> {
        let (mut rows, mut field) = (
            Evolution::default(),
            Encloser::new(&self.field, Rounding::Own),
        );
        self.flow.borrow(|workspace| {
            for &at in instants {
                let Estimate { u, error } = self.propagator(workspace, at)?;
                let turned = u.conjugating(Quaternion::new(0.0, self.start.axis));
                let bloch = turned.normalised().vector().map(|part| part + 0.0);
                // A propagator's error turns the Bloch vector by twice as much.
                let error = 2.0 * error + self.start.error + NORMALISING;
                rows.push(bloch, error, direction(&mut field, at));
            }
            rows.work = workspace.evaluator.work;
            Ok(rows)
        })
    }
}

impl Solver {
    /// The state at each of `times`, if it is `state` at `t = 0`. The times may be negative and in any
    /// order, and a million periods away costs no more than one. The motion of a model with `jump`s is
    /// damped, and then runs forwards only.
    pub fn evolve(&self, period: f64, state: State, times: &[f64]) -> Result<Evolution, Error> {
        self.evolve_along(Flow::new(self, period)?, state, times)
    }

    /// The same at the angular frequency `w`. After many periods this differs from [`Solver::evolve`] at
    /// the period `2π/w`, whose rounding shifts the drive a little further with each.
    pub fn evolve_at_frequency(
        &self,
        w: f64,
        state: State,
        times: &[f64],
    ) -> Result<Evolution, Error> {
        self.evolve_along(Flow::at_frequency(self, w)?, state, times)
    }

    fn evolve_damped(&self, flow: &Flow, state: State, times: &[f64]) -> Result<Evolution, Error> {
        let (damped, field) = (
            Times::new(self, flow, times, "evolve")?,
            flow.drive().expression(),
        );
        if let Some(time) = times.iter().find(|&&time| time < 0.0) {
            return Err(Error::InvalidArgument(format!(
                "the time t is {time}, but damped motion runs forwards only; give times from 0 on"
            )));
        }
        let (vector, error) = match state {
            State::Bloch(vector) => (mixed(vector)?, NORMALISING),
            _ => initial(flow, &field, state).map(|start| (start.axis, start.error))?,
        };
        let (states, work) = damped.evolved(Point {
            vector: vector.into(),
            error,
        })?;
        let parts = states
            .par_chunks(SHARE)
            .zip(damped.instants.par_chunks(SHARE));
        let parts = parts.map(|(states, instants)| {
            let (mut rows, mut field) =
                (Evolution::default(), Encloser::new(&field, Rounding::Own));
            for (state, &at) in states.iter().zip(instants) {
                rows.push(
                    state.vector.into(),
                    state.error + NORMALISING,
                    direction(&mut field, at),
                );
            }
            rows
        });
        let mut evolution = Evolution {
            times: times.to_vec(),
            work,
            ..Evolution::default()
        };
        (parts.collect::<Vec<_>>().into_iter()).for_each(|part| evolution.append(part));
        Ok(evolution)
    }

    fn evolve_along(&self, flow: Flow, state: State, times: &[f64]) -> Result<Evolution, Error> {
        if self.hamiltonian.model.has_losses() {
            return self.evolve_damped(&flow, state, times);
        }
        let field = flow.drive().expression();
        let start = initial(&flow, &field, state)?;
        let instants = times.iter().map(|&time| flow.instant(time));
        let instants = instants.collect::<Result<Vec<_>, _>>()?;
        let furthest = instants.iter().fold(0.0, |n, at| at.turns.abs().max(n));
        let mut evolution = Evolution {
            times: times.to_vec(),
            ..Evolution::default()
        };
        let share = self.options.tolerance * FACTOR_SHARE;
        let mut propagation = Propagation {
            powers: flow.powers(furthest, share, &mut evolution.work)?,
            checkpoints: vec![IDENTITY],
            flow,
            field,
            start,
            share,
        };
        let count = (times.len() / TIMES_PER_CHECKPOINT).clamp(1, MAX_CHECKPOINTS);
        let checkpoint = |index| {
            propagation.flow.borrow(|workspace| {
                let s = Propagation::checkpoint(index, count);
                let estimate = propagation.flow.stretch(workspace, 0.0, s, share)?;
                Ok((estimate, workspace.evaluator.work))
            })
        };
        let checkpoints = (1..count)
            .into_par_iter()
            .with_min_len(SHARE / TIMES_PER_CHECKPOINT)
            .map(checkpoint);
        for done in checkpoints.collect::<Vec<Result<_, Error>>>() {
            let (estimate, work) = done?;
            propagation.checkpoints.push(estimate);
            evolution.work += work;
        }
        let parts = instants
            .par_chunks(SHARE)
            .map(|part| propagation.rows(part));
        for part in parts.collect::<Vec<_>>() {
            evolution.append(part?);
        }
        Ok(evolution)
    }
}
