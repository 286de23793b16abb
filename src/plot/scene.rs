//! The shapes on the page: what every format draws.

use tiny_skia::{Path, PathBuilder, Pixmap};

use super::Size;

/// The opacity of [`Pen::Tint`], which lets what lies under it show.
pub(super) const TINT: f32 = 0.3;
/// A length that does not show, and that covers rounding: SVG is written to this precision.
pub(super) const UNSEEN: f64 = 0.01;
/// The lengths of a dash and of a gap, in line widths.
pub(super) const DASHES: [f32; 2] = [3.0, 3.5];

pub(super) type Point = (f64, f64);
/// `0xrrggbb`.
pub(super) type Rgb = u32;

/// A rectangle on the page, whose `y` grows downward.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub(super) left: f64,
    pub(super) top: f64,
    pub(super) right: f64,
    pub(super) bottom: f64,
}

impl Frame {
    pub(super) fn width(self) -> f64 {
        self.right - self.left
    }

    pub(super) fn height(self) -> f64 {
        self.bottom - self.top
    }

    /// The place at these fractions of the way from the lower left corner.
    pub(super) fn at(self, x: f64, y: f64) -> Point {
        (
            self.left + x * self.width(),
            self.bottom - y * self.height(),
        )
    }

    pub(super) fn holds(self, (x, y): Point) -> bool {
        (self.left - UNSEEN..=self.right + UNSEEN).contains(&x)
            && (self.top - UNSEEN..=self.bottom + UNSEEN).contains(&y)
    }
}

/// Fills a path, or strokes it at a width.
#[derive(Clone, Copy)]
pub(super) enum Pen {
    Fill,
    Tint,
    Solid(f32),
    Dashed(f32),
}

pub(super) enum Shape {
    Path(Path, Rgb, Pen),
    Words(Words),
    /// Has the page's own pixels.
    Raster(Pixmap, Frame),
}

/// A line of text.
pub(super) struct Words {
    pub(super) outline: Path,
    /// What the outline spells.
    pub(super) text: String,
    pub(super) start: Point,
    pub(super) size: f64,
    pub(super) upward: bool,
}

/// Shapes on a white page, the last on top.
#[derive(Default)]
pub(super) struct Scene {
    pub(super) size: Size,
    pub(super) shapes: Vec<Shape>,
}

impl Scene {
    pub(super) fn path(&mut self, path: PathBuilder, colour: Rgb, pen: Pen) {
        let shape = path.finish().map(|path| Shape::Path(path, colour, pen));
        self.shapes.extend(shape);
    }

    /// A hairline through the corners.
    pub(super) fn rule(&mut self, start: Point, corners: &[Point], colour: Rgb) {
        let mut path = PathBuilder::new();
        path.move_to(start.0 as f32, start.1 as f32);
        for &(x, y) in corners {
            path.line_to(x as f32, y as f32);
        }
        self.path(path, colour, Pen::Solid(1.0));
    }
}
