//! Crosses a stretch of time in the way that suits each part of it, and multiplies the maps in order.

use std::f64::consts::TAU;

use super::collocation::Collocation;
use super::equation::Equation;
use super::map::Map;
use super::step::{Extent, Kernel};
use super::term::{FIELD, LOSS, Role};
use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::simd::LANES;
use crate::methods::joint::{Bounds, Steps, stretches};
use crate::model::drive::PHASE_ROUNDING;
use crate::model::evaluator::Evaluator;

/// The share of each term that steps leave out at their best.
pub(crate) const FINEST: f64 = ROUNDING / 2.0;
/// The most that the Bloch vector turns in half a step. Rounding for each radian is least near there.
const STRIDE: f64 = 3.0;
/// The most that it decays in half a step. The series runs backwards too, where it grows as much.
const DECAY_STRIDE: f64 = 1.0;
/// Up to this sum of rates times the period, steps keep the rotation apart. `Map::then` ends that when it must.
const WEAK_DECAY: f64 = 4.0;
/// A constant stretch of more steps than a block is crossed by squaring.
const LEAST_SQUARED: f64 = LANES as f64;
/// Past this error, squaring has met a slow mode beside a stiff one, which collocation keeps apart.
const MOST_SQUARED_ERROR: f64 = 1e-13;
/// The time of a panel of collocation, in steps.
const PANEL_COST: f64 = 100.0;
/// Its panels over a period: so many as it doubles them, and so many for each radian that the state turns in a decay time.
const PANELS: (f64, f64) = (25.0, 10.0);
/// The most steps in a period: about half a minute.
const MAX_STEPS: f64 = 2e7;

/// How a stretch within one cell of every drive would be crossed.
struct Plan {
    /// The number of Taylor steps.
    count: f64,
    /// One over the longest half-step that the drives' detail allows.
    turns: f64,
    /// The cost of collocation, if that is the cheaper.
    stiff_cost: Option<f64>,
}

impl Plan {
    fn new(equation: &Equation<'_>, (start, end): (f64, f64)) -> Plan {
        let (speeds, mut turns, mut decay) = (equation.speeds(Some(start)), 0.0, 0.0);
        for term in &equation.terms {
            let bounds = Bounds::at(term.drive, start);
            turns = bounds.turns().max(turns);
            if term.role == Role::Decay && !term.is_slope {
                decay = term.speed(bounds.peak());
            }
        }
        let density = 0.5 * turns.hypot(speeds[FIELD] / STRIDE + speeds[LOSS] / DECAY_STRIDE);
        let count = (density * (end - start)).floor() + 1.0;
        let panels = PANELS.0 + PANELS.1 * (speeds[FIELD] + speeds[LOSS]) / decay;
        let is_stiff = count > PANEL_COST && density * TAU > PANEL_COST * panels;
        Plan {
            count,
            turns,
            stiff_cost: is_stiff.then_some(PANEL_COST * panels * (end - start) / TAU),
        }
    }
}

impl Equation<'_> {
    fn stretches(&self, ends: (f64, f64)) -> impl Iterator<Item = (f64, f64)> {
        stretches(self.terms.iter().map(|term| term.drive), ends)
    }

    /// Refuses a period that would take too long.
    pub(crate) fn check_cost(&self) -> Result<(), Error> {
        let plans = self.stretches((0.0, TAU)).map(|ends| Plan::new(self, ends));
        let costs = plans
            .filter(|plan| plan.turns > 0.0)
            .map(|plan| plan.stiff_cost.unwrap_or(plan.count));
        match costs.sum::<f64>() <= MAX_STEPS {
            true => Ok(()),
            false => Err(self.too_costly()),
        }
    }

    pub(super) fn too_costly(&self) -> Error {
        Error::Limit(format!(
            "at T = {:e} the Bloch vector turns by up to {:.1e} radians a period, which would take more than the \
             limit of {MAX_STEPS:e} steps; shorten the period, or check the units and hbar",
            self.drives.period,
            self.phase(),
        ))
    }
}

/// A time-ordered product of maps under construction.
#[derive(Default)]
pub(crate) struct Walk {
    kernel: Kernel,
    collocation: Collocation,
    steps: Steps,
    extents: [Extent; LANES],
    /// The factors so far, each with the binary logarithm of its number of steps. They are multiplied in pairs, so that
    /// the contraction of a long stretch shows in its norm, and damps the errors before it.
    factors: Vec<(u32, Map)>,
    precision: f64,
}

impl Walk {
    /// The map of a whole period. `precision` is the share of each term that steps may leave out.
    pub(crate) fn period(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        precision: f64,
    ) -> Result<Map, Error> {
        equation.check_cost()?;
        // No result depends on the walk before.
        self.collocation = Collocation::default();
        self.continued(evaluator, equation, Map::identity(), (0.0, TAU), precision)
    }

