//! NumPy's file format, for a packed structured array.

use std::ops::Range;

use crate::table::{Column, Kind, padded_utf32};

/// Records are filled a few fields at a time, in blocks that fit the first-level cache.
const BLOCK: usize = 128;
/// The format pads its header to a multiple of this, which in version 1 must stay below 2¹⁶ bytes.
const ALIGNMENT: usize = 64;
const LONGEST_SHORT_HEADER: usize = (1 << 16) - 2 * ALIGNMENT;

/// The bytes of a cell of the column `method`, which every fast map has.
const METHOD_SIZE: usize = 4 * "direct".len();

fn size(kind: Kind) -> usize {
    match kind {
        Kind::Real | Kind::Whole => 8,
        Kind::Flag => 1,
        Kind::Word(length) => 4 * length,
    }
}

/// The bytes of a row.
pub(super) fn record(fields: &[(String, Kind)]) -> usize {
    fields.iter().map(|&(_, kind)| size(kind)).sum()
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
    let (version, length_size) = if text.is_ascii() && text.len() < LONGEST_SHORT_HEADER {
        (1, 2)
    } else {
        (3, 4)
    };
    let mut header = b"\x93NUMPY".to_vec();
    header.extend([version, 0]);
    let text_start = header.len() + length_size;
    let end = (text_start + text.len() + 1).next_multiple_of(ALIGNMENT);
    header.extend(&(end - text_start).to_le_bytes()[..length_size]);
    header.extend(text.as_bytes());
    header.resize(end - 1, b' ');
    header.push(b'\n');
    header
}

/// Replaces the contents of `out`.
pub(super) fn rows(
    out: &mut Vec<u8>,
    fields: &[(String, Kind)],
    columns: &[&Column],
    rows: Range<usize>,
) {
    let record = record(fields);
    out.resize(record * rows.len(), 0);
    let spelled = |(&(_, kind), column): (&(String, Kind), &&Column)| match column {
        Column::Word(words, _) => padded_utf32(words, size(kind) / 4),
        _ => Vec::new(),
    };
    let bytes = |letters: Vec<u32>| letters.into_iter().flat_map(u32::to_le_bytes).collect();
    let words: Vec<Vec<u8>> = fields.iter().zip(columns).map(spelled).map(bytes).collect();
    for (block, start) in out.chunks_mut(record * BLOCK).zip(rows.step_by(BLOCK)) {
        let (mut field, mut offset) = (0, 0);
        while let Some(&(_, kind)) = fields.get(field) {
            let cells = block
                .chunks_exact_mut(record)
                .map(|record| &mut record[offset..]);
            let taken = match columns[field..] {
                [
                    Column::Real(a),
                    Column::Real(b),
                    Column::Real(c),
                    Column::Real(d),
                    ..,
                ] => fill_reals(cells, [a, b, c, d], start),
                [Column::Real(a), Column::Real(b), Column::Real(c), ..] => {
                    fill_reals(cells, [a, b, c], start)
                }
                [Column::Real(a), Column::Real(b), ..] => fill_reals(cells, [a, b], start),
                _ => {
                    fill(cells, size(kind), (columns[field], &words[field]), start);
                    1
                }
            };
            (field, offset) = (field + taken, offset + taken * size(kind));
        }
    }
}

/// Writes neighbouring columns from `start` on to the front of each cell, and returns how many they are.
fn fill_reals<'a, const N: usize>(
    cells: impl ExactSizeIterator<Item = &'a mut [u8]>,
    columns: [&Vec<f64>; N],
    start: usize,
) -> usize {
    let columns = columns.map(|values| &values[start..][..cells.len()]);
    for (row, cell) in cells.enumerate() {
        let bytes = columns.map(|values| values[row].to_le_bytes());
        cell[..8 * N].copy_from_slice(bytes.as_flattened());
    }
    N
}

/// Writes the rows of `column` from `start` on to the first `size` bytes of each cell. `words` are its own, in UTF-32.
fn fill<'a>(
    cells: impl Iterator<Item = &'a mut [u8]>,
    size: usize,
    (column, words): (&Column, &[u8]),
    start: usize,
) {
    let put = |(cell, bytes): (&mut [u8], [u8; 8])| cell[..8].copy_from_slice(&bytes);
    match column {
        Column::Real(values) => cells
            .zip(values[start..].iter().map(|x| x.to_le_bytes()))
            .for_each(put),
        Column::Whole(values) => cells
            .zip(values[start..].iter().map(|n| n.to_le_bytes()))
            .for_each(put),
        Column::Flag(flags) => cells
            .zip(&flags[start..])
            .for_each(|(cell, &flag)| cell[0] = flag.into()),
        // A copy of a constant length needs no call.
        Column::Word(_, places) if size == METHOD_SIZE => {
            spell(cells, METHOD_SIZE, words, &places[start..])
        }
        Column::Word(_, places) => spell(cells, size, words, &places[start..]),
    }
}

#[inline(always)]
fn spell<'a>(cells: impl Iterator<Item = &'a mut [u8]>, size: usize, words: &[u8], places: &[u16]) {
    for (cell, &place) in cells.zip(places) {
        cell[..size].copy_from_slice(&words[usize::from(place) * size..][..size]);
    }
}
