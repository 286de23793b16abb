//! The symmetry of a drive that is no trigonometric polynomial, as an identity of its formula.
//!
//! Formulas are compared exactly, so a term in which they differ shows however faint or brief it is. An
//! identity that needs more knowledge than the parity of each function is missed.

use super::symmetry::Invariance;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::expression::Expression;
use crate::math::quaternion::{cross, dot};
use crate::math::residue::{FOLDS, ONE, Residue, ZERO};
use crate::model::drive::{Drive, Kick};

/// The field at three arbitrary times, each shifted by the `δ` with `e^(iδ/2) = shift`. To each is added an arbitrary
/// mixture of the kicks, of which the shift passes `passed`, so that they must share any symmetry that these have.
fn fields(field: &Expression, shift: Residue, kicks: &[&Kick], passed: usize) -> [[Residue; 3]; 3] {
    let residue = |value: Ball| match value.straddles_zero() {
        true => Residue::arbitrary([value.mid, value.radius].map(f64::to_bits)),
        false => Residue::of(value.mid),
    };
    [0, 1, 2].map(|time| {
        let between = field.residues_at(Residue::arbitrary(time) * shift);
        (0..kicks.len()).fold(between, |sum, index| {
            let (share, kick) = (
                Residue::arbitrary((time, index)),
                kicks[(index + passed) % kicks.len()],
            );
            std::array::from_fn(|axis| sum[axis] + share * residue(kick.turn[axis]))
        })
    })
}

/// The kicks that turn the state.
pub(super) fn kicks(drive: &Drive) -> Vec<&Kick> {
    (drive
        .kicks
        .iter()
        .filter(|kick| kick.turn != [Ball::ZERO; 3]))
    .collect()
}

/// Whether the shift `T/m` takes the times of the kicks to one another, but for their rounding.
fn recur(kicks: &[&Kick], m: usize) -> bool {
    let share = Ball::exact(1.0) / Ball::exact(m as f64);
    let matches = |(early, late): (&&Kick, &&Kick)| {
        !(late.fraction - early.fraction - share)
            .widened(ROUNDING)
            .excludes_zero()
    };
    kicks.len().is_multiple_of(m) && kicks.iter().zip(&kicks[kicks.len() / m..]).all(matches)
}

/// A shift rotates the field if it keeps the scalar and the triple product of its values at any times.
pub(super) fn invariance(drive: &Drive) -> Invariance {
    let (field, kicks) = (drive.expression(), kicks(drive));
    let products = |[a, b, c]: [[Residue; 3]; 3]| [dot(a, b), dot(cross(a, b), c)];
    let unshifted = fields(&field, ONE, &kicks, 0);
    let rotates =
        |shift, passed| products(fields(&field, shift, &kicks, passed)) == products(unshifted);
    if cross(unshifted[0], unshifted[1]) == [ZERO; 3] {
        return Invariance::Line;
    }
    if kicks.is_empty() && rotates(Residue::arbitrary("shift"), 0) {
        return Invariance::EveryShift;
    }
    let factors = FOLDS.iter().filter_map(|&(prime, most)| {
        let powers = (1..=most).map(|power| prime.pow(power));
        powers
            .take_while(|&m| {
                recur(&kicks, m as usize)
                    && rotates(Residue::root_of_unity(2 * m), kicks.len() / m as usize)
            })
            .last()
    });
    Invariance::Fold(factors.product())
}
