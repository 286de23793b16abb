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
fn the_formulas_of_the_linear_drive() {
    insta::assert_snapshot!(
        [Notation::Text, Notation::Latex]
            .map(|notation| linear_drive(notation, 3))
            .join("\n")
    );
}
