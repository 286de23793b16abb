//! SU(2) as unit quaternions: `U = w − i v·σ`, so that products of matrices are Hamilton's.

use std::ops::{Add, Mul, Neg, Sub};

use nalgebra::Matrix2;
use num_complex::Complex64;

use crate::math::simd::*;

/// Real numbers, complex numbers (for SL(2, C)) or lanes.
pub(crate) trait Ring:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
}

impl<T: Copy + Add<Output = T> + Sub<Output = T> + Mul<Output = T> + Neg<Output = T>> Ring for T {}

#[inline(always)]
pub(crate) fn dot<T: Ring>(a: [T; 3], b: [T; 3]) -> T {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross<T: Ring>(a: [T; 3], b: [T; 3]) -> [T; 3] {
    [
        a[1] * b[2] - a[2] * b[1],
        a[2] * b[0] - a[0] * b[2],
        a[0] * b[1] - a[1] * b[0],
    ]
}

/// `[u0, u1, u2, u3]`.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Quaternion<T = f64>(pub [T; 4]);

impl<T: Ring> Quaternion<T> {
    #[inline(always)]
    pub(crate) fn new(w: T, v: [T; 3]) -> Self {
        Quaternion([w, v[0], v[1], v[2]])
    }

    #[inline(always)]
    pub(crate) fn vector(self) -> [T; 3] {
        [self.0[1], self.0[2], self.0[3]]
    }

    /// The inverse, for a unit quaternion.
    #[inline(always)]
    pub(crate) fn adjoint(self) -> Self {
        let [w, x, y, z] = self.0;
        Quaternion([w, -x, -y, -z])
    }

    #[inline(always)]
    pub(crate) fn scaled(self, factor: T) -> Self {
        let [w, x, y, z] = self.0;
        Quaternion([w * factor, x * factor, y * factor, z * factor])
    }

    #[inline(always)]
    pub(crate) fn norm_squared(self) -> T {
        self.0[0] * self.0[0] + dot(self.vector(), self.vector())
    }

    /// With the vector part's components times `signs`: a half turn about an axis, if two are negative.
    #[inline(always)]
    pub(crate) fn with_signs(self, [a, b, c]: [T; 3]) -> Self {
        let [w, x, y, z] = self.0;
        Quaternion([w, a * x, b * y, c * z])
    }

    /// The vector `self · v · self†`, for a unit quaternion.
    #[inline(always)]
    pub(crate) fn rotating(self, v: [T; 3]) -> [T; 3] {
        let [x, y, z] = cross(self.vector(), v);
        let (w, twice) = (self.0[0], [x + x, y + y, z + z]);
        let [x, y, z] = cross(self.vector(), twice);
        [
            v[0] + (w * twice[0] + x),
            v[1] + (w * twice[1] + y),
            v[2] + (w * twice[2] + z),
        ]
    }

    /// `self · other · self†`.
    #[inline(always)]
    pub(crate) fn conjugating(self, other: Self) -> Self {
        self * other * self.adjoint()
    }
}

impl<T: Ring> Mul for Quaternion<T> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        Quaternion([
            (a * w - b * x) - (c * y + d * z),
            (a * x + b * w) + (c * z - d * y),
            (a * y + c * w) + (d * x - b * z),
            (a * z + d * w) + (b * y - c * x),
        ])
    }
}

impl<T: Ring> Add for Quaternion<T> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let ([a, b, c, d], [w, x, y, z]) = (self.0, other.0);
        Quaternion([a + w, b + x, c + y, d + z])
    }
}

impl Quaternion {
    pub(crate) const ONE: Quaternion = Quaternion([1.0, 0.0, 0.0, 0.0]);

    /// `exp(−i angle axis·σ)` for a unit `axis`.
    pub(crate) fn rotation(angle: f64, axis: [f64; 3]) -> Quaternion {
        let (sin, cos) = angle.sin_cos();
        Quaternion::new(cos, axis.map(|component| component * sin))
    }

