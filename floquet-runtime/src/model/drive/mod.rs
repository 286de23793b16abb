//! A model at fixed parameters, in the solver's units.
//!
//! With `s = ωt`, and the field divided by a power of two near its size, the equation is
//! `i Ψ' = x (f·σ) Ψ`. The *slowness* `x = 1/h` is the only trace of `T`, `ħ` and the user's units.

mod cells;
mod edges;
mod family;
pub(crate) mod kicks;
mod layout;
mod pieces;
mod survey;
mod symmetry;
mod trace;
pub(crate) mod variation;

use std::f64::consts::TAU;
use std::sync::Arc;

pub(crate) use cells::Cell;
pub(crate) use family::SLOWNESS_ROUNDING;
pub(crate) use kicks::Kick;
pub(crate) use symmetry::Symmetry;
pub(crate) use trace::TraceIntegral;

use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::expression::Expression;
use crate::math::fourier::Wave;
use crate::math::jets::{LaneJets, Points};
use crate::math::quaternion::length;
use crate::math::simd::Block;
use crate::model::program::{Ball, Fourier, Jet, Jets, Program};

/// The largest `∫|f| dt/ħ` over one period. Its rounding is then a twentieth of a radian.
pub(crate) const MAX_PHASE: f64 = 1e14;
/// `ln 10`, to two digits: harmonic `n` grows tenfold in `DECADE/n` off the real axis. That is as far as it
/// is taken to be smooth.
pub(crate) const DECADE: f64 = 2.3;
/// The mean rounding error of harmonic `n` is this times `√n` of its amplitude. It grows as `n`, but averages
/// out over the `n` or more nodes that the harmonic needs. Modelled; the long accuracy run checks it.
const WAVE_ROUNDING: f64 = 0.75 * ROUNDING;
/// The relative error of a phase: three roundings in the slowness, and one in its product with the field.
pub(crate) const PHASE_ROUNDING: f64 = 4.0 * ROUNDING;
/// The period goes on for this long past `TAU`, where no cell covers it.
pub(crate) const TAU_EXCESS: f64 = 2.5e-16;
/// The rounding of the last few products that make a propagator.
pub(crate) const FINAL_ROUNDING: f64 = 4.0 * ROUNDING;

/// All but `unit` and `mean_trace` is in the solver's units.
#[derive(Clone)]
pub(crate) struct Drive {
    pub(crate) program: Arc<dyn Program>,
    pub(crate) constants: Vec<Ball>,
    pub(crate) hbar: f64,
    /// The power of two that the field is divided by.
    pub(crate) unit: f64,
    /// A bound on `|f|`.
    pub(crate) peak: f64,
    /// A bound on `∫|f| ds`, close to it.
    pub(crate) action: f64,
    /// The mean error of the computed field: the rounding of its constants and of its evaluation.
    pub(crate) field_error: f64,
    /// For a trigonometric polynomial, the highest harmonic that is not zero.
    pub(crate) harmonic: u32,
    /// For a trigonometric polynomial, the sum of the amplitudes of its harmonics.
    pub(crate) swing: f64,
    /// The smooth and the rough stretches of any other drive. Empty for a polynomial.
    pub(crate) cells: Vec<Cell>,
    /// In order of time. A drive with kicks always has cells.
    pub(crate) kicks: Vec<Kick>,
    kick_programs: Vec<[Arc<dyn Program>; 2]>,
    /// If it is a pulse, how many values it takes: the parameters, the start and the stop.
    pulse_values: usize,
    layout: layout::Layout,
    trace: trace::Trace,
    pub(crate) symmetry: Symmetry,
    /// The mean of `f0`.
    pub(crate) mean_trace: Ball,
}

/// The smallest power of two that is not below `size`, kept where its inverse is normal too.
fn power_of_two(size: f64) -> f64 {
    const MANTISSA_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    /// The biased exponents of 2⁻¹⁰²¹ and 2¹⁰²¹.
    const RANGE: (u64, u64) = (2, 2044);
    let exponent = ((size.to_bits() >> MANTISSA_BITS) + 1).clamp(RANGE.0, RANGE.1);
    if size == 0.0 {
        1.0
    } else {
        f64::from_bits(exponent << MANTISSA_BITS)
    }
}

impl Drive {
    /// A drive that is yet to be given its values by [`Drive::set`].
    pub(crate) fn blank(program: &Arc<dyn Program>, hbar: f64) -> Drive {
        let outline = program.outline();
        let parameters = (0..).map_while(|index| program.parameter(index));
        Drive {
            program: Arc::clone(program),
            constants: vec![Ball::ZERO; outline.constants],
            kicks: Vec::new(),
            kick_programs: match outline.features.kicks {
                0 => Vec::new(),
                _ => kicks::programs(&**program),
            },
            pulse_values: match outline.features.is_pulse {
                true => parameters.count() + 2,
                false => 0,
            },
            hbar,
            unit: 1.0,
            peak: 0.0,
            action: 0.0,
            field_error: 0.0,
            harmonic: 0,
            swing: 0.0,
            cells: Vec::new(),
            layout: layout::Layout::default(),
            trace: trace::Trace::default(),
            symmetry: Symmetry::default(),
            mean_trace: Ball::ZERO,
        }
    }

