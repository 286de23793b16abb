//! The field at the Gauss nodes of one panel, and the sums of a density over them.

use num_complex::Complex64;

use crate::math::TINY;
use crate::math::ball::ROUNDING;
use crate::math::jets::{Jets, LaneJets, Number, Points};
use crate::math::quadrature::{NODES, TAIL, WEIGHTS};
use crate::math::simd::*;
use crate::methods::wkb::geometry::field::sheet;
use crate::model::drive::Drive;

/// What the Gauss rule makes of a density, on `[−1, 1]`.
#[derive(Clone, Copy, Default)]
pub(super) struct Moments {
    pub(super) integral: Complex64,
    /// The sizes of the last two Legendre coefficients.
    pub(super) tail: f64,
    /// `∫|ρ|`.
    pub(super) size: f64,
}

#[inline(always)]
fn total<S: Simd>(lanes: Lanes<S>) -> f64 {
    let t = lanes.to_array();
    ((t[0] + t[4]) + (t[2] + t[6])) + ((t[1] + t[5]) + (t[3] + t[7]))
}

#[inline(always)]
fn size<S: Simd>(value: impl Number<S>) -> Lanes<S> {
    let (re, im) = value.parts();
    re.abs() + im.abs()
}

#[inline(always)]
fn norm_squared<S: Simd>(value: impl Number<S>) -> Lanes<S> {
    let (re, im) = value.parts();
    re.mul_add(re, im * im)
}

#[inline(always)]
fn dot<S: Simd, N: Number<S>>(a: [N; 3], b: [N; 3]) -> N {
    (a[0].times(b[0]).plus_product(a[1], b[1])).plus_product(a[2], b[2])
}

impl Moments {
    /// Of the values at the first and at the last eight nodes.
    #[inline(always)]
    pub(super) fn of<S: Simd, N: Number<S>>(simd: S, [early, late]: [N; 2]) -> Moments {
        let mut sums = [Complex64::ZERO; 3];
        for (sum, table) in sums.iter_mut().zip([&WEIGHTS, &TAIL[0], &TAIL[1]]) {
            let (first, last) = table.split_at(LANES);
            let early = early.scaled(Lanes::from_slice(simd, first));
            let (re, im) = early
                .plus_scaled(Lanes::from_slice(simd, last), late)
                .parts();
            *sum = Complex64::new(total(re), total(im));
        }
        let (first, last) = WEIGHTS.split_at(LANES);
        Moments {
            integral: sums[0],
            tail: sums[1].l1_norm() + sums[2].l1_norm(),
            size: total(
                size(early) * Lanes::from_slice(simd, first)
                    + size(late) * Lanes::from_slice(simd, last),
            ),
        }
    }
}

/// The field at eight nodes, on the sheet that the path has reached.
#[derive(Clone, Copy, Default)]
pub(super) struct Nodes<P> {
    pub(super) points: P,
    /// `cos s` and `sin s`.
    pub(super) wave: [P; 2],
    pub(super) gap: P,
    pub(super) inverse_gap: P,
    /// `f` and `f'`, in the user's units.
    field: [[P; 3]; 2],
}

/// What the field does on a panel.
pub(super) struct Survey {
    /// `e` in the middle, which is the axis of the panel's gauge.
    pub(super) axis: [Complex64; 3],
    /// Of `ε`, and of `ρ_1` in that gauge.
    pub(super) moments: [Moments; 2],
    /// The least `|ε|²`, the largest `|e|²`, and the largest `|axis·e − 1|²`.
    pub(super) least_gap: f64,
    pub(super) stretch: f64,
    pub(super) turn: f64,
    /// How much larger the terms of `f × f'` are than their sum.
    pub(super) cancellation: f64,
}

impl<P: Points> Nodes<P> {
    /// Fills in both blocks of the panel `centre ± half`. `near` is `ε` just before it.
    pub(super) fn survey(
        nodes: &mut [Nodes<P>; 2],
        jets: &mut LaneJets<P>,
        drive: &Drive,
        (centre, half): (Complex64, Complex64),
        near: Complex64,
    ) -> Survey {
        let field = drive
            .polynomials()
            .expect("a drive with contours is a polynomial");
        for (nodes, places) in nodes.iter_mut().zip(NODES.as_chunks::<LANES>().0) {
            nodes.points = P::from_lanes(|lane| centre + half * places[lane]);
            jets.start(nodes.points, 1);
            for (axis, component) in field.into_iter().enumerate() {
                let jet = jets.fourier(component);
                let terms = jets.terms(jet);
                nodes.field[0][axis] = terms[0];
                nodes.field[1][axis] = terms.get(1).copied().unwrap_or_default();
            }
            nodes.wave = jets.first_wave();
        }
        vectorised!(jets.level, simd => Nodes::measure(simd, nodes, drive.unit.recip(), near))
    }

