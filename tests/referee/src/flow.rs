//! The propagator through one period, and from there at any time.

use crate::edges::{Piece, THIN, pieces};
use crate::number::{ROUNDING, Wide};
use crate::series::MOST_TERMS;
use crate::step::{IDENTITY, Quaternion, inverse, product, step};
use crate::tape::{Id, Node, Tape};
use crate::{Estimate, MOST_EXPANSIONS, Problem, formula, length};

/// The most phase in half a step. Its terms then reach 1e5, which 32 digits can afford.
const STRIDE: f64 = 14.0;
/// The longest step, as a fraction of the period.
const LONGEST: f64 = 0.13;

/// How far the integration has come.
#[derive(Clone, Copy)]
struct Progress {
    /// `t/T`.
    time: Wide,
    piece: usize,
    /// The length of step to try next.
    width: f64,
    u: Quaternion,
    uncertainty: f64,
    trace: Estimate<Wide>,
    phase: f64,
}

/// A problem, solved over one period.
pub struct Flow {
    pub(crate) tape: Tape,
    /// `f T/ħ`, from `f0` to `f3`.
    pub(crate) field: [Id; 4],
    pub(crate) needed: Vec<Id>,
    pub(crate) pieces: Vec<Piece>,
    period: Wide,
    /// What a step may leave out.
    negligible: f64,
    /// The start of each step, and the end of the last.
    steps: Vec<Progress>,
}

impl Flow {
    /// `bias` is added to `f3 T/ħ`.
    pub(crate) fn new(problem: &Problem, negligible: f64, bias: f64) -> Flow {
        let Problem { hbar, period, .. } = *problem;
        let (mut tape, field) = formula::read(problem.model, problem.parameters, hbar, period);
        let scale = tape.push(Node::Constant(period / hbar, ROUNDING * period.high / hbar));
        let mut field = field.map(|f| tape.push(Node::Product(scale, f)));
        let bias = tape.push(Node::Constant(bias.into(), 0.0));
        field[3] = tape.push(Node::Sum(field[3], bias));
        let mut flow = Flow {
            pieces: pieces(&mut tape),
            needed: tape.needed_for(&field),
            tape,
            field,
            period,
            negligible,
            steps: Vec::new(),
        };
        let mut at = Progress {
            time: Wide::ZERO,
            piece: 0,
            width: LONGEST,
            u: IDENTITY,
            uncertainty: 0.0,
            trace: Estimate::default(),
            phase: 0.0,
        };
        for piece in 0..flow.pieces.len() {
            let end = flow.pieces[piece].end;
            (at.piece, at.width) = (piece, at.width.max(LONGEST / 16.0));
            flow.pieces[piece].enter(&mut flow.tape);
            while at.time < end {
                flow.steps.push(at);
                flow.advance(&mut at, end);
            }
        }
        let drift = (length(&at.u) - 1.0).high.abs();
        at.uncertainty = if drift < 1e-9 {
            at.uncertainty + drift
        } else {
            f64::INFINITY
        };
        flow.steps.push(at);
        flow
    }

    /// Takes one step toward `end`.
    fn advance(&mut self, at: &mut Progress, end: Wide) {
        let stride = STRIDE.min((self.negligible / ROUNDING).ln());
        let mut most_growth = 1.6;
        while self.tape.expansions < MOST_EXPANSIONS {
            let is_last = (end - at.time).high <= at.width;
            let next = if is_last { end } else { at.time + at.width };
            let half = (next - at.time) * 0.5;
            let thin = half.high < THIN;
            let terms = if thin { 1 } else { MOST_TERMS };
            self.tape.expand(&self.needed, at.time + half, half, terms);
            let f = self.field.map(|id| &self.tape.series[id]);
            // What is left out, in units of what may be. A large f0 is needed only to relative precision.
            let (mut excess, mut rough) = (0.0_f64, false);
            for (axis, f) in f.iter().enumerate() {
                let size = if axis == 0 { f.value().high.abs() } else { 0.0 };
                let allowed = self.negligible * (1.0 / half.high + size);
                rough |= f.rough && (f.noise > allowed || f.noise.is_nan());
                excess = excess.max(f.tail(MOST_TERMS) / (allowed + f.noise));
            }
            let phase = half.high * f[1].size.hypot(f[2].size).hypot(f[3].size);
            let room = excess
                .powf(-1.0 / (MOST_TERMS - 3) as f64)
                .min(stride / phase);
            if rough && self.pieces[at.piece].is_blurred_edge() {
                return self.pass_over(at, end);
            }
            if !thin && (rough || room < 1.0) {
                at.width = 2.0 * half.high * if rough { 0.5 } else { (0.9 * room).max(0.1) };
                most_growth = 1.0;
                continue;
            }
            let g = [1, 2, 3].map(|axis| {
                let matters = |term: &Wide| term.high.abs() * half.high > 0.01 * self.negligible;
                let count = f[axis]
                    .terms()
                    .iter()
                    .rposition(matters)
                    .map_or(0, |k| k + 1);
                let terms = f[axis].terms()[..count].iter();
                terms.map(|&term| term * half).collect::<Vec<_>>()
            });
            let Some(factor) = step(g.each_ref().map(|g| &g[..]), self.negligible) else {
                at.width = half.high;
                continue;
            };
            let even = f[0].terms().iter().enumerate().step_by(2);
            let mean = even.fold(Wide::ZERO, |sum, (k, term)| sum + term.over(k + 1));
            // An edge at either end may be misplaced by THIN.
            let loss = |axis: usize| {
                2.0 * half.high * (f[axis].noise + f[axis].tail(MOST_TERMS))
                    + f64::from(is_last) * 4.0 * THIN * f[axis].size
            };
            at.u = product(factor, at.u);
            at.uncertainty += loss(1) + loss(2) + loss(3) + self.negligible;
            at.trace.value = at.trace.value + mean * half * 2.0;
            at.trace.uncertainty += loss(0);
            at.phase += 2.0 * half.high * length(&[1, 2, 3].map(|axis| f[axis].value())).high;
            at.time = next;
            if !is_last {
                at.width = (at.width * (0.9 * room).min(most_growth)).clamp(THIN, LONGEST);
            }
            return;
        }
        (at.time, at.uncertainty, at.trace.uncertainty) = (end, f64::INFINITY, f64::INFINITY);
    }

