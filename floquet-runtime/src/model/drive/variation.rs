//! The derivative of a drive in one variable: a field of its own between the edges, and an impulse at each edge
//! or kick that moves.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::Drive;
use super::cells::thinnest;
use super::kicks::{Kick, has_edge_at, recorded, value_after, value_at};
use super::pieces::{Piece, sides_at};
use super::survey;
use crate::math::expression::{Encloser, Expression, Rounding, Side};
use crate::model::program::{Ball, Part, Program, Variable};

/// Where `f0` stands among the components of [`Part::Edge`], and what stands for all switches of the model.
const TRACE: usize = 3;
const ALL_SWITCHES: usize = 4;

/// A term `vector · δ(s − time)` of the field's derivative, in the user's units.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Impulse {
    pub(crate) time: Ball,
    pub(crate) vector: [Ball; 3],
    /// It acts after a kick at the same time. Any other acts before.
    pub(crate) follows_kick: bool,
}

/// The derivative of a drive in a parameter, or that of `T f` in `ln T`, over `T`.
#[derive(Clone)]
pub(crate) struct Variation {
    pub(crate) variable: Variable,
    /// Between the edges.
    pub(crate) drive: Drive,
    /// In order of time.
    pub(crate) impulses: Vec<Impulse>,
    /// `T/2πħ`, which turns an impulse into an angle.
    pub(crate) impulse_gain: f64,
    /// The derivative of the `turn` of each of the drive's kicks.
    pub(crate) kicks: Vec<[Ball; 3]>,
    /// The derivative of the mean of `f0`.
    pub(crate) mean_trace: Ball,
    /// An edge or a kick moves across `t = 0`. `U(T)` then has a kink, though its eigenvalues have none.
    pub(crate) moves_start: bool,
}

/// The parameters, the period and ħ.
type Values<'a> = (&'a [f64], f64, f64);

/// The pieces of a function of time.
struct Pieced<'a> {
    expression: &'a Expression,
    pieces: &'a [Piece],
}

/// The stretch between two pieces, and the function on the two sides.
struct Gap {
    time: Ball,
    before: [Ball; 3],
    after: [Ball; 3],
}

fn overlap(a: Ball, b: Ball) -> bool {
    !(a - b).excludes_zero()
}

/// A ball that holds all of `speeds`, if they may be one finite number.
fn common(mut speeds: impl Iterator<Item = Ball>) -> Option<Ball> {
    let first = speeds.next().unwrap_or(Ball::ZERO);
    let widened =
        |all: Ball, next: Ball| overlap(all, next).then(|| all.widened((all - next).largest()));
    speeds
        .try_fold(first, widened)
        .filter(|speed| speed.largest().is_finite())
}

impl Pieced<'_> {
    /// The limit at `s` from one side, on the branch with these `sides`.
    fn limit(&self, s: Ball, sides: &[Side], side: f64) -> [Ball; 3] {
        let mut encloser = Encloser::new(self.expression, Rounding::Own);
        encloser.lead = side * (s.radius + thinnest(s.mid));
        encloser.on_interval(s, &mut sides.to_vec())
    }

    /// One gap before each piece. The first lies round `s = 0`.
    fn gaps(&self) -> Vec<Gap> {
        let whole: Vec<&Piece> = self
            .pieces
            .iter()
            .filter(|piece| !piece.is_edge())
            .collect();
        let gap = |index: usize| {
            let (earlier, later) = (whole[(index + whole.len() - 1) % whole.len()], whole[index]);
            let lag = if index == 0 { TAU } else { 0.0 };
            let mut time =
                Ball::spanning(earlier.end - lag, later.start).widened(thinnest(earlier.end));
            if index == 0 {
                time = Ball::ZERO.widened(time.largest());
            }
            Gap {
                before: self.limit(time + Ball::exact(lag), &earlier.sides, -1.0),
                after: self.limit(time, &later.sides, 1.0),
                time,
            }
        };
        (0..whole.len()).map(gap).collect()
    }
}

/// `−∂g/(∂g/∂s)` for the arguments `g` among `edges` that pass through zero at `time`, if they move together.
fn speed(edges: &[Expression], time: Ball) -> Option<Ball> {
    common(edges.iter().filter_map(|edge| {
        let mut sides = edge.unknown_sides();
        let [argument, moved, slope] =
            Encloser::new(edge, Rounding::Own).on_interval(time, &mut sides);
        // An argument that jumps here follows the edge that makes it jump.
        let follows =
            (0..sides.len()).any(|index| sides[index] == Side::Unknown && edge.is_jump(index));
        let speed = if moved == Ball::ZERO {
            moved
        } else {
            -moved / slope
        };
        (!argument.excludes_zero() && !follows).then_some(speed)
    }))
}

