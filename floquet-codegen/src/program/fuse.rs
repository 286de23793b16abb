//! Graph → calls on jets. A sum of products whose parts nothing else needs becomes one call.

use super::{Layout, Literal, Register, Routine, Stage, Step};
use crate::graph::{Graph, Id, Node, nearest};

/// The code for `stages`, each a list of results. A stage does only what its own results need.
pub(super) fn schedule(graph: &Graph, layout: &Layout, stages: &[Vec<Id>]) -> Routine {
    let mut fuser = Fuser {
        graph,
        layout,
        kept: kept(graph, &stages.concat()),
        registers: vec![None; graph.len()],
        routine: Routine::default(),
    };
    let mut seen = vec![false; graph.len()];
    for outputs in stages {
        let start = fuser.routine.steps.len();
        for id in graph.reach(outputs, &mut seen) {
            if fuser.kept[id.index()] {
                fuser.register(id);
            }
        }
        let outputs = outputs.iter().map(|&id| fuser.register(id)).collect();
        let steps = start..fuser.routine.steps.len();
        fuser.routine.stages.push(Stage { steps, outputs });
    }
    fuser.routine
}

/// Which nodes get a register, rather than being fused into the one sum that uses them.
fn kept(graph: &Graph, outputs: &[Id]) -> Vec<bool> {
    let mut kept = vec![false; graph.len()];
    let mut sums = vec![0_usize; graph.len()];
    outputs.iter().for_each(|id| kept[id.index()] = true);
    for id in graph.needed(outputs).into_iter().rev() {
        let (node, index) = (graph.node(id), id.index());
        match *node {
            // A weight costs nothing, so each sum that uses it takes a copy.
            Node::Scale(_, a) => sums[a.index()] += if kept[index] { 1 } else { sums[index] },
            Node::Add(a, b) => [a, b].iter().for_each(|term| sums[term.index()] += 1),
            _ => node
                .operands()
                .for_each(|operand| kept[operand.index()] = true),
        }
        kept[index] |= match node {
            Node::Scale(..) | Node::Number(_) => false,
            Node::Add(..) | Node::Mul(..) => sums[index] > 1,
            _ => true,
        };
    }
    kept
}

struct Fuser<'a> {
    graph: &'a Graph,
    layout: &'a Layout,
    kept: Vec<bool>,
    registers: Vec<Option<Register>>,
    routine: Routine,
}

impl Fuser<'_> {
    /// The register of `id`. Those of its operands, numbers aside, are there already.
    fn register(&mut self, id: Id) -> Register {
        if let Some(register) = self.registers[id.index()] {
            return register;
        }
        let register = if let Node::Named(name, a) = self.graph.node(id) {
            let register = self.register(*a);
            self.routine
                .names
                .entry(register)
                .or_insert_with(|| name.clone());
            register
        } else {
            let step = self.step(id);
            let register = self.routine.steps.len();
            self.routine.steps.push(step);
            if let Node::Input { name, .. } = self.graph.node(id) {
                self.routine.names.insert(register, (*name).into());
            }
            register
        };
        self.registers[id.index()] = Some(register);
        register
    }

    fn step(&mut self, id: Id) -> Step {
        match *self.graph.node(id) {
            Node::Number(_) if id == Id::ZERO => Step::Zero,
            Node::Number(value) => Step::Literal(value.into()),
            Node::Input { index, .. } => Step::Input(index),
            Node::Fourier(ref polynomial, derivative) => match &self.layout.places[polynomial] {
                place if place.harmonics.is_empty() => Step::Constant(place.slots.start),
                place => Step::Fourier(place.clone(), derivative),
            },
            Node::Scale(..) | Node::Add(..) | Node::Mul(..) => self.fused(id),
            Node::Div(a, b) => Step::Quotient(self.register(a), self.register(b)),
            Node::Apply(function, a) => Step::Apply(function, self.register(a)),
            Node::Choose(operands, meet) => {
                Step::Choose(operands.map(|id| self.register(id)), meet)
            }
            Node::Ramp(turns, phase, side) => {
                Step::Ramp(turns, self.register(phase), self.register(side))
            }
            Node::RampSlope(turns) => Step::Literal(Literal {
                value: f64::from(turns) * (0.5 * std::f64::consts::FRAC_1_PI),
                exact: false,
            }),
            Node::Waveform(index, derivative) => Step::Waveform(index, derivative),
            Node::Derivative(a) => Step::Derivative(self.register(a)),
            Node::Integral(start, slope) => {
                Step::Integral(self.register(start), self.register(slope))
            }
            Node::Value(a) => Step::Value(self.register(a)),
            ref node => unreachable!("{node:?} reaches jets only through the table of constants"),
        }
    }

    fn fused(&mut self, root: Id) -> Step {
        let mut terms = Vec::new();
        let mut pending = vec![(1.0, root)];
        while let Some((weight, id)) = pending.pop() {
            let open = id == root || !self.kept[id.index()];
            match *self.graph.node(id) {
                Node::Scale(factor, a) if open => pending.push((weight * nearest(factor), a)),
                Node::Add(a, b) if open => pending.extend([(weight, b), (weight, a)]),
                Node::Mul(a, b) if open => {
                    terms.push((weight, self.register(a), Some(self.register(b))))
                }
                _ => terms.push((weight, self.register(id), None)),
            }
        }
        if terms.iter().all(|term| term.2.is_none()) {
            return Step::Sum(
                terms
                    .into_iter()
                    .map(|(weight, a, _)| (weight, a))
                    .collect(),
            );
        }
        let product = |(weight, a, b): (f64, Register, Option<Register>)| {
            (weight, a, b.unwrap_or_else(|| self.register(Id::ONE)))
        };
        Step::Products(terms.into_iter().map(product).collect())
    }
}
