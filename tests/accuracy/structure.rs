//! Drives that are solved by their structure: piecewise constant or entire, with edges that are kept.

use floquet::{Method, Options, Solver};

use crate::assert_none;

const CONSTANT: [&str; 9] = [
    "f1 = 0.2; f3 = p + a*sign(sin(w*t))",
    "f1 = 0.2; f3 = a*sign(cos(w*t) - p)",
    "f1 = 0.4 + p; f3 = sign(a*cos(3*w*t))",
    "f1 = 0.4; f3 = 0.3 + sign(a*sin(2*w*t + p) + 0.2)",
    "f1 = sign(cos(w*t) + p*sin(3*w*t)); f2 = 0.3; f3 = a*sign(sin(w*t))",
    "f1 = sign(sin(w*t)); f3 = p + a*sign(sin(2*w*t))",
    "f1 = 0.5; f3 = max(p, a*sign(cos(w*t)))",
    "f1 = a/(0.5 + sign(sin(w*t))); f3 = sign(exp(cos(w*t)) - 1 - p)",
    "f1 = cos(p*sign(sin(w*t)) + 1); f2 = a*abs(sign(cos(w*t)) + p)",
];
const OTHERS: [&str; 9] = [
    "f1 = 1 + 0.7*cos(p + 2*a*sin(w*t)); f2 = 0.7*sin(p + 2*a*sin(w*t)); f3 = 0.1",
    "f1 = 0.3 + p; f3 = cos(20*a*sin(w*t))",
    "f1 = 0.05*p; f3 = a*exp(20*(cos(w*t) - 1))",
    "f1 = sinh(a*cos(w*t)); f2 = 0.3; f3 = p*cosh(sin(2*w*t)) - 1",
    "f1 = 1 + 0.00001*a*sin(30*cos(w*t)); f3 = p",
    "f1 = 0.4; f3 = exp(-3*sin(p + a*cos(w*t))^2)",
    "f1 = 0.3; f3 = p + a*abs(sin(w*t))",
    "f1 = 0.3 + a*sign(sin(w*t))*cos(w*t); f3 = max(cos(w*t), p)",
    "f1 = 0.5; f3 = tanh(3*a*abs(cos(w*t) - p))",
];
/// Neighbours differ in one value, in both, or in a sign.
const POINTS: [[f64; 2]; 6] = [
    [0.3, 1.1],
    [0.3, 0.4],
    [-0.7, 0.4],
    [-0.7, -1.3],
    [1.2, 0.9],
    [0.3, 0.0],
];

#[test]
fn each_row_of_a_map_is_within_its_bound_and_equals_its_point() {
    let mut faults = Vec::new();
    for text in CONSTANT.into_iter().chain(OTHERS) {
        let model = floquet::compile(text).unwrap();
        let named = |[p, a]: [f64; 2]| [("p", p), ("a", a)];
        let points = POINTS.map(|point| model.with(&named(point)).unwrap());
        let values: Vec<f64> = points
            .iter()
            .flat_map(|point| point.values().to_vec())
            .collect();
        for period in [0.01, 5.0, 700.0] {
            let truths = POINTS.map(|point| referee::solve(text, &named(point), 1.0, period));
            for (method, tolerance) in [
                (Method::Auto, 1e-10),
                (Method::Leap, 1e-7),
                (Method::Auto, 1e-15),
            ] {
                let options = Options::default().method(method).tolerance(tolerance);
                let map = model.propagator(&values, &[period; 6], &options).unwrap();
                for (row, (point, truth)) in points.iter().zip(truths).enumerate() {
                    let alone = Solver::with_options(point.clone(), options).unwrap();
                    let (u, bound) = (map.u()[row], map.error()[row]);
                    if (0..4).any(|part| (u[part] - truth.u[part]).abs() > bound)
                        || bound > tolerance.max(3e-14 * (1.0 + truth.phase))
                        || alone.propagator(&[period]).unwrap().u()[0] != u
                    {
                        faults.push(format!("{text}, row {row}, T = {period}, {method}: {u:?} ± {bound:e}, {truth:?}"));
                    }
                }
            }
        }
    }
    assert_none(faults);
}

#[test]
fn a_piece_is_one_rotation_at_any_period() {
    let solver = crate::solver(CONSTANT[0], &[0.3, 1.1], Method::Auto);
    for period in [0.1, 1e3, 1e9] {
        assert_eq!(solver.spectrum(&[period]).unwrap().work().total(), 2);
    }
}

#[test]
fn a_fast_lattice_drive_takes_two_blocks_of_steps() {
    let solver = crate::solver(OTHERS[0], &[1.0, 1.0], Method::Auto);
    assert!(solver.spectrum(&[5.0]).unwrap().work().total() <= 16);
}

#[test]
fn scattered_rows_of_constant_pieces_are_within_their_bounds() {
    let mut rng = fastrand::Rng::with_seed(11);
    for text in CONSTANT {
        let model = floquet::compile(&format!("{text}; f0 = 0.1*p")).unwrap();
        let mut values: Vec<f64> = (0..2 * 43).map(|_| 3.0 * rng.f64() - 1.5).collect();
        values[20..24].copy_from_slice(&[0.0, 1.0, 1.0, 0.0]);
        let periods: Vec<f64> = (0..43).map(|_| 10f64.powf(6.0 * rng.f64() - 3.0)).collect();
        let options = Options::default().hbar(0.7);
        let map = model.propagator(&values, &periods, &options).unwrap();
        for (row, point) in values.chunks(2).enumerate() {
            let named: Vec<_> = model
                .parameters()
                .into_iter()
                .zip(point.iter().copied())
                .collect();
            let truth = referee::solve(text, &named, 0.7, periods[row]);
            let (u, bound) = (map.u()[row], map.error()[row]);
            let p = named.iter().find(|value| value.0 == "p").unwrap().1;
            assert!(
                (0..4).all(|part| (u[part] - truth.u[part]).abs() <= bound)
                    && (map.theta()[row] - truth.theta).abs() <= bound
                    && (map.f()[row][0] - 0.1 * p).abs() < 1e-16
                    && bound < 1e-10,
                "{text}, {named:?}, T = {}: {u:?} ± {bound:e}, {truth:?}",
                periods[row]
            );
        }
        values[50] = f64::NAN;
        assert!(model.spectrum(&values, &periods, &options).is_err());
    }
}
