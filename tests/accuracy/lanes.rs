//! Slow maps, which exact WKB solves in lanes across parameter sets.

use floquet::{Method, Options};

use crate::assert_none;

/// With parameters `p` in [−3, 3] and `a` in [0, 3], and the share of rows that exact WKB must serve at T = 2000.
const MODELS: [(&str, f64); 8] = [
    ("f1 = 0.2; f3 = p + a*cos(w*t)", 0.8),
    ("f2 = 0.06; f1 = p + a*sin(w*t + 1)", 0.6),
    ("f1 = 0.15*sin(w*t); f3 = p + a*cos(w*t)", 0.6),
    ("f1 = 0.15; f3 = p + a*cos(w*t) + 0.8*sin(2*w*t + 0.4)", 0.6),
    (
        "f1 = 0.15 + 0.1*cos(w*t); f2 = 0.2*sin(w*t + 1); f3 = p + a*cos(w*t)",
        0.6,
    ),
    (
        "f1 = p + sin(w*t) + 0.4*cos(2*w*t); f2 = 0.1*cos(w*t) - 0.1*sin(2*w*t); f3 = 0.1 + a*cos(w*t + 0.2)/9",
        0.5,
    ),
    ("f3 = p; f1 = a*cos(w*t); f2 = a*sin(w*t)", 0.5),
    (
        "f1 = 0.3; f2 = 0.00001*cos(3*w*t); f3 = p + a*sin(w*t)",
        0.0,
    ),
];

fn scattered(count: usize, seed: u64) -> Vec<f64> {
    let mut rng = fastrand::Rng::with_seed(seed);
    (0..count)
        .flat_map(|_| [6.0 * rng.f64() - 3.0, 3.0 * rng.f64()])
        .collect()
}

#[test]
fn slow_maps_are_within_their_bounds() {
    let values = scattered(400, 5);
    for (text, share) in MODELS {
        let model = floquet::compile(text).unwrap();
        for (period, tolerance) in [(400.0, 1e-4), (700.0, 1e-10), (2000.0, 1e-10), (3e5, 1e-8)] {
            let (periods, options) = ([period; 400], Options::default().tolerance(tolerance));
            let got = model.spectrum(&values, &periods, &options).unwrap();
            let leapt = model
                .spectrum(
                    &values,
                    &periods,
                    &options.method(Method::Leap).tolerance(1e-14),
                )
                .unwrap();
            let served: Vec<usize> = (0..400)
                .filter(|&row| got.method()[row] == Method::Wkb)
                .collect();
            assert!(
                period != 2000.0 || served.len() as f64 >= share * 400.0,
                "{text}: {}",
                served.len()
            );
            assert_none(served.iter().enumerate().filter_map(|(count, &row)| {
                let (p, a) = (values[2 * row], values[2 * row + 1]);
                // The referee judges some rows, and leaps the rest.
                let (theta, doubt) = match count % 40 == 0 && period < 1e4 {
                    true => (
                        referee::solve(text, &[("p", p), ("a", a)], 1.0, period).theta,
                        0.0,
                    ),
                    false => (leapt.theta()[row], leapt.error()[row]),
                };
                let (miss, bound) = ((got.theta()[row] - theta).abs(), got.error()[row]);
                (miss > bound + doubt || bound > tolerance)
                    .then(|| format!("{text} p={p} a={a} T={period}: {miss:e} ± {bound:e}"))
            }));
        }
    }
}

#[test]
fn a_slow_map_costs_no_more_as_it_gets_slower() {
    let (model, values) = (floquet::compile(MODELS[0].0).unwrap(), scattered(1024, 6));
    let [slow, slower] = [1e3, 1e7].map(|period| {
        model
            .spectrum(&values, &[period; 1024], &Options::default())
            .unwrap()
            .work()
    });
    assert!(
        slower.total() <= slow.total() && slow.steps < 8 * 1024,
        "{slow:?} {slower:?}"
    );
}

#[test]
fn a_slow_map_of_averages_takes_few_steps() {
    let (values, periods) = (scattered(300, 7), [3000.0; 300]);
    for (text, _) in &MODELS[..6] {
        let model = floquet::compile(text).unwrap();
        let [got, leapt] = [Method::Auto, Method::Leap].map(|method| {
            model
                .average(&values, &periods, &Options::default().method(method))
                .unwrap()
        });
        for row in 0..300 {
            let miss = (got.probability()[row] - leapt.probability()[row]).abs();
            assert!(
                miss <= got.error()[row] + leapt.error()[row],
                "{text}: row {row}"
            );
        }
        assert!(
            !text.contains("f3") || got.work().steps < leapt.work().steps,
            "{text}"
        );
    }
}
