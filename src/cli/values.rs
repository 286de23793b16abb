//! Reading `NAME=VALUE`.

use std::path::Path;

use super::failure::{Failure, refuse, warn};
use super::mistakes::{self, Swept};
use crate::table::{Dimension, MOST_POINTS, Role, Values, constant, list_items};

pub(super) fn dimensions(words: &[&str]) -> Result<Vec<Dimension>, Failure> {
    let period = words.iter().find_map(|word| shortest_period(word));
    words.iter().map(|word| dimension(word, period)).collect()
}

fn name_and_text(word: &str) -> Option<(&str, &str)> {
    word.split_once(['=', '＝'])
        .filter(|(name, _)| !name.is_empty())
}

/// If `word` is `NAME=@FILE`.
pub(super) fn name_and_file(word: &str) -> Option<(String, &Path)> {
    let (name, text) = name_and_text(word)?;
    let path = Path::new(text.strip_prefix('@')?);
    Some((floquet_codegen::normalize_name(name.trim()), path))
}

fn role(name: &str) -> Role {
    Role::of(&floquet_codegen::normalize_name(name.trim()))
}

/// If `word` gives the period or the frequency.
fn shortest_period(word: &str) -> Option<f64> {
    let (name, text) = name_and_text(word).filter(|(name, _)| role(name).sets_period())?;
    let values = parse(text, Swept::Other, &mut Vec::new()).ok()?;
    let given = Dimension::new(name, values, text, 1);
    let [first, second] = given.values.bounds().map(|value| given.period(value));
    Some(first.min(second))
}

fn dimension(word: &str, period: Option<f64>) -> Result<Dimension, Failure> {
    let Some((name, text)) = name_and_text(word) else {
        refuse!(
            "`{word}` is not NAME=VALUE; write no spaces in it, as in v=1.8, and put a model in quotes"
        );
    };
    let mut warnings = Vec::new();
    let swept = match role(name) {
        Role::Frequency => Swept::Frequency,
        Role::Time => Swept::Time(period),
        _ => Swept::Other,
    };
    let values = parse(text, swept, &mut warnings);
    warn(warnings.iter().map(|warning| format!("`{word}` {warning}")));
    match values {
        Ok(values) => Ok(Dimension::new(name, values, text, 1)),
        Err(_) if Path::new(text).is_file() => {
            refuse!("in `{word}`: to read samples from that file, write {name}=@{text}")
        }
        Err(fault) => refuse!("in `{word}`: {fault}"),
    }
}

fn number(text: &str) -> Result<f64, String> {
    constant(text).map_err(|fault| mistakes::advice(text.trim()).unwrap_or(fault))
}

/// Adds to `warnings` how the text was read, wherever something else was probably meant.
pub(super) fn parse(
    text: &str,
    swept: Swept,
    warnings: &mut Vec<String>,
) -> Result<Values, String> {
    let text = text.trim();
    let bracketed = text.strip_prefix('[').and_then(|t| t.strip_suffix(']'));
    let text = bracketed.unwrap_or(text);
    if let Some(("linspace", arguments)) = mistakes::numpy_call(text) {
        return linspace(arguments);
    }
    if text.replace("..=", "").contains('=') {
        return Err(
            "there is more than one `=`; give each NAME=VALUE as an argument of its own".into(),
        );
    }
    let mut number = |text: &str| {
        let value = number(text)?;
        warnings.extend(mistakes::dash_for_range(text, value));
        Ok::<_, String>(value)
    };
    let items = list_items(text);
    if items.len() > 1 {
        if text.contains(':') {
            return Err("give a list or a range, not both; the decimal mark is a point".into());
        }
        let numbers = items
            .iter()
            .copied()
            .map(number)
            .collect::<Result<Vec<_>, _>>()?;
        warnings.extend(mistakes::decimal_comma(&items, &numbers));
        return Ok(Values::List(numbers));
    }
    match text.split(':').collect::<Vec<_>>()[..] {
        [value] => number(value).map(Values::One),
        [low, high] => Ok(Values::Interval(number(low)?, number(high)?)),
        [start, stop, count] => {
            let (start, stop, count) = (number(start)?, number(stop)?, number(count)?);
            let values = range(start, stop, count, false).map_err(|fault| {
                let is_count = count > 1.0 && count.fract() == 0.0;
                let fix = mistakes::range_for_step(start, stop, count).filter(|_| !is_count);
                fault + fix.as_deref().unwrap_or_default()
            })?;
            warnings.extend(mistakes::step_for_count(start, stop, count, swept));
            Ok(values)
        }
        [start, stop, count, log] if log.trim().eq_ignore_ascii_case("log") => {
            range(number(start)?, number(stop)?, number(count)?, true)
        }
        _ => Err("a range is START:STOP:COUNT or START:STOP:COUNT:log".into()),
    }
}

fn linspace(arguments: &str) -> Result<Values, String> {
    let [start, stop, count] = list_items(arguments)[..] else {
        return Err("`linspace` takes START, STOP and COUNT, as in linspace(5, 40, 10)".into());
    };
    let keyword = count
        .split_once('=')
        .filter(|(name, _)| name.trim() == "num");
    let count = keyword.map_or(count, |(_, count)| count);
    range(number(start)?, number(stop)?, number(count)?, false)
}

fn range(start: f64, stop: f64, count: f64, log: bool) -> Result<Values, String> {
    let fault = if count < 1.0 || count.fract() != 0.0 {
        "a range is START:STOP:COUNT, and COUNT is the number of points, not a step: a whole number from 1"
    } else if count > MOST_POINTS as f64 {
        "the limit is 1e9 grid points; lower COUNT"
    } else if count == 1.0 && start != stop {
        "one point cannot include both ends; the third number is a COUNT, not a step, so give 2 or more"
    } else if log && (start <= 0.0 || stop <= 0.0) {
        "both ends of a logarithmic range must be positive"
    } else if !(stop - start).is_finite() {
        "the width of the range is not a finite number"
    } else {
        return Ok(Values::Range {
            start,
            stop,
            count: count as usize,
            log,
        });
    };
    Err(fault.into())
}
