//! Runs a routine on jets, making the same calls as the generated Rust.

use std::cell::Cell;
use std::sync::Arc;

use floquet_codegen::program::{self as code, Literal, Register, Routine, Step};
use floquet_runtime::program::{Ball, Fourier, Function, Inverse, Jet, Jets, Spline};

use super::support;

/// The constants and the waveforms that a routine reads.
pub(super) type Tables<'a> = (&'a [Ball], &'a [Option<Arc<Spline>>]);

/// Buffers that each thread keeps from call to call.
#[derive(Default)]
struct Scratch {
    registers: Vec<Jet>,
    terms: Vec<(f64, Jet)>,
    products: Vec<(f64, Jet, Jet)>,
}

thread_local! {
    static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) };
}

pub(super) fn ball(literal: Literal) -> Ball {
    if literal.exact {
        Ball::exact(literal.value)
    } else {
        Ball::rounded(literal.value)
    }
}

/// The runtime's name for `function`, if it has a rule for it.
pub(super) fn rule(function: code::Function) -> Option<Function> {
    Some(match function {
        code::Function::Sin => Function::Sin,
        code::Function::Cos => Function::Cos,
        code::Function::Exp => Function::Exp,
        code::Function::Log => Function::Log,
        code::Function::Sqrt => Function::Sqrt,
        code::Function::Sinh => Function::Sinh,
        code::Function::Cosh => Function::Cosh,
        code::Function::Tanh => Function::Tanh,
        code::Function::Atan => Function::Atan,
        code::Function::Sign => Function::Sign,
        code::Function::Abs => Function::Abs,
        _ => return None,
    })
}

/// The runtime's name for a function that takes constants only.
pub(super) fn inverse(function: code::Function) -> Inverse {
    match function {
        code::Function::Asin => Inverse::Asin,
        code::Function::Acos => Inverse::Acos,
        code::Function::Asinh => Inverse::Asinh,
        code::Function::Acosh => Inverse::Acosh,
        code::Function::Atanh => Inverse::Atanh,
        code::Function::Cbrt => Inverse::Cbrt,
        _ => unreachable!("{function:?} has a rule for jets"),
    }
}

pub(super) fn fourier<'a>(place: &'a code::Fourier, constants: &'a [Ball]) -> Fourier<'a> {
    Fourier {
        harmonics: &place.harmonics,
        amplitudes: &constants[place.slots.clone()],
    }
}

impl Scratch {
    #[inline]
    fn step(
        &mut self,
        step: &Step,
        jets: &mut dyn Jets,
        (constants, waveforms): Tables<'_>,
        inputs: &[Jet],
    ) -> Jet {
        let at = |register: Register| self.registers[register];
        match *step {
            Step::Zero => Jet::ZERO,
            Step::Input(index) => inputs[index],
            Step::Literal(literal) => jets.constant(ball(literal)),
            Step::Constant(slot) => jets.constant(constants[slot]),
            Step::Fourier(ref place, 0) if place.half => {
                jets.half_fourier(fourier(place, constants))
            }
            Step::Fourier(ref place, 0) => jets.fourier(fourier(place, constants)),
            Step::Fourier(ref place, times) => {
                support::fourier_derivative(jets, fourier(place, constants), place.half, times)
            }
            Step::Sum(ref terms) => {
                self.terms.clear();
                self.terms
                    .extend(terms.iter().map(|&(weight, a)| (weight, at(a))));
                jets.sum(&self.terms)
            }
            Step::Products(ref terms) => {
                self.products.clear();
                self.products
                    .extend(terms.iter().map(|&(weight, a, b)| (weight, at(a), at(b))));
                jets.products(&self.products)
            }
            Step::Quotient(a, b) => jets.quotient(at(a), at(b)),
            Step::Apply(function, a) => jets.apply(
                rule(function).expect("the checker keeps time out of this function"),
                at(a),
            ),
            Step::Choose([sign, above, below], meet) => {
                jets.choose(at(sign), at(above), at(below), meet)
            }
            Step::Ramp(turns, phase, side) => jets.ramp(turns, at(phase), at(side)),
            Step::Waveform(index, derivative) => (waveforms[index].as_ref())
                .map_or(Jet::ZERO, |samples| jets.spline(samples, derivative)),
            Step::Derivative(a) => jets.derivative(at(a)),
            Step::Integral(start, slope) => jets.integral(at(start), at(slope)),
            Step::Value(a) => jets.value(at(a)),
        }
    }
}

/// Runs a stage of `routine` for each of `results`, and fills that with `pack` of its outputs.
pub(super) fn run<const N: usize, T>(
    routine: &Routine,
    jets: &mut dyn Jets,
    tables: Tables<'_>,
    inputs: &[Jet],
    results: &mut [T],
    pack: impl Fn([Jet; N]) -> T,
) {
    let mut scratch = SCRATCH.take().unwrap_or_default();
    scratch.registers.clear();
    for (stage, result) in routine.stages.iter().zip(results) {
        for step in &routine.steps[stage.steps.clone()] {
            let jet = scratch.step(step, jets, tables, inputs);
            scratch.registers.push(jet);
        }
        *result = pack(std::array::from_fn(|n| scratch.registers[stage.outputs[n]]));
    }
    SCRATCH.set(Some(scratch));
}

/// The outputs of a routine with one stage.
pub(super) fn outputs<const N: usize>(
    routine: &Routine,
    jets: &mut dyn Jets,
    tables: Tables<'_>,
    inputs: &[Jet],
) -> [Jet; N] {
    let mut results = [[Jet::ZERO; N]];
    run(routine, jets, tables, inputs, &mut results, |outputs| {
        outputs
    });
    results[0]
}
