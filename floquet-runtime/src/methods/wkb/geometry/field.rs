//! A trigonometric-polynomial field, and `f·f`, at one complex time.

use num_complex::Complex64;

use crate::math::ball::ROUNDING;
use crate::math::fourier::Wave;
use crate::math::quaternion::{cross, dot};
use crate::model::drive::Drive;

/// A coefficient of `f·f` below this share of its terms is what rounding left of zero: each term has the
/// roundings of two amplitudes and a complex product, and the sum adds its own.
const CANCELLED: f64 = 16.0 * ROUNDING;
/// Up to this height, times the highest harmonic, the terms of `f·f` have grown by less than `e`.
const NEAR_AXIS: f64 = 0.5;
/// The sine of the angle between two rounded multiples of one vector, as computed.
const PARALLEL: f64 = 4.0 * ROUNDING;

/// Harmonics below this are left out of the geometry, where their squares would underflow.
const FAINT: f64 = 1e-40;

/// `f = Σ c_n zⁿ` for `|n| ≤ d`, with `z = e^(is)` and `c_(−n) = c_n*`.
#[derive(Debug)]
pub(crate) struct Field {
    /// `c_n` for `n ≥ 0`.
    harmonics: Vec<[Complex64; 3]>,
    /// The same for `f·f`, without leading terms that cancel to rounding, as a circular drive's do.
    pub(super) square: Vec<Complex64>,
}

/// `z` and `1/z`.
fn exponentials(s: Complex64) -> (Complex64, Complex64) {
    let ((sin, cos), modulus) = (s.re.sin_cos(), (-s.im).exp());
    (
        Complex64::new(cos, sin) * modulus,
        Complex64::new(cos, -sin) / modulus,
    )
}

impl Field {
    /// `None` if the drive is not a trigonometric polynomial.
    pub(crate) fn of(drive: &Drive) -> Option<Field> {
        let mut harmonics = vec![[Complex64::ZERO; 3]; drive.harmonic as usize + 1];
        for (index, component) in drive.polynomials()?.iter().enumerate() {
            harmonics[0][index] = (component.mean().mid / drive.unit).into();
            for Wave { n, cos: a, sin: b } in component.waves() {
                let c = Complex64::new(a.mid / drive.unit, -b.mid / drive.unit) / 2.0;
                if c.l1_norm() > FAINT {
                    harmonics[n as usize][index] = c;
                }
            }
        }
        let degree = harmonics.len() as isize - 1;
        let term = |n: isize| harmonics[n.unsigned_abs()].map(|c| if n < 0 { c.conj() } else { c });
        let mut square = Vec::new();
        for m in (0..=2 * degree).rev() {
            let (mut sum, mut size) = (Complex64::ZERO, 0.0);
            for n in m - degree..=degree {
                let (a, b) = (term(n), term(m - n));
                sum += dot(a, b);
                size += dot(a.map(|c| c.l1_norm()), b.map(|c| c.l1_norm()));
            }
            if m == 0 || !square.is_empty() || sum.l1_norm() > CANCELLED * size {
                square.push(sum);
            }
        }
        square.reverse();
        Some(Field { harmonics, square })
    }

    /// `f` and `f'`.
    pub(crate) fn at(&self, s: Complex64) -> [[Complex64; 3]; 2] {
        let (z, inverse) = exponentials(s);
        let (mut value, mut slope) = (self.harmonics[0], [Complex64::ZERO; 3]);
        let (mut up, mut down) = (z, inverse);
        for (n, harmonic) in self.harmonics.iter().enumerate().skip(1) {
            for (index, c) in harmonic.iter().enumerate() {
                let (a, b) = (c * up, c.conj() * down);
                value[index] += a + b;
                slope[index] += (a - b) * n as f64;
            }
            (up, down) = (up * z, down * inverse);
        }
        [value, slope.map(|c| Complex64::new(-c.im, c.re))]
    }

    /// `f·f` and its derivative. Near the real axis they come from the components, which keep their
    /// digits at a narrow crossing; far off from the expanded form, which has cancelled what cancels.
    pub(crate) fn square_at(&self, s: Complex64) -> [Complex64; 2] {
        if s.im.abs() * (self.harmonics.len() as f64) < NEAR_AXIS {
            let [value, slope] = self.at(s);
            return [dot(value, value), 2.0 * dot(value, slope)];
        }
        let (z, inverse) = exponentials(s);
        let (mut value, mut slope, mut up, mut down) =
            (self.square[0], Complex64::ZERO, z, inverse);
        for (n, c) in self.square.iter().enumerate().skip(1) {
            let (a, b) = (c * up, c.conj() * down);
            value += a + b;
            slope += (a - b) * n as f64;
            (up, down) = (up * z, down * inverse);
        }
        [value, Complex64::new(-slope.im, slope.re)]
    }

    /// The sum of the sizes of the terms of `f` at the height `im`: the scale of its rounding error.
    pub(crate) fn size_at(&self, im: f64) -> f64 {
        let growth = im.abs().exp();
        let sizes = self
            .harmonics
            .iter()
            .rev()
            .map(|c| c.iter().map(Complex64::l1_norm).sum::<f64>());
        sizes.fold(0.0, |sum, size| sum * growth + size)
    }

    /// The size that order `k` of the frame has where the gap is `gap`, to first order in the harmonics
    /// and whatever their phases: `Σ |c_n| (n/2ε)^k / ε`.
    pub(crate) fn first_order_frame(&self, k: usize, gap: f64) -> f64 {
        let sizes = self
            .harmonics
            .iter()
            .map(|c| c.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt());
        sizes
            .zip(0..)
            .map(|(size, n)| size * (f64::from(n) / (2.0 * gap)).powi(k as i32))
            .sum::<f64>()
            / gap
    }

    /// Whether `f` keeps to one line, so that `H` commutes with itself at all times.
    pub(crate) fn commutes(&self) -> bool {
        let vectors = || {
            self.harmonics
                .iter()
                .flat_map(|c| [c.map(|c| c.re), c.map(|c| c.im)])
        };
        let line = vectors()
            .max_by(|a, b| dot(*a, *a).total_cmp(&dot(*b, *b)))
            .unwrap_or_default();
        vectors().all(|v| {
            let across = cross(line, v);
            dot(across, across) <= PARALLEL.powi(2) * dot(line, line) * dot(v, v)
        })
    }
}

/// The principal square root, without the polar detour of `Complex64::sqrt`.
pub(crate) fn root(z: Complex64) -> Complex64 {
    let large = ((modulus(z) + z.re.abs()) / 2.0).sqrt();
    let small = if large > 0.0 {
        z.im.abs() / (2.0 * large)
    } else {
        0.0
    };
    if z.re >= 0.0 {
        Complex64::new(large, small.copysign(z.im))
    } else {
        Complex64::new(small, large.copysign(z.im))
    }
}

/// `|z|` for numbers of moderate size, without the cost of `hypot`.
pub(crate) fn modulus(z: Complex64) -> f64 {
    z.norm_sqr().sqrt()
}

/// The sign that puts `value` on the same sheet as `near`.
pub(crate) fn sheet(value: Complex64, near: Complex64) -> f64 {
    if value.re * near.re + value.im * near.im < 0.0 {
        -1.0
    } else {
        1.0
    }
}
