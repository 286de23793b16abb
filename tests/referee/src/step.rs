//! One Taylor step of `u' = g u`, on quaternions.

use std::array::from_fn;

use crate::number::{Wide, fused};

/// `u0 − i u·σ`.
pub type Quaternion = [Wide; 4];

pub(crate) const IDENTITY: Quaternion = [Wide::ONE, Wide::ZERO, Wide::ZERO, Wide::ZERO];
const MOST_TERMS: usize = 160;

/// `i u`, `j u` or `k u`.
#[inline(always)]
fn turned(axis: usize, [w, x, y, z]: Quaternion) -> Quaternion {
    match axis {
        0 => [-x, w, -z, y],
        1 => [-y, z, w, -x],
        _ => [-z, -y, x, w],
    }
}

/// `a` after `b`.
pub fn product(a: Quaternion, b: Quaternion) -> Quaternion {
    (0..3).fold(b.map(|part| part * a[0]), |total, axis| {
        from_fn(|part| total[part] + turned(axis, b)[part] * a[axis + 1])
    })
}

/// The inverse of a unit quaternion.
pub fn inverse([w, x, y, z]: Quaternion) -> Quaternion {
    [w, -x, -y, -z]
}

/// A quaternion laid out for vector instructions.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lanes {
    high: [f64; 4],
    low: [f64; 4],
}

impl Lanes {
    #[inline(always)]
    fn get(&self, part: usize) -> Wide {
        Wide::new(self.high[part], self.low[part])
    }

    #[inline(always)]
    fn change(&mut self, new: impl Fn(usize, Wide) -> Wide) {
        let old = *self;
        for part in 0..4 {
            let Wide { high, low } = new(part, old.get(part));
            (self.high[part], self.low[part]) = (high, low);
        }
    }
}

/// The propagator from −1 to 1, unless the series does not settle.
pub(crate) fn step(g: [&[Wide]; 3], negligible: f64) -> Option<Quaternion> {
    let reach = g.iter().map(|g| g.len()).max().unwrap_or(0);
    let (ahead, behind) = fused(
        #[inline(always)]
        || {
            // Each term times i, j and k.
            let mut terms = Vec::<[Lanes; 3]>::with_capacity(MOST_TERMS);
            let (mut term, mut sums, mut quiet) = (Lanes::default(), [Lanes::default(); 2], 0);
            term.high[0] = 1.0;
            for k in 0..MOST_TERMS {
                sums[k % 2].change(|part, sum| sum + term.get(part));
                let small = term.high.iter().all(|part| part.abs() < negligible);
                quiet = if small { quiet + 1 } else { 0 };
                if quiet >= 4 && k > reach {
                    let [even, odd] = sums;
                    let at = |end: f64| from_fn(|part| even.get(part) + odd.get(part) * end);
                    return Some((at(1.0), at(-1.0)));
                }
                let (u, mut turns) = (from_fn(|part| term.get(part)), [Lanes::default(); 3]);
                for (axis, lanes) in turns.iter_mut().enumerate() {
                    lanes.change(|part, _| turned(axis, u)[part]);
                }
                terms.push(turns);
                term = Lanes::default();
                for (axis, g) in g.iter().enumerate() {
                    for (&g, u) in g.iter().zip(terms.iter().rev()) {
                        term.change(|part, sum| sum.plus_product(g, u[axis].get(part)));
                    }
                }
                term.change(|_, sum| sum.normalised().over(k + 1));
            }
            None
        },
    )?;
    Some(product(ahead, inverse(behind)))
}
