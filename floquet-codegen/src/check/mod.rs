//! Statements → a model known to be periodic and Hermitian.

mod calls;
mod constant;
mod edged;
mod evaluate;
mod functions;
mod hamiltonian;
mod losses;
mod matrices;
mod messages;
mod names;
mod operator;
mod order;
mod phases;
mod signal;
mod warnings;
mod waveforms;

use std::collections::{BTreeSet, HashMap};

pub use constant::constant;
use evaluate::Evaluator;
pub(crate) use functions::is_function;
use losses::Losses;
use names::Names;
pub(crate) use phases::is_run_together_phase;

use crate::diagnostic::Faults;
use crate::graph::{Extra, Graph, Id, Node, Polynomial};
use crate::syntax::{Statements, parse};
use crate::{Diagnostic, Span, limits};

/// A model, or its faults: one or more, in the order of the text.
type Checked = Result<Model, Vec<Diagnostic>>;

/// What a text is read as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// A Hamiltonian with the period `T`.
    Periodic,
    /// One in which time may enter in any way.
    Pulse,
    /// Any periodic matrix, under the name `H`.
    Operator,
}

/// A Hamiltonian `f0 + f·σ`, checked.
#[derive(Clone)]
pub struct Model {
    pub(crate) source: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) waveforms: Vec<String>,
    pub(crate) kind: Kind,
    pub(crate) warnings: Vec<String>,
    pub(crate) graph: Graph,
    pub(crate) trace: Id,
    pub(crate) field: [Id; 3],
    /// The field again, if all of it is trigonometric polynomials and there are no kicks.
    pub(crate) polynomials: Option<[Polynomial; 3]>,
    /// For each time: the vector of the kick, and then its strength in `f0` and the time over the period.
    pub(crate) kicks: Vec<[[Id; 3]; 2]>,
    pub(crate) losses: Losses,
}

impl Model {
    /// The text that was checked.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The names of the parameters, in order of first use.
    pub fn parameters(&self) -> &[String] {
        &self.parameters
    }

    /// Where the text probably does not say what was meant.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The names that stand for samples, in order of first use.
    pub fn waveforms(&self) -> &[String] {
        &self.waveforms
    }

    /// What the text was read as.
    pub fn kind(&self) -> Kind {
        self.kind
    }

    /// At how many times it has kicks.
    pub fn kicks(&self) -> usize {
        self.kicks.len()
    }

    /// Whether it has jumps, and how many baths.
    pub fn losses(&self) -> (bool, usize) {
        let has_baths = !self.losses.has_jumps && self.kind != Kind::Operator;
        (
            self.losses.has_jumps,
            usize::from(has_baths) * self.losses.vectors.len() / 2,
        )
    }

    /// A bit for each parameter that the losses hold, and the Hamiltonian does not.
    pub fn loss_parameters(&self) -> u64 {
        let bits = |roots: &[Id]| {
            let needed = self.graph.needed_with_amplitudes(roots);
            needed
                .into_iter()
                .fold(0, |bits, id| match self.graph.node(id) {
                    Node::Parameter(index) => bits | 1 << index,
                    _ => bits,
                })
        };
        match self.losses() {
            (false, 0) => 0,
            _ => bits(self.losses.vectors.as_flattened()) & !bits(&self.roots()),
        }
    }

    /// All that the Hamiltonian is made of.
    fn roots(&self) -> Vec<Id> {
        [
            &self.field[..],
            &[self.trace],
            self.kicks.as_flattened().as_flattened(),
        ]
        .concat()
    }

    /// Whether the drive, as a function of `ωt`, depends on the period. A kick in `f0` adds `K/T` to its mean.
    pub fn holds_period(&self) -> bool {
        (self.roots().iter()).any(|&id| self.graph.fingerprint(id).holds_period())
            || self.kicks.iter().any(|[_, [trace, ..]]| *trace != Id::ZERO)
    }

    /// Moves the kicks out of the components.
    fn take_out_kicks(&mut self) {
        let graph = &mut self.graph;
        let [f1, f2, f3] = self.field;
        let terms = [f1, f2, f3, self.trace].map(|id| graph.split_kicks(id));
        let factors = |time| {
            terms
                .each_ref()
                .map(|terms| terms.get(&time).copied().unwrap_or(Id::ZERO))
        };
        let times: BTreeSet<Id> = terms
            .iter()
            .flat_map(|terms| terms.keys())
            .filter_map(|&time| time)
            .collect();
        for time in times {
            let [x, y, z, trace] = factors(Some(time));
            self.kicks.push([
                [x, y, z],
                [trace, Polynomial::constant(time).node(graph), Id::ZERO],
            ]);
            self.polynomials = None;
        }
        let [f1, f2, f3, trace] = factors(None);
        (self.field, self.trace) = ([f1, f2, f3], trace);
    }
}

