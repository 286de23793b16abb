//! The spectrum `S(ν)` of a bath: its value at a line, its limit at zero, and its range over a band.

use std::sync::Arc;

use crate::Error;
use crate::math::ball::{Ball, ROUNDING};
use crate::math::region::Region;
use crate::model::program::{Part, Program};

/// The limit at zero is sought over so many halvings of `ν`, from `ω` down to 1e-36 of it.
const HALVINGS: i32 = 120;
/// Changes from one halving to the next that fall more slowly than this have no sum, as for `log ν`.
const SLOWEST_FALL: f64 = 0.97;
/// The relative error of a value that has passed through an overflow, such as `1/(1 + e^800)`, and so has no radius.
const OVERFLOW_ROUNDING: f64 = 16.0 * ROUNDING;

pub(super) struct Bath {
    /// That of the operator `X`.
    pub(super) coupling: Arc<dyn Program>,
    spectrum: Arc<dyn Program>,
    /// The parameters, and then `ν`.
    values: Vec<f64>,
    period: f64,
    hbar: f64,
    constants: Vec<Ball>,
    /// The places there of `S` and of the lowest temperature, unless they are identically zero.
    slots: [Option<usize>; 2],
    name: String,
}

impl Bath {
    /// All the baths of a model, yet to be given their values by [`Bath::set`].
    pub(super) fn all(program: &dyn Program, hbar: f64) -> Vec<Bath> {
        let count = program.outline().features.baths;
        let part = |index| {
            program
                .part(Part::Loss(index))
                .expect("the outline counts it")
        };
        let bath = |index: usize| {
            let spectrum = part(2 * index + 1);
            let constants = Vec::from_iter(
                (0..spectrum.outline().constants).map(|slot| Ball::exact(slot as f64)),
            );
            let field = spectrum
                .polynomials(&constants)
                .expect("a spectrum holds no time");
            Bath {
                slots: [0, 1]
                    .map(|axis| field[axis].amplitudes.first().map(|slot| slot.mid as usize)),
                name: if count == 1 {
                    "the bath".to_owned()
                } else {
                    format!("bath {}", index + 1)
                },
                coupling: part(2 * index),
                values: Vec::new(),
                period: 0.0,
                spectrum,
                constants,
                hbar,
            }
        };
        (0..count).map(bath).collect()
    }

    pub(super) fn set(&mut self, values: &[f64], period: f64) -> Result<(), Error> {
        self.values.clear();
        self.values.extend(values.iter().chain(&[0.0]));
        self.period = period;
        self.evaluate(self.frequency());
        match self.slots[1].map(|slot| self.constants[slot]) {
            Some(lowest) if lowest.mid + lowest.radius < 0.0 => Err(Error::InvalidDrive(format!(
                "the temperature of {} is {}; kT must not be negative",
                self.name, lowest.mid
            ))),
            _ => Ok(()),
        }
    }

    /// `ω`.
    pub(super) fn frequency(&self) -> f64 {
        std::f64::consts::TAU / self.period
    }

    fn evaluate(&mut self, nu: f64) -> Ball {
        *self.values.last_mut().expect("ν follows the parameters") = nu;
        let period = Ball::exact(self.period);
        self.spectrum
            .constants(&self.values, period, self.hbar, &mut self.constants);
        self.slots[0].map_or(Ball::ZERO, |slot| self.constants[slot])
    }

    fn checked(&self, value: Ball, nu: f64) -> Result<Ball, Error> {
        let fault = match value.mid {
            mid if !mid.is_finite() => {
                "is infinite or complex; look for a division by zero, an overflow, or the root of a negative number"
            }
            mid if mid + value.radius < 0.0 => {
                "is negative, as no spectrum can be; S is needed for both signs of nu, so write `ohmic(eta, kT)`, or \
                 `if(nu > 0, ..., 0)` for a bath at zero temperature, and keep its strength positive"
            }
            _ => return Ok(value),
        };
        Err(Error::InvalidDrive(format!(
            "at nu = {nu:.6e} the spectrum of {} {fault}",
            self.name
        )))
    }

