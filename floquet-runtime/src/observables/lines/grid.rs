//! Where a signal is sampled, and the weights `|c_k|²` of its lines, with `c_k` the mean of `e^(−iks)` times it.
//!
//! A signal that is proved to have no lines past some `k` takes one FFT of even samples. For any other the period is
//! cut into `M` equal bins, each with the nodes `ξ_q` of Gauss's rule, and `c_k = Σ_q e^(−ikξ_q π/M) FFT(W_q)[k]` up
//! to a phase. A bin that takes several steps, as one with an edge does, hands their values to its own nodes by
//! Lagrange's weights. So nothing aliases, and Parseval's identity gives the weight of the lines past `M/2`.

use std::f64::consts::{PI, TAU};
use std::ops::Add;
use std::sync::LazyLock;

use num_complex::Complex64;
use rustfft::FftPlanner;

use super::phase::INNER_SWING;
use super::signal::{PROVED_TAIL, Signal};
use crate::Error;
use crate::math::ball::{Ball, ROUNDING, sum_error};
use crate::math::quadrature::{COUNT, NODES, WEIGHTS};
use crate::math::simd::LANES;
use crate::methods::joint::{Bounds, TURN, stretches};
use crate::methods::nodes::STRIDE;

/// The greatest `|k|` from even samples, and from bins. Either takes seconds, and some hundred megabytes.
const MAX_EVEN_REACH: usize = 1 << 20;
pub(super) const MAX_REACH: usize = 1 << 16;
/// The most steps in bins, besides two for each cell.
const MAX_STEPS: usize = 4 * MAX_REACH;
/// The first reach of bins is this many times the signal's rate, and this many lines more. It only saves retries.
const FIRST_REACH: (f64, f64) = (1.5, 24.0);
/// The most that a signal may turn in half a step. Gauss's rule is then exact to rounding even for its square.
const SIGNAL_TURN: f64 = 1.6;
/// The error of Lagrange's interpolant of `e^(iκξ)` at `κ = π/2`: `κ¹⁶/16!` over the leading coefficient of `P₁₆`.
const SPREADING_ERROR: f64 = 7.2e-15;
/// The relative rounding of a transform. It grows as the root of `log M`, and is measured at 3 for a million samples.
const TRANSFORM_ROUNDING: f64 = 8.0 * ROUNDING;
/// That of Parseval's identity: of the squares of the coefficients, and of the norm.
const PARSEVAL_ROUNDING: f64 = 3.0 * TRANSFORM_ROUNDING;

/// The weights of the barycentric formula on Gauss's nodes.
static BARYCENTRIC: LazyLock<[f64; COUNT]> = LazyLock::new(|| {
    std::array::from_fn(|q| [1.0, -1.0][q % 2] * ((1.0 - NODES[q].powi(2)) * WEIGHTS[q]).sqrt())
});

/// The lines of a signal as it was computed.
pub(super) struct Weights {
    /// For `k` from `−reach` to `reach`.
    pub(super) lines: Vec<f64>,
    /// That of all others.
    pub(super) beyond: Ball,
}

