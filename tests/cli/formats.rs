//! Tables as JSON and NPY, and plots of every command.

use serde_json::Value;
use tiny_skia::Pixmap;

use crate::program::{LINEAR, STATIC, Scratch, Table};

#[test]
fn json_holds_the_rows_with_null_for_what_is_not_finite() {
    let (scratch, line) = (Scratch::new(), "gaps v=1.8,2 Delta=1 T=14:19");
    let csv = Table(scratch.run(LINEAR, line));
    assert_eq!(scratch.run(LINEAR, &format!("{line} --output a.json")), "");
    let rows: Vec<Value> = serde_json::from_str(&scratch.read("a.json")).unwrap();
    assert!(csv.words("kind").contains(&"exact") && rows.len() == csv.words("T").len());
    for name in csv.header().split(',') {
        for (row, word) in rows.iter().zip(csv.words(name)) {
            match word.parse::<f64>() {
                Ok(number) if number.is_finite() => {
                    let read = row[name].as_f64().unwrap();
                    // serde_json's parser may miss the last bit.
                    assert!((read - number).abs() <= 4e-16 * number.abs(), "{name}");
                }
                Ok(_) => assert_eq!(row.get(name), Some(&Value::Null)),
                Err(_) => assert_eq!(row[name], word),
            }
        }
    }
}

/// The header of an NPY file of version 1, and its records.
fn npy(line: &str) -> (String, Vec<u8>) {
    let scratch = Scratch::new();
    scratch.run(STATIC, &format!("{line} --output a.npy"));
    let bytes = std::fs::read(scratch.path("a.npy")).unwrap();
    assert_eq!(bytes[..8], *b"\x93NUMPY\x01\x00");
    let end = 10 + usize::from(u16::from_le_bytes([bytes[8], bytes[9]]));
    assert_eq!((end % 64, bytes[end - 1]), (0, b'\n'));
    let header = String::from_utf8(bytes[10..end].to_vec()).unwrap();
    (header.trim_end().to_owned(), bytes[end..].to_vec())
}

#[test]
fn npy_is_a_structured_array_in_the_shape_of_the_grid() {
    let (header, records) = npy("average a=1,2 T=1:3:3");
    assert_eq!(
        header,
        "{'descr': [('a', '<f8'), ('T', '<f8'), ('probability', '<f8'), ('error', '<f8'), ], \
         'fortran_order': False, 'shape': (2,3,)}"
    );
    let numbers = records.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b));
    let expected = [1.0, 2.0].map(|a| [1.0, 2.0, 3.0].map(|t| [a, t, 0.0, 0.0]));
    assert!(numbers.eq(expected.into_iter().flatten().flatten()));
}

#[test]
fn npy_counts_rows_that_are_not_known_beforehand() {
    for (range, rows) in [("1:10", 3), ("1:2", 0)] {
        let (header, records) = npy(&format!("gaps a=1 T={range}"));
        assert!(header.ends_with(&format!("'shape': ({rows},)}}")));
        assert_eq!(records.len(), rows * (8 * 8 + 4 * (10 + 6)));
    }
}

#[test]
fn every_command_draws_to_svg_and_png() {
    let scratch = Scratch::new();
    for (line, label) in [
        ("spectrum v=1.8 T=5:9:30", "quasi-energy"),
        ("spectrum v=1:2:9 T=5:9:9", "<image"),
        ("propagator v=1.8 T=5:9:30 --show u0", "u0"),
        ("voros v=1.8 --order 4", "beta1"),
        ("stokes v=1.8", "active point"),
        ("gaps v=1.8 T=5:20", "exact crossing"),
        ("evolve v=1.8 T=5 t=0:9:30", "p_up"),
        ("average v=1.8,2 T=5:9:9 --tolerance 1e-6", "v = 1.8"),
        ("explain --order 1", "Δ"),
    ] {
        scratch.run(LINEAR, &format!("{line} Delta=1 --plot a.svg"));
        assert!(scratch.read("a.svg").contains(label), "{line}");
        scratch.run(LINEAR, &format!("{line} Delta=1 --plot a.png"));
        let image = Pixmap::load_png(scratch.path("a.png")).unwrap();
        let inked = image.pixels().iter().filter(|pixel| pixel.green() < 200);
        assert!(inked.count() > 5000, "{line}");
    }
}

#[test]
fn the_axis_of_gaps_goes_on_below_the_range_of_f64() {
    let scratch = Scratch::new();
    scratch.run(LINEAR, "gaps v=1.8 Delta=1 T=7500:7600 --plot a.svg");
    // log10 of exp(−β/2) is −0.0582 T.
    assert!(scratch.read("a.svg").contains("10⁻⁴⁴²"));
}
