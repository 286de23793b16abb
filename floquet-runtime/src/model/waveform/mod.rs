//! Samples of a drive, and how a model is given them.

mod interpolation;

use std::fmt;
use std::sync::Arc;

pub use interpolation::Interpolation;

use crate::math::spline::{MAX_TERMS, Segments, Spline};
use crate::{Error, Hamiltonian, Model};

/// Samples and times up to this leave eight orders below overflow, for their differences and slopes.
const LARGEST: f64 = 1e300;

/// Samples for a function that a model leaves undefined, such as `wave(t)`. Cheap to clone.
///
/// The drive is the piecewise polynomial through the samples, and error bounds are those for it.
#[derive(Clone)]
pub struct Waveform(Arc<Shape>);

enum Shape {
    Even(Vec<f64>, Interpolation),
    Timed(Vec<f64>, Vec<f64>, Interpolation),
    Pieces(Arc<Segments>),
}

impl fmt::Debug for Waveform {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &*self.0 {
            Shape::Even(values, how) | Shape::Timed(_, values, how) => {
                write!(f, "Waveform({} samples, {how})", values.len())
            }
            Shape::Pieces(segments) => write!(f, "Waveform({} pieces)", segments.times.len() - 1),
        }
    }
}

fn require(holds: bool, fault: impl FnOnce() -> String) -> Result<(), Error> {
    holds
        .then_some(())
        .ok_or_else(|| Error::InvalidArgument(fault()))
}

fn check_numbers(kind: &str, numbers: &[f64]) -> Result<(), Error> {
    let is_bad = |number: &f64| number.is_nan() || number.abs() > LARGEST;
    numbers.iter().position(is_bad).map_or(Ok(()), |index| {
        Err(Error::InvalidArgument(format!(
            "{kind} {} of the waveform is {:e}; each must be a finite number below {LARGEST:e}",
            index + 1,
            numbers[index]
        )))
    })
}

fn check_count(count: usize) -> Result<(), Error> {
    require(count > 0, || {
        "the waveform has no samples; give at least one".to_owned()
    })?;
    (count <= Waveform::MOST_SAMPLES).then_some(()).ok_or_else(|| {
        Error::Limit(format!(
            "the waveform has {count} samples, past the limit of {}; keep one period, or average neighbours",
            Waveform::MOST_SAMPLES
        ))
    })
}

fn check_times(times: &[f64]) -> Result<(), Error> {
    check_count(times.len())?;
    check_numbers("time", times)?;
    if let Some(index) = times.windows(2).position(|pair| pair[1] < pair[0]) {
        return Err(Error::InvalidArgument(format!(
            "the times of the waveform go back from {} to {} at sample {}; sort the samples by time",
            times[index],
            times[index + 1],
            index + 2
        )));
    }
    require(times[0] < times[times.len() - 1], || {
        "the waveform spans no time; give samples at two different times or more".to_owned()
    })
}

impl Waveform {
    /// The most samples. Solving takes up to half a kilobyte of memory for each.
    pub const MOST_SAMPLES: usize = 4_000_000;

    /// `N` values at the times `jT/N`. The last is joined to the first, and a spline is periodic.
    ///
    /// In a pulse they are spread from the start to the stop, both included.
    pub fn even(values: &[f64], interpolation: Interpolation) -> Result<Waveform, Error> {
        check_count(values.len())?;
        check_numbers("value", values)?;
        Ok(Waveform(Arc::new(Shape::Even(
            values.to_vec(),
            interpolation,
        ))))
    }

