//! Files of numbers as people, spreadsheets and instruments save them: points, and a waveform's samples.
//!
//! `decode` makes text of the bytes, `sheet` cells of the text, and `numbers` values of the cells.
//! `points` and `samples` each find where their table starts, and which columns count.

mod decode;
mod numbers;
pub(super) mod points;
pub(super) mod samples;
mod sheet;

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::failure::{Failure, refuse, warn};
use sheet::Sheet;

/// The cause of a refusal and its fix, with the line in front if it has one.
type Fault = String;

/// Opens a file, or standard input for `-`, and names it in all that `read` has to say.
fn with_sheet<T>(
    path: &Path,
    read: impl FnOnce(Sheet, &mut Vec<String>) -> Result<T, Fault>,
) -> Result<T, Failure> {
    let source: Box<dyn Read> = match path.to_str() {
        Some("-") => Box::new(io::stdin()),
        _ => match File::open(path) {
            Ok(file) => Box::new(file),
            Err(error) => refuse!("cannot read `{}`: {error}", path.display()),
        },
    };
    let (mut warnings, path) = (Vec::new(), path.display());
    let found = Sheet::open(source).and_then(|sheet| read(sheet, &mut warnings));
    warn(
        warnings
            .iter()
            .map(|warning| format!("in `{path}`: {warning}")),
    );
    found.map_err(|fault| Failure::Input(format!("in `{path}`: {fault}")))
}

/// Reads any bytes as both kinds of file, and says whether each was accepted. For fuzzing.
#[doc(hidden)]
pub fn read_any(bytes: &[u8], names: &[&str]) -> [bool; 2] {
    let sheet = || Sheet::open(Box::new(io::Cursor::new(bytes.to_vec())));
    let wanted = points::Wanted {
        known: names.to_vec(),
        given: Vec::new(),
        has_period: true,
    };
    let points = sheet().and_then(|sheet| points::columns(sheet, &wanted, &mut Vec::new()));
    let samples = sheet().and_then(|sheet| samples::columns(sheet, &mut Vec::new()));
    [points.is_ok(), samples.is_ok()]
}
