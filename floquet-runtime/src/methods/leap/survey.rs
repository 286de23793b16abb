//! Finds the crossings: halves stretches of time until each is plainly fit to leap or cheap to step.
//!
//! A leg is leapt only if a bound proves that `ε` cannot dip inside it, so a narrow crossing cannot
//! hide between samples.

use super::{Accuracy, Itinerary, Leg, Way};
use crate::dispatch::workspace::Bench;
use crate::math::simd::*;
use crate::methods::direct::Stretch;
use crate::model::drive::{DISC, Drive};

/// A leg with less phase than this is stepped rather than looked into.
const SMALL_PHASE: f64 = 28.0;
/// A run with less phase than this for each of its panels is cheaper to step.
const WORTHWHILE_PHASE: f64 = 60.0;
/// The half-width of a panel, in distances to the nearest singularity.
const PANEL: f64 = 0.55;

/// Fills `itinerary.legs` with legs to step and panels to leap.
pub(super) fn lay_out(
    itinerary: &mut Itinerary,
    bench: &mut Bench,
    drive: &Drive,
    accuracy: Accuracy,
    start: f64,
    end: f64,
) {
    let Itinerary { legs, spare, .. } = itinerary;
    legs.clear();
    let leg = |start, end, peak, cell, way| Leg {
        stretch: Stretch { start, end, peak },
        cell,
        reach: 0.0,
        way,
    };
    let way = if accuracy.order == 0 {
        Way::Step
    } else {
        Way::Unknown
    };
    if drive.cells.is_empty() && start < end {
        let whole = leg(start, end, drive.peak, None, way);
        let count = ((whole.half() * f64::from(drive.harmonic) / 0.4) as u32 + 1)
            .next_multiple_of(LANES as u32);
        legs.extend((0..count).map(|index| whole.part(index, count)));
    }
    for (index, cell) in (0..)
        .zip(&drive.cells)
        .filter(|(_, cell)| cell.start < end && cell.end > start)
    {
        legs.push(leg(
            cell.start.max(start),
            cell.end.min(end),
            cell.peak,
            Some(index),
            if cell.rough { Way::Step } else { way },
        ));
    }

    let threshold = accuracy.threshold();
    while legs.iter().any(|leg| leg.way == Way::Unknown) {
        let mut unknown = legs
            .iter_mut()
            .filter(|leg| leg.way == Way::Unknown)
            .peekable();
        while unknown.peek().is_some() {
            let mut block: [Option<&mut Leg>; LANES] = std::array::from_fn(|_| unknown.next());
            classify(&mut block, bench, drive, accuracy.x, threshold);
        }
        spare.clear();
        for leg in legs.iter() {
            let parts = match leg.way {
                Way::Unknown if leg.phase(accuracy.x) > 3.0 * SMALL_PHASE => 4,
                Way::Unknown => 2,
                _ => 1,
            };
            spare.extend((0..parts).map(|index| leg.part(index, parts)));
        }
        std::mem::swap(legs, spare);
    }

    spare.clear();
    for run in legs.chunk_by(|a, b| a.way == b.way) {
        let first = spare.len();
        if run[0].way == Way::Leap {
            run.chunk_by(|a, b| a.cell == b.cell)
                .for_each(|run| merge(run, drive, spare));
            let phase: f64 = run.iter().map(|leg| leg.phase(accuracy.x)).sum();
            if phase > WORTHWHILE_PHASE * (spare.len() - first) as f64 {
                continue;
            }
            spare.truncate(first);
        }
        spare.extend(run.iter().map(|&leg| Leg {
            way: Way::Step,
            ..leg
        }));
    }
    std::mem::swap(legs, spare);
}

/// How far from `s` the field itself can be counted on to be smooth.
fn smoothness(drive: &Drive, cell: Option<u32>, s: f64) -> f64 {
    match cell.map(|cell| &drive.cells[cell as usize]) {
        Some(cell) => {
            DISC * (cell.end - cell.start) / 2.0 - (s - (cell.start + cell.end) / 2.0).abs()
        }
        None => 2.3 / f64::from(drive.harmonic).max(0.1),
    }
}

