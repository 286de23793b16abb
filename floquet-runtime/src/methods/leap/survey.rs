//! Finds the crossings: halves stretches of time until each is plainly fit to leap or cheap to step.
//!
//! A segment is leapt only if a bound proves that `ε` cannot dip inside it, so a narrow crossing cannot
//! hide between samples.

use super::{Accuracy, LeapPlan, Segment, Treatment};
use crate::math::TINY;
use crate::math::simd::*;
use crate::methods::direct::Stretch;
use crate::model::drive::{DECADE, Drive};
use crate::model::evaluator::Evaluator;

/// A segment with less phase than this is stepped rather than looked into: three steps cost as
/// much as halving it again.
const SMALL_PHASE: f64 = 28.0;
/// A run with less phase than this for each of its panels is cheaper to step: a panel costs six steps.
const WORTHWHILE_PHASE: f64 = 60.0;
/// The half-width of a panel, in distances to the nearest singularity. Gauss's rule then gains 16 digits.
const PANEL: f64 = 0.55;
/// How far the highest harmonic turns in half of a first segment. The field's Taylor polynomial of degree
/// `DEGREE` is then good to 1e-4.
const FIRST_TURN: f64 = 0.4;
/// The degree of the Taylor polynomials by which segments are judged.
const DEGREE: usize = 4;
/// What follows that polynomial, over its first term left out: for harmonics that turn by `FIRST_TURN` at
/// most it is below `1.2/5!`, and in a cell below `1/(1 − 1/3)`.
const HARMONIC_REMAINDER: f64 = 0.01;
const CELL_REMAINDER: f64 = 1.5;
/// A segment is resolved if the field changes on it by less than this share of its size, which keeps the
/// field from turning by more than 45°, …
const MOST_CHANGE: f64 = 0.7;
/// … and if its half-width is below this share of the distance to a singularity, which leaves room below `PANEL`.
const WIDEST_SEGMENT: f64 = 0.45;
/// A segment within so many roundings of its own time cannot usefully be cut again.
const THINNEST: f64 = 64.0 * f64::EPSILON;
/// A segment with more phase than this is cut in four: its halves would have to be cut again.
const LARGE_PHASE: f64 = 3.0 * SMALL_PHASE;

/// Fills `plan.segments` with segments to step and panels to leap.
pub(super) fn lay_out(
    plan: &mut LeapPlan,
    evaluator: &mut Evaluator,
    drive: &Drive,
    accuracy: Accuracy,
    start: f64,
    end: f64,
) {
    let LeapPlan {
        segments, spare, ..
    } = plan;
    segments.clear();
    for (stretch, cell) in Stretch::covering(drive, start, end) {
        let steps = accuracy.order == 0 || cell.is_some_and(|cell| drive.cells[cell].rough);
        let treatment = if steps {
            Treatment::Step
        } else {
            Treatment::Unknown
        };
        let whole = Segment {
            stretch,
            cell,
            reach: 0.0,
            action: 0.0,
            treatment,
        };
        let count = match cell {
            Some(cell) => match drive.cells[cell].discs().ceil() as u32 {
                count if drive.cells.len() == 1 => count.next_multiple_of(LANES as u32),
                count => count,
            },
            None => ((whole.half() * f64::from(drive.harmonic) / FIRST_TURN) as u32 + 1)
                .next_multiple_of(LANES as u32),
        };
        segments.extend((0..count).map(|index| whole.part(index, count)));
    }

    let threshold = accuracy.threshold();
    while segments
        .iter()
        .any(|segment| segment.treatment == Treatment::Unknown)
    {
        let mut unknown = segments
            .iter_mut()
            .filter(|segment| segment.treatment == Treatment::Unknown)
            .peekable();
        while unknown.peek().is_some() {
            let mut block: [Option<&mut Segment>; LANES] = std::array::from_fn(|_| unknown.next());
            classify(&mut block, evaluator, drive, accuracy.x, threshold);
        }
        spare.clear();
        for segment in segments.iter() {
            let parts = match segment.treatment {
                Treatment::Unknown if segment.phase(accuracy.x) > LARGE_PHASE => 4,
                Treatment::Unknown => 2,
                _ => {
                    spare.push(*segment);
                    continue;
                }
            };
            spare.extend((0..parts).map(|index| segment.part(index, parts)));
        }
        std::mem::swap(segments, spare);
    }

    spare.clear();
    for run in segments.chunk_by(|a, b| a.treatment == b.treatment) {
        let first = spare.len();
        if run[0].treatment == Treatment::Leap {
            run.chunk_by(|a, b| a.cell == b.cell)
                .for_each(|run| merge(run, drive, spare));
            let phase: f64 = run.iter().map(|segment| segment.phase(accuracy.x)).sum();
            if phase > WORTHWHILE_PHASE * (spare.len() - first) as f64 {
                continue;
            }
            spare.truncate(first);
        }
        spare.extend(run.iter().map(|&segment| Segment {
            treatment: Treatment::Step,
            ..segment
        }));
    }
    std::mem::swap(segments, spare);
}

