//! Symbolic derivatives, in `s = ωt` or in what a model's constants depend on.

use super::{Function, Graph, Id, Node, Polynomial};

/// What a derivative is taken in.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Variable {
    /// `s`.
    Time,
    Parameter(usize),
    /// `ln T`, at a fixed `s`.
    Period,
}

impl Graph {
    /// The derivatives of the components of a drive in `s`.
    pub fn differentiate(&mut self, roots: [Id; 3]) -> [Id; 3] {
        self.differentiate_in(Variable::Time, roots)
    }

    /// The derivatives of `roots` between their jumps. That of a constant is not finite at a kink or a jump.
    pub fn differentiate_in<const N: usize>(
        &mut self,
        variable: Variable,
        roots: [Id; N],
    ) -> [Id; N] {
        let mut slopes = vec![Id::ZERO; self.len()];
        for id in self.needed_with_amplitudes(&roots) {
            let slope = |operand: Id| slopes[operand.index()];
            let node = self.node(id).clone();
            let is_fixed = match variable {
                Variable::Time => self.is_steady(id),
                Variable::Period => !self.fingerprint(id).holds_period(),
                Variable::Parameter(_) => false,
            };
            slopes[id.index()] = match (node, variable) {
                _ if is_fixed => continue,
                (Node::Parameter(own), Variable::Parameter(index)) if own == index => Id::ONE,
                (Node::Period, Variable::Period) => id,
                (Node::Frequency, Variable::Period) => self.neg(id),
                (Node::Fourier(polynomial, n), Variable::Time) => {
                    self.insert(Node::Fourier(polynomial, n + 1))
                }
                (Node::Fourier(polynomial, _), _) => polynomial.map(slope).node(self),
                (Node::Waveform(index, n), Variable::Time) => {
                    self.insert(Node::Waveform(index, n + 1))
                }
                (Node::Ramp(_, phase, _), Variable::Parameter(_) | Variable::Period) => {
                    slope(phase)
                }
                (Node::Ramp(turns, ..), Variable::Time) => self.insert(Node::RampSlope(turns)),
                (node, _) if node.operands().all(|a| slope(a) == Id::ZERO) => continue,
                (Node::Apply(Function::Sqrt, a), _) => match self.growth(variable, a, slope(a)) {
                    Some(growth) => {
                        let change = self.mul(growth, id);
                        self.times(1, 2, change)
                    }
                    None => self.chain_rule(id, &Node::Apply(Function::Sqrt, a), slope),
                },
                (node, _) => self.chain_rule(id, &node, slope),
            };
        }
        roots.map(|root| slopes[root.index()])
    }

    /// `slope/a`, if the jet `a` is a whole power of the variable times a function of time. The derivative of its root
    /// then needs no division by that root, which may vanish.
    fn growth(&mut self, variable: Variable, a: Id, slope: Id) -> Option<Id> {
        /// Any other ratio passes for such a power with a chance of 1e-17.
        const HIGHEST_POWER: u64 = 16;
        let scale = match variable {
            Variable::Parameter(index) if !self.is_steady(a) => self.insert(Node::Parameter(index)),
            Variable::Period if !self.is_steady(a) => Id::ONE,
            _ => return None,
        };
        let ratio =
            self.fingerprint(scale) * self.fingerprint(slope) * self.fingerprint(a).inverse();
        let power = self.integer(ratio.integer(HIGHEST_POWER)?);
        let growth = self.div(power, scale);
        Some(Polynomial::constant(growth).node(self))
    }

