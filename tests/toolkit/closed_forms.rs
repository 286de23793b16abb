//! The Voros symbols of the paper's drives, against elliptic integrals and cycles of `S_odd`.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI, TAU};

use floquet::num_complex::Complex64;
use floquet::toolkit::Cycles;
use floquet::{Options, Solver, VorosSeries};

use crate::*;

const ELLIPTIC: &str = "f1 = v*cos(chi)*sin(w*t); f2 = -v*sin(chi)*cos(w*t); f3 = Delta";

/// `∫ f(sin²z) dz` over `[0, π/2]`. The midpoint rule converges geometrically.
fn complete(f: impl Fn(f64) -> f64) -> f64 {
    let nodes = (0..400).map(|n| (f64::from(n) + 0.5) * FRAC_PI_2 / 400.0);
    nodes.map(|z| f(z.sin().powi(2))).sum::<f64>() * FRAC_PI_2 / 400.0
}

fn big_e(m: f64) -> f64 {
    complete(|x| (1.0 - m * x).sqrt())
}

fn big_pi(n: f64, m: f64) -> f64 {
    complete(|x| 1.0 / ((1.0 - n * x) * (1.0 - m * x).sqrt()))
}

fn big_k(m: f64) -> f64 {
    big_pi(0.0, m)
}

#[track_caller]
fn assert_terms(series: &VorosSeries, terms: &[(usize, f64)]) {
    for &(k, want) in terms {
        assert_close(series.coefficients()[k], want, 2e-12);
    }
}

#[test]
fn the_linear_drive_has_incomplete_elliptic_integrals() {
    for (v, delta) in [(1.8f64, 1.0f64), (0.25, 1.0), (1.25, 0.75)] {
        let voros = solver_of("f1 = v*sin(w*t); f3 = Delta", &[v, delta])
            .voros(None)
            .unwrap();
        let (m, weight) = (-(v / delta).powi(2), 1.0 + v * v / (delta * delta + v * v));
        // F and E at i asinh(Δ/v), over i, with sinh(Im x) = (Δ/v) sin z.
        let f = complete(|x| 1.0 / (x - m).sqrt());
        let e = complete(|x| (1.0 - x) / (x - m).sqrt());
        for pair in voros.pairs() {
            assert_close(pair.turning_point().im, (delta / v).asinh(), 1e-14);
            let correction = -(big_k(m) - weight * big_e(m)) / (12.0 * delta);
            assert_terms(
                pair.phase(),
                &[(0, 2.0 * delta * big_e(m)), (2, correction)],
            );
            let correction = -(f - weight * e) / (6.0 * delta);
            assert_terms(pair.beta(), &[(0, 4.0 * delta * e), (2, correction)]);
        }
        assert_eq!(voros.pairs().len(), 2);
    }
}

#[test]
fn the_elliptic_drive_has_complete_elliptic_integrals() {
    let cases = [
        (1.8f64, -PI / 8.0, 1.0f64),
        (1.8, PI / 8.0, 1.0),
        (1.25, 0.6, 0.75),
    ];
    for (v, chi, delta) in cases {
        let voros = solver_of(ELLIPTIC, &[v, chi, delta]).voros(None).unwrap();
        let [a, b] = [chi.sin(), chi.cos()].map(|x| delta * delta + (v * x).powi(2));
        let (m, mu, kappa) = (1.0 - b / a, a / b, (delta * delta + 2.0 * v * v) / b);
        let berry = FRAC_PI_2 * chi.signum()
            - delta / (chi.tan() * a.sqrt()) * big_pi(1.0 - chi.tan().powi(-2), m);
        let phase = [
            2.0 * a.sqrt() * big_e(m),
            berry,
            (kappa * big_e(m) - big_k(m)) / (12.0 * a.sqrt()),
        ];
        let (k, e) = (big_k(mu), big_e(mu));
        let beta = [
            4.0 * b.sqrt() * (k - e),
            v * v * (2.0 * chi).sin() * (k - big_pi(delta * delta / b, mu)) / (delta * b.sqrt()),
            (kappa * b * (k - e) - a * k) / (6.0 * a * b.sqrt()),
        ];
        for order in 0..3 {
            assert_terms(voros.total(), &[(order, 2.0 * phase[order])]);
            assert_terms(voros.pairs()[1].beta(), &[(order, beta[order])]);
        }
        let height = (a / (b - a)).sqrt().asinh();
        assert_close(voros.pairs()[1].turning_point(), PI + I * height, 1e-13);
    }
    // Past the closed forms, from contour integrals. The terms even in h are odd in χ.
    for sign in [1.0, -1.0] {
        let solver = solver_of(ELLIPTIC, &[1.8, sign * PI / 8.0, 1.0]);
        let voros = solver.voros(None).unwrap();
        assert_terms(voros.total(), &[(3, sign * 2.0 * 0.032061717410024)]);
        assert_terms(voros.pairs()[0].beta(), &[(3, sign * 0.0074993131985522)]);
    }
}

