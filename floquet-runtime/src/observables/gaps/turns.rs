//! Tells the turns of `θ` from noise: it must come back from an extremum by more than its error.

use std::f64::consts::FRAC_PI_2;

use super::extrema::{Minimum, Point};

/// The farthest that `θ` has gone in one direction since it last turned.
struct Record {
    /// +1 for the highest `θ`, −1 for the lowest.
    sign: f64,
    point: Point,
    /// The most that the true `sign · θ` can have been.
    reach: f64,
}

impl Record {
    fn new(sign: f64, point: &Point) -> Record {
        Record {
            sign,
            point: point.clone(),
            reach: sign * point.theta + point.error(),
        }
    }

    fn height(&self) -> f64 {
        self.sign * self.point.theta
    }

    /// Takes in the next point, and tells whether `θ` is sure to have come back.
    fn is_left_by(&mut self, point: &Point) -> bool {
        let height = self.sign * point.theta;
        self.reach = self.reach.max(height + point.error());
        if height > self.height() {
            self.point = point.clone();
        }
        height + point.error() < self.height() - self.point.error()
    }
}

#[derive(Default)]
pub(super) struct Turns {
    /// Both directions until `θ` has first moved, and then the one that it moves in.
    records: Vec<Record>,
    /// The period of the last turn, once there has been one or `θ` has left its start.
    last: Option<f64>,
}

impl Turns {
    /// Takes the points in order of period, and gives the resonance that this one confirms.
    pub(super) fn pass(&mut self, point: Point) -> Option<Minimum> {
        // Nothing is known of θ across a jump of an amplitude.
        if point.error() > 0.25 {
            *self = Turns::default();
            return None;
        }
        if self.records.is_empty() {
            self.records = vec![Record::new(1.0, &point), Record::new(-1.0, &point)];
        }
        let left = (self.records.iter_mut()).position(|record| record.is_left_by(&point))?;
        let record = self.records.swap_remove(left);
        self.records = vec![Record::new(-record.sign, &point)];
        let before = self.last.replace(record.point.period())?;
        // A highest θ below π/2, or a lowest above, is a maximum of the distance.
        (record.sign * (record.point.theta - FRAC_PI_2) > 0.0).then(|| {
            let error = (record.reach - record.height()).max(record.point.error());
            record.point.minimum([before, point.period()], error)
        })
    }
}