/// Stands for the harmonic of a constant field, to give it a reach of more than the period.
const CONSTANT_HARMONIC: f64 = 0.1;

/// How far from `s` the field itself can be counted on to be smooth.
fn smoothness(drive: &Drive, cell: Option<usize>, s: f64) -> f64 {
    match cell.map(|cell| &drive.cells[cell]) {
        Some(cell) => cell.room(s),
        None => DECADE / f64::from(drive.harmonic).max(CONSTANT_HARMONIC),
    }
}

/// Decides the treatment of each segment, or leaves it unknown, and sharpens its `peak` and `reach`.
fn classify(
    block: &mut [Option<&mut Segment>; LANES],
    evaluator: &mut Evaluator,
    drive: &Drive,
    x: f64,
    threshold: f64,
) {
    let (mut centres, mut halves) = (Block::ZERO, Block::ZERO);
    for (lane, segment) in block.iter().enumerate() {
        if let Some(segment) = segment {
            (centres.0[lane], halves.0[lane]) = (segment.centre(), segment.half());
        }
    }
    let jets = &mut evaluator.real;
    jets.start_in_units(centres, DEGREE, halves);
    let field = drive.unscaled_field(jets).map(|jet| jets.terms(jet));
    let scale = drive.unit.recip();
    let [value, change, peak, closeness] =
        vectorised!(jets.level, simd => taylor_bounds(simd, field, scale));

    for (lane, segment) in block.iter_mut().flatten().enumerate() {
        let (half, room) = (
            segment.half(),
            smoothness(drive, segment.cell, segment.centre()),
        );
        let remainder = match segment.cell {
            Some(cell) => {
                CELL_REMAINDER * drive.cells[cell].swing * (half / room).powi(DEGREE as i32 + 1)
            }
            None => {
                drive.swing
                    * (f64::from(drive.harmonic) * half).powi(DEGREE as i32 + 1)
                    * HARMONIC_REMAINDER
            }
        };
        let (value, change) = (value.0[lane], change.0[lane] + remainder);
        segment.stretch.peak = segment.stretch.peak.min(peak.0[lane] + remainder);
        segment.reach = (half / closeness.0[lane]).min(room);
        let resolved = change < MOST_CHANGE * value && half < WIDEST_SEGMENT * segment.reach;
        segment.action = x * (value - change) * (segment.reach - half);
        segment.treatment = if resolved && segment.action >= threshold {
            Treatment::Leap
        } else if segment.phase(x) <= SMALL_PHASE
            || (resolved && x * segment.stretch.peak * (segment.reach + half) < threshold)
            || half < THINNEST * segment.stretch.end
        {
            Treatment::Step
        } else {
            Treatment::Unknown
        };
        evaluator.work.probes += 1;
    }
}

/// From the field's Taylor polynomials over segments: `ε` at the centre, bounds on the change of the
/// polynomial and on its size, and the half-width over the distance to the nearest turning point.
#[inline(always)]
fn taylor_bounds<S: Simd>(simd: S, field: [&[Block]; 3], scale: f64) -> [Block; 4] {
    let zero = Lanes::splat(simd, 0.0);
    let (mut q, mut change, mut peak) = ([zero; DEGREE + 1], zero, zero);
    for component in field {
        let (mut f, mut drift) = ([zero; DEGREE + 1], zero);
        for j in 0..component.len().min(DEGREE + 1) {
            f[j] = component[j].load(simd) * scale;
        }
        for n in 0..=DEGREE {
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
    let inverse = Lanes::splat(simd, 1.0) / q[0].max(TINY);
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

/// Joins neighbouring segments of one cell into the widest panels that the quadrature can take.
fn merge(mut segments: &[Segment], drive: &Drive, panels: &mut Vec<Segment>) {
    while let Some(&first) = segments.first() {
        let (mut panel, mut count) = (first, 1);
        while let Some(next) = segments.get(count) {
            let stretch = Stretch {
                start: first.stretch.start,
                end: next.stretch.end,
                peak: panel.stretch.peak.max(next.stretch.peak),
            };
            let action = panel.action.min(next.action);
            let mut wider = Segment {
                stretch,
                action,
                ..first
            };
            let centre = wider.centre();
            let reaches = segments[..=count]
                .iter()
                .map(|segment| segment.reach + (segment.centre() - centre).abs());
            wider.reach = reaches.fold(smoothness(drive, first.cell, centre), f64::min);
            if wider.half() > PANEL * wider.reach {
                break;
            }
            (panel, count) = (wider, count + 1);
        }
        panels.push(panel);
        segments = &segments[count..];
    }
}
