//! The rows that a point is solved among: none, a sweep, a rectangular map or scattered points.

use super::trial::Trial;

pub const FEWEST_ROWS: f64 = 3.0;
/// The last of the shapes of a company.
pub const SCATTERED: u32 = 7;

/// A parameter's place, or `None` for the period, and its values.
type Axis = (Option<usize>, Vec<f64>);

pub struct Rows {
    /// `alone`, `sweep`, `map` or `rows`.
    pub name: &'static str,
    /// The parameters of each row, one row after another.
    pub values: Vec<f64>,
    pub periods: Vec<f64>,
    /// The row that is the trial's own point.
    pub own: usize,
    /// Whether the parameters differ from row to row.
    pub is_map: bool,
    axes: Vec<Axis>,
}

impl Rows {
    /// Whether most of them were read off a series or an interpolant.
    pub fn are_read_off(&self, work: floquet::Work) -> bool {
        2 * work.evaluations > self.periods.len() as u64
    }
}

impl Trial<'_> {
    pub fn alone(&self) -> Rows {
        Rows {
            name: "alone",
            values: self.hamiltonian.values().to_vec(),
            periods: vec![self.drive.period],
            own: 0,
            is_map: false,
            axes: Vec::new(),
        }
    }

    /// Up to about `most` rows.
    pub fn company(&mut self, most: f64) -> Rows {
        let count = FEWEST_ROWS * (most / FEWEST_ROWS).powf(self.random.rng.f64().sqrt());
        let shape = self.random.rng.u32(..=SCATTERED);
        self.company_of(count, shape)
    }

    /// About `count` rows, in one of the shapes up to [`SCATTERED`].
    pub fn company_of(&mut self, count: f64, shape: u32) -> Rows {
        let (mut rows, random) = (self.alone(), &mut self.random);
        let names = self.hamiltonian.model().parameters();
        let is_free = |&n: &usize| {
            matches!(self.drive.kind, "hard" | "waveform") || names[n].starts_with('a')
        };
        let mut free: Vec<_> = (0..names.len()).filter(is_free).map(Some).collect();
        random.rng.shuffle(&mut free);
        let (name, mut varied) = match shape {
            0..3 => ("sweep", vec![None]),
            3 => ("map", vec![free[0]]),
            4 => ("map", vec![free[0], None]),
            5..SCATTERED => ("map", vec![free[0], free.get(1).copied().flatten()]),
            _ => ("rows", vec![free[0], free.get(1).copied().flatten()]),
        };
        // Rows that differ in three ways share nothing.
        if name == "rows" && random.rng.bool() {
            varied.extend(free.get(2).copied().or(free.get(1).map(|_| None)));
        }
        let (point, period) = (std::mem::take(&mut rows.values), rows.periods.remove(0));
        let length = if name == "rows" {
            count
        } else {
            count.powf(1.0 / varied.len() as f64)
        };
        let mut length = length.ceil() as usize;
        let mut place = random.rng.usize(..length);
        for &which in &varied {
            if name != "rows" {
                length += random.rng.usize(..2);
                place = random.rng.usize(..length);
            }
            // Each value keeps its sign, so that the model stays valid.
            let (own, span) = (
                which.map_or(period, |n| point[n]),
                random.decades(-2.5, -0.02),
            );
            let mut values: Vec<f64> = (0..length)
                .map(|n| match name {
                    "rows" => random.between(-1.0, 1.0),
                    _ => (n as f64 - place as f64) / length as f64,
                })
                .map(|offset| own * (1.0 + span * offset))
                .collect();
            values[place] = own;
            rows.own = if name == "rows" {
                place
            } else {
                rows.own * length + place
            };
            rows.axes.push((which, values));
        }
        let total = rows.axes.iter().map(|axis| axis.1.len()).product();
        for row in 0..if name == "rows" { length } else { total } {
            let (mut values, mut period, mut rest) = (point.clone(), period, row);
            for (which, along) in rows.axes.iter().rev() {
                *which.map_or(&mut period, |n| &mut values[n]) = along[rest % along.len()];
                rest /= if name == "rows" { 1 } else { along.len() };
            }
            rows.values.extend(values);
            rows.periods.push(period);
        }
        Rows {
            name,
            is_map: name != "sweep",
            ..rows
        }
    }

    /// The model and the values of `rows`, as the command line takes them.
    pub fn arguments(&self, rows: &Rows) -> String {
        let names = self.hamiltonian.model().parameters();
        let own = self
            .hamiltonian
            .values()
            .iter()
            .enumerate()
            .map(|(n, &x)| (Some(n), x));
        let fixed = own
            .chain([(None, self.drive.period)])
            .map(|(which, x)| (which, vec![x]));
        let fixed = fixed.filter(|axis| rows.axes.iter().all(|varied| varied.0 != axis.0));
        let mut line = format!("'{}' hbar={:?}", self.drive.text, self.drive.hbar);
        for (which, values) in fixed.chain(rows.axes.iter().cloned()) {
            let values: Vec<_> = values.iter().map(|value| format!("{value:?}")).collect();
            line += &format!(" {}={}", which.map_or("T", |n| names[n]), values.join(","));
        }
        line
    }
}
