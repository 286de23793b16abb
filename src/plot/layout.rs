//! Where the title, the legend, the axes and the data go on the page.
//!
//! Lengths are in the page's units, of which it is usually 800 wide, and were chosen by eye.

use super::axis::{Axis, Span};
use super::heat_map::{Cells, Palette, draw_bar, viridis};
use super::scene::{Frame, Point, Rgb, Scene};
use super::shaded::shade;
use super::text::{INK, Text};
use super::ticks::{Tick, ticks};
use super::{Figure, Trace};

const MARGIN: f64 = 14.0;
const TICK_SIZE: f64 = 15.0;
const LABEL_SIZE: f64 = 17.0;
/// From the frame to the labels of its ticks.
const TICK_GAP: f64 = 9.0;
/// Taken by an axis's label.
const LABEL_ROOM: f64 = 30.0;
const BAR_GAP: f64 = 16.0;
const BAR_WIDTH: f64 = 18.0;
const GRID: Rgb = 0xe8eaed;
const MARK: Rgb = 0x5f6368;
/// A labelled tick is aimed at for so many units of the page's width and height...
const TICK_SPACING: [f64; 2] = [114.0, 86.0];
/// ...but at least so many are, since rounding the step may halve their number.
const LEAST_TICKS: usize = 4;
/// The fractions of an axis left free at each end, so that no marker is cut.
const FREE_ACROSS: f64 = 0.03;
const FREE_UP: f64 = 0.05;

pub(super) fn compose(figure: &Figure) -> Scene {
    let Figure {
        x,
        y,
        traces,
        shaded,
        size,
        ..
    } = figure;
    let map = figure.heat_map.as_ref();
    let cells = map.map(|map| [Cells::new(x, &map.xs), Cells::new(y, &map.ys)]);
    let spans = spans(figure, cells.as_ref());
    let ticks_up = ((size.height / TICK_SPACING[1]) as usize).max(LEAST_TICKS);
    let y_ticks = ticks(y.scale, spans[1], ticks_up);
    let bar = map.map(|map| (&map.bar, map.colours(), viridis as Palette));
    let bar = bar.or(shaded
        .as_ref()
        .map(|s| (&s.bar, s.colours(), shade as Palette)));
    let bar = bar.map(|(axis, span, palette)| (axis, ticks(axis.scale, span, ticks_up), palette));

    let mut scene = Scene {
        size: *size,
        ..Scene::default()
    };
    let left = (MARGIN + side_room(&y_ticks)).round();
    let bar_room = |(_, ticks, _): &(_, Vec<Tick>, _)| BAR_GAP + BAR_WIDTH + side_room(ticks);
    let right = (size.width - MARGIN - bar.as_ref().map_or(20.0, bar_room)).round();
    let below_title = title(&mut scene, &figure.title, left.midpoint(right));
    let frame = Frame {
        left,
        right,
        top: (legend(&mut scene, traces, (left, below_title), right - left) + 6.0).round(),
        bottom: (size.height - MARGIN - LABEL_ROOM - 20.0).round(),
    };
    let x_ticks = uncrowded_ticks(x, spans[0], frame.width(), size.width);

    match map.zip(cells) {
        Some((map, cells)) => map.draw(&mut scene, frame, &cells, spans),
        None => {
            for at in labelled(&x_ticks).map(|tick| tick.at) {
                scene.rule(frame.at(at, 0.0), &[frame.at(at, 1.0)], GRID);
            }
            for at in labelled(&y_ticks).map(|tick| tick.at) {
                scene.rule(frame.at(0.0, at), &[frame.at(1.0, at)], GRID);
            }
        }
    }
    for at in x
        .marks
        .iter()
        .map(|&mark| spans[0].fraction(x.coordinate(mark)))
    {
        scene.rule(frame.at(at, 0.0), &[frame.at(at, 1.0)], MARK);
    }
    border(&mut scene, frame);
    bottom_axis(&mut scene, frame, x, &x_ticks);
    side_axis(&mut scene, frame, y, &y_ticks, -1.0);
    if let Some((axis, ticks, palette)) = bar {
        let bar = Frame {
            left: right + BAR_GAP,
            right: right + BAR_GAP + BAR_WIDTH,
            ..frame
        };
        draw_bar(&mut scene, bar, palette);
        border(&mut scene, bar);
        side_axis(&mut scene, bar, axis, &ticks, 1.0);
    }
    let place = |point: Point| {
        let across = spans[0].fraction(x.coordinate(point.0));
        frame.at(across, spans[1].fraction(y.coordinate(point.1)))
    };
    if let Some(shaded) = shaded {
        shaded.draw(&mut scene, frame, place);
    }
    for (turn, trace) in traces.iter().enumerate() {
        let places: Vec<Point> = trace.points.iter().copied().map(place).collect();
        trace.draw(&mut scene, turn, frame, &places);
    }
    scene
}

/// Lines run from edge to edge and a heat map fills the frame; markers get a margin.
fn spans(figure: &Figure, cells: Option<&[Cells; 2]>) -> [Span; 2] {
    let Figure { x, y, traces, .. } = figure;
    if let Some([across, up]) = cells {
        return [(x, across), (y, up)]
            .map(|(axis, cells)| axis.span(cells.edges.iter().copied(), 0.0));
    }
    let pieces = || figure.shaded.iter().flat_map(|shaded| &shaded.pieces);
    let own = || traces.iter().flat_map(|trace| &trace.points);
    let points = || own().chain(pieces().flat_map(|piece| &piece.0));
    let only_lines = traces.iter().all(Trace::is_line);
    [
        x.span(
            points().map(|p| x.coordinate(p.0)),
            if only_lines { 0.0 } else { FREE_ACROSS },
        ),
        y.span(points().map(|p| y.coordinate(p.1)), FREE_UP),
    ]
}

