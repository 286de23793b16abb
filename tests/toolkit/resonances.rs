//! The phase condition `θ0 = kπ`, its gaps and its tunnelling times.

use std::f64::consts::{PI, TAU};

use floquet::toolkit::{Cycles, phase_resonance};

use crate::*;

#[test]
fn the_fifth_resonance_of_the_linear_drive_is_known() {
    let solver = case("linear");
    let fifth = phase_resonance(&solver, 17.8).unwrap();
    assert_eq!(fifth.k, 9);
    assert_covers(fifth.period, 17.8097885, 5e-8, 1e-7);
    assert_covers(fifth.distance, 0.18432757, 5e-9, 1e-8);
    assert_close(PI / fifth.frequency.value, 303.5417, 5e-5);
    assert!(fifth.period.error < 1e-6 && fifth.frequency.error < 1e-7);

    let exact = solver.spectrum(&[fifth.period.value]).unwrap().theta()[0];
    assert_covers(fifth.distance, PI - exact, 1e-13, 1e-11);
    let least = solver.gaps(17.0, 18.5).unwrap()[0];
    assert_close(least.period, 17.81245, 5e-6);
    assert_close(least.tunnelling_time, 303.62, 5e-3);
}

#[test]
fn truncated_series_give_the_known_resonances() {
    let (leading, second) = (cut(&case("linear"), 0), cut(&case("linear"), 2));
    let periods = [
        5.587867851242,
        9.742998471448,
        13.79668353032,
        17.82006116329,
        21.83013009574,
    ];
    for (period, k) in periods.into_iter().zip([3, 5, 7, 9, 11]) {
        let found = phase_resonance(&second, 1.03 * period).unwrap();
        assert_eq!(found.k, k);
        assert_close(found.period.value, period, 1e-11);
        let found = phase_resonance(&leading, period).unwrap();
        assert_close(found.period.value, k as f64 * 1.9937083950694, 1e-11);
    }
    let fifth = phase_resonance(&second, 17.8).unwrap();
    assert_close(fifth.distance.value, 0.1840768534738, 1e-12);
    assert_close(PI / fifth.frequency.value, 304.130433461, 1e-8);
    assert_covers(fifth.period, 17.8097885, 5e-8, 0.02);
    assert_covers(fifth.distance, 0.18432757, 5e-9, 1e-3);

    let beta = Cycles::new(&leading, periods[3]).unwrap().pairs()[0]
        .beta
        .value;
    assert_close(
        PI / 2.0 * periods[3] * (beta / 2.0).exp(),
        305.2048624744,
        1e-8,
    );
    // At this order the phase turns back before it reaches π.
    assert!(phase_resonance(&second, 1.2).is_err());
}

#[test]
fn the_berry_phase_narrows_the_gap_of_the_elliptic_drive() {
    let solver = case("elliptic");
    let found = phase_resonance(&cut(&solver, 2), 18.2).unwrap();
    assert_eq!(found.k, 9);
    assert_close(found.distance.value, 0.0265, 5e-5);
    // The true phase misses 9π a little at that period.
    let theta = Cycles::new(&solver, found.period.value).unwrap().theta();
    assert_close(PI - theta.value, 0.0269, 5e-5);
}

#[test]
fn four_pairs_interfere() {
    let solver = solver(FOUR_PAIRS);
    let found = phase_resonance(&solver, 152.17).unwrap();
    assert_eq!(found.k, 110);
    let cycles = Cycles::new(&solver, 152.173533).unwrap();
    assert_eq!(cycles.pairs().len(), 4);
    assert_covers(cycles.theta(), 0.00677682215, 5e-12, 1e-11);
    let cycles = Cycles::new(&cut(&solver, 4), 152.173533).unwrap();
    assert_close(cycles.expansion().x1[(0, 1)].norm(), 0.00677692, 5e-9);
    let exact = solver.spectrum(&[found.period.value]).unwrap().theta()[0];
    assert_covers(found.distance, exact, 1e-12, 1e-11);
    let omega = TAU / found.period.value;
    assert_covers(found.frequency, omega * exact / TAU, 1e-14, 1e-13);
}

#[test]
fn tiny_gaps_keep_their_relative_precision() {
    let rows = common::table("gaps");
    let tiny: Vec<_> = rows
        .iter()
        .filter(|row| (1e-300..1e-20).contains(&row.get("gap")))
        .collect();
    assert!(tiny.len() >= 5);
    for row in tiny {
        let found = phase_resonance(&row.solver(floquet::Options::default()), row.period).unwrap();
        let half = row.get("gap") / 2.0;
        assert_covers(found.period, row.period, 1e-12, 1e-9);
        assert_covers(found.frequency, half, 1e-12 * half, 1e-9 * half);
        assert!(found.frequency.error < 1e-5 * half, "{row}: {found:?}");
    }
}
