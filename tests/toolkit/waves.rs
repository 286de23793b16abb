//! The WKB wave functions, their map back to states, and their median sum on a Stokes curve.

use std::f64::consts::TAU;

use floquet::nalgebra::Vector2;
use floquet::num_complex::Complex64;
use floquet::toolkit::{Cycles, Side, WaveFunctions};

use crate::*;

#[test]
fn within_a_stokes_region_any_c_gives_the_propagator() {
    for (name, period, [from, to]) in [
        ("linear", 40.0, [8.0, 13.0]),
        ("elliptic", 40.0, [28.0, 32.0]),
        ("smoothed-square", 200.0, [40.0, 62.0]),
    ] {
        let solver = case(name);
        let exact = solver.unitary(period, to, from).unwrap().matrix();
        for c in [[ONE, I], [ONE, 0.3 + 0.6 * I], [2.0 * I, 1.0 - I]] {
            let waves = WaveFunctions::new(&solver, c, period, from.into()).unwrap();
            let [start, end] = [from, to].map(|t| waves.at(t.into(), Side::Median).unwrap());
            let error = 4.0 * (start.relative_error + end.relative_error) + 1e-12;
            assert_same(
                end.basis * start.basis.try_inverse().unwrap(),
                exact,
                error.min(1e-8),
            );
            assert!(error < 1e-6, "{name}: {error}");
            for (psi, state) in end.psi.into_iter().zip(end.basis.column_iter()) {
                assert_close(c[0] * state[1] - c[1] * state[0], psi, 1e-13);
            }
        }
    }
}

#[test]
fn each_order_gains_a_power_of_hbar() {
    let solver = case("linear");
    let miss = |order: usize, period: f64| {
        let (from, to) = (0.2 * period, 0.35 * period);
        let waves =
            WaveFunctions::new(&cut(&solver, order), [ONE, ONE], period, from.into()).unwrap();
        let [start, end] = [from, to].map(|t| waves.at(t.into(), Side::Median).unwrap());
        let exact = solver.unitary(period, to, from).unwrap().matrix() * start.basis;
        let miss = (0..2)
            .map(|n| (end.basis - exact).column(n).norm() / exact.column(n).norm())
            .fold(0.0, f64::max);
        assert!(miss <= start.relative_error + end.relative_error);
        miss
    };
    for order in [1, 2, 3, 4] {
        let gain = (miss(order, 100.0) / miss(order, 400.0)).log(4.0);
        assert_close(gain, order as f64, 0.35);
    }
}

#[test]
fn off_the_real_axis_the_solutions_are_analytic_and_keep_their_wronskian() {
    let (solver, period, c) = (case("elliptic"), 60.0, [ONE, ONE]);
    let waves = WaveFunctions::new(&solver, c, period, 15.0.into()).unwrap();
    let at = |t: Complex64| waves.at(t, Side::Above).unwrap();
    // The mean over a circle is the value at its centre.
    let centre = 14.0 + 2.0 * I;
    let circle = (0..24).map(|n| at(centre + Complex64::cis(TAU * f64::from(n) / 24.0)).basis);
    let here = at(centre);
    assert_same(circle.sum::<Matrix>().unscale(24.0), here.basis, 1e-9);
    // det G = 2iħ whatever the time.
    for t in [centre, 15.0.into(), 20.0 - 3.0 * I, 40.0 + 12.0 * I] {
        assert_close(at(t).basis.determinant(), 2.0 * I, 1e-6);
    }
    let equation = solver.scalar_equation(c, period).unwrap();
    let state = equation.state(centre, here.psi[0], here.slope[0]).unwrap();
    assert_eq!(state, Vector2::from(here.basis.column(0)));
}

#[test]
fn the_leading_order_is_the_textbook_form() {
    let hamiltonian = solver("f1 = 3; f3 = 4").hamiltonian().clone();
    let solver =
        floquet::Solver::with_options(hamiltonian, floquet::Options::default().hbar(5.0)).unwrap();
    let waves = WaveFunctions::new(&solver, [ONE, ZERO], 5.0, ONE).unwrap();
    let found = waves.at(3.0 + I, Side::Median).unwrap();
    for (psi, sign) in found.psi.into_iter().zip([1.0, -1.0]) {
        assert_close(
            psi * psi,
            3.0 / I * (2.0 * sign * I * (2.0 + I)).exp(),
            1e-13,
        );
    }
}

