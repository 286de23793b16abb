//! The polynomials that join samples.

use std::fmt;
use std::str::FromStr;

use crate::Error;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::cubic::{Chord, open_slopes, periodic_slopes};
use crate::math::spline::Segments;

/// Ends that differ by this share of the largest sample agree: `sin(2πn)` is computed as about `n` roundings.
const SAME_ENDS: f64 = 1e-12;
/// What the rounding of a cubic's four terms does to its value, over the rise and the two tangents that make them.
const CUBIC_ROUNDING: f64 = 10.0 * ROUNDING;
/// The most by which a tangent, which is a slope times half the width, moves a cubic: 8/27, rounded up.
const TANGENT_SWAY: f64 = 0.3;

/// How a [`Waveform`](super::Waveform) goes from one sample to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Interpolation {
    /// In a straight line.
    #[default]
    Linear,
    /// It keeps each value until the next.
    Hold,
    /// Along a cubic spline.
    Spline,
}

impl fmt::Display for Interpolation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Interpolation::Linear => "linear",
            Interpolation::Hold => "hold",
            Interpolation::Spline => "spline",
        })
    }
}

impl FromStr for Interpolation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let all = [Self::Linear, Self::Hold, Self::Spline];
        let is_meant = |known: &Self| known.to_string().eq_ignore_ascii_case(text.trim());
        all.into_iter().find(is_meant).ok_or_else(|| {
            Error::InvalidArgument(format!(
                "`{text}` is not an interpolation; choose one of linear, hold, spline"
            ))
        })
    }
}

impl Interpolation {
    /// The segments through samples, whose times rise or repeat. A spline is periodic if it `may_wrap` and its ends agree.
    pub(super) fn join(self, times: &[f64], values: &[f64], may_wrap: bool) -> Segments {
        // The sample at which each segment starts.
        let starts: Vec<usize> = (0..times.len() - 1)
            .filter(|&row| times[row] < times[row + 1])
            .collect();
        let ends = starts.iter().map(|&row| (values[row], values[row + 1]));
        let (coefficients, error) = match self {
            Interpolation::Hold => (ends.map(|(value, _)| value).collect(), 0.0),
            Interpolation::Linear => {
                let lines = ends.flat_map(|(a, b)| [a.midpoint(b), (b - a) / 2.0]);
                (lines.collect(), 0.0)
            }
            Interpolation::Spline => cubics(times, values, &starts, may_wrap),
        };
        let knots = starts.iter().map(|&row| times[row]);
        Segments {
            times: knots.chain(times.last().copied()).collect(),
            terms: coefficients.len() / starts.len(),
            coefficients,
            error,
            keeps_times: false,
        }
    }
}

/// The terms of a spline, which starts afresh at each jump, and a bound on their rounding.
fn cubics(times: &[f64], values: &[f64], starts: &[usize], may_wrap: bool) -> (Vec<f64>, f64) {
    let (count, last) = (starts.len(), times.len() - 1);
    let peak = values.iter().fold(0.0, |peak, value| value.abs().max(peak));
    let wraps = may_wrap
        && (starts[0], starts[count - 1] + 1) == (0, last)
        && (values[0] - values[last]).abs() <= SAME_ENDS * peak;
    let continues = |segment: usize| match segment {
        0 => wraps,
        _ => starts[segment - 1] + 1 == starts[segment],
    };
    let chord = |&segment: &usize| {
        let row = starts[segment];
        let width = (times[row + 1] - times[row]) / (times[last] - times[0]);
        let slope = (values[row + 1] - values[row]) / width;
        Chord { width, slope }
    };
    let first = (0..count).find(|&segment| !continues(segment));
    let order: Vec<usize> = (0..count)
        .map(|k| (first.unwrap_or(0) + k) % count)
        .collect();
    let (mut terms, mut error) = (vec![[0.0; 4]; count], 0.0);
    for run in order.chunk_by(|_, &next| continues(next)) {
        let chords: Vec<Chord> = run.iter().map(chord).collect();
        let slopes = match first {
            Some(_) => open_slopes(&chords),
            None => periodic_slopes(&chords),
        };
        for ((&segment, chord), ends) in run.iter().zip(&chords).zip(slopes.windows(2)) {
            let (a, b) = (values[starts[segment]], values[starts[segment] + 1]);
            let [p, q] = [ends[0], ends[1]].map(|slope| slope * Ball::exact(chord.width / 2.0));
            let (rise, bend, lean) = ((b - a) / 2.0, (q.mid - p.mid) / 4.0, (p.mid + q.mid) / 4.0);
            terms[segment] = [
                a.midpoint(b) - bend,
                1.5 * rise - lean,
                bend,
                lean - rise / 2.0,
            ];
            let own = TANGENT_SWAY * (p.radius + q.radius)
                + CUBIC_ROUNDING * (rise.abs() + p.mid.abs() + q.mid.abs())
                + ROUNDING * a.midpoint(b).abs();
            error = if own.is_nan() {
                f64::INFINITY
            } else {
                own.max(error)
            };
        }
    }
    (terms.into_flattened(), error)
}
