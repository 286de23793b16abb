//! The values of one name.

use std::sync::Arc;

use super::Stored;

#[derive(Clone, Debug)]
pub enum Values {
    One(f64),
    List(Vec<f64>),
    Range {
        start: f64,
        stop: f64,
        count: usize,
        log: bool,
    },
    Stored(Arc<Stored>),
    /// `LO:HI`, which is searched or crossed, and not sampled.
    Interval(f64, f64),
}

impl Values {
    /// Whether it is a list, a range or from a file, and so has a column and an axis of the grid.
    pub fn is_swept(&self) -> bool {
        !matches!(self, Values::One(_) | Values::Interval(..))
    }

    /// Whether it is a column of a file of points.
    pub fn is_stored(&self) -> bool {
        matches!(self, Values::Stored(_))
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Values::One(_) | Values::Interval(..) => 1,
            Values::List(list) => list.len(),
            Values::Stored(stored) => stored.len,
            Values::Range { count, .. } => *count,
        }
    }

    /// A linear range has the same bits as NumPy's `linspace`.
    #[inline]
    pub fn at(&self, index: usize) -> f64 {
        match *self {
            Values::One(value) | Values::Interval(value, _) => value,
            Values::List(ref list) => list[index],
            Values::Stored(ref stored) => stored.reader()(index),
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

    /// The places of the least and the greatest, of which there must be one. NaN counts as extreme.
    pub(super) fn extremes(&self) -> [usize; 2] {
        let rising = |&a: &usize, &b: &usize| self.at(a).total_cmp(&self.at(b));
        let step = match *self {
            Values::Range { count, .. } => count.max(2) - 1,
            Values::Stored(ref stored) => return stored.extremes,
            _ => 1,
        };
        let places = (0..self.len()).step_by(step);
        [places.clone().min_by(rising), places.max_by(rising)].map(|place| place.unwrap_or(0))
    }

    /// The least and the greatest; of an interval, its ends as they were given.
    pub fn bounds(&self) -> [f64; 2] {
        match *self {
            Values::Interval(low, high) => [low, high],
            _ => self.extremes().map(|place| self.at(place)),
        }
    }
}

/// The value of a constant expression in the model language.
pub fn constant(text: &str) -> Result<f64, String> {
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
pub fn list_items(text: &str) -> Vec<&str> {
    let mut depth = 0;
    let separates = |c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        c == ',' && depth == 0
    };
    text.split(separates).collect()
}
