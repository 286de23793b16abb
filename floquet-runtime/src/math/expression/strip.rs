//! Bounds on a branch that is entire: its range at real times, and its growth on a strip round them.

use std::f64::consts::TAU;

use super::{Expression, Operation, Place, Polynomial, Side, Structure};
use crate::math::ball::{Ball, Function, ROUNDING};
use crate::math::quaternion::length;

/// Where in a stretch it is sampled: in the whole period that is far from every multiple of π/2.
const SAMPLE: f64 = 0.38;
/// The usual relative error of an elementary function in lanes.
const FUNCTION_ROUNDING: f64 = 2.0 * ROUNDING;
/// An angle that ranges further than this from its middle is taken to give its wave every value.
const WIDE_ANGLE: f64 = 2.0;

/// A function over a stretch of real time.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Range {
    /// Its value at one time there.
    pub(crate) sample: f64,
    /// Bounds on it, but for rounding.
    low: f64,
    high: f64,
    /// The usual error with which jets compute it.
    pub(crate) error: f64,
}

impl Range {
    fn steady(Ball { mid, radius }: Ball) -> Range {
        let (sample, low, high, error) = (mid, mid, mid, radius);
        Range {
            sample,
            low,
            high,
            error,
        }
    }

    fn size(self) -> f64 {
        self.high.abs().max(self.low.abs())
    }

    /// A bound on the modulus. The ends of the range round as the values do, and are given four times that.
    pub(crate) fn largest(self) -> f64 {
        self.size() + 4.0 * self.error
    }

    fn plus(self, other: Range) -> Range {
        let (low, high) = (self.low + other.low, self.high + other.high);
        Range {
            sample: self.sample + other.sample,
            error: self.error + other.error + ROUNDING * high.max(-low),
            low,
            high,
        }
    }

    fn times(self, other: Range, is_square: bool) -> Range {
        let [a, b] = [other.low, other.high].map(|end| [self.low * end, self.high * end]);
        let low = a[0].min(a[1]).min(b[0].min(b[1]));
        Range {
            sample: self.sample * other.sample,
            low: if is_square { low.max(0.0) } else { low },
            high: a[0].max(a[1]).max(b[0].max(b[1])),
            error: self.error * other.largest()
                + self.size() * (other.error + ROUNDING * other.size()),
        }
    }

    fn apply(self, function: Function) -> Range {
        let Range {
            sample, low, high, ..
        } = self;
        let (mid, half) = ((low + high) / 2.0, (high - low) / 2.0);
        let ([sample, low, high], slope) = match function {
            Function::Sin | Function::Cos => {
                let wave = |x: f64| match (x.sin_cos(), function) {
                    ((sin, cos), Function::Sin) => (sin, cos),
                    ((sin, cos), _) => (cos, sin),
                };
                let (value, slope) = if half < WIDE_ANGLE {
                    wave(mid)
                } else {
                    (0.0, 1.0)
                };
                let change = half * (slope.abs() + value.abs() * half / 2.0);
                let (low, high) = ((value - change).max(-1.0), (value + change).min(1.0));
                ([wave(sample).0, low, high], (slope.abs() + half).min(1.0))
            }
            Function::Exp => ([sample, low, high].map(f64::exp), high.exp()),
            Function::Sinh => ([sample, low, high].map(f64::sinh), self.size().cosh()),
            _ => {
                let nearest = low.max(-high).max(0.0);
                (
                    [sample, nearest, self.size()].map(f64::cosh),
                    self.size().sinh(),
                )
            }
        };
        // The second derivative is at most the largest value, or 1.
        let size = high.max(-low);
        let error = (slope + self.error * size.max(1.0)) * self.error + FUNCTION_ROUNDING * size;
        Range {
            sample,
            low,
            high,
            error,
        }
    }
}

