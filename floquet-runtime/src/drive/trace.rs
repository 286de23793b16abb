//! The mean of `f0`, read off the program where that is a trigonometric polynomial.

use std::f64::consts::TAU;

use super::Drive;
use crate::Error;
use crate::program::{Ball, Fourier, Function, Jet, Jets};

pub(super) fn mean(drive: &Drive) -> Result<f64, Error> {
    let mut plain = PlainTrace::default();
    drive.program.trace(&mut plain, &drive.constants);
    if plain.calls <= 1 {
        Ok(plain.mean)
    } else {
        Ok(drive.trace_integral(TAU)? / TAU)
    }
}

/// Notes whether a trace is anything but one constant or one polynomial, and else its mean.
#[derive(Default)]
struct PlainTrace {
    mean: f64,
    calls: u32,
}

impl PlainTrace {
    fn note(&mut self, mean: f64, calls: u32) -> Jet {
        (self.mean, self.calls) = (mean, self.calls + calls);
        Jet::ZERO
    }
}

impl Jets for PlainTrace {
    fn order(&self) -> usize {
        0
    }
    fn constant(&mut self, value: Ball) -> Jet {
        self.note(value.mid, 1)
    }
    fn fourier(&mut self, f: Fourier<'_>) -> Jet {
        self.note(f.amplitudes.first().map_or(0.0, |c| c.mid), 1)
    }
    fn half_fourier(&mut self, _: Fourier<'_>) -> Jet {
        self.note(0.0, 2)
    }
    fn sum(&mut self, _: &[(f64, Jet)]) -> Jet {
        self.note(0.0, 2)
    }
    fn products(&mut self, _: &[(f64, Jet, Jet)]) -> Jet {
        self.note(0.0, 2)
    }
    fn quotient(&mut self, _: Jet, _: Jet) -> Jet {
        self.note(0.0, 2)
    }
    fn apply(&mut self, _: Function, _: Jet) -> Jet {
        self.note(0.0, 2)
    }
    fn derivative(&mut self, _: Jet) -> Jet {
        self.note(0.0, 2)
    }
    fn integral(&mut self, _: Jet, _: Jet) -> Jet {
        self.note(0.0, 2)
    }
    fn value(&mut self, a: Jet) -> Jet {
        a
    }
}
