//! Choices between two values, and what is affine in a ramp.

use std::collections::HashMap;

use super::{Graph, Id, Node};

impl Graph {
    /// `above` where `sign` is positive, and else `below`.
    pub fn choose(&mut self, sign: Id, above: Id, below: Id, meet: bool) -> Id {
        match self.as_number(sign) {
            _ if above == below => above,
            Some(sign) if *sign.numer() > 0 => above,
            Some(_) => below,
            None => self.insert(Node::Choose([sign, above, below], meet)),
        }
    }

    /// The constant that a jet is.
    pub fn constant_of(&self, jet: Id) -> Option<Id> {
        match self.node(jet) {
            Node::Fourier(polynomial, 0) => polynomial.as_constant(),
            Node::Number(_) => Some(jet),
            _ => None,
        }
    }

    /// Whether a jet holds a ramp.
    pub fn holds_ramp(&self, jet: Id) -> bool {
        (self.needed(&[jet]).iter()).any(|&id| matches!(self.node(id), Node::Ramp(..)))
    }

    /// The ramp, the slope and the offset, if the jet is `slope · ramp + offset` with constants for those two.
    pub fn affine_in_ramp(&mut self, jet: Id) -> Option<(Id, Id, Id)> {
        let needed = self.needed(&[jet]);
        let ramp = *needed
            .iter()
            .find(|&&id| matches!(self.node(id), Node::Ramp(..)))?;
        let mut forms: HashMap<Id, [Id; 2]> = HashMap::from([(ramp, [Id::ONE, Id::ZERO])]);
        for id in needed {
            let pair = |a, b| forms.get(&a).copied().zip(forms.get(&b).copied());
            let form = match (self.constant_of(id), self.node(id).clone()) {
                (Some(constant), _) => Some([Id::ZERO, constant]),
                (_, Node::Scale(factor, a)) => {
                    forms.get(&a).map(|a| a.map(|a| self.scale(factor, a)))
                }
                (_, Node::Add(a, b)) => {
                    pair(a, b).map(|(a, b)| [0, 1].map(|n| self.add(a[n], b[n])))
                }
                (_, Node::Mul(a, b)) => match pair(a, b) {
                    Some(([Id::ZERO, by], form) | (form, [Id::ZERO, by])) => {
                        Some(form.map(|part| self.mul(part, by)))
                    }
                    _ => None,
                },
                (_, Node::Div(a, b)) => match pair(a, b) {
                    Some((form, [Id::ZERO, by])) if by != Id::ZERO => {
                        Some(form.map(|part| self.div(part, by)))
                    }
                    _ => None,
                },
                _ => None,
            };
            forms.extend(form.map(|form| (id, form)));
        }
        forms
            .get(&jet)
            .map(|&[slope, offset]| (ramp, slope, offset))
    }
}
