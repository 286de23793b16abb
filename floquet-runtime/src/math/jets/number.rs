//! Real and complex lanes behind one trait, so that each jet kernel is written once.

use num_complex::Complex64;

use crate::math::ball::Function;
use crate::math::simd::*;

/// Past this `tanh x` is ±1, and the library's formula in `e^(2x)` is near overflow.
const SATURATED_TANH: f64 = 300.0;

/// Eight real or complex numbers in registers.
pub(crate) trait Number<S: Simd>: Copy {
    fn real(value: Lanes<S>) -> Self;
    /// The real and the imaginary parts.
    fn parts(self) -> (Lanes<S>, Lanes<S>);
    fn plus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    /// `self + a b`.
    fn plus_product(self, a: Self, b: Self) -> Self;
    fn scaled(self, factor: Lanes<S>) -> Self;
    /// `self + factor a`.
    fn plus_scaled(self, factor: Lanes<S>, a: Self) -> Self;
    fn inverse(self) -> Self;
    fn root(self) -> Self;
    fn sin_cos(self) -> (Self, Self);
}

/// Eight real or complex numbers in memory.
pub(crate) trait Points: Copy + Default + Send + 'static {
    /// Jets up to this length are multiplied in registers.
    const UNROLLED: usize;
    type In<S: Simd>: Number<S>;
    fn read<S: Simd>(&self, simd: S) -> Self::In<S>;
    fn write<S: Simd>(number: Self::In<S>) -> Self;
    fn constant(value: f64) -> Self;
    fn lane(&self, lane: usize) -> Complex64;
    /// From the real parts alone, if these points are real.
    fn from_lanes(value: impl Fn(usize) -> Complex64) -> Self;
    /// `function` lane by lane. The sign of a complex number is that of its real part.
    fn apply(&self, function: Function) -> Self;
}

impl<S: Simd> Number<S> for Lanes<S> {
    #[inline(always)]
    fn real(value: Lanes<S>) -> Self {
        value
    }
    #[inline(always)]
    fn parts(self) -> (Self, Self) {
        (self, Lanes::splat(self.simd, 0.0))
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        self + other
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        self * other
    }
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        a.mul_add(b, self)
    }
    #[inline(always)]
    fn scaled(self, factor: Lanes<S>) -> Self {
        self * factor
    }
    #[inline(always)]
    fn plus_scaled(self, factor: Lanes<S>, a: Self) -> Self {
        a.mul_add(factor, self)
    }
    #[inline(always)]
    fn inverse(self) -> Self {
        Lanes::splat(self.simd, 1.0) / self
    }
    #[inline(always)]
    fn root(self) -> Self {
        self.sqrt()
    }
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        math::sin_cos(self)
    }
}

fn sign(x: f64) -> f64 {
    if x == 0.0 { 0.0 } else { x.signum() }
}

impl Points for Block {
    const UNROLLED: usize = 9;
    type In<S: Simd> = Lanes<S>;
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S) -> Lanes<S> {
        self.load(simd)
    }
    #[inline(always)]
    fn write<S: Simd>(number: Lanes<S>) -> Self {
        Block::store(number)
    }
    #[inline(always)]
    fn constant(value: f64) -> Self {
        Block::splat(value)
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> Complex64 {
        self.0[lane].into()
    }
    fn from_lanes(value: impl Fn(usize) -> Complex64) -> Self {
        Block(std::array::from_fn(|lane| value(lane).re))
    }
    fn apply(&self, function: Function) -> Self {
        Block(self.0.map(match function {
            Function::Sin => f64::sin,
            Function::Cos => f64::cos,
            Function::Exp => f64::exp,
            Function::Log => f64::ln,
            Function::Sqrt => f64::sqrt,
            Function::Sinh => f64::sinh,
            Function::Cosh => f64::cosh,
            Function::Tanh => f64::tanh,
            Function::Atan => f64::atan,
            Function::Sign => sign,
            Function::Abs => f64::abs,
        }))
    }
}

/// Complex lanes at rest in memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct ComplexBlock {
    /// The real parts.
    pub re: Block,
    /// The imaginary parts.
    pub im: Block,
}

#[derive(Clone, Copy)]
pub(crate) struct ComplexLanes<S: Simd> {
    pub(crate) re: Lanes<S>,
    pub(crate) im: Lanes<S>,
}

