//! Ramps, duty cycles, choices, kicks and single pulses.

#[path = "../common/mod.rs"]
mod common;
#[allow(dead_code, reason = "the other tests of accuracy use the rest")]
#[path = "../accuracy/random/mod.rs"]
mod random;

mod audit;
mod kicks;
mod language;
mod pulses;

use floquet::{Method, Options};

fn distance(a: [f64; 4], b: [f64; 4]) -> f64 {
    (0..4)
        .map(|part| (a[part] - b[part]).powi(2))
        .sum::<f64>()
        .sqrt()
}

#[test]
fn the_reference_waveforms_are_met_by_every_method() {
    for row in common::table("waveforms") {
        for method in [Method::Auto, Method::Direct, Method::Leap] {
            let found = row
                .solver(Options::default().method(method))
                .propagator(&[row.period])
                .unwrap();
            let miss =
                distance(found.u()[0], row.u()).max((found.theta()[0] - row.get("theta")).abs());
            let bound = found.error()[0];
            assert!(
                miss <= bound && bound <= 1e-10,
                "{row}, {method}: {miss:e}, bound {bound:e}"
            );
        }
    }
}

#[test]
fn the_work_stays_bounded_as_the_period_grows() {
    for row in common::table("waveforms")
        .iter()
        .filter(|row| row.period == 1000.0)
    {
        let solver = row.solver(Options::default());
        let [slow, slower] =
            [1e5, 1e8].map(|period| solver.spectrum(&[period]).unwrap().work().total());
        assert!(slower <= 3 * slow + 10, "{row}: {slow}, then {slower}");
    }
}

#[test]
fn random_waveforms_kicks_and_pulses_keep_their_bounds() {
    let audits = [audit::kicks, audit::pulse];
    for audit in audits {
        let ledger = (0..60)
            .map(audit)
            .fold(Default::default(), random::ledger::Ledger::merged);
        ledger.assert_clean(50);
    }
}
