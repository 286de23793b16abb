use std::f64::consts::TAU;

use floquet::{Error, Method, Options};

use crate::common::table;
use crate::{GENERIC, LATTICE, LINEAR, SQUARE, assert_close, solver, solver_with};

#[test]
fn the_reference_table_holds_under_every_method() {
    for row in table("averages") {
        for method in [Method::Auto, Method::Direct, Method::Leap, Method::Wkb] {
            let solver = row.solver(Options::default().method(method));
            let average = solver.average(&[row.period]).unwrap();
            let error = average.error()[0];
            assert!(error <= 1e-10 || method == Method::Wkb, "{row}: {error}");
            // The table is good to about 1e-12.
            assert_close(
                average.probability()[0],
                row.get("probability"),
                error + 1e-12,
            );
        }
    }
}

#[test]
fn a_circular_drive_gives_rabis_lorentzian() {
    // With no `f3` the model's own series cannot take a bias.
    for (f3, d) in [("; f3 = 0.75", 0.75), ("", 0.0)] {
        let model = format!("f1 = 0.5*cos(w*t); f2 = 0.5*sin(w*t){f3}");
        for method in [Method::Auto, Method::Leap] {
            let solver = solver_with(&model, Options::default().hbar(0.5).method(method));
            let periods = [1e-3, 0.9, 2.1, 77.0, 1000.3, 1e6 + 0.3];
            let average = solver.average(&periods).unwrap();
            for (row, period) in periods.into_iter().enumerate() {
                let detuning: f64 = d - 0.25 * TAU / period;
                let error = average.error()[row];
                assert_close(
                    average.probability()[row],
                    0.125 / (0.25 + detuning.powi(2)),
                    error,
                );
                assert!(
                    error < 1e-10 + 1e-13 * period,
                    "{model}, T = {period}: {error}"
                );
            }
        }
    }
}

#[test]
fn it_is_the_mean_over_a_floquet_mode() {
    for model in [
        SQUARE,
        LATTICE,
        "f1 = 1 + sin(w*t); f2 = 0.4*cos(w*t)",
        GENERIC,
    ] {
        for (period, method) in [
            (4.0, Method::Auto),
            (150.0, Method::Auto),
            (150.0, Method::Leap),
        ] {
            let solver = solver_with(model, Options::default().method(method));
            let (basis, count) = (solver.floquet_basis(period).unwrap(), 2000);
            // Simpson's rule, with the square wave's jumps on its seams.
            let weighted = |n: u32| {
                let modes = basis
                    .modes(period * f64::from(n) / f64::from(count))
                    .unwrap();
                (2.0 * modes[(0, 0)].norm_sqr() - 1.0) * f64::from(2 + 2 * (n % 2)) / 3.0
            };
            let n3 = (0..count).map(weighted).sum::<f64>() / f64::from(count);
            let average = solver.average(&[period]).unwrap();
            assert_close(average.probability()[0], (1.0 - n3 * n3) / 2.0, 3e-7);
            assert!(average.error()[0] <= 1e-10, "{model}: {average:?}");
        }
    }
}

#[test]
fn the_cost_is_bounded_in_the_period() {
    let work = |period| solver(GENERIC).average(&[period]).unwrap().work().total();
    assert!(work(1e10) < 3 * work(1e6));
}

#[test]
fn degenerate_cases_have_an_answer() {
    for model in ["f0 = 1", "f3 = sin(w*t)"] {
        let average = solver(model).average(&[2.0]).unwrap();
        assert_eq!((average.probability()[0], average.error()[0]), (0.0, 0.0));
    }
    // U(T) = 1, and z(t) is the cosine of a phase that swings: its mean is J0(2)².
    let average = solver("f1 = w*cos(w*t)").average(&[3.0]).unwrap();
    let bessel: f64 = 0.223_890_779_141_235_67;
    assert_close(
        average.probability()[0],
        (1.0 - bessel * bessel) / 2.0,
        1e-10,
    );
}

#[test]
fn a_map_matches_its_points() {
    let model = floquet::compile("f1 = 0.2; f3 = eps + A*cos(w*t)").unwrap();
    let parameters: Vec<f64> = (0..200)
        .flat_map(|n| [f64::from(n / 20) * 0.37, f64::from(n % 20) * 0.3])
        .collect();
    let map = model
        .average(&parameters, &[9.0; 200], &Options::default())
        .unwrap();
    for row in (0..200).step_by(13) {
        let alone = floquet::Solver::new(model.with_values(&parameters[2 * row..][..2]).unwrap());
        assert_eq!(
            alone.unwrap().average(&[9.0]).unwrap().probability()[0],
            map.probability()[row]
        );
    }
    assert!(map.error().iter().all(|&error| error <= 1e-10));
    let short = model.average(&[1.0], &[9.0], &Options::default());
    assert!(matches!(short, Err(Error::Parameters(_))));
    assert!(matches!(
        solver(LINEAR).average(&[-1.0]),
        Err(Error::InvalidPeriod(_))
    ));
}
