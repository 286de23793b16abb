//! Generated code in the solver's hands.

use std::f64::consts::{PI, TAU};

use floquet::{Model, Solver, compile};

use crate::assert_close;
use crate::plain_jets::C;
use crate::series::{LINEAR_DRIVE, POINT, VALUES, compiled};

fn solver(model: &Model, values: &[f64]) -> Solver {
    Solver::new(
        model
            .with_values(&values[..model.parameters().len()])
            .unwrap(),
    )
    .unwrap()
}

#[test]
fn the_scalar_equation_of_the_linear_drive() {
    let solver = solver(&compiled()[0], &[1.8, 1.0]);
    for (c2, expected) in [C::ZERO, C::ONE].into_iter().zip(LINEAR_DRIVE) {
        let equation = solver.scalar_equation([C::ONE, c2], TAU).unwrap();
        let (q, s_odd) = (
            equation.q(POINT).unwrap(),
            equation.s_odd(POINT, 4).unwrap(),
        );
        assert_eq!(s_odd.len(), 5);
        for (found, expected) in q.into_iter().chain(s_odd).zip(expected) {
            assert_close(found, expected, 1e-12, &format!("C = (1, {c2})"));
        }
    }
}

#[test]
fn compiled_and_interpreted_models_have_the_same_propagator() {
    for compiled in compiled() {
        let [first, second] = [&compiled, &compile(compiled.source()).unwrap()].map(|model| {
            solver(model, &VALUES)
                .propagator(&[0.5, 7.0, 60.0])
                .unwrap()
        });
        for (first, second) in first.u().iter().flatten().zip(second.u().iter().flatten()) {
            assert_close(*first, *second, 1e-10, compiled.source());
        }
    }
}

/// With one component, `θ = ∫f dt`.
#[test]
fn half_harmonics_integrate_to_their_means() {
    let means = [
        ("abs(sin(w*t/2))", 2.0 / PI),
        ("sin(w*t/2)^2", 0.5),
        ("sign(cos(w*t/2))*cos(3*w*t/2)^3", -4.0 / (9.0 * PI)),
        ("1/(2 + abs(cos(w*t/2))^2)", 1.0 / 6_f64.sqrt()),
    ];
    for (drive, mean) in means {
        let model = compile(&format!("f3 = {drive}")).unwrap();
        let spectrum = solver(&model, &[]).spectrum(&[2.0]).unwrap();
        assert_close(spectrum.theta()[0], 2.0 * mean.abs(), 1e-10, drive);
    }
}
