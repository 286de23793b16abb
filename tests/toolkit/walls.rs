//! Where a pair stops being active, and the monodromy there.

use std::f64::consts::{FRAC_PI_4, PI};

use floquet::toolkit::{Cycles, walls};

use crate::*;

/// From a quadrature in 30 digits.
const WALL: f64 = 1.717_809_967_380_978_8;

#[test]
fn the_wall_of_the_two_pair_drive_is_found_from_any_range() {
    for (low, high) in [(1.4, 2.1), (0.3, 5.0), (1.7178, 1.7179)] {
        let found = walls(&two_pairs(1.0), "r2", low, high, None).unwrap();
        let wall = found.last().unwrap();
        assert_covers(wall.value(), WALL, 0.0, 1e-13);
        assert!(wall.value().error < 1e-10 && !wall.active_above());
        assert_close(wall.turning_points()[0], FRAC_PI_4 + WALL * I, 1e-10);
        assert_eq!(found.len(), 1);
    }
    assert!(
        walls(&two_pairs(1.0), "r2", 1.8, 3.0, None)
            .unwrap()
            .is_empty()
    );
    assert!(
        walls(&case("linear"), "v", -2.0, 2.0, None)
            .unwrap()
            .is_empty()
    );
}

#[test]
fn a_wall_is_the_same_along_another_parameter() {
    let found = walls(&two_pairs(WALL), "s2", -1.5, 1.5, None).unwrap();
    assert_eq!(found.len(), 2, "{found:?}");
    for (wall, sign) in found.iter().zip([-1.0, 1.0]) {
        assert_covers(wall.value(), sign * FRAC_PI_4, 2e-16, 1e-13);
        assert_eq!(wall.active_above(), sign > 0.0);
    }
}

#[test]
fn the_second_pair_counts_fully_by_half_and_not_at_all() {
    for (r2, period, exact, ratio) in [
        (1.4, 16.12965184, 0.005427514144, 0.98932),
        (2.1, 11.68658169, 0.003017771484, 1.00000002),
    ] {
        let cycles = Cycles::new(&two_pairs(r2), period).unwrap();
        assert_covers(cycles.theta(), PI - f64::asin(exact), 1e-11, 5e-6);
        let amplitude = (-cycles.pairs()[0].beta.value / 2.0).exp();
        assert_close(exact / amplitude, ratio, 3e-4);
    }
    // The whole jump, or none, would be off by 1.9e-6.
    let wall = &walls(&two_pairs(1.0), "r2", 1.4, 2.1, None).unwrap()[0];
    let monodromy = wall.monodromy(13.97994336).unwrap();
    assert_close(
        monodromy.value[(0, 1)].norm(),
        0.004054921351,
        monodromy.error.min(2e-8),
    );
    // At the shortest period the series are poor, and only the bound has to hold.
    for (period, most) in [
        (9.0, f64::INFINITY),
        (12.0, 1e-6),
        (20.0, 1e-6),
        (30.0, 1e-6),
    ] {
        let (monodromy, exact) = (
            wall.monodromy(period).unwrap(),
            two_pairs(WALL).spectrum(&[period]).unwrap(),
        );
        assert_close(
            monodromy.value[(0, 0)].re,
            exact.theta()[0].cos(),
            monodromy.error.min(most),
        );
    }
}

#[test]
fn pairs_that_a_symmetry_relates_share_a_wall() {
    let model = "x = 2*w*t - pi/8
        f1 = 1.8*(sinh((0.9 + r2)/2)*sin(x) - sinh((0.9 - r2)/2)*sin(pi/8))
        f3 = 1.8*(cosh((0.9 - r2)/2)*cos(pi/8) - cosh((0.9 + r2)/2)*cos(x))";
    let found = walls(&solver_of(model, &[1.0]), "r2", 1.4, 2.1, None).unwrap();
    assert_eq!((found.len(), found[0].turning_points().len()), (1, 2));
    assert_covers(found[0].value(), WALL, 0.0, 1e-13);
    let monodromy = found[0].monodromy(2.0 * 13.97994336).unwrap().value;
    assert_close(
        monodromy[(0, 1)].norm(),
        (2.0 * 0.004054921351f64.asin()).sin(),
        4e-8,
    );
}
