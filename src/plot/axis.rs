//! From values to places along an axis.

/// Values this small are taken for zero: near the end of `f64`, their differences underflow.
const VANISHING: f64 = 1e-300;
/// Values that agree to this fraction, some hundred roundings, are drawn as one level...
const FLAT: f64 = 1e-13;
/// ...with this fraction of it above and below.
const FLAT_MARGIN: f64 = 0.1;

/// An axis or a colour bar: its label, its scale and, unless fitted to the data, its range.
#[derive(Clone, Debug)]
#[must_use]
pub struct Axis {
    pub(super) label: String,
    pub(super) scale: Scale,
    range: Option<(f64, f64)>,
    pub(super) marks: Vec<f64>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    Linear,
    Whole,
    Angle,
    Log,
    Exponent,
}

impl Axis {
    fn new(label: impl Into<String>, scale: Scale) -> Axis {
        Axis {
            label: label.into(),
            scale,
            range: None,
            marks: Vec::new(),
        }
    }

    /// A linear axis.
    pub fn linear(label: impl Into<String>) -> Axis {
        Axis::new(label, Scale::Linear)
    }

    /// A linear axis with ticks at whole numbers only.
    pub fn whole(label: impl Into<String>) -> Axis {
        Axis::new(label, Scale::Whole)
    }

    /// A linear axis with ticks at fractions of π.
    pub fn angle(label: impl Into<String>) -> Axis {
        Axis::new(label, Scale::Angle)
    }

    /// A logarithmic axis.
    pub fn log(label: impl Into<String>) -> Axis {
        Axis::new(label, Scale::Log)
    }

    /// A logarithmic axis whose values are given as their base-10 logarithms, so that it goes on
    /// below 1e-308.
    pub fn exponent(label: impl Into<String>) -> Axis {
        Axis::new(label, Scale::Exponent)
    }

    /// Fixes the range. What lies outside is cut off.
    pub fn range(mut self, low: f64, high: f64) -> Axis {
        self.range = Some((low, high));
        self
    }

    /// Sets the values of a horizontal axis at which a rule crosses the figure.
    pub(crate) fn marks(mut self, values: Vec<f64>) -> Axis {
        self.marks = values;
        self
    }

    /// The quantity in which the axis is linear.
    pub(super) fn coordinate(&self, value: f64) -> f64 {
        match self.scale {
            Scale::Log => value.log10(),
            _ => value,
        }
    }

    /// The fixed range, or else that of the coordinates with a fraction `margin` added at each end.
    pub(super) fn span(&self, coordinates: impl Iterator<Item = f64>, margin: f64) -> Span {
        let fixed = self.range.and_then(|(low, high)| {
            Span::of([low, high].into_iter().map(|end| self.coordinate(end)))
        });
        let margin = if fixed.is_some() { 0.0 } else { margin };
        let Span { low, high } = fixed.or_else(|| Span::of(coordinates)).unwrap_or(Span {
            low: 0.0,
            high: 1.0,
        });
        let size = low.abs().max(high.abs());
        let margin = if size < VANISHING {
            1.0
        } else if high - low < FLAT * size {
            // Flat to rounding: do not magnify the noise.
            FLAT_MARGIN * size
        } else {
            margin * (high - low)
        };
        Span {
            low: low - margin,
            high: high + margin,
        }
    }
}

/// A range of coordinates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub(super) low: f64,
    pub(super) high: f64,
}

impl Span {
    fn of(coordinates: impl Iterator<Item = f64>) -> Option<Span> {
        const LARGEST: f64 = f64::MAX / 4.0; // keeps the width finite
        coordinates
            .filter(|c| c.is_finite())
            .map(|c| c.clamp(-LARGEST, LARGEST))
            .map(|c| Span { low: c, high: c })
            .reduce(|a, b| Span {
                low: a.low.min(b.low),
                high: a.high.max(b.high),
            })
    }

    pub(super) fn width(self) -> f64 {
        self.high - self.low
    }

    /// 0 at the low end and 1 at the high end.
    pub(super) fn fraction(self, coordinate: f64) -> f64 {
        (coordinate - self.low) / self.width()
    }
}
