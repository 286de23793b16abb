//! Model → formulas for a reader.
//!
//! A formula is written out in the parameters where that is short. Otherwise it is given in terms
//! of the lines above it and their derivatives.

mod atoms;
mod components;
mod derivation;
mod latex;
mod listing;
mod print;
mod short;
mod sum;

pub use latex::greek_letter;

use components::components;
use listing::{Labels, Line, Listing};
pub use print::Style;
use print::{Printer, join};
use short::ShortListing;

use crate::graph::Id;
use crate::{Model, limits};

/// `Q0`, `Q1`, `Q2`, and `S_odd` and the short densities up to `order`, or why there are none.
pub fn formulas(model: &Model, style: Style, order: usize) -> Result<String, String> {
    if model.field == [Id::ZERO; 3] {
        return Err("`f1`, `f2` and `f3` are all zero, so there is no scalar equation; give the model a component".to_owned());
    }
    let too_long = || {
        format!(
            "formulas stop at the limit of order {}; ask for a lower order, or for the generated Rust",
            limits::FORMULA_ORDER
        )
    };
    if order > limits::FORMULA_ORDER {
        return Err(too_long());
    }
    let labels = Labels::new(model);
    let listing = Listing::new(model, &labels, style, order).ok_or_else(too_long)?;
    let short = ShortListing::new(model, &labels, style, order);
    Ok(match style {
        Style::Text => {
            text(&listing, &labels)
                + &short.map_or(String::new(), |short| short_text(&short, &labels))
        }
        Style::Latex => latex(&listing, short.as_ref(), &labels),
    })
}

fn short_text(short: &ShortListing, Labels { s, eps, .. }: &Labels) -> String {
    let meaning = match &short.rates[..] {
        [q] => format!(
            "{q}0 is the rate at which f turns, over 2*{eps}, and each next {q} is the prime of the last over {eps}"
        ),
        stems => format!(
            "({}0) is f × f'/(2*{eps}^3), and each next vector is the prime of the last over {eps}, across f",
            stems.join("0, ")
        ),
    };
    let lines = short
        .lines
        .iter()
        .map(|(name, formula)| format!("{name} := {formula}\n"));
    format!(
        "\n# For k >= 2, {s}k and i*{}k have the same integral round any closed cycle, and the solver integrates the latter.\n# {meaning}.\n{}",
        short.rho,
        lines.collect::<String>()
    )
}

fn text(listing: &Listing, labels: &Labels) -> String {
    let lines = |lines: &[Line]| {
        lines
            .iter()
            .map(|(name, formula)| format!("{name} = {formula}\n"))
            .collect::<String>()
    };
    let Labels {
        f: [_, f1, f2, f3],
        g,
        q: [q0, q1, q2],
        s,
        ..
    } = labels;
    let omitted = if listing.field.is_empty() {
        " They are too long, or too pieced, to write out."
    } else {
        ""
    };
    format!(
        "# The traceless part of H is {f1}*sx + {f2}*sy + {f3}*sz.{omitted}
{}
# With C = (c1, c2) = {}, psi = c1*Psi2 - c2*Psi1 solves
#   [-hbar^2*(d/dt - {g}'/(2*{g}))^2 + {q0} + hbar*{q1} + hbar^2*{q2}] psi = 0. A prime is d/dt.
{}
# S_odd = {s}0/hbar + {s}1 + hbar*{s}2 + ..., on the sheet where sqrt({q0}) = {s}0.
{}",
        lines(&listing.field),
        listing.vector,
        lines(&listing.equation),
        lines(&listing.series),
    )
}

fn latex(listing: &Listing, short: Option<&ShortListing>, labels: &Labels) -> String {
    let [q0, q1, q2] = labels.q.each_ref().map(|name| latex::name(name));
    let (g, s, vector) = (
        latex::name(&labels.g),
        latex::name(&labels.s),
        listing.vector,
    );
    let lines = |lines: &[Line]| -> Vec<String> {
        lines
            .iter()
            .map(|(name, formula)| format!("{} &= {formula}", latex::name(name)))
            .collect()
    };
    let rows = [
        lines(&listing.field),
        vec![
            format!("\\psi &= c_1 \\Psi_2 - c_2 \\Psi_1, \\quad C = (c_1, c_2) = {vector}"),
            format!(
                "0 &= \\left[-\\hbar^2 \\left(\\frac{{d}}{{dt}} - \\frac{{{g}'}}{{2 {g}}}\\right)^2 + {q0} + \\hbar {q1} + \\hbar^2 {q2}\\right] \\psi"
            ),
        ],
        lines(&listing.equation),
        vec![format!(
            "S_{{\\mathrm{{odd}}}} &= \\sum_{{k \\ge 0}} \\hbar^{{k-1}} {s}_{{k}}"
        )],
        lines(&listing.series),
        short.map_or(Vec::new(), |short| {
            let rho = latex::name(&short.rho);
            let tie =
                format!("\\oint {s}_{{k}} \\, dt &= i \\oint {rho}_{{k}} \\, dt, \\quad k \\ge 2");
            [vec![tie], lines(&short.lines)].concat()
        }),
    ];
    format!(
        "\\begin{{align*}}\n{}\n\\end{{align*}}\n",
        rows.concat().join(" \\\\\n")
    )
}

/// `H = …` in LaTeX, as a Pauli sum.
pub fn hamiltonian_latex(model: &Model) -> String {
    let (written, labels) = (components(model), Labels::new(model));
    let matrices = ["", "\\sigma_x", "\\sigma_y", "\\sigma_z"];
    let present = [model.trace]
        .into_iter()
        .chain(model.field)
        .map(|id| id != Id::ZERO);
    let terms = present
        .enumerate()
        .filter(|&(_, present)| present)
        .map(|(axis, _)| {
            let factor = written.as_ref().map_or_else(
                || latex::name(&labels.f[axis]),
                |(atoms, f)| {
                    let shown = Printer {
                        atoms,
                        style: Style::Latex,
                    }
                    .expanded(&f[axis]);
                    if axis > 0 && f[axis].0.len() > 1 {
                        Style::Latex.bracket(&shown)
                    } else {
                        shown
                    }
                },
            );
            match (factor.as_str(), matrices[axis]) {
                (_, "") => factor,
                ("1" | "-1", matrix) => factor.replace('1', matrix),
                (_, matrix) => format!("{factor}\\,{matrix}"),
            }
        });
    format!("H = {}", join(terms))
}
