//! The terms of a spline's jet, which each lane takes from a segment of its own.

use num_complex::Complex64;

use crate::math::spline::{MAX_TERMS, Spline};

/// The Taylor coefficients of a derivative of `spline`, in `(s − point)/unit`.
pub(super) fn spline_terms(
    spline: &Spline,
    derivative: u32,
    point: Complex64,
    unit: f64,
) -> [Complex64; MAX_TERMS] {
    let (centre, half, own) = spline.segment(point.re);
    let (mut terms, place) = ([Complex64::ZERO; MAX_TERMS], (point - centre) / half);
    (terms.iter_mut().zip(own)).for_each(|(term, &own)| *term = own.into());
    for _ in 0..derivative {
        terms.rotate_left(1);
        terms[MAX_TERMS - 1] = Complex64::ZERO;
        (terms.iter_mut().zip(1..)).for_each(|(term, k)| *term *= f64::from(k) / half);
    }
    // Horner's rule, once for each derivative.
    let mut scale = 1.0;
    for order in 0..own.len() {
        for k in (order..own.len() - 1).rev() {
            terms[k] += place * terms[k + 1];
        }
        terms[order] *= scale;
        scale *= unit / half;
    }
    terms
}
