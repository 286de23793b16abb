//! Checks that a range is within the limits, and widens it by a margin.

use super::axis::Axis;
use super::fit::Panel;
use crate::math::quaternion::length;
use crate::{Error, Options};

/// The most resonances that a range may hold, counted as one for each π of phase: a gigabyte of rows.
const MAX_RESONANCES: f64 = 1e7;
/// Past this phase per period, rounding blurs neighbouring resonances.
const MAX_PHASE: f64 = 1e12;
/// Where the drive changes, the phase is looked at in this many steps to estimate the count.
const SURVEY_STEPS: u32 = 64;
/// A phase this many times its neighbour's may be next to a pole: `1/x` at least doubles in a step.
const PEAK_CONTRAST: f64 = 1.2;
/// Steps of the ternary search for a pole. `(2/3)^80` is 1e-14.
const PEAK_STEPS: usize = 80;
/// The margins tried past an end of the range, in radians of phase, until the drive is still valid there.
const MARGINS: [f64; 3] = [1.0, 1e-2, 1e-4];
/// A smaller phase counts as this one, which keeps the margin to a twentieth of the period, or of a parameter's range.
const LEAST_MARGIN_PHASE: f64 = 20.0;
/// A margin may change the phase by this many radians and this part of itself. More suggests a pole.
const MARGIN_CHANGE: [f64; 2] = [10.0, 0.5];
/// The speed of `U` is read from a change of the parameter by this part of a step of the survey. It then shows up to
/// 64 · 1e7 radians, which is past the limit.
const PROBE: f64 = 1e-7;
/// The tolerance of those solutions, which hides a tenth of a radian in each step.
const PROBE_TOLERANCE: f64 = 1e-8;

/// `∫|f| dt/ħ` over one period, or a little more.
pub(super) fn phase(axis: Axis<'_>, place: f64) -> Result<f64, Error> {
    let (drive, period) = (&axis.prepared(place)?.drive, axis.period(place));
    let kicks = drive
        .kicks
        .iter()
        .map(|kick| length(kick.turn.map(|part| part.mid)));
    match drive.action * drive.slowness(period)? + kicks.sum::<f64>() {
        phase if phase <= MAX_PHASE => Ok(phase),
        phase => Err(Error::Limit(format!(
            "at {} = {place:e} the phase per period is about {phase:.1e}, past the limit of {MAX_PHASE:e} where \
             rounding blurs the resonances; {}, or check the units and hbar",
            axis.name(),
            axis.fixed_period()
                .map_or("shorten the periods", |_| "narrow the range")
        ))),
    }
}

/// The greatest phase between two places, by ternary search. It finds the pole of an amplitude.
fn peak(axis: Axis<'_>, mut low: f64, mut high: f64) -> Result<f64, Error> {
    let mut peak = 0.0f64;
    for _ in 0..PEAK_STEPS {
        let (a, b) = (low + (high - low) / 3.0, high - (high - low) / 3.0);
        let (left, right) = (phase(axis, a)?, phase(axis, b)?);
        (low, high) = if left < right { (a, high) } else { (low, b) };
        peak = peak.max(left).max(right);
    }
    Ok(peak)
}

/// How far `U` moves over the range at its median speed. A parameter may turn the field and leave the phase alone.
fn travel(axis: Axis<'_>, places: &[f64]) -> Result<f64, Error> {
    let pairs = places.windows(2).flat_map(|ends| {
        let middle = ends[0].midpoint(ends[1]);
        [middle, middle + PROBE * (ends[1] - ends[0])]
    });
    let options = Options::default()
        .hbar(axis.solver.options.hbar)
        .tolerance(PROBE_TOLERANCE);
    let rows = axis.rows(&Vec::from_iter(pairs), &options)?;
    let chords = rows
        .chunks(2)
        .map(|pair| pair[0].u.distance(pair[1].u) - pair[0].error - pair[1].error);
    let mut chords = Vec::from_iter(chords);
    chords.sort_by(f64::total_cmp);
    Ok(chords[chords.len() / 2] * chords.len() as f64 / PROBE)
}

/// About how many radians the phase changes by over the range. Refuses one that is past the limits.
pub(super) fn radians(axis: Axis<'_>, Panel { start, end, .. }: Panel) -> Result<f64, Error> {
    let steps = if axis.changes_drive() {
        SURVEY_STEPS
    } else {
        1
    };
    let inner = (1..steps).map(|n| f64::from(n) / f64::from(steps));
    let inner = inner.map(|part| match axis.fixed_period() {
        Some(_) => start + part * (end - start),
        None => (start.ln() + part * (end.ln() - start.ln())).exp(),
    });
    let places: Vec<f64> = [start].into_iter().chain(inner).chain([end]).collect();
    let phases = places.iter().map(|&place| phase(axis, place));
    let mut phases = phases.collect::<Result<Vec<_>, _>>()?;
    for n in 1..places.len() - 1 {
        if phases[n] >= phases[n - 1].max(phases[n + 1])
            && phases[n] > PEAK_CONTRAST * phases[n - 1].min(phases[n + 1])
        {
            phases[n] = peak(axis, places[n - 1], places[n + 1])?.max(phases[n]);
        }
    }
    let mut growth: f64 = phases
        .windows(2)
        .map(|ends| (ends[1] - ends[0]).abs())
        .sum();
    if axis.fixed_period().is_some() {
        growth = growth.max(travel(axis, &places)?);
    }
    match growth / std::f64::consts::PI {
        count if count <= MAX_RESONANCES => Ok(growth),
        count => Err(Error::Limit(format!(
            "{} from {start:e} to {end:e} holds about {count:.1e} resonances, past the limit of \
             {MAX_RESONANCES:e}; narrow the range, or check the units and hbar",
            axis.name()
        ))),
    }
}

/// The range and a margin, in which a minimum next to an end can be seen to rise again.
pub(super) fn widened(axis: Axis<'_>, range: Panel, radians: f64) -> Panel {
    let widened = |place: f64, side: f64| {
        let own = phase(axis, place).unwrap_or(0.0);
        let radian = match axis.fixed_period() {
            Some(_) => (range.end - range.start) / radians.max(LEAST_MARGIN_PHASE),
            None => place / own.max(LEAST_MARGIN_PHASE),
        };
        let wider = MARGINS.into_iter().find_map(|step| {
            let wider = place + side * step * radian;
            let change = (phase(axis, wider).ok()? - own).abs();
            (change < MARGIN_CHANGE[0] + MARGIN_CHANGE[1] * own).then_some(wider)
        });
        wider.unwrap_or(place)
    };
    range.between(widened(range.start, -1.0), widened(range.end, 1.0))
}
