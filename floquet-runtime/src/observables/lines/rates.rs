//! The rates that weak baths cause, in the Floquet–Markov secular approximation.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::bath::Bath;
use super::grid::{Grid, MAX_REACH};
use super::lifetimes::{Rates, Row};
use super::modes::{Modes, SIGNS};
use super::operator::Vector;
use super::signal::Signal;
use super::sums::{Ladder, Sum};
use crate::dispatch::batch::Batch;
use crate::dispatch::jobs::{in_order, segments};
use crate::math::ball::Ball;
use crate::methods::LOOSEST_TOLERANCE;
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

/// The rates from column 0 to column 1, back, and of dephasing.
fn sums(
    modes: &mut Modes,
    grid: &Grid,
    baths: &mut [Bath],
    couplings: &[Vector],
    tolerance: f64,
) -> Result<[Sum; 3], Error> {
    let ([mut down, mut up, mut dephasing], mut operator) = ([Sum::default(); 3], 0);
    let offset = modes.theta / Ball::PI;
    for (index, (bath, coupling)) in baths.iter_mut().zip(couplings).enumerate() {
        let (mut y, error) = modes.values(coupling, &mut operator, grid);
        let error = error + coupling.peak() * (2.0 * modes.error + grid.error());
        modes.rotate(&mut y);
        let across = modes.weights(grid, |node| Complex64::new(y[node][0], -y[node][1]));
        let ladder = |weights, sign, offset| Ladder {
            weights,
            error,
            sign,
            offset,
        };
        down.add((index, bath), ladder(&across, 1.0, offset), tolerance)?;
        up.add((index, bath), ladder(&across, -1.0, offset), tolerance)?;
        let along = modes.weights(grid, |node| y[node][2].into());
        dephasing.add((index, bath), ladder(&along, 1.0, Ball::ZERO), tolerance)?;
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
        let sums = sums(modes, &grid, baths, &couplings, tolerance)?;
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
        are_cut_short: [first, 1 - first, 2]
            .map(|index| sums[index].unresolved > BEYOND_SHARE * sums[index].rate.radius),
        bloch: modes.mean_bloch(&grid).map(|part| part * SIGNS[first]),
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
                options.tolerance.min(LOOSEST_TOLERANCE),
            )
        };
        rows.map(solve).collect::<Result<Vec<_>, _>>()
    };
    let count = points.periods.len();
    let jobs = segments(count, (count / LEAST_JOBS).clamp(1, SHARE)).collect();
    let (mut rates, mut periods) = (Rates::new(hbar), points.periods.iter());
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
