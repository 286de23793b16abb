//! Adaptive integrals of every order of a density along a path, on one sheet of `ε`.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Approx;
use crate::drive::Drive;
use crate::quadrature::{NODES, TAIL, WEIGHTS};
use crate::simd::LANES;

/// More panels than this are spent only on a singularity, or on hundreds of periods.
const MAX_PANELS: usize = 20_000;

/// The integrand at one point.
pub(super) struct Node<M> {
    /// The orders of the density on either sheet, in units in which the first is about 1.
    pub(super) terms: Vec<Complex64>,
    /// `ds/du`, where `u` is the parameter of the path.
    pub(super) speed: Complex64,
    /// The relative error of the first term.
    pub(super) rounding: f64,
    /// Whatever else the caller wants to follow along the path.
    pub(super) mark: M,
}

pub(super) struct Integral<M> {
    pub(super) terms: Vec<Approx<Complex64>>,
    /// The marks, in order.
    pub(super) trail: Vec<M>,
    /// The first term at the last node, which tells the sheet.
    pub(super) sheet: Complex64,
}

/// Negates the terms unless the first is on the same sheet as `near`.
pub(super) fn follow(terms: &mut [Complex64], near: Complex64) {
    if (terms[0] * near.conj()).re < 0.0 {
        terms.iter_mut().for_each(|term| *term = -*term);
    }
}

/// Whether a panel resolves the first three orders. The others are singular at the same points.
fn resolves<M>(panel: &[Node<M>]) -> bool {
    (0..panel[0].terms.len().min(3)).all(|k| {
        let guide = |node: &Node<M>| match k {
            0 | 1 => node.terms[k],
            _ => node.terms[k] * node.terms[0],
        };
        let sum = |weights: [f64; 16]| {
            let terms = panel.iter().zip(weights);
            terms.map(|(node, w)| guide(node) * w).sum::<Complex64>()
        };
        // A higher order may vanish, and be all rounding.
        let floor = if k == 0 { 0.0 } else { 1e-3 };
        let sizes = panel.iter().map(|node| guide(node).norm());
        sum(TAIL[0]).norm() + sum(TAIL[1]).norm() <= 1e-8 * (floor + sizes.fold(0.0, f64::max))
    })
}

/// The integral of order `k` over a panel of this width, and its rounding error.
fn gauss<M>(panel: &[Node<M>], k: usize, width: f64) -> (Complex64, f64) {
    let terms = panel.iter().zip(WEIGHTS);
    terms.fold((Complex64::ZERO, 0.0), |(sum, noise), (node, weight)| {
        let term = node.terms[k] * node.speed * (weight * width / 2.0);
        let slip = node.rounding * (2 * k).max(1) as f64;
        (sum + term, noise + term.norm() * slip)
    })
}

/// Integrates from the first of the rising `breaks` to the last, starting on the sheet of `sheet`.
/// The error is the value of `u` at which the integrand could not be resolved.
pub(super) fn integrate<M>(
    breaks: &[f64],
    sheet: Complex64,
    mut sample: impl FnMut([f64; LANES]) -> [Node<M>; LANES],
) -> Result<Integral<M>, f64> {
    let mut panel = |from: f64, to: f64, mut near: Complex64| {
        let at = |node: usize| from + (to - from) * (NODES[node] + 1.0) / 2.0;
        let blocks = [0, LANES].map(|first| sample(std::array::from_fn(|lane| at(first + lane))));
        let mut nodes: Vec<Node<M>> = blocks.into_iter().flatten().collect();
        for node in &mut nodes {
            follow(&mut node.terms, near);
            near = node.terms[0];
        }
        (nodes, near)
    };
    let mut total = Integral {
        terms: Vec::new(),
        trail: Vec::new(),
        sheet,
    };
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|b| (b[0], b[1], 0)).collect();
    for _ in 0..MAX_PANELS {
        let Some((from, to, depth)) = pending.pop() else {
            return Ok(total);
        };
        let ((whole, _), middle) = (panel(from, to, total.sheet), from.midpoint(to));
        if !resolves(&whole) {
            if depth == 36 {
                return Err(middle);
            }
            pending.extend([(middle, to, depth + 1), (from, middle, depth + 1)]);
            continue;
        }
        let (left, sheet) = panel(from, middle, total.sheet);
        let (right, sheet) = panel(middle, to, sheet);
        let zero = Approx::new(Complex64::ZERO, 0.0);
        total.terms.resize(whole[0].terms.len(), zero);
        for (k, sum) in total.terms.iter_mut().enumerate() {
            let (left, right) = (
                gauss(&left, k, middle - from),
                gauss(&right, k, to - middle),
            );
            let change = (left.0 + right.0 - gauss(&whole, k, to - from).0).norm();
            let value = sum.value + (left.0 + right.0);
            let rounding = left.1 + right.1 + f64::EPSILON / 2.0 * value.norm();
            *sum = Approx::new(value, sum.error + 4.0 * change + rounding);
        }
        total
            .trail
            .extend(left.into_iter().chain(right).map(|node| node.mark));
        total.sheet = sheet;
    }
    pending.last().map_or(Ok(total), |panel| Err(panel.0))
}

/// The edges of stretches of one period in which no feature of the drive can hide between nodes.
pub(super) fn stretches(drive: &Drive) -> Vec<f64> {
    let count = 4 * drive.harmonic.max(1) + 1;
    let even = (0..=count).map(|n| TAU * f64::from(n) / f64::from(count));
    let mut edges: Vec<f64> = even
        .chain(drive.cells.iter().map(|cell| cell.start))
        .collect();
    edges.sort_by(f64::total_cmp);
    edges.dedup();
    edges
}

/// Refuses a drive with a jump, a kink or a branch point on the real axis.
pub(super) fn check_analytic(drive: &Drive) -> Result<(), crate::Error> {
    match drive.cells.iter().find(|cell| cell.rough) {
        Some(cell) => Err(crate::Error::NotSummable(format!(
            "the drive is not analytic at w*t = {:.6}, so it has no WKB series; smooth it there, or use \
             `Solver::propagator`",
            cell.start
        ))),
        None => Ok(()),
    }
}
