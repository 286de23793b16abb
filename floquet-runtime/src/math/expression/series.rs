//! An expression just after one time, or just before: its Taylor series in ball arithmetic, on that side of any
//! switch that lies there.

use std::f64::consts::TAU;

use super::{Expression, Operation, Polynomial, Side};
use crate::math::ball::{Ball, Function};
use crate::math::fourier::Fourier;
use crate::math::ramp;
use crate::math::spline::KNOT_ROUNDING;

/// How many Taylor coefficients are kept. Past this order, rounding blurs the place of a zero anyway.
const TERMS: usize = 20;
/// A zero lies at a time if rounding cannot move it further than this in `s`: a hundred roundings of `s`.
const COINCIDENCE: f64 = 1e-13;
/// How many radii of the time a zero can be away and still hide the value. For a zero of order `n` it is
/// about `n/ln 2`, so this is enough for `TERMS`.
const OVERSTATEMENT: f64 = 64.0;

type Series = [Ball; TERMS];

/// The first coefficient that is not zero in any of `series`, which were taken at `s`. `None` unless
/// those before it are zero so sharply that the series have a zero at `s`, to within rounding. Near a
/// flat zero, where rounding hides the first coefficients too, they are not.
pub(crate) fn leading_term<const N: usize>(series: &[Series; N], s: Ball) -> Option<[Ball; N]> {
    let term = |k: usize| series.each_ref().map(|series| series[k]);
    let size = |k: usize| {
        term(k)
            .iter()
            .fold(0.0, |size, part| part.mid.abs().max(size))
    };
    let reach = OVERSTATEMENT * s.radius;
    // Next to a zero of higher order, a coefficient may show although the value does not.
    let leads = |&k: &usize| {
        term(k).iter().any(|part| part.excludes_zero())
            && (k == 0 || size(k) > reach * (k + 1) as f64 * size(k + 1))
    };
    let order = (0..TERMS - 1).find(leads)?;
    let allowed = (COINCIDENCE + reach) * order as f64 * size(order);
    let sharp = (0..order)
        .flat_map(term)
        .all(|part| part.largest() <= allowed);
    // A coefficient that is surely larger than a zero of this order would leave shows separate zeros.
    let explained = reach * (order * order) as f64 / TERMS as f64 * size(order);
    let is_split = |part: Ball| part.mid.abs() - part.radius > explained;
    let sharp = sharp && (order < 2 || !term(order - 1).into_iter().any(is_split));
    // If the zero is sure to come after `s`, one of odd order has the other sign before it.
    let is_before = |(below, own): (Ball, Ball)| {
        below.excludes_zero() && own.excludes_zero() && below.mid * own.mid < 0.0
    };
    let reversed = order % 2 == 1 && term(order - 1).into_iter().zip(term(order)).any(is_before);
    sharp.then(|| term(order).map(|part| if reversed { -part } else { part }))
}

/// A value whose derivatives are all `rest`.
fn starting(value: Ball, rest: Ball) -> Series {
    std::array::from_fn(|k| if k == 0 { value } else { rest })
}

/// `Σ a_j b_(n−j)` from `j = first` on.
fn convolution(a: &Series, b: &Series, first: usize, n: usize) -> Ball {
    (first..=n).fold(Ball::ZERO, |sum, j| sum + a[j] * b[n - j])
}

fn of_polynomial(polynomial: &Polynomial, s: Ball) -> Series {
    let (mut own, mut factorial) = (polynomial.clone(), Ball::exact(1.0));
    std::array::from_fn(|k| {
        let fourier: Fourier<'_> = own.fourier();
        let term = fourier.enclose(s, own.rate) / factorial;
        own.amplitudes = fourier.derivative(own.rate).collect();
        factorial = factorial * Ball::exact(k as f64 + 1.0);
        term
    })
}

