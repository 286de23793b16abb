//! The values of the statements → the components `f0` … `f3`.

use super::evaluate::{Evaluator, Value};
use super::names::COMPONENTS;
use super::signal::Signal;
use super::{matrices, messages};
use crate::graph::{Id, Kicks};
use crate::syntax::Statement;

impl<'a> Evaluator<'a> {
    /// `f0` … `f3`. They mean nothing if a fault has been found.
    pub fn components(&mut self, statements: &[Statement]) -> [Signal; 4] {
        if self.names.gives_pauli_sum() {
            return self.pauli_sum(statements).unwrap_or_default();
        }
        let mut component = |name| {
            let index = self.names.definition(name)?;
            let value = self.values.get(&index)?;
            messages::refuse_wrong_value(
                &statements[index].name,
                value.causes,
                self.text,
                &mut self.faults,
            );
            Some(value.operator.re[0].clone())
        };
        COMPONENTS.map(|name| component(name).unwrap_or_default())
    }

    fn pauli_sum(&mut self, statements: &[Statement]) -> Option<[Signal; 4]> {
        let index = self.names.definition("H")?;
        let value = self.values.get(&index)?;
        let [in_trace, in_field] = self.parameters_of_terms(&[]);
        let mut misspelt = false;
        for (parameter, &(name, span)) in self.names.parameters.iter().enumerate() {
            // An entry of `[[X, g], [g, Z]]` is in both, and is no matrix.
            let is_entry = self.names.writes_entries && in_field.contains(&parameter);
            if let Some(matrix) = matrices::resembled(name)
                && in_trace.contains(&parameter)
                && !is_entry
            {
                misspelt = true;
                self.faults.add(span.error(format!(
                    "`{name}` is a parameter, so its term holds no matrix; write `{matrix}` for the matrix, or rename the parameter"
                )));
            }
        }
        if misspelt {
            return None;
        }
        if !value.operator.re[0].is_zero() && !self.names.writes_matrix {
            return self.refuse(statements[index].name_span.error(
                "`H` holds no matrix; multiply its terms by `sx`, `sy` or `sz`, or rename a definition `H`",
            ));
        }
        messages::refuse_wrong_value("H", value.causes, self.text, &mut self.faults);
        Some(value.operator.re.clone())
    }

    /// `H` as any complex matrix: its real vector, its imaginary one, and the two parts of half its trace.
    pub fn operator_vectors(&mut self, statements: &[Statement]) -> Option<Vec<[Id; 3]>> {
        let index = self.names.definition("H")?;
        let Value { operator, causes } = self.values.get(&index)?.clone();
        messages::refuse_aperiodic(causes, self.text, &mut self.faults);
        let [re, im] = [&operator.re, &operator.im]
            .map(|parts| parts.each_ref().map(|part| part.node(&mut self.graph)));
        if re
            .iter()
            .chain(&im)
            .any(|&id| self.graph.kicks(id) != Kicks::None)
        {
            return self.refuse(
                statements[index]
                    .value
                    .span
                    .error("an operator cannot hold a kick; leave it out"),
            );
        }
        Some(vec![
            [re[1], re[2], re[3]],
            [im[1], im[2], im[3]],
            [re[0], im[0], Id::ZERO],
        ])
    }

    /// The parameters in the terms of `H` and of these statements that hold no matrix, and in those that hold one.
    fn parameters_of_terms(&self, losses: &[usize]) -> [Vec<usize>; 2] {
        let whole = self
            .names
            .definition("H")
            .into_iter()
            .chain(losses.iter().copied());
        let values = whole.filter_map(|index| self.values.get(&index));
        let mut found = [Vec::new(), Vec::new()];
        for (_, axis, part) in values.flat_map(|value| value.operator.parts()) {
            found[usize::from(axis > 0)].extend(part.parameters(&self.graph));
        }
        found
    }

    /// The parameters, such as `sigma_x`, that must be read as matrices: none, unless one of them
    /// leaves a term of `H` without a matrix, and then all that multiply no matrix.
    pub fn parameters_that_are_matrices(&self, losses: &[usize]) -> Vec<&'a str> {
        let [in_trace, in_field] = self.parameters_of_terms(losses);
        let name = |index: usize| self.names.parameters[index].0;
        let candidates: Vec<usize> = (0..self.names.parameters.len())
            .filter(|&index| matrices::spelled(name(index)).is_some() && !in_field.contains(&index))
            .collect();
        let needed = candidates.iter().any(|index| in_trace.contains(index));
        candidates
            .into_iter()
            .filter(|_| needed)
            .map(name)
            .collect()
    }
}
