//! Statements → a model known to be periodic and Hermitian.

mod constant;
mod evaluate;
mod functions;
mod messages;
mod names;
mod operator;
mod signal;

use std::collections::HashMap;

pub use constant::constant;
use evaluate::Evaluator;
pub(crate) use functions::is_function;
use names::{COMPONENTS, Names};
use signal::Signal;

use crate::diagnostic::Result;
use crate::graph::{Graph, Id, Polynomial};
use crate::syntax::{Statement, parse};
use crate::{Span, limits};

/// A Hamiltonian `f0 + f·σ`, checked.
pub struct Model {
    pub(crate) source: String,
    pub(crate) parameters: Vec<String>,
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

    /// Whether the drive, as a function of `ωt`, depends on the period.
    pub fn holds_period(&self) -> bool {
        self.field
            .iter()
            .chain([&self.trace])
            .any(|&id| self.graph.fingerprint(id).holds_period())
    }
}

/// Reads and checks the text of a model.
pub fn check(text: &str) -> Result<Model> {
    check_into(Graph::new(), text)
}

/// The same model for a reader: it can be printed, but not run.
pub(crate) fn check_keeping_phases(text: &str) -> Result<Model> {
    let mut graph = Graph::new();
    graph.keeps_phases = true;
    check_into(graph, text)
}

fn check_into(graph: Graph, text: &str) -> Result<Model> {
    if text.len() > limits::TEXT {
        return Err(Span::default().error(format!(
            "the model has {} bytes of text, more than the limit of 64 KiB; name repeated parts, as in `x = …`",
            text.len()
        )));
    }
    let statements = parse(text)?;
    if statements.is_empty() {
        return Err(Span::default().error(
            "the model is empty; write a Hamiltonian, such as `f1 = v*sin(w*t); f3 = Delta`",
        ));
    }
    let names = Names::resolve(&statements)?;
    let mut evaluator = Evaluator {
        text,
        names: &names,
        graph,
        values: HashMap::new(),
    };
    for &index in &names.order {
        let value = evaluator.evaluate(&statements[index].value)?;
        evaluator.values.insert(index, value);
    }
    let [trace, field @ ..] = match names.definition("H") {
        Some(index) => pauli_sum(&evaluator, &statements, index)?,
        None => components(&evaluator, &statements)?,
    };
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
        field: field.each_ref().map(|component| component.node(&mut graph)),
        trace: trace.node(&mut graph),
        polynomials: polynomial.then(|| field.map(|component| component.polynomial)),
        graph,
    })
}

fn components(evaluator: &Evaluator, statements: &[Statement]) -> Result<[Signal; 4]> {
    let mut signals: [Signal; 4] = Default::default();
    for (signal, name) in signals.iter_mut().zip(COMPONENTS) {
        if let Some(index) = evaluator.names.definition(name) {
            let value = &evaluator.values[&index];
            messages::verdict(&statements[index].name, value.blame, evaluator.text)?;
            *signal = value.operator.re[0].clone();
        }
    }
    Ok(signals)
}

fn pauli_sum(evaluator: &Evaluator, statements: &[Statement], index: usize) -> Result<[Signal; 4]> {
    let Evaluator { names, text, .. } = evaluator;
    let value = &evaluator.values[&index];
    let is_scalar = !value.operator.re[0].is_zero() && names.writes_no_matrix;
    // A misspelt matrix is a parameter, and would pass quietly into the trace.
    let in_trace = value.operator.re[0].parameters(&evaluator.graph);
    for (parameter, &(name, span)) in names.parameters.iter().enumerate() {
        if let Some(matrix) = messages::pauli_matrix(name).filter(|_| in_trace.contains(&parameter))
        {
            return Err(span.error(format!(
                "`{name}` is a parameter, so its term holds no matrix; write `{matrix}` for the matrix, or rename the parameter"
            )));
        }
    }
    if is_scalar {
        return Err(statements[index].name_span.error(
            "`H` holds no matrix; multiply its terms by `sx`, `sy` or `sz`, or rename a definition `H`",
        ));
    }
    messages::verdict("H", value.blame, text)?;
    Ok(value.operator.re.clone())
}
