//! A cell → a number, in whichever way the file writes numbers.

use super::Fault;
use crate::table::constant;

/// Between the groups of three digits, where nothing else can be meant.
const GROUP_MARKS: [char; 4] = [' ', '\'', '’', '_'];
const DECIMAL_MARKS: [char; 2] = ['.', ','];
/// What programs write for a value that they lack. Spreadsheets put `#` in front.
const MISSING: [&str; 13] = [
    "na", "n/a", "n.a.", "null", "none", "missing", "?", "#n/a", "#div/0!", "#value!", "#ref!",
    "#num!", "#name?",
];

/// What a number shows of the file's decimal mark, which is given by its place in [`DECIMAL_MARKS`].
#[derive(Clone, Copy)]
enum Mark {
    None,
    Certain(usize),
    /// As in `1,234`: it is read as the decimal mark, and may instead group the digits.
    Doubtful(usize),
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell).is_some()
}

/// Whether it stands where a number would: it is one, a damaged one, or the sign of a missing one.
pub(super) fn is_value(cell: &str) -> bool {
    let unsigned = cell.trim_start_matches(['-', '−', '+', '.', '<', '>', '~']);
    unsigned.starts_with(|c: char| c.is_numeric()) || is_missing(cell) || is_number(cell)
}

pub(super) fn is_missing(cell: &str) -> bool {
    MISSING.iter().any(|sign| cell.eq_ignore_ascii_case(sign))
}

fn parse(cell: &str) -> Option<(f64, Mark)> {
    if let Ok(value) = cell.parse() {
        return Some((value, mark(cell, 0)));
    }
    // A spreadsheet keeps a number as text by `'1.5` or `="1.5"`.
    let cell = cell
        .trim_start_matches('=')
        .trim_matches(['"', '\''])
        .trim();
    if cell.contains("pi") || cell.contains('π') {
        return Some((constant(cell).ok()?, Mark::None));
    }
    if cell.ends_with(',') {
        return None;
    }
    if cell.contains(|c: char| c.is_numeric() && !matches!(c, '0'..='9' | '０'..='９')) {
        // Or `10²` would become 102.
        return None;
    }
    let text = floquet_codegen::normalize_name(cell)
        .replace(['−', '–'], "-")
        .replace(['D', 'd'], "e");
    let last = DECIMAL_MARKS.map(|mark| text.rfind(mark));
    let decimal = usize::from(last[1] > last[0]);
    // A mark that is repeated is not the decimal one.
    let decimal = decimal ^ usize::from(text.matches(DECIMAL_MARKS[decimal]).count() > 1);
    let (whole, fraction) = text
        .split_once(DECIMAL_MARKS[decimal])
        .unwrap_or((&text, ""));
    let separates = |c| GROUP_MARKS.contains(&c) || c == DECIMAL_MARKS[1 - decimal];
    let groups: Vec<&str> = whole.split(separates).collect();
    if let [first, rest @ ..] = &groups[..]
        && !rest.is_empty()
    {
        let is_grouped = leads_groups(first) && rest.iter().all(|group| is_group(group));
        let value = format!("{}.{fraction}", groups.concat()).parse().ok()?;
        let has_mark = last != [None; 2];
        return is_grouped.then_some((
            value,
            if has_mark {
                Mark::Certain(decimal)
            } else {
                Mark::None
            },
        ));
    }
    Some((text.replace(',', ".").parse().ok()?, mark(&text, decimal)))
}

fn is_group(digits: &str) -> bool {
    digits.len() == 3 && digits.bytes().all(|byte| byte.is_ascii_digit())
}

fn leads_groups(text: &str) -> bool {
    let digits = text.trim_start_matches(['-', '+']);
    (1..=3).contains(&digits.len()) && !digits.starts_with('0')
}

fn mark(text: &str, decimal: usize) -> Mark {
    match text.split_once(DECIMAL_MARKS[decimal]) {
        None => Mark::None,
        Some((whole, rest)) if leads_groups(whole) && is_group(rest) => Mark::Doubtful(decimal),
        Some(_) => Mark::Certain(decimal),
    }
}

/// Reads a file's numbers, and gathers what they show of its decimal mark.
#[derive(Default)]
pub(super) struct Numbers {
    certain: [bool; 2],
    /// The first such cell, and its line.
    doubtful: [Option<(u64, String)>; 2],
}

impl Numbers {
    pub(super) fn read(&mut self, cell: &str, line: u64, column: &str) -> Result<f64, Fault> {
        let cause = match parse(cell) {
            Some((value, mark)) if value.is_finite() => {
                match mark {
                    Mark::None => {}
                    Mark::Certain(mark) => self.certain[mark] = true,
                    Mark::Doubtful(mark) => {
                        self.doubtful[mark].get_or_insert_with(|| (line, cell.to_owned()));
                    }
                }
                return Ok(value);
            }
            _ if cell.is_empty() => "has no value".to_owned(),
            _ => format!("is `{cell:.40}`, which is not a finite number"),
        };
        Err(format!(
            "line {line}: {column} {cause}; write a plain number there, or delete the row"
        ))
    }

    /// Refuses a mark that may group digits, unless the rest of the file shows that it does not.
    /// Semicolons stand between cells where the comma is the decimal mark.
    pub(super) fn settle(&self, has_semicolons: bool) -> Result<(), Fault> {
        let [point, comma] = self.certain;
        let is_decimal = [point || !comma, !point && (comma || has_semicolons)];
        let doubtful = self.doubtful.iter().zip(is_decimal);
        match doubtful
            .filter(|(_, is_decimal)| !is_decimal)
            .find_map(|(cell, _)| cell.as_ref())
        {
            None => Ok(()),
            Some((line, cell)) => Err(format!(
                "line {line}: `{cell}` is ambiguous, and may be {} or {}; write the numbers with decimal points, and do not group their digits",
                cell.replace(DECIMAL_MARKS, ""),
                cell.replace(',', ".")
            )),
        }
    }
}