    /// Values at rising times, which are stretched so that the first is at 0 and the last at `T`. A repeated
    /// time is a jump. A spline is periodic if the first and the last value agree, and else not-a-knot, as it is
    /// on each side of a jump.
    ///
    /// In a pulse the times are kept as they are, and a spline is never periodic.
    pub fn timed(
        times: &[f64],
        values: &[f64],
        interpolation: Interpolation,
    ) -> Result<Waveform, Error> {
        require(times.len() == values.len(), || {
            format!(
                "the waveform has {} times and {} values; give one time for each value",
                times.len(),
                values.len()
            )
        })?;
        check_times(times)?;
        check_numbers("value", values)?;
        let shape = Shape::Timed(times.to_vec(), values.to_vec(), interpolation);
        Ok(Waveform(Arc::new(shape)))
    }

    /// Polynomials between `times`, each with the same number of terms, by rising power of a variable that runs from
    /// −1 to 1 over it. `error` bounds the error of their values.
    #[doc(hidden)]
    pub fn from_pieces(times: &[f64], coefficients: &[f64], error: f64) -> Result<Waveform, Error> {
        check_times(times)?;
        check_numbers("coefficient", coefficients)?;
        let (count, terms) = (times.len() - 1, coefficients.len() / (times.len() - 1));
        let fits = (1..=MAX_TERMS).contains(&terms) && count * terms == coefficients.len();
        require(fits && (0.0..LARGEST).contains(&error), || {
            format!(
                "give each of the {count} pieces 1 to {MAX_TERMS} coefficients, and a finite error"
            )
        })?;
        let segments = Segments {
            times: times.to_vec(),
            terms,
            coefficients: coefficients.to_vec(),
            error,
            keeps_times: true,
        };
        Ok(Waveform(Arc::new(Shape::Pieces(Arc::new(
            segments.joined(),
        )))))
    }

    fn segments(&self, is_pulse: bool) -> Result<Arc<Segments>, Error> {
        let segments = match &*self.0 {
            Shape::Pieces(segments) => return Ok(Arc::clone(segments)),
            Shape::Timed(times, values, how) => Segments {
                keeps_times: is_pulse,
                ..how.join(times, values, !is_pulse)
            },
            Shape::Even(values, how) => {
                let closing = &values[..usize::from(!is_pulse || values.len() == 1)];
                let values = [values, closing].concat();
                let times: Vec<f64> = (0..values.len()).map(|row| row as f64).collect();
                how.join(&times, &values, !is_pulse)
            }
        };
        require(segments.error < LARGEST, || {
            "the spline through the samples overflows, since some of their times are too close; repeat a time \
             exactly to make a jump, or interpolate linearly"
                .to_owned()
        })?;
        Ok(Arc::new(segments.joined()))
    }
}

impl Model {
    /// The names of the functions of time that the model leaves to samples, in order of first use.
    pub fn waveforms(&self) -> Vec<&str> {
        (0..)
            .map_while(|index| Some(self.program.waveform(index)?.0))
            .collect()
    }

    /// The same model with these samples for `name(t)`, in place of any that it had.
    pub fn with_waveform(&self, name: &str, waveform: &Waveform) -> Result<Model, Error> {
        let names = self.waveforms();
        let index = names
            .iter()
            .position(|&known| known == name)
            .ok_or_else(|| {
                let advice = match names[..] {
                    [] => format!("write `{name}(t)` where the samples belong"),
                    _ => format!("its waveforms are {}", names.join(", ")),
                };
                Error::Parameters(format!("the model has no waveform `{name}`; {advice}"))
            })?;
        let segments = waveform.segments(self.program.outline().features.is_pulse)?;
        let ends = [segments.times[0], segments.times[segments.times.len() - 1]];
        let spline = Arc::new(Spline::new(segments, ends));
        Ok(Model::from_shared(
            self.program.with_waveform(index, spline),
        ))
    }
}

impl Hamiltonian {
    /// The same Hamiltonian with these samples for `name(t)`, in place of any that it had.
    pub fn with_waveform(&self, name: &str, waveform: &Waveform) -> Result<Hamiltonian, Error> {
        let mut sampled = self.clone();
        sampled.model = self.model.with_waveform(name, waveform)?;
        Ok(sampled)
    }
}
