//! Functions with edges: comparisons, remainders, the usual waveforms, and inverse trigonometric functions.
//!
//! Where an argument is `n s/2 + φ`, each edge becomes the zero of one sinusoid, which has a closed form.

use super::signal::{Fault, Outcome, Signal};
use crate::graph::Function::{self, *};
use crate::graph::{Graph, Id, Node, Polynomial, Rational};

/// The highest power of `T` that is tried as a factor of a sign's argument. More would only save time in sweeps.
const MOST_PERIODS: usize = 3;

/// `numerator/denominator`, times π if `of_pi`.
fn ratio(numerator: i64, denominator: i64, of_pi: bool, graph: &mut Graph) -> Signal {
    let unit = if of_pi {
        graph.insert(Node::Pi)
    } else {
        Id::ONE
    };
    Signal::constant(graph.scale(Rational::new(numerator, denominator), unit))
}

fn whole(number: i64, graph: &mut Graph) -> Signal {
    ratio(number, 1, false, graph)
}

/// The sign of a constant, if the period and ħ being positive settles it.
fn known_sign(id: Id, graph: &Graph) -> Option<i64> {
    let mut signs = std::collections::HashMap::new();
    for id in graph.needed(&[id]) {
        let of = |id| signs.get(&id).copied().flatten();
        let sign: Option<i64> = match (graph.known(id), graph.node(id)) {
            (Some(value), _) => value.is_normal().then(|| value.signum() as i64),
            (_, Node::Period | Node::Frequency | Node::Hbar) => Some(1),
            (_, &Node::Scale(factor, a)) => of(a).map(|sign| sign * factor.numer().signum()),
            (_, &(Node::Mul(a, b) | Node::Div(a, b))) => of(a).zip(of(b)).map(|(a, b)| a * b),
            _ => None,
        };
        signs.insert(id, sign);
    }
    signs[&id]
}

impl Signal {
    pub(super) fn sub(&self, other: &Signal, graph: &mut Graph) -> Signal {
        self.add(&other.neg(graph), graph)
    }

    /// `above` where this signal, a sign, is positive, and else `below`.
    pub(super) fn choose(
        &self,
        above: &Signal,
        below: &Signal,
        meet: bool,
        graph: &mut Graph,
    ) -> Outcome<Signal> {
        let Some(sign) = self.as_constant() else {
            let [sign, above, below] = [self, above, below].map(|part| part.bounded_node(graph));
            return Ok(Signal::remainder(graph.choose(sign?, above?, below?, meet)));
        };
        let jet = Polynomial::constant(sign).node(graph);
        Ok(Signal {
            rate: graph.choose(sign, above.rate, below.rate, meet),
            polynomial: (above.polynomial)
                .zip(&below.polynomial, |a, b| graph.choose(sign, a, b, meet)),
            remainder: graph.choose(jet, above.remainder, below.remainder, meet),
        })
    }

    /// 1 where it is positive, and else 0; or the other way round.
    pub(super) fn is_positive(&self, negated: bool, graph: &mut Graph) -> Outcome<Signal> {
        let [above, below] = [!negated, negated].map(|value| whole(value.into(), graph));
        self.apply(Sign, graph)?
            .choose(&above, &below, false, graph)
    }

    /// As a condition: a sign that is positive where it is not zero, or if the flag is set, where it is.
    pub(super) fn condition(&self, graph: &mut Graph) -> Outcome<(Signal, bool)> {
        let constant = self.as_constant();
        let id = constant.map_or_else(|| self.bounded_node(graph), Ok)?;
        if let Node::Choose([sign, above, below], _) = *graph.node(id)
            && above.min(below) == Id::ZERO
            && above.max(below) == Id::ONE
        {
            let signal = if constant.is_some() {
                Signal::constant
            } else {
                Signal::remainder
            };
            return Ok((signal(sign), above == Id::ZERO));
        }
        let sign = self.apply(Sign, graph)?;
        Ok((sign.mul(&sign, graph)?, false))
    }

    /// The greater of two, or the lesser.
    pub(super) fn extreme(
        &self,
        other: &Signal,
        greater: bool,
        graph: &mut Graph,
    ) -> Outcome<Signal> {
        let difference = self.sub(other, graph);
        if difference.as_constant().is_some() || graph.keeps_phases {
            let distance = difference.apply(Abs, graph)?;
            let distance = if greater {
                distance
            } else {
                distance.neg(graph)
            };
            return (self.add(other, graph).add(&distance, graph))
                .mul(&ratio(1, 2, false, graph), graph);
        }
        // Each branch is then one operand as it stands, with nothing left to cancel.
        let [above, below] = if greater {
            [self, other]
        } else {
            [other, self]
        };
        difference
            .apply(Sign, graph)?
            .choose(above, below, true, graph)
    }

