//! The monodromy that is built from the pieces: median, lateral and expanded.

use std::f64::consts::TAU;

use floquet::toolkit::{Cycles, Side, normalisation};
use floquet::{Error, Options};

use crate::*;

#[test]
fn the_pieces_give_the_reference_propagators_within_their_errors() {
    let (mut summed, mut sharp) = (0, 0);
    for row in common::table("propagators") {
        let cycles = match Cycles::new(&row.solver(Options::default()), row.period) {
            Err(Error::NotSummable(_) | Error::LevelsTouch { .. }) => continue,
            cycles => cycles.unwrap(),
        };
        let theta = cycles.theta();
        let miss = (theta.value - row.get("theta")).abs();
        assert!(miss <= theta.error, "{row}: {miss:e}, {theta:?}");
        let (g, m) = (cycles.basis(0.0).unwrap(), cycles.monodromy(Side::Median));
        let miss = distance(g.value * m.value * g.value.adjoint(), su2(row.u()));
        assert!(miss <= m.error + 2.0 * g.error, "{row}: {miss:e}");
        summed += 1;
        sharp += usize::from(m.error + 2.0 * g.error < 1e-8);
    }
    assert!(summed >= 100 && sharp >= 40, "{summed} {sharp}");
}

#[test]
fn the_basis_comes_back_times_the_monodromy() {
    let shifted = |phase| {
        solver_of(
            "x = w*t + p; f1 = 0.3 + 2*sin(x); f2 = 0.4*cos(x); f3 = 1",
            &[phase],
        )
    };
    for solver in [
        case("generic"),
        solver(FOUR_PAIRS),
        shifted(1.0),
        shifted(2.5),
        shifted(4.0),
        shifted(5.5),
    ] {
        let cycles = Cycles::new(&solver, 45.0).unwrap();
        let ([now, later], m) = (
            [7.0, 52.0].map(|t| cycles.basis(t).unwrap()),
            cycles.monodromy(Side::Median),
        );
        assert!(m.value[(0, 1)].norm() > 1e-4);
        assert_same(
            later.value,
            now.value * m.value,
            (m.error + 2.0 * now.error).min(1e-5),
        );
    }
}

#[test]
fn lateral_sums_of_the_linear_drive_are_known() {
    let (solver, period) = (case("linear"), 40.0);
    let (voros, cycles) = (
        solver.voros(None).unwrap(),
        Cycles::new(&solver, period).unwrap(),
    );
    let phase = 31.55899964697 + 1.10113159e-5 * I;
    for (side, want) in [
        (Side::Above, phase),
        (Side::Below, phase.conj()),
        (Side::Median, phase.re.into()),
    ] {
        // The Laplace integral of the series itself, and the DDP formula applied to its median sum.
        let direct = voros.total().borel_sum(TAU / period, side).unwrap();
        assert_covers(direct, 2.0 * want, 2e-11, 1e-8);
        let phases = cycles.phases(side);
        assert_close((phases[0].value + phases[1].value) / 2.0, want, 1e-11);
        assert_close(
            cycles.monodromy(side).value.trace() / 2.0,
            0.9593396488755,
            2e-13,
        );
    }
    let beta = voros.pairs()[0]
        .beta()
        .borel_sum(TAU / period, Side::Above)
        .unwrap();
    assert_covers(beta, 10.72345092218.into(), 1e-11, 1e-11);
    assert_covers(cycles.pairs()[0].beta, 10.72345092218, 1e-11, 1e-11);
}

#[test]
fn the_ddp_formula_gives_the_jump_of_each_borel_sum() {
    let (solver, period) = (
        solver("f1 = 0.5 + 2*sin(w*t); f2 = 0.3*cos(w*t); f3 = 1"),
        30.0,
    );
    let (voros, cycles) = (
        solver.voros(None).unwrap(),
        Cycles::new(&solver, period).unwrap(),
    );
    assert_eq!(cycles.pairs().len(), 2);
    for (pair, factor) in voros.pairs().iter().zip(cycles.ddp(1.0)) {
        let [above, below] = [Side::Above, Side::Below]
            .map(|side| pair.phase().borel_sum(TAU / period, side).unwrap());
        assert!(1.0 - factor > 1e-4);
        let jump = (2.0 * I * (above.value - below.value)).exp();
        assert_close(jump, factor, (2.0 * (above.error + below.error)).min(1e-6));
    }
}

