//! Maps that are interpolated: their rows against the referee, their costs and their refusals.

use floquet::{Error, Method, Model, Options};
use referee::Problem;

use crate::truth::judge;
use crate::{assert_none, evenly};

const BIASED: &str = "f1 = 0.2; f3 = p + a*cos(w*t)";

/// A model in `p` and `a`, and a value of each of them and of `T` for every row.
struct Map {
    model: Model,
    rows: Vec<[f64; 3]>,
}

/// The columns that vary, the fastest first, each with its range and its number of values.
type Shape<'a> = &'a [(usize, f64, f64, usize)];

impl Map {
    fn grid(text: &str, point: [f64; 3], shape: Shape<'_>) -> Map {
        let mut rows = vec![point];
        for &(column, low, high, count) in shape {
            let copy = |value| {
                rows.clone().into_iter().map(move |mut row| {
                    row[column] = value;
                    row
                })
            };
            rows = evenly(low, high, count)
                .into_iter()
                .flat_map(copy)
                .collect();
        }
        let model = floquet::compile(text).unwrap();
        Map { model, rows }
    }

    fn named(&self, row: usize) -> Vec<(&str, f64)> {
        let value = |name| (name, self.rows[row][usize::from(name == "a")]);
        self.model.parameters().into_iter().map(value).collect()
    }

    fn input(&self) -> (Vec<f64>, Vec<f64>) {
        let values = (0..self.rows.len()).flat_map(|row| self.named(row));
        let periods = self.rows.iter().map(|row| row[2]);
        (values.map(|pair| pair.1).collect(), periods.collect())
    }

    /// The faults at both ends and at some random rows, and the share of the rows that was interpolated.
    fn audit(&self, tolerance: f64) -> (Vec<String>, f64) {
        let ((values, periods), count) = (self.input(), self.rows.len());
        let options = Options::default().tolerance(tolerance);
        let found = self.model.propagator(&values, &periods, &options).unwrap();
        let mean = self.model.average(&values, &periods, &options).unwrap();
        let mut rng = fastrand::Rng::with_seed(count as u64);
        let mut faults = Vec::new();
        for row in [0, count - 1, rng.usize(..count), rng.usize(..count)] {
            let problem = Problem {
                model: self.model.source(),
                parameters: &self.named(row),
                hbar: 1.0,
                period: periods[row].into(),
            };
            faults.extend(judge(&problem, 1e-20)(&found, row, tolerance));
            let (average, bound) = (problem.average(), mean.error()[row]);
            let error = average.value.distance(mean.probability()[row]) - average.uncertainty;
            let fault = || {
                format!(
                    "{} at {:?}: the average {error:e} > {bound:e}",
                    problem.model, self.rows[row]
                )
            };
            faults.extend((error > bound || error.is_nan()).then(fault));
        }
        (faults, found.work().evaluations as f64 / count as f64)
    }
}

const SQUARE: Shape<'_> = &[(0, -1.5, 2.0, 70), (1, 0.0, 1.5, 60)];

