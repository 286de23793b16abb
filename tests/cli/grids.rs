//! Values, ranges and grids.

use std::f64::consts::{PI, TAU};

use crate::program::{LINEAR, STATIC, Scratch, table, text};

#[test]
fn the_last_name_varies_fastest() {
    let found = table(STATIC, "spectrum a=0.1,0.2 T=1:3:3");
    assert_eq!(found.header(), "a,T,theta,e1,e2,error,method");
    found.assert_near("a", &[0.1, 0.1, 0.1, 0.2, 0.2, 0.2], 0.0);
    found.assert_near("theta", &[0.1, 0.2, 0.3, 0.2, 0.4, 0.6], 1e-10);
    let found = table(STATIC, "spectrum T=1:3:3 a=0.1,0.2");
    found.assert_near("theta", &[0.1, 0.2, 0.2, 0.4, 0.3, 0.6], 1e-10);
}

#[test]
fn ranges_include_both_ends() {
    table(STATIC, "spectrum a=0 T=0.3:300:4:log").assert_near("T", &[0.3, 3.0, 30.0, 300.0], 1e-13);
    let periods = table(STATIC, "spectrum a=0 T=0.7:0.1:7").numbers("T");
    assert_eq!((periods[0], periods[6]), (0.7, 0.1));
}

#[test]
fn values_are_constant_expressions() {
    let found = table(STATIC, "spectrum T=1 a=-pi/8,−0.5,2^-1,sqrt(2)/2,1e-1");
    found.assert_near("a", &[-PI / 8.0, -0.5, 0.5, 0.5f64.sqrt(), 0.1], 1e-15);
}

#[test]
fn a_frequency_stands_for_the_period() {
    let found = table(STATIC, "spectrum a=0.1 w=1,2");
    assert_eq!(found.header(), "w,T,theta,e1,e2,error,method");
    found.assert_near("T", &[TAU, PI], 0.0);
    for name in ["w", "omega", "ω"] {
        table(STATIC, &format!("spectrum a=0.1 {name}=2")).assert_near("theta", &[0.1 * PI], 1e-10);
    }
}

#[test]
fn hbar_is_a_name_like_any_other() {
    let found = table(STATIC, "spectrum a=0.5 T=1,2 hbar=1,2");
    found.assert_near("hbar", &[1.0, 2.0, 1.0, 2.0], 0.0);
    found.assert_near("theta", &[0.5, 0.25, 1.0, 0.5], 1e-10);
    table(STATIC, "spectrum a=0.5 T=1 ℏ=4").assert_near("theta", &[0.125], 1e-10);
}

#[test]
fn names_are_compared_after_nfkc() {
    let (micro_sign, mu) = ('\u{b5}', '\u{3bc}');
    let found = table(
        &format!("f3 = {mu}"),
        &format!("spectrum {micro_sign}=0.5 T=1"),
    );
    found.assert_near("theta", &[0.5], 1e-10);
}

#[test]
fn a_name_that_is_taken_gets_a_prefix() {
    let found = table(
        "f1 = theta; f3 = param_theta",
        "spectrum theta=1,2 param_theta=1,2 T=1",
    );
    assert!(
        found
            .header()
            .starts_with("param_param_theta,param_theta,T,theta,")
    );
}

#[test]
fn chunks_join_up_whatever_the_threads() {
    let line = "spectrum a=0.1:0.9:71 T=1:3:67";
    let one = table(STATIC, &format!("{line} --threads 1"));
    assert!(one.0 == table(STATIC, &format!("{line} --threads 3")).0);
    let exact = (0..71 * 67)
        .map(|i| (0.1 + 0.8 * f64::from(i / 67) / 70.0) * (1.0 + f64::from(i % 67) / 33.0));
    one.assert_near("theta", &exact.collect::<Vec<_>>(), 1e-10);
}

#[test]
fn a_missed_tolerance_is_one_warning() {
    let output = Scratch::new().output(
        LINEAR,
        "spectrum v=1.8 Delta=1 T=1e6:2e6:50 --tolerance 1e-14",
    );
    assert!(output.status.success());
    assert_eq!(text(&output.stdout).lines().count(), 51);
    let message = text(&output.stderr);
    assert!(message.starts_with("warning:") && message.contains("50 of 50 rows"));
    assert_eq!(message.lines().count(), 1);
}

#[test]
fn a_model_may_come_from_a_file() {
    let scratch = Scratch::new();
    let units = "\u{feff}# a qubit\r\nf3 = a\r\n".encode_utf16();
    scratch.write(
        "model",
        units.flat_map(u16::to_le_bytes).collect::<Vec<_>>(),
    );
    let line = "spectrum a=1 T=2";
    assert_eq!(scratch.run("@model", line), scratch.run(STATIC, line));
}
