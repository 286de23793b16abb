//! The pieces of exact WKB, against closed forms, the reference tables and each other.
//!
//! Numbers written out in the tests come from closed forms or from direct integration in high precision.

#[path = "../common/mod.rs"]
mod common;

mod adiabatic;
mod airy;
mod closed_forms;
mod landau_zener;
mod low_orders;
mod monodromy;
mod refusals;
mod resonances;
mod reversal;
mod walls;
mod waves;

use std::f64::consts::FRAC_PI_4;

use floquet::nalgebra::Matrix2;
use floquet::num_complex::Complex64;
use floquet::toolkit::Approx;
use floquet::{Options, Resummation, Solver};

type Matrix = Matrix2<Complex64>;

const I: Complex64 = Complex64::I;
const ONE: Complex64 = Complex64::ONE;
const ZERO: Complex64 = Complex64::ZERO;

const FOUR_PAIRS: &str = "f1 = 3*sin(2*w*t) + 0.8*cos(w*t) + 0.3; f3 = 1";

/// A solver for a model whose parameters have these values, in order of first use.
fn solver_of(model: &str, values: &[f64]) -> Solver {
    let hamiltonian = floquet::compile(model).unwrap().with_values(values);
    Solver::with_options(hamiltonian.unwrap(), Options::default().tolerance(1e-13)).unwrap()
}

fn solver(model: &str) -> Solver {
    solver_of(model, &[])
}

fn case(name: &str) -> Solver {
    common::case(name).solver(Options::default().tolerance(1e-13))
}

/// The same Hamiltonian, with its series cut after `order`.
fn cut(solver: &Solver, order: usize) -> Solver {
    let options = solver.options().resummation(Resummation::None).order(order);
    Solver::with_options(solver.hamiltonian().clone(), options).unwrap()
}

/// The drive whose turning points are `±0.9i` and `π/4 ± i r2`.
fn two_pairs(r2: f64) -> Solver {
    let model = "x = w*t - s2/2
        f1 = 1.8*(sinh((0.9 + r2)/2)*sin(x) - sinh((0.9 - r2)/2)*sin(s2/2))
        f3 = 1.8*(cosh((0.9 - r2)/2)*cos(s2/2) - cosh((0.9 + r2)/2)*cos(x))";
    solver_of(model, &[FRAC_PI_4, r2])
}

/// `u0 − i u·σ`.
fn su2([u0, u1, u2, u3]: [f64; 4]) -> Matrix {
    Matrix::new(u0 - I * u3, -u2 - I * u1, u2 - I * u1, u0 + I * u3)
}

/// The largest difference between entries.
fn distance(a: Matrix, b: Matrix) -> f64 {
    let sizes = (a - b).map(|entry| entry.norm());
    sizes.iter().copied().max_by(f64::total_cmp).unwrap()
}

#[track_caller]
fn assert_close(got: impl Into<Complex64>, want: impl Into<Complex64>, bound: f64) {
    let (got, want) = (got.into(), want.into());
    let error = (got - want).norm();
    assert!(
        error <= bound,
        "{got} is {error:e} from {want}, past {bound:e}"
    );
}

#[track_caller]
fn assert_same(got: Matrix, want: Matrix, bound: f64) {
    let error = distance(got, want);
    assert!(
        error <= bound,
        "{got} is {error:e} from {want}, past {bound:e}"
    );
}

/// `got` is within `bound` of `want`, and its own error covers the distance. `want` is good to `digits`.
#[track_caller]
fn assert_covers<T: Into<Complex64> + Copy>(got: Approx<T>, want: T, digits: f64, bound: f64) {
    assert_close(got.value, want, bound);
    assert_close(got.value, want, got.error + digits);
}
