//! `p_excited` where the field is tiny or zero, and evolution far from `t = 0`.

use floquet::{Evolution, State};

use crate::{assert_close, solver};

const ALONG_X: State = State::Bloch([1.0, 0.0, 0.0]);

#[track_caller]
fn assert_excited(got: &Evolution, want: f64, largest_bound: f64) {
    for (&p, &bound) in got.p_excited().iter().zip(got.error()) {
        assert!(
            (p - want).abs() <= bound && bound <= largest_bound,
            "{got:?}"
        );
    }
}

#[test]
fn near_a_flat_zero_the_bound_holds() {
    // The field stays along +x, and so does the state.
    let times: Vec<f64> = (0..60)
        .flat_map(|n| [-1.0, 1.0].map(|side| 0.25 + side * 0.5f64.powi(n) / 10.0))
        .collect();
    for f1 in [
        "cos(w*t)^16",
        "0.3*cos(w*t)^6",
        "cos(w*t)^2",
        "(1-sin(w*t))^3",
        "exp(-9000*sin(w*t)^2)",
        "abs(cos(w*t)^5)",
    ] {
        let solver = solver(&format!("f1={f1}"));
        assert_excited(&solver.evolve(1.0, ALONG_X, &times).unwrap(), 1.0, 0.51);
        assert_excited(&solver.evolve(1.0, ALONG_X, &[0.24]).unwrap(), 1.0, 0.51);
        assert_excited(&solver.evolve(1.0, ALONG_X, &[0.0]).unwrap(), 1.0, 1e-10);
    }
}

#[test]
fn a_tiny_field_is_no_zero() {
    let got = solver("f1=1e-9; f3=sin(w*t)")
        .evolve(1.0, ALONG_X, &[1e6])
        .unwrap();
    assert_close(got.p_excited()[0], 0.9999999069, got.error()[0]);
    assert!(got.error()[0] < 1e-8);
    // After whole periods of sin, the state is back along x to within the transverse field.
    for f1 in ["1e-14", "1e-40", "1e-40*cos(w*t)"] {
        let solver = solver(&format!("f1={f1}; f3=sin(3*w*t)"));
        assert_excited(
            &solver.evolve(1.0, ALONG_X, &[0.0, 7.0, -300.0]).unwrap(),
            1.0,
            1e-9,
        );
    }
}

#[test]
fn a_small_field_late_in_the_period_keeps_its_direction() {
    let got = solver("f1=0.001; f3=sin(w*t)^3")
        .evolve(0.001, State::Up, &[0.0009998])
        .unwrap();
    assert_excited(&got, 0.499_999_007_587_723_05, 1e-12);
}

#[test]
fn two_zeros_close_together_are_not_taken_for_a_double_one() {
    // Just after π the field points along −y, and only 8e-14 later does it turn towards x.
    let solver = solver("f1=abs(cos(2*w*t) - 1); f2=sin(w*t - 8e-14)*sin(w*t)");
    let got = solver.evolve(12.0, State::Up, &[18.0]).unwrap();
    let miss = (got.p_excited()[0] - (1.0 - got.bloch()[0][1]) / 2.0).abs();
    assert!(miss <= got.error()[0], "{got:?}");
}

#[test]
fn a_kink_or_a_zero_at_the_start_has_a_ground_state() {
    for (model, ground) in [
        ("f1=abs(sin(w*t)^3); f3=1", [0.0, 0.0, -1.0]),
        ("f1=abs(sin(w*t)^3)", [-1.0, 0.0, 0.0]),
        ("f1=sqrt(abs(sin(w*t))); f2=-2", [0.0, 1.0, 0.0]),
        (
            "f1=0.3*sin(w*t)^3; f3=0.4*tanh(sin(w*t))^3",
            [-0.6, 0.0, -0.8],
        ),
        (
            "f1=max(-sin(w*t),0); f2=log(1+sin(w*t)^2)/exp(cos(w*t))",
            [0.0, -1.0, 0.0],
        ),
    ] {
        let got = solver(model).evolve(10.0, State::Ground, &[0.0]).unwrap();
        assert_excited(&got, 0.0, 1e-7);
        for (part, want) in got.bloch()[0].into_iter().zip(ground) {
            assert_close(part, want, got.error()[0]);
        }
    }
}

#[test]
fn a_frequency_stands_for_its_exact_value() {
    let solver = solver("f1=cos(w*t); f3=1");
    let got = solver
        .evolve_at_frequency(1e6, State::Up, &[1000.0])
        .unwrap();
    assert_close(got.p_excited()[0], 0.8832509310443, got.error()[0] + 1e-13);
    assert!(got.error()[0] < 1e-10);
    assert!(solver.evolve_at_frequency(0.0, State::Up, &[1.0]).is_err());
}

#[test]
fn a_kink_that_holds_a_jump_is_taken_just_after_it() {
    // Just after t = 0 the sign is 1, so the field is (0, 1, 1) and not (0, sin 0.87, 1).
    let solver = solver("f2 = max(sin(2*w*t + 0.87), sign(sin(w*t))); f3 = 1");
    let start = solver.evolve(3.0, State::Excited, &[0.0]).unwrap();
    assert_close(start.bloch()[0][1], 0.5f64.sqrt(), 1e-14);
}

#[test]
fn just_before_a_flat_zero_the_earlier_side_counts() {
    for f1 in ["sin(w*t)^3", "sign(sin(w*t)^3)"] {
        let got = solver(&format!("f1={f1}"))
            .evolve(1.0, ALONG_X, &[26.0 - 4e-14])
            .unwrap();
        assert_excited(&got, 0.0, 0.51);
    }
}
