//! The one trait through which the runtime sees a model, compiled or interpreted.
//!
//! A program is straight-line code over *jets*: Taylor series in `s = ωt`, cut after
//! [`Jets::order`], at a block of real or complex points. The runtime owns their storage and
//! arithmetic, so one program serves every SIMD level, and ball arithmetic too.

use std::ops::Range;
use std::sync::Arc;

pub use crate::math::ball::{Ball, Function, Inverse};
pub use crate::math::fourier::Fourier;
pub use crate::math::jets::{ComplexBlock, Jet, Jets};
pub use crate::math::number::{Fused, Number};
pub use crate::math::region::Region;
pub use crate::math::simd::{Block, Level};
pub use crate::math::spline::Spline;
pub use crate::model::kernel::{CycleFormulas, Formula, Instructions, Output, run_cycle_densities};
pub use crate::model::recurrence::{Recurrence, StepFormulas};

/// The highest order `k` of any series.
pub const MAX_ORDER: usize = 24;
/// The highest order `k` of the short densities.
pub const MAX_CYCLE_ORDER: usize = 12;

/// A point of a closed cycle in each lane, and the short densities there.
#[derive(Clone, Copy, Default)]
pub struct CycleNode<P> {
    /// `cos s`.
    pub cos: P,
    /// `sin s`.
    pub sin: P,
    /// `1/ε`, on the sheet that the caller chose.
    pub inverse_gap: P,
    /// `ρ_k` for `k ≥ 2`, less the derivative of a function that is odd in `ε`.
    pub density: [P; MAX_CYCLE_ORDER + 1],
}

/// Order `k` of the local series. Only the values of these jets are read.
#[derive(Clone, Copy, Debug)]
pub struct LocalOrder {
    /// `ρ_k = f·n_k / (1 − k)`; zero for `k = 1`, which is geometric.
    pub density: Jet,
    /// `n_k`, the term in `h^k` of the Bloch vector that solves `h n' = 2 f × n`, `n·n = 1`.
    pub bloch: [Jet; 3],
}

impl LocalOrder {
    /// An order that vanishes.
    pub const ZERO: LocalOrder = LocalOrder {
        density: Jet::ZERO,
        bloch: [Jet::ZERO; 3],
    };
}

/// The scalar equation `[−h²(d/ds − λ')² + Q0 + h Q1 + h² Q2] ψ = 0`. Primes are `d/ds`.
#[derive(Clone, Copy, Debug)]
pub struct ScalarEquation {
    /// `λ = ½ log(m·f)`.
    pub lambda: Jet,
    /// `Q0`, `Q1`, `Q2`, each to [`Jets::order`].
    pub q: [Jet; 3],
}

/// What a model is, apart from its formulas.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Outline {
    /// How many balls [`Program::constants`] fills.
    pub constants: usize,
    /// The order used when the options name none.
    pub default_order: usize,
    /// The highest order that was generated.
    pub max_order: usize,
    /// Whether `w` or `T` stands in an amplitude or a phase of `f1`, `f2`, `f3` or `f0`.
    pub holds_period: bool,
    /// The highest order of the short densities, or 0 if the field is no trigonometric polynomial.
    pub cycle_order: usize,
    /// What it has besides a periodic field.
    pub features: Features,
}

/// What a model may have besides a periodic field.
#[derive(Clone, Copy, Debug)]
pub struct Features {
    /// Whether it has `jump` statements.
    pub jumps: bool,
    /// How many `bath` statements it has.
    pub baths: usize,
    /// A bit for each parameter that only those statements hold.
    pub loss_parameters: u64,
    /// At how many times, as they are written, it has kicks.
    pub kicks: usize,
    /// Whether it has no period. The start and the stop then follow its parameters, and lie at `s = 0` and `2π`.
    pub is_pulse: bool,
}

impl Features {
    /// None of them.
    pub const NONE: Features = Features {
        jumps: false,
        baths: 0,
        loss_parameters: 0,
        kicks: 0,
        is_pulse: false,
    };
}

/// What a derivative is taken in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    /// The parameter with this index.
    Parameter(usize),
    /// `ln T`, at a fixed `s`.
    Period,
}

/// Three more functions of a model's time and parameters. They are the field of a program of their own, so
/// that they are bounded and expanded as a field is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Part {
    /// With `jump`, where `dr/dt` gains `−Γ r + Ω × r + b`: the diagonal of `Γ`, its entries 23, 31 and 12, `Ω`
    /// and `b`. For each `bath`: the vector of `X`, and then `S` and the lowest temperature, for which `ν` follows
    /// the parameters. For an operator: the real and the imaginary vector, and the two parts of half its trace.
    Loss(usize),
    /// For each kick: its vector, and then its strength in `f0` and its time over the period.
    Kick(usize),
    /// The derivative of the field and of `f0`, between their jumps.
    Slope(Variable),
    /// The same, with the field itself added for [`Variable::Period`]: the derivative of `T f`, over `T`.
    ActionSlope(Variable),
    /// For one of the components `f1`, `f2`, `f3`, `f0`, and one of the signs that make it jump: the argument, its
    /// derivative in the variable, and that in `s`. There are none unless the variable moves one of them. Component 4
    /// has every switch of the model.
    Edge(Variable, usize, usize),
}