    /// The sign of a signal that holds a ramp. If it is `slope · ramp + offset`, that is a square wave.
    pub(super) fn sign_with_ramp(&self, graph: &mut Graph) -> Outcome<Signal> {
        let argument = self.bounded_node(graph)?;
        if let Some((ramp, slope, offset)) = graph.affine_in_ramp(argument)
            && let Node::Ramp(turns, phase, side) = *graph.node(ramp)
            && side != Id::ONE
            && let Some((sign, phase)) = known_sign(slope, graph).zip(graph.constant_of(phase))
        {
            let (half, zero) = (ratio(1, 2, false, graph), graph.div(offset, slope));
            let cycles = Signal::constant(phase).add(&half, graph);
            let angle = Signal::turning(2 * i64::from(turns), graph)
                .add(&cycles.mul(&ratio(2, 1, true, graph), graph)?, graph);
            let duty = half.sub(&Signal::constant(zero), graph);
            return angle
                .square(Some(&duty), graph)?
                .mul(&whole(-sign, graph), graph);
        }
        // A positive factor changes no sign, and may rid the model of its period.
        let period = Signal::constant(graph.insert(Node::Period));
        let (mut scaled, mut best) = (self.clone(), argument);
        for _ in 0..MOST_PERIODS {
            scaled = scaled.div(&period, graph)?;
            let node = scaled.bounded_node(graph)?;
            best = if graph.fingerprint(node).holds_period() {
                best
            } else {
                node
            };
        }
        Ok(Signal::remainder(graph.apply(Sign, best)))
    }

    /// `halves · s/2`.
    fn turning(halves: i64, graph: &mut Graph) -> Signal {
        let frequency = graph.insert(Node::Frequency);
        Signal {
            rate: graph.times(halves, 2, frequency),
            ..Signal::default()
        }
    }

    /// The signal less the nearest whole number, if it grows evenly by a whole number in each period.
    fn ramp(&self, graph: &mut Graph) -> Outcome<Option<[Signal; 2]>> {
        let Some(phase) = (self.polynomial.as_constant())
            .filter(|_| self.rate != Id::ZERO && self.remainder == Id::ZERO)
        else {
            return Ok(None);
        };
        let angle = self.mul(&ratio(1, 1, true, graph), graph)?;
        let turns = angle.halves(graph)?;
        let side = angle.apply(Cos, graph)?.apply(Sign, graph)?;
        let phase = graph.times(turns.signum(), 1, phase);
        let (phase, jet) = (Polynomial::constant(phase).node(graph), side.node(graph));
        let ramp = graph.insert(Node::Ramp(turns.unsigned_abs() as u32, phase, jet));
        Ok(Some([
            Signal::remainder(graph.times(turns.signum(), 1, ramp)),
            side,
        ]))
    }

    /// The signal less its floor and less ½, which rises from −½ to ½.
    fn centred_fraction(&self, graph: &mut Graph) -> Outcome<Signal> {
        let shifted = self.sub(&ratio(1, 2, false, graph), graph);
        if let Some([ramp, _]) = shifted.ramp(graph)? {
            return Ok(ramp);
        }
        // Written so that a signal that stays at zero has an exact angle.
        let turn = ratio(2, 1, true, graph);
        let angle = self.mul(&turn, graph)?;
        let back = angle.apply(Cos, graph)?.neg(graph);
        let rest = angle.apply(Sin, graph)?.atan2(&back, graph)?;
        rest.neg(graph).div(&turn, graph)
    }

    /// The sign of the sine. Only an angle that does not turn evenly can stay where that is zero: it is then `at_zero`.
    fn side_of_sine(&self, at_zero: i64, graph: &mut Graph) -> Outcome<Signal> {
        let sign = self.apply(Sin, graph)?.apply(Sign, graph)?;
        if self.rate != Id::ZERO {
            return Ok(sign);
        }
        let [other, own] = [-at_zero, at_zero].map(|value| whole(value, graph));
        sign.mul(&other, graph)?.choose(&other, &own, false, graph)
    }

    /// The remainder that has the sign of `divisor`.
    pub(super) fn modulo(&self, divisor: &Signal, graph: &mut Graph) -> Outcome<Signal> {
        match (self.as_constant(), divisor.as_constant()) {
            (_, Some(Id::ZERO)) => Err(Fault::DivisionByZero),
            (Some(a), Some(b)) => Ok(Signal::constant(graph.insert(Node::Mod(a, b)))),
            _ => {
                let fraction = self.div(divisor, graph)?.centred_fraction(graph);
                let fraction = fraction.map_err(|fault| match fault {
                    Fault::Frequency => Fault::Divisor,
                    other => other,
                })?;
                fraction
                    .add(&ratio(1, 2, false, graph), graph)
                    .mul(divisor, graph)
            }
        }
    }

    /// Rises from −1 at 0 to 1 at 2π.
    pub(super) fn sawtooth(&self, graph: &mut Graph) -> Outcome<Signal> {
        let cycles = self.div(&ratio(2, 1, true, graph), graph)?;
        let centred = match cycles.as_constant() {
            Some(_) => {
                (cycles.modulo(&whole(1, graph), graph)?).sub(&ratio(1, 2, false, graph), graph)
            }
            None => cycles.centred_fraction(graph)?,
        };
        centred.mul(&whole(2, graph), graph)
    }

