//! The macro in a crate whose `Cargo.toml` calls the dependency `two_level`.

#![deny(warnings)]

use two_level::{Compiled, Solver, floquet_system};

floquet_system! { #[order(2)] f1 = a; f3 = b }
// Its amplitudes are too long to print, so the generated code calls the interpreter.
two_level::floquet_system! { #[order(0)] struct Model; f3 = (a + cos(w*t))^32 }

#[test]
fn a_renamed_dependency_solves_a_model() {
    let solver = Solver::new(System { a: 0.3, b: 0.4 }).unwrap();
    let theta = solver.spectrum(&[2.0]).unwrap().theta()[0];
    assert!((theta - 2.0 * 0.3_f64.hypot(0.4)).abs() < 1e-12);
    assert_eq!(Model::model().parameters(), ["a"]);
}
