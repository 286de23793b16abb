//! Building expressions, with zeros, ones and rational factors folded as they arise.

use num_traits::{CheckedAdd, CheckedDiv, CheckedMul, One, Signed, Zero};

use super::{Fingerprint, Function, Graph, Id, Node, Rational, bounded, is_power_of_two};

/// The largest multiple of π/2 whose sine is given exactly. Any other angle is taken for such a
/// multiple with a chance of twice this number over the fingerprint's prime, 5e-16.
const MOST_QUARTER_TURNS: u64 = 1024;

impl Graph {
    pub fn number(&mut self, value: Rational) -> Id {
        self.insert(Node::Number(value))
    }

    pub fn integer(&mut self, value: i64) -> Id {
        self.number(value.into())
    }

    /// `id` as a rational factor and the rest.
    pub fn split(&self, id: Id) -> (Rational, Id) {
        match *self.node(id) {
            Node::Number(value) => (value, Id::ONE),
            Node::Scale(factor, rest) => (factor, rest),
            _ => (Rational::one(), id),
        }
    }

    pub fn scale(&mut self, factor: Rational, a: Id) -> Id {
        if a == Id::ZERO || factor.is_one() {
            return a;
        }
        self.work += 1;
        let (inner, rest) = self.split(a);
        match factor.checked_mul(&inner).and_then(bounded) {
            Some(product) if product.is_zero() => Id::ZERO,
            Some(product) if rest == Id::ONE => self.number(product),
            Some(product) if product.is_one() => rest,
            Some(product) => self.insert(Node::Scale(product, rest)),
            None => self.insert(Node::Scale(factor, a)),
        }
    }

    /// `a · numerator/denominator`.
    pub fn times(&mut self, numerator: i64, denominator: i64, a: Id) -> Id {
        self.scale(Rational::new(numerator, denominator), a)
    }

    pub fn neg(&mut self, a: Id) -> Id {
        self.scale(-Rational::one(), a)
    }

    pub fn add(&mut self, a: Id, b: Id) -> Id {
        if a == Id::ZERO || b == Id::ZERO {
            return a.max(b);
        }
        self.work += 1;
        if self.fingerprint(a) + self.fingerprint(b) == Fingerprint::ZERO {
            return Id::ZERO;
        }
        let ((p, x), (q, y)) = (self.split(a), self.split(b));
        if x == y
            && let Some(factor) = p.checked_add(&q).and_then(bounded)
        {
            return self.scale(factor, x);
        }
        self.insert(Node::Add(a.min(b), a.max(b)))
    }

    pub fn sub(&mut self, a: Id, b: Id) -> Id {
        let negated = self.neg(b);
        self.add(a, negated)
    }

    pub fn mul(&mut self, a: Id, b: Id) -> Id {
        if a == Id::ZERO || b == Id::ZERO {
            return Id::ZERO;
        }
        self.work += 1;
        let ((p, x), (q, y)) = (self.split(a), self.split(b));
        let rest = match (x.min(y), x.max(y)) {
            (Id::ONE, other) => other,
            (first, second) => self.insert(Node::Mul(first, second)),
        };
        match p.checked_mul(&q).and_then(bounded) {
            Some(factor) => self.scale(factor, rest),
            None => {
                let scaled = self.scale(q, rest);
                self.scale(p, scaled)
            }
        }
    }

    /// `a / b`, where `b` is not zero.
    pub fn div(&mut self, a: Id, b: Id) -> Id {
        if a == Id::ZERO {
            return a;
        }
        self.work += 1;
        let ((p, x), (q, y)) = (self.split(a), self.split(b));
        // The weights in a program of jets count as exact, so a third must stay a division.
        let movable = is_power_of_two(q) || (self.is_steady(a) && self.is_steady(b));
        match p.checked_div(&q).and_then(bounded) {
            Some(factor) if movable => {
                let rest = if y == Id::ONE {
                    x
                } else {
                    self.insert(Node::Div(x, y))
                };
                self.scale(factor, rest)
            }
            _ => self.insert(Node::Div(a, b)),
        }
    }

    /// The constant `a/T`. A factor `T` is taken out, so that it leaves no rounding.
    pub fn over_period(&mut self, a: Id) -> Id {
        let (period, (factor, rest)) = (self.insert(Node::Period), self.split(a));
        let rest = match *self.node(rest) {
            Node::Period => Id::ONE,
            Node::Mul(x, y) if x == period => y,
            Node::Mul(x, y) if y == period => x,
            _ => return self.div(a, period),
        };
        self.scale(factor, rest)
    }

    /// `Σ a·b`.
    pub fn dot(&mut self, pairs: impl IntoIterator<Item = (Id, Id)>) -> Id {
        pairs.into_iter().fold(Id::ZERO, |sum, (a, b)| {
            let product = self.mul(a, b);
            self.add(sum, product)
        })
    }

    pub fn cross(&mut self, a: [Id; 3], b: [Id; 3]) -> [Id; 3] {
        [(1, 2), (2, 0), (0, 1)].map(|(j, k)| {
            let (forward, backward) = (self.mul(a[j], b[k]), self.mul(a[k], b[j]));
            self.sub(forward, backward)
        })
    }

    pub fn apply(&mut self, function: Function, a: Id) -> Id {
        use Function::*;
        self.work += 1;
        if matches!(function, Sin | Cos) {
            let pi = self.insert(Node::Pi);
            let angle = self.fingerprint(a);
            if let Some(quarters) =
                ((angle + angle) * self.fingerprint(pi).inverse()).integer(MOST_QUARTER_TURNS)
            {
                let quarters = quarters + i64::from(function == Cos);
                return self.integer([0, 1, 0, -1][quarters.rem_euclid(4) as usize]);
            }
        }
        let (factor, rest) = self.split(a);
        match (function, a, function.parity()) {
            (Abs, ..) if rest == Id::ONE => self.number(factor.abs()),
            (Sign, ..) if rest == Id::ONE => self.number(factor.signum()),
            (Exp | Cosh, Id::ZERO, _) | (Sqrt, Id::ONE, _) => Id::ONE,
            (Sqrt, Id::ZERO, _) | (Log, Id::ONE, _) | (_, Id::ZERO, Some(-1)) => Id::ZERO,
            (.., Some(parity)) if factor.is_negative() => {
                let mirrored = self.neg(a);
                let value = self.insert(Node::Apply(function, mirrored));
                self.times(parity, 1, value)
            }
            _ => self.insert(Node::Apply(function, a)),
        }
    }

    /// `a`, computed as it stands and printed under `name`.
    pub fn named(&mut self, name: &str, a: Id) -> Id {
        match self.node(a) {
            Node::Number(_) | Node::Named(..) | Node::Input { .. } => a,
            _ => self.insert(Node::Named(name.into(), a)),
        }
    }

    /// The derivative of a jet, taken at run time.
    pub fn slope(&mut self, a: Id) -> Id {
        if self.is_steady(a) {
            Id::ZERO
        } else {
            self.insert(Node::Derivative(a))
        }
    }

    /// A jet without its derivatives.
    pub fn value(&mut self, a: Id) -> Id {
        if a == Id::ZERO {
            a
        } else {
            self.insert(Node::Value(a))
        }
    }
}
