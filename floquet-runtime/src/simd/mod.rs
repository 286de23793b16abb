//! Eight `f64` lanes, on the widest registers that the processor has.
//!
//! Code generic over [`Simd`] must be `#[inline(always)]` and free of closures: only what is inlined
//! into [`vectorised!`] is compiled with the level's instructions.

pub(crate) mod math;

pub(crate) use fearless_simd::prelude::*;
pub(crate) use fearless_simd::{Level, f64x8 as Lanes};

/// How many points a block holds.
pub(crate) const LANES: usize = 8;

/// Lanes at rest in memory.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(crate) struct Block(pub [f64; LANES]);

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
    if let (256..512, Some(avx2)) = (bits, best.as_avx2()) {
        return Level::Avx2(avx2);
    }
    if bits < 256 { Level::baseline() } else { best }
}

/// Evaluates `$body` with `$simd` bound to the token of `$level`. Unlike `fearless_simd::dispatch!`
/// it makes no copy for SSE4.2, which would gain nothing in `f64`.
macro_rules! vectorised {
    ($level:expr, $simd:ident => $body:expr) => {{
        use $crate::simd::Level;
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        use $crate::simd::Simd;
        let level: Level = $level;
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        let result = match (level, level.as_sse2()) {
            (Level::Avx512($simd), _) => $simd.vectorize(#[inline(always)] || $body),
            (Level::Avx2($simd), _) => $simd.vectorize(#[inline(always)] || $body),
            (_, Some($simd)) => $crate::simd::outlined(|| $body),
            (_, None) => unreachable!("Rust's x86 targets all have SSE2"),
        };
        #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
        let result = fearless_simd::dispatch!(level, $simd => $body);
        result
    }};
}
pub(crate) use vectorised;

/// Keeps the baseline copy of a kernel, and its large stack frame, out of the dispatching function.
#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
#[inline(never)]
pub(crate) fn outlined<R>(body: impl FnOnce() -> R) -> R {
    body()
}