    /// `exp(−i v·σ)`.
    #[inline]
    pub(crate) fn exp(v: [f64; 3]) -> Quaternion {
        match dot(v, v) {
            square if square < f64::EPSILON / 4.0 => Quaternion::new(1.0, v),
            square => {
                let (sin, cos) = square.sqrt().sin_cos();
                Quaternion::new(cos, v.map(|part| part * (sin / square.sqrt())))
            }
        }
    }

    /// The least rotation that takes the unit vector `from` to `to`, which must not be opposite.
    pub(crate) fn geodesic(from: [f64; 3], to: [f64; 3]) -> Quaternion {
        Quaternion::new(1.0 + dot(from, to), cross(from, to)).normalised()
    }

    /// A rotation that takes the third axis to the unit vector `axis`: its columns are the upper
    /// and the lower eigenstate of `axis·σ`.
    pub(crate) fn eigenbasis(axis: [f64; 3]) -> Quaternion {
        if axis[2] >= 0.0 {
            Quaternion::geodesic([0.0, 0.0, 1.0], axis)
        } else {
            Quaternion::geodesic([0.0, 0.0, -1.0], axis) * Quaternion([0.0, 0.0, 1.0, 0.0])
        }
    }

    pub(crate) fn normalised(self) -> Quaternion {
        self.scaled(self.norm_squared().sqrt().recip())
    }

    /// The same for a norm that is off by rounding alone, with less rounding of its own.
    #[inline]
    pub(crate) fn renormalised(self) -> Quaternion {
        self + self.scaled(0.5 * (1.0 - self.norm_squared()))
    }

    /// `θ` in `[0, π]`, with `cos θ = u0`.
    pub(crate) fn angle(self) -> f64 {
        length(self.vector()).atan2(self.0[0])
    }

    pub(crate) fn distance(self, other: Quaternion) -> f64 {
        (self + other.scaled(-1.0)).norm_squared().sqrt()
    }

    pub(crate) fn matrix(self) -> Matrix2<Complex64> {
        let ([w, x, y, z], c) = (self.0, Complex64::new);
        Matrix2::new(c(w, -z), c(-y, -x), c(y, -x), c(w, z))
    }
}

impl Quaternion<Block> {
    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> Quaternion<Lanes<S>> {
        let [w, x, y, z] = &self.0;
        Quaternion([w.load(simd), x.load(simd), y.load(simd), z.load(simd)])
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(lanes: Quaternion<Lanes<S>>) -> Self {
        let [w, x, y, z] = lanes.0;
        Quaternion([
            Block::store(w),
            Block::store(x),
            Block::store(y),
            Block::store(z),
        ])
    }

    #[inline(always)]
    pub(crate) fn lane(&self, lane: usize) -> Quaternion {
        let [w, x, y, z] = &self.0;
        Quaternion([w.0[lane], x.0[lane], y.0[lane], z.0[lane]])
    }
}

impl<S: Simd> Quaternion<Lanes<S>> {
    #[inline(always)]
    pub(crate) fn splat(simd: S, Quaternion([w, x, y, z]): Quaternion) -> Self {
        Quaternion([
            Lanes::splat(simd, w),
            Lanes::splat(simd, x),
            Lanes::splat(simd, y),
            Lanes::splat(simd, z),
        ])
    }

    /// `N(φ) = exp(−iφ σ3)`.
    #[inline(always)]
    pub(crate) fn phase(angle: Lanes<S>) -> Self {
        let ((sin, cos), zero) = (math::sin_cos(angle), Lanes::splat(angle.simd, 0.0));
        Quaternion([cos, zero, zero, sin])
    }
}

/// `|v|`, also where the squares underflow.
pub(crate) fn length(v: [f64; 3]) -> f64 {
    /// Above this, what a square can lose to underflow is below rounding.
    const SAFE_SQUARE: f64 = 1e-290;
    let square = dot(v, v);
    if square > SAFE_SQUARE {
        square.sqrt()
    } else {
        v[0].hypot(v[1]).hypot(v[2])
    }
}
