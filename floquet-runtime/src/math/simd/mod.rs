//! Eight `f64` lanes, on the widest registers that the processor has.
//!
//! Code generic over [`Simd`] must be `#[inline(always)]` and free of closures: only what is inlined
//! into [`vectorised!`] is compiled with the level's instructions.

pub(crate) mod math;

pub use fearless_simd::Level;
pub(crate) use fearless_simd::f64x8 as Lanes;
pub(crate) use fearless_simd::prelude::*;

/// How many points a block holds: one AVX-512 register of `f64`.
pub(crate) const LANES: usize = 8;

/// The width of an AVX2 register. Anything narrower is the target's baseline.
const AVX2_BITS: u32 = 256;
/// The width of an AVX-512 register.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
const AVX512_BITS: u32 = 512;

/// The lanes as an array in memory, aligned for the widest load.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub struct Block(pub [f64; LANES]);

impl Block {
    pub(crate) const ZERO: Block = Block::splat(0.0);

    pub(crate) const fn splat(value: f64) -> Block {
        Block([value; LANES])
    }

    /// The first lanes from `items`, of which there are one to eight; the rest repeat the last.
    #[inline]
    pub(crate) fn padded<T>(items: &[T], value: impl Fn(&T) -> f64) -> Block {
        Block(std::array::from_fn(|lane| {
            value(&items[lane.min(items.len() - 1)])
        }))
    }

    #[inline(always)]
    pub(crate) fn load<S: Simd>(&self, simd: S) -> Lanes<S> {
        Lanes::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub(crate) fn store<S: Simd>(lanes: Lanes<S>) -> Block {
        Block(lanes.to_array())
    }
}

/// The best level of this processor whose registers are at most `bits` wide.
pub(crate) fn level(bits: u32) -> Level {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    if let (AVX2_BITS..AVX512_BITS, Some(avx2)) = (bits, best.as_avx2()) {
        return Level::Avx2(avx2);
    }
    if bits < AVX2_BITS {
        Level::baseline()
    } else {
        best
    }
}

/// Evaluates `$body` with `$simd` bound to the token of `$level`. Unlike `fearless_simd::dispatch!`
/// it makes no copy for SSE4.2, which would gain nothing in `f64`.
///
/// It names no variant of `Level`: the `as_*` methods also answer for any better level, so one that a
/// later `fearless_simd` adds runs the best of these three copies that it includes.
#[cfg(target_feature = "sse2")]
macro_rules! vectorised {
    ($level:expr, $simd:ident => $body:expr) => {{
        use $crate::math::simd::Simd;
        let level: $crate::math::simd::Level = $level;
        if let Some($simd) = level.as_avx512() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else if let Some($simd) = level.as_avx2() {
            $simd.vectorize(
                #[inline(always)]
                || $body,
            )
        } else {
            let $simd = level
                .as_sse2()
                .expect("every x86 level includes the target's SSE2");
            $crate::math::simd::outlined(|| $body)
        }
    }};
}

/// Off x86, and on x86 without SSE2, `fearless_simd` chooses among its own levels.
#[cfg(not(target_feature = "sse2"))]
macro_rules! vectorised {
    ($level:expr, $simd:ident => $body:expr) => {
        fearless_simd::dispatch!($level, $simd => $body)
    };
}
pub(crate) use vectorised;

/// Keeps the baseline copy of a kernel, and its large stack frame, out of the dispatching function.
#[cfg(target_feature = "sse2")]
#[inline(never)]
pub(crate) fn outlined<R>(body: impl FnOnce() -> R) -> R {
    body()
}
