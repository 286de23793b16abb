//! `wave=@FILE`: a column of values, or columns of times and values, under any preamble.

use std::collections::BTreeMap;
use std::path::Path;

use super::numbers::{is_missing, is_number, is_value};
use super::sheet::{Layout, Sheet, cells, comment};
use super::{Fault, with_sheet};
use crate::cli::failure::Failure;

/// The values, and their times if the file has them.
pub(in crate::cli) type Samples = (Option<Vec<f64>>, Vec<f64>);

/// What heads a column that only counts the rows.
const COUNTERS: [&str; 6] = ["", "#", "index", "id", "row", "unnamed: 0"];

/// The places of a line's numbers.
fn numeric(line: &str, delimiter: u8) -> Vec<usize> {
    let line = comment(line).map_or(line, |_| "");
    let row = cells(line.split('#').next().unwrap_or_default(), delimiter);
    (0..row.len())
        .filter(|&place| is_number(&row[place]))
        .collect()
}

/// The columns in which most lines have their numbers, and how many lines do. Of equals the last count,
/// since a preamble comes first.
fn commonest(head: &[String], delimiter: u8) -> Option<(Vec<usize>, usize)> {
    let mut counts = BTreeMap::new();
    for (place, line) in head.iter().enumerate() {
        let (count, last) = counts.entry(numeric(line, delimiter)).or_insert((0, 0));
        (*count, *last) = (*count + 1, place);
    }
    counts.remove(&Vec::new());
    let (places, (count, _)) = counts.into_iter().max_by_key(|entry| entry.1)?;
    Some((places, count))
}

fn layout(head: &[String], delimiter: u8, places: &[usize]) -> Layout {
    let is_row = |line: &String| {
        let found = numeric(line, delimiter);
        places.iter().all(|place| found.contains(place))
    };
    let start = head.iter().position(is_row).unwrap_or(0);
    let rows = head[start..]
        .iter()
        .filter(|line| numeric(line, delimiter) == places);
    let width = rows
        .map(|line| cells(line, delimiter).len())
        .max()
        .unwrap_or(0);
    let above = head[..start]
        .iter()
        .rfind(|line| !cells(line, delimiter).is_empty());
    Layout {
        start,
        delimiter,
        width,
        columns: (places
            .iter()
            .map(|&place| (place, format!("column {}", place + 1))))
        .collect(),
        header: above.map_or(Vec::new(), |line| {
            cells(comment(line).unwrap_or(line), delimiter)
        }),
    }
}

fn find_table(sheet: &Sheet, warnings: &mut Vec<String>) -> Result<Layout, Fault> {
    let head = &sheet.head;
    let reading = |&delimiter: &u8| Some((delimiter, commonest(head, delimiter)?));
    let readings: Vec<_> = sheet.delimiters.iter().filter_map(reading).collect();
    // A delimiter that also cuts numbers at their decimal commas leaves cells that are none.
    let is_whole = |delimiter: u8, line: &String| {
        let row = cells(line, delimiter);
        row.iter().all(|cell| cell.is_empty() || is_number(cell))
    };
    let merit = |&&(delimiter, (ref places, count)): &&(u8, (Vec<usize>, usize))| {
        let whole = head.iter().filter(|line| is_whole(delimiter, line)).count();
        (count + whole, delimiter != b',', places.len())
    };
    let Some((delimiter, (places, count))) = readings.iter().rev().max_by_key(merit) else {
        return Err(
            "there are no numbers; give a column of values, or columns of times and values"
                .to_owned(),
        );
    };
    let one = layout(head, *delimiter, places);
    let pairs = (b',', (vec![0, 1], *count));
    if places.len() > 1 || *delimiter == b',' || !readings.contains(&pairs) {
        return Ok(one);
    }
    // Each row is like `1,5`: one number, or two.
    let two = layout(head, b',', &[0, 1]);
    let first = |line: &String| line.split(',').next()?.trim().parse::<i64>().ok();
    let times: Vec<i64> = head[two.start..].iter().filter_map(first).collect();
    let (line, text) = (one.start + 1, &head[one.start]);
    match two.header.len() {
        2 => Ok(two),
        _ if times.is_sorted()
            && times.windows(3).all(|t| t[0] < t[2])
            && times.first() < times.last() =>
        {
            Err(format!(
                "line {line}: `{text:.40}` is ambiguous, and may be a time and a value, or one value with a decimal comma; put the header `t,value` above the rows, or write decimal points"
            ))
        }
        _ => {
            warnings.push(format!(
                "line {line}: `{text:.40}` is read as one value, with a decimal comma"
            ));
            Ok(one)
        }
    }
}