#[test]
fn the_two_pair_drive_has_the_known_series() {
    let voros = two_pairs(1.4).voros(None).unwrap();
    let [first, second] = voros.pairs() else {
        panic!("{voros:?}")
    };
    assert_close(first.turning_point(), 0.9 * I, 1e-13);
    assert_close(second.turning_point(), FRAC_PI_4 + 1.4 * I, 1e-13);
    assert_terms(
        voros.total(),
        &[(0, 19.503924596819), (1, PI), (2, 0.50504973818925)],
    );
    assert_terms(first.beta(), &[(0, 3.9816984575718), (2, 0.45313679701209)]);
    assert_terms(
        second.beta(),
        &[(0, 7.0884233470258), (2, 0.45313679701209)],
    );
    assert_terms(
        first.phase(),
        &[(0, 0.38984898361825), (2, 0.25252486909462)],
    );

    let voros = two_pairs(2.1).voros(None).unwrap();
    assert_eq!(voros.pairs().len(), 1);
    assert_terms(
        voros.total(),
        &[(0, 26.936879570568), (2, 0.30404266755833)],
    );
    assert_terms(
        voros.pairs()[0].beta(),
        &[(0, 6.1995600817147), (2, 0.14086005595491)],
    );
}

#[test]
fn cos_theta_is_known_exactly_and_at_next_to_leading_order() {
    for (solver, period, exact, second_order) in [
        (case("linear"), 40.0, 0.9593396488755, 0.95970551312478),
        (case("elliptic"), 40.0, 0.96908790819925, 0.96875868029849),
        (two_pairs(1.4), 20.0, -0.83076791281712, -0.83079108599296),
        (two_pairs(2.1), 20.0, 0.52739283947084, 0.52739320552339),
    ] {
        let theta = |solver: &Solver| Cycles::new(solver, period).unwrap().theta();
        assert_covers(theta(&solver), f64::acos(exact), 1e-12, 1e-8);
        assert_covers(theta(&cut(&solver, 2)), f64::acos(exact), 1e-12, 2e-3);
        assert_close(theta(&cut(&solver, 2)).value.cos(), second_order, 1e-12);
    }
}

#[test]
fn the_circular_drive_has_no_pairs_and_no_gaps() {
    for (sign, rabi, u0) in [
        (-1.0, 3.6589695679133, -0.85005422830387),
        (1.0, 2.8916275785743, 0.31548807395259),
    ] {
        let solver = solver_of(ELLIPTIC, &[1.8, sign * FRAC_PI_4, 1.0]);
        let cycles = Cycles::new(&solver, 10.0).unwrap();
        assert!(cycles.pairs().is_empty());
        assert_covers(cycles.total(), 5.0 * rabi + sign * PI, 1e-12, 1e-10);
        assert_covers(cycles.theta(), f64::acos(u0), 1e-13, 1e-10);
    }
    let u = su2([-0.85005422830387, 0.0, 0.36642748905615, 0.3783367603164]);
    assert_same(
        case("circular").propagator(&[10.0]).unwrap().unitary(0),
        u,
        1e-12,
    );
}

#[test]
fn hbar_enters_only_through_h() {
    let solver = solver_of(ELLIPTIC, &[1.25, -PI / 8.0, 0.75]);
    let halved = Solver::with_options(solver.hamiltonian().clone(), Options::default().hbar(0.5));
    let theta = Cycles::new(&halved.unwrap(), 20.0).unwrap().theta();
    assert_covers(
        theta,
        solver.spectrum(&[40.0]).unwrap().theta()[0],
        1e-13,
        1e-11,
    );
}

/// `∮ S_odd dt` to order 4, at `ω = 1`, round an ellipse with these semi-axes.
fn cycle(
    solver: &Solver,
    c: [Complex64; 2],
    centre: Complex64,
    [a, b]: [f64; 2],
) -> Vec<Complex64> {
    const NODES: u32 = 600;
    let equation = solver.scalar_equation(c, TAU).unwrap();
    let (mut sums, mut last) = (vec![ZERO; 5], I);
    for node in 0..NODES {
        let (sin, cos) = (TAU * f64::from(node) / f64::from(NODES)).sin_cos();
        let terms = equation.s_odd(centre + a * cos + I * b * sin, 4).unwrap();
        let sheet = (terms[0] * last.conj()).re.signum();
        last = sheet * terms[0];
        for (sum, term) in sums.iter_mut().zip(terms) {
            *sum += sheet * term * (I * b * cos - a * sin) * TAU / f64::from(NODES);
        }
    }
    sums
}

#[test]
fn cycles_of_s_odd_do_not_depend_on_c_and_match_the_pole_free_density() {
    for name in ["linear", "elliptic"] {
        let solver = case(name);
        let voros = solver.voros(None).unwrap();
        let (pair, height) = (&voros.pairs()[0], voros.pairs()[0].turning_point().im);
        for c in [[ONE, ONE], [ONE, ZERO], [ONE, -0.8 + 0.1 * I]] {
            let b_cycle = cycle(&solver, c, ZERO, [1.1, height + 0.5]);
            let a_cycle = cycle(&solver, c, FRAC_PI_2 + I * height, [2.3, 0.75 * height]);
            for k in 0..5 {
                let beta = pair.beta().coefficients()[k];
                let sign = b_cycle[0].re.signum();
                assert_close(sign * b_cycle[k].re, beta, 1e-8);
                let phase = a_cycle[k].im / 2.0 * a_cycle[0].im.signum();
                let miss = phase - pair.phase().coefficients()[k];
                // A zero of g inside the cycle only flips the sign of its exponential.
                assert_close(if k == 1 { (2.0 * miss).sin() } else { miss }, 0.0, 1e-8);
            }
        }
    }
}

#[test]
fn the_a_symbol_of_the_linear_drive_has_a_minus_sign() {
    // For C = (1, 1), A = −exp(±2iφ), and φ has no term of order ħ⁰.
    let centre = FRAC_PI_2 + I * (1.0f64 / 1.8).asinh();
    let a_cycle = cycle(&case("linear"), [ONE, ONE], centre, [2.3, 0.4]);
    assert_close(a_cycle[1].exp(), -1.0, 1e-8);
}
