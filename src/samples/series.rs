//! The Fourier series through samples on an even grid, and its model.

use std::f64::consts::TAU;
use std::sync::{Mutex, PoisonError};

use floquet_codegen::limits::PARAMETERS;
use nalgebra::Matrix2;
use num_complex::Complex64;

use super::HARMONIC;
use crate::{Error, Hamiltonian, Model};

/// Matrix elements up to this leave eight orders below overflow, for sums over samples and harmonics.
const LARGEST_ELEMENT: f64 = 1e300;
/// An amplitude below this many `ε × sensitivity`, one rounding of a sample, is noise.
const NOISE_ROUNDINGS: f64 = 0.5;
/// A sample may be this many `ε × sensitivity` from the series. It allows for the dozen operations of a
/// typical function and the amplitudes that were made zero; `noise_makes_no_terms_in_any_units` tests it.
pub(super) const MISFIT_ROUNDINGS: f64 = 16.0;

/// `H` at one time.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// `t/T`.
    pub turn: f64,
    /// `f0`, `f1`, `f2`, `f3` of the Hermitian part.
    pub field: [f64; 4],
    /// The norm of the anti-Hermitian part.
    pub skew: f64,
}

/// The operator norm of `f0 + f·σ`.
pub(super) fn norm([f0, f1, f2, f3]: [f64; 4]) -> f64 {
    let square = f1 * f1 + f2 * f2 + f3 * f3;
    // `hypot` is slow, and needed only where a square overflows or underflows.
    match square.is_normal() || [f1, f2, f3] == [0.0; 3] {
        true => f0.abs() + square.sqrt(),
        false => f0.abs() + f1.hypot(f2).hypot(f3),
    }
}

impl Sample {
    /// `None` unless the matrix is finite, with room for sums.
    pub fn new(turn: f64, h: &Matrix2<Complex64>) -> Option<Sample> {
        let (a, b, c, d) = (h[(0, 0)], h[(0, 1)], h[(1, 0)], h[(1, 1)]);
        let parts = [a + d, b + c, Complex64::I * (b - c), a - d].map(|twice| twice / 2.0);
        h.iter()
            .all(|z| z.l1_norm() < LARGEST_ELEMENT)
            .then(|| Sample {
                turn,
                field: parts.map(|part| part.re),
                skew: norm(parts.map(|part| part.im)),
            })
    }

    /// A bound on the norm of `H`.
    pub fn size(&self) -> f64 {
        norm(self.field) + self.skew
    }

    /// The norm of the Hermitian part less `field`.
    pub fn distance(&self, field: [f64; 4]) -> f64 {
        norm(std::array::from_fn(|k| self.field[k] - field[k]))
    }
}

pub(super) struct Series {
    /// For each harmonic from 0 and each component, `a + ib` of `a cos nωt + b sin nωt`.
    waves: Vec<[Complex64; 4]>,
    /// `|H| + T |dH/dt|`, roughly: one rounding of `H` and one of `t` move a sample by ε times this.
    sensitivity: f64,
}

fn size(wave: &[Complex64; 4]) -> f64 {
    norm(wave.map(|amplitude| amplitude.l1_norm()))
}

impl Series {
    /// The series of `grid`, less its last harmonics as long as they sum to no more than `droppable`.
    /// `peak` is the largest norm of `H`.
    pub fn fit(grid: &[Sample], peak: f64, droppable: f64) -> Series {
        let count = grid.len();
        let phases: Vec<_> = (0..count)
            .map(|index| Complex64::cis(TAU * (index as f64 / count as f64)))
            .collect();
        // Taking out the first sample keeps a large constant from leaking into the harmonics.
        let first = grid[0].field;
        let wave = |n: usize| {
            let mut sums = [Complex64::ZERO; 4];
            for (index, sample) in grid.iter().enumerate() {
                let phase = phases[n * index % count];
                for k in 0..4 {
                    sums[k] += phase * (sample.field[k] - first[k]);
                }
            }
            let offset = Complex64::cis(TAU * n as f64 * grid[0].turn);
            std::array::from_fn(|k| match n {
                0 => first[k] + sums[k] / count as f64,
                _ => sums[k] * offset * (2.0 / count as f64),
            })
        };
        let mut waves: Vec<_> = (0..(count / 2).min(HARMONIC as usize + 1))
            .map(wave)
            .collect();
        let slopes = (0..).zip(&waves).map(|(n, wave)| f64::from(n) * size(wave));
        let sensitivity = peak + TAU * slopes.sum::<f64>();

        // Noise is made zero, since exact zeros are how the solver learns of a symmetry.
        let noise = NOISE_ROUNDINGS * f64::EPSILON * sensitivity;
        for amplitude in waves.iter_mut().flatten() {
            for part in [&mut amplitude.re, &mut amplitude.im] {
                *part = if part.abs() > noise { *part } else { 0.0 };
            }
        }
        let mut dropped = 0.0;
        while let [_, .., last] = &waves[..] {
            dropped += size(last);
            if dropped > droppable {
                break;
            }
            waves.pop();
        }
        Series { waves, sensitivity }
    }

    /// How far rounding alone may put a sample from the series.
    pub fn rounding(&self) -> f64 {
        MISFIT_ROUNDINGS * f64::EPSILON * self.sensitivity
    }

    pub fn harmonics(&self) -> usize {
        self.waves.len() - 1
    }

    /// The components at `t/T = turn`.
    pub fn at(&self, turn: f64) -> [f64; 4] {
        let step = Complex64::cis(-TAU * turn);
        let horner = |sums: [Complex64; 4], wave: &[Complex64; 4]| {
            std::array::from_fn(|k| sums[k] * step + wave[k])
        };
        let sums = self.waves.iter().rev().fold([Complex64::ZERO; 4], horner);
        sums.map(|sum| sum.re)
    }

    /// The series as a model. Its amplitudes are parameters, as many as a model may have.
    pub fn hamiltonian(&self) -> Result<Hamiltonian, Error> {
        let (mut text, mut values) = (String::new(), Vec::new());
        for k in 0..4 {
            let mut terms = Vec::new();
            for (n, wave) in self.waves.iter().enumerate() {
                let parts = [("cos", wave[k].re), ("sin", wave[k].im)];
                for (function, value) in parts.into_iter().filter(|part| part.1 != 0.0) {
                    let amplitude = if values.len() < PARAMETERS {
                        values.push(value);
                        format!("f{k}_{function}{n}")
                    } else {
                        format!("({value:e})")
                    };
                    terms.push(match n {
                        0 => amplitude,
                        _ => format!("{amplitude}*{function}({n}*w*t)"),
                    });
                }
            }
            let sum = terms.join(" + ");
            text += &format!("f{k} = {}\n", if terms.is_empty() { "0" } else { &sum });
        }
        compiled(&text)?.with_values(&values)
    }
}

/// The last model is kept: a loop over periods or amplitudes samples the same terms every time.
fn compiled(text: &str) -> Result<Model, Error> {
    static LAST: Mutex<Option<(String, Model)>> = Mutex::new(None);
    let last = || LAST.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some((_, model)) = last().as_ref().filter(|(known, _)| known == text) {
        return Ok(model.clone());
    }
    let model = crate::compile(text).map_err(|error| Error::Limit(error.message().to_owned()))?;
    *last() = Some((text.to_owned(), model.clone()));
    Ok(model)
}
