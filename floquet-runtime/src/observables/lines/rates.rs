//! Lifetimes and the steady state under weak baths, in the Floquet–Markov secular approximation.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::bath::Bath;
use super::grid::{Grid, MAX_REACH};
use super::modes::Modes;
use super::operator::Vector;
use super::signal::Signal;
use super::sums::Sum;
use crate::dispatch::batch::Batch;
use crate::dispatch::jobs::{in_order, segments};
use crate::math::ball::{Ball, ROUNDING};
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Model, Options, Solver};

/// The most rows that a thread takes at once, and the fewest jobs of a small batch.
const SHARE: usize = 256;
const LEAST_JOBS: usize = 16;
/// The lines of a drive with jumps are followed to this `|k|`, or this many times the first try: a tenth of a second.
const LAST_REACH: (usize, usize) = (1 << 14, 4);
/// The share of the tolerance for the lines that are not computed.
const BEYOND_SHARE: f64 = 0.5;
/// A rate within its error of zero is given as zero if the modes are at least this good. Else it is just unknown.
const GOOD_MODES: f64 = 1e-6;
/// The secular approximation is doubted where `ħ/T2` is above this share of the gap.
const SECULAR_LIMIT: f64 = 0.1;

/// Lifetimes, rates and the steady state, one row for each point.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Rates {
    periods: Vec<f64>,
    t1: Vec<f64>,
    tphi: Vec<f64>,
    t2: Vec<f64>,
    rate12: Vec<f64>,
    rate21: Vec<f64>,
    p1: Vec<f64>,
    bloch: Vec<[f64; 3]>,
    p_up: Vec<f64>,
    gap: Vec<f64>,
    error: Vec<f64>,
    hbar: f64,
}

