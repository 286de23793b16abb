//! Tells the extrema of the gap from noise: it must come back from one by more than its error.

use super::extrema::{Minimum, Point};

/// With a larger error of `d`, as across a jump of an amplitude, a fit says nothing: `d` is at most π/2.
const USELESS_ERROR: f64 = 0.25;

/// The farthest that the gap has gone in one direction since it last turned.
struct Record {
    /// +1 for the widest gap, −1 for the narrowest.
    sign: f64,
    point: Point,
    /// The most that the true `sign · d/T` can have been.
    upper_bound: f64,
}

/// `sign · d/T`, and a bound on its error.
fn signed_gap(sign: f64, point: &Point) -> [f64; 2] {
    [sign * point.distance, point.error()].map(|angle| angle / point.period())
}

impl Record {
    fn new(sign: f64, point: &Point) -> Record {
        let [value, error] = signed_gap(sign, point);
        Record {
            sign,
            point: point.clone(),
            upper_bound: value + error,
        }
    }

    /// Takes in the next point, and tells whether the gap is sure to have come back.
    fn is_ended_by(&mut self, point: &Point) -> bool {
        let [value, error] = signed_gap(self.sign, point);
        let [record, record_error] = signed_gap(self.sign, &self.point);
        self.upper_bound = self.upper_bound.max(value + error);
        if value > record {
            self.point = point.clone();
        }
        value + error < record - record_error
    }
}

#[derive(Default)]
pub(super) struct Turns {
    /// Both directions until the gap has first moved, and then the one that it moves in.
    records: Vec<Record>,
    /// The place of the last turn, once there has been one or the gap has left its first value.
    last: Option<f64>,
}

impl Turns {
    /// Takes the points in order of place, and gives the resonance that this one confirms.
    pub(super) fn pass(&mut self, point: Point) -> Option<Minimum> {
        if point.error() > USELESS_ERROR {
            *self = Turns::default();
            return None;
        }
        if self.records.is_empty() {
            self.records = vec![Record::new(1.0, &point), Record::new(-1.0, &point)];
        }
        let ended = (self.records.iter_mut()).position(|record| record.is_ended_by(&point))?;
        let record = self.records.swap_remove(ended);
        self.records = vec![Record::new(-record.sign, &point)];
        let (least, period) = (&record.point, record.point.period());
        let before = self.last.replace(least.place())?;
        (record.sign < 0.0).then(|| {
            let error = (record.upper_bound * period + least.distance).max(least.error());
            least.minimum([before, point.place()], error)
        })
    }
}
