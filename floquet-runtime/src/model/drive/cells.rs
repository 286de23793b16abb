//! Cells: stretches of the period, with bounds on a drive that is not a trigonometric polynomial.

use crate::math::ball::Ball;
use crate::math::quaternion::length;

/// The radius of a smooth cell's disc, in half-widths of the cell. Taylor terms over the cell then fall
/// by a factor of 3 or more.
pub(crate) const DISC: f64 = 4.0;
/// A value above this counts as infinite, which leaves room for sums of many.
pub(super) const LARGEST: f64 = 1e305;

/// A stretch of `s` with bounds on the field.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Cell {
    pub(crate) start: f64,
    pub(crate) end: f64,
    /// The field near the centre.
    pub(crate) centre: [f64; 3],
    /// A bound on `|f|` in the cell.
    pub(crate) peak: f64,
    /// How far `f` is from a constant: within `reach` of the cell if that is smooth, and else in the cell.
    pub(crate) swing: f64,
    pub(crate) reach: f64,
    /// The swing holds on the cell's whole disc, which reaches further from its middle.
    pub(crate) has_disc: bool,
    /// The error of the field as it is computed there. In a rough cell that is the swing.
    pub(crate) field_error: f64,
    pub(crate) rough: bool,
}

impl Cell {
    #[inline]
    pub(super) fn rough(start: f64, end: f64, inside: Enclosure) -> Cell {
        let (centre, swing) = (inside.0.map(|ball| ball.mid), inside.swing());
        let peak = inside.size() + swing;
        Cell {
            start,
            end,
            centre,
            peak,
            swing,
            field_error: swing,
            rough: true,
            ..Cell::default()
        }
    }

    pub(crate) fn width(&self) -> f64 {
        self.end - self.start
    }

    /// How far from the time `s` in it the swing holds.
    pub(crate) fn room(&self, s: f64) -> f64 {
        match self.has_disc {
            true => self.reach + (s - self.start).min(self.end - s),
            false => self.reach,
        }
    }

    /// How many cells with discs it stands for. That measures how much the field can do in it.
    pub(crate) fn discs(&self) -> f64 {
        match self.rough || self.has_disc {
            true => 1.0,
            false => ((DISC - 1.0) / 2.0 * self.width() / self.reach).max(1.0),
        }
    }

    /// The stretches of those cells.
    pub(crate) fn parts(&self) -> impl Iterator<Item = (f64, f64)> + use<> {
        parts(self.start, self.end, self.discs())
    }

    pub(super) fn scale(&mut self, factor: f64) {
        let [x, y, z] = &mut self.centre;
        for value in [
            x,
            y,
            z,
            &mut self.peak,
            &mut self.swing,
            &mut self.field_error,
        ] {
            *value *= factor;
        }
    }
}

/// The three components over a stretch or a disc.
#[derive(Clone, Copy)]
pub(super) struct Enclosure(pub(super) [Ball; 3]);

impl Enclosure {
    /// `|f|` at the centre, in the user's units, where squares may overflow.
    pub(super) fn size(self) -> f64 {
        let [x, y, z] = self.0.map(|ball| ball.mid);
        match length([x, y, z]) {
            f64::INFINITY => x.hypot(y).hypot(z),
            size => size,
        }
    }

    /// A bound on each component.
    #[inline]
    pub(super) fn largest(self) -> f64 {
        (self.0.iter()).fold(0.0, |most, ball| ball.largest().max(most))
    }

    pub(super) fn swing(self) -> f64 {
        self.0.iter().map(|ball| ball.radius).sum()
    }

    #[inline]
    pub(super) fn is_finite(self) -> bool {
        self.0.iter().all(|ball| ball.largest() < LARGEST)
    }
}

/// A stretch cut into at least `count` equal parts.
pub(super) fn parts(start: f64, end: f64, count: f64) -> impl Iterator<Item = (f64, f64)> {
    let count = count.ceil().max(1.0) as u32;
    let at = move |index: u32| match index == count {
        true => end,
        false => start + (end - start) * f64::from(index) / f64::from(count),
    };
    (0..count).map(move |index| (at(index), at(index + 1)))
}

/// The width of a stretch at `s` that is too thin to be halved: a few `f64`, or near 0 as much as that is at ¼.
pub(super) fn thinnest(s: f64) -> f64 {
    2.0 * f64::EPSILON * s.max(0.25)
}

pub(super) fn is_thinnest(start: f64, end: f64) -> bool {
    end - start <= thinnest(end)
}
