//! A scene as SVG.

use base64::prelude::{BASE64_STANDARD, Engine};
use tiny_skia::{Path, PathSegment};

use super::png;
use super::scene::{DASHES, Pen, Scene, Shape, TINT, UNSEEN, Words};
use super::text::INK;

pub(super) fn render(scene: &Scene) -> String {
    let shapes: String = scene.shapes.iter().map(|s| element(s) + "\n").collect();
    let (scale, unit) = scene.size.svg_unit;
    let sides = [scene.size.width, scene.size.height];
    let rounded = |length: f64| (length / UNSEEN).round() / UNSEEN.recip();
    let [width, height] = sides.map(rounded);
    let [wide, high] = sides.map(|side| rounded(side * scale));
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{wide}{unit}" height="{high}{unit}" viewBox="0 0 {width} {height}" stroke-linecap="round" stroke-linejoin="round" font-family="DejaVu Sans, Verdana, sans-serif">
<rect width="{width}" height="{height}" fill="#ffffff"/>
{shapes}</svg>
"##
    )
}

fn element(shape: &Shape) -> String {
    match shape {
        Shape::Path(path, colour, pen) => {
            let stroke =
                |width| format!(r##"fill="none" stroke="#{colour:06x}" stroke-width="{width}""##);
            let paint = match *pen {
                Pen::Fill => format!(r##"fill="#{colour:06x}""##),
                Pen::Tint => format!(r##"fill="#{colour:06x}" fill-opacity="{TINT}""##),
                Pen::Solid(width) => stroke(width),
                Pen::Dashed(width) => {
                    let [dash, gap] = DASHES.map(|length| length * width);
                    format!(r#"{} stroke-dasharray="{dash:.2} {gap:.2}""#, stroke(width))
                }
            };
            format!(r#"<path {paint} d="{}"/>"#, path_data(path))
        }
        // The outline needs no font. The unseen text over it is for searching and for screen readers.
        Shape::Words(Words {
            outline,
            text,
            start: (x, y),
            size,
            upward,
        }) => {
            let turn = if *upward { " rotate(-90)" } else { "" };
            let text = text
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;");
            format!(
                r##"<path fill="#{INK:06x}" d="{}"/>
<text transform="translate({x:.2} {y:.2}){turn}" font-size="{size:.1}" fill-opacity="0">{text}</text>"##,
                path_data(outline)
            )
        }
        Shape::Raster(raster, frame) => format!(
            r#"<image x="{}" y="{}" width="{}" height="{}" xlink:href="data:image/png;base64,{}"/>"#,
            frame.left,
            frame.top,
            frame.width(),
            frame.height(),
            BASE64_STANDARD.encode(png::encode(raster))
        ),
    }
}

fn path_data(path: &Path) -> String {
    let pair = |point: tiny_skia::Point| format!("{:.2} {:.2}", point.x, point.y);
    let command = |segment| match segment {
        PathSegment::MoveTo(to) => format!("M{}", pair(to)),
        PathSegment::LineTo(to) => format!("L{}", pair(to)),
        PathSegment::QuadTo(a, to) => format!("Q{} {}", pair(a), pair(to)),
        PathSegment::CubicTo(a, b, to) => format!("C{} {} {}", pair(a), pair(b), pair(to)),
        PathSegment::Close => "Z".to_owned(),
    };
    path.segments().map(command).collect()
}
