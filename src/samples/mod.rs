//! A Hamiltonian from samples of a function of time.

mod series;
#[cfg(test)]
mod tests;

use nalgebra::Matrix2;
use num_complex::Complex64;

use crate::{Error, Hamiltonian, Options};
use floquet_codegen::limits::HARMONIC;
use series::{Sample, Series};

/// The sizes of the even grids that are tried in turn. The last resolves the highest harmonic.
const GRIDS: [usize; 4] = [32, 64, 128, 4 * HARMONIC as usize];
/// Points off every grid, at which a series is checked: they show what the grid aliases or misses.
const PROBES: usize = 96;
/// As many, if nothing has been seen to vary: the drive may be all short kicks.
const PROBES_IF_STEADY: usize = 1024;
/// Every so many probes, one is repeated a period later.
const REPEATED: usize = 8;

/// Why a function of time could not be made a [`Hamiltonian`].
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum SamplingError {
    /// The period or an option is out of range.
    #[error(transparent)]
    Invalid(#[from] Error),
    /// A matrix element is NaN, infinite, or so large that sums of it overflow.
    #[error("H is not finite at t = {time}; look for a division by zero or an overflow there")]
    #[non_exhaustive]
    NotFinite {
        /// Where.
        time: f64,
    },
    /// `H ≠ H†`.
    #[error(
        "H is not Hermitian: at t = {time:.6e} it differs from its Hermitian part by {size:.1e}; give \
         each complex term its conjugate, or write H as a model with real components, such as \
         `f1 = a*cos(w*t); f2 = a*sin(w*t)`"
    )]
    #[non_exhaustive]
    NotHermitian {
        /// Where it is worst.
        time: f64,
        /// The size of the anti-Hermitian part there.
        size: f64,
    },
    /// `H(t + T) ≠ H(t)`.
    #[error(
        "H is not periodic with the period T = {period:?}: at t = {time:.6e}, H(t + T) differs from H(t) \
         by {size:.1e}; give T with all its digits, as 2*pi/w, or write H as a model, such as \
         `f1 = a*cos(w*t); f3 = b`, where w follows from T"
    )]
    #[non_exhaustive]
    NotPeriodic {
        /// The period that was given.
        period: f64,
        /// Where it is worst.
        time: f64,
        /// The size of the difference there.
        size: f64,
    },
    /// The highest harmonic that a model may have is not enough.
    #[error(
        "the Fourier series of H does not converge: {HARMONIC} harmonics reach a tolerance of \
         {reached:.1e}, not {tolerance:.1e}; jumps, kinks and sharp pulses are solved in full if H is \
         written as a model, such as `f1 = a*sign(sin(w*t)); f3 = b`, with `sign`, `abs`, `tanh` or `exp`"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// One that can be met.
        reached: f64,
    },
}

/// A function of time as a Fourier series: what [`from_samples`] gives.
#[derive(Clone, Debug)]
pub struct Sampled {
    hamiltonian: Hamiltonian,
    harmonics: usize,
    error: f64,
}

impl Sampled {
    /// The series, for a [`Solver`](crate::Solver). At other periods it keeps its shape in `ωt`.
    pub fn hamiltonian(&self) -> &Hamiltonian {
        &self.hamiltonian
    }

    /// The highest harmonic in the series.
    pub fn harmonics(&self) -> usize {
        self.harmonics
    }

    /// `T/ħ` times the largest distance between series and function at any sample.
    ///
    /// A solver's `error` is that for the series. For the function, add this once a period.
    pub fn error(&self) -> f64 {
        self.error
    }
}

