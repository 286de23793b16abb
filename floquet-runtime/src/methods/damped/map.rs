//! What a stretch of time does to the Bloch vector, and the powers of that.
//!
//! While the losses have done little, the map is kept as `R + G`: the rotation that the field alone would make, as a
//! quaternion, and the rest. `G` then keeps its relative precision however weak the losses are.

use super::affine::{Affine, Point};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::{Quaternion, length};

/// The angle by which a product of quaternions is off, if its factors turn by a radian or more.
const TURN_ROUNDING: f64 = 4.0 * ROUNDING;

/// A rotation. The true one differs by a rotation through `error` or less.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Turn {
    pub(crate) u: Quaternion,
    pub(crate) error: f64,
}

impl Turn {
    pub(super) fn affine(self) -> Affine {
        Affine::rotation(self.u, self.error)
    }

    fn then(self, later: Turn) -> Turn {
        let angles = length(self.u.vector()) + length(later.u.vector());
        Turn {
            u: (later.u * self.u).renormalised(),
            error: self.error + later.error + TURN_ROUNDING * (2.0 * angles).min(1.0),
        }
    }
}

/// The state at the end of a stretch, as a function of that at its start.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Map {
    /// `None` if `rest` is the whole map.
    pub(crate) turn: Option<Turn>,
    pub(super) rest: Affine,
    /// `∫ r ds` over the stretch.
    pub(crate) integral: Affine,
    /// The derivatives of the map and of the integral in a variable, if there is one.
    pub(crate) slopes: Option<[Affine; 2]>,
}

impl Map {
    /// A rotation that takes no time.
    pub(super) fn turning(u: Quaternion, error: f64) -> Map {
        Map {
            turn: Some(Turn { u, error }),
            ..Map::default()
        }
    }

    pub(crate) fn identity() -> Map {
        Map::turning(Quaternion::ONE, 0.0)
    }

    pub(crate) fn whole(&self) -> Affine {
        (self
            .turn
            .map_or(self.rest, |turn| turn.affine() + self.rest))
        .flow()
    }

    pub(super) fn then(&self, later: &Map) -> Map {
        let (first, second) = (self.whole(), later.whole());
        let is_weak = || self.rest.size() + later.rest.size() < 1.0;
        let (turn, rest) = match self.turn.zip(later.turn).filter(|_| is_weak()) {
            Some((early, late)) => (
                Some(early.then(late)),
                second.times(&self.rest) + later.rest.after(&early.affine()),
            ),
            None => (None, second.after(&first)),
        };
        let slopes = (self.slopes.is_some() || later.slopes.is_some()).then(|| {
            let [early, late] = [self.slopes, later.slopes].map(Option::unwrap_or_default);
            [
                late[0].after(&first) + second.times(&early[0]),
                early[1] + late[1].after(&first) + later.integral.times(&early[0]),
            ]
        });
        Map {
            turn,
            rest,
            integral: self.integral + later.integral.after(&first),
            slopes,
        }
    }
}

/// The maps of 1, 2, 4 … periods. Beside each stands its linear part, whose error dies away with it.
pub(crate) struct Powers(Vec<[Affine; 2]>);

impl Powers {
    /// As far as `turns` periods.
    pub(crate) fn new(mut map: Map, turns: u64) -> Powers {
        let mut powers: Vec<[Affine; 2]> = Vec::new();
        for _ in 0..u64::BITS - turns.leading_zeros() {
            let whole = map.whole();
            let squared = powers.last().map(|[_, half]| half.times(half).flow());
            let decay = squared.filter(|squared| squared.error < whole.error);
            powers.push([whole, decay.unwrap_or(whole.without_shift())]);
            map = map.then(&map);
        }
        Powers(powers)
    }

    /// `start` after `turns` periods: as `Fⁿ(r)`, or as `r* + Mⁿ (r − r*)` if that has the smaller bound.
    pub(crate) fn raise(&self, turns: u64, start: Point, steady: Point) -> Point {
        // A rounded state need not be one, but the true start and the true steady state are.
        let (mut state, mut away) = (start, start + steady * -1.0);
        for (bit, [whole, decay]) in self.0.iter().enumerate() {
            if turns >> bit & 1 == 1 {
                (state, away) = (whole.at(state), decay.of_change(away));
            }
        }
        state.in_ball().better((steady + away).in_ball())
    }
}
