//! The values of an expression over a stretch of time, or a disc round it, in ball arithmetic.

use super::{Expression, Operation, Place, Side};
use crate::math::ball::ROUNDING;
use crate::math::ball::{Ball, Function};
use crate::math::ramp;

/// Whose rounding errors an enclosure allows for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Rounding {
    /// Its own alone. It then holds the true values.
    Own,
    /// Also the usual ones of jets, whose error it then estimates.
    TypicalOfJets,
    /// Also the largest ones of jets. It then holds what they compute too.
    WorstOfJets,
}

/// The most by which a function in lanes rounds more than a ball allows for.
const LANES_EXCESS: f64 = 4.0 * ROUNDING;

/// An enclosure, and a lower bound on the modulus that goes on where the enclosure overflows.
#[derive(Clone, Copy)]
struct Value {
    ball: Ball,
    least: f64,
    /// 1 or −1 if it is real and never of the other sign, which a ball that reaches zero cannot show. Else 0.
    sign: f64,
}

impl Value {
    /// `least` is halved, which more than covers its rounding.
    fn new(ball: Ball, least: f64) -> Value {
        let least = least.max(ball.mid.abs() - ball.radius).max(0.0);
        Value {
            ball,
            least: 0.5 * least.min(f64::MAX),
            sign: 0.0,
        }
    }

    fn signed(self, sign: f64) -> Value {
        Value { sign, ..self }
    }

    /// `self / other`. Under a huge denominator, as in `sech(800 cos s)`, its lower bound gives the better radius.
    fn over(self, other: Value) -> Ball {
        let Ball { mid, radius } = self.ball / other.ball;
        let size = Ball::outward(mid, mid.abs() + self.ball.largest() / other.least);
        Ball {
            mid,
            radius: radius.min(size.radius),
        }
    }

    /// With what holds of a function of a real argument, though not on its disc, which may reach a pole or a zero.
    fn on_real_axis(mut self, function: Function) -> Value {
        match function {
            Function::Cosh => self.least = self.least.max(1.0),
            // Both are below 2.
            Function::Tanh | Function::Atan => self.ball.radius = self.ball.radius.min(4.0),
            _ => {}
        }
        self
    }

    fn apply(self, function: Function) -> Value {
        let Ball { mid, radius } = self.ball;
        let mut ball = self.ball.apply(function);
        if function == Function::Log
            && self.sign > 0.0
            && self.least > 0.0
            && radius >= mid
            && radius.is_finite()
        {
            let ends = [self.least, self.ball.largest()];
            let [low, high] = ends.map(|end| Ball::exact(end).apply(function));
            let half = Ball::exact(0.5);
            ball = ((high + low) * half).widened(((high - low) * half).largest());
        }
        Value::new(
            ball,
            match function {
                _ if ball.mid.abs() > 2.0 * ball.radius => 0.0,
                Function::Exp => (mid - radius).exp(),
                Function::Sinh | Function::Cosh => (mid.abs() - radius).sinh(),
                _ => 0.0,
            },
        )
    }
}

/// Evaluates one expression again and again.
pub(crate) struct Encloser<'a> {
    pub(crate) expression: &'a Expression,
    pub(crate) rounding: Rounding,
    /// A spline takes the segment that holds this long after the middle of a stretch.
    pub(crate) lead: f64,
    values: Vec<Value>,
}

impl<'a> Encloser<'a> {
    pub(crate) fn new(expression: &'a Expression, rounding: Rounding) -> Self {
        Encloser {
            expression,
            rounding,
            lead: 0.0,
            values: Vec::new(),
        }
    }

    /// The encloser that proves on which branch jets may run. They are told the side of each switch, but take
    /// roots of their own values, which must be positive.
    pub(crate) fn for_branches(expression: &'a Expression) -> Self {
        match expression.has_switch(Function::Sqrt) {
            true => Encloser::new(expression, Rounding::WorstOfJets),
            false => Encloser::new(expression, Rounding::Own),
        }
    }

    /// The outputs at the real times in `s`. Unknown sides that this proves are filled in.
    pub(crate) fn on_interval(&mut self, s: Ball, sides: &mut [Side]) -> [Ball; 3] {
        self.run::<true>(s, usize::MAX, |index, function, argument| {
            if sides[index] == Side::Unknown {
                sides[index] = match argument.sign > 0.0 && argument.least > 0.0 {
                    true => Side::Positive,
                    false => Side::of(argument.ball),
                };
            }
            sides[index].apply(function, argument.ball)
        });
        self.outputs()
    }

    /// The outputs of one branch on the disc `s`. Where their radii are finite they are analytic.
    pub(crate) fn on_disc(&mut self, s: Ball, sides: &[Side]) -> [Ball; 3] {
        self.run_on_disc(s, sides, usize::MAX);
        self.outputs()
    }

