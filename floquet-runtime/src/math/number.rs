//! The numbers of generated arithmetic: real or complex, as many as one register of the processor holds.

use std::ops::{Add, Mul, Sub};

use super::jets::ComplexBlock;
use super::simd::*;

/// Sums, differences and products with a `T`.
pub trait Ring<T>:
    Copy + Add<T, Output = Self> + Sub<T, Output = Self> + Mul<T, Output = Self>
{
}

impl<T, N> Ring<T> for N where
    N: Copy + Add<T, Output = Self> + Sub<T, Output = Self> + Mul<T, Output = Self>
{
}

/// What generated formulas are generic over.
pub trait Number: Ring<Self> + Ring<Self::Real> + Ring<f64> {
    /// The type of an amplitude, which is real at a complex time too.
    type Real: Ring<Self::Real> + Ring<f64>;
    /// Zero, at the SIMD level of `self`.
    fn zero(self) -> Self;
}

/// A real number whose products join their sums, in one instruction where the processor has it.
pub trait Fused: Ring<Self> {
    /// `self + a b`.
    fn plus(self, a: Self, b: Self) -> Self;
    /// `self − a b`.
    fn minus(self, a: Self, b: Self) -> Self;
}

/// Eight real or complex numbers in memory, read a register at a time.
pub trait Stored: Copy + Default {
    /// One register of them, or two if they are complex.
    type Part<S: Simd>: Number<Real = Real<S>>;
    /// The part that starts at `lane`.
    fn part<S: Simd>(&self, simd: S, lane: usize) -> Self::Part<S>;
    /// Replaces that part.
    fn set_part<S: Simd>(&mut self, lane: usize, value: Self::Part<S>);
    /// The real numbers of `block`.
    fn from_real(block: &Block) -> Self;
}

/// The first lane of each part.
#[inline(always)]
pub(crate) fn parts<S: Simd>(_: S) -> impl Iterator<Item = usize> {
    (0..LANES / S::f64s::LEN).map(
        #[inline(always)]
        |part| part * S::f64s::LEN,
    )
}

/// A register of real numbers.
#[derive(Clone, Copy)]
pub struct Real<S: Simd>(pub(crate) S::f64s);

/// Registers of real and of imaginary parts.
#[derive(Clone, Copy)]
pub struct Complex<S: Simd>(S::f64s, S::f64s);

/// Each operation is a function of its own with the level's instructions. An optimiser inlines it, and
/// without one a long formula does not take a huge stack frame.
macro_rules! operations {
    ($($left:ident, $right:ty: |$a:ident, $b:ident| $add:expr, $sub:expr, $mul:expr;)*) => {$(
        operations!(Add add $left $right, $a $b $add);
        operations!(Sub sub $left $right, $a $b $sub);
        operations!(Mul mul $left $right, $a $b $mul);
    )*};
    ($trait:ident $method:ident $left:ident $right:ty, $a:ident $b:ident $body:expr) => {
        impl<S: Simd> $trait<$right> for $left<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, $b: $right) -> Self {
                let $a = self;
                $a.0.token().vectorize(
                    #[inline(always)]
                    move || $body,
                )
            }
        }
    };
}

operations! {
    Real, Real<S>: |a, b| Real(a.0 + b.0), Real(a.0 - b.0), Real(a.0 * b.0);
    Real, f64: |a, b| Real(a.0 + b), Real(a.0 - b), Real(a.0 * b);
    Complex, Real<S>: |a, b| Complex(a.0 + b.0, a.1), Complex(a.0 - b.0, a.1), Complex(a.0 * b.0, a.1 * b.0);
    Complex, f64: |a, b| Complex(a.0 + b, a.1), Complex(a.0 - b, a.1), Complex(a.0 * b, a.1 * b);
    Complex, Complex<S>: |a, b| Complex(a.0 + b.0, a.1 + b.1), Complex(a.0 - b.0, a.1 - b.1),
        Complex(a.0.mul_sub(b.0, a.1 * b.1), a.0.mul_add(b.1, a.1 * b.0));
}

impl<S: Simd> Number for Real<S> {
    type Real = Self;
    #[inline(always)]
    fn zero(self) -> Self {
        Real(S::f64s::splat(self.0.token(), 0.0))
    }
}

impl<S: Simd> Fused for Real<S> {
    #[inline(always)]
    fn plus(self, a: Self, b: Self) -> Self {
        (a.0.token()).vectorize(
            #[inline(always)]
            move || Real(a.0.mul_add(b.0, self.0)),
        )
    }
    #[inline(always)]
    fn minus(self, a: Self, b: Self) -> Self {
        (a.0.token()).vectorize(
            #[inline(always)]
            move || Real((-a.0).mul_add(b.0, self.0)),
        )
    }
}

impl<S: Simd> Number for Complex<S> {
    type Real = Real<S>;
    #[inline(always)]
    fn zero(self) -> Self {
        let zero = Real::<S>(self.0).zero().0;
        Complex(zero, zero)
    }
}

impl Stored for Block {
    type Part<S: Simd> = Real<S>;
    #[inline(always)]
    fn part<S: Simd>(&self, simd: S, lane: usize) -> Real<S> {
        simd.vectorize(
            #[inline(always)]
            || Real(S::f64s::from_slice(simd, &self.0[lane..][..S::f64s::LEN])),
        )
    }
    #[inline(always)]
    fn set_part<S: Simd>(&mut self, lane: usize, value: Real<S>) {
        value.0.token().vectorize(
            #[inline(always)]
            || value.0.store_slice(&mut self.0[lane..][..S::f64s::LEN]),
        )
    }
    #[inline(always)]
    fn from_real(block: &Block) -> Block {
        *block
    }
}

impl Stored for ComplexBlock {
    type Part<S: Simd> = Complex<S>;
    #[inline(always)]
    fn part<S: Simd>(&self, simd: S, lane: usize) -> Complex<S> {
        Complex(self.re.part(simd, lane).0, self.im.part(simd, lane).0)
    }
    #[inline(always)]
    fn set_part<S: Simd>(&mut self, lane: usize, value: Complex<S>) {
        self.re.set_part(lane, Real::<S>(value.0));
        self.im.set_part(lane, Real::<S>(value.1));
    }
    #[inline(always)]
    fn from_real(&re: &Block) -> ComplexBlock {
        ComplexBlock {
            re,
            im: Block::ZERO,
        }
    }
}
