//! The polynomial through a function at the Chebyshev nodes of a stretch, and how far off it is.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::Source;
use crate::SamplingError;
use crate::samples::series::{MISFIT_ROUNDINGS, Sample, norm};

/// The nodes, and the terms. An even number keeps them off the middle, which is often a round time.
const NODES: usize = 16;
/// So many of the last coefficients measure what is left out. Symmetry can make every other one zero.
const TAIL: usize = 3;
/// What is left out, over their sum. A faint jump between two nodes needs the most.
const TAIL_MARGIN: f64 = 2.0;
/// A tail of this share of all that varies means that the polynomial is no use. The mean then stands for it.
const UNRESOLVED: f64 = 1e-3;
/// A tail below this share of the coefficients half-way up falls geometrically. After a kink it is about a quarter.
const GEOMETRIC: f64 = 0.02;
/// A stretch no wider has too few `f64` for the nodes.
const THINNEST: f64 = 64.0 * f64::EPSILON;
/// The most parts into which a smooth stretch is cut at once, in case its tail misleads.
const MOST_PARTS: f64 = 6.0;

/// `T_k` at each node, and its coefficients by rising power.
static CHEBYSHEV: LazyLock<[[[f64; NODES]; NODES]; 2]> = LazyLock::new(|| {
    let angle = |node: usize| PI * (1.0 - (node as f64 + 0.5) / NODES as f64);
    let (mut values, mut powers) = ([[1.0; NODES]; NODES], [[0.0; NODES]; NODES]);
    (values[1], powers[0][0], powers[1][1]) =
        (std::array::from_fn(|node| angle(node).cos()), 1.0, 1.0);
    for k in 2..NODES {
        let raised = |power: usize| {
            power
                .checked_sub(1)
                .map_or(0.0, |lower| powers[k - 1][lower])
        };
        powers[k] = std::array::from_fn(|power| 2.0 * raised(power) - powers[k - 2][power]);
        values[k] = std::array::from_fn(|node| (k as f64 * angle(node)).cos());
    }
    [values, powers]
});

#[derive(Default)]
pub(super) struct Piece {
    pub start: f64,
    pub end: f64,
    /// All that are known in `start..end`, in order.
    pub samples: Vec<Sample>,
    /// By rising power of a variable that runs from −1 to 1.
    pub powers: [[f64; 4]; NODES],
    /// The integral of the misfit, and that of the anti-Hermitian part.
    pub error: f64,
    pub skew: f64,
    /// The size of the terms that are left out.
    tail: f64,
    /// Whether they fall geometrically.
    is_smooth: bool,
    /// The misfit that rounding alone can cause.
    noise: f64,
}

fn add(sum: &mut [f64; 4], weight: f64, term: &[f64; 4]) {
    (0..4).for_each(|k| sum[k] += weight * term[k]);
}

impl Piece {
    /// `samples` are those known already, and `scale` is the usual size of the function.
    pub fn new(
        source: &mut Source,
        [start, end]: [f64; 2],
        samples: Vec<Sample>,
        scale: f64,
    ) -> Result<Piece, SamplingError> {
        let ([values, powers], half) = (&*CHEBYSHEV, (end - start) / 2.0);
        let mut piece = Piece {
            start,
            end,
            samples,
            ..Piece::default()
        };
        let nodes = match end - start <= THINNEST {
            true => vec![source.take(start + half)?; NODES],
            false => (values[1]
                .iter()
                .map(|node| source.take(start + half * (1.0 + node))))
            .collect::<Result<_, _>>()?,
        };
        // Taking out the first sample keeps a constant exact.
        let (mut series, first) = ([[0.0; 4]; NODES], nodes[0].field);
        for (node, sample) in nodes.iter().enumerate() {
            let change = std::array::from_fn(|k| sample.field[k] - first[k]);
            for (k, term) in series.iter_mut().enumerate() {
                add(
                    term,
                    values[k][node] * (2 - u8::from(k == 0)) as f64 / NODES as f64,
                    &change,
                );
            }
            piece.skew += sample.skew * (end - start) / NODES as f64;
        }
        add(&mut series[0], 1.0, &first);

        let sizes = series.map(norm);
        let sum = |range: std::ops::Range<usize>| sizes[range].iter().sum::<f64>();
        let slope = (0..NODES).map(|k| k as f64 * sizes[k]).sum::<f64>() / half;
        // One rounding of the value and one of the time.
        let rounding = f64::EPSILON * (scale + sum(0..NODES) + end * slope);
        let tail = sum(NODES - TAIL..NODES);
        piece.is_smooth = tail <= GEOMETRIC * sum(NODES / 2 - TAIL..NODES / 2);
        piece.noise = MISFIT_ROUNDINGS * rounding;
        let kept = match tail > UNRESOLVED * sum(1..NODES) {
            true => 1,
            false => 1 + sizes.iter().rposition(|&size| size > rounding).unwrap_or(0),
        };
        piece.tail = TAIL_MARGIN * tail;
        for (term, weights) in series.iter().zip(powers).take(kept) {
            (piece.powers.iter_mut().zip(weights))
                .for_each(|(sum, &weight)| add(sum, weight, term));
        }
        piece.add(&nodes);
        Ok(piece)
    }

    /// Takes in more samples, and judges the polynomial afresh.
    pub fn add(&mut self, samples: &[Sample]) {
        self.samples.extend(samples);
        self.samples.sort_by(|a, b| a.turn.total_cmp(&b.turn));
        self.samples.dedup_by_key(|sample| sample.turn);
        let (samples, terms) = (&self.samples, &self.powers[..self.terms()]);
        let misfit = |(index, sample): (usize, &Sample)| {
            let x = 2.0 * (sample.turn - self.start) / self.width() - 1.0;
            let horner =
                |sum: [f64; 4], term: &[f64; 4]| [0, 1, 2, 3].map(|k| sum[k] * x + term[k]);
            // A pulse that shows in this sample alone may reach both its neighbours.
            let before = samples[..index]
                .last()
                .map_or(self.start, |other| other.turn);
            let after = samples.get(index + 1).map_or(self.end, |other| other.turn);
            (after - before) * sample.distance(terms.iter().rev().fold([0.0; 4], horner))
        };
        self.error = self.tail * self.width() + samples.iter().enumerate().map(misfit).sum::<f64>();
    }

    pub fn width(&self) -> f64 {
        self.end - self.start
    }

    pub fn middle(&self) -> f64 {
        self.start.midpoint(self.end)
    }

    /// How many of the powers are needed.
    pub fn terms(&self) -> usize {
        1 + self
            .powers
            .iter()
            .rposition(|term| *term != [0.0; 4])
            .unwrap_or(0)
    }

    /// Whether cutting it can lower its error.
    pub fn can_improve(&self) -> bool {
        self.width() > THINNEST && self.error > self.noise * self.width()
    }

    /// If it is smooth and merely too wide, how many parts bring its misfit down to `target`.
    pub fn smooth_parts(&self, target: f64) -> Option<usize> {
        let parts = (self.tail / target.max(self.noise)).powf(1.0 / (NODES - TAIL) as f64);
        (self.is_smooth && parts > 1.0).then(|| parts.ceil().clamp(2.0, MOST_PARTS) as usize)
    }
}
