//! Lines → cells, and the rules for the rows under a header.

use std::io::{BufRead, BufReader, Cursor, Read};

use csv::{ReaderBuilder, StringRecord};

use super::Fault;
use super::decode::Decoded;
use super::numbers::{Numbers, is_missing, is_value};

/// A table is looked for in so many first lines. Instruments' preambles have some dozens.
const HEAD_LINES: usize = 1000;
/// Or in so many bytes, if the lines are long.
const HEAD_BYTES: usize = 1 << 20;

/// Any run of spaces and tabs.
pub(super) const BLANKS: u8 = b' ';
/// A delimiter that text does not hold, for a single column.
const UNDIVIDED: u8 = 0x1f;
/// The first of those that fit is taken: a later one may stand inside a cell.
const DELIMITERS: [u8; 6] = [UNDIVIDED, b'\t', b';', b'|', b',', BLANKS];
const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// A file whose first lines can be looked at before its rows are read.
pub(super) struct Sheet {
    pub(super) head: Vec<String>,
    /// Those that are possible: all, unless a line `sep=;` names one.
    pub(super) delimiters: Vec<u8>,
    rest: BufReader<Decoded>,
}

/// Where a table stands in a sheet.
pub(super) struct Layout {
    /// The place of the first line that may be a row.
    pub(super) start: usize,
    pub(super) delimiter: u8,
    /// The number of columns.
    pub(super) width: usize,
    /// The place of each column that is read, and what messages call it.
    pub(super) columns: Vec<(usize, String)>,
    /// Empty if there is none. It may be repeated among the rows.
    pub(super) header: Vec<String>,
}

/// What follows the marks of a comment, if it is one.
pub(super) fn comment(text: &str) -> Option<&str> {
    let text = text.trim_start();
    let mark = COMMENT_MARKS.iter().find(|&mark| text.starts_with(mark))?;
    Some(text.trim_start_matches(mark))
}

fn reader<R: Read>(source: R, delimiter: u8) -> csv::Reader<R> {
    let mut builder = ReaderBuilder::new();
    builder
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter);
    builder.from_reader(source)
}

/// A record's cells, without the blanks around them and the empty ones at its end.
fn tidy(record: &StringRecord, delimiter: u8) -> Vec<&str> {
    let mut cells: Vec<&str> = match delimiter {
        BLANKS => (record
            .iter()
            .flat_map(|cell| cell.split('\t'))
            .map(str::trim))
        .filter(|cell| !cell.is_empty())
        .collect(),
        _ => record.iter().map(str::trim).collect(),
    };
    while cells.pop_if(|cell| cell.is_empty()).is_some() {}
    cells
}

/// The cells of one line.
pub(super) fn cells(line: &str, delimiter: u8) -> Vec<String> {
    let record = match line.contains('"') {
        true => reader(line.as_bytes(), delimiter)
            .records()
            .flatten()
            .next(),
        // Making a reader takes far longer than reading a line.
        false => Some(line.split(char::from(delimiter)).collect()),
    };
    let record = record.unwrap_or_default();
    tidy(&record, delimiter)
        .into_iter()
        .map(str::to_owned)
        .collect()
}

impl Sheet {
    pub(super) fn open(source: Box<dyn Read>) -> Result<Sheet, Fault> {
        let mut rest = BufReader::new(Decoded::new(source).map_err(|e| e.to_string())?);
        let (mut head, mut size) = (Vec::new(), 0);
        for line in rest.by_ref().lines() {
            let line = line.map_err(|error| error.to_string())?;
            size += line.len();
            head.push(line);
            if head.len() == HEAD_LINES || size > HEAD_BYTES {
                break;
            }
        }
        let mut delimiters = DELIMITERS.to_vec();
        if let Some(first) = head.first_mut()
            && let [b's' | b'S', b'e' | b'E', b'p' | b'P', b'=', named, ..] =
                *first.trim_start_matches('"').as_bytes()
            && named.is_ascii()
        {
            delimiters = vec![named];
            first.clear();
        }
        Ok(Sheet {
            head,
            delimiters,
            rest,
        })
    }

