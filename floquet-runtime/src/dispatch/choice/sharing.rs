//! Whether the rows of a tile are interpolated, divided or left. Costs are in Taylor steps, as for every method.

use std::f64::consts::TAU;

use super::layout::{Layout, Part, Plan};
use super::{SHORT_WKB_PREPARATION, WKB_PREPARATION, integration_costs, requested};
use crate::Method;
use crate::dispatch::map::growth::Growth;
use crate::dispatch::map::tile::Tile;
use crate::dispatch::map::{Map, Rival};
use crate::math::chebyshev::nodes_within;
use crate::math::simd::LANES;
use crate::methods::{Wanted, direct};
use crate::model::drive::Drive;

/// The fewest rows for which an interpolant is considered: about the least number of its nodes.
pub(crate) const LEAST_INTERPOLATED: usize = 16;
/// Fewer rows than this on one line are read as scattered points, which share lanes.
pub(crate) const SHORTEST_LINE: usize = 4;
/// How often rows are divided, which bounds the time that looking at them can waste.
pub(crate) const MOST_DIVISIONS: u32 = 20;
/// Below this phase an absolute error would spoil `H_eff`, which divides by `T`, so the aim falls with the phase.
const LEAST_PHASE: f64 = 0.3;
/// Rounding leaves no interpolant within a tolerance below the first. The second keeps a chord close to its arc.
const TOLERANCES: (f64, f64) = (2e-13, 1e-3);
/// The share of the tolerance that `U` may take. The rest covers the step from a chord to `θ`.
const TOLERANCE_SHARE: f64 = 0.99;
/// The cost of looking at a tile: a fixed part, one for each row, and that of the ellipses of a curved axis.
pub(super) const PLANNING: f64 = 150.0;
pub(super) const SCANNING: f64 = 0.12;
const ELLIPSES: f64 = 600.0;
/// Looking must cost no more than this share of solving the rows one by one. It then mostly pays.
const LOOKING_SHARE: f64 = 1.0 / 3.0;
/// The same for looking at the halves of a tile that is of no use as a whole, which mostly does not.
const GUESSING_SHARE: f64 = 1.0 / 32.0;
/// Below this evenness most rows lie in the half of a tile that is cheaper to interpolate.
const CROWDED: f64 = 0.5;
/// The costs are good to about a third, so interpolation must promise to take no more than this share.
const WORTHWHILE: f64 = 0.75;
/// The cost of [`Drive::set`], and for each cell: one that is constant, one on a strip, and one from a survey.
const SETTING: f64 = 2.0;
const CELL_SETTING: [f64; 3] = [0.0, 3.0, 10.0];
/// The cost of starting a stretch.
const STARTING: f64 = 0.5;
/// The cost of a step with a tangent, and of one in a field that is no polynomial.
const TANGENT_STEP: f64 = 1.6;
const COMPOSITE_STEP: f64 = 1.7;
/// What each derivative of the field adds to that.
const VARIATION_STEP: f64 = 0.4;
/// What the cost of exact WKB in lanes counts for: with values alone; and with derivatives, a fixed part and one for
/// each. Tuned so that interpolation hands over where the two take the same time.
const LANES_VALUES: f64 = 0.7;
const LANES_SLOPES: (f64, f64) = (2.6, 0.4);
/// The cost of reading a period off a band of exact WKB.
const WKB_READING: f64 = 0.3;
/// From this mean of `|f|/ħω` for each harmonic on, exact WKB nearly always serves a sweep. It then has first
/// call, as a solver keeps what it prepares. Below, the preparation is often in vain.
const SURE_ADIABATICITY: f64 = 50.0;
/// Its higher order is then mostly tried too, which on average makes so many preparations.
const WKB_ATTEMPTS: f64 = 3.0;

