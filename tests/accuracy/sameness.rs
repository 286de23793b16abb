//! The answer does not depend on the back end, the width of the registers or the number of threads.

use floquet::{Hamiltonian, Method, Options, Propagator, Solver, floquet_system};

use crate::random::audit::{METHODS, distance};
use crate::{BIASED, evenly, hamiltonian};

floquet_system! { pub struct Linear; f1 = v*sin(w*t); f3 = Delta }
floquet_system! { pub struct Elliptic; f1 = v*cos(chi)*sin(w*t); f2 = -v*sin(chi)*cos(w*t); f3 = Delta }
floquet_system! { struct Rectified; f1 = d*abs(sin(w*t)) + 0.1; f3 = tanh(k*cos(w*t)) }

fn compiled() -> [(Hamiltonian, &'static [Method]); 3] {
    [
        (Linear { v: 1.8, Delta: 1.0 }.into(), &METHODS),
        (
            Elliptic {
                v: 1.8,
                chi: -0.4,
                Delta: 0.3,
            }
            .into(),
            &METHODS,
        ),
        (
            Rectified { d: 0.7, k: 2.0 }.into(),
            &[Method::Auto, Method::Direct, Method::Leap],
        ),
    ]
}

fn solve(hamiltonian: &Hamiltonian, options: Options) -> Propagator {
    let periods = [evenly(5.0, 9.0, 61), vec![17.8, 45.0, 150.0, 1000.0]].concat();
    let solver = Solver::with_options(hamiltonian.clone(), options).unwrap();
    solver.propagator(&periods).unwrap()
}

/// The fields are below 2, so that the phase is below `2T`.
fn assert_equal_to_rounding(first: &Propagator, second: &Propagator, method: Method, what: &str) {
    assert_eq!(first.method(), second.method(), "{what}");
    for (row, period) in first.periods().iter().enumerate() {
        let apart = distance(&first.u()[row], &second.u()[row]);
        // Forced at a short period, exact WKB resums a series whose last terms are rounding noise.
        let amplified = if method == Method::Wkb {
            first.error()[row].max(second.error()[row])
        } else {
            0.0
        };
        assert!(
            apart < 1e-13 + 2e-15 * period + amplified,
            "{what}, {method}, T = {period}: {apart:e}"
        );
    }
}

#[test]
fn compiled_and_interpreted_programs_agree_to_rounding() {
    for (compiled, methods) in compiled() {
        let source = compiled.model().source();
        let interpreted = hamiltonian(source, compiled.values());
        for &method in methods {
            let options = Options::default().method(method).order(12);
            assert_equal_to_rounding(
                &solve(&compiled, options),
                &solve(&interpreted, options),
                method,
                source,
            );
        }
    }
}

#[test]
fn all_simd_levels_agree_to_rounding() {
    for (hamiltonian, methods) in compiled() {
        for &method in methods {
            let options = Options::default().method(method);
            let widest = solve(&hamiltonian, options);
            for bits in [128, 256] {
                let what = format!("{hamiltonian:?}, {bits} bits");
                assert_equal_to_rounding(
                    &widest,
                    &solve(&hamiltonian, options.simd_bits(bits)),
                    method,
                    &what,
                );
            }
        }
    }
}

fn assert_same_on_any_threads<R: PartialEq + Send>(job: impl Fn() -> R + Sync) {
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(&job)
    });
    assert!(one == two && one == five);
}

#[test]
fn a_sweep_is_the_same_on_any_number_of_threads() {
    let solver = || Solver::new(Linear { v: 1.8, Delta: 1.0 }).unwrap();
    assert_same_on_any_threads(|| solver().spectrum(&evenly(0.1, 400.0, 20_001)).unwrap());
    assert_same_on_any_threads(|| solver().propagator(&evenly(0.1, 400.0, 501)).unwrap());
}

#[test]
fn a_map_is_the_same_on_any_number_of_threads() {
    let model = floquet::compile(BIASED).unwrap();
    let line = |eps| {
        evenly(0.0, 5.0, 27)
            .into_iter()
            .flat_map(move |a| [0.2, eps, a])
    };
    let values: Vec<f64> = evenly(-5.0, 5.0, 23).into_iter().flat_map(line).collect();
    for period in [5.0, 100.0, 1000.0] {
        let periods = vec![period; values.len() / 3];
        assert_same_on_any_threads(|| {
            model
                .spectrum(&values, &periods, &Options::default())
                .unwrap()
        });
    }
}
