//! The mean of the Heisenberg `σ3` as a derivative, at a cost that does not grow with the period.
//!
//! Add `c ħ/T` to `f3`. Then `dU/dc = −i U m·σ`, and every derivative of `U` in `c` has a norm of at most
//! 1. So differences over the nodes `±c_1 … ±c_n` miss the slope by at most `Π c_k² / (2n + 1)!`.

use std::f64::consts::TAU;
use std::sync::Arc;

use super::biased::Biased;
use super::{Mean, Point};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::methods::Estimate;
use crate::methods::wkb::Wkb;
use crate::model::drive::Drive;
use crate::model::program::Program;
use crate::observables::flow::one_period;
use crate::{Error, Work};

const MAX_PAIRS: usize = 12;

/// The nodes `c_k = (k − ½) spacing`, and their weights.
struct Stencil {
    nodes: Vec<(f64, f64)>,
    truncation: f64,
}

impl Stencil {
    /// The widest stencil of so many pairs whose truncation error is within `target`.
    fn new(pairs: usize, target: f64) -> Stencil {
        let place = |k: usize| k as f64 + 0.5;
        let constant: f64 = (0..pairs)
            .map(|k| place(k).powi(2) / ((2 * k + 2) * (2 * k + 3)) as f64)
            .product();
        let spacing = (target / constant).powf(0.5 / pairs as f64).min(2.0);
        let weight = |k: usize| {
            let others = (0..pairs).filter(|&j| j != k);
            let lagrange = others.map(|j| 1.0 / (1.0 - (place(k) / place(j)).powi(2)));
            lagrange.product::<f64>() / (2.0 * place(k) * spacing)
        };
        Stencil {
            nodes: (0..pairs)
                .map(|k| (place(k) * spacing, weight(k)))
                .collect(),
            truncation: constant * spacing.powi(2 * pairs as i32),
        }
    }

    /// By how much it magnifies the errors of the values.
    fn gain(&self) -> f64 {
        self.nodes.iter().map(|node| 2.0 * node.1.abs()).sum()
    }

    /// The shortest that can meet `tolerance` from values that are good to `floor`, or else the best.
    fn choose(tolerance: f64, floor: f64) -> Stencil {
        let target = tolerance.max(4.0 * floor) / 4.0;
        (2..MAX_PAIRS)
            .map(|pairs| Stencil::new(pairs, target))
            .find(|stencil| stencil.gain() * 4.0 * floor <= tolerance)
            .unwrap_or_else(|| Stencil::new(MAX_PAIRS, target))
    }
}

/// `U(T)` to `tolerance`, and the mean to `mean_tolerance`.
pub(super) fn differentiate(
    point: &Point<'_>,
    tolerance: f64,
    mean_tolerance: f64,
    work: &mut Work,
) -> Result<Mean, Error> {
    let Point { drive, period, .. } = *point;
    let mut solve = |drive: &Drive, tolerance: f64| {
        let options = point.options.tolerance(tolerance);
        one_period(drive, &Wkb::default(), period, &options, work)
    };
    let centre = solve(drive, tolerance)?;
    let stencil = Stencil::choose(mean_tolerance, drive.floor(point.x, TAU));
    let program: Arc<dyn Program> = Arc::new(Biased::new(&drive.program));
    let mut biased = Drive::blank(&program, drive.hbar);
    let mut values = [point.values, &[0.0]].concat();
    let (mut slope, mut error) = (Quaternion::default(), stencil.truncation);
    for &(node, weight) in &stencil.nodes {
        for sign in [-1.0, 1.0] {
            values[point.values.len()] = sign * node * (drive.hbar / period);
            biased.set(&values, period)?;
            let row = solve(&biased, 0.6 * mean_tolerance / stencil.gain())?;
            slope = slope + row.u.scaled(sign * weight);
            error += weight.abs() * (row.error + 8.0 * ROUNDING);
        }
    }
    Ok(Mean {
        period: Estimate {
            u: centre.u,
            error: centre.error,
        },
        vector: (centre.u.adjoint() * slope).vector(),
        error: error + centre.error * (1.0 + error),
    })
}
