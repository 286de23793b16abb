//! Into how many stretches and nodes a tile is best cut, and what that costs in Taylor steps.

use std::f64::consts::TAU;

use super::sharing::{PLANNING, SCANNING, SHORTEST_LINE};
use crate::dispatch::map::Map;
use crate::dispatch::map::growth::Growth;
use crate::dispatch::map::tile::Tile;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{lebesgue, nodes_within};
use crate::math::simd::LANES;
use crate::methods::{Goal, direct};
use crate::model::drive::{Drive, FINAL_ROUNDING};

/// The share of the aim for cutting the series along each axis, and for dropping small terms. Coefficients fall
/// so fast that more would save little.
const TRUNCATION_SHARE: f64 = 1.0 / 32.0;
const DROPPED_SHARE: f64 = 1.0 / 16.0;
/// The least budget that steps can keep, in roundings for each radian and for each stretch.
const LEAST_BUDGET: (f64, f64) = (2.5, 16.0);
/// A budget of so many roundings for each radian saves most of the steps and adds little error, so it overrules the aim.
const EASY_BUDGET: f64 = 35.0;
/// The most nodes along an axis, up to which the rounding of a series was measured.
const MOST_NODES: usize = 160;
/// The most values in one interpolant: 32 MiB.
const MOST_VALUES: usize = 1 << 20;
/// The most stretches, as a power of two.
const MOST_LEVEL: usize = 12;

/// The cost of one term of a series at one point, and of one product of two stretches.
const TERM: f64 = 0.0025;
const PRODUCT: f64 = 0.02;
/// The cost of a term, in units of `TERM`: of the recurrence for the basis, and of restricting it to a line.
const BASIS_TERMS: f64 = 1.0;
const LINE_TERMS: f64 = 4.0;
/// The share of a two-dimensional series that is left once small terms are dropped.
const KEPT: f64 = 0.6;
/// The cost of a node's step, which is finer than a row's.
const FINER_STEP: f64 = 1.2;
/// The cost of a thread's job, which is several times that of waking it.
const JOB: f64 = 1000.0;

/// How a tile is interpolated.
#[derive(Clone, Copy)]
pub(crate) struct Layout {
    /// The span is cut into `2^level` stretches.
    pub(crate) level: usize,
    pub(crate) nodes: [usize; 2],
    /// What the integrator may add to a node's floor over the span, and what may be dropped from each series.
    pub(crate) budget: f64,
    pub(crate) negligible: f64,
    /// The error over the period beyond which the interpolant is of no use.
    pub(crate) limit: f64,
    pub(crate) nodes_per_job: usize,
}

/// Which of a tile's rows a layout is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Part {
    Whole,
    Half(usize),
    Line(usize),
}

/// What the cost of a layout depends on.
pub(super) struct Plan<'a> {
    pub(super) map: &'a Map<'a>,
    pub(super) tile: &'a Tile,
    pub(super) sample: &'a Drive,
    pub(super) x: f64,
    pub(super) growth: &'a Growth,
    /// The cost of moving the drive to a node.
    pub(super) setting: f64,
    /// The error over the period that must be kept.
    pub(super) limit: f64,
}

impl Plan<'_> {
    /// The best layout for parts of this kind, and the cost of all the parts.
    pub(super) fn cheapest(&self, part: Part) -> Option<(f64, Layout)> {
        let mut best: Option<(f64, Layout)> = None;
        for level in 0..=MOST_LEVEL {
            match (self.layout(part, level), best) {
                (Some(offer), Some(best)) if offer.0 > 2.0 * best.0 => break,
                (Some(offer), _) if best.is_none_or(|best| offer.0 < best.0) => best = Some(offer),
                _ => {}
            }
        }
        best
    }

    fn layout(&self, part: Part, level: usize) -> Option<(f64, Layout)> {
        let Plan {
            map,
            tile,
            growth,
            sample,
            ..
        } = *self;
        let (stretches, span) = (1usize << level, growth.symmetry.span());
        let [aim, limit] = [map.aim.min(self.limit), self.limit].map(|error| error * span / TAU);
        let each = aim / stretches as f64;
        let mut nodes = [1; 2];
        for (axis, along) in growth.axes.iter().enumerate() {
            if part != Part::Line(axis) {
                let target = TRUNCATION_SHARE * each / lebesgue(nodes[0]);
                nodes[axis] = nodes_within(along.bounds(level, part == Part::Half(axis)), target);
            }
        }
        let (series, lebesgue) = (
            stretches * map.layers(),
            lebesgue(nodes[0]) * lebesgue(nodes[1]),
        );
        if nodes[0].max(nodes[1]) > MOST_NODES || series * nodes[0] * nodes[1] > MOST_VALUES {
            return None;
        }

        // The sample's floor, at the tile's greatest phase.
        let shared = tile
            .period_axis()
            .map_or(sample.shared_floor(self.x, span), |_| 0.0);
        let scale = growth.phase / (sample.action * self.x * span / TAU).max(ROUNDING);
        let floor = (sample.floor(self.x, span) - shared - FINAL_ROUNDING) * scale;
        let taken = lebesgue
            * (floor + growth.misplacement(tile) + (stretches + 1) as f64 * FINAL_ROUNDING)
            + growth.plain_rounding(tile, stretches, nodes)
            + (2.0 * TRUNCATION_SHARE + DROPPED_SHARE) * aim;
        let least = ROUNDING * (LEAST_BUDGET.0 * growth.phase + LEAST_BUDGET.1 * stretches as f64);
        let [aimed, allowed] = [aim, limit].map(|error| (error - taken) / lebesgue);
        let budget = aimed
            .max(allowed.min(EASY_BUDGET * ROUNDING * growth.phase))
            .max(least);
        let is_attainable = taken + lebesgue * least <= limit;

        let (count, lines) = (tile.count as f64, tile.lines() as f64);
        let (parts, lines) = match part {
            Part::Whole => (1.0, lines),
            Part::Half(0) => (2.0, 2.0 * lines),
            Part::Half(_) => (2.0, lines),
            Part::Line(0) => (count / lines, count / lines),
            Part::Line(_) => (lines, lines),
        };
        let [inner, outer] = match part {
            Part::Line(0) => [nodes[1] as f64, 1.0],
            _ => nodes.map(|count| count as f64),
        };
        let (series, terms) = (series as f64, inner * outer);
        let refinement = direct::refinement(sample, Goal { x: self.x, budget }, span);
        // Shorter steps have fewer terms.
        let steps =
            map.integration(sample, self.x * refinement, span, stretches) / refinement.cbrt();
        let node = self.setting + FINER_STEP * steps + series * TERM * (inner + outer);
        let sums = match count >= SHORTEST_LINE as f64 * lines {
            true => {
                (count + LANES as f64 / 2.0 * lines) * inner + lines * LINE_TERMS * KEPT * terms
            }
            false => count * KEPT * terms,
        };
        let products = (series + (series - stretches as f64)) * PRODUCT;
        let reading = series * TERM * sums + count * (products + BASIS_TERMS * TERM * inner);
        let looking = match part {
            Part::Whole => 0.0,
            _ => parts * PLANNING + SCANNING * count,
        };
        let layout = Layout {
            level,
            nodes,
            budget,
            negligible: DROPPED_SHARE * each,
            limit: self.limit,
            nodes_per_job: (JOB / node) as usize + 1,
        };
        is_attainable.then_some((parts * terms * node + reading + looking, layout))
    }
}
