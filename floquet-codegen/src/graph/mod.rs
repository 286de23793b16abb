//! The one intermediate form: a hash-consed graph of expressions with exact rational constants.
//!
//! A node's operands precede it, so every pass is a loop and none can overflow the stack.

mod algebra;
mod derivative;
mod fingerprint;
mod function;
mod kicks;
mod ramps;
mod trigonometric;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::f64::consts::PI;
use std::sync::Arc;

pub use derivative::Variable;
pub(crate) use fingerprint::Fingerprint;
pub use function::Function;
pub(crate) use kicks::Kicks;
pub(crate) use trigonometric::{Harmonic, Polynomial};

pub(crate) type Rational = num_rational::Ratio<i64>;

/// `f64` holds every integer up to this one.
const EXACT_INTEGERS: i64 = 1 << f64::MANTISSA_DIGITS;
/// Nodes allocated at the start: as many as a hash table of 64 slots takes, at its load of 7/8.
const INITIAL_NODES: usize = 56;

/// `value`, if `f64` holds its numerator and its denominator exactly.
pub(crate) fn bounded(value: Rational) -> Option<Rational> {
    let is_exact = |n: &i64| (-EXACT_INTEGERS..=EXACT_INTEGERS).contains(n);
    (is_exact(value.numer()) && is_exact(value.denom())).then_some(value)
}

/// The `f64` nearest to a [`bounded`] rational.
pub(crate) fn nearest(value: Rational) -> f64 {
    *value.numer() as f64 / *value.denom() as f64
}

