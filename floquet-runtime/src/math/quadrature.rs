//! The 16-point Gauss–Legendre rule on `[−1, 1]`, which fills two blocks, and its error.

use crate::math::simd::LANES;

pub(crate) const COUNT: usize = 2 * LANES;

/// Correctly rounded, since an error of the weights is an error of a phase of up to 1e14.
const RIGHT_HALF: [(f64, f64); LANES] = [
    (0.09501250983763744, 0.1894506104550685),
    (0.2816035507792589, 0.18260341504492358),
    (0.45801677765722737, 0.16915651939500254),
    (0.6178762444026438, 0.14959598881657674),
    (0.755404408355003, 0.12462897125553388),
    (0.8656312023878318, 0.09515851168249279),
    (0.9445750230732326, 0.062253523938647894),
    (0.9894009349916499, 0.027152459411754096),
];

pub(crate) const NODES: [f64; COUNT] = {
    let mut nodes = [0.0; COUNT];
    let mut i = 0;
    while i < LANES {
        (nodes[LANES - 1 - i], nodes[LANES + i]) = (-RIGHT_HALF[i].0, RIGHT_HALF[i].0);
        i += 1;
    }
    nodes
};

pub(crate) const WEIGHTS: [f64; COUNT] = legendre_weights(0, 1.0);

/// The weights that give the last two Legendre coefficients of the interpolant.
pub(crate) const TAIL: [[f64; COUNT]; 2] = [legendre_weights(14, 14.5), legendre_weights(15, 15.5)];

/// `factor · w_i P_degree(x_i)`.
const fn legendre_weights(degree: usize, factor: f64) -> [f64; COUNT] {
    let mut weights = [0.0; COUNT];
    let mut i = 0;
    while i < COUNT {
        let (mut previous, mut value, mut n) = (0.0, 1.0, 0.0);
        while n < degree as f64 {
            (previous, value) = (
                value,
                ((2.0 * n + 1.0) * NODES[i] * value - n * previous) / (n + 1.0),
            );
            n += 1.0;
        }
        weights[i] =
            factor * value * RIGHT_HALF[if i < LANES { LANES - 1 - i } else { i - LANES }].1;
        i += 1;
    }
    weights
}

/// The rule's error over the size of the Legendre coefficients 14 and 15, for an integrand with a
/// simple pole `distance` half-widths from the centre: `ρ⁻¹⁶`, `ρ` being the Bernstein radius.
pub(crate) fn decay(distance: f64) -> f64 {
    let z = distance.max(1.0);
    (z + (z * z - 1.0).sqrt()).powi(-16)
}

/// What a pole of order `pole` multiplies [`decay`] by: the coefficients grow as `C(m + p − 1, m)`.
pub(crate) const fn growth(pole: usize) -> f64 {
    let (mut factor, mut p) = (1.0, 1);
    while p < pole {
        factor *= (32 + p) as f64 / (15 + p) as f64;
        p += 1;
    }
    factor
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A compensated sum, whose own rounding does not hide that of the weights.
    fn apply(weights: [f64; COUNT], f: impl Fn(f64) -> f64) -> f64 {
        let (mut sum, mut lost) = (0.0, 0.0);
        for (x, w) in NODES.into_iter().zip(weights) {
            let term = w * f(x) + lost;
            (sum, lost) = (sum + term, term - ((sum + term) - sum));
        }
        sum + lost
    }

    #[test]
    fn the_rule_is_exact_to_degree_31() {
        for degree in (0..32).step_by(2) {
            let error = apply(WEIGHTS, |x| x.powi(degree)) - 2.0 / f64::from(degree + 1);
            assert!(error.abs() < 4e-16, "degree {degree}: {error}");
        }
    }

    #[test]
    fn the_estimate_covers_the_error_at_a_pole() {
        for (distance, pole) in [(1.2, 2), (1.3, 5), (1.6, 9), (2.0, 17)] {
            let f = |x: f64| (distance - x).powi(-pole);
            let exact = ((distance - 1.0f64).powi(1 - pole) - (distance + 1.0f64).powi(1 - pole))
                / f64::from(pole - 1);
            let tail = apply(TAIL[0], f).abs() + apply(TAIL[1], f).abs();
            assert!(
                (apply(WEIGHTS, f) - exact).abs() < tail * decay(distance) * growth(pole as usize)
            );
        }
    }
}
