//! The generated code and formulas, kept under review.

#[test]
fn the_expansion_of_the_linear_drive() {
    let model = floquet_codegen::check("f1 = v*sin(w*t); f3 = Delta").unwrap();
    insta::assert_snapshot!(floquet_codegen::rust(
        &floquet_codegen::program::Program::new(model),
        4
    ));
}
