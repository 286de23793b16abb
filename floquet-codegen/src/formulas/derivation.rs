//! `Q` and `S_odd` by computer algebra, either written out or in terms of named functions.

use super::atoms::{Atom, Atoms};
use super::sum::Sum;

/// The constant vector `C`: an eigenvector of a Pauli matrix.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Projection {
    X,
    Z,
    Y,
}

impl Projection {
    pub const ALL: [Projection; 3] = [Projection::X, Projection::Z, Projection::Y];

    pub fn vector(self) -> &'static str {
        match self {
            Projection::X => "(1, 1)",
            Projection::Z => "(1, 0)",
            Projection::Y => "(1, i)",
        }
    }

    /// `m·x`, with `m = (c1² − c2², i(c1² + c2²), −2 c1 c2)`.
    pub fn project(self, x: &[Sum; 3]) -> Option<Sum> {
        let (i, zero) = (Sum::i(), Sum::default());
        let m = match self {
            Projection::X => [zero, i.times(2, 1)?, Sum::number(-2, 1)],
            Projection::Z => [Sum::one(), i, zero],
            Projection::Y => [Sum::number(2, 1), zero, i.times(-2, 1)?],
        };
        Sum::dot(m.iter().zip(x))
    }
}

/// `atom^power = value`.
#[derive(Clone)]
struct Relation {
    atom: usize,
    power: i32,
    value: Sum,
}

#[derive(Clone, Default)]
pub(super) struct Derivation {
    pub atoms: Atoms,
    relations: Vec<Relation>,
}

impl Derivation {
    pub fn new(atoms: Atoms) -> Self {
        Derivation {
            atoms,
            relations: Vec::new(),
        }
    }

    /// A name for `value^(1/power)`, which stays in denominators.
    pub fn abbreviate(&mut self, name: &str, power: i32, value: &Sum) -> Option<Sum> {
        if power == 1 && value.0.len() == 1 {
            return Some(value.clone());
        }
        let atom = self.atoms.index(Atom::Abbreviation(name.to_owned()))?;
        let change = self.atoms.derivative(value)?;
        let slope = self
            .atoms
            .reduce(&change)?
            .mul(&Sum::atom(atom, 1 - power))?;
        self.atoms.set_slope(atom, slope.times(1, power.into())?);
        self.relations.push(Relation {
            atom,
            power,
            value: self.atoms.reduce(value)?,
        });
        Some(Sum::atom(atom, 1))
    }

    /// Puts `sum` over one denominator, and cancels what divides it.
    fn simplify(&self, sum: Sum) -> Option<Sum> {
        let mut sum = sum;
        for Relation { atom, power, value } in &self.relations {
            sum = sum.substitute(*atom, *power, value, sum.lowest_power(*atom))?;
        }
        sum = self.atoms.reduce(&sum)?;
        for Relation { atom, power, value } in &self.relations {
            while sum.lowest_power(*atom) < 0
                && value.0.len() > 1
                && let Some(quotient) = sum.exact_quotient(value)
            {
                sum = quotient.mul(&Sum::atom(*atom, *power))?;
            }
        }
        Some(sum)
    }

    /// `Q1 = −m·(f × f')/g`.
    pub fn q1(&mut self, projection: Projection, f: &[Sum; 3], g: &Sum) -> Option<Sum> {
        let mut f_cross_df: [Sum; 3] = Default::default();
        for (axis, component) in f_cross_df.iter_mut().enumerate() {
            *component = self.cross_with_slope(f, axis)?;
        }
        self.simplify(
            projection
                .project(&f_cross_df)?
                .mul(&g.reciprocal()?)?
                .neg(),
        )
    }

    /// A component of `f × f'/2ε³`, where `r = 1/ε`.
    pub fn turning(&mut self, f: &[Sum; 3], r: &Sum, axis: usize) -> Option<Sum> {
        let cube = r.mul(r)?.mul(r)?.times(1, 2)?;
        let value = self.cross_with_slope(f, axis)?.mul(&cube)?;
        self.simplify(value)
    }

    /// `x'/ε`, where `r = 1/ε`.
    pub fn slope_in_phase(&mut self, x: &Sum, r: &Sum) -> Option<Sum> {
        let slope = self.atoms.derivative(x)?;
        self.simplify(slope.mul(r)?)
    }

    /// A component of `f × f'`.
    fn cross_with_slope(&mut self, f: &[Sum; 3], axis: usize) -> Option<Sum> {
        let (a, b) = (&f[(axis + 1) % 3], &f[(axis + 2) % 3]);
        let (da, db) = (self.atoms.derivative(a)?, self.atoms.derivative(b)?);
        Sum::dot([(a, &db), (b, &da.neg())])
    }

    /// `Q2 = λ'² − λ''`, with `λ = ½ log g`.
    pub fn q2(&mut self, g: &Sum) -> Option<Sum> {
        let slope = self.atoms.derivative(g)?.mul(&g.reciprocal()?)?;
        let slope = self.simplify(slope.times(1, 2)?)?;
        let curvature = self.atoms.derivative(&slope)?;
        self.simplify(slope.mul(&slope)?.add(&curvature.neg())?)
    }

    /// The terms of `S_odd` up to `order`, or as far as they stay short, by the recursion of
    /// [`crate::series::s_odd`]. `√Q0 = iε`.
    pub fn s_odd(&mut self, eps: &Sum, q1: &Sum, q2: &Sum, order: usize) -> Vec<Sum> {
        let mut odd: Vec<Sum> = eps.mul(&Sum::i()).into_iter().collect();
        let mut even = vec![Sum::default()];
        let mut step = |k: usize| {
            let factor = odd.first()?.times(-2, 1)?.reciprocal()?;
            if k > 1 {
                let mixed =
                    Sum::dot((1..k - 1).map(|j| (&odd[j], &even[k - 1 - j])))?.times(2, 1)?;
                let excess = self.atoms.derivative(&odd[k - 2])?.add(&mixed)?;
                even.push(self.simplify(excess.mul(&factor)?)?);
            }
            let squares =
                Sum::dot((1..k).flat_map(|j| [(&odd[j], &odd[k - j]), (&even[j], &even[k - j])]))?;
            let source = [q1, q2].get(k - 1).map_or_else(Sum::default, |q| q.neg());
            let excess = self
                .atoms
                .derivative(&even[k - 1])?
                .add(&squares)?
                .add(&source)?;
            odd.push(self.simplify(excess.mul(&factor)?)?);
            Some(())
        };
        (1..=order).map_while(&mut step).for_each(drop);
        odd
    }
}
