//! Requests that have no answer, and the cause that each names.

use floquet::{Error, Solver, compile_operator};

use crate::solver;

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, Error>, cause: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(cause), "{message}");
}

#[test]
fn rates_name_what_is_wrong_with_the_losses() {
    for (losses, cause) in [
        ("", "no loss"),
        ("jump(0.1*sm)", "use `steady`"),
        ("bath(sz, 0.001*nu)", "is negative"),
        ("bath(sz, ohmic(-0.001, 1))", "is negative"),
        (
            "bath(sx, 1e-3); bath(sz, ohmic(0.001, -1))",
            "temperature of bath 2 is -1",
        ),
        ("bath(sz, sqrt(nu))", "infinite or complex"),
        ("bath(sz, 1e-6/abs(nu))", "diverges at nu = 0"),
        ("bath(sz*cos(w*t), 1e-6/abs(nu - w))", "diverges at nu = "),
        ("bath(sz, log(1 + 1/abs(nu)))", "diverges at nu = 0"),
        (
            "f2 = kick(0); bath(sz, ohmic(0.001, 1))",
            "high-frequency cut-off",
        ),
    ] {
        let model = format!("f1 = 0.5; f3 = 0.3 + cos(w*t); {losses}");
        assert_refused(solver(&model).rates(&[5.0]), cause);
    }
    let model = floquet::compile("f3 = 1; bath(sx, eta)").unwrap();
    let closed = Solver::new(model.with(&[]).unwrap()).unwrap();
    assert_refused(closed.rates(&[5.0]), "`eta` of the losses has no value");
    assert_refused(
        closed.transitions(5.0, &compile_operator("eta*sx").unwrap()),
        "`eta`",
    );
    assert_eq!(closed.sidebands(5.0).unwrap().len(), 2);
}

#[test]
fn lines_name_their_limits() {
    let linear = solver("f1 = 0.5; f3 = cos(w*t)");
    assert_refused(linear.sidebands(-1.0), "must be positive");
    assert_refused(linear.sidebands(1e9), "past the limit");
    assert_refused(
        solver("f1 = 0.5; f3 = square(w*t)").sidebands(1e9),
        "past the limit",
    );
    assert_refused(
        solver("f1 = 0.5; f3 = kick(0)").sidebands(5.0),
        "raise the tolerance to 1e-5",
    );
    for (operator, cause) in [
        ("g*sx", "`g`, which is no parameter"),
        ("sx/sin(w*t)", "the operator is infinite"),
    ] {
        assert_refused(
            linear.transitions(5.0, &compile_operator(operator).unwrap()),
            cause,
        );
    }
}

#[test]
fn modes_at_a_crossing_are_not_claimed_to_be_known() {
    let solver = solver("f1 = 1.8*sin(w*t); f3 = 1; bath(sz, 0.001)");
    let crossing = solver
        .gaps(3.0, 6.0)
        .unwrap()
        .into_iter()
        .find(|found| found.gap == 0.0)
        .unwrap();
    assert!(
        solver
            .sidebands(crossing.period)
            .unwrap()
            .iter()
            .all(|line| line.error > 0.01)
    );
    let rates = solver.rates(&[crossing.period]).unwrap();
    assert!(rates.error()[0] > 0.01 && rates.warnings()[0].contains("secular"));
}
