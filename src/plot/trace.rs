//! Lines and markers.

use std::collections::HashSet;

use tiny_skia::PathBuilder;

use super::band::bands;
use super::polyline;
use super::scene::{Frame, Pen, Point, Rgb, Scene};

/// The width of a band's edges, and the size of a stick's dot, beside those of a line and a marker.
const SLIGHTER: f32 = 0.65;

/// Colours that stay distinct under colour blindness.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Colour {
    Blue,
    Red,
    Green,
    Purple,
    Orange,
    Sky,
    Black,
    Grey,
}

impl Colour {
    pub(crate) const CYCLE: [Colour; 8] = {
        use Colour::*;
        [Blue, Red, Green, Purple, Orange, Sky, Black, Grey]
    };

    fn rgb(self) -> Rgb {
        match self {
            Colour::Blue => 0x0072b2,
            Colour::Red => 0xd55e00,
            Colour::Green => 0x009e73,
            Colour::Purple => 0xcc79a7,
            Colour::Orange => 0xe69f00,
            Colour::Sky => 0x56b4e9,
            Colour::Black => 0x1a1a1a,
            Colour::Grey => 0x9aa0a6,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Style {
    Line,
    Dashed,
    Sticks,
    Dots,
    Rings,
    Crosses,
}

/// Points `(x, y)`, joined or marked.
///
/// A point that is not finite breaks a line. A marker at minus infinity, as zero is on a
/// logarithmic axis, sits on the lower edge. Where a line swings faster than the page can show, the
/// band that it fills is drawn in its place.
#[derive(Clone, Debug)]
#[must_use]
pub struct Trace {
    pub(super) points: Vec<Point>,
    pub(super) label: String,
    style: Style,
    colour: Option<Colour>,
    weight: f64,
}

impl Trace {
    fn new(points: impl IntoIterator<Item = Point>, style: Style) -> Trace {
        Trace {
            points: points.into_iter().collect(),
            label: String::new(),
            style,
            colour: None,
            weight: 1.0,
        }
    }

    /// A solid line.
    pub fn line(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Line)
    }

    /// A dashed line.
    pub fn dashed(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Dashed)
    }

    /// Lines up from the lower edge, each with a dot on top.
    pub(crate) fn sticks(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Sticks)
    }

    /// Filled circles.
    pub fn dots(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Dots)
    }

    /// Open circles.
    pub fn rings(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Rings)
    }

    /// Crosses.
    pub fn crosses(points: impl IntoIterator<Item = (f64, f64)>) -> Trace {
        Trace::new(points, Style::Crosses)
    }

    /// Names the trace in the legend, unless it has no points.
    pub fn label(mut self, label: impl Into<String>) -> Trace {
        self.label = label.into();
        self
    }

    /// Sets the colour. Without it, traces take the colours in turn.
    pub fn colour(mut self, colour: Colour) -> Trace {
        self.colour = Some(colour);
        self
    }

    /// Scales the line's width or the markers' size, by a factor from 0.1 to 10.
    pub fn weight(mut self, factor: f64) -> Trace {
        self.weight = factor.clamp(0.1, 10.0);
        self
    }

    /// Its sample in the legend, where small markers get their full size.
    pub(super) fn key(&self) -> Trace {
        let least = if self.is_line() { 0.0 } else { 1.0 };
        Trace {
            colour: self.colour,
            weight: self.weight.max(least),
            ..Trace::new([], self.style)
        }
    }

    pub(super) fn is_line(&self) -> bool {
        matches!(self.style, Style::Line | Style::Dashed)
    }

    /// Draws the `turn`-th trace of a figure through `places` on the page, within `frame`.
    pub(super) fn draw(&self, scene: &mut Scene, turn: usize, frame: Frame, places: &[Point]) {
        let colour = self
            .colour
            .unwrap_or(Colour::CYCLE[turn % Colour::CYCLE.len()])
            .rgb();
        let (weight, mut path) = (self.weight as f32, PathBuilder::new());
        let pen = match self.style {
            Style::Line => Pen::Solid(2.0 * weight),
            Style::Dashed => Pen::Dashed(1.7 * weight),
            Style::Dots => Pen::Fill,
            Style::Sticks | Style::Rings | Style::Crosses => Pen::Solid(1.5 * weight),
        };
        match self.style {
            Style::Line | Style::Dashed => {
                let (mut edges, mut start) = (PathBuilder::new(), 0);
                for band in bands(places) {
                    polyline::add(&mut path, &places[start..=band.places.start], frame);
                    start = band.places.end;
                    scene.path(band.area(frame), colour, Pen::Tint);
                    for edge in &band.edges {
                        polyline::add(&mut edges, edge, frame);
                    }
                }
                polyline::add(&mut path, &places[start..], frame);
                scene.path(edges, colour, Pen::Solid(2.0 * SLIGHTER * weight));
            }
            Style::Sticks => {
                for &(x, y) in places {
                    polyline::add(&mut path, &[(x, frame.bottom), (x, y)], frame);
                }
                let tops = self.markers(places, frame, SLIGHTER * weight);
                scene.path(tops, colour, Pen::Fill);
            }
            _ => path = self.markers(places, frame, weight),
        }
        scene.path(path, colour, pen);
    }

    fn markers(&self, places: &[Point], frame: Frame, weight: f32) -> PathBuilder {
        let radius = 3.4 * weight;
        let mut path = PathBuilder::new();
        let mut taken = HashSet::new();
        for &(x, y) in places {
            let y = if y == f64::INFINITY { frame.bottom } else { y };
            if !frame.holds((x, y)) || !taken.insert((x as i32, y as i32)) {
                continue;
            }
            let (x, y) = (x as f32, y as f32);
            if self.style == Style::Crosses {
                for rise in [radius, -radius] {
                    path.move_to(x - radius, y - rise);
                    path.line_to(x + radius, y + rise);
                }
            } else {
                path.push_circle(x, y, radius);
            }
        }
        path
    }
}