#[test]
fn fields_that_are_analytic_in_their_parameters_are_interpolated() {
    let with_period: Shape<'_> = &[(2, 2.0, 9.0, 70), (1, 0.3, 1.0, 50)];
    let cases: [(&str, f64, Shape<'_>); 17] = [
        // Symmetries that keep σ3, that reverse it, and that leave it free.
        ("f1 = p*cos(w*t); f2 = a*sin(w*t); f3 = 0.4", 6.0, SQUARE),
        ("f1 = 0.2; f3 = p + a*sin(w*t)", 6.0, SQUARE),
        ("f1 = 2 + p; f3 = a*cos(w*t)", 6.0, SQUARE),
        ("f1 = 2 + p*sin(w*t); f2 = a*cos(w*t)", 6.0, SQUARE),
        ("f1 = 0.2; f3 = p + a*sign(sin(w*t))", 3.0, SQUARE),
        (BIASED, 5.0, SQUARE),
        (BIASED, 60.0, &[(1, 0.0, 1.0, 90), (0, -1.0, 1.0, 90)]),
        (BIASED, 5.0, &[(0, -2.0, 2.0, 3), (1, 0.0, 4.0, 700)]),
        (
            BIASED,
            5.0,
            &[(0, -2.0, 2.0, 60), (1, 0.0, 1.0, 40), (2, 3.0, 4.0, 3)],
        ),
        (BIASED, 5.0, with_period),
        ("f1 = 0.3; f3 = 0.4 + a*cos(w*t + p)", 4.0, SQUARE),
        ("f1 = a/w*sin(w*t); f3 = 0.5", 0.0, with_period),
        (
            "f1 = a^2*sin(w*t); f2 = p*a*cos(w*t); f3 = 1/(3 + p); f0 = p^2 + a",
            3.0,
            SQUARE,
        ),
        (
            "k = p + a*sin(w*t); f1 = 1 + 0.7*cos(k); f2 = 0.7*sin(k); f3 = 0.1; f0 = cos(k)",
            3.0,
            SQUARE,
        ),
        ("f1 = 0.2; f3 = p + a*abs(sin(w*t + 0.3))", 8.0, SQUARE),
        (
            "f1 = sqrt(2 + a); f3 = atan(p)*cos(w*t); f0 = abs(p)",
            2.0,
            SQUARE,
        ),
        ("f1 = 1.8*sin(w*t); f3 = 1", 0.0, &[(2, 1e-4, 130.0, 3000)]),
    ];
    for (text, period, shape) in cases {
        let mut map = Map::grid(text, [0.4, 0.7, period], shape);
        for tolerance in [1e-10, 1e-4] {
            let (faults, share) = map.audit(tolerance);
            assert_none(faults);
            assert!(
                share > 0.9,
                "{text} over {shape:?} at {tolerance:e}: {share}"
            );
            if shape == SQUARE {
                fastrand::Rng::with_seed(2).shuffle(&mut map.rows);
            }
        }
    }
}

/// An interpolant that ran across one of these would be far off at most rows.
#[test]
fn kinks_moving_edges_and_poles_are_not_interpolated_across() {
    for text in [
        "f1 = 0.2 + abs(p - 0.1); f3 = a*cos(w*t)",
        "f1 = 0.2; f3 = a*sign(p - 0.1) + cos(w*t)",
        "f1 = 0.2; f3 = a*sign(p/3 + cos(w*t))",
        "f1 = 0.01/(p - 0.1); f3 = a*cos(w*t)",
        "f1 = sqrt(a); f3 = p*cos(w*t)",
        "f1 = 0.2 + exp(-900*(p - 0.1)^2); f3 = a*cos(w*t)",
    ] {
        let shape = &[(0, -1.5, 2.0, 70), (1, 0.0, 1.5, 9)];
        assert_none(Map::grid(text, [0.0, 0.0, 3.0], shape).audit(1e-9).0);
    }
}

#[test]
fn a_dense_map_takes_less_than_a_step_or_a_few_for_each_point() {
    let shape = &[(0, -5.0, 5.0, 200), (1, 0.0, 5.0, 200)];
    for (period, ceiling) in [(5.0, 0.4), (100.0, 8.0)] {
        let map = Map::grid(BIASED, [0.0, 0.0, period], shape);
        let ((values, periods), options) = (map.input(), Options::default());
        let spectrum = map.model.spectrum(&values, &periods, &options).unwrap();
        let average = map.model.average(&values, &periods, &options).unwrap();
        for (work, ceiling) in [(spectrum.work(), ceiling), (average.work(), 2.0 * ceiling)] {
            let each = (work.total() - work.evaluations) as f64 / periods.len() as f64;
            assert!(each < ceiling, "T = {period}: {work:?}");
        }
    }
}

/// Exact WKB would serve three quarters of either.
#[test]
fn a_slow_map_is_interpolated_only_if_it_is_dense() {
    for (side, least, most) in [(40, 0.7, 1.0), (300, 0.0, 0.0)] {
        let shape = &[(0, -5.0, 5.0, side), (1, 0.0, 5.0, side)];
        let map = Map::grid(BIASED, [0.0, 0.0, 450.0], shape);
        let (values, periods) = map.input();
        let found = map
            .model
            .spectrum(&values, &periods, &Options::default())
            .unwrap();
        let served = found
            .method()
            .iter()
            .filter(|&&method| method == Method::Wkb);
        let share = served.count() as f64 / periods.len() as f64;
        assert!((least..=most).contains(&share), "{side}: {share}");
        for row in (0..periods.len()).step_by(periods.len() / 7) {
            let problem = Problem {
                model: BIASED,
                parameters: &map.named(row),
                hbar: 1.0,
                period: periods[row].into(),
            };
            let error = problem.flow(1e-18).theta().distance(found.theta()[row]);
            assert!(
                error <= found.error()[row],
                "{:?}: {error:e}",
                map.rows[row]
            );
        }
    }
}

#[test]
fn an_interpolated_map_is_the_same_on_any_number_of_threads() {
    let map = Map::grid(
        BIASED,
        [0.0, 0.0, 30.0],
        &[(0, -2.0, 2.0, 150), (1, 0.0, 2.0, 90)],
    );
    let ((values, periods), options) = (map.input(), Options::default());
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| {
            let spectrum = map.model.spectrum(&values, &periods, &options).unwrap();
            (
                spectrum,
                map.model.average(&values, &periods, &options).unwrap(),
            )
        })
    });
    assert!(one == three && one.0.work().evaluations == 13_500);
}