impl Weights {
    pub(super) fn reach(&self) -> i64 {
        self.lines.len() as i64 / 2
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = (i64, f64)> {
        (-self.reach()..).zip(self.lines.iter().copied())
    }
}

impl Add for Weights {
    type Output = Weights;
    fn add(mut self, other: Weights) -> Weights {
        (self.lines.iter_mut().zip(other.lines)).for_each(|(own, other)| *own += other);
        self.beyond = self.beyond + other.beyond;
        self
    }
}

/// A sum whose rounding does not grow with the number of terms.
pub(super) fn compensated(terms: impl Iterator<Item = f64>) -> f64 {
    let add = |(sum, lost): (f64, f64), term| (sum + term, lost + sum_error(sum, term));
    let (sum, lost) = terms.fold((0.0, 0.0), add);
    sum + lost
}

/// The least `2ⁿ` or `3·2ⁿ` that is not below `size`.
fn transform_size(size: f64) -> usize {
    let power = (size.ceil() as usize).next_power_of_two();
    match size <= (power / 4 * 3) as f64 {
        true => power / 4 * 3,
        false => power,
    }
}

fn too_many_lines(lines: f64, most: usize) -> Error {
    Error::Limit(format!(
        "the modes have about {lines:.1e} sidebands on either side, past the limit of {most} for such a drive; \
         shorten the period, or check the units and hbar"
    ))
}

pub(super) struct Grid {
    pub(super) steps: Vec<(f64, f64)>,
    /// Of the nodes in each step.
    pub(super) places: Vec<f64>,
    /// For each step, its bin and its ends there, from −1 to 1. Empty for even samples.
    bins: Vec<(usize, [f64; 2])>,
    /// The greatest `|k|`.
    pub(super) reach: usize,
}

impl Grid {
    /// The first grid to try.
    pub(super) fn new(signal: &Signal<'_>) -> Result<Grid, Error> {
        let Some(reach) = signal.proved_reach() else {
            let rate = signal.rate() + signal.operator_harmonic();
            let reach = (FIRST_REACH.0 * rate + FIRST_REACH.1).min(MAX_REACH as f64);
            return Grid::of_bins(signal, transform_size(reach));
        };
        if reach >= MAX_EVEN_REACH as f64 {
            return Err(too_many_lines(reach, MAX_EVEN_REACH));
        }
        let turns =
            (signal.drives().map(|drive| Bounds::at(drive, 0.0).turns())).fold(0.0, f64::max);
        let least = PI * turns.hypot(signal.x * signal.drive.peak / STRIDE);
        let count = transform_size(least.max(LANES as f64));
        let nodes = 2 * transform_size((reach + 1.0) / count as f64);
        let edge = |n: usize| TAU * (n as f64 / count as f64);
        Ok(Grid {
            steps: (0..count).map(|n| (edge(n), edge(n + 1))).collect(),
            places: Vec::from_iter((0..nodes).map(|n| (2 * n + 1) as f64 / nodes as f64 - 1.0)),
            bins: Vec::new(),
            reach: reach as usize,
        })
    }

    /// A grid that reaches further, up to `most`. `None` if there is none, or nothing lies further out.
    pub(super) fn finer(&self, signal: &Signal<'_>, most: usize) -> Result<Option<Grid>, Error> {
        /// Each try then costs a third of the next.
        const GROWTH: usize = 4;
        (!self.bins.is_empty() && self.reach < most)
            .then(|| Grid::of_bins(signal, most.min(GROWTH * self.reach)))
            .transpose()
    }

    fn of_bins(signal: &Signal<'_>, reach: usize) -> Result<Grid, Error> {
        let cells = signal.phase.iter().flat_map(|phase| &phase.cells);
        let kicks = signal.drive.kicks.iter().map(|kick| kick.s());
        let mut cuts: Vec<f64> = cells.map(|(cell, _)| cell.end).chain(kicks).collect();
        cuts.sort_by(f64::total_cmp);
        let cells: usize = signal.drives().map(|drive| drive.cells.len()).sum();
        let most = (MAX_STEPS + 2 * (cells + cuts.len())) as f64;
        let mut cuts = cuts.into_iter().peekable();
        let common = (signal.phase).map_or(0.0, |own| own.rate / SIGNAL_TURN + own.harmonic / TURN);
        let (mut steps, mut bins) = (Vec::new(), Vec::new());
        for bin in 0..2 * reach {
            let [first, last] = [bin, bin + 1].map(|n| TAU * (n as f64 / (2 * reach) as f64));
            for (mut start, stop) in stretches(signal.drives(), (first, last)) {
                let own = Bounds::at(signal.drive, start);
                let swing = own.cell.filter(|_| own.held().is_none());
                let size = own.peak() + swing.map_or(0.0, |cell| INNER_SWING * cell.swing);
                let turns = signal
                    .drives()
                    .map(|drive| Bounds::at(drive, start).turns());
                let rate = (signal.x * size * (signal.modes / SIGNAL_TURN).max(1.0 / STRIDE)
                    + common)
                    .hypot(turns.fold(0.0, f64::max));
                while start < stop {
                    while cuts.next_if(|&cut| cut <= start).is_some() {}
                    let end = cuts.peek().map_or(stop, |cut| cut.min(stop));
                    let count = (0.5 * (end - start) * rate).floor() + 1.0;
                    if steps.len() as f64 + count > most {
                        return Err(too_many_lines(signal.rate(), MAX_REACH));
                    }
                    let edge = |n: usize| match n as f64 == count {
                        true => end,
                        false => start + (end - start) * (n as f64 / count),
                    };
                    for ends in (0..count as usize).map(|n| [edge(n), edge(n + 1)]) {
                        steps.push(ends.into());
                        bins.push((bin, ends.map(|s| 2.0 * (s - first) / (last - first) - 1.0)));
                    }
                    start = end;
                }
            }
        }
        Ok(Grid {
            steps,
            places: NODES.to_vec(),
            bins,
            reach,
        })
    }

