//! An expression in exact arithmetic, to prove what no enclosure can: that a branch is zero at all times,
//! as `sin s + |sin s|` is where `sin s < 0`, or that it has a symmetry.

use super::{Expression, Operation, Place, Side};
use crate::math::ball::{Ball, Function};
use crate::math::residue::{HALF, ONE, Residue, ZERO};

/// A constant as its midpoint, which forgives its rounding. One that may or may not be zero is an unknown.
fn midpoint(value: Ball, _: (Place, u32)) -> Residue {
    match value.straddles_zero() {
        true => Residue::arbitrary([value.mid, value.radius].map(f64::to_bits)),
        false => Residue::of(value.mid),
    }
}

/// A rounded constant as an unknown, which it shares with those that agree with it, radius included, but
/// for a sign and a power of two. A midpoint of zero shows no sign, so it has an unknown of its own `place`.
fn strict(value: Ball, place: (Place, u32)) -> Residue {
    let (fraction, exponent) = libm::frexp(value.mid.abs());
    let shape = [fraction, libm::ldexp(value.radius, -exponent)].map(f64::to_bits);
    match value {
        Ball { radius: 0.0, mid } => Residue::of(mid),
        Ball { mid: 0.0, .. } => Residue::arbitrary(place),
        Ball { mid, .. } => Residue::of(mid) * Residue::arbitrary(shape),
    }
}

impl Expression {
    /// Every place's value at the time with `e^(is/2) = phase`. A quotient by zero is an unknown.
    fn residues(
        &self,
        phase: Residue,
        sides: &[Side],
        constant: fn(Ball, (Place, u32)) -> Residue,
    ) -> Vec<Residue> {
        let (mut values, i) = (vec![ZERO], Residue::root_of_unity(4));
        let phases = [phase, phase.inverse()];
        for operation in &self.operations {
            let place = values.len();
            values.push(match *operation {
                Operation::Constant(value) => constant(value, (place, 0)),
                Operation::Polynomial(ref polynomial) => {
                    let fourier = polynomial.fourier();
                    fourier
                        .waves()
                        .fold(constant(fourier.mean(), (place, 0)), |sum, wave| {
                            let halves = (2.0 * polynomial.rate * f64::from(wave.n)) as u64;
                            let [up, down] = phases.map(|phase| HALF * phase.pow(halves));
                            sum + constant(wave.cos, (place, 2 * wave.n)) * (up + down)
                                - constant(wave.sin, (place, 2 * wave.n + 1)) * i * (up - down)
                        })
                }
                Operation::Add(a, b) => values[a] + values[b],
                Operation::Mul(a, b) => values[a] * values[b],
                Operation::Div(_, b) if values[b] == ZERO => Residue::arbitrary((phase, place)),
                Operation::Div(a, b) => values[a] * values[b].inverse(),
                Operation::Apply(function, a) => values[a].apply(function),
                Operation::Switch(index) => {
                    let (function, a) = self.switches[index];
                    match (sides[index], function) {
                        (Side::Zero(0.0), _) => ZERO,
                        (Side::Zero(_) | Side::Unknown, _) | (_, Function::Sqrt) => {
                            values[a].apply(function)
                        }
                        (side, Function::Sign) => Residue::of(side.sign()),
                        (side, _) => Residue::of(side.sign()) * values[a],
                    }
                }
                Operation::Choose(places, meet) => {
                    let [sign, above, below] = places.map(|place| values[place]);
                    // Where the sign is zero, values that meet are equal, so any mean of them will do.
                    let share = HALF * (sign + if meet { ONE } else { sign * sign });
                    below + share * (above - below)
                }
                // The ramp is asin(side · sin πy)/π.
                Operation::Ramp(turns, shift, side) => {
                    let up = phase.pow(turns.into()) * self.half_turns(shift);
                    (values[side] * i * (up.inverse() - up)).apply(Function::Atan)
                }
                Operation::Spline(..) => Residue::arbitrary((phase, place)),
            });
        }
        values
    }

    /// `e^(iπφ)` for the constant `φ` at `place`. It is an unknown unless `φ` is a multiple of 1/64.
    fn half_turns(&self, place: Place) -> Residue {
        const PARTS: f64 = 64.0;
        let angle = match self.operations[..place].last() {
            Some(Operation::Constant(angle)) => *angle,
            Some(_) => return Residue::arbitrary(place),
            None => Ball::ZERO,
        };
        match (PARTS * angle.mid).rem_euclid(2.0 * PARTS) {
            parts if angle.radius == 0.0 && parts.fract() == 0.0 => {
                Residue::root_of_unity(2 * PARTS as u64).pow(parts as u64)
            }
            _ => Residue::arbitrary(place),
        }
    }

    /// The outputs at the time with `e^(is/2) = phase`, with each constant at its midpoint.
    pub(crate) fn residues_at(&self, phase: Residue) -> [Residue; 3] {
        let values = self.residues(phase, &self.unknown_sides(), midpoint);
        self.outputs.map(|place| values[place])
    }

    /// Whether, on this branch, each of `places` is sure to be zero at all times.
    fn vanish<const N: usize>(&self, places: [Place; N], sides: &[Side]) -> [bool; N] {
        let values = self.residues(Residue::arbitrary("time"), sides, strict);
        places.map(|place| values[place] == ZERO)
    }

    /// That, for the argument of a switch.
    pub(crate) fn argument_vanishes(&self, switch: usize, sides: &[Side]) -> bool {
        self.vanish([self.switches[switch].1], sides)[0]
    }

    /// That, for each output.
    pub(crate) fn outputs_vanish(&self, sides: &[Side]) -> [bool; 3] {
        self.vanish(self.outputs, sides)
    }
}
