//! The short densities of one model, as plain arithmetic in `cos s`, `sin s` and `r = 1/ε`.
//!
//! Let `q_n` be derivative `n` of `q` in `τ`, times `ε^(n+1)`. With primes for `d/ds` and `g = ε'/ε`,
//!
//! ```text
//! q_0 = f × f'/2ε²,   q_(n+1) = q_n' − (n + 1) g q_n,   ρ_k = r^(k−1) · (a polynomial in the q_n).
//! ```
//!
//! In space, `q_n` is a vector across `e`, and only the part of `q_n'` across `e` counts. So nothing is
//! divided by `f × f'`. All products are of the field's derivatives at the point, never of its Fourier
//! series, whose terms would cancel at a narrow crossing.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use super::short::{Factor, short_density};
use crate::arithmetic::{Arithmetic, Poly, Waves};
use crate::limits::CYCLE_ORDER;
use crate::program::Program;

/// The input that is `1/ε`.
const INVERSE_GAP: usize = 2;
/// A larger factor of a `q_n` is multiplied out at once, so that its twelfth power cannot overflow.
const LARGEST_FACTOR: i128 = 64;

/// A quantity in which `q_n` is a polynomial. Each term has one `Turn`, which sorts first.
#[derive(Clone, Copy)]
enum Atom {
    /// In a plane, derivative `j` of `f·f`, over `2ε²`.
    Growth(usize),
    /// In space, `f^(i)·f^(j)/ε²` for `i ≤ j`.
    Dot(usize, usize),
    /// In a plane, derivative `j − 1` of `f × f'`, and in space `f × f^(j)`; over `2ε²`.
    Turn(usize),
}

impl Atom {
    fn variable(self) -> Poly {
        let (kind, i, j) = match self {
            Atom::Growth(j) => (0, 0, j),
            Atom::Dot(i, j) => (1, i.min(j), i.max(j)),
            Atom::Turn(j) => (2, 0, j),
        };
        Poly::variable((kind * CYCLE_ORDER + i) * CYCLE_ORDER + j)
    }

    fn of(variable: usize) -> Atom {
        let (i, j) = (variable / CYCLE_ORDER % CYCLE_ORDER, variable % CYCLE_ORDER);
        [Atom::Growth(j), Atom::Dot(i, j), Atom::Turn(j)][variable / CYCLE_ORDER.pow(2)]
    }
}

/// `q_n` for any field, as a polynomial in [`Atom`]s.
fn rate(n: usize, is_planar: bool) -> &'static Poly {
    use Atom::*;
    static KNOWN: [[OnceLock<Poly>; CYCLE_ORDER]; 2] =
        [const { [const { OnceLock::new() }; _] }; 2];
    KNOWN[usize::from(is_planar)][n].get_or_init(|| {
        if n == 0 {
            return Turn(1).variable();
        }
        let g = if is_planar { Growth(1) } else { Dot(0, 1) }.variable();
        let slope = |variable| {
            let decay = &g * &Poly::variable(variable);
            match Atom::of(variable) {
                Growth(j) => Growth(j + 1).variable() - decay * 2,
                Dot(i, j) => Dot(i + 1, j).variable() + Dot(i, j + 1).variable() - decay * 2,
                Turn(j) if is_planar => Turn(j + 1).variable() - decay * 2,
                Turn(j) => {
                    Turn(j + 1).variable() - decay - &Dot(0, j).variable() * &Turn(1).variable()
                }
            }
        };
        let last = rate(n - 1, is_planar);
        last.derivative(slope) - &g * last * n as i128
    })
}

/// What has been computed, so that it is looked up and not derived again.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Quantity {
    /// An [`Atom`], and its component if it is a vector.
    Atom(usize, usize),
    /// A component of `q_n`.
    Rate(usize, usize),
    /// A component of `e × q_n`.
    Rotated(usize, usize),
    Factor(usize),
}

struct Builder<'a> {
    waves: Waves<'a>,
    /// The normal of the field's plane, if it lacks a component.
    normal: Option<usize>,
    r: Poly,
    inverse_square: Poly,
    half_inverse_square: Poly,
    known: HashMap<Quantity, Poly>,
}

/// Outputs `2..=order` are the `ρ_k`, the odd ones only in space. `None` if the field is no polynomial.
pub(crate) fn cycle_densities(program: &Program, order: usize) -> Option<Arithmetic> {
    let mut waves = Waves::new(program)?;
    let normal = (0..3).find(|axis| !waves.axes().contains(axis));
    let r = waves.code.input(INVERSE_GAP, "r");
    let inverse_square = waves.code.named("r2", &r * &r);
    let half = waves.code.scaled(inverse_square.clone(), 0.5);
    let mut builder = Builder {
        half_inverse_square: waves.code.named("half_r2", half),
        waves,
        normal,
        r,
        inverse_square,
        known: HashMap::new(),
    };
    // `r^(k−1)` for odd and for even `k`.
    let mut powers = [builder.r.clone(), Poly::term(1, &[])];
    for k in (2..=order).filter(|k| normal.is_none() || k % 2 == 0) {
        let density = short_density(k, normal.is_some());
        let terms = (density.terms).substitute(|x| builder.get(Quantity::Factor(x)));
        let (code, power) = (&mut builder.waves.code, &mut powers[k % 2]);
        if k > 2 {
            *power = code.named(&format!("r{}", k - 1), &*power * &builder.inverse_square);
        }
        let value = &code.computed(terms) * power;
        code.output(
            k,
            &format!("rho{k}"),
            value,
            1.0 / density.denominator as f64,
        );
    }
    Some(builder.waves.code)
}

