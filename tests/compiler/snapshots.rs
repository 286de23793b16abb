//! The generated code and formulas, kept under review.

use floquet::{Notation, compile, explain};

fn linear_drive(notation: Notation, order: usize) -> String {
    explain(
        &compile("f1 = v*sin(w*t); f3 = Delta").unwrap(),
        notation,
        Some(order),
    )
    .unwrap()
}

#[test]
fn the_expansion_of_the_linear_drive() {
    insta::assert_snapshot!(linear_drive(Notation::Rust, 4));
}

#[test]
fn the_short_densities_of_a_generic_drive() {
    let text = "f1 = a + b*sin(w*t) + c*cos(2*w*t); f2 = d*cos(w*t) - 0.5*sin(2*w*t + 0.3); f3 = 0.4 + g*cos(w*t + 0.2)";
    let formulas = explain(&compile(text).unwrap(), Notation::Text, Some(4)).unwrap();
    let formulas = &formulas[formulas.find("# For k").unwrap()..];
    let code = explain(&compile(text).unwrap(), Notation::Rust, Some(6)).unwrap();
    let [start, end] = ["impl CycleFormulas", "impl Program"].map(|item| code.find(item).unwrap());
    insta::assert_snapshot!(format!(
        "{formulas}\n        {}",
        code[start..end].trim_end()
    ));
}

#[test]
fn the_formulas_of_the_linear_drive() {
    insta::assert_snapshot!(
        [Notation::Text, Notation::Latex]
            .map(|notation| linear_drive(notation, 3))
            .join("\n")
    );
}