/// `y = function(a)` from `y' = g a'`, where `g` has a recurrence of its own.
fn of_function(function: Function, a: &Series) -> Series {
    let (one, two, value) = (Ball::exact(1.0), Ball::exact(2.0), a[0].apply(function));
    let slope: Series = std::array::from_fn(|k| a[k] * Ball::exact(k as f64));
    let mut divisor = *a;
    if function == Function::Atan {
        divisor = std::array::from_fn(|k| convolution(a, a, 0, k));
        divisor[0] = divisor[0] + one;
    }
    let (mut y, mut g) = ([value; TERMS], [Ball::ZERO; TERMS]);
    g[0] = match function {
        Function::Sin => a[0].apply(Function::Cos),
        Function::Cos => -a[0].apply(Function::Sin),
        Function::Sinh => a[0].apply(Function::Cosh),
        Function::Cosh => a[0].apply(Function::Sinh),
        Function::Tanh => one - value * value,
        Function::Log | Function::Atan => one / divisor[0],
        Function::Sqrt => one / (two * value),
        Function::Exp => value,
        Function::Sign | Function::Abs => unreachable!("these take the series of a side"),
    };
    for n in 1..TERMS {
        let integral = |of: &Series| convolution(&slope, of, 1, n) / Ball::exact(n as f64);
        y[n] = integral(&g);
        g[n] = match function {
            Function::Sin | Function::Cos => -integral(&y),
            Function::Tanh => -convolution(&y, &y, 0, n),
            Function::Log | Function::Atan => -g[0] * convolution(&divisor, &g, 1, n),
            Function::Sqrt => -two * g[0] * convolution(&y, &g, 1, n),
            Function::Exp | Function::Sinh | Function::Cosh | Function::Sign | Function::Abs => {
                integral(&y)
            }
        };
    }
    y
}

/// How long after the middle of `s` any knot within it has surely passed.
pub(crate) fn past_knot(s: Ball) -> f64 {
    s.radius + KNOT_ROUNDING * TAU
}

impl Expression {
    /// The Taylor series of the outputs at any time in `s`, and the sides just after it. Time runs backward in
    /// both if `sense` is −1.
    pub(crate) fn series_after(&self, s: Ball, sense: f64) -> ([Series; 3], Vec<Side>) {
        let sensed = |series: Series| -> Series {
            std::array::from_fn(|k| {
                if sense < 0.0 && k % 2 == 1 {
                    -series[k]
                } else {
                    series[k]
                }
            })
        };
        let (mut values, mut sides) = (vec![[Ball::ZERO; TERMS]], self.unknown_sides());
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Constant(value) => starting(value, Ball::ZERO),
                Operation::Polynomial(ref polynomial) => sensed(of_polynomial(polynomial, s)),
                Operation::Add(a, b) => std::array::from_fn(|k| values[a][k] + values[b][k]),
                Operation::Mul(a, b) => {
                    std::array::from_fn(|k| convolution(&values[a], &values[b], 0, k))
                }
                Operation::Div(a, b) => (0..TERMS).fold(values[a], |mut quotient, k| {
                    quotient[k] =
                        (quotient[k] - convolution(&values[b], &quotient, 1, k)) / values[b][0];
                    quotient
                }),
                Operation::Apply(function, a) => of_function(function, &values[a]),
                Operation::Switch(index) => {
                    let (function, a) = (self.switch(index), values[self.switches[index].1]);
                    let side = match leading_term(&[a], s) {
                        Some([term]) => Side::of(term),
                        None if self.argument_vanishes(index, &sides) => Side::Zero(0.0),
                        None => Side::Unknown,
                    };
                    sides[index] = side;
                    let value = side.apply(function, a[0]);
                    match (side, function) {
                        (Side::Unknown, _) => starting(value, Ball::ZERO.widened(f64::INFINITY)),
                        (Side::Zero(_), _) | (_, Function::Sign) => starting(value, Ball::ZERO),
                        (_, Function::Abs) => a.map(|term| side.apply(function, term)),
                        _ => of_function(function, &a),
                    }
                }
                Operation::Choose([sign, above, below], _) => std::array::from_fn(|k| {
                    values[sign][0].choose(values[above][k], values[below][k])
                }),
                Operation::Ramp(turns, phase, side) => {
                    let value = ramp::enclose(turns, values[phase][0], values[side][0], s);
                    let mut series = starting(value, Ball::ZERO);
                    series[1] = ramp::slope(turns);
                    sensed(series)
                }
                Operation::Spline(ref spline, derivative) => {
                    debug_assert_eq!(derivative, 0, "a field holds no derivative");
                    let mut series = [Ball::ZERO; TERMS];
                    spline.expand(s, sense * past_knot(s), &mut series);
                    sensed(series)
                }
            });
        }
        (self.outputs.map(|place| values[place]), sides)
    }
}
