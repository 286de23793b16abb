//! A series `Σ c_k h^(k−1)` whose coefficients carry their noise.

use std::f64::consts::TAU;

use crate::math::ball::sum_error;
use crate::model::program::MAX_ORDER;

/// One more than the densities need: the term `h^K` of a frame has `k = K + 1`.
pub(crate) const TERMS: usize = MAX_ORDER + 2;

/// `|B_2j| / 2j(2j − 1)`, the coefficients of Stirling's series.
pub(crate) const STIRLING: [f64; 12] = [
    1.0 / 12.0,
    1.0 / 360.0,
    1.0 / 1260.0,
    1.0 / 1680.0,
    1.0 / 1188.0,
    691.0 / 360_360.0,
    1.0 / 156.0,
    3617.0 / 122_400.0,
    43867.0 / 244_188.0,
    174_611.0 / 125_400.0,
    77683.0 / 5796.0,
    236_364_091.0 / 1_506_960.0,
];

#[derive(Clone, Copy, Debug)]
pub(crate) struct Series {
    pub(crate) order: usize,
    pub(crate) value: [f64; TERMS],
    /// A bound on the error of each coefficient.
    pub(crate) noise: [f64; TERMS],
}

impl Series {
    pub(crate) fn zero(order: usize) -> Series {
        Series {
            order,
            value: [0.0; TERMS],
            noise: [0.0; TERMS],
        }
    }

    /// Adds `weight · other`.
    pub(crate) fn add(&mut self, weight: f64, other: &Series) {
        // The noise of the higher orders is far above the rounding of a sum.
        self.noise[0] += sum_error(self.value[0], weight * other.value[0]).abs();
        for k in 0..=self.order {
            self.value[k] += weight * other.value[k];
            self.noise[k] += weight.abs() * other.noise[k];
        }
    }

    /// The asymptotic series of the Stokes phase, `Σ_j STIRLING[j] δ^(−2j−1)`, where `δ = self/2π`.
    pub(crate) fn stokes_phase(&self) -> Series {
        let order = self.order;
        // 1/δ as a power series in h. A term h^m of the result has k = m + 1.
        let mut inverse = [0.0; TERMS];
        inverse[1] = TAU / self.value[0];
        for m in 2..order {
            inverse[m] =
                -(1..m).map(|j| self.value[j] * inverse[m - j]).sum::<f64>() / self.value[0];
        }
        let times = |a: &[f64; TERMS], b: &[f64; TERMS]| -> [f64; TERMS] {
            std::array::from_fn(|m| {
                if m <= order {
                    (0..=m).map(|j| a[j] * b[m - j]).sum()
                } else {
                    0.0
                }
            })
        };
        let (mut phase, mut power, mut slope) = (Series::zero(order), inverse, [0.0; TERMS]);
        for (j, coefficient) in STIRLING.iter().enumerate().take(order / 2) {
            let even = times(&power, &inverse);
            for m in 0..order {
                phase.value[m + 1] += coefficient * power[m];
                slope[m + 1] += coefficient * (2 * j + 1) as f64 * even[m + 1].abs() / TAU;
            }
            power = times(&even, &inverse);
        }
        phase.noise = times(&slope, &self.noise);
        phase
    }
}
