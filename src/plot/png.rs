//! A scene as PNG.

use tiny_skia::{
    Color, FillRule, LineCap, LineJoin, Paint, Pixmap, PixmapPaint, Stroke, StrokeDash, Transform,
};

use super::scene::{DASHES, PIXELS_PER_UNIT, Pen, Scene, Shape, WIDTH};

pub(super) fn render(scene: &Scene) -> Vec<u8> {
    let pixels = |length: f64| (length * PIXELS_PER_UNIT) as u32;
    let mut page = Pixmap::new(pixels(WIDTH), pixels(scene.height)).expect("the page is not empty");
    page.fill(Color::WHITE);
    let zoom = Transform::from_scale(PIXELS_PER_UNIT as f32, PIXELS_PER_UNIT as f32);
    for shape in &scene.shapes {
        match shape {
            Shape::Path(path, colour, pen) => {
                let [_, red, green, blue] = colour.to_be_bytes();
                let mut paint = Paint::default();
                paint.set_color_rgba8(red, green, blue, 255);
                match stroke(*pen) {
                    Some(stroke) => page.stroke_path(path, &paint, &stroke, zoom, None),
                    None => page.fill_path(path, &paint, FillRule::Winding, zoom, None),
                }
            }
            Shape::Words { .. } => {}
            Shape::Raster(raster, frame) => page.draw_pixmap(
                pixels(frame.left) as i32,
                pixels(frame.top) as i32,
                raster.as_ref(),
                &PixmapPaint::default(),
                Transform::identity(),
                None,
            ),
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
        Pen::Fill => return None,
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
