//! Runs a model's plain arithmetic at the processor's SIMD level: compiled, or as a list of instructions.

use std::cell::Cell;
use std::thread::LocalKey;

use super::program::CycleNode;
use crate::math::jets::ComplexBlock;
use crate::math::number::{Number, Stored, parts};
use crate::math::simd::*;

/// Takes the index and the value of each result.
pub trait Output<N>: FnMut(usize, N) {}

impl<N, F: FnMut(usize, N)> Output<N> for F {}

/// The short densities of a compiled model.
pub trait CycleFormulas {
    /// Outputs `ρ_k` up to `order`, from `cos s`, `sin s`, `1/ε` and the table of constants.
    fn densities<N: Number>(
        input: [N; 3],
        amplitude: impl Fn(usize) -> N::Real,
        order: usize,
        output: impl Output<N>,
    );
}

/// Fills in the densities of `nodes` from the formulas `F`.
pub fn run_cycle_densities<F: CycleFormulas, P: Stored>(
    level: Level,
    amplitudes: &[Block],
    nodes: &mut [CycleNode<P>],
    order: usize,
) {
    vectorised!(level, simd => for node in nodes {
        for lane in parts(simd) {
            F::densities(
                [node.cos.part(simd, lane), node.sin.part(simd, lane), node.inverse_gap.part(simd, lane)],
                #[inline(always)] |slot| amplitudes[slot].part(simd, lane),
                order,
                #[inline(always)] |k, value| node.density[k].set_part(lane, value),
            );
        }
    })
}

/// What an instruction computes. Its operands are registers.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs)]
pub enum Formula {
    Input(usize),
    Amplitude(usize),
    Literal(f64),
    /// `a b`.
    Product(usize, usize),
    /// `a b + weight c`.
    ProductPlus(usize, usize, f64, usize),
    /// `c − a b`.
    LessProduct(usize, usize, usize),
    /// `weight a`.
    Multiple(f64, usize),
    /// `weight a + weight b`.
    Sum(f64, usize, f64, usize),
    /// Nothing: the register is handed over as the result with this index.
    Output(usize),
}

/// A register, and what is put into it.
pub type Instruction = (usize, Formula);

/// The arithmetic of a model that was read from text. Each instruction runs over many nodes, which
/// hides the cost of decoding it. It rounds exactly as the compiled code does.
pub struct Instructions {
    /// The instructions, in order.
    pub list: Vec<Instruction>,
    /// How many registers they use.
    pub registers: usize,
}

/// Blocks in a register, real and complex. At 512 bytes, the 60 registers of a large model fit a cache of 32 KiB.
const WIDTHS: (usize, usize) = (8, 4);

thread_local! {
    static REAL: Cell<Vec<[Block; WIDTHS.0]>> = const { Cell::new(Vec::new()) };
    static COMPLEX: Cell<Vec<[ComplexBlock; WIDTHS.1]>> = const { Cell::new(Vec::new()) };
}

impl Instructions {
    /// Fills in the densities at real `nodes`.
    pub fn real_densities(
        &self,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<Block>],
    ) {
        self.densities(level, amplitudes, nodes, &REAL);
    }

    /// Fills in the densities at complex `nodes`.
    pub fn complex_densities(
        &self,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<ComplexBlock>],
    ) {
        self.densities(level, amplitudes, nodes, &COMPLEX);
    }

    fn densities<P: Stored, const WIDTH: usize>(
        &self,
        level: Level,
        amplitudes: &[Block],
        nodes: &mut [CycleNode<P>],
        memory: &'static LocalKey<Cell<Vec<[P; WIDTH]>>>,
    ) {
        let mut registers = memory.take();
        if registers.len() < self.registers {
            registers.resize(self.registers, [P::default(); WIDTH]);
        }
        vectorised!(level, simd => for nodes in nodes.chunks_mut(WIDTH) {
            for &instruction in &self.list {
                execute(simd, instruction, &mut registers, amplitudes, nodes);
            }
        });
        memory.set(registers);
    }
}

#[inline(always)]
fn execute<S: Simd, P: Stored, const WIDTH: usize>(
    simd: S,
    (target, formula): Instruction,
    registers: &mut [[P; WIDTH]],
    amplitudes: &[Block],
    nodes: &mut [CycleNode<P>],
) {
    macro_rules! each {
        ($($operand:ident)* => $value:expr) => {
            for block in 0..WIDTH {
                for lane in parts(simd) {
                    $(let $operand = registers[$operand][block].part(simd, lane);)*
                    registers[target][block].set_part(lane, $value);
                }
            }
        };
    }
    match formula {
        Formula::Product(a, b) => each!(a b => a * b),
        Formula::ProductPlus(a, b, weight, c) => each!(a b c => a * b + c * weight),
        Formula::LessProduct(a, b, c) => each!(a b c => c - a * b),
        Formula::Multiple(weight, a) => each!(a => a * weight),
        Formula::Sum(first, a, second, b) => each!(a b => a * first + b * second),
        Formula::Amplitude(slot) => registers[target] = [P::from_real(&amplitudes[slot]); WIDTH],
        Formula::Literal(value) => registers[target] = [P::from_real(&Block::splat(value)); WIDTH],
        Formula::Input(index) => {
            // Blocks past the last node repeat it, so that they hold no slow subnormal numbers.
            for (block, value) in registers[target].iter_mut().enumerate() {
                let node = &nodes[block.min(nodes.len() - 1)];
                *value = *[&node.cos, &node.sin, &node.inverse_gap][index];
            }
        }
        Formula::Output(k) => {
            for (node, value) in nodes.iter_mut().zip(&registers[target]) {
                node.density[k] = *value;
            }
        }
    }
}
