//! A Hamiltonian from samples of a function of time.

pub mod fitting;
mod series;
#[cfg(test)]
mod tests;

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use nalgebra::Matrix2;
use num_complex::Complex64;

use crate::{Error, Hamiltonian, Options};
use series::{Sample, Series};

/// The highest harmonic of a series. Its text then fits a model, and its samples are few.
const HARMONIC: u32 = 64;
/// The sizes of the even grids that are tried in turn. The last resolves the highest harmonic.
const GRIDS: [usize; 4] = [32, 64, 128, 4 * HARMONIC as usize];
/// Unevenly spaced checks, which show what a grid aliases: 1.5 to a cycle of the highest harmonic.
const PROBES: usize = 96;
/// Evenly spaced checks, which catch a pulse of a hundredth of the period. Each is a call of the user's
/// function, and more would outweigh the solving.
const PULSE_CHECKS: usize = 128;
/// Where such a check lies in its cell. It is irrational, so that the check is on no grid.
const PULSE_CHECK_OFFSET: f64 = FRAC_1_SQRT_2;
/// One probe in so many is repeated a period later. A wrong period shows almost everywhere.
const REPEAT_EVERY: usize = 8;
/// The share of the tolerance that sampling may use. The rest is the solver's.
const SAMPLING_SHARE: f64 = 0.5;
/// The share of that which may go on dropping faint harmonics: too little to fail a check.
const DROPPED_SHARE: f64 = 1.0 / 16.0;
/// The share of it that an anti-Hermitian part may have. More is named as the fault.
const SKEW_SHARE: f64 = 0.5;
/// A series that the probes accept is kept if it is this much worse between them, as it is at a weak
/// kink; its error then says so. A pulse is worse by many orders.
const BETWEEN_PROBES: f64 = 4.0;
/// The most noise, as a share of the peak, that cancellation leaves in `H`: ten lost digits.
const LARGEST_NOISE: f64 = 1e-6;
/// Delays, in periods, after which every rounding is new and no pulse has changed.
const NOISE_DELAYS: [f64; 6] = [1e-12, 2e-12, 3e-12, 5e-12, 7e-12, 11e-12];
/// A misfit that changes by this share after one of them is noise; a random one nearly always does.
const NOISE_CHANGE: f64 = 0.25;
/// `H(t + T) − H(t)` below this share of the misfit is put down to the rounding of `t` on a steep edge.
/// It covers edges as short as `1e-9 T`.
const EDGE_ROUNDING: f64 = 1e-6;
/// On the tolerance that a refusal names: 1/16 for dropped harmonics, and 5% for printing two digits.
const REACHED_MARGIN: f64 = 1.2;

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
         {reached:.1e}, not {tolerance:.1e}; H has a jump, a kink, a short pulse or a faster oscillation \
         near t = {time:.6e}; these are solved in full if H is written as a model, such as \
         `f1 = a*sign(sin(w*t)); f3 = b`, with `sign`, `abs`, `tanh` or `exp`"
    )]
    #[non_exhaustive]
    NotConverged {
        /// The tolerance that was asked for.
        tolerance: f64,
        /// One that can be met.
        reached: f64,
        /// Where the series is furthest from `H`.
        time: f64,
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
/// The series is checked every `T/128`, and at 96 uneven times. It must there be close enough to keep
/// `U(T)` within about `options.tolerance`, or as close as rounding allows. Of `options`, only that and
/// `hbar` are read. `hamiltonian` is called at times in `[0, 2T)`.
///
/// The error rests on these samples: a pulse shorter than `T/128` can fall between them all. Write
/// such a drive as a model, or use [`from_samples_at`].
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
    hamiltonian: impl FnMut(f64) -> Matrix2<Complex64>,
    period: f64,
    options: &Options,
) -> Result<Sampled, SamplingError> {
    from_samples_at(hamiltonian, period, [], options)
}

