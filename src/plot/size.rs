//! How large a figure is, in the units of its layout and in those of each format.

use std::ops::RangeInclusive;
use std::str::FromStr;

use crate::Error;

const POINTS_PER_INCH: f64 = 72.0;
/// A pixel of SVG and CSS.
const POINTS_PER_PIXEL: f64 = 0.75;
/// The labels of ticks, 15 units high, are then printed in 8 points.
const POINTS_PER_UNIT: f64 = 8.0 / 15.0;
/// What journals ask of a raster.
const PIXELS_PER_INCH: f64 = 300.0;
const LENGTHS: [(&str, f64); 4] = [("cm", 2.54), ("mm", 25.4), ("in", 1.0), ("pt", 72.0)];
/// The pixels of a side. The largest PNG takes 256 MB while it is drawn.
const SIDES: RangeInclusive<f64> = 100.0..=8000.0;
/// The units of a page that has room for a title, a legend and labels. On a smaller one the text shrinks.
const LEAST_PAGE: [f64; 2] = [360.0, 260.0];
/// A small picture's text stays 12 pixels high for as long as it has room.
const LEAST_PIXELS_PER_UNIT: f64 = 0.8;

/// A figure's width and height: `1200x800` in pixels, or `8.6x6cm` in `cm`, `mm`, `in` or `pt`.
///
/// With pixels the text grows with the picture. With a length it is of 8 points, and a PNG has
/// 300 pixels to the inch. The default is 1600 × 1040 pixels as PNG, half of that as SVG, and 15 cm
/// wide as PDF.
#[derive(Clone, Copy, Debug)]
pub struct Size {
    pub(super) width: f64,
    pub(super) height: f64,
    pub(super) pixels_per_unit: f64,
    pub(super) points_per_unit: f64,
    /// A unit's length in SVG, and the suffix of that number.
    pub(super) svg_unit: (f64, &'static str),
}

impl Size {
    pub(super) const USUAL: Size = Size {
        width: 800.0,
        height: 520.0,
        pixels_per_unit: 2.0,
        points_per_unit: POINTS_PER_UNIT,
        svg_unit: (1.0, ""),
    };

    /// The edge between pixels that is nearest to a place.
    pub(super) fn pixel(self, place: f64) -> i32 {
        (place * self.pixels_per_unit).round() as i32
    }

    /// `printed` tells that the pixels stand for lengths.
    fn of_pixels(width: f64, height: f64, printed: bool) -> Size {
        let usual_area = Size::USUAL.width * Size::USUAL.height;
        let (points_per_pixel, wanted) = if printed {
            let points = POINTS_PER_INCH / PIXELS_PER_INCH;
            (points, POINTS_PER_UNIT / points)
        } else {
            let similar = (width * height / usual_area).sqrt();
            (POINTS_PER_PIXEL, similar.max(LEAST_PIXELS_PER_UNIT))
        };
        let pixels_per_unit = (wanted.min(width / LEAST_PAGE[0])).min(height / LEAST_PAGE[1]);
        let points_per_unit = points_per_pixel * pixels_per_unit;
        Size {
            width: width / pixels_per_unit,
            height: height / pixels_per_unit,
            pixels_per_unit,
            points_per_unit,
            svg_unit: match printed {
                true => (points_per_unit, "pt"),
                false => (pixels_per_unit, ""),
            },
        }
    }
}

impl Default for Size {
    fn default() -> Size {
        Size::USUAL
    }
}

impl FromStr for Size {
    type Err = Error;

    fn from_str(text: &str) -> Result<Size, Error> {
        let refusal = |fault: &str| {
            Error::InvalidArgument(format!(
                "the size `{text}` {fault}; write WIDTHxHEIGHT in pixels, as in 1200x800, or in cm, mm, in or pt, as in 8.6x6cm"
            ))
        };
        let plain = text.to_lowercase().replace("px", "");
        let sides = plain.split_once(['x', '×', ',']).and_then(|(a, b)| {
            let ((width, own), (height, shared)) = (side(a)?, side(b)?);
            let pixels = |length: f64, per_inch: Option<f64>| {
                per_inch.map_or(length.round(), |units| length / units * PIXELS_PER_INCH)
            };
            let sides = [
                pixels(width, own.or(shared)),
                pixels(height, shared.or(own)),
            ];
            Some((sides, own.or(shared).is_some()))
        });
        match sides.ok_or_else(|| refusal("cannot be read"))? {
            (sides, printed) if sides.iter().all(|side| SIDES.contains(side)) => {
                Ok(Size::of_pixels(sides[0], sides[1], printed))
            }
            _ => Err(refusal(
                "has a side that is not between 100 and 8000 pixels, or 0.85 and 67 cm",
            )),
        }
    }
}

/// The number and, if it has a unit, how many of that make an inch.
fn side(text: &str) -> Option<(f64, Option<f64>)> {
    let text = text.trim();
    let with_unit = |&(unit, per_inch)| Some((text.strip_suffix(unit)?, Some(per_inch)));
    let (number, per_inch) = LENGTHS.iter().find_map(with_unit).unwrap_or((text, None));
    Some((number.trim().parse().ok()?, per_inch))
}
