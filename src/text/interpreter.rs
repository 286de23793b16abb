//! A model read from text, as the runtime sees it. Each of its routines is derived on first use.

use std::cell::Cell;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use floquet_codegen::program::{self as code, Routine, ScalarStep};
use floquet_codegen::{Kind, limits, parts};
use floquet_runtime::program::{
    Ball, Block, ComplexBlock, CycleNode, Features, Fourier, Instructions, Jet, Jets, Level,
    LocalOrder, MAX_CYCLE_ORDER, Outline, Part, Program, Region, ScalarEquation, Spline, Variable,
};

use super::instructions::assemble;
use super::routines::{Tables, ball, fourier, inverse, outputs, rule, run};
use super::support;

pub(super) struct Interpreter {
    program: code::Program,
    outline: Outline,
    /// The samples of each waveform, once they are given.
    waveforms: Vec<Option<Arc<Spline>>>,
    parts: Mutex<HashMap<Part, Option<Arc<dyn Program>>>>,
    field: OnceLock<Routine>,
    trace: OnceLock<Routine>,
    densities: OnceLock<Routine>,
    /// For each order.
    cycle_densities: [OnceLock<Instructions>; MAX_CYCLE_ORDER + 1],
    scalar_equation: OnceLock<Routine>,
    s_odd: OnceLock<Routine>,
}

impl Interpreter {
    pub fn new(model: floquet_codegen::Model) -> Interpreter {
        let waveforms = vec![None; model.waveforms().len()];
        Interpreter::with_waveforms(model, waveforms)
    }

    fn with_waveforms(
        model: floquet_codegen::Model,
        waveforms: Vec<Option<Arc<Spline>>>,
    ) -> Interpreter {
        let (holds_period, (jumps, baths)) = (model.holds_period(), model.losses());
        let features = Features {
            jumps,
            baths,
            loss_parameters: model.loss_parameters(),
            kicks: model.kicks(),
            is_pulse: model.kind() == Kind::Pulse,
        };
        let program = code::Program::new(model);
        let constants = program.constants.slots.len();
        let cycle_order = program.cycle_order();
        Interpreter {
            program,
            outline: Outline::new(
                constants,
                limits::DEFAULT_ORDER,
                limits::ORDER,
                holds_period,
                cycle_order,
            )
            .with(features),
            waveforms,
            parts: Mutex::default(),
            field: OnceLock::new(),
            trace: OnceLock::new(),
            densities: OnceLock::new(),
            cycle_densities: Default::default(),
            scalar_equation: OnceLock::new(),
            s_odd: OnceLock::new(),
        }
    }

    fn derive(&self, part: Part) -> Option<Arc<dyn Program>> {
        let (model, along) = (&self.program.model, |variable| match variable {
            Variable::Parameter(index) => parts::Variable::Parameter(index),
            Variable::Period => parts::Variable::Period,
        });
        let part = match part {
            Part::Loss(index) => model.loss(index)?,
            Part::Kick(index) => model.kick(index)?,
            Part::Slope(variable) => model.slope(along(variable), false),
            Part::ActionSlope(variable) => model.slope(along(variable), true),
            Part::Edge(variable, component, index) => {
                model.edge(along(variable), component, index)?
            }
        };
        Some(Arc::new(Interpreter::with_waveforms(
            part,
            self.waveforms.clone(),
        )))
    }

    fn tables<'a>(&'a self, constants: &'a [Ball]) -> Tables<'a> {
        (constants, &self.waveforms)
    }

    fn cycle_densities(&self, order: usize) -> &Instructions {
        self.cycle_densities[order].get_or_init(|| {
            let code = self.program.cycle_densities(order);
            assemble(&code.expect("only a trigonometric polynomial has short densities"))
        })
    }
}

thread_local! {
    static BALLS: Cell<Vec<Ball>> = const { Cell::new(Vec::new()) };
}

impl Program for Interpreter {
    fn source(&self) -> &str {
        self.program.model.source()
    }

    fn parameter(&self, index: usize) -> Option<&str> {
        self.program
            .model
            .parameters()
            .get(index)
            .map(String::as_str)
    }

    fn warning(&self, index: usize) -> Option<&str> {
        self.program.model.warnings().get(index).map(String::as_str)
    }

    fn outline(&self) -> Outline {
        self.outline
    }

    fn constants(&self, parameters: &[f64], period: Ball, hbar: f64, constants: &mut [Ball]) {
        let mut balls = BALLS.take();
        balls.clear();
        for &step in &self.program.constants.steps {
            balls.push(match step {
                ScalarStep::Literal(literal) => ball(literal),
                ScalarStep::Pi => Ball::PI,
                ScalarStep::Period => period,
                ScalarStep::Frequency => support::frequency(period),
                ScalarStep::Hbar => Ball::exact(hbar),
                ScalarStep::Parameter(index) => Ball::exact(parameters[index]),
                ScalarStep::Neg(a) => -balls[a],
                ScalarStep::Scale(factor, a) => ball(factor) * balls[a],
                ScalarStep::Add(a, b) => balls[a] + balls[b],
                ScalarStep::Mul(a, b) => balls[a] * balls[b],
                ScalarStep::Div(a, b) => balls[a] / balls[b],
                ScalarStep::Apply(function, a) => match rule(function) {
                    Some(function) => balls[a].apply(function),
                    None => balls[a].apply_inverse(inverse(function)),
                },
                ScalarStep::Pow(a, b) => balls[a].pow(balls[b]),
                ScalarStep::Atan2(y, x) => balls[y].atan2(balls[x]),
                ScalarStep::Mod(a, b) => balls[a].modulo(balls[b]),
                ScalarStep::Thermal(a, b) => balls[a].thermal(balls[b]),
                ScalarStep::Choose([sign, a, b]) => balls[sign].choose(balls[a], balls[b]),
                ScalarStep::Analytic(value, a, point) => {
                    support::analytic(balls[value], balls[a], point, period)
                }
            });
        }
        for (constant, &register) in constants.iter_mut().zip(&self.program.constants.slots) {
            *constant = balls[register];
        }
        BALLS.set(balls);
    }

