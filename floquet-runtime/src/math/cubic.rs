//! The slopes of a cubic spline at its knots, with bounds on their rounding.

use super::ball::{Ball, ROUNDING};

/// A periodic spline is solved as an open one that goes on for so many more knots at each end. The sway of an end
/// falls by half or more with each, which leaves nothing of it.
const OVERLAP: usize = 128;
/// The relative error of a term of an equation: up to a dozen roundings in widths, chords and weights, and those of
/// the residual.
const TERM_ROUNDING: f64 = 16.0 * ROUNDING;

/// The straight line between two samples.
#[derive(Clone, Copy)]
pub(crate) struct Chord {
    pub(crate) width: f64,
    pub(crate) slope: f64,
}

/// The weights of the slopes at the knot before, at this one and at the next, and two terms that their sum equals.
type Equation = ([f64; 3], [f64; 2]);

/// Each chord's share of the width of both.
fn shares(a: Chord, b: Chord) -> [f64; 2] {
    [a.width, b.width].map(|width| width / (a.width + b.width))
}

/// The second derivative is continuous between two chords.
fn inner(before: Chord, after: Chord) -> Equation {
    let [early, late] = shares(before, after);
    let terms = [3.0 * late * before.slope, 3.0 * early * after.slope];
    ([late, 2.0, early], terms)
}

/// The equation at the first knot, which is that at the last if read backwards. With a third chord, the third
/// derivative is continuous at the next knot; without, it is zero.
fn outer(chords: &[Chord]) -> Equation {
    match *chords {
        [first, second, _, ..] => {
            let [own, next] = shares(first, second);
            let terms = [(own + 2.0) * next * first.slope, own * own * second.slope];
            ([0.0, next, 1.0], terms)
        }
        [first, _] => ([0.0, 1.0, 1.0], [2.0 * first.slope, 0.0]),
        _ => ([0.0, 1.0, 0.0], [chords[0].slope, 0.0]),
    }
}

/// Solves the tridiagonal system in place, with the weights off its diagonal times `sign`.
fn eliminate(equations: &[Equation], sign: f64, values: &mut [f64]) {
    let (mut ratios, mut ratio, mut value) = (Vec::with_capacity(values.len()), 0.0, 0.0);
    for (&([lower, diagonal, upper], _), own) in equations.iter().zip(&mut *values) {
        // The pivots are positive, unless rounding has destroyed one.
        let pivot = f64::max(diagonal - sign * lower * ratio, 0.0);
        (ratio, value) = (sign * upper / pivot, (*own - sign * lower * value) / pivot);
        *own = value;
        ratios.push(ratio);
    }
    for index in (1..values.len()).rev() {
        values[index - 1] -= ratios[index - 1] * values[index];
    }
}

/// The slopes of the not-a-knot spline, at both ends of every chord.
pub(crate) fn open_slopes(chords: &[Chord]) -> Vec<Ball> {
    let backwards: Vec<Chord> = chords.iter().rev().take(3).copied().collect();
    let mut last = outer(&backwards);
    last.0.reverse();
    let inside = chords.windows(2).map(|pair| inner(pair[0], pair[1]));
    let equations: Vec<Equation> = [outer(chords)]
        .into_iter()
        .chain(inside)
        .chain([last])
        .collect();
    let mut slopes: Vec<f64> = equations.iter().map(|(_, [a, b])| a + b).collect();
    eliminate(&equations, 1.0, &mut slopes);

    // With its off-diagonal negated, the matrix has the inverse |A⁻¹|, which takes residuals to errors.
    let residual = |(index, &(weights, [a, b])): (usize, &Equation)| {
        let slope = |k: usize| slopes.get((index + k).wrapping_sub(1)).unwrap_or(&0.0);
        let [x, y, z] = [0, 1, 2].map(|k| weights[k] * slope(k));
        let size = x.abs() + y.abs() + z.abs() + a.abs() + b.abs();
        (x + y + z - a - b).abs() + TERM_ROUNDING * size
    };
    let mut errors: Vec<f64> = equations.iter().enumerate().map(residual).collect();
    eliminate(&equations, -1.0, &mut errors);
    let ball = |(mid, radius)| Ball { mid, radius };
    slopes.into_iter().zip(errors).map(ball).collect()
}

/// The same for the periodic spline.
pub(crate) fn periodic_slopes(chords: &[Chord]) -> Vec<Ball> {
    let count = chords.len();
    let unrolled = chords.iter().cycle().skip(count - OVERLAP % count);
    let unrolled: Vec<Chord> = unrolled.take(count + 2 * OVERLAP).copied().collect();
    open_slopes(&unrolled)[OVERLAP..=OVERLAP + count].to_vec()
}
