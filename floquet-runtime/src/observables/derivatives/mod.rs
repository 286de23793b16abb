//! Derivatives of the quasi-energies and of the propagator, in parameters and in the period.

mod chain;
mod table;

use self::chain::Chain;
pub use self::table::Derivatives;
pub(crate) use self::table::Name;
use crate::dispatch::batch::Batch;
use crate::dispatch::choice;
use crate::dispatch::choice::sharing::LEAST_INTERPOLATED;
use crate::dispatch::gradient::Change;
use crate::dispatch::jobs::{Window, in_order, segments};
use crate::dispatch::map::{Map, Reading};
use crate::dispatch::results::Row;
use crate::dispatch::workspace::Workspace;
use crate::math::ball::Ball;
use crate::methods::Wanted;
use crate::methods::direct::Family;
use crate::model::drive::variation::Variation;
use crate::model::drive::{Drive, check_period};
use crate::model::options::check_options;
use crate::{Error, Method, Model, Options, Propagator, Solver, Spectrum, Work};

const OF_SPECTRUM: &[&str] = &["theta", "e1", "e2"];
const OF_PROPAGATOR: &[&str] = &["theta", "u0", "u1", "u2", "u3", "F0", "F1", "F2", "F3"];
/// How many rows a thread takes at a time.
const SHARE: usize = 128;
/// The most rows that share their work, and the most names for which they do.
const SEGMENT: usize = 1 << 16;
const MOST_SHARED: usize = 4;
/// The share of the tolerance at which `U` is aimed. Its error counts three times in its derivative, and again over
/// `sin θ` in that of `θ`.
const AIM: f64 = 1.0 / 8.0;

/// What is asked of each row.
#[derive(Clone, Copy)]
struct Request<'a> {
    options: &'a Options,
    results: &'static [&'static str],
    names: &'a [&'a str],
    meanings: &'a [Name],
}

type Solved = (Vec<Row>, Derivatives, Work);

impl Request<'_> {
    /// Fills in the derivatives of a row in the name at `place`.
    #[inline]
    fn record(
        &self,
        table: &mut Derivatives,
        (row, place): (usize, usize),
        chain: Chain<'_>,
        has_kink: bool,
    ) {
        let factor = self.meanings[place].factor(chain.period);
        match self.results.len() == OF_SPECTRUM.len() {
            true => table.set(row, place, factor, chain.spectrum()),
            false => table.set(row, place, factor, chain.propagator(has_kink)),
        }
    }

    fn variations(self, batch: Batch<'_>) -> Vec<Variation> {
        let blank = |name: &Name| {
            Variation::blank(&*batch.model.program, name.variable(), self.options.hbar)
        };
        self.meanings.iter().map(blank).collect()
    }

    /// Fills in the rows for which interpolation pays, and returns the others.
    fn interpolate(self, batch: Batch<'_>, (rows, table, work): &mut Solved) -> Vec<usize> {
        let (all, variations) = (Vec::from_iter(0..rows.len()), self.variations(batch));
        let map = Map {
            points: batch.points,
            drive: &Drive::blank(&batch.model.program, self.options.hbar),
            is_set: false,
            options: self.options,
            wanted: Wanted::Propagator,
            variations: &variations,
            aim: AIM * self.options.tolerance,
            rival: None,
        };
        let is_plain = map.drive.polynomials().is_some() && !batch.model.has_trace();
        if !is_plain || variations.len() > MOST_SHARED {
            return all;
        }
        let mut read = vec![(Row::default(), [Change::default(); MOST_SHARED]); rows.len()];
        let keep = |found: Reading<'_>, (row, changes): &mut (Row, [Change; MOST_SHARED])| {
            (changes.iter_mut().zip(found.changes)).for_each(|(kept, change)| *kept = *change);
            found.fill(row)
        };
        let (left, done) = map.interpolate(&all, Window::new(&mut read), &keep);
        let mut skipped = left.iter().peekable();
        for (row, (own, changes)) in read
            .iter()
            .enumerate()
            .filter(|(row, _)| skipped.next_if_eq(&row).is_none())
        {
            rows[row] = *own;
            for (place, (&change, name)) in changes.iter().zip(self.meanings).enumerate() {
                let chain = Chain {
                    row: own,
                    period: batch.points.periods[row],
                    hbar: self.options.hbar,
                    change,
                    mean_trace: Ball::ZERO,
                    stretches: !matches!(name, Name::Parameter(_)),
                };
                self.record(table, (row, place), chain, false);
            }
        }
        *work += done;
        left
    }

    fn solve(self, batch: Batch<'_>) -> Result<Solved, Error> {
        let count = batch.points.periods.len();
        if count < LEAST_INTERPOLATED {
            return self.integrate(batch, &Vec::from_iter(0..count));
        }
        let mut all = (
            vec![Row::default(); count],
            Derivatives::new(self.results, self.names, count),
            Work::default(),
        );
        let left = self.interpolate(batch, &mut all);
        let parts = in_order(left.chunks(SHARE).collect(), |rows| {
            self.integrate(batch, rows)
        });
        for (places, part) in left.chunks(SHARE).zip(parts) {
            let (rows, table, work) = part?;
            places
                .iter()
                .zip(rows)
                .for_each(|(&place, row)| all.0[place] = row);
            all.1.place(places, &table);
            all.2 += work;
        }
        Ok(all)
    }

    /// Solves `rows` one by one.
    fn integrate(self, batch: Batch<'_>, rows: &[usize]) -> Result<Solved, Error> {
        let (
            program,
            Options {
                hbar, tolerance, ..
            },
        ) = (&batch.model.program, *self.options);
        let (mut drive, mut solved) = (Drive::blank(program, hbar), Vec::with_capacity(rows.len()));
        // Those that exist at the present values come first, and `places` has the name of each.
        let mut variations = self.variations(batch);
        let (mut places, mut count) = (Vec::from_iter(0..variations.len()), 0);
        let (mut slownesses, mut changes) = (Vec::new(), vec![Change::default(); variations.len()]);
        let mut table = Derivatives::new(self.results, self.names, rows.len());
        let asked = Some(choice::requested(self.options)).filter(|&method| method != Method::Wkb);
        Workspace::borrow(self.options.level(), |workspace| {
            for (own_row, &row) in rows.iter().enumerate() {
                let (values, period) = (batch.points.values(row), batch.points.periods[row]);
                check_period(period)?;
                if own_row == 0 || !batch.continues(rows[own_row - 1], row) {
                    drive.set(values, period)?;
                    count = 0;
                    for index in 0..variations.len() {
                        if variations[index].set(&drive, values, period).is_some() {
                            variations.swap(count, index);
                            places.swap(count, index);
                            count += 1;
                        }
                    }
                }
                let (x, variations) = (drive.slowness(period)?, &mut variations[..count]);
                slownesses.clear();
                slownesses.extend(
                    variations
                        .iter_mut()
                        .map(|variation| variation.set_period(period)),
                );
                let family = Family {
                    drive: &drive,
                    variations,
                    slownesses: &slownesses,
                };
                let (found, method) = workspace.gradient(
                    family,
                    (x, AIM * tolerance),
                    asked.unwrap_or_default(),
                    &mut changes[..count],
                )?;
                let own = Row::new(found, found.u.angle(), method, &drive);
                for ((variation, &change), &place) in variations.iter().zip(&changes).zip(&places) {
                    let chain = Chain {
                        row: &own,
                        period,
                        hbar,
                        change,
                        mean_trace: variation.mean_trace,
                        stretches: !matches!(self.meanings[place], Name::Parameter(_)),
                    };
                    self.record(&mut table, (own_row, place), chain, variation.moves_start);
                }
                solved.push(own);
            }
            Ok((solved, table, workspace.evaluator.work))
        })
    }
}

