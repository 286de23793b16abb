//! Whether the rows of a tile are interpolated, and how. Costs are in Taylor steps, as for every method.

use std::f64::consts::TAU;

use super::{WKB_PREPARATION, integration_costs, requested};
use crate::Method;
use crate::dispatch::map::Map;
use crate::dispatch::map::growth::Growth;
use crate::dispatch::map::tile::Tile;
use crate::math::ball::ROUNDING;
use crate::math::chebyshev::{lebesgue, nodes_within};
use crate::math::simd::LANES;
use crate::methods::{Wanted, direct};
use crate::model::drive::Drive;

/// The fewest rows for which an interpolant is considered: about the least number of its nodes.
pub(crate) const LEAST_INTERPOLATED: usize = 16;
/// Fewer rows than this on one line are read as scattered points, which share lanes.
pub(crate) const SHORTEST_LINE: usize = 4;
/// Below this phase an absolute error would spoil `H_eff`, which divides by `T`, so the aim falls with the phase.
const LEAST_PHASE: f64 = 0.3;
/// Rounding leaves no interpolant within a tolerance below the first. The second keeps a chord close to its arc.
const TOLERANCES: (f64, f64) = (2e-13, 1e-3);
/// The share of the aim for cutting the series along each axis, and for dropping small terms. Coefficients fall
/// so fast that more would save little.
const TRUNCATION_SHARE: f64 = 1.0 / 32.0;
const DROPPED_SHARE: f64 = 1.0 / 16.0;
/// The least budget that steps can keep, in roundings for each radian and for each stretch.
const LEAST_BUDGET: (f64, f64) = (2.5, 16.0);
/// The share of the tolerance that `U` may take. The rest covers the step from a chord to `θ`.
const TOLERANCE_SHARE: f64 = 0.99;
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
const LINE_TERMS: f64 = 2.0;
/// The share of a two-dimensional series that is left once small terms are dropped.
const KEPT: f64 = 0.6;
/// The cost of looking at a tile: a fixed part, one for each row, and that of the ellipses of a curved axis.
const PLANNING: f64 = 150.0;
const SCANNING: f64 = 0.06;
const ELLIPSES: f64 = 600.0;
/// Looking must cost no more than this share of solving the rows one by one. It then mostly pays.
const LOOKING_SHARE: f64 = 1.0 / 3.0;
/// The same for looking at the halves of a tile that is of no use as a whole, which mostly does not.
const GUESSING_SHARE: f64 = 1.0 / 32.0;
/// The cost of [`Drive::set`], and for each cell: one that is constant, one on a strip, and one from a survey.
const SETTING: f64 = 2.0;
const CELL_SETTING: [f64; 3] = [0.0, 3.0, 10.0];
/// The cost of starting an integrator, of a step with a tangent, and of a node's finer step.
const STARTING: f64 = 1.0;
const TANGENT_STEP: f64 = 1.6;
const FINER_STEP: f64 = 1.2;
/// The cost of reading a period off a band of exact WKB.
const WKB_READING: f64 = 0.3;
/// Where it competes with interpolation, it mostly needs its higher order too, and so many preparations.
const WKB_ATTEMPTS: f64 = 3.0;
/// From this mean of `|f|/ħω` for each harmonic on, exact WKB nearly always serves a sweep. It then has first
/// call, as a solver keeps what it prepares. Below, the preparation is often in vain.
const SURE_ADIABATICITY: f64 = 50.0;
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

pub(crate) enum Sharing {
    None,
    Interpolate(Growth, Layout),
    /// Look again at the rows on either side of a value of this axis.
    Cut(usize, f64),
    /// Look again at the rows with each value of this axis.
    Lines(usize),
}

/// Which of a tile's rows a layout is for.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Whole,
    Half(usize),
    Line(usize),
}

impl super::Task<'_> {
    /// Whether exact WKB comes before interpolation, for periods up to the slowness `x`.
    pub(crate) fn prefers_wkb(&self, drive: &Drive, x: f64) -> bool {
        drive.action * x > SURE_ADIABATICITY * TAU * f64::from(drive.harmonic)
    }
}

