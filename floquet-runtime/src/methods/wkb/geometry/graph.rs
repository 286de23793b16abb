//! The turning points and the Stokes graph, as users see them.

use num_complex::Complex64;

use super::stokes::{End, Tracer};
use crate::Error;
use crate::Work;
use crate::methods::wkb::geometry::locate;
use crate::methods::wkb::{SEAM_ERROR, fold, not_applicable};
use crate::model::drive::Drive;

/// The stride that places a crossing to about 1e-10, and the one that draws a smooth curve.
const FINE_STRIDE: f64 = 0.012;
const DRAWING_STRIDE: f64 = 0.04;
/// How much further down curves are followed for a picture, so that they leave its frame.
const DRAWN_BEYOND: f64 = 1.0;

/// A zero of `f·f` in `s = ωt`, with `0 ≤ Re s < 2π` and `Im s ≥ 0`. Its mirror image is one too.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct TurningPoint {
    /// `s`.
    pub position: Complex64,
    /// The order of the zero. It is even on the real axis, where the levels touch.
    pub multiplicity: usize,
    /// Whether, for a real ħ, one of its Stokes curves meets the real axis.
    pub active: bool,
    /// Where it does, in `[0, 2π)`.
    pub crossing: Option<f64>,
}

/// A line from a turning point on which `∫ε ds / ħ` stays imaginary.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StokesCurve {
    /// Values of `s`, from the turning point on. Their real parts are not folded.
    pub points: Vec<Complex64>,
    /// Whether this is the curve that, for a real ħ, joins its turning point to the mirror image.
    pub active: bool,
}

/// The turning points of one period and their Stokes curves.
#[derive(Clone, Debug, PartialEq)]
pub struct StokesGraph {
    turning_points: Vec<TurningPoint>,
    curves: Vec<StokesCurve>,
}

impl Tracer<'_> {
    /// Fine steps, which place a crossing to about 1e-10.
    pub(crate) fn fine(self) -> Self {
        Tracer {
            stride: FINE_STRIDE,
            margin: self.margin + DRAWN_BEYOND,
            ..self
        }
    }
}

impl StokesGraph {
    /// In order of their real parts.
    pub fn turning_points(&self) -> &[TurningPoint] {
        &self.turning_points
    }

    /// The curves of the turning points off the real axis, and of their mirror images.
    pub fn curves(&self) -> &[StokesCurve] {
        &self.curves
    }

    pub(crate) fn of(drive: &Drive, hbar_phase: f64) -> Result<StokesGraph, Error> {
        let work = &mut Work::default();
        let (field, points) = locate(drive, work)?;
        let real = Tracer::coarse(&field, &points).fine();
        let mut graph = StokesGraph {
            turning_points: Vec::new(),
            curves: Vec::new(),
        };
        for &(s, multiplicity) in &points.touching {
            let position = s.into();
            graph.turning_points.push(TurningPoint {
                position,
                multiplicity,
                active: true,
                crossing: Some(s),
            });
        }
        for (index, root) in points.roots.iter().enumerate() {
            let curves: Vec<_> = real.curves(index, work).collect();
            if curves.iter().any(|curve| curve.end == End::Lost) {
                return Err(not_applicable(
                    "a Stokes curve could not be followed to its end",
                ));
            }
            let active = curves
                .iter()
                .position(|curve| matches!(curve.end, End::Crossing { .. }));
            let position = Complex64::new(fold(root.position.re), -root.position.im);
            let crossing = active
                .and_then(|active| curves[active].points.last())
                .map(|s| fold(s.re));
            graph.turning_points.push(TurningPoint {
                position,
                multiplicity: root.multiplicity,
                active: active.is_some(),
                crossing,
            });

            // The mirror image of a curve for ħ is a curve for ħ*.
            let shift = position.re - root.position.re;
            for mirrored in [false, true] {
                let tracer = Tracer {
                    hbar_phase: if mirrored { -hbar_phase } else { hbar_phase },
                    stride: DRAWING_STRIDE,
                    ..real
                };
                let tilted: Vec<_> = if hbar_phase == 0.0 {
                    Vec::new()
                } else {
                    tracer.curves(index, work).collect()
                };
                for (place, curve) in curves.iter().enumerate() {
                    let moved = tilted
                        .get(place)
                        .unwrap_or(curve)
                        .points
                        .iter()
                        .map(|&s| shift + if mirrored { s.conj() } else { s });
                    graph.curves.push(StokesCurve {
                        points: moved.collect(),
                        active: active == Some(place),
                    });
                }
            }
        }
        let key =
            |point: &TurningPoint| ((point.position.re / SEAM_ERROR).round(), point.position.im);
        graph.turning_points.sort_by(|a, b| {
            key(a)
                .0
                .total_cmp(&key(b).0)
                .then(key(a).1.total_cmp(&key(b).1))
        });
        Ok(graph)
    }
}
