//! Symmetries that exact zeros among the amplitudes prove, and that halve the time to integrate.

use std::f64::consts::TAU;

use crate::math::quaternion::Quaternion;
use crate::model::program::Fourier;

/// Sign changes of the three components.
type Signs = [f64; 3];

/// A map of time: the kinds of term that it keeps, while it negates the others, and the determinant of the sign
/// changes `O` with which it is a symmetry.
type TimeMap = (u8, i32);
/// `f(−s) = O f(s)`, `f(s + π) = O f(s)` and `f(π − s) = O f(s)`.
const REVERSAL: TimeMap = (0b0011, -1);
const HALF_PERIOD: TimeMap = (0b0101, 1);
const QUARTER_REVERSAL: TimeMap = (0b1001, -1);

/// Each symmetry is a bit for each component that changes sign.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Symmetry {
    /// The kinds of term from which the rest was found, if the field is a polynomial.
    kinds: Option<[u8; 3]>,
    half_period: Option<u8>,
    /// The maps that double `U(span, 0)` until it covers the period.
    doublings: [Option<u8>; 2],
    /// A component vanishes.
    pub(super) planar: bool,
}

/// Which kinds of term a component has: bit 0 even cosines (and the mean), 1 odd cosines, 2 even
/// sines, 3 odd sines.
#[inline]
fn kinds(component: Fourier<'_>) -> u8 {
    component
        .waves()
        .fold(u8::from(component.mean().mid != 0.0), |kinds, wave| {
            kinds
                | (u8::from(wave.cos.mid != 0.0) | u8::from(wave.sin.mid != 0.0) << 2)
                    << (wave.n % 2)
        })
}

/// The kinds of term that any of `fields` has, if all are polynomials.
#[inline]
fn joint_kinds<'a>(mut fields: impl Iterator<Item = Option<[Fourier<'a>; 3]>>) -> Option<[u8; 3]> {
    fields.try_fold([0; 3], |all, field| {
        field.map(|field| [0, 1, 2].map(|axis| all[axis] | kinds(field[axis])))
    })
}

/// The components that a map of time negates, if it is a symmetry.
#[inline]
fn negated(kinds: [u8; 3], (kept, determinant): TimeMap) -> Option<u8> {
    let mut negated = 0u8;
    for (axis, kinds) in kinds.into_iter().enumerate() {
        if kinds & !kept != 0 {
            negated |= (kinds & kept == 0).then_some(1 << axis)?;
        }
    }
    if (negated.count_ones() % 2 == 1) != (determinant < 0) {
        negated |= 1 << kinds.iter().position(|&kinds| kinds == 0)?;
    }
    Some(negated)
}

#[inline]
fn signs(negated: u8) -> Signs {
    let sign = |bit: u8| if negated & bit == 0 { 1.0 } else { -1.0 };
    [sign(1), sign(2), sign(4)]
}

impl Symmetry {
    pub(super) fn of(field: [Fourier<'_>; 3]) -> Symmetry {
        Symmetry::of_kinds(field.map(kinds))
    }

    /// Moves to another field. Within a map, it nearly always has the symmetries of the last.
    #[inline]
    pub(super) fn set(&mut self, [f1, f2, f3]: &[Fourier<'_>; 3]) {
        let kinds = [kinds(*f1), kinds(*f2), kinds(*f3)];
        if self.kinds != Some(kinds) {
            *self = Symmetry::of_kinds(kinds);
        }
    }

    /// Whether both were found from the same kinds of term.
    #[inline]
    pub(crate) fn has_terms_of(&self, other: &Symmetry) -> bool {
        self.kinds.is_some() && self.kinds == other.kinds
    }

    /// Those that all of `fields` have, with the same signs. There are none unless all are polynomials.
    pub(crate) fn shared<'a>(fields: impl Iterator<Item = Option<[Fourier<'a>; 3]>>) -> Symmetry {
        joint_kinds(fields).map_or(Symmetry::default(), Symmetry::of_kinds)
    }

    #[inline]
    fn of_kinds(kinds: [u8; 3]) -> Symmetry {
        let half_period = negated(kinds, HALF_PERIOD);
        let whole = half_period.or_else(|| negated(kinds, REVERSAL));
        Symmetry {
            kinds: Some(kinds),
            half_period,
            doublings: [whole.and_then(|_| negated(kinds, QUARTER_REVERSAL)), whole],
            planar: kinds[0] == 0 || kinds[1] == 0 || kinds[2] == 0,
        }
    }

    /// The maps that double `U(span, 0)` until it covers the period.
    #[inline]
    pub(crate) fn doublings(&self) -> impl Iterator<Item = Signs> + use<> {
        self.doublings.into_iter().flatten().map(signs)
    }

    /// The rotation that takes the field to itself half a period later, if there is one.
    pub(crate) fn half_turn(&self) -> Option<Signs> {
        self.half_period.map(signs)
    }

    /// A time about which each of `fields` is its own mirror image, and the signs that their components then take. Of
    /// two, it is the one at which fewer components vanish, and so the one less likely to lie on a crossing.
    pub(crate) fn mirror<'a>(
        fields: impl Iterator<Item = Option<[Fourier<'a>; 3]>>,
    ) -> Option<(f64, Signs)> {
        let kinds = joint_kinds(fields)?;
        let about = |(time, map): (f64, TimeMap)| {
            let vanishing = kinds.iter().filter(|&&kinds| kinds & !map.0 != 0).count();
            Some((vanishing, time, negated(kinds, map)?))
        };
        let mirrors = [(0.0, REVERSAL), (TAU / 4.0, QUARTER_REVERSAL)]
            .into_iter()
            .filter_map(about);
        mirrors
            .min_by_key(|mirror| mirror.0)
            .map(|(_, time, negated)| (time, signs(negated)))
    }

    /// How many copies of `[0, span]` make a period.
    #[inline]
    pub(crate) fn copies(&self) -> f64 {
        match self.doublings {
            [Some(_), _] => 4.0,
            [_, Some(_)] => 2.0,
            _ => 1.0,
        }
    }

    /// The stretch of `s` that has to be integrated.
    pub(crate) fn span(&self) -> f64 {
        TAU / self.copies()
    }

    /// `U(2π, 0)` from `U(span, 0)`. Under either kind of map, the next stretch has the propagator
    /// `(u0, signs · u)`.
    #[inline]
    pub(crate) fn unfold(&self, first: Quaternion) -> Quaternion {
        self.doublings()
            .fold(first, |u, signs| u.with_signs(signs) * u)
    }
}
