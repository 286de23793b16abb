//! Models at the limits work, and models past them are refused by name.

use floquet::{Notation, compile, explain};

use crate::language::{equals, means};
use crate::plain_jets::{C, PlainJets};

#[track_caller]
fn exceeds(text: &str, limit: &str) {
    let error = compile(text).unwrap_err();
    assert!(error.message().contains(limit), "{error}");
    assert!(error.to_string().len() < 600, "{error}");
}

#[test]
fn text() {
    let padded = |length: usize| format!("f1 = 1{}", " ".repeat(length - 6));
    means(&padded(65536), |_| [0.0, 1.0, 0.0, 0.0]);
    exceeds(&padded(65537), "64 KiB");
    exceeds(
        &format!("f1 = {}(1)", "x".repeat(60_000)),
        "not a known function",
    );
}

#[test]
fn nesting() {
    let nested = |open: &str, depth| format!("{}1{}", open.repeat(depth), ")".repeat(depth));
    equals(&nested("(1+2*", 64).replace("2*", "1*"), |_| 65.0);
    equals(&nested("abs(-", 64), |_| 1.0);
    exceeds(&format!("f1 = {}", nested("(", 65)), "limit of 64");
    exceeds(&format!("f1 = {}", "(".repeat(60_000)), "limit of 64");
    exceeds(&format!("f1 = {}1", "1^".repeat(30_000)), "limit of 64");
}

#[test]
fn harmonics() {
    for drive in [
        "sin(1025*w*t)",
        "sin(1e9*w*t)",
        "cos(64*w*t)^17",
        "sin(64*w*t)^1e15",
        "sin(1000*w*t)*cos(25*w*t)",
    ] {
        exceeds(&format!("f1 = {drive}"), "harmonic 1024");
    }
}

#[test]
fn parameters() {
    let sum = |count| (0..count).fold("f1 = 0".to_owned(), |sum, n| format!("{sum} + p{n}"));
    assert_eq!(compile(&sum(64)).unwrap().parameters().len(), 64);
    exceeds(&sum(65), "64 parameters");
}

#[test]
fn operations() {
    let waves = (1..=32).fold("x = 1".to_owned(), |sum, n| {
        format!("{sum} + sin({n}*w*t + {n})")
    });
    exceeds(
        &format!("{waves}; f1 = 0{}", " + x*x".repeat(10_000)),
        "500000 operations",
    );
}

#[test]
fn long_flat_expressions() {
    equals(
        &format!("a{}", "+1".repeat(30_000)).replace("a+", "0+"),
        |_| 30_000.0,
    );
    equals(&format!("{}1", "-".repeat(60_001)), |_| -1.0);
    equals(&format!("a{}", "*a/a".repeat(100)), |_| 0.7);
    equals(
        "(1 + 1/9007199254740991)^3*(9007199254740989/9007199254740987)",
        |_| 1.0,
    );
}

/// Written out as a tree, each of these has 2²⁰⁰⁰ leaves.
#[test]
fn long_chains_of_definitions_that_double() {
    for start in ["a", "tanh(sin(w*t))"] {
        let links = (0..2000).map(|n| format!("x{}=sin(x{n})+cos(x{n});", n + 1));
        let text = format!(
            "f1=x2000;f3=1;x0={start};{}",
            links.rev().collect::<String>()
        );
        let first = |s: f64| if start == "a" { 0.7 } else { s.sin().tanh() };
        means(&text, |s| {
            [
                0.0,
                (0..2000).fold(first(s), |x, _| x.sin() + x.cos()),
                0.0,
                1.0,
            ]
        });
        let model = compile(&text).unwrap();
        let (_, q, _) =
            PlainJets::new(&model, &[0.7], 0.4, 0).scalar_equation(&model, [C::ONE, C::ZERO]);
        assert!(q[2][0].is_finite());
        for notation in [Notation::Text, Notation::Latex, Notation::Rust] {
            assert!(explain(&model, notation, None).unwrap().len() < 5_000_000);
        }
    }
}
