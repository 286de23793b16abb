//! `--points FILE`: a header of names, and a row for each point.

use std::f64::consts::TAU;
use std::path::Path;
use std::sync::Arc;

use tempfile::SpooledTempFile;

use super::numbers::is_number;
use super::sheet::{BLANKS, Layout, Sheet, cells, comment};
use super::{Fault, with_sheet};
use crate::cli::failure::Failure;
use crate::table::{Dimension, Role, Storing, Values};

/// A column of more bytes than this goes to a temporary file.
const HELD_BYTES: usize = 1 << 16;
/// How far `w T` may be from 2π, relative to it, in a file that has both: they are written to six digits.
const PERIODS_AGREE: f64 = 1e-5;

pub(in crate::cli) struct Wanted<'a> {
    /// The names that the command can take, each in its usual spelling.
    pub known: Vec<&'a str>,
    /// Those of them that need no column, since the command line has them.
    pub given: Vec<&'a str>,
    /// Otherwise `w` and `T` are parameters like any other.
    pub has_period: bool,
}

impl Wanted<'_> {
    /// The usual spelling of a name that the command takes.
    fn exactly(&self, heading: &str) -> Option<&str> {
        let name = Dimension::usual_name_among(heading, &self.known);
        self.known.iter().copied().find(|&known| known == name)
    }

    /// The name that each heading stands for. One that would otherwise have no value may be written in
    /// another case, or with a unit.
    fn names(&self, headings: &[String]) -> Vec<Option<String>> {
        let exact: Vec<_> = headings
            .iter()
            .map(|heading| self.exactly(heading))
            .collect();
        let sets_period = |name: &str| self.has_period && Role::of(name).sets_period();
        let taken: Vec<&str> = (exact.iter().flatten().chain(&self.given).copied()).collect();
        let is_lacking = |name: &&str| {
            !taken
                .iter()
                .any(|t| t == name || sets_period(t) && sets_period(name))
        };
        let lacking: Vec<&str> = self.known.iter().copied().filter(is_lacking).collect();
        let loosely = |heading: &str| {
            let bare = without_unit(heading);
            let folded = |name: &str| Dimension::usual_name(&name.to_lowercase());
            let alike = lacking
                .iter()
                .copied()
                .filter(|name| folded(name) == folded(bare));
            let only = match alike.collect::<Vec<_>>()[..] {
                [only] => Some(only),
                _ => None,
            };
            (self.exactly(bare).filter(|name| lacking.contains(name))).or(only)
        };
        let name = |(heading, exact): (&String, &Option<&str>)| match exact {
            Some(_) => Some(floquet_codegen::normalize_name(heading)),
            None => loosely(heading).map(str::to_owned),
        };
        headings.iter().zip(&exact).map(name).collect()
    }
}

/// `eps` of `eps (GHz)`, `eps [GHz]` or `eps/GHz`. After a slash anything but a unit makes a ratio.
fn without_unit(heading: &str) -> &str {
    let is_unit = |unit: &str| {
        let mut prefixes = ["Hz", "s", "eV", "rad"]
            .iter()
            .filter_map(|base| unit.trim().strip_suffix(base));
        prefixes.any(|prefix| {
            ["", "T", "G", "M", "k", "m", "u", "µ", "μ", "n", "p", "f"].contains(&prefix)
        })
    };
    let parts = heading
        .strip_suffix([')', ']'])
        .and_then(|text| text.split_once(['(', '[']));
    let parts = parts.filter(|(_, unit)| !unit.contains(['(', '[']));
    let parts = parts.or(heading.split_once('/').filter(|(_, unit)| is_unit(unit)));
    parts.map_or(heading, |(name, _)| name.trim())
}

/// A line's cells, unquoted. Between blanks, a unit belongs to the name before it.
fn headings(line: &str, delimiter: u8) -> Vec<String> {
    let mut headings: Vec<String> = Vec::new();
    for cell in cells(line, delimiter) {
        match headings.last_mut() {
            Some(name) if delimiter == BLANKS && cell.starts_with(['(', '[']) => {
                *name += &format!(" {cell}")
            }
            _ => headings.push(
                cell.trim_matches(['"', '\'', '“', '”', '‘', '’', '`'])
                    .trim()
                    .to_owned(),
            ),
        }
    }
    headings
}

/// The header is the last line with names before the first row or, if all such are comments, the best of them.
fn find_header(sheet: &Sheet, wanted: &Wanted) -> Option<Layout> {
    let mut best: Option<(Layout, bool)> = None;
    for (place, line) in sheet.head.iter().enumerate() {
        if let Some((layout, is_commented)) = &mut best
            && comment(line).is_none()
            && let is_labelled = has_label(&sheet.head[layout.start - 1], line)
            && settle_on_row(
                layout,
                (*is_commented, is_labelled),
                line,
                &sheet.delimiters,
            )
        {
            break;
        }
        let read = |&delimiter: &u8| {
            let header = headings(comment(line).unwrap_or(line), delimiter);
            let named = wanted.names(&header).into_iter().enumerate();
            let columns: Vec<_> = named.filter_map(|(n, name)| Some((n, name?))).collect();
            // `T, 5` is a line of a preamble.
            let is_header = !columns.is_empty() && !header.iter().any(|cell| is_number(cell));
            is_header.then_some(Layout {
                start: place + 1,
                delimiter,
                width: header.len(),
                columns,
                header,
            })
        };
        let readings = sheet.delimiters.iter().rev().filter_map(read);
        // A remark that mentions names has more words besides them than a header has.
        let merit = |layout: &Layout| (layout.columns.len(), layout.width == layout.columns.len());
        if let Some(found) = readings.max_by_key(|layout| layout.columns.len()) {
            let is_commented = comment(line).is_some();
            let is_better =
                |(old, was_commented): &(Layout, bool)| match (*was_commented, is_commented) {
                    (false, true) => false,
                    (true, true) => merit(&found) >= merit(old),
                    (_, false) => true,
                };
            if best.as_ref().is_none_or(is_better) {
                best = Some((found, is_commented));
            }
        }
    }
    best.map(|(layout, _)| layout)
}