    /// Moves to other values, in place. `period` matters only if an amplitude holds it.
    pub(crate) fn set(&mut self, parameters: &[f64], period: f64) -> Result<(), Error> {
        check_parameters(&*self.program, parameters)?;
        self.set_constants(parameters, period)?;
        self.cells.clear();
        if !self.measure_polynomials() {
            self.measure_cells()?;
        }
        if !self.kick_programs.is_empty() {
            let values = (parameters, period, self.hbar);
            kicks::measure(&self.kick_programs, values, &mut self.kicks)?;
            self.symmetry.planar = false;
        }
        self.mean_trace = self.measure_trace(period)?;
        Ok(())
    }

    /// Whether the model has kicks. It need not have values yet.
    #[inline]
    pub(crate) fn is_kicked(&self) -> bool {
        !self.kick_programs.is_empty()
    }

    fn set_constants(&mut self, parameters: &[f64], period: f64) -> Result<(), Error> {
        if parameters.len() < self.pulse_values {
            return Err(Error::InvalidArgument(
                "this model was compiled as a pulse, with no period, so only `pulse` solves it"
                    .to_owned(),
            ));
        }
        self.program.constants(
            parameters,
            Ball::exact(period),
            self.hbar,
            &mut self.constants,
        );
        if !self
            .constants
            .iter()
            .all(|ball| ball.largest() < cells::LARGEST)
        {
            return Err(Error::InvalidDrive(
                "with these parameters an amplitude of the drive is infinite or complex; look for a division \
                 by zero, an overflow, or the root or logarithm of a negative number"
                    .to_owned(),
            ));
        }
        Ok(())
    }

    /// Fills in the sizes and the symmetry, if the field is a trigonometric polynomial.
    fn measure_polynomials(&mut self) -> bool {
        let Some(field) = self.program.polynomials(&self.constants) else {
            return false;
        };
        let mut total = 0.0;
        for component in &field {
            component
                .amplitudes
                .iter()
                .for_each(|ball| total += ball.mid.abs());
        }
        let unit = power_of_two(total);
        let scale = unit.recip();
        let (mut peaks, mut power, mut swing, mut field_error, mut harmonic) =
            ([0.0; 3], 0.0, 0.0, 0.0, 0);
        for (peak, component) in peaks.iter_mut().zip(field) {
            let mean = component.mean();
            *peak = mean.mid.abs() * scale;
            power += *peak * *peak;
            field_error += mean.radius * scale;
            for Wave { n, cos: a, sin: b } in component.waves() {
                let amplitude = length([a.mid * scale, b.mid * scale, 0.0]);
                *peak += amplitude;
                swing += amplitude;
                power += amplitude * amplitude / 2.0;
                field_error +=
                    (a.radius + b.radius) * scale + WAVE_ROUNDING * amplitude * f64::from(n).sqrt();
                harmonic = if amplitude > 0.0 {
                    harmonic.max(n)
                } else {
                    harmonic
                };
            }
        }
        self.symmetry.set(&field);
        (self.unit, self.peak, self.action) = (unit, length(peaks), TAU * power.sqrt());
        (self.swing, self.field_error, self.harmonic) = (swing, field_error, harmonic);
        true
    }

    /// Fills in the cells and the sizes of any other field.
    fn measure_cells(&mut self) -> Result<(), Error> {
        self.layout
            .cut(&*self.program, &self.constants, &mut self.cells)?;
        let peak = (self.cells.iter()).fold(0.0, |peak, cell| cell.peak.max(peak));
        let (unit, mut action, mut error, mut last) = (power_of_two(peak), 0.0, 0.0, 0.0);
        let scale = unit.recip();
        for cell in &mut self.cells {
            cell.scale(scale);
            action += cell.width() * cell.peak;
            (error, last) = (error + cell.width() * cell.field_error, cell.peak);
        }
        (self.action, self.field_error) = (action, (error + TAU_EXCESS * last) * (1.0 / TAU));
        (self.unit, self.peak) = (unit, peak * scale);
        self.symmetry.planar = self.layout.field.absent_outputs().contains(&true);
        Ok(())
    }

    /// Whether the model is piecewise constant and no polynomial. It need not have values yet.
    pub(crate) fn has_constant_pieces(&self) -> bool {
        self.polynomials().is_none()
            && !self.is_kicked()
            && self.expression().structure().is_piecewise_constant
    }

    /// Moves such a model's constants and `mean_trace` alone to other values; the rest is then out of date. Hands
    /// `take` the width and the field, in the user's units, of each piece and edge. `None` if that takes a survey,
    /// or [`Drive::set`] would fail.
    #[inline]
    pub(crate) fn set_pieces(
        &mut self,
        parameters: &[f64],
        period: f64,
        take: impl FnMut(f64, &[Ball; 3]),
    ) -> Option<()> {
        parameters
            .iter()
            .all(|value| value.is_finite())
            .then_some(())?;
        self.set_trace(parameters, period).ok()?;
        self.layout
            .visit_constant_pieces(&*self.program, &self.constants, take)
    }

