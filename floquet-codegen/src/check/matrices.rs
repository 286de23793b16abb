//! The names that other programs and papers give to 2×2 matrices.

use crate::syntax::{Expression, Form};

/// The built-in matrix that a name like `sigma_x`, `Sz` or `X` resembles.
pub(super) fn resembled(name: &str) -> Option<&'static str> {
    let bare = name.to_lowercase().replace('_', "");
    let stems = ["sigma", "pauli", "σ", "s"];
    let axis = stems.iter().find_map(|stem| bare.strip_prefix(stem));
    match (axis, name) {
        (Some("x" | "1"), _) | (_, "X") => Some("sx"),
        (Some("y" | "2"), _) | (_, "Y") => Some("sy"),
        (Some("z" | "3"), _) | (_, "Z") => Some("sz"),
        (Some("p" | "plus"), _) => Some("sp"),
        (Some("m" | "minus"), _) => Some("sm"),
        _ => None,
    }
}

/// The same, if `name` can be no other matrix. `Sx` may be the spin `σx/2`, and `X` a position.
pub(super) fn spelled(name: &str) -> Option<&'static str> {
    let lower = name.to_lowercase();
    let in_full = ["sigma", "pauli", "σ"]
        .iter()
        .any(|stem| lower.starts_with(stem));
    resembled(name).filter(|&matrix| in_full || name.replace('_', "") == matrix)
}

/// The built-in matrix that a call in the manner of QuTiP or NumPy gives.
pub(super) fn called(name: &str, arguments: &[Expression]) -> Option<&'static str> {
    match (name, arguments) {
        (_, []) => spelled(name),
        (_, [size]) if !matches!(&size.form, Form::Number(n) if n.is(2)) => None,
        ("qeye" | "eye" | "identity", [_]) => Some("s0"),
        // QuTiP's lowering operator takes the second basis vector to the first.
        ("destroy", [_]) => Some("sp"),
        ("create", [_]) => Some("sm"),
        _ => None,
    }
}

/// Whether `name(matrix)` is that matrix, as in `np.array([[a, b], [b, -a]])`.
pub(super) fn is_constructor(name: &str) -> bool {
    matches!(name, "array" | "asarray" | "matrix" | "Matrix" | "Qobj")
}
