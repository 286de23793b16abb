//! The series of the Voros symbols, as users see them.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::symbols::Endpoint;
use crate::Error;
use crate::Work;
use crate::methods::wkb::geometry::stokes::{End, Tracer};
use crate::methods::wkb::series::Series;
use crate::methods::wkb::{Geometry, SEAM_ERROR, Wkb, fold, not_applicable};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// Coarsely traced crossings this close may have been put in either order.
const TIED_CROSSINGS: f64 = 1e-3;

/// A series `Σ c_k h^(k−1)` in `h = ħω`, in the model's units.
#[derive(Clone, Debug, PartialEq)]
pub struct VorosSeries {
    coefficients: Vec<f64>,
    errors: Vec<f64>,
}

impl VorosSeries {
    /// `c_k` for `k = 0, 1, …`.
    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }

    /// A bound on the error of each coefficient: its rounding noise and that of the quadrature.
    /// It is infinite where the coefficient is past the range of `f64`, which then shows as 0.
    pub fn errors(&self) -> &[f64] {
        &self.errors
    }

    pub(crate) fn new(series: &Series, order: usize, unit: f64) -> VorosSeries {
        let term = |k: usize| {
            let rescaled = |value: f64| {
                if k == 0 {
                    value * unit
                } else {
                    (1..k).fold(value, |value, _| value / unit)
                }
            };
            let (value, noise) = (rescaled(series.value[k]), rescaled(series.noise[k]));
            let underflow = if series.noise[k] > 0.0 {
                f64::MIN_POSITIVE
            } else {
                0.0
            };
            if value.is_finite() && !noise.is_nan() {
                (value + 0.0, noise.max(underflow))
            } else {
                (0.0, f64::INFINITY)
            }
        };
        let (coefficients, errors) = (0..=order).map(term).unzip();
        VorosSeries {
            coefficients,
            errors,
        }
    }
}

/// The series of one active pair of turning points.
#[derive(Clone, Debug, PartialEq)]
pub struct VorosPair {
    turning_point: Complex64,
    crossing: f64,
    beta: VorosSeries,
    phase: VorosSeries,
}

impl VorosPair {
    /// The turning point in the upper half plane, with `0 ≤ Re s < 2π`.
    pub fn turning_point(&self) -> Complex64 {
        self.turning_point
    }

    /// Where its Stokes curve meets the real axis, in `[0, 2π)`.
    pub fn crossing(&self) -> f64 {
        self.crossing
    }

    /// `β`, the exponent of the Voros symbol `B = −e^(−β)`.
    pub fn beta(&self) -> &VorosSeries {
        &self.beta
    }

    /// `φ`, the phase from this pair to the next: `√P = e^(iφ)`. Its term `k = 1` is defined modulo π,
    /// and given in `(−π/2, π/2]`.
    pub fn phase(&self) -> &VorosSeries {
        &self.phase
    }
}

/// The series of the whole period and of each active pair.
#[derive(Clone, Debug, PartialEq)]
pub struct Voros {
    total: VorosSeries,
    pairs: Vec<VorosPair>,
}

impl Voros {
    /// `Φ`, the phase of the upper level over one period. Its term `k = 1` is the geometric phase, in `(−π, π]`.
    pub fn total(&self) -> &VorosSeries {
        &self.total
    }

    /// The active pairs, in order of their crossings.
    pub fn pairs(&self) -> &[VorosPair] {
        &self.pairs
    }

    pub(crate) fn of(
        evaluator: &mut Evaluator,
        drive: &Drive,
        wkb: &Wkb,
        order: usize,
    ) -> Result<Voros, Error> {
        let (geometry, symbols) = wkb.cycles(evaluator, drive, order)?;
        if !geometry.pairs.iter().all(|pair| geometry.is_simple(pair)) {
            return Err(not_applicable("two active turning points coincide"));
        }
        let count = geometry.pairs.len();
        let betas: Vec<Series> = (0..count)
            .map(|index| symbols.pair(evaluator, drive, geometry, index).beta)
            .collect();
        let mut total = symbols.phase(geometry, Endpoint::Base, Endpoint::End);
        total.value[1] = principal(total.value[1]);
        let crossings = Crossings::of(geometry, &mut evaluator.work);
        let mut pairs = Vec::new();
        for (index, pair) in geometry.pairs.iter().enumerate() {
            let mut phase = if index + 1 < count {
                symbols.phase(geometry, Endpoint::Pair(index), Endpoint::Pair(index + 1))
            } else {
                let mut phase = symbols.phase(geometry, Endpoint::Pair(index), Endpoint::End);
                phase.add(
                    1.0,
                    &symbols.phase(geometry, Endpoint::Base, Endpoint::Pair(0)),
                );
                phase.value[1] += total.value[1];
                phase
            };
            phase.value[1] -= PI * (phase.value[1] / PI - 0.5 - SEAM_ERROR).ceil();
            pairs.push(VorosPair {
                turning_point: Complex64::new(
                    fold(pair.contour.centre.re),
                    -pair.contour.centre.im,
                ),
                crossing: crossings.folded[index],
                beta: VorosSeries::new(&betas[index], order, drive.unit),
                phase: VorosSeries::new(&phase, order, drive.unit),
            });
        }
        pairs.rotate_left(crossings.first);
        Ok(Voros {
            total: VorosSeries::new(&total, order, drive.unit),
            pairs,
        })
    }
}

/// A Berry phase in `(−π, π]`. What only rounding keeps from π, on either side, stays there.
pub(crate) fn principal(angle: f64) -> f64 {
    angle - TAU * ((angle - PI - SEAM_ERROR) / TAU).ceil()
}

/// Where the active curves meet the real axis, and how users number them.
pub(crate) struct Crossings {
    /// In `[0, 2π)`, for each of [`Geometry::pairs`].
    pub(crate) folded: Vec<f64>,
    /// Which of them is the first for users.
    pub(crate) first: usize,
}

impl Crossings {
    pub(crate) fn of(geometry: &Geometry, work: &mut Work) -> Crossings {
        let tracer = Tracer::coarse(&geometry.field, &geometry.points).fine();
        let folded: Vec<f64> = (geometry.pairs.iter())
            .map(|pair| {
                let curve = tracer
                    .curves(pair.root, work)
                    .find(|curve| matches!(curve.end, End::Crossing { .. }));
                let end = curve.and_then(|curve| curve.points.last().copied());
                fold(end.map_or(pair.crossing, |s| s.re))
            })
            .collect();
        // A rotation, not a sort: each phase leads to the next pair even where two crossings tie.
        let first =
            (1..folded.len()).find(|&index| folded[index] < folded[index - 1] - TIED_CROSSINGS);
        Crossings {
            folded,
            first: first.unwrap_or(0),
        }
    }
}
