//! Straight-line programs: what the macro prints as Rust, and what the interpreter runs.

mod constants;
mod fuse;

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use crate::arithmetic::Arithmetic;
pub use crate::graph::Function;
use crate::graph::{Graph, Id, Node, Polynomial, Rational, nearest};
use crate::{Model, series};

/// The result of the step with this index.
pub type Register = usize;

/// A number, and whether `f64` holds it exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct Literal {
    pub value: f64,
    pub exact: bool,
}

impl From<Rational> for Literal {
    fn from(number: Rational) -> Literal {
        Literal {
            value: nearest(number),
            exact: number.denom().count_ones() == 1,
        }
    }
}

/// One operation on balls.
#[derive(Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum ScalarStep {
    Literal(Literal),
    Pi,
    Period,
    Frequency,
    Hbar,
    Parameter(usize),
    Neg(Register),
    Scale(Literal, Register),
    Add(Register, Register),
    Mul(Register, Register),
    Div(Register, Register),
    Apply(Function, Register),
    Pow(Register, Register),
    Atan2(Register, Register),
    Mod(Register, Register),
    Thermal(Register, Register),
    /// A sign, the value if it is positive, and the value otherwise.
    Choose([Register; 3]),
    /// The first register: a function of the second, which holds the period. The function is analytic
    /// but at `±re ± i im`, for these `[re, im]`.
    Analytic(Register, Register, [f64; 2]),
}

/// The code for all that does not depend on time.
pub struct Constants {
    /// The operations.
    pub steps: Vec<ScalarStep>,
    /// What goes into each slot of the table of constants.
    pub slots: Vec<Register>,
}

/// A trigonometric polynomial whose amplitudes are in the table of constants.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Fourier {
    /// The harmonics, ascending.
    pub harmonics: Vec<u32>,
    /// The slots of the mean, then of each harmonic's cosine and sine.
    pub slots: Range<usize>,
    /// Whether the variable is `s/2`, not `s`.
    pub half: bool,
}

/// One call on jets.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Step {
    Zero,
    Input(usize),
    Literal(Literal),
    /// The constant in this slot.
    Constant(usize),
    /// A polynomial, differentiated so many times.
    Fourier(Fourier, u32),
    Sum(Vec<(f64, Register)>),
    Products(Vec<(f64, Register, Register)>),
    Quotient(Register, Register),
    Apply(Function, Register),
    /// A sign, the value where it is positive and the value elsewhere, and whether those two meet.
    Choose([Register; 3], bool),
    /// The turns, the phase and the side.
    Ramp(u32, Register, Register),
    /// The samples with this index, differentiated so many times.
    Waveform(usize, u32),
    Derivative(Register),
    Integral(Register, Register),
    Value(Register),
}

/// The part of a routine that gives one order.
pub struct Stage {
    /// Its steps, which follow those of the stage before.
    pub steps: Range<usize>,
    /// Its results.
    pub outputs: Vec<Register>,
}

/// Code on jets that may stop after any stage.
#[derive(Default)]
pub struct Routine {
    /// The operations.
    pub steps: Vec<Step>,
    /// The stages, in order.
    pub stages: Vec<Stage>,
    pub(crate) names: HashMap<Register, Arc<str>>,
}

/// A model, and the layout of its table of constants. The routines are built on request.
pub struct Program {
    /// The model.
    pub model: Model,
    /// The code that fills the table.
    pub constants: Constants,
    /// The field, if all of it is trigonometric polynomials.
    pub polynomials: Option<[Fourier; 3]>,
    layout: Layout,
}

#[derive(Default)]
struct Layout {
    places: HashMap<Polynomial, Fourier>,
    slots: Vec<Id>,
}

impl Layout {
    fn place(&mut self, polynomial: &Polynomial) -> Fourier {
        if polynomial.is_zero() {
            return Fourier::default();
        }
        let slots = &mut self.slots;
        let place = self.places.entry(polynomial.clone()).or_insert_with(|| {
            let (start, half) = (slots.len(), polynomial.has_half_harmonics());
            slots.extend(polynomial.amplitudes());
            let harmonics = polynomial
                .waves()
                .iter()
                .map(|term| if half { term.halves } else { term.halves / 2 });
            Fourier {
                harmonics: harmonics.collect(),
                slots: start..slots.len(),
                half,
            }
        });
        place.clone()
    }
}

impl Program {
    /// Lays out the constants of `model`.
    pub fn new(model: Model) -> Program {
        let mut layout = Layout::default();
        let polynomials = model
            .polynomials
            .as_ref()
            .map(|field| field.each_ref().map(|f| layout.place(f)));
        let [f1, f2, f3] = model.field;
        for id in model.graph.needed(&[f1, f2, f3, model.trace]) {
            if let Node::Fourier(polynomial, _) = model.graph.node(id) {
                layout.place(polynomial);
            }
        }
        let constants = constants::schedule(&model, &layout.slots);
        Program {
            model,
            constants,
            polynomials,
            layout,
        }
    }

    /// One stage: `f1`, `f2`, `f3`.
    pub fn field(&self) -> Routine {
        fuse::schedule(
            &self.model.graph,
            &self.layout,
            &[self.model.field.to_vec()],
        )
    }

    /// One stage: `f0`.
    pub fn trace(&self) -> Routine {
        fuse::schedule(&self.model.graph, &self.layout, &[vec![self.model.trace]])
    }

    /// From `f1`, `f2`, `f3`, a stage for each order: `ρ_k` and the components of `n_k`. Orders
    /// past the last stage vanish.
    pub fn densities(&self, order: usize) -> Routine {
        let mut graph = Graph::new();
        let stages = series::local_series(&self.model, &mut graph, order);
        fuse::schedule(&graph, &self.layout, &stages)
    }

    /// From `cos s`, `sin s` and `1/ε`, the short `ρ_k` for `k` in `2..=order`, if the field is a polynomial.
    pub fn cycle_densities(&self, order: usize) -> Option<Arithmetic> {
        series::cycle_densities(self, order)
    }

    /// The highest order of [`Program::cycle_densities`], or 0 if there are none.
    pub fn cycle_order(&self) -> usize {
        usize::from(self.polynomials.is_some()) * crate::limits::CYCLE_ORDER
    }

    /// What each slot of the table of constants holds.
    pub(crate) fn slots(&self) -> &[Id] {
        &self.layout.slots
    }

    /// From the components of `m`, one stage: `λ`, `Q0`, `Q1`, `Q2`.
    pub fn scalar_equation(&self) -> Routine {
        let mut graph = self.model.graph.clone();
        let outputs = series::scalar_equation(&mut graph, self.model.field);
        fuse::schedule(&graph, &self.layout, &[outputs])
    }

    /// From `Q0`, `Q1`, `Q2` and `i`, a stage for each order of `S_odd`.
    pub fn s_odd(&self, order: usize) -> Routine {
        let mut graph = Graph::new();
        let stages = series::s_odd(&self.model, &mut graph, order);
        fuse::schedule(&graph, &self.layout, &stages)
    }
}
