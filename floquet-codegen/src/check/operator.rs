//! 2×2 matrices of complex functions of time, in the Pauli basis.

use super::signal::{Fault, Outcome, Signal};
use crate::graph::{Function, Graph, Id, Node};

/// `Σ (re[k] + i·im[k]) σ_k`, with `σ_0 = 1`.
#[derive(Clone, Debug, Default)]
pub(super) struct Operator {
    pub re: [Signal; 4],
    pub im: [Signal; 4],
}

impl From<Signal> for Operator {
    fn from(signal: Signal) -> Self {
        let mut operator = Operator::default();
        operator.re[0] = signal;
        operator
    }
}

/// `σ_j σ_k = i^power_of_i σ_(j xor k)`.
const POWERS_OF_I: [[usize; 4]; 4] = [[0, 0, 0, 0], [0, 0, 1, 3], [0, 3, 0, 1], [0, 1, 3, 0]];

/// An exponent whose denominator divides this is taken by square roots, four at most.
const HIGHEST_ROOT: i64 = 16;

impl Operator {
    pub fn constant(value: Id) -> Self {
        Signal::constant(value).into()
    }

    /// `[[a, b], [c, d]] = ½ ((a + d) + (b + c) σx + i (b − c) σy + (a − d) σz)`.
    pub fn from_entries([a, b, c, d]: [&Operator; 4], graph: &mut Graph) -> Outcome<Self> {
        let mut twice = Operator::default();
        // The power of `i` with which each entry multiplies each of its two matrices.
        let terms = [
            (a, [(0, 0), (0, 3)]),
            (b, [(0, 1), (1, 2)]),
            (c, [(0, 1), (3, 2)]),
            (d, [(0, 0), (2, 3)]),
        ];
        for (entry, matrices) in terms {
            for (own, _, part) in entry.parts() {
                for (power_of_i, axis) in matrices {
                    twice.accumulate(own + power_of_i, axis, part, graph);
                }
            }
        }
        twice.div(&Operator::constant(graph.integer(2)), graph)
    }

    /// The parts that are not zero, each with its power of `i` and the index of its matrix.
    pub fn parts(&self) -> impl Iterator<Item = (usize, usize, &Signal)> {
        let all = self.re.iter().chain(&self.im).enumerate();
        all.filter(|(_, part)| !part.is_zero())
            .map(|(n, part)| (n / 4, n % 4, part))
    }

    /// Adds `i^power_of_i · signal · σ_axis`.
    pub fn accumulate(
        &mut self,
        power_of_i: usize,
        axis: usize,
        signal: &Signal,
        graph: &mut Graph,
    ) {
        let part = if power_of_i.is_multiple_of(2) {
            &mut self.re[axis]
        } else {
            &mut self.im[axis]
        };
        *part = if power_of_i % 4 < 2 {
            part.add(signal, graph)
        } else {
            part.add(&signal.neg(graph), graph)
        };
    }

    pub fn is_matrix(&self) -> bool {
        self.parts().any(|(_, axis, _)| axis > 0)
    }

    pub fn is_hermitian(&self) -> bool {
        self.im.iter().all(Signal::is_zero)
    }

    /// The operator as a real number.
    pub fn real(&self) -> Outcome<&Signal> {
        match (self.is_matrix(), self.is_hermitian()) {
            (true, _) => Err(Fault::MatrixArgument),
            (_, false) => Err(Fault::ComplexArgument),
            _ => Ok(&self.re[0]),
        }
    }

    pub fn add(mut self, other: &Operator, subtract: bool, graph: &mut Graph) -> Operator {
        for (power_of_i, axis, part) in other.parts() {
            self.accumulate(power_of_i + 2 * usize::from(subtract), axis, part, graph);
        }
        self
    }

    pub fn adjoint(&self, graph: &mut Graph) -> Operator {
        Operator {
            re: self.re.clone(),
            im: self.im.each_ref().map(|part| part.neg(graph)),
        }
    }

    pub fn mul(&self, other: &Operator, graph: &mut Graph) -> Outcome<Operator> {
        let mut product = Operator::default();
        for (p, j, a) in self.parts() {
            for (q, k, b) in other.parts() {
                product.accumulate(p + q + POWERS_OF_I[j][k], j ^ k, &a.mul(b, graph)?, graph);
            }
        }
        Ok(product)
    }

    pub fn div(&self, other: &Operator, graph: &mut Graph) -> Outcome<Operator> {
        if !other.is_matrix() && !other.is_hermitian() {
            let conjugate = other.adjoint(graph);
            let norm = other.mul(&conjugate, graph)?.re[0].clone().into();
            return self.mul(&conjugate, graph)?.div(&norm, graph);
        }
        let divisor = other.real()?;
        if divisor.is_zero() {
            return Err(Fault::DivisionByZero);
        }
        let mut quotient = Operator::default();
        for (power_of_i, axis, part) in self.parts() {
            quotient.accumulate(power_of_i, axis, &part.div(divisor, graph)?, graph);
        }
        Ok(quotient)
    }

    pub fn apply(&self, function: Function, graph: &mut Graph) -> Outcome<Operator> {
        if function != Function::Exp || self.is_matrix() || self.is_hermitian() {
            return Ok(self.real()?.apply(function, graph)?.into());
        }
        let mut phase = Operator::from(self.im[0].apply(Function::Cos, graph)?);
        phase.im[0] = self.im[0].apply(Function::Sin, graph)?;
        phase.mul(&self.re[0].apply(Function::Exp, graph)?.into(), graph)
    }

    pub fn pow(&self, exponent: &Operator, graph: &mut Graph) -> Outcome<Operator> {
        let exponent = exponent.real()?;
        let constant = exponent.as_constant();
        // Square roots, unlike the logarithm, let the base reach zero.
        let number = constant.and_then(|id| graph.as_number(id));
        if let Some(n) = number.filter(|n| HIGHEST_ROOT % n.denom() == 0) {
            let mut root = self.clone();
            for _ in 0..n.denom().ilog2() {
                root = root.apply(Function::Sqrt, graph)?;
            }
            return root.whole_power(*n.numer(), graph);
        }
        let base = self.real()?;
        if let (Some(base), Some(exponent)) = (base.as_constant(), constant) {
            return Ok(Operator::constant(graph.insert(Node::Pow(base, exponent))));
        }
        let logarithm = base.apply(Function::Log, graph)?.mul(exponent, graph)?;
        Ok(logarithm.apply(Function::Exp, graph)?.into())
    }

    /// By repeated squaring.
    fn whole_power(&self, exponent: i64, graph: &mut Graph) -> Outcome<Operator> {
        let one = Operator::constant(Id::ONE);
        let count = exponent.unsigned_abs();
        let mut power = one.clone();
        for bit in (0..u64::BITS - count.leading_zeros()).rev() {
            power = power.mul(&power, graph)?;
            if count >> bit & 1 == 1 {
                power = power.mul(self, graph)?;
            }
        }
        if exponent < 0 {
            one.div(&power, graph)
        } else {
            Ok(power)
        }
    }
}
