//! Formulas as a list of operations, each after its operands, and their expansion in time.

use crate::number::{ROUNDING, Wide, fused};
use crate::series::Series;

/// A place in the list.
pub(crate) type Id = usize;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Node {
    /// A value and its noise.
    Constant(Wide, f64),
    /// `t/T`.
    Fraction,
    Sum(Id, Id),
    Product(Id, Id),
    Inverse(Id),
    /// The exponent is constant.
    Power(Id, Id),
    Exp(Id),
    Log(Id),
    Sin(Id),
    /// Its value is not computed but set, for each piece of the period.
    Sign(Id),
    /// The sign of the value at the centre, or 1, for a choice between two forms of one function.
    Side(Id),
    /// The second operand if the first is positive, and otherwise the third.
    Choice(Id, Id, Id),
}

impl Node {
    pub(crate) fn operands(self) -> impl Iterator<Item = Id> {
        use Node::*;
        let (all, count) = match self {
            Constant(..) | Fraction => ([0; 3], 0),
            Inverse(a) | Exp(a) | Log(a) | Sin(a) | Sign(a) | Side(a) => ([a; 3], 1),
            Sum(a, b) | Product(a, b) | Power(a, b) => ([a, b, b], 2),
            Choice(a, b, c) => ([a, b, c], 3),
        };
        all.into_iter().take(count)
    }
}

/// −1, 0 or 1, or `None` where rounding hides it.
pub(crate) type Sign = Option<i8>;

#[derive(Clone, Default)]
pub(crate) struct Tape {
    pub(crate) nodes: Vec<Node>,
    /// The latest expansion of each node.
    pub(crate) series: Vec<Series>,
    /// How many expansions were made.
    pub(crate) expansions: usize,
}

/// The sign of a series that changes little or not at all.
pub(crate) fn sign_of(series: &Series) -> Sign {
    match series.value().high {
        value if value.abs() > series.noise => Some(value.signum() as i8),
        _ => (series.size + series.noise == 0.0).then_some(0),
    }
}

impl Tape {
    /// Equal nodes are shared, and constant ones are worked out at once.
    pub(crate) fn push(&mut self, node: Node) -> Id {
        if let Some(id) = self.nodes.iter().position(|&known| known == node) {
            return id;
        }
        let id = self.nodes.len();
        self.nodes.push(node);
        self.series.push(Series::default());
        if let Node::Constant(value, noise) = node {
            self.series[id] = Series::new(&[value], noise);
        } else if node != Node::Fraction && node.operands().all(|a| self.constant(a).is_some()) {
            match node {
                Node::Sign(a) => self.set(id, sign_of(&self.series[a])),
                _ => self.expand(&[id], Wide::ZERO, Wide::ZERO, 1),
            }
            self.nodes.pop();
            let folded = self.series.pop().expect("the series just made");
            return self.push(Node::Constant(folded.value(), folded.noise));
        }
        id
    }

    pub(crate) fn constant(&self, id: Id) -> Option<Wide> {
        match self.nodes[id] {
            Node::Constant(value, _) => Some(value),
            _ => None,
        }
    }

    /// What must be expanded for `results`, in order, once the signs are set.
    pub(crate) fn needed_for(&self, results: &[Id]) -> Vec<Id> {
        let mut needed = vec![false; self.nodes.len()];
        results.iter().for_each(|&id| needed[id] = true);
        for (id, node) in self.nodes.iter().enumerate().rev() {
            needed[id] &= !matches!(node, Node::Sign(_) | Node::Constant(..));
            if needed[id] {
                node.operands().for_each(|operand| needed[operand] = true);
            }
        }
        (0..needed.len()).filter(|&id| needed[id]).collect()
    }

    pub(crate) fn set(&mut self, id: Id, sign: Sign) {
        let value = f64::from(sign.unwrap_or(0));
        self.series[id] = Series::new(&[value.into()], f64::from(sign.is_none()));
    }

    /// Expands the nodes `ids` about `t/T = centre`.
    pub(crate) fn expand(&mut self, ids: &[Id], centre: Wide, half_width: Wide, terms: usize) {
        self.expansions += 1;
        fused(
            #[inline(always)]
            || {
                for &id in ids {
                    let (node, of) = (self.nodes[id], &self.series);
                    let mut rough = node.operands().any(|a| of[a].rough);
                    self.series[id] = match node {
                        Node::Constant(..) | Node::Sign(_) => continue,
                        Node::Fraction => Series::new(
                            &[centre, half_width][..terms.min(2)],
                            ROUNDING * centre.high.abs(),
                        ),
                        Node::Sum(a, b) => of[a].sum(&of[b]),
                        Node::Product(a, b) => of[a].product(&of[b], terms),
                        Node::Inverse(a) => of[a].inverse(terms),
                        Node::Power(a, p) => of[a].power(&of[p], terms),
                        Node::Exp(a) => of[a].exp(terms),
                        Node::Log(a) => of[a].log(terms),
                        Node::Sin(a) => of[a].sin(terms),
                        Node::Side(a) => Series::new(&[of[a].value().high.signum().into()], 0.0),
                        Node::Choice(sign, a, b) => {
                            let mut chosen = of[if of[sign].value().high > 0.0 { a } else { b }];
                            if of[sign].noise > 0.0 {
                                // It may be the other.
                                let minus = Series::new(&[-Wide::ONE], 0.0);
                                let difference = of[a].sum(&of[b].product(&minus, terms));
                                chosen.noise += difference.size + difference.noise;
                            }
                            rough = false;
                            chosen
                        }
                    };
                    self.series[id].rough |= rough;
                }
            },
        );
    }
}
