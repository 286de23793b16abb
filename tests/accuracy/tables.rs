//! `propagators.csv` and `everyday.csv`, by each method and at each tolerance.

use std::sync::LazyLock;

use floquet::{Method, Options, Resummation};
use referee::Truth;

use crate::assert_none;
use crate::common::{Row, table};
use crate::random::audit::{Company, Request, distance, floor};
use crate::random::cases::Case;

pub const TOLERANCES: [f64; 4] = [1e-4, 1e-7, 1e-10, 1e-12];

pub fn case_of(row: &Row) -> Case {
    Case {
        family: "reference",
        hamiltonian: row.hamiltonian(),
        hbar: row.hbar,
        period: row.period,
    }
}

/// Each row, with the referee's answer to it.
static ROWS: LazyLock<Vec<(Row, Truth)>> = LazyLock::new(|| {
    let rows = table("propagators").into_iter().chain(table("everyday"));
    rows.map(|row| (row.clone(), case_of(&row).truth()))
        .collect()
});

/// Each row, with the table's answer. Only the phase, which sets the floor, is the referee's.
fn rows() -> impl Iterator<Item = (&'static Row, Truth)> {
    ROWS.iter().map(|(row, truth)| {
        (
            row,
            Truth {
                u: row.u(),
                theta: row.get("theta"),
                ..*truth
            },
        )
    })
}

#[test]
fn the_referee_has_the_last_digit_of_every_row() {
    for (row, truth) in ROWS.iter() {
        assert!(distance(&truth.u, &row.u()) < 1.2e-16, "{row}: {truth:?}");
        assert!(
            (truth.theta - row.get("theta")).abs() < 4.5e-16,
            "{row}: {truth:?}"
        );
    }
}

fn is_within_tolerance_and_bound(method: Method, company: Company) {
    let mut faults = Vec::new();
    for (row, truth) in rows() {
        let case = case_of(row);
        for (tolerance, whole) in TOLERANCES.into_iter().flat_map(|x| [(x, false), (x, true)]) {
            let request = Request {
                method,
                tolerance,
                whole,
                company,
            };
            let verdict = case.judge(&truth, request).unwrap().expect("an answer");
            let close = verdict.error <= tolerance.max(floor(&truth));
            if !(close && verdict.is_within_bound() && verdict.meets_tolerance()) {
                faults.push(format!("{row}: {verdict:?}"));
            }
            assert!(verdict.used != Method::Auto && [Method::Auto, verdict.used].contains(&method));
        }
    }
    assert_none(faults);
}

#[test]
fn auto_is_within_tolerance_and_bound() {
    is_within_tolerance_and_bound(Method::Auto, Company::Alone);
}

#[test]
fn direct_is_within_tolerance_and_bound() {
    is_within_tolerance_and_bound(Method::Direct, Company::Alone);
}

#[test]
fn leap_is_within_tolerance_and_bound() {
    is_within_tolerance_and_bound(Method::Leap, Company::Alone);
}

#[test]
fn auto_is_within_tolerance_and_bound_in_sweeps_and_maps() {
    let companies = [Company::Sweep { ratio: 1.1 }, Company::Map];
    assert_none(rows().flat_map(|(row, truth)| {
        let ways = companies
            .into_iter()
            .flat_map(|company| [(company, false), (company, true)]);
        let requests = ways.map(|(company, whole)| Request {
            method: Method::Auto,
            tolerance: 1e-10,
            whole,
            company,
        });
        case_of(row).faults(&truth, requests)
    }));
}

/// The cases that are not trigonometric polynomials, or whose levels touch.
const NOT_FOR_WKB: [&str; 5] = [
    "levels-touch",
    "commuting",
    "smoothed-square",
    "lattice",
    "flux-tuned",
];

#[test]
fn exact_wkb_is_within_its_bound_and_reaches_its_targets() {
    let mut faults = Vec::new();
    for (row, truth) in rows() {
        let case = case_of(row);
        for whole in [false, true] {
            let target = match (row.case.as_str(), row.period) {
                ("linear", 17.8 | 45.0 | 150.0) if !whole => Some(1e-12),
                ("biased-grazing", 1000.0..) => Some(1e-8),
                (name, 1000.0..) if !NOT_FOR_WKB.contains(&name) => Some(1e-9),
                _ => None,
            };
            let request = Request {
                method: Method::Wkb,
                tolerance: 1e-10,
                whole,
                company: Company::Alone,
            };
            match case.judge(&truth, request).unwrap() {
                Some(verdict)
                    if verdict.used == Method::Wkb
                        && verdict.error <= target.unwrap_or(f64::INFINITY).min(verdict.bound) => {}
                None if target.is_none() => {}
                verdict => faults.push(format!("{row}, aiming at {target:?}: {verdict:?}")),
            }
        }
    }
    assert_none(faults);
}

#[test]
fn every_resummation_has_a_true_bound() {
    let mut answers = 0;
    let some = |(row, _): &(&Row, Truth)| {
        [5.0, 150.0].contains(&row.period) && !NOT_FOR_WKB.contains(&&*row.case)
    };
    for (row, truth) in rows().filter(some) {
        for (resummation, order) in [
            (Resummation::None, 2),
            (Resummation::Pade, 8),
            (Resummation::Borel, 12),
            (Resummation::Stokes, 12),
        ] {
            let options = Options::default().resummation(resummation).order(order);
            if let Ok(found) = row.solver(options).propagator(&[row.period]) {
                assert!(
                    distance(&found.u()[0], &truth.u) <= found.error()[0],
                    "{row}: {resummation}"
                );
                assert_eq!(found.method(), [Method::Wkb]);
                answers += 1;
            }
        }
    }
    assert!(answers > 110, "only {answers} answers");
}

#[test]
fn next_to_leading_order_misses_by_the_first_term_left_out() {
    let (row, truth) = rows()
        .find(|(row, _)| row.case == "linear" && row.period == 1000.0)
        .unwrap();
    let options = Options::default().order(2).resummation(Resummation::None);
    let theta = row.solver(options).spectrum(&[row.period]).unwrap().theta()[0];
    let omitted = 0.294708950011 * (std::f64::consts::TAU / row.period).powi(3);
    let ratio = (theta - truth.theta).abs() / omitted;
    assert!((ratio - 1.0).abs() < 0.01, "{ratio}");
}
