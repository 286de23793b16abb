//! The Riccati recursion for any field, in exact arithmetic, less its total derivatives.
//!
//! In the time `dτ = ε ds`, let `q` be `½ de/dτ`, as a complex number in a frame carried along `e`. Then
//!
//! ```text
//! G_1 = q,   G_(k+1) = G_k' + q̄ Σ G_j G_(k−j),   ρ_k ≡ ε i^k (−½)^(k−1) q̄ G_(k−1).
//! ```
//!
//! None of it depends on the model, so each order is derived once, when it is first needed.

use std::sync::OnceLock;

use crate::arithmetic::{Poly, gcd};
use crate::limits::CYCLE_ORDER;

/// One value for each order, for fields in space and for those in a plane.
type Cache<T> = [[OnceLock<T>; CYCLE_ORDER + 1]; 2];

/// In the recursion, variable `2n` is derivative `n` of `q`, and `2n + 1` is that of `q̄`.
fn slope(variable: usize) -> Poly {
    Poly::variable(variable + 2)
}

/// `q̄`. In a plane it is `q`.
fn conjugate(is_planar: bool) -> Poly {
    Poly::variable(usize::from(!is_planar))
}

/// `G_k`.
fn riccati(k: usize, is_planar: bool) -> &'static Poly {
    static KNOWN: Cache<Poly> = [const { [const { OnceLock::new() }; _] }; 2];
    KNOWN[usize::from(is_planar)][k].get_or_init(|| {
        if k == 1 {
            return Poly::variable(0);
        }
        let g = |j| riccati(j, is_planar);
        let pair = |j| g(j) * g(k - 1 - j) * if 2 * j == k - 1 { 1 } else { 2 };
        let square: Poly = (1..=(k - 1) / 2).map(pair).sum();
        g(k - 1).derivative(slope) + &conjugate(is_planar) * &square
    })
}

/// `q̄ G_(k−1)` and its denominator, integrated by parts until no term is linear in a highest derivative.
fn reduced(k: usize, is_planar: bool) -> (Poly, i128) {
    let mut pending = &conjugate(is_planar) * riccati(k - 1, is_planar);
    let (mut kept, mut denominator) = (Poly::default(), 1);
    // Integrating the last term by parts leaves only terms before it.
    while let Some((monomial, c)) = pending.0.pop_last() {
        if monomial[0] < monomial[1] + 2 {
            kept.0.insert(monomial, c);
            continue;
        }
        let primitive = [&[monomial[0] - 2], &monomial[1..]].concat();
        let mut total = Poly::term(1, &primitive).derivative(slope);
        let own = total
            .0
            .remove(&monomial)
            .expect("it was made to have this term");
        let (divisor, widening) = (gcd(c, own), own / gcd(c, own));
        if widening > 1 {
            (pending, kept) = (pending * widening, kept * widening);
            denominator *= widening;
        }
        pending = pending - total * (c / divisor);
    }
    (kept, denominator)
}

/// A real factor of a short density.
#[derive(Clone, Copy)]
pub(crate) enum Factor {
    /// In a plane, derivative `n` of `q`.
    Rate(usize),
    /// `Re(q̄_m q_n)` for derivatives `m ≤ n`. It is their scalar product as vectors across `e`.
    Dot(usize, usize),
    /// `Im(q̄_m q_n)` for `m < n`: their vector product, along `e`.
    Cross(usize, usize),
}

impl Factor {
    fn variable(self) -> Poly {
        let (m, n, kind) = match self {
            Factor::Rate(n) => (0, n, 0),
            Factor::Dot(m, n) => (m, n, 1),
            Factor::Cross(m, n) => (m, n, 2),
        };
        Poly::variable(3 * (n * CYCLE_ORDER + m) + kind)
    }

    /// What a variable of [`ShortDensity::terms`] stands for.
    pub fn of(variable: usize) -> Factor {
        let (m, n) = (variable / 3 % CYCLE_ORDER, variable / 3 / CYCLE_ORDER);
        [Factor::Rate(n), Factor::Dot(m, n), Factor::Cross(m, n)][variable % 3]
    }
}

/// `ρ_k ≡ ε · terms / denominator`.
pub(crate) struct ShortDensity {
    /// A polynomial in [`Factor`]s.
    pub terms: Poly,
    pub denominator: i128,
}

/// The real and imaginary parts of a term. Each `q̄` is paired with the `q` of the same rank.
fn parts(monomial: &[usize], c: i128) -> [Poly; 2] {
    let orders = |bar| {
        monomial
            .iter()
            .filter(move |&x| x % 2 == bar)
            .map(|x| x / 2)
    };
    let start = [Poly::term(c, &[]), Poly::default()];
    orders(1).zip(orders(0)).fold(start, |[re, im], (m, n)| {
        let (low, high) = (m.min(n), m.max(n));
        let dot = Factor::Dot(low, high).variable();
        let cross = Factor::Cross(low, high).variable() * n.cmp(&m) as i128;
        [&re * &dot - &im * &cross, &re * &cross + &im * &dot]
    })
}

/// The density of order `k ≥ 2`. Its imaginary part is a total derivative too, and is dropped.
pub(crate) fn short_density(k: usize, is_planar: bool) -> &'static ShortDensity {
    static KNOWN: Cache<ShortDensity> = [const { [const { OnceLock::new() }; _] }; 2];
    KNOWN[usize::from(is_planar)][k].get_or_init(|| {
        let (terms, denominator) = reduced(k, is_planar);
        let terms = match is_planar {
            true => terms.substitute(|x| Factor::Rate(x / 2).variable()),
            false => (terms.terms())
                .map(|(monomial, c)| std::mem::take(&mut parts(monomial, c)[k % 2]))
                .sum(),
        };
        // The sign of `i^k (−1)^(k−1)`, with the `i` of an imaginary part.
        let sign = if k / 2 % 2 == 1 { 1 } else { -1 };
        ShortDensity {
            terms: terms * sign,
            denominator: denominator << (k - 1),
        }
    })
}
