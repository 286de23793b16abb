//! Complex vectors and 3 × 3 matrices, one in each lane.

use std::ops::{Add, Neg, Sub};

use crate::math::jets::{ComplexBlock, ComplexLanes, Number, Points};
use crate::math::simd::*;

pub(super) type Vector<S> = [ComplexLanes<S>; 3];
pub(super) type Matrix<S> = [Vector<S>; 3];
pub(super) type Stored = [ComplexBlock; 3];

macro_rules! operator {
    ($kind:ident, $name:ident, |$a:ident $(, $b:ident)?| $value:expr) => {
        impl<S: Simd> $kind for ComplexLanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $name(self $(, $b: Self)?) -> Self {
                let $a = self;
                $value
            }
        }
    };
}
operator!(Add, add, |a, b| a.plus(b));
operator!(Sub, sub, |a, b| ComplexLanes {
    re: a.re - b.re,
    im: a.im - b.im
});
operator!(Neg, neg, |a| ComplexLanes {
    re: -a.re,
    im: -a.im
});

/// `[value(0), value(1), value(2)]`, without the closure that a kernel may not have.
macro_rules! three {
    ($index:ident => $value:expr) => {
        [
            {
                let $index = 0;
                $value
            },
            {
                let $index = 1;
                $value
            },
            {
                let $index = 2;
                $value
            },
        ]
    };
}
pub(super) use three;

#[inline(always)]
pub(super) fn read<S: Simd>(simd: S, vector: &Stored) -> Vector<S> {
    three!(i => vector[i].read(simd))
}

#[inline(always)]
pub(super) fn write<S: Simd>(vector: Vector<S>) -> Stored {
    three!(i => ComplexBlock::write(vector[i]))
}

#[inline(always)]
pub(super) fn conjugate<S: Simd>(vector: Vector<S>) -> Vector<S> {
    three!(i => ComplexLanes { re: vector[i].re, im: -vector[i].im })
}

#[inline(always)]
pub(super) fn transposed<T: Copy>(matrix: [[T; 3]; 3]) -> [[T; 3]; 3] {
    three!(i => three!(j => matrix[j][i]))
}

#[inline(always)]
pub(super) fn dot<S: Simd>(a: Vector<S>, b: Vector<S>) -> ComplexLanes<S> {
    a[0].times(b[0])
        .plus_product(a[1], b[1])
        .plus_product(a[2], b[2])
}

/// `a × b`, with every product fused.
#[inline(always)]
pub(super) fn cross<S: Simd>(a: Vector<S>, b: Vector<S>) -> Vector<S> {
    three!(i => a[(i + 1) % 3].times(b[(i + 2) % 3]).plus_product(-a[(i + 2) % 3], b[(i + 1) % 3]))
}
