//! The referee's Floquet modes, as matrices at the nodes of an adaptive Gauss rule, with kicks put in by hand.

use std::f64::consts::{PI, TAU};

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use referee::{Estimate, Flow, Problem, Quaternion, Wide, inverse, product};

pub type Matrix = Matrix2<Complex64>;

/// The greatest `|k|` that the rule resolves, with its panels and their nodes.
pub const REACH: i64 = 24;
const PANELS: usize = 10;
const NODES: usize = 24;
/// A drive that needs more panels is not judged.
const MOST_PANELS: usize = 120;
/// A panel whose last Legendre coefficients are below this is integrated to rounding.
const SMOOTH: f64 = 1e-11;
/// Just inside a panel, on its own side of any kick.
const NEAR_END: f64 = 1.0 - 1e-6;
/// The rounding of the sums in `f64`.
const ROUNDING: f64 = 1e-15;

/// `exp(−i angle σ_axis)` at this share of the period, which is 0 or a power of two.
#[derive(Clone, Copy, Debug)]
pub struct Kick {
    pub share: f64,
    pub axis: usize,
    pub angle: f64,
}

pub struct Motion<'a> {
    pub flow: Flow,
    period: f64,
    /// In order of time.
    kicks: &'a [Kick],
    /// What the kicks up to each amount to, if they all act before the flow.
    carried: Vec<Quaternion>,
}

