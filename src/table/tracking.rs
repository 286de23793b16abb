//! The option `track`: the columns `b1 b2`, filled in as the rows pass in order.

use std::f64::consts::TAU;

use super::settings::{Form, Setting};
use super::{Call, Column, Dimension, Role, Rows, Table};
use crate::{Error, Propagator, Tracker};

pub(super) const TRACK: Setting = Setting {
    name: "track",
    placeholder: "",
    help: "Add b1 and b2, the quasi-energies unfolded and continued along the last swept name",
    form: Form::Flag,
};

/// What is carried from one chunk to the next.
pub(super) struct Tracking<'a> {
    table: &'a Table,
    /// How many points a line has.
    len: usize,
    /// The names that change along it.
    moving: Vec<&'a Dimension>,
    tracker: Tracker,
    /// Their values in the last row, and the length of the path to there.
    last: Vec<f64>,
    distance: f64,
}

impl Table {
    pub(super) fn tracks(&self) -> bool {
        self.settings.get(&TRACK) == Some(true)
    }

    pub(super) fn tracking(&self) -> Result<Option<Tracking<'_>>, Error> {
        if !self.tracks() {
            return Ok(None);
        }
        let moving = self
            .grid
            .swept()
            .filter(|d| d.stride == 1 && d.values.len() > 1);
        let moving: Vec<_> = moving.collect();
        if moving.iter().any(|d| d.role == Role::Hbar) {
            let fault = "`track` follows the last swept name, which cannot be hbar; sweep another name after it";
            return Err(Error::InvalidArgument(fault.to_owned()));
        }
        Ok(Some(Tracking {
            table: self,
            len: *self.grid.shape.iter().rfind(|&&len| len > 1).unwrap_or(&1),
            last: vec![0.0; moving.len()],
            moving,
            tracker: Tracker::new(1.0),
            distance: 0.0,
        }))
    }
}

impl Call<'_> {
    /// What `track` needs of these points, if it is asked for.
    pub(super) fn propagator_to_follow(&self) -> Result<Option<Propagator>, Error> {
        let solve = || {
            self.model
                .propagator(&self.parameters(), &self.periods(), &self.options)
        };
        self.table.tracks().then(solve).transpose()
    }
}

impl Tracking<'_> {
    /// The swept value or, where several names vary together, the length of their path.
    fn position(&mut self, values: impl Iterator<Item = f64>) -> f64 {
        let steps = (self.last.iter_mut().zip(values))
            .map(|(last, value)| value - std::mem::replace(last, value));
        self.distance += steps.fold(0.0, f64::hypot);
        match self.last[..] {
            [only] => only,
            _ => self.distance,
        }
    }

    pub(super) fn follow(&mut self, rows: &mut Rows) {
        let (table, first) = (self.table, rows.points.at(0));
        let place = |name| table.place(name).expect("`spectrum` has the column");
        let propagators = std::mem::take(&mut rows.propagators);
        let mut sources = vec![(0, 0); rows.points.len()];
        for (call, (points, _)) in propagators.iter().enumerate() {
            (points.iter().zip(0..)).for_each(|(point, row)| sources[point - first] = (call, row));
        }
        let moving: Vec<_> = self.moving.iter().map(|d| d.along(&rows.points)).collect();
        let [period, e1, e2] = ["T", "e1", "e2"].map(|name| rows.columns[place(name)].reals());
        let mut branches = Vec::with_capacity(sources.len());
        for (row, (call, own_row)) in sources.into_iter().enumerate() {
            let (points, found) = &propagators[call];
            let hbar = table.grid.hbar(points.at(0));
            if (first + row) % self.len == 0 {
                (self.tracker, self.distance) = (Tracker::new(hbar), 0.0);
            }
            let position = self.position(moving.iter().map(|values| values[row]));
            let followed = self.tracker.follow(found, own_row, position);
            branches.push(printed(
                followed,
                [e1[row], e2[row]],
                TAU * hbar / period[row],
            ));
        }
        let b1 = place("b1");
        rows.columns
            .splice(b1..b1 + 2, Column::components(&branches));
    }
}

/// The branches as the printed `energies` plus whole zones, from which they differ within the error.
fn printed(branches: [f64; 2], energies @ [e1, e2]: [f64; 2], zone: f64) -> [f64; 2] {
    let shift = |e: [f64; 2]| [0, 1].map(|n| e[n] + zone * ((branches[n] - e[n]) / zone).round());
    let miss = |b: [f64; 2]| (b[0] - branches[0]).abs() + (b[1] - branches[1]).abs();
    let (kept, swapped) = (shift(energies), shift([e2, e1]));
    if miss(swapped) < miss(kept) {
        swapped
    } else {
        kept
    }
}
