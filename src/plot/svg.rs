//! A scene as SVG.

use base64::prelude::{BASE64_STANDARD, Engine};
use tiny_skia::{Path, PathSegment};

use super::png;
use super::scene::{DASHES, Pen, Scene, Shape, WIDTH};

pub(super) fn render(scene: &Scene) -> String {
    let shapes: String = scene.shapes.iter().map(|s| element(s) + "\n").collect();
    let height = scene.height;
    format!(
        r##"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" stroke-linecap="round" stroke-linejoin="round" font-family="DejaVu Sans, Verdana, sans-serif">
<rect width="{WIDTH}" height="{height}" fill="#ffffff"/>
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
                Pen::Solid(width) => stroke(width),
                Pen::Dashed(width) => {
                    let [dash, gap] = DASHES.map(|length| length * width);
                    format!(r#"{} stroke-dasharray="{dash:.2} {gap:.2}""#, stroke(width))
                }
            };
            format!(r#"<path {paint} d="{}"/>"#, path_data(path))
        }
        Shape::Words {
            text,
            start: (x, y),
            size,
            upward,
        } => {
            let turn = if *upward { " rotate(-90)" } else { "" };
            let text = text
                .replace('&', "&amp;")
                .replace('<', "&lt;")
                .replace('>', "&gt;");
            format!(
                r#"<text transform="translate({x:.2} {y:.2}){turn}" font-size="{size:.1}" fill-opacity="0">{text}</text>"#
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
