//! The kicks of a drive: terms `K·σ δ(t − t0)`, each of which applies `exp(−i K·σ/ħ)` at once.

use std::f64::consts::TAU;
use std::sync::Arc;

use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::expression::{Encloser, Expression, Rounding, past_knot};
use crate::model::program::{Ball, Part, Program};

/// The kicks at one time.
#[derive(Clone, Debug)]
pub(crate) struct Kick {
    /// The share of the period that has passed, in `[0, 1)`.
    pub(crate) fraction: Ball,
    /// `K/ħ`.
    pub(crate) turn: [Ball; 3],
    /// The strength of the kick in `f0`.
    pub(crate) trace: Ball,
    /// Which of the model's kicks these are.
    pub(crate) members: Vec<usize>,
}

impl Kick {
    /// It belongs to a stretch that starts here, and not to one that ends here.
    pub(crate) fn s(&self) -> f64 {
        TAU * self.fraction.mid
    }

    /// Its time, with the rounding.
    pub(crate) fn time(&self) -> Ball {
        Ball::rounded(TAU) * self.fraction
    }
}

/// For each of a model's kicks: the programs of `K`, and of the strength in `f0` and `t0/T`.
pub(super) fn programs(program: &dyn Program) -> Vec<[Arc<dyn Program>; 2]> {
    let part = |index| {
        program
            .part(Part::Kick(index))
            .expect("the outline counts it")
    };
    (0..program.outline().features.kicks)
        .map(|index| [part(2 * index), part(2 * index + 1)])
        .collect()
}

/// The field of a program, for ball arithmetic.
pub(crate) fn recorded(
    program: &dyn Program,
    values: &[f64],
    period: f64,
    hbar: f64,
) -> Expression {
    let mut constants = vec![Ball::ZERO; program.outline().constants];
    program.constants(values, Ball::exact(period), hbar, &mut constants);
    Expression::record(|jets| program.field(jets, &constants))
}

/// That field at the times in `s`.
pub(crate) fn value_at(field: &Expression, s: Ball) -> [Ball; 3] {
    Encloser::new(field, Rounding::Own).on_interval(s, &mut field.unknown_sides())
}

/// Whether a switch or a knot of the field may lie at `s`.
pub(super) fn has_edge_at(field: &Expression, s: Ball) -> bool {
    let mut sides = field.unknown_sides();
    Encloser::new(field, Rounding::Own).on_interval(s, &mut sides);
    let knots = field.knots();
    let mut all = knots.iter().chain(knots.first().map(|_| &0.0));
    sides.iter().any(|side| side.sign() == 0.0)
        || all.any(|knot| (knot - s.mid).abs() <= past_knot(s))
}

/// The field at `s`, or its limit from later times.
pub(super) fn value_after(field: &Expression, s: Ball) -> [Ball; 3] {
    match has_edge_at(field, s) {
        true => field.series_after(s, 1.0).0.map(|series| series[0]),
        false => value_at(field, s),
    }
}

/// Refuses kicks at different times that the length of a pulse has made one.
fn check_coincidence(
    programs: &[[Arc<dyn Program>; 2]],
    (values, hbar): (&[f64], f64),
    kick: &Kick,
) -> Result<(), Error> {
    /// Times that agree to so many digits are meant to be one.
    const SAME_TIME: f64 = 1e-12;
    // In a window from 0 to 1, the share that has passed is the time.
    let values = [&values[..values.len() - 2], &[0.0, 1.0]].concat();
    let time = |&member: &usize| {
        value_at(
            &recorded(&*programs[member][1], &values, 1.0, hbar),
            Ball::ZERO,
        )[1]
    };
    let first = time(&kick.members[0]);
    let is_other = |own: &Ball| {
        (*own - first)
            .widened(SAME_TIME * first.mid.abs())
            .excludes_zero()
    };
    kick.members[1..].iter().map(time).find(is_other).map_or(Ok(()), |other| {
        Err(Error::Limit(format!(
            "in so long a pulse, rounding cannot tell the kick at t = {:?} from that at {:?}; start later, or stop earlier",
            first.mid, other.mid
        )))
    })
}

/// Fills in `kicks`, in order of time. Times that only rounding tells apart are one time.
pub(super) fn measure(
    programs: &[[Arc<dyn Program>; 2]],
    (values, period, hbar): (&[f64], f64, f64),
    kicks: &mut Vec<Kick>,
) -> Result<(), Error> {
    kicks.clear();
    for (index, parts) in programs.iter().enumerate() {
        let [strength, rest] =
            (parts.each_ref()).map(|part| recorded(&**part, values, period, hbar));
        let given = value_at(&rest, Ball::ZERO)[1];
        let nearest = given - Ball::exact(given.mid.round());
        // A pulse has no other periods, and it may end on a kick, which it then does not feel.
        let is_pulse = parts[0].outline().features.is_pulse;
        if is_pulse && (given.mid + given.radius < 0.0 || given.mid + given.radius >= 1.0) {
            continue;
        }
        let fraction = match nearest.mid.abs() <= nearest.radius + ROUNDING * given.mid.abs() {
            true => Ball::ZERO.widened(nearest.largest()),
            false => given - Ball::exact(given.mid.floor()),
        };
        let s = Ball::rounded(TAU) * fraction;
        let kick = Kick {
            fraction: Ball {
                mid: fraction.mid.min(1f64.next_down()),
                ..fraction
            },
            turn: value_after(&strength, s).map(|part| part / Ball::exact(hbar)),
            trace: value_after(&rest, s)[0],
            members: vec![index],
        };
        let sizes = kick.turn.iter().chain([&kick.trace, &kick.fraction]);
        if !sizes.map(|ball| ball.largest()).all(f64::is_finite) {
            return Err(Error::InvalidDrive(
                "with these parameters the strength or the time of a kick is infinite or complex; look for a \
                 division by zero, or the root of a negative number"
                    .to_owned(),
            ));
        }
        kicks.push(kick);
    }
    kicks.sort_by(|a, b| a.fraction.mid.total_cmp(&b.fraction.mid));
    kicks.dedup_by(|later, kick| {
        let apart = later.fraction - kick.fraction;
        let is_together = apart.mid <= apart.radius + 2.0 * ROUNDING * later.fraction.mid;
        if is_together {
            kick.fraction.radius += apart.largest();
            kick.turn = std::array::from_fn(|axis| kick.turn[axis] + later.turn[axis]);
            kick.trace = kick.trace + later.trace;
            kick.members.append(&mut later.members);
        }
        is_together
    });
    let is_merged =
        |kick: &&Kick| kick.members.len() > 1 && programs[0][0].outline().features.is_pulse;
    kicks
        .iter()
        .filter(is_merged)
        .try_for_each(|kick| check_coincidence(programs, (values, hbar), kick))
}