/// Decides the way of each leg, or leaves it unknown, and sharpens its `peak` and `reach`.
fn classify(
    block: &mut [Option<&mut Leg>; LANES],
    bench: &mut Bench,
    drive: &Drive,
    x: f64,
    threshold: f64,
) {
    let (mut centres, mut halves) = (Block::ZERO, Block::ZERO);
    for (lane, leg) in block.iter().enumerate() {
        if let Some(leg) = leg {
            (centres.0[lane], halves.0[lane]) = (leg.centre(), leg.half());
        }
    }
    let jets = &mut bench.real;
    jets.start_in_units(centres, 4, halves);
    let field = drive.unscaled_field(jets).map(|jet| jets.terms(jet));
    let scale = drive.unit.recip();
    let [value, change, peak, closeness] =
        vectorised!(jets.level, simd => outlook(simd, field, scale));

    for (lane, leg) in block.iter_mut().flatten().enumerate() {
        let (half, room) = (leg.half(), smoothness(drive, leg.cell, leg.centre()));
        let remainder = match leg.cell {
            Some(cell) => 1.5 * drive.cells[cell as usize].swing * (half / room).powi(5),
            None => drive.swing * (f64::from(drive.harmonic) * half).powi(5) / 100.0,
        };
        let (value, change) = (value.0[lane], change.0[lane] + remainder);
        leg.stretch.peak = leg.stretch.peak.min(peak.0[lane] + remainder);
        leg.reach = (half / closeness.0[lane]).min(room);
        let resolved = change < 0.7 * value && half < 0.45 * leg.reach;
        leg.way = if resolved && x * (value - change) * (leg.reach - half) >= threshold {
            Way::Leap
        } else if leg.phase(x) <= SMALL_PHASE
            || (resolved && x * leg.stretch.peak * (leg.reach + half) < threshold)
            || half < 64.0 * f64::EPSILON * leg.stretch.end
        {
            Way::Step
        } else {
            Way::Unknown
        };
        bench.work.probes += 1;
    }
}

/// From the field's Taylor polynomials over legs: `ε` at the centre, bounds on the change of the
/// polynomial and on its size, and the half-width over the distance to the nearest turning point.
#[inline(always)]
fn outlook<S: Simd>(simd: S, field: [&[Block]; 3], scale: f64) -> [Block; 4] {
    let zero = Lanes::splat(simd, 0.0);
    let (mut q, mut change, mut peak) = ([zero; 5], zero, zero);
    for component in field {
        let (mut f, mut drift) = ([zero; 5], zero);
        for j in 0..component.len().min(5) {
            f[j] = component[j].load(simd) * scale;
        }
        for n in 0..5 {
            for j in 0..=n {
                q[n] = f[j].mul_add(f[n - j], q[n]);
            }
            drift += f[n].abs();
        }
        peak = drift.mul_add(drift, peak);
        drift -= f[0].abs();
        change = drift.mul_add(drift, change);
    }
    // Newton's identities give the power sums Σ d⁻ʲ over the roots d of f·f, which come in pairs.
    let inverse = Lanes::splat(simd, 1.0) / q[0].max(1e-300);
    let (q1, q2, q3, q4) = (
        q[1] * inverse,
        q[2] * inverse,
        q[3] * inverse,
        q[4] * inverse,
    );
    let p2 = q2 * 2.0 - q1 * q1;
    let p3 = q3 * 3.0 - q1 * p2 - q2 * q1;
    let p4 = q4 * 4.0 - q1 * p3 - q2 * p2 - q3 * q1;
    let closeness = (p4.abs() * 0.5)
        .sqrt()
        .max(p2.abs() * 0.5)
        .sqrt()
        .max(q1.abs() * 0.5);
    [
        Block::store(q[0].sqrt()),
        Block::store(change.sqrt()),
        Block::store(peak.sqrt()),
        Block::store(closeness),
    ]
}

/// Joins neighbouring legs of one cell into the widest panels that the quadrature can take.
fn merge(mut legs: &[Leg], drive: &Drive, panels: &mut Vec<Leg>) {
    while let Some(&first) = legs.first() {
        let (mut panel, mut count) = (first, 1);
        while let Some(next) = legs.get(count) {
            let stretch = Stretch {
                start: first.stretch.start,
                end: next.stretch.end,
                peak: panel.stretch.peak.max(next.stretch.peak),
            };
            let mut wider = Leg { stretch, ..first };
            let centre = wider.centre();
            let reaches = legs[..=count]
                .iter()
                .map(|leg| leg.reach + (leg.centre() - centre).abs());
            wider.reach = reaches.fold(smoothness(drive, first.cell, centre), f64::min);
            if wider.half() > PANEL * wider.reach {
                break;
            }
            (panel, count) = (wider, count + 1);
        }
        panels.push(panel);
        legs = &legs[count..];
    }
}
