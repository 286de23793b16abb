//! Which pairs matter, and how each series is summed, for periods from some shortest one on.

use std::f64::consts::TAU;
use std::iter::repeat;

use super::subtraction::best_subtraction;
use super::sum::{Sum, Summation};
use crate::math::quaternion::Quaternion;
use crate::methods::wkb::Geometry;
use crate::methods::wkb::cycles::symbols::{Endpoint, Symbols};
use crate::methods::wkb::series::Series;
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;

/// Stands for an infinite error, so that a vanishing amplitude times it is zero.
const LARGEST_ERROR: f64 = 1e100;
/// The slope of the Stokes phase at a nearly diabatic crossing, `ln(1/δ)` at `δ` = 0.01. It only ranks sums.
const TYPICAL_SLOPE: f64 = 5.0;

/// For which pairs the Stokes phase is taken out of the series and put back exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subtraction {
    Never,
    Always,
    WhereBetter,
}

/// What a plan is made for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request {
    /// The least slowness.
    pub(crate) x: f64,
    /// Pairs whose `ln r` is surely below this are left out, and counted as error.
    pub(crate) cutoff: f64,
    pub(crate) summation: Summation,
    pub(crate) subtraction: Subtraction,
}

/// The sums of one pair.
#[derive(Clone, Debug)]
pub(crate) struct Crossing {
    /// Its place in [`Geometry::pairs`].
    pub(crate) pair: usize,
    pub(crate) beta: Sum,
    /// `X`, the phase from the strongest pair to this one, less the Stokes phases taken out.
    pub(crate) phase: Sum,
    /// Whether its Stokes phase is taken out.
    pub(crate) subtracted: bool,
    /// The root that it shares its `β` with: that of the pair it is an image of, or its own.
    pub(crate) family: usize,
}

/// The sums that place the monodromy in the frame at a real time.
#[derive(Clone, Debug)]
pub(crate) struct SummedFrame {
    pub(crate) dressing: [Sum; 4],
    pub(crate) basis: Quaternion,
    /// The phase from there to the strongest pair, less the Stokes phases taken out.
    pub(crate) phase: Sum,
    /// How many crossings come between the base point and there.
    pub(crate) passed: usize,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    /// `Φ`, less the Stokes phases taken out.
    pub(crate) total: Sum,
    /// In time order from the base point.
    pub(crate) crossings: Vec<Crossing>,
    /// The frame at the base point.
    pub(crate) base: SummedFrame,
    /// Zero, with the error of that frame. It is added to the error of `θ` too, being of first order in
    /// a faint high harmonic, which opens gaps at first order but shifts the phases only at second.
    pub(crate) frame_error: Sum,
    /// The amplitudes of the pairs left out.
    pub(crate) omitted: f64,
}

struct Planner<'a> {
    geometry: &'a Geometry,
    symbols: &'a Symbols,
    /// The pairs that matter, and whether the Stokes phase of each is taken out.
    pairs: Vec<(usize, bool)>,
    h: f64,
}

