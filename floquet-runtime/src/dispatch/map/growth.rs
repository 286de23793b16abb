//! How fast the propagators of a tile can grow off the real axis, which bounds their interpolants' errors.
//!
//! With `g = T f/2πħ`, Duhamel's formula gives `|U| ≤ exp ∫|Im g| ds` over any stretch, wherever `g` is analytic.
//! That is bounded on Bernstein ellipses of one axis at a time, with the other anywhere in its real range.
//! The derivative in a bias obeys the same bound, times the width of the stretch.

use std::f64::consts::{FRAC_PI_4, TAU};

use super::tile::Tile;
use crate::math::ball::Ball;
use crate::math::chebyshev::{ELLIPSES, Ellipse};
use crate::math::expression::{Expression, placeholder};
use crate::math::quaternion::length;
use crate::math::region::{Dependence, Region};
use crate::methods::direct::Stretch;
use crate::model::drive::{Drive, Symmetry};
use crate::model::program::Jet;

/// The span of `s` is enclosed in `2^LEVELS` slices. That overstates `∫|cos s| ds` by 15% at most.
const LEVELS: usize = 5;
const SLICES: usize = 1 << LEVELS;
/// How often a slice is halved if its enclosure is unbounded, as overstating a denominator can make it.
const HALVINGS: u32 = 5;
/// The height, in half-widths of the axis, at which the slope is read. Any would give a bound.
const THIN: f64 = 1.0 / 1024.0;
/// No number of stretches that is worth taking could share out a larger exponent.
const USELESS_GROWTH: f64 = 1e6;

/// The largest exponent among 1, 2, 4 and more equal stretches.
#[derive(Clone, Copy)]
struct Exponents([f64; LEVELS + 1]);

impl Exponents {
    fn new(mut slices: [f64; SLICES]) -> Exponents {
        let mut worst = [0.0; LEVELS + 1];
        for level in (0..=LEVELS).rev() {
            worst[level] = slices[..1 << level].iter().copied().fold(0.0, f64::max);
            for pair in 0..(1 << level) / 2 {
                slices[pair] = slices[2 * pair] + slices[2 * pair + 1];
            }
        }
        Exponents(worst)
    }

    fn at(&self, level: usize) -> f64 {
        self.0[level.min(LEVELS)] / f64::from(1 << level.saturating_sub(LEVELS))
    }
}

/// The growth along one axis.
#[derive(Default)]
pub(crate) struct AxisGrowth {
    /// On the first few `ELLIPSES`. Empty if the field is not known to be analytic.
    exponents: Vec<Exponents>,
    /// A bound on `∫|∂g/∂t| ds` over the span, and so on the slope of `U`.
    pub(super) slope: f64,
}

impl AxisGrowth {
    /// Each ellipse, with the logarithm of a bound on `U` there for any of `2^level` stretches. With `halved`,
    /// they are ellipses of either half of the axis, which lie in the same rectangles.
    pub(crate) fn bounds(
        &self,
        level: usize,
        halved: bool,
    ) -> impl Iterator<Item = (Ellipse, f64)> {
        let bound = move |(ellipses, exponents): (&[Ellipse; 2], &Exponents)| {
            (ellipses[usize::from(halved)], exponents.at(level))
        };
        ELLIPSES.iter().zip(&self.exponents).map(bound)
    }
}

/// What is proved about a tile.
pub(crate) struct Growth {
    pub(crate) axes: Vec<AxisGrowth>,
    pub(crate) symmetry: Symmetry,
    /// A bound on `∫|g| ds` over the symmetry's span.
    pub(crate) phase: f64,
    /// One on `|g|`.
    pub(super) peak: f64,
    /// Whether `g` is affine along each axis, so that the whole tile tells all about its parts.
    pub(crate) is_affine: bool,
    /// Whether `f0` may differ from row to row.
    pub(crate) trace_varies: bool,
}

impl Growth {
    /// The error over the span that the rounding of the nodes' positions causes.
    pub(crate) fn misplacement(&self, tile: &Tile) -> f64 {
        let shifts = self.axes.iter().zip(&tile.axes);
        shifts.map(|(g, axis)| g.slope * axis.node_rounding()).sum()
    }

