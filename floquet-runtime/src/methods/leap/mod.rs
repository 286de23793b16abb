//! Superadiabatic leaps: `U(b, a) = W(b) N(∫ρ) W(a)†` wherever the local series is good, and Taylor
//! steps round the crossings. Only a few dozen radians of phase round each crossing are stepped,
//! whatever the period.

mod panel;
mod survey;

use self::panel::Flight;
use crate::Error;
use crate::dispatch::workspace::{Bench, Workspace};
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::direct::{self, Estimate, Goal, Stretch};
use crate::model::drive::Drive;
use crate::model::local::Local;

/// A stretch of `s`, and how it is crossed.
#[derive(Clone, Copy, Debug)]
struct Leg {
    stretch: Stretch,
    /// The drive's cell that holds it, if the drive has cells.
    cell: Option<u32>,
    /// The distance from its centre to the nearest singularity of the local series, estimated.
    reach: f64,
    way: Way,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Way {
    Unknown,
    Step,
    Leap,
}

impl Leg {
    fn half(&self) -> f64 {
        (self.stretch.end - self.stretch.start) / 2.0
    }

    fn centre(&self) -> f64 {
        (self.stretch.end + self.stretch.start) / 2.0
    }

    /// A bound on `x ∫|f| ds`.
    fn phase(&self, x: f64) -> f64 {
        2.0 * self.half() * self.stretch.peak * x
    }

