//! Cuts the period into pieces on which every `sign` keeps its value.
//!
//! The switches are taken from the innermost outward, so that each one's argument is analytic on the
//! pieces so far. A stretch is halved until the argument's series shows it to be free of zeros or
//! monotonic, and Newton's method then finds the zero.

use crate::MOST_EXPANSIONS;
use crate::number::Wide;
use crate::tape::{Id, Node, Sign, Tape, sign_of};

/// A fraction of the period that 32 digits hardly resolve. A thinner piece goes to its neighbour.
pub(crate) const THIN: f64 = 1e-28;
/// Enough terms to tell the size of a function and of its slope.
const TERMS: usize = 12;

/// A stretch of `t/T`, and the value of each `Sign` node on it.
#[derive(Clone)]
pub(crate) struct Piece {
    pub(crate) start: Wide,
    pub(crate) end: Wide,
    pub(crate) signs: Vec<(Id, Sign)>,
}

impl Piece {
    /// Whether rounding hides a sign here, over too short a time to matter to an `f64`.
    pub(crate) fn is_blurred_edge(&self) -> bool {
        (self.end - self.start).high < 1e-14 && self.signs.iter().any(|sign| sign.1.is_none())
    }

    pub(crate) fn enter(&self, tape: &mut Tape) {
        self.signs.iter().for_each(|&(id, sign)| tape.set(id, sign));
    }
}

/// The search along one piece for the signs of one argument.
struct Search<'a> {
    tape: &'a mut Tape,
    needed: &'a [Id],
    argument: Id,
    start: Wide,
    /// On a blurred edge, halving does not mend a rough series.
    is_blurred: bool,
    /// The end of each stretch of one sign.
    found: Vec<(Wide, Sign)>,
}

pub(crate) fn pieces(tape: &mut Tape) -> Vec<Piece> {
    let mut pieces = vec![Piece {
        start: Wide::ZERO,
        end: Wide::ONE,
        signs: Vec::new(),
    }];
    for id in 0..tape.nodes.len() {
        let Node::Sign(argument) = tape.nodes[id] else {
            continue;
        };
        let needed = tape.needed_for(&[argument]);
        for piece in std::mem::take(&mut pieces) {
            piece.enter(tape);
            let mut search = Search {
                tape,
                needed: &needed,
                argument,
                start: piece.start,
                is_blurred: piece.is_blurred_edge(),
                found: Vec::new(),
            };
            search.cover(piece.start, piece.end);
            let mut start = piece.start;
            let last = search.found.pop().and_then(|last| last.1);
            for (end, sign) in search.found.into_iter().chain([(piece.end, last)]) {
                let signs = [&piece.signs[..], &[(id, sign)]].concat();
                pieces.push(Piece { start, end, signs });
                start = end;
            }
        }
    }
    pieces
}

impl Search<'_> {
    fn record(&mut self, end: Wide, sign: Sign) {
        let reached = self.found.last().map_or(self.start, |last| last.0);
        match self.found.last_mut() {
            Some(last) if last.1 == sign => last.0 = end,
            _ if (end - reached).high > THIN => self.found.push((end, sign)),
            _ => {}
        }
    }

    /// The argument and its derivative.
    fn at(&mut self, time: Wide) -> (Wide, f64) {
        self.tape.expand(self.needed, time, THIN.into(), 2);
        let terms = self.tape.series[self.argument].terms();
        (terms[0], terms.get(1).map_or(0.0, |term| term.high / THIN))
    }

    fn cover(&mut self, start: Wide, end: Wide) {
        let half = (end - start) * 0.5;
        self.tape.expand(self.needed, start + half, half, TERMS);
        let a = &self.tape.series[self.argument];
        let (tail, change, noise) = (a.tail(TERMS), a.change(), a.noise);
        let settled = tail <= 0.05 * change;
        let mut slopes = (a.terms().iter().enumerate()).map(|(k, term)| k as f64 * term.high);
        let slope = slopes.nth(1).unwrap_or(0.0);
        let bend = slopes.map(f64::abs).sum::<f64>() + 2.0 * TERMS as f64 * tail;
        let is_hidden = if a.rough {
            self.is_blurred
        } else {
            a.size <= 3.0 * noise
        };
        if a.size + noise == 0.0 || settled && a.value().high.abs() > change + 4.0 * tail + noise {
            let sign = sign_of(a);
            self.record(end, sign);
        } else if is_hidden {
            self.record(end, None);
        } else if !a.rough && settled && bend < 0.8 * slope.abs() {
            let blur = noise * half.high / (slope.abs() - bend);
            self.cross(start, end, slope.signum(), blur);
        } else if half.high < THIN / 4.0 || self.tape.expansions > MOST_EXPANSIONS {
            self.record(end, None);
        } else {
            self.cover(start, start + half);
            self.cover(start + half, end);
        }
    }

    /// A stretch on which the argument times `rising` increases. Rounding moves its zero by `blur`.
    fn cross(&mut self, start: Wide, end: Wide, rising: f64, blur: f64) {
        let [first, last] = [start, end].map(|time| self.at(time));
        let zero = if first.0.high * rising >= 0.0 {
            start - first.0.high / first.1
        } else if last.0.high * rising <= 0.0 {
            end - last.0.high / last.1
        } else {
            self.zero_between(start, end, rising, blur)
        };
        let (before, after) = (Some(-rising as i8), Some(rising as i8));
        let mut reached = start;
        for (time, sign) in [(zero - blur, before), (zero + blur, None), (end, after)] {
            let time = if time < end { time } else { end };
            if time > reached {
                self.record(time, sign);
                reached = time;
            }
        }
    }

    fn zero_between(&mut self, mut low: Wide, mut high: Wide, rising: f64, blur: f64) -> Wide {
        let mut time = (low + high) * 0.5;
        // Bisection alone would be done by then.
        for _ in 0..110 {
            let (value, slope) = self.at(time);
            *(if value.high * rising < 0.0 {
                &mut low
            } else {
                &mut high
            }) = time;
            let shift = value.high / slope;
            time = time - shift;
            if shift.abs() <= blur {
                break;
            }
            if !(low <= time && time <= high) {
                time = (low + high) * 0.5;
            }
        }
        time
    }
}