impl<'a> Motion<'a> {
    pub fn new(problem: Problem, kicks: &'a [Kick], negligible: f64) -> Motion<'a> {
        let (mut flow, period) = (problem.flow(negligible), problem.period.high);
        let mut carried = vec![[Wide::ONE, Wide::ZERO, Wide::ZERO, Wide::ZERO]];
        for kick in kicks {
            let (before, mut turn) = (flow.propagator(kick.share * period).value, [Wide::ZERO; 4]);
            (turn[kick.axis], turn[0]) = Wide::from(kick.angle).sin_cos();
            let moved = product(inverse(before), product(turn, before));
            carried.push(product(moved, carried[carried.len() - 1]));
        }
        Motion {
            flow,
            period,
            kicks,
            carried,
        }
    }

    /// `U(T)`.
    pub fn whole(&self) -> Estimate<Quaternion> {
        let Estimate { value, uncertainty } = self.flow.whole();
        Estimate {
            value: product(value, self.carried[self.kicks.len()]),
            uncertainty: uncertainty * (1 + 4 * self.kicks.len()) as f64,
        }
    }

    /// `U(t)` at this share of the period, with the periodic part of the phase of `f0`.
    fn at(&mut self, share: f64) -> Matrix {
        let (time, passed) = (
            share * self.period,
            self.kicks.partition_point(|kick| kick.share < share),
        );
        let u = product(self.flow.propagator(time).value, self.carried[passed]);
        let mean = self.flow.trace_phase().value;
        let common = match mean.high {
            0.0 if self.flow.trace_phase().uncertainty == 0.0 => Wide::ZERO,
            _ => self.flow.trace_phase_until(time).value - mean * time / self.period,
        };
        matrix(u.map(|part| part.high)) * Complex64::cis(-common.high)
    }
}

/// `u0 − i u·σ`.
pub fn matrix([w, x, y, z]: [f64; 4]) -> Matrix {
    let c = Complex64::new;
    Matrix::new(c(w, -z), c(-y, -x), c(y, -x), c(w, z))
}

/// `P_(n−1)(x)` and `P_n(x)`.
fn legendre(n: usize, x: f64) -> (f64, f64) {
    (0..n)
        .map(|j| j as f64)
        .fold((0.0, 1.0), |(before, value), j| {
            (
                value,
                ((2.0 * j + 1.0) * x * value - j * before) / (j + 1.0),
            )
        })
}

fn gauss_rule() -> [(f64, f64); NODES] {
    let n = NODES as f64;
    std::array::from_fn(|index| {
        let (mut x, mut slope) = ((PI * (index as f64 + 0.75) / (n + 0.5)).cos(), 0.0);
        for _ in 0..6 {
            let (before, value) = legendre(NODES, x);
            slope = n * (before - x * value) / (1.0 - x * x);
            x -= value / slope;
        }
        (x, 2.0 / ((1.0 - x * x) * slope * slope))
    })
}

pub struct Modes {
    /// Each node's share of the period, its weight, and the modes as columns, with no fold in their phase.
    pub nodes: Vec<(f64, f64, Matrix)>,
    /// `e T/2πħ`, before it is folded and without the mean of `f0`, and the number of folds.
    pub turns: [f64; 2],
    pub folds: [i64; 2],
    /// That of an amplitude.
    pub uncertainty: f64,
}

impl Modes {
    /// `None` if the drive is too intricate, or rounding could change the labels of the modes. `trace_error`
    /// is what the rounding of its constants leaves open of the phase of `f0`.
    pub fn of(motion: &mut Motion, trace_error: f64) -> Option<Modes> {
        let (whole, trace) = (motion.whole(), motion.flow.trace_phase());
        let u = whole.value.map(|part| part.high);
        let sine = u[1].hypot(u[2]).hypot(u[3]);
        let theta = sine.atan2(u[0]);
        let mut modes = [theta, -theta].map(|phase| {
            // The larger column of a projector.
            let sign = phase.signum() / sine;
            let projector =
                Matrix::identity() + matrix([0.0, u[1], u[2], u[3]]) * Complex64::new(0.0, sign);
            let vector = projector.column(usize::from(sign * u[3] < 0.0)).normalize();
            let turns = (trace.value + phase) / (Wide::PI * 2.0);
            let folds = (turns + 0.5).floor();
            ((turns - folds).high, folds.high as i64, phase / TAU, vector)
        });
        modes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let doubt = trace_error
            + 1e-9 * trace.value.high.abs().min(1.0)
            + 1e-13 * (1.0 + trace.value.high.abs());
        (sine > 1e-9
            && modes[1].0 - modes[0].0 > doubt
            && modes.iter().all(|mode| mode.0.abs() < 0.5 - doubt))
        .then_some(())?;

        let period = motion.period;
        let mut cuts = Vec::from_iter(motion.flow.edges().into_iter().map(|time| time / period));
        cuts.extend(motion.kicks.iter().map(|kick| kick.share));
        cuts.extend((0..=PANELS).map(|n| n as f64 / PANELS as f64));
        cuts.sort_by(f64::total_cmp);
        let mut pending = Vec::from_iter(cuts.windows(2).map(|ends| (ends[0], ends[1])));
        let (rule, mut nodes) = (gauss_rule(), Vec::new());
        let mut uncertainty = whole.uncertainty * (3.0 + 1.0 / sine) + trace.uncertainty + ROUNDING;
        for _ in 0..MOST_PANELS {
            let Some((start, end)) = pending.pop() else {
                let (turns, folds) = (modes.map(|mode| mode.2), modes.map(|mode| mode.1));
                return Some(Modes {
                    nodes,
                    turns,
                    folds,
                    uncertainty,
                });
            };
            let half = (end - start) / 2.0;
            let mut at = |(x, weight): (f64, f64)| {
                let share = start + half * (1.0 + x);
                let columns = modes.map(|mode| mode.3 * Complex64::cis(TAU * mode.2 * share));
                (
                    share,
                    half * weight,
                    motion.at(share) * Matrix::from_columns(&columns),
                )
            };
            let values = rule.map(&mut at);
            // A sharp bend past the outermost nodes shows only at the ends.
            let misses = [-NEAR_END, NEAR_END].map(|end| {
                let weights: [f64; NODES] = std::array::from_fn(|q| {
                    let (x, weight) = rule[q];
                    [1.0, -1.0][q % 2] * ((1.0 - x * x) * weight).sqrt() / (end - x)
                });
                let terms = values
                    .iter()
                    .zip(weights)
                    .map(|(node, weight)| node.2.scale(weight));
                (terms.sum::<Matrix>().unscale(weights.iter().sum()) - at((end, 0.0)).2).norm()
            });
            let coefficient = |degree| {
                let terms = rule.iter().zip(&values);
                let terms =
                    terms.map(|(&(x, weight), node)| node.2.scale(weight * legendre(degree, x).1));
                terms.sum::<Matrix>().norm() * degree as f64
            };
            let tail = coefficient(NODES - 1) + coefficient(NODES - 2) + misses[0] + misses[1];
            if tail < SMOOTH || tail * half < ROUNDING / 10.0 {
                uncertainty += if tail < SMOOTH {
                    0.0
                } else {
                    2.0 * tail * half
                };
                nodes.extend(values);
            } else {
                pending.extend([(start, start + half), (start + half, end)]);
            }
        }
        None
    }

    /// For each `k` up to `REACH`, the squared moduli of the mean of `e^(−ikωt)` times `signal`, and then the mean
    /// of its own squared moduli.
    pub fn lines(
        &self,
        signal: impl Fn(f64, Matrix) -> Matrix,
    ) -> (Vec<Matrix2<f64>>, Matrix2<f64>) {
        let values = Vec::from_iter(
            self.nodes
                .iter()
                .map(|&(share, _, modes)| signal(share, modes)),
        );
        let line = |k: i64| {
            let mut sum = [Complex64::ZERO; 4];
            for (&(share, weight, _), value) in self.nodes.iter().zip(&values) {
                let factor = Complex64::from_polar(weight, -TAU * (k as f64 * share).fract());
                (sum.iter_mut().zip(value.as_slice()))
                    .for_each(|(sum, entry)| *sum += entry * factor);
            }
            Matrix2::from_iterator(sum.map(|entry| entry.norm_sqr()))
        };
        let squares = self
            .nodes
            .iter()
            .zip(&values)
            .map(|(node, value)| value.map(|entry| entry.norm_sqr() * node.1));
        ((-REACH..=REACH).map(line).collect(), squares.sum())
    }
}
