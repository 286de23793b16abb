//! The propagator, and the values of operators, at many times of one period: a few nodes in each Taylor step.

use std::f64::consts::TAU;

use super::Estimate;
use super::direct::kicked;
use super::direct::step::Series;
use super::joint::{Bounds, FieldSeries, Steps};
use crate::math::ball::ROUNDING;
use crate::math::quaternion::Quaternion;
use crate::math::simd::*;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// The most phase in half a step. Its terms then stay near 1, and so does their rounding.
pub(crate) const STRIDE: f64 = 1.2;
/// What a series may leave out, for each unit of its size. Modes divide their error by `sin θ`, so no
/// tolerance is sure to do, and the last digits cost only a few terms.
const TRUNCATION: f64 = ROUNDING / 4.0;
/// The rounding of a product with the propagator so far, as for any direct step.
const PRODUCT_ROUNDING: f64 = ROUNDING;
/// The rounding of an operator's series and of its sum, whose terms add up to less than `e` times its size.
const OPERATOR_ROUNDING: f64 = 8.0 * ROUNDING;

/// The results, and the memory in which they are found.
#[derive(Default)]
pub(crate) struct Nodes {
    /// `s` at each node, step by step.
    pub(crate) times: Vec<f64>,
    /// `U(s, 0)` there.
    pub(crate) u: Vec<Quaternion>,
    /// Each operator there, in the user's units, and a bound on its error outside its rough cells.
    pub(crate) operators: Vec<(Vec<[f64; 3]>, f64)>,
    /// `U(2π, 0)`. Its error has the drive's floor in it, and holds at every node too.
    pub(crate) whole: Estimate,
    series: Box<Series>,
    field: FieldSeries,
}

impl Nodes {
    /// Takes the `steps`, which tile the period, lie in one cell of each drive, and have no kick inside. Each has a
    /// node at each of `places`, which ascend and are symmetric in `(−1, 1)`.
    pub(crate) fn find(
        &mut self,
        evaluator: &mut Evaluator,
        (drive, x): (&Drive, f64),
        operators: &[&Drive],
        steps: &[(f64, f64)],
        places: &[f64],
    ) {
        self.times.clear();
        self.u.clear();
        self.operators
            .resize_with(operators.len(), Default::default);
        for (values, error) in &mut self.operators {
            values.clear();
            *error = 0.0;
        }
        let (mut u, mut error) = (Quaternion::ONE, drive.floor(x, TAU));
        let mut kicks = drive.kicks.iter().peekable();
        let mut kick_until = |s: f64, u: &mut Quaternion, error: &mut f64| {
            while let Some(kick) = kicks.next_if(|kick| kick.s() <= s) {
                let found = kicked(drive, kick, x).estimate;
                (*u, *error) = (found.u * *u, *error + found.error);
            }
        };
        let mut inside = vec![Quaternion::<Block>::default(); places.len()];
        for chunk in steps.chunks(LANES) {
            let mut block = Steps::default();
            for &(start, end) in chunk {
                let half = (end - start) / 2.0;
                let (mut order, left_out) = Bounds::at(drive, start).truncation(half, TRUNCATION);
                error += left_out * x * (end - start) + PRODUCT_ROUNDING;
                for (&operator, (_, worst)) in operators.iter().zip(&mut self.operators) {
                    let bounds = Bounds::at(operator, start);
                    let (own, mean) = bounds.truncation(half, TRUNCATION);
                    let is_rough = bounds.cell.is_some_and(|cell| cell.rough);
                    let computed = if is_rough { 0.0 } else { bounds.field_error() };
                    let all = (own + 2) as f64 * mean + computed + OPERATOR_ROUNDING;
                    (order, *worst) = (order.max(own), worst.max(all * operator.unit));
                }
                block.push(start, start + half, half, order);
                (self.times).extend(places.iter().map(|place| start + half * (1.0 + place)));
            }
            block.start(evaluator);
            block.expand(evaluator, drive, &mut self.field);
            let (series, field, middle) = (&mut *self.series, self.field.terms(), places.len() / 2);
            let (factors, errors, order) = vectorised!(evaluator.real.level, simd => {
                let gain = block.halves.load(simd) * x;
                let solved = series.solve(field, 1.0, gain, gain * TRUNCATION);
                for n in 0..middle {
                    let [before, after] = series.up_to(simd, solved.2, places[middle + n]);
                    inside[middle - 1 - n] = Quaternion::store(before);
                    inside[middle + n] = Quaternion::store(after);
                }
                solved
            });
            evaluator.work.steps += chunk.len() as u64;
            evaluator.work.terms += (chunk.len() * order) as u64;
            for (lane, &(start, _)) in chunk.iter().enumerate() {
                kick_until(start, &mut u, &mut error);
                self.u.extend(inside.iter().map(|part| part.lane(lane) * u));
                (u, error) = (
                    (factors.lane(lane) * u).renormalised(),
                    error + errors.0[lane],
                );
            }
            for (operator, (values, _)) in operators.iter().zip(&mut self.operators) {
                block.expand(evaluator, operator, &mut self.field);
                for lane in 0..chunk.len() {
                    values.extend(places.iter().map(|place| {
                        self.field.terms().map(|terms| {
                            let terms = terms.iter().rev();
                            operator.unit * terms.fold(0.0, |sum, term| sum * place + term.0[lane])
                        })
                    }));
                }
            }
        }
        kick_until(TAU, &mut u, &mut error);
        self.whole = Estimate { u, error };
    }
}