    /// Hands on each row's line and numbers. Words before the first row or after the last, such as
    /// units and footnotes, are left out with a warning.
    pub(super) fn read(
        self,
        layout: &Layout,
        warnings: &mut Vec<String>,
        mut take: impl FnMut(u64, &[f64]) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let head: String = self.head[layout.start..]
            .iter()
            .flat_map(|line| [line, "\n"])
            .collect();
        let mut reader = reader(Cursor::new(head).chain(self.rest), layout.delimiter);
        let (mut record, mut numbers) = (StringRecord::new(), Numbers::default());
        let (mut values, mut words, mut labelled) = (Vec::new(), None, None);
        let mut leave_out = |words: Option<(u64, String)>| {
            warnings.extend(words.map(|(line, text)| {
                format!(
                    "the text from line {line}, `{text:.40}`, is no row of numbers, and is left out"
                )
            }));
        };
        while reader.read_record(&mut record).map_err(|e| e.to_string())? {
            let breaks = record.as_slice().matches('\n').count() as u64;
            // The record's own position lies before any empty lines above it.
            let earliest = record.position().map_or(1, csv::Position::line);
            let line = layout.start as u64 + earliest.max(reader.position().line() - 1 - breaks);
            if breaks > 0 && layout.swallows_rows(&record) {
                return Err(format!(
                    "line {line}: a quote opens here and takes in the next rows; close it or delete it"
                ));
            }
            let mut cells = tidy(&record, layout.delimiter);
            if layout.is_reordered(&cells) {
                return Err(format!(
                    "line {line}: this header has the columns in another order; put the rows below it in a file of their own"
                ));
            }
            if layout.may_be_labelled(&cells) {
                labelled.get_or_insert(line);
            }
            layout.drop_remark(&mut cells);
            if cells.is_empty() || cells == layout.header {
                continue;
            }
            let cell = |place: usize| cells.get(place).copied().unwrap_or_default();
            let read = || layout.columns.iter().map(|(place, _)| cell(*place));
            let is_blank = read().all(str::is_empty);
            if !(read().any(is_value) || is_blank && cells.iter().any(|cell| is_value(cell))) {
                words.get_or_insert_with(|| (line, cells.join(" ").trim().to_owned()));
                continue;
            }
            match words.take() {
                Some((line, text)) if !values.is_empty() => {
                    return Err(format!(
                        "line {line}: `{text:.40}` stands between rows of numbers; mend it, or put # in front of it"
                    ));
                }
                words => leave_out(words),
            }
            layout.check_width(cells.len(), line)?;
            values.clear();
            for (cell, (_, name)) in read().zip(&layout.columns) {
                values.push(numbers.read(cell, line, name)?);
            }
            take(line, &values)?;
        }
        if values.is_empty() {
            return Err(match words {
                Some((line, text)) => {
                    format!("line {line}: `{text:.40}` is no row of numbers, and none follows")
                }
                None => "there is no row of numbers under the header".to_owned(),
            });
        }
        leave_out(words);
        warnings.extend(labelled.map(|line| {
            format!("line {line} begins with the mark of a comment, and is left out, like any other such row; if the mark is part of a label, delete it")
        }));
        numbers.settle(layout.delimiter == b';')
    }
}

impl Layout {
    fn last_read(&self) -> usize {
        self.columns
            .iter()
            .map(|column| column.0)
            .max()
            .unwrap_or(0)
    }

    /// Whether a comment repeats the header, with other names in the columns that are read.
    fn is_reordered(&self, cells: &[&str]) -> bool {
        let Some(first) = cells.first().and_then(|cell| comment(cell)) else {
            return false;
        };
        let names = Vec::from_iter(
            [first.trim()]
                .into_iter()
                .filter(|name| !name.is_empty())
                .chain(cells[1..].iter().copied()),
        );
        names.len() == self.header.len()
            && self
                .header
                .iter()
                .all(|name| names.contains(&name.as_str()))
            && self
                .columns
                .iter()
                .any(|&(place, _)| names[place] != self.header[place])
    }

    /// Whether a comment would be a whole row, if its mark were part of a label such as `#1`.
    fn may_be_labelled(&self, cells: &[&str]) -> bool {
        cells.len() == self.width
            && comment(cells[0]).is_some_and(|label| !label.is_empty())
            && self
                .columns
                .iter()
                .all(|&(place, _)| place > 0 && is_value(cells[place]))
    }

    /// Cuts a comment that fills the row, or follows the last number that is read.
    fn drop_remark(&self, cells: &mut Vec<&str>) {
        if cells
            .first()
            .is_some_and(|cell| comment(cell).is_some() && !is_missing(cell))
        {
            return cells.clear();
        }
        let has_remark = |&place: &usize| cells[place].contains('#') && !is_missing(cells[place]);
        if let Some(place) = (self.last_read()..cells.len()).find(has_remark) {
            cells[place] = cells[place].split('#').next().unwrap_or_default().trim();
            cells.truncate(place + usize::from(!cells[place].is_empty()));
        }
    }

    /// Whether the further lines of a quoted cell look like rows.
    fn swallows_rows(&self, record: &StringRecord) -> bool {
        let mut further = record.iter().flat_map(|cell| cell.lines().skip(1));
        further.any(|line| {
            let cells = cells(line, self.delimiter);
            cells
                .get(self.last_read())
                .is_some_and(|cell| is_value(cell))
        })
    }

    fn check_width(&self, count: usize, line: u64) -> Result<(), Fault> {
        let ends_in_words = self.delimiter == BLANKS && self.last_read() + 1 < self.width;
        if count <= self.width || ends_in_words {
            return Ok(());
        }
        let fix = match self.delimiter {
            b',' => {
                "if commas are decimal marks too, put semicolons between the cells, and put a note that has a comma in quotes"
            }
            _ => "give every row the same columns, and every column a name",
        };
        Err(format!(
            "line {line}: the row has {count} cells, and the table has {}; {fix}",
            self.width
        ))
    }
}
