//! The derivative of the Bloch equation in one variable: more terms, and an impulse wherever an edge or a kick moves.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::affine::Affine;
use super::drives::Drives;
use super::equation::Equation;
use super::map::Map;
use super::term::{ROLES, Role, Term};
use crate::math::ball::{Ball, ROUNDING};
use crate::math::quaternion::length;
use crate::model::drive::Kick;
use crate::model::drive::kicks::{recorded, value_at};
use crate::model::drive::variation::Variation;
use crate::model::program::{Part, Variable};

/// The rounding of the rate of a kick's rotation, over the derivative of its angle: a dozen short steps.
const RATE_ROUNDING: f64 = 16.0 * ROUNDING;

/// The order of events at one time.
const BEFORE: u8 = 0;
const KICK: u8 = 1;
const AFTER: u8 = 2;

/// One for each of a model's [`Drives`].
pub(crate) struct Variations {
    all: Vec<Variation>,
    /// The derivative of the `s` of each kick.
    kick_speeds: Vec<Ball>,
}

/// `ω` in `∂R = ω × R`, for the rotation `R` of the Bloch vector by a kick with this `turn`.
fn rotation_rate(turn: [Ball; 3], slope: [Ball; 3]) -> [Ball; 3] {
    let [own, change] =
        [turn, slope].map(|vector| Vector3::from(vector.map(|part| 2.0 * part.mid)));
    let [own_error, change_error] =
        [turn, slope].map(|vector| 2.0 * length(vector.map(|part| part.radius)));
    // ω is the mean of the change over the rotation.
    let (angle, mut rate) = (length(own.into()), change);
    if angle > 0.0 {
        let (axis, half) = (own / angle, (angle / 2.0).sin());
        let along = axis * axis.dot(&change);
        rate = along
            + (change - along) * (angle.sin() / angle)
            + axis.cross(&change) * (2.0 * half * half / angle);
    }
    let error = change_error + change.norm() * (own_error + RATE_ROUNDING);
    rate.data.0[0].map(|part| Ball::exact(part).widened(error))
}

impl Variations {
    pub(crate) fn blank(drives: &Drives, variable: Variable) -> Variations {
        let all = drives.all.iter();
        Variations {
            all: all
                .map(|drive| Variation::blank(&*drive.program, variable, drive.hbar))
                .collect(),
            kick_speeds: Vec::new(),
        }
    }

    /// Moves to the values that `drives` have. `None` if the equation has no derivative there.
    pub(crate) fn set(&mut self, drives: &Drives) -> Option<()> {
        let values = &drives.values;
        for (variation, drive) in self.all.iter_mut().zip(&drives.all) {
            variation.set(drive, values, drives.period)?;
        }
        let (field, variable) = (drives.field(), self.all[0].variable);
        let speed = |kick: &Kick| {
            let slope = field
                .program
                .part(Part::Kick(2 * kick.members[0] + 1))?
                .part(Part::Slope(variable))?;
            let slope = recorded(&*slope, values, drives.period, field.hbar);
            Some(value_at(&slope, kick.time())[1] * Ball::rounded(TAU))
        };
        self.kick_speeds = field.kicks.iter().map(speed).collect::<Option<_>>()?;
        // Where an edge of the losses passes a kick, the two do not commute.
        let mut edges = self.all[1..].iter().flat_map(|loss| &loss.impulses);
        (edges
            .all(|edge| (field.kicks.iter()).all(|kick| (kick.time() - edge.time).excludes_zero())))
        .then_some(())
    }

    /// Whether an edge or a kick may pass the time `s`, which itself moves back at the speed `lag`. The state has no
    /// derivative there. Edges that stand still in the period are seen by [`super::equation::Velocity::at`].
    pub(crate) fn passes(&self, drives: &Drives, s: Ball, lag: Ball) -> bool {
        let kicks = drives.field().kicks.iter().zip(&self.kick_speeds);
        let kicks = kicks
            .filter(|&(_, &speed)| (speed + lag).excludes_zero())
            .map(|(kick, _)| kick.time());
        let impulses = self.all.iter().flat_map(|variation| &variation.impulses);
        let meets = |time: Ball| {
            [0.0, TAU]
                .iter()
                .any(|&turn| !(time + Ball::exact(turn) - s).excludes_zero())
        };
        impulses.map(|impulse| impulse.time).chain(kicks).any(meets)
    }

    /// The equation whose maps carry their derivatives.
    pub(crate) fn equation<'a>(&'a self, drives: &'a Drives) -> Equation<'a> {
        let (mut equation, field, period) = (drives.equation(), drives.field(), drives.period);
        let [turning, decaying, _] = equation.speeds(None);
        let impulse = |role: Role, vector: [Ball; 3], time: Ball| {
            let mut slope = role.affine(vector, role.factor(period, field.hbar));
            // At another time it meets another state, and is carried on otherwise.
            let misplaced = slope.size() * time.radius;
            slope.error += 2.0 * misplaced * (turning + decaying);
            let slopes = Some([slope, Affine::new(Default::default(), misplaced)]);
            Map {
                slopes,
                ..Map::identity()
            }
        };
        let mut events = Vec::new();
        for (index, (s, mut map)) in std::mem::take(&mut equation.events).into_iter().enumerate() {
            let (kick, speed) = (&field.kicks[index], self.kick_speeds[index]);
            let rate = Role::Field.affine(rotation_rate(kick.turn, self.all[0].kicks[index]), 1.0);
            let mut slope = rate.times(&map.whole());
            slope.error += 2.0 * kick.time().radius * rate.size() * (turning + decaying);
            // A later kick has more of the state before it in the integral, and less of that after.
            let shift = Role::Decay.affine([-speed; 3], 1.0);
            map.slopes = Some([slope, shift - shift.times(&map.whole())]);
            events.push((s, KICK, map));
            // The same goes for the losses. The field's own variation has done so for the field.
            for term in equation.terms[1..].iter().filter(|_| speed != Ball::ZERO) {
                let moved =
                    value_at(&term.drive.expression(), kick.time()).map(|part| part * speed);
                events.push((s, BEFORE, impulse(term.role, moved, kick.time())));
                events.push((
                    s,
                    AFTER,
                    impulse(term.role, moved.map(|part| -part), kick.time()),
                ));
            }
        }
        for (variation, role) in self.all.iter().zip(ROLES) {
            let term = Term::new(&variation.drive, role, period, true);
            equation.terms.extend(Some(term).filter(Term::is_present));
            for own in &variation.impulses {
                let order = if own.follows_kick { AFTER } else { BEFORE };
                events.push((own.time.mid, order, impulse(role, own.vector, own.time)));
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        equation.events = events.into_iter().map(|(s, _, map)| (s, map)).collect();
        equation.is_varied = true;
        equation
    }
}