fn labelled(ticks: &[Tick]) -> impl Iterator<Item = &Tick> {
    ticks.iter().filter(|tick| !tick.label.is_empty())
}

fn label_width(tick: &Tick) -> f64 {
    Text::new(&tick.label, TICK_SIZE).width()
}

fn side_room(ticks: &[Tick]) -> f64 {
    TICK_GAP + ticks.iter().map(label_width).fold(0.0, f64::max) + LABEL_ROOM
}

fn uncrowded_ticks(axis: &Axis, span: Span, length: f64, page: f64) -> Vec<Tick> {
    let apart = |(a, b): (&Tick, &Tick)| {
        (b.at - a.at) * length > label_width(a).midpoint(label_width(b)) + 16.0
    };
    (2..=((page / TICK_SPACING[0]) as usize).max(LEAST_TICKS))
        .rev()
        .map(|wanted| ticks(axis.scale, span, wanted))
        .find(|ticks| labelled(ticks).zip(labelled(ticks).skip(1)).all(apart))
        .unwrap_or_else(|| ticks(axis.scale, span, 1))
}

/// Returns the height at which it ends.
fn title(scene: &mut Scene, title: &str, centre: f64) -> f64 {
    let room = 2.0 * (centre.min(scene.size.width - centre) - MARGIN);
    let mut top = MARGIN;
    for (line, size) in title.lines().zip([18.0, 14.0]) {
        let text = Text::new(line, size).within(room);
        text.write(scene, (centre, top + size / 2.0), 0.5);
        top += size + 7.0;
    }
    top
}

/// In rows above the frame, where it hides no data. Returns the height at which it ends.
fn legend(scene: &mut Scene, traces: &[Trace], (left, top): Point, room: f64) -> f64 {
    const KEY: f64 = 26.0;
    const ROW: f64 = 22.0;
    // The legend takes about a quarter of the page at most.
    let most_rows = (scene.size.height / 4.0 / ROW).round();
    let (mut x, mut rows) = (f64::INFINITY, 0.0);
    for (turn, trace) in traces.iter().enumerate() {
        if trace.label.is_empty() || trace.points.is_empty() {
            continue;
        }
        let text = Text::new(&trace.label, TICK_SIZE).within(room - KEY - 7.0);
        let width = KEY + 7.0 + text.width();
        if x + width > left + room {
            if rows == most_rows {
                break;
            }
            (x, rows) = (left, rows + 1.0);
        }
        let y = top + (rows - 0.5) * ROW;
        let key = Frame {
            left: x,
            right: x + KEY,
            top: y,
            bottom: y,
        };
        let stops: &[f64] = if trace.is_line() { &[0.0, 1.0] } else { &[0.7] };
        let places: Vec<Point> = stops.iter().map(|&stop| key.at(stop, 0.0)).collect();
        trace.key().draw(scene, turn, key, &places);
        text.write(scene, (x + KEY + 7.0, y), 0.0);
        x += width + 20.0;
    }
    top + rows * ROW
}

fn border(scene: &mut Scene, frame: Frame) {
    let corners = [(1.0, 0.0), (1.0, 1.0), (0.0, 1.0), (0.0, 0.0)].map(|(x, y)| frame.at(x, y));
    scene.rule(corners[3], &corners, INK);
}

fn tick_length(tick: &Tick) -> f64 {
    if tick.label.is_empty() { 3.0 } else { 5.5 }
}

fn bottom_axis(scene: &mut Scene, frame: Frame, axis: &Axis, ticks: &[Tick]) {
    for tick in ticks {
        let (x, y) = frame.at(tick.at, 0.0);
        scene.rule((x, y), &[(x, y + tick_length(tick))], INK);
        let centre = x.min(scene.size.width - 2.0 - label_width(tick) / 2.0);
        Text::new(&tick.label, TICK_SIZE).write(scene, (centre, y + TICK_GAP + 7.0), 0.5);
    }
    let place = (
        frame.at(0.5, 0.0).0,
        scene.size.height - MARGIN - LABEL_SIZE / 2.0,
    );
    let label = Text::new(&axis.label, LABEL_SIZE).within(frame.width());
    label.write(scene, place, 0.5);
}

/// `outward` is −1 on the left of the frame and 1 on its right.
fn side_axis(scene: &mut Scene, frame: Frame, axis: &Axis, ticks: &[Tick], outward: f64) {
    let side = outward.max(0.0);
    for tick in ticks {
        let (x, y) = frame.at(side, tick.at);
        scene.rule((x, y), &[(x + outward * tick_length(tick), y)], INK);
        Text::new(&tick.label, TICK_SIZE).write(scene, (x + outward * TICK_GAP, y), 1.0 - side);
    }
    let (x, y) = frame.at(side, 0.5);
    let place = (x + outward * (side_room(ticks) - LABEL_SIZE / 2.0), y);
    let label = Text::new(&axis.label, LABEL_SIZE).within(frame.height());
    label.write_upward(scene, place);
}
