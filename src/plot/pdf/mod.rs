//! A scene as a PDF of one page.

mod font;

use miniz_oxide::deflate::compress_to_vec_zlib;
use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Finish, Name, Pdf, Rect, Ref, Str};
use tiny_skia::{Path, PathSegment, Pixmap};

use super::scene::{DASHES, Pen, Rgb, Scene, Shape, TINT};
use super::text::INK;
use font::Font;

const FONT: Name = Name(b"F");
const TINTED: Name = Name(b"T");

pub(super) fn render(scene: &Scene) -> Vec<u8> {
    let (mut pdf, mut next) = (Pdf::new(), Ref::new(1));
    let [catalog, tree, page_id, contents] = [(); 4].map(|()| next.bump());
    let scale = scene.size.points_per_unit as f32;
    let [width, height] = [scene.size.width, scene.size.height].map(|side| side as f32 * scale);

    let (mut content, mut font, mut images) = (Content::new(), Font::default(), Vec::new());
    // The scene's y grows downward, and the page's upward.
    content.transform([scale, 0.0, 0.0, -scale, 0.0, height]);
    content.set_line_cap(LineCapStyle::RoundCap);
    content.set_line_join(LineJoinStyle::RoundJoin);
    for shape in &scene.shapes {
        content.save_state();
        match shape {
            Shape::Path(path, colour, pen) => paint(&mut content, path, *colour, *pen),
            Shape::Words(words) => {
                let [red, green, blue] = channels(INK);
                let (x, y) = (words.start.0 as f32, words.start.1 as f32);
                content.set_fill_rgb(red, green, blue).begin_text();
                content.set_font(FONT, words.size as f32);
                content.set_text_matrix(match words.upward {
                    true => [0.0, -1.0, -1.0, 0.0, x, y],
                    false => [1.0, 0.0, 0.0, -1.0, x, y],
                });
                content.show(Str(&font.encode(&words.text))).end_text();
            }
            Shape::Raster(raster, frame) => {
                let (name, id) = (format!("I{}", images.len()), next.bump());
                let place = [
                    frame.width(),
                    0.0,
                    0.0,
                    -frame.height(),
                    frame.left,
                    frame.bottom,
                ];
                content.transform(place.map(|length| length as f32));
                content.x_object(Name(name.as_bytes()));
                embed(&mut pdf, id, raster);
                images.push((name, id));
            }
        }
        content.restore_state();
    }
    deflated(&mut pdf, contents, &content.finish());
    let font = font.embed(&mut pdf, &mut next);

    pdf.catalog(catalog).pages(tree);
    pdf.pages(tree).kids([page_id]).count(1);
    let mut page = pdf.page(page_id);
    page.parent(tree).contents(contents);
    page.media_box(Rect::new(0.0, 0.0, width, height));
    let mut resources = page.resources();
    resources.fonts().pair(FONT, font);
    let named = images.iter().map(|(name, id)| (Name(name.as_bytes()), *id));
    resources.x_objects().pairs(named);
    let mut states = resources.ext_g_states();
    states.insert(TINTED).dict().pair(Name(b"ca"), TINT);
    states.finish();
    resources.finish();
    page.finish();
    pdf.finish()
}

fn deflate(bytes: &[u8]) -> Vec<u8> {
    /// zlib's default.
    const LEVEL: u8 = 6;
    compress_to_vec_zlib(bytes, LEVEL)
}

fn deflated(pdf: &mut Pdf, id: Ref, bytes: &[u8]) {
    pdf.stream(id, &deflate(bytes)).filter(Filter::FlateDecode);
}

fn embed(pdf: &mut Pdf, id: Ref, raster: &Pixmap) {
    let opaque = raster.pixels().iter();
    let samples = opaque.flat_map(|pixel| [pixel.red(), pixel.green(), pixel.blue()]);
    let samples = deflate(&samples.collect::<Vec<_>>());
    let mut image = pdf.image_xobject(id, &samples);
    image.filter(Filter::FlateDecode);
    image.width(raster.width() as i32);
    image.height(raster.height() as i32);
    image.bits_per_component(8).color_space().device_rgb();
}

fn channels(colour: Rgb) -> [f32; 3] {
    let [_, channels @ ..] = colour.to_be_bytes();
    channels.map(|channel| f32::from(channel) / 255.0)
}

fn paint(content: &mut Content, path: &Path, colour: Rgb, pen: Pen) {
    let [red, green, blue] = channels(colour);
    content.set_fill_rgb(red, green, blue);
    content.set_stroke_rgb(red, green, blue);
    match pen {
        Pen::Fill => &mut *content,
        Pen::Tint => content.set_parameters(TINTED),
        Pen::Solid(width) => content.set_line_width(width),
        Pen::Dashed(width) => {
            (content.set_line_width(width)).set_dash_pattern(DASHES.map(|d| d * width), 0.0)
        }
    };
    let mut from = tiny_skia::Point::zero();
    for segment in path.segments() {
        match segment {
            PathSegment::MoveTo(to) => content.move_to(to.x, to.y),
            PathSegment::LineTo(to) => content.line_to(to.x, to.y),
            PathSegment::QuadTo(control, to) => {
                // PDF has cubics only. That of a parabola has its controls two thirds of the way to the one.
                let [a, b] = [from, to].map(|end| end + control + control);
                content.cubic_to(a.x / 3.0, a.y / 3.0, b.x / 3.0, b.y / 3.0, to.x, to.y)
            }
            PathSegment::CubicTo(a, b, to) => content.cubic_to(a.x, a.y, b.x, b.y, to.x, to.y),
            PathSegment::Close => content.close_path(),
        };
        if let PathSegment::MoveTo(to)
        | PathSegment::LineTo(to)
        | PathSegment::QuadTo(_, to)
        | PathSegment::CubicTo(_, _, to) = segment
        {
            from = to;
        }
    }
    match pen {
        Pen::Fill | Pen::Tint => content.fill_nonzero(),
        Pen::Solid(_) | Pen::Dashed(_) => content.stroke(),
    };
}