/// [`from_samples`], with the series also checked at `times`, which are taken modulo the period.
///
/// Give the knots of a table, or times closer together than the shortest pulse that `H` may have.
pub fn from_samples_at(
    mut hamiltonian: impl FnMut(f64) -> Matrix2<Complex64>,
    period: f64,
    times: impl IntoIterator<Item = f64>,
    options: &Options,
) -> Result<Sampled, SamplingError> {
    check(period, options)?;
    let mut at = |time: f64, turn: f64| {
        Sample::new(turn, &hamiltonian(time)).ok_or(SamplingError::NotFinite { time })
    };
    let mut checks = Vec::new();
    for time in times {
        if !time.is_finite() {
            let message = format!("a time to sample at is {time}; it must be finite");
            return Err(Error::InvalidArgument(message).into());
        }
        let time = time.rem_euclid(period);
        checks.push(at(time, time / period)?);
    }
    let mut take = |turn: f64| at(turn * period, turn);
    let mut grid = refined(&[], GRIDS[0], &mut take)?;
    let probes = scattered(PROBES, &mut take)?;
    for cell in 0..PULSE_CHECKS {
        checks.push(take(
            (cell as f64 + PULSE_CHECK_OFFSET) / PULSE_CHECKS as f64,
        )?);
    }
    let mut shifts = Vec::new();
    for probe in probes.iter().step_by(REPEAT_EVERY) {
        let later = take(probe.turn + 1.0)?;
        shifts.push((probe.turn, later.distance(probe.field)));
    }
    let shift = largest(shifts.into_iter());

    let mut finer = GRIDS[1..].iter();
    loop {
        let samples = || grid.iter().chain(&probes);
        let peak = largest(samples().map(|s| (s.turn, s.size()))).1;
        // ‖δU‖ ≤ ∫‖δH‖dt/ħ. At short periods the quasi-energies need H itself to the tolerance.
        let scale = if peak > 0.0 { peak } else { f64::INFINITY };
        let unit = SAMPLING_SHARE * scale.min(options.hbar / period);
        let budget = unit * options.tolerance;
        let series = Series::fit(&grid, peak, DROPPED_SHARE * budget);
        let allowed = budget.max(series.rounding());

        let (turn, size) = largest(samples().chain(&checks).map(|s| (s.turn, s.skew)));
        if size > SKEW_SHARE * allowed {
            let time = turn * period;
            return Err(SamplingError::NotHermitian { time, size });
        }
        let misfit = |s: &Sample| (s.turn, s.distance(series.at(s.turn)) + s.skew);
        let probed = largest(samples().map(misfit));
        let (fits, next) = (probed.1.max(shift.1) <= allowed, finer.next());
        let (turn, worst) = match fits || next.is_none() {
            true => largest(checks.iter().map(misfit).chain([probed])),
            false => probed,
        };
        let mut accepted = fits && worst <= allowed;
        if fits && next.is_none() {
            let mut excesses =
                (checks.iter().map(misfit)).filter(|m| m.1 > BETWEEN_PROBES * allowed);
            // Next to a 0/0, as in sin(nx)/sin(x), H itself is noisy. Unlike a pulse, noise is faint
            // and quite different an instant later.
            accepted = excesses.all(|(turn, size)| {
                let differs = |later: Sample| (misfit(&later).1 - size).abs() > NOISE_CHANGE * size;
                size <= LARGEST_NOISE * peak
                    && (NOISE_DELAYS.iter()).any(|delay| take(turn + delay).is_ok_and(differs))
            });
        }
        if accepted {
            return Ok(Sampled {
                hamiltonian: series.hamiltonian()?,
                harmonics: series.harmonics(),
                error: worst * (period / options.hbar),
            });
        }
        match next {
            Some(&count) => grid = refined(&grid, count, &mut take)?,
            None if shift.1 > allowed.max(EDGE_ROUNDING * worst) => {
                let (time, size) = (shift.0 * period, shift.1);
                return Err(SamplingError::NotPeriodic { period, time, size });
            }
            None => {
                return Err(SamplingError::NotConverged {
                    tolerance: options.tolerance,
                    reached: REACHED_MARGIN * worst / unit,
                    time: turn * period,
                });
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

/// One sample in the middle half of each of `count` equal cells, placed by a sequence that has no period.
fn scattered(count: usize, take: Take) -> Result<Vec<Sample>, SamplingError> {
    let sample = |cell: usize| {
        let cell = cell as f64;
        let jitter = ((cell + 1.0).powi(2) * SQRT_2).fract();
        take((cell + 0.25 + 0.5 * jitter) / count as f64)
    };
    (0..count).map(sample).collect()
}

/// The `(turn, size)` of greatest size.
fn largest(sizes: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    sizes.max_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default()
}
