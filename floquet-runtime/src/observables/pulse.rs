//! Drives with no period. The times from the first to the last are laid on `s` from 0 to 2π, and solved as one period.

use std::f64::consts::TAU;
use std::sync::Arc;

use rayon::prelude::*;

use super::direction::{Direction, NORMALISING, direction_after};
use super::flow::{DIAMETER, Flow, IDENTITY, Instant, compose, inverse};
use crate::dispatch::choice;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::expression::{Encloser, Rounding};
use crate::math::quaternion::dot;
use crate::math::spline::Spline;
use crate::methods::{Estimate, Goal};
use crate::model::drive::Drive;
use crate::model::program::Program;
use crate::{Error, Method, Solver, Work};

/// The share of the tolerance for each of the stretches up to a checkpoint together, and for the rest of the way. The
/// start has as many, unless it is the first time.
const SHARE: f64 = 0.2;
/// How many times, in order, share a checkpoint.
const TIMES_PER_CHECKPOINT: usize = 32;

/// The propagator of a drive with no period, from one start to several times.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pulse {
    times: Vec<f64>,
    u: Vec<[f64; 4]>,
    p_flip: Vec<f64>,
    p_jump: Vec<f64>,
    error: Vec<f64>,
    method: Vec<Method>,
    work: Work,
}

impl Pulse {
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

    /// `[u0, u1, u2, u3]`, where `U(t, start) = u0 − i u·σ` is the traceless part's propagator.
    pub fn u(&self) -> &[[f64; 4]] {
        &self.u
    }

    /// The probability of down after starting up, `u1² + u2²`.
    pub fn p_flip(&self) -> &[f64] {
        &self.p_flip
    }

    /// The probability of the upper level of `H(t)`, after starting in the lower level of `H(start)`. Where the
    /// field vanishes or jumps, the levels are their limits from within the pulse. Where it stays zero there are none,
    /// and it is ½.
    pub fn p_jump(&self) -> &[f64] {
        &self.p_jump
    }

    /// A bound on the absolute error of each row's `u` and probabilities.
    pub fn error(&self) -> &[f64] {
        &self.error
    }

    /// `Leap` if any of the way to each time was leapt, and else `Direct`.
    pub fn method(&self) -> &[Method] {
        &self.method
    }

    /// The work that this call did.
    pub fn work(&self) -> Work {
        self.work
    }
}

/// `U(s, 0)` without the floor, and whether any of it was leapt.
type Reached = (Estimate, bool);

/// The program with the samples that have times of their own laid on this window.
fn on_window(
    mut program: Arc<dyn Program>,
    window @ [first, last]: [f64; 2],
) -> Result<Arc<dyn Program>, Error> {
    for index in 0.. {
        let Some((name, Some(samples))) = program.waveform(index) else {
            break;
        };
        let segments = Arc::clone(&samples.segments);
        let (start, stop) = (segments.times[0], segments.times[segments.times.len() - 1]);
        // A time that was written to a file may have lost its last digits.
        let slack = 8.0 * ROUNDING * start.abs().max(stop.abs());
        if segments.keeps_times && (first < start - slack || last > stop + slack) {
            return Err(Error::InvalidArgument(format!(
                "the samples of `{name}` run from t = {start:?} to {stop:?}, but the pulse from {first:?} to {last:?}; \
                 keep to their times, or add rows"
            )));
        } else if segments.keeps_times {
            program = program.with_waveform(index, Arc::new(Spline::new(segments, window)));
        }
    }
    Ok(program)
}

/// An error of the drive, with the phase that it names turned into the time of the pulse.
fn at_time(error: Error, [first, last]: [f64; 2]) -> Error {
    let reworded = |message: String| {
        let Some((before, after)) = message.split_once("w*t = ") else {
            return message
                .replacen("per period", "of the pulse", 1)
                .replacen("at T = ", "over a time of ", 1)
                .replacen("the period", "the pulse", 1);
        };
        let (phase, rest) = after.split_at(after.find([',', ' ']).unwrap_or(after.len()));
        let time = first + (last - first) * phase.parse::<f64>().unwrap_or(0.0) / TAU;
        let rest = rest.replacen(
            "write sign(x) for x/abs(x)",
            "write if(abs(t) > 1e-8, sin(t)/t, 1) for sin(t)/t",
            1,
        );
        format!("{before}t = {time:.4e}{rest}")
    };
    match error {
        Error::InvalidDrive(message) => Error::InvalidDrive(reworded(message)),
        Error::Limit(message) => Error::Limit(reworded(message)),
        other => other,
    }
}

impl Solver {
    /// The flow from the first time of `window` to the last.
    fn pulse_flow(&self, window @ [first, last]: [f64; 2]) -> Result<Flow, Error> {
        let program = on_window(Arc::clone(&self.hamiltonian.model.program), window)?;
        let mut drive = Drive::blank(&program, self.options.hbar);
        drive.set(
            &[&self.hamiltonian.values[..], &window].concat(),
            last - first,
        )?;
        Flow::of(drive, self.options, last - first)
    }

