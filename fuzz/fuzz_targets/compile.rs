//! No file may make the compiler panic or hang, from decoding it to printing its formulas and code.
//!
//! ```text
//! mkdir -p fuzz/corpus
//! cargo +nightly fuzz run -s none compile fuzz/corpus fuzz/seeds -- \
//!     -dict=fuzz/models.dict -timeout=5 -max_total_time=900
//! ```

#![no_main]

use floquet::__private::{Part, Variable};
use floquet::{Notation, compile, compile_pulse, explain, hamiltonian_latex, read_model};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let Ok(model) = read_model(file).and_then(|text| compile(&text).or_else(|_| compile_pulse(&text))) else {
        return;
    };
    explain(&model, Notation::Rust, Some(2)).expect("every model has code");
    for variable in [Variable::Parameter(0), Variable::Period] {
        model.program().part(Part::ActionSlope(variable));
        model.program().part(Part::Edge(variable, 0, 0));
    }
    // The formulas take far longer than the rest, so only some of the models get them.
    match file.len() % 8 {
        0 => drop(explain(&model, Notation::Text, None)),
        1 => drop(explain(&model, Notation::Latex, Some(1))),
        _ => drop(hamiltonian_latex(&model)),
    }
});
