//! The Voros symbols of a drive, summed at one period.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::median::{self, Median};
use super::{Approx, DegenerateCurve, Side};
use crate::dispatch::workspace::Workspace;
use crate::math::quaternion::Quaternion;
use crate::methods::wkb::cycles::symbols::{Endpoint, Symbols};
use crate::methods::wkb::series::Series;
use crate::methods::wkb::{Crossings, Geometry, fold, principal};
use crate::model::drive::Drive;
use crate::model::evaluator::Evaluator;
use crate::{Error, Solver};

/// Below this `β`, `log(1 − e^(−β))` keeps its digits through `expm1`, and above it through `log1p`. Any
/// value near `ln 2` serves.
const SMALL_BETA: f64 = 1.0;

/// An active pair of turning points at one period.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pair {
    /// The turning point in the upper half plane of `s = ωt`.
    pub turning_point: Complex64,
    /// Where its Stokes curve meets the real axis, in `[0, 2π)`.
    pub crossing: f64,
    /// `β`, which is positive.
    pub beta: Approx<f64>,
    /// The median sum of `φ`, the phase from this pair to the next: `√P = e^(iφ)`. It holds the multiple
    /// of π/2 that gives every `√B` the same sign, and the phases of all pairs add up to `θ0`.
    pub phase: Approx<f64>,
    /// A bound on `β` from below, which holds even where its series is poor.
    pub(super) least_beta: f64,
    /// The phase to this pair from the one with the least `β`.
    pub(super) offset: Approx<f64>,
    /// The power of `R` that the pair contributes: ½ if it is on a wall.
    pub(super) connection_power: f64,
}

impl Pair {
    /// The most that `β` can be, its value, and the least.
    pub(super) fn betas(&self) -> [f64; 3] {
        [
            self.beta.value + self.beta.error,
            self.beta.value,
            self.least_beta,
        ]
    }

    /// Its Stokes curve, which has the connection matrices.
    pub fn curve(&self) -> DegenerateCurve {
        DegenerateCurve {
            beta: self.beta.value,
        }
    }
}

/// The superadiabatic basis at a real time that is far from all crossings.
#[derive(Clone, Copy, Debug)]
pub(super) struct Base {
    pub(super) s: f64,
    /// Its columns are the upper and the lower level.
    pub(super) frame: Approx<Quaternion>,
    /// The pair that comes next, and the phase from here to it.
    pub(super) next: usize,
    pub(super) phase_to_next: Approx<f64>,
}

/// The Voros symbols at one period, and all that is built from them.
///
/// The series are median-summed. If the solver's options have [`Resummation::None`](crate::Resummation),
/// they are cut after its order instead: order 2 is the next-to-leading order of the paper. Either way,
/// errors are distances from the whole sum. They are of about the least term of a series, so they grow
/// as the period shrinks, and the values are often much better.
#[derive(Clone, Debug)]
pub struct Cycles {
    pub(super) solver: Solver,
    pub(super) period: f64,
    pub(super) total: Approx<f64>,
    pub(super) pairs: Vec<Pair>,
    pub(super) base: Base,
}

impl Cycles {
    /// Sums the series of `solver` at `period`.
    ///
    /// # Errors
    /// If the drive is not a trigonometric polynomial, its levels touch, or two active turning points
    /// coincide; if the period is so short that a `β` has no positive sum.
    pub fn new(solver: &Solver, period: f64) -> Result<Cycles, Error> {
        let prepared = solver.prepared(Some(period))?;
        let drive = &prepared.drive;
        let median = Median::new(solver, drive.slowness(period)?);
        Workspace::borrow(solver.level(), |workspace| {
            let evaluator = &mut workspace.evaluator;
            let found = prepared
                .wkb
                .symbols(evaluator, drive, median::order(solver));
            let (geometry, symbols) = found.map_err(without_advice)?;
            let series = CycleSeries {
                crossings: Crossings::of(geometry, &mut evaluator.work),
                drive,
                geometry,
                symbols,
            };
            series.sum(evaluator, solver, period, median)
        })
    }