    /// The map up to `end`, from that up to `start`.
    pub(crate) fn continued(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        mut map: Map,
        (mut start, end): (f64, f64),
        precision: f64,
    ) -> Result<Map, Error> {
        self.precision = precision;
        let [first, last] =
            [start, end].map(|s| equation.events.partition_point(|event| event.0 < s));
        for event in equation.events[first..last].iter().map(Some).chain([None]) {
            let stop = event.map_or(end, |event| event.0);
            for ends in equation.stretches((start, stop)) {
                self.cross(evaluator, equation, &mut map, ends)?;
            }
            if let Some((_, event)) = event {
                self.flush(evaluator, equation);
                self.push(*event);
            }
            start = stop;
        }
        self.finish(evaluator, equation, &mut map);
        Ok(map)
    }

    fn cross(
        &mut self,
        evaluator: &mut Evaluator,
        equation: &Equation<'_>,
        map: &mut Map,
        (start, end): (f64, f64),
    ) -> Result<(), Error> {
        let (plan, width) = (Plan::new(equation, (start, end)), end - start);
        if plan.turns == 0.0 && plan.count > LEAST_SQUARED {
            self.flush(evaluator, equation);
            let squarings = plan.count.log2().ceil();
            let half = 0.5 * width / squarings.exp2();
            let (order, extent) = self.measure(equation, start, half);
            self.extents[0] = extent;
            self.steps.push(start, start + 0.5 * width, half, order);
            self.solve(evaluator, equation);
            let step = self.kernel.map(0, half, extent);
            let whole = (0..squarings as u32).fold(step, |part, _| part.then(&part));
            let is_stiff = plan.stiff_cost.is_some() && extent.sizes[LOSS] > extent.sizes[FIELD];
            if !is_stiff || whole.rest.error <= MOST_SQUARED_ERROR {
                self.push(whole);
                return Ok(());
            }
        }
        if plan.stiff_cost.is_some() {
            self.finish(evaluator, equation, map);
            let most = (MAX_STEPS / PANEL_COST) as usize;
            return self.collocation.cross(
                evaluator,
                equation,
                map,
                (start, end),
                (plan.turns, most),
            );
        }
        let half = 0.5 * width / plan.count;
        let (order, extent) = self.measure(equation, start, half);
        for step in 0..plan.count as usize {
            self.extents[self.steps.count] = extent;
            if self
                .steps
                .push(start, start + (2 * step + 1) as f64 * half, half, order)
            {
                self.flush(evaluator, equation);
            }
        }
        Ok(())
    }

    /// The order of the drives' series, and what is known of a step of the stretch that starts at `start`.
    fn measure(&self, equation: &Equation<'_>, start: f64, half: f64) -> (usize, Extent) {
        let (mut order, mut extent) = (0, Extent::default());
        for term in &equation.terms {
            let bounds = Bounds::at(term.drive, start);
            let (own, left_out) = bounds.truncation(half, self.precision * bounds.peak());
            let error = left_out + bounds.field_error() + PHASE_ROUNDING * bounds.peak();
            extent.sizes[term.group()] += 2.0 * half * term.speed(bounds.peak());
            extent.errors[term.group()] += 2.0 * half * term.speed(error);
            order = own.max(order);
        }
        (order, extent)
    }

    /// Solves the waiting steps, and returns their number.
    fn solve(&mut self, evaluator: &mut Evaluator, equation: &Equation<'_>) -> usize {
        if self.steps.count > 0 {
            let aim = (self.precision, equation.drives.decay() <= WEAK_DECAY);
            self.kernel
                .solve(evaluator, equation, (&self.steps, &self.extents), aim);
        }
        std::mem::take(&mut self.steps.count)
    }

    fn flush(&mut self, evaluator: &mut Evaluator, equation: &Equation<'_>) {
        for lane in 0..self.solve(evaluator, equation) {
            self.push(
                self.kernel
                    .map(lane, self.steps.halves.0[lane], self.extents[lane]),
            );
        }
    }

    fn push(&mut self, mut factor: Map) {
        let mut level = 0;
        while let Some((_, earlier)) = self.factors.pop_if(|last| last.0 == level) {
            (factor, level) = (earlier.then(&factor), level + 1);
        }
        self.factors.push((level, factor));
    }

    /// Multiplies all that waits into `map`.
    fn finish(&mut self, evaluator: &mut Evaluator, equation: &Equation<'_>, map: &mut Map) {
        self.flush(evaluator, equation);
        let factors = self.factors.drain(..).rev().map(|(_, factor)| factor);
        if let Some(product) = factors.reduce(|later, earlier| earlier.then(&later)) {
            *map = map.then(&product);
        }
    }
}
