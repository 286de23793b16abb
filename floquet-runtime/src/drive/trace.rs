//! The mean and the integral of `f0`: in closed form where that is a trigonometric polynomial, and else
//! by Gauss's rule on its cells.

use std::f64::consts::TAU;

use super::{Drive, cells};
use crate::jets::BallJets;
use crate::program::{Ball, Fourier, Function, Jet, Jets};
use crate::{Error, quadrature};

pub(super) fn mean(drive: &Drive) -> Result<f64, Error> {
    match PlainTrace::of(drive, None) {
        Some(plain) => Ok(plain.mean),
        None => Ok(TraceIntegral::new(drive)?.up_to(drive, TAU) / TAU),
    }
}

/// `∫ f0 ds` from 0, in the user's units, made ready for many upper ends.
#[derive(Clone, Debug)]
pub(crate) enum TraceIntegral {
    /// The mean, and `[n, a_n, b_n]` of each wave.
    Polynomial(f64, Vec<[f64; 3]>),
    /// The start of each cell, and the integral up to there.
    Cells(Vec<(f64, f64)>),
}

impl TraceIntegral {
    pub(crate) fn new(drive: &Drive) -> Result<TraceIntegral, Error> {
        if let Some(PlainTrace { mean, waves, .. }) = PlainTrace::of(drive, Some(Vec::new())) {
            return Ok(TraceIntegral::Polynomial(mean, waves.unwrap_or_default()));
        }
        let (mut jets, mut total, mut starts) = (BallJets::default(), 0.0, Vec::new());
        for cell in cells::of_trace(drive)? {
            starts.push((cell.start, total));
            total += gauss(&mut jets, drive, cell.start, cell.end);
        }
        Ok(TraceIntegral::Cells(starts))
    }

    /// The integral up to `end` in `[0, 2π]`, for the drive that it was made from.
    pub(crate) fn up_to(&self, drive: &Drive, end: f64) -> f64 {
        match self {
            TraceIntegral::Polynomial(mean, waves) => {
                let wave = |&[n, a, b]: &[f64; 3]| {
                    let (sin, cos) = (n * end / 2.0).sin_cos();
                    2.0 * sin * (a * cos + b * sin) / n
                };
                mean * end + waves.iter().map(wave).sum::<f64>()
            }
            TraceIntegral::Cells(starts) => {
                let (start, before) = starts[starts.partition_point(|cell| cell.0 <= end) - 1];
                before + gauss(&mut BallJets::default(), drive, start, end)
            }
        }
    }
}

/// The integral over a stretch inside one cell.
fn gauss(jets: &mut BallJets, drive: &Drive, start: f64, end: f64) -> f64 {
    let (mid, half) = ((start + end) / 2.0, (end - start) / 2.0);
    let term = |(node, weight): (f64, f64)| {
        jets.start(Ball::exact(mid + half * node), true);
        let trace = drive.program.trace(jets, &drive.constants);
        weight * half * jets.ball(trace).mid
    };
    let rule = quadrature::NODES.into_iter().zip(quadrature::WEIGHTS);
    // A cell too thin to matter may hold a point where the trace is undefined.
    rule.map(term).filter(|term| term.is_finite()).sum()
}

/// A trace that is one constant or one polynomial.
struct PlainTrace {
    mean: f64,
    /// Collected only if there is a list for them.
    waves: Option<Vec<[f64; 3]>>,
    calls: u32,
}

impl PlainTrace {
    fn of(drive: &Drive, waves: Option<Vec<[f64; 3]>>) -> Option<PlainTrace> {
        let mut plain = PlainTrace {
            mean: 0.0,
            waves,
            calls: 0,
        };
        drive.program.trace(&mut plain, &drive.constants);
        (plain.calls <= 1).then_some(plain)
    }

    fn note(&mut self, mean: f64) -> Jet {
        (self.mean, self.calls) = (mean, self.calls + 1);
        Jet::ZERO
    }

    fn give_up(&mut self) -> Jet {
        self.calls += 2;
        Jet::ZERO
    }
}

impl Jets for PlainTrace {
    fn order(&self) -> usize {
        0
    }
    fn constant(&mut self, value: Ball) -> Jet {
        self.note(value.mid)
    }
    fn fourier(&mut self, f: Fourier<'_>) -> Jet {
        let Some((mean, amplitudes)) = f.amplitudes.split_first() else {
            return self.note(0.0);
        };
        if let Some(waves) = &mut self.waves {
            let terms = f.harmonics.iter().zip(amplitudes.as_chunks::<2>().0);
            waves.extend(terms.map(|(&n, [a, b])| [f64::from(n), a.mid, b.mid]));
        }
        self.note(mean.mid)
    }
    fn half_fourier(&mut self, _: Fourier<'_>) -> Jet {
        self.give_up()
    }
    fn sum(&mut self, _: &[(f64, Jet)]) -> Jet {
        self.give_up()
    }
    fn products(&mut self, _: &[(f64, Jet, Jet)]) -> Jet {
        self.give_up()
    }
    fn quotient(&mut self, _: Jet, _: Jet) -> Jet {
        self.give_up()
    }
    fn apply(&mut self, _: Function, _: Jet) -> Jet {
        self.give_up()
    }
    fn derivative(&mut self, _: Jet) -> Jet {
        self.give_up()
    }
    fn integral(&mut self, _: Jet, _: Jet) -> Jet {
        self.give_up()
    }
    fn value(&mut self, a: Jet) -> Jet {
        a
    }
}
