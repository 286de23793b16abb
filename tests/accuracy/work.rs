//! Costs, by counters that do not depend on the machine.

use floquet::{Method, Options};

use crate::common::{case, table};
use crate::tables::TOLERANCES;
use crate::{BIASED, assert_none, evenly};

#[test]
fn the_cost_does_not_grow_with_the_period() {
    let mut rows = table("propagators");
    rows.dedup_by(|a, b| a.case == b.case);
    rows.retain(|row| !row.hamiltonian().model().holds_period());
    assert_eq!(rows.len(), 20);
    assert_none(rows.iter().filter_map(|row| {
        let solver = || row.solver(Options::default());
        let [short, long] = [1e4, 1e7].map(|period| {
            let theta = solver().spectrum(&[period]).unwrap().work();
            [theta, solver().propagator(&[period]).unwrap().work()].map(|work| work.total())
        });
        (long[0] > 3 * short[0] || long[1] > 3 * short[1])
            .then(|| format!("{}: {short:?} at 1e4, {long:?} at 1e7", row.case))
    }));
}

#[test]
fn looser_tolerances_do_less_work() {
    let rows = table("propagators");
    for method in [Method::Auto, Method::Direct, Method::Leap] {
        let costs = TOLERANCES.map(|tolerance| {
            let options = Options::default().method(method).tolerance(tolerance);
            let rows = rows.iter().filter(|row| row.period <= 1000.0);
            let work = rows.map(|row| {
                row.solver(options)
                    .propagator(&[row.period])
                    .unwrap()
                    .work()
            });
            work.map(|work| work.total() + work.terms).sum::<u64>()
        });
        assert!(costs.is_sorted_by(|a, b| a < b), "{method}: {costs:?}");
    }
}

/// The sweeps of `benches/compare.py`. The ceilings are about twice what they take.
#[test]
fn sweeps_share_their_work() {
    let ceilings = [
        ("linear", evenly(0.5, 20.0, 4096), 2600),
        ("linear", evenly(50.0, 150.0, 4096), 2000),
        ("linear", evenly(500.0, 1500.0, 4096), 750),
        ("linear", vec![1000.0], 400),
        ("generic", evenly(0.5, 20.0, 4096), 2600),
        ("generic", evenly(50.0, 150.0, 4096), 3000),
        ("generic", evenly(500.0, 1500.0, 4096), 1000),
    ];
    assert_none(ceilings.into_iter().filter_map(|(name, periods, ceiling)| {
        let work = case(name)
            .solver(Options::default())
            .spectrum(&periods)
            .unwrap()
            .work();
        (work.total() - work.evaluations > ceiling)
            .then(|| format!("{name} from T = {}: {work:?}", periods[0]))
    }));
}

/// Sixteen whole lines of the maps of `benches/compare.py`. The ceilings are for one point.
#[test]
fn maps_are_cheap_at_any_period() {
    let model = floquet::compile(BIASED).unwrap();
    let line = |eps| {
        evenly(0.0, 5.0, 256)
            .into_iter()
            .flat_map(move |a| [0.2, eps, a])
    };
    let values: Vec<f64> = evenly(-5.0, 5.0, 16).into_iter().flat_map(line).collect();
    assert_none(
        [(5.0, 16), (100.0, 60), (1000.0, 140)]
            .into_iter()
            .filter_map(|(period, ceiling)| {
                let work = model
                    .spectrum(&values, &[period; 4096], &Options::default())
                    .unwrap()
                    .work();
                (work.total() > 4096 * ceiling).then(|| format!("T = {period}: {work:?}"))
            }),
    );
}
