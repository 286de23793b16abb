//! The local (superadiabatic) series at a block of points.

mod planar;

pub(crate) use self::planar::Planar;
use crate::math::jets::{Jet, LaneJets, Number, Points};
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::model::drive::Drive;
use crate::model::program::{LocalOrder, MAX_ORDER};

/// The densities `ρ_k` and the Bloch vectors `n_k`, for `k` up to `order`. Off the real axis they
/// are on the principal sheet of `ε`; all change sign with it.
pub(crate) struct Local<'a, P> {
    jets: &'a LaneJets<P>,
    orders: [LocalOrder; MAX_ORDER + 1],
    order: usize,
}

impl<'a, P: Points> Local<'a, P> {
    /// From the model's generated code.
    #[inline(always)]
    pub(crate) fn at(jets: &'a mut LaneJets<P>, drive: &Drive, points: P, order: usize) -> Self {
        jets.start(points, order);
        let field = drive.field(jets);
        let mut orders = [LocalOrder::ZERO; MAX_ORDER + 1];
        drive.program.densities(jets, field, &mut orders[..=order]);
        Local {
            jets,
            orders,
            order,
        }
    }

    /// `ρ_k`; `ρ_0` is `ε`.
    #[inline(always)]
    pub(crate) fn density(&self, k: usize) -> &'a P {
        self.jets.value_of(self.orders[k].density)
    }

    /// `n_k`; `n_0` is `e`.
    #[inline(always)]
    pub(crate) fn bloch(&self, k: usize) -> [&'a P; 3] {
        let [x, y, z] = self.orders[k].bloch;
        [
            self.jets.value_of(x),
            self.jets.value_of(y),
            self.jets.value_of(z),
        ]
    }
}

/// For each even order its density, the two parts of its Bloch vector, and the one part of the odd order after it.
const PLANAR_PARTS: usize = 4;

/// Fills `out` from the terms of the two components of a field, which are yet to be multiplied by `scale`.
fn fill_planar<const TERMS: usize>(
    level: Level,
    (field, scale): ([&[Block]; 2], f64),
    out: &mut [Block],
) {
    vectorised!(level, simd => {
        let mut jets = [[Lanes::splat(simd, 0.0); TERMS]; 2];
        for (jet, terms) in jets.iter_mut().zip(field) {
            jet[0] = terms[0].load(simd) * scale;
            // A steady jet has only its value.
            if terms.len() > 1 {
                for (term, stored) in jet.iter_mut().zip(&terms[..TERMS]) {
                    *term = stored.load(simd) * scale;
                }
            }
        }
        let [x, y] = &jets;
        let gap = x[0].mul_add(x[0], y[0] * y[0]).sqrt();
        let series = Planar::new(simd, ([x, y], [field[0].len() == 1, field[1].len() == 1]), gap.inverse());
        let out = &mut out.as_chunks_mut::<PLANAR_PARTS>().0[..TERMS.div_ceil(2)];
        for (half, [density, first, second, normal]) in out.iter_mut().enumerate() {
            let k = 2 * half;
            let [x, y] = series.in_plane(simd, k);
            (*first, *second) = (Block::store(x), Block::store(y));
            *density = Block::store(if k == 0 { gap } else { gap * series.along[k] * (1.0 / (1.0 - k as f64)) });
            if k + 1 < TERMS {
                *normal = Block::store(series.across[k + 1]);
            }
        }
    })
}

impl<'a> Local<'a, Block> {
    /// The same at real points, by the unrolled series where there is one.
    #[inline(always)]
    pub(crate) fn on_axis(
        jets: &'a mut LaneJets<Block>,
        drive: &Drive,
        points: Block,
        order: usize,
    ) -> Self {
        let fill = match order {
            _ if !drive.is_planar() => return Local::at(jets, drive, points, order),
            4 => fill_planar::<5>,
            6 => fill_planar::<7>,
            8 => fill_planar::<9>,
            10 => fill_planar::<11>,
            _ => return Local::at(jets, drive, points, order),
        };
        jets.start(points, order);
        let (field, level, scale) = (drive.unscaled_field(jets), jets.level, drive.unit.recip());
        // A field along one axis does not turn, and may pass through zero.
        let (normal, x, y) = match field.map(|jet| jet == Jet::ZERO) {
            [true, false, false] => (0, 1, 2),
            [false, true, false] => (1, 2, 0),
            [false, false, true] => (2, 0, 1),
            _ => return Local::at(jets, drive, points, order),
        };
        let count = PLANAR_PARTS * (order / 2 + 1);
        let all = jets.values([field[x], field[y]], count, |field, out| {
            fill(level, (field, scale), out)
        });
        let mut local = Local {
            jets,
            orders: [LocalOrder::ZERO; MAX_ORDER + 1],
            order,
        };
        for (k, own) in local.orders[..=order].iter_mut().enumerate() {
            let part = |index: usize| all.term(k / 2 * PLANAR_PARTS + index);
            match k % 2 {
                0 => (own.density, own.bloch[x], own.bloch[y]) = (part(0), part(1), part(2)),
                _ => own.bloch[normal] = part(3),
            }
        }
        local
    }

    pub(crate) fn bloch_in(&self, k: usize, lane: usize) -> [f64; 3] {
        self.bloch(k).map(|component| component.0[lane])
    }

    #[inline(always)]
    pub(crate) fn bloch_lanes<S: Simd>(&self, simd: S, k: usize) -> [Lanes<S>; 3] {
        let [x, y, z] = self.bloch(k);
        [x.load(simd), y.load(simd), z.load(simd)]
    }

    /// The series `G = Σ G_k h^k` that carries an eigenbasis `W` to the superadiabatic one, `G W`, by
    /// parallel transport in `h`: `G_k = −(1/2k) Σ_j j n_j G_(k−j) e`.
    #[inline(always)]
    pub(crate) fn dressing<S: Simd>(&self, simd: S, series: &mut Vec<Quaternion<Block>>) {
        let zero = Lanes::splat(simd, 0.0);
        series.clear();
        series.push(Quaternion([
            Block::splat(1.0),
            Block::ZERO,
            Block::ZERO,
            Block::ZERO,
        ]));
        for k in 1..=self.order {
            let mut sum = [zero; 4];
            for j in (1..=k).rev() {
                let ([_, a, b, c], [w, x, y, z]) =
                    (self.pure(simd, j, j as f64).0, series[k - j].load(simd).0);
                sum = [
                    (-a).mul_add(x, (-b).mul_add(y, (-c).mul_add(z, sum[0]))),
                    a.mul_add(w, b.mul_add(z, (-c).mul_add(y, sum[1]))),
                    b.mul_add(w, c.mul_add(x, (-a).mul_add(z, sum[2]))),
                    c.mul_add(w, a.mul_add(y, (-b).mul_add(x, sum[3]))),
                ];
            }
            series.push(Quaternion::store(
                Quaternion(sum) * self.pure(simd, 0, -0.5 / k as f64),
            ));
        }
    }

    /// `weight · n_k` as a quaternion.
    #[inline(always)]
    fn pure<S: Simd>(&self, simd: S, k: usize, weight: f64) -> Quaternion<Lanes<S>> {
        let [x, y, z] = self.bloch_lanes(simd, k);
        Quaternion([Lanes::splat(simd, 0.0), x * weight, y * weight, z * weight])
    }
}