impl Map<'_> {
    /// Whether it is worth looking at so many rows.
    pub(crate) fn may_share(&self, count: usize) -> bool {
        count >= LEAST_INTERPOLATED
            && self.options.tolerance >= TOLERANCES.0
            && requested(self.options) != Method::Wkb
    }

    /// What to do with a tile. `sample` is a typical drive of it, with the slowness `x`.
    pub(crate) fn sharing(
        &self,
        tile: &Tile,
        sample: &Drive,
        x: f64,
        survey: impl FnOnce(bool) -> Growth,
    ) -> Sharing {
        let (count, length) = (tile.count as f64, tile.count / tile.lines());
        let kind = match sample.cells.iter().any(|cell| cell.has_disc) {
            true => 2,
            false => usize::from(!sample.is_piecewise_constant()),
        };
        let setting = SETTING + CELL_SETTING[kind] * sample.cells.len() as f64;
        let mut alone = self.integration(sample, x, sample.symmetry.span(), 1);
        if tile.period_axis() != Some(0) || sample.program.outline().holds_period {
            alone += setting;
        } else if let Some(task) = self.rival.filter(|task| task.tries_wkb(sample, x, length)) {
            if self.is_steady(tile) && task.prefers_wkb(sample, x) {
                return Sharing::None;
            }
            let preparation = WKB_ATTEMPTS * WKB_PREPARATION * f64::from(sample.harmonic.max(1));
            alone = alone.min(preparation / length as f64 + WKB_READING);
        }
        let (alone, looking) = (alone * count, PLANNING + SCANNING * count);
        if looking > LOOKING_SHARE * alone {
            return Sharing::None;
        }
        let growth = survey(looking + ELLIPSES <= LOOKING_SHARE * alone);
        let phase = growth.phase * growth.symmetry.copies();
        if self.options.method == Method::Direct && phase > direct::MAX_PHASE {
            return Sharing::None;
        }
        let mut least_phase = phase;
        if let Some(index) = tile.period_axis() {
            let axis = tile.axes[index];
            let rate = phase / (axis.centre + axis.half);
            least_phase = rate * axis.low;
            if least_phase < LEAST_PHASE / 2.0 && phase > 4.0 * LEAST_PHASE {
                return Sharing::Cut(index, LEAST_PHASE / rate);
            }
        }
        let tolerance = TOLERANCE_SHARE * self.options.tolerance.min(TOLERANCES.1);
        let limit = tolerance * (least_phase / LEAST_PHASE).min(1.0);
        let plan = Plan {
            map: self,
            tile,
            sample,
            x,
            growth: &growth,
            setting: if self.is_steady(tile) { 0.0 } else { setting },
            limit,
        };
        let axes = 0..tile.axes.len();
        let is_grid = tile.axes.len() == 2 && length > 1;
        let lines = axes.clone().filter(|_| is_grid).map(Part::Line);
        let parts = [Part::Whole]
            .into_iter()
            .chain(axes.clone().map(Part::Half));
        let offers = parts
            .chain(lines)
            .filter_map(|part| Some((part, plan.cheapest(part)?)));
        let halve = |axis: usize| Sharing::Cut(axis, tile.axes[axis].centre);
        match offers.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) {
            Some((part, (cost, layout))) if cost < alone => match part {
                Part::Whole => Sharing::Interpolate(growth, layout),
                Part::Half(axis) => halve(axis),
                Part::Line(axis) => Sharing::Lines(axis),
            },
            // The rows may crowd in one part, or a singularity may spoil one part only.
            _ if looking <= GUESSING_SHARE * alone && !sample.is_piecewise_constant() => {
                let need = |&axis: &usize| nodes_within(growth.axes[axis].bounds(0, false), limit);
                halve(axes.max_by_key(need).unwrap_or(0))
            }
            _ => Sharing::None,
        }
    }

    /// The cost of integrating `span` of `s` in so many stretches. Steps come in whole blocks.
    fn integration(&self, drive: &Drive, x: f64, span: f64, stretches: usize) -> f64 {
        let [steps, leaps] = integration_costs(drive, x, span / stretches as f64);
        let blocked = (stretches * (steps as usize + 1)).next_multiple_of(LANES) as f64;
        let cost = match self.options.method {
            _ if drive.is_piecewise_constant() => return stretches as f64 * steps,
            Method::Direct => blocked,
            Method::Auto if steps <= leaps => blocked,
            _ => stretches as f64 * leaps,
        };
        STARTING
            + cost
                * if self.wanted == Wanted::Tangent {
                    TANGENT_STEP
                } else {
                    1.0
                }
    }
}

/// What the cost of a layout depends on.
struct Plan<'a> {
    map: &'a Map<'a>,
    tile: &'a Tile,
    sample: &'a Drive,
    x: f64,
    growth: &'a Growth,
    setting: f64,
    limit: f64,
}

impl Plan<'_> {
    /// The best layout for parts of this kind, and the cost of all the parts.
    fn cheapest(&self, part: Part) -> Option<(f64, Layout)> {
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
        let floor = (sample.floor(self.x, span) - shared - sample.floor(0.0, span)) * scale;
        let taken = lebesgue
            * (floor
                + growth.misplacement(tile)
                + (stretches + 1) as f64 * sample.floor(0.0, span))
            + growth.plain_rounding(tile, stretches, nodes)
            + (2.0 * TRUNCATION_SHARE + DROPPED_SHARE) * aim;
        let least = ROUNDING * (LEAST_BUDGET.0 * growth.phase + LEAST_BUDGET.1 * stretches as f64);
        let budget = ((aim - taken) / lebesgue).max(least);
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
        let steps = map.integration(sample, self.x, span, stretches);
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
