//! Every method's scratch memory, kept per thread so that no point allocates, and the integrators run in it.

use std::cell::{LazyCell, RefCell};
use std::f64::consts::TAU;

use super::choice;
use super::lanes::Lanes;
use super::stepped::Stepped;
use crate::math::quaternion::Quaternion;
use crate::math::simd::Level;
use crate::methods::direct::{self, GradientSteps, Stepper};
use crate::methods::leap::{LeapPlan, Passage, Steps};
use crate::methods::{Estimate, Goal, Tangent, Wanted};
use crate::model::drive::{Drive, Kick};
use crate::model::evaluator::Evaluator;
use crate::{Error, Method};

pub(crate) struct Workspace {
    pub(crate) evaluator: Evaluator,
    stepper: Stepper,
    pub(super) stepped: Stepped,
    pub(super) gradient: LazyCell<Box<GradientSteps>>,
    pub(super) leaps: LeapPlan,
    pub(super) lanes: Lanes,
}

thread_local! {
    // A stack, since rayon may start another job on a thread that waits inside `borrow`.
    #[allow(clippy::vec_box)]
    static SPARE: RefCell<Vec<Box<Workspace>>> = const { RefCell::new(Vec::new()) };
}

impl Workspace {
    /// Out of line, or every caller would probe the many pages of stack in which it is put together.
    #[cold]
    #[inline(never)]
    fn boxed(level: Level) -> Box<Workspace> {
        Box::new(Workspace {
            evaluator: Evaluator::new(level),
            stepper: Stepper::default(),
            stepped: Stepped::default(),
            gradient: LazyCell::default(),
            leaps: LeapPlan::default(),
            lanes: Lanes::default(),
        })
    }

    /// Runs `job` in a workspace whose counters start at zero.
    pub(crate) fn borrow<R>(level: Level, job: impl FnOnce(&mut Workspace) -> R) -> R {
        let spare = SPARE.with_borrow_mut(Vec::pop);
        let mut workspace = spare.unwrap_or_else(|| Workspace::boxed(level));
        workspace.evaluator.restart(level);
        workspace.lanes.clear();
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
        let (found, method) = self.run(drive, goal, (start, end), asked, Wanted::Propagator)?;
        Ok((found.estimate, method))
    }

    /// The same with its derivative in a bias. [`Tangent::with_floor`] adds the floor.
    pub(crate) fn differentiate(
        &mut self,
        drive: &Drive,
        goal: Goal,
        start: f64,
        end: f64,
        asked: Method,
    ) -> Result<(Tangent, Method), Error> {
        self.run(drive, goal, (start, end), asked, Wanted::Tangent)
    }

    /// Hands `keep` the `U` and `m` of each of `count` equal stretches of `[0, span]`. Returns the sums of their
    /// errors, without the drive's floor, and whether any was leapt.
    pub(super) fn integrate_parts(
        &mut self,
        drive: &Drive,
        mut goal: Goal,
        (span, count): (f64, usize),
        (asked, wanted): (Method, Wanted),
        mut keep: impl FnMut(Quaternion, [f64; 3]),
    ) -> Result<([f64; 2], bool), Error> {
        let (width, mut errors, mut leapt) = (span / count as f64, [0.0; 2], false);
        let is_stepped = choice::integrator(drive, goal.x, width, asked)? == Method::Direct;
        if is_stepped && !drive.is_piecewise_constant() {
            let (stepper, evaluator) = (&mut self.stepper, &mut self.evaluator);
            errors = stepper.propagate_parts(evaluator, drive, goal, (span, count), wanted, keep);
            return Ok((errors, false));
        }
        goal.budget /= count as f64;
        for part in 0..count {
            let ends = (part as f64 * width, (part + 1) as f64 * width);
            let (found, method) = self.run(drive, goal, ends, asked, wanted)?;
            keep(found.estimate.u, found.slope);
            errors = [
                errors[0] + found.estimate.error,
                errors[1] + found.slope_error,
            ];
            leapt |= method == Method::Leap;
        }
        Ok((errors, leapt))
    }

