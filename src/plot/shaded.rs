//! Curves whose darkness shows a third value.

use std::collections::HashSet;

use tiny_skia::PathBuilder;

use super::axis::{Axis, Span};
use super::polyline;
use super::scene::{Frame, Pen, Point, Scene};

/// More shades than the eye tells apart on a thin line. Each is one path.
const SHADES: usize = 32;
/// The widths of the faintest line and of the darkest.
const WIDTHS: [f32; 2] = [1.0, 2.4];
/// The lightest part of the scale of colours does not show on white.
const FAINTEST: f64 = 0.12;

#[derive(Clone, Debug)]
pub(super) struct Shaded {
    pub(super) bar: Axis,
    /// The ends of each short piece, and its value.
    pub(super) pieces: Vec<([Point; 2], f64)>,
}

/// From 0 to 1.
pub(super) fn shade(level: f64) -> colorous::Color {
    colorous::YELLOW_GREEN_BLUE.eval_continuous(FAINTEST + (1.0 - FAINTEST) * level)
}

impl Shaded {
    pub(super) fn colours(&self) -> Span {
        let coordinates = self.pieces.iter().map(|p| self.bar.coordinate(p.1));
        self.bar.span(coordinates, 0.0)
    }

    /// The darkest lie on top, and what they would hide is left out.
    pub(super) fn draw(&self, scene: &mut Scene, frame: Frame, place: impl Fn(Point) -> Point) {
        let (colours, mut shades) = (self.colours(), vec![Vec::new(); SHADES]);
        for (ends, value) in &self.pieces {
            let level = colours.fraction(self.bar.coordinate(*value));
            shades[((level * SHADES as f64) as usize).min(SHADES - 1)].push(ends.map(&place));
        }
        let mut taken = HashSet::new();
        for pieces in shades.iter_mut().rev() {
            pieces.retain(|ends| taken.insert(ends.map(|(x, y)| (x as i32, y as i32))));
        }
        for (shade_number, pieces) in shades.iter().enumerate() {
            let level = (shade_number as f64 + 0.5) / SHADES as f64;
            let mut path = PathBuilder::new();
            for ends in pieces {
                polyline::add(&mut path, ends, frame);
            }
            let colorous::Color { r, g, b } = shade(level);
            let width = WIDTHS[0] + (WIDTHS[1] - WIDTHS[0]) * level as f32;
            scene.path(path, u32::from_be_bytes([0, r, g, b]), Pen::Solid(width));
        }
    }
}