/// Samples `H(t)`, a periodic Hermitian matrix, into a Fourier series of up to 64 harmonics.
///
/// The series is checked at 96 times that lie on no grid, and must there be close enough to move
/// `U(T)` by under half of `options.tolerance`, or as close as rounding allows. Of `options`, only
/// that and `hbar` are read. `hamiltonian` is called at times in `[0, 2T)`. A pulse shorter than
/// `T/64` can fall between all samples; write such a drive as a model.
///
/// ```
/// use floquet::nalgebra::Matrix2;
/// use floquet::num_complex::Complex64;
/// use floquet::{Options, Solver};
///
/// let (period, half) = (std::f64::consts::TAU, Complex64::from(0.5));
/// let circular = |t: f64| {
///     let drive = Complex64::from_polar(0.3, t);
///     Matrix2::new(half, drive.conj(), drive, -half)
/// };
/// let sampled = floquet::from_samples(circular, period, &Options::default())?;
/// assert_eq!(sampled.harmonics(), 1);
///
/// // On resonance the quasi-energies are ±(ω/2 − 0.3).
/// let spectrum = Solver::new(sampled.hamiltonian().clone())?.spectrum(&[period])?;
/// assert!((spectrum.e2()[0] - 0.2).abs() < 1e-10);
/// # Ok::<(), floquet::SamplingError>(())
/// ```
pub fn from_samples(
    mut hamiltonian: impl FnMut(f64) -> Matrix2<Complex64>,
    period: f64,
    options: &Options,
) -> Result<Sampled, SamplingError> {
    check(period, options)?;
    let mut take = |turn: f64| {
        let time = turn * period;
        Sample::new(turn, &hamiltonian(time)).ok_or(SamplingError::NotFinite { time })
    };
    let mut grid = refined(&[], GRIDS[0], &mut take)?;
    let mut probes = scattered(PROBES, &mut take)?;
    if grid.iter().chain(&probes).all(|s| s.field == grid[0].field) {
        probes = scattered(PROBES_IF_STEADY, &mut take)?;
    }
    let mut shifts = Vec::new();
    for probe in probes.iter().step_by(REPEATED) {
        let later = take(probe.turn + 1.0)?;
        shifts.push((probe.turn, later.distance(probe.field)));
    }

    let mut finer = GRIDS[1..].iter();
    loop {
        let samples = || grid.iter().chain(&probes);
        let peak = largest(samples().map(|s| (s.turn, s.distance([0.0; 4]) + s.skew))).1;
        // ‖δU‖ ≤ ∫‖δH‖dt/ħ. At short periods the quasi-energies need H itself to the tolerance.
        let unit = 0.5 * peak.min(options.hbar / period);
        let budget = unit * options.tolerance;
        let series = Series::fit(&grid, peak, budget / 16.0);
        let allowed = budget.max(series.rounding());

        let (turn, size) = largest(samples().map(|s| (s.turn, s.skew)));
        let time = turn * period;
        if size > allowed / 2.0 {
            return Err(SamplingError::NotHermitian { time, size });
        }
        let misses = samples().map(|s| (s.turn, s.distance(series.at(s.turn)) + s.skew));
        let (miss, shift) = (largest(misses).1, largest(shifts.iter().copied()));
        if miss.max(shift.1) <= allowed {
            return Ok(Sampled {
                hamiltonian: series.hamiltonian()?,
                harmonics: series.harmonics(),
                error: miss * (period / options.hbar),
            });
        }
        match finer.next() {
            Some(&count) => grid = refined(&grid, count, &mut take)?,
            // A steep periodic drive also differs from its repetition, by the rounding of t.
            None if shift.1 > allowed.max(1e-6 * miss) => {
                let (time, size) = (shift.0 * period, shift.1);
                return Err(SamplingError::NotPeriodic { period, time, size });
            }
            None => {
                // The margin covers the harmonics dropped at that tolerance, and printing two digits.
                let (tolerance, reached) = (options.tolerance, 1.2 * miss / unit);
                return Err(SamplingError::NotConverged { tolerance, reached });
            }
        }
    }
}

fn check(period: f64, options: &Options) -> Result<(), Error> {
    if !(period > 0.0 && period.is_finite()) {
        return Err(Error::InvalidPeriod(period));
    }
    for (name, value) in [("the tolerance", options.tolerance), ("hbar", options.hbar)] {
        if !(value > 0.0 && value.is_finite()) {
            let message = format!("{name} is {value}; it must be positive and finite");
            return Err(Error::InvalidArgument(message));
        }
    }
    Ok(())
}

type Take<'a> = &'a mut dyn FnMut(f64) -> Result<Sample, SamplingError>;

/// An even grid of `count` samples. `coarse` is empty, or holds every other one.
fn refined(coarse: &[Sample], count: usize, take: Take) -> Result<Vec<Sample>, SamplingError> {
    let sample = |index: usize| match coarse.get(index / 2) {
        Some(&known) if index.is_multiple_of(2) => Ok(known),
        _ => take(index as f64 / count as f64),
    };
    (0..count).map(sample).collect()
}

/// One sample in each of `count` equal cells, placed by a sequence that has no period.
fn scattered(count: usize, take: Take) -> Result<Vec<Sample>, SamplingError> {
    let sample = |cell: usize| {
        let cell = cell as f64;
        let jitter = ((cell + 1.0).powi(2) * std::f64::consts::SQRT_2).fract();
        take((cell + 0.25 + 0.5 * jitter) / count as f64)
    };
    (0..count).map(sample).collect()
}

/// The `(turn, size)` of greatest size.
fn largest(sizes: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
