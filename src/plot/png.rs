//! A scene as PNG.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Pixmap, PixmapPaint, Stroke, StrokeDash, Transform,
};

use super::scene::{DASHES, Pen, Scene, Shape, TINT};
use super::text::INK;

pub(super) fn render(scene: &Scene) -> Vec<u8> {
    let size = scene.size;
    let [width, height] = [size.width, size.height].map(|side| size.pixel(side) as u32);
    let mut page = Pixmap::new(width, height).expect("the page is not empty");
    page.fill(Color::WHITE);
    let zoom = Transform::from_scale(size.pixels_per_unit as f32, size.pixels_per_unit as f32);
    for shape in &scene.shapes {
        let (path, colour, pen) = match shape {
            Shape::Path(path, colour, pen) => (path, *colour, *pen),
            Shape::Words(words) => (&words.outline, INK, Pen::Fill),
            Shape::Raster(raster, frame) => {
                let (x, y) = (size.pixel(frame.left), size.pixel(frame.top));
                let paint = PixmapPaint::default();
                page.draw_pixmap(x, y, raster.as_ref(), &paint, Transform::identity(), None);
                continue;
            }
        };
        let [_, red, green, blue] = colour.to_be_bytes();
        let opacity = if matches!(pen, Pen::Tint) { TINT } else { 1.0 };
        let mut paint = Paint::default();
        paint.set_color_rgba8(red, green, blue, (255.0 * opacity) as u8);
        match stroke(pen) {
            Some(stroke) => page.stroke_path(path, &paint, &stroke, zoom, None),
            None => page.fill_path(path, &paint, FillRule::Winding, zoom, None),
        }
    }
    encode(&page)
}

pub(super) fn encode(raster: &Pixmap) -> Vec<u8> {
    raster
        .encode_png()
        .expect("writing to memory does not fail")
}

fn stroke(pen: Pen) -> Option<Stroke> {
    let (width, dash) = match pen {
        Pen::Fill | Pen::Tint => return None,
        Pen::Solid(width) => (width, None),
        Pen::Dashed(width) => (
            width,
            StrokeDash::new(DASHES.map(|d| d * width).into(), 0.0),
        ),
    };
    Some(Stroke {
        width,
        dash,
        line_cap: LineCap::Round,
        line_join: LineJoin::Round,
        ..Stroke::default()
    })
}
