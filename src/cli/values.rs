//! What stands to the right of `NAME=`.

use super::mistakes;

pub(super) const MOST_POINTS: usize = 1_000_000_000;

#[derive(Clone, Debug)]
pub(super) enum Values {
    One(f64),
    List(Vec<f64>),
    Range {
        start: f64,
        stop: f64,
        count: usize,
        log: bool,
    },
    /// `LO:HI`, which is searched and not sampled.
    Interval(f64, f64),
}

impl Values {
    /// Adds to `warnings` how the text was read, wherever something else was probably meant.
    pub(super) fn parse(text: &str, warnings: &mut Vec<String>) -> Result<Values, String> {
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
            let value =
                constant(text).map_err(|fault| mistakes::advice(text.trim()).unwrap_or(fault))?;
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
                let values = range(start, stop, count, false)?;
                warnings.extend(mistakes::step_for_count(start, stop, count));
                Ok(values)
            }
            [start, stop, count, log] if log.trim().eq_ignore_ascii_case("log") => {
                range(number(start)?, number(stop)?, number(count)?, true)
            }
            _ => Err("a range is START:STOP:COUNT or START:STOP:COUNT:log".into()),
        }
    }

    /// Whether it is a list or a range, and so has a column and an axis of the grid.
    pub(super) fn is_swept(&self) -> bool {
        matches!(self, Values::List(_) | Values::Range { .. })
    }

    pub(super) fn len(&self) -> usize {
        match self {
            Values::One(_) | Values::Interval(..) => 1,
            Values::List(list) => list.len(),
            Values::Range { count, .. } => *count,
        }
    }

    /// A linear range has the same bits as NumPy's `linspace`.
    #[inline]
    pub(super) fn at(&self, index: usize) -> f64 {
        match *self {
            Values::One(value) | Values::Interval(value, _) => value,
            Values::List(ref list) => list[index],
            Values::Range { start, .. } if index == 0 => start,
            Values::Range { stop, count, .. } if index + 1 == count => stop,
            Values::Range {
                start,
                stop,
                count,
                log,
            } => {
                let between = |a: f64, b: f64| a + index as f64 * ((b - a) / (count - 1) as f64);
                if log {
                    let value = 10f64.powf(between(start.log10(), stop.log10()));
                    value.clamp(start.min(stop), start.max(stop))
                } else {
                    between(start, stop)
                }
            }
        }
    }

    /// The least and the greatest.
    pub(super) fn bounds(&self) -> [f64; 2] {
        let of = |values: &[f64]| {
            [f64::min, f64::max].map(|pick| values.iter().copied().fold(values[0], pick))
        };
        match *self {
            Values::One(value) => [value; 2],
            Values::List(ref list) => of(list),
            Values::Range { start, stop, .. } | Values::Interval(start, stop) => of(&[start, stop]),
        }
    }
}

/// The value of a constant expression in the model language.
pub(super) fn constant(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let value = match text.parse::<f64>() {
        Ok(value) => value,
        Err(_) if text.is_empty() => return Err("a number is missing".into()),
        Err(_) => floquet_codegen::constant(text)?,
    };
    if value.is_finite() {
        Ok(value)
    } else {
        Err(format!("`{text}` is not a finite number"))
    }
}

/// Splits at the commas that are not between a function's arguments.
pub(super) fn list_items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(separates).collect()
}

fn linspace(arguments: &str) -> Result<Values, String> {
    let [start, stop, count] = list_items(arguments)[..] else {
        return Err("`linspace` takes START, STOP and COUNT, as in linspace(5, 40, 10)".into());
    };
    let keyword = count
        .split_once('=')
        .filter(|(name, _)| name.trim() == "num");
    let count = keyword.map_or(count, |(_, count)| count);
    let number =
        |text: &str| constant(text).map_err(|fault| mistakes::advice(text.trim()).unwrap_or(fault));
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
