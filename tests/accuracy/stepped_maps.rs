//! Points that share nothing, and take direct steps in lanes: against the referee, and what they cost.

use floquet::{Compiled, Method, Model, Options, compile, floquet_system};
use referee::Problem;

use crate::assert_none;
use crate::random::audit::distance;
use crate::truth::judge;

floquet_system! { #[order(2)] struct Biased; f1 = d; f3 = p + a*cos(w*t) }
floquet_system! { #[order(2)] struct Spatial; f1 = a*sin(w*t) + b*cos(2*w*t); f2 = c; f3 = 0.4 + a*cos(w*t + b) }

const ROWS: usize = 301;

/// Three parameters within ±3, some of them zero, and periods over these decades.
fn scattered(decades: (f64, f64)) -> (Vec<f64>, Vec<f64>) {
    let mut rng = fastrand::Rng::with_seed(3);
    let values = (0..3 * ROWS).map(|_| f64::from(rng.u8(..8).min(1)) * (6.0 * rng.f64() - 3.0));
    let values = values.collect();
    let period = |_| 10f64.powf(decades.0 + (decades.1 - decades.0) * rng.f64());
    (values, (0..ROWS).map(period).collect())
}

#[test]
fn rows_are_within_their_bounds() {
    let texts = [
        "f0 = c; f2 = a*sin(w*t); f3 = b",
        "f1 = a*cos(3*w*t) + b; f2 = c*sin(2*w*t + 1); f3 = sin(w*t)",
        "f1 = a*w*cos(2*w*t); f2 = b; f3 = c",
    ];
    let models = texts.map(|text| compile(text).unwrap());
    let (values, periods) = scattered((-6.0, 1.6));
    let mut faults = Vec::new();
    for model in [Biased::model(), Spatial::model()].iter().chain(&models) {
        let tolerances = [1e-3, 1e-10, 1e-12, 1e-13];
        let found = tolerances.map(|tolerance| {
            model
                .propagator(&values, &periods, &Options::default().tolerance(tolerance))
                .unwrap()
        });
        for row in (0..ROWS).step_by(10) {
            let parameters: Vec<_> = model
                .parameters()
                .into_iter()
                .zip(values[3 * row..].iter().copied())
                .collect();
            let problem = Problem {
                model: model.source(),
                parameters: &parameters,
                hbar: 1.0,
                period: periods[row].into(),
            };
            let judge = judge(&problem, 1e-24);
            for (found, tolerance) in found.iter().zip(tolerances) {
                faults.extend(judge(found, row, tolerance.max(1e-12)));
            }
        }
    }
    assert_none(faults);
}

#[test]
fn a_point_takes_a_few_steps_and_not_a_block_of_them() {
    let (values, periods) = scattered((0.0, 0.7));
    let found = Biased::model()
        .spectrum(&values, &periods, &Options::default())
        .unwrap();
    assert!(
        found
            .method()
            .iter()
            .all(|&method| method == Method::Direct)
    );
    assert!(found.work().steps <= 3 * ROWS as u64, "{:?}", found.work());
}

#[test]
fn threads_change_nothing_and_the_back_end_only_the_rounding() {
    let (values, periods) = scattered((0.0, 1.0));
    let solve = |model: &Model, threads| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        let found = pool.install(|| {
            model
                .propagator(&values, &periods, &Options::default())
                .unwrap()
        });
        (found.u().to_vec(), found.error().to_vec())
    };
    for model in [Biased::model(), Spatial::model()] {
        let (compiled, text) = (
            solve(&model, 1),
            solve(&compile(model.source()).unwrap(), 1),
        );
        assert!(compiled == solve(&model, 3));
        let mut pairs = compiled.0.iter().zip(&text.0);
        assert!(pairs.all(|(a, b)| distance(a, b) < 2e-13));
    }
}
