//! Many periods of one drive, a strip at a time on rayon's threads.

use rayon::prelude::*;

use crate::dispatch::choice;
use crate::dispatch::results::Row;
use crate::dispatch::routes::{Route, Routes};
use crate::dispatch::workspace::{Work, Workspace};
use crate::math::simd::{self, *};
use crate::methods::strip::{self, BLOCKS, Point};
use crate::methods::wkb::{Wkb, acceptable};
use crate::model::drive::Drive;
use crate::{Error, Method, Options};

/// What is asked of every point.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub(crate) options: &'a Options,
    /// `U` itself is wanted, not only `θ`.
    pub(crate) whole: bool,
    /// The drive is one of many.
    pub(crate) in_map: bool,
}

impl Task<'_> {
    pub(crate) fn level(&self) -> Level {
        simd::level(self.options.simd_bits)
    }

    /// One period by an integrator.
    pub(crate) fn point(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
    ) -> Result<Row, Error> {
        let (estimate, method) = choice::integrate_period(
            workspace,
            drive,
            x,
            self.options.tolerance,
            self.options.method,
        )?;
        Ok(Row::new(estimate, estimate.u.angle(), method, drive))
    }

    /// Whether a drive with this one slowness needs no more than [`Task::point`].
    pub(crate) fn is_pointwise(&self, drive: &Drive, x: f64) -> bool {
        !self.tries_wkb(drive, x, 1)
    }

    pub(crate) fn tries_wkb(&self, drive: &Drive, longest: f64, count: usize) -> bool {
        match choice::requested(self.options) {
            Method::Auto => choice::tries_wkb(drive, longest, count, self.in_map),
            method => method == Method::Wkb,
        }
    }

    /// Fills in `rows`, one for each period.
    pub(crate) fn sweep(
        &self,
        drive: &Drive,
        wkb: &Wkb,
        periods: &[f64],
        rows: &mut [Row],
    ) -> Result<Work, Error> {
        if periods.is_empty() {
            return Ok(Work::default());
        }
        let (xs, span) = drive.slownesses(periods)?;
        let (routes, mut work) = Workspace::lend(self.level(), |workspace| {
            let routes = Routes::new(self, workspace, (drive, wkb), &xs, span)?;
            Ok::<_, Error>((routes, workspace.bench.work))
        })?;
        let run = |(xs, rows): (&[f64], &mut [Row])| {
            Workspace::lend(self.level(), |workspace| {
                let mut points = [Point::default(); BLOCKS];
                for (xs, rows) in xs.chunks(strip::LENGTH).zip(rows.chunks_mut(strip::LENGTH)) {
                    self.strip(workspace, drive, &routes, &mut points, xs, rows)?;
                }
                Ok(workspace.bench.work)
            })
        };
        // Waking a thread costs as much as a thousand prepared periods.
        let share = if routes.are_prepared() { 2048 } else { 64 };
        if xs.len() <= share || rayon::current_num_threads() == 1 {
            work += run((&xs, rows))?;
        } else {
            for done in xs
                .par_chunks(share)
                .zip(rows.par_chunks_mut(share))
                .map(run)
                .collect::<Vec<Result<Work, Error>>>()
            {
                work += done?;
            }
        }
        Ok(work)
    }

    /// Up to a strip of periods, which need not share a route.
    fn strip(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: &Routes,
        points: &mut [Point; BLOCKS],
        xs: &[f64],
        rows: &mut [Row],
    ) -> Result<(), Error> {
        let (level, tolerance) = (workspace.bench.real.level, self.options.tolerance);
        let forced = choice::requested(self.options) == Method::Wkb;
        // One bit for each period that is still to be done.
        let mut waiting = u64::MAX >> (64 - xs.len());
        let mut places = [0; strip::LENGTH];
        while waiting != 0 {
            let first = waiting.trailing_zeros() as usize;
            let (route, range) = routes.at(xs[first]);
            let mut count = 0;
            for (place, x) in xs.iter().enumerate().skip(first) {
                if range.contains(x) {
                    (places[count], points[count / LANES].x.0[count % LANES]) = (place, *x);
                    waiting &= !(1 << place);
                    count += 1;
                }
            }
            let (places, points) = (&places[..count], &mut points[..count.div_ceil(LANES)]);
            let last = (count - 1) / LANES;
            points[last].x.0[count - last * LANES..].fill(xs[places[count - 1]]);
            let (method, unfinished) = match route {
                Route::Pointwise => {
                    for &place in places {
                        rows[place] = self.point(workspace, drive, xs[place])?;
                    }
                    continue;
                }
                Route::Wkb(band) => {
                    band.evaluate(workspace, points);
                    (Method::Wkb, Some(band).filter(|band| !band.is_final()))
                }
                Route::Interpolated(interpolant, method) => {
                    interpolant.evaluate(level, points);
                    (*method, None)
                }
            };
            strip::find_angles(level, points);
            workspace.bench.work.evaluations += count as u64;
            for (point, places) in points.iter().zip(places.chunks(LANES)) {
                for (lane, &place) in (0..LANES).zip(places) {
                    let (x, mut estimate, mut theta) =
                        (point.x.0[lane], point.estimate(lane), point.theta.0[lane]);
                    if let Some(band) = unfinished {
                        estimate = band.finish(workspace, drive, x, estimate)?;
                        theta = estimate.u.angle();
                    }
                    if estimate.error <= tolerance
                        || forced
                        || estimate.error <= acceptable(drive, x, tolerance)
                    {
                        rows[place] = Row::new(estimate, theta, method, drive);
                    } else {
                        rows[place] = self.point(workspace, drive, x)?;
                    }
                }
            }
        }
        Ok(())
    }
}
