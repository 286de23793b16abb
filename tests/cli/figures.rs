//! `floquet::plot`.

use floquet::plot::{Axis, Figure, Trace};
use tiny_skia::Pixmap;

fn axes() -> Figure {
    Figure::new(Axis::linear("x"), Axis::linear("y"))
}

/// The corners of the first blue path.
fn blue_corners(svg: &str) -> Vec<(f64, f64)> {
    let path = svg.lines().find(|line| line.contains("#0072b2")).unwrap();
    let data = path.split('"').nth_back(1).unwrap();
    let corner = |pair: &str| {
        let (x, y) = pair.split_once(' ').unwrap();
        (x.parse().unwrap(), y.parse().unwrap())
    };
    data.split(['M', 'L']).skip(1).map(corner).collect()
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