impl<S: Simd> Number<S> for ComplexLanes<S> {
    #[inline(always)]
    fn real(re: Lanes<S>) -> Self {
        ComplexLanes {
            re,
            im: Lanes::splat(re.simd, 0.0),
        }
    }
    #[inline(always)]
    fn parts(self) -> (Lanes<S>, Lanes<S>) {
        (self.re, self.im)
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        ComplexLanes {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
    #[inline(always)]
    fn times(self, b: Self) -> Self {
        ComplexLanes {
            re: self.re.mul_sub(b.re, self.im * b.im),
            im: self.re.mul_add(b.im, self.im * b.re),
        }
    }
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        ComplexLanes {
            re: a.re.mul_add(b.re, (-a.im).mul_add(b.im, self.re)),
            im: a.re.mul_add(b.im, a.im.mul_add(b.re, self.im)),
        }
    }
    #[inline(always)]
    fn scaled(self, factor: Lanes<S>) -> Self {
        ComplexLanes {
            re: self.re * factor,
            im: self.im * factor,
        }
    }
    #[inline(always)]
    fn plus_scaled(self, factor: Lanes<S>, a: Self) -> Self {
        ComplexLanes {
            re: a.re.mul_add(factor, self.re),
            im: a.im.mul_add(factor, self.im),
        }
    }
    #[inline(always)]
    fn inverse(self) -> Self {
        let norm = self.re.mul_add(self.re, self.im * self.im);
        ComplexLanes {
            re: self.re,
            im: -self.im,
        }
        .scaled(norm.inverse())
    }
    #[inline(always)]
    fn root(self) -> Self {
        let modulus = self.re.mul_add(self.re, self.im * self.im).sqrt();
        let large = ((modulus + self.re.abs()) * 0.5).sqrt();
        let small = self.im.abs() / (large + large);
        let right = self.re.simd_ge(0.0);
        ComplexLanes {
            re: right.select(large, small),
            im: right.select(small, large).copysign(self.im),
        }
    }
    #[inline(always)]
    fn sin_cos(self) -> (Self, Self) {
        let (sin, cos) = math::sin_cos(self.re);
        let (sinh, cosh) = math::sinh_cosh(self.im);
        (
            ComplexLanes {
                re: sin * cosh,
                im: cos * sinh,
            },
            ComplexLanes {
                re: cos * cosh,
                im: -sin * sinh,
            },
        )
    }
}

impl Points for ComplexBlock {
    const UNROLLED: usize = 0;
    type In<S: Simd> = ComplexLanes<S>;
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S) -> ComplexLanes<S> {
        ComplexLanes {
            re: self.re.load(simd),
            im: self.im.load(simd),
        }
    }
    #[inline(always)]
    fn write<S: Simd>(number: ComplexLanes<S>) -> Self {
        ComplexBlock {
            re: Block::store(number.re),
            im: Block::store(number.im),
        }
    }
    #[inline(always)]
    fn constant(value: f64) -> Self {
        ComplexBlock {
            re: Block::splat(value),
            im: Block::ZERO,
        }
    }
    #[inline(always)]
    fn lane(&self, lane: usize) -> Complex64 {
        Complex64::new(self.re.0[lane], self.im.0[lane])
    }
    fn from_lanes(value: impl Fn(usize) -> Complex64) -> Self {
        let values: [Complex64; LANES] = std::array::from_fn(value);
        ComplexBlock {
            re: Block(values.map(|z| z.re)),
            im: Block(values.map(|z| z.im)),
        }
    }
    fn apply(&self, function: Function) -> Self {
        Self::from_lanes(|lane| {
            let z = self.lane(lane);
            match function {
                Function::Sin => z.sin(),
                Function::Cos => z.cos(),
                Function::Exp => z.exp(),
                Function::Log => z.ln(),
                Function::Sqrt => z.sqrt(),
                Function::Sinh => z.sinh(),
                Function::Cosh => z.cosh(),
                Function::Tanh if z.re.abs() > SATURATED_TANH => sign(z.re).into(),
                Function::Tanh => z.tanh(),
                Function::Atan => z.atan(),
                Function::Sign => sign(z.re).into(),
                Function::Abs => z * sign(z.re),
            }
        })
    }
}
