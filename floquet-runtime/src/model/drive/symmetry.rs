//! Symmetries that exact zeros among the amplitudes prove, and that halve the time to integrate.

use std::f64::consts::TAU;

use crate::math::quaternion::Quaternion;
use crate::model::program::Fourier;

/// Sign changes of the three components.
type Signs = [f64; 3];

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Symmetry {
    /// `f(−s) = O f(s)`, with `det O = −1`.
    reversal: Option<Signs>,
    /// `f(s + π) = R f(s)`, with `det R = 1`.
    half_period: Option<Signs>,
    /// `f(π − s) = O f(s)`, with `det O = −1`.
    quarter_reversal: Option<Signs>,
    /// A component vanishes.
    pub(super) planar: bool,
}

/// Which kinds of term a component has: bit 0 even cosines (and the mean), 1 odd cosines, 2 even
/// sines, 3 odd sines.
fn kinds(component: Fourier<'_>) -> u8 {
    component
        .waves()
        .fold(u8::from(component.mean().mid != 0.0), |kinds, wave| {
            kinds
                | (u8::from(wave.cos.mid != 0.0) | u8::from(wave.sin.mid != 0.0) << 2)
                    << (wave.n % 2)
        })
}

/// The signs of a map of time that keeps the `kept` kinds of term and negates the others.
fn signs(kinds: [u8; 3], kept: u8, determinant: f64) -> Option<Signs> {
    if kinds
        .iter()
        .any(|&kinds| kinds & kept != 0 && kinds & !kept != 0)
    {
        return None;
    }
    let mut signs = kinds.map(|kinds| if kinds & !kept == 0 { 1.0 } else { -1.0 });
    if signs.iter().product::<f64>() != determinant {
        signs[kinds.iter().position(|&kinds| kinds == 0)?] = -1.0;
    }
    Some(signs)
}

impl Symmetry {
    pub(super) fn of(field: [Fourier<'_>; 3]) -> Symmetry {
        let kinds = field.map(kinds);
        Symmetry {
            reversal: signs(kinds, 0b0011, -1.0),
            half_period: signs(kinds, 0b0101, 1.0),
            quarter_reversal: signs(kinds, 0b1001, -1.0),
            planar: kinds.contains(&0),
        }
    }

    /// The maps that double `U(span, 0)` until it covers the period.
    pub(crate) fn doublings(&self) -> impl Iterator<Item = Signs> + use<> {
        let whole = self.half_period.or(self.reversal);
        [whole.and(self.quarter_reversal), whole]
            .into_iter()
            .flatten()
    }

    /// The rotation that takes the field to itself half a period later, if there is one.
    pub(crate) fn half_turn(&self) -> Option<Signs> {
        self.half_period
    }

    /// How many copies of `[0, span]` make a period.
    pub(crate) fn copies(&self) -> f64 {
        self.doublings().fold(1.0, |copies, _| 2.0 * copies)
    }

    /// The stretch of `s` that has to be integrated.
    pub(crate) fn span(&self) -> f64 {
        TAU / self.copies()
    }

    /// `U(2π, 0)` from `U(span, 0)`. Under either kind of map, the next stretch has the propagator
    /// `(u0, signs · u)`.
    pub(crate) fn unfold(&self, first: Quaternion) -> Quaternion {
        self.doublings()
            .fold(first, |u, signs| u.with_signs(signs) * u)
    }
}