impl Variation {
    /// One that is yet to be given its values by [`Variation::set`].
    pub(crate) fn blank(program: &dyn Program, variable: Variable, hbar: f64) -> Variation {
        let slope = program.part(Part::ActionSlope(variable));
        Variation {
            variable,
            drive: Drive::blank(&slope.expect("every program has derivatives"), hbar),
            impulses: Vec::new(),
            impulse_gain: 0.0,
            kicks: Vec::new(),
            mean_trace: Ball::ZERO,
            moves_start: false,
        }
    }

    /// Moves to the values that `drive` has. `None` if it has no derivative there: at a kink in a parameter, where
    /// edges are born or pass each other, or where the derivative is infinite at some time.
    pub(crate) fn set(&mut self, drive: &Drive, parameters: &[f64], period: f64) -> Option<()> {
        self.drive.set(parameters, period).ok()?;
        self.impulses.clear();
        self.kicks.clear();
        (self.mean_trace, self.moves_start) = (self.drive.mean_trace, false);
        let values = (parameters, period, drive.hbar);
        if !drive.cells.is_empty() {
            self.follow_field(drive, values)?;
        }
        let trace = drive.trace_expression();
        if trace.as_polynomial().is_none() {
            let (expression, pieces) = (trace, &survey::survey(trace).ok()?.0[..]);
            let (trace, edges) = (
                Pieced { expression, pieces },
                self.edges(&*drive.program, TRACE, values),
            );
            self.refuse_flat_switches(drive, pieces, values)?;
            for gap in trace.gaps().iter().filter(|_| !edges.is_empty()) {
                let moved = (gap.before[0] - gap.after[0]) * speed(&edges, gap.time)?;
                self.mean_trace = self.mean_trace + moved / Ball::rounded(TAU);
            }
        }
        Some(())
    }

    /// Moves to a period, and returns the slowness of the part between the edges.
    pub(crate) fn set_period(&mut self, period: f64) -> f64 {
        self.impulse_gain = period / TAU / self.drive.hbar;
        self.drive.unchecked_slowness(period)
    }

    fn edges(
        &self,
        program: &dyn Program,
        component: usize,
        (parameters, period, hbar): Values<'_>,
    ) -> Vec<Expression> {
        let parts =
            (0..).map_while(|index| program.part(Part::Edge(self.variable, component, index)));
        parts
            .map(|part| recorded(&*part, parameters, period, hbar))
            .collect()
    }

    /// An argument that is zero on a whole piece, and is moved off zero, makes a kink or a jump in the variable.
    fn refuse_flat_switches(
        &self,
        drive: &Drive,
        pieces: &[Piece],
        values: Values<'_>,
    ) -> Option<()> {
        /// Where in a piece that is tried: at no simple fraction of it, where a wave would vanish.
        const PLACE: f64 = 0.382;
        let is_flat = |piece: &&Piece| piece.sides.iter().any(|side| matches!(side, Side::Zero(_)));
        for piece in pieces.iter().filter(is_flat) {
            let s = Ball::exact(piece.start + PLACE * (piece.end - piece.start));
            for switch in self.edges(&*drive.program, ALL_SWITCHES, values) {
                let [argument, moved, _] = value_at(&switch, s);
                (argument.excludes_zero() || !moved.excludes_zero()).then_some(())?;
            }
        }
        Some(())
    }