#[test]
fn one_bad_row_among_many_is_refused() {
    let outcome = |text, bad: [f64; 3]| {
        let mut map = Map::grid(text, [0.0, 0.0, 5.0], SQUARE);
        map.rows[2345] = bad;
        let ((values, periods), options) = (map.input(), Options::default());
        assert!(map.model.average(&values, &periods, &options).is_err());
        map.model.spectrum(&values, &periods, &options).unwrap_err()
    };
    for bad in [f64::NAN, f64::INFINITY] {
        let refused = outcome(BIASED, [bad, 1.0, 5.0]);
        assert!(matches!(refused, Error::NonFiniteParameter { .. }));
    }
    for bad in [f64::NAN, 0.0, -5.0] {
        assert!(matches!(
            outcome(BIASED, [0.5, 1.0, bad]),
            Error::InvalidPeriod(_)
        ));
    }
    assert!(matches!(outcome(BIASED, [0.5, 1.0, 1e15]), Error::Limit(_)));
    for text in [
        "f1 = 1e-9/(p - 0.125); f3 = a*cos(w*t)",
        "f1 = p; f3 = a*cos(w*t); f0 = 1/(p - 0.125)",
    ] {
        assert!(matches!(
            outcome(text, [0.125, 1.0, 5.0]),
            Error::InvalidDrive(_)
        ));
    }
}

/// More rows than are solved together, under a constant field, whose `θ` and average are known.
#[test]
fn every_row_of_a_large_map_is_right() {
    let shape = &[(0, -1.0, 1.0, 521), (1, 0.1, 1.0, 505)];
    let map = Map::grid("f1 = a; f3 = p", [0.0, 0.0, 2.0], shape);
    let ((values, periods), options) = (map.input(), Options::default());
    let spectrum = map.model.spectrum(&values, &periods, &options).unwrap();
    let average = map.model.average(&values, &periods, &options).unwrap();
    assert_eq!(spectrum.periods(), periods);
    for (row, [p, a, period]) in map.rows.into_iter().enumerate() {
        let (theta, probability) = (period * p.hypot(a), 0.5 * (a / p.hypot(a)).powi(2));
        assert!((spectrum.theta()[row] - theta).abs() <= spectrum.error()[row]);
        assert!((average.probability()[row] - probability).abs() <= average.error()[row]);
    }
}