#[test]
fn on_the_stokes_curve_the_median_sum_lies_half_way_through_the_jump() {
    let (solver, period) = (case("linear"), 40.0);
    let cycles = Cycles::new(&solver, period).unwrap();
    let (median, curve) = (cycles.basis_on_curve(0).unwrap(), cycles.pairs()[0].curve());
    assert_same(
        median.value * curve.connection_power(0.5),
        cycles.basis(0.0).unwrap().value,
        1e-13,
    );

    // Its upper level is exp(−iασ1/2) applied to spin up, and α makes the known u2 and u3.
    let upper = median.value.column(1);
    let alpha = 2.0 * (I * upper[1] / upper[0]).atan();
    let (rho, phi) = (
        (-cycles.pairs()[0].beta.value / 2.0).exp(),
        cycles.total().value / 2.0,
    );
    let w = (1.0 - rho * rho).sqrt() * (2.0 * rho * phi.sin().powi(2) + I * (2.0 * phi).sin());
    assert_close(
        w * (I * alpha).exp(),
        -0.042683926059503 + 0.27900810122931 * I,
        1e-12,
    );

    // The Borel sum of the series at t = 0 itself finds the same direction, and each side that of a region.
    let waves = WaveFunctions::new(&solver, [ONE, ONE], period, ZERO).unwrap();
    let slope = |basis: Matrix| basis[(1, 1)] / basis[(0, 1)];
    let mut jumps = Vec::new();
    for side in [Side::Above, Side::Median, Side::Below] {
        let found = waves.at(ZERO, side).unwrap();
        let miss = |nu: &f64| {
            (slope(found.basis) - slope(median.value * curve.connection_power(*nu))).norm()
        };
        let nu = [-0.5, 0.0, 0.5]
            .into_iter()
            .min_by(|a, b| miss(a).total_cmp(&miss(b)))
            .unwrap();
        assert!(
            miss(&nu) < (2.0 * found.relative_error).min(0.02 * rho),
            "{side:?}: {}",
            miss(&nu)
        );
        jumps.push(nu);
    }
    assert!(jumps[1] == 0.0 && jumps[0] * jumps[2] == -0.25, "{jumps:?}");
}

#[test]
fn the_median_basis_has_the_known_series() {
    let h = 0.01;
    let cycles = Cycles::new(&case("linear"), TAU / h).unwrap();
    for (index, sign) in [(0, 1.0), (1, -1.0)] {
        let median = cycles.basis_on_curve(index).unwrap().value;
        let alpha = 2.0 * (I * median[(1, 1)] / median[(0, 1)]).atan();
        assert_close(
            sign * alpha,
            0.9 * h + 2.169 * h.powi(3) + 36.121338 * h.powi(5),
            2e-11,
        );
    }
}

#[test]
fn the_effective_hamiltonian_is_known_exactly_and_at_next_to_leading_order() {
    let (solver, period) = (case("linear"), 40.0);
    let propagator = solver.propagator(&[period, 17.8]).unwrap();
    assert_close(propagator.f()[0][2], -0.0010818004138315, 1e-14);
    assert_close(propagator.f()[0][3], 0.0070713054593774, 1e-14);
    let u = su2([-0.98289917234512, 0.0, 0.16757868713528, 0.076332172910834]);
    assert_same(propagator.unitary(1), u, 1e-13);
    assert_close(propagator.theta()[1], 2.9563911910379, 1e-12);

    // U = G_P R^(1/2) M R^(−1/2) G_P⁻¹, with every series cut after h.
    let cycles = Cycles::new(&cut(&solver, 2), period).unwrap();
    let (sin, cos) = (0.9 * TAU / period / 2.0).sin_cos();
    let frame = su2([cos, sin, 0.0, 0.0]) * Matrix::new(ZERO, ONE, ONE, ZERO);
    let exact = Cycles::new(&solver, period)
        .unwrap()
        .basis_on_curve(0)
        .unwrap()
        .value;
    let phases = Matrix::from_diagonal(&(frame.adjoint() * exact).diagonal().map(|z| z / z.norm()));
    let basis = frame * phases * cycles.pairs()[0].curve().connection_power(0.5);
    let u = basis * cycles.monodromy(Side::Median).value * basis.adjoint();
    assert_same(
        u,
        su2([0.95970551312478, 0.0, -0.039407112308342, 0.27823085302931]),
        1e-11,
    );
}
