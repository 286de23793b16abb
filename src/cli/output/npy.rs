//! NumPy's file format, for a packed structured array.

use std::ops::Range;

use crate::cli::table::{Column, Kind};

/// Records are filled a field at a time, in blocks that fit the first-level cache.
const BLOCK: usize = 128;

fn size(kind: Kind) -> usize {
    match kind {
        Kind::Real | Kind::Whole => 8,
        Kind::Flag => 1,
        Kind::Word(length) => 4 * length,
    }
}

pub(super) fn header(fields: &[(String, Kind)], shape: &[usize]) -> Vec<u8> {
    let field = |(name, kind): &(String, Kind)| match kind {
        Kind::Real => format!("('{name}', '<f8'), "),
        Kind::Whole => format!("('{name}', '<i8'), "),
        Kind::Flag => format!("('{name}', '|b1'), "),
        Kind::Word(length) => format!("('{name}', '<U{length}'), "),
    };
    let fields: String = fields.iter().map(field).collect();
    let shape: String = shape.iter().map(|length| format!("{length},")).collect();
    let text = format!("{{'descr': [{fields}], 'fortran_order': False, 'shape': ({shape})}}");
    // Version 1 has Latin-1 text with a 2-byte length, version 3 UTF-8 with a 4-byte one.
    let (version, length_size) = if text.is_ascii() && text.len() < 65_000 {
        (1, 2)
    } else {
        (3, 4)
    };
    let mut header = b"\x93NUMPY".to_vec();
    header.extend([version, 0]);
    let text_start = header.len() + length_size;
    let end = (text_start + text.len() + 1).next_multiple_of(64);
    header.extend(&(end - text_start).to_le_bytes()[..length_size]);
    header.extend(text.as_bytes());
    header.resize(end - 1, b' ');
    header.push(b'\n');
    header
}

/// Fills an empty buffer.
pub(super) fn rows(
    out: &mut Vec<u8>,
    fields: &[(String, Kind)],
    columns: &[&Column],
    rows: Range<usize>,
) {
    let record: usize = fields.iter().map(|&(_, kind)| size(kind)).sum();
    out.resize(record * rows.len(), 0);
    for (block, start) in out.chunks_mut(record * BLOCK).zip(rows.step_by(BLOCK)) {
        fill(block, record, fields, columns, start);
    }
}

fn fill(
    out: &mut [u8],
    record: usize,
    fields: &[(String, Kind)],
    columns: &[&Column],
    start: usize,
) {
    let mut offset = 0;
    for (&(_, kind), column) in fields.iter().zip(columns) {
        let cells = out
            .chunks_exact_mut(record)
            .map(|r| &mut r[offset..offset + size(kind)]);
        let cells = cells.zip(start..);
        match column {
            Column::Real(values) => {
                cells.for_each(|(cell, row)| cell.copy_from_slice(&values[row].to_le_bytes()));
            }
            Column::Whole(values) => cells
                .for_each(|(cell, row)| cell.copy_from_slice(&(values[row] as i64).to_le_bytes())),
            Column::Flag(flags) => cells.for_each(|(cell, row)| cell[0] = flags[row].into()),
            Column::Word(words) => cells.for_each(|(cell, row)| {
                for (utf32, letter) in cell.chunks_exact_mut(4).zip(words[row].bytes()) {
                    utf32[0] = letter;
                }
            }),
        }
        offset += size(kind);
    }
}