pub(crate) enum Sharing {
    None,
    Interpolate(Growth, Layout),
    /// Look again at the rows on either side of a value of this axis.
    Cut(usize, f64),
    /// Look again at the rows with each value of this axis.
    Lines(usize),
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
            && !self.drive.is_kicked()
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
        let setting = SETTING * (1 + self.variations.len()) as f64
            + CELL_SETTING[kind] * sample.cells.len() as f64;
        let evenness: f64 = tile.axes.iter().map(|axis| axis.evenness).product();
        let mut alone = self.integration(sample, x * evenness, sample.symmetry.span(), 1);
        if tile.period_axis() != Some(0) || sample.program.outline().holds_period {
            alone += setting;
        } else if let Rival::Values(task, _) = self.rival
            && task.tries_wkb(sample, x, length)
        {
            let attempts = match task.prefers_wkb(sample, x) {
                true if self.is_steady(tile) => return Sharing::None,
                true => 1.0,
                false => WKB_ATTEMPTS,
            };
            let each = if task.whole {
                attempts * WKB_PREPARATION
            } else {
                SHORT_WKB_PREPARATION
            };
            let preparation = each * f64::from(sample.harmonic.max(1));
            alone = alone.min(preparation / length as f64 + WKB_READING);
        }
        if let Rival::Values(task, share) | Rival::Slopes(task, share) = self.rival {
            let factor = match self.rival {
                Rival::Slopes(..) => LANES_SLOPES.0 + LANES_SLOPES.1 * (self.layers() - 1) as f64,
                _ => LANES_VALUES,
            };
            let lanes = factor * task.lanes_cost(sample, x, tile.count);
            alone = alone.min(lanes + (1.0 - share) * alone);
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
        // The mean of a tangent has twice the error that `U` has over the span.
        let share =
            (growth.symmetry.copies() / (1.0 + f64::from(self.wanted == Wanted::Tangent))).min(1.0);
        let tolerance = share * TOLERANCE_SHARE * self.options.tolerance.min(TOLERANCES.1);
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
        let crowded = tile.axes.iter().position(|axis| axis.evenness < CROWDED);
        match offers.min_by(|a, b| a.1.0.total_cmp(&b.1.0)) {
            Some((part, (cost, layout))) if cost < WORTHWHILE * alone => match part {
                Part::Whole => Sharing::Interpolate(growth, layout),
                Part::Half(axis) => halve(axis),
                Part::Line(axis) => Sharing::Lines(axis),
            },
            _ if looking > GUESSING_SHARE * alone || sample.is_piecewise_constant() => {
                Sharing::None
            }
            Some(_) if growth.is_affine && crowded.is_none() => Sharing::None,
            // A singularity, a large phase or a lack of rows may spoil one part only.
            _ => {
                let need = |&axis: &usize| nodes_within(growth.axes[axis].bounds(0, false), limit);
                halve(crowded.or(axes.max_by_key(need)).unwrap_or(0))
            }
        }
    }

    /// The cost of integrating `span` of `s` in so many stretches. Steps come in whole blocks.
    pub(super) fn integration(&self, drive: &Drive, x: f64, span: f64, stretches: usize) -> f64 {
        let [steps, leaps] = integration_costs(drive, x, span / stretches as f64);
        let blocked = (stretches * (steps as usize + 1)).next_multiple_of(LANES) as f64;
        let cost = match self.options.method {
            _ if drive.is_piecewise_constant() => return stretches as f64 * steps,
            Method::Direct => blocked + stretches as f64 * STARTING,
            Method::Auto if steps <= leaps => blocked + stretches as f64 * STARTING,
            _ => stretches as f64 * leaps,
        };
        let weight = |applies: bool, factor: f64| if applies { factor } else { 1.0 };

        cost * weight(self.wanted == Wanted::Tangent, TANGENT_STEP)
            * weight(
                !self.variations.is_empty(),
                TANGENT_STEP + VARIATION_STEP * self.variations.len() as f64,
            )
            * weight(!drive.cells.is_empty(), COMPOSITE_STEP)
    }
}
