//! The first terms of `S_odd`, `U(T)` and `H_eff`, written out, against the general code.

use std::f64::consts::{PI, TAU};

use floquet::toolkit::{Cycles, normalisation, phase_resonance};

use crate::*;

/// By central differences, good to about 1e-10.
fn slope(f: impl Fn(f64) -> Complex64, t: f64) -> Complex64 {
    let step = |h: f64| (f(t + h) - f(t - h)) / (2.0 * h);
    (4.0 * step(1e-3) - step(2e-3)) / 3.0
}

#[test]
fn s_odd_is_the_berry_connection_and_the_metric_plus_total_derivatives() {
    let solver = solver("f1 = 0.7 + sin(w*t); f2 = 0.4*cos(2*w*t); f3 = 1.2 + 0.5*cos(w*t)");
    let field = |t: f64| [0.7 + t.sin(), 0.4 * (2.0 * t).cos(), 1.2 + 0.5 * t.cos()];
    let f = |axis: usize| move |t: f64| Complex64::from(field(t)[axis]);
    let eps = |t: f64| Complex64::from(field(t).iter().map(|f| f * f).sum::<f64>().sqrt());
    let [c1, c2] = [ONE, 0.3 + 0.6 * I];
    let g = |t| {
        (c1 * c1 - c2 * c2) * f(0)(t) + I * (c1 * c1 + c2 * c2) * f(1)(t) - 2.0 * c1 * c2 * f(2)(t)
    };
    let z = |sign: f64, t| (f(0)(t) + sign * I * f(1)(t)) / (f(2)(t) + eps(t));
    let exp_2w0 = |t| (c1 * z(1.0, t) - c2) / (c2 * z(-1.0, t) + c1);
    let w1 = |t| I * (slope(g, t) / g(t) - slope(eps, t) / eps(t)) / (4.0 * eps(t));

    let equation = solver.scalar_equation([c1, c2], TAU).unwrap();
    for t in [0.3, 2.0, 4.4] {
        let twist = f(0)(t) * slope(f(1), t) - f(1)(t) * slope(f(0), t);
        let berry = twist / (2.0 * eps(t) * (eps(t) + f(2)(t)));
        let turning = (0..3).map(|axis| slope(|t| f(axis)(t) / eps(t), t).powi(2));
        let metric = turning.sum::<Complex64>() / (8.0 * eps(t));
        let terms = equation.s_odd(t.into(), 2).unwrap();
        assert_close(terms[0], I * eps(t), 1e-14);
        let w0_slope = slope(exp_2w0, t) / (2.0 * exp_2w0(t));
        assert_close(terms[1], I * berry - w0_slope, 1e-8);
        assert_close(terms[2], I * metric + slope(w1, t), 1e-7);
    }
}

#[test]
fn the_linear_drive_has_its_leading_order_propagator() {
    let solver = case("linear");
    for period in [21.3, 25.3, 30.2] {
        let cycles = Cycles::new(&solver, period).unwrap();
        let (sin, cos) = cycles.total().value.sin_cos();
        let amplitude = (-cycles.pairs()[0].beta.value / 2.0).exp();
        // The frame at t = 0 is turned by α = 0.9 h + 2.169 h³ + …, which the leading order leaves out.
        let median = cycles.basis_on_curve(0).unwrap().value;
        let half = (I * median[(1, 1)] / median[(0, 1)]).atan().re;
        let frame = su2([half.cos(), half.sin(), 0.0, 0.0]);
        let exact = frame.adjoint() * solver.propagator(&[period]).unwrap().unitary(0) * frame;
        let leading = su2([cos, 0.0, amplitude * (1.0 - cos), sin]);
        assert!(1.0 - cos > 10.0 * amplitude);
        assert_same(exact, leading, 2.5 * amplitude * amplitude);
    }
}

/// `U` over a period from the last pair's Stokes curve, in the basis `Z` there.
fn from_the_last_curve(solver: &Solver, cycles: &Cycles, period: f64) -> Matrix {
    let (place, last) = (cycles.pairs().len() - 1, cycles.pairs().last().unwrap());
    let z = cycles.basis_on_curve(place).unwrap().value * normalisation(-I * last.phase.value);
    let start = period * last.crossing / TAU;
    z.adjoint()
        * solver
            .unitary(period, start + period, start)
            .unwrap()
            .matrix()
        * z
}

/// `H_eff T/ħ = i log U`, on the principal branch.
fn generator(u: Matrix) -> Matrix {
    let theta = (u.trace().re / 2.0).acos();
    (u - u.adjoint()) * (I * theta / (2.0 * theta.sin()))
}

#[test]
fn from_a_stokes_curve_the_propagator_and_its_generator_have_their_own_first_order() {
    let (solver, period) = (solver(FOUR_PAIRS), 200.0);
    let cycles = Cycles::new(&solver, period).unwrap();
    let (terms, last, theta) = (cycles.expansion(), cycles.pairs()[3], cycles.total().value);
    let turn = normalisation(I * (theta - 2.0 * last.phase.value));
    let root = Complex64::from(last.curve().symbol()).sqrt();
    let y1 =
        terms.y0 * (terms.x1 + Matrix::new(ZERO, ONE, ONE, ZERO) * turn * (root * theta.sin()));

    let u = from_the_last_curve(&solver, &cycles, period);
    // The amplitudes are near 1e-3, and their squares are what is left.
    assert!(distance(y1, terms.y0 * terms.x1) > 5e-5);
    assert_same(u, terms.y0 + y1, 2e-6);

    let reduced = (theta + PI).rem_euclid(TAU) - PI;
    let gain = reduced / reduced.sin();
    let first = Matrix::new(-ONE, ZERO, ZERO, ONE).scale(reduced) + y1 * (I * gain);
    assert_same(generator(u), first, 2e-6 * gain * gain);
}

#[test]
fn at_a_resonance_the_effective_hamiltonian_is_the_first_transition_term() {
    let solver = solver(FOUR_PAIRS);
    let resonance = phase_resonance(&solver, 152.2).unwrap();
    assert_eq!(resonance.k, 110);
    let period = resonance.period.value;
    let cycles = Cycles::new(&solver, period).unwrap();
    let (u, x1) = (
        from_the_last_curve(&solver, &cycles, period),
        cycles.expansion().x1,
    );
    let amplitudes = cycles
        .pairs()
        .iter()
        .map(|pair| (-pair.beta.value / 2.0).exp());
    let second_order = amplitudes.sum::<f64>().powi(2);
    assert!(x1[(0, 1)].norm() > 10.0 * second_order);
    assert_same(generator(u), x1 * I, second_order);
}