/// Whether a row may begin with a label that the header has no name for. R quotes it, and pandas prints it left of the header.
fn has_label(header: &str, row: &str) -> bool {
    let is_quoted = |line: &str| line.starts_with('"');
    is_quoted(header) && is_quoted(row) && !row.trim_end().ends_with('"')
        || header.starts_with(' ') && row.starts_with("0 ")
}

/// Whether `line` is the first row. A header behind `#`, as NumPy writes it, may be divided
/// otherwise than the rows, which then decide.
fn settle_on_row(
    layout: &mut Layout,
    (is_commented, is_labelled): (bool, bool),
    line: &str,
    delimiters: &[u8],
) -> bool {
    let read = |row: &[String], shift: usize| {
        let cells = layout
            .columns
            .iter()
            .filter_map(|column| row.get(column.0 + shift));
        cells.filter(|cell| is_number(cell)).count()
    };
    let others = delimiters.iter().filter(|_| is_commented);
    // The `#` may itself head a column, of the rows' numbers.
    for shift in 0..=usize::from(is_labelled || is_commented && layout.delimiter == BLANKS) {
        for delimiter in [layout.delimiter]
            .into_iter()
            .chain(others.clone().copied())
        {
            let row = cells(line, delimiter);
            if row.len() == layout.width + shift && read(&row, shift) == layout.columns.len() {
                layout
                    .columns
                    .iter_mut()
                    .for_each(|column| column.0 += shift);
                layout.header.splice(..0, vec![String::new(); shift]);
                (layout.delimiter, layout.width) = (delimiter, row.len());
                return true;
            }
        }
    }
    read(&cells(line, layout.delimiter), 0) > 0
}

/// Warns of the columns that are left out or renamed, and refuses two of one name.
fn review(layout: &Layout, warnings: &mut Vec<String>) -> Result<(), Fault> {
    let mut unused = Vec::new();
    for (place, heading) in layout.header.iter().enumerate() {
        match layout.columns.iter().find(|column| column.0 == place) {
            None if heading.is_empty() => unused.push(format!("number {}", place + 1)),
            None => unused.push(format!("`{heading:.40}`")),
            Some((_, name))
                if layout
                    .columns
                    .iter()
                    .any(|other| other.1 == *name && other.0 < place) =>
            {
                return Err(format!(
                    "line {}: two columns stand for `{name}`; delete or rename one",
                    layout.start
                ));
            }
            Some((_, name)) if floquet_codegen::normalize_name(heading) != *name => {
                let unit = if without_unit(heading) == heading {
                    ""
                } else {
                    ", and no unit is converted"
                };
                warnings.push(format!("the column `{heading}` is read as `{name}`{unit}"));
            }
            Some(_) => {}
        }
    }
    if !unused.is_empty() {
        warnings.push(format!(
            "the command has no use for these columns, and leaves them out: {}",
            unused.join(", ")
        ));
    }
    Ok(())
}

pub(super) fn columns(
    sheet: Sheet,
    wanted: &Wanted,
    warnings: &mut Vec<String>,
) -> Result<Vec<Dimension>, Fault> {
    let Some(mut layout) = find_header(&sheet, wanted) else {
        let first = sheet
            .head
            .iter()
            .zip(1..)
            .find(|(line, _)| !line.trim().is_empty());
        let (text, line) = first.ok_or("the file is empty")?;
        return Err(format!(
            "line {line}: neither `{text:.40}` nor a later line is a header; put a line of names above the rows, from {}",
            wanted.known.join(", ")
        ));
    };
    review(&layout, warnings)?;
    let names: Vec<String> = layout
        .columns
        .iter()
        .map(|column| column.1.clone())
        .collect();
    layout
        .columns
        .iter_mut()
        .for_each(|(_, name)| *name = format!("`{name}`"));
    // A table of results has both `w` and `T`. The first is then taken.
    let place = |role| names.iter().position(|name| Role::of(name) == role);
    let both = place(Role::Period)
        .zip(place(Role::Frequency))
        .filter(|_| wanted.has_period);
    let mut stores: Vec<_> = (names
        .iter()
        .map(|_| Storing::new(SpooledTempFile::new(HELD_BYTES))))
    .collect();
    let unstored =
        |error| format!("the points cannot be kept in the folder for temporary files: {error}");
    sheet.read(&layout, warnings, |line, values| {
        if both.is_some_and(|(a, b)| (values[a] * values[b] / TAU - 1.0).abs() > PERIODS_AGREE) {
            return Err(format!(
                "line {line}: `w` is not 2*pi/T; keep one of the two columns"
            ));
        }
        let mut pairs = stores.iter_mut().zip(values);
        pairs
            .try_for_each(|(store, &value)| store.push(value))
            .map_err(unstored)
    })?;
    let mut dimensions = Vec::new();
    for (name, store) in names.iter().zip(stores) {
        let values = Values::Stored(Arc::new(store.finish().map_err(unstored)?));
        dimensions.push(Dimension::new(name, values, "", 1));
    }
    if let Some((a, b)) = both {
        dimensions.remove(a.max(b));
    }
    Ok(dimensions)
}

/// Reads and checks the whole file, so that no work is done for one that is refused.
pub(in crate::cli) fn read(path: &Path, wanted: &Wanted) -> Result<Vec<Dimension>, Failure> {
    with_sheet(path, |sheet, warnings| columns(sheet, wanted, warnings))
}