    /// What the transform adds to the root of the sum of the squared errors of the `c_k`, for each unit of the
    /// signal's size.
    pub(super) fn error(&self) -> f64 {
        /// Lines from either side alias, for each of up to two complex parts.
        const ALIASES: f64 = 4.0;
        TRANSFORM_ROUNDING
            + match self.bins.is_empty() {
                true => ALIASES * PROVED_TAIL,
                false => SPREADING_ERROR,
            }
    }

    /// The share of a node in a mean over the period.
    fn share(&self, node: usize) -> f64 {
        match self.bins.get(node / COUNT) {
            Some((_, [from, to])) => WEIGHTS[node % COUNT] * (to - from) / (8 * self.reach) as f64,
            None => ((self.steps.len() * self.places.len()) as f64).recip(),
        }
    }

    /// The mean over the period, from the value at each node.
    pub(super) fn mean(&self, values: impl Iterator<Item = f64>) -> f64 {
        compensated(
            values
                .enumerate()
                .map(|(node, value)| value * self.share(node)),
        )
    }

    /// From the value at each node.
    pub(super) fn weights(
        &self,
        planner: &mut FftPlanner<f64>,
        mut values: Vec<Complex64>,
    ) -> Weights {
        let reach = self.reach as i64;
        if self.bins.is_empty() {
            planner.plan_fft_forward(values.len()).process(&mut values);
            let (count, share) = (values.len() as i64, self.share(0));
            let weight = |k: i64| (values[k.rem_euclid(count) as usize] * share).norm_sqr();
            return Weights {
                lines: (-reach..=reach).map(weight).collect(),
                beyond: Ball::ZERO,
            };
        }
        let (count, norm) = (
            2 * self.reach,
            self.mean(values.iter().map(Complex64::norm_sqr)),
        );
        let mut table = vec![Complex64::ZERO; COUNT * count];
        for (node, value) in values.into_iter().enumerate() {
            let ((bin, [from, to]), own) = (self.bins[node / COUNT], node % COUNT);
            let value = value * self.share(node);
            if [from, to] == [-1.0, 1.0] {
                table[own * count + bin] += value;
                continue;
            }
            let place = (from + to) / 2.0 + (to - from) / 2.0 * NODES[own];
            // The smallest number keeps a node that is hit exactly from a division by zero.
            let terms: [f64; COUNT] =
                std::array::from_fn(|q| BARYCENTRIC[q] / (place - NODES[q] + crate::math::TINY));
            let scale = terms.iter().sum::<f64>().recip();
            for (q, term) in terms.into_iter().enumerate() {
                table[q * count + bin] += value * (term * scale);
            }
        }
        planner.plan_fft_forward(count).process(&mut table);
        let mut lines = vec![0.0; count + 1];
        for k in 0..=self.reach {
            let (mut up, mut down) = (Complex64::ZERO, Complex64::ZERO);
            for (q, node) in NODES[..COUNT / 2].iter().enumerate() {
                let turn = Complex64::cis(-PI * k as f64 / count as f64 * node);
                let [own, mirrored] = [q, COUNT - 1 - q].map(|q| &table[q * count..][..count]);
                up += turn * own[k] + turn.conj() * mirrored[k];
                down +=
                    turn.conj() * own[(count - k) % count] + turn * mirrored[(count - k) % count];
            }
            (lines[self.reach + k], lines[self.reach - k]) = (up.norm_sqr(), down.norm_sqr());
        }
        let beyond = Ball::exact((norm - compensated(lines.iter().copied())).max(0.0));
        Weights {
            lines,
            beyond: beyond.widened(PARSEVAL_ROUNDING * norm),
        }
    }
}
