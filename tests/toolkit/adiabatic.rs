//! The dynamical phase, the Berry phase, their corrections, and the unfolded quasi-energy.

use std::f64::consts::{PI, TAU};

use floquet::toolkit::{adiabatic_series, unfolded};
use floquet::{Error, Options};

use crate::*;

#[test]
fn the_series_is_that_of_the_voros_symbols() {
    for name in [
        "linear",
        "elliptic",
        "generic",
        "biased-inside",
        "two-pairs-one-active",
        "two-tone",
        "linear-strong",
    ] {
        let solver = case(name);
        let (series, voros) = (
            adiabatic_series(&solver, None).unwrap(),
            solver.voros(None).unwrap(),
        );
        for (k, &want) in voros.total().coefficients().iter().enumerate() {
            let error = series.errors()[k];
            assert_close(
                series.coefficients()[k],
                want,
                error + voros.total().errors()[k],
            );
            assert!(
                k > 2 || error < 1e-10 * want.abs().max(1.0),
                "{name}, {k}: {error}"
            );
        }
    }
}

#[test]
fn a_cone_has_half_its_solid_angle_at_any_speed() {
    for angle in [0.3f64, 1.2, 2.9] {
        let model = "x = w*t; p = 0.7*sin(x); f1 = sin(a)*(cos(x)*cos(p) - sin(x)*sin(p))
            f2 = sin(a)*(sin(x)*cos(p) + cos(x)*sin(p)); f3 = cos(a)";
        let series = adiabatic_series(&solver_of(model, &[angle]), None).unwrap();
        let berry = PI * (1.0 - angle.cos());
        let second = TAU * angle.sin().powi(2) * (1.0 + 0.49 / 2.0) / 8.0;
        for (k, want) in [TAU, berry - TAU * (berry / TAU).round(), second]
            .into_iter()
            .enumerate()
        {
            assert_close(
                series.coefficients()[k],
                want,
                series.errors()[k].min(1e-13) + 1e-15,
            );
        }
    }
}

#[test]
fn the_exact_branch_is_a_reference_quasi_energy_for_every_smooth_drive() {
    let mut slow = 0;
    for row in common::table("propagators") {
        let found = match unfolded(&row.solver(Options::default()), &[row.period]) {
            Err(Error::LevelsTouch { .. })
                if ["levels-touch", "commuting"].contains(&&*row.case) =>
            {
                continue;
            }
            found => found.unwrap_or_else(|error| panic!("{row}: {error}"))[0],
        };
        let scale = row.period / row.hbar;
        let folded = |phase: f64| (phase - TAU * (phase / TAU).round()).abs();
        assert_close(
            folded(found.exact.value * scale),
            row.get("theta"),
            found.exact.error * scale + 1e-13,
        );
        // Where transitions are rare, the series alone gives the quasi-energy.
        if row.period >= 1000.0
            && ["lattice", "smoothed-square", "elliptic", "circular"].contains(&&*row.case)
        {
            assert_close(
                folded(found.adiabatic.value * scale),
                row.get("theta"),
                1e-9,
            );
            slow += 1;
        }
    }
    assert!(slow >= 4);
}

#[test]
fn the_adiabatic_branch_runs_through_a_gap_that_the_exact_one_steps_over() {
    let solver = case("linear");
    let least = solver.gaps(17.0, 18.5).unwrap()[0];
    let rows = unfolded(&solver, &[17.8097875, 17.8097895, 1e7]).unwrap();
    assert_close(rows[0].adiabatic.value, 9.0 * PI / 17.8097885, 1e-8);
    assert_close(rows[1].adiabatic.value, rows[0].adiabatic.value, 1e-8);
    assert_close(rows[1].exact.value - rows[0].exact.value, least.gap, 1e-5);
    assert_covers(rows[2].exact, 9.900750205494 / TAU, 1e-12, 1e-12);
    assert_covers(rows[2].dynamical, 9.900750205494 / TAU * 1e7, 1e-6, 1e-6);
    assert_covers(
        rows[2].corrections,
        0.551101158818 * TAU / 1e7,
        1e-18,
        1e-18,
    );
}
