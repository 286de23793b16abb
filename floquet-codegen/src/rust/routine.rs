//! The body of a method that works on jets.

use std::ops::Range;

use super::{ball, counted, fourier};
use crate::program::{Routine, Stage, Step};

pub(super) struct Printer<'a> {
    routine: &'a Routine,
    /// The expression for each input.
    inputs: &'a [&'a str],
    /// The variable of each register.
    names: Vec<String>,
}

impl<'a> Printer<'a> {
    pub fn new(routine: &'a Routine, inputs: &'a [&'a str]) -> Self {
        let mut names: Vec<String> = Vec::new();
        for (register, step) in routine.steps.iter().enumerate() {
            names.push(match (routine.names.get(&register), step) {
                (Some(name), _) => name.to_string(),
                (_, Step::Zero) => "Jet::ZERO".to_owned(),
                (_, Step::Literal(literal)) if literal.value == 1.0 => "one".to_owned(),
                (_, Step::Derivative(a)) => format!("{}_slope", names[*a]),
                (_, Step::Value(a)) => format!("{}_value", names[*a]),
                _ => format!("x{register}"),
            });
        }
        Printer {
            routine,
            inputs,
            names,
        }
    }

    /// A routine of one stage, ending in the `result` of its outputs.
    pub fn whole(&self, result: impl Fn(&[&str]) -> String) -> String {
        let stage = &self.routine.stages[0];
        format!(
            "// {}.\n{}{}",
            self.cost(stage.steps.clone()),
            self.statements(stage),
            result(&self.outputs(stage))
        )
    }

    /// A routine that stores the `result` of stage `k` in `orders[k]`, unless `is_done(k)` first.
    pub fn by_order(
        &self,
        is_done: impl Fn(usize) -> String,
        result: impl Fn(&[&str]) -> String,
    ) -> String {
        let mut code = format!("// In all, {}.\n", self.cost(0..self.routine.steps.len()));
        for (k, stage) in self.routine.stages.iter().enumerate() {
            let (cost, done) = (self.cost(stage.steps.clone()), is_done(k));
            code += &format!("\n// Order {k}: {cost}.\n");
            if k > 0 {
                code += &format!("if {done} {{ return }}\n");
            }
            code += &format!(
                "{}orders[{k}] = {};\n",
                self.statements(stage),
                result(&self.outputs(stage))
            );
        }
        code
    }

    fn outputs(&self, stage: &Stage) -> Vec<&str> {
        stage
            .outputs
            .iter()
            .map(|&register| self.names[register].as_str())
            .collect()
    }

    fn cost(&self, steps: Range<usize>) -> String {
        let [mut calls, mut products, mut quotients, mut functions] = [0; 4];
        for step in &self.routine.steps[steps] {
            calls += usize::from(!matches!(step, Step::Zero | Step::Input(_)));
            match step {
                Step::Products(terms) => {
                    products += terms
                        .iter()
                        .filter(|term| self.names[term.2] != "one")
                        .count()
                }
                Step::Quotient(..) => quotients += 1,
                Step::Apply(..) => functions += 1,
                _ => {}
            }
        }
        let details = [
            (products, "product"),
            (quotients, "quotient"),
            (functions, "function"),
        ];
        let details = details.iter().filter(|(count, _)| *count > 0);
        details.fold(counted(calls, "call"), |cost, &(count, noun)| {
            format!("{cost}, {}", counted(count, noun))
        })
    }

    fn statements(&self, stage: &Stage) -> String {
        let statement = |register: usize| {
            Some(format!(
                "let {} = {};\n",
                self.names[register],
                self.call(&self.routine.steps[register])?
            ))
        };
        stage.steps.clone().filter_map(statement).collect()
    }

    fn call(&self, step: &Step) -> Option<String> {
        let name = |register: &usize| &self.names[*register];
        Some(match step {
            Step::Zero => return None,
            Step::Input(index) => self.inputs[*index].to_owned(),
            Step::Literal(literal) => format!("jets.constant({})", ball(*literal)),
            Step::Constant(slot) => format!("jets.constant(constants[{slot}])"),
            Step::Fourier(place, 0) if place.half => {
                format!("jets.half_fourier({})", fourier(place))
            }
            Step::Fourier(place, 0) => format!("jets.fourier({})", fourier(place)),
            Step::Fourier(place, times) => {
                format!(
                    "fourier_derivative(jets, {}, {}, {times})",
                    fourier(place),
                    place.half
                )
            }
            Step::Sum(terms) => {
                let terms = terms
                    .iter()
                    .map(|(w, a)| format!("({}, {})", weight(*w), name(a)));
                format!("jets.sum({})", slice(terms.collect()))
            }
            Step::Products(terms) => {
                let terms = terms
                    .iter()
                    .map(|(w, a, b)| format!("({}, {}, {})", weight(*w), name(a), name(b)));
                format!("jets.products({})", slice(terms.collect()))
            }
            Step::Quotient(a, b) => format!("jets.quotient({}, {})", name(a), name(b)),
            Step::Apply(function, a) => format!("jets.apply(Function::{function:?}, {})", name(a)),
            Step::Choose([sign, a, b], meet) => format!(
                "jets.choose({}, {}, {}, {meet})",
                name(sign),
                name(a),
                name(b)
            ),
            Step::Ramp(turns, phase, side) => {
                format!("jets.ramp({turns}, {}, {})", name(phase), name(side))
            }
            // Once it has samples, the model is run by the interpreter.
            Step::Waveform(..) => "Jet::ZERO".to_owned(),
            Step::Derivative(a) => format!("jets.derivative({})", name(a)),
            Step::Integral(start, slope) => {
                format!("jets.integral({}, {})", name(start), name(slope))
            }
            Step::Value(a) => format!("jets.value({})", name(a)),
        })
    }
}

fn weight(value: f64) -> String {
    let divisor = (1.0 / value).round();
    if !value.is_finite() {
        format!("{:?} * f64::INFINITY", value.signum())
    } else if 1.0 / divisor == value && divisor.abs() > 2.0 {
        format!("{:?} / {:?}", value.signum(), divisor.abs())
    } else {
        format!("{value:?}")
    }
}

/// As many terms of a product as fit a line of about 100 characters.
const TERMS_PER_LINE: usize = 4;

/// `&[…]`, on several lines if it is long.
fn slice(terms: Vec<String>) -> String {
    if terms.len() < TERMS_PER_LINE {
        return format!("&[{}]", terms.join(", "));
    }
    let lines = terms
        .chunks(TERMS_PER_LINE)
        .map(|line| format!("    {},\n", line.join(", ")));
    format!("&[\n{}]", lines.collect::<String>())
}
