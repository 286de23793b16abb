//! The turning points of eight parameter sets, and a lower bound on the exponent of each.
//!
//! In `w = e^(−is)`, `f·f = Σ c_n w^(−n)` for `|n| ≤ m`. Its `m` roots inside the unit circle are the turning
//! points of the lower half plane, and `1/w̄` are their mirror images.

use std::f64::consts::TAU;

use super::harmonics::Harmonics;
use crate::math::TINY;
use crate::math::jets::{ComplexBlock, ComplexLanes, Number, Points};
use crate::math::simd::*;

/// A leading coefficient below this share of `c_0` is dropped, or if other lanes need it, raised to it. That
/// adds only roots too deep to matter, and is also the error allowed for in `f·f`.
const FAINT: f64 = 1e-13;
/// Roots only place the contours, which keep well away from them. So the iteration stops once every step is
/// below this share of the root's distance from the circle and from the origin.
const ACCURACY: f64 = 0.01;
/// Simple roots take about six iterations, and each decade between their radii adds two.
const MAX_ITERATIONS: usize = 48;
/// The first guesses keep inside this radius, clear of their mirror images, and off the axes of symmetry.
const OUTERMOST_GUESS: f64 = 0.7;
const FIRST_ANGLE: f64 = 0.7;
/// The nodes of the midpoint rule for the bound on `β`. It has no error for a Landau–Zener crossing beyond
/// 1%, but the integrand has a kink at each other root, so only this share of the result is trusted.
const BOUND_NODES: usize = 5;
const TRUSTED: f64 = 0.85;

/// One turning point of each set: `s = time − i depth`.
#[derive(Clone, Copy, Default)]
pub(super) struct TurningPoint {
    pub(super) time: Block,
    pub(super) depth: Block,
    /// A lower bound on the leading coefficient of `β`, were the point active.
    pub(super) exponent: Block,
}

#[derive(Default)]
pub(super) struct Roots {
    /// `c_n` for `n ≥ 0`.
    square: Vec<ComplexBlock>,
    roots: Vec<ComplexBlock>,
    /// For one root, its distance from each root, and `|w|` times that from each mirror image.
    distances: Vec<[Block; 2]>,
    radii: Vec<Block>,
    pub(super) points: Vec<TurningPoint>,
    /// 1 where the roots were found, else 0.
    pub(super) found: Block,
}

#[inline(always)]
fn norm<S: Simd>(z: ComplexLanes<S>) -> Lanes<S> {
    z.re.mul_add(z.re, z.im * z.im)
}

#[inline(always)]
fn conjugate<S: Simd>(z: ComplexLanes<S>) -> ComplexLanes<S> {
    ComplexLanes {
        re: z.re,
        im: -z.im,
    }
}

#[inline(always)]
fn difference<S: Simd>(a: ComplexLanes<S>, b: ComplexLanes<S>) -> ComplexLanes<S> {
    ComplexLanes {
        re: a.re - b.re,
        im: a.im - b.im,
    }
}

impl Roots {
    /// Returns the number of iterations.
    pub(super) fn find(
        &mut self,
        level: Level,
        harmonics: &Harmonics,
        amplitudes: &[Block],
    ) -> usize {
        vectorised!(level, simd => {
            self.expand(simd, harmonics, amplitudes);
            let iterations = self.iterate(simd);
            self.bound_exponents(simd);
            iterations
        })
    }

    /// Multiplies out `f·f`.
    #[inline(always)]
    fn expand<S: Simd>(&mut self, simd: S, harmonics: &Harmonics, amplitudes: &[Block]) {
        self.square.clear();
        self.square
            .resize(2 * harmonics.degree + 1, ComplexBlock::default());
        let mut mean_square = Lanes::splat(simd, 0.0);
        for &slot in harmonics.means.iter().flatten() {
            mean_square += amplitudes[slot].load(simd) * amplitudes[slot].load(simd);
        }
        self.square[0] = ComplexBlock::write(Number::real(mean_square));
        for term in &harmonics.terms {
            // Twice the amplitude of e^(ins).
            let own = ComplexLanes {
                re: amplitudes[term.slot].load(simd),
                im: -amplitudes[term.slot + 1].load(simd),
            };
            if let Some(slot) = harmonics.means[term.axis] {
                self.add(term.n, own.scaled(amplitudes[slot].load(simd)));
            }
            let quarter = own.scaled(Lanes::splat(simd, 0.25));
            for other in &harmonics.terms {
                if other.axis == term.axis {
                    let wave = ComplexLanes {
                        re: amplitudes[other.slot].load(simd),
                        im: -amplitudes[other.slot + 1].load(simd),
                    };
                    self.add(term.n + other.n, quarter.times(wave));
                    if term.n >= other.n {
                        self.add(
                            term.n - other.n,
                            quarter.plus(quarter).times(conjugate(wave)),
                        );
                    }
                }
            }
        }
        let faint = self.square[0].read(simd).re * FAINT;
        while let [_, .., leading] = &mut self.square[..] {
            let value = leading.read(simd);
            let is_faint = norm(value).simd_le(faint * faint);
            if !is_faint.all_true() {
                *leading = ComplexBlock::write(ComplexLanes {
                    re: is_faint.select(faint, value.re),
                    im: value.im,
                });
                break;
            }
            self.square.pop();
        }
    }