impl Polynomial {
    fn range(&self, start: f64, end: f64) -> Range {
        let (fourier, far) = (self.fourier(), (1.0 - SAMPLE) * (end - start));
        let (s, mean) = (start + SAMPLE * (end - start), fourier.mean());
        let (mut sample, mut slope, mut curvature) = (mean.mid, 0.0, 0.0);
        let (mut total, mut steepest, mut error) = (0.0, 0.0, mean.radius);
        for (index, wave) in fourier.waves().enumerate() {
            let (n, a, b) = (self.rate * f64::from(wave.n), wave.cos.mid, wave.sin.mid);
            let ((sin, cos), amplitude) = ((n * s).sin_cos(), length([a, b, 0.0]));
            (sample, slope) = (sample + a * cos + b * sin, slope + n * (b * cos - a * sin));
            (total, steepest) = (total + amplitude, steepest + n * amplitude);
            curvature += n * n * amplitude;
            // Harmonic n rounds n times, and each wave after the first once more in the sum.
            let sum = if index > 0 { total } else { 0.0 };
            error += wave.cos.radius
                + wave.sin.radius
                + ROUNDING * (f64::from(wave.n) * amplitude + sum);
        }
        let change = far * (slope.abs() + curvature * far / 2.0);
        let (low, high) = (
            (mean.mid - total).max(sample - change),
            (mean.mid + total).min(sample + change),
        );
        // A step's own time is rounded too, by half a rounding on average.
        let of_time = steepest.min(slope.abs() + curvature * far) * (start + end) / 4.0;
        Range {
            sample,
            low,
            high,
            error: error + ROUNDING * (of_time + high.max(-low)),
        }
    }
}

/// On a strip: how far the real part may leave its range on the axis, and a bound on the imaginary part.
type Growth = (f64, f64);

/// `cosh x − 1` and `sinh x`, for `x ≥ 0`.
fn hyperbolic(x: f64) -> Growth {
    let less_one = x.exp_m1();
    let half = 0.5 * less_one / (1.0 + less_one);
    (half * less_one, half * (less_one + 2.0))
}

/// The memory in which these bounds are found.
#[derive(Clone, Debug, Default)]
pub(crate) struct Strip {
    ranges: Vec<Range>,
    growths: Vec<Growth>,
    /// The stretch of the ranges.
    stretch: (f64, f64),
}

/// One branch of an entire expression.
#[derive(Clone, Copy)]
pub(crate) struct Branch<'a> {
    pub(crate) expression: &'a Expression,
    pub(crate) structure: &'a Structure,
    pub(crate) sides: &'a [Side],
}

impl Strip {
    /// The outputs from `start` to `end`.
    pub(crate) fn ranges(&mut self, branch: Branch<'_>, start: f64, end: f64) -> [Range; 3] {
        let Branch {
            expression,
            structure,
            sides,
        } = branch;
        let ranges = &mut self.ranges;
        ranges.resize(structure.varies.len(), Range::default());
        for &place in &structure.live {
            let ball =
                |place: Place| Ball::exact(ranges[place].sample).widened(ranges[place].error);
            ranges[place] = match expression.operations[place - 1] {
                _ if !structure.varies[place] => {
                    Range::steady(expression.steady_value(place, sides, ball))
                }
                Operation::Constant(value) => Range::steady(value),
                Operation::Polynomial(ref polynomial) => polynomial.range(start, end),
                Operation::Add(a, b) => ranges[a].plus(ranges[b]),
                Operation::Mul(a, b) => ranges[a].times(ranges[b], a == b),
                Operation::Div(a, b) => {
                    ranges[a].times(Range::steady(Ball::exact(1.0) / ball(b)), false)
                }
                Operation::Apply(function, a) => ranges[a].apply(function),
                Operation::Switch(index) => {
                    let sign = Range::steady(Ball::exact(sides[index].sign()));
                    ranges[expression.switches[index].1].times(sign, false)
                }
                Operation::Choose([sign, above, below], _) => match ranges[sign] {
                    sign if sign.error > 0.0 => Range::steady(Ball::ZERO.widened(f64::INFINITY)),
                    sign => ranges[if sign.sample > 0.0 { above } else { below }],
                },
                Operation::Ramp(..) | Operation::Spline(..) => unreachable!("it is not entire"),
            };
        }
        self.stretch = (start, end);
        expression.outputs.map(|place| ranges[place])
    }

    /// Whether an exponential changed by a large factor over the last stretch, as in a pulse. Its largest
    /// rounding error then says little of the mean one.
    pub(crate) fn has_pulse(&self, branch: Branch<'_>) -> bool {
        /// The mean of `exp(cos s)` is still half of its peak.
        const WIDE_EXPONENT: f64 = 2.0;
        (branch.structure.live.iter()).any(|&place| match branch.expression.operations[place - 1] {
            Operation::Apply(Function::Exp | Function::Sinh | Function::Cosh, a) => {
                self.ranges[a].high - self.ranges[a].low > WIDE_EXPONENT
            }
            _ => false,
        })
    }

