//! One Taylor step of `u' = g u`, on quaternions.

use crate::NEGLIGIBLE;
use crate::number::{Wide, halves};
use crate::series::Series;

pub(crate) type Quaternion = [Wide; 4];

pub(crate) const IDENTITY: Quaternion = [Wide::ONE, Wide::ZERO, Wide::ZERO, Wide::ZERO];

/// `i u`, `j u` or `k u`.
fn turned(axis: usize, [w, x, y, z]: Quaternion) -> Quaternion {
    match axis {
        0 => [-x, w, -z, y],
        1 => [-y, z, w, -x],
        _ => [-z, -y, x, w],
    }
}

fn sum(a: Quaternion, b: Quaternion) -> Quaternion {
    std::array::from_fn(|part| a[part] + b[part])
}

pub(crate) fn product(a: Quaternion, b: Quaternion) -> Quaternion {
    (0..3).fold(b.map(|part| part * a[0]), |total, axis| {
        sum(total, turned(axis, b).map(|part| part * a[axis + 1]))
    })
}

/// A quaternion laid out for the inner loop: high parts, their two halves, and low parts.
struct Split([[f64; 4]; 4]);

impl Split {
    fn new(u: Quaternion) -> Split {
        let (high, low) = (u.map(|part| part.high), u.map(|part| part.low));
        let split = high.map(halves);
        Split([high, split.map(|h| h.0), split.map(|h| h.1), low])
    }
}

/// `Σ g_j u_(k−j)`, with the rounding errors gathered in a sum of their own.
fn convolution(g: &[Wide], u: &[Split]) -> Quaternion {
    let (mut total, mut lost) = ([0.0; 4], [0.0; 4]);
    for (g, Split([high, upper, lower, low])) in g.iter().zip(u.iter().rev()) {
        let (a, b) = halves(g.high);
        for part in 0..4 {
            let (c, d, rounded) = (upper[part], lower[part], g.high * high[part]);
            let rest = ((a * c - rounded) + a * d + b * c) + b * d;
            let next = Wide::sum(total[part], rounded);
            total[part] = next.high;
            lost[part] += (next.low + rest) + (g.high * low[part] + g.low * high[part]);
        }
    }
    std::array::from_fn(|part| Wide::sum(total[part], lost[part]))
}

/// The propagator from −1 to 1, unless the series does not settle.
pub(crate) fn step(g: &[Series; 3]) -> Option<Quaternion> {
    let (mut terms, mut ahead, mut behind) = (vec![Split::new(IDENTITY)], IDENTITY, IDENTITY);
    let reach = g.iter().map(Vec::len).max().unwrap_or(0);
    let mut quiet = 0;
    for k in 1..160 {
        let slope = (0..3).fold([Wide::ZERO; 4], |total, axis| {
            sum(total, turned(axis, convolution(&g[axis], &terms)))
        });
        let term = slope.map(|part| part / k as f64);
        terms.push(Split::new(term));
        ahead = sum(ahead, term);
        behind = sum(behind, term.map(|p| if k % 2 == 0 { p } else { -p }));
        let small = term.iter().all(|part| part.high.abs() < NEGLIGIBLE);
        quiet = if small { quiet + 1 } else { 0 };
        if quiet >= 4 && k > reach {
            let [w, x, y, z] = behind;
            return Some(product(ahead, [w, -x, -y, -z]));
        }
    }
    None
}
