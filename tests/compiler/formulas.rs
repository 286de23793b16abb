//! What `explain` prints, read back and evaluated.

use floquet::{Model, Notation, compile, explain, hamiltonian_latex};

use crate::assert_close;
use crate::plain_jets::{C, HBAR, PERIOD, PlainJets};
use crate::reader::read_lines;
use crate::series::{LINEAR_DRIVE, POINT, VALUES, models};

/// `Q0`, `Q1`, `Q2` and the terms of `S_odd`, out of the lines `f1 f2 f3 g Q0 Q1 Q2 eps S0 …`.
fn results(lines: &[C]) -> Vec<C> {
    [&lines[4..7], &lines[8..]].concat()
}

#[test]
fn the_linear_drive_reads_back_as_its_known_values() {
    let text = explain(
        &compile("f1 = v*sin(w*t); f3 = Delta").unwrap(),
        Notation::Text,
        Some(4),
    )
    .unwrap();
    assert!(text.contains("= (1, 1)"));
    let found = results(&read_lines(
        &text,
        POINT,
        &[("v", 1.8), ("Delta", 1.0), ("w", 1.0)],
    ));
    assert_eq!(found.len(), 8);
    for (found, expected) in found.into_iter().zip(LINEAR_DRIVE[1]) {
        assert_close(found, expected, 1e-12, &text);
    }
}

#[track_caller]
fn agrees_with_the_program(model: &Model, order: usize) {
    let w = std::f64::consts::TAU / PERIOD;
    let text = explain(model, Notation::Text, Some(order)).unwrap();
    let constants: Vec<_> = model
        .parameters()
        .into_iter()
        .zip(VALUES)
        .chain([("w", w), ("hbar", HBAR)])
        .collect();
    let lines = read_lines(&text, POINT / w, &constants);
    let stated = [
        ("= (1, 0)", C::ZERO),
        ("= (1, 1)", C::ONE),
        ("= (1, i)", C::I),
    ];
    let (_, c2) = stated
        .into_iter()
        .find(|(vector, _)| text.contains(vector))
        .unwrap();

    let mut jets = PlainJets::new(model, &VALUES, POINT, order);
    for (found, expected) in lines.iter().zip(&jets.hamiltonian(model)[1..]) {
        assert_close(*found, *expected, 1e-12, &text);
    }
    // The program works in `s = ωt`, so its term `k` lacks a factor `ω^k`.
    let (_, q, s_odd) = jets.scalar_equation(model, [C::ONE, c2]);
    let expected: Vec<_> = q
        .iter()
        .map(|q| q[0])
        .zip(0..)
        .chain(s_odd.into_iter().zip(0..))
        .collect();
    assert_eq!(results(&lines).len(), expected.len());
    for (found, (expected, k)) in results(&lines).into_iter().zip(expected) {
        assert_close(found, expected * w.powi(k), 1e-8, &text);
    }
}

#[test]
fn formulas_agree_with_the_generated_program() {
    let texts = [
        "H = Q1*sz + g*exp(-i*(w*t + eps))*sp + g*exp(i*(w*t + eps))*sm",
        "f1 = S0; f3 = hbar*w*tanh(E*sin(w*(t - t0)))/3.14159 + eps",
        "x = k + A*sin(w*t); f1 = J1 + J2*cos(x); f2 = J2*sin(x)",
        "f2 = a/(2 + cos(w*t/2)^2); f3 = f1*sqrt(3 + sin(w*t))",
        "f1 = v*sin(w*t); f3 = m - m*cos(w*t)",
        "f1 = a*cos(w*t); f2 = b*sin(-w*t)",
    ];
    for model in texts
        .map(|text| compile(text).unwrap())
        .into_iter()
        .chain(models())
    {
        agrees_with_the_program(&model, 3);
    }
    agrees_with_the_program(
        &compile("f1 = a + cos(w*t); f2 = b*sin(2*w*t); f3 = sin(w*t)").unwrap(),
        8,
    );
}

#[test]
fn a_circular_drive_simplifies_to_constants() {
    let model = compile("f1 = v*cos(w*t); f2 = v*sin(w*t); f3 = Delta").unwrap();
    let text = explain(&model, Notation::Text, None).unwrap();
    for line in ["Q0 = -(v^2 + Delta^2)", "Q1 = Delta*w", "Q2 = -w^2/4"] {
        assert!(text.lines().any(|printed| printed == line), "{text}");
    }
}

#[test]
fn names_stay_text_in_latex() {
    let latex = |text| hamiltonian_latex(&compile(text).unwrap());
    assert_eq!(
        latex("H = input*sx - sy + Ω_max_1*sz"),
        r"H = \mathrm{input}\,\sigma_x - \sigma_y + \Omega_{\mathrm{max\_1}}\,\sigma_z"
    );
    assert_eq!(
        latex("f0 = _a; f3 = J2/2"),
        r"H = \mathrm{\_a} + \frac{J_{2}}{2}\,\sigma_z"
    );
    assert_eq!(latex("H = 0"), "H = 0");
}

#[test]
fn what_has_no_formulas_is_refused() {
    let refusal = |text, notation, order| {
        explain(&compile(text).unwrap(), notation, order)
            .unwrap_err()
            .to_string()
    };
    assert!(refusal("f0 = a", Notation::Text, None).contains("all zero"));
    assert!(refusal("f1 = a", Notation::Latex, Some(9)).contains("order 8"));
    assert!(refusal("f1 = a", Notation::Rust, Some(25)).contains("limit of 24"));
}