    /// The height, up to `turn` over the highest rate of a wave, to which the outputs stay within `most` of a
    /// constant, and how far from it they then go. `None` if that is below `least`.
    pub(crate) fn height(
        &mut self,
        branch: Branch<'_>,
        turn: f64,
        most: f64,
        least: f64,
    ) -> Option<(f64, f64)> {
        /// Once halving has found a height, it is stretched by these factors if it can be: to within a fifth.
        const STRETCHES: [f64; 2] = [1.414, 1.189];
        if self.stretch != (0.0, TAU) {
            self.ranges(branch, 0.0, TAU);
        }
        let rate = |&place: &Place| match &branch.expression.operations[place - 1] {
            Operation::Polynomial(own) => own.rate * f64::from(*own.harmonics.last().unwrap_or(&1)),
            _ => 0.0,
        };
        let highest = turn / branch.structure.live.iter().map(rate).fold(0.5, f64::max);
        let mut within = |height: f64| {
            let swing = self.swing(branch, height);
            (swing <= most).then_some((height, swing))
        };
        let heights = std::iter::successors(Some(highest), |height| Some(height / 2.0));
        let mut best = heights
            .take_while(|&height| height >= least)
            .find_map(&mut within)?;
        if best.0 < highest {
            for stretch in STRETCHES {
                best = within(best.0 * stretch).unwrap_or(best);
            }
        }
        self.stretch = (0.0, 0.0);
        Some(best)
    }

    /// A bound on the distance of the outputs from the middle of their ranges, for `|Im s| ≤ height`.
    fn swing(&mut self, branch: Branch<'_>, height: f64) -> f64 {
        let Branch {
            expression,
            structure,
            ..
        } = branch;
        let (ranges, growths) = (&self.ranges, &mut self.growths);
        growths.resize(ranges.len(), (0.0, 0.0));
        for &place in structure
            .live
            .iter()
            .filter(|&&place| structure.varies[place])
        {
            growths[place] = match expression.operations[place - 1] {
                Operation::Constant(_) => (0.0, 0.0),
                Operation::Polynomial(ref own) => {
                    own.fourier().waves().fold((0.0, 0.0), |sum, wave| {
                        let amplitude = length([wave.cos.largest(), wave.sin.largest(), 0.0]);
                        let (real, imaginary) = hyperbolic(own.rate * f64::from(wave.n) * height);
                        (sum.0 + amplitude * real, sum.1 + amplitude * imaginary)
                    })
                }
                Operation::Add(a, b) => (growths[a].0 + growths[b].0, growths[a].1 + growths[b].1),
                Operation::Mul(a, b) => {
                    let ((g, m), (h, n)) = (growths[a], growths[b]);
                    let (a, b) = (ranges[a].largest() + g, ranges[b].largest());
                    (a * h + g * b + m * n, a * n + m * (b + h))
                }
                Operation::Div(a, b) => {
                    let least = (ranges[b].sample.abs() - ranges[b].error).max(0.0);
                    (growths[a].0 / least, growths[a].1 / least)
                }
                // sin(x + iy) = sin x cosh y + i cos x sinh y.
                Operation::Apply(Function::Sin | Function::Cos, a) => {
                    let room = (1.0 - ranges[place].high).max(1.0 + ranges[place].low);
                    let (real, imaginary) = hyperbolic(growths[a].1);
                    (growths[a].0.min(room) + real, imaginary)
                }
                // exp(x + iy) = exp x (cos y + i sin y), and likewise with cosh x for the hyperbolic ones.
                Operation::Apply(function, a) => {
                    let size = match function {
                        Function::Sinh => ranges[place].largest() + 1.0,
                        _ => ranges[place].largest(),
                    };
                    let (more, y) = (size * growths[a].0.exp_m1(), growths[a].1);
                    (
                        more + (size + more) * (y * y / 2.0).min(2.0),
                        (size + more) * y.min(1.0),
                    )
                }
                Operation::Switch(index) => growths[expression.switches[index].1],
                Operation::Choose([sign, above, below], _) => {
                    growths[if ranges[sign].sample > 0.0 {
                        above
                    } else {
                        below
                    }]
                }
                Operation::Ramp(..) | Operation::Spline(..) => unreachable!("it is not entire"),
            };
        }
        length(expression.outputs.map(|place| {
            let (range, (real, imaginary)) = (ranges[place], growths[place]);
            length([
                (range.high - range.low) / 2.0 + range.error + real,
                imaginary,
                0.0,
            ])
        }))
    }
}
