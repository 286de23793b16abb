//! Which form each formula takes, and under which name.

use super::atoms::Atom;
use super::components::components;
use super::derivation::{Derivation, Projection};
use super::latex;
use super::print::{Printer, Style, join};
use super::sum::Sum;
use crate::graph::Id;
use crate::{Model, limits};

/// The longest formula, in characters of text, that is written out in the parameters: four lines.
pub(super) const LONGEST: usize = 320;

/// The names of the lines, none of which looks like a parameter.
pub(super) struct Labels {
    pub f: [String; 4],
    pub g: String,
    pub q: [String; 3],
    pub eps: String,
    /// The stem of `S0`, `S1`, ….
    pub s: String,
}

impl Labels {
    pub fn new(model: &Model) -> Labels {
        let taken: Vec<String> = model
            .parameters
            .iter()
            .map(|name| latex::name(name).replace("\\var", "\\"))
            .collect();
        let is_free = |name: &str| !taken.contains(&latex::name(name).replace("\\var", "\\"));
        let choose = |first: &str, second: &str, indexed: bool| {
            let candidates =
                std::iter::once(first.to_owned()).chain((1..).map(|n| second.repeat(n)));
            let suits = |stem: &String| {
                if indexed {
                    (0..=limits::FORMULA_ORDER + 1).all(|k| is_free(&format!("{stem}{k}")))
                } else {
                    is_free(stem)
                }
            };
            candidates.into_iter().find(suits).unwrap_or_default()
        };
        let (f, q) = (choose("f", "h", true), choose("Q", "P", true));
        Labels {
            f: std::array::from_fn(|k| format!("{f}{k}")),
            g: choose("g", "G", false),
            q: std::array::from_fn(|k| format!("{q}{k}")),
            eps: choose("eps", "E", false),
            s: choose("S", "W", true),
        }
    }
}

/// A name and its formula.
pub(super) type Line = (String, String);

pub(super) struct Listing {
    /// Empty if the components are too long to write out.
    pub field: Vec<Line>,
    pub vector: &'static str,
    pub equation: Vec<Line>,
    pub series: Vec<Line>,
}

/// `g`, `Q1` and `Q2` for one `C`, as far as they can be had.
struct Equation {
    projection: Projection,
    derivation: Derivation,
    formulas: [Option<Sum>; 3],
}

impl Equation {
    /// Written out, if the components `f` are. `None` if `g` vanishes.
    fn written_out(
        projection: Projection,
        mut derivation: Derivation,
        f: &[Sum; 3],
        labels: &Labels,
    ) -> Option<Self> {
        let g = projection.project(f).filter(|g| !g.is_zero())?;
        let name = derivation.abbreviate(&labels.g, 1, &g)?;
        let formulas = [
            Some(g),
            derivation.q1(projection, f, &name),
            derivation.q2(&name),
        ];
        Some(Equation {
            projection,
            derivation,
            formulas,
        })
    }

    /// In terms of the components and `g`. `None` if `g` vanishes.
    fn named(projection: Projection, model: &Model, labels: &Labels) -> Option<Self> {
        let mut derivation = Derivation::default();
        let mut f: [Sum; 3] = Default::default();
        for (axis, &id) in model
            .field
            .iter()
            .enumerate()
            .filter(|&(_, &id)| id != Id::ZERO)
        {
            let name = labels.f[axis + 1].clone();
            f[axis] = derivation.atoms.sum(if model.graph.is_steady(id) {
                Atom::Constant(name)
            } else {
                Atom::Unknown(name, 0)
            })?;
        }
        let g = projection.project(&f).filter(|g| !g.is_zero())?;
        let steady = derivation.atoms.derivative(&g)?.is_zero();
        let name = labels.g.clone();
        let name = derivation.atoms.sum(if steady {
            Atom::Constant(name)
        } else {
            Atom::Unknown(name, 0)
        })?;
        let formulas = [
            Some(g),
            derivation.q1(projection, &f, &name),
            derivation.q2(&name),
        ];
        Some(Equation {
            projection,
            derivation,
            formulas,
        })
    }

    /// `sum` in `style`, if it is short.
    fn short(&self, sum: Option<&Sum>, style: Style) -> Option<String> {
        let show = |style| {
            sum.map(|sum| {
                Printer {
                    atoms: &self.derivation.atoms,
                    style,
                }
                .compact(sum)
            })
        };
        show(Style::Text)
            .filter(|text| text.len() <= LONGEST)
            .and_then(|_| show(style))
    }

    /// Steady `g` first, since its zeros are poles of `Q`; then the shortest.
    fn complexity(&self) -> (bool, usize) {
        let length = |sum: &Option<Sum>| {
            self.short(sum.as_ref(), Style::Text)
                .map_or(LONGEST, |text| text.len())
        };
        (!self.vanishes(2), self.formulas.iter().map(length).sum())
    }

    fn vanishes(&self, n: usize) -> bool {
        self.formulas[n].as_ref().is_some_and(Sum::is_zero)
    }
}

