//! A model whose work can be stopped at any moment, with no effect on work that is not.
//!
//! The solver asks its model for constants at every point, and for the field every few steps. Once
//! told to stop, this model answers by unwinding, which rayon carries up to the job's start.

use std::sync::atomic::{AtomicBool, Ordering};

use floquet::__private::*;

pub struct Stoppable {
    pub model: Model,
    pub stop: Arc<AtomicBool>,
}

impl Stoppable {
    /// `program`, which is then stopped with this one.
    fn stopping(&self, program: Arc<dyn Program>) -> Arc<dyn Program> {
        Arc::new(Stoppable {
            model: Model::from_shared(program),
            stop: Arc::clone(&self.stop),
        })
    }

    fn program(&self) -> &dyn Program {
        if self.stop.load(Ordering::Relaxed) {
            // Unlike a panic, this prints nothing.
            std::panic::resume_unwind(Box::new(()));
        }
        self.model.program()
    }
}

macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) $(-> $result:ty)?;)*) => {$(
        fn $name(&self, $($argument: $kind),*) $(-> $result)? {
            self.program().$name($($argument),*)
        }
    )*};
}

// A method left to its default would hide the model's own.
#[warn(clippy::missing_trait_methods)]
impl Program for Stoppable {
    forward! {
        fn source() -> &str;
        fn parameter(index: usize) -> Option<&str>;
        fn warning(index: usize) -> Option<&str>;
        fn outline() -> Outline;
        fn waveform(index: usize) -> Option<(&str, Option<&Arc<Spline>>)>;
        fn constants(parameters: &[f64], period: Ball, hbar: f64, constants: &mut [Ball]);
        fn regions(parameters: &[Region], period: Region, hbar: f64) -> Vec<Region>;
        fn field(jets: &mut dyn Jets, constants: &[Ball]) -> [Jet; 3];
        fn trace(jets: &mut dyn Jets, constants: &[Ball]) -> Jet;
        fn densities(jets: &mut dyn Jets, field: [Jet; 3], orders: &mut [LocalOrder]);
        fn real_cycle_densities(level: Level, amplitudes: &[Block], nodes: &mut [CycleNode<Block>], order: usize);
        fn complex_cycle_densities(level: Level, amplitudes: &[Block], nodes: &mut [CycleNode<ComplexBlock>], order: usize);
        fn step_terms(level: Level, recurrence: &mut Recurrence, orders: std::ops::Range<usize>);
        fn scalar_equation(jets: &mut dyn Jets, constants: &[Ball], m: [Jet; 3]) -> ScalarEquation;
        fn s_odd(jets: &mut dyn Jets, q: [Jet; 3], i: Jet, orders: &mut [Jet]);
    }

    fn part(&self, part: Part) -> Option<Arc<dyn Program>> {
        Some(self.stopping(self.program().part(part)?))
    }

    fn with_waveform(&self, index: usize, samples: Arc<Spline>) -> Arc<dyn Program> {
        self.stopping(self.program().with_waveform(index, samples))
    }

    fn polynomials<'a>(&'a self, constants: &'a [Ball]) -> Option<[Fourier<'a>; 3]> {
        self.program().polynomials(constants)
    }
}