    /// `θ0 = −i ∫ S_odd dt` over the period: the whole adiabatic phase, with the Berry phase in `(−π, π]`.
    pub fn total(&self) -> Approx<f64> {
        self.total
    }

    /// The active pairs, in order of their crossings.
    pub fn pairs(&self) -> &[Pair] {
        &self.pairs
    }

    /// The DDP formula: for each pair, the factor in `𝔖^ν P_n = P_n [(1 + B_n)(1 + B_(n+1))]^ν`. The
    /// Stokes automorphism leaves every `B_n` as it is.
    pub fn ddp(&self, nu: f64) -> Vec<f64> {
        let factors = self.jumps().map(|jump| (nu * jump.value).exp());
        factors.collect()
    }

    /// The phases of the pairs, summed on `side`: by the DDP formula they are
    /// `φ_n ∓ (i/4) log[(1 + B_n)(1 + B_(n+1))]`.
    pub fn phases(&self, side: Side) -> Vec<Approx<Complex64>> {
        let lateral = |(pair, jump): (&Pair, Approx<f64>)| match side {
            Side::Median => Approx::new(pair.phase.value.into(), pair.phase.error),
            _ => Approx::new(
                Complex64::new(pair.phase.value, -side.sign() * jump.value / 4.0),
                pair.phase.error + jump.error / 4.0,
            ),
        };
        self.pairs.iter().zip(self.jumps()).map(lateral).collect()
    }

    /// `log[(1 + B_n)(1 + B_(n+1))]`.
    fn jumps(&self) -> impl Iterator<Item = Approx<f64>> {
        let log = |beta: f64| match beta {
            ..SMALL_BETA => (-(-beta).exp_m1()).ln(),
            _ => (-(-beta).exp()).ln_1p(),
        };
        let logs = self.pairs.iter().map(move |pair| {
            let [most, value, least] = pair.betas().map(log);
            Approx::new(value, (value - least).max(most - value))
        });
        let next = logs.clone().cycle().skip(1);
        logs.zip(next).map(|(own, next)| own.plus(next))
    }
}

/// The solver's advice to use another method is of no use to a caller of the toolkit.
pub(super) fn without_advice(error: Error) -> Error {
    match error {
        Error::NotApplicable { reason, .. } => Error::NotSummable(format!(
            "exact WKB does not apply: {reason}; `Solver::propagator` still gives U(T)"
        )),
        other => other,
    }
}

/// The series that a [`Cycles`] is summed from, with the turning points that they belong to.
pub(super) struct CycleSeries<'a> {
    pub(super) drive: &'a Drive,
    pub(super) geometry: &'a Geometry,
    pub(super) symbols: &'a Symbols,
    pub(super) crossings: Crossings,
}

/// The share of the Stokes phase of pair `index` in the phase up to `endpoint`: half on each side of it.
fn stokes_share(endpoint: Endpoint, index: usize) -> f64 {
    match endpoint {
        Endpoint::Pair(own) if own == index => 0.5,
        Endpoint::Pair(own) if own > index => 1.0,
        Endpoint::End => 1.0,
        _ => 0.0,
    }
}

