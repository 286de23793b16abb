//! Derivatives of the quasi-energies and of the propagator, in parameters and in the period.

mod chain;
mod table;

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Mutex;

use self::chain::{Chain, Slope};
pub use self::table::Derivatives;
pub(crate) use self::table::Name;
use self::table::enter;
use crate::dispatch::batch::Batch;
use crate::dispatch::choice::sharing::LEAST_INTERPOLATED;
use crate::dispatch::choice::{self, Task};
use crate::dispatch::columns::Segment;
use crate::dispatch::gradient::Change;
use crate::dispatch::jobs::{Window, in_order};
use crate::dispatch::map::{Map, Reading, Rival};
use crate::dispatch::row::{Row, Store};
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
/// The most rows that share their work.
const SEGMENT: usize = 1 << 16;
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

/// The derivatives of some rows as [`Derivatives::of_rows`] takes them, and the work.
type Solved = (Vec<f64>, Work);

impl Request<'_> {
    /// How many cells a row has.
    fn width(&self) -> usize {
        self.results.len() * self.names.len() + 1
    }

    /// Fills the blank `cells` of a row with its derivatives, each in the name at its place.
    #[inline(always)]
    fn record(
        &self,
        cells: &mut [f64],
        (own, period): (&Row, f64),
        slopes: impl Iterator<Item = (usize, Slope)>,
    ) {
        let (chain, mut worst) = (Chain::new(own, period, self.options.hbar), 0.0);
        let meaning = |place: usize| {
            let name = self.meanings[place];
            (name.factor(period), !matches!(name, Name::Parameter(_)))
        };
        // A loop for each, so that the short one stays in registers.
        if self.results.len() == OF_SPECTRUM.len() {
            for (place, slope) in slopes {
                let ((factor, stretches), own) = (
                    meaning(place),
                    &mut cells[place * OF_SPECTRUM.len()..][..OF_SPECTRUM.len()],
                );
                enter(
                    own.iter_mut(),
                    &mut worst,
                    factor,
                    chain.spectrum(&slope, stretches),
                );
            }
        } else {
            for (place, slope) in slopes {
                let ((factor, stretches), own) =
                    (meaning(place), &mut cells[place * OF_PROPAGATOR.len()..]);
                enter(
                    own.iter_mut(),
                    &mut worst,
                    factor,
                    chain.propagator(&slope, stretches),
                );
            }
        }
        cells[cells.len() - 1] = worst;
    }

    fn blank(&self, count: usize) -> Solved {
        (vec![f64::NAN; count * self.width()], Work::default())
    }

    fn task(&self) -> Task<'_> {
        Task {
            options: self.options,
            whole: self.results.len() > OF_SPECTRUM.len(),
            in_map: true,
        }
    }

    fn variations(self, batch: Batch<'_>) -> Vec<Variation> {
        let blank = |name: &Name| {
            Variation::blank(&*batch.model.program, name.variable(), self.options.hbar)
        };
        self.meanings.iter().map(blank).collect()
    }

    /// Fills in the rows for which interpolation pays, and returns the others.
    fn interpolate(
        self,
        batch: Batch<'_>,
        store: &impl Store,
        (cells, work): &mut Solved,
    ) -> Vec<usize> {
        let (all, variations) = (
            Vec::from_iter(0..batch.points.periods.len()),
            self.variations(batch),
        );
        let drive = &Drive::blank(&batch.model.program, self.options.hbar);
        if drive.polynomials().is_none() || batch.model.has_trace() {
            return all;
        }
        let share = batch.share_of_lanes(self.task(), work);
        let map = Map {
            points: batch.points,
            drive,
            is_set: false,
            options: self.options,
            wanted: Wanted::Propagator,
            variations: &variations,
            aim: AIM * self.options.tolerance,
            rival: Rival::Slopes(self.task(), share.unwrap_or(0.0)),
        };
        let mut read = Vec::from_iter(cells.chunks_exact_mut(self.width()));
        let keep = |found: Reading<'_>, cells: &mut &mut [f64]| {
            let slopes = found
                .changes
                .iter()
                .map(|&change| Slope::smooth((change, Ball::ZERO)));
            let (row, period) = (found.row(), batch.points.periods[found.place]);
            store.put(found.place, &row);
            self.record(cells, (&row, period), slopes.enumerate());
            true
        };
        let (left, done) = map.interpolate(&all, Window::new(&mut read), &keep);
        *work += done;
        left
    }

    fn solve(self, batch: Batch<'_>, store: &impl Store) -> Result<Solved, Error> {
        let count = batch.points.periods.len();
        if count < LEAST_INTERPOLATED {
            return self.integrate(batch, &Vec::from_iter(0..count), store);
        }
        let mut all = self.blank(count);
        let left = self.interpolate(batch, store, &mut all);
        let parts = in_order(left.chunks(SHARE).collect(), |rows| {
            self.integrate(batch, rows, store)
        });
        for (places, part) in left.chunks(SHARE).zip(parts) {
            let ((cells, work), width) = (part?, self.width());
            for (&place, cells) in places.iter().zip(cells.chunks(width)) {
                all.0[place * width..][..width].copy_from_slice(cells);
            }
            all.1 += work;
        }
        Ok(all)
    }

    /// Solves those of `rows` that exact WKB serves, and returns the places of the others.
    fn in_lanes(
        self,
        batch: Batch<'_>,
        points: (&[usize], &mut [Variation]),
        store: &dyn Store,
        (cells, work): &mut Solved,
    ) -> Vec<usize> {
        let rows = points.0;
        let mut keep = |own_row: usize, own: Row, changes: &[(Change, Ball)]| {
            store.put(rows[own_row], &own);
            let slopes = changes.iter().copied().map(Slope::smooth).enumerate();
            self.record(
                &mut cells[own_row * self.width()..][..self.width()],
                (&own, batch.points.periods[rows[own_row]]),
                slopes,
            );
            true
        };
        let left;
        (left, *work) = batch.differentiate_in_lanes(self.task(), points, &mut keep);
        left
    }

    /// Solves `rows` without interpolation.
    fn integrate(
        self,
        batch: Batch<'_>,
        rows: &[usize],
        store: &dyn Store,
    ) -> Result<Solved, Error> {
        let (
            program,
            Options {
                hbar, tolerance, ..
            },
        ) = (&batch.model.program, *self.options);
        let mut drive = Drive::blank(program, hbar);
        // Those that exist at the present values come first, and `places` has the name of each.
        let mut variations = self.variations(batch);
        let (mut places, mut count) = (Vec::from_iter(0..variations.len()), 0);
        let (mut slownesses, mut changes) = (Vec::new(), vec![Change::default(); variations.len()]);
        let mut all = self.blank(rows.len());
        let left = self.in_lanes(batch, (rows, &mut variations), store, &mut all);
        let ((mut cells, mut work), mut last) = (all, None);
        let asked = Some(choice::requested(self.options)).filter(|&method| method != Method::Wkb);
        Workspace::borrow(self.options.level(), |workspace| {
            for own_row in left {
                let row = rows[own_row];
                let (values, period) = (batch.points.values(row), batch.points.periods[row]);
                check_period(period)?;
                if last
                    .replace(row)
                    .is_none_or(|last| !batch.continues(last, row))
                {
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
                let slopes = variations
                    .iter()
                    .zip(&changes)
                    .map(|(variation, &change)| Slope {
                        change,
                        mean_trace: variation.mean_trace,
                        has_kink: variation.moves_start,
                    });
                self.record(
                    &mut cells[own_row * self.width()..][..self.width()],
                    (&own, period),
                    places.iter().copied().zip(slopes),
                );
                store.put(row, &own);
            }
            work += workspace.evaluator.work;
            Ok((cells, work))
        })
    }
}

