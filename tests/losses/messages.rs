//! Requests that have no answer, and what they are told.

use floquet::{Error, Method, Options, State};

use crate::{solver, solver_with};

const QUBIT: &str = "f1 = D; f3 = 1 + cos(w*t); jump(sqrt(g)*sm); jump(sqrt(h)*sz)";

#[track_caller]
fn assert_says<T: std::fmt::Debug>(result: Result<T, Error>, words: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(words), "{message}");
}

#[test]
fn each_refusal_names_its_cause() {
    let qubit = |d, g, h| solver(QUBIT, &[("D", d), ("g", g), ("h", h)]);
    assert_says(
        solver("f1 = cos(w*t); f3 = 1", &[]).steady(&[1.0]),
        "no loss at all",
    );
    assert_says(qubit(0.2, 0.0, 0.0).steady(&[1.0]), "no loss at all");
    assert_says(
        qubit(0.2, 0.0, 0.0).steady_at(1.0, &[0.0]),
        "no loss at all",
    );
    for rate in [1e-9, 0.1, 1e9] {
        assert_says(qubit(0.0, 0.0, rate).steady(&[1.0]), "not unique");
        assert_says(qubit(0.0, 0.0, rate).steady_at(1.0, &[0.5]), "not unique");
        let oblique = solver(
            "H = cos(w*t)*(sx + 2*sz); jump(sqrt(h)*exp(0.3*i)*(sx + 2*sz))",
            &[("h", rate)],
        );
        assert_says(oblique.steady(&[1.0]), "not unique");
    }
    assert_says(qubit(0.2, -0.1, 1.0).steady(&[1.0]), "negative rate");
    assert_says(
        qubit(0.2, 1.0, -0.1).evolve(1.0, State::Up, &[1.0]),
        "negative rate",
    );
    assert_says(
        solver("f1 = 1; jump(sqrt(cos(w*t))*sm)", &[]).steady(&[1.0]),
        "negative rate",
    );
    assert_says(
        solver(QUBIT, &[("D", 0.2)]).steady(&[1.0]),
        "`g` of the losses has no value",
    );

    let good = qubit(0.2, 0.1, 0.1);
    assert_says(good.average(&[1.0]), "use `steady`");
    assert_says(good.average_derivatives(&[1.0], &["D"]), "use `steady`");
    assert_says(good.evolve(1.0, State::Up, &[1.0, -1.0]), "forwards only");
    assert_says(
        good.evolve(1.0, State::Bloch([1.0, 0.0, 1.0]), &[1.0]),
        "longer than 1",
    );
    assert_says(
        good.evolve(1.0, State::Bloch([f64::NAN; 3]), &[1.0]),
        "not finite",
    );
    assert_says(good.steady(&[1.0, -1.0]), "must be positive");
    assert_says(
        good.steady_derivatives(1.0, None, &["A"]),
        "no derivative in `A`",
    );
    assert_says(qubit(0.2, 1e-9, 0.0).steady(&[1e10]), "steps");
    assert_says(qubit(0.2, 1e15, 0.0).steady(&[1.0]), "check the units");
    for method in [Method::Wkb, Method::Leap] {
        let forced = solver_with("f1 = 1; jump(sm)", &[], Options::default().method(method));
        assert_says(forced.steady(&[1.0]), "knows no losses");
    }

    let bath = solver("f1 = cos(w*t); f3 = 1; bath(sz, ohmic(0.01, 1))", &[]);
    assert_says(bath.steady(&[1.0]), "use `rates`");
    assert_says(bath.evolve(1.0, State::Up, &[1.0]), "use `rates`");
    assert_says(bath.average(&[1.0]), "use `rates`");
}

#[test]
fn motion_needs_no_unique_steady_state() {
    let dephased = solver(QUBIT, &[("D", 0.0), ("g", 0.0), ("h", 0.1)]);
    let motion = dephased
        .evolve(1.0, State::Bloch([0.6, 0.0, 0.8]), &[1000.0])
        .unwrap();
    crate::assert_within(
        (motion.bloch()[0], motion.error()[0]),
        [0.0, 0.0, 0.8],
        0.0,
        1e-10,
    );
}
