use std::f64::consts::{PI, TAU};

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use floquet::{FloquetBasis, Options, Solver};

use crate::common::table;
use crate::{GENERIC, LATTICE, LINEAR, SQUARE, assert_close, solver, solver_with};

fn distance(a: Matrix2<Complex64>, b: Matrix2<Complex64>) -> f64 {
    (a - b).iter().fold(0.0, |most, z| z.norm().max(most))
}

/// The propagator with the trace's phase.
fn full(solver: &Solver, period: f64, t2: f64, t1: f64) -> Matrix2<Complex64> {
    let unitary = solver.unitary(period, t2, t1).unwrap();
    unitary.matrix() * Complex64::cis(-unitary.trace_phase())
}

#[test]
fn one_period_matches_the_reference_table() {
    for row in table("propagators") {
        let unitary = row
            .solver(Options::default())
            .unitary(row.period, row.period, 0.0);
        let (unitary, [w, x, y, z], c) = (unitary.unwrap(), row.u(), Complex64::new);
        let want = Matrix2::new(c(w, -z), c(-y, -x), c(y, -x), c(w, z));
        assert!(distance(unitary.matrix(), want) <= unitary.error(), "{row}");
        assert!(unitary.error() < 1e-10 + 1e-14 * row.period, "{row}");
    }
}

#[test]
fn propagators_compose_in_any_order_of_times() {
    for model in [GENERIC, SQUARE, LATTICE] {
        let solver = solver(&format!("{model}; f0 = 0.3 + exp(cos(w*t))"));
        for [a, b, c] in [[0.4, 5.0, 2.0], [-20.3, 7.0, 3000.1], [90.0, -0.1, 14.0]] {
            let product = full(&solver, 7.0, c, b) * full(&solver, 7.0, b, a);
            assert!(
                distance(product, full(&solver, 7.0, c, a)) < 3e-10,
                "{model}"
            );
        }
    }
}

#[test]
fn the_trace_phase_is_the_integral_of_f0() {
    let (period, hbar, w) = (3.0, 0.25, TAU / 3.0);
    let phase = |trace: &str, t2, t1| {
        let solver = solver_with(
            &format!("{LINEAR}; f0 = {trace}"),
            Options::default().hbar(hbar),
        );
        solver.unitary(period, t2, t1).unwrap().trace_phase() * hbar
    };
    let waves = |t: f64| 2.0 * t + (w * t).sin() / w - 1.5 * (2.0 * w * t).cos() / w;
    let got = phase("2 + cos(w*t) + 3*sin(2*w*t)", 31.7, -1.1);
    assert_close(got, waves(31.7) - waves(-1.1), 1e-13);
    let smooth = |t: f64| (w * t).sin().exp() / w;
    let got = phase("cos(w*t)*exp(sin(w*t))", 0.4, 8.0);
    assert_close(got, smooth(0.4) - smooth(8.0), 1e-14);
    assert_close(phase("abs(sin(w*t))", 5.25, 0.0), 7.0 / w, 1e-14);
}

#[test]
fn states_solve_the_equation_and_modes_are_periodic() {
    let (period, hbar) = (6.5, 0.7);
    for model in [LINEAR, GENERIC, SQUARE, LATTICE] {
        for trace in ["0", "0.31", "-5.2 + sin(w*t)", "2*abs(cos(w*t))"] {
            let solver = solver_with(
                &format!("{model}; f0 = {trace}"),
                Options::default().hbar(hbar),
            );
            let basis = solver.floquet_basis(period).unwrap();
            let (spectrum, energies) =
                (solver.spectrum(&[period]).unwrap(), basis.quasi_energies());
            assert_close(energies[0], spectrum.e1()[0], 1e-10);
            assert_close(energies[1], spectrum.e2()[0], 1e-10);
            assert!(basis.error() < 1e-10);
            let start = basis.modes(0.0).unwrap();
            assert!(distance(basis.modes(period.next_down()).unwrap(), start) < 1e-10);
            for t in [1.0, -9.25, 650.75] {
                let (modes, states) = (basis.modes(t).unwrap(), basis.states(t).unwrap());
                assert!(distance(states, full(&solver, period, t, 0.0) * start) < 2e-10);
                let turn = energies.map(|e| Complex64::cis(-e * t / hbar));
                assert!(distance(states, modes * Matrix2::from_diagonal(&turn.into())) < 1e-12);
            }
            for mode in start.column_iter() {
                let leading = mode[usize::from(mode[0].norm() < 0.5)];
                assert!(leading.re >= 0.5 && leading.im.abs() < 1e-15);
            }
        }
    }
}

#[test]
fn the_bound_covers_the_waves_of_f0() {
    // With c = 1e-7, c tan(π/2 − c) is 1 − c²/3 but loses nine digits. Up to t = π/3, sin t has the integral ½.
    for (amplitude, exact) in [("1e-7*tan(pi/2 - 1e-7)", 1.0 - 1e-14 / 3.0), ("3e9", 3e9)] {
        let solver = solver(&format!("f0 = {amplitude}*sin(w*t); f3 = 1"));
        let (basis, t) = (solver.floquet_basis(TAU).unwrap(), PI / 3.0);
        let u = basis.states(t).unwrap() * basis.modes(0.0).unwrap().adjoint();
        let miss = (u[(0, 0)] - Complex64::cis(-exact / 2.0) * Complex64::cis(-t)).norm();
        assert!(miss <= basis.error(), "{amplitude}: {miss:e}");
        assert!(basis.error() < 1e-8 + 1e-14 * exact, "{amplitude}");
    }
}

#[test]
fn modes_are_orthonormal_at_a_degeneracy() {
    let cases = [
        (LINEAR, 15.797221880401333),
        ("f3 = 1", PI),
        ("f0 = 1", 2.0),
        ("f1 = sin(w*t)", 3.0),
    ];
    for (model, period) in cases {
        let basis = solver(model).floquet_basis(period).unwrap();
        for t in [0.0, 0.3, 1e6] {
            let modes = basis.modes(t).unwrap();
            assert!(
                distance(modes.adjoint() * modes, Matrix2::identity()) < 1e-15,
                "{model}"
            );
        }
        let end = basis.modes(period.next_down()).unwrap();
        assert!(distance(end, basis.modes(0.0).unwrap()) < 1e-10, "{model}");
    }
}

#[test]
fn a_basis_outlives_its_solver_on_another_thread() {
    let basis: FloquetBasis = solver("f3 = 0.25").floquet_basis(1.0).unwrap();
    let modes = std::thread::spawn(move || basis.modes(0.3).unwrap());
    let swap = Matrix2::new(0.0, 1.0, 1.0, 0.0).map(Complex64::from);
    assert!(distance(modes.join().unwrap(), swap) < 1e-10);
}
