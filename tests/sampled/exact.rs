//! A sampled drive in double-double arithmetic: the referee solves one segment at a time.

use floquet::Interpolation;
use referee::{Estimate, Problem, Quaternion, Wide, product};

/// A model with `wave(t)` and its samples, as two columns.
#[derive(Debug)]
pub struct Exact {
    pub model: String,
    pub times: Vec<f64>,
    pub values: Vec<f64>,
    pub interpolation: Interpolation,
}

/// Gauss–Jordan elimination of rows that end in their right-hand side.
fn solved(mut rows: Vec<Vec<Wide>>) -> Vec<Wide> {
    let count = rows.len();
    for column in 0..count {
        let size = |row: &usize| rows[*row][column].high.abs();
        let best = (column..count).max_by(|a, b| size(a).total_cmp(&size(b)));
        rows.swap(column, best.unwrap());
        let pivot = rows[column].clone();
        for row in (0..count).filter(|&row| row != column) {
            let factor = rows[row][column] / pivot[column];
            (rows[row].iter_mut().zip(&pivot)).for_each(|(own, &it)| *own = *own - it * factor);
        }
    }
    (0..count).map(|k| rows[k][count] / rows[k][k]).collect()
}

impl Exact {
    /// The row at which each segment starts, and its polynomial in the share of it that has passed.
    fn segments(&self) -> Vec<(usize, [Wide; 4])> {
        let (times, values, last) = (&self.times, &self.values, self.times.len() - 1);
        let starts: Vec<usize> = (0..last).filter(|&k| times[k] < times[k + 1]).collect();
        let count = starts.len();
        let width = |k: usize| Wide::from(times[starts[k] + 1]) - times[starts[k]];
        let rise = |k: usize| Wide::from(values[starts[k] + 1]) - values[starts[k]];
        let next = |k: usize| {
            let after = (k + 1) % count;
            let wraps = starts[k] + 1 == last && starts[after] == 0 && values[0] == values[last];
            (wraps || starts[k] + 1 == starts[after]).then_some(after)
        };
        let before = |k: usize| (0..count).find(|&other| next(other) == Some(k));

        // The unknowns are the second and third coefficient of each segment. The first follows from its rise.
        let mut rows = Vec::new();
        let mut equate = |order: usize, a: usize, b: Option<usize>| {
            let mut row = vec![Wide::from(0.0); 2 * count + 1];
            let sides = [(Some(a), 1.0, 1.0), (b, 0.0, -1.0)];
            for (k, x, sign) in sides.into_iter().filter_map(|(k, x, s)| Some((k?, x, s))) {
                let scale = (0..order).fold(Wide::from(sign), |scale, _| scale / width(k));
                let weights = [[2.0 * x - 1.0, 3.0 * x - 1.0], [2.0, 6.0 * x], [0.0, 6.0]];
                for (place, weight) in (2 * k..).zip(weights[order - 1]) {
                    row[place] = row[place] + scale * weight;
                }
                row[2 * count] = row[2 * count] - scale * rise(k) * f64::from(order == 1);
            }
            rows.push(row);
        };
        for k in 0..count {
            match (before(k), next(k)) {
                (None, None) => [2, 3].into_iter().for_each(|order| equate(order, k, None)),
                (None, Some(other)) | (Some(other), None) => {
                    let is_long = before(other).and(next(other)).is_some();
                    equate(3, k, is_long.then_some(other));
                }
                _ => {}
            }
            if next(k).is_some() {
                [1, 2]
                    .into_iter()
                    .for_each(|order| equate(order, k, next(k)));
            }
        }
        let curved = solved(rows);
        let segment = |k: usize| {
            let (value, zero) = (Wide::from(values[starts[k]]), Wide::from(0.0));
            let [square, cube] = [curved[2 * k], curved[2 * k + 1]];
            match self.interpolation {
                Interpolation::Hold => [value, zero, zero, zero],
                Interpolation::Linear => [value, rise(k), zero, zero],
                _ => [value, rise(k) - square - cube, square, cube],
            }
        };
        (0..count).map(|k| (starts[k], segment(k))).collect()
    }

    /// `U(time, 0)` within the first period, with `bias` added to `f3`.
    pub fn propagator(&self, period: f64, time: f64, bias: f64) -> Estimate<Quaternion> {
        let model = (self.model.replace("wave(t)", "sample")).replace("w*t", "angle");
        let model = format!(
            "x = t/(a4 + b4); angle = 2*pi*(a5 + b5 + t)/whole; \
             sample = a0 + b0 + x*(a1 + b1 + x*(a2 + b2 + x*(a3 + b3))); {model} + bias"
        );
        let since = |row: usize| Wide::from(self.times[row]) - self.times[0];
        let at = |row: usize| since(row) / since(self.times.len() - 1) * period;
        let mut total = Estimate {
            value: [1.0, 0.0, 0.0, 0.0].map(Wide::from),
            uncertainty: 0.0,
        };
        for (row, [c0, c1, c2, c3]) in self.segments() {
            let (start, width) = (at(row), at(row + 1) - at(row));
            let left = Wide::from(time) - start;
            if left.high <= 0.0 {
                break;
            }
            let mut parameters = vec![("whole", period), ("bias", bias)];
            let names = ["a0 b0", "a1 b1", "a2 b2", "a3 b3", "a4 b4", "a5 b5"];
            for (names, number) in names.into_iter().zip([c0, c1, c2, c3, width, start]) {
                parameters.extend(names.split(' ').zip([number.high, number.low]));
            }
            let problem = Problem {
                model: &model,
                parameters: &parameters,
                hbar: 1.0,
                period: if left < width { left } else { width },
            };
            let own = problem
                .flow(if bias == 0.0 { 1e-22 } else { 1e-28 })
                .whole();
            total.value = product(own.value, total.value);
            total.uncertainty += own.uncertainty;
        }
        total
    }

    /// Shirley's formula for the mean probability of a flip, `(1 − (∂θ/∂(bias T))²)/2`.
    pub fn average(&self, period: f64) -> Estimate<f64> {
        const STEP: f64 = 1e-9;
        let [above, below] =
            [STEP, -STEP].map(|step| self.propagator(period, period, step / period));
        let change = (above.value[0] - below.value[0]) / (2.0 * (STEP / period)) / period;
        let cosine = (above.value[0] + below.value[0]) * 0.5;
        let square = Wide::from(1.0) - cosine * cosine;
        Estimate {
            value: ((Wide::from(1.0) - change * change / square) * 0.5).high,
            uncertainty: 1e-16 + (above.uncertainty / STEP + STEP * STEP) / square.high,
        }
    }
}
