//! Sweeps that share one plan of leaps: to carry exact WKB to a crossing at `t = 0`, or where it does not apply.

use floquet::Method;

use crate::{assert_none, evenly, solver};

const NARROW: &str = "f1 = 1.8*sin(w*t); f3 = d";

#[test]
fn each_period_is_within_its_bound() {
    let models = [
        NARROW,
        "f1 = 1.8*sin(w*t + 0.02); f3 = d",
        "f1 = 1.8*sin(w*t - 0.03) + 0.3*sin(2*w*t); f2 = 0.5*d*cos(w*t); f3 = d",
        "f1 = d; f3 = 2*cos(w*t + 1) - 1.08",
        "f1 = 1.8*sin(w*t); f3 = d*sin(2*w*t)",
        "f1 = 1 + (1 - d)*cos(2 + 2*sin(w*t)); f2 = sin(2 + 2*sin(w*t)); f3 = 0.1",
        "f1 = d; f3 = 3*abs(sin(w*t)) - 1",
    ];
    let mut faults = Vec::new();
    for model in models {
        for (d, shortest) in [(1.0, 400.0), (0.3, 700.0), (0.1, 2000.0), (0.03, 6000.0)] {
            let periods = evenly(shortest, 2.2 * shortest, 600);
            let found = solver(model, &[d], Method::Auto)
                .propagator(&periods)
                .unwrap();
            for row in [0, 217, 499, 599] {
                let truth = referee::solve(model, &[("d", d)], 1.0, periods[row]);
                let (u, bound) = (found.u()[row], found.error()[row]);
                if (0..4).any(|part| (u[part] - truth.u[part]).abs() > bound)
                    || bound > 1e-10f64.max(1e-14 * truth.phase)
                {
                    faults.push(format!(
                        "{model}, d = {d}, T = {}: {u:?} ± {bound:e}, {truth:?}",
                        periods[row]
                    ));
                }
            }
        }
    }
    assert_none(faults);
}

#[test]
fn its_periods_need_no_leaps_of_their_own() {
    for (d, shortest) in [(1.0, 500.0), (0.1, 2e3), (0.01, 1e5), (0.001, 1e7)] {
        let periods = evenly(shortest, 3.0 * shortest, 4096);
        let found = solver(NARROW, &[d], Method::Auto)
            .propagator(&periods)
            .unwrap();
        let work = found.work();
        assert!(
            work.total() - work.evaluations < 2 * 4096,
            "d = {d}: {work:?}"
        );
    }
}