    #[inline(always)]
    fn add<S: Simd>(&mut self, n: usize, term: ComplexLanes<S>) {
        self.square[n] = ComplexBlock::write(self.square[n].read(term.re.simd).plus(term));
    }

    /// Aberth's iteration, with the mirror images among the other roots.
    #[inline(always)]
    fn iterate<S: Simd>(&mut self, simd: S) -> usize {
        let (count, one) = (self.square.len() - 1, Lanes::splat(simd, 1.0));
        let mean = self.square[0].read(simd).re;
        // The product of the roots is about c_m/c_0.
        let product = (norm(self.square[count].read(simd)) / (mean * mean)).max(TINY);
        let radius = math::exp_and_expm1(math::ln(product) * (0.5 / count.max(1) as f64))
            .0
            .min(OUTERMOST_GUESS);
        self.roots.clear();
        for index in 0..count {
            let (sin, cos) = (FIRST_ANGLE + TAU * index as f64 / count as f64).sin_cos();
            self.roots.push(ComplexBlock::write(ComplexLanes {
                re: radius * cos,
                im: radius * sin,
            }));
        }
        let noise = mean * (FAINT * (2 * count + 1) as f64);
        for iteration in 1..=MAX_ITERATIONS {
            let mut settled = one.simd_eq(one);
            let mut sharp = settled;
            for index in 0..count {
                let w = self.roots[index].read(simd);
                let (mut value, mut slope) = (
                    conjugate(self.square[count].read(simd)),
                    Number::real(one * 0.0),
                );
                for power in (0..2 * count).rev() {
                    let c = self.square[power.abs_diff(count)].read(simd);
                    slope = value.plus_product(slope, w);
                    value = if power > count { conjugate(c) } else { c }.plus_product(value, w);
                }
                let mut repulsion: ComplexLanes<S> = Number::real(one * 0.0);
                for (other, root) in self.roots.iter().enumerate() {
                    let (root, image) = (root.read(simd), conjugate(root.read(simd)));
                    repulsion = repulsion.plus_product(
                        image,
                        difference(w.times(image), Number::real(one)).inverse(),
                    );
                    if other != index {
                        repulsion = repulsion.plus(difference(w, root).inverse());
                    }
                }
                let step = value.times(difference(slope, value.times(repulsion)).inverse());
                let next = difference(w, step);
                let size = norm(next);
                // A root that has left the circle is the image of one inside.
                self.roots[index] = ComplexBlock::write(next.scaled((one / size).min(1.0)));
                let (room, steepness) = ((one - size) * (0.5 * ACCURACY), norm(slope));
                let allowed = room * room * size;
                settled = settled
                    & norm(step).simd_le(allowed)
                    & norm(value).simd_le(allowed * steepness);
                sharp &= size.simd_lt(0.5) | (noise * noise).simd_le(room * room * steepness);
            }
            self.found = Block::store((settled & sharp).select(one, one * 0.0));
            if settled.all_true() {
                return iteration;
            }
        }
        MAX_ITERATIONS
    }

    /// A Stokes curve from a root to the real axis has the length `β/4` in the metric `|ε ds|`, and meets
    /// each circle round the root. So `β/4` is at least the integral over their radii of the least `|ε/w|`,
    /// which the distances to the other roots bound.
    #[inline(always)]
    fn bound_exponents<S: Simd>(&mut self, simd: S) {
        let one = Lanes::splat(simd, 1.0);
        let mut factor = norm(self.square[self.roots.len()].read(simd)).sqrt();
        self.radii.clear();
        self.points.clear();
        for root in &self.roots {
            let radius = norm(root.read(simd)).max(TINY).sqrt();
            self.radii.push(Block::store(radius));
            factor /= radius;
        }
        for (root, radius) in self.roots.iter().zip(&self.radii) {
            let (w, radius) = (root.read(simd), radius.load(simd));
            self.distances.clear();
            for other in &self.roots {
                let other = other.read(simd);
                let from_image = difference(w.times(conjugate(other)), Number::real(one));
                self.distances.push([
                    Block::store(norm(difference(w, other)).sqrt()),
                    Block::store(norm(from_image).sqrt()),
                ]);
            }
            let mut action = one * 0.0;
            for node in 0..BOUND_NODES {
                // r = R y², which takes away the root at r = 0.
                let y = (node as f64 + 0.5) / BOUND_NODES as f64;
                let r = (one - radius) * (y * y);
                let (inverse, mut least) = (one / (radius + r), factor);
                for ([near, far], other) in self.distances.iter().zip(&self.radii) {
                    least *= (near.load(simd) - r).abs()
                        * (far.load(simd) - r * other.load(simd))
                        * inverse;
                }
                action += least.abs().sqrt() * inverse * (2.0 * y / BOUND_NODES as f64);
            }
            self.points.push(TurningPoint {
                time: Block::store(-math::atan2(w.im, w.re)),
                depth: Block::store(-math::ln(radius)),
                exponent: Block::store(action * (one - radius) * (4.0 * TRUSTED)),
            });
        }
    }
}