impl Planner<'_> {
    fn strongest(&self) -> Endpoint {
        let exponent = |index: &usize| self.geometry.pairs[*index].exponent;
        let strongest = self
            .pairs
            .iter()
            .map(|pair| pair.0)
            .min_by(|a, b| exponent(a).total_cmp(&exponent(b)));
        strongest.map_or(Endpoint::Base, Endpoint::Pair)
    }

    /// How much of the Stokes phase of pair `index` has accrued by `endpoint`.
    fn accrued(&self, endpoint: Endpoint, index: usize) -> f64 {
        match endpoint {
            Endpoint::Base => 0.0,
            Endpoint::End => 1.0,
            Endpoint::Origin => f64::from(u8::from(self.geometry.pairs[index].crossing < 0.0)),
            Endpoint::Pair(own) if own == index => 0.5,
            Endpoint::Pair(own) => f64::from(u8::from(index < own)),
        }
    }

    fn phase(&self, from: Endpoint, to: Endpoint) -> Series {
        let mut phase = self.symbols.phase(self.geometry, from, to);
        for &(index, _) in self.pairs.iter().filter(|pair| pair.1) {
            let share = self.accrued(to, index) - self.accrued(from, index);
            if share != 0.0 {
                phase.add(-share, &self.symbols.known(index).stokes_phase);
            }
        }
        phase
    }

    fn anchor(&self, endpoint: Endpoint, summation: Summation) -> SummedFrame {
        let frame = &self.symbols.frames[usize::from(endpoint == Endpoint::Origin)];
        let to = if self.pairs.is_empty() {
            endpoint
        } else {
            self.strongest()
        };
        SummedFrame {
            dressing: frame
                .dressing
                .each_ref()
                .map(|series| Sum::new(series, self.h, summation)),
            basis: frame.basis,
            phase: Sum::new(&self.phase(endpoint, to), self.h, summation),
            passed: self
                .pairs
                .iter()
                .filter(|pair| self.accrued(endpoint, pair.0) == 1.0)
                .count(),
        }
    }

    /// The sums of the phases, and the part of the error that depends on what is taken out.
    fn phases(&self, betas: &[Sum], summation: Summation) -> (Sum, Vec<Sum>, f64) {
        let sum = |from, to| Sum::new(&self.phase(from, to), self.h, summation);
        let (total, strongest) = (sum(Endpoint::Base, Endpoint::End), self.strongest());
        let phases: Vec<Sum> = self
            .pairs
            .iter()
            .map(|pair| sum(strongest, Endpoint::Pair(pair.0)))
            .collect();
        let mut error = total.error(self.h);
        for ((&(_, subtracted), phase), beta) in self.pairs.iter().zip(&phases).zip(betas) {
            let delta = beta.leading() / self.h / TAU;
            error += 2.0 * (-TAU * delta / 2.0).exp() * phase.error(self.h).min(LARGEST_ERROR);
            if subtracted {
                error += super::stokes_phase::ERROR
                    + beta.error(self.h) / TAU * (delta.powi(-2) / 8.0).min(TYPICAL_SLOPE);
            }
        }
        (total, phases, error)
    }

    fn subtract(&mut self, taken: impl IntoIterator<Item = bool>) {
        self.pairs
            .iter_mut()
            .zip(taken)
            .for_each(|(pair, taken)| pair.1 = taken);
    }

    /// Takes out the Stokes phases that make the truncated series better.
    fn choose_subtraction(&mut self, betas: &[Sum]) {
        let taken = best_subtraction(betas.len(), |taken| {
            self.subtract(taken.iter().copied());
            self.phases(betas, Summation::Optimal).2
        });
        self.subtract(taken);
    }
}

impl Plan {
    /// `None` if a pair that matters is not simple.
    pub(crate) fn new(
        evaluator: &mut Evaluator,
        drive: &Drive,
        geometry: &Geometry,
        symbols: &Symbols,
        request: Request,
    ) -> Option<Plan> {
        let Request { x, summation, .. } = request;
        let mut planner = Planner {
            geometry,
            symbols,
            pairs: Vec::new(),
            h: x.recip(),
        };
        let (mut omitted, mut betas) = (0.0, Vec::new());
        for (index, pair) in geometry.pairs.iter().enumerate() {
            let amplitude = geometry.log_amplitude(pair, x);
            if amplitude < request.cutoff {
                omitted += amplitude.exp();
            } else if geometry.is_simple(pair) {
                let series = symbols.pair(evaluator, drive, geometry, index);
                betas.push(Sum::new(&series.beta, planner.h, summation));
                planner.pairs.push((index, false));
            } else {
                return None;
            }
        }
        match request.subtraction {
            Subtraction::WhereBetter if !betas.is_empty() => planner.choose_subtraction(&betas),
            Subtraction::Always => planner.subtract(repeat(true)),
            _ => {}
        }
        let mut best = (planner.phases(&betas, summation), planner.pairs.clone());
        if request.subtraction == Subtraction::WhereBetter && summation != Summation::Optimal {
            for subtracted in [false, true] {
                planner.subtract(repeat(subtracted));
                let other = planner.phases(&betas, summation);
                if other.2 < best.0.2 {
                    best = (other, planner.pairs.clone());
                }
            }
        }
        let ((total, phases, _), pairs) = best;
        let sums = pairs.iter().zip(betas).zip(phases);
        let crossings = sums
            .map(|((&(pair, subtracted), beta), phase)| Crossing {
                pair,
                beta,
                phase,
                subtracted,
                family: (drive.symmetry.half_turn())
                    .and(geometry.pairs[pair].original)
                    .unwrap_or(geometry.pairs[pair].root),
            })
            .collect();
        planner.pairs = pairs;
        let base = planner.anchor(Endpoint::Base, summation);
        Some(Plan {
            total,
            crossings,
            frame_error: Sum::errors_of(&base.dressing),
            base,
            omitted,
        })
    }

    /// The frame at `s = 0`, for the request that this plan was made for.
    pub(crate) fn origin(
        &self,
        geometry: &Geometry,
        symbols: &Symbols,
        request: Request,
    ) -> SummedFrame {
        let pairs = self
            .crossings
            .iter()
            .map(|crossing| (crossing.pair, crossing.subtracted))
            .collect();
        Planner {
            geometry,
            symbols,
            pairs,
            h: request.x.recip(),
        }
        .anchor(Endpoint::Origin, request.summation)
    }
}