/// Solves a range of rows into its columns of values.
type SolveSegment<'a, const N: usize> =
    &'a (dyn Fn(Range<usize>, &Segment<'_, N>) -> Result<Work, Error> + Sync);

/// The values that `tabulate` makes a table of, and their derivatives.
fn solve<Table, const N: usize>(
    batch: Batch<'_>,
    options: &Options,
    (results, names): (&'static [&'static str], &[&str]),
    tabulate: impl FnOnce(SolveSegment<'_, N>) -> Result<Table, Error>,
) -> Result<(Table, Derivatives), Error>
where
    for<'a> Segment<'a, N>: Store,
{
    const UNPOISONED: &str = "no work is done under the lock";
    check_options(&*batch.model.program, options)?;
    let request = Request {
        options,
        results,
        names,
        meanings: &Name::resolve(batch.model, names)?,
    };
    let parts = Mutex::new(BTreeMap::new());
    let values = tabulate(&|rows, store| {
        let (first, batch) = (rows.start, batch.part(rows));
        let (cells, mut work) = request.solve(batch, store)?;
        let part = Derivatives::of_rows(results, names, &cells);
        parts.lock().expect(UNPOISONED).insert(first, part);
        // Exact WKB does not give the derivatives of every drive, but if it is asked for, it gives the values.
        if choice::requested(options) == Method::Wkb {
            work += batch.solve(options, request.task().whole, store)?;
        }
        Ok(work)
    })?;
    let mut parts = parts.into_inner().expect(UNPOISONED).into_values();
    let mut all = parts.next().expect("there is a segment");
    parts.for_each(|part| all.append(part));
    Ok((values, all))
}

fn spectrum(
    batch: Batch<'_>,
    options: &Options,
    names: &[&str],
) -> Result<(Spectrum, Derivatives), Error> {
    solve(batch, options, (OF_SPECTRUM, names), |solve| {
        Spectrum::new((batch.points.periods, options.hbar), SEGMENT, solve)
    })
}

fn propagator(
    batch: Batch<'_>,
    options: &Options,
    names: &[&str],
) -> Result<(Propagator, Derivatives), Error> {
    solve(batch, options, (OF_PROPAGATOR, names), |solve| {
        Propagator::new((batch.points.periods, options.hbar), SEGMENT, solve)
    })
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
