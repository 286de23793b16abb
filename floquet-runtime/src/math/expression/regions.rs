//! The values of an expression over a stretch of time, where its constants range over regions.

use super::{Expression, Operation};
use crate::math::ball::{Ball, Function};
use crate::math::ramp;
use crate::math::region::Region;

/// What stands for entry `slot` of a table of constants while an expression is recorded. No literal has an
/// infinite radius.
pub(crate) fn placeholder(slot: usize) -> Ball {
    Ball::exact(slot as f64).widened(f64::INFINITY)
}

impl Expression {
    /// The outputs at the real times in `s`, with `table` in place of the placeholders. `values` is scratch.
    pub(crate) fn on_regions(
        &self,
        table: &[Region],
        s: Region,
        values: &mut Vec<Region>,
    ) -> [Region; 3] {
        let constant = |ball: Ball| match ball.radius {
            f64::INFINITY => table[ball.mid as usize],
            _ => ball.into(),
        };
        values.clear();
        values.push(Region::ZERO);
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Constant(value) => constant(value),
                Operation::Polynomial(ref polynomial) => {
                    let fourier = polynomial.fourier();
                    fourier.waves().fold(constant(fourier.mean()), |sum, wave| {
                        let angle = s * Ball::exact(polynomial.rate * f64::from(wave.n)).into();
                        let term = |amplitude, function| match constant(amplitude) {
                            Region::ZERO => Region::ZERO,
                            amplitude => amplitude * angle.apply(function),
                        };
                        sum + term(wave.cos, Function::Cos) + term(wave.sin, Function::Sin)
                    })
                }
                Operation::Add(a, b) => values[a] + values[b],
                Operation::Mul(a, b) if a == b => values[a].squared(),
                Operation::Mul(a, b) => values[a] * values[b],
                Operation::Div(a, b) => values[a] / values[b],
                Operation::Apply(function, a) => values[a].apply(function),
                Operation::Switch(index) => {
                    let (function, argument) = self.switches[index];
                    values[argument].apply(function)
                }
                Operation::Choose([sign, above, below], _) => {
                    values[sign].choose(values[above], values[below])
                }
                Operation::Ramp(turns, phase, side) => {
                    let y = s * ramp::slope(turns).into() + values[phase];
                    let half = Region::from(Ball::exact(0.5));
                    let ramp = (y + half).modulo(Ball::exact(1.0).into()) + -half;
                    // Where the side is not analytic, nor is the ramp.
                    values[side].choose(ramp, ramp)
                }
                Operation::Spline(ref spline, _) => Region::real(-spline.peak, spline.peak),
            });
        }
        self.outputs.map(|place| values[place])
    }
}
