//! Takes the kicks out of a function of time, in which they must be factors of terms.

use std::collections::{BTreeMap, HashMap};

use super::{Graph, Id, Node};

/// How a node holds kicks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kicks {
    None,
    Linear,
    /// In a function, a divisor or a product of two, where they have no meaning.
    Misplaced,
}

/// The factor of each kick, by its time. The rest is under `None`.
pub(crate) type Terms = BTreeMap<Option<Id>, Id>;

impl Graph {
    pub(super) fn kicks_of(&self, node: &Node) -> Kicks {
        let of = |id| self.kicks(id);
        let held = node.operands().map(of).max().unwrap_or(Kicks::None);
        let is_linear = match *node {
            Node::Kick(_) => return Kicks::Linear,
            Node::Scale(..) | Node::Add(..) => true,
            Node::Mul(a, b) => of(a).min(of(b)) == Kicks::None,
            Node::Div(_, fixed) | Node::Choose([fixed, ..], _) => of(fixed) == Kicks::None,
            _ => held == Kicks::None,
        };
        if is_linear { held } else { Kicks::Misplaced }
    }

    /// `root` as its terms.
    pub fn split_kicks(&mut self, root: Id) -> Terms {
        let mut split: HashMap<Id, Terms> = HashMap::new();
        let terms = |split: &HashMap<Id, Terms>, id: Id| {
            (split.get(&id).cloned()).unwrap_or_else(|| Terms::from([(None, id)]))
        };
        for id in self.needed(&[root]) {
            if self.kicks(id) == Kicks::None {
                continue;
            }
            let node = self.node(id).clone();
            let mut own: Terms = node.operands().flat_map(|a| terms(&split, a)).collect();
            for (time, factor) in &mut own {
                let of = |id| terms(&split, id).get(time).copied().unwrap_or(Id::ZERO);
                *factor = match node {
                    Node::Scale(by, a) => self.scale(by, of(a)),
                    Node::Add(a, b) => self.add(of(a), of(b)),
                    Node::Mul(a, b) if split.contains_key(&a) => self.mul(of(a), b),
                    Node::Mul(a, b) => self.mul(a, of(b)),
                    Node::Div(a, b) => self.div(of(a), b),
                    Node::Choose([sign, a, b], meet) => self.choose(sign, of(a), of(b), meet),
                    _ => unreachable!("the checker refuses a kick in {node:?}"),
                };
            }
            if let Node::Kick(time) = node {
                own.insert(Some(time), Id::ONE);
            }
            split.insert(id, own);
        }
        terms(&split, root)
    }
}
