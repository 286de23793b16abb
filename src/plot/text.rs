//! Text as outlines from the embedded DejaVu Sans.

use std::sync::LazyLock;

use tiny_skia::{PathBuilder, Transform};
use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::scene::{Point, Rgb, Scene, Shape, UNSEEN, Words};

pub(super) const INK: Rgb = 0x222222;

/// Text shrinks by no more than this factor, to stay legible.
const LEAST_SHRINK: f64 = 0.75;
/// The height of a digit of DejaVu Sans, as a fraction of the size.
pub(super) const DIGIT_HEIGHT: f64 = 0.73;

pub(super) static FONT: LazyLock<Face<'static>> =
    LazyLock::new(|| Face::parse(dejavu::sans::regular(), 0).expect("the embedded font is valid"));

/// One line of text at a size.
pub(super) struct Text {
    text: String,
    size: f64,
}

impl Text {
    pub(super) fn new(text: &str, size: f64) -> Text {
        // XML has no way to write most control characters, nor these two.
        let unwritable = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        Text {
            text: text.replace(unwritable, " "),
            size,
        }
    }

    /// Shrinks the text by up to a quarter to fit `room`, then cuts it short.
    pub(super) fn within(mut self, room: f64) -> Text {
        self.size *= (room / self.width()).clamp(LEAST_SHRINK, 1.0);
        if self.width() > room + UNSEEN {
            self.text
                .truncate(self.fitting(&self.text, room - self.size));
            self.text.push('…');
        }
        self
    }

    /// How many bytes of `text` fit in `room` at this size.
    pub(super) fn fitting(&self, text: &str, mut room: f64) -> usize {
        let overflows = |c| {
            room -= self.advance(c);
            room < 0.0
        };
        text.find(overflows).unwrap_or(text.len())
    }

    pub(super) fn width(&self) -> f64 {
        self.text.chars().map(|c| self.advance(c)).sum()
    }

    fn scale(&self) -> f64 {
        self.size / f64::from(FONT.units_per_em())
    }

    fn advance(&self, c: char) -> f64 {
        f64::from(FONT.glyph_hor_advance(glyph(c)).unwrap_or(0)) * self.scale()
    }

    /// Writes from left to right, with the fraction `anchor` of the text before `place`.
    pub(super) fn write(&self, scene: &mut Scene, place: Point, anchor: f64) {
        let start = (
            place.0 - anchor * self.width(),
            place.1 + self.half_height(),
        );
        self.set(scene, start, false);
    }

    /// Writes from bottom to top, centred on `place`.
    pub(super) fn write_upward(&self, scene: &mut Scene, place: Point) {
        let start = (place.0 + self.half_height(), place.1 + self.width() / 2.0);
        self.set(scene, start, true);
    }

    /// Of a digit.
    fn half_height(&self) -> f64 {
        DIGIT_HEIGHT / 2.0 * self.size
    }

    fn set(&self, scene: &mut Scene, start: Point, upward: bool) {
        let mut outline = Outline(PathBuilder::new(), 0.0);
        for c in self.text.chars() {
            FONT.outline_glyph(glyph(c), &mut outline);
            outline.1 += (self.advance(c) / self.scale()) as f32;
        }
        let (scale, x, y) = (self.scale() as f32, start.0 as f32, start.1 as f32);
        let to_page = if upward {
            Transform::from_row(0.0, -scale, -scale, 0.0, x, y)
        } else {
            Transform::from_row(scale, 0.0, 0.0, -scale, x, y)
        };
        if let Some(path) = outline.0.finish().and_then(|path| path.transform(to_page)) {
            scene.shapes.push(Shape::Words(Words {
                outline: path,
                text: self.text.clone(),
                start,
                size: self.size,
                upward,
            }));
        }
    }
}

/// A whole number as an exponent.
pub(super) fn raised(number: &str) -> String {
    const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];
    let raise = |c: char| c.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    number.chars().map(raise).collect()
}

/// The first letter that the font lacks, which is drawn as a box.
pub(crate) fn missing_letter(text: &str) -> Option<char> {
    (text.chars()).find(|&c| !c.is_control() && FONT.glyph_index(c).is_none())
}

pub(super) fn glyph(c: char) -> GlyphId {
    FONT.glyph_index(c).unwrap_or_default()
}

/// The glyphs so far, and where the next one starts.
struct Outline(PathBuilder, f32);

impl OutlineBuilder for Outline {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(self.1 + x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(self.1 + x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(self.1 + x1, y1, self.1 + x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0
            .cubic_to(self.1 + x1, y1, self.1 + x2, y2, self.1 + x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
