//! What exact WKB needs to know before any integral: the turning points, which pairs are active, and
//! a base point far from all of them.

mod contour;
pub(crate) mod field;
pub(crate) mod graph;
pub(crate) mod stokes;
mod turning_points;

use std::f64::consts::{PI, TAU};

use self::contour::Contour;
use self::field::{Field, modulus};
use self::stokes::{End, Tracer};
use self::turning_points::{TurningPoints, separation};
use crate::Error;
use crate::Work;
use crate::methods::wkb::not_applicable;
use crate::model::drive::{DECADE, Drive};

/// Finding and tracing the turning points takes seconds at the 1024th harmonic, and leaps serve such
/// drives at any period.
pub(crate) const HIGHEST_HARMONIC: u32 = 64;
/// How many times are tried as the base point, for each harmonic up to a limit. A multiple of 4 and 6, so
/// that the symmetric times are among them.
const BASE_SAMPLES: u32 = 12;
const MOST_SAMPLED_HARMONICS: u32 = 16;
/// A later sample must beat the best by this factor, so that rounding does not choose between equals.
const CLEARLY_BETTER: f64 = 1.001;
/// Two roots are images of each other if this close, in distances to their neighbours. Simple roots are
/// found far more finely.
const SAME_ROOT: f64 = 1e-9;
/// `ln r` is `−β/2`, and a coarsely traced `β` is good to 0.2%.
const TRUSTED_EXPONENT: f64 = 0.499;
/// The logarithm of what the higher orders of `β` may add to `r`. Empirical; the long accuracy run checks it.
pub(super) const LOG_PREFACTOR: f64 = 3.0;

/// A pair of turning points whose Stokes curve meets the real axis.
#[derive(Clone, Debug)]
pub(crate) struct Pair {
    /// Its place in [`TurningPoints::roots`].
    pub(crate) root: usize,
    /// Where the curve meets the axis, in `[base, base + 2π)`.
    pub(crate) crossing: f64,
    /// The leading coefficient of `β`, to a few digits.
    pub(crate) exponent: f64,
    pub(crate) contour: Contour,
    /// The root of the pair half a period away, if this one is its image under a symmetry.
    pub(crate) original: Option<usize>,
}

impl Pair {
    /// Its image half a period away, at `root`, in the period that starts at `base`.
    fn image(&self, root: usize, base: f64) -> Pair {
        let shift = if self.crossing < base + PI { PI } else { -PI };
        Pair {
            root,
            crossing: self.crossing + shift,
            exponent: self.exponent,
            contour: self.contour.clone().shifted(shift),
            original: Some(self.root),
        }
    }
}

#[derive(Debug)]
pub(crate) struct Geometry {
    pub(crate) field: Field,
    pub(crate) points: TurningPoints,
    /// In `(−2π, 0]`, so that the period that starts here holds `s = 0`.
    pub(crate) base: f64,
    /// In time order.
    pub(crate) pairs: Vec<Pair>,
}

/// The field and its turning points, whether or not the levels touch.
pub(crate) fn locate(drive: &Drive, work: &mut Work) -> Result<(Field, TurningPoints), Error> {
    let field = Field::of(drive)
        .ok_or_else(|| not_applicable("the drive is not a trigonometric polynomial"))?;
    if drive.harmonic > HIGHEST_HARMONIC {
        return Err(not_applicable(
            "the drive has harmonics above the 64th, and so too many turning points",
        ));
    }
    if drive.peak == 0.0 {
        return Err(Error::LevelsTouch { phase: 0.0 });
    }
    let points = TurningPoints::of(&field, drive.harmonic, work)
        .ok_or_else(|| not_applicable("the turning points could not be found"))?;
    Ok((field, points))
}

impl Geometry {
    pub(crate) fn of(drive: &Drive, work: &mut Work) -> Result<Geometry, Error> {
        let (field, mut points) = locate(drive, work)?;
        if let Some(&(phase, _)) = points.touching.first() {
            return Err(Error::LevelsTouch { phase });
        }
        // Where f keeps its direction, f·f is a square and nothing happens at its zeros.
        if field.commutes() {
            points.roots.clear();
        }
        let samples = BASE_SAMPLES * drive.harmonic.clamp(1, MOST_SAMPLED_HARMONICS);
        let action = |s: f64| field.square_at(s.into())[0].re.sqrt() * points.clearance(s.into());
        let candidates = (0..samples)
            .map(|n| -TAU * f64::from(n) / f64::from(samples))
            .map(|s| (s, action(s)));
        let base = candidates
            .fold((0.0, 0.0), |best, next| {
                if next.1 > CLEARLY_BETTER * best.1 {
                    next
                } else {
                    best
                }
            })
            .0;

        let isolations: Vec<f64> = (0..points.roots.len())
            .map(|root| points.isolation(root))
            .collect();
        let mut pairs: Vec<Pair> = Vec::new();
        for root in 0..points.roots.len() {
            let is_original = |&other: &usize| {
                let [own, other] = [root, other].map(|index| points.roots[index].position);
                modulus(separation(own + PI, other)) < SAME_ROOT * isolations[root]
            };
            let symmetric = drive.symmetry.half_turn();
            if let Some(original) = symmetric.and_then(|_| (0..root).find(is_original)) {
                let original = pairs.iter().find(|pair| pair.root == original);
                pairs.extend(original.map(|pair| pair.image(root, base)));
                continue;
            }
            // No two curves from one point reach the axis: with it they would bound a polygon that
            // Gauss–Bonnet forbids.
            for curve in Tracer::coarse(&field, &points).curves(root, work) {
                match curve.end {
                    End::Crossing { action } => {
                        let crossing = curve.points[curve.points.len() - 1].re;
                        let shift = -TAU * ((crossing - base) / TAU).floor();
                        let contour = Contour::along(&curve.points, root, &points, &isolations)
                            .shifted(shift);
                        pairs.push(Pair {
                            root,
                            crossing: crossing + shift,
                            exponent: 4.0 * action,
                            contour,
                            original: None,
                        });
                        break;
                    }
                    End::Lost => {
                        return Err(not_applicable(
                            "a Stokes curve could not be followed to its end",
                        ));
                    }
                    End::Escapes | End::Blocked => {}
                }
            }
        }
        pairs.sort_by(|a, b| a.crossing.total_cmp(&b.crossing));
        Ok(Geometry {
            field,
            points,
            base,
            pairs,
        })
    }

    /// A generous bound on `ln r` for a pair, from its leading exponent alone. The geometric order
    /// can add as much as the field grows on the way to the turning point.
    pub(crate) fn log_amplitude(&self, pair: &Pair, x: f64) -> f64 {
        -TRUSTED_EXPONENT * pair.exponent * x - DECADE * pair.contour.centre.im / self.points.scale
            + LOG_PREFACTOR
    }

    /// Whether the pair is a simple turning point and its mirror image, as the connection formula assumes.
    pub(crate) fn is_simple(&self, pair: &Pair) -> bool {
        self.points.roots[pair.root].multiplicity == 1
    }
}