impl Outline {
    /// An outline with these fields.
    pub const fn new(
        constants: usize,
        default_order: usize,
        max_order: usize,
        holds_period: bool,
        cycle_order: usize,
    ) -> Self {
        Outline {
            constants,
            default_order,
            max_order,
            holds_period,
            cycle_order,
            features: Features::NONE,
        }
    }

    /// The same with these features.
    #[must_use]
    pub const fn with(self, features: Features) -> Self {
        Outline { features, ..self }
    }
}

/// The code made for one model.
pub trait Program: Send + Sync {
    /// The model as text, which compiles to this program again.
    fn source(&self) -> &str;
    /// The name of parameter `index`, or `None` past the last. They stand in order of first use.
    fn parameter(&self, index: usize) -> Option<&str>;
    /// Warning `index` about the model's text, or `None` past the last.
    fn warning(&self, _index: usize) -> Option<&str> {
        None
    }
    /// Sizes and properties.
    fn outline(&self) -> Outline;
    /// Everything that does not depend on time, enclosed for every period in the complex disc `period`.
    /// A constant that may have a kink, a jump or a pole there has an infinite radius.
    fn constants(&self, parameters: &[f64], period: Ball, hbar: f64, constants: &mut [Ball]);
    /// The same for all parameters and periods in these regions.
    fn regions(&self, parameters: &[Region], period: Region, hbar: f64) -> Vec<Region>;
    /// `f1`, `f2`, `f3` if all are trigonometric polynomials.
    fn polynomials<'a>(&'a self, constants: &'a [Ball]) -> Option<[Fourier<'a>; 3]>;
    /// `f1`, `f2`, `f3`.
    fn field(&self, jets: &mut dyn Jets, constants: &[Ball]) -> [Jet; 3];
    /// `f0`.
    fn trace(&self, jets: &mut dyn Jets, constants: &[Ball]) -> Jet;
    /// The program of a part, if the model has it. It has no series.
    fn part(&self, part: Part) -> Option<Arc<dyn Program>>;
    /// The name of waveform `index` and its samples, if it has been given some. `None` past the last.
    fn waveform(&self, _index: usize) -> Option<(&str, Option<&Arc<Spline>>)> {
        None
    }
    /// The same program with these samples for waveform `index`.
    fn with_waveform(&self, _index: usize, _samples: Arc<Spline>) -> Arc<dyn Program> {
        unreachable!("the model has no waveform")
    }
    /// Orders `0..=jets.order()` of the local series of `field`, which is what [`Program::field`]
    /// gave times a constant. `orders` has that many entries, all zero on entry.
    fn densities(&self, _jets: &mut dyn Jets, _field: [Jet; 3], _orders: &mut [LocalOrder]) {
        unreachable!("a part has no series")
    }
    /// Fills in `density[2..=order]` of each node, for an even `order` up to [`Outline::cycle_order`].
    /// `amplitudes` is the table of constants in the solver's units, for each lane. Odd orders vanish, and
    /// are left as they are, if the model lacks a component.
    fn real_cycle_densities(
        &self,
        _level: Level,
        _amplitudes: &[Block],
        _nodes: &mut [CycleNode<Block>],
        _order: usize,
    ) {
        unreachable!("only a trigonometric polynomial has short densities")
    }
    /// The same at complex points.
    fn complex_cycle_densities(
        &self,
        _level: Level,
        _amplitudes: &[Block],
        _nodes: &mut [CycleNode<ComplexBlock>],
        _order: usize,
    ) {
        unreachable!("only a trigonometric polynomial has short densities")
    }
    /// Extends the Taylor series of a direct step by the terms that follow each of `orders`.
    fn step_terms(&self, level: Level, recurrence: &mut Recurrence, orders: Range<usize>) {
        recurrence.extend(level, orders);
    }
    /// The scalar equation for `m ∝ (c1² − c2², i(c1² + c2²), −2 c1 c2)`.
    fn scalar_equation(
        &self,
        _jets: &mut dyn Jets,
        _constants: &[Ball],
        _m: [Jet; 3],
    ) -> ScalarEquation {
        unreachable!("a part has no series")
    }
    /// The terms in `h^(k−1)` of `S_odd`, for `k` in `0..orders.len()`, on the sheet
    /// `√Q0 = i √(f·f)`. `i` is the imaginary unit. Term `k` has `jets.order() − k` derivatives or
    /// more, and `orders.len()` is at most `jets.order() + 1`.
    fn s_odd(&self, _jets: &mut dyn Jets, _q: [Jet; 3], _i: Jet, _orders: &mut [Jet]) {
        unreachable!("a part has no series")
    }
}
