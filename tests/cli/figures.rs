//! `floquet::plot`, and what the commands draw with it.

use std::f64::consts::TAU;

use floquet::plot::{Axis, Figure, Size, Trace};
use tiny_skia::Pixmap;

use crate::program::{STATIC, Scratch, text};

const BLUE: &str = "stroke=\"#0072b2\"";
const RED: &str = "stroke=\"#d55e00\"";
const TINTED: &str = "fill-opacity=\"0.3\"";

fn axes() -> Figure {
    Figure::new(Axis::linear("x"), Axis::linear("y"))
}

fn drawn(model: &str, line: &str) -> String {
    let scratch = Scratch::new();
    scratch.run(model, &format!("{line} --plot a.svg"));
    scratch.read("a.svg")
}

fn blue_corners(svg: &str) -> Vec<(f64, f64)> {
    pieces(svg, BLUE).concat()
}

/// The corners of each unbroken piece of the last path that has `paint`.
fn pieces(svg: &str, paint: &str) -> Vec<Vec<(f64, f64)>> {
    let path = svg.lines().rfind(|line| line.contains(paint)).unwrap();
    let data = path.split('"').nth_back(1).unwrap().trim_end_matches('Z');
    let corner = |pair: &str| {
        let (x, y) = pair.split_once(' ').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    let piece = |piece: &str| piece.split('L').map(corner).collect();
    data.split('M').skip(1).map(piece).collect()
}

#[test]
fn text_stays_text() {
    let svg = axes().title("a < b & </text><script>\u{1}").svg();
    assert!(svg.contains(">a &lt; b &amp; &lt;/text&gt;&lt;script&gt; </text>"));
}

#[test]
fn a_long_line_is_thinned_and_keeps_its_spike() {
    let points = (0..200_000).map(|i| (f64::from(i), f64::from(i == 77_777)));
    let corners = blue_corners(&axes().trace(Trace::line(points)).svg());
    assert!(corners.len() < 4 * 1600);
    let raised = corners.iter().filter(|c| c.1 < corners[0].1 - 300.0);
    assert_eq!(raised.count(), 1);
}

#[test]
fn a_line_is_cut_at_a_fixed_range() {
    let figure = Figure::new(Axis::linear("x"), Axis::linear("y").range(0.0, 1.0));
    let draw =
        |points: [(f64, f64); 3]| blue_corners(&figure.clone().trace(Trace::line(points)).svg());
    let whole = draw([(0.0, 0.0), (1.0, 1.0), (2.0, 0.5)]);
    assert_eq!(
        draw([(0.0, 0.0), (0.0, 0.0), (2.0, 2.0)]).last(),
        Some(&whole[1])
    );
}

#[test]
fn a_heat_map_has_x_across_and_y_upward() {
    let values = [0.0, 0.0, 0.0, 1.0];
    let figure = axes().heat_map(Axis::linear("z"), &[2.0, 1.0], &[1.0, 2.0], &values);
    let image = Pixmap::decode_png(&figure.png()).unwrap();
    let colour = |x, y| image.pixel(x, y).map(|p| (p.red(), p.green(), p.blue()));
    let (viridis_low, viridis_high) = (Some((68, 1, 84)), Some((253, 231, 37)));
    assert_eq!(colour(400, 250), viridis_high);
    for (x, y) in [(1100, 250), (400, 750), (1100, 750)] {
        assert_eq!(colour(x, y), viridis_low);
    }
}

#[test]
fn any_numbers_give_a_finite_drawing() {
    let numbers = [
        0.0,
        5e-324,
        1.0,
        1.0 + 1e-12,
        -1e300,
        f64::MAX,
        f64::INFINITY,
        f64::NAN,
    ];
    for axis in [
        Axis::linear,
        Axis::whole,
        Axis::angle,
        Axis::log,
        Axis::exponent,
    ] {
        for (i, &a) in numbers.iter().enumerate() {
            for &b in &numbers[i..] {
                let svg = Figure::new(axis("x"), axis("y"))
                    .trace(Trace::line([(a, b), (b, a)]))
                    .trace(Trace::dots([(a, a), (b, b)]))
                    .svg();
                assert!(!svg.contains("NaN") && !svg.contains("inf"), "{a} {b}");
            }
        }
    }
}

#[test]
fn a_pdf_spells_its_title_through_its_own_table_of_letters() {
    let title = r"a) Tj \ (Δ 量";
    let pdf = axes().title(title).pdf();
    assert!(pdf.starts_with(b"%PDF-") && pdf.ends_with(b"%%EOF"));
    let starts = (8..pdf.len()).filter(|&at| pdf[..at].ends_with(b"\nstream\n"));
    let inflate = |at| miniz_oxide::inflate::decompress_to_vec_zlib(&pdf[at..]).unwrap();
    let streams: Vec<_> = starts.map(inflate).collect();
    let streams = String::from_utf8_lossy(&streams.concat()).into_owned();
    // The title is set first, so its letters get the first codes.
    let mut letters: Vec<char> = Vec::new();
    for letter in title.chars() {
        letters.extend((!letters.contains(&letter)).then_some(letter));
    }
    for (letter, code) in letters.into_iter().zip(1..) {
        assert!(streams.contains(&format!("<{code:04X}> <{:04X}>", u32::from(letter))));
    }
    assert!(!streams.contains(title));
}

#[test]
fn a_size_is_kept_in_every_format() {
    let sized = |size: &str| axes().size(size.parse().unwrap());
    for (size, pixels, svg, points) in [
        (
            "1201x333",
            (1201, 333),
            r#"width="1201" height="333""#,
            [900.75, 249.75],
        ),
        (
            "3x2in",
            (900, 600),
            r#"width="216pt" height="144pt""#,
            [216.0, 144.0],
        ),
        (
            "2.54cm X 127 mm",
            (300, 1500),
            r#"width="72pt" height="360pt""#,
            [72.0, 360.0],
        ),
    ] {
        let image = Pixmap::decode_png(&sized(size).png()).unwrap();
        assert_eq!((image.width(), image.height()), pixels);
        assert!(sized(size).svg().contains(svg), "{size}");
        let pdf = String::from_utf8_lossy(&sized(size).pdf()).into_owned();
        let sides = pdf
            .split("/MediaBox [0 0 ")
            .nth(1)
            .unwrap()
            .split([' ', ']']);
        for (side, expected) in sides.zip(points) {
            assert!(
                (side.parse::<f64>().unwrap() - expected).abs() < 1e-3,
                "{size}"
            );
        }
    }
    for size in [
        "", "800", "6x4", "1x2x3", "nanxnan", "-500x500", "9000x500", "8x6ft",
    ] {
        let refusal = size.parse::<Size>().unwrap_err().to_string();
        assert!(refusal.contains("8.6x6cm"), "{size}");
    }
}

#[test]
fn the_options_set_the_words_and_the_size() {
    let line = "spectrum a=1 T=1:2:9 --title <b>&c --xlabel -x --ylabel GHz --size 640x480";
    let svg = drawn(STATIC, line);
    for part in [
        ">&lt;b&gt;&amp;c<",
        ">-x<",
        ">GHz<",
        r#"width="640" height="480""#,
    ] {
        assert!(svg.contains(part), "{part}");
    }
    assert!(!svg.contains("period T") && !svg.contains(STATIC));

    let scratch = Scratch::new();
    let output = scratch.output(STATIC, "spectrum a=1 T=1:2:1e9 --plot a.pdf --size 6x4");
    assert_eq!(output.status.code(), Some(2));
    assert!(text(&output.stderr).contains("`6x4`") && scratch.names().is_empty());
}

#[test]
fn a_letter_that_the_font_lacks_gets_a_warning() {
    for (title, warns) in [("Δε/ħ", false), ("Δ量", true)] {
        let line = format!("spectrum a=1 T=1:2:9 --plot a.svg --title {title}");
        let output = Scratch::new().output(STATIC, &line);
        assert!(output.status.success());
        assert_eq!(text(&output.stderr).contains("the font has no `量`"), warns);
        assert_eq!(output.stderr.is_empty(), !warns);
    }
}

#[test]
fn only_the_fast_part_of_a_chirp_is_a_band() {
    // The line has x² cycles up to x, and the frame is about 700 wide: a swing is 3 wide at x = 3.
    let chirp = |end: f64| {
        let points = (0..40_000).map(|i| f64::from(i) * end / 40_000.0);
        let line = Trace::line(points.map(|x| (x, (TAU * x * x).sin())));
        axes().trace(line).svg()
    };
    assert!(!chirp(5.0).contains(TINTED));
    let svg = chirp(20.0);
    let (line, band) = (blue_corners(&svg), pieces(&svg, TINTED).concat());
    let top = line.iter().map(|c| c.1).fold(f64::MAX, f64::min);
    let bottom = line.iter().map(|c| c.1).fold(0.0, f64::max);
    assert!(
        band.iter()
            .all(|c| (c.1 - top).min(bottom - c.1).abs() < 1.0)
    );
    assert!((100.0..250.0).contains(&band[0].0) && band.iter().any(|c| c.0 > 760.0));
    assert!(line.iter().all(|c| c.0 <= band[0].0 || c.0 > 760.0));
}

#[test]
fn quasi_energies_stop_at_the_edge_of_the_zone_unless_they_are_tracked() {
    // The levels a ± 0.1 pass the edges at ½ and 1½ four times in all.
    let (model, line) = ("f0 = a; f3 = 0.1", "spectrum a=0:2:202 w=1");
    let svg = drawn(model, line);
    assert!(svg.contains("zone edge"));
    let lower_edge = pieces(&svg, "stroke-dasharray")[0][0].1;
    for colour in [BLUE, RED] {
        let pieces = pieces(&svg, colour);
        assert_eq!(pieces.len(), 5);
        let steps = pieces.iter().flat_map(|piece| piece.windows(2));
        assert!(
            steps
                .into_iter()
                .all(|s| (0.0..5.0).contains(&(s[0].1 - s[1].1)))
        );
    }
    assert!((0.0..5.0).contains(&(lower_edge - pieces(&svg, BLUE)[1][0].1)));
    let tracked = drawn(model, &format!("{line} --track"));
    assert!(tracked.contains(">b1<") && pieces(&tracked, BLUE).len() == 1);
}

#[test]
fn a_file_of_points_is_followed_as_a_path() {
    let scratch = Scratch::new();
    let draw = |points: &str| {
        scratch.write("points.csv", points);
        let line = "spectrum --points points.csv T=0.1 --show e2 --plot a.svg";
        scratch.run("f1 = a; f3 = b", line);
        scratch.read("a.svg")
    };
    // A triangle with the sides 3, 4 and 5, on which e2 is the distance from the first corner.
    let svg = draw("a,b\n0,0\n3,0\n3,4\n0,0\n");
    assert!(svg.contains("distance along the path in a, b"));
    let corners = blue_corners(&svg);
    let (start, width, height) = (
        corners[0],
        corners[3].0 - corners[0].0,
        corners[2].1 - corners[0].1,
    );
    for (corner, (x, y)) in corners
        .iter()
        .zip([(0.0, 0.0), (3.0, 3.0), (7.0, 5.0), (12.0, 0.0)])
    {
        assert!((12.0 * (corner.0 - start.0) / width - x).abs() < 1e-2);
        assert!((5.0 * (corner.1 - start.1) / height - y).abs() < 1e-2);
    }
    assert!(draw("a,b\n0,1\n1,0\n2,1\n").contains(">a</text>"));
}

#[test]
fn sticks_stand_at_the_energies_and_reach_the_weights() {
    // The lines of mode 2 lie at 0.1 + k, with the weights Jk(1)².
    let bessel = [0.7651977f64, 0.4400506, 0.1149035, 0.0195634];
    let sticks = pieces(&drawn("f3 = 0.1 + cos(w*t)", "sidebands w=1"), RED);
    assert_eq!(sticks.len(), 7);
    let height = |stick: &[(f64, f64)]| stick[0].1 - stick[1].1;
    let spacing = sticks[4][0].0 - sticks[3][0].0;
    for (stick, k) in sticks.iter().zip(-3i32..) {
        let expected = (bessel[k.unsigned_abs() as usize] / bessel[0]).powi(2);
        assert!((height(stick) / height(&sticks[3]) - expected).abs() < 1e-3);
        assert!((stick[0].0 - sticks[3][0].0 - f64::from(k) * spacing).abs() < 0.1);
    }
}

#[test]
fn lines_losses_pulses_and_derivatives_have_plots() {
    for (losses, line, words) in [
        ("", "transitions a=0:1:9 w=1 --operator sx", ">strength<"),
        (
            "jump(0.1*sm)",
            "steady a=0:1:9 w=1:2:9 --tolerance 1e-4",
            "<image",
        ),
        ("bath(sz, 1e-6)", "rates a=0.1:1:9:log w=1", ">10⁶<"),
        ("", "pulse a=1 w=1 t=0:9:9", ">p_jump<"),
        ("", "gaps a=0.1:2 w=1", ">a<"),
        (
            "",
            "spectrum a=0.1:0.9:9 w=1 --derivative a --show de2_da",
            ">de2_da<",
        ),
    ] {
        let svg = drawn(&format!("f1 = 0.2*cos(w*t); f3 = a; {losses}"), line);
        assert!(svg.contains(words), "{line}");
    }
}
