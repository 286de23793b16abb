//! Adaptive integrals of every order of a density along a path, on one sheet of `ε`.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::Approx;
use crate::math::quadrature::{NODES, TAIL, WEIGHTS};
use crate::math::simd::LANES;
use crate::model::drive::Drive;

/// A panel halved so often is 1e-11 of its first width, where rounding blurs its nodes: a singularity.
const MAX_HALVINGS: u32 = 36;
/// The orders that must be resolved. The higher ones are singular at the same points.
const RESOLVED_ORDERS: usize = 3;
/// The largest relative size of the last Legendre coefficients. Gauss's rule is exact to twice their
/// degree, so its error is about the square of this: rounding.
const MAX_TAIL: f64 = 1e-8;
/// The least size assumed of an order above 0, which may vanish and be all rounding. With [`MAX_TAIL`] it
/// admits noise of 1e-11.
const LEAST_HIGHER_ORDER: f64 = 1e-3;
/// On the change from halving a panel, which is already far above the error of the halves. Empirical;
/// `the_series_is_that_of_the_voros_symbols` checks the bound.
const HALVING_SAFETY: f64 = 4.0;
/// Panels to a cycle of the highest harmonic: 16 nodes resolve a quarter of a cycle to rounding.
const PANELS_PER_CYCLE: u32 = 4;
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
    pub(super) tracked: M,
}

pub(super) struct Integral<M> {
    pub(super) terms: Vec<Approx<Complex64>>,
    /// What was tracked at each node, in order.
    pub(super) tracked: Vec<M>,
    /// The first term at the last node, which tells the sheet.
    pub(super) sheet: Complex64,
}

/// Negates the terms unless the first is on the same sheet as `near`.
pub(super) fn match_sheet(terms: &mut [Complex64], near: Complex64) {
    if (terms[0] * near.conj()).re < 0.0 {
        terms.iter_mut().for_each(|term| *term = -*term);
    }
}

/// Whether a panel resolves the density.
fn resolves<M>(panel: &[Node<M>]) -> bool {
    (0..panel[0].terms.len().min(RESOLVED_ORDERS)).all(|k| {
        // Order 2 is multiplied by order 0, which weakens its singularity where the field is small.
        let scaled = |node: &Node<M>| match k {
            0 | 1 => node.terms[k],
            _ => node.terms[k] * node.terms[0],
        };
        let sum = |weights: [f64; 16]| {
            let terms = panel.iter().zip(weights);
            terms.map(|(node, w)| scaled(node) * w).sum::<Complex64>()
        };
        let floor = if k == 0 { 0.0 } else { LEAST_HIGHER_ORDER };
        let sizes = panel.iter().map(|node| scaled(node).norm());
        sum(TAIL[0]).norm() + sum(TAIL[1]).norm() <= MAX_TAIL * (floor + sizes.fold(0.0, f64::max))
    })
}

/// The integral of order `k` over a panel of this width, and its rounding error.
fn gauss<M>(panel: &[Node<M>], k: usize, width: f64) -> (Complex64, f64) {
    let terms = panel.iter().zip(WEIGHTS);
    terms.fold((Complex64::ZERO, 0.0), |(sum, noise), (node, weight)| {
        let term = node.terms[k] * node.speed * (weight * width / 2.0);
        // Order k goes as up to 2k powers of the field, and has as many times its relative error.
        let relative_error = node.rounding * (2 * k).max(1) as f64;
        (sum + term, noise + term.norm() * relative_error)
    })
}

/// Integrates from the first of the rising `breaks` to the last, starting on the sheet of `sheet`.
/// `Err` holds the value of `u` at which the integrand could not be resolved.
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
            match_sheet(&mut node.terms, near);
            near = node.terms[0];
        }
        (nodes, near)
    };
    let mut total = Integral {
        terms: Vec::new(),
        tracked: Vec::new(),
        sheet,
    };
    let mut pending: Vec<_> = breaks.windows(2).rev().map(|b| (b[0], b[1], 0)).collect();
    for _ in 0..MAX_PANELS {
        let Some((from, to, depth)) = pending.pop() else {
            return Ok(total);
        };
        let ((whole, _), middle) = (panel(from, to, total.sheet), from.midpoint(to));
        if !resolves(&whole) {
            if depth == MAX_HALVINGS {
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
            *sum = Approx::new(value, sum.error + HALVING_SAFETY * change + rounding);
        }
        total
            .tracked
            .extend(left.into_iter().chain(right).map(|node| node.tracked));
        total.sheet = sheet;
    }
    pending.last().map_or(Ok(total), |panel| Err(panel.0))
}

/// The edges of panels over one period, so short that their nodes miss no feature of the drive.
pub(super) fn panel_edges(drive: &Drive) -> Vec<f64> {
    let count = PANELS_PER_CYCLE * drive.harmonic.max(1) + 1;
    let even = (0..=count).map(|n| TAU * f64::from(n) / f64::from(count));
    let mut edges: Vec<f64> = even
        .chain(
            drive
                .cells
                .iter()
                .flat_map(|cell| cell.parts())
                .map(|part| part.0),
        )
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
