//! The mean and the integral of `f0`: in closed form where that is a trigonometric polynomial, and else
//! by Gauss's rule on its cells.

use std::f64::consts::TAU;

use super::Drive;
use super::cells::Cell;
use super::pieces::{self, Piece};
use super::survey;
use crate::Error;
use crate::math::ball::ROUNDING;
use crate::math::expression::{Encloser, Expression, Rounding};
use crate::math::quadrature;
use crate::model::program::{Ball, Jet};

/// `∫ f0 ds` from 0, in the user's units, made ready for many upper ends.
#[derive(Clone, Debug)]
pub(crate) struct TraceIntegral {
    expression: Expression,
    pieces: Vec<Piece>,
    /// Each cell, and the integral up to its start. Empty for a polynomial.
    cells: Vec<(Cell, Ball)>,
    /// The time of each kick, and what it adds.
    kicks: Vec<(f64, Ball)>,
}

/// `f0` at a drive's present values.
#[derive(Clone, Debug, Default)]
pub(super) struct Trace {
    expression: Expression,
    /// The model has none.
    is_absent: bool,
    /// Known only for a drive with kicks.
    period: f64,
    /// The last `f0` that had to be integrated, and its mean.
    integrated: Option<(Expression, Ball)>,
}

impl Drive {
    /// `f0`, as the first output, in the user's units.
    pub(super) fn trace_expression(&self) -> &Expression {
        &self.trace.expression
    }

    /// Records `f0` at the present constants, and finds its mean.
    #[inline]
    pub(super) fn measure_trace(&mut self, period: f64) -> Result<Ball, Error> {
        if self.kicks.is_empty() {
            return self.mean_between_kicks();
        }
        self.trace.period = period;
        let kicked = (self.kicks.iter()).fold(Ball::ZERO, |sum, kick| sum + kick.trace);
        Ok(self.mean_between_kicks()? + kicked / Ball::exact(period))
    }

    #[inline]
    fn mean_between_kicks(&mut self) -> Result<Ball, Error> {
        if self.trace.is_absent {
            return Ok(Ball::ZERO);
        }
        let expression = &mut self.trace.expression;
        expression.record_again(|jets| {
            [
                self.program.trace(jets, &self.constants),
                Jet::ZERO,
                Jet::ZERO,
            ]
        });
        self.trace.is_absent = expression.absent_outputs()[0];
        match (expression.as_polynomial(), &self.trace.integrated) {
            (Some(polynomial), _) => Ok(polynomial.mean()),
            (_, Some((known, mean))) if known == expression => Ok(*mean),
            _ => {
                let integral = TraceIntegral::new(self)?;
                let mean = integral.mean();
                self.trace.integrated = Some((integral.expression, mean));
                Ok(mean)
            }
        }
    }
}

impl TraceIntegral {
    pub(crate) fn new(drive: &Drive) -> Result<TraceIntegral, Error> {
        let rate = Ball::rounded(TAU) / Ball::exact(drive.trace.period);
        let mut integral = TraceIntegral {
            kicks: (drive.kicks.iter().map(|kick| (kick.s(), kick.trace * rate))).collect(),
            expression: drive.trace.expression.clone(),
            pieces: Vec::new(),
            cells: Vec::new(),
        };
        if integral.expression.as_polynomial().is_none() {
            let (cells, mut total);
            ((integral.pieces, cells), total) = (survey::survey(&integral.expression)?, Ball::ZERO);
            for cell in cells {
                integral.cells.push((cell, total));
                total = total + integral.inside(&cell, cell.end);
            }
        }
        Ok(integral)
    }

    /// The mean of an `f0` that has cells.
    fn mean(&self) -> Ball {
        let (cell, before) = self.cells.last().expect("cells cover the period");
        // The period goes on for the rounding of 2π.
        let beyond = cell.peak * Ball::rounded(TAU).radius;
        (*before + self.inside(cell, TAU)).widened(beyond) / Ball::rounded(TAU)
    }