impl CycleSeries<'_> {
    pub(super) fn sum(
        &self,
        evaluator: &mut Evaluator,
        solver: &Solver,
        period: f64,
        median: Median,
    ) -> Result<Cycles, Error> {
        let (geometry, count) = (self.geometry, self.geometry.pairs.len());
        if !geometry.pairs.iter().all(|pair| geometry.is_simple(pair)) {
            let reason = "two active turning points coincide";
            return Err(without_advice(crate::methods::wkb::not_applicable(reason)));
        }
        let betas: Vec<Series> = (0..count)
            .map(|index| {
                self.symbols
                    .pair(evaluator, self.drive, geometry, index)
                    .beta
            })
            .collect();
        let stokes: Vec<_> = betas.iter().map(|beta| median.stokes_phase(beta)).collect();
        let phase = |from: Endpoint, to: Endpoint| {
            let shares = stokes.iter().enumerate().filter_map(|(index, phase)| {
                let share = stokes_share(to, index) - stokes_share(from, index);
                Some((share, phase.as_ref()?)).filter(|_| share != 0.0)
            });
            let mut series = self.symbols.phase(geometry, from, to);
            if to == Endpoint::End {
                series.value[1] = principal(series.value[1]);
            }
            median.sum(&series, &shares.collect::<Vec<_>>())
        };
        let total = phase(Endpoint::Base, Endpoint::End);
        let strongest = (0..count).min_by(|&a, &b| betas[a].value[0].total_cmp(&betas[b].value[0]));
        let strongest = strongest.map_or(Endpoint::Base, Endpoint::Pair);
        let offsets: Vec<_> = (0..count)
            .map(|index| phase(strongest, Endpoint::Pair(index)))
            .collect();

        let Crossings { folded, first } = &self.crossings;
        let mut pairs = Vec::new();
        for (index, pair) in geometry.pairs.iter().enumerate() {
            let next = offsets.get(index + 1).copied();
            let (centre, offset) = (pair.contour.centre, offsets[index]);
            let mut beta = median.sum(&betas[index], &[]);
            let lower_bound = -2.0 * geometry.log_amplitude(pair, median.x);
            // Far from the real axis the series of β can sum to less than its known lower bound. The
            // transition is then negligible, and the leading term serves.
            if lower_bound > 0.0 && median.cut.is_none() && beta.value < lower_bound {
                let leading = betas[index].value[0] * median.x;
                beta = Approx::new(leading, beta.error + (beta.value - leading).abs());
            }
            pairs.push(Pair {
                turning_point: Complex64::new(fold(centre.re), -centre.im),
                crossing: folded[index],
                beta,
                least_beta: lower_bound
                    .max(beta.value - beta.error)
                    .clamp(0.0, beta.value.max(0.0)),
                phase: (next.unwrap_or(offsets[0].plus(total))).plus(offset.scaled(-1.0)),
                offset: if index < *first {
                    offset.plus(total)
                } else {
                    offset
                },
                connection_power: 1.0,
            });
        }
        pairs.rotate_left(*first);

        let (turns, phase_to_next) = match geometry.pairs.first() {
            Some(pair) => (
                ((folded[0] - pair.crossing) / TAU).round(),
                phase(Endpoint::Base, Endpoint::Pair(0)),
            ),
            None => (0.0, Approx::new(0.0, 0.0)),
        };
        let base = Base {
            s: geometry.base + TAU * turns,
            frame: self.frame(median),
            next: (count - first) % count.max(1),
            phase_to_next,
        };
        let usable =
            |pair: &Pair| pair.beta.value > 0.0 && (pair.beta.value + pair.phase.value).is_finite();
        if !(pairs.iter().all(usable) && (total.value + base.frame.value.0[0]).is_finite()) {
            return Err(Error::NotSummable(format!(
                "T = {period} is too short for the series of exact WKB to have a sum; take a longer \
                 period, or `Solver::propagator`"
            )));
        }
        Ok(Cycles {
            solver: solver.clone(),
            period,
            total,
            pairs,
            base,
        })
    }

    fn frame(&self, median: Median) -> Approx<Quaternion> {
        let frame = &self.symbols.frames[0];
        // The term of a frame in hⁿ has k = n + 1, as in a phase.
        let parts = frame.dressing.each_ref().map(|part| median.sum(part, &[]));
        let dressing = Quaternion(parts.map(|part| part.value)).normalised();
        let error: f64 = parts.iter().map(|part| part.error).sum();
        // Normalising a vector of about unit length at most doubles its error.
        Approx::new(dressing * frame.basis, 2.0 * error)
    }
}
