//! Which pairs matter, and how each series is summed, for periods from some shortest one on.

use std::f64::consts::TAU;

use super::sum::{Sum, Summation};
use crate::dispatch::workspace::Bench;
use crate::math::quaternion::Quaternion;
use crate::methods::wkb::Geometry;
use crate::methods::wkb::cycles::symbols::{Station, Symbols};
use crate::methods::wkb::series::Series;
use crate::model::drive::Drive;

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
pub(crate) struct Anchor {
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
    pub(crate) base: Anchor,
    /// Zero, with the error of that frame. It is added to the error of `θ` too, being of first order in
    /// a faint high harmonic, which opens gaps at first order but shifts the phases only at second.
    pub(crate) guard: Sum,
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
    fn strongest(&self) -> Station {
        let exponent = |index: &usize| self.geometry.pairs[*index].exponent;
        let strongest = self
            .pairs
            .iter()
            .map(|pair| pair.0)
            .min_by(|a, b| exponent(a).total_cmp(&exponent(b)));
        strongest.map_or(Station::Base, Station::Pair)
    }

    /// How much of the Stokes phase of pair `index` has accrued by `station`.
    fn accrued(&self, station: Station, index: usize) -> f64 {
        match station {
            Station::Base => 0.0,
            Station::End => 1.0,
            Station::Origin => f64::from(u8::from(self.geometry.pairs[index].crossing < 0.0)),
            Station::Pair(own) if own == index => 0.5,
            Station::Pair(own) => f64::from(u8::from(index < own)),
        }
    }

    fn phase(&self, from: Station, to: Station) -> Series {
        let mut phase = self.symbols.phase(self.geometry, from, to);
        for &(index, _) in self.pairs.iter().filter(|pair| pair.1) {
            let share = self.accrued(to, index) - self.accrued(from, index);
            if share != 0.0 {
                phase.add(-share, &self.symbols.known(index).stokes_phase);
            }
        }
        phase
    }

    fn anchor(&self, station: Station, summation: Summation) -> Anchor {
        let frame = &self.symbols.frames[usize::from(station == Station::Origin)];
        let to = if self.pairs.is_empty() {
            station
        } else {
            self.strongest()
        };
        Anchor {
            dressing: frame
                .dressing
                .each_ref()
                .map(|series| Sum::new(series, self.h, summation)),
            basis: frame.basis,
            phase: Sum::new(&self.phase(station, to), self.h, summation),
            passed: self
                .pairs
                .iter()
                .filter(|pair| self.accrued(station, pair.0) == 1.0)
                .count(),
        }
    }

    /// The sums of the phases, and the part of the error that depends on what is taken out.
    fn phases(&self, betas: &[Sum], summation: Summation) -> (Sum, Vec<Sum>, f64) {
        let sum = |from, to| Sum::new(&self.phase(from, to), self.h, summation);
        let (total, strongest) = (sum(Station::Base, Station::End), self.strongest());
        let phases: Vec<Sum> = self
            .pairs
            .iter()
            .map(|pair| sum(strongest, Station::Pair(pair.0)))
            .collect();
        let mut error = total.error(self.h);
        for ((&(_, subtracted), phase), beta) in self.pairs.iter().zip(&phases).zip(betas) {
            let delta = beta.leading() / self.h / TAU;
            error += 2.0 * (-TAU * delta / 2.0).exp() * phase.error(self.h).min(1e100);
            if subtracted {
                error += super::stokes_phase::ERROR
                    + beta.error(self.h) / TAU * (0.125 / (delta * delta)).min(5.0);
            }
        }
        (total, phases, error)
    }

    fn subtract_all(&mut self, subtracted: bool) {
        self.pairs.iter_mut().for_each(|pair| pair.1 = subtracted);
    }

    /// Takes out the Stokes phases that make the truncated series better. It hurts where a pair's
    /// own `β` is poor: near a wall, or where two turning points nearly merge.
    fn choose_subtraction(&mut self, betas: &[Sum]) {
        let error = |planner: &Self| planner.phases(betas, Summation::Optimal).2;
        let none = error(self);
        self.subtract_all(true);
        let mut best = error(self);
        if none < best || best.is_nan() {
            self.subtract_all(false);
            best = none;
        }
        for place in 0..if self.pairs.len() > 1 {
            self.pairs.len().min(24)
        } else {
            0
        } {
            self.pairs[place].1 ^= true;
            match error(self) {
                error if error < best => best = error,
                _ => self.pairs[place].1 ^= true,
            }
        }
    }
}

impl Plan {
    /// `None` if a pair that matters is not simple.
    pub(crate) fn new(
        bench: &mut Bench,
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
                let series = symbols.pair(bench, drive, geometry, index);
                betas.push(Sum::new(&series.beta, planner.h, summation));
                planner.pairs.push((index, false));
            } else {
                return None;
            }
        }
        match request.subtraction {
            Subtraction::WhereBetter if !betas.is_empty() => planner.choose_subtraction(&betas),
            Subtraction::Always => planner.subtract_all(true),
            _ => {}
        }
        let mut best = (planner.phases(&betas, summation), planner.pairs.clone());
        if request.subtraction == Subtraction::WhereBetter && summation != Summation::Optimal {
            for subtracted in [false, true] {
                planner.subtract_all(subtracted);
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
        let base = planner.anchor(Station::Base, summation);
        Some(Plan {
            total,
            crossings,
            guard: Sum::errors_of(&base.dressing),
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
    ) -> Anchor {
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
        .anchor(Station::Origin, request.summation)
    }
}
