//! The propagators of equal stretches of the period over a tile, each as a Chebyshev series.
//!
//! With `I` for interpolation along an axis and `Λ` for its Lebesgue constant, `U − I₀I₁U` is at most
//! `|U − I₀U| + Λ₀|U − I₁U|`, which `growth` bounds. The errors at the nodes count `Λ₀Λ₁` times.

use super::growth::Growth;
use super::tile::Tile;
use super::{Map, in_order};
use crate::dispatch::choice::layout::Layout;
use crate::dispatch::gradient::Change;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{Ellipse, Nodes, lebesgue, truncation_within};
use crate::math::quaternion::Quaternion;
use crate::math::tensor_series::{Fitter, Parts, Series, argument_rounding, series_rounding};
use crate::methods::direct::Family;
use crate::methods::{Goal, Wanted};
use crate::model::drive::{Drive, FINAL_ROUNDING, SLOWNESS_ROUNDING, Symmetry};
use crate::{Error, Method, Work};

pub(super) struct Interpolant {
    /// For each stretch `U`, and if a tangent is wanted `U m` over the stretch's width, or else each derivative
    /// of `U` over its scale.
    pub(super) series: Vec<Series>,
    pub(super) nodes: [usize; 2],
    pub(super) symmetry: Symmetry,
    /// The width of a stretch.
    pub(super) width: f64,
    /// The errors of `U` and of `m` over the symmetry's span.
    pub(super) error: f64,
    pub(super) slope_error: f64,
    /// For each variation: that scale, and the error of the derivative over the whole period.
    pub(super) changes: Vec<[f64; 2]>,
    /// The integrator of the nodes.
    pub(super) method: Method,
}

/// What some consecutive nodes gave.
#[derive(Default)]
struct Solved {
    /// For each node, its value in each series.
    values: Vec<Parts>,
    /// The worst node's errors in each kind of series, summed over the stretches.
    errors: Vec<f64>,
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
        (layout, peaks): (Layout, &[f64]),
        work: &mut Work,
    ) -> Result<Interpolant, Error> {
        let (nodes, stretches) = (layout.nodes.map(Nodes::new), 1 << layout.level);
        let line = |outer| nodes[0].iter().map(move |inner| [inner, outer]);
        let points: Vec<[f64; 2]> = nodes[1].iter().flat_map(line).collect();
        let solve = |points| solve(map, (tile, sample, growth), (layout, peaks), points);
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
        let error_of = |layer: usize| {
            let is_change = layer > 0 && !peaks.is_empty();
            let widened = |(on, growth): (Ellipse, f64)| {
                (on, growth + f64::from(is_change) * (2.0 + on.height).ln())
            };
            let cut =
                (growth.axes.iter().zip(layout.nodes).zip([1.0, inner])).map(|((g, n), weight)| {
                    weight * truncation_within(g.bounds(layout.level, false).map(widened), n)
                });
            // A derivative changes along an axis as `U` does, and by its own scale once more.
            let shifts = tile.axes.iter().zip(layout.nodes);
            let shifted: f64 = shifts
                .map(|(axis, n)| inner * outer * axis.node_rounding() + argument_rounding(n))
                .sum();
            let worst = parts
                .iter()
                .filter_map(|part| part.errors.get(layer).copied());
            let dropped = series.iter().skip(layer).step_by(layers).map(|s| s.dropped);
            inner * outer * (worst.fold(0.0, f64::max) + growth.misplacement(tile))
                + stretches as f64 * (cut.sum::<f64>() + f64::from(is_change) * shifted)
                + growth.plain_rounding(tile, stretches, layout.nodes)
                + dropped.sum::<f64>()
        };
        let error = error_of(0);
        let slope_error = if map.wanted == Wanted::Tangent {
            error_of(1)
        } else {
            0.0
        };
        // Each factor of the product may be too long by its error, and so may the norm that it is divided by.
        let (span, excess) = (growth.symmetry.span(), (1.0 + error).powi(3));
        let width = span / stretches as f64;
        // Each stretch's derivative is multiplied by the others' propagators, and each doubling by the other half's.
        let (copies, doublings) = (growth.symmetry.copies(), growth.symmetry.copies().log2());
        let change = |(layer, &peak): (usize, &f64)| {
            let of_products = copies * (excess * error + 2.0 * doublings * ROUNDING) * span;
            [
                peak * width,
                copies * excess * excess * peak * (width * error_of(layer) + of_products),
            ]
        };
        Ok(Interpolant {
            changes: (1..).zip(peaks).map(change).collect(),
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
    (layout, peaks): (Layout, &[f64]),
    points: &[[f64; 2]],
) -> Result<Solved, Error> {
    let (stretches, span) = (1 << layout.level, growth.symmetry.span());
    let (width, is_steady) = (span / stretches as f64, map.is_steady(tile));
    let (mut drive, mut values) = (sample.clone(), tile.values.clone());
    let (mut solved, last) = (Solved::default(), values.len() - 1);
    solved
        .values
        .reserve(points.len() * stretches * map.layers());
    solved.errors.resize(map.layers(), 0.0);
    let (mut variations, mut changes) = (
        map.variations.to_vec(),
        vec![Change::default(); peaks.len()],
    );
    let (mut slownesses, mut errors) = (vec![0.0; peaks.len()], solved.errors.clone());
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
            let (goal, asked) = (
                Goal {
                    x,
                    budget: layout.budget,
                },
                map.options.method,
            );
            // A floor counts twice in the error of m, and once more in that of U m.
            errors.fill(3.0 * floor);
            errors[0] = floor;
            if variations.is_empty() {
                let keep = |u: Quaternion, slope: [f64; 3]| {
                    solved.values.push(u.0);
                    if map.wanted == Wanted::Tangent {
                        let mean = Quaternion::new(0.0, slope.map(|part| part / width));
                        solved.values.push((u * mean).0);
                    }
                };
                let ([error, slope_error], leapt) = workspace.integrate_parts(
                    &drive,
                    goal,
                    (span, stretches),
                    (asked, map.wanted),
                    keep,
                )?;
                solved.leapt |= leapt;
                (errors.iter_mut().zip([error, error + slope_error / width]))
                    .for_each(|(sum, own)| *sum += own);
            } else {
                for (variation, slowness) in variations.iter_mut().zip(&mut slownesses) {
                    variation.drive.set(&values[..last], values[last])?;
                    *slowness = variation.set_period(values[last]);
                }
                let family = Family {
                    drive: &drive,
                    variations: &variations,
                    slownesses: &slownesses,
                };
                let goal = Goal {
                    budget: goal.budget / stretches as f64,
                    ..goal
                };
                for part in 0..stretches {
                    let ends = (part as f64 * width, (part + 1) as f64 * width);
                    let (found, method) = workspace.differentiate_stretch(
                        family,
                        (goal, 0.0),
                        ends,
                        asked,
                        &mut changes,
                    )?;
                    solved.values.push(found.u.0);
                    (errors[0], solved.leapt) = (
                        errors[0] + found.error,
                        solved.leapt || method == Method::Leap,
                    );
                    for ((change, peak), error) in changes.iter().zip(peaks).zip(&mut errors[1..]) {
                        solved
                            .values
                            .push(change.du.0.map(|part| part / (peak * width)));
                        *error += change.error / (peak * width);
                    }
                }
            }
            (solved.errors.iter_mut().zip(&errors))
                .for_each(|(worst, own)| *worst = own.max(*worst));
        }
        solved.work = workspace.evaluator.work;
        Ok(solved)
    })
}
