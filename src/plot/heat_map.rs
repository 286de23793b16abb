//! Values on a grid, as colours from viridis.

use std::ops::Range;

use tiny_skia::{ColorU8, Pixmap};

use super::axis::{Axis, Span};
use super::scene::{Frame, Scene, Shape};

#[derive(Clone, Debug)]
pub(super) struct HeatMap {
    pub(super) bar: Axis,
    pub(super) xs: Vec<f64>,
    pub(super) ys: Vec<f64>,
    pub(super) values: Vec<f64>,
}

/// The cells along one axis, in rising order.
pub(super) struct Cells {
    /// Each cell's coordinate and its index in the data.
    centres: Vec<(f64, usize)>,
    /// Midway between the centres, and as far beyond the outer ones.
    pub(super) edges: Vec<f64>,
}

impl Cells {
    pub(super) fn new(axis: &Axis, values: &[f64]) -> Cells {
        let coordinates = values.iter().map(|&value| axis.coordinate(value));
        let mut centres: Vec<_> = coordinates.zip(0..).filter(|c| c.0.is_finite()).collect();
        centres.sort_by(|a, b| a.0.total_cmp(&b.0));
        centres.dedup_by_key(|centre| centre.0);
        let mut edges: Vec<f64> = centres
            .windows(2)
            .map(|c| c[0].0.midpoint(c[1].0))
            .collect();
        match centres[..] {
            [] => {}
            [(only, _)] => edges = vec![only - 0.5, only + 0.5],
            [(first, _), .., (last, _)] => {
                edges.push(last + (last - edges[edges.len() - 1]));
                edges.insert(0, first - (edges[0] - first));
            }
        }
        Cells { centres, edges }
    }

    /// For each pixel, the cells centred in it or, with none, the cell that it lies in.
    fn under_pixels(&self, span: Span, pixels: usize) -> Vec<Range<usize>> {
        let at = |pixel: f64| span.low + span.width() * (pixel / pixels as f64);
        let before = |pixel: f64| self.centres.partition_point(|c| c.0 < at(pixel));
        let under = |pixel: f64| {
            let centred = before(pixel)..before(pixel + 1.0);
            let edge = self.edges.partition_point(|&e| e <= at(pixel + 0.5));
            if centred.is_empty() && (1..self.edges.len()).contains(&edge) {
                edge - 1..edge
            } else {
                centred
            }
        };
        (0..pixels).map(|pixel| under(pixel as f64)).collect()
    }
}

impl HeatMap {
    pub(super) fn colours(&self) -> Span {
        let coordinates = self.values.iter().map(|&value| self.bar.coordinate(value));
        self.bar.span(coordinates, 0.0)
    }

    /// A pixel that covers several cells shows their mean.
    pub(super) fn draw(
        &self,
        scene: &mut Scene,
        frame: Frame,
        cells: &[Cells; 2],
        spans: [Span; 2],
    ) {
        let (width, height) = pixels(scene, frame);
        let columns = cells[0].under_pixels(spans[0], width);
        let rows = cells[1].under_pixels(spans[1], height);
        let colours = self.colours();
        paint(scene, frame, viridis, |column, row| {
            let (mut sum, mut count) = (0.0, 0.0);
            for (_, i) in &cells[0].centres[columns[column].clone()] {
                for (_, j) in &cells[1].centres[rows[row].clone()] {
                    let value = self.values.get(i * self.ys.len() + j).unwrap_or(&f64::NAN);
                    sum += colours
                        .fraction(self.bar.coordinate(*value))
                        .clamp(0.0, 1.0);
                    count += 1.0;
                }
            }
            sum / count
        });
    }
}

/// The colour of a level from 0 to 1.
pub(super) type Palette = fn(f64) -> colorous::Color;

pub(super) fn viridis(level: f64) -> colorous::Color {
    colorous::VIRIDIS.eval_continuous(level)
}

pub(super) fn draw_bar(scene: &mut Scene, frame: Frame, palette: Palette) {
    let height = pixels(scene, frame).1 as f64;
    paint(scene, frame, palette, |_, row| (row as f64 + 0.5) / height);
}

fn pixels(scene: &Scene, frame: Frame) -> (usize, usize) {
    let count = |from, to| (scene.size.pixel(to) - scene.size.pixel(from)).max(0) as usize;
    (
        count(frame.left, frame.right),
        count(frame.top, frame.bottom),
    )
}

/// `level` gives, from 0 to 1, the colour at a column and a row counted from the bottom.
fn paint(scene: &mut Scene, frame: Frame, palette: Palette, level: impl Fn(usize, usize) -> f64) {
    let (width, height) = pixels(scene, frame);
    let Some(mut raster) = Pixmap::new(width as u32, height as u32) else {
        return;
    };
    for (row, line) in raster.pixels_mut().rchunks_mut(width).enumerate() {
        for (column, pixel) in line.iter_mut().enumerate() {
            let (red, green, blue) = match level(column, row) {
                level if level.is_nan() => (221, 221, 221),
                level => palette(level).into_tuple(),
            };
            *pixel = ColorU8::from_rgba(red, green, blue, 255).premultiply();
        }
    }
    scene.shapes.push(Shape::Raster(raster, frame));
}
