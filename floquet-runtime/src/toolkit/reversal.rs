//! Detects time-reversal symmetry, about any time and in any basis.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use nalgebra::Vector3;
use num_complex::Complex64;

use super::integral::panel_edges;
use crate::dispatch::workspace::Workspace;
use crate::math::quadrature::{NODES, WEIGHTS};
use crate::math::simd::{Block, LANES};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::{Error, Solver};

type Vector = Vector3<f64>;

/// The mean asymmetry of the field, over its mean size, that still counts as none. It is well
/// above the rounding of `2t0 − t` at harmonic 64; `a_faint_breaking_is_seen` checks the other side.
const TOLERANCE: f64 = 1e-12;
/// The harmonics that are searched for the centre of the symmetry: at least the first, and for a drive with finer
/// detail as many as a model may name.
const HARMONICS: (usize, usize) = (64, 1024);

/// An antiunitary symmetry that takes `H(t0 + t)` to `H(t0 − t)`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TimeReversal {
    /// `ω t0`, in `[0, π)`. Half a period later is a centre too.
    pub centre: f64,
    /// The unit vector along which the field is odd about `t0`; across it the field is even. The
    /// propagator over the period from `t0`, and its `H_eff`, have no part along it.
    ///
    /// `None` if the whole field is odd. That propagator is then 1.
    pub odd_axis: Option<[f64; 3]>,
    /// The mean size of the part of the field that breaks the symmetry, over the mean size of the field.
    pub residual: f64,
}

/// The time-reversal symmetry of `f·σ` with the earliest centre, if there is one to a residual of 1e-12.
///
/// `σ3 H(−t)* σ3 = H(t)` is the case of centre 0 and axis 1. `period` is needed only if an amplitude
/// holds `w` or `T`.
///
/// # Errors
/// If the period is needed and missing, or the drive is not defined at it.
pub fn time_reversal(solver: &Solver, period: Option<f64>) -> Result<Option<TimeReversal>, Error> {
    let drive = &solver.prepared_unkicked(period)?.drive;
    let detail = f64::from(drive.harmonic).max(drive.discs() / TAU);
    let harmonics = (detail as usize).clamp(HARMONICS.0, HARMONICS.1);
    let (mut times, mut weights) = (Vec::new(), Vec::new());
    for edge in panel_edges(drive).windows(2) {
        let pieces = (harmonics as f64 * (edge[1] - edge[0]) / TAU).ceil();
        let width = (edge[1] - edge[0]) / pieces;
        for piece in 0..pieces as u32 {
            let start = edge[0] + width * f64::from(piece);
            times.extend(NODES.map(|node| start + width * (node + 1.0) / 2.0));
            weights.extend(WEIGHTS.map(|weight| weight * width / 2.0));
        }
    }
    Ok(Workspace::borrow(solver.level(), |workspace| {
        let mut weighted = |times: &[f64]| sample(&mut workspace.evaluator, drive, times, &weights);
        let field = weighted(&times);
        centres(&times, &field, harmonics)
            .into_iter()
            .find_map(|centre| {
                let mirrored: Vec<f64> = (times.iter())
                    .map(|s| (2.0 * centre - s).rem_euclid(TAU))
                    .collect();
                symmetry(centre, &field, &weighted(&mirrored))
            })
    }))
}

/// The field at each time, times its weight.
fn sample(evaluator: &mut Evaluator, drive: &Drive, times: &[f64], weights: &[f64]) -> Vec<Vector> {
    let mut field = Vec::new();
    for (times, weights) in times.chunks(LANES).zip(weights.chunks(LANES)) {
        evaluator.real.start(Block::padded(times, |&s| s), 0);
        let blocks = drive
            .field(&mut evaluator.real)
            .map(|jet| *evaluator.real.value_of(jet));
        for (lane, weight) in weights.iter().enumerate() {
            let value = Vector::from(blocks.map(|block| block.0[lane] * weight));
            // A node may fall on a jump, in a panel too thin to matter.
            field.push(value.map(|part| if part.is_finite() { part } else { 0.0 }));
        }
    }
    field
}

/// Where the centre may be, earliest first. About it, the products `c_m·c_n` of the Fourier amplitudes
/// are all real, so its phase is fixed by the one that depends on the origin of time and stands
/// furthest above rounding.
fn centres(times: &[f64], field: &[Vector], harmonics: usize) -> Vec<f64> {
    let amplitude = |n: usize| -> Vector3<Complex64> {
        let wave = |(s, f): (&f64, &Vector)| f.map(|part| Complex64::cis(-s * n as f64) * part);
        times.iter().zip(field).map(wave).sum()
    };
    let amplitudes: Vec<_> = (0..=harmonics).map(amplitude).collect();
    let mut best = (0.0, Complex64::ZERO, 1);
    for (m, a) in amplitudes.iter().enumerate().skip(1) {
        for (n, b) in amplitudes[..=m].iter().enumerate() {
            for (product, turns) in [(a.dot(b), m + n), (b.dotc(a), m - n)] {
                // Every amplitude has the same absolute rounding error.
                let signal_to_noise = product.norm() / (a.norm() + b.norm());
                if turns > 0 && signal_to_noise > best.0 {
                    best = (signal_to_noise, product, turns);
                }
            }
        }
    }
    let (_, product, turns) = best;
    let roots = (0..turns).map(|j| ((PI * j as f64 - product.arg()) / turns as f64).rem_euclid(PI));
    let mut centres: Vec<f64> = roots.chain([0.0, FRAC_PI_2]).collect();
    centres.sort_by(f64::total_cmp);
    centres
}

fn longest(vectors: impl Iterator<Item = Vector>) -> Option<Vector> {
    let longest = vectors.max_by(|a, b| a.norm().total_cmp(&b.norm()))?;
    longest.try_normalize(0.0)
}

fn symmetry(centre: f64, field: &[Vector], mirrored: &[Vector]) -> Option<TimeReversal> {
    let pairs = field.iter().zip(mirrored);
    let (even, odd): (Vec<Vector>, Vec<Vector>) =
        pairs.map(|(a, b)| ((a + b) / 2.0, (a - b) / 2.0)).unzip();
    let size = field
        .iter()
        .map(Vector::norm)
        .sum::<f64>()
        .max(f64::MIN_POSITIVE);

    // The axis is along the odd part and across the even part. Either may be faint or absent, so both
    // give candidates.
    let main = longest(even.iter().copied()).unwrap_or(Vector::z());
    let across = |v: &Vector| v - main * main.dot(v);
    let axes = [
        longest(odd.iter().copied()),
        longest(odd.iter().map(across)),
        longest(even.iter().map(|v| main.cross(v))),
        longest([Vector::x(), Vector::y()].iter().map(across)),
    ];
    let mut candidates = [None]
        .into_iter()
        .chain(axes.into_iter().flatten().map(Some));
    candidates.find_map(|axis| {
        let breaking = |(even, odd): (&Vector, &Vector)| match axis {
            Some(axis) => even.dot(&axis).abs() + odd.cross(&axis).norm(),
            None => even.norm(),
        };
        let residual = even.iter().zip(&odd).map(breaking).sum::<f64>() / size;
        (residual <= TOLERANCE).then(|| TimeReversal {
            centre,
            odd_axis: axis.map(|axis| (axis * axis[axis.iamax()].signum()).add_scalar(0.0).into()),
            residual,
        })
    })
}
