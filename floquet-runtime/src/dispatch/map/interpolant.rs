//! The propagators of equal stretches of the period over a tile, each as a Chebyshev series.
//!
//! With `I` for interpolation along an axis and `Λ` for its Lebesgue constant, `U − I₀I₁U` is at most
//! `|U − I₀U| + Λ₀|U − I₁U|`, which `growth` bounds. The errors at the nodes count `Λ₀Λ₁` times.

use super::growth::Growth;
use super::tile::Tile;
use super::{Map, in_order};
use crate::dispatch::choice::layout::Layout;
use crate::dispatch::workspace::Workspace;
use crate::math::chebyshev::{Nodes, lebesgue, truncation_within};
use crate::math::quaternion::Quaternion;
use crate::math::tensor_series::{Fitter, Parts, Series, argument_rounding, series_rounding};
use crate::methods::{Goal, Wanted};
use crate::model::drive::{Drive, FINAL_ROUNDING, SLOWNESS_ROUNDING, Symmetry};
use crate::{Error, Method, Work};

pub(super) struct Interpolant {
    /// For each stretch `U`, and if a tangent is wanted `U m` over the stretch's width.
    pub(super) series: Vec<Series>,
    pub(super) nodes: [usize; 2],
    pub(super) symmetry: Symmetry,
    /// The width of a stretch.
    pub(super) width: f64,
    /// The errors of `U` and of `m` over the symmetry's span.
    pub(super) error: f64,
    pub(super) slope_error: f64,
    /// The integrator of the nodes.
    pub(super) method: Method,
}

/// What some consecutive nodes gave.
#[derive(Default)]
struct Solved {
    /// For each node, its value in each series.
    values: Vec<Parts>,
    /// The worst node's errors in the two kinds of series, summed over the stretches.
    errors: [f64; 2],
    leapt: bool,
    work: Work,
}

impl Growth {
    /// The error over the span that is not magnified by interpolation: that of fits, of sums and of a period
    /// that all nodes share.
    pub(crate) fn plain_rounding(&self, tile: &Tile, stretches: usize, nodes: [usize; 2]) -> f64 {
        let shifts = self.axes.iter().zip(nodes);
        let shared = tile.period_axis().map_or(SLOWNESS_ROUNDING, |_| 0.0);
        stretches as f64 * series_rounding(nodes)
            + shifts
                .map(|(g, n)| g.slope * argument_rounding(n))
                .sum::<f64>()
            + shared * self.phase
    }
}

impl Interpolant {
    pub(super) fn new(
        map: &Map<'_>,
        (tile, sample, growth): (&Tile, &Drive, &Growth),
        layout: Layout,
        work: &mut Work,
    ) -> Result<Interpolant, Error> {
        let (nodes, stretches) = (layout.nodes.map(Nodes::new), 1 << layout.level);
        let line = |outer| nodes[0].iter().map(move |inner| [inner, outer]);
        let points: Vec<[f64; 2]> = nodes[1].iter().flat_map(line).collect();
        let solve = |points| solve(map, (tile, sample, growth), layout, points);
        let parts = in_order(points.chunks(layout.nodes_per_job).collect(), solve);
        let parts = parts.into_iter().collect::<Result<Vec<_>, _>>()?;
        parts.iter().for_each(|part| *work += part.work);

        let (fitter, layers) = (Fitter::new(map.options.level(), &nodes), map.layers());
        let count = stretches * layers;
        let fit = |index: usize| {
            let nodes = parts.iter().flat_map(|part| part.values.chunks(count));
            let values: Vec<Parts> = nodes.map(|node| node[index]).collect();
            fitter.fit(&values, layout.negligible)
        };
        let series: Vec<Series> = match parts.len() {
            1 => (0..count).map(fit).collect(),
            _ => in_order((0..count).collect(), fit),
        };

        let [inner, outer] = layout.nodes.map(lebesgue);
        let cut = (growth.axes.iter().zip(layout.nodes).zip([1.0, inner]))
            .map(|((g, n), weight)| weight * truncation_within(g.bounds(layout.level, false), n));
        let common = stretches as f64 * cut.sum::<f64>()
            + growth.plain_rounding(tile, stretches, layout.nodes);
        let [error, slope_error] = [0, 1].map(|layer| {
            let worst = parts.iter().map(|part| part.errors[layer]);
            let dropped = series.iter().skip(layer).step_by(layers).map(|s| s.dropped);
            inner * outer * (worst.fold(0.0, f64::max) + growth.misplacement(tile))
                + common
                + dropped.sum::<f64>()
        });
        // Each factor of the product may be too long by its error, and so may the norm that it is divided by.
        let (span, excess) = (growth.symmetry.span(), (1.0 + error).powi(3));
        let width = span / stretches as f64;
        Ok(Interpolant {
            series,
            nodes: layout.nodes,
            symmetry: growth.symmetry,
            width,
            error: excess * error,
            // m = U† Σ (later stretches) U_k m_k (earlier stretches).
            slope_error: excess * excess * (width * slope_error + 2.0 * span * error),
            method: match parts.iter().any(|part| part.leapt) {
                true => Method::Leap,
                false => Method::Direct,
            },
        })
    }
}

/// Integrates every stretch at each of `points`.
fn solve(
    map: &Map<'_>,
    (tile, sample, growth): (&Tile, &Drive, &Growth),
    layout: Layout,
    points: &[[f64; 2]],
) -> Result<Solved, Error> {
    let (stretches, span) = (1 << layout.level, growth.symmetry.span());
    let (width, is_steady) = (span / stretches as f64, map.is_steady(tile));
    let (mut drive, mut values) = (sample.clone(), tile.values.clone());
    let (mut solved, last) = (Solved::default(), values.len() - 1);
    solved
        .values
        .reserve(points.len() * stretches * map.layers());
    Workspace::borrow(map.options.level(), |workspace| {
        for &point in points {
            tile.place(point, &mut values);
            if !is_steady {
                drive.set(&values[..last], values[last])?;
            }
            let x = drive.slowness(values[last])?;
            let shared = tile
                .period_axis()
                .map_or(drive.shared_floor(x, span), |_| 0.0);
            let floor = drive.floor(x, span) - shared + stretches as f64 * FINAL_ROUNDING;
            let keep = |u: Quaternion, slope: [f64; 3]| {
                solved.values.push(u.0);
                if map.wanted == Wanted::Tangent {
                    let mean = Quaternion::new(0.0, slope.map(|part| part / width));
                    solved.values.push((u * mean).0);
                }
            };
            let (budget, asked) = (layout.budget, (map.options.method, map.wanted));
            let ([error, slope_error], leapt) = workspace.integrate_parts(
                &drive,
                Goal { x, budget },
                (span, stretches),
                asked,
                keep,
            )?;
            solved.leapt |= leapt;
            // A floor counts twice in the error of m, and once more in that of U m.
            let errors = [error + floor, error + slope_error / width + 3.0 * floor];
            solved.errors = [0, 1].map(|layer| errors[layer].max(solved.errors[layer]));
        }
        solved.work = workspace.evaluator.work;
        Ok(solved)
    })
}
