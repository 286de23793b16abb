//! The parts of a model: other functions of its time and parameters, each made a model of its own.

use crate::Model;
pub use crate::graph::Variable;
use crate::graph::{Function, Graph, Id, Node, Polynomial};

impl Model {
    /// The model with these components, and with no kicks or losses.
    fn with_components(&self, graph: Graph, [f1, f2, f3, trace]: [Id; 4]) -> Model {
        let polynomial = |id| match graph.node(id) {
            Node::Number(_) => Some(Polynomial::constant(id)),
            Node::Fourier(own, 0) if !own.has_half_harmonics() => Some(Polynomial::clone(own)),
            _ => None,
        };
        let polynomials = [f1, f2, f3]
            .map(polynomial)
            .into_iter()
            .collect::<Option<Vec<_>>>();
        Model {
            source: self.source.clone(),
            parameters: self.parameters.clone(),
            waveforms: self.waveforms.clone(),
            kind: self.kind,
            polynomials: polynomials.and_then(|all| all.try_into().ok()),
            field: [f1, f2, f3],
            trace,
            graph,
            warnings: Vec::new(),
            kicks: Vec::new(),
            losses: Default::default(),
        }
    }

    fn components(&self) -> [Id; 4] {
        let [f1, f2, f3] = self.field;
        [f1, f2, f3, self.trace]
    }

    fn with_field(&self, graph: Graph, [f1, f2, f3]: [Id; 3]) -> Model {
        self.with_components(graph, [f1, f2, f3, Id::ZERO])
    }

    /// One of the vectors of its losses, or of an operator.
    pub fn loss(&self, index: usize) -> Option<Model> {
        Some(self.with_field(self.graph.clone(), *self.losses.vectors.get(index)?))
    }

    /// One of the vectors of its kicks.
    pub fn kick(&self, index: usize) -> Option<Model> {
        Some(self.with_field(self.graph.clone(), *self.kicks.as_flattened().get(index)?))
    }

    /// Its derivative, between its jumps. With `of_action`, that in `ln T` is of `T f`, over `T`.
    pub fn slope(&self, variable: Variable, of_action: bool) -> Model {
        let mut graph = self.graph.clone();
        let mut slopes = graph.differentiate_in(variable, self.components());
        if of_action && variable == Variable::Period {
            for (slope, &own) in slopes.iter_mut().zip(&self.field) {
                *slope = match (graph.node(*slope).clone(), graph.node(own).clone()) {
                    (Node::Fourier(a, 0), Node::Fourier(b, 0)) => {
                        a.add(&b, &mut graph).node(&mut graph)
                    }
                    _ => graph.add(*slope, own),
                };
            }
        }
        self.with_components(graph, slopes)
    }

    /// For one of the signs that can make a component jump: its argument, and the derivatives of that in `variable`
    /// and in `s`. There are none unless the variable moves one of them. Past the last component come all
    /// its jumps and kinks together.
    pub fn edge(&self, variable: Variable, component: usize, index: usize) -> Option<Model> {
        let mut graph = self.graph.clone();
        let all = self.components();
        let (roots, only_jumps) = all
            .get(component..=component)
            .map_or((&all[..], false), |own| (own, true));
        let operands = |&id: &Id| match *graph.node(id) {
            Node::Choose([_, above, below], true) if only_jumps => vec![above, below],
            ref node => node.operands().collect(),
        };
        let mut used: Vec<Id> = graph.needed(roots).iter().flat_map(operands).collect();
        used.extend(roots);
        used.sort_unstable();
        used.dedup();
        let argument = |id| match *graph.node(id) {
            Node::Apply(Function::Sign, argument) => Some(argument),
            Node::Apply(Function::Abs, argument) if !only_jumps => Some(argument),
            _ => None,
        };
        let arguments: Vec<Id> = used.into_iter().filter_map(argument).collect();
        let edge = |argument| {
            let [[moved], [slope]] =
                [variable, Variable::Time].map(|by| graph.differentiate_in(by, [argument]));
            // An argument that is constant between edges only follows them.
            (slope != Id::ZERO || !only_jumps).then_some([argument, moved, slope])
        };
        let edges: Vec<[Id; 3]> = arguments.into_iter().filter_map(edge).collect();
        edges.iter().find(|edge| edge[1] != Id::ZERO)?;
        Some(self.with_field(graph, *edges.get(index)?))
    }
}
