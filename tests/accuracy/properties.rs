//! What holds for every model, on seeded random ones.

use std::f64::consts::TAU;

use floquet::num_complex::Complex64;
use floquet::{Method, Options, Solver};

use crate::random::audit::{METHODS, distance};
use crate::random::cases::{Generator, Harmonics};
use crate::{assert_none, solver};

const CASES: usize = 150;

#[test]
fn bounds_and_tolerances_hold_against_the_referee() {
    let mut generator = Generator::new(1);
    assert_none((0..CASES).flat_map(|_| {
        let case = generator.case();
        case.faults(&case.truth(), generator.requests())
    }));
}

#[test]
fn any_two_methods_agree_within_their_bounds() {
    let mut generator = Generator::new(2);
    for _ in 0..CASES {
        let case = generator.case();
        let solve = |&method| {
            let options = Options::default().method(method).hbar(case.hbar);
            Solver::with_options(case.hamiltonian.clone(), options)
                .and_then(|solver| solver.propagator(&[case.period]))
                .ok()
        };
        let answers: Vec<_> = METHODS.iter().filter_map(solve).collect();
        assert!(answers.len() >= 3, "{case}");
        for (place, a) in answers.iter().enumerate() {
            for b in &answers[..place] {
                assert!(
                    distance(&a.u()[0], &b.u()[0]) <= a.error()[0] + b.error()[0],
                    "{case}: {a:?}, {b:?}"
                );
            }
        }
    }
}

/// `change` gives another field, its ħ, and the factor on its period.
fn theta_is_unchanged_by(
    seed: u64,
    change: impl Fn(&mut Generator, &Harmonics) -> (Harmonics, f64, f64),
) {
    let mut generator = Generator::new(seed);
    for _ in 0..CASES {
        let ((_, field), period) = (generator.polynomial(), generator.period());
        let changed = change(&mut generator, &field);
        // The changed amplitudes are rounded.
        let rounding = 4e-16 * period * field.0.iter().flatten().map(|c| c.norm()).sum::<f64>();
        let [a, b] = [&(field.clone(), 1.0, 1.0), &changed].map(|(field, hbar, time)| {
            let solver =
                Solver::with_options(generator.hamiltonian(field), Options::default().hbar(*hbar));
            solver.unwrap().spectrum(&[period * time]).unwrap()
        });
        let apart = (a.theta()[0] - b.theta()[0]).abs();
        assert!(
            apart <= a.error()[0] + b.error()[0] + rounding,
            "{field:?}, {changed:?}: {a:?}, {b:?}"
        );
    }
}

#[test]
fn theta_is_unchanged_by_a_time_shift() {
    theta_is_unchanged_by(3, |generator, field| {
        let shift = Complex64::cis(generator.between(0.0, TAU));
        (field.map(|_, n, c| c * shift.powi(n as i32)), 1.0, 1.0)
    });
}

#[test]
fn theta_is_unchanged_by_a_fixed_rotation() {
    theta_is_unchanged_by(4, |generator, field| {
        let turn = |field: Harmonics, plane| field.rotated(plane, generator.between(0.0, TAU));
        (
            [(0, 1), (1, 2), (0, 1)]
                .into_iter()
                .fold(field.clone(), turn),
            1.0,
            1.0,
        )
    });
}

#[test]
fn theta_is_unchanged_by_a_change_of_units() {
    theta_is_unchanged_by(5, |generator, field| {
        let [energy, time] = [(); 2].map(|()| generator.decades(-40.0, 40.0));
        (field.map(|_, _, c| c * energy), energy * time, time)
    });
}

#[test]
fn time_reversal_leaves_no_first_component() {
    let mut generator = Generator::new(6);
    for _ in 0..CASES {
        let ((_, field), period) = (generator.polynomial(), generator.period());
        // f1 is odd in time, and the others are even.
        let field = field.map(|axis, _, c| {
            if axis == 0 {
                Complex64::I * c.im
            } else {
                c.re.into()
            }
        });
        let found = Solver::new(generator.hamiltonian(&field))
            .unwrap()
            .propagator(&[period])
            .unwrap();
        let (theta, error) = (found.theta()[0], found.error()[0]);
        assert!(found.u()[0][1].abs() <= error, "{field:?}: {found:?}");
        assert!(
            (found.f()[0][1] * period * theta.sin()).abs() <= error * theta,
            "{field:?}: {found:?}"
        );
    }
}

/// A faint top harmonic puts turning points so far out that `f·f` overflows there.
#[test]
fn sparse_high_harmonics_agree_with_direct_steps() {
    let mut generator = Generator::new(7);
    for _ in 0..24 {
        let top = [8, 16, 33, 64][generator.rng.usize(..4)];
        let (faint, below) = (
            generator.decades(-14.0, -3.0),
            top - generator.rng.u32(1..3),
        );
        let [a, b, c] = [(); 3].map(|()| generator.between(-1.0, 1.0));
        let text = format!(
            "f1 = {a} + {b}*sin({below}*w*t); f3 = {c} + cos(w*t) + {faint:e}*cos({top}*w*t + 1)"
        );
        let periods = [30.0, 2e4];
        let [auto, direct] = [Method::Auto, Method::Direct]
            .map(|method| solver(&text, &[], method).spectrum(&periods).unwrap());
        for row in 0..periods.len() {
            let apart = (auto.theta()[row] - direct.theta()[row]).abs();
            assert!(
                apart <= auto.error()[row] + direct.error()[row] && auto.error()[row] <= 1e-10,
                "{text}"
            );
        }
        if top <= 16 {
            let graph = solver(&text, &[], Method::Wkb)
                .stokes_graph(None, 0.0)
                .unwrap();
            assert_eq!(
                graph
                    .turning_points()
                    .iter()
                    .map(|point| point.multiplicity)
                    .sum::<usize>(),
                2 * top as usize,
                "{text}"
            );
            assert!(
                graph
                    .curves()
                    .iter()
                    .flat_map(|curve| &curve.points)
                    .all(|s| s.is_finite()),
                "{text}"
            );
        }
    }
}