    /// The propagator from `start` to each of `times`, for a model with no period: one from `compile_pulse`, or with
    /// `#[pulse]` in the macro. The times may be in any order, and before the start.
    pub fn pulse(&self, start: f64, times: &[f64]) -> Result<Pulse, Error> {
        if !self.hamiltonian.model.is_pulse() {
            return Err(Error::InvalidArgument(
                "this model has a period; for a pulse, read it with `compile_pulse`, or write `#[pulse]` first in \
                 `floquet_system!`"
                    .to_owned(),
            ));
        } else if choice::requested(&self.options) == Method::Wkb {
            return Err(Error::NotApplicable {
                method: Method::Wkb,
                reason: "a pulse has no period".to_owned(),
            });
        }
        let all = || times.iter().copied().chain([start]);
        let (first, mut last) = (all().fold(start, f64::min), all().fold(start, f64::max));
        if let Some(time) = all().chain([last - first]).find(|time| !time.is_finite()) {
            return Err(Error::InvalidArgument(format!(
                "the time t is {time}; it must be finite"
            )));
        }
        // With nowhere to go, the drive is still checked at the start.
        last = last.max(first + f64::EPSILON * first.abs().max(f64::EPSILON));
        let flow = self
            .pulse_flow([first, last])
            .map_err(|error| at_time(error, [first, last]))?;
        let instant = |time: f64| {
            let fraction =
                (Ball::exact(time) - Ball::exact(first)) / (Ball::exact(last) - Ball::exact(first));
            let at = Instant {
                turns: 0.0,
                fraction: fraction.mid,
                from_nearest_turn: Ball::rounded(TAU) * fraction,
                snapping_error: 0.0,
            };
            Some(flow.snapped(at))
                .filter(|snapped| snapped.turns == 0.0)
                .unwrap_or(at)
        };
        let instants: Vec<Instant> = all().map(instant).collect();
        let mut pulse = Pulse {
            times: times.to_vec(),
            ..Pulse::default()
        };
        let reached = reach(&flow, &instants, &mut pulse.work)?;
        let expression = flow.drive().expression();
        let mut field = Encloser::new(&expression, Rounding::Own);
        let (from, (origin, leapt_before)) = (instants[times.len()], reached[times.len()]);
        let initial = [1.0, -1.0].map(|sense| direction_after(&mut field, from, sense));
        for (&at, &(estimate, leapt)) in instants.iter().zip(&reached).take(times.len()) {
            let Estimate { u, error } = compose(estimate, inverse(origin));
            // The length of the pulse, and the share of it that has passed, round once more each.
            let drive = flow.drive();
            let of_time = 2.0 * ROUNDING * (from.s() + at.s()) * drive.peak * flow.x;
            let floor = flow.floor(from.s().min(at.s()), from.s().max(at.s()));
            let (u, error) = (
                u.normalised(),
                error + floor + of_time + at.snapping_error + from.snapping_error,
            );
            // At either end, the levels are those on the side of the other.
            let (initial, sense) = match at.fraction - from.fraction {
                0.0 => (initial[0], 1.0),
                0.0.. => (initial[0], -1.0),
                _ => (initial[1], 1.0),
            };
            let (p_jump, doubt) = match initial.zip(direction_after(&mut field, at, sense)) {
                Some((a, Direction { axis, error })) if a.error.max(error) < 1.0 => {
                    let carried = u.rotating(a.axis);
                    let apart = std::array::from_fn(|n| axis[n] - carried[n]);
                    ((dot(apart, apart) / 4.0).min(1.0), (a.error + error) / 2.0)
                }
                Some(_) => (0.5, 0.5),
                None => (0.5, 0.0),
            };
            pulse.u.push(u.0.map(|part| part + 0.0));
            pulse
                .p_flip
                .push((u.0[1] * u.0[1] + u.0[2] * u.0[2]).min(1.0));
            pulse.p_jump.push(p_jump);
            pulse
                .error
                .push((error + doubt + NORMALISING).min(DIAMETER));
            pulse.method.push(if leapt || leapt_before {
                Method::Leap
            } else {
                Method::Direct
            });
        }
        Ok(pulse)
    }
}

/// How each of `instants` is reached from `s = 0`.
fn reach(flow: &Flow, instants: &[Instant], work: &mut Work) -> Result<Vec<Reached>, Error> {
    let mut order: Vec<usize> = (0..instants.len()).collect();
    order.sort_by(|&a, &b| instants[a].fraction.total_cmp(&instants[b].fraction));
    let groups: Vec<&[usize]> = order.chunks(TIMES_PER_CHECKPOINT).collect();
    let whole = Goal::new(flow.drive(), flow.x, flow.options.tolerance);
    let onward = |workspace: &mut Workspace,
                  (before, leapt): Reached,
                  (start, end): (f64, f64),
                  share: f64| {
        if start == end {
            return Ok((before, leapt));
        }
        let goal = Goal {
            budget: share * whole.budget,
            ..whole
        };
        let (found, method) =
            workspace.integrate(flow.drive(), goal, start, end, flow.options.method)?;
        Ok::<_, Error>((compose(found, before), leapt || method == Method::Leap))
    };
    let mut checkpoints = Vec::with_capacity(groups.len());
    flow.borrow(|workspace| {
        let mut last = (0.0, (IDENTITY, false));
        for group in &groups {
            let s = instants[group[0]].s();
            last = (
                s,
                onward(workspace, last.1, (last.0, s), SHARE / groups.len() as f64)?,
            );
            checkpoints.push(last);
        }
        *work += workspace.evaluator.work;
        Ok::<_, Error>(())
    })?;
    let solve = |(group, &(s, checkpoint)): (&&[usize], &(f64, Reached))| {
        flow.borrow(|workspace| {
            let each = group
                .iter()
                .map(|&index| onward(workspace, checkpoint, (s, instants[index].s()), SHARE));
            Ok((
                each.collect::<Result<Vec<_>, _>>()?,
                workspace.evaluator.work,
            ))
        })
    };
    let solved: Vec<Result<_, Error>> = groups.par_iter().zip(&checkpoints).map(solve).collect();
    let mut reached = vec![(IDENTITY, false); instants.len()];
    for (group, solved) in groups.iter().zip(solved) {
        let (found, done) = solved?;
        group
            .iter()
            .zip(found)
            .for_each(|(&index, found)| reached[index] = found);
        *work += done;
    }
    Ok(reached)
}