#[test]
fn the_lateral_monodromies_are_conjugate_to_the_median_one() {
    for solver in [
        case("generic"),
        case("biased-inside"),
        solver(FOUR_PAIRS),
        two_pairs(2.1),
    ] {
        let cycles = Cycles::new(&solver, 14.0).unwrap();
        let (median, curve) = (
            cycles.monodromy(Side::Median).value,
            cycles.pairs()[0].curve(),
        );
        for (side, nu) in [(Side::Above, 0.5), (Side::Below, -0.5)] {
            let lateral = cycles.monodromy(side).value;
            assert_same(
                curve.automorphism(nu) * lateral * curve.automorphism(-nu),
                median,
                1e-12,
            );
        }
    }
}

#[test]
fn the_expansion_leaves_a_remainder_of_third_order() {
    for (solver, period) in [
        (solver(FOUR_PAIRS), 150.0),
        (case("generic"), 40.0),
        (case("linear"), 30.0),
    ] {
        let cycles = Cycles::new(&solver, period).unwrap();
        let (terms, pairs) = (cycles.expansion(), cycles.pairs());
        let sum = terms.y0 * (Matrix::identity() + terms.x1 + terms.x2);
        assert_same(
            sum,
            cycles.monodromy(Side::Median).value,
            terms.remainder + 1e-12,
        );

        let roots: Vec<_> = pairs
            .iter()
            .map(|pair| Complex64::from(pair.curve().symbol()).sqrt())
            .collect();
        assert!(terms.remainder < roots.iter().map(|root| root.norm()).sum::<f64>().powi(3));
        let chi = |m: usize, n: usize| -> f64 {
            pairs[m.min(n)..m.max(n)]
                .iter()
                .map(|pair| 2.0 * pair.phase.value)
                .sum()
        };
        let (mut x1, mut x2) = (Matrix::zeros(), Matrix::zeros());
        for (n, root) in roots.iter().enumerate() {
            x1 += Matrix::new(ZERO, -ONE, ONE, ZERO) * normalisation(I * chi(0, n)) * (I * root);
            for (m, other) in roots.iter().enumerate() {
                x2 += normalisation(-I * chi(m, n)) * (root * other / 2.0);
            }
        }
        assert_same(terms.x1, x1, 1e-12);
        assert_same(terms.x2, x2, 1e-13);
    }
}

#[test]
fn the_units_do_not_matter() {
    let model = floquet::compile("f1 = u*(0.3 + 2*sin(w*t)); f2 = 0.4*u*cos(w*t); f3 = u").unwrap();
    let exact = floquet::Solver::new(model.with_values(&[1.0]).unwrap()).unwrap();
    let exact = exact.unitary(60.0, 20.0, 12.0).unwrap().matrix();
    for (energy, hbar) in [(3e-24, 1.05e-34), (5e9, 1.0), (1e40, 1e-3)] {
        let hamiltonian = model.with_values(&[energy]).unwrap();
        let solver =
            floquet::Solver::with_options(hamiltonian, Options::default().hbar(hbar)).unwrap();
        let [period, from, to] = [60.0, 12.0, 20.0].map(|t| t * hbar / energy);
        let cycles = Cycles::new(&solver, period).unwrap();
        let theta = solver.spectrum(&[period]).unwrap().theta()[0];
        assert_covers(cycles.theta(), theta, 1e-10, 1e-9);
        let row = floquet::toolkit::unfolded(&solver, &[period]).unwrap()[0];
        assert_close(
            row.adiabatic.value * period / hbar,
            cycles.total().value,
            1e-8,
        );
        let waves =
            floquet::toolkit::WaveFunctions::new(&solver, [ONE, I], period, from.into()).unwrap();
        let [start, end] = [from, to].map(|t| waves.at(t.into(), Side::Median).unwrap());
        let error = start.relative_error + end.relative_error + 1e-10;
        assert_same(
            end.basis.unscale(start.basis.norm()),
            exact * start.basis.unscale(start.basis.norm()),
            error.min(1e-6),
        );
    }
}
