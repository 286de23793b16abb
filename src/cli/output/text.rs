//! CSV and JSON. Names are identifiers and words are ASCII letters and digits: none needs escaping.

use std::ops::Range;

use crate::table::{Column, Kind};

pub(super) fn csv_header(fields: &[(String, Kind)]) -> Vec<u8> {
    let names: Vec<&str> = fields.iter().map(|(name, _)| name.as_str()).collect();
    (names.join(",") + "\n").into_bytes()
}

pub(super) fn csv_rows(out: &mut Vec<u8>, columns: &[&Column], rows: Range<usize>) {
    out.clear();
    for row in rows {
        for column in columns {
            match column {
                Column::Real(values) if values[row].is_nan() => {}
                _ => cell(out, column, row),
            }
            out.push(b',');
        }
        out.pop();
        out.push(b'\n');
    }
}

pub(super) fn json_rows(
    out: &mut Vec<u8>,
    fields: &[(String, Kind)],
    columns: &[&Column],
    rows: Range<usize>,
    mut first: bool,
) {
    out.clear();
    for row in rows {
        out.extend(if first { &b"\n{"[..] } else { b",\n{" });
        first = false;
        for ((name, _), column) in fields.iter().zip(columns) {
            quoted(out, name);
            out.push(b':');
            match column {
                Column::Real(values) if !values[row].is_finite() => out.extend(b"null"),
                Column::Word(..) => quoted(out, column.word(row)),
                _ => cell(out, column, row),
            }
            out.push(b',');
        }
        out.pop();
        out.push(b'}');
    }
}

fn quoted(out: &mut Vec<u8>, word: &str) {
    out.push(b'"');
    out.extend(word.as_bytes());
    out.push(b'"');
}

fn cell(out: &mut Vec<u8>, column: &Column, row: usize) {
    match column {
        Column::Real(values) => out.extend(zmij::Buffer::new().format(values[row]).as_bytes()),
        Column::Whole(values) => out.extend(values[row].to_string().as_bytes()),
        Column::Flag(flags) => out.extend(if flags[row] { &b"true"[..] } else { b"false" }),
        Column::Word(..) => out.extend(column.word(row).as_bytes()),
    }
}