    /// Leaves out a blurred edge, and counts the most that the field on either side could do there.
    fn pass_over(&mut self, at: &mut Progress, end: Wide) {
        let (piece, width) = (&self.pieces[at.piece], (end - at.time).high);
        for side in [-1, 1] {
            (piece.signs.iter()).for_each(|&(id, sign)| self.tape.set(id, sign.or(Some(side))));
            self.tape.expand(&self.needed, at.time, Wide::ZERO, 1);
            let f = self.field.map(|id| &self.tape.series[id]);
            let most = f.map(|f| width * (f.size + f.noise));
            at.trace.uncertainty += most[0];
            at.uncertainty += most[1] + most[2] + most[3];
        }
        at.time = end;
    }

    fn last(&self) -> &Progress {
        self.steps.last().expect("the end of the period")
    }

    /// `U(T)` of the traceless part.
    pub fn whole(&self) -> Estimate<Quaternion> {
        Estimate {
            value: self.last().u,
            uncertainty: self.last().uncertainty,
        }
    }

    /// `θ`, which is as uncertain as `U(T)`.
    pub fn theta(&self) -> Wide {
        length(&self.last().u[1..]).atan2(self.last().u[0])
    }

    /// `∫ f0 dt/ħ` over the period.
    pub fn trace_phase(&self) -> Estimate<Wide> {
        self.last().trace
    }

    /// `∫|f| dt/ħ`, to a few percent.
    pub fn phase(&self) -> f64 {
        self.last().phase
    }

    /// How many steps the period took.
    pub fn steps(&self) -> usize {
        self.steps.len() - 1
    }

    /// The times in `(0, T)` at which a switch changes.
    pub fn edges(&self) -> Vec<f64> {
        let inner = self.pieces[1..].iter();
        inner
            .map(|piece| (piece.start * self.period).high)
            .collect()
    }

    /// The whole periods in `time`, and the fraction of one that is left.
    pub(crate) fn split(&self, time: f64) -> (f64, Wide) {
        let turns = (Wide::from(time) / self.period).floor();
        let rest = Wide::from(time) - Wide::from(self.period.high) * turns;
        let fraction = (rest - Wide::from(self.period.low) * turns) / self.period;
        (
            turns.high,
            if fraction.high < 0.0 {
                Wide::ZERO
            } else {
                fraction
            },
        )
    }

    /// The whole periods in `time`, and the integration through what is left.
    fn reach(&mut self, time: f64) -> (f64, Progress) {
        let (turns, fraction) = self.split(time);
        let mut at = self.steps[self.steps.partition_point(|at| at.time <= fraction) - 1];
        self.pieces[at.piece].enter(&mut self.tape);
        while at.time < fraction {
            self.advance(&mut at, fraction);
        }
        (turns, at)
    }

    /// `∫ f0 dt/ħ` from 0 to `time`.
    pub fn trace_phase_until(&mut self, time: f64) -> Estimate<Wide> {
        let ((turns, at), whole) = (self.reach(time), self.trace_phase());
        Estimate {
            value: at.trace.value + whole.value * turns,
            uncertainty: at.trace.uncertainty + whole.uncertainty * turns.abs(),
        }
    }

    /// `U(time, 0)` of the traceless part.
    pub fn propagator(&mut self, time: f64) -> Estimate<Quaternion> {
        let ((turns, mut at), whole) = (self.reach(time), self.whole());
        let mut power = if turns < 0.0 {
            inverse(whole.value)
        } else {
            whole.value
        };
        let mut count = turns.abs() as u64;
        while count > 0 {
            if count % 2 == 1 {
                at.u = product(at.u, power);
            }
            (power, count) = (product(power, power), count / 2);
        }
        Estimate {
            value: at.u,
            uncertainty: at.uncertainty + (1.0 + turns.abs()) * whole.uncertainty,
        }
    }
}
