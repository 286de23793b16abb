//! The field at one real time, and its direction, also where it vanishes or jumps.

use std::f64::consts::TAU;

use super::flow::Instant;
use crate::ball::ROUNDING;
use crate::drive::Drive;
use crate::jets::BallJets;
use crate::program::Ball;
use crate::quaternion::length;
use crate::simd::Block;
use crate::workspace::Bench;

/// The highest order of a zero of the field whose direction is found.
const ORDER: usize = 12;

/// The field over a short stretch, in the solver's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) value: [f64; 3],
    pub(super) radii: [f64; 3],
    /// The stretch may hold a jump, a kink or a branch point.
    pub(super) kinked: bool,
}

impl Sample {
    pub(super) fn new(jets: &mut BallJets, drive: &Drive, s: f64, radius: f64) -> Sample {
        jets.start(Ball { mid: s, radius }, false);
        let field = drive.program.field(jets, &drive.constants);
        let balls = field.map(|jet| jets.ball(jet));
        Sample {
            value: balls.map(|ball| ball.mid / drive.unit),
            radii: balls.map(|ball| ball.radius / drive.unit),
            kinked: jets.kinked,
        }
    }

    pub(super) fn radius(&self) -> f64 {
        self.radii.iter().sum()
    }

    /// The direction, unless the field may vanish or jump.
    fn direction(&self) -> Option<Direction> {
        let size = length(self.value);
        let [x, y, z] = self.value.map(|component| component / size);
        // Only an error across the field turns it.
        let across = [y * y + z * z, x * x + z * z, x * x + y * y].map(f64::sqrt);
        let turn: f64 = self.radii.iter().zip(across).map(|(r, a)| r * a).sum();
        (!self.kinked && size > 4.0 * self.radius()).then(|| Direction {
            axis: [x, y, z],
            error: 1.5 * turn / size + 3.0 * ROUNDING,
        })
    }
}

/// A unit vector, and a bound on its distance from the true one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Direction {
    pub(super) axis: [f64; 3],
    pub(super) error: f64,
}

/// The direction of the field. Where that vanishes or jumps, to within the rounding of the time, it is
/// the limit from later times. `None` if the field stays zero.
pub(super) fn direction(
    bench: &mut Bench,
    jets: &mut BallJets,
    drive: &Drive,
    instant: Instant,
) -> Option<Direction> {
    let (s, rounding) = (instant.s(), 3.0 * ROUNDING * TAU);
    let window = (rounding * (1.0 + instant.turns.abs())).min(1e-8);
    if let Some(direction) = Sample::new(jets, drive, s, window).direction() {
        return match instant.turns.abs() > 4.0 {
            true => Sample::new(jets, drive, s, rounding).direction(),
            false => None,
        }
        .or(Some(direction));
    }
    let mut delays = (1..32).map(|doublings| window * f64::from(1u32 << doublings));
    let delay = delays.find(|delay| !Sample::new(jets, drive, s + delay, delay / 4.0).kinked)?;
    // Continued back over the delay, the field of later times either keeps a direction or has a zero.
    jets.start(
        Ball {
            mid: s + delay,
            radius: 2.0 * delay,
        },
        true,
    );
    let field = drive.program.field(jets, &drive.constants);
    let later = Sample {
        radii: field.map(|jet| jets.ball(jet).radius / drive.unit),
        value: field.map(|jet| jets.ball(jet).mid / drive.unit),
        kinked: false,
    };
    later
        .direction()
        .or_else(|| leading_term(bench, drive, s + delay, 2.0 * delay))
}

/// The direction of the first Taylor coefficient that does not vanish at a zero within `delay` of `s`.
fn leading_term(bench: &mut Bench, drive: &Drive, s: f64, delay: f64) -> Option<Direction> {
    let jets = &mut bench.real;
    jets.start(Block::splat(s), ORDER + 1);
    let field = drive.field(jets).map(|jet| jets.terms(jet));
    let term = |k: usize| field.map(|terms| terms.get(k).map_or(0.0, |block| block.0[0]));
    (1..=ORDER).find_map(|k| {
        let size = length(term(k));
        // What the distance from the zero, and rounding, put into a coefficient that vanishes there.
        let shifted = (k + 1..=ORDER + 1)
            .map(|j| length(term(j)) * (j as f64 * delay).powi((j - k) as i32))
            .filter(|part| part.is_finite());
        let scale = f64::from(drive.harmonic.max(1)).powi(k as i32);
        let noise = shifted.sum::<f64>() + (drive.fuzz + ROUNDING * size) * scale;
        (size > 16.0 * noise && size.is_finite()).then(|| Direction {
            axis: term(k).map(|component| component / size),
            error: 2.0 * noise / size,
        })
    })
}