    fn regions(&self, parameters: &[Region], period: Region, hbar: f64) -> Vec<Region> {
        let code::Constants { steps, slots } = &self.program.constants;
        let mut values: Vec<Region> = Vec::with_capacity(steps.len());
        for &step in steps {
            values.push(match step {
                ScalarStep::Literal(literal) => ball(literal).into(),
                ScalarStep::Pi => Ball::PI.into(),
                ScalarStep::Period => period,
                ScalarStep::Frequency => Region::from(Ball::PI + Ball::PI) / period,
                ScalarStep::Hbar => Ball::exact(hbar).into(),
                ScalarStep::Parameter(index) => parameters[index],
                ScalarStep::Neg(a) => -values[a],
                ScalarStep::Scale(factor, a) => Region::from(ball(factor)) * values[a],
                ScalarStep::Add(a, b) => values[a] + values[b],
                ScalarStep::Mul(a, b) if a == b => values[a].squared(),
                ScalarStep::Mul(a, b) => values[a] * values[b],
                ScalarStep::Div(a, b) => values[a] / values[b],
                ScalarStep::Apply(function, a) => match rule(function) {
                    Some(function) => values[a].apply(function),
                    None => values[a].apply_inverse(inverse(function)),
                },
                ScalarStep::Pow(a, b) => values[a].pow(values[b]),
                ScalarStep::Atan2(y, x) => values[y].atan2(values[x]),
                ScalarStep::Mod(a, b) => values[a].modulo(values[b]),
                ScalarStep::Thermal(a, b) => values[a].thermal(values[b]),
                ScalarStep::Choose([sign, a, b]) => values[sign].choose(values[a], values[b]),
                // Regions notice every singularity by themselves.
                ScalarStep::Analytic(value, ..) => values[value],
            });
        }
        slots.iter().map(|&register| values[register]).collect()
    }

    fn polynomials<'a>(&'a self, constants: &'a [Ball]) -> Option<[Fourier<'a>; 3]> {
        let places = self.program.polynomials.as_ref()?;
        Some(places.each_ref().map(|place| fourier(place, constants)))
    }

    fn field(&self, jets: &mut dyn Jets, constants: &[Ball]) -> [Jet; 3] {
        outputs(
            self.field.get_or_init(|| self.program.field()),
            jets,
            self.tables(constants),
            &[],
        )
    }

    fn trace(&self, jets: &mut dyn Jets, constants: &[Ball]) -> Jet {
        let [trace] = outputs(
            self.trace.get_or_init(|| self.program.trace()),
            jets,
            self.tables(constants),
            &[],
        );
        trace
    }

    fn part(&self, part: Part) -> Option<Arc<dyn Program>> {
        let mut parts = self.parts.lock().unwrap_or_else(PoisonError::into_inner);
        parts
            .entry(part)
            .or_insert_with(|| self.derive(part))
            .clone()
    }

    fn waveform(&self, index: usize) -> Option<(&str, Option<&Arc<Spline>>)> {
        Some((
            self.program.model.waveforms().get(index)?,
            self.waveforms[index].as_ref(),
        ))
    }

    fn with_waveform(&self, index: usize, samples: Arc<Spline>) -> Arc<dyn Program> {
        let mut waveforms = self.waveforms.clone();
        waveforms[index] = Some(samples);
        Arc::new(Interpreter::with_waveforms(
            self.program.model.clone(),
            waveforms,
        ))
    }

    fn densities(&self, jets: &mut dyn Jets, field: [Jet; 3], orders: &mut [LocalOrder]) {
        let routine = self
            .densities
            .get_or_init(|| self.program.densities(limits::ORDER));
        let orders = &mut orders[..=jets.order()];
        run(
            routine,
            jets,
            (&[], &[]),
            &field,
            orders,
            |[density, x, y, z]| LocalOrder {
                density,
                bloch: [x, y, z],
            },
        );
    }

    fn real_cycle_densities(
        &self,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<Block>],
        order: usize,
    ) {
        self.cycle_densities(order)
            .real_densities(level, amplitudes, nodes);
    }

    fn complex_cycle_densities(
        &self,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<ComplexBlock>],
        order: usize,
    ) {
        self.cycle_densities(order)
            .complex_densities(level, amplitudes, nodes);
    }

    fn scalar_equation(
        &self,
        jets: &mut dyn Jets,
        constants: &[Ball],
        m: [Jet; 3],
    ) -> ScalarEquation {
        let routine = self
            .scalar_equation
            .get_or_init(|| self.program.scalar_equation());
        let [lambda, q0, q1, q2] = outputs(routine, jets, self.tables(constants), &m);
        ScalarEquation {
            lambda,
            q: [q0, q1, q2],
        }
    }

    fn s_odd(&self, jets: &mut dyn Jets, [q0, q1, q2]: [Jet; 3], i: Jet, orders: &mut [Jet]) {
        let routine = self.s_odd.get_or_init(|| self.program.s_odd(limits::ORDER));
        run(
            routine,
            jets,
            (&[], &[]),
            &[q0, q1, q2, i],
            orders,
            |[term]| term,
        );
    }
}