/// Reads and checks the text of a periodic model.
pub fn check(text: &str) -> Checked {
    check_as(Kind::Periodic, text)
}

/// Reads and checks a text of any kind.
pub fn check_as(kind: Kind, text: &str) -> Checked {
    check_into(Graph::new(), kind, text)
}

/// The same model for a reader: it can be printed, but not run.
pub(crate) fn check_keeping_phases(model: &Model) -> Checked {
    let mut graph = Graph::new();
    graph.keeps_phases = true;
    check_into(graph, model.kind, &model.source)
}

fn check_into(graph: Graph, kind: Kind, text: &str) -> Checked {
    if text.len() > limits::TEXT {
        return Err(vec![Span::default().error(format!(
            "the model has {} bytes of text, more than the limit of 64 KiB; name repeated parts, as in `x = …`",
            text.len()
        ))]);
    }
    let mut faults = Faults::default();
    let statements = parse(text, &mut faults);
    if statements.read.is_empty() {
        faults.into_result()?;
        return Err(vec![Span::default().error(
            "the model is empty; write a Hamiltonian, such as `f1 = v*sin(w*t); f3 = Delta`",
        )]);
    }
    check_statements(graph, (kind, text), &statements, faults, Vec::new())
}

/// `matrices` are the names, such as `sigma_x`, to read as matrices and not as parameters.
fn check_statements<'a>(
    empty_graph: Graph,
    (kind, text): (Kind, &str),
    statements: &'a Statements,
    syntax_faults: Faults,
    matrices: Vec<&'a str>,
) -> Checked {
    let (mut faults, first_reading) = (syntax_faults.clone(), matrices.is_empty());
    let names = Names::resolve(statements, matrices, kind == Kind::Pulse, &mut faults);
    let order = order::sort(&statements.read, &names, &mut faults);
    let mut evaluator = Evaluator {
        text,
        names: &names,
        graph: empty_graph.clone(),
        faults,
        exhausted: false,
        values: HashMap::new(),
    };
    for &index in &order {
        let statement = &statements.read[index];
        let value = match losses::call_of(statement) {
            Some((name, arguments)) => {
                evaluator.loss_operator(name, arguments, statement.value.span)
            }
            None => evaluator.evaluate(&statement.value),
        };
        evaluator.values.extend(value.map(|value| (index, value)));
    }
    let lossy: Vec<usize> = (order.iter().copied())
        .filter(|&index| statements.read[index].is_loss)
        .collect();
    let matrices = evaluator.parameters_that_are_matrices(&lossy);
    if first_reading && !matrices.is_empty() {
        return check_statements(
            empty_graph,
            (kind, text),
            statements,
            syntax_faults,
            matrices,
        );
    }
    let (mut losses, mut components) = (evaluator.losses(&statements.read), Default::default());
    match kind {
        Kind::Operator => {
            losses.vectors = evaluator
                .operator_vectors(&statements.read)
                .unwrap_or_default()
        }
        _ => components = evaluator.components(&statements.read),
    }
    if (components.iter()).any(|component| component.holds(Extra::Nu, &evaluator.graph)) {
        evaluator
            .faults
            .add(Span::default().error(messages::stray_frequency("H")));
    }
    let [trace, field @ ..] = components;
    order::refuse_unused(statements, &names, text, &mut evaluator.faults);
    evaluator.faults.into_result()?;
    let mut graph = evaluator.graph;
    let polynomial = field
        .iter()
        .all(|component| component.as_polynomial().is_some());
    let mut model = Model {
        kind,
        losses,
        kicks: Vec::new(),
        waveforms: names
            .waveforms
            .iter()
            .map(|&name| name.to_owned())
            .collect(),
        source: text.to_owned(),
        parameters: names
            .parameters
            .iter()
            .map(|&(name, _)| name.to_owned())
            .collect(),
        warnings: warnings::warnings(text, &statements.read, &names, &order),
        field: field.each_ref().map(|component| component.node(&mut graph)),
        trace: trace.node(&mut graph),
        polynomials: polynomial.then(|| field.map(|component| component.polynomial)),
        graph,
    };
    model.take_out_kicks();
    Ok(model)
}
