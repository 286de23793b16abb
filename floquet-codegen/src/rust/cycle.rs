//! The short densities as Rust.

use super::arithmetic::paragraphs;
use super::{indent, method};
use crate::limits::CYCLE_ORDER;
use crate::program::Program;

/// The most operations that are printed. Each costs rustc about 4 ms, for two number types at three SIMD levels.
const MOST_OPERATIONS: usize = 900;

/// Few calls ask for less than this order, so code that stops short of it is not printed.
const LEAST_ORDER: usize = 4;

/// The methods of `Program`, and the item that they call. `None` if the field is no polynomial.
pub(super) fn print(program: &Program, order: usize) -> Option<(Vec<String>, String)> {
    let code = program.cycle_densities(order.min(CYCLE_ORDER))?;
    let (mut body, mut stage, mut operations, mut printed) = (String::new(), String::new(), 0, 0);
    for paragraph in paragraphs(&code) {
        let k = paragraph.output;
        operations += paragraph.products + paragraph.sums;
        if operations > MOST_OPERATIONS {
            break;
        }
        stage += &format!(
            "\n// Order {k}: {}; {operations} operations so far.\n",
            paragraph.cost()
        );
        if k == printed + 1 || (k > 2 && k == printed + 2 && !stage.contains("return")) {
            stage += &format!("if order < {k} {{ return }}\n");
        }
        stage += &paragraph.statements;
        if k % 2 == 0 {
            (body, printed) = (body + &std::mem::take(&mut stage), k);
        }
    }
    let methods = [("real", "Block"), ("complex", "ComplexBlock")].map(|(kind, block)| {
        let (name, arguments) = (format!("{kind}_cycle_densities"), "level, amplitudes, nodes, order");
        let own = format!("run_cycle_densities::<Code, _>({arguments})");
        let looped = super::interpreted(&format!("{name}({arguments})"));
        method(
            &format!(
                "{name}(&self, level: Level, amplitudes: &[Block], nodes: &mut [CycleNode<{block}>], order: usize)"
            ),
            &match printed {
                ..LEAST_ORDER => looped,
                CYCLE_ORDER => own,
                _ => format!("if order <= {printed} {{ return {own} }}\n{looped}"),
            },
        )
    });
    let function = method(
        "densities<N: Number>(input: [N; 3], amplitude: impl Fn(usize) -> N::Real, order: usize, mut output: impl Output<N>)",
        &format!("{LEGEND}{body}"),
    );
    let item = format!(
        "\nimpl CycleFormulas for Code {{\n    #[inline(always)]\n{}}}\n",
        indent(&function, 1)
    );
    Some((
        methods.to_vec(),
        if printed >= LEAST_ORDER {
            item
        } else {
            String::new()
        },
    ))
}

const LEGEND: &str = "\
// The densities rho_k of S_odd, less total derivatives. With s = wt, r = 1/|f| and dτ = |f| ds,
// q is half the rate at which f turns in s, and q_n is |f|^(n+1) (d/dτ)^n (r q).
// The g and c are scalar and vector products of the derivatives of f, times r².
// A name holds its quantity up to an integer factor, which is folded into later weights.
";
