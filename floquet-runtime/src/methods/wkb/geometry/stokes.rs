//! Stokes curves: the lines from a turning point on which `W = ∫ε ds / ħ` stays imaginary.

use std::f64::consts::{PI, TAU};

use num_complex::Complex64;

use super::field::{Field, modulus, root, sheet};
use super::turning_points::TurningPoints;
use crate::Work;

/// The stride that gives `W` to about 0.1%.
const COARSE_STRIDE: f64 = 0.4;
/// This far below the deepest turning point, and as far again for each e-fold of their number, the highest
/// harmonic rules `f·f`, and a steep curve cannot turn back. Empirical; the long accuracy run checks it.
const MARGIN: f64 = 0.4;
/// A curve is steep if this share of its step is vertical.
const STEEP: f64 = 0.5;
/// The first step, from a two-term expansion, in strides: its error is then that of the later ones.
const FIRST_STEP: f64 = 0.4;
/// Where, in first steps, the leading coefficient at a multiple root is read. Nearer in, rounding would show.
const PROBE_RADIUS: f64 = 1.0 / 8.0;
/// A curve that comes within so many first steps of a turning point has run into it, as far as `W` can tell.
const BLOCKED: f64 = 1e-4;
/// Far from all turning points, the distance that counts for a step, in units of the field's scale.
const LONGEST_STEP: f64 = 0.7;
/// The length, in distances to the nearest turning point, at which a curve is given up. Passing each of
/// the 128 pairs of the highest harmonic takes about ten.
const LONGEST_CURVE: f64 = 1500.0;

/// Where `ε` is this large, its powers are about to overflow. A curve that gets there counts as
/// escaping: if it did come back, its `β` would be as large.
const REMOTE: f64 = 1e40;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum End {
    /// It meets the real axis at its last point, where `|W|` is `action`.
    Crossing { action: f64 },
    /// It runs off to infinity.
    Escapes,
    /// It runs into another turning point.
    Blocked,
    /// It was given up.
    Lost,
}

pub(crate) struct Curve {
    /// From the turning point on.
    pub(crate) points: Vec<Complex64>,
    pub(crate) end: End,
}

/// How curves are followed.
#[derive(Clone, Copy)]
pub(crate) struct Tracer<'a> {
    pub(crate) field: &'a Field,
    pub(crate) points: &'a TurningPoints,
    /// The step, in distances to the nearest turning point. The error of `W` goes as its fourth power.
    pub(crate) stride: f64,
    /// `arg ħ`. Unless it is zero, curves go on through the real axis.
    pub(crate) hbar_phase: f64,
    /// How far below the deepest turning point a descending curve is followed.
    pub(crate) margin: f64,
}

/// A point of a curve with `ε`, `ε'` and `W` there.
#[derive(Clone, Copy)]
struct CurvePoint {
    s: Complex64,
    gap: Complex64,
    slope: Complex64,
    action: Complex64,
}

impl<'a> Tracer<'a> {
    /// Coarse steps, which are enough to tell where each curve ends.
    pub(crate) fn coarse(field: &'a Field, points: &'a TurningPoints) -> Self {
        let margin = MARGIN + MARGIN * (field.square.len() as f64).ln();
        Tracer {
            field,
            points,
            stride: COARSE_STRIDE,
            hbar_phase: 0.0,
            margin,
        }
    }

