//! Where a line swings too fast for the page to show, the band that it fills.

use std::ops::Range;

use tiny_skia::PathBuilder;

use super::scene::{Frame, Point};

/// A smaller swing hides in the line's own width of 2 units.
const LEAST_SWING: f64 = 3.0;
/// The pace is judged over so many swings, so that a few sharp peaks stay a line.
const SWINGS: usize = 12;
/// A band begins where swings are narrower than the first length, and their strokes all but touch.
/// It lasts while they are narrower than the second, so that a wavering pace gives one band.
const SWING_WIDTHS: [f64; 2] = [3.0, 4.5];
/// Each corner of an edge is the farthest of so many turns, which evens out the luck of sampling...
const TURNS_PER_CORNER: usize = 8;
/// ...or of as many as lie within these widths: a pixel or two, and what still follows a bend.
const CORNER_WIDTHS: [f64; 2] = [2.0, 12.0];

pub(super) struct Band {
    /// The places that it stands for.
    pub(super) places: Range<usize>,
    /// Both run from the first of those to the last.
    pub(super) edges: [Vec<Point>; 2],
}

/// In order. Only the graph of a function has any.
pub(super) fn bands(places: &[Point]) -> Vec<Band> {
    let across = || places.iter().map(|p| p.0).filter(|x| x.is_finite());
    if !across().is_sorted() && !across().rev().is_sorted() {
        return Vec::new();
    }
    let turns = turns(places);
    let width = |window: &[usize]| (places[window[SWINGS]].0 - places[window[0]].0).abs();
    let paces = turns.windows(SWINGS + 1).map(|w| width(w) / SWINGS as f64);
    let paces: Vec<(usize, f64)> = paces.enumerate().collect();
    let mut runs: Vec<Range<usize>> = Vec::new();
    for run in paces.split(|pace| pace.1 >= SWING_WIDTHS[1]) {
        if run.iter().any(|pace| pace.1 < SWING_WIDTHS[0]) {
            let (start, end) = (run[0].0, run[0].0 + run.len() + SWINGS);
            match runs.last_mut() {
                Some(last) if last.end >= start => last.end = end,
                _ => runs.push(start..end),
            }
        }
    }
    let band = |run: Range<usize>| Band::through(places, &turns[run]);
    runs.into_iter().map(band).collect()
}

/// The places at which the line turns back by a visible swing.
fn turns(places: &[Point]) -> Vec<usize> {
    let mut finite = (0..places.len()).filter(|&i| (places[i].0 + places[i].1).is_finite());
    let (mut turns, mut farthest, mut heading) = (Vec::new(), finite.next().unwrap_or(0), 1.0);
    for i in finite {
        let advance = heading * (places[i].1 - places[farthest].1);
        if advance < -LEAST_SWING {
            turns.push(farthest);
            (farthest, heading) = (i, -heading);
        } else if advance > 0.0 {
            farthest = i;
        }
    }
    turns
}

impl Band {
    fn through(places: &[Point], turns: &[usize]) -> Band {
        let (first, last) = (turns[0], turns[turns.len() - 1]);
        let (mut edges, mut rest) = ([Vec::new(), Vec::new()], turns);
        while !rest.is_empty() {
            let [least, most] = CORNER_WIDTHS.map(|width| {
                rest.partition_point(|&i| (places[i].0 - places[rest[0]].0).abs() < width)
            });
            // Each group needs a peak and a trough.
            let count = TURNS_PER_CORNER.clamp(least, most).max(2);
            let is_last = rest.len() < count + 2;
            let group;
            (group, rest) = rest.split_at(if is_last { rest.len() } else { count });
            let group = group.iter().map(|&i| places[i]);
            edges[0].extend(group.clone().min_by(|a, b| a.1.total_cmp(&b.1)));
            edges[1].extend(group.max_by(|a, b| a.1.total_cmp(&b.1)));
        }
        for edge in &mut edges {
            edge.insert(0, (places[first].0, edge[0].1));
            edge.push((places[last].0, edge[edge.len() - 1].1));
        }
        Band {
            places: first..last,
            edges,
        }
    }

    /// What lies between the edges and within the frame.
    pub(super) fn area(&self, frame: Frame) -> PathBuilder {
        let mut path = PathBuilder::new();
        for &(x, y) in self.edges[0].iter().chain(self.edges[1].iter().rev()) {
            let x = x.max(frame.left).min(frame.right) as f32;
            let y = y.max(frame.top).min(frame.bottom) as f32;
            if path.is_empty() {
                path.move_to(x, y);
            } else {
                path.line_to(x, y);
            }
        }
        path.close();
        path
    }
}
