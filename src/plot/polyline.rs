//! A line of any length, cut to the frame and thinned to what the page can show.

use tiny_skia::PathBuilder;

use super::scene::{Frame, Point};

/// The width of the columns in which a line is thinned: a pixel of the usual PNG, or less.
const COLUMN: f64 = 0.5;

/// A place that is not finite breaks the line, and one alone between two breaks is a dot.
pub(super) fn add(path: &mut PathBuilder, places: &[Point], frame: Frame) {
    for piece in places.split(|(x, y)| !(x.is_finite() && y.is_finite())) {
        let column = |place: &Point| (place.0 / COLUMN).floor();
        let mut thinned: Vec<Point> = piece
            .chunk_by(|a, b| column(a) == column(b))
            .flat_map(outline)
            .collect();
        if let [alone] = thinned[..] {
            thinned.push(alone);
        }
        let mut pen = None;
        for (from, to) in thinned.windows(2).filter_map(|s| clip(s[0], s[1], frame)) {
            if pen != Some(from) {
                path.move_to(from.0 as f32, from.1 as f32);
            }
            path.line_to(to.0 as f32, to.1 as f32);
            pen = Some(to);
        }
    }
}

/// The first, lowest, highest and last of some points, in their order. Within one column of
/// pixels these draw the same line as all of them.
fn outline(points: &[Point]) -> Vec<Point> {
    let by_height = |&a: &usize, &b: &usize| points[a].1.total_cmp(&points[b].1);
    let all = 0..points.len();
    let mut kept = vec![
        all.clone().next(),
        all.clone().min_by(by_height),
        all.clone().max_by(by_height),
        points.len().checked_sub(1),
    ];
    kept.sort_unstable();
    kept.dedup();
    kept.into_iter().flatten().map(|i| points[i]).collect()
}

/// The part of a segment inside the frame, by Liang and Barsky's method.
fn clip(from: Point, to: Point, frame: Frame) -> Option<(Point, Point)> {
    if frame.holds(from) && frame.holds(to) {
        return Some((from, to));
    }
    let (dx, dy) = (to.0 - from.0, to.1 - from.1);
    let (mut enter, mut leave) = (0f64, 1f64);
    for (outward, room) in [
        (-dx, from.0 - frame.left),
        (dx, frame.right - from.0),
        (-dy, from.1 - frame.top),
        (dy, frame.bottom - from.1),
    ] {
        if outward < 0.0 {
            enter = enter.max(room / outward);
        } else if outward > 0.0 {
            leave = leave.min(room / outward);
        } else if room < 0.0 {
            return None;
        }
    }
    let at = |part: f64| (from.0 + part * dx, from.1 + part * dy);
    Some((at(enter), at(leave))).filter(|&(a, b)| enter < leave && frame.holds(a) && frame.holds(b))
}