    fn chain_rule(&mut self, id: Id, node: &Node, slope: impl Fn(Id) -> Id) -> Id {
        match *node {
            Node::Scale(factor, a) => self.scale(factor, slope(a)),
            Node::Add(a, b) => self.add(slope(a), slope(b)),
            Node::Mul(a, b) => self.dot([(slope(a), b), (a, slope(b))]),
            Node::Div(a, b) => {
                let change = self.mul(id, slope(b));
                let numerator = self.sub(slope(a), change);
                self.div(numerator, b)
            }
            Node::Apply(function, a) => {
                let outer = self.outer_derivative(function, a, id);
                self.mul(outer, slope(a))
            }
            Node::Choose([sign, above, below], _) => {
                let chosen = self.choose(sign, slope(above), slope(below), false);
                self.add(chosen, slope(sign))
            }
            Node::Pow(base, exponent) => {
                let lower = self.sub(exponent, Id::ONE);
                let lower = self.insert(Node::Pow(base, lower));
                let logarithm = self.apply(Function::Log, base);
                let [of_base, of_exponent] =
                    [(exponent, lower), (id, logarithm)].map(|(a, b)| self.mul(a, b));
                self.dot([(of_base, slope(base)), (of_exponent, slope(exponent))])
            }
            Node::Atan2(y, x) => {
                let back = self.neg(slope(x));
                let [turn, square] =
                    [[(x, slope(y)), (y, back)], [(x, x), (y, y)]].map(|pairs| self.dot(pairs));
                // It jumps where `y = 0` and `x < 0`, which alone makes `sign² y + sign x + 1` vanish.
                let [side, half] = [y, x].map(|part| self.apply(Function::Sign, part));
                let off_cut = self.dot([(side, side), (half, Id::ONE), (Id::ONE, Id::ONE)]);
                let (smooth, at_jump) = (self.div(turn, square), self.undefined_at_zero(off_cut));
                self.add(smooth, at_jump)
            }
            Node::Mod(a, b) => {
                let rest = self.sub(id, a);
                let (multiple, at_jump) = (self.div(rest, b), self.undefined_at_zero(id));
                self.dot([
                    (slope(a), Id::ONE),
                    (multiple, slope(b)),
                    (at_jump, Id::ONE),
                ])
            }
            _ => unreachable!("a drive holds no {node:?} that has a derivative"),
        }
    }

    /// Zero, unless the constant `a` is: then no number.
    fn undefined_at_zero(&mut self, a: Id) -> Id {
        let (sign, minus_one) = (self.apply(Function::Sign, a), self.integer(-1));
        let (square, no_number) = (
            self.mul(sign, sign),
            self.insert(Node::Apply(Function::Log, minus_one)),
        );
        self.choose(square, Id::ZERO, no_number, false)
    }

    /// `function'(a)`, where `value` is `function(a)`. Kinks and jumps in time are left out.
    fn outer_derivative(&mut self, function: Function, a: Id, value: Id) -> Id {
        use Function::*;
        let at_kink = match function {
            Abs | Sign if self.is_steady(a) => self.undefined_at_zero(a),
            _ => Id::ZERO,
        };
        let reciprocal = match function {
            Sin => return self.apply(Cos, a),
            Cos => {
                let sine = self.apply(Sin, a);
                return self.neg(sine);
            }
            Exp => return value,
            Sinh => return self.apply(Cosh, a),
            Cosh => return self.apply(Sinh, a),
            Tanh => {
                let square = self.mul(value, value);
                return self.sub(Id::ONE, square);
            }
            Abs => {
                let sign = self.apply(Sign, a);
                return self.add(sign, at_kink);
            }
            Sign => return at_kink,
            Log => a,
            Sqrt => self.times(2, 1, value),
            Cbrt => {
                let square = self.mul(value, value);
                self.times(3, 1, square)
            }
            Atan | Atanh => {
                let square = self.mul(a, a);
                let square = self.times(if function == Atan { 1 } else { -1 }, 1, square);
                self.add(Id::ONE, square)
            }
            Asin => self.apply(Cos, value),
            Acos => {
                let sine = self.apply(Sin, value);
                self.neg(sine)
            }
            Asinh => self.apply(Cosh, value),
            Acosh => self.apply(Sinh, value),
        };
        self.div(Id::ONE, reciprocal)
    }
}
