//! Many periods of one drive, a strip at a time on rayon's threads.

use rayon::prelude::*;

use crate::Work;
use crate::dispatch::choice::Task;
use crate::dispatch::results::Row;
use crate::dispatch::routes::{Route, Routes};
use crate::dispatch::workspace::Workspace;
use crate::math::simd::*;
use crate::methods::strip::{self, BLOCKS, Point};
use crate::methods::wkb::Wkb;
use crate::model::drive::Drive;
use crate::{Error, Method};

/// How many periods a thread takes at a time, if they are read off and if they are integrated. Waking it
/// costs as much as a thousand of the first kind.
const PREPARED_SHARE: usize = 2048;
const INTEGRATED_SHARE: usize = 64;

impl Task<'_> {
    /// One period by an integrator.
    pub(crate) fn point(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        x: f64,
    ) -> Result<Row, Error> {
        let (estimate, method) =
            workspace.integrate_period(drive, x, self.options.tolerance, self.options.method)?;
        Ok(Row::new(estimate, estimate.u.angle(), method, drive))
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
        let (routes, mut work) = Workspace::borrow(self.options.level(), |workspace| {
            let routes = Routes::new(self, workspace, (drive, wkb), &xs, span)?;
            Ok::<_, Error>((routes, workspace.evaluator.work))
        })?;
        let run = |(xs, rows): (&[f64], &mut [Row])| {
            Workspace::borrow(self.options.level(), |workspace| {
                let mut points = [Point::default(); BLOCKS];
                for (xs, rows) in xs.chunks(strip::LENGTH).zip(rows.chunks_mut(strip::LENGTH)) {
                    self.strip(workspace, drive, &routes, &mut points, xs, rows)?;
                }
                Ok(workspace.evaluator.work)
            })
        };
        let share = if routes.are_prepared() {
            PREPARED_SHARE
        } else {
            INTEGRATED_SHARE
        };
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
        let level = workspace.evaluator.real.level;
        // One bit for each period that is still to be done.
        let mut waiting = u64::MAX >> (u64::BITS as usize - xs.len());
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
            workspace.evaluator.work.evaluations += count as u64;
            for (point, places) in points.iter().zip(places.chunks(LANES)) {
                for (lane, &place) in (0..LANES).zip(places) {
                    let (x, mut estimate, mut theta) =
                        (point.x.0[lane], point.estimate(lane), point.theta.0[lane]);
                    if let Some(band) = unfinished {
                        estimate = band.finish(workspace, drive, x, estimate)?;
                        theta = estimate.u.angle();
                    }
                    if self.keeps(drive, x, estimate.error) {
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
