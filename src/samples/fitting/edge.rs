//! Closes in on a jump or a kink, with one call for each halving.
//!
//! Each side of the edge is extrapolated from its own samples, and a new sample joins the side that foretold it. The
//! outcome is only a good place to cut: the pieces on both sides are judged like any other.

use super::Source;
use crate::SamplingError;
use crate::samples::series::Sample;

/// How many samples extrapolate a side.
const STENCIL: usize = 4;
/// A sample belongs to a side if that misses it by less than this share of what the other does.
const CLEARLY: f64 = 0.25;
/// After so many halvings, a sample that belongs to neither side is close to something that is not smooth.
const PERSISTENT: usize = 4;

/// A side: its samples, the nearest to the edge first.
struct Side(Vec<Sample>);

impl Side {
    fn new<'a>(samples: impl Iterator<Item = &'a Sample>) -> Side {
        Side(samples.take(STENCIL).copied().collect())
    }

    /// How far Lagrange's polynomial through the side is from `sample`.
    fn miss(&self, sample: &Sample) -> f64 {
        let mut value = self.0[0].field;
        for own in &self.0[1..] {
            let others = self.0.iter().filter(|other| other.turn != own.turn);
            let weight: f64 = others
                .map(|other| (sample.turn - other.turn) / (own.turn - other.turn))
                .product();
            (0..4).for_each(|k| value[k] += weight * (own.field[k] - self.0[0].field[k]));
        }
        sample.distance(value)
    }
}

/// A place to cut: samples just before it and at it, and the integral of the misfit between them.
pub(super) struct Cut(pub [Sample; 2], pub f64);

impl Cut {
    /// The nodes leave the ends of a piece unseen, so both sides of a cut get its sample.
    pub fn at(sample: Sample) -> Cut {
        let turn = sample.turn.next_down();
        Cut([Sample { turn, ..sample }, sample], 0.0)
    }
}

/// The cut at the likeliest edge among `samples`. Its misfit is `negligible`, or it is as near as the edge could be
/// followed.
pub(super) fn locate(
    source: &mut Source,
    samples: &[Sample],
    negligible: f64,
) -> Result<Option<Cut>, SamplingError> {
    let sides = |gap: usize| {
        [
            Side::new(samples[..gap].iter().rev()),
            Side::new(samples[gap..].iter()),
        ]
    };
    // Only across an edge does each side miss the other.
    let area = |[before, after]: &[Side; 2]| {
        let misses = [before.miss(&after.0[0]), after.miss(&before.0[0])];
        misses.map(|miss| miss * (after.0[0].turn - before.0[0].turn))
    };
    let scores = (1..samples.len()).map(|gap| (gap, area(&sides(gap))));
    let scores = scores.map(|(gap, [a, b])| (gap, a.min(b)));
    let Some((gap, _)) = scores.max_by(|a, b| a.1.total_cmp(&b.1)) else {
        return Ok(None);
    };
    let mut sides = sides(gap);
    for halvings in 0.. {
        let [before, after] = [0, 1].map(|side| sides[side].0[0].turn);
        if after - before <= f64::EPSILON || area(&sides).iter().all(|&area| area <= negligible) {
            break;
        }
        let sample = source.take(before.midpoint(after))?;
        let misses = sides.each_ref().map(|side| side.miss(&sample));
        let nearer = usize::from(misses[1] < misses[0]);
        sides[nearer].0.insert(0, sample);
        sides[nearer].0.truncate(STENCIL);
        if misses[nearer] >= CLEARLY * misses[1 - nearer] {
            return Ok((halvings >= PERSISTENT).then(|| Cut::at(sample)));
        }
    }
    let ([a, b], ends) = (area(&sides), sides.map(|side| side.0[0]));
    // The times of the samples were rounded.
    Ok(Some(Cut(
        ends,
        a.max(b) + f64::EPSILON * ends[0].distance(ends[1].field),
    )))
}