    /// Integrates from kick to kick.
    #[inline]
    fn run(
        &mut self,
        drive: &Drive,
        mut goal: Goal,
        (mut start, end): (f64, f64),
        asked: Method,
        wanted: Wanted,
    ) -> Result<(Tangent, Method), Error> {
        if drive.kicks.is_empty() {
            return self.run_between_kicks(drive, goal, (start, end), asked, wanted);
        }
        let stretch = start..end;
        let kicks = || {
            drive
                .kicks
                .iter()
                .filter(|kick| stretch.contains(&kick.s()))
        };
        goal.budget /= (1 + kicks().count()) as f64;
        let (mut total, mut method) = (Tangent::steady([0.0; 3], 0.0), Method::Direct);
        for kick in kicks().map(Some).chain([None]) {
            let stop = kick.map_or(end, Kick::s);
            if start < stop {
                let (found, own) =
                    self.run_between_kicks(drive, goal, (start, stop), asked, wanted)?;
                total = total.then(found);
                method = if own == Method::Leap { own } else { method };
            }
            if let Some(kick) = kick {
                total = total.then(direct::kicked(drive, kick, goal.x));
            }
            start = stop;
        }
        Ok((total, method))
    }

    fn run_between_kicks(
        &mut self,
        drive: &Drive,
        goal: Goal,
        ends: (f64, f64),
        asked: Method,
        wanted: Wanted,
    ) -> Result<(Tangent, Method), Error> {
        let evaluator = &mut self.evaluator;
        if choice::integrator(drive, goal.x, ends.1 - ends.0, asked)? == Method::Direct {
            let found = self.stepper.propagate(evaluator, drive, goal, ends, wanted);
            return Ok((
                found,
                if asked == Method::Leap {
                    asked
                } else {
                    Method::Direct
                },
            ));
        }
        Ok(
            match self.leaps.propagate(evaluator, drive, goal, ends, wanted)? {
                (found, leapt) if leapt || asked == Method::Leap => (found, Method::Leap),
                (found, _) => (found, Method::Direct),
            },
        )
    }

    /// How a stretch is crossed at the slowness of `goal`, and at any greater one.
    pub(super) fn passages(&mut self, drive: &Drive, goal: Goal, ends: (f64, f64)) -> Vec<Passage> {
        self.leaps.passages(&mut self.evaluator, drive, goal, ends)
    }

    /// The propagator over one such passage. The error does not include the drive's floor.
    pub(super) fn step(&mut self, drive: &Drive, goal: Goal, steps: &Steps) -> Estimate {
        steps.propagate(&mut self.stepper, &mut self.evaluator, drive, goal)
    }

    /// `U(2π, 0)` and its derivative in a bias, with their whole errors. `tolerance` is that of `U`; the mean
    /// `slope/2π` is good to about twice that.
    pub(crate) fn differentiate_period(
        &mut self,
        drive: &Drive,
        x: f64,
        tolerance: f64,
        asked: Method,
    ) -> Result<(Tangent, Method), Error> {
        let copies = drive.symmetry.copies();
        let goal = Goal::for_copies(drive, x, tolerance, copies);
        let (first, method) = self.differentiate(drive, goal, 0.0, TAU / copies, asked)?;
        let mut whole = first.unfold(&drive.symmetry);
        whole.estimate.u = whole.estimate.u.renormalised();
        Ok((whole.with_floor(drive.floor(x, TAU), TAU), method))
    }

    /// `U(2π, 0)` by an integrator, with its whole error.
    pub(crate) fn integrate_period(
        &mut self,
        drive: &Drive,
        x: f64,
        tolerance: f64,
        asked: Method,
    ) -> Result<(Estimate, Method), Error> {
        let copies = drive.symmetry.copies();
        let goal = Goal::for_copies(drive, x, tolerance, copies);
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