macro_rules! columns {
    ($($(#[$doc:meta])+ $name:ident: $kind:ty,)+) => {
        $($(#[$doc])+ pub fn $name(&self) -> &[$kind] { &self.$name })+
    };
}

impl Rates {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.periods.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.periods.is_empty()
    }

    columns! {
        /// The period of each row.
        periods: f64,
        /// `1/(rate12 + rate21)`, in which the populations of the modes relax.
        t1: f64,
        /// The time of pure dephasing.
        tphi: f64,
        /// The time in which the coherence of the modes decays: `1/T2 = 1/(2 T1) + 1/Tphi`.
        t2: f64,
        /// The rate from the mode of `e1` to that of `e2`.
        rate12: f64,
        /// The rate back.
        rate21: f64,
        /// The steady population of the mode of `e1`. NaN where `T1` is infinite, as no steady state is singled out.
        p1: f64,
        /// The steady state's Bloch vector, averaged over a period. NaN where `p1` is.
        bloch: [f64; 3],
        /// The probability of `σz = +1` in that state.
        p_up: f64,
        /// The least distance between the quasi-energies, which `ħ/T2` should be well below.
        gap: f64,
        /// A bound on the relative error of the times and rates, and on the absolute error of the steady state. A rate
        /// that cannot be told from zero is given as 0, and is at most `error/T2`.
        error: f64,
    }

    /// Whether `ħ/T2` is small beside the gap in this row, as the secular approximation needs.
    pub fn is_secular(&self, row: usize) -> bool {
        self.hbar / self.t2[row] <= SECULAR_LIMIT * self.gap[row]
    }

    /// A sentence if the secular approximation fails in any row, and one if any has no unique steady state.
    pub fn warnings(&self) -> Vec<String> {
        let warning = |holds: &dyn Fn(&usize) -> bool, what: &str| {
            let mut rows = (0..self.len()).filter(holds);
            let (period, count) = (self.periods[rows.next()?], 1 + rows.count());
            Some(format!(
                "in {count} of {} rows, first at T = {period}, {what}",
                self.len()
            ))
        };
        let secular = "1/T2 is not small beside the gap between the quasi-energies, so the secular approximation \
                       fails; weaken the bath, or describe the losses by `jump` and use `steady`";
        let unique = "no bath moves population between the modes, so T1 is infinite and the steady state is not \
                      unique (NaN); add a bath that does, such as `bath(sx, ...)`";
        let found = [
            warning(&|&row| !self.is_secular(row), secular),
            warning(&|&row| self.p1[row].is_nan(), unique),
        ];
        found.into_iter().flatten().collect()
    }

    fn push(
        &mut self,
        period: f64,
        Row {
            rates,
            bloch,
            distance,
            mode_error,
        }: Row,
    ) {
        let given = rates.map(
            |rate| match !rate.excludes_zero() && mode_error < GOOD_MODES {
                true => Ball::ZERO.widened(rate.largest()),
                false => rate,
            },
        );
        let [rate12, rate21, dephasing] = given;
        let relaxation = rate12 + rate21;
        let decay = relaxation * Ball::exact(0.5) + dephasing;
        let relative = |rate: Ball| match rate.mid {
            _ if rate == Ball::ZERO => 0.0,
            0.0 => rate.radius / decay.mid,
            mid => rate.radius / (mid - rate.radius).max(0.0),
        };
        let mut error = given
            .into_iter()
            .chain([relaxation, decay])
            .map(relative)
            .fold(0.0, f64::max);
        let p1 = rate21.mid / relaxation.mid;
        if !p1.is_nan() {
            let doubt = (p1 * rate12.radius + (1.0 - p1) * rate21.radius)
                / (relaxation.mid - relaxation.radius).max(0.0);
            error = error.max(2.0 * (doubt + mode_error));
        }
        let bloch = bloch.map(|part| (2.0 * p1 - 1.0) * part + 0.0);
        self.periods.push(period);
        self.t1.push(relaxation.mid.recip());
        self.tphi.push(dephasing.mid.recip());
        self.t2.push(decay.mid.recip());
        self.rate12.push(rate12.mid);
        self.rate21.push(rate21.mid);
        self.p1.push(p1);
        self.bloch.push(bloch);
        self.p_up.push((1.0 + bloch[2]) / 2.0);
        self.gap.push(2.0 * distance * (self.hbar / period));
        self.error.push(error + 4.0 * ROUNDING);
    }
}

struct Row {
    /// `rate12`, `rate21` and `1/Tphi`.
    rates: [Ball; 3],
    /// The mean Bloch vector of the mode of `e1`.
    bloch: [f64; 3],
    /// That of `θ` from 0 or π.
    distance: f64,
    mode_error: f64,
}

/// The rates from column 0 to column 1, back, and of dephasing.
fn sums(
    modes: &mut Modes,
    grid: &Grid,
    baths: &mut [Bath],
    couplings: &[Vector],
) -> Result<[Sum; 3], Error> {
    let ([mut down, mut up, mut dephasing], mut operator) = ([Sum::default(); 3], 0);
    let offset = modes.theta / Ball::PI;
    for (index, (bath, coupling)) in baths.iter_mut().zip(couplings).enumerate() {
        let (mut y, error) = modes.values(coupling, &mut operator, grid);
        let error = error + coupling.peak() * (2.0 * modes.error + grid.error());
        modes.rotate(&mut y);
        let across = modes.weights(grid, |node| Complex64::new(y[node][0], -y[node][1]));
        down.add((index, bath), (&across, error), (1.0, offset))?;
        up.add((index, bath), (&across, error), (-1.0, offset))?;
        let along = modes.weights(grid, |node| y[node][2].into());
        dephasing.add((index, bath), (&along, error), (1.0, Ball::ZERO))?;
    }
    // ½ |X_11 − X_22|² = 2 |y3|².
    (dephasing.rate, dephasing.unresolved) = (
        dephasing.rate * Ball::exact(2.0),
        2.0 * dephasing.unresolved,
    );
    Ok([down, up, dephasing])
}

fn row(
    modes: &mut Modes,
    drive: &Drive,
    baths: &mut [Bath],
    (values, period): (&[f64], f64),
    tolerance: f64,
) -> Result<Row, Error> {
    const WHAT: &str = "a bath's operator";
    let coupling = |bath: &mut Bath| {
        bath.set(values, period)?;
        Vector::new(&bath.coupling, (values, period, drive.hbar), WHAT)?.checked(WHAT)
    };
    let couplings = baths
        .iter_mut()
        .map(coupling)
        .collect::<Result<Vec<_>, _>>()?;
    let signal = &Signal {
        drive,
        period,
        x: drive.slowness(period)?,
        modes: 2.0,
        operators: &Vec::from_iter(couplings.iter().filter_map(Vector::drive)),
        phase: None,
    };
    let mut grid = Grid::new(signal)?;
    let last = LAST_REACH.0.max(LAST_REACH.1 * grid.reach).min(MAX_REACH);
    let sums = loop {
        modes.find(signal, &grid);
        let sums = sums(modes, &grid, baths, &couplings)?;
        // More lines are of no use to a rate whose error lies elsewhere.
        let is_resolved = |Sum {
                               rate,
                               unresolved,
                               diverges,
                           }: &Sum| {
            diverges.is_none()
                && *unresolved <= BEYOND_SHARE * rate.radius.max(tolerance * rate.mid)
        };
        if sums.iter().all(is_resolved) {
            break sums;
        }
        match (
            grid.finer(signal, last)?,
            sums.iter().find_map(|sum| sum.diverges),
        ) {
            (Some(finer), _) => grid = finer,
            (None, Some(bath)) => return Err(baths[bath].divergence_at_infinity()),
            (None, None) => break sums,
        }
    };
    if !sums.iter().all(|sum| sum.rate.mid.is_finite()) {
        return Err(Error::Limit(
            "the rates overflow; weaken the bath, or check the units".to_owned(),
        ));
    }
    let first = modes.labels(signal)?[0].column;
    Ok(Row {
        rates: [first, 1 - first, 2].map(|index| sums[index].rate),
        bloch: modes
            .mean_bloch(&grid)
            .map(|part| part * super::modes::SIGNS[first]),
        distance: modes.theta.mid.min(PI - modes.theta.mid),
        mode_error: modes.error + grid.error(),
    })
}

fn solve(batch: Batch<'_>, options: &Options) -> Result<Rates, Error> {
    let (program, points, hbar) = (&batch.model.program, batch.points, options.hbar);
    check_options(&**program, options)?;
    let features = program.outline().features;
    if features.baths == 0 {
        return Err(Error::InvalidArgument(match features.jumps {
            true => "`rates` needs a `bath`, and this model's losses are `jump`s; use `steady` for its steady state",
            false => "`rates` needs a bath, and the model has no loss; add one, as in `bath(sz, ohmic(eta, kT))`",
        }.to_owned()));
    }
    let job = |rows: std::ops::Range<usize>| {
        let (mut drive, mut modes) = (Drive::blank(program, hbar), Modes::new(options.level()));
        let mut baths = Bath::all(&**program, hbar);
        let solve = |index: usize| {
            let (values, period) = (points.values(index), points.periods[index]);
            check_period(period)?;
            drive.set(values, period)?;
            row(
                &mut modes,
                &drive,
                &mut baths,
                (values, period),
                options.tolerance,
            )
        };
        rows.map(solve).collect::<Result<Vec<_>, _>>()
    };
    let count = points.periods.len();
    let jobs = segments(count, (count / LEAST_JOBS).clamp(1, SHARE)).collect();
    let (mut rates, mut periods) = (
        Rates {
            hbar,
            ..Rates::default()
        },
        points.periods.iter(),
    );
    for rows in in_order(jobs, job) {
        for (row, &period) in rows?.into_iter().zip(&mut periods) {
            rates.push(period, row);
        }
    }
    Ok(rates)
}

impl Solver {
    /// `T1`, `Tphi`, `T2` and the steady state that the model's baths give, at each period. The tolerance is relative.
    ///
    /// # Errors
    /// If the model has no `bath`; if a spectrum or a temperature is negative; if a sum over the lines diverges.
    pub fn rates(&self, periods: &[f64]) -> Result<Rates, Error> {
        let (model, has_baths) = (
            &self.hamiltonian.model,
            self.hamiltonian.model.program.outline().features.baths > 0,
        );
        let values = if has_baths {
            self.hamiltonian.values_with_losses()?
        } else {
            &self.hamiltonian.values
        };
        solve(Batch::shared(model, values, periods), &self.options)
    }
}

impl Model {
    /// [`Solver::rates`] at many parameter sets, which are given as for [`Model::spectrum`].
    pub fn rates(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
    ) -> Result<Rates, Error> {
        solve(Batch::new(self, parameters, periods)?, options)
    }
}
