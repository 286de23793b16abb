//! Direct steps for many parameter sets of one model, a set to a lane.

use super::half_angle::{HalfAngleStep, degree};
use super::stepper::STRIDES;
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::methods::joint::TURN;
use crate::methods::{Estimate, Goal};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::model::program::Program;
use crate::model::recurrence::MAX_DEGREE;

/// The share of the budget for truncation. The rest is for rounding.
const TRUNCATION_SHARE: f64 = 0.5;
/// The relative error of a step's width, as its tangent has it: a sine, a cosine and their quotient.
const WIDTH_ROUNDING: f64 = 4.0 * ROUNDING;
/// These steps round more than those in `s`, so that each of `STRIDES` needs so many times the budget.
const SPARE: f64 = 4.5;

/// The steps that one parameter set asks for, from `s = 0` on.
#[derive(Clone, Copy)]
pub(crate) struct Course {
    /// How many, before rounding up.
    pub(crate) steps: f64,
    span: f64,
    goal: Goal,
    /// A bound on the phase.
    phase: f64,
    /// That of the whole period, or 1 if that is less: a fast drive keeps its relative precision.
    scale: f64,
}

impl Course {
    /// `None` if the drive is no polynomial of a low degree, or the budget is too near the rounding.
    #[inline]
    pub(crate) fn new(drive: &Drive, goal: Goal, span: f64) -> Option<Course> {
        let degree =
            Some(degree(&drive.polynomials()?)).filter(|d| (1..=MAX_DEGREE).contains(d))?;
        let phase = drive.peak * goal.x * span;
        let is_affordable =
            |stride: &&(f64, f64)| goal.budget >= SPARE * stride.0 * ROUNDING * phase;
        let stride = STRIDES[..STRIDES.len() - 1].iter().find(is_affordable)?.1;
        let (turns, rotations) = (degree as f64 * span / TURN, phase / stride);
        Some(Course {
            steps: 0.5 * (turns * turns + rotations * rotations).sqrt(),
            span,
            goal,
            phase,
            scale: (drive.action * goal.x).min(1.0),
        })
    }
}

/// Parameter sets that wait to be solved together.
#[derive(Default)]
pub(crate) struct LaneSteps {
    step: HalfAngleStep,
    courses: Vec<Course>,
    /// Set by set, those of each of the step's waves, in the solver's units.
    amplitudes: Vec<[f64; 2]>,
    /// The same for one block.
    block: Vec<[Block; 2]>,
    /// The bits of each set's number of steps, and below them its place.
    ranking: Vec<u64>,
    results: Vec<Estimate>,
}

impl LaneSteps {
    pub(crate) fn clear(&mut self) {
        self.courses.clear();
        self.amplitudes.clear();
    }

    /// All sets until the next [`LaneSteps::clear`] are of one model.
    pub(crate) fn push(&mut self, drive: &Drive, course: Course) {
        let field = drive.polynomials().expect("it has a course");
        if self.courses.is_empty() {
            self.step.set_model(&field);
        }
        self.courses.push(course);
        let scale = drive.unit.recip();
        for (mean, waves) in field.iter().filter_map(|f| f.amplitudes.split_first()) {
            self.amplitudes.push([mean.mid * scale, 0.0]);
            let pairs = waves.as_chunks().0.iter();
            self.amplitudes
                .extend(pairs.map(|[cos, sin]| [cos.mid * scale, sin.mid * scale]));
        }
    }

    /// `U(span, 0)` of each set. The errors do not include the drives' floors.
    pub(crate) fn solve(
        &mut self,
        evaluator: &mut Evaluator,
        program: &dyn Program,
    ) -> &[Estimate] {
        // A block takes the steps and the orders of its hardest set, so like sets go together.
        let mut ranking = std::mem::take(&mut self.ranking);
        let key = |(course, place): (&Course, u64)| {
            u64::from((course.steps as f32).to_bits()) << u32::BITS | place
        };
        ranking.clear();
        ranking.extend(self.courses.iter().zip(0..).map(key));
        ranking.sort_unstable();
        self.results.resize(self.courses.len(), Estimate::default());
        for keys in ranking.chunks(LANES) {
            let places: [usize; LANES] =
                std::array::from_fn(|lane| keys[lane.min(keys.len() - 1)] as u32 as usize);
            let (count, width) = (
                self.courses[places[LANES - 1]].steps as usize + 1,
                self.step.waves.len(),
            );
            self.block.resize(width, Default::default());
            for (lane, place) in places.into_iter().enumerate() {
                for (block, &[cos, sin]) in
                    self.block.iter_mut().zip(&self.amplitudes[place * width..])
                {
                    (block[0].0[lane], block[1].0[lane]) = (cos, sin);
                }
            }
            let (u, error, terms) =
                vectorised!(evaluator.real.level, simd => self.cross(simd, program, places, count));
            for (lane, &place) in places[..keys.len()].iter().enumerate() {
                self.results[place] = Estimate {
                    u: u.lane(lane),
                    error: error.0[lane],
                };
            }
            evaluator.work.steps += (keys.len() * count) as u64;
            evaluator.work.terms += (keys.len() * terms) as u64;
        }
        self.ranking = ranking;
        &self.results
    }

    /// The product of `count` equal steps for the sets at `places`, its error, and the sum of the orders.
    #[inline(always)]
    fn cross<S: Simd>(
        &mut self,
        simd: S,
        program: &dyn Program,
        places: [usize; LANES],
        count: usize,
    ) -> (Quaternion<Block>, Block, usize) {
        let [mut x, mut half, mut target, mut error] = [Block::ZERO; 4];
        let share = (count as f64).recip();
        for (lane, place) in places.into_iter().enumerate() {
            let Course {
                span,
                goal,
                phase,
                scale,
                ..
            } = self.courses[place];
            (x.0[lane], half.0[lane]) = (goal.x, span / (2 * count) as f64);
            target.0[lane] = TRUNCATION_SHARE * goal.budget * scale * share;
            error.0[lane] = WIDTH_ROUNDING * phase + count as f64 * ROUNDING * scale;
        }
        let (half, mut error, mut terms) = (half.load(simd), error.load(simd), 0);
        let mut u = Quaternion::splat(simd, Quaternion::ONE);
        self.step.set_width(half);
        for step in 0..count {
            let place = (half * (2 * step + 1) as f64, x.load(simd));
            let (factor, own) = self
                .step
                .solve(program, &self.block, place, target.load(simd));
            (u, error, terms) = (factor * u, error + own, terms + self.step.order);
        }
        let norm = Lanes::splat(simd, 1.0) / u.norm_squared().sqrt();
        (
            Quaternion::store(u.scaled(norm)),
            Block::store(error),
            terms,
        )
    }
}
