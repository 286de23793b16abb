//! The model language, the programs made from it, and the macro.

mod accepted;
mod cycles;
mod encodings;
mod faults;
mod formulas;
mod language;
mod limits;
mod plain_jets;
mod random;
mod random_text;
mod reader;
mod refused;
mod series;
mod snapshots;
mod solved;
mod spellings;
mod warnings;

/// Asserts `|found − expected| ≤ tolerance · max(1, |expected|)`.
#[track_caller]
fn assert_close(
    found: impl Into<plain_jets::C>,
    expected: impl Into<plain_jets::C>,
    tolerance: f64,
    what: &str,
) {
    let (found, expected) = (found.into(), expected.into());
    let distance = (found - expected).norm();
    assert!(
        distance <= tolerance * expected.norm().max(1.0),
        "{what}: found {found}, expected {expected}"
    );
}

/// Each fault of a model gives one error, on the offending tokens.
#[test]
fn the_macro_in_a_crate_of_its_own() {
    let cases = trybuild::TestCases::new();
    cases.pass("tests/compiler/accepted/*.rs");
    cases.compile_fail("tests/compiler/refused/*.rs");
}
