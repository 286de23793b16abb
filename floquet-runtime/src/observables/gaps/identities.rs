//! The symmetry of a drive that is no trigonometric polynomial, as an identity of its formula.
//!
//! Formulas are compared exactly, so a term in which they differ shows however faint or brief it is. An
//! identity that needs more knowledge than the parity of each function is missed.

use super::symmetry::Invariance;
use crate::math::expression::Expression;
use crate::math::quaternion::{cross, dot};
use crate::math::residue::{FOLDS, ONE, Residue, ZERO};
use crate::model::drive::Drive;

/// The field at three arbitrary times, each shifted by the `δ` with `e^(iδ/2) = shift`.
fn fields(field: &Expression, shift: Residue) -> [[Residue; 3]; 3] {
    [0, 1, 2].map(|time| field.residues_at(Residue::arbitrary(time) * shift))
}

/// A shift rotates the field if it keeps the scalar and the triple product of its values at any times.
pub(super) fn invariance(drive: &Drive) -> Invariance {
    let field = drive.expression();
    let products = |[a, b, c]: [[Residue; 3]; 3]| [dot(a, b), dot(cross(a, b), c)];
    let unshifted = fields(&field, ONE);
    let rotates = |shift| products(fields(&field, shift)) == products(unshifted);
    if cross(unshifted[0], unshifted[1]) == [ZERO; 3] {
        return Invariance::Line;
    }
    if rotates(Residue::arbitrary("shift")) {
        return Invariance::EveryShift;
    }
    let factors = FOLDS.iter().filter_map(|&(prime, most)| {
        let powers = (1..=most).map(|power| prime.pow(power));
        powers
            .take_while(|m| rotates(Residue::root_of_unity(2 * m)))
            .last()
    });
    Invariance::Fold(factors.product())
}