/// The `axis` of `a × b`.
fn cross(axis: usize, mut product: impl FnMut(usize, usize) -> Poly) -> Poly {
    let (x, y) = ((axis + 1) % 3, (axis + 2) % 3);
    product(x, y) - product(y, x)
}

/// Derivative `n` of a product, where `product(i, j)` has derivatives `i` and `j` of its factors.
fn leibniz(n: usize, mut product: impl FnMut(usize, usize) -> Poly) -> Poly {
    let binomial = |i: usize| (0..i).fold(1, |c, j| c * (n - j) / (j + 1)) as i128;
    (0..=n).map(|i| product(i, n - i) * binomial(i)).sum()
}

impl Builder<'_> {
    fn get(&mut self, quantity: Quantity) -> Poly {
        if let Some(known) = self.known.get(&quantity) {
            return known.clone();
        }
        let suffix = |axis: usize| ["_x", "_y", "_z", ""][self.normal.map_or(axis, |_| 3)];
        let q = |n| if n == 0 { "q".into() } else { format!("q{n}") };
        let (name, value) = match quantity {
            Quantity::Atom(variable, axis) => match Atom::of(variable) {
                Atom::Growth(j) => (format!("g{j}"), self.dot(j - 1, 0, 1)),
                Atom::Dot(i, j) => (format!("g{i}{j}"), self.dot(0, i, j)),
                Atom::Turn(j) => (format!("c{j}{}", suffix(axis)), self.turn(j, axis)),
            },
            Quantity::Rate(0, axis) => (format!("q0{}", suffix(axis)), self.rate(0, axis)),
            Quantity::Rate(n, axis) => (q(n) + suffix(axis), self.rate(n, axis)),
            Quantity::Rotated(n, axis) => {
                let name = format!("e_cross_{}{}", q(n), suffix(axis));
                let product = |x: usize, y| {
                    let f = self.waves.field(x, 0);
                    let e = self.waves.code.named(&format!("e{}", x + 1), &f * &self.r);
                    &e * &self.get(Quantity::Rate(n, y))
                };
                (name, cross(axis, product))
            }
            Quantity::Factor(variable) => {
                let (word, m, n, first): (_, _, _, fn(_, _) -> _) = match Factor::of(variable) {
                    Factor::Rate(n) => {
                        return self.get(Quantity::Rate(n, self.normal.unwrap_or(0)));
                    }
                    Factor::Dot(m, n) => ("dot", m, n, Quantity::Rate),
                    Factor::Cross(m, n) => ("cross", m, n, Quantity::Rotated),
                };
                let product = |x| &self.get(first(m, x)) * &self.get(Quantity::Rate(n, x));
                (
                    format!("{}_{word}_{}", q(m), q(n)),
                    (0..3).map(product).sum(),
                )
            }
        };
        let name = name
            .strip_prefix("c1")
            .map_or(name.clone(), |axis| format!("q{axis}"));
        let value = self.waves.code.named(&name, value);
        self.known.insert(quantity, value.clone());
        value
    }

    /// Derivative `n` of `f^(i)·f^(j)`, over `ε²`.
    fn dot(&mut self, n: usize, i: usize, j: usize) -> Poly {
        let waves = &mut self.waves;
        let sum = leibniz(n, |a, b| {
            let product = |x| &waves.field(x, i + a) * &waves.field(x, j + b);
            (0..3).map(product).sum()
        });
        &waves.code.computed(sum) * &self.inverse_square
    }

    fn turn(&mut self, j: usize, axis: usize) -> Poly {
        let (n, j) = if self.normal.is_some() {
            (j - 1, 1)
        } else {
            (0, j)
        };
        let (waves, scale) = (&mut self.waves, &self.half_inverse_square);
        leibniz(n, |a, b| {
            cross(axis, |x, y| {
                // Most products have the field itself as a factor, so it is scaled once for all.
                let (first, second) = (waves.field(x, a), waves.field(y, j + b));
                match a == 0 && n == 0 && !second.is_zero() {
                    true => &waves.code.computed(&first * scale) * &second,
                    false => &(&first * scale) * &second,
                }
            })
        })
    }

    /// A component of `q_n`: a sum of turns, whose weights all components share.
    fn rate(&mut self, n: usize, axis: usize) -> Poly {
        let mut weights = BTreeMap::<usize, Poly>::new();
        for (monomial, c) in rate(n, self.normal.is_some()).terms() {
            for (turn, factor) in self.get(Quantity::Atom(monomial[0], axis)).terms() {
                let rest = Poly::term(c * factor, &monomial[1..]);
                let rest = rest.substitute(|x| self.get(Quantity::Atom(x, 0)));
                weights.entry(turn[0]).or_default().extend(rest.0);
            }
        }
        let code = &mut self.waves.code;
        let term = |(turn, weight): (usize, Poly)| match weight.0.keys().all(Vec::is_empty) {
            true => &Poly::variable(turn) * &weight,
            false => &Poly::variable(turn) * &code.computed(weight),
        };
        let sum: Poly = weights.into_iter().map(term).sum();
        match sum.content() > LARGEST_FACTOR {
            true => code.scaled(sum, 1.0),
            false => sum,
        }
    }
}
