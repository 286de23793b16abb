//! Every function of the language, in terms of the few that the tape has.

use crate::number::{ROUNDING, Wide};
use crate::tape::{Id, Node, Tape};

impl Tape {
    fn number(&mut self, value: f64) -> Id {
        self.push(Node::Constant(value.into(), 0.0))
    }

    pub(crate) fn scaled(&mut self, factor: f64, a: Id) -> Id {
        let factor = self.number(factor);
        self.push(Node::Product(factor, a))
    }

    /// `offset + factor a`.
    fn linear(&mut self, offset: f64, factor: f64, a: Id) -> Id {
        let sum = Node::Sum(self.number(offset), self.scaled(factor, a));
        self.push(sum)
    }

    pub(crate) fn difference(&mut self, a: Id, b: Id) -> Id {
        if a == b {
            return self.number(0.0);
        }
        if self.nodes[b] == Node::Constant(Wide::ZERO, 0.0) {
            return a;
        }
        let opposite = self.scaled(-1.0, b);
        self.push(Node::Sum(a, opposite))
    }

    pub(crate) fn quotient(&mut self, a: Id, b: Id) -> Id {
        let inverse = self.push(Node::Inverse(b));
        self.push(Node::Product(a, inverse))
    }

    fn whole_power(&mut self, base: Id, exponent: i64) -> Id {
        let node = match exponent {
            0 => return self.number(1.0),
            1 => return base,
            ..0 => Node::Inverse(self.whole_power(base, -exponent)),
            _ => Node::Product(
                self.whole_power(base, exponent / 2),
                self.whole_power(base, exponent - exponent / 2),
            ),
        };
        self.push(node)
    }

    pub(crate) fn power(&mut self, base: Id, exponent: Id) -> Id {
        match self.constant(exponent) {
            Some(p) if p == p.floor() => self.whole_power(base, p.high as i64),
            Some(_) => self.push(Node::Power(base, exponent)),
            None => {
                let log = self.push(Node::Log(base));
                let product = self.push(Node::Product(exponent, log));
                self.push(Node::Exp(product))
            }
        }
    }

    /// The zeros of a product are sought factor by factor, where they are simple.
    fn sign(&mut self, a: Id) -> Id {
        let node = match self.nodes[a] {
            // `tanh x` is written as the side of `x` times its modulus.
            Node::Product(side, _) if matches!(self.nodes[side], Node::Side(_)) => {
                let argument = self.nodes[side]
                    .operands()
                    .next()
                    .expect("a side has an argument");
                return self.sign(argument);
            }
            Node::Product(a, b) => Node::Product(self.sign(a), self.sign(b)),
            Node::Inverse(a) | Node::Power(a, _) => return self.sign(a),
            Node::Choice(sign, a, b) => Node::Choice(sign, self.sign(a), self.sign(b)),
            Node::Exp(_) => return self.number(1.0),
            Node::Sign(_) => return a,
            _ => Node::Sign(a),
        };
        self.push(node)
    }

    /// `sign a`, `e^(−|a|)` and `1/(1 + e^(−2|a|))`, none of which can overflow.
    fn decaying(&mut self, a: Id) -> [Id; 3] {
        let side = self.push(Node::Side(a));
        let size = self.push(Node::Product(side, a));
        let exponent = self.scaled(-1.0, size);
        let decay = self.push(Node::Exp(exponent));
        let square = self.whole_power(decay, 2);
        let below = self.linear(1.0, 1.0, square);
        [side, decay, self.push(Node::Inverse(below))]
    }

    /// `√(offset + factor a²)`.
    fn root_of_quadratic(&mut self, offset: f64, factor: f64, a: Id) -> Id {
        let square = self.whole_power(a, 2);
        let sum = self.linear(offset, factor, square);
        self.call("sqrt", &[sum])
    }

    fn angle(&mut self, y: Id, x: Id) -> Node {
        let [across, along] = [y, x].map(|id| self.constant(id).expect("a constant"));
        let noise = (self.series[y].noise + self.series[x].noise) / across.high.hypot(along.high);
        Node::Constant(across.atan2(along), noise + 4.0 * ROUNDING)
    }

    pub(crate) fn call(&mut self, name: &str, arguments: &[Id]) -> Id {
        let (a, b) = (arguments[0], arguments[arguments.len() - 1]);
        let node = match name {
            "sin" => Node::Sin(a),
            "exp" => Node::Exp(a),
            "log" | "ln" => Node::Log(a),
            "sqrt" => Node::Power(a, self.number(0.5)),
            "pow" => return self.power(a, b),
            "sign" | "sgn" => return self.sign(a),
            "abs" => Node::Product(self.sign(a), a),
            "cos" => {
                let quarter = self.push(Node::Constant(Wide::PI * 0.5, ROUNDING));
                Node::Sin(self.push(Node::Sum(a, quarter)))
            }
            "tan" => Node::Product(self.call("sin", &[a]), self.call("sec", &[a])),
            "cot" => Node::Product(self.call("cos", &[a]), self.call("csc", &[a])),
            "sec" => Node::Inverse(self.call("cos", &[a])),
            "csc" => Node::Inverse(self.call("sin", &[a])),
            "coth" => Node::Inverse(self.call("tanh", &[a])),
            "csch" => Node::Inverse(self.call("sinh", &[a])),
            "sinh" | "cosh" => {
                let opposite = self.scaled(-1.0, a);
                let [up, down] = [a, opposite].map(|a| self.push(Node::Exp(a)));
                let half = if name == "sinh" { -0.5 } else { 0.5 };
                Node::Sum(self.scaled(0.5, up), self.scaled(half, down))
            }
            "tanh" => {
                let [side, _, share] = self.decaying(a);
                Node::Product(side, self.linear(-1.0, 2.0, share))
            }
            "sech" => {
                let [_, decay, share] = self.decaying(a);
                Node::Product(decay, self.scaled(2.0, share))
            }
            "log2" | "log10" => {
                let base = self.number(if name == "log2" { 2.0 } else { 10.0 });
                let [above, below] = [a, base].map(|a| self.push(Node::Log(a)));
                return self.quotient(above, below);
            }
            "hypot" => {
                let sum = Node::Sum(self.whole_power(a, 2), self.whole_power(b, 2));
                Node::Power(self.push(sum), self.number(0.5))
            }
            "max" | "min" => {
                let difference = self.difference(a, b);
                let (above, below) = if name == "max" { (a, b) } else { (b, a) };
                Node::Choice(self.sign(difference), above, below)
            }
            "cbrt" => {
                let third = self.push(Node::Constant(Wide::ONE / 3.0, ROUNDING));
                let size = self.call("abs", &[a]);
                Node::Product(self.sign(a), self.power(size, third))
            }
            "atan2" => self.angle(a, b),
            "atan" | "asin" | "acos" => {
                let other = match name {
                    "atan" => self.number(1.0),
                    _ => self.root_of_quadratic(1.0, -1.0, a),
                };
                let (y, x) = if name == "acos" {
                    (other, a)
                } else {
                    (a, other)
                };
                self.angle(y, x)
            }
            "asinh" | "acosh" => {
                let root = self.root_of_quadratic(if name == "asinh" { 1.0 } else { -1.0 }, 1.0, a);
                Node::Log(self.push(Node::Sum(a, root)))
            }
            "atanh" => {
                let [above, below] = [1.0, -1.0].map(|factor| self.linear(1.0, factor, a));
                let ratio = self.quotient(above, below);
                Node::Log(self.call("sqrt", &[ratio]))
            }
            _ => panic!("the referee does not know the function {name}"),
        };
        self.push(node)
    }
}
