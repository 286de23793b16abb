//! No file may make the reader of points and samples panic or hang.
//!
//! ```text
//! mkdir -p fuzz/corpus-sheet
//! cargo +nightly fuzz run -s none sheet fuzz/corpus-sheet fuzz/sheets -- -timeout=5 -max_total_time=900
//! ```

#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    floquet::cli::read_any(file, &["a", "b"]);
});