    /// Whether the field is constant on each cell, but for its `field_error`.
    #[inline]
    pub(crate) fn is_piecewise_constant(&self) -> bool {
        self.layout.is_piecewise_constant()
    }

    /// How many cells with discs the field's detail amounts to. Zero for a polynomial.
    pub(crate) fn discs(&self) -> f64 {
        match self.is_piecewise_constant() {
            true => self.cells.len() as f64,
            false => self.cells.iter().map(Cell::discs).sum(),
        }
    }

    /// The field in the user's units, for ball arithmetic.
    pub(crate) fn expression(&self) -> Expression {
        Expression::record(|jets| self.program.field(jets, &self.constants))
    }

    /// The components in the user's units, if they are trigonometric polynomials.
    pub(crate) fn polynomials(&self) -> Option<[Fourier<'_>; 3]> {
        self.program.polynomials(&self.constants)
    }

    /// The slowness `x` at this period.
    #[inline]
    pub(crate) fn slowness(&self, period: f64) -> Result<f64, Error> {
        check_period(period)?;
        let x = self.unchecked_slowness(period);
        match self.action * x {
            phase if phase <= MAX_PHASE => Ok(x),
            phase => Err(phase_limit(period, phase)),
        }
    }

    #[inline(always)]
    pub(crate) fn unchecked_slowness(&self, period: f64) -> f64 {
        let rate = self.unit / self.hbar;
        let x = if rate.is_normal() {
            rate * (period / TAU)
        } else {
            self.unit * (period / self.hbar / TAU)
        };
        if self.peak == 0.0 { x.min(1.0) } else { x }
    }

    /// The slownesses at one period or more, and the least and the greatest of them.
    pub(crate) fn slownesses(&self, periods: &[f64]) -> Result<(Vec<f64>, (f64, f64)), Error> {
        // Valid periods are in the order of their bits, and any other is outside their range.
        let bits = periods.iter().map(|period| period.to_bits());
        let (least, greatest) = bits.fold((u64::MAX, 0), |(low, high), bits| {
            (bits.min(low), bits.max(high))
        });
        let span = (
            self.slowness(f64::from_bits(least))?,
            self.slowness(f64::from_bits(greatest))?,
        );
        let xs = periods
            .iter()
            .map(|&period| self.unchecked_slowness(period));
        Ok((xs.collect(), span))
    }

    /// The error that rounding leaves in any method, after `span` of `s`: that of the slowness, of
    /// the field and of the last few products.
    #[inline]
    pub(crate) fn floor(&self, x: f64, span: f64) -> f64 {
        FINAL_ROUNDING + (PHASE_ROUNDING * self.action / TAU + self.field_error) * span * x
    }

    /// The jets of the field, in the user's units, at the points where `jets` stands. Each point is on
    /// the branch that was proved for its piece, even if rounding would put it on another.
    pub(crate) fn unscaled_field<P: Points>(&self, jets: &mut LaneJets<P>) -> [Jet; 3] {
        if self.cells.is_empty() {
            return self.program.field(jets, &self.constants);
        }
        let pieces = self.layout.pieces();
        if pieces.first().is_none_or(|piece| piece.sides.is_empty()) {
            return jets.on_branch(std::iter::empty(), |jets| {
                self.program.field(jets, &self.constants)
            });
        }
        let sides = jets.times().map(|s| pieces::sides_at(pieces, s));
        let signs =
            (0..sides[0].len()).map(|switch| Block(sides.map(|sides| sides[switch].sign())));
        jets.on_branch(signs, |jets| self.program.field(jets, &self.constants))
    }

    /// The same in the solver's units.
    pub(crate) fn field<P: Points>(&self, jets: &mut LaneJets<P>) -> [Jet; 3] {
        let scale = self.unit.recip();
        self.unscaled_field(jets)
            .map(|component| jets.sum(&[(scale, component)]))
    }

    /// Whether the field is sure to stay in a plane through the origin.
    pub(crate) fn is_planar(&self) -> bool {
        self.symmetry.planar
    }
}

pub(crate) fn check_parameters(program: &dyn Program, parameters: &[f64]) -> Result<(), Error> {
    let Some(index) = parameters.iter().position(|value| !value.is_finite()) else {
        return Ok(());
    };
    let name = program.parameter(index).unwrap_or_default().to_owned();
    Err(Error::NonFiniteParameter {
        name,
        value: parameters[index],
    })
}

#[inline]
pub(crate) fn check_period(period: f64) -> Result<(), Error> {
    if period > 0.0 && period.is_finite() {
        Ok(())
    } else {
        Err(Error::InvalidPeriod(period))
    }
}

#[cold]
fn phase_limit(period: f64, phase: f64) -> Error {
    Error::Limit(format!(
        "at T = {period:e} the phase per period is about {phase:.1e}, past the limit of {MAX_PHASE:e} where \
         rounding leaves no digit of it; shorten the period, or check the units and hbar"
    ))
}