    /// `sample` is any drive of the tile. If it `is_steady`, it is the only one. The ellipses of an axis along
    /// which `g` is not affine take many enclosures, and are left out unless `thorough`. A `symmetry` that is given is used
    /// in place of the drive's own.
    pub(super) fn new(
        tile: &Tile,
        sample: &Drive,
        symmetry: Option<Symmetry>,
        is_steady: bool,
        thorough: bool,
    ) -> Growth {
        let slots: Vec<Ball> = (0..sample.constants.len()).map(placeholder).collect();
        let program = &sample.program;
        let mut survey = Survey {
            tile,
            sample,
            is_steady,
            field: Expression::record(|jets| program.field(jets, &slots)),
            span: TAU,
            table: Vec::new(),
            rate: Region::ZERO,
            values: Vec::new(),
        };
        let trace = Expression::record(|jets| [program.trace(jets, &slots), Jet::ZERO, Jet::ZERO]);
        let mut growth = Growth {
            axes: Vec::new(),
            symmetry: symmetry.unwrap_or(sample.symmetry),
            phase: f64::INFINITY,
            peak: f64::INFINITY,
            is_affine: true,
            trace_varies: false,
        };
        for axis in 0..tile.axes.len() {
            survey.stand_on(axis, 1.0 + THIN, THIN);
            if axis == 0 && !is_steady && symmetry.is_none() {
                growth.symmetry = sample.symmetry_throughout(&survey.table);
            }
            survey.span = growth.symmetry.span();
            let period = Region::real(0.0, TAU);
            let [trace, ..] = trace.on_regions(&survey.table, period, &mut survey.values);
            growth.trace_varies |= !is_steady && trace.dependence != Dependence::None;
            let Some(thin) = survey.integrals() else {
                growth.is_affine = false;
                growth.axes.push(AxisGrowth::default());
                continue;
            };
            growth.phase = growth.phase.min(thin.phase);
            growth.peak = growth.peak.min(thin.peak);
            growth.is_affine &= thin.is_affine;
            let unit = Exponents::new(thin.imaginary.map(|part| part / THIN));
            let heights = ELLIPSES.iter().map(|[ellipse, _]| ellipse.height);
            growth.axes.push(if thin.is_affine {
                let scaled = |height| Exponents(unit.0.map(|exponent| exponent * height));
                AxisGrowth {
                    exponents: heights.map(scaled).collect(),
                    slope: unit.0[0],
                }
            } else {
                let enclosed = heights.filter(|_| thorough).map_while(|height| {
                    survey.stand_on(axis, height.hypot(1.0), height);
                    Some(Exponents::new(survey.integrals()?.imaginary))
                });
                AxisGrowth {
                    exponents: enclosed.take_while(|e| e.0[0] < USELESS_GROWTH).collect(),
                    // On a disc of radius r round a real point, |g'| ≤ (4/π) max |Im g|/r.
                    slope: unit.0[0] / FRAC_PI_4,
                }
            });
        }
        growth
    }
}

/// Bounds over the span, for one rectangle of one axis.
struct Integrals {
    /// The width of each slice times the greatest `|Im g|` in it.
    imaginary: [f64; SLICES],
    phase: f64,
    peak: f64,
    is_affine: bool,
}

struct Survey<'a> {
    tile: &'a Tile,
    sample: &'a Drive,
    is_steady: bool,
    field: Expression,
    span: f64,
    /// The constants, and `T/2πħ`.
    table: Vec<Region>,
    rate: Region,
    values: Vec<Region>,
}

impl Tile {
    /// The parameters and the period, with complex values along one axis at most, and real ones along any other.
    pub(super) fn regions(&self, complex: Option<usize>, reach: f64, height: f64) -> Vec<Region> {
        let mut columns: Vec<Region> = self
            .values
            .iter()
            .map(|&value| Ball::exact(value).into())
            .collect();
        for (index, axis) in self.axes.iter().enumerate() {
            columns[axis.column] = match Some(index) == complex {
                true => axis.region(reach, height),
                false => axis.region(1.0, 0.0),
            };
        }
        columns
    }
}

impl Survey<'_> {
    fn stand_on(&mut self, complex: usize, reach: f64, height: f64) {
        let exact = |&value: &f64| Region::from(Ball::exact(value));
        let columns = self.tile.regions(Some(complex), reach, height);
        let (&period, parameters) = columns.split_last().expect("the period is a column");
        let drive = self.sample;
        self.rate = period / exact(&drive.hbar) / Ball::rounded(TAU).into();
        self.table = match self.is_steady {
            true => drive.constants.iter().map(|&ball| ball.into()).collect(),
            false => drive.program.regions(parameters, period, drive.hbar),
        };
    }

    fn integrals(&mut self) -> Option<Integrals> {
        let mut found = Integrals {
            imaginary: [0.0; SLICES],
            phase: 0.0,
            peak: 0.0,
            is_affine: true,
        };
        let width = self.span / SLICES as f64;
        for slice in 0..SLICES {
            let ends = [slice, slice + 1].map(|n| n as f64 * width);
            let [real, imaginary] = self.sizes(ends, HALVINGS, &mut found.is_affine)?;
            found.imaginary[slice] = width * imaginary;
            found.phase += width * real;
            found.peak = found.peak.max(real);
        }
        (found.phase + found.imaginary.iter().sum::<f64>() < f64::INFINITY).then_some(found)
    }

    /// Bounds on `|Re g|` and `|Im g|` over a stretch.
    fn sizes(&mut self, ends: [f64; 2], halvings: u32, is_affine: &mut bool) -> Option<[f64; 2]> {
        let (drive, [start, end]) = (self.sample, ends);
        let mut field =
            (self.field).on_regions(&self.table, Region::real(start, end), &mut self.values);
        if self.is_steady {
            // Only |f| matters then, on which the drive may have a better bound.
            let peaks = Stretch::covering(drive, start, end).map(|(stretch, _)| stretch.peak);
            let peak = length(field.map(Region::most)).min(drive.unit * peaks.fold(0.0, f64::max));
            field = [Region::real(-peak, peak), Region::ZERO, Region::ZERO];
        }
        let g = field.map(|component| component * self.rate);
        let dependence = g[0].dependence.max(g[1].dependence).max(g[2].dependence);
        if dependence < Dependence::Unbounded {
            *is_affine &= dependence <= Dependence::Affine;
            return Some([g.map(Region::most), g.map(|g| g.height)].map(length));
        }
        let (mid, halvings) = ((start + end) / 2.0, halvings.checked_sub(1)?);
        let early = self.sizes([start, mid], halvings, is_affine)?;
        let late = self.sizes([mid, end], halvings, is_affine)?;
        Some([0, 1].map(|n| early[n].max(late[n])))
    }
}
