//! The Taylor recurrence of a direct step as Rust, with the model's absent and steady components folded in.

use super::{indent, method};
use crate::program::Program;

/// The highest harmonic that takes such steps. It equals the runtime's `MAX_DEGREE`.
const MAX_DEGREE: u32 = 3;
/// The products of `1`, `i`, `j` and `k` with the quaternion `(w, x, y, z)`.
const PRODUCTS: [[&str; 4]; 4] = [
    ["+w", "+x", "+y", "+z"],
    ["-x", "+w", "-z", "+y"],
    ["-y", "+z", "+w", "-x"],
    ["-z", "-y", "+x", "+w"],
];

const SUMS: [[&str; 4]; 2] = [["w", "x", "y", "z"], ["a", "b", "c", "d"]];

/// The method of `Program`, and the item that it calls. `None` if the model takes no such steps.
pub(super) fn print(program: &Program) -> Option<(String, String)> {
    let field = program.polynomials.as_ref()?;
    let degree = *field
        .iter()
        .filter_map(|f| f.harmonics.last())
        .max()
        .filter(|&&top| top <= MAX_DEGREE)?;
    let (mut body, mut products) = (String::new(), 0);
    for j in (0..2 * degree + 2).rev() {
        body += &format!("let [w{j}, x{j}, y{j}, z{j}] = u({j});\n");
        let drag = (j % 2 == 1).then(|| (0, format!("d{j}"), format!("drag({j})")));
        // A steady component is a multiple of (1 + y²)^degree, which has even powers alone.
        let has_term = |&axis: &usize| match field[axis].harmonics.is_empty() {
            true => j % 2 == 0 && !field[axis].slots.is_empty(),
            false => j <= 2 * degree,
        };
        let term = |axis| {
            (
                axis + 1,
                format!("f{}_{j}", axis + 1),
                format!("field({axis}, {j})"),
            )
        };
        // Two sets of sums take turns, which halves the chain of dependent operations.
        let sums = SUMS[j as usize / 2 % 2];
        for (unit, name, value) in drag.into_iter().chain((0..3).filter(has_term).map(term)) {
            let is_first = unit == 0 && j + 4 > 2 * degree + 1;
            let terms = sums.into_iter().zip(PRODUCTS[unit]);
            let terms = terms.map(|(sum, product)| match product.split_at(1) {
                (_, part) if is_first => format!("{name} * {part}{j}"),
                ("+", part) => format!("{sum}.plus({name}, {part}{j})"),
                (_, part) => format!("{sum}.minus({name}, {part}{j})"),
            });
            body += &format!(
                "let {name} = {value};\nlet [{}] = [{}];\n",
                sums.join(", "),
                super::list(terms)
            );
            products += 4;
        }
    }
    let function = method(
        "term<N: Fused>(u: impl Fn(usize) -> [N; 4], field: impl Fn(usize, usize) -> N, drag: impl Fn(usize) -> N) -> [N; 4]",
        &format!(
            "// The next Taylor term of U in the tangent of half the angle, as a quaternion, from the last {}.\n\
             // {products} products, {} sums. `a.plus(b, c)` is a + b c.\n{body}[w + a, x + b, y + c, z + d]",
            2 * degree + 2,
            products - 4
        ),
    );
    Some((
        method(
            "step_terms(&self, level: Level, recurrence: &mut Recurrence, orders: ::std::ops::Range<usize>)",
            "recurrence.extend_by::<Code>(level, orders)",
        ),
        format!(
            "\nimpl StepFormulas for Code {{\n    #[inline(always)]\n{}}}\n",
            indent(&function, 1)
        ),
    ))
}
