//! `U(T)` with its derivatives in several variables.

use std::f64::consts::TAU;

use super::choice;
use super::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{Quaternion, length};
use crate::methods::direct::{self, Family, GradientSteps, Slope};
use crate::methods::{Estimate, Goal, leap, steady_mean};
use crate::model::drive::variation::Impulse;
use crate::model::drive::{PHASE_ROUNDING, Symmetry};
use crate::{Error, Method};

/// The derivative of `U` in one variable, and a bound on its error.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Change {
    pub(crate) du: Quaternion,
    pub(crate) error: f64,
}

/// Doubles a stretch by a symmetry that the derivatives share, as often as it takes to cover the period.
pub(super) fn unfold(symmetry: &Symmetry, whole: &mut Estimate, changes: &mut [Change]) {
    for signs in symmetry.doublings() {
        let later = whole.u.with_signs(signs);
        for Change { du, error } in changes.iter_mut() {
            let size = du.norm_squared().sqrt() + *error;
            *du = du.with_signs(signs) * whole.u + later * *du;
            *error = 2.0 * (*error + (whole.error + 2.0 * ROUNDING) * size);
        }
        (whole.u, whole.error) = (later * whole.u, 2.0 * whole.error);
    }
}

impl Workspace {
    /// `U(end, start)` and its whole error, given the `floor`. Fills in `changes`, one for each variable.
    pub(super) fn differentiate_stretch(
        &mut self,
        family: Family<'_>,
        (mut goal, floor): (Goal, f64),
        (mut start, end): (f64, f64),
        asked: Method,
        changes: &mut [Change],
    ) -> Result<(Estimate, Method), Error> {
        let drive = family.drive;
        let impulses = family
            .variations
            .iter()
            .flat_map(|variation| &variation.impulses);
        let times = impulses
            .map(|impulse| impulse.time.mid)
            .chain(drive.kicks.iter().map(|kick| kick.s()));
        let mut events: Vec<f64> = times.filter(|time| (start..end).contains(time)).collect();
        events.sort_by(f64::total_cmp);
        events.dedup();
        let (planned, mut method) = (leap::refined(family), Method::Direct);
        // The leaps of each stretch between events take half of its share.
        let steps_goal = Goal {
            budget: goal.budget / 2.0,
            ..goal
        };
        self.gradient.start(family, steps_goal, end - start);
        goal.budget /= (events.len() + 1) as f64;
        for event in events.iter().map(Some).chain([None]) {
            let ends = (start, event.copied().unwrap_or(end));
            let (evaluator, steps) = (&mut self.evaluator, &mut self.gradient);
            if choice::integrator(&planned, goal.x, ends.1 - ends.0, asked)? == Method::Direct {
                steps.cross(evaluator, family, ends, f64::INFINITY);
            } else if self.leaps.append_gradient(
                evaluator,
                (family, &planned),
                goal,
                ends,
                steps,
            )? {
                method = Method::Leap;
            }
            steps.flush(evaluator, family);
            if let Some(&time) = event {
                pass_event(steps, family, goal.x, time);
            }
            start = ends.1;
        }
        let whole = Estimate {
            u: self.gradient.total.u.normalised(),
            error: self.gradient.total.error + floor,
        };
        for (change, &slope) in changes.iter_mut().zip(&self.gradient.slopes) {
            change.du = whole.u * Quaternion::new(0.0, slope.vector);
            change.error =
                GradientSteps::whole_error(slope, whole.error) + PHASE_ROUNDING * slope.size;
        }
        Ok((whole, if asked == Method::Leap { asked } else { method }))
    }

    /// `U(2π, 0)` and its whole error. Fills in `changes`, one for each variable.
    pub(crate) fn gradient(
        &mut self,
        family: Family<'_>,
        (x, tolerance): (f64, f64),
        asked: Method,
        changes: &mut [Change],
    ) -> Result<(Estimate, Method), Error> {
        let symmetry = Symmetry::shared(family.drives().map(|drive| drive.polynomials()));
        let goal = Goal::for_copies(family.drive, x, tolerance, symmetry.copies());
        let floor = family.drive.floor(x, TAU) / symmetry.copies();
        let (mut whole, method) = self.differentiate_stretch(
            family,
            (goal, floor),
            (0.0, symmetry.span()),
            asked,
            changes,
        )?;
        unfold(&symmetry, &mut whole, changes);
        whole.u = whole.u.renormalised();
        Ok((whole, method))
    }
}

/// Appends the impulses and the kick at this time.
fn pass_event(steps: &mut GradientSteps, family: Family<'_>, x: f64, time: f64) {
    let drive = family.drive;
    let nothing = Estimate {
        u: Quaternion::ONE,
        error: 0.0,
    };
    let pass_impulses = |steps: &mut GradientSteps, follows_kick: bool| {
        steps.push(nothing, |index| {
            let variation = &family.variations[index];
            let first = variation
                .impulses
                .partition_point(|impulse| impulse.time.mid < time);
            let here = variation.impulses[first..]
                .iter()
                .take_while(|impulse| impulse.time.mid == time);
            let own = here.filter(|impulse| impulse.follows_kick == follows_kick);
            own.fold(Slope::default(), |sum, &Impulse { time, vector, .. }| {
                let gain = variation.impulse_gain;
                let size = gain * length(vector.map(|part| part.largest()));
                Slope {
                    vector: std::array::from_fn(|axis| sum.vector[axis] + gain * vector[axis].mid),
                    error: sum.error
                        + gain * length(vector.map(|part| part.radius))
                        + 2.0 * drive.peak * x * time.radius * size,
                    size: sum.size + size,
                }
            })
        });
    };
    pass_impulses(steps, false);
    if let Some(place) = drive.kicks.iter().position(|kick| kick.s() == time) {
        let kick = &drive.kicks[place];
        steps.push(direct::kicked(drive, kick, x).estimate, |index| {
            let change = family.variations[index].kicks[place];
            Slope {
                vector: steady_mean(kick.turn.map(|part| part.mid), change.map(|part| part.mid)),
                error: length(change.map(|part| part.radius)),
                size: length(change.map(|part| part.largest())),
            }
        });
    }
    pass_impulses(steps, true);
}