/// Whether multiplying or dividing by `value` never rounds.
pub(crate) fn is_power_of_two(value: Rational) -> bool {
    [value.numer(), value.denom()]
        .iter()
        .all(|n| n.unsigned_abs().is_power_of_two())
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Id(u32);

impl Id {
    pub const ZERO: Id = Id(0);
    pub const ONE: Id = Id(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value that a program is given after the parameters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Extra {
    /// The first time of a pulse, and its last.
    Start,
    Stop,
    /// The frequency in a bath's spectrum.
    Nu,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Number(Rational),
    /// A literal that is no [`bounded`] rational: the bits of its nearest `f64`, and its spelling.
    Decimal(u64, Arc<str>),
    Pi,
    Period,
    Frequency,
    Hbar,
    /// `ωt`. Only in a graph that [keeps phases](Graph::keeps_phases).
    Angle,
    Parameter(usize),
    Extra(Extra),
    /// A jet that the caller of a routine supplies.
    Input {
        name: &'static str,
        index: usize,
        steady: bool,
    },
    /// A derivative in `s` of a trigonometric polynomial. Its amplitudes are not operands: they are
    /// computed apart, once for all times.
    Fourier(Arc<Polynomial>, u32),
    Scale(Rational, Id),
    Add(Id, Id),
    Mul(Id, Id),
    Div(Id, Id),
    Apply(Function, Id),
    Pow(Id, Id),
    Atan2(Id, Id),
    /// The remainder of two constants, with the sign of the second.
    Mod(Id, Id),
    /// `ν/(1 − e^(−ν/kT))`, of the constants `ν` and `kT`.
    Thermal(Id, Id),
    /// A sign, the value where it is positive and the value elsewhere, and whether those two meet.
    Choose([Id; 3], bool),
    /// `turns · s/2π + phase` less the nearest whole number: the turns, the phase, and +1 where that number is even.
    Ramp(u32, Id, Id),
    /// `turns/2π`, as a jet.
    RampSlope(u32),
    /// A derivative in `s` of the samples with this index.
    Waveform(usize, u32),
    /// `δ(t − t0)`, for this constant `t0/T`. It is no operand.
    Kick(Id),
    /// The derivative of a jet, taken at run time.
    Derivative(Id),
    /// The jet with this value and this slope.
    Integral(Id, Id),
    /// A jet without its derivatives.
    Value(Id),
    /// A quantity that is computed as it stands, under this name.
    Named(Arc<str>, Id),
}

impl Node {
    pub fn operands(&self) -> impl Iterator<Item = Id> + use<> {
        use Node::*;
        let all = match *self {
            Scale(_, a) | Apply(_, a) | Derivative(a) | Value(a) | Named(_, a) => {
                [Some(a), None, None]
            }
            Add(a, b) | Mul(a, b) | Div(a, b) | Pow(a, b) | Atan2(a, b) | Integral(a, b) => {
                [Some(a), Some(b), None]
            }
            Mod(a, b) | Thermal(a, b) | Ramp(_, a, b) => [Some(a), Some(b), None],
            Choose(all, _) => all.map(Some),
            _ => [None; 3],
        };
        all.into_iter().flatten()
    }
}

#[derive(Clone)]
struct Facts {
    node: Node,
    fingerprint: Fingerprint,
    steady: bool,
    kicks: Kicks,
    /// The value, if it depends on nothing.
    known: Option<f64>,
}

#[derive(Clone)]
pub(crate) struct Graph {
    facts: Vec<Facts>,
    ids: HashMap<Node, Id>,
    /// How many operations were asked for, those that folded away included.
    pub work: usize,
    /// Whether `sin(nωt + φ)` is left as it stands, for a reader, and not made a polynomial.
    pub keeps_phases: bool,
}

impl Graph {
    pub fn new() -> Graph {
        let mut graph = Graph {
            facts: Vec::with_capacity(INITIAL_NODES),
            ids: HashMap::with_capacity(INITIAL_NODES),
            work: 0,
            keeps_phases: false,
        };
        graph.integer(0);
        graph.integer(1);
        graph
    }

    pub fn len(&self) -> usize {
        self.facts.len()
    }

    pub fn node(&self, id: Id) -> &Node {
        &self.facts[id.index()].node
    }

    pub fn fingerprint(&self, id: Id) -> Fingerprint {
        self.facts[id.index()].fingerprint
    }

    /// Whether `id` does not depend on time.
    pub fn is_steady(&self, id: Id) -> bool {
        self.facts[id.index()].steady
    }

    pub fn kicks(&self, id: Id) -> Kicks {
        self.facts[id.index()].kicks
    }

    /// The start of a pulse, and its length.
    pub fn window(&mut self) -> [Id; 2] {
        let [start, stop] = [Extra::Start, Extra::Stop].map(|end| self.insert(Node::Extra(end)));
        [start, self.sub(stop, start)]
    }

    /// The value of `id`, if it depends on nothing.
    pub fn known(&self, id: Id) -> Option<f64> {
        self.facts[id.index()].known
    }

    pub fn as_number(&self, id: Id) -> Option<Rational> {
        match self.node(id) {
            Node::Number(value) => Some(*value),
            _ => None,
        }
    }

    /// Adds `node` as it stands, unless it is there already.
    pub fn insert(&mut self, node: Node) -> Id {
        let id = Id(self.facts.len() as u32);
        match self.ids.entry(node.clone()) {
            Entry::Occupied(entry) => return *entry.get(),
            Entry::Vacant(entry) => entry.insert(id),
        };
        let steady = match &node {
            Node::Input { steady, .. } => *steady,
            Node::Fourier(polynomial, _) => polynomial.as_constant().is_some(),
            Node::Angle
            | Node::Integral(..)
            | Node::Ramp(..)
            | Node::Waveform(..)
            | Node::Kick(_) => false,
            _ => node.operands().all(|operand| self.is_steady(operand)),
        };
        let (fingerprint, known) = (self.fingerprint_of(&node), self.value_of(&node));
        self.facts.push(Facts {
            kicks: self.kicks_of(&node),
            node,
            fingerprint,
            steady,
            known,
        });
        id
    }

    fn fingerprint_of(&self, node: &Node) -> Fingerprint {
        let of = |id| self.fingerprint(id);
        match *node {
            Node::Number(value) => Fingerprint::number(value),
            Node::Period => Fingerprint::period(),
            Node::Frequency => {
                let pi = Fingerprint::symbol(Node::Pi);
                (pi + pi) * Fingerprint::period().inverse()
            }
            Node::Fourier(ref polynomial, derivative) => polynomial.fingerprint(self, derivative),
            Node::Scale(factor, a) => Fingerprint::number(factor) * of(a),
            Node::Add(a, b) => of(a) + of(b),
            Node::Mul(a, b) => of(a) * of(b),
            Node::Div(a, b) => of(a) * of(b).inverse(),
            Node::Apply(function, a) => of(a).apply(function),
            Node::Pow(a, b) => of(a).combine(of(b), "pow"),
            Node::Atan2(a, b) => of(a).combine(of(b), "atan2"),
            Node::Mod(a, b) => of(a).combine(of(b), "mod"),
            Node::Thermal(a, b) => of(a).combine(of(b), "thermal"),
            Node::Choose([sign, above, below], meet) => {
                let number = |n, d| Fingerprint::number(Rational::new(n, d));
                // Where the sign is zero, values that meet are equal, so any mean of them will do.
                let even = if meet {
                    number(1, 1)
                } else {
                    of(sign) * of(sign)
                };
                let share = (of(sign) + even) * number(1, 2);
                of(below) + share * (of(above) + number(-1, 1) * of(below))
            }
            Node::Ramp(turns, phase, _) => of(phase).combine(Fingerprint::symbol(turns), "ramp"),
            Node::Kick(time) => of(time).combine(Fingerprint::ZERO, "kick"),
            _ => Fingerprint::symbol(node),
        }
    }

    fn value_of(&self, node: &Node) -> Option<f64> {
        let of = |id| self.known(id);
        Some(match *node {
            Node::Number(value) => nearest(value),
            Node::Decimal(bits, _) => f64::from_bits(bits),
            Node::Pi => PI,
            Node::Scale(factor, a) => nearest(factor) * of(a)?,
            Node::Add(a, b) => of(a)? + of(b)?,
            Node::Mul(a, b) => of(a)? * of(b)?,
            Node::Div(a, b) => of(a)? / of(b)?,
            Node::Apply(function, a) => function.real()(of(a)?),
            Node::Pow(a, b) => of(a)?.powf(of(b)?),
            Node::Atan2(a, b) => of(a)?.atan2(of(b)?),
            _ => return None,
        })
    }

    /// The nodes that `roots` need and that are not yet `seen`, operands first. Marks them seen.
    pub fn reach(&self, roots: &[Id], seen: &mut [bool]) -> Vec<Id> {
        let (mut found, mut pending) = (Vec::new(), roots.to_vec());
        while let Some(id) = pending.pop() {
            if !std::mem::replace(&mut seen[id.index()], true) {
                found.push(id);
                pending.extend(self.node(id).operands());
            }
        }
        found.sort_unstable();
        found
    }

    /// The nodes that `roots` need, operands first.
    pub fn needed(&self, roots: &[Id]) -> Vec<Id> {
        self.reach(roots, &mut vec![false; self.len()])
    }

    /// The same, with what the amplitudes of their polynomials need.
    pub fn needed_with_amplitudes(&self, roots: &[Id]) -> Vec<Id> {
        let mut roots = roots.to_vec();
        for id in self.needed(&roots) {
            if let Node::Fourier(polynomial, _) = self.node(id) {
                roots.extend(polynomial.amplitudes());
            }
        }
        self.needed(&roots)
    }
}