    /// Part `index` of `count` equal parts.
    fn part(&self, index: u32, count: u32) -> Leg {
        let Stretch { start, end, peak } = self.stretch;
        let at = |index: u32| {
            if index == count {
                end
            } else {
                start + (end - start) * (f64::from(index) / f64::from(count))
            }
        };
        Leg {
            stretch: Stretch {
                start: at(index),
                end: at(index + 1),
                peak,
            },
            ..*self
        }
    }
}

/// The lists that one propagation works on, kept for their memory.
#[derive(Default)]
pub(crate) struct Itinerary {
    legs: Vec<Leg>,
    spare: Vec<Leg>,
    /// One for each leg that is leapt.
    flights: Vec<Flight>,
    landings: Vec<Landing>,
    series: Vec<Quaternion<Block>>,
}

/// An end of a leg that is leapt.
#[derive(Clone, Copy)]
struct Landing {
    s: f64,
    /// A run of leaps starts or ends here, so the dressing is needed.
    outer: bool,
    axis: [f64; 3],
    dressing: Quaternion,
}

/// How far the local series is taken, and what its last term may be.
#[derive(Clone, Copy)]
struct Accuracy {
    x: f64,
    order: usize,
    target: f64,
}

impl Accuracy {
    /// The action `x F` to the nearest turning point at which the last term, about
    /// `(K − 1)!/2π (xF)^K`, is a quarter of the target.
    fn threshold(&self) -> f64 {
        let factorial: f64 = (1..self.order).map(|k| k as f64).product();
        (0.6 * factorial / self.target)
            .powf(1.0 / self.order as f64)
            .max(20.0)
    }
}

/// `U(end, start)` for `0 ≤ start ≤ end ≤ 2π`, and whether any of it was leapt. The error does not
/// include the drive's floor.
pub(crate) fn propagate(
    workspace: &mut Workspace,
    drive: &Drive,
    goal: Goal,
    start: f64,
    end: f64,
) -> Result<(Estimate, bool), Error> {
    let order = match goal.budget {
        1e-5.. => 4,
        1e-8.. => 6,
        1e-13.. => 8,
        _ => 10,
    };
    let order = order.min(drive.program.outline().max_order / 2 * 2);
    let mut accuracy = Accuracy {
        x: goal.x,
        order,
        target: goal.budget / 16.0,
    };
    let Workspace {
        bench, itinerary, ..
    } = workspace;
    // The number of crossings, which share the budget, is known only afterwards.
    for _ in 0..4 {
        survey::lay_out(itinerary, bench, drive, accuracy, start, end);
        let error = panel::fly(itinerary, bench, drive, accuracy);
        if error <= 0.5 * goal.budget {
            break;
        }
        accuracy.target *= (0.25 * goal.budget / error).max(1e-3);
    }
    let stepped = || itinerary.legs.iter().filter(|leg| leg.way == Way::Step);
    if stepped().map(|leg| leg.phase(goal.x)).sum::<f64>() > direct::MAX_PHASE {
        return Err(Error::Limit(format!(
            "a phase of more than {:e} would have to be stepped through; generate the model to a higher order, \
             or shorten the period",
            direct::MAX_PHASE
        )));
    }
    let span = stepped().map(|leg| 2.0 * leg.half()).sum();
    itinerary.land(bench, drive, accuracy);
    Ok((
        travel(workspace, drive, goal, span),
        !workspace.itinerary.flights.is_empty(),
    ))
}

impl Itinerary {
    /// Finds the direction of the field at each end of a leap, and the dressing at the outer ones.
    fn land(&mut self, bench: &mut Bench, drive: &Drive, accuracy: Accuracy) {
        self.landings.clear();
        let landing = |s, outer| Landing {
            s,
            outer,
            axis: [0.0; 3],
            dressing: Quaternion::ONE,
        };
        for run in self
            .legs
            .chunk_by(|a, b| a.way == b.way)
            .filter(|run| run[0].way == Way::Leap)
        {
            self.landings.extend(
                run.iter()
                    .enumerate()
                    .map(|(index, leg)| landing(leg.stretch.start, index == 0)),
            );
            self.landings
                .push(landing(run[run.len() - 1].stretch.end, true));
        }
        for block in self.landings.chunks_mut(LANES) {
            let order = if block.iter().any(|landing| landing.outer) {
                accuracy.order
            } else {
                0
            };
            let (level, series) = (bench.real.level, &mut self.series);
            let local = Local::at(
                &mut bench.real,
                drive,
                Block::padded(block, |landing| landing.s),
                order,
            );
            let dressing = vectorised!(level, simd => {
                local.dressing(simd, series);
                let (h, mut sum) = (Lanes::splat(simd, accuracy.x.recip()), series[order].load(simd));
                for term in series[..order].iter().rev() {
                    sum = sum.scaled(h) + term.load(simd);
                }
                Quaternion::store(sum)
            });
            for (lane, landing) in block.iter_mut().enumerate() {
                (landing.axis, landing.dressing) = (local.bloch_in(0, lane), dressing.lane(lane));
            }
            bench.work.nodes += block.len() as u64;
        }
    }
}

/// Multiplies the steps and the leaps together.
fn travel(workspace: &mut Workspace, drive: &Drive, goal: Goal, span: f64) -> Estimate {
    let Workspace {
        bench,
        stepper,
        itinerary,
        ..
    } = workspace;
    stepper.start(drive, goal, span);
    let (mut flights, mut landings) = (&itinerary.flights[..], &itinerary.landings[..]);
    for run in itinerary.legs.chunk_by(|a, b| a.way == b.way) {
        if run[0].way == Way::Leap {
            stepper.push(leap(&flights[..run.len()], &landings[..=run.len()]));
            (flights, landings) = (&flights[run.len()..], &landings[run.len() + 1..]);
            continue;
        }
        for leg in run {
            stepper.cross(
                bench,
                drive,
                leg.stretch,
                leg.cell.map(|cell| &drive.cells[cell as usize]),
                false,
            );
        }
    }
    stepper.finish(bench, drive)
}

/// The propagator over a run of leapt legs.
fn leap(flights: &[Flight], landings: &[Landing]) -> Estimate {
    let (mut u, mut error) = (landings[0].dressing.adjoint(), 0.0);
    for (flight, ends) in flights.iter().zip(landings.windows(2)) {
        let inner = Quaternion::rotation(flight.phase, flight.axis);
        u = Quaternion::geodesic(flight.axis, ends[1].axis)
            * inner
            * Quaternion::geodesic(ends[0].axis, flight.axis)
            * u;
        error += flight.error + flight.rounding;
    }
    Estimate {
        u: (landings[flights.len()].dressing * u).normalised(),
        error,
    }
}

/// The cost over `span` of `s`, in steps, if there are about as many crossings as the drive allows.
pub(crate) fn cost(drive: &Drive, span: f64) -> f64 {
    let features = f64::from(drive.harmonic) + drive.cells.len() as f64 / 5.0;
    40.0 + 25.0 * features * span
}