    /// `S` for any frequency in `nu`, which is so narrow that its ends will do.
    pub(super) fn at(&mut self, nu: Ball) -> Result<Ball, Error> {
        let (mut low, mut high) = (f64::INFINITY, 0.0f64);
        for end in [nu.mid - nu.radius, nu.mid + nu.radius] {
            let mut value = self.evaluate(end);
            if value.radius == f64::INFINITY {
                value.radius = OVERFLOW_ROUNDING * value.mid.abs();
            }
            let value = self.checked(value, end)?;
            (low, high) = (low.min(value.mid - value.radius), high.max(value.largest()));
        }
        Ok(if high == 0.0 {
            Ball::ZERO
        } else {
            Ball::spanning(low.max(0.0), high)
        })
    }

    /// `S(0)`, or the limit of `½ (S(ν) + S(−ν))` if that is 0/0. `None` if it diverges.
    pub(super) fn at_zero(&mut self) -> Result<Option<Ball>, Error> {
        let value = self.evaluate(0.0);
        if value.largest().is_finite() {
            return self.checked(value, 0.0).map(Some);
        }
        // The last value that differed from the one before by more than rounding, and the last two changes.
        let (mut last, mut changes) = (None::<Ball>, [0.0; 2]);
        for nu in (0..HALVINGS)
            .map(|n| self.frequency() * 0.5f64.powi(n))
            .collect::<Vec<_>>()
        {
            let [up, down] = [nu, -nu].map(|nu| self.evaluate(nu));
            let mean = (up + down) * Ball::exact(0.5);
            if !mean.largest().is_finite() {
                continue;
            }
            self.checked(up, nu).and(self.checked(down, -nu))?;
            let change = last.map(|last| mean - last);
            if change.is_none_or(Ball::excludes_zero) {
                (last, changes) = (
                    Some(mean),
                    [changes[1], change.map_or(0.0, |change| change.mid.abs())],
                );
            }
        }
        // The rest of a geometric series, and as much again.
        let fall = if changes[0] > 0.0 {
            changes[1] / changes[0]
        } else {
            0.5
        };
        let rest = 2.0 * changes[1] * fall / (1.0 - fall);
        Ok(last
            .filter(|_| fall < SLOWEST_FALL)
            .map(|last| last.widened(rest + last.radius)))
    }

    pub(super) fn divergence_at_zero(&self) -> Error {
        Error::InvalidDrive(format!(
            "the spectrum of {} diverges at nu = 0, where a line lies, so the rates are infinite; give it a \
             low-frequency cut-off, as in A/sqrt(nu^2 + low^2) for 1/f noise",
            self.name
        ))
    }

    pub(super) fn divergence_at_infinity(&self) -> Error {
        Error::InvalidDrive(format!(
            "the spectrum of {} grows as fast as the lines fall (after a kick they fall only as 1/k^2), so the rates \
             are infinite; give it a high-frequency cut-off, as in ohmic(eta, kT)*exp(-abs(nu)/high)",
            self.name
        ))
    }

    /// The least and the greatest `S` for `low ≤ |ν| ≤ high`: by interval arithmetic, or else from the ends. `None`
    /// if the formula overflows there.
    pub(super) fn range(&mut self, low: f64, high: f64) -> Option<(f64, f64)> {
        let Some(slot) = self.slots[0] else {
            return Some((0.0, 0.0));
        };
        let mut values = Vec::from_iter(
            self.values
                .iter()
                .map(|&value| Region::from(Ball::exact(value))),
        );
        let (mut least, mut most) = (f64::INFINITY, 0.0f64);
        for (from, to) in [(-high, -low), (low, high)] {
            *values.last_mut()? = Region::real(from, to);
            let region = self
                .spectrum
                .regions(&values, Ball::exact(self.period).into(), self.hbar)[slot];
            let ends = match region.most().is_finite() {
                true => [region.least(), region.most()],
                false => [from, to].map(|nu| self.evaluate(nu).mid),
            };
            ends.iter().all(|end| end.is_finite()).then_some(())?;
            (least, most) = (
                least.min(ends[0]).min(ends[1]),
                most.max(ends[0]).max(ends[1]),
            );
        }
        Some((least.max(0.0), most))
    }
}