/// Leaves out a column that counts the rows, and puts that of the times first.
fn choose_columns(
    sheet: &Sheet,
    layout: &mut Layout,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    let Layout {
        header, columns, ..
    } = layout;
    let heading = |place: usize| header.get(place).map(|name| name.to_lowercase());
    let is_time = |&(place, _): &(usize, String)| {
        let name = heading(place).unwrap_or_default();
        matches!(
            name.split([' ', '_', '(', '[', '/']).next(),
            Some("t" | "time" | "times")
        )
    };
    let first = columns[0].0;
    let count = |line: &String| {
        cells(line, layout.delimiter)
            .get(first)?
            .parse::<i64>()
            .ok()
    };
    let counts: Vec<i64> = sheet.head[layout.start..]
        .iter()
        .filter_map(count)
        .collect();
    let steps_by_one =
        counts.len() > 1 && counts.windows(2).all(|n| n[1].checked_sub(n[0]) == Some(1));
    let is_named = heading(first).is_some_and(|name| COUNTERS.contains(&name.as_str()));
    if steps_by_one && (is_named && columns.len() > 1 || columns.len() > 2 && is_time(&columns[1]))
    {
        warnings.push(format!(
            "{} counts the rows, and is left out",
            columns.remove(0).1
        ));
    }
    match &columns[..] {
        [first, second] if is_time(second) && !is_time(first) => columns.swap(0, 1),
        [only] if is_time(only) => {
            return Err(format!(
                "line {}: there are times, but no values; add their column",
                layout.start + 1
            ));
        }
        [_] | [_, _] => {}
        _ => {
            return Err(format!(
                "line {}: there are {} columns of numbers; keep the values, and the times if they are wanted, and delete the rest",
                layout.start + 1,
                columns.len()
            ));
        }
    }
    Ok(())
}

/// Beside a single column of numbers, one of numbers with units or of clock times may have been meant too.
fn check_other_columns(
    sheet: &Sheet,
    layout: &Layout,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    let [(place, _)] = layout.columns[..] else {
        return Ok(());
    };
    let (line, text) = (layout.start + 1, &sheet.head[layout.start]);
    let row = cells(text.split('#').next().unwrap_or_default(), layout.delimiter);
    // A comma that is not the delimiter may have been meant as one.
    let is_measured = |cell: &&String| {
        cell.split([',', ';'])
            .any(|part| is_value(part) && !is_missing(part))
    };
    if row[place + 1..].iter().any(|cell| is_measured(&cell)) {
        return Err(format!(
            "line {line}: `{text:.40}` has a cell that is no plain number; put any units in the header, and delete columns that are not times or values"
        ));
    }
    warnings.extend(row[..place].iter().find(is_measured).map(|cell| {
        format!("line {line}: `{cell:.40}` is no plain number, so its column is left out, and the samples are spaced evenly")
    }));
    Ok(())
}

/// A damaged first row would pass for the end of the preamble, and shift every sample.
fn check_line_above(
    sheet: &Sheet,
    layout: &Layout,
    warnings: &mut Vec<String>,
) -> Result<(), Fault> {
    let mut above = sheet.head[..layout.start].iter().enumerate();
    let Some((place, text)) = above.rfind(|(_, line)| !cells(line, layout.delimiter).is_empty())
    else {
        return Ok(());
    };
    let row = cells(text, layout.delimiter);
    let read = layout
        .columns
        .iter()
        .map(|(place, _)| row.get(*place).map_or("", String::as_str));
    let is_remark = comment(text).is_some() && !is_missing(&row[0]);
    // pandas heads an index with nothing, and columns without names with their numbers.
    if is_remark
        || row == ["", "0"]
        || row == ["", "0", "1"]
        || !read.clone().any(|cell| cell.split(' ').any(is_value))
    {
        return Ok(());
    }
    let place = format!("line {}: `{text:.40}`", place + 1);
    if read
        .clone()
        .all(|cell| cell.is_empty() || is_missing(cell) || is_number(cell))
    {
        return Err(format!(
            "{place} lacks a number; mend the row, or put # in front of it"
        ));
    }
    warnings.push(format!(
        "{place} is taken for the end of the preamble, and not for a row"
    ));
    Ok(())
}

pub(super) fn columns(sheet: Sheet, warnings: &mut Vec<String>) -> Result<Samples, Fault> {
    let mut layout = find_table(&sheet, warnings)?;
    check_other_columns(&sheet, &layout, warnings)?;
    choose_columns(&sheet, &mut layout, warnings)?;
    check_line_above(&sheet, &layout, warnings)?;
    let (mut times, mut values) = (Vec::new(), Vec::new());
    // The last line read, the first that was passed over, and whether any two rows are neighbours.
    let (mut last, mut skipped, mut is_dense) = (None, None, false);
    sheet.read(&layout, warnings, |line, row| {
        match last.replace(line) {
            Some(last) if last + 1 < line => skipped = skipped.or(Some(last + 1)),
            last => is_dense |= last.is_some(),
        }
        if let [time, _] = *row {
            if let Some(last) = times.last().filter(|&&last| time < last) {
                return Err(format!("line {line}: the time {time} is before that of the row above, {last}; sort the rows, and put the times in the first column"));
            }
            times.push(time);
        }
        values.extend(row.last());
        Ok(())
    })?;
    warnings.extend(skipped.filter(|_| is_dense && times.is_empty()).map(|line| {
        format!("line {line} holds no sample, and takes up no time; if one is missing there, fill it in")
    }));
    Ok(((!times.is_empty()).then_some(times), values))
}

pub(in crate::cli) fn read<T>(
    path: &Path,
    make: impl FnOnce(Samples) -> Result<T, crate::Error>,
) -> Result<T, Failure> {
    with_sheet(path, |sheet, warnings| {
        make(columns(sheet, warnings)?).map_err(|error| error.to_string())
    })
}
