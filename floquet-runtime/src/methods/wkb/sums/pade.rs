//! Padé approximants, and the Laplace integral that makes a Borel–Padé sum of one.

use std::sync::LazyLock;

use nalgebra::{ComplexField, DMatrix, DVector};
use num_complex::Complex64;

use crate::math::quadrature::{NODES, WEIGHTS};

/// The length of the ray's first panel. A pole nearer than this means a series that is of no use anyway.
const FIRST_PANEL: f64 = 0.02;
/// Past this, `e^(−t)` is below rounding.
const RAY_LENGTH: f64 = 42.0;
/// A panel's length over its distance from a pole on the axis, before `t = 1` and after, where poles are
/// expected. Empirical; `tests/accuracy/resummation.rs` checks the sums.
const PANEL_GROWTH: [f64; 2] = [4.0, 2.4];
/// A solution this large, for coefficients near 1, means a system that is singular but for rounding.
const SINGULAR: f64 = 1e12;

/// How far the Laplace ray is tilted off the singularities on the positive axis.
pub(crate) const TILT: f64 = 0.25;

static LAPLACE: LazyLock<Ray> = LazyLock::new(|| Ray::new(TILT, 1.0));

/// Nodes `t` and weights for `∫ e^(−t) g(t) dt` along a ray above the positive axis.
pub(crate) struct Ray(pub(crate) Vec<(Complex64, Complex64)>);

impl Ray {
    /// The panels grow geometrically, since a pole at `t` lies `t sin(tilt)` from the ray. A `width` of 1
    /// gives ten digits of its residue, and 0.6 all.
    pub(crate) fn new(tilt: f64, width: f64) -> Ray {
        let ray = Complex64::cis(tilt);
        let (mut rule, mut start, mut end) = (Vec::new(), 0.0, FIRST_PANEL);
        while start < RAY_LENGTH {
            for (node, weight) in NODES.into_iter().zip(WEIGHTS) {
                let t = ray * (start + (end - start) * (node + 1.0) / 2.0);
                rule.push((t, ray * (-t).exp() * weight * (end - start) / 2.0));
            }
            let growth = 1.0 + width * tilt * PANEL_GROWTH[usize::from(end >= 1.0)];
            (start, end) = (end, end * growth);
        }
        Ray(rule)
    }
}

/// The coefficient of a series: a real or a complex number.
pub(crate) trait Coefficient:
    ComplexField<RealField = f64> + Copy + Into<Complex64>
{
}

impl Coefficient for f64 {}
impl Coefficient for Complex64 {}

/// A near-diagonal rational function with a given Taylor series.
#[derive(Clone, Debug)]
pub(crate) struct Pade<T = f64> {
    numerator: Vec<T>,
    denominator: Vec<T>,
    /// The power of `z` that the series starts with, which is taken out.
    shift: i32,
    /// The polynomials are in `z^stride / radius`.
    stride: usize,
    radius: f64,
}

fn horner<T: Coefficient>(coefficients: &[T], z: Complex64) -> Complex64 {
    coefficients
        .iter()
        .rev()
        .fold(Complex64::ZERO, |sum, &c| sum * z + c.into())
}

impl<T: Coefficient> Pade<T> {
    /// The approximant of `Σ taylor[n] zⁿ`, in `z²` if the odd terms vanish.
    pub(crate) fn new(taylor: &[T]) -> Self {
        let shift = taylor.iter().take_while(|c| c.is_zero()).count();
        let taylor = &taylor[shift..];
        let stride = if taylor.iter().skip(1).step_by(2).all(|c| c.is_zero()) {
            2
        } else {
            1
        };
        let mut taylor: Vec<T> = taylor.iter().copied().step_by(stride).collect();
        // Rescale so that the coefficients are of one size.
        let size = |part: &[T]| part.iter().take(2).map(|c| c.norm1()).sum::<f64>();
        let count = taylor.len();
        let radius = (size(&taylor) / size(&taylor[count.saturating_sub(2)..]))
            .powf(1.0 / (count as f64 - 2.0).max(1.0));
        let radius = if radius.is_normal() { radius } else { 1.0 };
        taylor
            .iter_mut()
            .zip(0..)
            .for_each(|(c, n)| *c = c.scale(radius.powi(n)));

        // A singular system means that a lower degree fits already.
        let solve = |degree: usize| {
            let top = count - degree;
            let term = |n: Option<usize>| n.map_or(T::zero(), |n| taylor[n]);
            let system = DMatrix::from_fn(degree, degree, |row, column| {
                term((top + row).checked_sub(column + 1))
            });
            let solution = system
                .full_piv_lu()
                .solve(&DVector::from_fn(degree, |row, _| -taylor[top + row]))?;
            solution
                .iter()
                .all(|c| c.norm1() < SINGULAR)
                .then(|| solution.as_slice().to_vec())
        };
        let mut denominator = vec![T::one()];
        denominator.extend((1..=count / 2).rev().find_map(solve).unwrap_or_default());
        let convolved = |n: usize| {
            denominator
                .iter()
                .zip(taylor[..=n].iter().rev())
                .fold(T::zero(), |sum, (&q, &c)| sum + q * c)
        };
        let numerator = (0..(count + 1).saturating_sub(denominator.len()))
            .map(convolved)
            .collect();
        Pade {
            numerator,
            denominator,
            shift: shift as i32,
            stride,
            radius,
        }
    }

    /// The approximant of the Borel transform `Σ taylor[n] ζⁿ/n!`.
    pub(crate) fn of_borel_transform(taylor: &[T]) -> Self {
        let mut factorial = 1.0;
        let divided = taylor.iter().zip(0..).map(|(c, n): (&T, u32)| {
            factorial *= f64::from(n.max(1));
            c.unscale(factorial)
        });
        Pade::new(&divided.collect::<Vec<T>>())
    }

    pub(crate) fn at(&self, z: Complex64) -> Complex64 {
        let leading = z.powi(self.shift);
        let z = if self.stride == 2 { z * z } else { z } / self.radius;
        leading * horner(&self.numerator, z) / horner(&self.denominator, z)
    }

    /// `∫ e^(−t) self(h t) dt` on the ray above the positive axis: the lateral sum of `Σ taylor[n] hⁿ`
    /// if this is [`Pade::of_borel_transform`]. Its real part is the median sum.
    pub(crate) fn laplace(&self, h: f64) -> Complex64 {
        LAPLACE
            .0
            .iter()
            .map(|&(t, weight)| weight * self.at(t * h))
            .sum()
    }
}
