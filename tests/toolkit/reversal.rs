//! Time-reversal symmetry, and the part of `U(T)` that it removes.

use std::f64::consts::PI;

use floquet::toolkit::time_reversal;

use crate::*;

#[test]
fn an_odd_first_component_removes_that_of_the_propagator() {
    let solver =
        solver("f1 = sin(w*t) + sin(2*w*t)/3; f2 = cos(w*t)/2 + 1/4; f3 = 1 + cos(2*w*t)/5");
    let found = time_reversal(&solver, None).unwrap().unwrap();
    assert_close(found.centre, 0.0, 1e-14);
    assert_close(found.odd_axis.unwrap()[0], 1.0, 1e-14);
    let u = su2([-0.86720636269183, 0.0, -0.26762822238198, 0.41991458547123]);
    assert_same(solver.propagator(&[7.0]).unwrap().unitary(0), u, 1e-13);
}

#[test]
fn the_symmetry_is_found_about_any_time_and_along_any_axis() {
    let oblique = "x = w*t - 1.1; a = sin(x) + sin(2*x)/3; b = cos(x)/2 + 0.25
        f1 = 0.6*a + 0.8*b; f2 = 0.6*b - 0.8*a; f3 = 1 + cos(3*x)";
    for (model, centre) in [
        (oblique, 1.1),
        (
            "f1 = 0.3 + 0.6*cos(w*t - 2); f2 = 0.8*cos(w*t - 2); f3 = 1",
            2.0,
        ),
        (
            "f1 = 0.6; f3 = 0.3 + 1.5*sign(sin(w*t - 0.4))",
            0.4 + PI / 2.0,
        ),
        (
            "x = 2 + 1.7*sin(w*t); f1 = 1 + 0.7*cos(x); f2 = 0.7*sin(x)",
            PI / 2.0,
        ),
        ("f1 = cos(w*t + 1); f2 = sin(w*t + 1); f3 = 0.5", 0.0),
        ("f1 = 1e-9*sin(3*w*t - 0.6); f2 = 0.6; f3 = 0.8", 0.2),
        (
            "f1 = sin(w*t - 1); f2 = sin(2*w*t - 2); f3 = sin(5*w*t - 5)",
            1.0,
        ),
    ] {
        let solver = solver(model);
        let found = time_reversal(&solver, None)
            .unwrap()
            .unwrap_or_else(|| panic!("{model}"));
        assert_close(found.centre, centre, 1e-6);
        let start = 7.0 * found.centre / (2.0 * PI);
        let u = solver.unitary(7.0, start + 7.0, start).unwrap().matrix();
        match found.odd_axis {
            Some([x, y, z]) => assert_close((su2([0.0, x, y, z]) * u).trace(), 0.0, 1e-11),
            None => assert_same(u, Matrix::identity(), 1e-11),
        }
    }
}

#[test]
fn a_faint_breaking_is_seen() {
    for model in [
        "f1 = sin(w*t) + 1e-9*cos(2*w*t + 0.5); f2 = cos(w*t)/2; f3 = 1",
        "f1 = 1; f3 = 0.2 + cos(w*t) + 0.5*cos(2*w*t + 0.3)",
    ] {
        assert_eq!(
            time_reversal(&solver(model), None).unwrap(),
            None,
            "{model}"
        );
    }
    assert_eq!(time_reversal(&case("generic"), None).unwrap(), None);
}