    /// `f0` between its kicks, if it is a trigonometric polynomial.
    pub(crate) fn polynomial(&self) -> Option<crate::math::fourier::Fourier<'_>> {
        self.expression.as_polynomial()
    }

    /// The cells of any other `f0`, in the user's units.
    pub(crate) fn cells(&self) -> impl Iterator<Item = &Cell> {
        self.cells.iter().map(|(cell, _)| cell)
    }

    /// The integral up to `end` in `[0, 2π]`.
    pub(crate) fn up_to(&self, end: f64) -> f64 {
        let passed = self.kicks.iter().filter(|kick| kick.0 < end);
        passed.fold(self.between_kicks(end), |sum, kick| sum + kick.1.mid)
    }

    pub(crate) fn between_kicks(&self, end: f64) -> f64 {
        let Some(polynomial) = self.expression.as_polynomial() else {
            let (cell, before) =
                &self.cells[self.cells.partition_point(|cell| cell.0.start <= end) - 1];
            return (*before + self.inside(cell, end)).mid;
        };
        let waves = polynomial.waves().map(|wave| {
            let n = f64::from(wave.n);
            let (sin, cos) = (n * end / 2.0).sin_cos();
            2.0 * sin * (wave.cos.mid * cos + wave.sin.mid * sin) / n
        });
        polynomial.mean().mid * end + waves.sum::<f64>()
    }

    /// A bound on the error of [`TraceIntegral::up_to`] for any end, but for that of a polynomial's mean.
    pub(crate) fn error(&self) -> f64 {
        let sums = self.kicks.len() as f64 * ROUNDING;
        let kicked = (self.kicks.iter()).map(|(_, kick)| kick.radius + sums * kick.mid.abs());
        self.error_between_kicks() + kicked.sum::<f64>()
    }

    fn error_between_kicks(&self) -> f64 {
        /// The end has three roundings: of the share of the period, of 2π and of a product.
        const END: f64 = 3.0 * ROUNDING * TAU;
        /// A wave's integral is at most twice its amplitude, and has eight roundings.
        const WAVE: f64 = 16.0 * ROUNDING;
        let Some(polynomial) = self.expression.as_polynomial() else {
            let peak = (self.cells.iter()).fold(0.0, |most, (cell, _)| cell.peak.max(most));
            return TAU * self.mean().radius + END * peak;
        };
        let waves = polynomial.waves().map(|wave| {
            2.0 * (wave.cos.radius + wave.sin.radius) / f64::from(wave.n)
                + (END + WAVE) * (wave.cos.mid.abs() + wave.sin.mid.abs())
        });
        waves.sum()
    }

    /// The integral from the start of a cell to `end` inside it.
    fn inside(&self, cell: &Cell, end: f64) -> Ball {
        /// The rule's error in a mean, over the swing on the cell's disc: `(32/15) ρ⁻³⁰/(ρ² − 1)` for the
        /// Bernstein radius `ρ = 4 + √15`, rounded up.
        const TRUNCATION: f64 = 1e-28;
        let (start, width) = (
            Ball::exact(cell.start),
            Ball::exact(end) - Ball::exact(cell.start),
        );
        if cell.rough {
            return Ball::exact(cell.centre[0]).widened(cell.swing) * width;
        }
        let mut sides = pieces::sides_at(&self.pieces, cell.start).to_vec();
        let mut encloser = Encloser::new(&self.expression, Rounding::Own);
        let (half, mut sum) = (width * Ball::exact(0.5), Ball::ZERO);
        for (node, weight) in quadrature::NODES.into_iter().zip(quadrature::WEIGHTS) {
            let s = start + half * (Ball::exact(1.0) + Ball::rounded(node));
            sum = sum + Ball::rounded(weight) * encloser.on_interval(s, &mut sides)[0];
        }
        sum.widened(2.0 * TRUNCATION * cell.swing) * half
    }
}