    /// Finds the impulses, and the derivatives of the kicks.
    fn follow_field(&mut self, drive: &Drive, values: Values<'_>) -> Option<()> {
        let (expression, pieces) = (&drive.layout.field, drive.layout.pieces());
        self.refuse_flat_switches(drive, pieces, values)?;
        let (field, edges) = (
            Pieced { expression, pieces },
            [0, 1, 2].map(|axis| self.edges(&*drive.program, axis, values)),
        );
        let kicks = drive
            .kicks
            .iter()
            .map(|kick| self.follow_kick(drive, kick, values));
        let speeds: Vec<Ball> = kicks.collect::<Option<_>>()?;
        if edges.iter().all(Vec::is_empty) && speeds.iter().all(|&speed| speed == Ball::ZERO) {
            return Some(());
        }
        let mut kicks: Vec<(&Kick, Ball)> = drive.kicks.iter().zip(speeds).collect();
        for gap in field.gaps() {
            let own = [0, 1, 2].map(|axis| speed(&edges[axis], gap.time));
            let own = [own[0]?, own[1]?, own[2]?];
            let Some(place) = kicks
                .iter()
                .position(|kick| overlap(kick.0.time(), gap.time))
            else {
                let vector = [0, 1, 2].map(|axis| (gap.before[axis] - gap.after[axis]) * own[axis]);
                self.push(gap.time, vector, false);
                continue;
            };
            let (kick, speed) = kicks.remove(place);
            let keeps_up = |axis: usize| {
                overlap(gap.before[axis], gap.after[axis]) || overlap(own[axis], speed)
            };
            (0..3).all(keeps_up).then_some(())?;
            self.move_kick(kick, speed, [gap.before, gap.after]);
        }
        for (kick, speed) in kicks {
            let value = field.limit(kick.time(), sides_at(pieces, kick.s()), 1.0);
            self.move_kick(kick, speed, [value; 2]);
        }
        self.impulses
            .sort_by(|a, b| a.time.mid.total_cmp(&b.time.mid));
        Some(())
    }

    fn push(&mut self, time: Ball, vector: [Ball; 3], follows_kick: bool) {
        if vector != [Ball::ZERO; 3] {
            self.moves_start |= time.mid == 0.0 && vector.iter().any(|part| part.excludes_zero());
            self.impulses.push(Impulse {
                time,
                vector,
                follows_kick,
            });
        }
    }

    /// A later kick has more of the field before it, and less after.
    fn move_kick(&mut self, kick: &Kick, speed: Ball, [before, after]: [[Ball; 3]; 2]) {
        let time = Ball {
            mid: kick.s(),
            ..kick.time()
        };
        self.moves_start |= time.mid == 0.0 && speed != Ball::ZERO;
        self.push(time, before.map(|part| part * speed), false);
        self.push(time, after.map(|part| -part * speed), true);
    }

    /// Adds the derivatives of a kick's strengths, and returns that of its `s`.
    fn follow_kick(
        &mut self,
        drive: &Drive,
        kick: &Kick,
        (parameters, period, hbar): Values<'_>,
    ) -> Option<Ball> {
        let record = |part: &dyn Program| recorded(part, parameters, period, hbar);
        let slope = |part: &Arc<dyn Program>| {
            Some(value_after(
                &record(&*part.part(Part::Slope(self.variable))?),
                kick.time(),
            ))
        };
        let (mut turn, mut trace, mut speeds) = ([Ball::ZERO; 3], Ball::ZERO, Vec::new());
        for &member in &kick.members {
            let parts = &drive.kick_programs[member];
            let (strength, [own_trace, fraction, _]) = (slope(&parts[0])?, slope(&parts[1])?);
            // A strength that depends on time is taken at another one.
            let speed = fraction * Ball::rounded(TAU);
            for part in parts {
                // An edge of the strength that lies on the kick must stay on it. Those that never move are not listed.
                let mut edges = self.edges(&**part, ALL_SWITCHES, (parameters, period, hbar));
                edges.retain(|edge| !value_at(edge, kick.time())[0].excludes_zero());
                let is_left = edges.is_empty()
                    && speed != Ball::ZERO
                    && has_edge_at(&record(&**part), kick.time());
                let keeps_up =
                    edges.is_empty() || overlap(self::speed(&edges, kick.time())?, speed);
                (keeps_up && !is_left).then_some(())?;
            }
            let [drift, trace_drift] = parts.each_ref().map(|part| match speed {
                Ball::ZERO => [speed; 3],
                _ => record(&**part)
                    .series_after(kick.time(), 1.0)
                    .0
                    .map(|series| series[1] * speed),
            });
            turn = [0, 1, 2]
                .map(|axis| turn[axis] + (strength[axis] + drift[axis]) / Ball::exact(hbar));
            trace = trace + own_trace + trace_drift[0];
            speeds.push(speed);
        }
        if self.variable == Variable::Period {
            trace = trace - kick.trace;
        }
        self.mean_trace = self.mean_trace + trace / Ball::exact(period);
        self.kicks.push(turn);
        (turn
            .iter()
            .chain([&trace])
            .all(|part| part.largest().is_finite()))
        .then_some(())?;
        common(speeds.into_iter())
    }
}