    /// +1 for the first `duty` of each 2π, and then −1: `−sign sin(x/2) · sign sin(x/2 − π duty)`.
    pub(super) fn square(&self, duty: Option<&Signal>, graph: &mut Graph) -> Outcome<Signal> {
        let half = ratio(1, 2, false, graph);
        let duty = duty.unwrap_or(&half);
        if self.as_constant().and(duty.as_constant()).is_some() {
            let passed = (self.sawtooth(graph)?.add(&whole(1, graph), graph)).mul(&half, graph)?;
            let sign = duty.sub(&passed, graph).apply(Sign, graph)?;
            return sign.choose(&whole(1, graph), &whole(-1, graph), false, graph);
        } else if duty.sub(&half, graph).is_zero() {
            return self.side_of_sine(1, graph);
        }
        let duty = duty.extreme(&Signal::default(), true, graph)?;
        let duty = duty.extreme(&whole(1, graph), false, graph)?;
        let rising = self.mul(&half, graph)?;
        let falling = duty
            .mul(&ratio(1, 1, true, graph), graph)?
            .sub(&rising, graph);
        (rising.side_of_sine(1, graph)?).mul(&falling.side_of_sine(-1, graph)?, graph)
    }

    /// `2/π asin sin x`.
    pub(super) fn triangle(&self, graph: &mut Graph) -> Outcome<Signal> {
        let half_turns = self.div(&ratio(1, 1, true, graph), graph)?;
        if let Some([ramp, side]) = half_turns.ramp(graph)? {
            return ramp.mul(&side, graph)?.mul(&whole(2, graph), graph);
        }
        // 1 − 2|sawtooth(x + π/2)| keeps its digits at the corners, where the arcsine would not.
        let saw = self.add(&ratio(1, 2, true, graph), graph).sawtooth(graph)?;
        let fall = saw.apply(Abs, graph)?.mul(&whole(2, graph), graph)?;
        Ok(whole(1, graph).sub(&fall, graph))
    }

    /// `outer(inner(self))` as a triangle wave, for an arcsine or arccosine of a sine or cosine.
    pub(super) fn unfolded(
        &self,
        outer: Function,
        inner: Function,
        graph: &mut Graph,
    ) -> Outcome<Signal> {
        let right_angle = ratio(1, 2, true, graph);
        let angle = if inner == Cos {
            self.add(&right_angle, graph)
        } else {
            self.clone()
        };
        let arcsine = angle.triangle(graph)?.mul(&right_angle, graph)?;
        Ok(if outer == Asin {
            arcsine
        } else {
            right_angle.sub(&arcsine, graph)
        })
    }

    /// `atan tan x`.
    pub(super) fn within_right_angle(&self, graph: &mut Graph) -> Outcome<Signal> {
        let twice = self
            .mul(&whole(2, graph), graph)?
            .add(&ratio(1, 1, true, graph), graph);
        twice.sawtooth(graph)?.mul(&ratio(1, 2, true, graph), graph)
    }

    /// Twice the angle whose tangent is `self/adjacent`.
    fn double_angle(&self, adjacent: &Signal, graph: &mut Graph) -> Outcome<Signal> {
        self.div(adjacent, graph)?
            .apply(Atan, graph)?
            .mul(&whole(2, graph), graph)
    }

    /// `asin u = 2 atan(u/(1 + √(1 − u²)))`, or the arccosine.
    pub(super) fn arc(&self, function: Function, graph: &mut Graph) -> Outcome<Signal> {
        let one = whole(1, graph);
        let cosine = one.sub(&self.mul(self, graph)?, graph).apply(Sqrt, graph)?;
        let arcsine = self.double_angle(&one.add(&cosine, graph), graph)?;
        Ok(if function == Asin {
            arcsine
        } else {
            ratio(1, 2, true, graph).sub(&arcsine, graph)
        })
    }

    /// The angle in `(−π, π]` of the point `(x, self)`, from half of it or of its supplement.
    pub(super) fn atan2(&self, x: &Signal, graph: &mut Graph) -> Outcome<Signal> {
        if let (Some(y), Some(x)) = (self.as_constant(), x.as_constant()) {
            return Ok(Signal::constant(graph.insert(Node::Atan2(y, x))));
        }
        let radius = self
            .mul(self, graph)?
            .add(&x.mul(x, graph)?, graph)
            .apply(Sqrt, graph)?;
        let right = self.double_angle(&radius.add(x, graph), graph)?;
        let [back, forth] = [-1, 1].map(|sign| ratio(sign, 1, true, graph));
        let straight = self
            .neg(graph)
            .apply(Sign, graph)?
            .choose(&back, &forth, false, graph)?;
        let left = straight.sub(&self.double_angle(&radius.sub(x, graph), graph)?, graph);
        // The two need not meet where the point passes through the origin.
        x.apply(Sign, graph)?.choose(&right, &left, false, graph)
    }
}
