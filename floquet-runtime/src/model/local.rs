//! The local (superadiabatic) series at a block of points, from the model's generated code.

use crate::math::jets::{LaneJets, Points};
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

impl Local<'_, Block> {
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
            let mut sum = Quaternion([zero; 4]);
            for j in 1..=k {
                sum = sum + self.pure(simd, j, j as f64) * series[k - j].load(simd);
            }
            series.push(Quaternion::store(sum * self.pure(simd, 0, -0.5 / k as f64)));
        }
    }

    /// `weight · n_k` as a quaternion.
    #[inline(always)]
    fn pure<S: Simd>(&self, simd: S, k: usize, weight: f64) -> Quaternion<Lanes<S>> {
        let [x, y, z] = self.bloch_lanes(simd, k);
        Quaternion([Lanes::splat(simd, 0.0), x * weight, y * weight, z * weight])
    }
}