fn solve(
    batch: Batch<'_>,
    options: &Options,
    results: &'static [&'static str],
    names: &[&str],
) -> Result<Solved, Error> {
    check_options(&*batch.model.program, options)?;
    let request = Request {
        options,
        results,
        names,
        meanings: &Name::resolve(batch.model, names)?,
    };
    let parts = segments(batch.points.periods.len(), SEGMENT).collect();
    let mut parts = in_order(parts, |rows| request.solve(batch.part(rows))).into_iter();
    let mut all = parts.next().expect("there is a segment")?;
    for part in parts {
        let (mut rows, table, work) = part?;
        all.0.append(&mut rows);
        all.1.append(table);
        all.2 += work;
    }
    // Exact WKB gives no derivatives, but if it is asked for, it gives the values.
    if choice::requested(options) == Method::Wkb {
        let (rows, work) = batch.solve(options, results.len() > OF_SPECTRUM.len())?;
        all.0 = rows;
        all.2 += work;
    }
    Ok(all)
}

fn spectrum(
    batch: Batch<'_>,
    options: &Options,
    names: &[&str],
) -> Result<(Spectrum, Derivatives), Error> {
    let (rows, table, work) = solve(batch, options, OF_SPECTRUM, names)?;
    Ok((
        Spectrum::of(batch.points.periods, options.hbar, rows, work)?,
        table,
    ))
}

fn propagator(
    batch: Batch<'_>,
    options: &Options,
    names: &[&str],
) -> Result<(Propagator, Derivatives), Error> {
    let (rows, table, work) = solve(batch, options, OF_PROPAGATOR, names)?;
    Ok((
        Propagator::of(batch.points.periods, options.hbar, rows, work)?,
        table,
    ))
}

impl Solver {
    fn batch<'a>(&'a self, periods: &'a [f64]) -> Batch<'a> {
        Batch::shared(&self.hamiltonian.model, &self.hamiltonian.values, periods)
    }

    /// [`Solver::spectrum`], and the derivatives of `theta`, `e1` and `e2` in each of `names`: parameters, `w` or `T`.
    pub fn spectrum_derivatives(
        &self,
        periods: &[f64],
        names: &[&str],
    ) -> Result<(Spectrum, Derivatives), Error> {
        spectrum(self.batch(periods), &self.options, names)
    }

    /// [`Solver::propagator`], and the derivatives of `theta`, `u0` … `u3` and `F0` … `F3` in each of `names`.
    pub fn propagator_derivatives(
        &self,
        periods: &[f64],
        names: &[&str],
    ) -> Result<(Propagator, Derivatives), Error> {
        propagator(self.batch(periods), &self.options, names)
    }
}

impl Model {
    /// [`Model::spectrum`], and the derivatives of `theta`, `e1` and `e2` in each of `names`: parameters, `w` or `T`.
    pub fn spectrum_derivatives(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
        names: &[&str],
    ) -> Result<(Spectrum, Derivatives), Error> {
        spectrum(Batch::new(self, parameters, periods)?, options, names)
    }

    /// [`Model::propagator`], and the derivatives of `theta`, `u0` … `u3` and `F0` … `F3` in each of `names`.
    pub fn propagator_derivatives(
        &self,
        parameters: &[f64],
        periods: &[f64],
        options: &Options,
        names: &[&str],
    ) -> Result<(Propagator, Derivatives), Error> {
        propagator(Batch::new(self, parameters, periods)?, options, names)
    }
}