    #[inline(always)]
    fn vector<S: Simd>(simd: S, [x, y, z]: &[P; 3], scale: f64) -> [P::In<S>; 3] {
        let scale = Lanes::splat(simd, scale);
        [
            x.read(simd).scaled(scale),
            y.read(simd).scaled(scale),
            z.read(simd).scaled(scale),
        ]
    }

    /// Fills in `ε` and `1/ε`, continued from `near`.
    #[inline(always)]
    fn continue_gap<S: Simd>(&mut self, simd: S, scale: f64, mut near: Complex64) {
        let f = Self::vector(simd, &self.field[0], scale);
        let (principal, mut signs) = (P::write(dot(f, f).root()), Block::ZERO);
        for (lane, sign) in signs.0.iter_mut().enumerate() {
            *sign = sheet(principal.lane(lane), near);
            near = principal.lane(lane) * *sign;
        }
        let gap = principal.read(simd).scaled(signs.load(simd));
        (self.gap, self.inverse_gap) = (P::write(gap), P::write(gap.inverse()));
    }

    #[inline(always)]
    fn measure<S: Simd>(simd: S, nodes: &mut [Nodes<P>; 2], scale: f64, near: Complex64) -> Survey {
        let [early, late] = nodes;
        early.continue_gap(simd, scale, near);
        late.continue_gap(simd, scale, early.gap.lane(LANES - 1));
        let (zero, one) = (Lanes::splat(simd, 0.0), Lanes::splat(simd, 1.0));
        let gaps = [early.gap.read(simd), late.gap.read(simd)];
        let (mut axis, mut axis_lanes, mut geometric) = ([Complex64::ZERO; 3], [gaps[0]; 3], gaps);
        for (x, component) in early.field[0].iter().enumerate() {
            axis[x] = component.lane(LANES - 1) * scale * early.inverse_gap.lane(LANES - 1);
            axis_lanes[x] = P::from_lanes(|_| axis[x]).read(simd);
        }
        let [mut stretch, mut turn, mut terms, mut sums] = [one, zero, zero, zero];
        for (nodes, density) in nodes.iter().zip(&mut geometric) {
            let r = nodes.inverse_gap.read(simd);
            let (f, slope) = (
                Self::vector(simd, &nodes.field[0], scale),
                Self::vector(simd, &nodes.field[1], scale),
            );
            let (mut cross, mut length) = (f, zero);
            for (x, y, z) in [(0, 1, 2), (1, 2, 0), (2, 0, 1)] {
                let (forward, backward) = (f[y].times(slope[z]), f[z].times(slope[y]));
                cross[x] = forward.plus_scaled(-one, backward);
                terms += size(forward) + size(backward);
                sums += size(cross[x]);
                length += norm_squared(f[x]);
            }
            let aligned = dot(axis_lanes, f).times(r);
            stretch = stretch.max(length * norm_squared(r));
            turn = turn.max(norm_squared(aligned.plus(Number::real(-one))));
            // ρ_1 = axis·(e × e')/2(1 + axis·e).
            let denominator = aligned.plus(Number::real(one)).scaled(one + one);
            *density = dot(axis_lanes, cross)
                .times(r.times(r))
                .times(denominator.inverse());
        }
        let least_gap = norm_squared(gaps[0]).min(norm_squared(gaps[1]));
        Survey {
            axis,
            moments: [Moments::of(simd, gaps), Moments::of(simd, geometric)],
            least_gap: least_gap.to_array().into_iter().fold(f64::MAX, f64::min),
            stretch: stretch.to_array().into_iter().fold(1.0, f64::max),
            turn: turn.to_array().into_iter().fold(0.0, f64::max),
            cancellation: total(terms) / (total(sums) + ROUNDING * total(terms) + TINY),
        }
    }
}
