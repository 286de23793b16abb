//! A sweep shows no seam where the method changes.

use floquet::{Method, Options};

use crate::common::case;
use crate::evenly;
use crate::random::audit::distance;
use crate::tables::case_of;

#[test]
fn both_sides_of_a_change_of_method_are_within_the_tolerance() {
    for (name, longest) in [
        ("linear", 300.0),
        ("elliptic", 300.0),
        ("generic", 1500.0),
        ("biased-inside", 1500.0),
    ] {
        let row = case(name);
        let periods = evenly(0.05, longest, 1500);
        let spectrum = row.solver(Options::default()).spectrum(&periods).unwrap();
        let propagator = row.solver(Options::default()).propagator(&periods).unwrap();
        for (place, period) in periods.iter().enumerate() {
            let bounds = [spectrum.error()[place], propagator.error()[place]];
            let apart = (spectrum.theta()[place] - propagator.theta()[place]).abs();
            assert!(
                bounds[0].max(bounds[1]) <= 1e-10 && apart <= bounds[0] + bounds[1],
                "{name} at T = {period}"
            );
        }
        assert_eq!(spectrum.method()[0], Method::Direct, "{name}");
        assert_eq!(spectrum.method().last(), Some(&Method::Wkb), "{name}");

        let changes = |place: &usize| {
            [spectrum.method(), propagator.method()]
                .iter()
                .any(|methods| methods[place - 1] != methods[*place])
        };
        for place in (1..periods.len())
            .filter(changes)
            .flat_map(|place| [place - 1, place])
        {
            let mut case = case_of(&row);
            case.period = periods[place];
            let truth = case.truth();
            assert!(
                (spectrum.theta()[place] - truth.theta).abs() <= spectrum.error()[place],
                "{case}"
            );
            assert!(
                distance(&propagator.u()[place], &truth.u) <= propagator.error()[place],
                "{case}"
            );
        }
    }
}

#[test]
fn periods_may_come_in_any_order_and_more_than_once() {
    let mut periods = [
        evenly(0.01, 30.0, 300),
        evenly(30.0, 3000.0, 100),
        vec![12.0; 40],
    ]
    .concat();
    fastrand::Rng::with_seed(5).shuffle(&mut periods);
    let row = case("elliptic");
    let together = row.solver(Options::default()).spectrum(&periods).unwrap();
    let careful = row.solver(Options::default().method(Method::Leap).tolerance(1e-13));
    for (place, &period) in periods.iter().enumerate() {
        let alone = careful.spectrum(&[period]).unwrap();
        let apart = (together.theta()[place] - alone.theta()[0]).abs();
        assert!(
            apart <= together.error()[place] + alone.error()[0],
            "T = {period}"
        );
    }
}

#[test]
fn exact_wkb_is_chosen_where_it_is_good_enough() {
    for name in [
        "linear",
        "linear-weak",
        "elliptic",
        "generic",
        "two-pairs-one-active",
    ] {
        let spectrum = case(name)
            .solver(Options::default())
            .spectrum(&evenly(1000.0, 2000.0, 500))
            .unwrap();
        assert!(
            spectrum
                .method()
                .iter()
                .all(|&method| method == Method::Wkb),
            "{name}"
        );
    }
}
