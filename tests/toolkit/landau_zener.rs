//! One crossing: its connection matrices, and the Landau–Zener probability.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use floquet::toolkit::{AiryCurve, Cycles, DegenerateCurve, Side, normalisation};

use crate::*;

#[test]
fn the_degenerate_connection_is_two_airy_connections() {
    let (plus, minus) = (AiryCurve::Plus.connection(), AiryCurve::Minus.connection());
    let back = plus.try_inverse().unwrap();
    for beta in [0.01, 1.7, 9.0] {
        let curve = DegenerateCurve::new(beta).unwrap();
        let n = |power: f64| normalisation(power * (I * FRAC_PI_2 - beta / 2.0));
        let above = n(-0.5) * back * n(1.0) * minus * n(-0.5);
        let below = n(0.5) * minus * n(-1.0) * back * n(0.5);
        let median = curve.connection(Side::Median);
        for (side, product, nu) in [(Side::Above, above, -0.5), (Side::Below, below, 0.5)] {
            assert_same(curve.connection(side), product, 1e-13);
            let sigma = curve.automorphism(nu);
            assert_same(sigma * product * sigma, median, 1e-13);
        }
        let [a, b] = [-1.0, 1.0].map(|sign| (ONE + sign * (-beta / 2.0).exp()).sqrt());
        let root = Matrix::new(a + b, a - b, b - a, a + b).unscale(2.0);
        assert_same(curve.connection_power(-0.5), root, 1e-14);
        assert_same(root * median * root, Matrix::identity(), 1e-14);
    }
}

#[test]
fn a_strong_slow_drive_has_the_landau_zener_probability() {
    // Near t = 0 this is f1 = 1.8 t, to a relative 1e-10.
    let (amplitude, probability) = (1e5, 0.17458749622121);
    let solver = solver_of("f1 = A*sin(w*t); f3 = 1", &[amplitude]);
    let period = TAU * amplitude / 1.8;
    let cycles = Cycles::new(&solver, period).unwrap();
    assert_close(cycles.pairs()[0].beta.value, PI / 1.8, 1e-9);
    assert_close(-cycles.pairs()[0].curve().symbol(), probability, 1e-10);

    let curve = DegenerateCurve::new(PI / 1.8).unwrap();
    assert_close(
        curve.connection(Side::Median)[(0, 1)].norm_sqr(),
        probability,
        1e-14,
    );

    // Far out the levels are those of σ1, so to change level is to keep the state.
    let u = solver
        .unitary(period, period / 4.0, -period / 4.0)
        .unwrap()
        .matrix();
    let kept = (u.sum() / 2.0).norm_sqr();
    assert_close(kept, probability, 2e-5);

    let q = solver
        .scalar_equation([ONE, ONE], period)
        .unwrap()
        .q(0.7.into())
        .unwrap();
    assert_close(
        q[0] + q[1] + q[2],
        1.8 * I - (1.8f64 * 0.7).powi(2) - 1.0,
        1e-9,
    );
}
