//! Statements → a model known to be periodic and Hermitian.

mod calls;
mod constant;
mod evaluate;
mod functions;
mod hamiltonian;
mod matrices;
mod messages;
mod names;
mod operator;
mod order;
mod phases;
mod signal;
mod warnings;

use std::collections::HashMap;

pub use constant::constant;
use evaluate::Evaluator;
pub(crate) use functions::is_function;
use names::Names;
pub(crate) use phases::is_run_together_phase;

use crate::diagnostic::Faults;
use crate::graph::{Graph, Id, Polynomial};
use crate::syntax::{Statements, parse};
use crate::{Diagnostic, Span, limits};

/// A model, or its faults: one or more, in the order of the text.
type Checked = Result<Model, Vec<Diagnostic>>;

/// A Hamiltonian `f0 + f·σ`, checked.
pub struct Model {
    pub(crate) source: String,
    pub(crate) parameters: Vec<String>,
    pub(crate) warnings: Vec<String>,
    pub(crate) graph: Graph,
    pub(crate) trace: Id,
    pub(crate) field: [Id; 3],
    /// The field again, if all of it is trigonometric polynomials.
    pub(crate) polynomials: Option<[Polynomial; 3]>,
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

    /// Whether the drive, as a function of `ωt`, depends on the period.
    pub fn holds_period(&self) -> bool {
        self.field
            .iter()
            .chain([&self.trace])
            .any(|&id| self.graph.fingerprint(id).holds_period())
    }
}

/// Reads and checks the text of a model.
pub fn check(text: &str) -> Checked {
    check_into(Graph::new(), text)
}

/// The same model for a reader: it can be printed, but not run.
pub(crate) fn check_keeping_phases(text: &str) -> Checked {
    let mut graph = Graph::new();
    graph.keeps_phases = true;
    check_into(graph, text)
}

fn check_into(graph: Graph, text: &str) -> Checked {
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
    check_statements(graph, text, &statements, faults, Vec::new())
}

/// `matrices` are the names, such as `sigma_x`, to read as matrices and not as parameters.
fn check_statements<'a>(
    empty_graph: Graph,
    text: &str,
    statements: &'a Statements,
    syntax_faults: Faults,
    matrices: Vec<&'a str>,
) -> Checked {
    let (mut faults, first_reading) = (syntax_faults.clone(), matrices.is_empty());
    let names = Names::resolve(statements, matrices, &mut faults);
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
        if let Some(value) = evaluator.evaluate(&statements.read[index].value) {
            evaluator.values.insert(index, value);
        }
    }
    let matrices = evaluator.parameters_that_are_matrices();
    if first_reading && !matrices.is_empty() {
        return check_statements(empty_graph, text, statements, syntax_faults, matrices);
    }
    let [trace, field @ ..] = evaluator.components(&statements.read);
    order::refuse_unused(statements, &names, text, &mut evaluator.faults);
    evaluator.faults.into_result()?;
    let mut graph = evaluator.graph;
    let polynomial = field
        .iter()
        .all(|component| component.as_polynomial().is_some());
    Ok(Model {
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
    })
}
