//! Every method's scratch memory, kept per thread so that no point allocates, and the integrators run in it.

use std::cell::RefCell;
use std::f64::consts::TAU;

use super::choice;
use crate::math::simd::Level;
use crate::methods::direct::Stepper;
use crate::methods::leap::LeapPlan;
use crate::methods::{Estimate, Goal};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::{Error, Method};

pub(crate) struct Workspace {
    pub(crate) evaluator: Evaluator,
    stepper: Stepper,
    leaps: LeapPlan,
}

thread_local! {
    // A stack, since rayon may start another job on a thread that waits inside `borrow`.
    #[allow(clippy::vec_box)]
    static SPARE: RefCell<Vec<Box<Workspace>>> = const { RefCell::new(Vec::new()) };
}

impl Workspace {
    /// Runs `job` in a workspace whose counters start at zero.
    pub(crate) fn borrow<R>(level: Level, job: impl FnOnce(&mut Workspace) -> R) -> R {
        let mut workspace = SPARE.with_borrow_mut(Vec::pop).unwrap_or_else(|| {
            Box::new(Workspace {
                evaluator: Evaluator::new(level),
                stepper: Stepper::default(),
                leaps: LeapPlan::default(),
            })
        });
        workspace.evaluator.restart(level);
        let result = job(&mut workspace);
        SPARE.with_borrow_mut(|spare| spare.push(workspace));
        result
    }

    /// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`, and the integrator that gave it. The error does not
    /// include the drive's floor.
    pub(crate) fn integrate(
        &mut self,
        drive: &Drive,
        goal: Goal,
        start: f64,
        end: f64,
        asked: Method,
    ) -> Result<(Estimate, Method), Error> {
        let Workspace {
            evaluator,
            stepper,
            leaps,
        } = self;
        if choice::integrator(drive, goal.x, end - start, asked)? == Method::Direct {
            return Ok((
                stepper.propagate(evaluator, drive, goal, start, end),
                Method::Direct,
            ));
        }
        let (estimate, leapt) = leaps.propagate(evaluator, drive, goal, start, end)?;
        Ok((
            estimate,
            if leapt || asked == Method::Leap {
                Method::Leap
            } else {
                Method::Direct
            },
        ))
    }

    /// `U(2π, 0)` in the same way, with its whole error.
    pub(crate) fn integrate_period(
        &mut self,
        drive: &Drive,
        x: f64,
        tolerance: f64,
        asked: Method,
    ) -> Result<(Estimate, Method), Error> {
        let (copies, mut goal) = (drive.symmetry.copies(), Goal::new(drive, x, tolerance));
        goal.budget /= copies;
        let (first, method) = self.integrate(drive, goal, 0.0, TAU / copies, asked)?;
        let error = copies * first.error + drive.floor(x, TAU);
        Ok((
            Estimate {
                u: drive.symmetry.unfold(first.u).renormalised(),
                error,
            },
            method,
        ))
    }
}
