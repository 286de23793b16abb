//! Symbolic derivatives in `s = ωt`.

use super::{Function, Graph, Id, Node};

impl Graph {
    /// The derivatives of the components of a drive.
    pub fn differentiate(&mut self, roots: [Id; 3]) -> [Id; 3] {
        let mut slopes = vec![Id::ZERO; self.len()];
        for id in self.needed(&roots) {
            if self.is_steady(id) {
                continue;
            }
            let slope = |operand: Id| slopes[operand.index()];
            slopes[id.index()] = match self.node(id).clone() {
                Node::Fourier(polynomial, n) => self.insert(Node::Fourier(polynomial, n + 1)),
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
                node => unreachable!("a drive holds no {node:?} that depends on time"),
            };
        }
        roots.map(|root| slopes[root.index()])
    }

    /// `function'(a)`, where `value` is `function(a)`. Kinks and jumps are left out.
    fn outer_derivative(&mut self, function: Function, a: Id, value: Id) -> Id {
        match function {
            Function::Sin => self.apply(Function::Cos, a),
            Function::Cos => {
                let sine = self.apply(Function::Sin, a);
                self.neg(sine)
            }
            Function::Exp => value,
            Function::Log => self.div(Id::ONE, a),
            Function::Sqrt => {
                let twice = self.times(2, 1, value);
                self.div(Id::ONE, twice)
            }
            Function::Sinh => self.apply(Function::Cosh, a),
            Function::Cosh => self.apply(Function::Sinh, a),
            Function::Tanh => {
                let square = self.mul(value, value);
                self.sub(Id::ONE, square)
            }
            Function::Abs => self.apply(Function::Sign, a),
            Function::Sign => Id::ZERO,
            _ => unreachable!("{function:?} takes constants only"),
        }
    }
}