    /// The same for the argument of a switch.
    pub(super) fn argument_on_disc(&mut self, s: Ball, sides: &[Side], switch: usize) -> Ball {
        self.run_on_disc(s, sides, self.expression.switches[switch].1);
        self.argument(switch)
    }

    fn run_on_disc(&mut self, s: Ball, sides: &[Side], last: Place) {
        self.run::<false>(
            s,
            last,
            |index, function, Value { ball: argument, .. }| match (sides[index], function) {
                (Side::Unknown, _) => Ball::ZERO.widened(f64::INFINITY),
                (Side::Positive, Function::Sqrt) if !argument.excludes_zero() => {
                    Ball::ZERO.widened(f64::INFINITY)
                }
                (side, _) => side.apply(function, argument),
            },
        );
    }

    fn outputs(&self) -> [Ball; 3] {
        self.expression.outputs.map(|place| self.values[place].ball)
    }

    /// The argument that a switch had in the last evaluation.
    pub(crate) fn argument(&self, switch: usize) -> Ball {
        self.values[self.expression.switches[switch].1].ball
    }

    /// Fills the places up to `last`.
    fn run<const IS_REAL: bool>(
        &mut self,
        s: Ball,
        last: Place,
        mut switch: impl FnMut(usize, Function, Value) -> Ball,
    ) {
        let plain = |ball| Value::new(ball, 0.0);
        let Encloser {
            expression,
            rounding,
            lead,
            values,
        } = self;
        values.clear();
        values.reserve(expression.operations.len() + 1);
        values.push(plain(Ball::ZERO));
        for operation in expression.operations.iter().take(last) {
            values.push(match *operation {
                Operation::Constant(value) => plain(value).signed(Side::of(value).sign()),
                Operation::Polynomial(ref polynomial) => {
                    let (fourier, rate) = (polynomial.fourier(), polynomial.rate);
                    plain(fourier.enclose(s, rate).widened(match rounding {
                        Rounding::Own => 0.0,
                        Rounding::TypicalOfJets => fourier.typical_rounding(s.mid, rate),
                        Rounding::WorstOfJets => fourier.worst_rounding(),
                    }))
                }
                Operation::Add(a, b) => {
                    let (a, b) = (values[a], values[b]);
                    let mut sum = a.ball + b.ball;
                    if *rounding != Rounding::Own && sum.radius > 0.0 {
                        sum.radius += ROUNDING * sum.mid.abs();
                    }
                    match a.sign * b.sign > 0.0 {
                        true => Value::new(sum, a.least + b.least).signed(a.sign),
                        false => Value::new(
                            sum,
                            (a.least - b.ball.largest()).max(b.least - a.ball.largest()),
                        ),
                    }
                }
                Operation::Mul(a, b) => Value::new(
                    values[a].ball * values[b].ball,
                    values[a].least * values[b].least,
                )
                .signed(values[a].sign * values[b].sign),
                Operation::Div(a, b) => plain(values[a].over(values[b])),
                Operation::Apply(function, a) => {
                    let mut value = values[a].apply(function);
                    if IS_REAL && values[a].ball.largest().is_finite() {
                        value = value.on_real_axis(function);
                    }
                    if *rounding == Rounding::WorstOfJets {
                        value.ball.radius += LANES_EXCESS * value.ball.mid.abs();
                    }
                    value
                }
                Operation::Switch(index) => {
                    let (function, argument) = expression.switches[index];
                    let ball = switch(index, function, values[argument]);
                    let is_never_negative =
                        IS_REAL && function != Function::Sign && ball.mid >= 0.0;
                    let least = match (function, values[argument]) {
                        (
                            Function::Sqrt,
                            Value {
                                sign: 1.0, least, ..
                            },
                        ) if IS_REAL => least.sqrt(),
                        _ => 0.0,
                    };
                    Value::new(ball, least).signed(f64::from(is_never_negative))
                }
                Operation::Choose([sign, above, below], _) => {
                    let (above, below) = (values[above], values[below]);
                    match values[sign].ball {
                        Ball { mid, radius: 0.0 } if mid > 0.0 => above,
                        Ball { radius: 0.0, .. } => below,
                        sign => plain(sign.choose(above.ball, below.ball)),
                    }
                }
                Operation::Ramp(turns, phase, side) => plain(ramp::enclose(
                    turns,
                    values[phase].ball,
                    values[side].ball,
                    s,
                )),
                Operation::Spline(ref spline, derivative) => {
                    plain(spline.enclose(s, *lead, derivative))
                }
            });
        }
    }
}
