//! The Landau–Zener Stokes phase `φ_S(δ) = π/4 + δ(ln δ − 1) + arg Γ(1 − iδ)`, modulo 2π.

use std::f64::consts::FRAC_PI_4;

use crate::math::TINY;
use crate::math::simd::*;
use crate::methods::wkb::series::STIRLING;

/// The error of [`stokes_phase`]: a few roundings of its largest terms, which are near 10.
pub(crate) const ERROR: f64 = 5e-15;
/// From here on the asymptotic series is exact to rounding, and Γ is moved here by its recurrence.
const FAR: f64 = 8.0;
/// The terms of Stirling's series that then reach rounding.
const TERMS: usize = 9;

#[inline(always)]
pub(crate) fn stokes_phase<S: Simd>(delta: Lanes<S>) -> Lanes<S> {
    let one = Lanes::splat(delta.simd, 1.0);
    let inverse = one / delta.max(FAR);
    let asymptotic = inverse * math::horner(&STIRLING[..TERMS], inverse * inverse);
    let far = delta.simd_ge(FAR);
    if far.all_true() {
        return asymptotic;
    }
    // Γ(1 − iδ) = Γ(z) / Π_{n<FAR} (n − iδ), with z = FAR − iδ.
    let delta = delta.min(FAR);
    let (mut re, mut im) = (one, -delta);
    for n in 2..FAR as u32 {
        (re, im) = (
            re.mul_add(f64::from(n), im * delta),
            im.mul_sub(f64::from(n), re * delta),
        );
    }
    let square = one / delta.mul_add(delta, FAR * FAR);
    let (w_re, w_im) = (square * FAR, square * delta);
    let (step_re, step_im) = (w_im.mul_sub(w_im, w_re * w_re), w_re * w_im * -2.0);
    let (mut sum_re, mut sum_im) = (one * 0.0, one * 0.0);
    for &coefficient in STIRLING[..TERMS].iter().rev() {
        (sum_re, sum_im) = (
            sum_re.mul_sub(step_re, sum_im.mul_sub(step_im, coefficient)),
            sum_re.mul_add(step_im, sum_im * step_re),
        );
    }
    let stirling =
        sum_re.mul_add(w_im, sum_im * w_re) - math::atan2(delta, one * FAR) * (FAR - 0.5);
    let logarithm = delta * 0.5 * math::ln((delta * delta * square).max(TINY));
    far.select(
        asymptotic,
        logarithm + stirling - math::atan2(im, re) + FRAC_PI_4,
    )
}

/// `dφ_S/dδ = ln δ − Re ψ(1 − iδ)`, to within [`ERROR`].
#[inline(always)]
pub(crate) fn stokes_derivative<S: Simd>(delta: Lanes<S>) -> Lanes<S> {
    // ψ(1 − iδ) = ψ(z) − Σ_{n<FAR} 1/(n − iδ), with z = FAR − iδ.
    let (one, square) = (Lanes::splat(delta.simd, 1.0), delta * delta);
    let norm = one / (square + FAR * FAR);
    let (w_re, w_im) = (norm * FAR, norm * delta);
    let (step_re, step_im) = (w_im.mul_sub(w_im, w_re * w_re), w_re * w_im * -2.0);
    let (mut re, mut im) = (one * 0.0, one * 0.0);
    for (j, coefficient) in STIRLING[..TERMS].iter().enumerate().rev() {
        re += coefficient * (2 * j + 1) as f64;
        (re, im) = (
            re.mul_sub(step_re, im * step_im),
            re.mul_add(step_im, im * step_re),
        );
    }
    let mut sum = (math::ln((square * norm).max(TINY)) + w_re) * 0.5 - re;
    for n in 1..FAR as u32 {
        sum += one * f64::from(n) / (square + f64::from(n * n));
    }
    sum
}

/// A bound on `|dφ_S/dδ|`.
#[inline(always)]
pub(crate) fn stokes_slope<S: Simd>(delta: Lanes<S>) -> Lanes<S> {
    /// The slope is below each of `1/8δ²`, `0.75/√δ` and `ln(1/δ)`, which `δ > 1e-30` keeps under 70.
    const BOUNDS: [f64; 3] = [0.125, 0.75, 70.0];
    let splat = Lanes::splat;
    (splat(delta.simd, BOUNDS[0]) / (delta * delta))
        .min((splat(delta.simd, BOUNDS[1]) / delta.sqrt()).min(BOUNDS[2]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn its_derivative_matches_the_digamma_function() {
        // From mpmath.
        for (delta, want) in [
            (0.001, -6.3305408161364705),
            (0.4, -0.5084227876886777),
            (1.5, -0.039232832117422865),
            (8.0, -0.0013041332319650497),
            (300.0, -9.259269547379538e-07),
        ] {
            let got =
                vectorised!(level(512), simd => stokes_derivative(Lanes::splat(simd, delta))[0]);
            assert!(f64::abs(got - want) < ERROR, "{delta}: {got} {want}");
        }
    }

    #[test]
    fn matches_log_gamma_at_forty_digits() {
        // From mpmath's loggamma.
        let table = [
            (1e-09, 0.7853981422513981),
            (0.01, 0.7351182175216855),
            (0.4, 0.22603769696345463),
            (1.5, 0.05653559503981791),
            (3.0, 0.027884258333164182),
            (5.5, 0.015168372838418695),
            (7.9, 0.010554183308527563),
            (8.1, 0.010293315750263616),
            (300.0, 0.0002777778806587628),
        ];
        for (delta, want) in table {
            let got = vectorised!(level(512), simd => stokes_phase(Lanes::splat(simd, delta))[0]);
            assert!(
                ((got - want) / 2.0f64).sin().abs() < ERROR / 2.0,
                "{delta}: {got} {want}"
            );
        }
    }
}
