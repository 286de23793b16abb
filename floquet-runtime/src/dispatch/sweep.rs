//! Many periods of one drive, a strip at a time on rayon's threads.

use crate::Work;
use crate::dispatch::choice::Task;
use crate::dispatch::jobs::{Window, in_order};
use crate::dispatch::map::tile::Points;
use crate::dispatch::map::{Map, Reading, Rival};
use crate::dispatch::routes::{Route, Routes};
use crate::dispatch::row::Row;
use crate::dispatch::workspace::Workspace;
use crate::math::simd::*;
use crate::methods::Wanted;
use crate::methods::strip::{self, BLOCKS, Point};
use crate::methods::wkb::Wkb;
use crate::methods::wkb::lanes::Variables;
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
        let [first, rest @ ..] = periods else {
            return Ok(Work::default());
        };
        // One period, however often it is given, has nothing to share.
        if rest.iter().all(|period| period == first)
            && let x = drive.slowness(*first)?
            && !(self.tries_wkb(drive, x, 1) || self.tries_lanes(drive, x, 1))
        {
            return Workspace::borrow(self.options.level(), |workspace| {
                rows.fill(self.point(workspace, drive, x)?);
                Ok(workspace.evaluator.work)
            });
        }
        let (xs, span) = drive.slownesses(periods)?;
        let (map, mut work) = (self.periods_of(drive, periods), Work::default());
        let interpolate = |map: Map<'_>, waiting: &[usize], rows: &mut [Row], work: &mut Work| {
            let (left, done) = map.interpolate(
                waiting,
                Window::new(rows),
                &|found: Reading<'_>, row: &mut Row| {
                    *row = found.row();
                    true
                },
            );
            *work += done;
            left
        };
        let may_share = map.may_share(xs.len());
        if may_share && self.tries_wkb(drive, span.1, xs.len()) && !self.prefers_wkb(drive, span.1)
        {
            let (rival, all) = (Rival::Values(*self, 0.0), Vec::from_iter(0..xs.len()));
            if interpolate(Map { rival, ..map }, &all, rows, &mut work).is_empty() {
                return Ok(work);
            }
        }
        let routes = Workspace::borrow(self.options.level(), |workspace| {
            let routes = Routes::new(self, workspace, (drive, wkb), &xs, span);
            work += workspace.evaluator.work;
            routes
        })?;
        // For each strip, one bit for each period that is still to be done.
        let whole_strip = |xs: &[f64]| u64::MAX >> (strip::LENGTH - xs.len());
        let mut waiting: Vec<u64> = xs.chunks(strip::LENGTH).map(whole_strip).collect();
        let mut is_prepared = routes.are_final(span.0);
        if may_share && !is_prepared {
            let integrated = |&row: &usize| !routes.at(xs[row]).0.is_final();
            let offered: Vec<usize> = (0..xs.len()).filter(integrated).collect();
            let left = interpolate(map, &offered, rows, &mut work);
            for row in offered.iter().chain(&left) {
                waiting[row / strip::LENGTH] ^= 1 << (row % strip::LENGTH);
            }
            is_prepared = left.is_empty();
        }
        let share = if is_prepared {
            PREPARED_SHARE
        } else {
            INTEGRATED_SHARE
        };
        let jobs = (xs.chunks(share).zip(rows.chunks_mut(share)))
            .zip(waiting.chunks(share / strip::LENGTH))
            .filter(|(_, waiting)| waiting.iter().any(|&bits| bits != 0));
        let run = |((xs, rows), waiting): ((&[f64], &mut [Row]), &[u64])| {
            Workspace::borrow(self.options.level(), |workspace| {
                let mut points = [Point::default(); BLOCKS];
                let strips = xs.chunks(strip::LENGTH).zip(rows.chunks_mut(strip::LENGTH));
                for (strip, &waiting) in strips.zip(waiting) {
                    self.strip(workspace, drive, &routes, &mut points, strip, waiting)?;
                }
                Ok::<_, Error>(workspace.evaluator.work)
            })
        };
        for done in in_order(jobs.collect(), run) {
            work += done?;
        }
        Ok(work)
    }

    /// The periods of one drive, as a map.
    fn periods_of<'a>(&'a self, drive: &'a Drive, periods: &'a [f64]) -> Map<'a> {
        Map {
            points: Points {
                parameters: &[],
                width: 0,
                stride: 0,
                periods,
            },
            drive,
            is_set: true,
            options: self.options,
            wanted: Wanted::Propagator,
            variations: &[],
            aim: self.options.tolerance,
            rival: Rival::None,
        }
    }

    /// The periods of a strip that are `waiting`, which need not share a route.
    fn strip(
        &self,
        workspace: &mut Workspace,
        drive: &Drive,
        routes: &Routes,
        points: &mut [Point; BLOCKS],
        (xs, rows): (&[f64], &mut [Row]),
        mut waiting: u64,
    ) -> Result<(), Error> {
        let level = workspace.evaluator.real.level;
        let mut places = [0; strip::LENGTH];
        while waiting != 0 {
            let first = waiting.trailing_zeros() as usize;
            let (route, range) = routes.at(xs[first]);
            let mut count = 0;
            for (place, x) in xs.iter().enumerate().skip(first) {
                if range.contains(x) && waiting >> place & 1 == 1 {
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
                        match self.tries_lanes(drive, xs[place], count) {
                            true => workspace.lanes.wait(
                                self,
                                (drive, Variables::NONE),
                                xs[place],
                                place,
                            ),
                            false => rows[place] = self.point(workspace, drive, xs[place])?,
                        }
                    }
                    let (model, mut left) = ((&*drive.program, Variables::NONE), Vec::new());
                    workspace.solve_lanes(self, model, &mut left, |found| {
                        rows[found.place] = found.row;
                        true
                    });
                    for place in left {
                        rows[place] = self.point(workspace, drive, xs[place])?;
                    }
                    continue;
                }
                Route::Leaps(carrier) => {
                    carrier.unfold(level, &drive.symmetry, points);
                    (Method::Leap, None)
                }
                Route::Wkb(band) => {
                    band.evaluate(workspace, points);
                    (Method::Wkb, Some(band).filter(|band| !band.is_final()))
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
