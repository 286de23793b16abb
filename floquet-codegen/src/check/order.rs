//! The order in which statements are evaluated, and the statements that are circular or unused.

use super::names::{COMPONENTS, Names, canonical};
use crate::Span;
use crate::diagnostic::Faults;
use crate::syntax::{Statement, Statements};

fn is_component(statement: &Statement) -> bool {
    COMPONENTS.contains(&canonical(&statement.name))
}

/// Whether `statement` is `H`, or a component in a model without `H`.
fn is_hamiltonian(statement: &Statement, names: &Names) -> bool {
    if names.gives_pauli_sum() {
        statement.name == "H"
    } else {
        is_component(statement)
    }
}

/// The statements, each after those that it uses, by a depth-first search from the Hamiltonian.
pub(super) fn sort(statements: &[Statement], names: &Names, faults: &mut Faults) -> Vec<usize> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        Due,
        Open,
        Circular,
        Done,
    }
    let mut visits = vec![Visit::Due; statements.len()];
    let mut order = Vec::new();
    let mut roots: Vec<usize> = (0..statements.len()).collect();
    roots.sort_by_key(|&root| !is_hamiltonian(&statements[root], names));
    for root in roots {
        if visits[root] == Visit::Done {
            continue;
        }
        visits[root] = Visit::Open;
        let mut path = vec![(root, names.uses[root].iter())];
        while let Some((index, pending)) = path.last_mut() {
            match pending.next() {
                Some(&(used, span)) if visits[used] == Visit::Open => {
                    visits[used] = Visit::Circular;
                    faults.add(span.error(format!(
                        "`{}` is defined in terms of itself; give the new quantity a name of its own",
                        statements[used].name
                    )));
                }
                Some(&(used, _)) if visits[used] == Visit::Due => {
                    visits[used] = Visit::Open;
                    path.push((used, names.uses[used].iter()));
                }
                Some(_) => {}
                None => {
                    visits[*index] = Visit::Done;
                    order.push(*index);
                    path.pop();
                }
            }
        }
    }
    order
}

/// Refuses each definition that no statement mentions, unless another fault may hide the mention,
/// as `vsin(w*t)` hides that of `v`.
pub(super) fn refuse_unused(
    statements: &Statements,
    names: &Names,
    text: &str,
    faults: &mut Faults,
) {
    let mut mentioned = vec![false; statements.read.len()];
    for &(used, _) in names.uses.iter().flatten() {
        mentioned[used] = true;
    }
    let mut hiding: Vec<String> = faults.spans().map(|span: Span| span.quote(text)).collect();
    hiding.retain(|word| !word.contains(['(', ' ']));
    hiding.extend_from_slice(&statements.unread_names);
    for (index, statement) in statements.read.iter().enumerate() {
        let name = statement.name.as_str();
        if mentioned[index]
            || statement.is_loss
            || is_hamiltonian(statement, names)
            || names.definition(name) != Some(index)
            || hiding
                .iter()
                .any(|word| canonical(word).starts_with(canonical(name)))
        {
            continue;
        }
        faults.add(statement.name_span.error(if is_component(statement) {
            format!(
                "`{name}` is given beside `H`, which does not use it; write the model either as `H = …` or by its components"
            )
        } else {
            format!("`{name}` is defined, but nothing uses it; {}", advice(name, names))
        }));
    }
}

fn advice(name: &str, names: &Names) -> String {
    let bare = name.to_lowercase().replace('_', "");
    match bare.strip_prefix(['f', 'h', 'b', 'd']) {
        Some(axis @ ("0" | "1" | "2" | "3" | "x" | "y" | "z")) => {
            format!("for the component write `f{axis}`")
        }
        _ if matches!(bare.as_str(), "h" | "ĥ" | "ham" | "hamiltonian") => {
            "for the Hamiltonian write `H`".to_owned()
        }
        _ if names.parameter(&format!("{name}t")).is_some() => {
            format!("`{name}t` is one name, so write `{name}*t` for the product")
        }
        _ => "use it in `H` or in `f1`, `f2`, `f3`, or remove it".to_owned(),
    }
}