    /// All the curves from root `index`, each traced when it is asked for. Those that start upwards come first.
    pub(crate) fn curves<'w>(
        self,
        index: usize,
        work: &'w mut Work,
    ) -> impl Iterator<Item = Curve> + use<'a, 'w> {
        let (own, isolation) = (self.points.roots[index], self.points.isolation(index));
        let radius = FIRST_STEP * self.stride * isolation;
        let leading = match own.multiplicity {
            1 => self.field.square_at(own.position)[1],
            _ => self.field.square_at(own.position + radius * PROBE_RADIUS)[0],
        };
        let count = own.multiplicity + 2;
        let first = (PI - leading.arg()) / count as f64;
        let mut angles: Vec<f64> = (0..count)
            .map(|j| first + TAU * j as f64 / count as f64)
            .collect();
        angles.sort_by(|a, b| b.sin().total_cmp(&a.sin()));
        angles.into_iter().map(move |angle| {
            let offset =
                Complex64::from_polar(radius, angle + 2.0 * self.hbar_phase / count as f64);
            let curve = self.follow(own.position, offset, own.multiplicity as f64 / 2.0);
            work.probes += curve.points.len() as u64;
            curve
        })
    }

    fn gap_at(&self, s: Complex64, near: Complex64, turn: Complex64) -> (Complex64, Complex64) {
        let [square, slope] = self.field.square_at(s);
        let gap = root(square) * turn;
        let gap = gap * sheet(gap, near);
        (gap, gap * slope / (2.0 * square))
    }

    /// Moves to `s`, adding to `W` by Hermite's rule.
    fn advance(&self, from: CurvePoint, s: Complex64, turn: Complex64) -> CurvePoint {
        let step = s - from.s;
        let (gap, slope) = self.gap_at(s, from.gap + from.slope * step, turn);
        let action =
            from.action + step * ((from.gap + gap) / 2.0 + step * (from.slope - slope) / 12.0);
        CurvePoint {
            s,
            gap,
            slope,
            action,
        }
    }

    /// Follows the curve that leaves `origin`, where `ε` vanishes to the power `power`, by `offset`.
    fn follow(&self, origin: Complex64, offset: Complex64, power: f64) -> Curve {
        let turn = Complex64::cis(-self.hbar_phase);
        let (gap, slope) = self.gap_at(origin + offset, Complex64::I * offset.conj(), turn);
        // ε = A x^p (1 + cx) integrates to εx/(p + 1) · (1 − cx/(p + 2)).
        let action =
            gap * offset / (power + 1.0) * (1.0 - (offset * slope / gap - power) / (power + 2.0));
        let mut here = CurvePoint {
            s: origin + offset,
            gap,
            slope,
            action,
        };
        let depth = self
            .points
            .roots
            .iter()
            .fold(0.0, |depth, root| (-root.position.im).max(depth))
            + self.margin;
        let mut points = Vec::with_capacity(32);
        points.extend([origin, here.s].into_iter().filter(|s| s.is_finite()));
        let end = loop {
            if !here.gap.is_finite() || here.gap.l1_norm() > REMOTE {
                break End::Escapes;
            }
            let clearance = self.points.clearance(here.s);
            if clearance < BLOCKED * modulus(offset) {
                break End::Blocked;
            }
            // Aim at the curve itself, so that errors do not pile up.
            let rise =
                self.stride * clearance.min(LONGEST_STEP * self.points.scale) * modulus(here.gap);
            let inverse = here.gap.inv();
            let step =
                Complex64::new((-here.action.re).max(-rise / 2.0).min(rise / 2.0), rise) * inverse;
            let step = step - here.slope * step * step * inverse / 2.0;
            if !step.is_finite() || points.len() as f64 > LONGEST_CURVE / self.stride {
                break End::Lost;
            }
            if self.hbar_phase == 0.0 && here.s.im + step.im >= 0.0 {
                here = self.advance(
                    here,
                    (here.s.re - here.s.im * step.re / step.im).into(),
                    turn,
                );
                points.push((here.s.re - here.action.re / here.gap.re).into());
                break End::Crossing {
                    action: here.action.im.abs(),
                };
            }
            here = self.advance(here, here.s + step, turn);
            points.push(here.s);
            if here.s.im.abs() > depth && step.im * here.s.im.signum() > STEEP * modulus(step) {
                break End::Escapes;
            }
        };
        Curve { points, end }
    }
}
