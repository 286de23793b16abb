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
/// A spectrum that changes by less than this share over the doubt in a line's frequency has no feature there.
const SMOOTH_CHANGE: f64 = 1e-3;
/// A limit at a line is approached to so many times that doubt, from where a pole anywhere in it looks the same.
const NEAREST_OFFSET: f64 = 64.0;
/// Sides whose difference keeps this share as their distance halves do not meet. Under a slope it keeps a half.
const STEADY_SHARE: f64 = 0.6;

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

    /// `S` for any frequency in `nu`, which is narrow. `None` if it diverges there.
    pub(super) fn at(&mut self, nu: Ball) -> Result<Option<Ball>, Error> {
        let places = [nu.mid - nu.radius, nu.mid, nu.mid + nu.radius];
        let values = places.map(|place| match self.evaluate(place) {
            Ball {
                mid,
                radius: f64::INFINITY,
            } => Ball::exact(mid).widened(OVERFLOW_ROUNDING * mid.abs()),
            value => value,
        });
        let low = values.iter().fold(f64::INFINITY, |low, value| {
            low.min(value.mid - value.radius)
        });
        let high = values
            .iter()
            .fold(0.0, |high, value| value.largest().max(high));
        // Between three points a parabola passes them by less than its second difference.
        let bend = (values[0].mid - values[1].mid + (values[2].mid - values[1].mid)).abs();
        let span = |low: f64, high: f64| match high {
            0.0 => Some(Ball::ZERO),
            _ => Some(Ball::spanning(low.max(0.0), high)),
        };
        for (value, place) in values
            .into_iter()
            .zip(places)
            .filter(|own| own.0.mid.is_finite())
        {
            self.checked(value, place)?;
        }
        if bend.is_finite() && high - low <= SMOOTH_CHANGE * high {
            return Ok(span(low - bend, high + bend));
        }
        let region = self.over(places[0], places[2]);
        if region.most().is_finite() {
            return Ok(span(region.least(), region.most()));
        }
        // A value that is complex on both sides has no limit to look for.
        if values[0].mid.is_nan() && values[2].mid.is_nan() {
            return self.checked(values[0], nu.mid).map(Some);
        }
        self.limit(nu)
    }

    /// `S(0)`, or its limit if that is 0/0. `None` if it diverges.
    pub(super) fn at_zero(&mut self) -> Result<Option<Ball>, Error> {
        match self.evaluate(0.0) {
            value if value.largest().is_finite() => self.checked(value, 0.0).map(Some),
            _ => self.limit(Ball::ZERO),
        }
    }

    /// The limit of the mean of `S` on the two sides of `centre`.
    fn limit(&mut self, centre: Ball) -> Result<Option<Ball>, Error> {
        // The last value that differed from the one before by more than rounding, and the last two changes.
        let (mut last, mut changes, mut slope) = (None::<Ball>, [0.0; 2], 0.0);
        // The last two differences between the sides that were more than rounding.
        let mut sides = [0.0; 2];
        let widest = if centre.mid == 0.0 {
            self.frequency()
        } else {
            self.frequency().min(centre.mid.abs() / 2.0)
        };
        let offsets = (0..HALVINGS).map(|n| widest * 0.5f64.powi(n));
        for offset in offsets.take_while(|&offset| offset > NEAREST_OFFSET * centre.radius) {
            let places = [centre.mid + offset, centre.mid - offset];
            let [up, down] = places.map(|nu| self.evaluate(nu));
            let mean = (up + down) * Ball::exact(0.5);
            if !mean.largest().is_finite() {
                continue;
            }
            self.checked(up, places[0])
                .and(self.checked(down, places[1]))?;
            if (up - down).excludes_zero() {
                sides = [sides[1], (up - down).largest()];
            }
            let change = last.map(|last| mean - last);
            if change.is_none_or(Ball::excludes_zero) {
                (last, changes) = (
                    Some(mean),
                    [changes[1], change.map_or(0.0, |change| change.mid.abs())],
                );
                slope = (up - down).largest() / offset;
            }
        }
        // The rest of a geometric series, and as much again.
        let fall = if changes[0] > 0.0 {
            changes[1] / changes[0]
        } else {
            0.5
        };
        let rest = 2.0 * changes[1] * fall / (1.0 - fall);
        // A line that may lie on either side of a step may have either value. Only one at exactly zero has their mean.
        let is_step = centre.radius > 0.0 && sides[1] > STEADY_SHARE * sides[0];
        let rest = rest + if is_step { sides[1] / 2.0 } else { 0.0 };
        Ok(last
            .filter(|_| fall < SLOWEST_FALL)
            .map(|last| last.widened(rest + last.radius + slope * centre.radius)))
    }

    pub(super) fn divergence_at(&self, nu: f64) -> Error {
        let fix = match nu {
            0.0 => "a low-frequency cut-off, as in A/sqrt(nu^2 + low^2) for 1/f noise",
            _ => "a width there, as in A/((nu - nu0)^2 + width^2)",
        };
        Error::InvalidDrive(format!(
            "the spectrum of {} diverges at nu = {nu}, where a line lies, so the rates are infinite; give it {fix}",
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

    /// `S` from one frequency to another, by interval arithmetic.
    fn over(&self, from: f64, to: f64) -> Region {
        let mut values = Vec::from_iter(
            self.values
                .iter()
                .map(|&value| Region::from(Ball::exact(value))),
        );
        *values.last_mut().expect("ν follows the parameters") = Region::real(from, to);
        let regions = self
            .spectrum
            .regions(&values, Ball::exact(self.period).into(), self.hbar);
        self.slots[0].map_or(Region::ZERO, |slot| regions[slot])
    }

    /// The least and the greatest `S` for `low ≤ |ν| ≤ high`: by interval arithmetic, or else from the ends. `None`
    /// if the formula overflows there.
    pub(super) fn range(&mut self, low: f64, high: f64) -> Option<(f64, f64)> {
        let (mut least, mut most) = (f64::INFINITY, 0.0f64);
        for (from, to) in [(-high, -low), (low, high)] {
            let region = self.over(from, to);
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