impl Listing {
    pub fn new(model: &Model, labels: &Labels, style: Style, order: usize) -> Option<Listing> {
        let written = components(model).map(|(atoms, [_, f @ ..])| (atoms, f));
        let explicit = written.as_ref().and_then(|(atoms, f)| {
            let attempt = |c| Equation::written_out(c, Derivation::new(atoms.clone()), f, labels);
            Projection::ALL
                .into_iter()
                .filter_map(attempt)
                .min_by_key(Equation::complexity)
        });
        let named = explicit
            .as_ref()
            .and_then(|equation| Equation::named(equation.projection, model, labels))
            .or_else(|| {
                Projection::ALL
                    .into_iter()
                    .filter_map(|c| Equation::named(c, model, labels))
                    .min_by_key(Equation::complexity)
            })?;
        let mut explicit = explicit.filter(|equation| equation.projection == named.projection);

        let formula = |n: usize| {
            let short = explicit
                .as_ref()
                .and_then(|equation| equation.short(equation.formulas[n].as_ref(), style));
            short.or_else(|| named.short(named.formulas[n].as_ref(), style))
        };
        let square = written
            .as_ref()
            .and_then(|(atoms, f)| square(Printer { atoms, style }, f))
            .unwrap_or_else(|| {
                let present = (1..4).filter(|&axis| model.field[axis - 1] != Id::ZERO);
                join(present.map(|axis| style.raise(&style.name(&labels.f[axis]), 2)))
            });
        let (q0, eps) = match style {
            Style::Text => (format!("-({square})"), format!("sqrt({square})")),
            Style::Latex => (
                format!("-{}", style.bracket(&square)),
                format!("\\sqrt{{{square}}}"),
            ),
        };
        let names = [&labels.g, &labels.q[0], &labels.q[1], &labels.q[2]].map(String::clone);
        let equation = names
            .into_iter()
            .zip([formula(0)?, q0, formula(1)?, formula(2)?])
            .collect();

        let vanishes = |n| {
            named.vanishes(n)
                || explicit
                    .as_ref()
                    .is_some_and(|equation| equation.vanishes(n))
        };
        let mut terms = named_series(labels, [vanishes(1), vanishes(2)], style, order)?;
        if let (Some(equation), Some((_, f))) = (&mut explicit, &written) {
            write_out_series(equation, f, labels, style, &mut terms);
        }
        let terms = terms
            .into_iter()
            .enumerate()
            .map(|(k, term)| (format!("{}{k}", labels.s), term));
        let field = written
            .iter()
            .flat_map(|(atoms, f)| f.iter().map(move |f| Printer { atoms, style }.expanded(f)));
        Some(Listing {
            field: labels.f[1..].iter().cloned().zip(field).collect(),
            vector: named.projection.vector(),
            equation,
            series: [(labels.eps.clone(), eps)]
                .into_iter()
                .chain(terms)
                .collect(),
        })
    }
}

/// `f·f`, multiplied out or as a sum of squares, whichever is shorter. `None` if both are long.
fn square(printer: Printer, f: &[Sum; 3]) -> Option<String> {
    let reduced = Sum::dot(f.iter().zip(f)).and_then(|square| printer.atoms.reduce(&square));
    let forms = |printer: Printer| {
        let squared = |x: &Sum| match x.mul(x) {
            Some(square) if x.0.len() == 1 => printer.expanded(&square),
            _ => printer.style.raise(&printer.operand(x), 2),
        };
        let squares = join(f.iter().filter(|x| !x.is_zero()).map(squared));
        std::iter::once(squares)
            .chain(reduced.as_ref().map(|square| printer.expanded(square)))
            .collect::<Vec<_>>()
    };
    let lengths = forms(Printer {
        style: Style::Text,
        ..printer
    })
    .into_iter()
    .map(|form| form.len());
    let (best, length) = lengths.enumerate().min_by_key(|&(_, length)| length)?;
    (length <= LONGEST).then(|| forms(printer).swap_remove(best))
}

/// The terms of `S_odd` in `ε`, `Q1`, `Q2` and their derivatives.
fn named_series(
    labels: &Labels,
    vanishes: [bool; 2],
    style: Style,
    order: usize,
) -> Option<Vec<String>> {
    let mut derivation = Derivation::default();
    let mut unknown = |name: &String, vanishes: bool| {
        if vanishes {
            Some(Sum::default())
        } else {
            derivation.atoms.sum(Atom::Unknown(name.clone(), 0))
        }
    };
    let (q1, q2) = (
        unknown(&labels.q[1], vanishes[0])?,
        unknown(&labels.q[2], vanishes[1])?,
    );
    let eps = unknown(&labels.eps, false)?;
    let terms = derivation.s_odd(&eps, &q1, &q2, order);
    let printer = Printer {
        atoms: &derivation.atoms,
        style,
    };
    (terms.len() > order).then(|| terms.iter().map(|term| printer.expanded(term)).collect())
}

/// Replaces each of `terms` that is short when written out.
fn write_out_series(
    equation: &mut Equation,
    f: &[Sum; 3],
    labels: &Labels,
    style: Style,
    terms: &mut [String],
) {
    let eps = Sum::dot(f.iter().zip(f))
        .and_then(|square| equation.derivation.abbreviate(&labels.eps, 2, &square));
    let (Some(eps), [_, Some(q1), Some(q2)]) = (eps, &equation.formulas) else {
        return;
    };
    let series = equation.derivation.s_odd(&eps, q1, q2, terms.len() - 1);
    for (term, sum) in terms.iter_mut().zip(&series) {
        if let Some(short) = equation.short(Some(sum), style) {
            *term = short;
        }
    }
}
